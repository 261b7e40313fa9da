"""The Sweep page's parts."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from sagmodel.charts import curves
from sagmodel.dashboard import show, solving
from sagmodel.dashboard.controls import bound, setting
from sagmodel.dashboard.sweeping import SweepRun
from sagmodel.dashboard.visit import Visit
from sagmodel.dashboard.watch import current_watch
from sagmodel.game.certificate import detection_probability
from sagmodel.limits import enforce
from sagmodel.scenario import Scenario
from sagmodel.scenario.edits.draft import Draft
from sagmodel.scenario.presets import DEFAULT, preset
from sagmodel.solution import digits
from sagmodel.sweeps.plan import Point, Row, Sweep, fields_of, parse_vary

STUDY = "paper-4.2-tc0"
NOTHING = "Nothing"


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


def _axes(visit: Visit) -> list[tuple[str, str]]:
    """Return each varied field, with its values as they were typed."""
    return [text.partition("=")[::2] for text in visit.view.vary[:2] or ["durability=0:6"]]


def settings(visit: Visit) -> Sweep:
    """Draw the sweep's controls, and return the sweep."""
    view = visit.view
    untouched = visit.scenario.digest() == preset(DEFAULT).digest() and not view.vary
    study = untouched if view.study is None else view.study
    scenario = preset(STUDY) if study else visit.scenario
    axes = _axes(visit)

    def choose(index: int, name: str | None, values: str | None = None) -> None:
        """Set an axis. A field that was varied before gets the values that it had then."""
        typed = visit.settings.setdefault("sweep values", {})
        typed.update(_axes(visit))
        chosen = [f"{field}={text}" for field, text in _axes(visit)]
        if name is None or name == NOTHING:
            del chosen[index : index + 1]
        else:
            text = typed.get(name) if values is None else values
            chosen[index : index + 1] = [f"{name}={text or _usual_values(scenario, name)}"]
        parse_vary(chosen)
        visit.set_view(vary=chosen, study=study)

    st.subheader("How the value depends on a parameter", anchor=False)
    bound(
        st.toggle,
        "study",
        study,
        lambda on: visit.set_view(study=on),
        "Sweep the paper's §4.2 game, not the current one",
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
                name or NOTHING,
                lambda name, at=index: choose(at, name),  # type: ignore[misc]
                label,
                [NOTHING, *fields] if index else fields,
            )
        with columns[2 * index + 1]:
            bound(
                st.text_input,
                f"values {index}",
                values,
                lambda text, at=index, name=name: choose(at, name, text),  # type: ignore[misc]
                "Values",
                subject=lambda at=index: [axis[0] for axis in _axes(visit)[at : at + 1]],  # type: ignore[misc]
                disabled=name is None,
                help=(
                    "A list such as 0, 2, 4, or a range such as 0:6 or 1:2:0.25. null is no limit."
                ),
            )
    vary = parse_vary(f"{name}={values}" for name, values in axes)
    sweep = Sweep.checked(
        scenario,
        vary,
        method=view.method,
        gap=view.gap,
        time_limit=solving.time_limit(),
        adjust=True,
    )
    count = len(sweep.points)
    enforce(
        "page_sweep_games",
        count,
        f"vary: the sweep has {count:,} games",
        "Use fewer values, or the command sagmodel sweep.",
    )
    return sweep


def _rows_so_far(visit: Visit, sweep: Sweep) -> dict[Point, Row]:
    run: SweepRun | None = st.session_state.get("sweep run")
    patience = 0.1
    if run is None or run.fingerprint != sweep.fingerprint():
        run = st.session_state["sweep run"] = SweepRun(sweep, visit.owner, solving.time_limit())
        patience = 1.0
    solving.wait_for(list(run.advance().values()), patience)
    watch = current_watch()
    watch.tasks, watch.feed = run.advance(), run.advance
    return run.rows


def results(visit: Visit, sweep: Sweep) -> None:
    """Draw the rows so far. A click on a point opens its game."""
    rows, points, names = _rows_so_far(visit, sweep), sweep.points, list(sweep.axes)
    with st.container():
        if len(rows) < len(points):
            st.progress(len(rows) / len(points), f"{len(rows)} of {len(points)} games solved")
        as_heatmap = len(names) > 1 and setting(st.toggle, "heatmap", True, "As a heatmap")
    measures: dict[str, Callable[[float, Row], float]] = {
        "Value η": lambda eta, _: eta,
        "Detection probability": _detection,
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
                chart,
                f"{title} by {' and '.join(names)}",
                on_select="rerun",
                key=f"sweep {title} {sweep.fingerprint()} {as_heatmap}",
            )
        for selected in clicked.selection.get("point") or []:
            visit.act(partial(_open, visit, sweep, points[selected["index"]]))
            if visit.destination:
                st.rerun()
    marks = (
        "Click a tile to open its game."
        if as_heatmap
        else "Click a point to open its game. Each has a bar from its lower to its upper certified "
        "bound, usually too short to see."
    )
    st.caption(f"{marks} Fields that depend on a varied one follow it; the messages say how.")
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


def _open(visit: Visit, sweep: Sweep, point: Point) -> None:
    """Open the very game that was solved, with nothing restored from earlier entries."""
    draft = Draft.of(sweep.scenario)
    visit.entries.clear()
    visit.revise(*draft.edit(**dict(zip(sweep.axes, point, strict=True))))
    visit.destination = "Solve"


def _label(value: float | None) -> str:
    return "no limit" if value is None else f"{value:.12g}"


def _detection(eta: float, _: Row) -> float:
    return detection_probability(eta)


def _mark(
    index: int, point: Point, row: Row | None, measure: Callable[[float, Row], float]
) -> dict[str, Any]:
    mark = {"index": index, "x": _label(point[0]), "number": point[0], "series": _label(point[-1])}
    if row is None or row["value"] is None:
        return mark | {"y": None, "low": None, "high": None, "text": ""}
    y, low, high = (measure(row[name], row) for name in ("value", "lower_bound", "upper_bound"))
    text = digits.between(low, high)
    if measure is _detection:
        text = digits.percent_between(row["lower_bound"], row["upper_bound"])
    return mark | {"y": y, "low": low, "high": high, "text": text}
