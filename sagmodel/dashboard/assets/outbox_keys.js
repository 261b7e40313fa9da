// Rows of buttons that add to the outbox. They are reused, so that one keeps the keyboard's focus.

function fill(parent, count, tag) {
  while (parent.children.length > count) parent.lastChild.remove();
  while (parent.children.length < count) parent.append(document.createElement(tag));
  return parent.children;
}

class Keys {
  constructor(parent) {
    this.root = parent.appendChild(document.createElement("div"));
  }

  show() {
    const { work, rows, look } = this.data;
    this.root.className = look;
    if (look !== "tools") Object.assign(this.root, { role: "group", ariaLabel: `Your cell at time ${work.path.length + 1}` });
    [...fill(this.root, rows.length, "div")].forEach((line, at) => {
      [...fill(line, rows[at].length, "button")].forEach((button, place) => this.showKey(button, rows[at][place]));
    });
  }

  showKey(button, { label, deed, is_enabled }) {
    const { work } = this.data;
    button.textContent = label;
    button.onclick = () => addDeed(work, deed);
    if (deed[0] === "erase") {
      button.ariaPressed = String(shared.erasingIn === work.task);
      button.onclick = () => {
        shared.erasingIn = shared.erasingIn === work.task ? null : work.task;
        this.show();
      };
    } else if (["go", "head"].includes(deed[0])) {
      // After a step, only the server knows the next choices.
      button.disabled = !is_enabled || (isOffline() && String(pathAfter(work)) !== String(work.path));
    } else button.disabled = !is_enabled && !waitingDeeds(work).length;
  }
}

export default componentOf(Keys);
