"""The paper's four linear programs, with its equation numbers.

They range over the states on a feasible path, so closures, goals and depots, (30)–(33), are in
the arcs and need no rows of their own. Effort has a variable only where it can meet the target.
(18) follows from (15)–(17) and is left out.

With A the exposure map and Gφ ≤ h the limits on effort, the two pairs are

    P̃^S: max η  where  η ≤ w(start),  w(tail) ≤ (Aφ)(tail) + w(head),  Gφ ≤ h,  φ ≥ 0
    P̃^T: min hᵀν  where  Aᵀq ≤ Gᵀν,  q is a unit flow through the state graph,  ν ≥ 0

and P^S and P^T, which have a row or a variable for each path instead of w and q. The target's side
of the limits, ν, is derived from the searcher's by transposing. Effort that is already dropped adds
a constant to each state's exposure. A game with chance is no linear program, and is refused.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Literal

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, Integers
from sagmodel._util.blocks import Rows, Values, Variables, pick
from sagmodel.errors import ScenarioError
from sagmodel.game import Game, _start
from sagmodel.game._chains import has_footprint
from sagmodel.game._chance_graph import ChanceGraph
from sagmodel.game.constraints import Constraints
from sagmodel.game.routes import enumerate_routes
from sagmodel.game.states import Policy, StateGraph
from sagmodel.limits import enforce, limit
from sagmodel.solvers.lp.program import Program

NOT_LINEAR = (
    "This game is no linear program, because chance picks the target's start or its moves (it has "
    "a prior or a drift). A linear program on the mean exposure would overstate detection."
)


def markov_target(game: Game) -> Program:
    """Build P̃^T, (14)–(17). The duals of (14) are the effort."""
    graph, drops = game.graph, _Drops(game)
    moving, everyone = np.arange(graph.layers[-2]), graph.states
    arrived = np.arange(graph.starts, everyone)
    tails = graph.tails()
    leave = {"q": pick(moving, everyone), "v": -pick(tails, len(moving)).T}
    arrive = {"q": pick(arrived, everyone), "v": -pick(graph.head - graph.starts, len(arrived)).T}
    starting, amounts = _start.inflow(graph.starts)
    start = {"q": starting @ pick(np.arange(graph.starts), everyone)}

    def arc_index() -> list[Integers]:
        cell, *rest = _state_index(graph)
        return [cell[tails], cell[graph.head], *(part[tails] for part in rest)]

    def strategies(primal: Values, dual: Values) -> tuple[Floats, Policy]:
        return drops.constraints.table(dual["price"]), Policy(
            primal["q"][: graph.starts], primal["v"]
        )

    return Program(
        maximise=False,
        variables=[
            Variables("q", everyone, lambda: _state_index(graph), drops.in_place),
            Variables("v", graph.arcs, arc_index),
            *drops.price_variables(),
        ],
        rows=[
            *drops.price_rows("(14)", "q", drops.exposure[graph.site]),
            Rows("leave", "(15)", leave, "="),
            Rows("arrive", "(16)", arrive, "="),
            Rows("start", "(17)", start, "=", amounts),
        ],
        strategies=strategies,
    )


def markov_searcher(game: Game) -> Program:
    """Build P̃^S, (22)–(27). The duals of (22)–(24) are the target's flow."""
    graph, drops = game.graph, _Drops(game)
    everyone, tails = graph.states, graph.tails()
    last = np.arange(graph.layers[-2], everyone)
    start = {"eta": _start.inflow(graph.starts)[0].T, "w": -pick(np.arange(graph.starts), everyone)}
    step = {
        "w": pick(tails, everyone) - pick(graph.head, everyone),
        "phi": -drops.exposure[graph.site[tails]],
    }
    end = {"w": pick(last, everyone), "phi": -drops.exposure[graph.site[last]]}

    def strategies(primal: Values, dual: Values) -> tuple[Floats, Policy]:
        return drops.constraints.table(primal["phi"]), Policy(dual["start"], dual["step"])

    return Program(
        maximise=True,
        variables=[
            *drops.effort_variables(),
            Variables("w", everyone, lambda: _state_index(graph), free=True),
        ],
        rows=[
            Rows("start", "(22)", start, "<"),
            Rows("step", "(23), (24)", step, "<", drops.in_place[tails]),
            Rows("end", "(25)", end, "=", drops.in_place[last]),
            *drops.constraints.rows("(26)"),
        ],
        strategies=strategies,
    )


def path_target(game: Game) -> Program:
    """Build P^T, (11)–(13). The duals of (11) are the effort."""
    drops, routes = _Drops(game), enumerate_routes(game.graph)
    in_place = drops.in_place[routes].sum(axis=1)
    count, (starting, amounts) = len(routes), _inflow_by_path(game.graph, routes)

    def strategies(primal: Values, dual: Values) -> tuple[Floats, Policy]:
        return drops.constraints.table(dual["price"]), game.graph.policy_of_routes(
            routes, primal["pi"]
        )

    return Program(
        maximise=False,
        variables=[
            Variables("pi", count, lambda: [np.arange(1, count + 1)], in_place),
            *drops.price_variables(),
        ],
        rows=[
            *drops.price_rows("(11)", "pi", path_exposures(game, routes)),
            Rows("mix", "(12)", {"pi": starting}, "=", amounts),
        ],
        strategies=strategies,
    )


def path_searcher(game: Game) -> Program:
    """Build P^S, (6)–(8). The duals of (6) are the target's mix of paths."""
    drops, routes = _Drops(game), enumerate_routes(game.graph)
    in_place = drops.in_place[routes].sum(axis=1)
    cover = {"eta": _inflow_by_path(game.graph, routes)[0].T, "phi": -path_exposures(game, routes)}

    def strategies(primal: Values, dual: Values) -> tuple[Floats, Policy]:
        return drops.constraints.table(primal["phi"]), game.graph.policy_of_routes(
            routes, dual["path"]
        )

    return Program(
        maximise=True,
        variables=drops.effort_variables(),
        rows=[Rows("path", "(6)", cover, "<", in_place), *drops.constraints.rows("(7)")],
        strategies=strategies,
    )


FORMULATIONS: dict[str, Callable[[Game], Program]] = {
    "markov-target": markov_target,
    "markov-searcher": markov_searcher,
    "path-target": path_target,
    "path-searcher": path_searcher,
}
SYMBOLS = dict(zip(FORMULATIONS, [r"\tilde P^T", r"\tilde P^S", "P^T", "P^S"], strict=True))


def path_exposures(game: Game, routes: Integers) -> sparse.csr_array:
    """Return the coefficients of g(φ,ω) in (3), by path and useful drop."""
    _enforce_entries(routes.size * game.exposure_map.most_drops_per_site)
    first, sites = np.arange(len(routes) + 1) * routes.shape[1], game.graph.site[routes].ravel()
    shape = (len(routes), game.exposure_matrix.shape[0])
    return sparse.csr_array((np.ones(routes.size), sites, first), shape) @ game.exposure_matrix


def effort_constraints(game: Game) -> Constraints:
    """Return the limits on effort, as all four programs have them."""
    return Constraints(game.efforts, game.useful())


def effort_program(constraints: Constraints) -> Program:
    """Return the limits on effort as a program by themselves. It has no objective or target."""

    def strategies(primal: Values, dual: Values) -> tuple[Floats, Policy]:
        return constraints.table(primal["phi"]), Policy(np.zeros(0), np.zeros(0))

    return Program(True, constraints.variables(), constraints.rows("(26)"), strategies)


def markov_entries(game: Game) -> int:
    """Bound the number of coefficients in either Markov program."""
    per_site = game.exposure_map.most_drops_per_site
    in_rows = (game.graph.arcs + game.graph.states) * (2 + per_site)
    if not has_footprint(game.exposure_map.chains):
        return in_rows
    # The exposure's matrix is made first, and also has the sites that the target cannot reach.
    return max(in_rows, int(game.useful().sum()) * per_site // game.efforts.kinds)


def is_within_limits(game: Game, method: str) -> bool:
    """Tell whether a program would be built, without building it."""
    if isinstance(game.graph, ChanceGraph):
        return False
    paths = game.graph.count_paths() if method.startswith("path") else 0
    entries = max(
        markov_entries(game), paths * game.graph.horizon * game.exposure_map.most_drops_per_site
    )
    return paths <= limit("paths") and entries <= limit("lp_entries")


def _enforce_entries(count: int) -> None:
    subject = (
        "method: The game is too large for this method. Its linear program has up to "
        f"{count:,} coefficients"
    )
    enforce("lp_entries", count, subject, "Use the method auto, or reduce the game.")


def _inflow_by_path(graph: StateGraph, routes: Integers) -> tuple[sparse.csr_array, Floats]:
    """Return the equations for the starts, with a column for each path: (12)."""
    starting, amounts = _start.inflow(graph.starts)
    return starting @ pick(routes[:, 0], graph.starts).T, amounts


def _state_index(graph: StateGraph) -> list[Integers]:
    time, cell = np.divmod(graph.site, graph.cells)
    return [cell + 1, time + 1, *([] if graph.energy is None else [graph.energy])]


class _Drops:
    """The drops that are useful, and the pieces of a program that are about them.

    `in_place` is each state's exposure to what is already dropped.
    """

    def __init__(self, game: Game) -> None:
        if isinstance(game.graph, ChanceGraph):
            raise ScenarioError(f"method: {NOT_LINEAR} Use the method auto.")
        _enforce_entries(markov_entries(game))
        self.constraints = effort_constraints(game)
        self.exposure = game.exposure_matrix
        self.in_place = game.graph.at_states(game.exposure(np.zeros(game.useful().shape)))

    def effort_variables(self) -> list[Variables]:
        """Return the searcher's variables: the value η, and the effort."""
        return [Variables("eta", 1, list, cost=1.0, free=True), *self.constraints.variables()]

    def price_variables(self) -> list[Variables]:
        """Return a price for each limit on effort, at the cost of that limit."""
        return [Variables(rows.dual, rows.size, rows.index, rows.limit) for rows in self._limits]

    def price_rows(self, equation: str, name: str, exposure: sparse.csr_array) -> list[Rows]:
        """Return the dual's row for each of the searcher's variables.

        That of a drop says that it yields no more than its price. `exposure` gives the yield from
        the target's variables `name`.
        """
        blocks = []
        for block in self.constraints.variables():
            limits = [rows for rows in self._limits if block.name in rows.terms]
            terms = {rows.dual: -rows.terms[block.name].T for rows in limits}
            sense: Literal["<", "="] = "=" if block.free else "<"
            if block.name == "phi":
                blocks.append(Rows("price", equation, {name: exposure.T, **terms}, sense))
            else:
                blocks.append(Rows(f"price_{block.name}", equation, terms, sense))
        return blocks

    @cached_property
    def _limits(self) -> list[Rows]:
        return self.constraints.rows("(2)")
