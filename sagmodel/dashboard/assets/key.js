// Tells the server this browser's secret key, which is made once and is in no address or page.

const NAME = "sagmodel key";
const FIRST_WAIT_SECONDS = 8;
const TIMER = "sagmodel key timer";

function newKey() {
  return [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

function ownKey() {
  try {
    if (!/^[0-9a-f]{32}$/.test(localStorage.getItem(NAME))) localStorage.setItem(NAME, newKey());
    return localStorage.getItem(NAME);
  } catch {
    return (window[NAME] ??= newKey()); // Storage is blocked, so the key lasts until a reload.
  }
}

// A busy server can lose a request, and the page is of no use without the key. So it is sent again,
// ever more rarely, since a server that is only slow would have to begin its run anew.
export default function ({ data, parentElement, setStateValue }) {
  const send = (seconds) => {
    setStateValue("secret", ownKey());
    window[TIMER] = setTimeout(() => parentElement.isConnected && send(2 * seconds), 1000 * seconds);
  };
  clearTimeout(window[TIMER]);
  if (!data.isKnown) send(FIRST_WAIT_SECONDS);
}
