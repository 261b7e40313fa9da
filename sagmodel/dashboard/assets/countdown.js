// A round's countdown. The server says how long is left, so the browser's own clock does not matter.

const LAST_SECONDS = 10;

export default function ({ data, parentElement }) {
  const shown = parentElement.querySelector("b");
  const end = performance.now() + 1000 * data.seconds;
  const tick = () => {
    const left = Math.max(Math.ceil((end - performance.now()) / 1000), 0);
    shown.textContent = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
    shown.classList.toggle("last", left <= LAST_SECONDS);
  };
  tick();
  clearInterval(shown.timer);
  shown.timer = setInterval(() => (shown.isConnected ? tick() : clearInterval(shown.timer)), 200);
}
