"""The Sweep page's parts."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from sagmodel import digits
from sagmodel.catalogue import DEFAULT, preset
from sagmodel.certificate import detection_probability
from sagmodel.charts import curves
from sagmodel.dashboard import show, solving
from sagmodel.dashboard.controls import bound
from sagmodel.dashboard.visit import Visit
from sagmodel.errors import ScenarioError
from sagmodel.limits import enforce
from sagmodel.scenario import Scenario
from sagmodel.sweeps.plan import Point, Row, Sweep, failed_row, fields_of, parse_vary
from sagmodel.workers.jobs import Task

STUDY = "paper-4.2-tc0"
AT_ONCE = 24
"""A sweep keeps so many games in the queue that all visitors share."""


def _usual_values(scenario: Scenario, name: str) -> str:
    """Suggest values around the present one."""
    value = getattr(scenario, name, None) or getattr(scenario.space, name, None)
    fixed = {
        "durability": "0:6",
        "search_start": f"1:{min(scenario.horizon, 8)}",
        "refuel": "0:6",
        "reach": "1:3",
        "cost_exponent": "0:3",
    }
    if name in fixed:
        return fixed[name]
    if name in {"budget", "efficiency", "total_budget"}:
        return ", ".join(
            f"{(value if isinstance(value, float) else 1) * k / 2:g}" for k in range(1, 7)
        )
    return f"{max((value or 4) - 4, 0 if name == 'energy' else 1)}:{(value or 4) + 2}"


def settings(visit: Visit) -> Sweep:
    """Draw the sweep's controls, and return the sweep."""
    view = visit.view
    untouched = visit.scenario.digest() == preset(DEFAULT).digest() and not view.vary
    study = untouched if view.study is None else view.study
    scenario = preset(STUDY) if study else visit.scenario
    axes = [tuple(text.partition("=")[::2]) for text in view.vary[:2] or ["durability=0:6"]]

    def choose(index: int, name: str | None, values: str | None = None) -> None:
        chosen = [f"{field}={text}" for field, text in axes]
        chosen[index : index + 1] = (
            [f"{name}={values or _usual_values(scenario, name)}"] if name else []
        )
        parse_vary(chosen)
        visit.set_view(vary=chosen, study=study)

    st.subheader("How the value depends on a parameter", anchor=False)
    bound(
        st.toggle,
        "study",
        study,
        lambda on: visit.set_view(study=on),
        "Sweep the paper's §4.2 game, not the one in the sidebar",
    )
    columns = st.columns(4)
    for index, label in enumerate(["Vary", "And also"]):
        name, values = axes[index] if index < len(axes) else (None, "")
        others = [field for position, (field, _) in enumerate(axes) if position != index]
        fields = [field for field in fields_of(scenario) if field not in others]
        with columns[2 * index]:
            bound(
                st.selectbox,
                f"vary {index}",
                name if name in fields else None,
                lambda name, at=index: choose(at, name),  # type: ignore[misc]
                label,
                fields,
                index=None if index or name not in fields else 0,
                placeholder="Nothing",
            )
        with columns[2 * index + 1]:
            bound(
                st.text_input,
                f"values {index}",
                values,
                lambda text, at=index, name=name: choose(at, name, text),  # type: ignore[misc]
                "Values",
                disabled=name is None,
                help=(
                    "A list such as 0, 2, 4, or a range such as 0:6 or 1:2:0.25. null is no limit."
                ),
            )
    vary = parse_vary(f"{name}={values}" for name, values in axes)
    sweep = Sweep.checked(
        scenario, vary, method=view.method, gap=view.gap, time_limit=solving.time_limit()
    )
    count = len(sweep.points)
    enforce(
        "page_sweep_games",
        count,
        f"vary: the sweep has {count:,} games",
        "Use fewer values, or the command sagmodel sweep.",
    )
    return sweep


def _rows_so_far(sweep: Sweep) -> dict[Point, Row]:
    fingerprint, rows = st.session_state.get("sweep rows", ("", {}))
    if fingerprint != sweep.fingerprint():
        fingerprint, rows = st.session_state["sweep rows"] = sweep.fingerprint(), dict[Point, Row]()
    patience = 0.1 if rows else 1.0
    while todo := [point for point in sweep.points if point not in rows][:AT_ONCE]:
        tasks = [
            Task(
                (fingerprint, p),
                sweep.call(p),
                solving.time_limit(),
                stoppable=True,
                background=True,
            )
            for p in todo
        ]
        outcomes = solving.outcomes(tasks, patience)
        for point, outcome in zip(todo, outcomes, strict=True):
            if outcome is not None:
                rows[point] = (
                    failed_row("failed", outcome) if isinstance(outcome, ScenarioError) else outcome
                )
        if None in outcomes:
            break
        patience = 0
    return dict(rows)


def results(visit: Visit, sweep: Sweep) -> None:
    """Draw the rows so far. A click on a point opens its game."""
    rows, points, names = _rows_so_far(sweep), sweep.points, list(sweep.axes)
    with st.container():
        if len(rows) < len(points):
            st.progress(len(rows) / len(points), f"{len(rows)} of {len(points)} games solved")
        as_heatmap = len(names) > 1 and st.toggle("As a heatmap", value=True, key="sweep heatmap")
    measures: dict[str, Callable[[float, Row], float]] = {
        "Value η": lambda eta, _: eta,
        "Detection probability": lambda eta, _: detection_probability(eta),
        "G/E": lambda eta, row: (
            eta * row["value_per_effort"] / row["value"] if row["value"] else 0.0
        ),
    }
    for column, (title, measure) in zip(st.columns(3), measures.items(), strict=True):
        table = pd.DataFrame(
            [_mark(index, point, rows.get(point), measure) for index, point in enumerate(points)]
        )
        draw = curves.sweep_heatmap if as_heatmap else curves.sweep_curves
        with column:
            st.markdown(f"**{title}**")
            chart = draw(
                table.astype(dict.fromkeys(["number", "y", "low", "high"], float)),
                names[0],
                title,
                "".join(names[1:]),
            )
            clicked = show.figure(
                chart, on_select="rerun", key=f"sweep {title} {sweep.fingerprint()} {as_heatmap}"
            )
        for selected in clicked.selection.get("point") or []:
            visit.entries.clear()
            visit.revise(sweep.game_at(points[selected["index"]]))
            st.switch_page("app.py")
    st.caption(
        "Click a point to open its game. Each has a bar from its lower to its upper certified "
        "bound, usually too short to see."
    )
    whole = sweep.table(rows)
    shown = whole[[*names, "status", "message"]].copy()
    for position, (title, measure) in enumerate(measures.items()):
        shown.insert(
            len(names) + position,
            title,
            [_mark(0, p, rows[p], measure)["text"] for p in points if p in rows],
        )
    for position, name in enumerate(names):
        shown[name] = [_label(point[position]) for point in points if point in rows]
    st.dataframe(shown, hide_index=True)
    st.download_button(
        "Download as CSV",
        lambda: whole.to_csv(index=False),
        "sweep.csv",
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
    )


def _label(value: float | None) -> str:
    return "no limit" if value is None else f"{value:.12g}"


def _mark(
    index: int, point: Point, row: Row | None, measure: Callable[[float, Row], float]
) -> dict[str, Any]:
    mark = {"index": index, "x": _label(point[0]), "number": point[0], "series": _label(point[-1])}
    if row is None or row["value"] is None:
        return mark | {"y": None, "low": None, "high": None, "text": ""}
    y, low, high = (measure(row[name], row) for name in ("value", "lower_bound", "upper_bound"))
    return mark | {"y": y, "low": low, "high": high, "text": digits.between(low, high)}
