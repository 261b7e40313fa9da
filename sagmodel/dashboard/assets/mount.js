// Makes a Board into a Streamlit component.

const boards = new WeakMap();

export default function ({ data, parentElement, setStateValue }) {
  if (!boards.has(parentElement)) boards.set(parentElement, new Board(parentElement));
  const board = boards.get(parentElement);
  board.update(data, setStateValue);
  return () => {
    board.play(false);
    board.observer.disconnect();
  };
}
