// Stands in for a control that is hidden, and asks for a run as soon as its place shows.
export default function ({ parentElement, setTriggerValue }) {
  const observer = new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width) setTriggerValue("shown", true);
  });
  observer.observe(parentElement.host);
  return () => observer.disconnect();
}
