// A scene: the panel that explains it, the first view, and the calls that draw its layers. The fields are those of scene.py.

const NARROW_PX = 640;
const pages = new WeakMap();

/** Make what all the scenes on one map share. The panel is an element over the map, or beside it. */
function startPage(map, panel) {
  const highlight = L.layerGroup().addTo(map);
  pages.set(map, { panel, highlight, hovered: hoverTips(map), labels: new Labels(map, panel), bounds: L.latLngBounds([]) });
}

/** Return what all the scenes on one map share. A page that has not been started gets a panel over the map. */
function pageOf(map) {
  if (!pages.has(map)) {
    const panel = element("div", "hw-panel");
    L.DomEvent.disableClickPropagation(panel).disableScrollPropagation(panel);
    Object.assign(L.control({ position: "topleft" }), { onAdd: () => panel }).addTo(map);
    startPage(map, panel);
    sizePanel(map);
    map.on("resize", ({ oldSize }) => {
      sizePanel(map);
      if (!oldSize.x || !oldSize.y) frame(map, pageOf(map).bounds, false); // It was drawn while hidden, as in a notebook's tab.
    });
  }
  return pages.get(map);
}

function isNarrow(map) {
  return map.getSize().x < NARROW_PX;
}

function sizePanel(map) {
  const { x, y } = map.getSize();
  const [width, height] = isNarrow(map) ? [x - 74, 0.42 * y] : [Math.min(340, 0.4 * x), y - 80];
  Object.assign(pageOf(map).panel.style, { width: `${width}px`, maxHeight: `${height}px` });
}

/** Show the bounds in the part of the map that the panel leaves free. */
function frame(map, bounds, animate) {
  const panel = pageOf(map).panel.getBoundingClientRect(), whole = map.getContainer().getBoundingClientRect();
  const isBeside = !map.getContainer().contains(pageOf(map).panel), margin = isNarrow(map) ? 30 : 70;
  const [topLeft, bottomRight] = isBeside ? [[margin, margin], [margin, margin]]
    : isNarrow(map) ? [[24, panel.bottom - whole.top + 28], [24, 48]]
    : [[panel.right - whole.left + 36, 40], [64, 48]];
  map.fitBounds(bounds, { paddingTopLeft: topLeft, paddingBottomRight: bottomRight, maxZoom: 17, animate });
}

/** Highlight a row's line and go there. A second click goes back to the whole. */
function choose(map, button, latlngs) {
  const { panel, highlight, bounds } = pageOf(map), before = panel.querySelector("[aria-pressed=true]");
  before?.setAttribute("aria-pressed", false);
  highlight.clearLayers();
  if (before === button) return frame(map, bounds);
  button.setAttribute("aria-pressed", true);
  for (const style of [{ color: "#1c2530", weight: 11 }, { color: "#f0e442", weight: 6, className: "hw-chosen" }]) {
    highlight.addLayer(L.polyline(latlngs, { ...style, interactive: false }));
  }
  const start = { radius: 6, color: "#1c2530", fillColor: "#fff", fillOpacity: 1, interactive: false };
  highlight.addLayer(L.circleMarker(latlngs[0][0], start));
  frame(map, L.latLngBounds(latlngs.flat()));
}

function drawRow(map, { key, text, detail, aside, shows }, parent) {
  const row = element(shows ? "button" : "div", "hw-row", "", parent);
  if (key) {
    const sample = element("span", "hw-key", "", row).appendChild(symbol(key));
    sample.style.setProperty("--width", `${key.width}px`);
  }
  const words = element("span", "hw-words", "", row);
  element("span", "hw-text", text, words);
  if (detail) element("span", "hw-detail", detail, words);
  if (aside) element("span", "hw-aside", aside, row);
  if (shows) {
    Object.assign(row, { type: "button", onclick: () => choose(map, row, unpack(shows)) }).setAttribute("aria-pressed", false);
  }
  return row;
}

function drawSections(map, sections, parent, isOpen) {
  for (const section of sections.filter(({ rows }) => rows.length)) {
    const details = Object.assign(element("details", "", "", parent), { open: isOpen });
    element("summary", "", section.title, details);
    for (const row of section.rows) drawRow(map, row, details);
  }
}

function drawCard(map, { headline, subhead, rows, heights, choices, sections }) {
  const { panel } = pageOf(map), isFirst = !panel.children.length;
  // With several scenes on one map, each starts folded so that all their headlines show.
  for (const other of panel.querySelectorAll("details")) other.open = false;
  const card = element("section", "hw-card", "", panel), header = element("header", "", "", card);
  element("h1", "", headline, header);
  element("p", "", subhead, header);
  for (const row of rows) drawRow(map, row, card);
  if (heights) drawHeights(map, heights, card);
  const isOpen = isFirst && !isNarrow(map), picker = choices.length ? drawChoices(map, choices, card, isOpen) : null;
  drawSections(map, sections, card, isOpen);
  return picker;
}

function drawScene(map, scene, bounds, credit) {
  const picker = drawCard(map, scene);
  frame(map, pageOf(map).bounds.extend(bounds), false);
  if (credit) map.attributionControl?.addAttribution(credit);
  picker?.draw(0);
  if (scene.bands.length) drawBands(map, scene.bands);
  if (scene.canvas_layers.length) drawCanvasLayers(map, scene.canvas_layers);
  for (const line of scene.polylines) drawPolyline(map, line);
  for (const marker of scene.markers) drawMarker(map, marker);
  map.fire("moveend"); // Places arrows and labels.
}

window.halfway = { drawBase, drawScene };
