"""The Plan page's parts."""

from functools import partial

import pandas as pd
import streamlit as st

from sagmodel.analysis.planning import budget_needed, improvements, marginal_prices
from sagmodel.analysis.units import Conversion, from_real_units
from sagmodel.charts import curves
from sagmodel.dashboard import show, solving
from sagmodel.dashboard.binding import button
from sagmodel.dashboard.controls import bound, setting
from sagmodel.dashboard.visit import Visit
from sagmodel.errors import ScenarioError
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, digits
from sagmodel.solution.summary import summary

QUANTITIES = {
    "Cell size": (10.0, "The distance between the centres of neighbouring cells."),
    "Step length": (1.0, "The time from one step to the next."),
    "Target speed": (15.0, "Its top speed."),
    "Sweep rate": (
        40.0,
        "The area that one sensor sweeps in a unit of time: sweep width times speed.",
    ),
    "Sensor lifetime": (3.0, "How long a sensor works."),
}


def budget(visit: Visit) -> None:
    """Answer how much is needed."""
    label = "Wanted detection probability, in percent"
    percent = visit.view.wanted
    bound(
        st.number_input,
        "wanted",
        percent,
        lambda entered: visit.set_view(wanted=entered),
        label,
        min_value=0.0,
        max_value=100.0,
        step=1.0,
        format="%g",
        width=320,
    )
    solution = solving.solution()
    need = budget_needed(solution, percent / 100)
    scaled, factor = need.scenario, digits.at_most(need.factor, 5)
    if isinstance(scaled.budget, tuple):
        st.subheader(f"{factor} times each time's budget guarantees {percent:g}%.", anchor=False)
    else:
        st.subheader(
            f"A budget of {digits.at_most(scaled.budget, 5)} at each time guarantees {percent:g}%.",
            anchor=False,
        )
    total = (
        scaled.budget_by_time().sum()
        if scaled.total_budget is None
        else min(scaled.total_budget, scaled.budget_by_time().sum())
    )
    show.figures_row(
        {"Times the present budget": factor, "Effort in all": digits.at_most(total, 5)}
    )
    st.caption(
        "η is proportional to the budget, so the present plan, scaled up or down, proves this. "
        f"The target's strategy proves that less than {digits.at_least(need.least_factor, 5)} "
        "times cannot do."
        + ("" if scaled.total_budget is None else " The total budget is scaled too.")
    )
    button("Use this budget", partial(_use_budget, visit, solution))


def _use_budget(visit: Visit, solution: Solution) -> None:
    """Work the budget out at the click, since the wanted probability may have just been typed."""
    if solution.scenario.digest() != visit.scenario.digest():
        raise ScenarioError("budget: it was worked out for the game before; press the button again")
    scaled = budget_needed(solution, visit.view.wanted / 100).scenario
    visit.change(budget=_rounded_up(scaled.budget), total_budget=_rounded_up(scaled.total_budget))


def _rounded_up(budget: float | tuple[float, ...] | None) -> object:
    """Return a budget as the page writes it, which is never less than is needed."""
    if isinstance(budget, tuple):
        return [_rounded_up(each) for each in budget]
    return budget and float(digits.at_most(budget, 5))


def worth(visit: Visit) -> None:
    """Answer what is worth most."""
    solution = solving.solution()
    prices, of_stock = marginal_prices(solution)
    st.markdown("**One more unit of effort, by time**")
    show.figure(curves.prices(prices), "What one more unit adds at each time")
    st.caption(
        "A unit adds at most its price ν to η, as the target's present strategy proves. Small "
        "additions usually get all of it."
        + (
            " These prices are net of the total budget, one more unit of which adds at most "
            f"{digits.at_most(of_stock, 4)}."
        )
        * (visit.scenario.total_budget is not None)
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
            gain = (
                f"+{digits.between(least, most, 4)}" if most > 1e-7 * other.upper_bound else "none"
            )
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


def units(visit: Visit) -> None:
    """Convert real units."""
    st.markdown(
        "Use any one unit of length, such as nautical miles, and one of time, such as hours."
    )
    for column, (label, (usual, hint)) in zip(st.columns(5), QUANTITIES.items(), strict=True):
        with column:
            setting(st.number_input, label, usual, label, step=1.0, format="%g", help=hint)
    kind, result = visit.scenario.space.kind, _converted(visit)
    show.figures_row(
        {
            "Reach": f"{result.reach:.4g}",
            "Efficiency α": f"{result.efficiency:.4g}",
            "Durability": str(result.durability),
        }
    )
    remarks = result.remarks + ["A graph's moves are listed, so its reach is not changed."] * (
        kind == "graph"
    )
    st.markdown("\n".join(f"- {remark}" for remark in remarks))
    button("Use these values", partial(_use_units, visit))


def _converted(visit: Visit) -> Conversion:
    cell, step, speed, rate, life = (visit.settings[label] for label in QUANTITIES)
    return from_real_units(cell, step, speed, rate, life, visit.scenario.space.kind)


def _use_units(visit: Visit) -> None:
    result = _converted(visit)
    reach = {} if visit.scenario.space.kind == "graph" else {"reach": result.reach}
    visit.change(efficiency=result.efficiency, durability=result.durability, **reach)
