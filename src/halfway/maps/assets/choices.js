// The views of a scene among which the reader picks one. The fields are those of scene.py.

const ARROW_STEPS = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 };

/** Draw a choice's layers, and return them. */
function drawChoice(map, { canvas_layers: canvasLayers, polylines }) {
  return layersOf(map, () => {
    if (canvasLayers.length) drawCanvasLayers(map, canvasLayers);
    for (const line of polylines) drawPolyline(map, line);
  });
}

/**
 * Add a row for each choice to a card. Return `draw(first)`, which draws the previews and picks a choice, and `erase()`,
 * which takes them all off the map. `onPick` is told each number that the reader picks.
 */
function drawChoices(map, choices, card, isOpen, onPick) {
  const list = element("div", "hw-choices", "", card), body = element("div", "hw-picked", "", card), layers = [];
  let previews = [];
  list.setAttribute("role", "radiogroup");

  function hidePicked() {
    pageOf(map).highlight.clearLayers();
    for (const layer of layers.flat()) layer.remove();
  }

  function show(picked) {
    buttons.forEach((button, i) => Object.assign(button, { tabIndex: i === picked ? 0 : -1 }).setAttribute("aria-checked", i === picked));
    hidePicked();
    for (const layer of (layers[picked] ??= drawChoice(map, choices[picked]))) layer.addTo(map);
    isOpen = body.querySelector("details")?.open ?? isOpen;
    body.replaceChildren();
    for (const row of choices[picked].rows) drawRow(map, row, body);
    if (choices[picked].heights) drawHeights(map, choices[picked].heights, body);
    drawSections(map, choices[picked].sections, body, isOpen);
    map.fire("moveend");
  }

  function pick(picked) {
    show(picked);
    onPick?.(picked);
  }

  const buttons = choices.map(({ row }, i) => {
    const button = Object.assign(element("button", "hw-choice", "", list), { type: "button", onclick: () => pick(i) });
    button.setAttribute("role", "radio");
    button.onkeydown = (event) => {
      if (!ARROW_STEPS[event.key]) return;
      const next = buttons.at((i + ARROW_STEPS[event.key]) % buttons.length);
      event.preventDefault();
      next.focus();
      next.click();
    };
    drawRow(map, row, button);
    return button;
  });
  return {
    draw(first) {
      previews = layersOf(map, () => choices.forEach(({ preview }, i) => (
        preview && drawPolyline(map, preview).on("click", (event) => { L.DomEvent.stopPropagation(event); pick(i); })
      )));
      show(first);
    },
    erase() {
      hidePicked();
      for (const layer of previews) layer.remove();
    },
  };
}
