// The base map, from the tiles of tiles.py. Each is twice as wide as a canvas, so it has the next lower zoom.

const KEPT_TILES = 60;

/** Return Leaflet's bounds of two corners that are each [lon, lat]. */
function boundsOf(corners) {
  return L.latLngBounds(corners.map(([lon, lat]) => [lat, lon]));
}

/** The streets, scenery and names of one mode at a time. */
class ServedBase {
  fetched = new Map(); // Promises of tiles by their path. The one used last is last.
  painted = new Map(); // The zoom and the tile of each canvas on the map.
  hovered = [];

  constructor(map, mostZoom, onFailure) {
    Object.assign(this, { map, mostZoom, onFailure });
    pageOf(map).hovered.push(this.hovered);
    pageOf(map).labels.baseNames([], []).addTo(map);
    map.on("zoomend", () => this.collectNames());
    map.on("dragend zoomend", () => this.hasGaps && this.show(this.mode));
  }

  show(mode) {
    if (mode === this.mode && !this.hasGaps) return;
    Object.assign(this, { mode, hasGaps: false });
    this.layer?.remove();
    this.layer = canvasTiles(pane(this.map, "hw-base", 150), (coords, done) => this.createCanvas(coords, done));
    this.layer.options.bounds = boundsOf(mode.frame);
    this.layer.on("tileunload", ({ tile }) => this.painted.delete(tile)).on("load", () => {
      this.collectNames();
      pageOf(this.map).labels.place();
    }).addTo(this.map);
  }

  createCanvas(coords, done) {
    const canvas = element("canvas"), zoom = Math.max(0, Math.min(coords.z - 1, this.mostZoom)), shift = coords.z - zoom;
    this.tile(`tiles/${this.mode.name}/${zoom}/${coords.x >> shift}/${coords.y >> shift}`).then((tile) => {
      if (!canvas.isConnected) return; // The map has moved on.
      if (tile) {
        paintTile(canvas, coords, (context, view) => paintBase(context, view, tile.sets, tile.classes));
        this.painted.set(canvas, { zoom: coords.z, tile });
      }
      done(null, canvas);
    });
    return canvas;
  }

  /** Return a promise of a tile, or of null if it does not come. Then the next move of the map asks again. */
  tile(path) {
    const promise = this.fetched.get(path) ?? ask(path).then(
      (tile) => ({ ...baseLines(this.map, tile), towns: townsOf(tile.towns) }),
      (error) => {
        this.fetched.delete(path);
        this.hasGaps = true;
        this.onFailure(error.message);
        return null;
      },
    );
    this.fetched.delete(path);
    this.fetched.set(path, promise);
    if (this.fetched.size > KEPT_TILES) this.fetched.delete(this.fetched.keys().next().value);
    return promise;
  }

  /** Give the labels and the pointer's tips the names in the tiles of the present zoom. */
  collectNames() {
    const zoom = Math.round(this.map.getZoom()), kinds = Object.keys(STREET_STYLES);
    const tiles = [...new Set([...this.painted.values()].filter((canvas) => canvas.zoom === zoom).map(({ tile }) => tile))];
    const classes = tiles.flatMap((tile) => tile.classes).sort((a, b) => kinds.indexOf(a.kind) - kinds.indexOf(b.kind));
    // A town in the margin of one tile is also in the next.
    const towns = new Map(tiles.flatMap((tile) => tile.towns).map((town) => [`${town.name} ${town.latlng}`, town]));
    this.hovered.splice(0, Infinity, ...classes);
    pageOf(this.map).labels.setNames(classes, [...towns.values()].sort((a, b) => a.rank - b.rank));
  }
}
