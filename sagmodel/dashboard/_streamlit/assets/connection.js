// Monitors the connection to the server, says when it is down, and has the page redrawn after it.
//
// The root element's data-connection is one of these, and "sagmodel-connection" tells of a change:
//   online
//   silent     The websocket is open, but the server does not answer. What is sent may yet arrive.
//   down       It is closed, and Streamlit tries to open another.
//   returning  It has, but the page still shows the widgets of before, which may be dead.
//
// Streamlit has no public way to test or replace its websocket, so this takes hold of it as it sends.

// Time is counted in ticks, so that a page which was asleep or busy does not blame the server.
const TICK_MILLISECONDS = 500;
const QUIET_TICKS = 4; // After so long without a message, the server is asked for one,
const SILENT_TICKS = 10; // and after so long the visitor is told.
const DEAD_TICKS = 4; // The websocket is replaced if it stays silent so long while plain requests work.
const SETTLED_TICKS = 240; // Until then each replacement doubles that wait: the line may just be slow.
const HEALTH_MILLISECONDS = 4000;
const DOUBT_MILLISECONDS = 12000;

const OFFLINE = "You are offline. The page will reconnect by itself.";
const WORDS = { online: "", silent: OFFLINE, down: OFFLINE, returning: "Reconnecting…" };
const DOUBT = "You are back online. Your last change may not have arrived, so please check it.";

const APP = "[data-testid=stApp]";
const CONTAINER = "[data-testid=stElementContainer], [class*=st-key-section-] summary";

// Tells whether something on the page needs the server. What goes through the outbox does not.
function isControl(box) {
  const board = box.querySelector("[data-testid^=stBidiComponent]")?.shadowRoot;
  if (box.closest("[class*=st-key-kept-]")) return false;
  return box.matches("summary") || Boolean(box.querySelector("input, textarea, button, a") ?? board?.querySelector("canvas.editable"));
}

class Connection {
  constructor(heartbeat) {
    Object.assign(this, { heartbeat, quiet: 0, reachable: 0, patience: DEAD_TICKS, sinceReplaced: 0, locked: [] });
    this.app = document.querySelector(APP);
    this.banner = document.body.appendChild(Object.assign(document.createElement("div"), { className: "connection", role: "status" }));
    this.enter("online");
    this.catchSockets();
    const attributeFilter = ["data-test-connection-state", "data-test-script-state"];
    new MutationObserver(() => this.followStreamlit()).observe(this.app, { attributeFilter });
    new MutationObserver(() => this.closeErrorDialog()).observe(document.body, { childList: true });
    for (const type of ["pointerup", "keydown", "drop"]) {
      addEventListener(type, ({ target }) => this.noteTouch(target.closest?.(CONTAINER)), true);
    }
    // A browser does not fetch again one of Streamlit's scripts that it once failed to get.
    addEventListener("vite:preloadError", () => (this.hasLostScript = true));
    for (const type of ["online", "visibilitychange"]) addEventListener(type, () => this.ask());
    setInterval(() => this.tick(), TICK_MILLISECONDS);
  }

  catchSockets() {
    const connection = this;
    const { send } = WebSocket.prototype;
    WebSocket.prototype.send = function (message) {
      if (this !== connection.socket && this.url.includes("/_stcore/stream")) {
        connection.socket = this;
        this.addEventListener("message", () => this === connection.socket && connection.hear());
      }
      return send.call(this, message);
    };
  }

  get isOpen() {
    return this.app.dataset.testConnectionState === "CONNECTED";
  }

  get isIdle() {
    return this.app.dataset.testScriptState === "notRunning";
  }

  ask() {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(this.heartbeat);
  }

  hear() {
    this.quiet = this.reachable = 0;
    if (this.state === "silent") this.enter(this.outage ? "returning" : "online");
    if (this.state === "online") this.isTouchUnanswered = false;
    else this.followStreamlit();
  }

  noteTouch(box) {
    if (!box || !isControl(box)) return;
    this.isTouchUnanswered = true;
    if (!this.socket) this.quiet = 0;
    if (this.state === "online") this.say("");
  }

  tick() {
    if (document.hidden || !this.isOpen) return;
    this.quiet += 1;
    if (!this.socket) {
      // Not at once: Streamlit would merge it with what the page sends as it opens, and run only the fragment.
      if (this.quiet % QUIET_TICKS === 0 && this.isIdle) this.greet();
      return;
    }
    if (++this.sinceReplaced > SETTLED_TICKS + this.patience) this.patience = DEAD_TICKS;
    // A report is lost with its widget, if the server goes to another page.
    if (this.state === "returning" && this.isIdle && ++this.sinceReported >= SILENT_TICKS) this.report(this.outage);
    if (this.quiet % QUIET_TICKS === 0) this.ask();
    if (this.quiet < SILENT_TICKS) return;
    this.enter("silent");
    if (!this.reachable) this.checkHealth();
    else if (++this.reachable > this.patience) this.replaceSocket();
  }

  async checkHealth() {
    if (this.isChecking) return;
    this.isChecking = true;
    const address = this.socket.url.replace(/^ws/, "http").replace("/_stcore/stream", "/_stcore/health");
    const reply = await fetch(address, { cache: "no-store", signal: AbortSignal.timeout(HEALTH_MILLISECONDS) }).catch(() => null);
    this.isChecking = false;
    if (reply?.ok && this.state === "silent") this.reachable = 1;
  }

  // Closing it would wait for the server's reply, so Streamlit is told at once that it has closed.
  replaceSocket() {
    Object.assign(this, { patience: 2 * this.patience, sinceReplaced: 0 });
    this.socket.dispatchEvent(new CloseEvent("close", { code: 1006 }));
  }

  followStreamlit() {
    if (!this.isOpen && this.state !== "down") {
      const backup = window.sagmodelBackup;
      const isNeeded = backup?.token === new URLSearchParams(location.search).get("s");
      Object.assign(this, { outage: { id: Date.now(), backup: isNeeded ? backup.state : null }, quiet: 0, reachable: 0 });
      this.enter("down");
      this.report(this.outage);
    } else if (this.isOpen && this.state === "down") {
      if (this.hasLostScript) location.reload();
      this.enter("returning");
      this.report(this.outage);
    } else if (this.state === "returning" && this.isIdle && this.redrawnAfter === this.outage.id) this.recover();
  }

  report(outage) {
    this.sinceReported = 0;
    dispatchEvent(new CustomEvent("sagmodel-outage", { detail: outage }));
  }

  // Takes the last outage of which the server's latest run knew.
  noteRun(redrawnAfter) {
    this.redrawnAfter = redrawnAfter;
    this.followStreamlit();
  }

  recover() {
    if (this.outage.backup) this.report({ id: this.outage.id }); // It need not go with every request.
    this.outage = null;
    this.enter("online");
    if (this.isTouchUnanswered) {
      this.say(DOUBT);
      this.doubtTimer = setTimeout(() => this.say(""), DOUBT_MILLISECONDS);
    }
    this.isTouchUnanswered = false;
  }

  enter(state) {
    if (state === this.state) return;
    this.state = document.documentElement.dataset.connection = state;
    this.say(WORDS[state]);
    for (const box of this.locked) box.inert = false;
    this.locked = this.outage ? [...document.querySelectorAll(CONTAINER)].filter(isControl) : [];
    for (const box of this.locked) box.inert = true;
    dispatchEvent(new Event("sagmodel-connection"));
  }

  say(words) {
    clearTimeout(this.doubtTimer);
    this.banner.textContent = words;
  }

  // Streamlit's own dialog would cover the page. It stays only if Streamlit has given up.
  closeErrorDialog() {
    if (this.state !== "down" || this.app.dataset.testConnectionState === "DISCONNECTED_FOREVER") return;
    document.querySelector("[data-testid=stDialog] [aria-label=Close]")?.click();
  }
}

let connection, hasWarned;

function isAsExpected() {
  const { testConnectionState, testScriptState } = document.querySelector(APP)?.dataset ?? {};
  if (testConnectionState && testScriptState) return true;
  if (!hasWarned) console.warn("sagmodel: Streamlit's page has changed, so the connection is not monitored.");
  hasWarned = true;
  return false;
}

export default function ({ data, setTriggerValue }) {
  if (!connection && !isAsExpected()) return;
  connection ??= new Connection(new Uint8Array(data.heartbeat));
  connection.noteRun(data.redrawnAfter);
  connection.greet = () => setTriggerValue("greeting", true);
}
