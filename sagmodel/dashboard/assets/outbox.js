// The list of what a student has done and the server has not yet taken. outbox.py says why.
// It is joined to each control's script, so what they share is on the window.

const STORED_AS = "sagmodel outbox";
const KEPT_MILLISECONDS = 24 * 3600 * 1000; // By then the class that an entry was for has ended.
const CHANGED = "sagmodel-outbox";

// If the browser's storage is blocked or full, a list is kept here until a reload.
const shared = (window.sagmodelOutbox ??= { lists: {}, erasingIn: null });

const storageOf = (work) => (work.outlasts_tab ? "localStorage" : "sessionStorage");
const isOffline = () => (document.documentElement.dataset.connection ?? "online") !== "online";

function readList(work) {
  try {
    const list = shared.lists[storageOf(work)] ?? JSON.parse(window[storageOf(work)].getItem(STORED_AS));
    return list.filter(({ id, deed }) => id > Date.now() - KEPT_MILLISECONDS && Array.isArray(deed));
  } catch {
    return [];
  }
}

function writeList(work, list) {
  try {
    window[storageOf(work)].setItem(STORED_AS, JSON.stringify(list));
    delete shared.lists[storageOf(work)];
  } catch {
    shared.lists[storageOf(work)] = list;
  }
}

const untaken = (work) => readList(work).filter(({ box, id }) => box === work.box && id > work.taken);
const waitingDeeds = (work) => untaken(work).filter(({ task }) => task === work.task).map(({ deed }) => deed);

function addDeed(work, deed) {
  const list = readList(work);
  const id = Math.max(Date.now(), work.taken + 1, (list.at(-1)?.id ?? 0) + 1);
  writeList(work, [...list, { id, box: work.box, task: work.task, deed }]);
  dispatchEvent(new Event(CHANGED));
}

// Returns the path as it will be. A cell is null if only the server can tell which it is.
function pathAfter(work) {
  const path = [...work.path];
  for (const [word, ...details] of waitingDeeds(work)) {
    if (word === "go" && details[0] === path.length + 1) path.push(details[1]);
    else if (word === "head") path.push(String(path) === String(work.path) ? details[2] : null);
    else if (word === "back") path.pop();
    else if (word === "restart") path.length = 0;
  }
  return path;
}

const controls = new WeakMap();

// Makes a Streamlit component of a class, which is shown again whenever the list or the connection changes.
function componentOf(Control) {
  return (mounting) => {
    const { parentElement } = mounting;
    if (!controls.has(parentElement)) {
      const control = new Control(parentElement);
      const listening = new AbortController();
      for (const type of [CHANGED, "sagmodel-connection", "storage"]) {
        addEventListener(type, () => control.show(), { signal: listening.signal });
      }
      controls.set(parentElement, { control, listening });
    }
    const { control, listening } = controls.get(parentElement);
    Object.assign(control, { data: mounting.data, setStateValue: mounting.setStateValue }).show();
    return () => {
      if (parentElement.isConnected) return; // Streamlit also ends a call that a later one has overtaken.
      listening.abort();
      control.end?.();
    };
  };
}
