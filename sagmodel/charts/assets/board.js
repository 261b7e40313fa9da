// The board: its time, animation, small multiples and readout.
// It is joined to the other scripts here. Only a finished stroke goes to the server.

const FRAME_MILLISECONDS = 550;
const MOST_MULTIPLES = 18;
const NOISE = 1e-5; // A smaller share of a layer's largest value is read out as 0.
const STROKES_REPEATED = 16;
const LOWEST_FITTED = 130; // In pixels. Sooner than make a board lower, its page scrolls.
const NARROWEST_PANEL = 340; // In pixels: a title and its swatches need so much.

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function ancestorsOf(element) {
  const parent = element.parentElement ?? element.getRootNode().host;
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

class Board {
  constructor(parent) {
    this.root = add(parent, "div", { className: "board" });
    // A change of theme changes the text's colour, whose transition is the only sign of it here.
    this.root.ontransitionend = ({ target }) => target === this.root && this.data && this.draw();
    this.paintButton = add(this.root, "button", { className: "paint", onclick: () => this.letFingerPaint(!this.fingerPaints) });
    this.bar = add(this.root, "div", { className: "bar" });
    this.playButton = add(this.bar, "button", { textContent: "Run the clock", onclick: () => this.play(!this.timer) });
    this.slider = add(this.bar, "input", { type: "range", min: 0, ariaLabel: "Time" });
    this.slider.oninput = () => {
      this.play(false);
      this.show(+this.slider.value);
    };
    this.clock = add(this.bar, "span", { className: "clock" });
    this.allButton = add(this.bar, "button", { textContent: "All times", onclick: () => this.showAll(!this.all) });
    this.grid = add(this.root, "div");
    this.trackButtons = add(this.root, "div", { className: "tracks" });
    this.signs = add(this.root, "div", { className: "signs" });
    this.readout = add(this.root, "div", { className: "readout", ariaLive: "polite" });
    this.room = add(this.root, "div", { className: "room" });
    this.help = add(this.root, "div", { className: "help", id: "help" });
    Object.assign(this, { brushed: new Set(), strokes: [], panels: [] });
    this.observer = new ResizeObserver(() => {
      if (this.data.fitted) requestAnimationFrame(() => this.fit());
      else if (this.width !== this.root.clientWidth) this.draw();
    });
  }

  get isBrush() {
    return this.data.editable && !this.data.choices;
  }

  update(data, send) {
    const before = this.data;
    const layers = data.layers.map((layer) => ({
      ...layer,
      values: unpack(layer.values, Float32Array),
      marks: layer.marks && unpack(layer.marks, Uint8Array),
    }));
    Object.assign(this, { send, data: { ...data, layers, state: unpack(data.state, Uint8Array) } });
    this.time = Math.min(before?.time === data.time ? this.time : data.time - 1, data.times - 1);
    for (const style of ["thumbnail", "compact", "bare", "fitted"]) this.root.classList.toggle(style, Boolean(data[style]));
    this.root.classList.toggle("result", data.isResult && !data.compact && !data.timeline);
    this.root.classList.toggle("row", data.alike > 0);
    if (data.signs !== before?.signs) this.signs.innerHTML = data.signs;
    this.slider.max = data.times - 1;
    this.bar.hidden = data.times === 1 || (data.timeline && !data.play) || Boolean(data.choices);
    this.allButton.hidden = data.timeline || data.editable || data.fitted;
    this.paintButton.hidden = !this.isBrush || data.fitted;
    this.letFingerPaint(Boolean(this.fingerPaints || (this.isBrush && data.fitted)));
    this.help.textContent = keyboardHelp(data);
    if (JSON.stringify(data.tracks) !== JSON.stringify(before?.tracks)) this.listTracks();
    const structure = JSON.stringify([data.layers.map((layer) => [layer.title, layer.note]), data.times, data.timeline]);
    if (structure === this.structure) this.show(this.time);
    else this.showAll(this.all && !this.allButton.hidden);
    this.structure = structure;
    if (data.play && data.play !== before?.play) {
      this.show(0);
      this.play(true);
    }
    for (const element of [this.root, ...(data.fitted ? ancestorsOf(this.root) : [])]) this.observer.observe(element);
  }

  letFingerPaint(on) {
    this.fingerPaints = on;
    this.paintButton.ariaPressed = String(on);
    const invitation = this.data.taps ? "Tap cells, or press here to paint by dragging" : "Switch painting on";
    this.paintButton.textContent = on ? "Painting is on: tap here to scroll again" : invitation;
    this.root.classList.toggle("painting", on);
  }

  listTracks() {
    this.chosenTrack = undefined;
    this.trackButtons.replaceChildren();
    this.data.tracks?.forEach(({ cells, colour, label }, rank) => {
      const button = add(this.trackButtons, "button", { ariaPressed: "false", title: `Cells ${cells.join(", ")}` });
      add(button, "i").style.background = colour;
      button.append(label);
      button.onclick = () => {
        this.chosenTrack = this.chosenTrack === rank ? undefined : rank;
        [...this.trackButtons.children].forEach((each, at) => (each.ariaPressed = String(at === this.chosenTrack)));
        this.draw();
      };
    });
  }

  showAll(all) {
    const { layers, times } = this.data;
    this.play(false);
    this.all = all;
    this.allButton.ariaPressed = String(Boolean(all));
    this.grid.className = all ? "panels multiples" : "panels";
    this.grid.replaceChildren();
    this.keys = [];
    const count = Math.min(times, MOST_MULTIPLES);
    const chosen = Array.from({ length: count }, (_, k) => Math.round((k * (times - 1)) / Math.max(count - 1, 1)));
    if (all && count < times) add(this.grid, "p", { textContent: `These are ${count} of the ${times} times. The slider shows the others.` });
    this.panels = layers.flatMap((layer, index) => {
      if (!all) return [this.addPanel(index, layer.title)];
      this.addHeading(add(this.grid, "div", { className: "title heading" }), index);
      return chosen.map((time) => this.addPanel(index, [`time ${time + 1}`, ...clockAt(this.data, time)].join(", "), time));
    });
    this.show(this.time);
  }

  // Writes a layer's title and note, and keeps a place for its swatches.
  addHeading(parent, index) {
    const { bare, layers, tracks } = this.data;
    add(parent, "b", { textContent: layers[index].title });
    this.keys[index] = { element: add(parent, "span", { className: "scale", hidden: Boolean(tracks || bare) }) };
    add(parent, "span", { className: "note", textContent: layers[index].note });
  }

  addPanel(index, title, time) {
    const { editable, thumbnail } = this.data;
    const figure = add(this.grid, "figure");
    const caption = add(figure, "figcaption", { className: "heading" });
    if (time === undefined) this.addHeading(caption, index);
    else caption.textContent = title;
    const canvas = add(figure, "canvas", { role: "img", ariaLabel: title, className: editable ? "editable" : "" });
    const panel = { index, time, canvas };
    listenToPointer(this, panel);
    if (!thumbnail && time === undefined) {
      Object.assign(canvas, { role: "application", tabIndex: 0 }).setAttribute("aria-describedby", "help");
      listenToKeyboard(this, panel);
    }
    return panel;
  }

  show(time) {
    this.time = this.slider.value = time;
    this.clock.textContent = this.slider.ariaValueText = [`time ${time + 1} of ${this.data.times}`, ...clockAt(this.data, time)].join(", ");
    this.draw();
    if (this.described) this.describe(this.all || this.data.timeline ? this.described : [time, this.described[1]]);
  }

  // Takes all the room that the page offers, less whatever would make that page scroll.
  fit() {
    this.lowered = null;
    this.draw();
    const scrollers = ancestorsOf(this.root).filter((each) => getComputedStyle(each).overflowY === "auto");
    const excess = Math.max(0, ...scrollers.map((each) => each.scrollHeight - each.clientHeight));
    const { place } = this.panels[0];
    if (!(excess && place)) return;
    this.lowered = Math.max((place.box?.[3] ?? place.h * this.data.x.length) - excess, LOWEST_FITTED);
    this.draw();
  }

  tallest() {
    const { data } = this;
    if (data.thumbnail) return 125;
    if (data.fitted) return this.lowered ?? this.room.offsetHeight;
    if (this.all) return 160;
    if (data.compact) return 145; // Two rows of them then fit a laptop's first screen.
    if (data.isResult && !data.timeline && !data.alike) return Math.min(Math.max(320, window.innerHeight - 230), 640);
    return this.panels.length > 1 || data.timeline ? 320 : 390;
  }

  draw() {
    const { data, brushed, chosenTrack } = this;
    this.width = this.root.clientWidth;
    data.textColour = getComputedStyle(this.root).color;
    if (!data.textColour) return; // Not on the page yet; the observer calls again.
    data.theme = themeOfText(data.textColour);
    data.palette = data.themes[data.theme];
    this.keys.forEach((key, index) => {
      const { swatches } = data.layers[index];
      if (key.swatches !== swatches) key.element.innerHTML = key.swatches = swatches;
    });
    const widest = largestCell(data, this.tallest()) * extentOf(data)[2];
    this.root.style.setProperty("--widest", `${Math.max(widest, NARROWEST_PANEL)}px`);
    for (const panel of this.panels) {
      if (panel.canvas.clientWidth < 60) continue; // Not laid out yet; the observer calls again.
      const layer = data.layers[panel.index];
      const cursor = panel === this.cursorPanel && this.cursorSite();
      const waiting = panel.index === 0 ? this.waiting : null;
      panel.place = drawLayer(panel.canvas, data, layer, panel.time ?? this.time, this.tallest(), { brushed, waiting, cursor, chosenTrack });
    }
  }

  play(on) {
    clearInterval(this.timer);
    this.timer = 0;
    if (on && this.all) this.showAll(false);
    this.playButton.textContent = on ? "Stop the clock" : "Run the clock";
    if (!on) return;
    const last = () => (this.data.caught || this.data.times) - 1;
    if (this.time >= last()) this.show(0);
    this.timer = setInterval(() => (this.time < last() ? this.show(this.time + 1) : this.play(false)), FRAME_MILLISECONDS);
  }

  // Writes a site's numbers into the readout. Every redraw does so again, so they are never old.
  describe(site) {
    const { data } = this;
    this.described = site && site[0] < data.times && site[1] < data.x.length ? site : null;
    let text = "";
    if (this.described) {
      const [t, i] = site;
      const at = t * data.x.length + i;
      const roles = [...data.badges[i]].map((letter) => data.meanings[letter]);
      if (data.state[at] === CLOSED) roles.push(data.sea ? "land or closed" : "closed");
      else if (data.state[at] !== IN_REACH) roles.push("out of the target's reach");
      const valueOf = ({ values, top, scale }) => {
        const number = Math.abs(values[at]) < NOISE ? 0 : +(values[at] * top * scale.factor).toPrecision(3);
        return number + (scale.suffix || (scale.factor === 100 ? " points" : ""));
      };
      const values = data.layers.map((layer) => `${layer.title}: ${valueOf(layer)}`);
      const where = [`Cell ${i + 1}`, ...positionOf(data, i), ...(data.times > 1 ? [`time ${t + 1}`] : []), ...clockAt(data, t), ...roles].join(", ");
      text = [where, ...(data.tracks || data.bare ? [] : values)].join(" · ");
    }
    if (this.readout.textContent !== text) this.readout.textContent = text;
  }

  // Returns the keyboard's site. It starts where the target is.
  cursorSite() {
    const { data } = this;
    const start = data.choices?.length ? (data.path?.at(-1) ?? data.choices[0]) - 1 : Math.max(data.badges.findIndex((letters) => letters.includes("S")), 0);
    const [t, i] = this.cursor ?? [this.time, start];
    return [data.timeline && !data.choices ? Math.min(t, data.times - 1) : this.time, i];
  }

  moveCursor(panel, site) {
    Object.assign(this, { cursor: site, cursorPanel: panel });
    this.describe(site);
    this.draw();
  }

  brush(site) {
    if (site) this.brushed.add(site[0] * this.data.x.length + site[1]);
  }

  finishStroke() {
    const cells = this.data.x.length;
    const sites = [...this.brushed].map((site) => [Math.floor(site / cells), site % cells]);
    if (sites.length) {
      const id = Math.max(Date.now(), (this.strokes.at(-1)?.id ?? 0) + 1);
      this.strokes = [...this.strokes, { id, sites }].slice(-STROKES_REPEATED);
      this.send("strokes", this.strokes);
    }
    this.brushed.clear();
    this.draw();
  }
}
