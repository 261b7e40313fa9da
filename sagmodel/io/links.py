"""Links that hold a whole game.

The query is ``s=1.<data>z``: the link format's version, then zlib-compressed JSON in URL-safe
base64. zlib's checksum exposes damage, and the closing letter keeps chat programs from trimming a
final dash. Everything is in that one value, so a cut cannot leave a different, valid game.

The game for a real search closes most of its cells for a while. Its closures' cells are written
apart, as the lengths of their runs.
"""

import base64
import json
import re
import zlib
from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl, urlsplit, urlunsplit

import numpy as np

from sagmodel.errors import LimitError, ScenarioError, quoted, require, unknown
from sagmodel.io.files import Notify
from sagmodel.io.scenarios import parse_json
from sagmodel.io.view import View
from sagmodel.limits import enforce, limit
from sagmodel.scenario import CELL_SETS, SPACE_FIELDS, Scenario
from sagmodel.scenario._chance import DRIFT_NUMBERS
from sagmodel.scenario.edits.draft import edit
from sagmodel.scenario.kinds import split_field
from sagmodel.scenario.presets import DEFAULT, preset

VERSION = 1
LONGEST = 7500
"""Proxies commonly refuse a request line over 8 KiB."""

TOO_LARGE = "too-large"
"""Stands in the address for a game that does not fit, so that the address opens no other game."""

_CUT_OFF = (
    "link: it is damaged or cut off. Part of this link is missing. Ask for it again, or copy all "
    "of it."
)
_CHANGED = (
    "link: it is damaged or cut off. Part of this link was changed or lost. Ask for it again, or "
    "copy it exactly as it was sent."
)

LOCAL = "http://localhost:8501"
_LISTS = {*CELL_SETS, "fade", "footprint", "path", "prior"}
_FOREIGN = re.compile(r"utm_\w+|\w*clid|embed\w*|mc_\w+")


def encode(scenario: Scenario, view: View) -> str:
    """Return the value of ``s``, or raise `LimitError` if the game does not fit in a link."""
    fields = scenario.to_dict()
    content: dict[str, Any] = {"scenario": fields, "view": view.model_dump(exclude_defaults=True)}
    if scenario.search and scenario.closures:
        content["closed_runs"] = [_runs(each.pop("cells")) for each in fields["closures"]]
    raw = json.dumps(content, separators=(",", ":"), ensure_ascii=False).encode()
    token = f"{VERSION}.{base64.urlsafe_b64encode(zlib.compress(raw)).decode().rstrip('=')}z"
    if len(token) > LONGEST or len(raw) > limit("link_bytes"):
        raise LimitError("link: this game is too large for a link. Send its scenario file instead.")
    return token


def decode(token: str) -> tuple[Scenario, View]:
    """Read the value of ``s``."""
    if token == TOO_LARGE:
        raise ScenarioError(
            "link: the game was too large for a link. Ask for its scenario file, and load that."
        )
    damaged = ScenarioError(_CHANGED)
    parts = re.fullmatch(r"([0-9]{1,4})\.([A-Za-z0-9_-]+)z", token)
    if not parts:
        is_a_beginning = re.fullmatch(r"(?:[0-9]{1,4}(?:\.[A-Za-z0-9_-]*)?)?", token)
        raise ScenarioError(_CUT_OFF) if is_a_beginning else damaged
    if int(parts[1]) != VERSION:
        raise ScenarioError(
            f"link: it is damaged, or of a newer version ({parts[1]}) than this app reads. Ask for "
            "it again, or for the game's scenario file."
        )
    unpacker = zlib.decompressobj()
    try:
        packed = base64.urlsafe_b64decode(parts[2] + "==")
    except ValueError:  # No whole link has this length.
        raise ScenarioError(_CUT_OFF) from None
    try:
        raw = unpacker.decompress(packed, limit("link_bytes") + 1)
    except zlib.error:
        raise damaged from None
    subject = f"link: it unpacks to at least {len(raw):,} bytes"
    enforce("link_bytes", len(raw), subject, "Use a scenario file.")
    if not unpacker.eof:
        raise ScenarioError(_CUT_OFF)
    if unpacker.unused_data:
        raise damaged
    content = parse_json(raw.decode(errors="replace"), "link")
    if not (isinstance(content, dict) and isinstance(content.get("view"), dict)):
        raise damaged
    if "closed_runs" in content:
        try:
            _restore_closures(content["scenario"]["closures"], content["closed_runs"])
        except (KeyError, TypeError, ValueError, OverflowError):
            raise damaged from None
    return Scenario.from_dict(content.get("scenario", {})), View().replace(**content["view"])


def _runs(cells: list[int]) -> list[int]:
    """Count the cells that are left out and that are listed, in turn, from cell 1 on."""
    is_listed = np.isin(np.arange(max(cells, default=0) + 2), cells)
    return list(np.diff(np.flatnonzero(np.diff(is_listed)), prepend=0).tolist())


def _restore_closures(closures: Any, runs: Any) -> None:
    """Undo `_runs` for each closure. Short runs can stand for many cells, so those are limited."""
    listed = 0
    for closure, own in zip(closures, runs, strict=True):
        listed += sum(own[1::2])
        is_counts = all(type(run) is int and run >= 0 for run in own)
        if not is_counts or sum(own) > limit("cells") or listed > limit("link_bytes"):
            raise ValueError("no game has these runs")
        closure["cells"] = (np.flatnonzero(np.repeat(np.arange(len(own)) % 2, own)) + 1).tolist()


def read_query(
    query: Mapping[str, str], notify: Notify, adjusted: Notify | None = None
) -> tuple[Scenario, View]:
    """Read a link's query: ``s`` or ``preset``, then any plain fields, which override it.

    The fields that depend on those are fitted to them, and `adjusted` is told how. `notify` is
    told of each unknown field.
    """
    scenario, view = (
        decode(query["s"]) if "s" in query else (preset(query.get("preset", DEFAULT)), View())
    )
    fields, settings = [*Scenario.field_names(), *SPACE_FIELDS, *DRIFT_NUMBERS], View.field_names()
    changes = {}
    for name, text in query.items():
        if name in fields or name in settings or split_field(name)[0]:
            changes[name] = _plain_value(name, text)
        elif name not in {"s", "preset"} and not _FOREIGN.fullmatch(name):
            notify(f"The link has an {unknown('field', name, fields + settings)}. It was ignored.")
    if edits := {name: changes[name] for name in changes if name not in settings}:
        scenario, remarks = edit(scenario, **edits)
        if adjusted:
            for remark in remarks:
                adjusted(remark)
    return scenario, view.replace(**{name: changes[name] for name in changes if name in settings})


def _plain_value(name: str, text: str) -> Any:
    if split_field(name)[1] in {
        "name",
        "notes",
        "kind",
        "method",
        "tab",
        "plan_start",
        "challenge",
        "task",
        "student",
    }:
        return text
    if name in {"vary", "explore"}:
        return text.split(";")
    if name == "present":
        return [control for control in text.split(",") if control]
    if not (entered := text).strip() and split_field(name)[1] not in _LISTS:
        raise ScenarioError(f"{name}: has no value in the link. Give it one, or leave it out.")
    is_list = split_field(name)[1] in _LISTS or "," in text
    if is_list and not text.startswith(("[", "{", "null")):
        text = f"[{text}]"
    try:
        return parse_json(text, name)
    except ScenarioError as error:
        if "is not valid JSON" not in str(error) or re.search(r"[\[{]", entered):
            raise
        if not is_list:
            return entered  # The field's own check says what it must be.
        cause = f"must be numbers with commas between them, not {quoted(entered)}"
        raise ScenarioError(f"{name}: {cause}") from None


def to_link(scenario: Scenario, base: str = LOCAL, view: View | None = None) -> str:
    """Return the link that opens a game on a dashboard.

    Parameters
    ----------
    scenario
        The game.
    base
        The dashboard's address, or that of one of its pages.
    view
        A `sagmodel.io.view.View`, with the solver's settings and whatever else the link holds.

    Returns
    -------
    str
        The link. A game that is too large for one raises `LimitError`.

    Examples
    --------
    >>> import sagmodel
    >>> scenario = sagmodel.preset("paper-4.1-tc2")
    >>> sagmodel.to_link(scenario, "https://example.org")[:25]
    'https://example.org/?s=1.'
    """
    require("scenario", scenario, Scenario)
    require("base", base, str)
    view = View() if view is None else view
    require("view", view, View)
    try:
        parts = urlsplit(base)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in {"http", "https"} or not parts.netloc:
        raise ScenarioError(f"base: must be an address such as {LOCAL}, not {base!r}")
    query = f"s={encode(scenario, view)}"
    return urlunsplit((parts.scheme, parts.netloc, parts.path or "/", query, ""))


def from_link(link: str) -> Scenario:
    """Return the game in a dashboard link. Nothing is fetched.

    Parameters
    ----------
    link
        A whole link, or its query.

    Returns
    -------
    Scenario

    Examples
    --------
    >>> import sagmodel
    >>> sagmodel.from_link("?preset=paper-4.1-tc2&durability=4").durability
    4
    """

    def refuse(remark: str) -> None:
        raise ScenarioError(f"link: {remark.removesuffix(' It was ignored.')}")

    require("link", link, str)
    query = dict(
        parse_qsl(link.strip().partition("?")[2].partition("#")[0], keep_blank_values=True)
    )
    if not query:
        raise ScenarioError("link: it holds no game, and may be cut off. Copy all of it.")
    return read_query(query, refuse)[0]
