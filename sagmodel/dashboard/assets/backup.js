// Holds a copy of a state that is too large for the address. connection.js hands it back.

export default function ({ data }) {
  window.sagmodelBackup = data;
}
