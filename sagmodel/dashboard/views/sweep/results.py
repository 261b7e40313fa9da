"""The Sweep page's charts and table, which fill as its games are solved."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from sagmodel.charts import curves
from sagmodel.dashboard.jobs.sweeping import SweepRun
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.controls import setting
from sagmodel.dashboard.widgets.downloads import download
from sagmodel.game.certificate import detection_probability
from sagmodel.geo._edges import EDGE_WARNING, is_held_in
from sagmodel.scenario.edits.draft import Draft
from sagmodel.solution import digits
from sagmodel.sweeps._definition import Point, Row, Sweep, failed_row, value_label


def _rows_so_far(sweep: Sweep) -> dict[Point, Row]:
    run: SweepRun[Row] | None = st.session_state.get("sweep run")
    if run and run.fingerprint == sweep.fingerprint():
        return run.results(patience=0.1)
    run = SweepRun(sweep.fingerprint(), sweep.points, sweep.call, partial(failed_row, "failed"))
    st.session_state["sweep run"] = run
    return run.results(patience=1.0)


def draw(visit: Visit, sweep: Sweep) -> None:
    """Draw the rows so far. A click on a point opens its game."""
    rows, points, names = _rows_so_far(sweep), sweep.points, list(sweep.axes)
    with st.container():
        if len(rows) < len(points):
            st.progress(len(rows) / len(points), f"{len(rows)} of {len(points)} games solved")
        _edge_caution(visit, sweep, rows)
        chosen = visit.settings.sweep_as_heatmap
        as_heatmap = len(names) > 1 and setting(st.toggle, "heatmap", chosen, "As a heatmap")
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
        chart_of = curves.sweep_heatmap if as_heatmap else curves.sweep_curves
        with column:
            st.markdown(f"**{title}**")
            chart = chart_of(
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
        shown[name] = [value_label(point[position]) for point in points if point in rows]
    st.dataframe(shown, hide_index=True)
    download(
        "Download as CSV",
        lambda: whole.to_csv(index=False),
        "sweep.csv",
        mime="text/csv",
    )


def _edge_caution(visit: Visit, sweep: Sweep, rows: dict[Point, Row]) -> None:
    """Warn about the swept game's map. Its edge may hold in only the faster or later targets."""
    if sweep.scenario == visit.scenario:
        map_cautions()
    held_in = sum(EDGE_WARNING in row["message"] for row in rows.values())
    if held_in and not is_held_in(sweep.scenario):
        st.warning(
            f"In {held_in} of these games the map's edge holds the target in, so the real chance "
            "of detection may be much lower. The table says which. Open one to enlarge its map."
        )


def _open(visit: Visit, sweep: Sweep, point: Point) -> None:
    """Open the very game that was solved, with nothing restored from earlier entries."""
    draft = Draft.of(sweep.scenario)
    visit.entries.clear()
    visit.revise(*draft.edit(**dict(zip(sweep.axes, point, strict=True))))
    visit.destination = "Solve"


def _detection(eta: float, _: Row) -> float:
    return detection_probability(eta)


def _mark(
    index: int, point: Point, row: Row | None, measure: Callable[[float, Row], float]
) -> dict[str, Any]:
    mark = {
        "index": index,
        "x": value_label(point[0]),
        "number": point[0],
        "series": value_label(point[-1]),
    }
    if row is None or row["value"] is None:
        return mark | {"y": None, "low": None, "high": None, "text": ""}
    y, low, high = (measure(row[name], row) for name in ("value", "lower_bound", "upper_bound"))
    text = digits.between(low, high)
    if measure is _detection:
        text = digits.percent_between(row["lower_bound"], row["upper_bound"])
    return mark | {"y": y, "low": low, "high": high, "text": text}
