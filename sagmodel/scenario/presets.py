"""The built-in scenarios."""

import json
from functools import cache
from importlib.resources import files

from sagmodel.errors import ScenarioError, unknown
from sagmodel.scenario.model import Scenario

DEFAULT = "paper-4.1-tc2"
PAPER = (
    *(f"paper-4.1-tc{durability}" for durability in (0, 2)),
    *(f"paper-4.2-tc{durability}" for durability in (0, 2, 4, 6)),
)
EXTENSIONS = ("shelter", "goal", "depot", "closure", "fade", "stock", "ring", "hex", "ferry")
GALLERY = ("submarine", "strait", "island", "port", "refuelling")
SENSORS = ("footprint", "nightfall", "no-drop", "cap", "flares", "wall", "whole")
PLACES = ("gibraltar", "tsugaru", "mackinac")
_ADRIFT = "adrift"
PRESETS = (*PAPER, *EXTENSIONS, "either", *SENSORS, *GALLERY, *PLACES, _ADRIFT)


def preset(name: str) -> Scenario:
    """Return a built-in scenario.

    Parameters
    ----------
    name
        One of `sagmodel.scenario.presets.PRESETS`: the paper's games, such as "paper-4.1-tc2"; a
        game for each extension and each property of real sensors, such as "depot" or "footprint";
        and the gallery's maps and real places, such as "strait" or "gibraltar". "adrift" and
        "either" have a target that drifts, or might.

    Returns
    -------
    Scenario

    Examples
    --------
    >>> import sagmodel
    >>> scenario = sagmodel.preset("paper-4.1-tc2")
    >>> scenario.durability
    2
    """
    if not (isinstance(name, str) and name in PRESETS):
        raise ScenarioError(f"preset: {unknown('preset', name, PRESETS)}")
    return _read(name)


@cache
def _read(name: str) -> Scenario:
    file = files("sagmodel") / "data" / "presets" / f"{name}.json"
    return Scenario.from_dict(json.loads(file.read_bytes()))


@cache
def _by_title() -> dict[tuple[str, str], str]:
    """Return the presets by their names and notes, with those that older links and files carry."""
    file = files("sagmodel") / "data" / "earlier_preset_titles.json"
    earlier = {
        (title, notes): name
        for name, pairs in json.loads(file.read_bytes()).items()
        for title, notes in pairs
    }
    return earlier | {(preset(name).name, preset(name).notes): name for name in PRESETS}


def varied_preset(scenario: Scenario) -> Scenario | None:
    """Return the preset whose name and notes a different game carries, if any."""
    original = named_preset(scenario)
    return original if original and original.digest() != scenario.digest() else None


def named_preset(scenario: Scenario) -> Scenario | None:
    """Return the preset whose name and notes a game carries, in any release's words, if any."""
    name = _by_title().get((scenario.name, scenario.notes))
    return preset(name) if name else None
