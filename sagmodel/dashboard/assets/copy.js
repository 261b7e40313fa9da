// The Copy link button.

async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // The clipboard API needs HTTPS or localhost; a class on the local network has neither.
    const box = document.body.appendChild(document.createElement("textarea"));
    box.style.cssText = "position: fixed; top: 0; opacity: 0";
    box.value = text;
    box.select();
    const copied = document.execCommand("copy");
    box.remove();
    return copied;
  }
}

const SHOWN_MILLISECONDS = 3000;
const buttons = new WeakMap();

class CopyButton {
  constructor(parent) {
    this.element = parent.appendChild(document.createElement("button"));
    this.element.onclick = () => {
      // The click may also have ended an entry in a box, whose link is still on its way.
      // So the copy follows the link for a moment, unless the visitor does something else.
      this.follows = true;
      for (const action of ["pointerdown", "keydown"]) addEventListener(action, () => (this.follows = false), { once: true, capture: true });
      this.copy();
    };
    this.rest();
  }

  update(data) {
    const isNew = data.address !== this.data?.address;
    this.data = data;
    this.element.title = data.remark;
    if (isNew && this.follows) this.copy();
  }

  async copy() {
    const copied = await copy(this.data.address);
    this.element.textContent = copied ? `Copied. ${this.data.remark}` : "Not copied: try again, or use the Share page";
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.rest(), SHOWN_MILLISECONDS);
  }

  rest() {
    this.element.textContent = "Copy link";
    this.follows = false;
  }
}

export default function ({ data, parentElement }) {
  if (!buttons.has(parentElement)) buttons.set(parentElement, new CopyButton(parentElement));
  buttons.get(parentElement).update(data);
}
