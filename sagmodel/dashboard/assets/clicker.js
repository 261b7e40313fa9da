// Lets a presenter's clicker press the projector's buttons. Clickers send these keys.

const BUTTONS = { PageDown: "next", ArrowRight: "next", ArrowDown: "next", " ": "next", PageUp: "previous", ArrowLeft: "previous", ArrowUp: "previous" };
const HELD = "data-clicker-held";

function press(event) {
  const focused = event.composedPath()[0];
  const usesKey = focused.matches?.(event.key === " " ? "button, a, summary, input, textarea" : "input, textarea");
  const isPaging = event.key.startsWith("Page");
  if (!(event.key in BUTTONS) || event.repeat || event.altKey || event.ctrlKey || event.metaKey) return;
  if (!isPaging && (usesKey || event.defaultPrevented)) return;
  const button = document.querySelector(`.st-key-${BUTTONS[event.key]} button`);
  if (!button) return;
  event.preventDefault();
  if (!document.documentElement.hasAttribute(HELD)) button.click();
}

export default function ({ data }) {
  const hold = (isHeld) => document.documentElement.toggleAttribute(HELD, isHeld);
  if (!window.sagmodelClicker) addEventListener("keydown", press);
  clearTimeout(window.sagmodelClicker);
  hold(data.heldSeconds > 0);
  window.sagmodelClicker = setTimeout(hold, 1000 * data.heldSeconds, false);
}
