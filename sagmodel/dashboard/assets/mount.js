// Makes a Board into a Streamlit component.

const boards = new WeakMap();
const latestByName = new Map();

export default function ({ data, parentElement, setStateValue }) {
  if (!boards.has(parentElement)) boards.set(parentElement, new Board(parentElement));
  const board = boards.get(parentElement);
  board.update(data, setStateValue);
  const earlier = latestByName.get(data.name);
  latestByName.set(data.name, board);
  // A board that was replaced only to forget its strokes goes on where the visitor was.
  if (data.isReplacement && earlier && earlier !== board && earlier.data.time === data.time) {
    board.letFingerPaint(earlier.fingerPaints);
    board.show(Math.min(earlier.time, data.times - 1));
  }
  return () => {
    board.play(false);
    board.observer.disconnect();
  };
}
