// The question that the page asks, as the fragment of its URL and as the controls of its form.

const MODE_LOOKS = {
  drive: ["Car", "M4 17v-5l2-5.5h12l2 5.5v5ZM4 12h16M6.5 17v2M17.5 17v2M7.5 14.5h.5M16 14.5h.5"],
  truck: ["Truck", "M5 17H2.5V6H14v11H9M14 9.5h4l3.5 4V17h-2M14 17h1.5M5 17.5a2 2 0 1 0 4 0a2 2 0 1 0-4 0M15.5 17.5a2 2 0 1 0 4 0a2 2 0 1 0-4 0"],
  bike: ["Bike", "M2 15.5a3.7 3.7 0 1 0 7.4 0a3.7 3.7 0 1 0-7.4 0M14.6 15.5a3.7 3.7 0 1 0 7.4 0a3.7 3.7 0 1 0-7.4 0M5.7 15.5L9.5 10H16l-4 5.5L8.5 7.5M7 7.5h3.5M18.3 15.5L15 6h2.5"],
  walk: ["Walk", "M12 4a1.2 1.2 0 1 0 2.4 0a1.2 1.2 0 1 0-2.4 0M8.5 21l2.5-7l1-6l-4 2v3M12 8l2 3.5l3 1M11 14l3.5 2.5V21"],
};
const DEFAULTS = { view: "route", from: "", to: "", mode: "", avoid: "", units: "metric", minutes: "5,10,15", inbound: "false", route: "1" };
const CHOICES = { view: ["route", "reach"], units: ["metric", "imperial"], inbound: ["false", "true"], route: ["1", "2", "3"] };

/** Return the question in a URL's fragment. All its values are texts, and one that is not on offer becomes the default. */
function questionIn(fragment, modes) {
  const given = new URLSearchParams(fragment.slice(1)), question = { ...DEFAULTS };
  for (const name of Object.keys(DEFAULTS)) {
    const value = given.get(name)?.trim();
    if (value && (CHOICES[name]?.includes(value) ?? true)) question[name] = value.slice(0, LONGEST_TEXT);
  }
  question.mode = (modes.find(({ name }) => name === question.mode) ?? modes[0]).name;
  question.avoid = question.avoid.split(",").filter((kind) => modes.some(({ avoidable }) => Object.hasOwn(avoidable, kind))).join();
  return question;
}

function fragmentOf(question) {
  const changed = Object.entries(question).filter(([name, value]) => value !== DEFAULTS[name]);
  return `#${new URLSearchParams(changed)}`.replaceAll("%2C", ",");
}

/** Return what a question avoids in a mode. The rest is kept for when the user goes back to another mode. */
function avoidedIn(mode, { avoid }) {
  return avoid.split(",").filter((kind) => Object.hasOwn(mode.avoidable, kind));
}

/** All controls but the two places' fields. `onChange` gets the parts of the question that the user changes. */
class Controls {
  constructor(modes, onChange) {
    this.form = byId("form");
    for (const { name } of modes) {
      const [words, path] = MODE_LOOKS[name] ?? [name, ""];
      this.option(byId("modes"), "radio", "mode", name).append(icon([path]), words);
    }
    for (const [kind, words] of Object.entries(Object.assign({}, ...modes.map(({ avoidable }) => avoidable)))) {
      this.option(this.form.querySelector(".chips"), "checkbox", "avoid", kind).append(words[0].toUpperCase() + words.slice(1));
    }
    byId("modes").hidden = modes.length < 2;
    const showOptions = (isShown) => {
      byId("options").hidden = !isShown;
      byId("more").setAttribute("aria-expanded", isShown);
    };
    byId("more").onclick = () => showOptions(byId("options").hidden);
    byId("map").addEventListener("pointerdown", () => isPhone() && showOptions(false)); // There they lie over the map.
    this.form.onsubmit = (event) => event.preventDefault();
    this.form.onchange = ({ target }) => {
      if (target.type === "radio") onChange({ [target.name]: target.value });
      else if (target.type === "checkbox") onChange({ avoid: new FormData(this.form).getAll("avoid").join() });
      else if (target.id === "minutes") onChange({ minutes: target.value.match(/[^\s,;]+/g)?.join() ?? DEFAULTS.minutes });
    };
    this.form.inert = false;
  }

  option(parent, type, name, value) {
    const label = element("label", "", "", parent);
    Object.assign(element("input", "", "", label), { type, name, value });
    return label;
  }

  show(question, mode) {
    for (const input of this.form.querySelectorAll("[type=radio], [type=checkbox]")) {
      input.checked = question[input.name].split(",").includes(input.value);
      if (input.name === "avoid") input.parentNode.hidden = !Object.hasOwn(mode.avoidable, input.value);
    }
    for (const part of this.form.querySelectorAll("[data-view]")) part.hidden = part.dataset.view !== question.view;
    byId("avoid").hidden = !Object.keys(mode.avoidable).length;
    byId("avoided").textContent = avoidedIn(mode, question).length || "";
    byId("minutes").value = question.minutes.replaceAll(",", ", ");
  }
}
