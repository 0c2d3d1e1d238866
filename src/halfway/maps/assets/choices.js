// The views of a scene among which the reader picks one. The fields are those of scene.py.

/** Draw a choice's layers, and return them. */
function drawChoice(map, { canvas_layers: canvasLayers, polylines }) {
  const layers = [], collect = ({ layer }) => layer instanceof L.Renderer || layers.push(layer);
  map.on("layeradd", collect);
  if (canvasLayers.length) drawCanvasLayers(map, canvasLayers);
  for (const line of polylines) drawPolyline(map, line);
  map.off("layeradd", collect);
  return layers;
}

/** Add a row for each choice to a card. Return a function that draws the previews and picks the first. */
function drawChoices(map, choices, card, isOpen) {
  const list = element("div", "hw-choices", "", card), body = element("div", "hw-picked", "", card), layers = [];
  list.setAttribute("role", "radiogroup");

  function pick(picked) {
    buttons.forEach((button, i) => button.setAttribute("aria-checked", i === picked));
    pageOf(map).highlight.clearLayers();
    for (const layer of layers.flat()) layer.remove();
    for (const layer of (layers[picked] ??= drawChoice(map, choices[picked]))) layer.addTo(map);
    isOpen = body.querySelector("details")?.open ?? isOpen;
    body.replaceChildren();
    for (const row of choices[picked].rows) drawRow(map, row, body);
    if (choices[picked].heights) drawHeights(map, choices[picked].heights, body);
    drawSections(map, choices[picked].sections, body, isOpen);
    map.fire("moveend");
  }

  const buttons = choices.map(({ row }, i) => {
    const button = Object.assign(element("button", "hw-choice", "", list), { type: "button", onclick: () => pick(i) });
    button.setAttribute("role", "radio");
    drawRow(map, row, button);
    return button;
  });
  return () => {
    choices.forEach(({ preview }, i) => preview && drawPolyline(map, preview).on("click", () => pick(i)));
    pick(0);
  };
}
