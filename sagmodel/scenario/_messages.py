"""Errors as people read them.

An error's text is ``field: cause``, with the field as a file spells it, and programs rely on that.
`in_words` makes sentences of it, in which the field has the name of its control. A cause takes one
of these forms:

- ``must be at least 0`` or ``it has a password``: the field is its subject;
- ``cell 9 is outside the cells 1 to 8``: a clause, which is said to be in the field;
- ``Part of this link is missing.``: with a capital, whole sentences, which need no field.
"""

import re

from sagmodel.scenario._labels import LABELS
from sagmodel.scenario.kinds import split_field

_CONTROLS = {
    "start_cells": "Start cells",
    "shelters": "Shelters",
    "goals": "Goals",
    "goals_shelter": "“Goals are shelters too”",
    "depots": "Depots",
    "closures": "Closures",
    "obstacles": "Obstacles",
    "fade": "Fade",
    "footprint": "Footprint",
    "no_drop": "“No drops in”",
    "kind": "Kind of space",
    "free_stay": "“Staying is free”",
    "moves": "Moves",
    "name": "Name",
    "notes": "Notes",
    "preset": "Preset",
    "latitude": "Latitude",
    "longitude": "Longitude",
    "cell_km": "Cell size",
    "step_hours": "Step length",
    "start_time": "“Time 1 begins”",
    "speed": "Speed",
    "current": "Current",
    "bearing": "Bearing",
    "spread": "Spread",
    "method": "Method",
    "gap": "“Gap to prove”",
    "time_limit": "Time limit",
    "even": "“Show the most even best play”",
}
"""The names of the controls that `LABELS` does not hold, quoted if they are not nouns."""

_THINGS = {
    "scenario": "the scenario file",
    "format": "the file's format",
    "link": "the link",
    "space": "the space",
    "place": "the place",
    "extra_sensors": "the list of further kinds of sensor",
    "drift": "the drift",
    "drift.moves": "the drift's moves",
    "drift.tracks": "the tracks",
    "drift.weights": "the list of the tracks' weights",
    "dropped": "the earlier drops",
    "after": "the time up to which nothing was found",
    "effort": "the plan",
    "plan": "the plan",
    "extra_plans": "the plan for the further kinds of sensor",
    "plan_start": "the ready-made plan",
    "path": "the path",
    "paths": "the list of paths",
    "pinned": "the pinned game",
    "wanted": "the wanted detection probability",
    "probability": "the wanted detection probability",
    "vary": "the list of what to vary",
    "explore": "the list of the explorer's sliders",
    "study": "the choice of the paper's study",
    "present": "the list of the presentation's controls",
    "challenge": "the challenge's side",
    "marks": "the answer to the challenge",
    "answered": "the note of whether the challenge is answered",
    "searches": "the number of searches",
    "nickname": "your nickname",
    "code": "the class code",
    "out": "the output file",
    "jobs": "the number of jobs",
    "base": "the dashboard's address",
    "on": "the choice of land or sea",
    "at": "the position of the map's middle",
    "knots": "the target's speed",
    "search": "the real search",
    "position": "the position",
    "error_km": "the position's error",
    "delay_hours": "the time of arrival",
    "hours": "the end of the search",
    "sensors": "the number of sensors",
    "per_hour": "the number of sensors an hour",
    "at_once": "the number of sensors at the same moment",
    "life_hours": "a sensor's life",
    "range_km": "the range",
    "sweep_rate": "the sweep rate",
    "current_knots": "the speed of the drift",
    "spread_km": "the spread of the drift",
    "no_data": "the efficiency of cells without data",
    "pick": "the choice of a feature",
    "swap_axes": "the choice to swap the axes",
    "column": "the choice of a column",
    "sheet": "the choice of a sheet",
    "reading": "the choice of a reading",
}
"""What the other fields are called. Any that is in neither table is called "the" and its name."""

_ITEMS = {
    "closures": "row {0} of {1}",
    "moves": "row {0} of {1}",
    "drift.moves": "row {0} of {1}",
    "drift.tracks": "track {}",
    "dropped": "row {0} of {1}",
    "efficiency": "{1} at time {0}",
    "plan": "the plan at time {}",
    "marks": "the answer at time {}",
}
"""What one item of a list is called."""

_NAME = r"[^\W\dA-Z_][\w-]*(?:\[[0-9]+\])*"
_FIELD = rf"{_NAME}(?:\.{_NAME})*"
_PREFIX = re.compile(
    rf"(?!cannot )(layer \w+=.*?|SAGMODEL_\w+|{_FIELD}(?: {_FIELD}){{0,2}}): (.*)", re.DOTALL
)
_LATER_FAULT = re.compile(rf"(?<=\.) (?={_FIELD}(?: and \w+)?: )")
_PREDICATE = re.compile(
    r"(?:it )?((?:must|is|has|needs|holds|lists|may|would|could) .*)", re.DOTALL
)
_HAS_SUBJECT = re.compile(r"[A-Z][a-z]* |cannot |(?:the|this) (?:game|sweep|explorer|server)\b")

_FOR_PROGRAMS = re.compile(r"\A(?:there is no feasible path, because|it is damaged or cut off\.) ")
"""Programs look for these words. What follows them says it all."""

_REMEDIES = {
    r"is not a number": "Write it in digits, such as 2 or 0.5.",
    r"is outside the (cell|time|kind)s [^.]*": r"Choose a \1 in that range.",
    r"the nearest known one is '[^']*'": "Check the spelling.",
    r"is given twice": "Remove one of the two.",
    r"is required": "Fill it in.",
    r"is negative": "Write 0 or more.",
    r"is (?:a )?(?:damaged|cut off)(?!, or a closing)[^.;]*": "Get a new copy of the file.",
    r"No such file or directory": "Check its name and its folder.",
    r"is empty": "Choose a file that has something in it.",
}
"""What to do, by how a cause ends."""

_SAYS_WHAT_TO_DO = re.compile(r"[.;] \w|\.\Z|\b(?:must|needs|such as|as in)\b")


def in_words(error: object) -> str:
    """Say what an error, or its text, means and what to do. The result is not yet escaped.

    >>> in_words("extra_sensors[1].search_start: must be at least 1, not 0")
    'Search start for sensor kind 2 must be at least 1, not 0.'
    >>> in_words("goals: cell 9 is outside the cells 1 to 8")
    'In Goals, cell 9 is outside the cells 1 to 8. Choose a cell in that range.'
    """
    faults: list[str] = []
    for piece in _LATER_FAULT.split(str(error).strip()):
        if faults and _is_in_quotes(faults[-1]):
            faults[-1] += f" {piece}"
        else:
            faults.append(piece)
    return " ".join(map(_sentences, filter(None, faults)))


def field_of(error: object) -> str:
    """Return the field that an error names, as a file spells it, or nothing."""
    parts = _PREFIX.fullmatch(str(error).strip())
    return parts[1] if parts else ""


def title_of(field: str) -> str:
    """Name a field, or a part of one, as the page does."""
    if layer := re.fullmatch(r"layer (\w+)=(.*)", field, re.DOTALL):
        return f"the file {layer[2]} for {title_of(layer[1])}"
    if field.isupper():
        return f"the environment variable {field}"
    if " and " in field:
        return " and ".join(map(title_of, field.split(" and ")))
    if field.startswith("pinned."):
        rest = field.removeprefix("pinned.")
        return "the pinned game" if rest == "scenario" else f"{title_of(rest)} of the pinned game"
    kind, own = split_field(field)
    if further := re.fullmatch(r"extra_sensors\[([0-9]+)\]\.?(.*)", field):
        kind, own = int(further[1]), further[2]
    if kind:  # The page counts the main kind as the first.
        return f"{title_of(own)} for sensor kind {kind + 1}" if own else f"sensor kind {kind + 1}"
    if field == "search.start_time":
        return "the time when it was last seen"
    field = field.removeprefix("search.").removeprefix("space.").removeprefix("place.")
    if item := re.fullmatch(r"((?:drift\.)?\w+)\[([0-9]+)\](?:\[[0-9]+\])*\.?(.*)", field):
        name, number, column = item.groups()
        row = _ITEMS.get(name, "entry {0} of {1}").format(number, title_of(name))
        return f"column '{column}' of {row}" if column else row
    name = field.replace("-", "_")
    if name in LABELS:
        title = LABELS[name].title.partition(",")[0]
        return f"“{title}”" if " that " in title else title
    return _CONTROLS.get(name) or _THINGS.get(name) or f"the {name.replace('_', ' ')}"


def _is_in_quotes(text: str) -> bool:
    """Tell whether a text stops inside a user's words, which must stay as they are."""
    return re.search(r"""(?<!\w)(?:'[^']*|"[^"]*)\Z""", text) is not None


def _sentences(fault: str) -> str:
    parts = _PREFIX.fullmatch(fault)
    text = _about(title_of(parts[1]), parts[2]) if parts else fault
    return f"{text[:1].upper()}{text[1:].removesuffix('.')}. {_remedy(text)}".strip()


def _remedy(text: str) -> str:
    for ending, remedy in _REMEDIES.items():
        if found := re.search(rf"{ending}\Z", text):
            return found.expand(remedy)
    return "" if _SAYS_WHAT_TO_DO.search(text) else "Correct that, and try again."


def _about(title: str, cause: str) -> str:
    """Join a field's title and a cause."""
    if _FOR_PROGRAMS.match(cause) or _HAS_SUBJECT.match(cause):
        return _FOR_PROGRAMS.sub("", cause)
    if row := re.fullmatch(r"(row [0-9]+): (.*)", cause, re.DOTALL):
        return _about(f"{row[1]} of the table for {title}", row[2])
    if time := re.fullmatch(r"(at time [0-9]+), (.*)", cause, re.DOTALL):
        return _about(f"{title} {time[1]}", time[2])
    if entry := re.fullmatch(r"(entry [0-9]+) ((?:must|is) .*)", cause, re.DOTALL):
        return _about(f"{entry[1]} in {title}", entry[2])
    if predicate := _PREDICATE.fullmatch(cause):
        return f"{title} {predicate[1]}"
    if holder := re.fullmatch(r"the (table|file|workbook) (.*)", cause, re.DOTALL):
        subject = title if title.endswith("file") else f"the {holder[1]} for {title}"
        return f"{subject} {holder[2]}"
    if cause.startswith("unknown kind "):
        return f"there is no kind of space {cause.removeprefix('unknown kind ')}"
    if cause.startswith(f"unknown {title.lower()} "):
        return f"there is no {cause.removeprefix('unknown ')}"
    if cause.startswith("unknown "):
        return f"{title} has an {cause}"
    if cause.startswith(("it ", "its ")) or title.startswith(("the ", "your ")):
        return f"{title} cannot be used, because {cause}"
    return f"in {title}, {cause}"
