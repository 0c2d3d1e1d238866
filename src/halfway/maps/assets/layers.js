// The layers of a scene: its areas, lines and markers. The fields are those of scene.py.

const ARROW_GAP_PX = 80;

/** Call a function that draws on the map, and return the layers that it added. */
function layersOf(map, draw) {
  const layers = [], collect = ({ layer }) => layer instanceof L.Renderer || layers.push(layer);
  map.on("layeradd", collect);
  draw();
  map.off("layeradd", collect);
  return layers;
}

function withTip(layer, tip, options) {
  return tip ? layer.bindTooltip(element("div", "hw-tip", tip), options) : layer;
}

/** Return a layer of chevrons along the visible part of a line, pointing the way that it runs. */
function arrowsAlong(map, set) {
  const layer = L.layerGroup(), paneName = pane(map, "hw-arrows", 410);
  const moveend = () => {
    layer.clearLayers();
    let ahead = ARROW_GAP_PX / 2;
    for (const { length, at, angle } of straights(set, 0, viewOf(map), 0.5)) {
      for (; ahead < length; ahead += ARROW_GAP_PX) {
        layer.addLayer(turned(map, paneName, element("span", "hw-arrow"), at(ahead), angle));
      }
      ahead -= length;
    }
  };
  return Object.assign(layer, { getEvents: () => ({ moveend }) }); // Leaflet calls it while the layer is on the map.
}

/** Return the parts of a line as one list of points, each part moved to its right by its offset in pixels. */
function shifted(map, set, offsets) {
  const SHORTEST_PX = 8, points = [];
  let pending = [];
  offsets.forEach((offset, number) => {
    pending = L.LineUtil.simplify([...pending.slice(0, -1), ...set.points(number, 2 ** map.getZoom())], 1);
    // A change of lane for only a few pixels would look like noise, so such a part joins the next.
    if (number + 1 < offsets.length && pending.every((point) => point.distanceTo(pending[0]) < SHORTEST_PX)) return;
    const normals = pending.slice(1).map((to, i) => {
      const from = pending[i];
      return L.point(from.y - to.y, to.x - from.x).divideBy(from.distanceTo(to) || 1);
    });
    pending.forEach((point, i) => {
      const [before, after] = [normals[i - 1] ?? normals[i], normals[i] ?? normals[i - 1]];
      const mitre = before.add(after).divideBy(Math.max(1 + before.x * after.x + before.y * after.y, 0.7));
      points.push(map.unproject(point.add(mitre.multiplyBy(offset))));
    });
    pending = [];
  });
  return points;
}

function drawPolyline(map, { lines, colour, width, tip, dash, arrows, offsets }) {
  const latlngs = unpack(lines), set = new LineSet(map, lines);
  // The casing of a line that has neighbours goes beneath them all.
  const casingPane = offsets.length ? pane(map, "hw-casings", 395) : "overlayPane";
  const casing = L.polyline(latlngs, { pane: casingPane, color: "#fff", weight: width + 3, opacity: 0.9, interactive: false });
  const line = L.polyline(latlngs, { className: "hw-line", color: colour, weight: width, dashArray: dash || null });
  if (!dash) casing.addTo(map);
  const avoided = pageOf(map).labels.lines;
  line.on("add", () => avoided.add(set)).on("remove", () => avoided.delete(set));
  withTip(line, tip, { sticky: true }).addTo(map);
  if (offsets.length) {
    const shift = () => casing.setLatLngs(line.setLatLngs(shifted(map, set, offsets)).getLatLngs());
    shift();
    map.on("zoomend", shift);
    line.on("mouseover", () => line.setStyle({ weight: width + 3 })).on("mouseout", () => line.setStyle({ weight: width }));
  }
  if (arrows) arrowsAlong(map, set).addTo(map);
  return line;
}

function drawCanvasLayers(map, layers) {
  const group = layers.map((layer) => ({ ...layer, set: new LineSet(map, layer.lines) }));
  // Lines go beneath the names of streets, and dots above them.
  const areDots = layers.every(({ lines }) => lines.sizes.every((size) => size === 1));
  const painted = paintedLayer(areDots ? pane(map, "hw-dots", 398) : pane(map, "hw-canvas", 360), (context, view) => {
    for (const { set, colour, width, is_hollow: isHollow, is_filled: isFilled } of group) {
      const path = set.path(view, width);
      context.globalAlpha = isFilled ? 0.75 : 1;
      if (isFilled) Object.assign(context, { fillStyle: colour }).fill(path);
      stroke(context, path, colour, width);
      if (isHollow) stroke(context, path, "#fff", width - 4);
    }
  }).addTo(map);
  pageOf(map).hovered.push(group.map((layer) => ({ ...layer, isShown: () => map.hasLayer(painted) })));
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

function icon(paths) {
  const svg = L.SVG.create("svg");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", true);
  for (const path of [...paths].reverse()) svg.appendChild(L.SVG.create("path")).setAttribute("d", path);
  return svg;
}

function symbol({ text, colour, shape, is_rough: isRough, paths }) {
  const made = element("span", `hw-symbol hw-${shape}${isRough ? " hw-rough" : ""}`, text);
  made.style.setProperty("--colour", colour);
  if (shape === "icon") made.append(icon(paths));
  return made;
}

function drawMarker(map, { at, symbol: look, tip, label, radius_m: radius }) {
  const [[latlng]] = unpack(at), size = { speck: 15, dot: 18, ring: 18 }[look.shape] ?? 26;
  const icon = L.divIcon({ html: symbol(look), className: "hw-marker", iconSize: [size, size] });
  const marker = L.marker(latlng, { icon, riseOnHover: true, zIndexOffset: { disc: 1000, speck: -1000 }[look.shape] ?? 0 });
  withTip(marker, tip, { direction: "top", offset: [0, -8] }).addTo(map);
  pageOf(map).labels.markers.push({ latlng, size, label, colour: look.colour });
  if (radius) {
    const style = { className: "hw-circle", color: look.colour, weight: 1.5, dashArray: "4 5", fill: false };
    L.circle(latlng, { ...style, radius, pane: pane(map, "hw-circles", 370), interactive: false }).addTo(map);
  }
}
