// What the player says about a frame, a cell and the tally.

const MOST_TIMES_TOLD = 12;
const OUTWARD = 1.5; // Drops spread outward if the last lie so many times as far from the start as the first.

const withCommas = (count) => count.toLocaleString("en");
const roughly = (amount) => (amount >= 10 ? withCommas(+amount.toPrecision(3)) : String(+amount.toPrecision(2)));
const sumOf = (values) => values.reduce((sum, value) => sum + value, 0);
const sensorsText = (amount) => `${roughly(amount)} ${roughly(amount) === "1" ? "sensor" : "sensors"}`;
const chanceText = (chance) => `${chance >= 0.01 ? Math.round(100 * chance) : +(100 * chance).toPrecision(1)}%`;

// On a map, a cell's number says little to a reader, so without a position nothing is said.
function whereIs({ data }, cell) {
  const [position] = positionOf(data, cell);
  if (position) return ` at ${position}`;
  return data.isLine || data.shape === "node" ? ` in cell ${cell + 1}` : "";
}

// Returns the cell with the largest of some drops, unless another is as large or all are 0.
function largestDrop(dropped) {
  const most = dropped.reduce((best, amount, cell) => (amount > dropped[best] ? cell : best), 0);
  return dropped.filter((amount) => amount > 0.98 * dropped[most]).length === 1 ? most : undefined;
}

function dropsSentence(search, time) {
  const dropped = search.atTime("dropped", time);
  const cells = dropped.filter((amount) => amount > 0).length;
  if (time < search.data.firstSearch && cells) return `At time ${time + 1} the searcher has already dropped ${sensorsText(sumOf(dropped))}. The new plan starts at time ${search.data.firstSearch + 1}.`;
  if (time < search.data.firstSearch && search.data.kinds.at(-1).isInPlace) return `The new plan starts at time ${search.data.firstSearch + 1}.`;
  if (time < search.data.firstSearch) return `The search has not begun: it starts at time ${search.data.firstSearch + 1}.`;
  if (!search.mostWorking) return "No drop would help the searcher.";
  if (!cells) return `At time ${time + 1} the searcher drops nothing.`;
  const most = largestDrop(dropped);
  const where = most === undefined ? "" : whereIs(search, most);
  const drops = `At time ${time + 1} the searcher drops ${sensorsText(sumOf(dropped))}`;
  return cells === 1 ? `${drops}${where || " in one cell"}.` : `${drops}, split between ${cells} cells${where && `, with the most${where}`}.`;
}

// Sums up where the sensors go over the whole search, if that takes few words.
function planSentence(search) {
  if (!search.data.computed.share) return "No plan helps here: wherever sensors are dropped, the target escapes.";
  const lead = search.data.isCeiling ? "If sensors could be split" : "The plan in brief";
  const main = search.mainCells.length;
  if (main) return `${lead}: the ${main > 1 ? `${main} outlined cells get` : "outlined cell gets"} more sensors than any other. Play it to see every drop.`;
  const times = [...Array(search.times).keys()].filter((time) => search.atTime("planned", time).some(Boolean));
  const cells = times.map((time) => largestDrop(search.atTime("planned", time)) + 1);
  if (search.data.isLine && times.length >= 3 && times.length <= MOST_TIMES_TOLD && !cells.some(Number.isNaN)) {
    if (new Set(cells).size === 1) return `${lead}: at each time, drop the largest share in cell ${cells[0]}.`;
    const later = `${cells.slice(1, -1).join(", ")} and ${cells.at(-1)}`;
    return `${lead}: the largest share goes to cell ${cells[0]} at time ${times[0] + 1}, then to cells ${later} in turn.`;
  }
  if (search.cellsInUse < 2) return "";
  if (search.onlyDrifts) return `${lead}: the drops follow the target's likeliest places, and thin out where it would have been found. Play it to see every drop.`;
  const spreads = distanceFromStart(search, times.at(-1)) > OUTWARD * distanceFromStart(search, times[0]);
  const how = spreads ? "drops begin near the start and spread outward" : "drops are spread widely";
  return `${lead}: ${how}, over ${search.cellsInUse} cells in all. Play it to see every drop.`;
}

// Returns how far a time's drops lie from the nearest start, on average.
function distanceFromStart(search, time) {
  const { x, y, badges } = search.data;
  const starts = [...badges.keys()].filter((cell) => badges[cell].includes("S"));
  const distance = (cell) => Math.min(...starts.map((start) => Math.hypot(x[cell] - x[start], y[cell] - y[start])));
  const dropped = search.atTime("planned", time);
  return sumOf(dropped.map((amount, cell) => amount && amount * distance(cell))) / sumOf(dropped);
}

function targetsSentence(search, round, frame) {
  const { targets } = round;
  const time = Math.min(frame, search.times - 1);
  if (targets.length > 1) {
    const detected = round.tally(frame).detected - round.earlier.detected;
    const played = `The same game, ${withCommas(targets.length)} times at once:`;
    return `${played} ${withCommas(detected)} detected${frame < round.end ? " so far" : `, and ${withCommas(targets.length - detected)} escaped`}.`;
  }
  const [target] = targets;
  const where = whereIs(search, search.cellOf(target, time));
  if (target.detectedAt <= frame) return `The target is detected${where}.`;
  if (frame >= search.times) return "Time is up, and the target has escaped.";
  if (search.isAway(target, time)) return "The target is off the map, out of any sensor's reach.";
  if (search.drifts[target.path]) return `The target is drifting${where}.`;
  return `The target is hiding${where}${search.energy ? `, with ${withCommas(search.energyOf(target, time))} energy left` : ""}.`;
}

function frameText(search, round, frame) {
  if (!round) return `The picture shows one moment. ${dropsSentence(search, frame)}`;
  const isLone = round.targets.length === 1 && frame < round.end;
  return `${targetsSentence(search, round, frame)} ${isLone ? dropsSentence(search, frame) : ""}`.trim();
}

function cellText(search, time, cell) {
  const [chance, working, dropped] = ["occupancy", "working", "dropped"].map((name) => search.atTime(name, time)[cell]);
  const name = [`Cell ${cell + 1}`, ...positionOf(search.data, cell)].join(", ");
  return `${name}: ${chanceText(chance)} chance of the target; ${sensorsText(working)} working, ${roughly(dropped)} just dropped.`;
}

function tallyText({ detected, escaped, hidden }) {
  const total = detected + escaped;
  const counts = `Detected ${withCommas(detected)}, escaped ${withCommas(escaped)}`;
  if (hidden) return `${counts}, still hiding ${withCommas(hidden)}`;
  if (total === 1) return counts;
  return `${counts}: ${(Math.floor((1000 * detected) / total) / 10).toFixed(1)}% of ${withCommas(total)}`;
}
