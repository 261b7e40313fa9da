// Makes a ClassPlayer into a Streamlit component.

const players = new WeakMap();

export default function ({ data, parentElement }) {
  if (!players.has(parentElement)) players.set(parentElement, new ClassPlayer(parentElement));
  const player = players.get(parentElement);
  player.update(data);
  return () => parentElement.isConnected || player.close();
}
