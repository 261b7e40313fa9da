"""The Share page's downloads of the result: reports, tables, maps, charts and programs."""

from dataclasses import replace
from functools import partial

import streamlit as st

from sagmodel.dashboard.jobs.offloading import on_demand
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import controls
from sagmodel.dashboard.widgets.downloads import download
from sagmodel.io.files import file_stem
from sagmodel.reports import exports, html, maps
from sagmodel.reports.programs import program_file
from sagmodel.solution import Solution
from sagmodel.solution.summary import TABLE_TITLES, shown_tables
from sagmodel.solvers.lp.formulations import FORMULATIONS, is_within_limits


def draw(visit: Visit, solved: Solution) -> None:
    """Offer the result in every format. A file is made when its button is clicked."""
    solution, stem = replace(solved, scenario=visit.scenario), file_stem(visit.scenario.name)
    settings = visit.settings.share
    st.subheader("Download the result", anchor=False)
    with st.container(horizontal=True):
        download("Report, one HTML file", on_demand(html.to_html, solution), f"{stem}.html")
        download("Tables for Excel", on_demand(exports.to_excel, solution), f"{stem}.xlsx")
        download("Tables in LaTeX", on_demand(exports.to_latex, solution), f"{stem}.tex")
    if visit.scenario.place:
        with st.container(horizontal=True, vertical_alignment="center"):
            download("Map, GeoJSON", on_demand(maps.to_geojson, solution), f"{stem}.geojson")
            download("Map, KML", on_demand(maps.to_kml, solution), f"{stem}.kml")
            drop_list = partial(visit.go_to, "Plan", "Whole sensors")
            button(
                "Drop list as GPX, KML or CSV",
                drop_list,
                type="tertiary",
                icon=":material/arrow_forward:",
            )
    with st.container(horizontal=True):
        for name, table in shown_tables(solution).items():
            csv = partial(exports.to_csv, table)
            download(f"{TABLE_TITLES[name]}, CSV", csv, f"{stem}-{name}.csv")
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
        if too_large:
            st.caption("This program is too large to write.")
        elif method.endswith("searcher"):
            st.caption("An MPS file cannot maximise, so its optimum is −η.")
    snippet = exports.to_python(solution, visit.view.method, visit.view.gap)
    st.markdown("**The same result in Python**")
    st.code(snippet, height=260)
    download("Python script", lambda: snippet, f"{stem}.py")
