"""The paper's four linear programs, with its equation numbers.

They range over the states on a feasible path, so closures, goals and depots, (30)–(33), are in
the arcs and need no rows of their own. Effort has a variable only where it can meet the target.
(18) follows from (15)–(17) and is left out.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from sagmodel.arrays import Floats, Integers
from sagmodel.game import Game
from sagmodel.limits import enforce, limit
from sagmodel.paths import enumerate_routes
from sagmodel.solvers.program import Program, Rows, Values, Variables, ones, pick
from sagmodel.states import Policy, StateGraph


def markov_target(game: Game) -> Program:
    """Build P̃^T, (14)–(17). The duals of (14) are the effort."""
    graph, drops = game.graph, _Drops(game)
    moving, everyone = np.arange(graph.layers[-2]), graph.states
    arrived = np.arange(graph.starts, everyone)
    tails = graph.tails()
    outflow = {"q": pick(moving, everyone), "v": -pick(tails, len(moving)).T}
    inflow = {"q": pick(arrived, everyone), "v": -pick(graph.head - graph.starts, len(arrived)).T}
    start = {"q": ones(1, graph.starts) @ pick(np.arange(graph.starts), everyone)}

    def arc_index() -> list[Integers]:
        cell, *rest = _state_index(graph)
        return [cell[tails], cell[graph.head], *(part[tails] for part in rest)]

    def strategies(primal: Values, dual: Values) -> tuple[Floats, Policy]:
        return drops.table(dual["price"]), Policy(primal["q"][: graph.starts], primal["v"])

    return Program(
        maximise=False,
        variables=[
            Variables("q", everyone, lambda: _state_index(graph)),
            Variables("v", graph.arcs, arc_index),
            *drops.price_variables(),
        ],
        rows=[
            drops.price_rows("(14)", "q", drops.exposure[graph.site]),
            Rows("outflow", "(15)", outflow, "="),
            Rows("inflow", "(16)", inflow, "="),
            Rows("start", "(17)", start, "=", 1.0),
        ],
        strategies=strategies,
    )


def markov_searcher(game: Game) -> Program:
    """Build P̃^S, (22)–(27). The duals of (22)–(24) are the target's flow."""
    graph, drops = game.graph, _Drops(game)
    everyone, tails = graph.states, graph.tails()
    last = np.arange(graph.layers[-2], everyone)
    start = {"eta": ones(graph.starts, 1), "w": -pick(np.arange(graph.starts), everyone)}
    step = {
        "w": pick(tails, everyone) - pick(graph.head, everyone),
        "phi": -drops.exposure[graph.site[tails]],
    }
    end = {"w": pick(last, everyone), "phi": -drops.exposure[graph.site[last]]}

    def strategies(primal: Values, dual: Values) -> tuple[Floats, Policy]:
        return drops.table(primal["phi"]), Policy(dual["start"], dual["step"])

    return Program(
        maximise=True,
        variables=[
            *drops.effort_variables(),
            Variables("w", everyone, lambda: _state_index(graph), free=True),
        ],
        rows=[
            Rows("start", "(22)", start, "<"),
            Rows("step", "(23), (24)", step, "<"),
            Rows("end", "(25)", end, "="),
            *drops.budget_rows("(26)"),
        ],
        strategies=strategies,
    )


def path_target(game: Game) -> Program:
    """Build P^T, (11)–(13). The duals of (11) are the effort."""
    routes, drops = enumerate_routes(game.graph), _Drops(game)
    count = len(routes)

    def strategies(primal: Values, dual: Values) -> tuple[Floats, Policy]:
        return drops.table(dual["price"]), game.graph.policy_of_routes(routes, primal["pi"])

    return Program(
        maximise=False,
        variables=[
            Variables("pi", count, lambda: [np.arange(1, count + 1)]),
            *drops.price_variables(),
        ],
        rows=[
            drops.price_rows("(11)", "pi", drops.along(routes)),
            Rows("mix", "(12)", {"pi": ones(1, count)}, "=", 1.0),
        ],
        strategies=strategies,
    )


def path_searcher(game: Game) -> Program:
    """Build P^S, (6)–(8). The duals of (6) are the target's mix of paths."""
    routes, drops = enumerate_routes(game.graph), _Drops(game)
    cover = {"eta": ones(len(routes), 1), "phi": -drops.along(routes)}

    def strategies(primal: Values, dual: Values) -> tuple[Floats, Policy]:
        return drops.table(primal["phi"]), game.graph.policy_of_routes(routes, dual["path"])

    return Program(
        maximise=True,
        variables=drops.effort_variables(),
        rows=[Rows("path", "(6)", cover, "<"), *drops.budget_rows("(7)")],
        strategies=strategies,
    )


FORMULATIONS: dict[str, Callable[[Game], Program]] = {
    "markov-target": markov_target,
    "markov-searcher": markov_searcher,
    "path-target": path_target,
    "path-searcher": path_searcher,
}
SYMBOLS = dict(zip(FORMULATIONS, [r"\tilde P^T", r"\tilde P^S", "P^T", "P^S"], strict=True))


def markov_entries(game: Game) -> int:
    """Bound the number of coefficients in either Markov program."""
    return (game.graph.arcs + game.graph.states) * (2 + _longest_life(game))


def is_within_limits(game: Game, method: str) -> bool:
    """Tell whether a program would be built, without building it."""
    paths = game.graph.count_paths() if method.startswith("path") else 0
    entries = max(markov_entries(game), paths * game.graph.horizon * _longest_life(game))
    return paths <= limit("paths") and entries <= limit("lp_entries")


def _longest_life(game: Game) -> int:
    return int(np.count_nonzero(game.lasting, axis=1).max())


def _enforce_entries(count: int) -> None:
    subject = f"method: the linear program has up to {count:,} coefficients"
    enforce("lp_entries", count, subject, "Use the method auto, or reduce the game.")


def _state_index(graph: StateGraph) -> list[Integers]:
    time, cell = np.divmod(graph.site, graph.cells)
    return [cell + 1, time + 1, *([] if graph.energy is None else [graph.energy])]


class _Drops:
    """The cells and times (i, ξ) where effort is useful, and the pieces of an LP about them."""

    def __init__(self, game: Game) -> None:
        _enforce_entries(markov_entries(game))
        self.game, self.where = game, game.useful()
        self.time, self.cell = np.nonzero(self.where)
        self.times, self.slot = np.unique(self.time, return_inverse=True)
        lasting = sparse.csr_array(game.lasting)[self.time].tocoo()
        cell = self.cell[lasting.row]
        self.exposure = sparse.csr_array(
            (
                lasting.data * game.efficiency[cell],
                (lasting.col * game.graph.cells + cell, lasting.row),
            ),
            shape=(self.where.size, len(self.time)),
        )

    def table(self, amounts: Floats) -> Floats:
        effort = np.zeros(self.where.shape)
        effort[self.where] = amounts
        return effort

    def along(self, routes: Integers) -> sparse.csr_array:
        """Return the coefficients of g(φ,ω) in (3), a row for each path."""
        _enforce_entries(routes.size * _longest_life(self.game))
        first = np.arange(len(routes) + 1) * routes.shape[1]
        sites = self.game.graph.site[routes].ravel()
        visits = sparse.csr_array(
            (np.ones(routes.size), sites, first), (len(routes), self.where.size)
        )
        return visits @ self.exposure

    def effort_variables(self) -> list[Variables]:
        spent = Variables("spent", len(self.times), lambda: [self.times + 1], free=True)
        return [
            Variables("eta", 1, list, cost=1.0, free=True),
            Variables("phi", len(self.time), lambda: [self.cell + 1, self.time + 1]),
            *([] if self.game.stock is None else [spent]),
        ]

    def budget_rows(self, equation: str) -> list[Rows]:
        """Cap each time's effort. A stock caps sums by time, which keeps its row short."""
        count, budget = len(self.times), self.game.budget[self.times]
        by_time, each = pick(self.slot, count).T, pick(np.arange(count), count)
        if self.game.stock is None:
            return [Rows("budget", equation, {"phi": by_time}, "<", budget)]
        return [
            Rows("sum", equation, {"phi": by_time, "spent": -each}, "<"),
            Rows("budget", equation, {"spent": each}, "<", budget),
            Rows(
                "stock",
                "the total budget",
                {"spent": ones(min(count, 1), count)},
                "<",
                self.game.stock,
            ),
        ]

    def price_variables(self) -> list[Variables]:
        cost = self.game.budget[self.times]
        prices = [Variables("nu", len(self.times), lambda: [self.times + 1], cost)]
        if self.game.stock is not None:
            prices.append(Variables("lambda", 1, list, self.game.stock))
        return prices

    def price_rows(self, equation: str, name: str, exposure: sparse.csr_array) -> Rows:
        terms = {name: exposure.T, "nu": -pick(self.slot, len(self.times))}
        if self.game.stock is not None:
            terms["lambda"] = -ones(len(self.time), 1)
        return Rows("price", equation, terms, "<")
