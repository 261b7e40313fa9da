// Draws one frame of the player: the cells, the sensors and the targets, all on one canvas.

const LANE_NAMES_WIDTH = 66;
const CELL_NUMBERS_HEIGHT = 18;
const [NARROWEST_WITH_CHANCES, NARROWEST_WITH_WORDS] = [34, 90]; // A line's cells, in pixels.
const MARGIN = 0.8; // So many cells are shown beyond the outermost centre that matters.
const ARRIVED = 0.8; // The share of a step after which its detections show.
const FAINTEST_CHANCE = 2e-3; // A smaller share of the likeliest cell's chance is drawn as sea.

const between = (from, to, share) => from + (to - from) * share;
const opacityOf = (share) => 0.66 * Math.min(share, 1) ** 0.65;

// Returns the width over the height of what a map must show.
function proportionsOf({ inView: [left, top, right, bottom] }) {
  return (right - left + 2 * MARGIN) / (bottom - top + 2 * MARGIN);
}

// A line has a lane for the sensors, above one for the target.
function lineLayout(data, width, lane) {
  const [first, , last] = data.inView;
  const left = width >= 560 ? LANE_NAMES_WIDTH : 0.75 * LANE_NAMES_WIDTH;
  const w = (width - left) / (last - first + 1);
  const x = (cell) => left + w * (data.x[cell] - first + 0.5);
  return { left, w, h: lane, height: 2 * lane + CELL_NUMBERS_HEIGHT, sensorAt: (cell) => [x(cell), lane / 2], targetAt: (cell) => [x(cell), lane * 1.5] };
}

// A map is zoomed to where things happen, and shows as much around that as there is room for.
function mapLayout(data, width, tallest) {
  const margin = data.shape === "node" ? 0.75 : data.shape === "hex" ? 0.6 : 0.5;
  const [across, down] = [data.x, data.y].map((all, axis) => {
    const [least, most] = [Math.min(...all) - margin, Math.max(...all) + margin];
    return { least, most, from: Math.max(data.inView[axis] - MARGIN, least), to: Math.min(data.inView[axis + 2] + MARGIN, most) };
  });
  const w = Math.min(width / (across.to - across.from), tallest / (down.to - down.from), 110);
  const height = Math.min(w * (down.most - down.least), tallest);
  const origin = ({ least, most, from, to }, room) =>
    most - least <= room ? (least + most - room) / 2 : Math.min(Math.max((from + to - room) / 2, least), most - room);
  const [left, top] = [origin(across, width / w), origin(down, height / w)];
  const toCanvas = (x, y) => [w * (x - left), w * (y - top)];
  const at = (cell) => toCanvas(data.x[cell], data.y[cell]);
  const frame = [...toCanvas(across.least, down.least), w * (across.most - across.least), w * (down.most - down.least)];
  return { w, h: w, height, toCanvas, frame, sensorAt: at, targetAt: at };
}

class Scene {
  constructor(canvas, search, colours, tallest, isLarge, lane = isLarge ? 72 : 54) {
    const { data } = search;
    const width = canvas.clientWidth;
    const layout = data.isLine ? lineLayout(data, width, lane) : mapLayout(data, width, tallest);
    const pixels = window.devicePixelRatio || 1;
    canvas.style.height = `${layout.height}px`;
    [canvas.width, canvas.height] = [width * pixels, layout.height * pixels];
    const pen = canvas.getContext("2d");
    pen.scale(pixels, pixels);
    Object.assign(pen, { textBaseline: "middle", lineJoin: "round", lineCap: "round" });
    const isInView = ([x, y]) => x > (layout.left ?? -layout.w) && x < width + layout.w && y > -layout.w && y < layout.height + layout.w;
    const cells = [...data.x.keys()].filter((cell) => isInView(layout.targetAt(cell)));
    Object.assign(this, layout, { search, data, colours, width, pen, cells, fontSize: isLarge ? 17 : 13, fontFamily: getComputedStyle(canvas).fontFamily });
  }

  // `progress` runs from 0 to 1 on the way to this frame: targets move, sensors fall, and some detect.
  draw(frame, progress, round) {
    const time = Math.min(frame, this.search.times - 1);
    const [moving, falling] = frame > time ? [1, 1] : [Math.min(progress / 0.55, 1), Math.min(Math.max((progress - 0.3) / 0.5, 0), 1)];
    this.pen.clearRect(0, 0, this.width, this.height);
    this.drawGround(time, round ? 0.35 : 1);
    for (const cell of this.search.mainCells) {
      this.tile(this.sensorAt(cell));
      this.paint(this.colours.sensors, 1, Math.min(2.5, this.w / 9));
    }
    this.drawSensors(time, falling);
    if (this.data.isLine) this.drawLanes(time, !round);
    const targets = round?.targets ?? [{ path: 0, detectedAt: Infinity }];
    if (targets.length === 1) this.drawLoneTarget(targets[0], time, moving, progress >= ARRIVED, frame > time);
    else this.drawCrowd(targets, frame, moving, progress >= ARRIVED);
    if (!round && !this.data.isLine) this.nameThePath(targets[0], time);
    if (!this.data.isLine) this.drawLetters();
    if (this.data.place) this.drawScaleBar();
  }

  cellAt(x, y) {
    const distance = (cell) => Math.hypot(this.targetAt(cell)[0] - x, this.data.isLine ? 0 : this.targetAt(cell)[1] - y);
    const nearest = this.cells.reduce((best, cell) => (distance(cell) < distance(best) ? cell : best));
    return distance(nearest) < 0.75 * this.w ? nearest : undefined;
  }

  paint(colour, opacity = 1, lineWidth = 0) {
    Object.assign(this.pen, { fillStyle: colour, strokeStyle: colour, globalAlpha: opacity });
    if (lineWidth) Object.assign(this.pen, { lineWidth }).stroke();
    else this.pen.fill();
    this.pen.globalAlpha = 1;
  }

  circle([x, y], radius) {
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
  }

  line(points) {
    this.pen.beginPath();
    for (const point of points) this.pen.lineTo(...point);
  }

  label(text, x, y, { colour = this.colours.ink, textAlign = "center", weight = 400, size = this.fontSize, hasHalo = false } = {}) {
    Object.assign(this.pen, { font: `${weight} ${size}px ${this.fontFamily}`, textAlign, fillStyle: colour, strokeStyle: this.colours.paper, lineWidth: 3 });
    if (hasHalo) this.pen.strokeText(text, x, y);
    this.pen.fillText(text, x, y);
  }

  tile([x, y], lanes = 1) {
    const { pen, w, h, data } = this;
    const gap = w > 14 ? 0.6 : -0.2;
    if (data.shape === "node") return this.circle([x, y], w / 2);
    if (data.shape === "hex") {
      const corner = (k) => [x + (w * 0.577 - gap) * Math.sin((k * Math.PI) / 3), y + (w * 0.577 - gap) * Math.cos((k * Math.PI) / 3)];
      return this.line([0, 1, 2, 3, 4, 5, 6].map(corner));
    }
    pen.beginPath();
    pen.rect(x - w / 2 + gap, y - h / 2 + gap, w - 2 * gap, h * lanes - 2 * gap);
  }

  drawGround(time, strength) {
    const { search, data, colours, pen } = this;
    const [closed, occupancy] = [search.atTime("closed", time), search.atTime("occupancy", time)];
    for (const [from, to, times] of data.edges) {
      pen.setLineDash(times ? [4, 5] : []);
      this.line([this.targetAt(from), this.targetAt(to)]);
      this.paint(colours.ink, !times || times.includes(time + 1) ? 0.45 : 0.15, 1.5);
    }
    pen.setLineDash([]);
    for (const cell of this.cells) {
      this.tile(this.sensorAt(cell), data.isLine ? 2 : 1);
      this.paint(closed[cell] ? colours.land : colours.sea);
      if (occupancy[cell] <= FAINTEST_CHANCE * search.likeliest) continue;
      this.tile(this.targetAt(cell));
      this.paint(colours.target, strength * opacityOf(occupancy[cell] / search.likeliest));
    }
    if (!data.place) return;
    pen.save();
    pen.beginPath();
    pen.rect(...this.frame);
    pen.clip();
    drawLand(pen, data.place.coast, this.toCanvas, colours.coast, `${colours.land}70`, 1.1);
    pen.restore();
  }

  // A disc's area is the amount of sensors. Its solid middle is what has just been dropped.
  drawSensors(time, falling) {
    const { search, colours, pen, data } = this;
    const largest = data.isLine ? 0.44 * Math.min(this.w, this.h) : 0.32 * this.w; // A map's discs leave the target's colour in sight.
    const radius = (amount) => largest * Math.sqrt(Math.min(amount / search.mostWorking, 1));
    const [dropped, working, runOut, range] = ["dropped", "working", "runOut", "range"].map((name) => search.atTime(name, time));
    const before = time ? search.atTime("working", time - 1) : [];
    for (const cell of this.cells) {
      if (!(working[cell] || before[cell])) continue;
      const centre = this.sensorAt(cell);
      if (range[cell] && data.shape !== "node") {
        const reach = (range[cell] + 0.5) * this.w;
        const left = Math.max(centre[0] - reach, this.left);
        if (data.isLine) this.line([[left, 0], [centre[0] + reach, 0], [centre[0] + reach, this.h], [left, this.h]]);
        else this.circle(centre, reach);
        this.paint(colours.sensors, (0.14 * working[cell]) / search.mostWorking);
      }
      if (runOut[cell] && before[cell] > working[cell] && this.w > 14) {
        pen.setLineDash([2, 4]);
        this.circle(centre, radius(before[cell]));
        this.paint(colours.ink, 0.45 * falling, 1);
        pen.setLineDash([]);
      }
      this.circle(centre, radius(between(before[cell] ?? 0, working[cell], falling)));
      this.paint(colours.paper, 0.85);
      this.paint(colours.sensors, 0.3);
      this.paint(colours.sensors, 1, this.w > 14 ? 1.3 : 0.6);
      if (!dropped[cell] || !falling) continue;
      this.circle([centre[0], centre[1] - (1 - falling) * this.h * 0.6], radius(dropped[cell]));
      this.paint(colours.sensors, falling);
    }
  }

  drawLanes(time, showsChances) {
    const { data, search, w, h, colours } = this;
    const [occupancy, dropped] = [search.atTime("occupancy", time), search.atTime("dropped", time)];
    const amountText = (amount) => (data.largestDrop >= 0.1 && data.largestDrop < 10 ? amount.toFixed(2) : roughly(amount));
    for (const cell of this.cells) {
      const [x] = this.targetAt(cell);
      const [hasWords, hasNumbers] = [w >= NARROWEST_WITH_WORDS, w >= NARROWEST_WITH_CHANCES];
      if (cell % Math.ceil(24 / w) === 0) this.label(`${hasWords ? "cell " : ""}${cell + 1}`, x, this.height - 8);
      if (w >= 12) this.label(this.roleOf(cell), x - w / 2 + 3, h + 9, { textAlign: "left", weight: 700 });
      if (showsChances && hasNumbers && occupancy[cell] >= 0.001) this.label(chanceText(occupancy[cell]), x, 2 * h - 9);
      if (hasWords && dropped[cell] >= 0.02 * data.largestDrop) this.label(`+${amountText(dropped[cell])}`, x + w / 2 - 3, 9, { textAlign: "right" });
    }
    const size = this.left < LANE_NAMES_WIDTH ? 11 : 14;
    const name = (text, y, colour) => this.label(text, 0, y, { colour, textAlign: "left", weight: 700, size });
    name("Sensors", h / 2, colours.sensors);
    name("Target", h * 1.5, colours.target);
  }

  // Returns what a cell is, in a word where there is room, and else in letters.
  roleOf(cell) {
    const letters = this.data.badges[cell];
    return this.spellsOutRoles && letters ? this.data.meanings[letters] : letters;
  }

  get spellsOutRoles() {
    return this.w >= (this.data.isLine ? NARROWEST_WITH_WORDS : 38) && this.data.badges.every((letters) => letters.length < 2);
  }

  drawLetters() {
    const { data, w } = this;
    for (const cell of this.cells) {
      const [x, y] = this.targetAt(cell);
      const role = this.roleOf(cell);
      if (data.shape === "node") {
        if (w >= 18) this.label(`${cell + 1} ${role}`.trim(), x, y + w * 0.4, { hasHalo: true });
      } else if (role) {
        const size = Math.max(Math.min(w * 0.6, this.spellsOutRoles ? 12 : 15), 8);
        this.label(role, x, y + (this.spellsOutRoles ? w * 0.33 : 1), { weight: 700, size, hasHalo: true });
      }
    }
  }

  positionOf(target, time, moving) {
    const [from, to] = [Math.max(time - 1, 0), time].map((each) => this.targetAt(this.search.cellOf(target, each)));
    const eased = moving * moving * (3 - 2 * moving);
    return [between(from[0], to[0], eased), between(from[1], to[1], eased)];
  }

  cross([x, y], size, lineWidth) {
    this.line([[x - size, y - size], [x + size, y + size], [x, y], [x + size, y - size], [x - size, y + size]]);
    this.paint(this.colours.detected, 1, lineWidth);
  }

  // A target that drifts has no tower.
  drawHull([x, y], size, isDrifting) {
    this.pen.beginPath();
    this.pen.ellipse(x, y, size, size * 0.36, 0, 0, 2 * Math.PI);
    if (!isDrifting) this.pen.rect(x - size * 0.22, y - size * 0.72, size * 0.44, size * 0.5);
    this.paint(this.colours.paper, 1, Math.min(3.5, size / 3));
    this.paint(this.colours.target);
  }

  // One target is a submarine, with its wake and the energy that it has left.
  drawLoneTarget(target, time, moving, hasArrived, isOver) {
    const { search, colours, data } = this;
    const size = Math.min(Math.max(this.w * 0.3, 11), 19);
    const [x, centre] = this.positionOf(target, time, moving);
    const y = centre - (data.isLine ? 2 : 0);
    if (!data.isLine) {
      this.line([...Array.from({ length: time }, (_, earlier) => this.positionOf(target, earlier, 1)), [x, y]]);
      this.paint(colours.paper, 0.8, 4.5);
      this.paint(colours.target, 1, 2);
    }
    if (search.isAway(target, time)) {
      const [textX, textY] = [Math.min(Math.max(x, 44), this.width - 44), Math.min(Math.max(y, 12), this.height - 12)];
      return this.label("Off the map", textX, textY, { colour: colours.target, weight: 700, size: 15, hasHalo: true });
    }
    this.drawHull([x, y], size, search.drifts[target.path]);
    if (search.mostEnergy && search.spendsEnergy(target)) {
      const left = between(search.energyOf(target, Math.max(time - 1, 0)), search.energyOf(target, time), moving) / search.mostEnergy;
      const bar = (share) => this.line([[x - size, y - size - 2], [x - size + 2 * size * share, y - size - 2]]);
      bar(1);
      this.paint(colours.paper, 1, 6);
      this.paint(colours.ink, 0.2, 3);
      bar(left);
      if (left) this.paint(colours.ink, 1, 3);
    }
    const isDetected = target.detectedAt === time && hasArrived;
    if (isDetected) this.cross([x, y], size * 0.6, 4);
    if (!isDetected && !isOver) return;
    const [textX, textY] = [Math.min(Math.max(x, 36), this.width - 36), y + size + (y > this.height - 34 ? -3 * size : 2)];
    this.label(isDetected ? "Detected" : "Escaped", textX, textY, { colour: isDetected ? colours.detected : colours.target, weight: 700, size: 15, hasHalo: true });
  }

  nameThePath(target, time) {
    const [x, y] = this.positionOf(target, Math.floor(time / 2), 1);
    const [nowX, nowY] = this.positionOf(target, time, 1);
    if (Math.abs(x - nowX) < 75 && Math.abs(y - nowY) < 45) return; // The words would hide the target.
    const [textX, textY] = [Math.min(Math.max(x, 60), this.width - 60), y > 40 ? y - 14 : y + 26];
    this.label("one possible path", textX, textY, { colour: this.colours.target, weight: 600, hasHalo: true });
  }

  // Many targets are dots, which pale as they spend their energy.
  drawCrowd(targets, frame, moving, hasArrived) {
    const { search, colours } = this;
    const time = Math.min(frame, search.times - 1);
    const radius = Math.min(targets.length > 200 ? 2.2 : 4, Math.max(this.w / 7, 1.6));
    const spread = this.data.isLine ? 0.42 : 0.33;
    for (const target of targets) {
      if (target.detectedAt < frame || search.isAway(target, time)) continue;
      const [x, y] = this.positionOf(target, time, moving);
      const point = [x + target.aside[0] * this.w * spread, y + target.aside[1] * this.h * spread];
      if (target.detectedAt === frame && hasArrived) {
        this.cross(point, radius, radius * 0.6);
        continue;
      }
      this.circle(point, radius);
      this.paint(colours.paper);
      this.paint(colours.target, search.mostEnergy ? search.energyOf(target, time) / search.mostEnergy : 1);
      this.paint(colours.target, 1, 1.2);
    }
  }

  drawScaleBar() {
    const [cells, text] = this.data.place.scale;
    const [left, y] = [Math.max(this.frame[0], 0) + 10, this.height - 12];
    const right = left + cells * this.w;
    this.line([[left, y - 5], [left, y], [right, y], [right, y - 5]]);
    this.paint(this.colours.paper, 0.9, 4.5);
    this.paint(this.colours.ink, 1, 1.5);
    this.label(text, left + 4, y - 12, { textAlign: "left", hasHalo: true });
  }
}
