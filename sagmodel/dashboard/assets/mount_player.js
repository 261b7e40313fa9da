// Makes a Player into a Streamlit component.

const players = new WeakMap();

export default function ({ data, parentElement }) {
  if (!players.has(parentElement)) players.set(parentElement, new Player(parentElement));
  const player = players.get(parentElement);
  player.update(data.search, data.isLarge);
  return () => player.close();
}
