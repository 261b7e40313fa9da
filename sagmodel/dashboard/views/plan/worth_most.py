"""The Plan page's tab on what one more unit of effort, or one change to the game, is worth."""

import pandas as pd
import streamlit as st

from sagmodel.analysis.planning import (
    improvements,
    marginal_prices,
)
from sagmodel.charts import curves
from sagmodel.charts.layers import kind_titles
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.text import plain
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, digits
from sagmodel.solution.summary import summary


def draw(visit: Visit) -> None:
    """Answer what is worth most."""
    solution = solving.solution()
    kinds, labels = visit.scenario.kinds, visit.scenario.kind_labels
    prices, of_totals = zip(*(marginal_prices(solution, k) for k in range(len(kinds))), strict=True)
    map_cautions()
    st.markdown("**One more unit of effort, by time**")
    show.figure(curves.prices_by_kind(prices, labels), "What one more unit adds at each time")
    totals = [
        f" These prices are net of the {plain(title)}, one more unit of which adds at most "
        f"{digits.at_most(price, 4)}."
        for kind, title, price in zip(
            kinds, kind_titles(visit.scenario, "total budget"), of_totals, strict=True
        )
        if kind.total_budget is not None
    ]
    st.caption(
        "A unit adds at most its price ν to η, as the target's present strategy proves. Small "
        f"additions usually get all of it.{''.join(totals)}"
    )
    st.markdown("**One change to the game**")
    variants = improvements(visit.scenario)
    games = {name: game for name, game in variants.items() if isinstance(game, Scenario)}
    outcomes = dict(
        zip(
            games,
            solving.outcomes([solving.solve_task(game) for game in games.values()]),
            strict=True,
        )
    )
    rows = {}
    for name, variant in variants.items():
        if isinstance(other := outcomes.get(name, variant), Solution):
            least, most = (
                max(other.lower_bound - solution.upper_bound, 0),
                max(other.upper_bound - solution.lower_bound, 0),
            )
            is_no_better = digits._reaches(solution.lower_bound, other.upper_bound)
            gain = "none" if is_no_better else f"+{digits.between(least, most, 4)}"
            rows[name] = [
                gain,
                summary(other)["Value η"],
                summary(other)["Detection probability"],
            ]
        else:
            rows[name] = [str(other or "Solving…"), "", ""]
    st.dataframe(
        pd.DataFrame.from_dict(
            rows, orient="index", columns=["change in η", "new η", "new detection probability"]
        )
    )
    st.caption(
        "Each is solved and certified anew. An added step repeats the nearest fade or budget."
    )
