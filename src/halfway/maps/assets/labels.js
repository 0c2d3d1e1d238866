// Text on the map. After each move it is placed anew, the most important first, and never over a marker or other text.

const CELL_PX = 4;
const MOST_STREET_NAMES = 120;
const MOST_WIDTHS = 20000; // Measured texts that are remembered.
const REPEAT_PX = 420; // The least distance between two labels of one street.
const FEWEST_TOWNS = 6; // While fewer are in view, towns are named before their zoom.

// By the ranks of gazetteer.py. `gap` is the room that a name needs round it, in pixels.
const TOWN_STYLES = [
  { font: "650 15px", minZoom: 0, maxZoom: 15, gap: 8 }, // City.
  { font: "600 13px", minZoom: 0, maxZoom: 15.5, gap: 16 }, // Town.
  { font: "500 12.5px", minZoom: 10.5, maxZoom: 15, gap: 20, isMinor: true }, // Borough.
  { font: "500 12px", minZoom: 11.5, maxZoom: 16.5, gap: 20, isMinor: true }, // Suburb.
  { font: "500 12px", minZoom: 10.5, maxZoom: 16.5, gap: 20, isMinor: true }, // Village.
  { font: "italic 11.5px", minZoom: 13.5, maxZoom: 17, gap: 24, isMinor: true }, // Quarter.
  { font: "italic 11.5px", minZoom: 14, maxZoom: 17, gap: 24, isMinor: true }, // Neighbourhood.
  { font: "italic 11.5px", minZoom: 13, maxZoom: 17, gap: 24, isMinor: true }, // Hamlet.
];

function townsOf({ points, names, ranks }) {
  return unpack(points).map(([latlng], i) => ({ latlng, name: names[i], rank: ranks[i], ...TOWN_STYLES[ranks[i]] }));
}

/** The parts of a view that are taken, on a coarse grid. A box is [centre, width, height], in the map's pixels. */
class Occupancy {
  constructor({ min, max }) {
    Object.assign(this, { min, size: max.subtract(min).divideBy(CELL_PX).ceil() });
    this.cells = new Uint8Array(this.size.x * this.size.y);
  }

  /** Yield the cells of a box that are in view, as a slice for each row. */
  *rows([centre, width, height]) {
    const { x, y } = centre.subtract(this.min), cell = (px) => Math.floor(px / CELL_PX);
    const left = Math.max(cell(x - width / 2), 0), right = Math.min(cell(x + width / 2) + 1, this.size.x);
    const top = Math.max(cell(y - height / 2), 0), bottom = Math.min(cell(y + height / 2) + 1, this.size.y);
    for (let row = top; row < bottom && left < right; row++) {
      yield this.cells.subarray(row * this.size.x + left, row * this.size.x + right);
    }
  }

  take(box) {
    for (const row of this.rows(box)) row.fill(1);
  }

  isFree(box) {
    for (const row of this.rows(box)) if (row.includes(1)) return false;
    return true;
  }

  isInView([centre, width, height]) {
    const { x, y } = centre.subtract(this.min);
    return x > width / 2 && y > height / 2
      && x + width / 2 < (this.size.x - 1) * CELL_PX && y + height / 2 < (this.size.y - 1) * CELL_PX;
  }
}

/** Return squares that cover a part of a straight stretch. */
function boxesAlong({ at }, fromPx, toPx, side) {
  const count = Math.ceil((toPx - fromPx) / CELL_PX) || 1;
  return Array.from({ length: count + 1 }, (_, i) => [at(fromPx + (toPx - fromPx) * i / count), side, side]);
}

/** Return boxes of a size in eight directions from a point, `gap` pixels clear of it. */
function boxesRound(pixel, width, height, gap) {
  return [[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]]
    .map(([x, y]) => [pixel.add([x * (width / 2 + gap), y * (height / 2 + gap)]), width, height]);
}

/** All the text of one map. Scenes add to `markers` and `lines`, which the text keeps clear of. */
class Labels {
  markers = [];
  lines = new Set();
  widths = new Map();

  constructor(map, panel) {
    Object.assign(this, { map, ruler: element("canvas").getContext("2d"), layer: L.layerGroup().addTo(map) });
    map.on("moveend", () => this.place());
    panel.addEventListener("toggle", () => this.place(), true);
  }

  /** Take the classes of streets in painting order, and the towns with the most important first. */
  setNames(classes, towns) {
    Object.assign(this, { classes: [...classes].reverse(), towns });
  }

  /** Return a layer that shows the names of the base map's towns and streets while it is on the map. */
  baseNames(classes, towns) {
    this.setNames(classes, towns);
    this.base = L.layerGroup().on("add", () => this.place()).on("remove", () => this.place(false));
    return this.base;
  }

  width(text, font) {
    if (this.widths.size > MOST_WIDTHS) this.widths.clear();
    const key = `${font}\n${text}`;
    if (!this.widths.has(key)) {
      this.ruler.font = `${font} system-ui, sans-serif`;
      this.widths.set(key, Math.max(...text.split("\n").map((line) => this.ruler.measureText(line).width)));
    }
    return this.widths.get(key);
  }

  show(content, paneName, zIndex, pixel, angle = 0) {
    this.layer.addLayer(turned(this.map, pane(this.map, paneName, zIndex), content, pixel, angle));
  }

  place(withNames = this.base && this.map.hasLayer(this.base)) {
    const { map } = this, view = viewOf(map), taken = new Occupancy(view), onLines = new Occupancy(view);
    this.layer.clearLayers();
    const corner = map.getContainer().getBoundingClientRect();
    for (const control of map.getContainer().querySelectorAll(".leaflet-control")) {
      const { x, y, width, height } = control.getBoundingClientRect();
      taken.take([view.min.add([x - corner.x + width / 2, y - corner.y + height / 2]), width, height]);
    }
    for (const { latlng, size } of this.markers) taken.take([map.project(latlng), size, size]);
    for (const set of this.lines) {
      for (const number of set.near(view, 0)) {
        for (const straight of straights(set, number, view, 2)) {
          for (const box of boxesAlong(straight, 0, straight.length, 7)) onLines.take(box);
        }
      }
    }
    this.placeMarkerLabels(taken, onLines);
    if (withNames) {
      this.placeTowns(taken, onLines);
      this.placeStreets(view, taken, onLines);
    }
  }

  /** Put each marker's label at the nearest free place, off the lines if it can, with a leader line to the marker. */
  placeMarkerLabels(taken, onLines) {
    const { map } = this;
    for (const { latlng, label, colour } of this.markers.filter(({ label }) => label)) {
      const pixel = map.project(latlng), size = [this.width(label, "12px") + 16, 16 * label.split("\n").length + 10];
      if (!taken.isInView([pixel, 0, 0])) continue;
      const free = [14, 24, 38, 56, 80, 110].flatMap((gap) => boxesRound(pixel, ...size, gap))
        .filter((box) => taken.isInView(box) && taken.isFree(box));
      const box = free.slice(0, 16).find((box) => onLines.isFree(box)) ?? free[0];
      if (!box) continue;
      taken.take(box);
      const content = element("span", "hw-label", label);
      content.style.borderColor = colour;
      this.show(content, "hw-labels", 450, box[0]);
      const leader = { pane: pane(map, "hw-leaders", 440), color: colour, weight: 1, interactive: false };
      this.layer.addLayer(L.polyline([latlng, map.unproject(box[0])], leader));
    }
  }

  /** Name each town at its centre, or beside that where a marker or a line is in the way. */
  placeTowns(taken, onLines) {
    const zoom = this.map.getZoom(), view = viewOf(this.map), named = new Occupancy(view);
    const isDue = ({ minZoom }) => zoom >= minZoom, towns = this.towns.filter(({ maxZoom }) => zoom <= maxZoom);
    let count = 0;
    for (const town of [...towns.filter(isDue), ...towns.filter((town) => !isDue(town))]) {
      if (!isDue(town) && count >= FEWEST_TOWNS) break;
      const { latlng, name, font, gap, isMinor } = town, pixel = this.map.project(latlng);
      if (!taken.isInView([pixel, 0, 0]) || !named.isFree([pixel, 2 * gap, 2 * gap])) continue;
      const size = [this.width(name, font) + 4, 17];
      const free = [[pixel, ...size], ...boxesRound(pixel, ...size, 4), ...(isMinor ? [] : boxesRound(pixel, ...size, 18))]
        .filter((box) => taken.isInView(box) && taken.isFree(box) && named.isFree([box[0], size[0] + 2 * gap, size[1] + 2 * gap]));
      const box = free.find((box) => onLines.isFree(box)) ?? (isMinor ? null : free[0]);
      if (!box) continue;
      taken.take(box);
      named.take(box);
      const content = element("span", `hw-town${isMinor ? " hw-minor" : ""}`, name);
      content.style.font = `${font}/1 system-ui, sans-serif`;
      this.show(content, "hw-towns", 430, box[0]);
      count++;
    }
  }

  /** Name streets, the main ones first, each on a nearly straight stretch that is long enough. */
  placeStreets(view, taken, onLines) {
    const placed = new Map();
    let count = 0;
    for (const { set, tips } of this.classes.filter(({ nameZoom }) => this.map.getZoom() >= nameZoom)) {
      const stretches = set.near(view, 0).filter((number) => tips[number]).flatMap((number) => (
        [...straights(set, number, view, 5)].filter(({ length }) => length > 30).map((straight) => [tips[number], straight])
      ));
      for (const [name, straight] of stretches.sort((a, b) => b[1].length - a[1].length)) {
        const width = this.width(name, "11px"), others = placed.get(name) ?? [];
        // A name may overhang its stretch a little, where the street bends or is cut by a junction.
        if (width > 1.15 * straight.length) continue;
        for (const share of [0.5, 0.25, 0.75, 0, 1]) {
          const spare = straight.length - width, from = spare * (spare > 0 ? share : 0.5), middle = straight.at(from + width / 2);
          if (others.some((other) => other.distanceTo(middle) < REPEAT_PX)) continue;
          const boxes = boxesAlong(straight, from, from + width, 11);
          if (!boxes.every((box) => taken.isInView(box) && taken.isFree(box) && onLines.isFree(box))) continue;
          for (const box of boxesAlong(straight, from, from + width, 26)) taken.take(box);
          this.show(element("span", "hw-name", name), "hw-names", 390, middle, Math.atan(Math.tan(straight.angle)));
          placed.set(name, [...others, middle]);
          if (++count === MOST_STREET_NAMES) return;
          break;
        }
      }
    }
  }
}
