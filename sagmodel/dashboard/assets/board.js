// The board's controls: time, animation, small multiples, hovering and brushing.
// It is joined to draw.js. Only a finished stroke goes to the server.

const boards = new WeakMap();
const FRAME_MILLISECONDS = 550;
const MOST_MULTIPLES = 18;

function unpack(text, Kind) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < letters.length; at++) bytes[at] = letters.charCodeAt(at);
  return new Kind(bytes.buffer);
}

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

class Board {
  constructor(parent) {
    this.root = add(parent, "div");
    this.bar = add(this.root, "div", { className: "bar" });
    this.playButton = add(this.bar, "button", { textContent: "Play", onclick: () => this.play(!this.timer) });
    this.slider = add(this.bar, "input", { type: "range", min: 0, ariaLabel: "Time" });
    this.slider.oninput = () => (this.play(false), this.show(+this.slider.value));
    this.clock = add(this.bar, "output");
    this.allButton = add(this.bar, "button", { textContent: "All times", ariaPressed: "false" });
    this.allButton.onclick = () => this.showAll(!this.all);
    this.grid = add(this.root, "div");
    this.readout = add(this.root, "div", { className: "readout" });
    Object.assign(this, { brushed: new Set(), strokes: [], panels: [] });
    this.observer = new ResizeObserver(() => this.width !== this.root.clientWidth && this.show(this.time));
    this.observer.observe(this.root);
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
    this.root.className = data.thumbnail ? "thumbnail" : "";
    this.slider.max = data.times - 1;
    this.bar.hidden = data.times === 1 || (data.timeline && !data.play) || Boolean(data.choices);
    this.allButton.hidden = data.timeline || data.editable;
    if (!this.brushing) this.brushed.clear();
    const structure = JSON.stringify([data.layers.map((layer) => layer.title), data.times, data.timeline]);
    if (structure === this.structure) this.show(this.time);
    else this.showAll(this.all && !this.allButton.hidden);
    this.structure = structure;
    if (data.play && data.play !== before?.play) (this.show(0), this.play(true));
  }

  showAll(all) {
    const { layers, times } = this.data;
    this.play(false);
    this.all = all;
    this.allButton.ariaPressed = String(Boolean(all));
    this.grid.className = all ? "panels multiples" : "panels";
    this.grid.replaceChildren();
    const count = Math.min(times, MOST_MULTIPLES);
    const chosen = Array.from({ length: count }, (_, k) => Math.round((k * (times - 1)) / Math.max(count - 1, 1)));
    this.panels = layers.flatMap((layer, index) => {
      if (!all) return [this.addPanel(index, layer.title)];
      add(this.grid, "h4", { textContent: layer.title });
      return chosen.map((time) => this.addPanel(index, `t = ${time + 1}`, time));
    });
    this.show(this.time);
  }

  addPanel(index, title, time) {
    const figure = add(this.grid, "figure");
    const caption = add(figure, "figcaption");
    add(caption, "b", { textContent: title });
    const scale = add(caption, "span", { className: "scale" });
    const canvas = add(figure, "canvas", { role: "img", ariaLabel: title, className: this.data.editable ? "editable" : "" });
    const panel = { index, time, scale, canvas };
    canvas.onpointerdown = (event) => {
      this.brushing = this.data.editable;
      if (this.brushing) canvas.setPointerCapture(event.pointerId);
      this.last = [event.offsetX, event.offsetY];
      this.point(panel, event);
    };
    canvas.onpointermove = (event) => this.point(panel, event);
    canvas.onpointerup = canvas.onpointercancel = () => this.finishStroke();
    return panel;
  }

  show(time) {
    const { data } = this;
    Object.assign(this, { time, width: this.root.clientWidth });
    this.slider.value = time;
    this.clock.textContent = `time ${time + 1} of ${data.times}`;
    for (const panel of this.panels) {
      if (panel.canvas.clientWidth < 60) continue; // Not laid out yet; the observer calls again.
      const layer = data.layers[panel.index];
      const tallest = data.thumbnail ? 125 : this.all ? 170 : this.panels.length > 1 || data.timeline ? 360 : 430;
      const drawn = drawLayer(panel.canvas, data, layer, panel.time ?? time, tallest, this.brushed);
      panel.place = drawn.place;
      const ramp = document.createElement("i");
      ramp.style.background = `linear-gradient(to right, ${layer.ramp})`;
      panel.scale.replaceChildren(shortNumber(layer.signed ? -drawn.top : 0), ramp, shortNumber(drawn.top));
    }
  }

  play(on) {
    clearInterval(this.timer);
    this.timer = 0;
    this.playButton.textContent = on ? "Pause" : "Play";
    if (!on) return;
    if (this.all) this.showAll(false);
    const last = () => (this.data.caught || this.data.times) - 1;
    if (this.time >= last()) this.show(0);
    this.playButton.textContent = "Pause";
    this.timer = setInterval(() => (this.time < last() ? this.show(this.time + 1) : this.play(false)), FRAME_MILLISECONDS);
  }

  // Returns the time and cell under a point, if any.
  find({ place, time }, x, y) {
    const { data } = this;
    const t = data.timeline ? Math.round((x - place.at(0, 0)[0]) / place.w) : (time ?? this.time);
    let [found, nearest] = [null, 0.72];
    for (let i = 0; i < data.x.length && t >= 0 && t < data.times; i++) {
      const [atX, atY] = place.at(t, i);
      const distance = Math.hypot((x - atX) / place.w, (y - atY) / place.h);
      if (distance < nearest) [found, nearest] = [[t, i], distance];
    }
    return found;
  }

  point(panel, { offsetX: x, offsetY: y }) {
    if (!panel.place) return;
    const { data } = this;
    const [cells, found] = [data.x.length, this.find(panel, x, y)];
    if (found) {
      const site = found[0] * cells + found[1];
      const values = data.layers.map((layer) => `${layer.title}: ${+(layer.values[site] * layer.top).toPrecision(3)}`);
      const when = data.times > 1 ? `, time ${found[0] + 1}` : "";
      this.readout.textContent = [`Cell ${found[1] + 1}${when}`, ...values].join(" · ");
    }
    if (!this.brushing) return;
    // A fast drag skips cells, so follow the line from the last point.
    const [fromX, fromY] = this.last;
    const steps = Math.ceil((2 * Math.hypot(x - fromX, y - fromY)) / Math.min(panel.place.w, panel.place.h)) || 1;
    for (let k = 1; k <= steps; k++) {
      const site = this.find(panel, fromX + ((x - fromX) * k) / steps, fromY + ((y - fromY) * k) / steps);
      if (site) this.brushed.add(site[0] * cells + site[1]);
    }
    this.last = [x, y];
    this.show(this.time);
  }

  finishStroke() {
    const cells = this.data.x.length;
    const sites = [...this.brushed].map((site) => [Math.floor(site / cells), site % cells]);
    if (this.brushing && sites.length) {
      const id = Math.max(Date.now(), (this.strokes.at(-1)?.id ?? 0) + 1);
      this.strokes = [...this.strokes.slice(-7), { id, sites }];
      this.send("strokes", this.strokes);
    }
    this.brushing = false;
    this.brushed.clear();
    this.show(this.time);
  }
}

export default function ({ data, parentElement, setStateValue }) {
  if (!boards.has(parentElement)) boards.set(parentElement, new Board(parentElement));
  const board = boards.get(parentElement);
  board.update(data, setStateValue);
  return () => {
    board.play(false);
    board.observer.disconnect();
  };
}
