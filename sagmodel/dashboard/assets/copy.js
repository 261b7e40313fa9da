// The Copy link button.

async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // The clipboard API needs HTTPS or localhost; a class on the local network has neither.
    const box = document.body.appendChild(document.createElement("textarea"));
    box.style.cssText = "position: fixed; top: 0; opacity: 0";
    box.value = text;
    box.select();
    const copied = document.execCommand("copy");
    box.remove();
    return copied;
  }
}

export default function ({ data, parentElement }) {
  let button = parentElement.querySelector("button");
  if (!button) {
    button = parentElement.appendChild(document.createElement("button"));
    button.textContent = "Copy link";
  }
  button.title = data.remark;
  button.onclick = async () => {
    const copied = await copy(data.address);
    button.textContent = copied ? `Copied. ${data.remark}` : "Copy it from the Share page";
    setTimeout(() => (button.textContent = "Copy link"), 3000);
  };
}
