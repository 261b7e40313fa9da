"""The Share page's explorer: choose its sliders, solve its games, and download it."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.jobs.offloading import on_demand
from sagmodel.dashboard.jobs.sweeping import SweepRun
from sagmodel.dashboard.server.startup import shared_pool
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit, per_visitor
from sagmodel.dashboard.widgets.axes import choose_axes
from sagmodel.dashboard.widgets.downloads import download
from sagmodel.explorer._definition import Explorer
from sagmodel.explorer.page import check_positions, explorer_html
from sagmodel.explorer.positions import Position, failed_position
from sagmodel.io.files import file_stem
from sagmodel.sweeps._definition import Point


@dataclass
class _Latest:
    """The run of the visitor's explorer that is being made, or is ready."""

    run: SweepRun[Position] | None = None

    def start(self, explorer: Explorer) -> None:
        shared_pool().forget_failures()
        self.run = SweepRun(
            explorer.fingerprint(), explorer.sweep.points, explorer.call, failed_position
        )

    def forget(self) -> None:
        self.run = None


def draw(visit: Visit) -> None:
    """Draw the whole section."""
    st.markdown("**Send an explorer: a file with sliders**")
    st.markdown(
        "The reader moves up to three sliders, and sees what each does to detection. It opens "
        "from a mail or a course page, on a phone too, with no network."
    )
    with st.container(horizontal=True):
        vary = choose_axes(
            "explorer ",
            visit.scenario,
            lambda: visit.view.explore,
            lambda texts: visit.set_view(explore=texts),
            ["First slider", "Second slider", "Third slider"],
        )
    view = visit.view
    options = {"method": view.method, "gap": view.gap, "time_limit": solving.time_limit()}
    explorer = Explorer.checked(visit.scenario, vary, view.even, **options)
    latest = per_visitor("explorer run", _Latest)
    run = latest.run
    with st.container(horizontal=True, vertical_alignment="center"):
        if run and run.fingerprint == explorer.fingerprint():
            _progress_or_download(latest, explorer, run.results(patience=0.1))
        else:
            is_refused = any(name.startswith("explorer ") for name in visit.entries)
            start = partial(latest.start, explorer)
            button("Make the explorer", start, icon=":material/tune:", disabled=is_refused)
            changed = " The game or the sliders have changed since the last one." if run else ""
            st.markdown(f"{explorer.extent(explorer.expected_bytes())}.{changed}")


def _progress_or_download(
    latest: _Latest, explorer: Explorer, positions: dict[Point, Position]
) -> None:
    count = len(explorer.sweep.points)
    if len(positions) < count:
        button("Stop", latest.forget)
        st.progress(len(positions) / count, f"{len(positions):,} of {count:,} games solved")
        return
    statuses = [position.status for position in positions.values()]
    if "failed" in statuses:
        button("Try the failed games again", partial(latest.start, explorer))
    size = check_positions(list(positions.values()))
    download(
        "Download the explorer",
        on_demand(explorer_html, explorer, positions),
        f"{file_stem(explorer.sweep.scenario.name)}-explorer.html",
        mime="text/html",
        type="primary",
    )
    lacking = count - statuses.count("optimal")
    remark = f" {lacking:,} of them have no proved answer, and say why." if lacking else ""
    st.markdown(f"{explorer.extent(size)}.{remark}")
