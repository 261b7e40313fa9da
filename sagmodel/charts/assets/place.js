// What a board of a real place has besides its cells: the coast, a scale bar, positions and a clock.

const SCALE_HEIGHT = 18;

const hasScale = (data) => Boolean(data.place) && !data.thumbnail;

function drawCoast(pen, data, layout) {
  const [x, y] = layout.at(0, 0);
  const toCanvas = (across, down) => [x + across * layout.w, y + down * layout.w];
  const [right, bottom] = toCanvas(Math.max(...data.x) + 0.5, Math.max(...data.y) + 0.5);
  const [left, top] = toCanvas(-0.5, -0.5);
  pen.save();
  pen.beginPath();
  pen.rect(left, top, right - left, bottom - top);
  pen.clip();
  drawLand(pen, data.place.coast, toCanvas, data.palette.coast, data.place.colours[1], layout.height > 200 ? 1.1 : 0.8, `${data.palette.paper}70`);
  pen.restore();
}

function drawScale(pen, data, layout) {
  const [cells, label] = data.place.scale;
  const [left, y] = [layout.box[0] + 2, layout.height - SCALE_HEIGHT / 2];
  const right = left + cells * layout.w;
  pen.save();
  pen.beginPath();
  for (const point of [[left, y - 4], [left, y + 2], [right, y + 2], [right, y - 4]]) pen.lineTo(...point);
  stroke(pen, data.textColour, 1.5);
  pen.textAlign = "left";
  write(pen, label, right + 5, y, data.large ? 14 : 11, data.textColour);
  pen.restore();
}

function inMinutes(angle, sides) {
  const hundredths = Math.round(Math.abs(angle) * 6000);
  const minutes = ((hundredths % 6000) / 100).toFixed(2).padStart(5, "0");
  return `${Math.floor(hundredths / 6000)}°${minutes}′${sides[+(angle < 0)]}`;
}

// Each of these returns a list, which is empty if the game does not say.
function positionOf({ place }, cell) {
  const degrees = place && (place.unpacked ??= unpack(place.degrees, Float64Array));
  return degrees?.length ? [`${inMinutes(degrees[2 * cell + 1], "NS")} ${inMinutes(degrees[2 * cell], "EW")}`] : [];
}

function clockAt({ place, times }, time) {
  return place?.clock.length && times > 1 ? [place.clock[time]] : [];
}
