// Copying on plain http, as on a classroom's network. Browsers offer their clipboard API only on
// HTTPS and localhost, but their older Copy command works everywhere, soon after a click.

// Returns whether the text was copied. The keyboard's focus stays where it is, and so no menu closes.
function copyByCommand(text) {
  let isWritten = false;
  const write = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
    event.stopImmediatePropagation(); // A table would write its selected cells instead.
    isWritten = true;
  };
  // Safari runs the command only while something is selected.
  const selected = document.body.appendChild(document.createElement("span"));
  selected.style.cssText = "position: fixed; top: 0; opacity: 0; user-select: text; -webkit-user-select: text";
  selected.textContent = "copy";
  getSelection().selectAllChildren(selected);
  addEventListener("copy", write, true);
  try {
    return document.execCommand("copy") && isWritten;
  } finally {
    removeEventListener("copy", write, true);
    getSelection().removeAllRanges();
    selected.remove();
  }
}

// Streamlit's copy icons call this, and its tables take no pasted cells while it is missing.
navigator.clipboard ??= {
  async writeText(text) {
    if (!copyByCommand(text)) throw new DOMException("The browser refused to copy.", "NotAllowedError");
  },
};
