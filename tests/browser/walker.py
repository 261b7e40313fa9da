"""A visitor who does random things to whatever is on the page, and checks it after each."""

import random
import re
import time
from contextlib import suppress
from functools import partial

from playwright.sync_api import Error as BrowserError

from sagmodel import preset
from sagmodel.dashboard.layout.frame import PAGES
from sagmodel.io.scenarios import scenario_text
from sagmodel.scenario.edits.draft import changed_fields
from sagmodel.scenario.presets import GALLERY, PRESETS
from tests.browser.actions import (
    MOVEMENT,
    SUPPLY,
    choose,
    click_cell,
    drop_down,
    state,
    type_into,
    unfold,
)
from tests.browser.agreement import READ_PAGE, check_page
from tests.browser.outages import OUTAGES, is_heartbeat, outage
from tests.support.cases import case

QUIET_SECONDS = 0.35
"""The page has settled when it has exchanged no message with the server for so long."""

REPLY_SECONDS = 3
"""It waits so much longer for a reply, since the server holds back the start of a run."""

SESSION_SECONDS = 2
"""The walk's server keeps a session for so long after its connection has ended."""

PATIENCE_SECONDS = 90
LARGEST = 1500
"""When cells times horizon is more, the walk starts afresh, to keep the direct solves quick."""

FEWEST_OPEN = 3
"""The sidebar's folds are closed in a new session, and the walk opens so many of them."""

SLOW_CHOICES = ("Always", "path-target", "path-searcher", "markov-target", "markov-searcher")
"""These take CBC too long on a map, so the walk takes them back after a look."""

TO_A_CLASS = re.compile("Start a round|Start a lesson|Resume a saved class")
"""These buttons leave the dashboard. A class has tests of its own."""

TEXTS = {
    "fade": ["", "1, 0.5", "1 0.5 0.25", "1", "x"],
    "total_budget": ["", "2", "4.5", "-1"],
    "cap": ["", "0.3", "1", "x"],
    "footprint": ["", "1, 0.5", "1 1 0.25", "x"],
    "name": ["", "My game", "*a* <b>"],
    "notes": ["", "Two\nlines"],
    "values": ["0:2", "1, 3", "2:1"],
}


class Walker:
    def __init__(self, page, relay, seed, is_repeatable):
        """Where a hurried step ends depends on the machine's speed. A repeatable walk checks that
        end, and then goes on from where the step began, so that it takes one route everywhere."""
        self.page, self.relay, self.dice, self.log = page, relay, random.Random(), []
        self.seeds, self.is_repeatable = random.Random(seed), is_repeatable
        self.last_message, self.most_keys = time.monotonic(), 3
        page.on("websocket", self._listen)
        page.goto(relay.url)
        self.seen = self.settle()

    def _listen(self, socket):
        def note(delay, frame):
            if not is_heartbeat(frame):
                self.last_message = time.monotonic() + delay

        socket.on("framesent", partial(note, REPLY_SECONDS))
        socket.on("framereceived", partial(note, 0))

    def settle(self):
        """Wait until the page is quiet and agrees with itself. The limit only ends a failure."""
        self.last_message = max(self.last_message, time.monotonic())
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            self.page.wait_for_timeout(60)
            try:
                assert time.monotonic() > self.last_message + QUIET_SECONDS, "it is never quiet"
                assert self.page.locator("[data-test-script-state=notRunning]").count()
                assert self.page.locator("html[data-connection=online]").count(), "it is offline"
                assert self.page.locator(".st-key-menu").count()
                assert not self.page.get_by_test_id("stProgress").count(), "it never finishes"
                assert not self.page.get_by_test_id("stSkeleton").count(), "it is never drawn"
                self.seen = check_page(self.page)
                return self.seen
            except AssertionError:
                if time.monotonic() > deadline:
                    raise

    def step(self):
        self.dice.seed(self.seeds.random())
        scenario, address = state(self.page)[0], self.page.url
        hurried = {
            self.use_history: 5,
            self.lose_the_connection_in_a_hurry: 2,
            self.hurry: 12,
            self.preset_and_at_once_a_change: 5,
        }
        steps = hurried | {
            self.change_a_control: 30,
            self.press_a_button: 9,
            self.visit_a_page: 9,
            self.fold_a_section: 7,
            self.paint: 7,
            self.play: 3,
            self.reload: 2,
            self.lose_the_connection: 3,
            self.change_and_take_back: 12,
        }
        (action,) = self.dice.choices(list(steps), list(steps.values()))
        if scenario.cells * scenario.horizon > LARGEST:
            action = self.open_a_preset
        self.page.set_default_timeout(10_000)
        self.open_some_folds()
        self.log.append(f"-- {action.__name__}")
        action()
        self.page.set_default_timeout(1000 * PATIENCE_SECONDS)  # Hurried actions shorten it.
        self.settle()
        if self.is_repeatable and action in hurried:
            self.page.goto(address)
            self.settle()

    # Single actions. Each acts on the page as it is, so that several can follow at once.

    def box(self, key):
        """Find a control by the start of its key, which stays when its widget is replaced."""
        return self.page.locator(f"[class*='st-key-{key}-']:not([class*='{key}-file-'])").first

    def any_of(self, locator):
        return locator.nth(self.dice.randrange(count)) if (count := locator.count()) else None

    def touch(self, key=None, kinds=None):
        """Change one control. Return its key, and what it must then show if that is known."""
        controls = self.page.evaluate(READ_PAGE)["controls"]
        changes = {
            "stSlider": self._slide,
            "stNumberInput": self._count,
            "stCheckbox": self._toggle,
            "stRadio": self._choose,
            "stSelectbox": self._select,
            "stMultiSelect": self._pick_cells,
            "stTextInput": self._type,
            "stTextArea": self._type,
            "stButtonGroup": self._press_pill,
            "stFileUploader": self._upload,
            "stDataFrame": self._edit_table,
        }
        keys = [k for k, control in controls.items() if control["kind"] in (kinds or changes)]
        if key is None and keys:
            key = self.dice.choice(keys)
        if key not in keys:
            return None, None
        self.log.append(f"{key}, which shows {str(controls[key]['value'])[:40]!r}")
        change = changes[controls[key]["kind"]]
        entered = change(self.box(key), key.partition("-")[0], controls[key]["value"])
        self.log[-1] += f": entered {entered!r}"
        return key, entered

    def _slide(self, box, _name, _value):
        slider = box.get_by_role("slider")
        if self.dice.random() < 0.3:
            thumb = box.get_by_test_id("stSliderThumbValue")
            thumb.scroll_into_view_if_needed()
            if not (at := thumb.bounding_box()):
                raise BrowserError("the slider has gone")
            x, y = at["x"] + at["width"] / 2, at["y"] + at["height"] + 6
            self.page.mouse.move(x, y)
            self.page.mouse.down()
            self.page.mouse.move(x + self.dice.randint(-25, 25), y, steps=3)
            self.page.mouse.up()
        else:
            slider.focus()
            arrow = self.dice.choice(["ArrowLeft", "ArrowRight"])
            for _ in range(self.dice.randint(1, self.most_keys)):
                self.page.keyboard.press(arrow)
        return box.get_by_test_id("stSliderThumbValue").text_content()

    def _count(self, box, name, _value):
        field = box.locator("input")
        if name == "time" or self.dice.random() < 0.3:
            field.fill(self.dice.choice(["30", "60"] if name == "time" else ["1", "2", "-1"]))
            field.press("Enter")
        else:
            field.press(self.dice.choice(["ArrowUp", "ArrowDown"]))
        return field.input_value()

    def _toggle(self, box, _name, value):
        box.locator("label").first.click(position={"x": 10, "y": 10})
        return not value

    def _choose(self, box, _name, _value):
        self.any_of(box.locator("label:has(input)")).locator("p").first.click()

    def _select(self, box, name, _value):
        drop_down(box.get_by_role("combobox"))
        options = self.page.get_by_role("option")
        scenario = state(self.page)[0]
        texts = options.all_text_contents()
        is_quick = name == "program" or scenario.cells * scenario.horizon <= 100
        text = self.dice.choice([text for text in texts if is_quick or text not in SLOW_CHOICES])
        option = self.page.get_by_role("option", name=text, exact=True)
        option.scroll_into_view_if_needed()
        self.page.wait_for_timeout(400)  # A list that has just scrolled ignores clicks.
        option.click()
        return text

    def _pick_cells(self, box, _name, value):
        field = box.get_by_role("combobox")
        if value and self.dice.random() < 0.4:
            field.press("Backspace")
        else:
            field.fill(str(self.dice.randint(1, 9)))
            field.press("ArrowDown")
            field.press("Enter")
        self.page.keyboard.press("Escape")
        # This closes the list, which hides the rest of the page from roles while it is open.
        self.page.get_by_role("heading", name="sagmodel", include_hidden=True).click()

    def _type(self, box, name, value):
        numbers = [str(self.dice.choice([1, 2, 3, 5])) for _ in value.split(",")]
        text = self.dice.choice(TEXTS.get(name) or [", ".join(numbers)] * 4 + ["0", "x"])
        field = box.locator("input, textarea")
        field.fill(text)
        field.blur()

    def _press_pill(self, box, _name, _value):
        if not (pill := self.any_of(box.locator("button[aria-checked], button[aria-pressed]"))):
            raise BrowserError("the pills have gone")
        pill.click()

    def _upload(self, box, name, _value):
        scenario = state(self.page)[0]
        count = scenario.cells if name == "efficiency" else len(scenario.search_times)
        times = ",".join(map(str, scenario.search_times))
        text = {
            "scenario": scenario_text(case(self.dice.choice(["all-extensions", "grid", "ferry"]))),
            "moves": "from,to,cost\n1,2,1\n2,1,0\n",
            "plan": f"cell,{times}\n"
            + "".join(f"{i + 1}{',0.01' * count}\n" for i in range(scenario.cells)),
        }.get(name) or "\n".join(self.dice.choice(["1", "2", "0.5"]) for _ in range(count))
        if self.dice.random() < 0.2:
            text = "not,a\nfile,at,all"
        file = {"mimeType": "text/plain", "buffer": text.encode()}
        file["name"] = "game.json" if name == "scenario" else "table.csv"
        box.locator("input[type=file]").set_input_files(file)

    def _edit_table(self, box, name, value):
        editor = box.locator(".dvn-scroller")
        is_empty = not any(map(any, value))
        if is_empty:  # A click on the last row adds one.
            click_cell(self.page, editor, 70, 50)
        x = 200 if name == "plan" else 70 if is_empty else self.dice.choice([70, 170])
        type_into(self.page, editor, x, 50, self.dice.choice(["1", "2", "3", "99"]))

    def press_a_button(self):
        buttons = self.page.locator("[data-testid=stButton] button:enabled:visible")
        if button := self.any_of(buttons.filter(has_not_text=TO_A_CLASS)):
            self.log.append(f"button {button.inner_text()!r}")
            button.click()

    def visit_a_page(self):
        name = self.dice.choice([*PAGES, "Solve", "Solve", "Solve", "Learn", "Learn", "Maps"])
        self.log.append(f"page {name}")
        self.page.locator(".st-key-menu").get_by_role("link", name=name, exact=True).click()

    def fold_a_section(self):
        closed = self.page.locator("details:not([open]) > summary:visible")
        wanted = closed if self.dice.random() < 0.8 else self.page.locator("summary:visible")
        if summary := self.any_of(wanted):
            self.log.append(f"section {summary.inner_text()!r}")
            summary.click()

    def open_some_folds(self):
        folds = self.page.locator(".st-key-folds")
        for _ in range(FEWEST_OPEN - folds.locator("details[open]").count()):
            if summary := self.any_of(folds.locator("details:not([open]) > summary:visible")):
                self.log.append(f"fold {summary.inner_text()!r}")
                summary.click()
                self.settle()

    def play(self):
        if button := self.any_of(self.page.locator(".player-bar button:visible")):
            self.log.append(f"the player's {button.inner_text()!r}")
            button.click()

    def paint(self):
        if not (canvas := self.any_of(self.page.locator("canvas.editable"))):
            return
        self.log.append("a stroke")
        canvas.focus()
        for _ in range(self.dice.randint(0, 5)):
            self.page.keyboard.press(self.dice.choice(["ArrowRight", "ArrowDown", "Shift+ArrowUp"]))
        self.page.keyboard.press("Enter")

    def use_history(self):
        """Go Back, and sometimes Forward again, but never leave the app."""
        for direction in self.dice.choice([[-1], [-1, -1], [-1, 1]]):
            self.log.append(f"history {direction}")
            self.page.evaluate(
                "way => navigation[way < 0 ? 'canGoBack' : 'canGoForward'] && history.go(way)",
                direction,
            )
            self.page.wait_for_timeout(self.dice.choice([30, 300]))

    def open_a_preset(self):
        name = self.dice.choice([name for name in PRESETS if name not in GALLERY])
        self.log.append(f"preset {name}")
        if state(self.page)[1].present is not None:
            self.page.get_by_role("button", name="Stop presenting").click()
        choose(self.page, "Preset", preset(name).name)
        return preset(name)

    # Steps that also check what the action did.

    def change_a_control(self):
        key, entered = self.touch()
        self.settle()
        shown = self.seen["controls"].get(key)
        if entered is not None and shown:
            assert shown["value"] == entered, f"the entry was lost: {shown}"
        if key in {"method", "even"} and entered in SLOW_CHOICES:
            self.page.get_by_role("button", name="Undo the last change").click()

    def reload(self):
        before = self.page.url
        self.page.reload()
        self.settle()
        assert self.page.url == before, "a reload changed the address"

    def lose_the_connection(self):
        """The game must survive an outage, and the first touch after it must work."""
        before, kind = self.page.url, self.dice.choice(list(OUTAGES))
        seconds = self.dice.choice([0, SESSION_SECONDS + 0.5])
        self.log.append(f"{kind}, and {seconds} s more")
        with outage(self.page, self.relay, kind):
            self.page.wait_for_timeout(1000 * seconds)
        self.settle()
        assert self.page.url == before, "an outage changed the address"
        self.change_a_control()

    def lose_the_connection_in_a_hurry(self):
        """Lose requests or their replies on the way. Whatever is left must agree."""
        stall = self.dice.choice([self.relay.stall, self.relay.stall_replies, lambda: None])
        seconds = self.dice.choice([0, SESSION_SECONDS + 0.5])
        self.log.append(f"{stall.__name__}, and then cut for {seconds} s")
        stall()
        self.hurry()
        with outage(self.page, self.relay, "cut"):
            self.page.wait_for_timeout(1000 * seconds)
        self.settle()
        self.page.set_default_timeout(10_000)
        self.change_a_control()

    def change_and_take_back(self):
        """Take a change back by the control itself, by Undo, or by Back."""
        before, controls = state(self.page), self.seen["controls"]
        if self.seen["refusal"] or before[1].present is not None:
            return
        way = self.dice.choice(["control", "control", "undo", "back"])
        self.most_keys = 3 if way == "control" else 1  # Undo and Back take one key press back.
        key, _ = self.touch(kinds={"stSlider", "stCheckbox", "stSelectbox"})
        self.most_keys = 3
        self.settle()
        if state(self.page) == before:
            return
        was = controls[key]["value"]
        self.log.append(f"take it back by {way}")
        if way == "back":
            self.page.go_back()
        elif way == "undo" or key.startswith(("preset", "vary")):
            self.page.get_by_role("button", name="Undo the last change").click()
        elif controls[key]["kind"] == "stCheckbox":
            self._toggle(self.box(key), key, not was)
        elif controls[key]["kind"] == "stSelectbox":
            drop_down(self.box(key).get_by_role("combobox"))
            self.page.get_by_role("option", name=was, exact=True).click()
        else:
            steps = int(was) - int(self.seen["controls"][key]["value"])
            self.box(key).get_by_role("slider").focus()
            for _ in range(abs(steps)):
                self.page.keyboard.press("ArrowRight" if steps > 0 else "ArrowLeft")
        self.settle()
        after = state(self.page)
        lost = changed_fields(before[0], after[0])
        assert lost == {}, f"not restored: {lost}"
        assert after[1] == before[1], f"not restored: {lost}"

    def hurry(self):
        """Do several things without waiting. A widget may be gone by the time it is reached."""
        quick = {"stSlider", "stNumberInput", "stCheckbox", "stButtonGroup", "stTextInput"}
        actions = [lambda: self.touch(kinds=quick)] * 5
        actions += [self.press_a_button, self.visit_a_page, self.use_history, self.paint]
        self.page.set_default_timeout(1500)
        for action in self.dice.choices(actions, k=self.dice.randint(2, 5)):
            with suppress(BrowserError):
                action()
            self.page.wait_for_timeout(self.dice.choice([0, 0, 50, 150, 300]))
        self.page.mouse.up()

    def preset_and_at_once_a_change(self):
        if "preset" not in self.seen["controls"] or state(self.page)[1].present is not None:
            return
        name = self.dice.choice(["budget", "efficiency", "reach"])
        unfold(self.page, MOVEMENT if name == "reach" else SUPPLY)
        shown = self.settle()["controls"]["preset"]["value"]
        opened = self.open_a_preset()
        self.page.wait_for_timeout(self.dice.choice([0, 50, 150, 300]))
        self.page.set_default_timeout(1500)
        with suppress(BrowserError):
            self.touch(f"{name}-number_input")
        self.settle()
        mixed = changed_fields(opened, state(self.page)[0]).keys() - {name}
        assert shown == opened.name or not mixed, f"the old game's {mixed} stayed"
