// Lets the keyboard reach formulas and code that scroll, which Streamlit draws with no tab stop.

const SCROLLERS = ".katex-display, [data-testid=stCode] pre";

export default function () {
  const mark = () => {
    for (const box of document.querySelectorAll(SCROLLERS)) box.tabIndex = 0;
  };
  const observer = new MutationObserver(mark);
  observer.observe(document.body, { childList: true, subtree: true });
  mark();
  return () => observer.disconnect();
}
