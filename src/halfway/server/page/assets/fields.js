// A field for a place: a combobox with a list of suggestions, as WAI-ARIA describes one.

const TYPING_PAUSE_MS = 110;
const LONGEST_TEXT = 300; // As the geocoder's.
const LIKE_COORDINATES = /^[-+(\s]*\d+\.\d/;

class PlaceField {
  request = new LatestRequest();
  places = [];
  active = -1;
  shown = ""; // The text as it was before the user typed.

  /**
   * `onChange(text, isFinished)` gets each new text, and `isFinished` is false if the user merely left the field.
   * `pointOut(at, mustShow)` gets where the suggestion under consideration is, or nothing.
   */
  constructor(input, suggestionsPath, onChange, pointOut) {
    Object.assign(this, { input, suggestionsPath, onChange, pointOut });
    Object.assign(input, { dir: "auto", spellcheck: false, maxLength: LONGEST_TEXT, enterKeyHint: "go" });
    this.hint = element("span", "hint", "", input.parentNode);
    const clear = Object.assign(element("button", "tool clear", "×", input.parentNode), { type: "button", tabIndex: -1 });
    this.list = Object.assign(element("ul", "suggestions", "", input.parentNode), { id: `${input.id}-list`, tabIndex: -1 });
    clear.setAttribute("aria-label", "Clear");
    this.list.setAttribute("role", "listbox");
    this.list.setAttribute("aria-label", "Suggestions");
    input.setAttribute("role", "combobox");
    input.setAttribute("aria-autocomplete", "list");
    input.setAttribute("aria-controls", this.list.id);
    this.close();

    // The focus stays in the field, or else it would close the list before the click arrives.
    this.list.onmousedown = clear.onmousedown = (event) => event.preventDefault();
    clear.onclick = () => {
      this.commit("", false);
      input.focus();
    };
    input.oninput = () => {
      this.request.cancel();
      this.activate(-1);
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.suggest(), TYPING_PAUSE_MS);
    };
    input.onkeydown = (event) => this.onKey(event);
    input.onfocus = () => this.isEdited() || input.select();
    input.onblur = () => {
      // One who goes to another window may come back and type on.
      if (this.isEdited() && document.hasFocus()) this.commit(input.value, false);
      else this.close();
    };
  }

  isEdited() {
    return this.input.value !== this.shown;
  }

  /** Show a text in place of whatever is there. */
  set(text, hint = "") {
    if (this.input.value !== text) this.input.value = text;
    this.shown = text;
    this.hint.textContent = this.input.title = hint;
    this.input.removeAttribute("aria-invalid");
    this.close();
  }

  commit(text, isFinished) {
    this.set(text.trim());
    this.onChange(this.shown, isFinished);
  }

  onKey(event) {
    const count = this.places.length, step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing) return;
    // After the last suggestion comes the typed text again.
    if (step && count) this.activate(((this.active + 1 + step + count + 1) % (count + 1)) - 1);
    else if (step) this.suggest();
    else if (event.key === "Enter") this.commit(this.places[this.active]?.label ?? this.input.value, true);
    else if (event.key === "Escape" && count) this.close();
    else if (event.key === "Escape") this.set(this.shown, this.hint.textContent);
    else {
      if (event.key === "Tab" && this.active >= 0) this.commit(this.places[this.active].label, false);
      return;
    }
    event.preventDefault();
  }

  async suggest() {
    const q = this.input.value.trim();
    if (q.length < 2 || LIKE_COORDINATES.test(q)) return this.close();
    // A failure is reported once the user asks for the place itself.
    const places = await this.request.ask(this.suggestionsPath(), { q }).catch(() => []);
    if (places) this.open(places);
  }

  open(places) {
    this.places = places;
    this.list.replaceChildren(...places.map(({ label, at }, i) => {
      const option = Object.assign(element("li"), { id: `${this.list.id}-${i}`, dir: "auto", onclick: () => this.commit(label, true) });
      const [, name, rest] = label.match(/^([^,(]*)(.*)$/s);
      Object.assign(option, { onmouseenter: () => this.pointOut(at), onmouseleave: () => this.pointOut() });
      option.setAttribute("role", "option");
      option.append(name, Object.assign(element("span", "rest"), { textContent: rest }));
      return option;
    }));
    this.list.hidden = !places.length;
    this.input.setAttribute("aria-expanded", places.length > 0);
    this.activate(-1);
  }

  close() {
    clearTimeout(this.timer);
    this.request.cancel();
    this.open([]);
  }

  activate(active) {
    const options = [...this.list.children];
    this.active = active;
    this.pointOut(this.places[active]?.at, true);
    options.forEach((option, i) => option.setAttribute("aria-selected", i === active));
    options[active]?.scrollIntoView({ block: "nearest" });
    if (active < 0) this.input.removeAttribute("aria-activedescendant");
    else this.input.setAttribute("aria-activedescendant", options[active].id);
  }
}
