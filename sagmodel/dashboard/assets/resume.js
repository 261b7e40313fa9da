// Asks for a whole run after an outage, when _streamlit/assets/connection.js says so.

let report;

// Streamlit keeps a value that it cannot send, so the first request after the outage has it too.
addEventListener("sagmodel-outage", ({ detail }) => report?.("outage", detail));

export default function ({ setStateValue }) {
  report = setStateValue;
}
