"""The Share page's downloads of the result: reports, tables, maps, charts and programs."""

from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial

import streamlit as st

from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.jobs.offloading import on_demand
from sagmodel.dashboard.layout.messages import messages_here
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import controls
from sagmodel.dashboard.widgets.downloads import download
from sagmodel.io.files import file_stem
from sagmodel.reports import exports, html, maps
from sagmodel.reports.downloads import Download
from sagmodel.reports.programs import program_file
from sagmodel.solution import Solution
from sagmodel.solution.summary import TABLE_TITLES, shown_tables
from sagmodel.solvers.lp.formulations import FORMULATIONS, NOT_LINEAR, is_within_limits

OVER_TIME = {"detected_by_time": "Found by each time", "not_found": "Where it is if not found"}


def draw(visit: Visit, for_report: AbstractContextManager[object]) -> None:
    """Offer the usual files in `for_report`, and the rest here. A click makes the file."""
    solution = None
    with for_report, messages_here():
        st.markdown("**Send a report**")
        st.markdown(
            "One file with the answer, its pictures and its tables. It opens in any browser, "
            "with nothing to install."
        )
        solution = replace(solving.solution(), scenario=visit.scenario)
        _usual_files(visit, solution)
    if solution is not None:
        with st.expander("More files: CSV, LaTeX, charts, linear programs and Python"):
            _other_files(visit, solution)


def _usual_files(visit: Visit, solution: Solution) -> None:
    stem = file_stem(visit.scenario.name)
    with st.container(horizontal=True):
        report = on_demand(html.to_html, solution)
        download("Download the report", report, f"{stem}.html", type="primary")
        download("Tables for Excel", on_demand(exports.to_excel, solution), f"{stem}.xlsx")
        if visit.scenario.place:
            download("Map, GeoJSON", on_demand(maps.to_geojson, solution), f"{stem}.geojson")
            download("Map, KML", on_demand(maps.to_kml, solution), f"{stem}.kml")
    button(
        f"The list of drops, as {'GPX, KML or ' if visit.scenario.place else ''}CSV",
        partial(visit.go_to, "Plan", "Whole sensors"),
        type="tertiary",
        icon=":material/arrow_forward:",
    )


def _other_files(visit: Visit, solution: Solution) -> None:
    settings, stem = visit.settings.share, file_stem(visit.scenario.name)
    with st.container(horizontal=True):
        for name, table in shown_tables(solution).items():
            download(
                f"{TABLE_TITLES[name]}, CSV", partial(exports.to_csv, table), f"{stem}-{name}.csv"
            )
        for name, title in OVER_TIME.items():
            csv = on_demand(Download("csv", name, "auto", 0).of_solution, solution)
            download(f"{title}, CSV", csv, f"{stem}-{name}.csv")
        download("Tables in LaTeX", on_demand(exports.to_latex, solution), f"{stem}.tex")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        titles = html.chart_titles(visit.scenario)
        settings.chart.keep_among(titles)
        title = controls.setting(st.selectbox, "chart", settings.chart, "Chart", titles, width=280)
        for suffix in ("png", "svg"):
            name = f"{file_stem(f'{visit.scenario.name[:25]} {title}')}.{suffix}"
            download(suffix.upper(), on_demand(html.chart_image, solution, title, suffix), name)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        methods = list(FORMULATIONS)
        settings.linear_program.keep_among(methods)
        method = controls.setting(
            st.selectbox, "program", settings.linear_program, "Linear program", methods, width=280
        )
        too_large = not is_within_limits(solution.game, method)
        for suffix in ("lp", "mps"):
            download(
                suffix.upper(),
                on_demand(program_file, visit.scenario, method, suffix),
                f"{stem}-{method}.{suffix}",
                disabled=too_large,
            )
        if visit.scenario._has_chance:
            st.caption(f"{NOT_LINEAR} So there is no LP or MPS file.")
        elif too_large:
            st.caption("This program is too large to write. Choose another, or a smaller game.")
        elif method.endswith("searcher"):
            st.caption("An MPS file cannot maximise, so its optimum is minus the value η.")
    snippet = exports.to_python(solution, visit.view.method, visit.view.gap)
    st.markdown("**The same result in Python**")
    st.code(snippet, height=260)
    download("Python script", lambda: snippet, f"{stem}.py")
