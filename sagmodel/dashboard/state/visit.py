"""One visitor's state: their game and view, what they can undo, and their refused entries."""

import uuid
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import streamlit as st

from sagmodel.analysis.speeds import at_same_speed
from sagmodel.dashboard.state.settings import Settings
from sagmodel.errors import ScenarioError
from sagmodel.geo._relocating import with_start_following
from sagmodel.geo.coast import terrain_of
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.moving import moved, with_new_land
from sagmodel.io.view import View
from sagmodel.scenario import Scenario
from sagmodel.scenario._messages import in_words
from sagmodel.scenario.edits.adjustments import describe_adjustments
from sagmodel.scenario.edits.draft import Draft
from sagmodel.scenario.kinds import split_field
from sagmodel.scenario.place import duration_text
from sagmodel.scenario.presets import DEFAULT, preset, varied_preset

T = TypeVar("T")
Apply = Callable[[Any], object]
Action = Callable[[], object]

MOST_UNDONE = 100

_NAVIGATION = ("tab", "present")
"""These parts of the view say where the visitor is looking, so Undo leaves them alone."""


@dataclass(frozen=True)
class State:
    """All that Undo and Back bring back.

    Attributes
    ----------
    varied_preset
        The preset whose name and notes the game lost when it was changed.
    """

    draft: Draft
    view: View = field(default_factory=View)
    varied_preset: Scenario | None = None


@dataclass(frozen=True)
class _Run:
    """Successive changes to the same fields: the game before the first, and the state after."""

    fields: set[str]
    start: Scenario
    end: State


@dataclass
class Entry:
    """Something that the visitor entered and that is not valid, kept until it is."""

    value: Any
    apply: Apply
    error: str


@dataclass
class Visit:
    """The state here is the truth. Widgets and the address bar show it, and propose changes.

    No method calls Streamlit, so a run that is cut short never leaves a change half made.

    Attributes
    ----------
    past
        The earlier states, each with the page on which it was left.
    settings
        Choices that are no part of a link, such as the brush.
    destination
        The page to go to next, if any.
    """

    state: State = field(default_factory=lambda: State(Draft.of(preset(DEFAULT))))
    owner: str = field(default_factory=lambda: uuid.uuid4().hex)
    page: str = ""
    first_page: str = ""
    destination: str = ""
    link_error: str = ""
    remarks: list[str] = field(default_factory=list)
    entries: dict[str, Entry] = field(default_factory=dict)
    past: deque[tuple[State, str]] = field(default_factory=lambda: deque(maxlen=MOST_UNDONE))
    settings: Settings = field(default_factory=Settings)
    _run: _Run | None = None
    _moves: tuple[State, State] | None = None

    @property
    def scenario(self) -> Scenario:
        """The current game."""
        return self.state.draft.scenario

    @property
    def view(self) -> View:
        """How the game is solved and shown, and the visitor's own work on it."""
        return self.state.view

    @property
    def last_changed(self) -> str:
        """The field that the last change was to, if it was to one alone."""
        is_last = self._run and self._run.end is self.state and len(self._run.fields) == 1
        return next(iter(self._run.fields)) if self._run and is_last else ""

    def value_of(self, name: str) -> Any:
        """Return a field of the game, or None if its space or its kinds of sensor lack it."""
        is_there = split_field(name)[0] < len(self.scenario.kinds)
        return self.scenario.value_of(name) if is_there else None

    def open(self, scenario: Scenario, page: str = "") -> None:
        """Replace the whole game, and go to a page if one is named."""
        self.restore(self.state_of(scenario, self.view))
        self.destination = page

    def state_of(self, scenario: Scenario, view: View) -> State:
        """Return the state for a game, with the memory that it had if it was here before."""
        for state in (self.state, *(state for state, _ in reversed(self.past))):
            if state.draft.scenario == scenario:
                return replace(state, view=view)
        return State(Draft.of(scenario), view)

    def restore(self, state: State) -> None:
        """Replace the whole state. Refused entries belonged to the old one, and go."""
        self.entries.clear()
        self._commit(state)

    def change(self, **changes: Any) -> None:
        """Change some fields, and adjust those that depend on them.

        After several steps of one control, the remarks cover them all.
        """
        if self.scenario.place and changes in ({"kind": "grid"}, {"kind": "hex"}):
            self.move_map(replace(Lattice.of(self.scenario), **changes))
            return
        run, draft = self._run, self.state.draft.edit(**changes)[0]
        remarks: list[str] = []
        if self.scenario.place and draft.scenario.place and changes.keys() & {"rows", "columns"}:
            draft, remarks = with_new_land(self.state.draft, draft)
        goes_on = run and run.fields == set(changes) and run.end is self.state
        start = run.start if run and goes_on else self.scenario
        self.revise(draft, describe_adjustments(start, draft.scenario, set(changes)) + remarks)
        self._run = _Run(set(changes), start, self.state)

    def move_map(self, lattice: Lattice, terrain: str = "") -> None:
        """Lay the game's cells out anew. The step follows, so that the target keeps its speed.

        Successive moves all start from the game before the first, so going back loses nothing.
        """
        start = self.state
        terrain = terrain or terrain_of(self.scenario)
        if self._moves and self._moves[1].draft is self.state.draft:
            start = self._moves[0]
        scenario, remarks = moved(start.draft.scenario, lattice, terrain)
        scenario, about_the_start = with_start_following(start.draft.scenario, scenario)
        scenario = at_same_speed(start.draft.scenario, scenario)
        remarks += about_the_start
        old, new = (each.place and each.place.step_hours for each in (self.scenario, scenario))
        if new and new != old:
            remarks.append(
                f"A step now lasts {duration_text(new)}, so the target keeps its speed. The "
                "sensors' Durability and Efficiency stay the same in steps and cells; set them "
                "anew under Real units on the Plan page."
            )
        self.revise(
            start.draft if scenario is start.draft.scenario else Draft.of(scenario), remarks
        )
        self._moves = start, self.state

    @contextmanager
    def one_step(self) -> Iterator[None]:
        """Make several changes that Undo takes back together. If one is refused, none is made."""
        before, past, remarks = self.state, self.past.copy(), self.remarks.copy()
        try:
            yield
        except ScenarioError:
            self.remarks = remarks
            raise
        finally:
            after, self.state, self.past = self.state, before, past
        self._commit(after)

    def revise(self, draft: Draft, remarks: list[str]) -> None:
        """Take an edited game. A preset's name and notes stay only while they describe it."""
        scenario, original = draft.scenario, self.state.varied_preset
        is_untitled = not (scenario.name or scenario.notes)
        if varied := varied_preset(scenario):
            draft, original = draft.edit(name="", notes="")[0], varied
        elif original and is_untitled and scenario.digest() == original.digest():
            draft, original = draft.edit(name=original.name, notes=original.notes)[0], None
        self.remarks += [remark for remark in remarks if remark not in self.remarks]
        self._commit(State(draft, self.view, original))

    def set_view(self, **changes: Any) -> None:
        """Change how the game is solved or shown."""
        self._commit(replace(self.state, view=self.view.replace(**changes)))

    def go_to(self, page: str, tab: str = "") -> None:
        """Go to a page, and to one of its tabs."""
        self.set_view(tab=tab)
        self.destination = page

    def undo(self) -> None:
        """Go back to the state before the last change."""
        if not self.past:
            return
        earlier, page = self.past.pop()
        if page != self.page and earlier.draft.scenario == self.scenario:
            self.remarks.append(f"Undid a change on the {page} page.")
        self.entries.clear()
        self.state, self.link_error = self._looking_here(earlier), ""

    def attempt(self, name: str, value: Any, apply: Apply) -> None:
        """Apply an entry, or keep it with its error. Kept ones may fit now, so try them too."""
        self.entries.pop(name, None)
        try:
            apply(value)
        except ScenarioError as error:
            self.entries[name] = Entry(value, apply, str(error))
            return
        for other, entry in list(self.entries.items()):
            try:
                entry.apply(entry.value)
            except ScenarioError as error:
                entry.error = str(error)
            else:
                self.entries.pop(other, None)

    def act(self, action: Action) -> None:
        """Carry out a click or a stroke, which is not kept if it is refused."""
        try:
            action()
        except ScenarioError as error:
            self.refuse(error)

    def refuse(self, error: ScenarioError) -> None:
        """Say why something was not done."""
        self.remarks.append(f"Not done. {in_words(error)}")

    def _commit(self, state: State) -> None:
        before = self.state
        if state.draft.scenario != self.scenario or self._looking_here(state).view != before.view:
            self.past.append((before, self.page))
        self.state, self.link_error = state, ""

    def _looking_here(self, state: State) -> State:
        here = {name: getattr(self.view, name) for name in _NAVIGATION}
        return replace(state, view=state.view.model_copy(update=here))


def per_visitor(key: str, make: Callable[[], T]) -> T:
    """Return one of this visitor's objects, which is made when it is first needed."""
    if key not in st.session_state:
        st.session_state[key] = make()
    kept: T = st.session_state[key]
    return kept


def current() -> Visit:
    """Return this visitor's state."""
    return per_visitor("visit", Visit)
