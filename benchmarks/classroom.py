"""A class round under load: all join within 10 s, and have answered within 30 s of the start.

Each student makes an answer step by step, with a request for each step. A fifth then change it, and
a tenth reload first. What each phone and the projector show is checked against what was sent.
"""

import asyncio
import random
import re
import time
from contextlib import AsyncExitStack
from dataclasses import dataclass, field
from typing import Any

import sagmodel
from benchmarks.tabs import Tab, new_key, open_tab
from benchmarks.verdicts import verdict
from benchmarks.visitors import measure
from sagmodel.classroom.marks import Marks, from_path, painted
from sagmodel.classroom.results import standing_texts
from sagmodel.classroom.sides import SIDES, TARGET, Side
from sagmodel.dashboard.state.outbox import SEND, Command
from sagmodel.scenario.presets import DEFAULT
from tests.support.server import Server

JOINING_SECONDS, ANSWERING_SECONDS, REVEAL_SECONDS = 10, 30, 2

THINKING_SECONDS = 14
"""A student's steps are due evenly over so long. One that is late is taken at once."""

STEPS = 8
"""The paper's game has so many times, and a plan gets as many strokes."""

SOLUTION = sagmodel.solve(sagmodel.preset(DEFAULT), even=None)


@dataclass
class _Student:
    """A phone, and its own record of what it has marked."""

    nickname: str
    side: Side
    dice: random.Random
    key: str = field(default_factory=new_key)
    sites: list[tuple[int, int]] = field(default_factory=list)
    tab: Tab = field(init=False)

    async def do(self, command: Command) -> None:
        """Send a command as the phone's outbox does, and wait until the server has taken it."""
        work = self._outbox()["work"]
        entry = {"id": work["taken"] + 1, "task": work["task"], "deed": command}
        await self.tab.set_component("outbox_bar", {"entries": [entry]})
        await self.tab.until(lambda: self._outbox()["work"]["taken"] == entry["id"])

    def _outbox(self) -> dict[str, Any]:
        return self.tab.component_data("outbox_bar")

    async def step(self) -> None:
        """Take a step of the path, or paint a cell."""
        if self.side is TARGET:
            (moves,) = self.tab.component_data("outbox_keys", look="moves")["rows"]
            command = self.dice.choice(moves)["deed"]
            _, time, cell = command
        else:
            time, cell = self.dice.randint(3, STEPS), self.dice.randint(1, STEPS)
            command = ["paint", 0, [[time, cell]]]
        self.sites.append((time, cell))
        await self.do(command)

    async def send(self) -> None:
        """Send the answer, and see that it is in."""
        await self.do([SEND])
        await self.tab.until(lambda: self._outbox()["bar"]["is_sent"])

    def marks(self) -> Marks:
        """Return the answer that the server should have."""
        if self.side is TARGET:
            return from_path(SOLUTION.game, [cell for _, cell in self.sites])
        marks = self.side.blank(SOLUTION.game)
        for site in self.sites:
            marks = painted(SOLUTION.game, marks, [site], erase=False)
        return marks


async def _play(server: Server, tabs: AsyncExitStack, address: str, student: _Student) -> None:
    dice = student.dice
    await asyncio.sleep(dice.uniform(0, JOINING_SECONDS))
    began = time.monotonic()
    student.tab = await tabs.enter_async_context(open_tab(server, address, student.key))
    student.tab.type(student.nickname)
    await student.tab.press("Join")
    for step in range(1, STEPS + 1):
        await asyncio.sleep(began + THINKING_SECONDS * step / STEPS - time.monotonic())
        await student.step()
    if dice.random() < 0.1:
        student.tab = await tabs.enter_async_context(open_tab(server, address, student.key))
    await student.send()
    if dice.random() < 0.2:
        if student.side is TARGET:
            await student.do(["back"])
            student.sites.pop()
        await student.step()
        await student.send()


async def _round(server: Server, side: Side, count: int) -> None:
    students = [_Student(f"Student {n}", side, random.Random(n)) for n in range(count)]
    async with AsyncExitStack() as tabs:
        projector = await tabs.enter_async_context(open_tab(server, "Learn?tab=Class", new_key()))
        projector.choose("The students play the", side.name)
        await projector.press("Start a round")
        await projector.until_shown("have answered")
        address = re.findall(r"join\?code=\d+", projector.text)[0]
        began = time.monotonic()
        await asyncio.gather(*(_play(server, tabs, address, student) for student in students))
        answering = time.monotonic() - began
        await projector.until_shown(f"{count} of {count} have answered")
        began = time.monotonic()
        await projector.press("Reveal")
        await projector.until_shown("The ranking")
        revealing = time.monotonic() - began
        await asyncio.gather(*(student.tab.until_shown("You rank") for student in students))
        reaching = time.monotonic() - began
        faults = _faults(projector, students, side)
    who = f"{count} students as the {side.name}"
    verdict(f"{who}: answers lost, doubled or wrong", str(faults), "0", not faults)
    for what, seconds, most in (
        ("all have answered", answering, ANSWERING_SECONDS),
        ("the reveal, on the projector", revealing, REVEAL_SECONDS),
        ("the reveal, on the last phone", reaching, REVEAL_SECONDS),
    ):
        verdict(f"{who}: {what}", f"{seconds:.2f} s", f"under {most} s", seconds < most)


def _faults(projector: Tab, students: list[_Student], side: Side) -> int:
    """Count the students who are not ranked just once with their own figures, and a wrong mean."""
    expected = side.judge(SOLUTION, [student.marks() for student in students])
    faults = int(f"η = {side.exposure_text(expected.exposure)}" not in projector.text)
    for student, standing in zip(students, expected.standings, strict=True):
        figures = [metric.body for metric in student.tab.all("metric")]
        shown = figures[0], figures[1]
        is_listed_once = projector.text.count(f">{student.nickname}<") == 1
        faults += not (is_listed_once and shown == standing_texts(side, standing))
    return faults


def class_rounds(count: int) -> None:
    """Print the figures of a round on each side, each on a fresh server."""
    for side in SIDES.values():
        log = measure(lambda server, _, side=side: [_round(server, side, count)])  # type: ignore[misc]
        peak = f"{max(log.megabytes):.0f} MB"
        verdict(f"{count} students as the {side.name}: peak memory", peak, "", True)
