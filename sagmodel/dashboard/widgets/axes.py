"""Controls that choose which fields to vary, and their values."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.widgets.controls import bound
from sagmodel.scenario import Scenario
from sagmodel.scenario.kinds import split_field
from sagmodel.sweeps._definition import fields_of, parse_vary

NOTHING = "Nothing"
USUAL = "durability=0:6"
VALUES_HINT = "A list such as 0, 2, 4, or a range such as 0:6 or 1:2:0.25. null is no limit."


def _usual_values(scenario: Scenario, name: str) -> str:
    """Suggest values around the present one."""
    value, name = scenario.value_of(name), split_field(name)[1]
    fixed = {
        "durability": "0:6",
        "search_start": f"1:{min(scenario.horizon, 8)}",
        "refuel": "0:6",
        "reach": "1:3",
        "cost_exponent": "0:3",
    }
    if name in fixed:
        return fixed[name]
    if name in {"budget", "efficiency", "total_budget", "cap"}:
        usual = value if isinstance(value, float) and value else 0.2 if name == "cap" else 1
        return ", ".join(f"{usual * k / 2:g}" for k in range(1, 7))
    return f"{max((value or 4) - 4, 0 if name == 'energy' else 1)}:{(value or 4) + 2}"


def choose_axes(
    prefix: str,
    scenario: Scenario,
    chosen: Callable[[], Sequence[str]],
    store: Callable[[list[str]], object],
    labels: Sequence[str],
) -> dict[str, list[float | None]]:
    """Draw a field and its values for each label, and return the values by field.

    `chosen` gives the present choice and `store` takes a new one, each as texts ``FIELD=V,V,..``.
    The controls' names begin with `prefix`.
    """

    def axes() -> list[tuple[str, str]]:
        return [text.partition("=")[::2] for text in chosen()[: len(labels)] or [USUAL]]

    def choose(index: int, name: str | None, values: str | None = None) -> None:
        """Set an axis. A field that was varied before gets the values that it had then."""
        typed = settings.varied_values
        typed.update(axes())
        texts = [f"{field}={text}" for field, text in axes()]
        if name is None or name == NOTHING:
            del texts[index : index + 1]
        else:
            text = typed.get(name) if values is None else values
            texts[index : index + 1] = [f"{name}={text or _usual_values(scenario, name)}"]
        parse_vary(texts)
        store(texts)

    def field_at(index: int) -> list[str]:
        return [name for name, _ in axes()[index : index + 1]]

    settings, present = current().settings, axes()
    for index, (label, place) in enumerate(zip(labels, st.columns(len(labels)), strict=True)):
        if index > len(present):  # A choice here would move up into the gap.
            break
        name, values = present[index] if index < len(present) else (None, "")
        others = [field for position, (field, _) in enumerate(present) if position != index]
        fields = [field for field in fields_of(scenario) if field not in others]
        left, right = place.columns(2)
        with left:
            choices = [NOTHING, *fields] if index else fields
            apply = partial(choose, index)
            bound(st.selectbox, f"{prefix}vary {index}", name or NOTHING, apply, label, choices)
        with right:
            bound(
                st.text_input,
                f"{prefix}values {index}",
                values,
                partial(choose, index, name),
                "Values",
                subject=partial(field_at, index),
                disabled=name is None,
                help=VALUES_HINT,
            )
    return parse_vary(f"{name}={values}" for name, values in present)
