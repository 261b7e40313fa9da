"""Widgets that show the visitor's state, propose changes to it, and keep what it refuses."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sagmodel.dashboard.binding import Control, Subject, no_subject, panel
from sagmodel.dashboard.text import field_label, plain
from sagmodel.dashboard.visit import Apply, Visit, current
from sagmodel.io.notation import ranges_text, read_cells, read_numbers
from sagmodel.scenario.meanings import MEANINGS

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
    show_error(name)


def show_error(name: str) -> None:
    """Show why an entry was not accepted, if it was not."""
    if entry := current().entries.get(name):
        st.error(plain(entry.error))


def setting(widget: Widget, name: str, usual: Any, label: str, *args: Any, **options: Any) -> Any:
    """Draw a widget for one of `Visit.settings`, and return its value."""
    settings = current().settings
    value = settings.setdefault(name, usual)
    bound(widget, name, value, partial(settings.__setitem__, name), label, *args, **options)
    return value


def field_value(visit: Visit, name: str) -> Any:
    """Return a field of the visitor's game or its space, or None if it has none of that name."""
    scenario = visit.scenario
    return getattr(scenario.space, name, getattr(scenario, name, None))


def field(
    widget: Widget,
    name: str,
    value: Any,
    *args: Any,
    read: Callable[[Any], Any] | None = None,
    **options: Any,
) -> None:
    """Draw a widget for a field of the scenario; `read` turns its entry into the value."""
    visit = current()

    def apply(entry: Any) -> None:
        visit.change(**{name: read(entry) if read else entry})

    # Two kinds of widget cannot share a name, but one's refused entry must not outlive it.
    own = f"{name}:{widget.__name__}"
    for other in list(visit.entries):
        if other.startswith(f"{name}:") and other != own:
            del visit.entries[other]
    bound(widget, own, value, apply, *args, subject=partial(field_value, visit, name), **options)


def whole(name: str, least: int, usual: int) -> None:
    """Draw a slider for a whole number, or a box if the visitor prefers to type."""
    visit = current()
    value, label, hint = field_value(visit, name), field_label(name), MEANINGS[name].hint
    if visit.settings.get("typing") or value > LONGEST_SLIDER or usual <= least:
        read = partial(read_numbers, name, single=True)
        field(st.text_input, name, str(value), label, read=read, help=hint)
    else:
        field(st.slider, name, value, label, min_value=least, max_value=usual, help=hint)


def amount(name: str, step: float = 0.25) -> None:
    """Draw a box for a number that need not be whole."""
    value, label, hint = field_value(current(), name), field_label(name), MEANINGS[name].hint
    field(st.number_input, name, value, label, step=step, format="%g", help=hint)


def cells(name: str, label: str, hint: str) -> None:
    """Draw a picker for a set of cells, or a box for ranges if there are many."""
    scenario = current().scenario
    chosen = list(getattr(scenario, name))
    if scenario.cells <= MOST_CELLS_TO_PICK:
        choices = range(1, scenario.cells + 1)
        field(st.multiselect, name, chosen, label, choices, placeholder="None", help=hint)
    else:
        hint += " Type numbers or ranges, such as 3, 10-14, or paint them on the Maps page."
        text, read = ranges_text(chosen), partial(read_cells, name)
        field(st.text_input, name, text, label, read=read, placeholder="None", help=hint)


def tabs(names: list[str]) -> str:
    """Draw a row of tabs whose choice is part of the link, and return it."""
    visit = current()
    chosen = visit.view.tab if visit.view.tab in names else names[0]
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


def fold(title: str, is_open: bool = False) -> DeltaGenerator | None:
    """Draw a section that folds away, and return it if it is open: a folded one costs nothing."""
    settings, name = current().settings, f"section:{title}"
    is_open = settings.setdefault(name, is_open)
    control = panel().claim(name, is_open, partial(settings.__setitem__, name))
    if control.kept is None:
        control.kept = is_open
    section = st.expander(title, control.kept, key=control.key, on_change="rerun")
    return section if is_open else None
