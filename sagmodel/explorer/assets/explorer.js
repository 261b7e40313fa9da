// The explorer's sliders, the position in its address, and what it shows there.
// It is joined to the scripts of the board and the player, and to chart.js.

const CURVE_HEIGHT = 215;

const byId = (id) => document.getElementById(id);
const { stem, axes, start, layouts, positions } = JSON.parse(byId("data").textContent);

// The positions are listed with the last slider changing fastest.
const positionAt = (indices) => positions[indices.reduce((sum, index, axis) => sum * axes[axis].values.length + index, 0)];

const rampOf = (layoutName) => layoutName.split(" ")[0];

async function contents({ packed }) {
  const stream = new Blob([unpack(packed, Uint8Array)]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).json();
}

function rowsOf(columns) {
  const names = Object.keys(columns);
  return columns[names[0]].map((_, row) => Object.fromEntries(names.map((name) => [name, columns[name][row]])));
}

// Returns the detection probability along one slider, with the others where they stand.
function curveRows(axis, indices) {
  return axes[axis].values.map((number, index) => {
    const { bounds, words } = positionAt(indices.with(axis, index));
    const [low, high] = bounds?.map((value) => -100 * Math.expm1(-value)) ?? [null, null];
    const text = words.figures?.["Detection probability"] ?? words.warning;
    return { index, number, x: axes[axis].labels[index], y: low, low, high, text, now: index === indices[axis] };
  });
}

class Explorer {
  constructor() {
    this.sliders = axes.map(({ name }) => byId(name));
    this.lastMoved = 0;
    this.player = new Player(byId("player"));
    this.board = new Board(byId("board"));
    this.curve = new Chart(byId("curve"), ({ index }) => index !== undefined && this.move(this.lastMoved, index));
    this.heatmaps = [];
    this.sliders.forEach((slider, axis) => {
      slider.oninput = () => this.move(axis, +slider.value);
      slider.onchange = () => this.writeAddress();
    });
    byId("save").onclick = () => this.save();
    addEventListener("hashchange", () => this.readAddress());
    addEventListener("resize", () => this.width !== innerWidth && this.redraw());
    matchMedia("(prefers-color-scheme: dark)").onchange = () => {
      for (const chart of [this.curve, ...this.heatmaps]) chart.reset();
      this.redraw();
    };
  }

  get indices() {
    return this.sliders.map((slider) => +slider.value);
  }

  move(axis, index) {
    this.sliders[axis].value = index;
    Object.assign(this, { lastMoved: axis, addressFault: "" });
    this.writeAddress();
    this.redraw();
  }

  // Returns each slider's field and value, as the address and a file's name hold them.
  settings() {
    return this.indices.map((index, axis) => [axes[axis].name, String(axes[axis].values[index])]);
  }

  writeAddress() {
    try {
      history.replaceState(null, "", `#${new URLSearchParams(this.settings())}`);
    } catch {
      // Some frames forbid it, and Safari refuses too many in a row. The end of a drag tries again.
    }
  }

  readAddress() {
    const wanted = new URLSearchParams(location.hash.slice(1));
    const missing = [];
    axes.forEach(({ name, values }, axis) => {
      const text = wanted.get(name);
      const index = text ? values.indexOf(text === "null" ? null : Number(text)) : start[axis];
      if (index < 0) missing.push(`${name} ${text}`);
      this.sliders[axis].value = index < 0 ? start[axis] : index;
    });
    this.addressFault = missing.length ? `The address asks for ${missing.join(" and ")}, which this file does not hold.` : "";
    return this.redraw();
  }

  // Shows the sliders' position. Moves that come while its pictures are drawn follow, as one.
  async redraw() {
    this.writeResult(this.indices);
    this.isOutdated = true;
    if (this.isDrawing) return;
    this.isDrawing = true;
    byId("explorer").setAttribute("aria-busy", "true");
    try {
      while (this.isOutdated) {
        this.isOutdated = false;
        await this.draw(this.indices);
      }
    } finally {
      this.isDrawing = false;
      byId("explorer").setAttribute("aria-busy", "false");
    }
  }

  async draw(indices) {
    const shown = await contents(positionAt(indices));
    Object.assign(this, { shown, width: innerWidth });
    byId("save").hidden = !shown.scenario;
    const axis = axes[this.lastMoved];
    byId("curve").setAttribute("aria-label", `The detection probability by ${axis.title}`);
    await Promise.all([this.curve.draw(axis.curve, curveRows(this.lastMoved, indices), CURVE_HEIGHT), this.drawPictures(shown)]);
  }

  writeResult(indices) {
    const { headline, proof = "", figures = {}, warning, remarks } = positionAt(indices).words;
    this.sliders.forEach((slider, axis) => {
      const label = axes[axis].labels[indices[axis]];
      slider.setAttribute("aria-valuetext", label);
      slider.previousElementSibling.textContent = label;
    });
    byId("headline").textContent = headline;
    byId("proof").textContent = proof;
    byId("warning").textContent = `${this.addressFault} ${warning}`.trim();
    byId("remarks").textContent = remarks;
    byId("figures").replaceChildren();
    for (const [name, text] of Object.entries(figures)) {
      const pair = add(byId("figures"), "div");
      add(pair, "dt", { textContent: name });
      add(pair, "dd", { textContent: text });
    }
  }

  // The legends come as HTML, in which sagmodel has escaped the users' text.
  drawPictures({ search, board, heatmaps = [], abreast, signs = "" }) {
    byId("signs").innerHTML = signs;
    byId("player").hidden = !search;
    if (search) this.player.update({ ...board, ...search });
    else this.player.close();
    byId("board").hidden = !board;
    if (board) this.board.update(board);
    byId("heatmaps").hidden = !heatmaps.length;
    byId("heatmaps").classList.toggle("abreast", abreast);
    const places = heatmaps.map(({ title }, at) => (this.heatmaps[at] ??= this.addHeatmap(title)));
    heatmaps.forEach(({ heading }, at) => (places[at].parent.previousElementSibling.innerHTML = heading));
    return Promise.all(heatmaps.map(({ layout, columns, height }, at) => places[at].draw(layouts[layout], rowsOf(columns), height)));
  }

  addHeatmap(title) {
    const figure = add(byId("heatmaps"), "figure");
    add(figure, "figcaption");
    return new Chart(add(figure, "div", { role: "img", ariaLabel: title }));
  }

  // Compiles the layouts that other positions need, one at a time, before a slider asks for them.
  async prepareAll() {
    for (const { curve } of axes) await this.prepare(this.curve, curve);
    for (const [name, layout] of Object.entries(layouts)) {
      for (const [at, shown] of (this.shown.heatmaps ?? []).entries()) {
        if (rampOf(shown.layout) === rampOf(name)) await this.prepare(this.heatmaps[at], layout);
      }
    }
  }

  async prepare(chart, layout) {
    await new Promise((resolve) => setTimeout(resolve, 30));
    await chart.prepare(layout).ready;
  }

  async save() {
    const download = `${[stem, ...this.settings().flat()].join("-")}.json`;
    const { scenario } = await contents(positionAt(this.indices));
    const href = URL.createObjectURL(new Blob([scenario], { type: "application/json" }));
    Object.assign(document.createElement("a"), { href, download }).click();
  }
}

if (window.DecompressionStream && Array.prototype.with) {
  byId("no-script").hidden = true;
  byId("table").open = false;
  byId("explorer").hidden = false;
  const explorer = new Explorer();
  explorer.readAddress().then(() => explorer.prepareAll());
}
