"""What the tests do in a window of Firefox or WebKit, with real clicks and keys."""

import time

from tests.support.processes import eventually

HOME, END, CONTROL = "\ue011", "\ue010", "\ue009"

# Finds the first element that is drawn and has some text, inside components too.
FIND = """
const [selector, text] = arguments;
const within = (root) => [
  ...root.querySelectorAll(selector),
  ...[...root.querySelectorAll("*")].map((each) => each.shadowRoot).filter(Boolean).flatMap(within),
];
const found = within(document).find(
  (each) => each.getClientRects().length && !each.disabled && each.textContent.includes(text),
);
if (!found) return null;
"""
# Gives an element's middle, once the page is drawn and a click there would reach the element.
MIDDLE = """
if (document.querySelector("[data-test-script-state=running]")) return null;
found.scrollIntoView({ block: "center" });
const box = found.getBoundingClientRect();
const middle = [Math.round(box.x + box.width / 2), Math.round(box.y + box.height / 2)];
return found.contains(found.getRootNode().elementFromPoint(...middle)) ? middle : null;
"""
FOCUS = "found.focus(); return found.getRootNode().activeElement === found;"


class Window:
    """A browser's window. `send` comes from `tests.support.webdriver`."""

    def __init__(self, send, width, height):
        self.send = send
        send("window/rect", {"width": width, "height": height})

    def open(self, address):
        self.send("url", {"url": address})

    def run(self, script, *arguments):
        return self.send("execute/sync", {"script": script, "args": arguments})

    def ask(self, selector, text, script):
        """Wait until there is such an element, `found`, for which a script returns something."""

        def answer():
            time.sleep(0.1)
            return self.run(FIND + script, selector, text)

        try:
            return eventually(answer, 90)
        except AssertionError:
            shown = self.run("return document.body.innerText")
            raise AssertionError(f"no {selector} with {text!r} in: {shown}") from None

    def text(self, selector, text=""):
        """Wait for an element that has some text, and return all its text."""
        return self.ask(selector, text, "return found.textContent")

    def click(self, selector, text=""):
        """Click on an element, once it has stopped moving."""
        before, middle = None, self.ask(selector, text, MIDDLE)
        while middle != before:
            time.sleep(0.3)
            before, middle = middle, self.ask(selector, text, MIDDLE)
        steps = [
            {"type": "pointerMove", "x": middle[0], "y": middle[1]},
            {"type": "pointerDown", "button": 0},
            {"type": "pointerUp", "button": 0},
        ]
        self._act("pointer", steps)

    def type(self, selector, keys, holding=""):
        """Give an element the focus, and press some keys while others are held down."""
        self.ask(selector, "", FOCUS)
        steps = [
            *(("keyDown", key) for key in holding),
            *((kind, key) for key in keys for kind in ("keyDown", "keyUp")),
            *(("keyUp", key) for key in holding),
        ]
        self._act("key", [{"type": kind, "value": key} for kind, key in steps])

    def _act(self, device, steps):
        self.send("actions", {"actions": [{"type": device, "id": device, "actions": steps}]})
