"""The rules of the target's motion, (1) and §5, unrolled into a state graph."""

from collections.abc import Iterator

import numpy as np

from sagmodel._util.arrays import Integers, ranges
from sagmodel.errors import InfeasibleError, LimitError, listed
from sagmodel.game._reachability import can_reach_goal
from sagmodel.game.energy import after_move, refuelled
from sagmodel.game.states import StateGraph
from sagmodel.limits import enforce
from sagmodel.scenario import Scenario
from sagmodel.scenario.spaces import Moves

BATCH = 500_000
"""Arcs are made this many at a time, so that a refusal comes before the memory is taken."""

MOST_LEVELS = 10**12
"""With more levels of energy, a state's key could overflow 64 bits."""

FEW_STATES = 10_000
"""So few states keep their energy even if it cannot run out, as the paper's programs do."""

DENSE_KEYS = 2_000_000
"""Up to here, a table of all keys is faster than sorting and searching."""


class _Rules:
    """Gives the successors of states, each written as the key ``cell * levels + energy``."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.timetable = scenario.timetable()
        self.closed = scenario.closed()
        self.tracks_energy = self._must_track_energy()
        self.initial = (scenario.energy or 0) if self.tracks_energy else 0
        refuel = scenario.refuel if scenario.depots and self.tracks_energy else 0
        self.levels = 1 + self.initial + refuel
        if self.levels > MOST_LEVELS:
            raise LimitError(
                f"energy: is over the limit of {MOST_LEVELS:,} for energy that can run out, with "
                "any refuelling counted in. Count energy and costs in larger units."
            )
        self._sorted: tuple[Moves, Integers, Integers] | None = None

    def _must_track_energy(self) -> bool:
        """Energy that cannot run out is left out of the states, unless they are few anyway."""
        scenario = self.scenario
        if scenario.energy is None:
            return False
        most = sum(self.timetable(time).cost.max(initial=0) for time in range(1, scenario.horizon))
        few = scenario.cells * scenario.horizon * (scenario.energy + scenario.refuel) <= FEW_STATES
        return bool(scenario.energy < most) or few

    def _by_cost(self, time: int) -> tuple[Integers, Integers]:
        """Sort the moves by origin and cost, so that those a state can afford are one range."""
        moves = self.timetable(time + 1)
        if self._sorted is None or self._sorted[0] is not moves:
            cost = np.minimum(moves.cost * self.tracks_energy, self.levels).astype(np.int64)
            keys = moves.origin * (self.levels + 1) + cost
            order = np.argsort(keys, kind="stable")
            self._sorted = moves, keys[order], moves.destination[order]
        return self._sorted[1:]

    def options(self, time: int, keys: Integers) -> tuple[Integers, Integers, Integers]:
        """Return each state's energy on leaving, first move and number of moves: N(i,t,e)."""
        cell, energy = np.divmod(keys, self.levels)
        if self.tracks_energy and self.scenario.depots:
            energy = refuelled(self.scenario, cell, energy.astype(float)).astype(np.int64)
        move_keys, _ = self._by_cost(time)
        base = cell * (self.levels + 1)
        first = np.searchsorted(move_keys, base)
        return energy, first, np.searchsorted(move_keys, base + energy, side="right") - first

    def successors(self, time: int, keys: Integers) -> Iterator[tuple[Integers, Integers]]:
        """Yield batches of arcs: the position of each one's tail in `keys`, and its head's key."""
        energy, first, count = self.options(time, keys)
        move_keys, destination = self._by_cost(time)
        first_key, cost = destination * self.levels, move_keys % (self.levels + 1)
        size = max(1, BATCH // max(1, int(count.max())))
        for at in range(0, len(keys), size):
            tail, move = ranges(first[at : at + size], count[at : at + size])
            tail += at
            if self.closed[time + 1].any():
                is_open = ~self.closed[time + 1][destination[move]]
                tail, move = tail[is_open], move[is_open]
            yield tail, first_key[move] + after_move(energy[tail], cost[move])

    @property
    def is_dense(self) -> bool:
        """Whether a table of all keys is small enough to replace sorting and searching."""
        return self.scenario.cells * self.levels <= DENSE_KEYS


def build_state_graph(scenario: Scenario) -> StateGraph:
    """Find the states that lie on a feasible path, and the arcs between them.

    Raises
    ------
    InfeasibleError
        If there is no feasible path; the message says why.
    LimitError
        If there are too many arcs.
    """
    rules = _Rules(scenario)
    layers = _spread_forward(rules)
    if scenario.goals:
        in_goal = scenario.mask(scenario.goals)[layers[-1] // rules.levels]
        if not in_goal.any():
            raise InfeasibleError(_why_no_goal(rules, layers[-1]))
        layers[-1] = layers[-1][in_goal]

    heads: list[Integers] = []
    degrees: list[Integers] = [np.zeros(len(layers[-1]), dtype=int)]
    for time in reversed(range(scenario.horizon - 1)):
        degree, head = _arcs_into(rules, time, layers[time], layers[time + 1])
        layers[time] = layers[time][degree > 0]
        degrees.insert(0, degree[degree > 0])
        heads.insert(0, head)

    bounds = np.cumsum([0, *map(len, layers)])
    for time, head in enumerate(heads):
        head += bounds[time + 1]
    cell, energy = np.divmod(np.concatenate(layers), rules.levels)
    times = np.repeat(np.arange(scenario.horizon), np.diff(bounds))
    return StateGraph(
        cells=scenario.cells,
        layers=bounds,
        site=(times * scenario.cells + cell).astype(np.int32),
        energy=energy if rules.tracks_energy else None,
        first_arc=np.concatenate([[0], np.cumsum(np.concatenate(degrees))]).astype(np.int32),
        head=np.concatenate([np.zeros(0, dtype=np.int32), *heads]),
    )


def _spread_forward(rules: _Rules) -> list[Integers]:
    scenario = rules.scenario
    starts = np.flatnonzero(scenario.mask(scenario.start_cells) & ~rules.closed[0])
    if not len(starts):
        raise InfeasibleError(
            f"{_closing(scenario)}: there is no feasible path, because every start cell "
            f"({listed(scenario.start_cells)}) is closed at time 1, so the target has nowhere to "
            "start. Open one, or choose other start cells."
        )
    layers: list[Integers] = [starts * rules.levels + rules.initial]
    arcs = 0
    for time in range(scenario.horizon - 1):
        arcs += int(rules.options(time, layers[-1])[2].sum())
        subject = (
            "The game is too large, because the target has too many ways to move. They make "
            f"{arcs:,} arcs by time {time + 2}"
        )
        enforce("arcs", arcs, subject, "Reduce the horizon, energy, reach or number of cells.")
        if rules.is_dense:
            seen = np.zeros(scenario.cells * rules.levels, dtype=bool)
            for _, keys in rules.successors(time, layers[-1]):
                seen[keys] = True
            layers.append(np.flatnonzero(seen))
        else:
            batches = [_distinct(keys) for _, keys in rules.successors(time, layers[-1])]
            layers.append(_distinct(np.concatenate(batches)))
        if not len(layers[-1]):
            raise InfeasibleError(_why_stuck(rules, time, layers[-2]))
    return layers


def _distinct(keys: Integers) -> Integers:
    keys = np.sort(keys)
    return keys[np.diff(keys, prepend=-1) > 0]


def _arcs_into(
    rules: _Rules, time: int, keys: Integers, alive: Integers
) -> tuple[Integers, Integers]:
    """Return how many arcs lead from each of `keys` into `alive`, and their heads' positions."""
    if rules.is_dense:
        position = np.full(rules.scenario.cells * rules.levels, -1, dtype=np.int32)
        position[alive] = np.arange(len(alive))
    degree, heads = np.zeros(len(keys), dtype=int), []
    for tail, key in rules.successors(time, keys):
        if rules.is_dense:
            head = position[key]
        else:
            found = np.searchsorted(alive, key) % len(alive)
            head = np.where(alive[found] == key, found, -1)
        tail, head = tail[head >= 0], head[head >= 0]
        degree += np.bincount(tail, minlength=len(keys))
        # Sort by tail and then head, as one number with the tail in its upper half.
        heads.append((np.sort((tail << 32) + head) & 0xFFFFFFFF).astype(np.int32))
    return degree, np.concatenate(heads)


def _cells_text(cells: Integers) -> str:
    numbers = np.unique(cells) + 1
    return f"cells {listed(numbers)}" if len(numbers) > 1 else f"cell {numbers[0]}"


def _closing(scenario: Scenario) -> str:
    """Name the fields that close cells."""
    return " and ".join(name for name in ("closures", "obstacles") if getattr(scenario, name))


def _why_stuck(rules: _Rules, time: int, keys: Integers) -> str:
    cells = np.unique(keys // rules.levels)
    where = _cells_text(cells)
    if rules.options(time, keys)[2].any():
        return (
            f"closures: there is no feasible path, because at time {time + 2} every cell that "
            f"the target can reach from {where} is closed. Open one of them, or shorten the "
            "closure."
        )
    if np.isin(rules.timetable(time + 1).origin, cells).any():
        return (
            f"energy: there is no feasible path, because at time {time + 1} the target cannot "
            f"afford any move from {where}, not even staying. Give it more energy."
        )
    return (
        f"space.moves: there is no feasible path, because no move leaves {where} at time "
        f"{time + 1}, so the target is stuck. Add a move, or let it stay for free."
    )


def _why_no_goal(rules: _Rules, keys: Integers) -> str:
    scenario = rules.scenario
    goals = f"{'goals' if len(scenario.goals) > 1 else 'goal'} {listed(scenario.goals)}"
    if rules.closed[-1][scenario.mask(scenario.goals)].all():
        return (
            f"goals: there is no feasible path, because {_closing(scenario)} cover {goals} "
            f"at time {scenario.horizon}, when the target must be there. Open a goal, or move it."
        )
    land = np.asarray(rules.closed.all(axis=0))
    open_sea = scenario.replace(closures=[], obstacles=[])
    if (
        land.any()
        and not can_reach_goal(scenario, ~land)
        and can_reach_goal(open_sea, np.ones_like(land))
    ):
        return (
            f"{_closing(scenario)}: there is no feasible path, because land blocks every way to "
            f"{goals}, however much time and energy the target has. Open a channel, or move the "
            "goal."
        )
    cause, remedy = "", "Give it more time, energy or reach, or move the goal."
    if rules.closed.any() and _arrives(open_sea):
        only_land = np.array_equal(rules.closed.any(axis=0), land)
        cause = "land blocks the direct way, and " if only_land else "closures are in the way, and "
        remedy = "Open a way, or give it more time or energy."
    return (
        f"goals: there is no feasible path, because {cause}the target cannot reach {goals} by "
        f"time {scenario.horizon}; it can end only in {_cells_text(keys // rules.levels)}. "
        f"{remedy}"
    )


def _arrives(scenario: Scenario) -> bool:
    """Tell whether the target can end in a goal. A game too large to follow counts as no."""
    try:
        return _has_path(scenario)
    except LimitError:
        return False


def _has_path(scenario: Scenario) -> bool:
    """Tell whether the target has a feasible path, or raise `LimitError`."""
    rules = _Rules(scenario)
    try:
        last_cells = _spread_forward(rules)[-1] // rules.levels
    except InfeasibleError:
        return False
    return not scenario.goals or bool(scenario.mask(scenario.goals)[last_cells].any())
