// A small map that reports where it is clicked. It is joined to the charts' coast.js.

function drawLocator(canvas, { window: [west, south, east, north], coast, position, colours }) {
  const [width, pixels] = [canvas.clientWidth, window.devicePixelRatio || 1];
  [canvas.width, canvas.height] = [width * pixels, (width * pixels) / 2];
  const pen = canvas.getContext("2d");
  pen.scale(pixels, pixels);
  const toCanvas = (x, y) => [((x - west) / (east - west)) * width, (((north - y) / (north - south)) * width) / 2];
  Object.assign(pen, { fillStyle: colours.sea, lineJoin: "round" });
  pen.fillRect(0, 0, width, width / 2);
  drawLand(pen, coast, toCanvas, colours.coast, colours.land, 0.4);
  if (!position) return;
  pen.beginPath();
  pen.arc(...toCanvas(position[1], position[0]), 5, 0, 2 * Math.PI);
  Object.assign(pen, { strokeStyle: colours.mark, lineWidth: 2.5 });
  pen.stroke();
}

export default function ({ data, parentElement, setStateValue }) {
  const canvas = parentElement.querySelector("canvas");
  canvas.onclick = ({ offsetX, offsetY }) => {
    const [west, south, east, north] = data.window;
    const latitude = north - (offsetY / canvas.clientHeight) * (north - south);
    const longitude = west + (offsetX / canvas.clientWidth) * (east - west);
    setStateValue("click", [latitude, longitude, Date.now()]);
  };
  const observer = new ResizeObserver(() => drawLocator(canvas, data));
  canvas.observer?.disconnect();
  canvas.observer = observer;
  observer.observe(canvas);
  return () => observer.disconnect();
}
