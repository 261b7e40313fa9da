// The Copy link button. It needs clipboard.js.

async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return copyByCommand(text); // A browser may refuse the API, as it does in some frames.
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
    this.offer = parent.appendChild(Object.assign(document.createElement("div"), { className: "offer", popover: "auto", hidden: true }));
    this.offer.append("For someone elsewhere, send one file with sliders. It needs no server.");
    const accept = this.offer.appendChild(document.createElement("button"));
    accept.textContent = "Make an explorer";
    accept.onclick = () => {
      this.offer.hidePopover?.();
      this.trigger("file", true);
    };
    this.rest();
  }

  update(data, trigger) {
    const isNew = data.address !== this.data?.address;
    Object.assign(this, { data, trigger });
    this.element.title = data.remark;
    if (isNew && this.follows) this.copy();
  }

  async copy() {
    const copied = await copy(this.data.address);
    this.element.textContent = copied ? `Copied. ${this.data.remark}` : "Not copied: try again, or use the Share page";
    if (this.data.offersFile) this.showOffer();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.rest(), SHOWN_MILLISECONDS);
  }

  // It floats beneath the button, until the visitor clicks elsewhere or presses Escape.
  showOffer() {
    this.offer.style.top = `${this.element.getBoundingClientRect().bottom + 6}px`;
    this.offer.hidden = false;
    this.offer.togglePopover?.(true);
  }

  rest() {
    this.element.textContent = "Copy link";
    this.follows = false;
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  if (!buttons.has(parentElement)) buttons.set(parentElement, new CopyButton(parentElement));
  buttons.get(parentElement).update(data, setTriggerValue);
}
