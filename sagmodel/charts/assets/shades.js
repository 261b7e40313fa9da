// How a board's numbers become colours and text, by the scale that _scales.py gives each layer.

const channelsOf = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

function luminanceOf(channels) {
  const [red, green, blue] = channels.map((c) => (c <= 10 ? c / 3294.6 : ((c / 255 + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

const isBright = (channels) => luminanceOf(channels) > 0.179;

// The theme is dark where the text is bright.
function themeOfText(colour) {
  return isBright(colour.match(/[\d.]+/g).slice(0, 3).map(Number)) ? "dark" : "light";
}

// Returns a value's place on its ramp, which is negative for a negative value.
function shadeOf({ top, power, strongest, faint, least }, value) {
  const share = Math.min(Math.abs(value) / top, 1);
  return share < faint ? 0 : Math.sign(value) * strongest * (least + (1 - least) * share ** power);
}

// Returns the red, green and blue at a place on a ramp of three colours.
function channelsAt(ramp, isSigned, shade) {
  const position = isSigned ? shade + 1 : 2 * Math.max(shade, 0);
  const index = Math.min(Math.floor(position), 1);
  const [from, to] = [ramp[index], ramp[index + 1]].map(channelsOf);
  return from.map((start, at) => Math.round(start + (to[at] - start) * (position - index)));
}

function numberText({ top, faint, factor, decimals, suffix, is_signed }, value) {
  if (Math.abs(value) < (faint * top) / 4) return "0";
  const size = Math.abs(value) * factor;
  const sign = value < 0 ? "−" : is_signed ? "+" : "";
  if (decimals > 4 || size >= 1e4) return sign + size.toExponential(0).replace("+", "") + suffix;
  const written = size.toFixed(decimals);
  if (+written) return sign + written + suffix;
  return sign ? "≈0" : `<${(10 ** -decimals).toFixed(decimals).replace(/^0/, "")}${suffix}`;
}
