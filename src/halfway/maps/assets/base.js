// The base map: water, parks and streets, with tiles as a choice.

const WATER = "#bcd8e8", PARK = "#d6e6cb";
const MAJOR = { fill: "#fdf0cc", edge: "#d0bb85", far: "#d2b679", thinnest: 1.1 };
const MOTORWAY = { fill: "#fbe2ad", edge: "#cfa965", far: "#d3a45a", thinnest: 1.6 };
const MINOR = { fill: "#ffffff", edge: "#cbc6bb", far: "#d5d1c7" };
const TRAIL = { far: "#cfcac0" };

// In painting order. `width` is in pixels at zoom 16, and `thinnest` at any. A class with a fill gets it from FILL_ZOOM on.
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
  secondary: { ...MINOR, far: "#bdb6a7", thinnest: 0.8, width: 8, minZoom: 0, nameZoom: 13 },
  primary: { ...MAJOR, width: 8.5, minZoom: 0, nameZoom: 13 },
  trunk: { ...MOTORWAY, width: 9, minZoom: 0, nameZoom: 12 },
  motorway: { ...MOTORWAY, width: 9, minZoom: 0, nameZoom: 10 },
};

/** Erase the sea in a fan round each line of its shore that is a guess. */
function eraseGuesses(context, { min, scale }, guessed) {
  const FAN_STEPS = 16;
  context.globalCompositeOperation = "destination-out";
  for (const number of guessed.lines.keys()) {
    const [from, to] = guessed.points(number, scale).map((point) => point.subtract(min));
    for (let step = 1; step <= FAN_STEPS; step++) {
      const aside = L.point(from.y - to.y, to.x - from.x).multiplyBy(0.5 * step / FAN_STEPS);
      context.fillStyle = `rgb(0 0 0 / ${1 / step})`;
      context.fill(new Path2D(`M${[from, to.add(aside), to.subtract(aside)].map(({ x, y }) => `${x} ${y}`).join("L")}`));
    }
  }
  context.globalCompositeOperation = "source-over";
}

/** Fade out what is painted beyond the streets. Two lines lead outwards from two opposite corners of the streets. */
function fadeOut(context, { min, scale }, corners) {
  context.globalCompositeOperation = "destination-out";
  for (const corner of [0, 1]) {
    const [from, to] = corners.points(corner, scale).map((point) => point.subtract(min));
    for (const ends of [[from.x, 0, to.x, 0], [0, from.y, 0, to.y]]) {
      context.fillStyle = context.createLinearGradient(...ends);
      context.fillStyle.addColorStop(0, "#0000");
      context.fillStyle.addColorStop(0.97, "#000");
      context.fillRect(0, 0, TILE_PX, TILE_PX);
    }
  }
  context.globalCompositeOperation = "source-over";
}

function paintBase(context, view, scenery, classes) {
  const fill = (set, colour) => Object.assign(context, { fillStyle: colour }).fill(set.path(view, 0));
  const growth = 1.6 ** (view.zoom - 16);
  fill(scenery.sea, WATER);
  eraseGuesses(context, view, scenery.guessed);
  fill(scenery.parks, PARK);
  fill(scenery.water, WATER);
  stroke(context, scenery.rivers.path(view, 8), WATER, Math.max(1, 3 * growth));
  fadeOut(context, view, scenery.fade);

  const shown = classes.filter(({ minZoom }) => view.zoom >= minZoom).map((style) => {
    const filled = style.fill && view.zoom >= FILL_ZOOM;
    const width = filled ? style.width * growth : Math.max(style.thinnest ?? 0.6, style.width * (style.fill ? growth : Math.sqrt(growth)));
    return { ...style, width, filled, path: style.set.path(view, width + 2) };
  });
  // All edges go under all fills, so that streets join at junctions.
  for (const { path, filled, edge, far, width, dash } of shown) {
    stroke(context, path, filled ? edge : far, filled ? width + 1.5 : width, dash);
  }
  for (const { path, filled, fill, width } of shown) if (filled) stroke(context, path, fill, width);
}

/** Return a LineSet for each kind of scenery, and the style, lines and names of each class of street. */
function baseLines(map, { scenery, streets }) {
  const sets = Object.fromEntries(Object.entries(scenery).map(([name, lines]) => [name, new LineSet(map, lines)]));
  const classes = Object.entries(STREET_STYLES).filter(([kind]) => streets[kind]).map(([kind, style]) => (
    { ...style, kind, set: new LineSet(map, streets[kind].lines), tips: streets[kind].names }
  ));
  return { sets, classes };
}

function drawBase(map, { scenery, streets, towns, tiles, is_thinned: isThinned }) {
  const { sets, classes } = baseLines(map, { scenery, streets });
  map.getContainer().classList.add("hw-base");
  // It stays beneath any tiles, so that a page whose tiles do not arrive still has a map.
  paintedLayer(pane(map, "hw-base", 150), (context, view) => paintBase(context, view, sets, classes)).addTo(map);
  pageOf(map).hovered.push(classes);

  const names = pageOf(map).labels.baseNames(classes, townsOf(towns)), choices = { "Offline map": names };
  if (isThinned) names.options.attribution = "Some streets left out";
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
