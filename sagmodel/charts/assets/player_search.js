// The search that the player acts out: the sensors at each time, random targets, and their tally.
// Times and cells count from 0. Nothing here draws.

const ROUNDS = [1, 99, 900]; // One target to follow, and then enough for the tally to settle.
const LATER_ROUND = 1000;
const MAIN_SHARE = 0.6; // A map outlines the cells that get over this share of the most that any gets in all.
const MOST_OUTLINED = 24;
const TRACE_OF_A_DROP = 2e-3; // A smaller share of the largest drop is a solver's noise.

class Search {
  constructor(data) {
    const scaled = (text, top) => Float32Array.from(unpack(text, Uint16Array), (level) => (level * top) / data.levels);
    Object.assign(this, {
      data,
      times: data.times,
      size: data.x.length,
      closed: unpack(data.closed, Uint8Array),
      occupancy: scaled(data.occupancy, 1),
      cells: unpack(data.cells, Uint32Array),
      chances: unpack(data.chances, Float32Array),
      energy: data.energy && unpack(data.energy, Float32Array),
      drifts: unpack(data.drifts, Uint8Array),
      away: data.away && unpack(data.away, Uint8Array),
      paths: data.counts.flatMap((count, path) => Array(count).fill(path)),
    });
    this.addUpSensors(data.kinds.map((kind) => ({ ...kind, drops: scaled(kind.drops, data.largestDrop) })));
    const largest = (values) => values.reduce((most, value) => Math.max(most, value), 0);
    // These hold for all times, so that a colour or a size means the same in every frame.
    this.mostWorking = largest(this.working);
    this.likeliest = largest(this.occupancy.subarray(data.firstSearch * this.size));
    const inAll = new Float32Array(this.size);
    this.planned.forEach((amount, site) => (inAll[site % this.size] += amount));
    const most = largest(inAll);
    const main = [...inAll.keys()].filter((cell) => inAll[cell] > MAIN_SHARE * most);
    this.cellsInUse = inAll.filter(Boolean).length;
    this.onlyDrifts = !this.drifts.includes(0);
    this.mainCells = data.isLine || this.onlyDrifts || !data.computed.share || main.length > Math.min(MOST_OUTLINED, 0.7 * this.size) ? [] : main;
    this.mostEnergy = this.energy ? largest(this.energy) : 0;
  }

  // By time and cell: the sensors just dropped, those of them that the plan chose, all that work, those just run out, and their range.
  addUpSensors(kinds) {
    const sites = this.times * this.size;
    for (const name of ["dropped", "planned", "working", "runOut", "range"]) this[name] = new Float32Array(sites);
    for (const { drops, life, range, isInPlace } of kinds) {
      drops.forEach((amount, site) => {
        if (amount < TRACE_OF_A_DROP * this.data.largestDrop) return;
        this.dropped[site] += amount;
        if (!isInPlace) this.planned[site] += amount;
        let at = site;
        for (let age = 0; age < life.length && at < sites; age++, at += this.size) {
          this.working[at] += amount * life[age];
          this.range[at] = Math.max(this.range[at], range);
        }
        if (at < sites) this.runOut[at] += amount;
      });
    }
  }

  atTime(name, time) {
    return this[name].subarray(time * this.size, (time + 1) * this.size);
  }

  cellOf({ path }, time) {
    return this.cells[path * this.times + time];
  }

  isAway({ path }, time) {
    return Boolean(this.away?.[path * this.times + time]);
  }

  spendsEnergy({ path }) {
    return Boolean(this.energy) && !this.drifts[path];
  }

  energyOf({ path }, time) {
    return this.energy[path * this.times + time];
  }

  // Each target takes a random path, and at each time is detected with that place's chance.
  drawTargets(count) {
    return Array.from({ length: count }, () => this.drawTarget(this.paths[Math.floor(Math.random() * this.paths.length)]));
  }

  drawTarget(path) {
    let time = 0;
    while (time < this.times && Math.random() >= this.chances[path * this.times + time]) time++;
    return { path, detectedAt: time < this.times ? time : Infinity, aside: [Math.random() * 2 - 1, Math.random() * 2 - 1] };
  }
}

// Some targets that are played at once. `earlier` is the tally of the rounds before.
class Round {
  constructor(search, before) {
    this.number = before ? before.number + 1 : 0;
    this.earlier = before ? before.tally(before.end) : { detected: 0, escaped: 0 };
    this.targets = search.drawTargets(ROUNDS[this.number] ?? LATER_ROUND);
    // The frame after the last time shows the outcome. A lone target's round ends when it is detected.
    this.end = this.targets.length === 1 ? Math.min(this.targets[0].detectedAt, search.times) : search.times;
  }

  get isLast() {
    return this.number >= ROUNDS.length - 1;
  }

  tally(frame) {
    const detected = this.targets.filter(({ detectedAt }) => detectedAt <= frame).length;
    const escaped = frame >= this.end ? this.targets.length - detected : 0;
    return {
      detected: this.earlier.detected + detected,
      escaped: this.earlier.escaped + escaped,
      hidden: this.targets.length - detected - escaped,
    };
  }
}
