// The quiet base map: water, parks, streets and their names, with tiles as a choice.

const WATER = "#c3dbe8", PARK = "#dce8d3";
const MAJOR = { fill: "#fdf3d8", edge: "#d9c89c", far: "#cdba8a" };
const MINOR = { fill: "#ffffff", edge: "#d8d4cb", far: "#d8d4cb" };
const TRAIL = { far: "#cfcac0" };

// In painting order. `width` is in pixels at zoom 16. A class with a fill gets it from FILL_ZOOM on.
const FILL_ZOOM = 14;
const STREET_STYLES = {
  ferry: { far: "#93b7cc", width: 1, minZoom: 0, nameZoom: 15, dash: [4, 5] },
  steps: { ...TRAIL, width: 1, minZoom: 15, nameZoom: 18, dash: [1, 3] },
  path: { ...TRAIL, width: 0.9, minZoom: 14, nameZoom: 17 },
  cycleway: { ...TRAIL, width: 1, minZoom: 13, nameZoom: 17 },
  track: { ...TRAIL, width: 1.1, minZoom: 13, nameZoom: 17 },
  service: { ...MINOR, width: 2, minZoom: 14, nameZoom: 17 },
  street: { ...MINOR, width: 5, minZoom: 10, nameZoom: 15 },
  tertiary: { ...MINOR, far: "#ccc7bc", width: 7, minZoom: 9, nameZoom: 14 },
  secondary: { ...MINOR, far: "#c4beb1", width: 8, minZoom: 0, nameZoom: 13 },
  primary: { ...MAJOR, width: 8.5, minZoom: 0, nameZoom: 13 },
  trunk: { ...MAJOR, width: 9, minZoom: 0, nameZoom: 12 },
  motorway: { ...MAJOR, width: 9, minZoom: 0, nameZoom: 12 },
};

/** Rub out what is painted so far, more and more along each of two lines that lead out from opposite corners. */
function fadeOut(context, { min, scale }, corners) {
  context.globalCompositeOperation = "destination-out";
  for (const corner of [0, 1]) {
    const [from, to] = corners.points(corner, scale).map((point) => point.subtract(min));
    for (const ends of [[from.x, 0, to.x, 0], [0, from.y, 0, to.y]]) {
      context.fillStyle = context.createLinearGradient(...ends);
      context.fillStyle.addColorStop(0, "#0000");
      context.fillStyle.addColorStop(1, "#000");
      context.fillRect(0, 0, TILE_PX, TILE_PX);
    }
  }
  context.globalCompositeOperation = "source-over";
}

function paintBase(context, view, scenery, classes) {
  const fill = (set, colour) => Object.assign(context, { fillStyle: colour }).fill(set.path(view, 0));
  const growth = 1.6 ** (view.zoom - 16);
  fill(scenery.sea, WATER);
  if (scenery.sea.lines.length) fadeOut(context, view, scenery.fade);
  fill(scenery.parks, PARK);
  fill(scenery.water, WATER);
  stroke(context, scenery.rivers.path(view, 8), WATER, Math.max(1, 3 * growth));

  const shown = classes.filter(({ minZoom }) => view.zoom >= minZoom).map((style) => {
    const filled = style.fill && view.zoom >= FILL_ZOOM;
    const width = filled ? style.width * growth : Math.max(0.7, style.width * (style.fill ? growth : Math.sqrt(growth)));
    return { ...style, width, filled, path: style.set.path(view, width + 2) };
  });
  // All edges go under all fills, so that streets join at junctions.
  for (const { path, filled, edge, far, width, dash } of shown) {
    stroke(context, path, filled ? edge : far, filled ? width + 1.5 : width, dash);
  }
  for (const { path, filled, fill, width } of shown) if (filled) stroke(context, path, fill, width);
}

/** A layer of street names, each on a straight stretch that it fits, clear of the others. */
function streetNames(map, classes) {
  const CELL_PX = 18, MOST = 90;
  const layer = L.layerGroup(), paneName = pane(map, "hw-names", 390);
  const ruler = Object.assign(element("canvas").getContext("2d"), { font: "11px system-ui, sans-serif" });

  function* stretches(view) {
    for (const { set, tips, nameZoom } of [...classes].reverse()) {
      if (map.getZoom() < nameZoom) continue;
      for (const number of set.near(view, 0).filter((number) => tips[number])) {
        const points = L.LineUtil.simplify(set.points(number, view.scale), 3);
        for (let i = 1; i < points.length; i++) {
          const ends = L.LineUtil.clipSegment(points[i - 1], points[i], L.bounds(view.min, view.max));
          if (ends && ends[0].distanceTo(ends[1]) > 40) yield [tips[number], ...ends];
        }
      }
    }
  }

  function place() {
    layer.clearLayers();
    if (!map.hasLayer(layer)) return;
    const taken = new Set(), named = new Set();
    for (const [name, from, to] of stretches({ ...map.getPixelBounds(), scale: 2 ** map.getZoom() })) {
      const length = from.distanceTo(to), width = ruler.measureText(name).width;
      if (named.has(name) || width + 10 > length) continue;
      const middle = from.add(to).divideBy(2), along = to.subtract(from).divideBy(length), cells = [];
      for (let offset = -width / 2; offset <= width / 2; offset += CELL_PX / 2) {
        cells.push(middle.add(along.multiplyBy(offset)).divideBy(CELL_PX).floor());
      }
      if (cells.some((cell) => taken.has(`${cell}`))) continue;
      for (const cell of cells) for (const x of [-1, 0, 1]) for (const y of [-1, 0, 1]) taken.add(`${cell.add([x, y])}`);

      const label = element("span", "hw-name", name);
      label.style.transform = `translate(-50%, -50%) rotate(${Math.atan(along.y / along.x)}rad)`;
      const icon = L.divIcon({ html: label, className: "", iconSize: [0, 0] });
      layer.addLayer(L.marker(map.unproject(middle), { icon, pane: paneName, interactive: false, keyboard: false }));
      if (named.add(name).size === MOST) break;
    }
  }

  map.on("moveend", place);
  return layer.on("add", place);
}

function drawBase(map, { scenery, streets, tiles }) {
  const sets = Object.fromEntries(Object.entries(scenery).map(([name, lines]) => [name, new LineSet(map, lines)]));
  const classes = Object.entries(STREET_STYLES).filter(([kind]) => streets[kind]).map(([kind, style]) => (
    { ...style, set: new LineSet(map, streets[kind].lines), tips: streets[kind].names }
  ));
  map.getContainer().classList.add("hw-base");
  // It stays beneath any tiles, so that a page whose tiles do not arrive still has a map.
  paintedLayer(pane(map, "hw-base", 150), (context, view) => paintBase(context, view, sets, classes)).addTo(map);
  pageOf(map).hovered.push(classes);

  const names = streetNames(map, classes), choices = { "Offline map": names };
  let chosen = names;
  for (const { name, url, options, needsReferer, shown } of tiles) {
    if (needsReferer && !shown && !window.origin.startsWith("http")) continue;
    choices[name] = L.tileLayer(url, options);
    if (shown) chosen = choices[name];
  }
  chosen.addTo(map);
  L.control.layers(choices).addTo(map);
  L.control.zoom({ position: "topright" }).addTo(map);
  L.control.scale({ position: "bottomleft" }).addTo(map);
}
