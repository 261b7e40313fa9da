"""The ready lesson under load: a class arrives within 10 s, and plays its three rounds.

Each student makes an answer tap by tap, with a request for each tap, and begins while others are
still joining. A fifth then change it, and a tenth reload first. In the last round half of them keep
their first path, and send nothing. What each phone and the projector show is checked against what
was sent.
"""

import asyncio
import random
import re
import time
from collections import defaultdict
from contextlib import AsyncExitStack
from dataclasses import dataclass, field
from typing import Any

import sagmodel
from benchmarks.tabs import Tab, new_key, open_tab
from benchmarks.verdicts import verdict
from benchmarks.visitors import measure
from sagmodel.classroom import _lesson as lesson
from sagmodel.classroom._story import chance_to_win
from sagmodel.classroom.marks import Marks, from_path, painted
from sagmodel.classroom.sides import TARGET, Side
from sagmodel.dashboard.state.outbox import SEND, Command
from tests.support.server import Server

ARRIVING_SECONDS, JOINING_SECONDS, REVEAL_SECONDS = 10, 30, 3

THINKING_SECONDS = 14
"""A student's steps are due evenly over so long. One that is late is taken at once."""

STEPS = lesson.GAME.horizon
"""The game has so many times, and a plan gets as many strokes."""

SOLUTION = sagmodel.solve(lesson.GAME, even=None)


@dataclass
class _Student:
    """A phone, and its own record of what it has marked."""

    nickname: str
    address: str
    dice: random.Random
    key: str = field(default_factory=new_key)
    sites: dict[Side, list[tuple[int, int]]] = field(default_factory=lambda: defaultdict(list))
    tab: Tab = field(init=False)

    async def open(self, server: Server, tabs: AsyncExitStack) -> None:
        """Open the class's page in a new session. The old one stays, as after a reload."""
        self.tab = await tabs.enter_async_context(open_tab(server, self.address, self.key))

    async def do(self, command: Command) -> None:
        """Send a command as the phone's outbox does, and wait until the server has taken it."""
        work = self._outbox()["work"]
        entry = {"id": work["taken"] + 1, "task": work["task"], "deed": command}
        await self.tab.set_component("outbox_bar", {"entries": [entry]})
        await self.tab.until(lambda: self._outbox()["work"]["taken"] == entry["id"])

    def _outbox(self) -> dict[str, Any]:
        return self.tab.component_data("outbox_bar")

    async def step(self, side: Side) -> None:
        """Take a step of the path, or paint a cell."""
        if side is TARGET:
            (moves,) = self.tab.component_data("outbox_keys", look="moves")["rows"]
            command = self.dice.choice(moves)["deed"]
            _, time, cell = command
        else:
            time, cell = self.dice.randint(2, STEPS), self.dice.randint(1, lesson.GAME.cells)
            command = ["paint", 0, [[time, cell]]]
        self.sites[side].append((time, cell))
        await self.do(command)

    async def send(self) -> None:
        """Send the answer, and see that it is in."""
        await self.do([SEND])
        await self.tab.until(lambda: self._outbox()["bar"]["is_sent"])

    def marks(self, side: Side) -> Marks:
        """Return the answer that the server should have."""
        if side is TARGET:
            return from_path(SOLUTION.game, [cell for _, cell in self.sites[side]])
        marks = side.blank(SOLUTION.game)
        for site in self.sites[side]:
            marks = painted(SOLUTION.game, marks, [site], erase=False)
        return marks


async def _answer(server: Server, tabs: AsyncExitStack, student: _Student, side: Side) -> None:
    """Make and send a new answer."""
    dice, began = student.dice, time.monotonic()
    if student.sites[side]:
        await student.do(["restart"])
        student.sites[side].clear()
    for step in range(1, STEPS + 1):
        await asyncio.sleep(began + THINKING_SECONDS * step / STEPS - time.monotonic())
        await student.step(side)
    if dice.random() < 0.1:
        await student.open(server, tabs)
    await student.send()
    if dice.random() < 0.2:
        if side is TARGET:
            await student.do(["back"])
            student.sites[side].pop()
        await student.step(side)
        await student.send()


async def _lesson(server: Server, count: int) -> None:
    async with AsyncExitStack() as tabs:
        projector = await tabs.enter_async_context(open_tab(server, "Learn?tab=Class", new_key()))
        await projector.press("Start a lesson")
        await projector.until_shown("have answered")
        address = re.findall(r"join\?code=\d+", projector.text)[0]
        students = [_Student(f"Student {n}", address, random.Random(n)) for n in range(count)]
        began, joined = time.monotonic(), []

        async def play(student: _Student, number: int, side: Side) -> bool:
            """Play a round, and tell whether an answer was sent."""
            await asyncio.sleep(student.dice.uniform(0, ARRIVING_SECONDS))
            if number == 1:
                await student.open(server, tabs)
                student.tab.type(student.nickname)
                await student.tab.press("Join")
            await student.tab.until_shown(f"Round {number}")
            if number == 1:
                joined.append(time.monotonic() - began)
            if sends := not student.sites[side] or student.dice.random() < 0.5:
                await _answer(server, tabs, student, side)
            return sends

        for number, step in enumerate(lesson.STEPS, 1):
            began, who = time.monotonic(), f"{count} students, round {number}"
            sent = await asyncio.gather(*(play(student, number, step.side) for student in students))
            if number == 1:
                _report(f"{who}: all have joined", max(joined), JOINING_SECONDS)
            verdict(f"{who}: all have answered", f"{time.monotonic() - began:.2f} s", "", True)
            await projector.until_shown(f"{sum(sent)} of {count} have answered")
            await _reveal(who, projector, students, step.side)
            if lesson.STEPS[number:]:
                await projector.press("Next")


async def _reveal(who: str, projector: Tab, students: list[_Student], side: Side) -> None:
    """Time a reveal, check it, and leave the projector on the ranking."""
    began = time.monotonic()
    await projector.press("Reveal")
    await projector.until(lambda: projector.component("class_player"))
    _report(f"{who}: the reveal, on the projector", time.monotonic() - began, REVEAL_SECONDS)
    await asyncio.gather(*(student.tab.until_shown("Your rank") for student in students))
    _report(f"{who}: the reveal, on the last phone", time.monotonic() - began, REVEAL_SECONDS)
    names = projector.component_data("class_player")["names"]
    expected = side.judge(SOLUTION, [student.marks(side) for student in students])
    faults = abs(len(names) - len(students))
    for student, standing in zip(students, expected.standings, strict=True):
        is_right = f" {chance_to_win(side, standing.score)} of the time" in student.tab.text
        faults += not (is_right and names.count(student.nickname) == 1)
    verdict(f"{who}: answers lost, doubled or wrong", str(faults), "0", not faults)
    for words in ("best", "Ranks come from"):
        await projector.press("Next")
        await projector.until_shown(words)


def _report(what: str, seconds: float, most: float) -> None:
    verdict(what, f"{seconds:.2f} s", f"under {most} s", seconds < most)


def class_rounds(count: int) -> None:
    """Print the figures of the lesson on a fresh server."""
    peak = max(measure(lambda server, _: [_lesson(server, count)]).megabytes)
    verdict(f"{count} students: peak memory", f"{peak:.0f} MB", "under 1000 MB", peak < 1000)
