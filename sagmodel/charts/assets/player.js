// The player: its buttons, its clock, its legend and its tally. It asks nothing of any server.

const ROUND_MILLISECONDS = 8000;
const [QUICKEST_STEP, SLOWEST_STEP] = [280, 1100];
const OUTCOME_MILLISECONDS = 1600;
const [SIDE_PANEL_WIDTH, ROOMY_CELL] = [230, 42];
const REDUCED_MOTION = matchMedia("(prefers-reduced-motion: reduce)");

function part(parent, tag, className, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, ...properties }));
}

class Player {
  constructor(parent) {
    this.root = part(parent, "div", "player", { role: "group", ariaLabel: "The search, played out" });
    const bar = part(this.root, "div", "player-bar");
    this.playButton = part(bar, "button", "player-play", { onclick: () => (this.isPlaying ? this.pause() : this.play()) });
    part(bar, "button", "", { textContent: "Step", onclick: () => this.step() });
    this.resetButton = part(bar, "button", "", { textContent: "Reset", onclick: () => (this.reset(), this.playButton.focus()) });
    this.slider = part(bar, "input", "", { type: "range", min: 0, ariaLabel: "Time in the search", oninput: () => this.scrub(+this.slider.value) });
    this.clock = part(bar, "span", "player-clock");
    this.plan = part(this.root, "p", "player-plan");
    this.stage = part(this.root, "div", "player-stage");
    this.canvas = part(this.stage, "canvas", "", { role: "img", onpointermove: (event) => this.describeCell(event) });
    const panel = part(this.stage, "div", "player-panel");
    this.tally = part(panel, "div", "player-tally");
    this.counts = part(this.tally, "b", "");
    const meter = part(this.tally, "div", "player-meter");
    [this.detectedBar, this.escapedBar, this.computedTick] = ["detected", "escaped", "computed"].map((name) => part(meter, "i", name));
    this.computed = part(this.tally, "span", "player-computed");
    this.sentence = part(panel, "p", "player-sentence");
    this.legend = part(panel, "div", "player-legend");
    this.observer = new ResizeObserver(() => this.root.clientWidth !== this.width && this.layOut());
    // The style sheet makes a change of theme into a transition of the text's colour.
    this.root.ontransitionend = ({ target }) => target === this.root && this.layOut();
  }

  update(data, isLarge = false) {
    this.isLarge = isLarge;
    this.observer.observe(this.root);
    if (data.id !== this.search?.data.id) {
      this.search = new Search(data);
      this.scene = null;
      this.plan.textContent = planSentence(this.search);
      this.slider.max = data.times - 1;
      this.computedTick.style.left = `${100 * data.computed.share}%`;
      this.computed.textContent = `${data.computed.name}: ${data.computed.text}`;
      this.reset();
    }
    this.layOut();
  }

  // Stops all work, for when the player leaves the page.
  close() {
    if (this.search) this.pause();
    this.observer.disconnect();
  }

  reset() {
    Object.assign(this, { round: null, frame: this.search.data.still });
    this.pause();
  }

  play() {
    this.isPlaying = true;
    this.canvas.scrollIntoView({ block: "nearest", behavior: REDUCED_MOTION.matches ? "instant" : "smooth" });
    if (!this.round || this.frame >= this.round.end) this.advance();
    else this.show(1);
    this.animate(this.frame ? 1 : 0);
  }

  pause() {
    cancelAnimationFrame(this.request);
    this.isPlaying = false;
    this.show(1);
  }

  step() {
    this.pause();
    this.advance();
    this.animate(0);
  }

  scrub(time) {
    if (this.round && time > this.round.end) this.round = null;
    this.frame = time;
    this.pause();
  }

  advance() {
    if (this.round && this.frame < this.round.end) this.frame++;
    else Object.assign(this, { round: new Round(this.search, this.round), frame: 0 });
    this.show(0);
  }

  // Runs the present frame from a share of its length to its end, and goes on if it is playing.
  animate(from) {
    const isOutcome = this.frame >= this.round.end;
    const length = Math.min(Math.max(ROUND_MILLISECONDS / this.search.times, QUICKEST_STEP), SLOWEST_STEP);
    const began = performance.now() - from * length;
    let drawn = from;
    const tick = () => {
      const elapsed = performance.now() - began;
      const progress = Math.min(elapsed / length, 1);
      if (drawn < ARRIVED && progress >= ARRIVED) this.show(progress);
      else if (drawn < 1) this.drawFrame(progress);
      drawn = progress;
      const goesOn = this.isPlaying && !(isOutcome && this.round.isLast);
      if (elapsed < length + (isOutcome && goesOn ? OUTCOME_MILLISECONDS : 0)) this.request = requestAnimationFrame(tick);
      else if (!goesOn) this.pause();
      else {
        this.advance();
        this.animate(0);
      }
    };
    this.request = requestAnimationFrame(tick);
  }

  drawFrame(progress) {
    this.scene?.draw(this.frame, REDUCED_MOTION.matches ? 1 : progress, this.round);
  }

  show(progress) {
    const { search, round, frame } = this;
    const time = Math.min(frame, search.times - 1);
    const isOver = round?.isLast && frame >= round.end;
    this.playButton.textContent = this.isPlaying ? "Pause" : isOver ? "Play more" : round ? "Play on" : "Play the search";
    this.playButton.classList.toggle("playing", this.isPlaying);
    this.slider.value = time;
    const clock = clockAt(search.data, time).map((text) => (text.startsWith("+") ? text : `at ${text}`));
    this.clock.textContent = this.slider.ariaValueText = [`time ${time + 1} of ${search.times}`, ...clock].join(", ");
    this.sentence.ariaLive = this.isPlaying ? "off" : "polite";
    const told = progress < ARRIVED && frame && !REDUCED_MOTION.matches ? frame - 1 : frame; // The words wait for the picture.
    this.sentence.textContent = frameText(search, round, told);
    this.canvas.ariaLabel = `The sensors and the target at time ${time + 1}`;
    this.tally.hidden = this.resetButton.hidden = !round;
    if (round) this.showTally(round.tally(told));
    this.root.dataset.targets = !round ? "none" : round.targets.length > 1 ? "many" : "one";
    this.drawFrame(progress);
  }

  showTally(tally) {
    const total = tally.detected + tally.escaped + tally.hidden;
    this.counts.textContent = tallyText(tally);
    this.detectedBar.style.width = `${(100 * tally.detected) / total}%`;
    this.escapedBar.style.width = `${(100 * tally.escaped) / total}%`;
  }

  describeCell({ offsetX, offsetY }) {
    const cell = this.scene?.cellAt(offsetX, offsetY);
    this.canvas.title = cell === undefined ? "" : cellText(this.search, Math.min(this.frame, this.search.times - 1), cell);
  }

  layOut() {
    const { data } = this.search;
    this.width = this.root.clientWidth;
    if (this.width < 60) return; // Not laid out yet; the observer calls again.
    const colours = data.themes[themeOfText(getComputedStyle(this.root).color)];
    for (const [name, colour] of Object.entries(colours)) this.root.style.setProperty(`--${name}`, colour);
    // A map fits beneath the headline, unless its cells would be small. It always fits the window.
    const rows = data.inView[3] - data.inView[1] + 2 * MARGIN;
    const tallest = Math.max(Math.min(Math.max(innerHeight - 290, ROOMY_CELL * rows), innerHeight - 110, 900), 300);
    // Where the window's height keeps a map from filling the width, the words go at its side.
    const mapWidth = tallest * proportionsOf(data);
    this.stage.classList.toggle("beside", !data.isLine && mapWidth < this.width - SIDE_PANEL_WIDTH / 2 && this.width > 700);
    this.stage.style.setProperty("--map-width", `${Math.min(Math.max(mapWidth, tallest), this.width - SIDE_PANEL_WIDTH)}px`);
    this.scene = new Scene(this.canvas, this.search, colours, tallest, this.isLarge);
    this.listSigns();
    this.drawFrame(1);
  }

  listSigns() {
    const { search } = this;
    const { data } = search;
    this.legend.replaceChildren();
    const entry = (sign, text, shownWith = "", letter = "") => {
      const item = part(this.legend, "span", shownWith);
      if (sign) part(item, "i", sign, { textContent: letter });
      item.append(text);
      return item;
    };
    if (search.mostWorking) entry("dropped", `${data.largestDrop < 1 ? "part of a sensor," : "sensors"} just dropped (larger is more)`);
    if (search.working.some((amount, site) => amount > search.dropped[site])) entry("working", "still working");
    if (search.runOut.some(Boolean)) entry("run-out", "run out");
    if (data.shape !== "node" && search.range.some(Boolean)) entry("range", "their range");
    if (search.mainCells.length) entry("outlined", "gets the most over the whole search");
    if (search.drifts.includes(0)) entry("submarine", `a possible target${search.mostEnergy ? ", with its energy" : ""}`, "unless-many");
    if (search.drifts.includes(1)) entry("adrift", "a possible target, adrift", "unless-many");
    entry("dot", `a target${search.mostEnergy ? ", hollow when out of energy" : ""}`, "if-many");
    entry("letter detected", "detected", "if-played", "✕");
    const areWritten = data.isLine && this.scene.w >= NARROWEST_WITH_CHANCES;
    const chances = entry(areWritten ? "letter" : "", `chance that the target is there${areWritten ? "" : ":"}`, "unless-played", "%");
    for (const share of areWritten ? [] : [0.1, 0.5, 1]) {
      const step = part(chances, "span", "step");
      part(step, "i", "chance").style.setProperty("--share", `${100 * opacityOf(share)}%`);
      step.append(chanceText(share * search.likeliest) + (share === 1 && search.likeliest < 0.995 ? " or more" : ""));
    }
    if (search.closed.some(Boolean)) entry("land", data.isLine || data.shape === "node" ? "closed" : "land or closed");
    if (data.edges.some(([, , times]) => times)) entry("letter", "a move at some times only", "", "- - -");
    for (const letter of this.scene.spellsOutRoles ? [] : new Set(data.badges.join(""))) entry("letter", data.meanings[letter], "", letter);
    if (data.credit) entry("", data.credit, "player-credit");
  }
}
