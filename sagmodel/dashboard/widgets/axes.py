"""Controls that choose which fields to vary, and their values."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.widgets.controls import bound
from sagmodel.scenario import Scenario
from sagmodel.scenario._messages import title_of
from sagmodel.scenario.kinds import split_field
from sagmodel.sweeps._definition import NUMERIC_FIELDS, fields_of, parse_vary

NOTHING = "Nothing"
USUAL_DURABILITY, CONTROL_PIXELS = 6, 165
VALUES_HINT = (
    "A list such as 0, 2, 4. Or a range: 0:6 is every whole number from 0 to 6, and 1:2:0.25 goes "
    "from 1 to 2 in quarters. Write null for no limit."
)


def usual_axis(scenario: Scenario) -> str:
    """Suggest what to vary: the durability, unless the search is too short for that to matter."""
    name = "durability" if scenario.search_start < scenario.horizon else "budget"
    return f"{name}={_usual_values(scenario, name)}"


def _usual_values(scenario: Scenario, name: str) -> str:
    """Suggest values around the present one."""
    value, name = scenario.value_of(name), split_field(name)[1]
    fixed = {
        "search_start": f"1:{min(scenario.horizon, 8)}",
        "refuel": "0:6",
        "reach": "1:3",
        "cost_exponent": "0:3",
        **dict.fromkeys(["evades", "drift.stay"], "0:1:0.2"),
        **dict.fromkeys(["drift.east", "drift.north"], "-1:1:0.5"),
        "drift.spread": "0.5:2:0.5",
    }
    if name == "durability":
        stride = max(math.ceil(min(value, scenario.horizon) / USUAL_DURABILITY), 1)
        return f"0:{USUAL_DURABILITY * stride}" + (f":{stride}" if stride > 1 else "")
    if name in fixed:
        return fixed[name]
    if name in {"budget", "efficiency", "total_budget", "cap"}:
        usual = value if isinstance(value, float) and value else 0.2 if name == "cap" else 1
        return ", ".join(f"{usual * k / 2:g}" for k in range(1, 7))
    return f"{max((value or 4) - 4, 0 if name == 'energy' else 1)}:{(value or 4) + 2}"


def _is_lacking(scenario: Scenario, name: str) -> bool:
    """Tell whether a field belongs to other games only, as rows do when the game is a line."""
    name = name.removeprefix("space.")
    return split_field(name)[1] in NUMERIC_FIELDS and name not in fields_of(scenario)


def choose_axes(
    prefix: str,
    scenario: Scenario,
    chosen: Callable[[], Sequence[str]],
    store: Callable[[list[str]], object],
    labels: Sequence[str],
) -> dict[str, list[float | None]]:
    """Draw a field and its values for each label, and return the values by field.

    `chosen` gives the present choice and `store` takes a new one, each as texts ``FIELD=V,V,..``.
    The controls' names begin with `prefix`, and they belong in a horizontal container. A field
    that was chosen for another game, and that this one lacks, is passed over.
    """

    def axes() -> list[tuple[str, str]]:
        texts = [text for text in chosen() if not _is_lacking(scenario, text.partition("=")[0])]
        return [text.partition("=")[::2] for text in texts[: len(labels)] or [usual_axis(scenario)]]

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

    def title(name: str) -> str:
        return name if name == NOTHING else title_of(name)

    settings, present = current().settings, axes()
    # A choice further on would move up into the gap.
    for index, label in enumerate(labels[: len(present) + 1]):
        name, values = present[index] if index < len(present) else (None, "")
        others = [field for position, (field, _) in enumerate(present) if position != index]
        fields = [field for field in fields_of(scenario) if field not in others]
        with st.container(width=CONTROL_PIXELS):
            bound(
                st.selectbox,
                f"{prefix}vary {index}",
                name or NOTHING,
                partial(choose, index),
                label,
                [NOTHING, *fields] if index else fields,
                format_func=title,
            )
        if name is not None:
            with st.container(width=CONTROL_PIXELS):
                bound(
                    st.text_input,
                    f"{prefix}values {index}",
                    values,
                    partial(choose, index, name),
                    "Values",
                    subject=partial(field_at, index),
                    help=VALUES_HINT,
                )
    return parse_vary(f"{name}={values}" for name, values in present)
