// What the server answered, in the panel and on the map. The fields are those of answers.py.

const NOTE_ICON = { shape: "icon", colour: "#d55e00", paths: ["M12 3.5L21.5 20H2.5ZM12 10v4.5M12 17.2v.1", ""] };

function byId(id) {
  return document.getElementById(id);
}

/** Return whether style.css has stacked the form, the map and the results. */
function isPhone() {
  return matchMedia("(max-width: 639px)").matches;
}

class Results {
  layers = [];
  scenarioLayers = [];

  /** `onChoice(field, label)` gets a place that the user picks from a problem's list, and `onPick` a route's number. */
  constructor(map, onChoice, onPick, pointOut) {
    Object.assign(this, { map, onChoice, onPick, pointOut, card: byId("answer"), isOpen: !isPhone() });
  }

  setBusy(isBusy) {
    byId("results").setAttribute("aria-busy", isBusy);
  }

  eraseFromMap() {
    this.picker?.erase();
    for (const layer of this.layers) layer.remove();
    Object.assign(this, { picker: null, layers: [] });
  }

  /** Replace all that is shown. Return the points of the routes or the areas. */
  show({ places = {}, problems = [], notes = [], scene, bands }, { advice, heading, picked }) {
    const { map, card } = this;
    this.isOpen = card.querySelector("details")?.open ?? this.isOpen;
    this.eraseFromMap();
    this.pointOut();
    this.setBusy(false);
    card.replaceChildren();
    byId("problems").replaceChildren(...problems.map((problem) => this.problem(problem)));
    const points = scene ? this.routes(scene, picked) : bands ? this.isochrones(bands, heading) : [];
    const rough = Object.entries(places).filter(([, { note }]) => note).map(([field, { note }]) => `${LETTERS[field]}: ${note}`);
    for (const text of [...rough, ...notes]) card.insertBefore(drawRow(map, { key: NOTE_ICON, text }), card.querySelector(".hw-picked"));
    if (!scene && !bands && !problems.length) element("p", "advice", advice, card);
    byId("results").scrollTop = 0;
    byId("spoken").textContent = scene ? `${scene.headline}. The best: ${scene.choices[0].row.text}.` : bands ? heading : "";
    return points;
  }

  /** Show on the map alone the route to a marker that is being moved. */
  preview({ scene }) {
    this.eraseFromMap();
    if (scene) this.layers = drawChoice(this.map, scene.choices[0]);
    return scene?.choices[0].row.text ?? "No route from here";
  }

  /** Show the closures and other changes with which the server was started. */
  showScenario({ rows, canvas_layers: canvasLayers }) {
    for (const layer of this.scenarioLayers) layer.remove();
    this.scenarioLayers = drawChoice(this.map, { canvas_layers: canvasLayers, polylines: [] });
    byId("scenario").replaceChildren(...rows.map((row) => drawRow(this.map, row)));
  }

  routes({ choices, polylines }, picked) {
    this.picker = drawChoices(this.map, choices, this.card, this.isOpen, this.onPick);
    this.card.querySelector("[role=radiogroup]").setAttribute("aria-label", "Routes");
    // In a narrow column, the time and the distance each stay on one line.
    for (const text of this.card.querySelectorAll(".hw-choice .hw-text")) text.textContent = text.textContent.replace(/(?<!,) /g, "\u00a0");
    this.layers = drawChoice(this.map, { canvas_layers: [], polylines });
    this.picker.draw(picked < choices.length ? picked : 0);
    return choices.flatMap(({ preview }) => unpack(preview.lines).flat());
  }

  isochrones(bands, heading) {
    element("h2", "", heading, this.card);
    const legend = element("div", "legend", "", this.card);
    for (const { colour, tip } of bands) drawRow(this.map, { key: { shape: "patch", colour }, text: tip }, legend);
    this.layers = layersOf(this.map, () => drawBands(this.map, bands));
    return unpack(bands.at(-1).rings).flat();
  }

  problem({ field, message, choices = [] }) {
    const box = element("div", "problem"), words = element("p", "", "", box);
    if (field) words.append(letterOf(field));
    element("span", "", message, words);
    for (const { label, at } of choices) {
      const button = Object.assign(element("button", "", label, box), { type: "button", onclick: () => this.onChoice(field, label) });
      button.onfocus = () => this.pointOut(at, true);
      button.onmouseenter = () => this.pointOut(at);
      button.onblur = button.onmouseleave = () => this.pointOut();
    }
    return box;
  }
}
