// Draws one layer of a board on a canvas. Times and cells count from 0 here.
// A map shows one time. A timeline shows them all: times across, cells down.

const IN_REACH = 1;
const CLOSED = 2;
const GREY = "#858b96";
const INK = "#1a1d24";
const ROOM_FOR_PICTURES = 36; // In a cell of so many pixels, a submarine or a buoy leaves room for the number.

// Returns the left, top, width and height of what a map shows, in cells.
function extentOf(data) {
  const margin = data.shape === "node" ? 0.85 : 0.6;
  const [left, top, right, bottom] = data.window ?? [Math.min(...data.x), Math.min(...data.y), Math.max(...data.x), Math.max(...data.y)];
  return [left - margin, top - margin, right - left + 2 * margin, bottom - top + 2 * margin];
}

function isInWindow({ window: part, x, y }, i) {
  return !part || (x[i] >= part[0] && y[i] >= part[1] && x[i] <= part[2] && y[i] <= part[3]);
}

// Returns the pixels of a map's cell, if the width is no limit.
function largestCell(data, tallest) {
  const most = data.isResult && data.shape !== "node" ? 110 : data.large || data.isResult ? 80 : 60;
  return Math.min(tallest / extentOf(data)[3], most);
}

// Returns the canvas's height, a cell's size, where each time and cell lies, and a map's box.
// A result is centred; a board that takes marks starts at the left.
function fit(data, width, tallest) {
  const cells = data.x.length;
  if (data.timeline) {
    const [widest, highest] = data.fitted ? [160, 110] : [80, data.large ? 32 : 30];
    const [w, h] = [Math.min((width - 40) / data.times, widest), Math.min(highest, tallest / cells)];
    return { w, h, height: h * cells + 22, at: (t, i) => [40 + w * (t + 0.5), h * (i + 0.5)] };
  }
  const [left, top, across, down] = extentOf(data);
  const unit = Math.min(width / across, largestCell(data, tallest));
  const height = unit * down + (hasScale(data) ? SCALE_HEIGHT : 0);
  const aside = data.isResult ? (width - unit * across) / 2 : 0;
  const at = (t, i) => [aside + unit * (data.x[i] - left), unit * (data.y[i] - top)];
  return { w: unit, h: unit, height, at, box: [aside, 0, unit * across, unit * down] };
}

function outline(pen, data, { w, h }, x, y) {
  pen.beginPath();
  if (data.timeline || data.shape === "square") {
    const gap = Math.min(w, h) > 12 ? 0.5 : -0.25;
    pen.rect(x - w / 2 + gap, y - h / 2 + gap, w - 2 * gap, h - 2 * gap);
  } else if (data.shape === "hex") {
    const radius = w * 0.577 - (w > 12 ? 0.5 : -0.25);
    for (let k = 0; k < 6; k++) pen.lineTo(x + radius * Math.sin((k * Math.PI) / 3), y + radius * Math.cos((k * Math.PI) / 3));
    pen.closePath();
  } else {
    pen.arc(x, y, w / 2, 0, 2 * Math.PI);
  }
}

function write(pen, text, x, y, size, colour, weight = 400) {
  pen.font = `${weight} ${size}px system-ui, sans-serif`;
  pen.fillStyle = colour;
  pen.fillText(text, x, y);
}

function stroke(pen, colour, width) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

function drawEdges(pen, data, place, time) {
  for (const [from, to, times] of data.edges) {
    const [[x, y], [toX, toY]] = [place.at(0, from), place.at(0, to)];
    const [length, radius, tip] = [Math.hypot(toX - x, toY - y), place.w / 2, Math.min(7, place.w / 4)];
    pen.save();
    pen.globalAlpha = !times || times.includes(time + 1) || data.numbered ? 1 : 0.35;
    pen.setLineDash(times ? [4, 3] : []);
    pen.translate(x, y);
    pen.beginPath();
    if (from === to) {
      pen.arc(-radius * 0.8, -radius * 0.8, radius / 2, 0, 2 * Math.PI);
    } else {
      pen.rotate(Math.atan2(toY - y, toX - x));
      pen.moveTo(radius, 0);
      pen.lineTo(length - radius - 1, 0);
      stroke(pen, GREY, 1.5);
      pen.setLineDash([]);
      pen.beginPath();
      for (const side of [-1, 0, 1]) pen.lineTo(length - radius - 1 - tip * side * side, side * tip * 0.6);
    }
    stroke(pen, GREY, 1.5);
    pen.restore();
  }
}

// Returns a tile's red, green and blue.
function fillOf({ palette, theme }, layer, state, shade, isShown) {
  if (shade && !layer.isPlain) return channelsAt(layer.ramps[theme], layer.signed, shade);
  return channelsOf(state === CLOSED ? palette.land : isShown ? palette.sea : palette.far);
}

// Returns what a cell's tile and its text both depend on.
function lookOf(data, layer, place, site) {
  const [t, i] = [Math.floor(site / data.x.length), site % data.x.length];
  const [x, y] = place.at(t, i);
  const [value, state, small] = [layer.values[site] * layer.top, data.state[site], Math.min(place.w, place.h)];
  const shade = shadeOf(layer.scale, value);
  const isShown = state === IN_REACH || shade !== 0 || layer.marks?.[site];
  const fill = fillOf(data, layer, state, shade, isShown);
  return { site, i, x, y, value, shade, fill, state, small, isShown, node: data.shape === "node" && !data.timeline };
}

function drawTile(pen, data, place, { x, y, shade, fill, state, small, node }) {
  outline(pen, data, place, x, y);
  pen.fillStyle = `rgb(${fill})`;
  pen.fill();
  if (shade && state !== IN_REACH && small >= 12) {
    pen.setLineDash([3, 2]);
    stroke(pen, `${data.palette.ink}a0`, 1);
    pen.setLineDash([]);
  } else if (node) stroke(pen, GREY, 1);
}

// Writes in a cell. If it has a number or a letter, returns their box, as x, y, width and height.
function drawText(pen, data, layer, place, { i, x, y, value, shade, fill, state, small, isShown, node }) {
  const ink = isBright(fill) ? "black" : "white";
  const badge = data.timeline ? "" : data.badges[i];
  // On a sea, zeros would crowd out the numbers that matter.
  const hasValue = isShown && place.w >= 27 && !data.tracks && !data.bare && (shade || !data.sea);
  const number = hasValue ? numberText(layer.scale, value) : "";
  const text = data.numbered || node ? String(i + 1) : number.length > place.w / 8 ? number.replace(/(^|[+−])0\./, "$1.") : number;
  const fits = text && state !== CLOSED && small >= (node ? 14 : 19) && !(badge && small < 34);
  const largest = data.fitted ? Math.max(Math.min(small / 2.6, 30), 13) : data.large ? 19 : 13;
  const isLow = data.pictured && small >= ROOM_FOR_PICTURES && !node; // A picture may stand above it.
  const size = Math.min(place.w / (node ? 1.8 : 2.9), isLow ? 14 : largest);
  const textY = y + (isLow ? place.h / 2 - 10 : badge ? small * 0.2 : 1);
  if (badge) write(pen, badge, x, y + (fits ? -small * 0.2 : 1), Math.max(8, Math.min(small * 0.7, 15)), ink, 700);
  if (fits) write(pen, text, x, textY, size, ink);
  else if (!badge && state === CLOSED) write(pen, "×", x, y, Math.min(small * 0.7, 14), data.palette.coast + (data.place ? "55" : "cc"));
  else if (!badge && !isShown) write(pen, "·", x, y, Math.min(small, 14), GREY);
  if (!fits && !badge) return null;
  const written = [pen.measureText(fits ? text : badge).width + 4, fits && badge ? small * 0.8 : size + 2];
  const [width, height] = data.timeline ? [place.w - 3, place.h - 3] : written;
  return [x - width / 2, y - height / 2, width, height];
}

// A cell whose new number only the server can give shows a sign in its place.
function drawWaiting(pen, data, place, [x, y], sign) {
  outline(pen, data, place, x, y);
  pen.fillStyle = "#ffe9a8";
  pen.fill();
  stroke(pen, data.colours.mark, Math.min(2.5, place.w / 6));
  write(pen, sign, x, y + 1, Math.min(place.w, place.h, 20), INK, 700);
}

function drawAxes(pen, data, place) {
  const size = data.large ? (data.fitted ? 18 : 15) : 12;
  for (let t = 0; t < data.times; t += Math.ceil(26 / place.w)) {
    write(pen, t + 1, place.at(t, 0)[0], place.height - 9, size, data.textColour);
  }
  write(pen, "time", 20, place.height - 9, size, data.textColour);
  for (let i = 0; i < data.x.length; i += Math.ceil(size / place.h)) {
    write(pen, `${data.badges[i]} ${i + 1}`, 20, place.at(0, i)[1], size, data.textColour);
  }
}

// Returns how the canvas is laid out.
// The visitor's own marks are the brushed sites, those that wait, the keyboard's cursor and the chosen track.
function drawLayer(canvas, data, layer, time, tallest, { brushed, waiting, cursor, chosenTrack }) {
  const cells = data.x.length;
  const place = fit(data, canvas.clientWidth, tallest);
  const pixels = window.devicePixelRatio || 1;
  canvas.style.height = `${place.height}px`;
  [canvas.width, canvas.height] = [canvas.clientWidth * pixels, place.height * pixels];
  const pen = canvas.getContext("2d");
  pen.scale(pixels, pixels);
  Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });

  const [first, last] = data.timeline ? [0, data.times * cells] : [time * cells, (time + 1) * cells];
  pen.save();
  if (data.window) {
    pen.rect(...place.box);
    pen.clip();
  }
  if (data.timeline) drawAxes(pen, data, place);
  else drawEdges(pen, data, place, time);
  const looks = Array.from({ length: last - first }, (_, k) => lookOf(data, layer, place, first + k));
  for (const look of looks) drawTile(pen, data, place, look);
  if (data.place) drawCoast(pen, data, place);
  const numbers = looks.map((look) => drawText(pen, data, layer, place, look)).filter(Boolean);
  for (let site = first; site < last; site++) {
    const [t, i] = [Math.floor(site / cells), site % cells];
    if (layer.marks?.[site] && data.pictured) drawBuoy(pen, data, place, t, i);
    if ((layer.marks?.[site] && !data.pictured) || brushed.has(site) || (t === data.time - 1 && data.choices?.includes(i + 1))) {
      outline(pen, data, place, ...place.at(t, i));
      stroke(pen, data.colours.mark, Math.min(2.5, place.w / 6));
    }
    if (waiting?.has(site)) drawWaiting(pen, data, place, place.at(t, i), waiting.get(site));
  }
  if (data.path) (data.pictured ? drawVoyage : drawPath)(pen, data, place, time, numbers);
  if (data.tracks) drawTracks(pen, data, place, chosenTrack, numbers);
  if (cursor) {
    outline(pen, data, place, ...place.at(...cursor));
    stroke(pen, "white", 5);
    stroke(pen, "black", 2.5);
  }
  pen.restore();
  if (hasScale(data)) drawScale(pen, data, place);
  return place;
}
