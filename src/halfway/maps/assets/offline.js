// Stand-ins for what folium's markers and popups would otherwise fetch: jQuery, AwesomeMarkers and Leaflet's images.
(() => {
  window.$ ??= (html) => {
    if (typeof html !== "string") return { ready: (run) => document.addEventListener("DOMContentLoaded", run) };
    return Object.assign(document.createElement("div"), { innerHTML: html }).children;
  };

  const COLOURS = {
    red: "#d63e2a", darkred: "#a23336", lightred: "#ff8e7f", orange: "#f69730", beige: "#ffcb92", green: "#72b026",
    darkgreen: "#728224", blue: "#2a81cb", darkblue: "#0067a3", purple: "#d252b9", darkpurple: "#5b396b",
  };
  const pinImage = (colour, dot) => "data:image/svg+xml," + encodeURIComponent(
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 25 41">
      <path d="M12.5 40C9 29 1 21 1 12.5a11.5 11.5 0 0 1 23 0C24 21 16 29 12.5 40z" stroke="#0006"
        fill="${COLOURS[colour] ?? (/^[0-9a-f]+$/i.test(colour) ? `#${colour}` : colour)}"/>
      <circle cx="12.5" cy="12.5" r="4.5" fill="${dot}"/>
    </svg>`,
  );
  const Pin = L.Icon.Default.include({
    _getIconUrl(part) {
      return part === "icon" ? pinImage(this.options.markerColor ?? "blue", this.options.iconColor ?? "white") : null;
    },
  });
  L.AwesomeMarkers ??= { icon: (options) => new Pin(options) };
})();
