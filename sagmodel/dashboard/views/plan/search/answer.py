"""The tab: the form, and beneath it the guarantee and the list."""

import streamlit as st

from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.plan.search import advice, form
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.text import plain
from sagmodel.dashboard.widgets.whole_sensors import drops_of, list_files, map_of_drops
from sagmodel.deployment._assumptions import BY_LOT, NO_ROUTE
from sagmodel.deployment.model import Deployment, _list_name
from sagmodel.reports._brief import drop_table
from sagmodel.solution._proof import ceiling_sentence

LINE_PIXELS, LIST_PIXELS = 35, 388


def draw(visit: Visit) -> None:
    """Draw the form, and the answer if the game was made from one."""
    search = visit.scenario.search
    with st.container():
        if search is None:
            st.subheader("Where should the buoys go, and what will they guarantee?", anchor=False)
            st.markdown("Replace this example with your own search at sea. Units may be typed.")
    form.draw(visit)
    if search is None or visit.settings.plan.search.error:
        return
    if not visit.scenario._counts_sensors:
        st.info("The game no longer counts whole sensors at a place. Plan the search again.")
        return
    is_as_made = visit.scenario._is_true_to_search
    with st.container():
        if not is_as_made:
            st.warning(
                "The game has been changed, and is no longer the search in the form. Press **Plan "
                "the search** to go back to that."
            )
        elif form.entries(visit.settings.plan.search) != visit.settings.plan.search.answered:
            st.warning("Below is the search before your change. Press **Plan the search**.")
    task = solving.solve_task(visit.scenario)
    plan = solving.awaited(task, "Working out where to drop the sensors…")._whole
    _guarantee(visit, plan)
    if advice.applies(visit.scenario):
        advice.draw(visit, search, plan)


def _guarantee(visit: Visit, plan: Deployment) -> None:
    st.subheader(plan.headline(), anchor=False)
    is_likely = plan.guarantee > 0.5  # A lower guarantee does not prove that it will get away.
    odds = "The odds favour the searcher." if is_likely else "The target may well get away."
    st.markdown(f"**{odds}** {plain(plan._assumed())} {NO_ROUTE}")
    map_cautions()
    if plan.is_empty:
        return
    drops = drops_of(plan, visit.settings.plan.drops_seed.value)
    another = "A reload, or the link, gives another list: save all the files that you need now."
    st.markdown(f"**{_list_name(drops)}.** {f'{BY_LOT} {another}' * plan._is_secret}")
    list_files(visit, plan)
    picture, listing = st.columns([3, 2], gap="medium")
    with picture:
        map_of_drops(visit, plan, width="stretch")
        st.space("small")  # On a phone the list comes next, and its toolbar would cover the legend.
    with listing:
        table = drop_table(plan.scenario, drops)
        height = min(LINE_PIXELS * (len(table) + 1) + 3, LIST_PIXELS)
        st.dataframe(table, height=height, hide_index=True, alt="The drops")
    ceiling = f"{ceiling_sentence(plan.divisible[1])} Real ones cannot be, so do not expect that."
    st.caption(plain(f"{ceiling} {visit.scenario.notes}"))
