"""The layered graph of the target's states (i, t, e), and the passes over it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sagmodel._util.arrays import Floats, Integers, Mask, cleaned
from sagmodel._util.readonly import ReadOnly, read_only
from sagmodel.game import _start

MOST_PATHS = 1e300
"""A count of paths stops here, short of overflow."""


@dataclass(frozen=True)
class Policy(ReadOnly):
    """A Markov strategy of the target.

    Attributes
    ----------
    start
        The probability of each state at time 1.
    move
        The probability of each arc, given the state that it leaves: v / q in the paper.
    tilt
        For a game with chance, a solver's guess at the cost from each state onward. The upper
        bound weights chance's choices by exp(−tilt).
    """

    start: Floats
    move: Floats
    tilt: Floats | None = None


@dataclass(frozen=True)
class StateGraph(ReadOnly):
    """The states that lie on a feasible path, and the arcs between them.

    Cells and times count from 0 here. States are sorted by time, cell and energy, and arcs by
    the state that they leave.

    Attributes
    ----------
    cells
        K.
    layers
        The states at time t are ``layers[t]:layers[t + 1]``.
    site
        Each state's ``time * K + cell``: its place in a flattened table by time and cell.
    energy
        Each state's energy on arrival, or None if the states leave energy out.
    first_arc
        The arcs out of state s are ``first_arc[s]:first_arc[s + 1]``.
    head
        The state that each arc enters.
    """

    cells: int
    layers: Integers
    site: Integers
    energy: Integers | None
    first_arc: Integers
    head: Integers

    @property
    def horizon(self) -> int:
        """T."""
        return len(self.layers) - 1

    @property
    def states(self) -> int:
        """The number of states."""
        return len(self.site)

    @property
    def arcs(self) -> int:
        """The number of arcs."""
        return len(self.head)

    @property
    def starts(self) -> int:
        """The number of states at time 1."""
        return int(self.layers[1])

    @cached_property
    def degree(self) -> Integers:
        """The number of arcs out of each state."""
        return read_only(np.diff(self.first_arc))

    @cached_property
    def reachable(self) -> Mask:
        """Where some feasible path goes, by time and cell."""
        return read_only(self.by_site(np.ones(self.states)) > 0)

    def tails(self) -> Integers:
        """Return the state that each arc leaves."""
        return np.repeat(np.arange(self.states), self.degree)

    def layer(self, time: int) -> tuple[slice, slice]:
        """Return the states at a time, and the arcs out of them."""
        first, last = self.layers[time : time + 2]
        return slice(first, last), slice(self.first_arc[first], self.first_arc[last])

    def over_arcs(self, operation: np.ufunc, time: int, values: Floats) -> Floats:
        """Combine one layer's arc `values` state by state, such as by their sum or least."""
        states, arcs = self.layer(time)
        return np.asarray(operation.reduceat(values, self.first_arc[states] - arcs.start))

    def cell_of(self, states: Integers) -> Integers:
        """Return the cells of some states, from 0. One that is off the map has −1."""
        return self.site[states] % self.cells

    def at_states(self, table: Floats) -> Floats:
        """Return what a table by time and cell holds for each state."""
        return table.ravel()[self.site]

    def by_site(self, values: Floats) -> Floats:
        """Sum the states' values over energy, giving a table by time and cell."""
        total = np.bincount(self.site, values, self.horizon * self.cells)
        return total.astype(float).reshape(self.horizon, self.cells)

    def count_paths(self) -> float:
        """Count the feasible paths |Ω| without listing them; up to `MOST_PATHS`."""
        count = np.ones(self.states)
        for time in reversed(range(self.horizon - 1)):
            states, arcs = self.layer(time)
            count[states] = np.minimum(
                self.over_arcs(np.add, time, count[self.head[arcs]]), MOST_PATHS
            )
        return float(count[: self.starts].sum())

    def cost_to_go(self, exposure: Floats) -> Floats:
        """Return w(i,t,e), the least exposure from each state onward, by (19)–(21)."""
        cost = self.at_states(exposure)
        for time in reversed(range(self.horizon - 1)):
            states, arcs = self.layer(time)
            cost[states] += self.over_arcs(np.minimum, time, cost[self.head[arcs]])
        return cost

    def value(self, cost: Floats) -> float:
        """Return η for the whole search, given `cost_to_go`."""
        return _start.value(cost[: self.starts])

    def descend(self, cost: Floats) -> Integers:
        """Follow the least `cost` from time 1 to T, and return the states on the way."""
        route = [_start.best(cost[: self.starts])]
        for _ in range(self.horizon - 1):
            heads = self.head[self.first_arc[route[-1]] : self.first_arc[route[-1] + 1]]
            route.append(int(heads[np.argmin(cost[heads])]))
        return np.array(route)

    def policy(self, start: Floats, flow: Floats) -> Policy:
        """Make a feasible strategy from any weights on the start states and the arcs.

        Negative weights are clipped. A state whose arcs all weigh nothing moves at random.
        """
        move = cleaned(flow)
        for time in range(self.horizon - 1):
            states, arcs = self.layer(time)
            degree = self.degree[states]
            total = self.over_arcs(np.add, time, move[arcs])
            move[arcs] += np.repeat(total == 0, degree)
            move[arcs] /= np.repeat(np.where(total == 0, degree, total), degree)
        return Policy(_start.probabilities(start), move)

    def policy_of_routes(self, routes: Integers, weights: Floats) -> Policy:
        """Turn a mix of paths, given as rows of states, into a strategy with the same flows."""
        weights = cleaned(weights)
        taken = np.searchsorted(
            self.tails() * self.states + self.head,
            routes[:, :-1].astype(np.int64) * self.states + routes[:, 1:],
        )
        flow = np.bincount(taken.ravel(), np.repeat(weights, self.horizon - 1), self.arcs)
        start = np.bincount(routes[:, 0], weights, self.starts)
        return self.policy(start.astype(float), flow.astype(float))

    def presence(self, policy: Policy) -> Floats:
        """Push a strategy forward from the start, giving q(i,t,e) by (15)–(17)."""
        presence = np.zeros(self.states)
        presence[: self.starts] = policy.start
        for time in range(self.horizon - 1):
            states, arcs = self.layer(time)
            flow = np.repeat(presence[states], self.degree[states]) * policy.move[arcs]
            end = self.layers[time + 2]
            presence[states.stop : end] = np.bincount(
                self.head[arcs] - states.stop, flow, end - states.stop
            )
        return presence

    def unfound(self, policy: Policy, tilt: Floats | None) -> tuple[Floats, float]:
        """Return the presence of a target whose luck is tilted, and the price Σ flow · ln(μ / p).

        Here it has no luck, as it chooses everything.
        """
        return self.presence(policy), 0.0

    def flow(self, policy: Policy) -> Floats:
        """Return v(i,j,t,e), the probability that each arc is taken."""
        return np.repeat(self.presence(policy), self.degree) * policy.move
