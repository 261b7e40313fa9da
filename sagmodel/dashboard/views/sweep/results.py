"""The Sweep page's charts and table, which fill as its games are solved."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from sagmodel.analysis._hindrances import why_undetected
from sagmodel.charts import curves
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.jobs.sweeping import SweepRun
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.controls import setting
from sagmodel.dashboard.widgets.downloads import download
from sagmodel.dashboard.widgets.text import plain
from sagmodel.game.certificate import detection_probability
from sagmodel.geo._edges import EDGE_WARNING, is_held_in
from sagmodel.scenario import Scenario
from sagmodel.scenario._chance import Tracks
from sagmodel.scenario._messages import in_words, title_of
from sagmodel.scenario.edits.draft import Draft
from sagmodel.solution import Status, digits
from sagmodel.sweeps._definition import Point, Row, Sweep, failed_row, value_label
from sagmodel.sweeps._trend import trend


def _detection(eta: float, _: Row) -> float:
    return 100 * detection_probability(eta)


def _per_sensor(eta: float, row: Row) -> float:
    return float(eta * row["value_per_effort"] / row["value"]) if row["value"] else 0.0


MEASURES: dict[str, Callable[[float, Row], float]] = {
    "Detection probability": _detection,
    "Value η": lambda eta, _: eta,
    "G/E": _per_sensor,
}
MEANINGS = {
    "Detection probability": "Each game is solved for best play, and sensors may be split.",
    "Value η": "The paper's measure of the search: the target escapes with probability exp(−η).",
    "G/E": "The paper's measure of thrift: the value η for each step that a sensor works.",
}
ANSWERS = {
    Status.OPTIMAL: "proved",
    Status.TIME_LIMIT: "bounds only: out of time",
    Status.INTERRUPTED: "bounds only: stopped",
    Status.PRECISION_LIMIT: "bounds only: rounding errors",
}


def _rows_so_far(sweep: Sweep) -> dict[Point, Row]:
    run: SweepRun[Row] | None = st.session_state.get("sweep run")
    if run and run.fingerprint == sweep.fingerprint():
        return run.results(patience=0.1)
    run = SweepRun(sweep.fingerprint(), sweep.points, sweep.call, partial(failed_row, "failed"))
    st.session_state["sweep run"] = run
    return run.results(patience=1.0)


def question(sweep: Sweep) -> str:
    """Ask what a sweep answers, in Markdown."""
    return plain(f"How does detection depend on {' and '.join(_titles(sweep))}?")


def _titles(sweep: Sweep) -> list[str]:
    return [title_of(name) for name in sweep.axes]


def draw(visit: Visit, sweep: Sweep, headline: AbstractContextManager[object]) -> None:
    """Draw the rows so far, and say in `headline` what they show once all are there."""
    rows, points = _rows_so_far(sweep), sweep.points
    is_finished = len(rows) == len(points)
    said = plain(trend(_titles(sweep), rows)) if is_finished else question(sweep)
    with headline:
        st.subheader(said, anchor=False)
    with st.container():
        if not is_finished:
            st.progress(len(rows) / len(points), f"{len(rows)} of {len(points)} games solved")
        _edge_caution(visit, sweep, rows)
        if is_finished:
            _explain_blanks(sweep, rows)
    answered = [row for row in rows.values() if row["value"] is not None]
    with st.container():
        if any(row["upper_bound"] > 0 for row in answered):
            _charts(visit, sweep, rows)
    if rows:
        st.dataframe(_table(sweep, rows), hide_index=True)
        download(
            "Download as CSV",
            lambda: sweep.table(rows).to_csv(index=False),
            "sweep.csv",
            mime="text/csv",
        )


def _explain_blanks(sweep: Sweep, rows: dict[Point, Row]) -> None:
    """Say why games are missing from the chart, or why there is no chart."""
    failed = [rows[point] for point in sweep.points if rows[point]["value"] is None]
    if failed:
        first = plain(in_words(failed[0]["message"]))
        st.info(f"No answer for {len(failed)} of the {len(rows)} games. For the first: {first}")
    if len(failed) < len(rows) and not any(row["upper_bound"] for row in rows.values()):
        point = next(point for point in sweep.points if rows[point]["value"] is not None)
        solution = solving.awaited(solving.solve_task(sweep.game_at(point)), "Finding out why…")
        st.info(plain(why_undetected(solution)))


def _charts(visit: Visit, sweep: Sweep, rows: dict[Point, Row]) -> None:
    """Draw the chosen measure. A click on a point opens its game."""
    settings, (x_title, *others) = visit.settings, _titles(sweep)
    picture = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        title = setting(
            st.segmented_control,
            "sweep measure",
            settings.sweep_measure,
            "Chart of",
            list(MEASURES),
            required=True,
            label_visibility="collapsed",
        )
        as_heatmap = bool(others) and setting(
            st.toggle, "heatmap", settings.sweep_as_heatmap, "As a heatmap"
        )
    marks = [
        _mark(index, point, rows.get(point), MEASURES[title])
        for index, point in enumerate(sweep.points)
    ]
    table = pd.DataFrame(marks).astype(dict.fromkeys(["number", "y", "low", "high"], float))
    own = tuple(sweep.scenario.value_of(name.removeprefix("space.")) for name in sweep.axes)
    has_own = not as_heatmap and sweep.scenario == visit.scenario and own in rows
    if has_own:
        table["now"] = [point == own for point in sweep.points]
    chart_of = curves.sweep_heatmap if as_heatmap else curves.sweep_curves
    y_title = f"{title}, %" if MEASURES[title] is _detection else title
    with picture:
        clicked = show.figure(
            chart_of(table, x_title, y_title, "".join(others)),
            f"{title} by {' and '.join(_titles(sweep))}",
            on_select="rerun",
            key=f"sweep {title} {sweep.fingerprint()} {as_heatmap}",
        )
    for selected in clicked.selection.get("point") or []:
        visit.act(partial(_open, visit, sweep, sweep.points[selected["index"]]))
        if visit.destination:
            st.rerun()
    st.caption(
        f"{MEANINGS[title]} Click a {'tile' if as_heatmap else 'point'} to open its game."
        + (" The ring marks the sidebar's." if has_own else "")
        + _assumed(sweep.scenario)
    )


def _assumed(scenario: Scenario) -> str:
    """Say what the figures of a game with chance rest on."""
    if isinstance(scenario.drift, Tracks) and scenario.evades < 1:
        return " Each plan is fitted to these tracks, so expect less on new ones."
    return " The figures hold if chance is as the sidebar says." if scenario._has_chance else ""


def _table(sweep: Sweep, rows: dict[Point, Row]) -> pd.DataFrame:
    """Word the rows for the page. The file keeps their own names, and all their digits."""
    records = []
    for point in filter(rows.__contains__, sweep.points):
        row = rows[point]
        record = dict(zip(_titles(sweep), map(value_label, point), strict=True))
        record |= {title: _mark(0, point, row, of)["text"] for title, of in MEASURES.items()}
        note = in_words(row["message"]) if row["value"] is None else row["message"]
        records.append(record | {"Answer": ANSWERS.get(row["status"], "none"), "Note": note})
    table = pd.DataFrame(records)
    return table if table["Note"].any() else table.drop(columns="Note")


def _edge_caution(visit: Visit, sweep: Sweep, rows: dict[Point, Row]) -> None:
    """Warn about the swept game's map. Its edge may hold in only the faster or later targets."""
    if sweep.scenario == visit.scenario:
        map_cautions()
    held_in = sum(EDGE_WARNING in row["message"] for row in rows.values())
    if held_in and not is_held_in(sweep.scenario):
        st.warning(
            f"In {held_in} of these games the map's edge holds the target in, so real "
            "detection may be much lower. The table says which. Open one to enlarge its map."
        )


def _open(visit: Visit, sweep: Sweep, point: Point) -> None:
    """Open the very game that was solved, with nothing restored from earlier entries."""
    draft = Draft.of(sweep.scenario)
    visit.entries.clear()
    visit.revise(*draft.edit(**dict(zip(sweep.axes, point, strict=True))))
    visit.destination = "Solve"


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
