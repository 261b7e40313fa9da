// Sends the outbox until the server has taken it, and says how the answer stands.

const RESEND_MILLISECONDS = 5000;

const SENDING = ["Sending your answer…", ""];
const WILL_SEND = ["Offline: your answer is not sent yet.", "It is kept here, and goes when you are back online."];
const KEPT = ["Offline: your changes are kept here.", "You can send them now, and they go when you are back."];
const KEPT_STEP = ["Offline: your path is kept here.", "If no cell is outlined, go on when you are back online."];

class SendBar {
  constructor(parent) {
    const make = (within, tag, properties) => within.appendChild(Object.assign(document.createElement(tag), properties));
    this.root = make(parent, "div", { className: "bar" });
    const status = make(this.root, "p", { role: "status" });
    [this.lead, this.rest] = [make(status, "b"), make(status, "span")];
    this.button = make(this.root, "button", { onclick: () => addDeed(this.data.work, ["send"]) });
  }

  show() {
    const { work, bar } = this.data;
    const list = readList(work);
    const left = list.filter(({ box, id }) => box !== work.box || id > work.taken);
    if (left.length < list.length) writeList(work, left);
    this.send();
    this.root.hidden = !bar;
    if (!bar) return;
    const words = waitingDeeds(work).map(([word]) => word);
    const changes = words.filter((word) => word !== "send");
    let isComplete = changes.length ? changes.at(-1) !== "clear" : bar.is_complete;
    if (work.path) isComplete = pathAfter(work).length >= work.horizon;
    let status = bar.status;
    if (words.includes("send")) status = isOffline() ? WILL_SEND : SENDING;
    else if (changes.length && isOffline()) status = isComplete || !work.path ? KEPT : KEPT_STEP;
    else if (changes.length) status = bar.status_if_changed;
    if (String(status) !== this.said) [this.lead.textContent, this.rest.textContent] = [status[0], ` ${status[1]}`];
    this.said = String(status);
    this.button.textContent = bar.label;
    this.button.disabled = !isComplete || (words.length ? words.at(-1) === "send" : bar.is_sent);
  }

  send(again) {
    const entries = untaken(this.data.work);
    const last = entries.at(-1)?.id;
    // A stalled connection may yet deliver, but one that is down, or a page not yet redrawn, cannot.
    if (!last || ["down", "returning"].includes(document.documentElement.dataset.connection)) this.lastSent = null;
    else if (again || last !== this.lastSent) {
      this.lastSent = last;
      this.setStateValue("entries", entries);
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.send(true), RESEND_MILLISECONDS);
    }
  }

  end() {
    clearTimeout(this.timer);
  }
}

export default componentOf(SendBar);
