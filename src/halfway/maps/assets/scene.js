// What a page is about: its lines, areas and pins, and the panel that explains them. The fields are those of scene.py.

const NARROW_PX = 640;
const ARROW_GAP_PX = 80;
const pages = new WeakMap();

/** Return what all the scenes on one map share. */
function pageOf(map) {
  if (!pages.has(map)) {
    const panel = element("div", "hw-panel");
    L.DomEvent.disableClickPropagation(panel).disableScrollPropagation(panel);
    Object.assign(L.control({ position: "topleft" }), { onAdd: () => panel }).addTo(map);
    const highlight = L.layerGroup().addTo(map);
    const page = { panel, highlight, hovered: hoverTips(map), strokes: [], bounds: L.latLngBounds([]) };
    pages.set(map, page);
    sizePanel(map);
    map.on("resize", ({ oldSize }) => {
      sizePanel(map);
      if (!oldSize.x || !oldSize.y) frame(map, page.bounds, false); // It was drawn while hidden, as in a notebook's tab.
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
  const [topLeft, bottomRight] = isNarrow(map)
    ? [[24, panel.bottom - whole.top + 28], [24, 48]]
    : [[panel.right - whole.left + 36, 40], [64, 48]];
  const room = L.point(pageOf(map).hasLabels ? [12, 28] : [0, 0]);
  map.fitBounds(bounds, { paddingTopLeft: room.add(topLeft), paddingBottomRight: room.add(bottomRight), maxZoom: 17, animate });
}

function withTip(layer, tip, options) {
  return tip ? layer.bindTooltip(element("div", "hw-tip", tip), options) : layer;
}

/** Keep chevrons along the visible part of a line, pointing the way that it runs. */
function drawArrows(map, set) {
  const layer = L.layerGroup().addTo(map), paneName = pane(map, "hw-arrows", 410);
  map.on("moveend", () => {
    layer.clearLayers();
    let ahead = ARROW_GAP_PX / 2;
    for (const { length, at, angle } of straights(set, 0, viewOf(map), 0.5)) {
      for (; ahead < length; ahead += ARROW_GAP_PX) {
        layer.addLayer(turned(map, paneName, element("span", "hw-arrow"), at(ahead), angle));
      }
      ahead -= length;
    }
  });
}

function drawStroke(map, { lines, colour, width, tip, dash, arrows }) {
  const latlngs = unpack(lines), set = new LineSet(map, lines);
  if (!dash) L.polyline(latlngs, { color: "#fff", weight: width + 3, opacity: 0.9, interactive: false }).addTo(map);
  const line = L.polyline(latlngs, { className: "hw-line", color: colour, weight: width, dashArray: dash || null });
  withTip(line, tip, { sticky: true }).addTo(map);
  pageOf(map).strokes.push(set);
  if (arrows) drawArrows(map, set);
}

function drawWebs(map, webs) {
  const group = webs.map((web) => ({ ...web, set: new LineSet(map, web.lines) }));
  paintedLayer(pane(map, "hw-webs", 360), (context, view) => {
    for (const { set, colour, width } of group) stroke(context, set.path(view, width), colour, width);
  }).addTo(map);
  pageOf(map).hovered.push(group);
}

function drawBands(map, bands) {
  const outlines = bands.map(({ rings }) => unpack(rings)), paneName = pane(map, "hw-bands", 350);
  bands.forEach(({ colour, tip }, i) => {
    // The rings of the band within become holes, so that colours do not pile up.
    const style = { pane: paneName, className: "hw-band", stroke: false, fillColor: colour, fillOpacity: 0.42 };
    withTip(L.polygon([...outlines[i], ...(outlines[i - 1] ?? [])], style), tip, { sticky: true }).addTo(map);
  });
  for (let i = bands.length - 1; i >= 0; i--) {
    const color = `color-mix(in srgb, ${bands[i].colour} 70%, #000)`;
    L.polyline(outlines[i], { pane: paneName, color, weight: 1, interactive: false }).addTo(map);
  }
}

function badge({ text, colour, shape }) {
  const made = element("span", `hw-badge hw-${shape}`, text);
  made.style.setProperty("--colour", colour);
  return made;
}

function drawPin(map, { at, badge: look, tip, pinned }) {
  const size = look.shape === "speck" ? 15 : 26;
  const icon = L.divIcon({ html: badge(look), className: "hw-pin", iconSize: [size, size] });
  const marker = L.marker(unpack(at)[0][0], { icon, riseOnHover: true, zIndexOffset: look.shape === "disc" ? 1000 : 0 });
  const options = { permanent: Boolean(pinned), direction: pinned || "top", offset: [0, pinned === "bottom" ? 8 : -8] };
  withTip(marker, tip, options).addTo(map);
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
    const sample = element("span", "hw-key", "", row).appendChild(badge(key));
    sample.style.setProperty("--width", `${key.width}px`);
  }
  const words = element("span", "hw-words", "", row);
  element("span", "hw-text", text, words);
  if (detail) element("span", "hw-detail", detail, words);
  if (aside) element("span", "hw-aside", aside, row);
  if (shows) {
    Object.assign(row, { type: "button", onclick: () => choose(map, row, unpack(shows)) }).setAttribute("aria-pressed", false);
  }
}

function drawCard(map, { headline, subhead, rows, sections }) {
  const { panel } = pageOf(map), isFirst = !panel.children.length;
  // With several scenes on one map, each starts folded so that all their headlines show.
  for (const other of panel.querySelectorAll("details")) other.open = false;
  const card = element("section", "hw-card", "", panel), header = element("header", "", "", card);
  element("h1", "", headline, header);
  element("p", "", subhead, header);
  for (const row of rows) drawRow(map, row, card);
  for (const section of sections.filter(({ rows }) => rows.length)) {
    const details = Object.assign(element("details", "", "", card), { open: isFirst && !isNarrow(map) });
    element("summary", "", section.title, details);
    for (const row of section.rows) drawRow(map, row, details);
  }
}

function drawScene(map, scene, bounds, credit) {
  drawCard(map, scene);
  pageOf(map).hasLabels ||= scene.pins.some(({ pinned }) => pinned);
  frame(map, pageOf(map).bounds.extend(bounds), false);
  if (credit) map.attributionControl?.addAttribution(credit);
  if (scene.bands.length) drawBands(map, scene.bands);
  if (scene.webs.length) drawWebs(map, scene.webs);
  for (const line of scene.strokes) drawStroke(map, line);
  for (const pin of scene.pins) drawPin(map, pin);
  map.fire("moveend"); // Places arrows and names.
}

window.halfway = { drawBase, drawScene };
