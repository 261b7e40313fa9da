// Draws one layer of a board on a canvas. Times and cells count from 0 here.
// A map shows one time. A timeline shows them all: times across, cells down.

const OUT_OF_REACH = 0;
const CLOSED = 2;
const GREY = "#858b96";
const INK = "#1a1d24";

function colourAt(ramp, share) {
  const position = 2 * Math.min(Math.max(share, 0), 1);
  const index = Math.min(Math.floor(position), 1);
  const channel = (at) => {
    const [from, to] = [ramp[index], ramp[index + 1]].map((hex) => parseInt(hex.slice(at, at + 2), 16));
    return Math.round(from + (to - from) * (position - index));
  };
  return `rgb(${channel(1)},${channel(3)},${channel(5)})`;
}

function shortNumber(value) {
  const size = Math.abs(value);
  if (size >= 1e4 || (size < 5e-4 && size > 0)) return value.toExponential(0);
  return size >= 0.9995 || size === 0 ? String(+value.toPrecision(3)) : value.toFixed(3).replace("0.", ".");
}

// Returns the canvas's height, a cell's size, and where each time and cell lies.
function fit(data, width, tallest) {
  const cells = data.x.length;
  if (data.timeline) {
    const [w, h] = [Math.min((width - 40) / data.times, 80), Math.min(30, tallest / cells)];
    return { w, h, height: h * cells + 22, at: (t, i) => [40 + w * (t + 0.5), h * (i + 0.5)] };
  }
  const margin = data.shape === "node" ? 0.85 : 0.6;
  const [left, top] = [Math.min(...data.x) - margin, Math.min(...data.y) - margin];
  const [across, down] = [Math.max(...data.x) + margin - left, Math.max(...data.y) + margin - top];
  const unit = Math.min(width / across, tallest / down, 60);
  return { w: unit, h: unit, height: unit * down, at: (t, i) => [unit * (data.x[i] - left), unit * (data.y[i] - top)] };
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

function drawCell(pen, data, layer, place, t, i, top) {
  const site = t * data.x.length + i;
  const [x, y] = place.at(t, i);
  const [share, state, small] = [layer.values[site] / (top || 1), data.state[site], Math.min(place.w, place.h)];
  const faint = Math.abs(share) < 2e-3;
  const filled = state !== CLOSED && (state !== OUT_OF_REACH || !faint || layer.marks?.[site]);
  const ink = !filled ? GREY : Math.abs(share) > 0.62 ? "white" : INK;
  outline(pen, data, place, x, y);
  pen.fillStyle = filled ? colourAt(layer.ramp, layer.signed ? (share + 1) / 2 : share) : state === CLOSED ? "#9b937e99" : "#80808012";
  if (state === CLOSED && !faint) pen.fillStyle = colourAt(layer.ramp, layer.signed ? (share + 1) / 2 : share);
  pen.fill();
  const node = data.shape === "node" && !data.timeline;
  if (node) stroke(pen, GREY, 1);

  const badge = data.timeline ? "" : data.badges[i];
  const value = faint ? "0" : shortNumber(layer.values[site] * layer.top);
  const text = data.numbered || node ? String(i + 1) : filled && place.w >= 27 ? value : "";
  const fits = text && small >= (node ? 14 : 19) && !(badge && small < 34);
  if (state === CLOSED) write(pen, "×", x, y, Math.min(small * 0.7, 14), "#26231b");
  else if (fits) write(pen, text, x, y + (badge ? small * 0.2 : 1), Math.min(place.w / (node ? 1.8 : 2.9), 13), ink);
  else if (!filled && !badge) write(pen, "·", x, y, Math.min(small, 14), GREY);
  if (badge) write(pen, badge, x, y + (fits ? -small * 0.2 : 1), Math.max(8, Math.min(small * 0.7, 15)), ink, 700);
}

function drawAxes(pen, data, place) {
  for (let t = 0; t < data.times; t += Math.ceil(26 / place.w)) {
    write(pen, (t ? "" : "t = ") + (t + 1), place.at(t, 0)[0], place.height - 9, 12, GREY);
  }
  for (let i = 0; i < data.x.length; i += Math.ceil(13 / place.h)) {
    write(pen, `${data.badges[i]} ${i + 1}`, 20, place.at(0, i)[1], 12, GREY);
  }
}

function drawPath(pen, data, place, time) {
  const steps = data.path.slice(0, Math.min(time + 1, data.caught || Infinity));
  if (!steps.length) return;
  const aside = (data.timeline ? 0.4 : 0) * place.w; // Keeps the line's corners off the numbers.
  const points = steps.map((cell, t) => place.at(t, cell - 1)).map(([x, y]) => [x - aside, y]);
  pen.beginPath();
  points.forEach((point) => pen.lineTo(...point));
  stroke(pen, "#ffffffaa", 5);
  stroke(pen, "#1769b5", 2.5);
  const caught = steps.length === data.caught;
  pen.beginPath();
  pen.arc(...points.at(-1), caught ? 11 : 6, 0, 2 * Math.PI);
  pen.fillStyle = caught ? data.mark : "#1769b5";
  pen.fill();
  stroke(pen, "white", 2);
  if (caught) write(pen, "!", ...points.at(-1), 15, "white", 700);
}

// Returns how the canvas is laid out, and the value at which its colours end.
function drawLayer(canvas, data, layer, time, tallest, brushed) {
  const cells = data.x.length;
  const place = fit(data, canvas.clientWidth, tallest);
  const pixels = window.devicePixelRatio || 1;
  canvas.style.height = `${place.height}px`;
  [canvas.width, canvas.height] = [canvas.clientWidth * pixels, place.height * pixels];
  const pen = canvas.getContext("2d");
  pen.scale(pixels, pixels);
  Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });

  const [first, last] = data.timeline ? [0, data.times * cells] : [time * cells, (time + 1) * cells];
  const largest = layer.values.subarray(first, last).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const top = (largest > 1e-4 ? largest : 0) * (data.numbered ? 2.5 : 1);
  if (data.timeline) drawAxes(pen, data, place);
  else drawEdges(pen, data, place, time);
  for (let site = first; site < last; site++) drawCell(pen, data, layer, place, Math.floor(site / cells), site % cells, top);
  for (let site = first; site < last; site++) {
    const [t, i] = [Math.floor(site / cells), site % cells];
    if (layer.marks?.[site] || brushed.has(site) || (t === data.time - 1 && data.choices?.includes(i + 1))) {
      outline(pen, data, place, ...place.at(t, i));
      stroke(pen, data.mark, Math.min(2.5, place.w / 6));
    }
  }
  if (data.path) drawPath(pen, data, place, data.timeline && !data.play ? data.times : time);
  return { place, top: top * layer.top };
}
