// Points on the map: the two markers, and picking a point with the pointer or the keyboard.

const LETTERS = { from: "A", to: "B" };
const NUDGES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const NUDGE_PX = 10, NUDGE_PAUSE_MS = 350;
const DOUBLE_CLICK_MS = 220;

function letterOf(field) {
  const letter = element("span", `letter ${field}`, LETTERS[field]);
  letter.setAttribute("aria-hidden", true);
  return letter;
}

/** Return a point as text that can be typed, to about a metre. */
function asText(latlng) {
  const { lat, lng } = latlng.wrap();
  return `${lat.toFixed(5)},${lng.toFixed(5)}`;
}

/** The marker of a field. `onMove(latlng)` is called while it is dragged or nudged, and `onDrop(latlng)` at the end. */
class PlaceMarker {
  isMoving = false;

  constructor(map, field, onMove, onDrop) {
    Object.assign(this, { map, letter: letterOf(field) });
    const icon = L.divIcon({ html: this.letter, className: "pin", iconSize: [44, 44] });
    const marker = (this.marker = L.marker([0, 0], { icon, draggable: true, autoPan: true, autoPanPadding: [24, 24] }));
    const move = () => {
      this.isMoving = true;
      onMove(marker.getLatLng());
    };
    const drop = () => {
      this.isMoving = false;
      onDrop(marker.getLatLng());
    };
    marker.on("add", () => marker.getElement().setAttribute("aria-label", `Marker ${LETTERS[field]}. The arrow keys move it.`));
    marker.on("drag", move).on("dragend", drop).on("click", () => {}); // With a listener, a click is not the map's.
    marker.on("keydown", ({ originalEvent: event }) => {
      if (!NUDGES[event.key]) return;
      L.DomEvent.stop(event);
      const nudge = L.point(NUDGES[event.key]).multiplyBy(NUDGE_PX * (event.shiftKey ? 5 : 1));
      marker.setLatLng(map.unproject(map.project(marker.getLatLng()).add(nudge)));
      map.panInside(marker.getLatLng(), { padding: [40, 40] });
      move();
      clearTimeout(this.timer);
      this.timer = setTimeout(drop, NUDGE_PAUSE_MS);
    });
  }

  /** Show the marker at a place as answers.py describes it, or hide it. */
  show(place) {
    if (this.isMoving) return;
    this.letter.classList.toggle("off-map", Boolean(place?.is_off_map));
    if (place) this.marker.setLatLng(place.at).addTo(this.map);
    else this.marker.remove();
  }
}

/** Return a function that rings one point on the map, or none, and with `mustShow` brings it into view. */
function pointerOut(map) {
  const style = { radius: 8, color: "#1c2530", fillColor: "#f0e442", fillOpacity: 1, className: "candidate", interactive: false };
  const ring = L.circleMarker([0, 0], { ...style, pane: pane(map, "hw-here", 640) });
  return (at, mustShow) => {
    if (!at) return ring.remove();
    ring.setLatLng(at).addTo(map);
    if (mustShow) map.panInside(at, { padding: [40, 40] });
  };
}

/** Call `onPick(latlng)` for a single click on the map, and for Enter with the point under the cross. */
function listenForPoints(map, onPick) {
  const container = map.getContainer(), showCross = (isShown) => container.parentNode.classList.toggle("by-keyboard", isShown);
  let timer, hadMenu = false, isMenuOpen = false;
  map.on("popupopen popupclose", ({ type }) => { isMenuOpen = type === "popupopen"; });
  map.on("click", ({ latlng }) => {
    clearTimeout(timer);
    if (!hadMenu) timer = setTimeout(() => onPick(latlng), DOUBLE_CLICK_MS);
  });
  map.on("dblclick", () => clearTimeout(timer)); // It zooms.
  container.addEventListener("keyup", ({ target }) => showCross(target === container));
  container.addEventListener("blur", () => showCross(false));
  container.addEventListener("pointerdown", () => {
    hadMenu = isMenuOpen; // Then the click only closes it.
    showCross(false);
  });
  container.addEventListener("keydown", (event) => {
    if (event.target !== container || event.key !== "Enter") return;
    event.preventDefault();
    onPick(map.getCenter());
  });
}

/** Offer things to do at a point. Each entry is an icon, its words and a function. */
function openMenu(map, latlng, entries) {
  const menu = element("div", "menu"), popup = L.popup({ closeButton: false, offset: [0, 4] });
  const close = () => {
    popup.remove();
    map.getContainer().focus();
  };
  const buttons = entries.map(([icon, words, act]) => {
    const button = Object.assign(element("button", "", "", menu), { type: "button" });
    button.append(icon, words);
    button.onclick = (event) => {
      event.stopPropagation();
      close();
      act();
    };
    return button;
  });
  menu.onkeydown = (event) => {
    const step = ARROW_STEPS[event.key];
    if (event.key === "Escape") close();
    else if (step) buttons.at((buttons.indexOf(event.target) + step) % buttons.length).focus();
    if (step) event.preventDefault();
  };
  popup.setLatLng(latlng).setContent(menu).openOn(map);
  buttons[0].focus({ preventScroll: true });
}
