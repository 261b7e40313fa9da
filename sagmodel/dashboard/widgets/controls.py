"""Widgets that show the visitor's state, propose changes to it, and keep what it refuses."""

import re
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from sagmodel.dashboard.state.binding import Control, Subject, no_subject, panel
from sagmodel.dashboard.state.parts import TWEAKS, on_tweak
from sagmodel.dashboard.state.settings import Setting
from sagmodel.dashboard.state.visit import Apply, current
from sagmodel.dashboard.widgets.refusals import show_refusal
from sagmodel.dashboard.widgets.text import field_label, plain
from sagmodel.io.notation import numbers_text, ranges_text, read_cells, read_numbers
from sagmodel.scenario import Scenario
from sagmodel.scenario._labels import label_of

T = TypeVar("T")
Widget = Callable[..., Any]

LONGEST_SLIDER = 1000
MOST_CELLS_TO_PICK = 60


def bound(
    widget: Widget,
    name: str,
    value: Any,
    apply: Apply,
    label: str,
    choices: Sequence[Any] | None = None,
    *,
    subject: Subject = no_subject,
    **options: Any,
) -> None:
    """Draw a widget that holds `value`, or else the visitor's entry with its error."""
    visit = current()
    shown = visit.entries[name].value if name in visit.entries else value

    def is_right(control: Control) -> bool:
        if isinstance(shown, list):  # Picked in any order.
            return set(control.reported) == set(shown)
        return bool(control.reported == shown)

    form = (choices, options.get("min_value"), options.get("max_value"))
    receive = partial(visit.attempt, name, apply=apply)
    control = panel().claim(name, shown, receive, form=form, subject=subject, is_right=is_right)
    if widget is st.slider:  # Its range takes in a larger value, and keeps the way back to it.
        control.kept = options["max_value"] = control.kept or max(options["max_value"], shown)
    if choices is None:
        widget(label, value=shown, key=control.key, **options)
    elif widget in (st.selectbox, st.radio):
        index = choices.index(shown) if shown in choices else None
        widget(label, choices, index=index, key=control.key, **options)
    else:
        widget(label, choices, default=shown, key=control.key, **options)
    show_refusal(name)


def setting(
    widget: Widget, name: str, chosen: Setting[T], label: str, *args: Any, **options: Any
) -> T:
    """Draw a widget for one of `Visit.settings`, and return its value."""
    bound(widget, name, chosen.value, chosen.set, label, *args, **options)
    return chosen.value


def field(
    widget: Widget,
    name: str,
    value: Any,
    *args: Any,
    read: Callable[[Any], Any] | None = None,
    alias: str = "",
    **options: Any,
) -> None:
    """Draw a widget for a field of the scenario; `read` turns its entry into the value.

    A second control for the same field needs an `alias`, by which it is known instead.
    """
    visit, stem = current(), f"{alias or name}:"

    def apply(entry: Any) -> None:
        visit.change(**{name: read(entry) if read else entry})

    # Two kinds of widget cannot share a name, but one's refused entry must not outlive it.
    own = stem + widget.__name__
    for other in list(visit.entries):
        if other.startswith(stem) and other != own:
            del visit.entries[other]
    if name in TWEAKS:
        options["on_change"] = partial(on_tweak, name)
    bound(widget, own, value, apply, *args, subject=partial(visit.value_of, name), **options)


def controls_of(name: str) -> dict[str, Control]:
    """Return the controls that have been drawn for a field or an alias, by their names."""
    return {own: each for own, each in panel().controls.items() if own.startswith(f"{name}:")}


def whole_number(name: str, least: int, usual: int, **options: Any) -> None:
    """Draw a slider for a whole number, or a box if the visitor prefers to type."""
    visit = current()
    value, label = visit.value_of(name), field_label(name)
    options.setdefault("help", label_of(name).hint)
    if visit.settings.types_numbers.value or value > LONGEST_SLIDER or usual <= least:
        read = partial(read_numbers, name, single=True)
        field(st.text_input, name, str(value), label, read=read, **options)
    else:
        field(st.slider, name, value, label, min_value=least, max_value=usual, **options)


def amount(name: str, step: float = 0.25) -> None:
    """Draw a box for a number that need not be whole."""
    value, label, hint = current().value_of(name), field_label(name), label_of(name).hint
    field(st.number_input, name, value, label, step=step, format="%g", help=hint)


def cells(name: str, label: str, hint: str) -> None:
    """Draw a picker for a set of cells, or a box for ranges if there are many."""
    scenario = current().scenario
    chosen = list(scenario.value_of(name))
    if scenario.cells <= MOST_CELLS_TO_PICK:
        choices = range(1, scenario.cells + 1)
        field(st.multiselect, name, chosen, label, choices, placeholder="None", help=hint)
    else:
        hint += " Type numbers or ranges, such as 3, 10-14, or paint them on the Maps page."
        text, read = ranges_text(chosen), partial(read_cells, name)
        field(st.text_input, name, text, label, read=read, placeholder="None", help=hint)


def optional_amount(name: str) -> None:
    """Draw a box for a limit, which is lifted by emptying the box."""
    value = current().value_of(name)
    field(
        st.text_input,
        name,
        "" if value is None else numbers_text([value]),
        field_label(name),
        read=lambda text: read_numbers(name, text, single=True) if text.strip() else None,
        placeholder="No limit",
        help=label_of(name).hint,
    )


def chosen_kind(scenario: Scenario) -> int:
    """Return the kind of sensor, from 0, that the visitor is working on."""
    return min(current().settings.kind_of_sensor.value, len(scenario.extra_sensors))


def kind_picker(scenario: Scenario, name: str = "kind picker") -> int:
    """If there are several kinds of sensor, let the visitor choose one. Return `chosen_kind`."""
    if scenario.extra_sensors:
        labels = scenario.kind_labels
        bound(
            st.pills,
            name,
            labels[chosen_kind(scenario)],
            lambda label: current().settings.kind_of_sensor.set(labels.index(label)),
            "Kind of sensor",
            labels,
            format_func=plain,
            required=True,
            wrap=True,
        )
    return chosen_kind(scenario)


def wanted_percent() -> None:
    """Draw the box for the detection probability that the visitor wants."""
    visit = current()
    bound(
        st.number_input,
        "wanted",
        visit.view.wanted,
        lambda entered: visit.set_view(wanted=entered),
        "Detection wanted, in %",
        min_value=0.0,
        max_value=100.0,
        step=1.0,
        format="%g",
        width=170,
    )


FORMER_TABS = {"What is worth most": "What helps most"}
"""By the name that a link from an earlier release holds, a tab's name now."""


def tabs(names: list[str], usual: str = "") -> str:
    """Draw a row of tabs whose choice is part of the link, and return it."""
    visit = current()
    asked = FORMER_TABS.get(visit.view.tab, visit.view.tab)
    chosen = asked if asked in names else usual or names[0]
    bound(
        st.segmented_control,
        "tab",
        chosen,
        lambda name: visit.set_view(tab=name),
        "Section",
        names,
        required=True,
        label_visibility="collapsed",
    )
    return chosen


def folding_section(title: str, is_open: bool = False) -> AbstractContextManager[object] | None:
    """Draw a section that folds away, and return it if it is open: a folded one costs nothing."""
    sections = current().settings.open_sections
    is_open = sections.setdefault(title, is_open)
    control = panel().claim(f"section:{title}", is_open, lambda now: sections.update({title: now}))
    if control.kept is None:
        control.kept = is_open
    section = st.expander(title, control.kept, key=control.key, on_change="rerun")
    return section if is_open else None


def section_selector(title: str) -> str:
    """Return a CSS selector for a `folding_section`, by the class that its key gives it."""
    return f'[class*="st-key-section-{re.sub("[^a-zA-Z0-9_-]", "-", title)}-"]'
