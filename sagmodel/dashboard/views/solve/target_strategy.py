"""The Solve page's account of the target: its likeliest paths, its energy, and every move."""

import pandas as pd
import streamlit as st

from sagmodel.charts import curves
from sagmodel.charts.figure import Figure
from sagmodel.charts.layers import TRACK_COLOURS, is_sea
from sagmodel.dashboard.jobs.derived import once_per_solution
from sagmodel.dashboard.widgets import show
from sagmodel.solution import Solution, digits
from sagmodel.solution.paths import WeightedPath, path_text, worth_listing
from sagmodel.solution.tables import energy_tables

MOST_MOVES = 20_000


@once_per_solution
def _likeliest(solution: Solution) -> list[WeightedPath]:
    return worth_listing(solution.paths(len(TRACK_COLOURS)))


def _paths(solution: Solution) -> None:
    paths, title = _likeliest(solution), "The likeliest paths"
    chances = {path.cells: digits.chance(path.probability) for path in paths}
    together = digits.chance(sum(path.probability for path in paths))
    caption = (
        f"The target picks its path at random. It takes one of these with a chance of {together}."
    )
    if solution.scenario.evades < 1:
        caption = f"The target takes one of these with a chance of {together}."
    if is_sea(solution.scenario):
        show.tracks("paths", solution.scenario, title, chances)
        caption += " Press a path's button to see it alone, with its times of arrival."
    else:
        st.markdown(f"**{title}**")
        # Streamlit's own tables would take longer to load and to redraw than the heatmaps.
        rows = "".join(f"<tr><td>{p}</td><td>{path_text(c)}</td></tr>" for c, p in chances.items())
        head = '<tr><th scope="col">probability</th><th scope="col">cells</th></tr>'
        st.html(f'<table class="paths"><thead>{head}</thead><tbody>{rows}</tbody></table>')
    st.caption(caption)


@once_per_solution
def _first_moves(solution: Solution) -> tuple[pd.DataFrame, int]:
    moves = solution.moves
    return moves.head(MOST_MOVES).copy(), len(moves)


@once_per_solution
def _energy(solution: Solution) -> tuple[Figure, pd.DataFrame | None]:
    """Return the energy's chart and, if there are depots, the refuelling; one pass gives both."""
    by_time, stops = energy_tables(solution.scenario, solution.game.graph, solution.target.policy)
    return curves.energy(by_time), stops if solution.scenario.depots else None


def paths_and_energy(solution: Solution) -> None:
    """Show the likeliest paths, the energy, and the refuelling."""
    left, right = st.columns(2)
    with left:
        _paths(solution)
    if solution.scenario.evades == 0:
        right.markdown("**The target's energy**\n\nA target that drifts spends none.")
        return
    with right:
        chart, stops = _energy(solution)
        st.markdown(f"**The target's energy{', if it evades' * (solution.scenario.evades < 1)}**")
        show.figure(chart, "The target's energy by time")
        st.caption(
            "Energy is unlimited."
            if solution.scenario.energy is None
            else "The line is the average energy left, and the band runs from least to most."
        )
    with st.container():
        if stops is not None:
            st.markdown("**Where and when it refuels**")
            if stops.empty:
                st.caption("Nowhere: no path in this strategy gains energy.")
            else:
                chances = stops["probability"].map(digits.chance)
                st.dataframe(stops.assign(probability=chances), hide_index=True)


def moves_and_prices(solution: Solution) -> None:
    """List every move that the target may make, and draw what one more sensor is worth."""
    st.caption(
        "Presence is the chance that the target is in that cell at that time, with that energy (q)."
        " Probability is the chance that it then makes this move."
        + " The cell 0 is off the map."
        * (solution.scenario.evades < 1)
    )
    moves, count = _first_moves(solution)
    figures = st.column_config.NumberColumn(format="%.3g")
    columns = dict.fromkeys(["presence", "probability"], figures)
    st.dataframe(moves, hide_index=True, column_config=columns)
    if count > len(moves):
        st.caption(
            f"The first {len(moves):,} of {count:,} moves; in Python, solution.moves has them all."
        )
    prices = curves.prices_by_kind(solution.prices_by_sensor, solution.scenario.kind_labels)
    st.markdown("**The most that one more sensor adds to the value η** (the price ν)")
    show.figure(prices, "The price ν at each time")
