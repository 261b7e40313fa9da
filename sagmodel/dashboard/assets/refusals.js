// Show an entry's notice only while the same words beneath its control are out of sight.
// Only the browser knows what is scrolled or folded away. WRAPPER is the selector of a container's
// outer element.

const sheet = (window.sagmodelRefusals ??= document.head.appendChild(document.createElement("style")));

function isInSight(element) {
  const box = element?.getBoundingClientRect();
  if (!box?.width || element.closest("details:not([open])")) return false;
  const [x, y] = [box.left + box.width / 2, box.top + Math.min(box.height / 2, 40)];
  return x > 0 && x < innerWidth && y > 0 && y < innerHeight;
}

function choose() {
  if (!document.querySelector(".st-key-refusals")) {
    clearInterval(sheet.timer);
    sheet.textContent = "";
    return;
  }
  const notices = [...document.querySelectorAll('[class*="st-key-unseen-"]')];
  const needed = notices
    .map((notice) => notice.className.match(/st-key-unseen-(\w+)/)[1])
    .filter((id) => !isInSight(document.querySelector(`.st-key-refused-${id} [role="alert"]`)));
  const others = needed.map((id) => `:not(.st-key-unseen-${id})`).join("");
  const rule = `${WRAPPER}:has(> [class*="st-key-unseen-"]${others}) { display: none; }`;
  if (sheet.textContent !== rule) sheet.textContent = rule;
}

clearInterval(sheet.timer);
sheet.timer = setInterval(choose, 150);
choose();
