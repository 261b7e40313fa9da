// Lets a presenter's clicker press the projector's buttons. Clickers send these keys.

const BUTTONS = { PageDown: "next", ArrowRight: "next", ArrowDown: "next", " ": "next", PageUp: "previous", ArrowLeft: "previous", ArrowUp: "previous" };
const HELD = "data-clicker-held";

// A double press or click counts once. It would skip the ranking, and no button leads back there.
const DOUBLE_PRESS_SECONDS = 0.7;

function holdForward(seconds) {
  const clicker = window.sagmodelClicker, root = document.documentElement, now = performance.now();
  if (now + 1000 * seconds <= clicker.heldUntil || !seconds) return;
  clicker.heldUntil = now + 1000 * seconds;
  root.toggleAttribute(HELD, true);
  clearTimeout(clicker.timer);
  clicker.timer = setTimeout(() => root.removeAttribute(HELD), 1000 * seconds);
}

function press(event) {
  const focused = event.composedPath()[0];
  const usesKey = focused.matches?.(event.key === " " ? "button, a, summary, input, textarea" : "input, textarea");
  const isPaging = event.key.startsWith("Page");
  if (!(event.key in BUTTONS) || event.repeat || event.altKey || event.ctrlKey || event.metaKey) return;
  if (!isPaging && (usesKey || event.defaultPrevented)) return;
  const button = document.querySelector(`.st-key-${BUTTONS[event.key]} button`);
  if (!button) return;
  event.preventDefault();
  if (BUTTONS[event.key] === "next") {
    if (document.documentElement.hasAttribute(HELD)) return;
    holdForward(DOUBLE_PRESS_SECONDS);
  }
  button.click();
}

function ignoreSecondClick(event) {
  if (event.detail > 1 && event.target.closest(".st-key-foot button")) event.stopPropagation();
}

export default function ({ data }) {
  if (!window.sagmodelClicker) {
    window.sagmodelClicker = { heldUntil: 0 };
    addEventListener("keydown", press);
    addEventListener("click", ignoreSecondClick, { capture: true });
  }
  holdForward(data.heldSeconds);
}
