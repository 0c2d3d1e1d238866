// Lines by the hundred thousand: kept in typed arrays, painted on canvas tiles, and searched for what is under the pointer.

const TILE_PX = 256;
const HOVER_PX = 7;

/** Make an element. Text only ever enters the page here, as text. */
function element(tag, className, text, parent) {
  const made = L.DomUtil.create(tag, className, parent);
  if (text) Object.assign(made, { textContent: text, dir: "auto" });
  return made;
}

function pane(map, name, zIndex) {
  if (!map.getPane(name)) map.createPane(name).style.zIndex = zIndex;
  return name;
}

/** Undo `MapLines.packed`: return a list of [lat, lon] for each line. */
function unpack({ unit, sizes, moves }) {
  let lon = 0, lat = 0, next = 0;
  return sizes.map((size) => Array.from({ length: size }, () => {
    lon += moves[next++];
    lat += moves[next++];
    return [lat * unit, lon * unit];
  }));
}

/** Lines in the pixels of zoom 0, each as x, y, x, y..., with their bounding boxes. */
class LineSet {
  constructor(map, packed) {
    this.boxes = new Float64Array(4 * packed.sizes.length);
    this.lines = unpack(packed).map((line, number) => {
      const points = line.map((point) => map.project(point, 0));
      const { min, max } = L.bounds(points);
      this.boxes.set([min.x, min.y, max.x, max.y], 4 * number);
      const flat = new Float64Array(2 * points.length);
      points.forEach(({ x, y }, i) => { flat[2 * i] = x; flat[2 * i + 1] = y; });
      return flat;
    });
  }

  /** Return the numbers of the lines whose boxes come within `margin` of the view. All but `scale` is in its pixels. */
  near({ min, max, scale }, margin) {
    const { boxes } = this, found = [];
    const left = (min.x - margin) / scale, top = (min.y - margin) / scale;
    const right = (max.x + margin) / scale, bottom = (max.y + margin) / scale;
    for (let i = 0; i < boxes.length; i += 4) {
      if (boxes[i] <= right && boxes[i + 2] >= left && boxes[i + 1] <= bottom && boxes[i + 3] >= top) found.push(i / 4);
    }
    return found;
  }

  points(number, scale) {
    const line = this.lines[number];
    return Array.from({ length: line.length / 2 }, (_, i) => L.point(line[2 * i] * scale, line[2 * i + 1] * scale));
  }

  path(view, margin) {
    const path = new Path2D(), { min, scale } = view;
    for (const number of this.near(view, margin)) {
      const line = this.lines[number];
      path.moveTo(line[0] * scale - min.x, line[1] * scale - min.y);
      if (line.length === 2) path.lineTo(line[0] * scale - min.x + 0.01, line[1] * scale - min.y); // Its round caps are a dot.
      for (let i = 2; i < line.length; i += 2) path.lineTo(line[i] * scale - min.x, line[i + 1] * scale - min.y);
    }
    return path;
  }

  /** Yield the number and the distance of each line within HOVER_PX of a pixel. */
  *under(pixel, scale) {
    for (const number of this.near({ min: pixel, max: pixel, scale }, HOVER_PX)) {
      const distance = this.points(number, scale).reduce(
        (least, point, i, all) => Math.min(least, L.LineUtil.pointToSegmentDistance(pixel, all[i - 1] ?? point, point)),
        Infinity,
      );
      if (distance <= HOVER_PX) yield { number, distance };
    }
  }

  /** Yield the number of each ring that holds a pixel, with its width as the distance, so that the innermost is nearest. */
  *around({ x, y }, scale) {
    for (const number of this.near({ min: { x, y }, max: { x, y }, scale }, 0)) {
      const ring = this.points(number, scale);
      const crossings = ring.slice(1).filter((to, i) => (
        ring[i].y > y !== to.y > y && x < ring[i].x + ((to.x - ring[i].x) * (y - ring[i].y)) / (to.y - ring[i].y)
      ));
      if (crossings.length % 2) yield { number, distance: this.boxes[4 * number + 2] - this.boxes[4 * number] };
    }
  }
}

/** Yield the ends of each straight stretch of a line, as far as it is in view. */
function* straights(set, number, view, tolerance) {
  const points = L.LineUtil.simplify(set.points(number, view.scale), tolerance), box = L.bounds(view.min, view.max);
  for (let i = 1; i < points.length; i++) {
    const [from, to] = L.LineUtil.clipSegment(points[i - 1], points[i], box) || [];
    const length = from?.distanceTo(to);
    const at = (px) => from.add(to.subtract(from).multiplyBy(px / length));
    if (length) yield { length, at, angle: Math.atan2(to.y - from.y, to.x - from.x) };
  }
}

function viewOf(map) {
  return { ...map.getPixelBounds(), scale: 2 ** map.getZoom() };
}

/** Return a marker that shows an element, centred on a pixel and turned by an angle in radians. */
function turned(map, paneName, content, pixel, angle) {
  content.style.transform = `translate(-50%, -50%) rotate(${angle}rad)`;
  const icon = L.divIcon({ html: content, className: "", iconSize: [0, 0] });
  return L.marker(map.unproject(pixel), { icon, pane: paneName, interactive: false, keyboard: false });
}

/** Paint a tile's canvas with `paint(context, view)`. A view has the tile's corners, its zoom and 2 ** zoom. */
function paintTile(tile, { x, y, z }, paint) {
  const min = L.point(x, y).multiplyBy(TILE_PX);
  // Between whole zooms a tile is stretched by up to 1.5.
  tile.width = tile.height = TILE_PX * (devicePixelRatio > 1 ? 2 : 1.5);
  const context = Object.assign(tile.getContext("2d"), { lineCap: "round", lineJoin: "round" });
  context.scale(tile.width / TILE_PX, tile.width / TILE_PX);
  paint(context, { min, max: min.add([TILE_PX, TILE_PX]), zoom: z, scale: 2 ** z });
  return tile;
}

/** A layer of canvas tiles. It does not wrap, since a map that crosses longitude 180 runs on beyond it. */
function canvasTiles(paneName, createTile) {
  const options = { pane: paneName, noWrap: true, updateWhenZooming: false, updateWhenIdle: false };
  return Object.assign(L.gridLayer(options), { createTile });
}

function paintedLayer(paneName, paint) {
  return canvasTiles(paneName, (coords) => paintTile(element("canvas"), coords, paint));
}

function stroke(context, path, colour, width, dash = []) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width }).setLineDash(dash);
  context.stroke(path);
}

/** Show the tip of the nearest line under the pointer. Return a list to fill with groups of {set, tips, minZoom}. */
function hoverTips(map) {
  const groups = [], tooltip = L.tooltip({ direction: "top", offset: [0, -6] });
  const nearestTip = (group, latlng) => group
    .filter(({ tips, minZoom = 0, isShown = () => true }) => tips && map.getZoom() >= minZoom && isShown())
    .flatMap(({ set, tips, is_filled: isFilled }) => [...set[isFilled ? "around" : "under"](map.project(latlng), 2 ** map.getZoom())]
      .map(({ number, distance }) => ({ tip: tips[number], distance })))
    .filter(({ tip }) => tip)
    .sort((a, b) => a.distance - b.distance)[0]?.tip;

  map.on("mousemove click", ({ latlng, originalEvent }) => {
    const busy = originalEvent.buttons || originalEvent.target.closest(".leaflet-interactive, .leaflet-control, .leaflet-popup");
    const tip = !busy && groups.map((group) => nearestTip(group, latlng)).findLast(Boolean);
    if (tip) tooltip.setLatLng(latlng).setContent(element("div", "hw-tip", tip)).addTo(map);
    else tooltip.remove();
  });
  map.on("mouseout movestart", () => tooltip.remove());
  return groups;
}
