"""For a game that counts real sensors: what whole ones guarantee, and the list of their drops."""

from dataclasses import replace
from functools import lru_cache, partial
from typing import Literal

import pandas as pd
import streamlit as st

from sagmodel.charts._drop_map import drop_map
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets.downloads import download
from sagmodel.deployment.model import Deployment, _list_name, new_seed
from sagmodel.io.files import file_stem
from sagmodel.reports.drops import MAP_ENDINGS, drops_file
from sagmodel.solution import Solution, digits


def guarantee_first(visit: Visit) -> None:
    """Lead a page whose own figures are for split sensors, if the game counts real ones."""
    with st.container():
        if not visit.scenario._counts_sensors or visit.link_error:
            return
        (solution,) = solving.outcomes([solving.solve_task(visit.scenario)], patience=0)
        if isinstance(solution, Solution) and solution._whole:
            lead = f"Whole sensors guarantee {digits.percent_at_least(solution._whole.exposure)}."
        elif solution is None:
            lead = "Working out what whole sensors guarantee…"
        else:
            return
        st.markdown(f"**{lead}** The figures below are for sensors that can be split: a ceiling.")


@lru_cache(maxsize=8)
def drops_of(plan: Deployment, seed: int) -> pd.DataFrame:
    """Return a draw. A page needs it at every run."""
    return plan.drops(seed)


def map_of_drops(visit: Visit, plan: Deployment, width: int | Literal["stretch"]) -> None:
    """Draw the visitor's list on a map."""
    drops = drops_of(plan, visit.settings.plan.drops_seed.value)
    picture = drop_map(plan.scenario, drops, st.context.theme.type or "light")
    st.image(picture, width=width, alt="A map of the drops")


def list_files(visit: Visit, plan: Deployment) -> None:
    """Offer the visitor's list as files, which all hold the same draw, and offer another draw."""
    chosen, has_place = visit.settings.plan.drops_seed, visit.scenario.place is not None
    make = partial(drops_file, replace(plan, scenario=visit.scenario), chosen.value)
    stem = file_stem(visit.scenario.name)
    if visit.scenario.search:
        stem += "-" + _list_name(drops_of(plan, chosen.value)).lower().replace(" ", "-")
    with st.container(horizontal=True):
        if has_place:
            download("Brief to print", partial(make, "html"), f"{stem}-brief.html", type="primary")
        for ending in ("csv", *(MAP_ENDINGS if has_place else ())):
            download(
                f"The list as {ending.upper()}", partial(make, ending), f"{stem}-drops.{ending}"
            )
        if plan.is_random or plan._has_places_by_lot:
            button("Draw another list", lambda: chosen.set(new_seed()))
