// The page. Each change by the user makes a new question, which goes into the URL and to the server.

const FIELDS = ["from", "to"];
const MAX_ZOOM = 19;
const NOTICE_MS = 3000;

class App {
  request = new LatestRequest();
  previewRequest = new LatestRequest();
  fields = {};
  markers = {};
  places = {}; // Those of the last answer that the question still has. They stay if a request fails.

  constructor({ name, credit, modes, most_zoom: mostZoom }) {
    const map = L.map("map", { zoomControl: false, zoomSnap: 0.25, maxZoom: MAX_ZOOM });
    Object.assign(this, { map, modes });
    byId("name").textContent = name;
    map.fitBounds(boundsOf(modes[0].corners), { maxZoom: 17 }).setMinZoom(Math.max(1, Math.floor(map.getZoom()) - 2));
    if (credit) map.attributionControl.addAttribution(credit);
    L.control.zoom({ position: "topright" }).addTo(map);
    L.control.scale({ position: "bottomleft" }).addTo(map);
    new ResizeObserver(() => map.invalidateSize({ pan: false })).observe(map.getContainer());
    startPage(map, byId("results"));

    const pointOut = pointerOut(map);
    this.base = new ServedBase(map, mostZoom, (message) => this.notify(`Some streets are missing. ${message}`));
    this.controls = new Controls(modes, (changes) => this.change(changes, "result"));
    this.results = new Results(map, (field, label) => this.choose(field, label), (picked) => this.remember(picked), pointOut);
    for (const field of FIELDS) {
      const onText = (text, isFinished) => this.type(field, text, isFinished);
      this.fields[field] = new PlaceField(byId(field), () => `suggestions/${this.question.mode}`, onText, pointOut);
      this.markers[field] = new PlaceMarker(map, field, (latlng) => this.preview(field, latlng), (latlng) => this.put(field, latlng));
    }
    listenForPoints(map, (latlng) => this.pick(latlng));
    byId("swap").onclick = () => this.change({ from: this.question.to, to: this.question.from }, "result");
    byId("share").onclick = () => this.share();
    addEventListener("popstate", () => this.followUrl());
    this.followUrl();
  }

  get mode() {
    return this.modes.find(({ name }) => name === this.question.mode);
  }

  followUrl() {
    const asked = new URLSearchParams(location.hash.slice(1)).get("mode");
    this.answer(questionIn(location.hash, this.modes), "always");
    if (asked && asked !== this.mode.name) this.notify(`This server lacks the link's mode, so this is ${this.mode.phrase}.`, 3 * NOTICE_MS);
  }

  /** Ask another question. The map moves to the answer `always`, or only if the `result` or its `markers` are out of view. */
  change(changes, framing) {
    const question = { ...this.question, route: DEFAULTS.route, ...changes };
    if (fragmentOf(question) !== fragmentOf(this.question)) history.pushState(null, "", fragmentOf(question));
    this.answer(question, framing);
  }

  remember(picked) {
    this.question.route = String(picked + 1);
    history.replaceState(null, "", fragmentOf(this.question));
  }

  type(field, text, isFinished) {
    this.change({ [field]: text }, text ? "always" : "markers");
    if (!isFinished || !text) return;
    const empty = this.question.view === "route" && FIELDS.find((other) => !this.question[other]);
    if (empty) byId(empty).focus();
    else if (matchMedia("(pointer: coarse)").matches) byId(field).blur(); // The keyboard would hide the answer.
  }

  choose(field, label) {
    byId(field).focus(); // The button that was pressed is about to go.
    this.type(field, label, true);
  }

  put(field, latlng, changes = {}) {
    this.markers[field].show({ at: latlng });
    const isNewReach = changes.view || (this.question.view === "reach" && !this.question.from);
    this.change({ [field]: asText(latlng), ...changes }, isNewReach ? "result" : "markers");
  }

  /** Use a point for the first place that is missing, or else ask what it is for. */
  pick(latlng) {
    const missing = this.question.view === "reach" ? "from" : FIELDS.find((field) => !this.question[field]);
    if (missing) return this.put(missing, latlng);
    openMenu(this.map, latlng, [
      [letterOf("from"), "Start here", () => this.put("from", latlng)],
      [letterOf("to"), "End here", () => this.put("to", latlng)],
      [element("span", "letter rings"), "Isochrones from here", () => this.put("from", latlng, { view: "reach" })],
    ]);
  }

  /** Return the path and the options of the request that answers a question. */
  requestOf(question) {
    const { view, mode, from, to, units, minutes, inbound } = question, avoid = avoidedIn(this.mode, question).join();
    return [`${view}/${mode}`, view === "route" ? { from, to, avoid, units } : { from, avoid, minutes, inbound }];
  }

  async answer(question, framing) {
    const before = this.question ?? {}, { results } = this;
    this.question = question;
    this.nextPreview = null;
    this.previewRequest.cancel();
    this.request.cancel();
    this.notify("");
    this.map.closePopup();
    this.controls.show(question, this.mode);
    this.places = Object.fromEntries(Object.entries(this.places).filter(([field]) => question[field] === before[field]));
    if (question.mode !== before.mode) results.showScenario(this.mode.scenario);
    for (const field of FIELDS) if (question[field] !== before[field]) this.fields[field].set(question[field]);

    const [path, options] = this.requestOf(question);
    if (before.mode || !(options.from || options.to)) this.base.show(this.mode); // A link's tiles wait for its view.
    results.setBusy(true);
    const answer = !options.from && !options.to ? {} : await this.request.ask(path, options)
      .catch(({ message }) => ({ problems: [{ message }], places: this.places }));
    if (answer) this.show(answer, framing, !before.mode);
  }

  show(answer, framing, isFirst) {
    const { map, question, mode } = this, { places = {}, problems = [] } = answer, page = pageOf(map);
    this.places = places;
    for (const field of FIELDS) {
      this.markers[field].show(places[field]);
      if (this.fields[field].isEdited()) continue;
      // Coordinates stay as they were given. Any other text gives way to what it was taken to mean.
      this.fields[field].set(places[field]?.label || question[field], places[field]?.hint);
      if (problems.some((problem) => problem.field === field)) byId(field).setAttribute("aria-invalid", true);
    }
    const found = Object.values(places).filter((place) => !place.is_off_map).map(({ at }) => at);
    page.labels.markers = found.map((latlng) => ({ latlng, size: 32 }));
    const heading = `Time ${question.inbound === "true" ? "to" : "from"} A ${mode.phrase}`;
    const points = this.results.show(answer, { advice: this.advice(), heading, picked: question.route - 1 });
    const names = FIELDS.filter((field) => places[field]).map((field) => this.fields[field].shown);
    document.title = [names.join(" to "), "Halfway"].filter(Boolean).join(" – ");

    map.invalidateSize({ pan: false }); // On a phone the results take their room from the map.
    if (found.length) {
      page.bounds = L.latLngBounds([...found, ...points]);
      const isInView = framing !== "always" && map.getBounds().contains(framing === "result" ? page.bounds : L.latLngBounds(found));
      if (!isInView) frame(map, points.length || found.length > 1 ? page.bounds : L.latLng(found[0]).toBounds(1000), isFirst ? false : undefined);
    }
    this.base.show(mode);
    map.fire("moveend"); // Places arrows and labels.
  }

  advice() {
    const { view, from, to } = this.question, click = matchMedia("(pointer: coarse)").matches ? "tap" : "click";
    if (view === "reach") return `Type a place or ${click} the map, to see how far one gets from it ${this.mode.phrase}.`;
    if (from || to) return `Now type or ${click} ${from ? "where to go" : "where to start"}. The markers can be dragged.`;
    return `Type two addresses or ${click} two points on the map, for a route ${this.mode.phrase}.`;
  }

  /** Route to a marker that is being moved, with one request at a time, and always last to where it last was. */
  async preview(field, latlng) {
    if (this.question.view !== "route" || !FIELDS.every((other) => this.question[other])) return;
    this.request.cancel();
    this.results.setBusy(true);
    this.nextPreview = { ...this.question, [field]: asText(latlng) };
    if (this.isPreviewing) return;
    this.isPreviewing = true;
    while (this.nextPreview) {
      const [path, options] = this.requestOf(this.nextPreview);
      this.nextPreview = null;
      const answer = await this.previewRequest.ask(path, { ...options, count: 1 }).catch(() => null);
      if (answer) this.notify(this.results.preview(answer));
    }
    this.isPreviewing = false;
  }

  async share() {
    try {
      await navigator.clipboard.writeText(location.href);
      this.notify("The link is copied.");
    } catch {
      this.notify("Copy the link from the address bar."); // Browsers keep the clipboard from other hosts' plain HTTP.
    }
  }

  notify(text, milliseconds = NOTICE_MS) {
    byId("notice").textContent = text;
    clearTimeout(this.noticeTimer);
    this.noticeTimer = setTimeout(() => byId("notice").replaceChildren(), milliseconds);
  }
}

ask("settings").then(
  (settings) => { window.halfway.map = new App(settings).map; },
  ({ message }) => element("div", "problem", message, byId("problems")),
);
