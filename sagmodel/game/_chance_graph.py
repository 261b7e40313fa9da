"""A state graph in which chance makes some of the target's choices.

With c the exposure, the cost w from a state onward is −ln of the chance of a miss:

    w(state) = c(state) + min over arcs of w(head)                 where the target chooses
    w(state) = c(state) − ln Σ over arcs of p · exp(−w(head))      where chance does

A root above time 1 picks evading or drifting, and then the start. η is w at that root.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, Integers, Mask, ranges
from sagmodel._util.readonly import read_only
from sagmodel.errors import InfeasibleError, listed
from sagmodel.game import _start
from sagmodel.game._drift import Drifting, closed_start_error, unroll_drift
from sagmodel.game.motion import build_state_graph
from sagmodel.game.states import Policy, StateGraph
from sagmodel.scenario import Scenario

_ONE_GROUP = np.zeros(1, dtype=int)


def soft_minimum(odds: Floats, cost: Floats, first: Integers) -> Floats:
    """Return −ln Σ odds · exp(−cost) for groups that begin at `first`, whose odds add up to 1.

    It keeps its relative precision from the tiniest costs to the largest, and is exactly 0 for 0s.
    """
    least = np.minimum.reduceat(cost, first)
    above = cost - np.repeat(least, np.diff(first, append=len(cost)))
    lost = np.add.reduceat(odds * np.expm1(-above), first)
    result: Floats = least - np.log1p(np.maximum(lost, -0.5))
    if (is_far := lost < -0.5).any():
        result[is_far] = (least - np.log(np.add.reduceat(odds * np.exp(-above), first)))[is_far]
    return result


def _tilted(odds: Floats, tilt: Floats, first: Integers) -> tuple[Floats, Floats]:
    """Return probabilities μ ∝ odds · exp(−tilt) in each group, and its Σ μ ln(μ / odds)."""
    size = np.diff(first, append=len(tilt))
    tilt = tilt - np.repeat(np.minimum.reduceat(tilt, first), size)
    log_ratio = np.repeat(soft_minimum(odds, tilt, first), size) - tilt
    tilted = odds * np.exp(log_ratio)
    # The terms μ − odds add up to 0. With them each term is at least 0, so nothing cancels.
    terms = np.maximum(tilted * log_ratio - odds * np.expm1(log_ratio), 0)
    return tilted, np.add.reduceat(terms, first)


@dataclass(frozen=True)
class ChanceGraph(StateGraph):
    """The states of an evading target and of a drifting one, side by side.

    At each time, the evader's come first. No arc leads from the one sort to the other.

    Attributes
    ----------
    first_drifting
        The drifter's states at time t are ``first_drifting[t]:layers[t + 1]``.
    odds
        The probability of each arc out of those. It is 0 for the evader's arcs.
    is_off
        Whether each state is off the map. Its `site` then only tells the time.
    picked
        The evader picks its start among so many of the first states; 0 if chance picks it.
    root_odds
        The probability of each branch of the root: that pick if there is one, and each other start.
    """

    first_drifting: Integers
    odds: Floats
    is_off: Mask
    picked: int
    root_odds: Floats

    @cached_property
    def is_drifting(self) -> Mask:
        """Whether each state is the drifter's."""
        first = np.repeat(self.first_drifting, np.diff(self.layers))
        return read_only(np.arange(self.states) >= first)

    @property
    def has_evader(self) -> bool:
        """Whether the target may evade."""
        return bool(self.first_drifting[0] > 0)

    @property
    def has_drifter(self) -> bool:
        """Whether the target may drift."""
        return bool(self.first_drifting[0] < self.starts)

    def _part(self, time: int, drifting: bool) -> tuple[slice, slice, Integers]:
        """Return one sort of states at a time, their arcs, and where each state's arcs begin."""
        first, middle, last = self.layers[time], self.first_drifting[time], self.layers[time + 1]
        states = slice(middle, last) if drifting else slice(first, middle)
        arcs = slice(self.first_arc[states.start], self.first_arc[states.stop])
        return states, arcs, self.first_arc[states] - arcs.start

    def cell_of(self, states: Integers) -> Integers:
        return np.where(self.is_off[states], -1, super().cell_of(states))

    def at_states(self, table: Floats) -> Floats:
        return np.where(self.is_off, 0.0, super().at_states(table))

    def by_site(self, values: Floats) -> Floats:
        return super().by_site(np.where(self.is_off, 0.0, values))

    def cost_to_go(self, exposure: Floats) -> Floats:
        cost = self.at_states(exposure)
        for time in reversed(range(self.horizon - 1)):
            if self.has_evader:
                states, arcs, first = self._part(time, drifting=False)
                cost[states] += np.minimum.reduceat(cost[self.head[arcs]], first)
            if self.has_drifter:
                states, arcs, first = self._part(time, drifting=True)
                cost[states] += soft_minimum(self.odds[arcs], cost[self.head[arcs]], first)
        return cost

    def by_branch(self, cost: Floats) -> Floats:
        """Return the cost of each of the root's branches, given that from each state onward."""
        pick = [_start.value(cost[: self.picked])] if self.picked else []
        return np.concatenate([pick, cost[self.picked : self.starts]])

    def by_start(self, branches: Floats, pick: Floats) -> Floats:
        """Return each start's probability, from the branches' and from the evader's pick."""
        if not self.picked:
            return branches
        return np.concatenate(
            [branches[0] * _start.probabilities(pick[: self.picked]), branches[1:]]
        )

    def value(self, cost: Floats) -> float:
        return float(soft_minimum(self.root_odds, self.by_branch(cost), _ONE_GROUP)[0])

    def value_against(self, cost: Floats, drifting: bool) -> float:
        """Return η against a target that is sure to drift, or sure to evade."""
        evading = 1 if self.picked else self.first_drifting[0]
        own = slice(evading, None) if drifting else slice(evading)
        odds = self.root_odds[own] / self.root_odds[own].sum()
        return float(soft_minimum(odds, self.by_branch(cost)[own], _ONE_GROUP)[0])

    def descend(self, cost: Floats) -> Integers:
        """Return the states of a path that is likely, and likely to be missed."""
        branch = int((self.by_branch(cost) - np.log(self.root_odds)).argmin())
        is_pick = self.picked and branch == 0
        route = [_start.best(cost[: self.picked]) if is_pick else branch + max(self.picked - 1, 0)]
        for _ in range(self.horizon - 1):
            arcs = slice(*self.first_arc[route[-1] : route[-1] + 2])
            unlikely = -np.log(self.odds[arcs]) if self.is_drifting[route[-1]] else 0.0
            route.append(int(self.head[arcs][np.argmin(cost[self.head[arcs]] + unlikely)]))
        return np.array(route)

    def policy(self, start: Floats, flow: Floats) -> Policy:
        """Make a feasible strategy. Where chance chooses, the weights are replaced by its odds."""
        move = super().policy(start, flow).move if self.has_evader else self.odds
        return Policy(
            self.by_start(self.root_odds, start), np.where(self.odds > 0, self.odds, move)
        )

    def best_reply(self, cost: Floats) -> Policy:
        """Return weights for a target that takes the cheapest of its choices."""
        ahead, least = cost[self.head], np.zeros(self.states)
        if self.arcs:
            least[: self.layers[-2]] = np.minimum.reduceat(ahead, self.first_arc[: self.layers[-2]])
        start = cost[: self.starts] == cost[: self.picked].min(initial=np.inf)
        is_best = ahead == np.repeat(least, self.degree)
        return Policy(start.astype(float), is_best.astype(float), cost)

    def unfound(self, policy: Policy, tilt: Floats | None) -> tuple[Floats, float]:
        tilt = np.zeros(self.states) if tilt is None else np.nan_to_num(tilt, posinf=0, neginf=0)
        tilted, surprise, at_root = self.tilted(policy, tilt)
        presence = self.presence(tilted)
        return presence, at_root + float(presence @ surprise)

    def tilted(self, policy: Policy, tilt: Floats) -> tuple[Policy, Floats, float]:
        """Give chance the odds μ ∝ p · exp(−tilt), and keep the evader's choices.

        Also return Σ μ ln(μ / p) for each state, and for the root.
        """
        move, surprise = policy.move.copy(), np.zeros(self.states)
        for time in range(self.horizon - 1 if self.has_drifter else 0):
            states, arcs, first = self._part(time, drifting=True)
            move[arcs], surprise[states] = _tilted(self.odds[arcs], tilt[self.head[arcs]], first)
        branches, at_root = _tilted(self.root_odds, self.by_branch(tilt), _ONE_GROUP)
        return Policy(self.by_start(branches, policy.start), move), surprise, float(at_root[0])

    def evader(self) -> StateGraph:
        """Return the evader's states by themselves, in their order here."""
        if not self.has_drifter:
            return StateGraph(
                self.cells, self.layers, self.site, self.energy, self.first_arc, self.head
            )
        kept = ~self.is_drifting
        number = (np.cumsum(kept) - 1).astype(np.int32)
        return StateGraph(
            cells=self.cells,
            layers=np.concatenate([[0], np.cumsum(self.first_drifting - self.layers[:-1])]),
            site=self.site[kept],
            energy=None if self.energy is None else self.energy[kept],
            first_arc=np.concatenate([[0], np.cumsum(self.degree[kept])]).astype(np.int32),
            head=number[self.head[self.odds == 0]],
        )

    def evader_policy(self, policy: Policy) -> Policy:
        """Return the strategy on `evader` of a target that is known to evade."""
        start = policy.start[: self.first_drifting[0]]
        return Policy(start / start.sum(), policy.move[self.odds == 0])

    def drifter(self) -> Drifting:
        """Return the drifter's states by themselves. Its `start` adds up to its share."""
        cells, moves = [], []
        for time in range(self.horizon):
            states, arcs, first = self._part(time, drifting=True)
            cells.append(self.cell_of(np.arange(states.start, states.stop)) % (self.cells + 1))
            if time + 1 < self.horizon:
                begin, end = self.first_drifting[time + 1], self.layers[time + 2]
                rows = (
                    self.odds[arcs],
                    self.head[arcs] - begin,
                    np.append(first, arcs.stop - arcs.start),
                )
                moves.append(sparse.csr_array(rows, (len(first), end - begin)))
        return Drifting(cells, self.root_odds[len(self.root_odds) - len(cells[0]) :], moves)


def build_target_graph(scenario: Scenario) -> StateGraph:
    """Return the evader's state graph or, if chance has a part in the game, a `ChanceGraph`."""
    if not scenario._has_chance:
        return build_state_graph(scenario)
    parts, root_odds, picked = [], [], 0
    if scenario.evades > 0:
        parts.append(evader := build_state_graph(scenario))
        picked = 0 if scenario.prior else evader.starts
        root_odds.append(scenario.evades * _evader_odds(scenario, evader))
    drifting = unroll_drift(scenario) if scenario.evades < 1 else None
    if drifting:
        parts.append(_as_graph(drifting, scenario.cells))
        root_odds.append((1 - scenario.evades) * drifting.start)
    graph, is_drifting = _side_by_side(parts) if parts[1:] else (parts[0], None)
    if is_drifting is None:
        is_drifting = np.full(graph.states, drifting is not None)
    odds, is_off = np.zeros(graph.arcs), np.zeros(graph.states, dtype=bool)
    if drifting:
        listed_odds = [np.zeros(0), *(matrix.data for matrix in drifting.moves)]
        odds[np.repeat(is_drifting, graph.degree)] = np.concatenate(listed_odds)
        is_off[is_drifting] = np.concatenate(drifting.cells) == scenario.cells
    evading = np.add.reduceat(~is_drifting, graph.layers[:-1])
    return ChanceGraph(
        **graph.__getstate__(),
        first_drifting=graph.layers[:-1] + evading,
        odds=odds,
        is_off=is_off,
        picked=picked,
        root_odds=np.concatenate(root_odds),
    )


def _evader_odds(scenario: Scenario, evader: StateGraph) -> Floats:
    """Return the odds of the evader's branches. With a prior, every start must have a path."""
    if not scenario.prior:
        return np.ones(1)
    prior, starts = np.array(scenario.prior), evader.site[: evader.starts]
    if (stuck := np.setdiff1d(np.flatnonzero(prior), starts)).size:
        if (is_closed := scenario.closed()[0][stuck]).any():
            raise closed_start_error(stuck[is_closed])
        raise InfeasibleError(
            "prior: there is no feasible path, because the target may start in "
            f"cell{'s' * (len(stuck) > 1)} {listed(stuck + 1)}, and from there it cannot "
            f"{'reach a goal' if scenario.goals else 'go on'} until time {scenario.horizon}. Set "
            "the weight there to 0, or give it more energy or an open way."
        )
    return np.asarray(prior[starts] / prior.sum())


def _as_graph(drifting: Drifting, cells: int) -> StateGraph:
    layers = np.cumsum([0, *map(len, drifting.cells)])
    site = [time * cells + own % cells for time, own in enumerate(drifting.cells)]
    heads = [
        matrix.indices + first for matrix, first in zip(drifting.moves, layers[1:], strict=False)
    ]
    degrees = [*(np.diff(matrix.indptr) for matrix in drifting.moves), 0 * drifting.cells[-1]]
    return StateGraph(
        cells=cells,
        layers=layers,
        site=np.concatenate(site).astype(np.int32),
        energy=None,
        first_arc=np.cumsum(np.concatenate([[0], *degrees])).astype(np.int32),
        head=np.concatenate([np.zeros(0), *heads]).astype(np.int32),
    )


def _side_by_side(parts: list[StateGraph]) -> tuple[StateGraph, Mask]:
    """Join the evader's graph and the drifter's, time by time. Also mark the drifter's states."""
    evader, drifter = parts
    site = np.concatenate([evader.site, drifter.site])
    order = np.argsort(site // evader.cells, kind="stable")
    number = np.argsort(order).astype(np.int32)
    degree = np.concatenate([evader.degree, drifter.degree])[order]
    first = np.concatenate([evader.first_arc[:-1], drifter.first_arc[:-1] + evader.arcs])[order]
    head = np.concatenate([evader.head, drifter.head + evader.states])
    unused = np.zeros(drifter.states, dtype=int)
    graph = StateGraph(
        cells=evader.cells,
        layers=evader.layers + drifter.layers,
        site=site[order],
        energy=None if evader.energy is None else np.concatenate([evader.energy, unused])[order],
        first_arc=np.concatenate([[0], np.cumsum(degree)]).astype(np.int32),
        head=number[head[ranges(first, degree)[1]]],
    )
    return graph, order >= evader.states
