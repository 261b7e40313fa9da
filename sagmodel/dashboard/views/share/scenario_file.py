"""The Share page's scenario file."""

from functools import partial

import streamlit as st

from sagmodel.dashboard.jobs.offloading import read_aside
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import controls, inputs
from sagmodel.dashboard.widgets.downloads import download
from sagmodel.io.files import file_stem
from sagmodel.io.scenarios import scenario_text, scenario_with_remarks


def draw(visit: Visit) -> None:
    """Name, save and load the scenario."""
    st.markdown("**Save this game as a file, or load one**")
    scenario = visit.scenario
    saving, loading = st.columns(2, gap="medium")
    with saving:
        controls.field(st.text_input, "name", scenario.name, "Name")
        controls.field(st.text_area, "notes", scenario.notes, "Notes", height=68)
        download(
            "Scenario file",
            partial(scenario_text, scenario),
            f"{file_stem(scenario.name)}.json",
        )
    with loading:
        inputs.upload(
            "scenario file",
            "Load a scenario file",
            lambda data: _open_file(visit, data),
            lambda: visit.scenario,
            ["json"],
        )


def _open_file(visit: Visit, data: bytes) -> None:
    scenario, remarks = read_aside(visit.owner, partial(scenario_with_remarks, data), data)
    visit.open(scenario)
    visit.remarks += remarks
