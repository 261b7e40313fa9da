"""Compare the current game with a pinned one."""

from functools import partial
from html import escape
from typing import Any

import streamlit as st

from sagmodel.charts.layers import difference_layers, is_sea
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.text import field_title, plain
from sagmodel.errors import ScenarioError
from sagmodel.geo._edges import is_held_in
from sagmodel.scenario import SPACE_FIELDS, Scenario
from sagmodel.scenario._messages import in_words
from sagmodel.scenario.edits.draft import changed_fields
from sagmodel.scenario.kinds import is_table
from sagmodel.solution import Solution
from sagmodel.solution.summary import _WHOLE, _led_summary, summary

MOST_CHANGES = 3
"""So many changed fields are listed beneath the headline; a table below has them all."""

LONGEST_NAME = 12

RESULTS = {"Detection probability": "Detection", "Value η": "Value η"}

Rows = dict[str, list[str]]


def _pin(visit: Visit) -> None:
    visit.set_view(pinned=visit.scenario)


def offer_to_pin(visit: Visit) -> None:
    """Draw the button that pins the game, unless one is pinned."""
    if visit.view.pinned is None:
        label = "Pin this game to compare" if visit.view.present is None else "Pin this game"
        button(label, partial(_pin, visit), icon=":material/push_pin:", type="tertiary")


def beneath_headline(visit: Visit, solution: Solution) -> Solution | None:
    """Compare the game with the pinned one, if any, and return that one's solution."""
    pinned = visit.view.pinned
    if pinned is None:
        return None
    with st.container(border=True, gap=None, key="comparison", width=560):
        before = _results(pinned, solution)
        with st.container(horizontal=True, gap="small"):
            button("Pin this instead", partial(_pin, visit), type="tertiary")
            button("Back to pinned", partial(visit.open, pinned), type="tertiary")
            button("Unpin", partial(visit.set_view, pinned=None), type="tertiary")
    return before


def _results(pinned: Scenario, solution: Solution) -> Solution | None:
    if not (changes := _changes(pinned, solution.scenario)):
        st.markdown("This game is pinned. Now change anything, and both results stand here.")
        return None
    (before,) = solving.outcomes([solving.solve_task(pinned)])
    if before is None or isinstance(before, ScenarioError):
        st.markdown(f"The pinned game: {plain(in_words(before) if before else 'solving…')}")
        return None
    summaries = [summary(each) for each in (before, solution)]
    results = {title: [summary[name] for summary in summaries] for name, title in RESULTS.items()}
    if before._whole or solution._whole:
        whole = [_led_summary(each).get(_WHOLE, "not worked out") for each in (before, solution)]
        results = {_WHOLE: whole, "Ceiling": results.pop("Detection")} | results
    if len(changes) > MOST_CHANGES:
        first = list(changes.items())[: MOST_CHANGES - 1]
        changes = dict(first) | {f"and {len(changes) - len(first)} more, below": ["", ""]}
    _table(results, changes)
    if is_held_in(pinned) and not is_held_in(solution.scenario):
        st.caption("In the pinned game, the map's edge holds the target in.")
    return before


def differences(visit: Visit, before: Solution, solution: Solution) -> None:
    """Draw the current game's tables less the pinned game's."""
    st.subheader("What differs from the pinned game", anchor=False)
    if is_sea(before.scenario) == is_sea(solution.scenario):
        reachable = solution.game.graph.reachable
        show.layers("difference", solution.scenario, reachable, difference_layers(before, solution))
    else:
        st.markdown("Only one of the two games is on a map, so their cells cannot be compared.")
    if len(changes := _changes(before.scenario, visit.scenario)) > MOST_CHANGES:
        _table({}, changes)


def _changes(pinned: Scenario, scenario: Scenario) -> Rows:
    changes = changed_fields(pinned, scenario)
    if "extra_sensors" in changes and len(pinned.kinds) == len(scenario.kinds):
        for before, now in zip(*changes.pop("extra_sensors"), strict=True):
            whose = now["name"][:LONGEST_NAME]
            changes |= {f"{whose} {n}": (before[n], now[n]) for n in now if before[n] != now[n]}
    for record in [name for name in ("search", "place") if name in changes]:
        before, now = (fields or {} for fields in changes.pop(record))
        pairs = {name: (before.get(name), now.get(name)) for name in before | now}
        pairs.pop("fingerprint", None)
        changes |= {name: pair for name, pair in pairs.items() if pair[0] != pair[1]}
    if "kind" in changes:  # What only one kind of space has is summed up by its number of cells.
        shared = {
            n: pair for n, pair in changes.items() if n not in SPACE_FIELDS or None not in pair
        }
        changes = {"kind": changes["kind"], "cells": (pinned.cells, scenario.cells)} | shared
    return {
        field_title(name): [
            "no limit"
            if value is None and name.endswith(("energy", "total_budget", "cap"))
            else _brief(value)
            for value in pair
        ]
        for name, pair in changes.items()
    }


def _brief(value: Any) -> str:
    """Write a field's value in a few characters."""
    if value is None or value == []:
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):  # A drift.
        return ", ".join(
            f"{len(part)} {name}" if isinstance(part, list) else f"{name} {part:.3g}"
            for name, part in value.items()
            if part is not None and name != "weights"
        )
    if not isinstance(value, list):
        return value if isinstance(value, str) else f"{value:.6g}"
    if is_table(value):
        return f"by time, {min(map(min, value)):.6g} to {max(map(max, value)):.6g}"
    if not isinstance(value[0], dict):
        return ", ".join(map(_brief, value[:4])) + (f", … ({len(value)})" if value[4:] else "")
    if "name" in value[0]:
        return ", ".join(kind["name"][:LONGEST_NAME] for kind in value)
    if "cells" in value[0]:
        return f"{len({cell for closure in value for cell in closure['cells']})} cells"
    return f"{len(value)} {'drops' if 'amount' in value[0] else 'moves'}"


def _table(results: Rows, changes: Rows) -> None:
    lines = [
        f'<tr class="{css_class}"><th scope="row">{escape(title)}</th>'
        f"<td>{escape(before)}</td><td>{escape(now)}</td></tr>"
        for css_class, rows in (("result", results), ("change", changes))
        for title, (before, now) in rows.items()
    ]
    head = '<thead><tr><td></td><th scope="col">pinned</th><th scope="col">now</th></tr></thead>'
    st.html(f'<table class="comparison">{head}<tbody>{"".join(lines)}</tbody></table>')
