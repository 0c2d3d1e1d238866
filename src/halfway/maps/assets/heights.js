// The chart of a route's heights, in its card. The fields are those of HeightChart in scene.py.

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

/** Return the runs of known heights, each as [x, y] points in a chart 100 high. */
function knownRuns(levels) {
  const runs = [[]];
  levels.forEach((level, x) => (level === null ? runs.push([]) : runs.at(-1).push([x, 88 - 84 * level])));
  return runs.filter((run) => run.length);
}

function drawHeights(map, { climb, span, at, levels, tips, colour }, card) {
  const figure = element("figure", "hw-heights", "", card), caption = element("figcaption", "", "", figure);
  figure.style.setProperty("--colour", colour);
  element("span", "hw-climb", climb, caption);
  const reading = element("span", "hw-aside", span, caption), last = levels.length - 1;
  const add = (tag, attributes, parent) => {
    const made = parent.appendChild(document.createElementNS(SVG_NAMESPACE, tag));
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    return made;
  };
  const chart = add("svg", { viewBox: `0 0 ${last} 100`, preserveAspectRatio: "none", role: "img" }, figure);
  chart.setAttribute("aria-label", `Height profile: ${span}`);
  for (const run of knownRuns(levels)) {
    add("path", { class: "hw-below", d: `M${run[0][0]},100L${run.join("L")}V100Z` }, chart);
    add("path", { class: "hw-profile", d: `M${run.join("L")}` }, chart);
  }
  const cursor = add("path", { class: "hw-cursor" }, chart), [latlngs] = unpack(at);
  const style = { radius: 7, color: "#1c2530", fillColor: "#f0e442", fillOpacity: 1, className: "hw-here" };
  const here = L.circleMarker(latlngs[0], { ...style, interactive: false, pane: pane(map, "hw-here", 640) });
  chart.onpointerdown = chart.onpointermove = ({ clientX }) => {
    const { left, width } = chart.getBoundingClientRect();
    const x = Math.max(0, Math.min(last, Math.round((last * (clientX - left)) / width)));
    cursor.setAttribute("d", `M${x},0V100`);
    reading.textContent = tips[x];
    here.setLatLng(latlngs[x]).addTo(map);
  };
  chart.onpointerleave = () => {
    cursor.removeAttribute("d");
    reading.textContent = span;
    here.remove();
  };
}
