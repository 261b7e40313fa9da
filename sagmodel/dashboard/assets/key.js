// Tells the server this browser's secret key, which is made once and is in no address or page.

const NAME = "sagmodel key";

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

export default function ({ data, setStateValue }) {
  if (!data.isKnown) setStateValue("secret", ownKey());
}
