"""A visitor's choices that are no part of a link or of Undo, such as the brush."""

# `_setting` returns a dataclass's field, so no default is shared.
# ruff: noqa: RUF009

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, Generic, NamedTuple, TypeVar

from sagmodel._util.arrays import Floats
from sagmodel.classroom._class_file import SavedClass
from sagmodel.deployment.model import new_seed
from sagmodel.geo._current import RealCurrent
from sagmodel.geo.coordinates import Position
from sagmodel.geo.lattice import Lattice
from sagmodel.scenario import Scenario
from sagmodel.scenario._search import Search

T = TypeVar("T")

ALL_KINDS = "All kinds"
PRIOR_BRUSH, PRIOR_ROLE = "Probability", "Probability map"


@dataclass
class Setting(Generic[T]):
    """A value that a widget shows and changes; `controls.setting` draws that."""

    value: T

    def set(self, value: T) -> None:
        """Take a new value."""
        self.value = value

    def keep_among(self, choices: Sequence[T]) -> None:
        """Fall back to the first of some choices, unless the value is one of them."""
        if self.value not in choices:
            self.value = choices[0]


def _setting(default: T) -> Setting[T]:
    return field(default_factory=lambda: Setting(copy(default)))


class Layout(NamedTuple):
    """Where a map's cells lie, and the terrain on which the target moves."""

    lattice: Lattice
    terrain: str


@dataclass
class PlaceSettings:
    """The real units of a game with a place, and the Maps page's Real place tab."""

    length_unit: Setting[str] = _setting("kilometres")
    entered_step: tuple[str, float | None] = ("", None)
    """The step's length as it was typed, and in hours."""
    entered_knots: float | None = None
    """The speed as it was entered, before whole cells rounded it up."""
    entered_current: RealCurrent | None = None
    first_layout: Layout = Layout(Lattice(Position(0, 0), 4.0, "grid", 17, 21), "sea")
    """What a game without a place gets, once it is given a position."""
    zoom: Setting[str] = _setting("")
    """The small map's. When that is first drawn, it gets one that suits the game."""
    last_position: Position | None = None
    """The last that could be read. The small map shows it even if no game can be played there."""
    refused_click: tuple[Position, Scenario] | None = None
    """A click far from any open cell, which the small map shows until this game changes."""


@dataclass
class MapFileSettings:
    """A loaded map file, and how it is read. Another file starts from the defaults."""

    data: bytes | None = None
    digest: bytes = b""
    projection: Setting[str] = _setting("")
    """An EPSG code that overrules the file's own."""
    swaps_axes: Setting[bool] = _setting(False)
    features: Setting[list[str]] = _setting([])
    """The names of those to use. None named means all."""
    barred_kind: Setting[int | str] = _setting(ALL_KINDS)
    """The kind of sensor, from 0, that the file's no-drop zones are for."""
    raster_role: Setting[str] = _setting("Efficiency")
    factor: Setting[float] = _setting(1.0)
    """A raster's values times this are the efficiency."""
    efficiency_without_data: Setting[float] = _setting(0.0)


@dataclass
class MapsSettings:
    """The Maps page's editor and files."""

    brush: Setting[str] = _setting("Land")
    painted_efficiency: Setting[float] = _setting(0.5)
    painted_weight: Setting[float] = _setting(1.0)
    file: MapFileSettings = field(default_factory=MapFileSettings)
    file_role: Setting[str] = _setting("Goals")
    """What a file's features become. It stays for the next file."""


@dataclass
class LearnSettings:
    """The Learn page, and the projector of the class that is started there."""

    tour_step: Setting[int] = _setting(0)
    """The finding that the tour shows, from 0."""
    simulation_seed: Setting[int] = _setting(1)
    simulated_searches: Setting[int] = _setting(10_000)
    class_side: Setting[str] = _setting("target")
    player_to_remove: Setting[str | None] = _setting(None)
    wants_lesson: bool = False
    class_to_resume: SavedClass | None = None
    is_at_desk: Setting[bool] = _setting(False)
    slide: tuple[int, int] = (0, 0)
    """A round's serial, and the slide of its reveal that is shown, from 0."""
    pasted_homework: Setting[str] = _setting("")
    loaded_homework: Setting[str] = _setting("")


@dataclass
class Quantities:
    """The Plan page's real units. Without a place, any unit of length and of time will do."""

    cell_size: Setting[float] = _setting(10.0)
    step_length: Setting[float] = _setting(1.0)
    target_speed: Setting[float] = _setting(15.0)
    sweep_rate: Setting[float] = _setting(40.0)
    sensor_lifetime: Setting[float] = _setting(3.0)
    followed: tuple[float, ...] = ()
    """The game's own five when they were last taken over. Entries stay until these change."""

    def in_order(self) -> tuple[Setting[float], ...]:
        """Return the five as the page shows them, and as `from_real_units` takes them."""
        return (
            self.cell_size,
            self.step_length,
            self.target_speed,
            self.sweep_rate,
            self.sensor_lifetime,
        )


@dataclass
class ReplanSettings:
    """The Plan page's Replan tab."""

    after: int | None = None
    """The time up to which nothing was found, once the visitor has chosen one."""
    source: Setting[str] = _setting("")
    loaded: Floats | None = None
    """The effort in the visitor's file."""
    shown: tuple[int, str] = (0, "")
    """The time and the source that the table was last drawn for."""
    taken: list[dict[str, Any]] = field(default_factory=list)
    """The drops as the source gives them."""
    corrections: dict[int, list[dict[str, Any]]] = field(default_factory=dict)
    """By time, what the visitor says was really dropped. It outlasts other choices and tweaks."""
    corrected_game: object = None
    """The cells and the kinds of sensor that those are for."""

    def drops(self, last: int) -> list[dict[str, Any]]:
        """Return the drops so far, with the visitor's corrections up to a last time."""
        known = {drop["time"] for drop in self.taken}
        own = {
            time: rows for time, rows in self.corrections.items() if time <= last or time in known
        }
        kept = [drop for drop in self.taken if drop["time"] not in own]
        return sorted([*kept, *chain(*own.values())], key=lambda drop: drop["time"])


EXAMPLE_SEARCH = {
    "position": "36°00′N 5°50′W",
    "knots": "10 knots",
    "delay_hours": "1 h",
    "hours": "8 h",
    "sensors": "24",
    "per_hour": "6",
    "range_km": "2 NM",
    "life_hours": "3 h",
    "sweep_rate": "140 km²/h",
    "evades": "50%",
    "current_knots": "1 knot",
    "bearing": "90",
    "spread_km": "2 km",
}


@dataclass
class SearchForm:
    """The Plan page's form for a real search."""

    texts: dict[str, str] = field(default_factory=EXAMPLE_SEARCH.copy)
    target: Setting[str] = _setting("Evades")
    sensors: Setting[str] = _setting("Stay put, with a range")
    followed: Search | None = None
    """The game's own search when the form was last drawn. Entries stay until that changes."""
    answered: dict[str, str] = field(default_factory=dict)
    """The entries that the game was made from, or that show its search."""
    asked: Search | None = None
    """The search whose game is being made."""
    error: str = ""


@dataclass
class PlanSettings:
    """The Plan page."""

    search_seconds: Setting[float] = _setting(5.0)
    """How long to search for a plan in whole sensors."""
    further_seconds: Setting[float] = _setting(0.0)
    """The same for a game that counts real sensors, and so comes with a plan."""
    search: SearchForm = field(default_factory=SearchForm)
    drops_seed: Setting[int] = field(default_factory=lambda: Setting(new_seed()))
    """The list of drops is drawn from it. In a link it would give the list away."""
    quantities: Quantities = field(default_factory=Quantities)
    replan: ReplanSettings = field(default_factory=ReplanSettings)


@dataclass
class ShareSettings:
    """The Share page. Each starts as the first that the page offers."""

    chart: Setting[str] = _setting("")
    linear_program: Setting[str] = _setting("")


@dataclass
class Settings:
    """All of one visitor's settings."""

    types_numbers: Setting[bool] = _setting(False)
    """Whether whole numbers have boxes in place of sliders."""
    kind_of_sensor: Setting[int] = _setting(0)
    """The one, from 0, that is painted or loaded. `controls.chosen_kind` fits it to the game."""
    is_erasing: Setting[bool] = _setting(False)
    """Whether a stroke on a plan takes effort away. A student's browser keeps its own."""
    open_sections: dict[str, bool] = field(default_factory=dict)
    """By title, for the folding sections that have been drawn."""
    chooses_columns: dict[str, Setting[bool]] = field(
        default_factory=lambda: defaultdict(lambda: Setting(False))
    )
    """By the name of a table's upload, whether the visitor says which column is which."""
    presented: tuple[str, ...] = ("durability", "search_start", "energy")
    """The controls with which the next presentation starts."""
    varied_values: dict[str, str] = field(default_factory=dict)
    """By field, the values that a sweep or an explorer last had for it, as they were typed."""
    sweep_measure: Setting[str] = _setting("Detection probability")
    sweep_as_heatmap: Setting[bool] = _setting(True)
    disturbed_percent: Setting[int] = _setting(0)
    """The share of the effort that the Duality page moves."""
    joined_class: str = ""
    """The code of the last class that this student found."""
    place: PlaceSettings = field(default_factory=PlaceSettings)
    maps: MapsSettings = field(default_factory=MapsSettings)
    learn: LearnSettings = field(default_factory=LearnSettings)
    plan: PlanSettings = field(default_factory=PlanSettings)
    share: ShareSettings = field(default_factory=ShareSettings)
