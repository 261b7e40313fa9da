// Draws paths over a board: one that is played or simulated, or several likely ones.

function trace(pen, points, colour, width, edge = "#ffffff") {
  pen.beginPath();
  points.forEach((point) => pen.lineTo(...point));
  stroke(pen, `${edge}cc`, width + 2.5);
  stroke(pen, colour, width);
}

function dot(pen, point, radius, colour) {
  pen.beginPath();
  pen.arc(...point, radius, 0, 2 * Math.PI);
  pen.fillStyle = colour;
  pen.fill();
  stroke(pen, "white", 1.5);
}

// Draws everywhere but in some boxes.
function behind(pen, place, boxes, draw) {
  pen.save();
  pen.beginPath();
  pen.rect(0, 0, pen.canvas.clientWidth, place.height);
  boxes.forEach((box) => pen.rect(...box));
  pen.clip("evenodd");
  draw();
  pen.restore();
}

// The line passes behind the cells' numbers, whose boxes are given, and a frame marks each stop.
function drawPath(pen, data, place, time, numbers) {
  const steps = data.play ? data.path.slice(0, Math.min(time + 1, data.caught || Infinity)) : data.path;
  const points = steps.flatMap((cell, t) => (cell ? [place.at(t, cell - 1)] : [])); // 0 is off the map.
  if (!points.length) return;
  behind(pen, place, numbers, () => trace(pen, points, data.palette.target, 2.5, data.palette.paper));
  const now = Math.min(time, points.length - 1);
  for (const point of data.timeline ? points : [points[now]]) {
    outline(pen, data, place, ...point);
    stroke(pen, data.palette.target, 2.5);
  }
  if (steps.length === data.caught) {
    const [x, y] = points.at(-1);
    const corner = [x + place.w / 2 - 4, Math.max(y - place.h / 2, 9)];
    dot(pen, corner, 8, data.palette.detected);
    write(pen, "!", ...corner, 12, data.palette.paper, 700);
  }
}

// Each track runs a little to the side of the cells' centres, so that shared stretches show all.
function drawTracks(pen, data, place, chosen, letters) {
  if (data.tracks.length === 1 || chosen !== undefined) return drawTimedTrack(pen, place, data.tracks[chosen ?? 0]);
  for (const [rank, { cells, colour }] of [...data.tracks.entries()].reverse()) {
    const aside = (rank - (data.tracks.length - 1) / 2) * Math.min(4, place.w / 8);
    const points = cells.filter(Boolean).map((cell) => place.at(0, cell - 1)).map(([x, y]) => [x + aside, y + 0.7 * aside]);
    if (!points.length) continue;
    behind(pen, place, letters, () => {
      trace(pen, points, colour, 2.5);
      dot(pen, points.at(-1), 4, colour);
    });
  }
}

// A track by itself has room for the time at which it first reaches each of its cells.
function drawTimedTrack(pen, place, { cells, colour }) {
  const points = cells.map((cell) => cell && place.at(0, cell - 1));
  trace(pen, points.filter(Boolean), colour, 3);
  const radius = Math.min(9, place.w / 2);
  points.forEach((point, t) => {
    if (!point || cells.indexOf(cells[t]) < t) return;
    dot(pen, point, radius, colour);
    if (radius >= 6) write(pen, t + 1, point[0], point[1] + 1, radius * 1.2, "white", 700);
  });
}

// Returns where a picture stands in a cell, above any number, and its size.
function pictureSpot(place, t, i) {
  const [x, y] = place.at(t, i);
  const small = Math.min(place.w, place.h);
  return { x, y: y - (small >= ROOM_FOR_PICTURES ? 7 : 0), size: Math.min(Math.max(0.22 * small, 3.5), 16) };
}

function drawBuoy(pen, data, place, t, i) {
  const { x, y, size } = pictureSpot(place, t, i);
  pen.beginPath();
  pen.arc(x, y, size, 0, 2 * Math.PI);
  pen.fillStyle = data.palette.sensors;
  pen.fill();
  stroke(pen, data.palette.ink, size / 2.5);
  stroke(pen, data.palette.paper, size / 5);
}

// Draws a path as a wake, with a submarine at its end, or on a map at the time shown.
function drawVoyage(pen, data, place, time) {
  const spots = data.path.flatMap((cell, t) => (cell ? [pictureSpot(place, t, cell - 1)] : [])); // 0 is off the map.
  if (!spots.length) return;
  trace(pen, spots.map(({ x, y }) => [x, y]), data.palette.target, 3, data.palette.paper);
  const { x, y, size } = spots[data.timeline ? spots.length - 1 : Math.min(time, spots.length - 1)];
  const length = Math.max(1.7 * size, 9);
  pen.beginPath();
  pen.ellipse(x, y, length, 0.36 * length, 0, 0, 2 * Math.PI);
  pen.rect(x - 0.22 * length, y - 0.72 * length, 0.44 * length, 0.5 * length);
  stroke(pen, data.palette.paper, 3);
  pen.fillStyle = data.palette.target;
  pen.fill();
}
