// A Board whose strokes go to the outbox. It marks those that the server has not yet drawn.

class KeptBoard {
  constructor(parent) {
    this.board = new Board(parent);
  }

  show() {
    const { work, board: data } = this.data;
    const path = work.path && pathAfter(work);
    const known = path?.includes(null) ? path.slice(0, path.indexOf(null)) : path;
    const moved = String(path) === String(work.path) ? {} : { path: known, ...this.choicesAfter(path) };
    this.board.waiting = work.path ? null : this.signs();
    this.board.update({ ...data, ...moved }, (_, strokes) => this.add(strokes.at(-1).sites));
  }

  // In a small game the browser has the graph of states, so that no tap waits for the server.
  choicesAfter(path) {
    if (!this.data.graph || path.includes(null)) return { choices: [] };
    const { starts, cells, firstArcs, heads } = this.data.graph;
    let states = [...Array(starts).keys()];
    for (const cell of path) {
      const state = states.find((each) => cells[each] === cell);
      states = state === undefined ? [] : heads.slice(firstArcs[state], firstArcs[state + 1]);
    }
    return { choices: states.map((state) => cells[state]), time: Math.min(path.length + 1, this.data.work.horizon) };
  }

  add(sites) {
    const { work, kind } = this.data;
    const fromOne = sites.map(([t, i]) => [t + 1, i + 1]);
    if (work.path) addDeed(work, ["go", ...fromOne[0]]);
    else addDeed(work, [shared.erasingIn === work.task ? "erase" : "paint", kind, fromOne]);
  }

  // Returns, for each site that a waiting deed changes, whether it gains or loses.
  signs() {
    const { work, kind, board: data } = this.data;
    const deeds = [];
    for (const deed of waitingDeeds(work)) {
      if (deed[0] === "undo") deeds.pop();
      else if (deed[0] !== "send") deeds.push(deed);
    }
    const signs = new Map();
    for (const [word, ownKind, sites] of deeds) {
      if (word === "clear" || word === "spread") {
        signs.clear();
        unpack(data.layers[0].values, Float32Array).forEach((value, site) => value > 0 && signs.set(site, "−"));
      }
      if (word === "spread") {
        const first = (data.time - 1) * data.x.length;
        unpack(data.state, Uint8Array).forEach((state, site) => state === IN_REACH && site >= first && signs.set(site, "+"));
      } else if (ownKind === kind) {
        for (const [time, cell] of sites) signs.set((time - 1) * data.x.length + cell - 1, word === "paint" ? "+" : "−");
      }
    }
    return signs;
  }

  end() {
    this.board.play(false);
    this.board.observer.disconnect();
  }
}

export default componentOf(KeptBoard);
