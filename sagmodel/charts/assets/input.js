// How a pointer, a finger and the keyboard act on a board. A site is a time and a cell, from 0.

const REACH_OF_A_FINGER = 28; // In pixels: a tap this near to a choice picks it.
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const clamp = (value, last) => Math.min(Math.max(value, 0), last);

// Returns the site under a point, if any.
function siteAt(board, { place, time }, x, y) {
  const { data } = board;
  const t = data.timeline ? Math.round((x - place.at(0, 0)[0]) / place.w) : (time ?? board.time);
  let [found, nearest] = [null, 0.72];
  for (let i = 0; i < data.x.length && t >= 0 && t < data.times; i++) {
    const [atX, atY] = place.at(t, i);
    const distance = Math.hypot((x - atX) / place.w, (y - atY) / place.h);
    if (distance < nearest) [found, nearest] = [[t, i], distance];
  }
  return found;
}

function choiceAt(board, panel, x, y) {
  const { time, choices } = board.data;
  const under = siteAt(board, panel, x, y);
  if (under?.[0] === time - 1 && choices.includes(under[1] + 1)) return under;
  let [found, nearest] = [null, REACH_OF_A_FINGER];
  for (const cell of choices) {
    const [atX, atY] = panel.place.at(time - 1, cell - 1);
    const distance = Math.hypot(x - atX, y - atY);
    if (distance < nearest) [found, nearest] = [[time - 1, cell - 1], distance];
  }
  return found;
}

function listenToPointer(board, panel) {
  const { canvas } = panel;
  let last = null; // Where the brush was, while it is down.
  let hasBrushed = false; // Whether the last press put the brush down.
  const move = ({ offsetX: x, offsetY: y }) => {
    if (!panel.place) return;
    board.describe(siteAt(board, panel, x, y) ?? board.described);
    if (!last) return;
    // A fast drag skips cells, so follow the line from the last point.
    const [fromX, fromY] = last;
    const steps = Math.ceil((2 * Math.hypot(x - fromX, y - fromY)) / Math.min(panel.place.w, panel.place.h)) || 1;
    for (let k = 1; k <= steps; k++) board.brush(siteAt(board, panel, fromX + ((x - fromX) * k) / steps, fromY + ((y - fromY) * k) / steps));
    last = [x, y];
    board.draw();
  };
  canvas.onpointermove = move;
  canvas.onpointerdown = (event) => {
    // A finger scrolls the page, unless painting is switched on.
    hasBrushed = board.isBrush && event.button === 0 && (event.pointerType === "mouse" || board.fingerPaints);
    if (hasBrushed) {
      canvas.setPointerCapture(event.pointerId);
      last = [event.offsetX, event.offsetY];
    }
    move(event);
  };
  canvas.onpointerup = canvas.onpointercancel = () => {
    last = null;
    board.finishStroke();
  };
  canvas.onclick = ({ offsetX, offsetY }) => {
    const { choices, taps } = board.data;
    if (!panel.place || !(choices || (taps && !hasBrushed))) return;
    board.brush((choices ? choiceAt : siteAt)(board, panel, offsetX, offsetY));
    board.finishStroke();
  };
}

// Returns the site that an arrow key leads to.
function stepFrom(data, [t, i], [right, down]) {
  const lastCell = data.x.length - 1;
  if (data.timeline) return [data.choices ? t : clamp(t + right, data.times - 1), clamp(i + down, lastCell)];
  if (data.columns === data.x.length) return [t, clamp(i + right + down, lastCell)];
  const row = clamp(Math.floor(i / data.columns) + down, data.x.length / data.columns - 1);
  return [t, row * data.columns + clamp((i % data.columns) + right, data.columns - 1)];
}

function listenToKeyboard(board, panel) {
  const { canvas } = panel;
  canvas.onfocus = () => canvas.matches(":focus-visible") && board.moveCursor(panel, board.cursorSite());
  canvas.onblur = () => {
    board.cursorPanel = null;
    board.finishStroke();
  };
  canvas.onkeyup = ({ key }) => key === "Shift" && board.finishStroke();
  canvas.onkeydown = (event) => {
    const { data } = board;
    const from = board.cursorSite();
    const later = { PageUp: -1, PageDown: 1 }[event.key];
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key in ARROWS) {
      const next = stepFrom(data, from, ARROWS[event.key]);
      const to = isInWindow(data, next[1]) ? next : from;
      if (event.shiftKey && board.isBrush) [from, to].forEach((site) => board.brush(site));
      board.moveCursor(panel, to);
    } else if ((event.key === " " || event.key === "Enter") && data.editable) {
      board.brush(from);
      board.finishStroke();
    } else if (later && !data.choices && !data.timeline) {
      board.show(clamp(board.time + later, data.times - 1));
      board.moveCursor(panel, board.cursorSite());
    } else return;
    event.preventDefault();
  };
}

function keyboardHelp(data) {
  const help = ["Arrow keys move between cells."];
  if (data.choices) help.push("Enter picks one.");
  else if (data.editable) help.push("Space paints, and so does Shift with an arrow.");
  if (data.times > 1 && !data.timeline && !data.choices) help.push("Page Up and Page Down change the time.");
  return help.join(" ");
}
