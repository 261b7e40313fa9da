// Lets a presenter's clicker press the projector's buttons. Clickers send these keys.

const BUTTONS = { PageDown: "next", ArrowRight: "next", ArrowDown: "next", " ": "next", PageUp: "previous", ArrowLeft: "previous", ArrowUp: "previous" };

function press(event) {
  const focused = event.composedPath()[0];
  const usesKey = focused.matches?.(event.key === " " ? "button, a, summary, input, textarea" : "input, textarea");
  const isPaging = event.key.startsWith("Page");
  if (!(event.key in BUTTONS) || event.repeat || event.altKey || event.ctrlKey || event.metaKey) return;
  if (!isPaging && (usesKey || event.defaultPrevented)) return;
  const button = document.querySelector(`.st-key-${BUTTONS[event.key]} button`);
  if (!button) return;
  event.preventDefault();
  button.click();
}

export default function () {
  window.sagmodelClicker ??= (addEventListener("keydown", press), true);
}
