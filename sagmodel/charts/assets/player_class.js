// The player for a class. Each student has one target, and those that are caught go one by one.

const [ALL_CATCHES_MILLISECONDS, SLOWEST_CATCH] = [12000, 900];
const [NAME_WIDTH, NAME_HEIGHT] = [125, 27]; // What a named submarine takes of a line's cell, at a font of 20 pixels.
const MOST_LISTED = 12;

// One playing of the search: who is caught when, and what shows at each moment of it.
class Playing {
  constructor(search, names) {
    this.targets = names.map((name, path) => ({ ...search.drawTarget(path), name }));
    const caught = this.targets.filter(({ detectedAt }) => detectedAt < Infinity);
    this.catches = caught.sort((a, b) => a.detectedAt - b.detectedAt || a.aside[0] - b.aside[0]);
    this.catches.forEach((target, order) => (target.order = order));
    this.stepLength = Math.min(Math.max(ROUND_MILLISECONDS / search.times, QUICKEST_STEP), 1.3 * SLOWEST_STEP);
    this.catchLength = Math.min(ALL_CATCHES_MILLISECONDS / (caught.length || 1), SLOWEST_CATCH);
    this.times = caught.length === names.length ? this.catches.at(-1).detectedAt + 1 : search.times;
    this.length = this.times * this.stepLength + caught.length * this.catchLength;
  }

  // At each time the targets move and the sensors fall. Then come that time's catches.
  momentAt(milliseconds) {
    let caught = 0;
    for (let time = 0; time < this.times && milliseconds < this.length; time++) {
      const before = caught;
      while (this.catches[caught]?.detectedAt === time) caught++;
      const since = milliseconds - time * this.stepLength - before * this.catchLength;
      if (since < this.stepLength) return { time, progress: since / this.stepLength, caught: before };
      const shown = before + Math.floor((since - this.stepLength) / this.catchLength) + 1;
      if (shown <= caught) return { time, progress: 1, caught: shown };
    }
    return { time: this.times - 1, progress: 1, caught: this.catches.length, isOver: true };
  }
}

class ClassScene extends Scene {
  drawMoment({ targets, catches }, { time, progress, caught, isOver }, areHiders) {
    const { colours, search, data } = this;
    this.pen.clearRect(0, 0, this.width, this.height);
    this.drawGround(time, 0);
    this.drawSensors(time, Math.min(Math.max((progress - 0.4) / 0.5, 0), 1));
    if (data.isLine) {
      this.drawHearing(time, progress);
      this.drawLaneNames();
    } else this.drawLetters();
    const [from, to] = [Math.max(time - 1, 0), time].map((each) => this.berths(targets, each));
    const moving = Math.min(progress / 0.55, 1);
    let latest = null;
    for (const [target, berth] of to) {
      if (search.isAway(target, time)) continue;
      const point = [0, 1].map((axis) => between(from.get(target).point[axis], berth.point[axis], moving * moving * (3 - 2 * moving)));
      const isCaught = target.order < caught;
      const colour = isCaught ? colours.detected : colours.target;
      if (isCaught) this.cross(point, 0.6 * berth.size, Math.max(berth.size / 4, 1.5));
      else this.drawHull(point, berth.size, search.drifts[target.path]);
      if (!areHiders && !isCaught) continue;
      const name = areHiders ? target.name : `by ${target.name}`;
      if (berth.room) this.label(this.shortened(name, berth.room), point[0] + berth.size + 4, point[1], { colour, textAlign: "left", weight: 600, hasHalo: true });
      else if (isCaught && target === catches[caught - 1] && !isOver) latest = { name, point };
    }
    if (data.place) this.drawScaleBar();
    if (!latest) return;
    const [x, y] = [Math.min(Math.max(latest.point[0], 110), this.width - 110), Math.max(latest.point[1] - 22, 16)];
    const name = this.shortened(latest.name, 170);
    const half = 0.6 * this.pen.measureText(name).width;
    this.line([[x - half, y], [x + half, y]]);
    this.paint(colours.paper, 1, 1.5 * this.fontSize);
    this.label(name, x, y, { colour: colours.detected, weight: 700, size: 1.2 * this.fontSize, hasHalo: true });
  }

  // Returns where each target that is still at large lies at a time, how large it is, and the room for its name.
  berths(targets, time) {
    const byCell = new Map();
    for (const target of targets.filter(({ detectedAt }) => detectedAt >= time)) {
      const cell = this.search.cellOf(target, time);
      byCell.set(cell, [...(byCell.get(cell) ?? []), target]);
    }
    const berths = new Map();
    const scale = this.fontSize / 20;
    for (const [cell, sharing] of byCell) {
      const [x, y] = this.targetAt(cell);
      const hasNames = this.data.isLine && this.w >= NAME_WIDTH * scale && sharing.length * NAME_HEIGHT * scale <= this.h;
      const columns = hasNames ? 1 : Math.ceil(Math.sqrt((sharing.length * this.w) / (1.6 * this.h)));
      const rows = Math.ceil(sharing.length / columns);
      const [across, down] = [(0.92 * this.w) / columns, Math.min((0.94 * this.h) / rows, 44 * scale)];
      const size = Math.max(Math.min(0.42 * across, 0.7 * down, 15 * scale), 3);
      sharing.forEach((target, at) => {
        const aside = hasNames ? size + 8 - this.w / 2 : across * ((at % columns) - (columns - 1) / 2);
        const point = [x + aside, y + down * (Math.floor(at / columns) - (rows - 1) / 2)];
        berths.set(target, { point, size, room: hasNames ? this.w - 2 * size - 16 : 0 });
      });
    }
    return berths;
  }

  shortened(name, width) {
    this.pen.font = `600 ${this.fontSize}px ${this.fontFamily}`;
    const letters = [...name];
    while (letters.length > 2 && this.pen.measureText(letters.join("")).width > width) letters.splice(-2, 2, "…");
    return letters.join("");
  }

  // On a line, each buoy's beam reaches down into the submarines' lane, as far as it hears.
  drawHearing(time, progress) {
    const [working, range, dropped] = ["working", "range", "dropped"].map((name) => this.search.atTime(name, time));
    for (const cell of this.cells) {
      const amount = working[cell] - (progress < 0.9 ? dropped[cell] : 0);
      if (amount <= 0) continue;
      const [[x, y], reach] = [this.sensorAt(cell), (range[cell] + 0.5) * this.w];
      const [left, right] = [Math.max(x - reach, this.left), x + reach];
      this.line([[x, y], [right, this.h], [right, 2 * this.h], [left, 2 * this.h], [left, this.h]]);
      this.paint(this.colours.sensors, (0.2 * amount) / this.search.mostWorking);
    }
  }

  drawLaneNames() {
    for (const cell of this.cells.filter((each) => each % Math.ceil(30 / this.w) === 0)) {
      this.label(`${this.w >= NARROWEST_WITH_WORDS ? "cell " : ""}${cell + 1}`, this.targetAt(cell)[0], this.height - 8, { size: 18 });
    }
    this.label("Buoys", 0, this.h / 2, { colour: this.colours.sensors, textAlign: "left", weight: 700, size: 18 });
    this.label("Targets", 0, this.h * 1.5, { colour: this.colours.target, textAlign: "left", weight: 700, size: 18 });
  }
}

class ClassPlayer {
  constructor(parent) {
    this.root = part(parent, "div", "player class-player", { role: "group", ariaLabel: "The class's search, played out" });
    this.stage = part(this.root, "div", "class-stage");
    this.canvas = part(this.stage, "canvas", "", { role: "img", ariaLabel: "The buoys and the class's submarines" });
    const panel = part(this.root, "div", "class-panel");
    this.clock = part(panel, "div", "");
    const tally = part(panel, "div", "class-tally");
    [this.caught, this.free] = ["class-caught", "class-free"].map((name) => part(tally, "b", name));
    this.heading = part(panel, "div", "", { role: "status" });
    this.list = part(panel, "ul", "");
    const buttons = part(panel, "div", "class-buttons");
    this.playButton = part(buttons, "button", "", { onclick: () => this.toggle() });
    this.skipButton = part(buttons, "button", "", { textContent: "Skip", onclick: () => this.pauseAt(this.playing.length) });
    this.credit = part(panel, "div", "class-credit");
    this.observer = new ResizeObserver(() => this.layOut());
    this.root.ontransitionend = ({ target }) => target === this.root && this.layOut();
  }

  // Unless the students `areHiders`, each one hunts the target that goes with their name.
  update({ search, names, areHiders, id }) {
    this.observer.observe(this.stage);
    if (id === this.id) return this.isPlaying && this.play();
    Object.assign(this, { id, names, areHiders, search: new Search(search), scene: null });
    this.credit.textContent = search.credit;
    this.restart();
    this.layOut();
  }

  close() {
    cancelAnimationFrame(this.request);
    this.observer.disconnect();
  }

  restart() {
    Object.assign(this, { playing: new Playing(this.search, this.names), elapsed: 0, told: null });
    this.play();
  }

  toggle() {
    if (this.isPlaying) this.pauseAt(this.elapsed);
    else if (this.elapsed < this.playing.length) this.play();
    else this.restart();
  }

  play() {
    cancelAnimationFrame(this.request);
    this.isPlaying = true;
    const began = performance.now() - this.elapsed;
    const tick = () => {
      this.elapsed = performance.now() - began;
      if (this.elapsed >= this.playing.length) return this.pauseAt(this.elapsed);
      this.show();
      this.request = requestAnimationFrame(tick);
    };
    tick();
  }

  pauseAt(elapsed) {
    cancelAnimationFrame(this.request);
    Object.assign(this, { elapsed, isPlaying: false });
    this.show();
  }

  show() {
    const moment = this.playing.momentAt(this.elapsed);
    this.scene?.drawMoment(this.playing, REDUCED_MOTION.matches ? { ...moment, progress: 1 } : moment, this.areHiders);
    const told = String([moment.time, moment.caught, moment.isOver, this.isPlaying]);
    if (told !== this.told) this.tell(moment);
    this.told = told;
  }

  tell({ time, caught, isOver }) {
    const { targets, catches } = this.playing;
    const free = targets.filter(({ detectedAt }) => detectedAt === Infinity);
    this.clock.textContent = isOver ? "The search is over" : `Time ${time + 1} of ${this.search.times}`;
    this.caught.textContent = `${caught} caught`;
    this.free.textContent = `${targets.length - caught} ${isOver ? "escaped" : "not caught"}`;
    const listsFree = isOver && this.areHiders && free.length;
    const listed = listsFree ? free : catches.slice(0, caught).reverse();
    this.heading.textContent = listsFree ? "Got away:" : !listed.length ? "" : this.areHiders ? "Caught:" : "Caught by:";
    this.list.className = listsFree ? "class-free" : "class-caught";
    this.list.replaceChildren();
    const count = listed.length > MOST_LISTED ? MOST_LISTED - 1 : listed.length;
    for (const { name } of listed.slice(0, count)) part(this.list, "li", "", { textContent: name });
    if (count < listed.length) part(this.list, "li", "", { textContent: `and ${listed.length - count} more` });
    this.playButton.textContent = this.isPlaying ? "Pause" : isOver ? "Run it with new luck" : "Go on";
    this.skipButton.hidden = Boolean(isOver);
  }

  layOut() {
    const room = this.stage.clientHeight;
    if (this.stage.clientWidth < 60) return; // Not laid out yet; the observer calls again.
    const colours = this.search.data.themes[themeOfText(getComputedStyle(this.root).color)];
    for (const [name, colour] of Object.entries(colours)) this.root.style.setProperty(`--${name}`, colour);
    this.scene = new ClassScene(this.canvas, this.search, colours, room, true, (room - CELL_NUMBERS_HEIGHT) / 2);
    this.scene.fontSize = parseFloat(getComputedStyle(document.documentElement).fontSize);
    this.show();
  }
}
