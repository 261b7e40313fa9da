// Unpacks arrays, and draws land from its outlines. The board and the world map share this.

function unpack(text, Kind) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < letters.length; at++) bytes[at] = letters.charCodeAt(at);
  return new Kind(bytes.buffer);
}

// An outline's stretches are joined for the fill. The joins are cuts, such as 180°, and get no line.
function drawLand(pen, coast, toCanvas, lineColour, fillColour, lineWidth, edgeColour = "#ffffff70") {
  const points = (coast.unpacked ??= unpack(coast.points, Float32Array));
  const [land, shore] = [new Path2D(), new Path2D()];
  let at = 0;
  for (const stretches of coast.lengths) {
    stretches.forEach((length, stretch) => {
      for (let k = 0; k < length; k++, at += 2) {
        const point = toCanvas(points[at], points[at + 1]);
        land[k || stretch ? "lineTo" : "moveTo"](...point);
        shore[k ? "lineTo" : "moveTo"](...point);
      }
    });
  }
  // An edge sets the line off against strongly coloured cells.
  Object.assign(pen, { fillStyle: fillColour, strokeStyle: edgeColour, lineWidth: 2.6 * lineWidth });
  pen.fill(land);
  pen.stroke(shore);
  Object.assign(pen, { strokeStyle: lineColour, lineWidth });
  pen.stroke(shore);
}
