"""The compiled loops of regret matching. They work in float32; the certificate does not.

The target's loops serve every game. The searcher's are `sagmodel.solvers.regret.searcher` for the
paper's structure alone, and are tested against it. All stay in one file, because numba's cache
notices changes only in a function's own file.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sagmodel._util.arrays import Floats, Integers
from sagmodel.game.efforts import BISECTIONS
from sagmodel.solvers.compiling import kernel
from sagmodel.solvers.regret.atomics import advance, peek
from sagmodel.solvers.regret.lanes import WIDTH, choose, load, splat, store, total
from sagmodel.solvers.regret.packing import Packed
from sagmodel.solvers.regret.searcher import LEAST_WEIGHT, OPTIMISM, growth, weight_in_average

Singles = NDArray[np.float32]
NO_ARC = -1e30
"""The regret in a lane that holds no arc. Updates are too small to change it."""

PARTS = 2
"""Each layer is cut in the same parts whether or not threads take them, so results agree."""

SPACING = 16
"""Each part's counters have a cache line to themselves."""

LEAST_PRESENCE = 1e-15
"""A smaller probability counts as 0, because denormal numbers are slow."""

LEAST_START_REGRET = 1e-20
"""The regrets for the start cells stay above this, so that their sum is never 0."""


class TargetState(NamedTuple):
    """The target's regrets by arc, and its working arrays by slot."""

    regret: Singles
    inverse_total: Singles
    cost_to_go: Singles
    presence: Singles
    flow_sum: Singles
    start_regret: Floats
    start_sum: Floats


class SearcherState(NamedTuple):
    """The searcher's regrets and tables, by time and cell; `spending` and `price` by time."""

    lasting: Singles
    life: int
    budget: Floats
    total_budget: float
    step: float
    efficiency: Singles
    useful: Singles
    regret: Singles
    effort: Singles
    worth: Singles
    spending: Floats
    price: Floats
    exposure: Singles
    occupancy: Singles
    effort_sum: Floats
    occupancy_sum: Floats


_weight_in_average = kernel(weight_in_average)
_growth = kernel(growth)


@kernel
def _part(packed: Packed, time: int, part: int) -> tuple[int, int]:
    first, count = packed.layers[time], packed.layers[time + 1] - 1 - packed.layers[time]
    return first + count * part // PARTS, first + count * (part + 1) // PARTS


@kernel
def _backward(packed: Packed, target: TargetState, exposure: Singles, time: int, part: int) -> None:
    """Add each move's saving to its regret, and pass back the cost to go of the new strategy."""
    regret, cost, aims, bundles = (
        target.regret,
        target.cost_to_go,
        packed.target,
        packed.first_bundle,
    )
    zero = splat(0.0)
    first, last = _part(packed, time, part)
    for block in range(np.uint64(first), np.uint64(last)):
        begin, end = np.uint64(bundles[block]), np.uint64(bundles[block + np.uint64(1)])
        expected = summed = zero
        for bundle in range(begin, end):
            held = load(regret, bundle * WIDTH)
            expected = expected + choose(held, zero, held, zero) * load(cost, aims[bundle])
        expected = expected * load(target.inverse_total, block * WIDTH)
        onward = zero
        for bundle in range(begin, end):
            held, ahead = load(regret, bundle * WIDTH), load(cost, aims[bundle])
            floor = choose(zero, held, held, zero)
            held = held + (expected - ahead)
            store(regret, bundle * WIDTH, choose(held, floor, held, floor))
            held = choose(held, zero, held, zero)
            summed, onward = summed + held, onward + held * ahead
        inverse = choose(summed, zero, splat(1.0) / summed, zero)
        store(target.inverse_total, block * WIDTH, inverse)
        site = packed.site[block]
        own = load(exposure, site) if packed.across else splat(exposure[site])
        store(cost, block * WIDTH, onward * inverse + own)


@kernel
def _forward(
    packed: Packed, target: TargetState, occupancy: Singles, time: int, part: int, weight: float
) -> None:
    """Push the probability on, in proportion to the regrets. Each part writes to its own copy."""
    regret, presence, aims, bundles = (
        target.regret,
        target.presence,
        packed.target,
        packed.first_bundle,
    )
    slots = len(target.cost_to_go)
    own_slots, own_sites = part * slots, part * (len(occupancy) // PARTS)
    zero, weights = splat(0.0), splat(weight)
    first, last = _part(packed, time, part)
    for block in range(np.uint64(first), np.uint64(last)):
        here = zero
        for copy in range(PARTS):
            here = here + load(presence, copy * slots + block * WIDTH)
            store(presence, copy * slots + block * WIDTH, zero)
        here = choose(here, splat(LEAST_PRESENCE), here, zero)
        mass, site = total(here), own_sites + packed.site[block]
        if mass == 0:
            continue
        if packed.across:
            store(occupancy, site, load(occupancy, site) + here)
        else:
            occupancy[np.uint64(site)] += mass
        here = here * load(target.inverse_total, block * WIDTH)
        for bundle in range(np.uint64(bundles[block]), np.uint64(bundles[block + np.uint64(1)])):
            held, aim = load(regret, bundle * WIDTH), own_slots + aims[bundle]
            flow = here * choose(held, zero, held, zero)
            store(presence, aim, load(presence, aim) + flow)
            if weight > 0:
                summed = load(target.flow_sum, bundle * WIDTH) + weights * flow
                store(target.flow_sum, bundle * WIDTH, summed)


@kernel
def _start(packed: Packed, target: TargetState, weight: float) -> None:
    """Do the same for the choice of a start cell."""
    regret, starts = target.start_regret, packed.starts
    expected = before = after = 0.0
    for index in range(len(starts)):
        expected += regret[index] * target.cost_to_go[starts[index]]
        before += regret[index]
    for index in range(len(starts)):
        regret[index] = max(
            regret[index] + expected / before - target.cost_to_go[starts[index]], LEAST_START_REGRET
        )
        after += regret[index]
    for index in range(len(starts)):
        target.presence[starts[index]] = regret[index] / after
        target.start_sum[index] += weight * regret[index] / after


@kernel
def _expose(searcher: SearcherState, part: int) -> None:
    """Turn the effort into exposure, (3), and clear the occupancy."""
    horizon, cells = searcher.effort.shape
    for time in range(part, horizon, PARTS):
        exposure = searcher.exposure[time * cells : (time + 1) * cells]
        for cell in range(cells):
            exposure[cell] = 0
        for drop in range(max(0, time - searcher.life + 1), time + 1):
            weight = np.float32(searcher.lasting[drop, time] * searcher.spending[drop])
            for cell in range(cells):
                exposure[cell] += weight * searcher.efficiency[cell] * searcher.effort[drop, cell]
    size = len(searcher.occupancy) // PARTS
    occupancy = searcher.occupancy[part * size : (part + 1) * size]
    for site in range(size):
        occupancy[site] = 0


@kernel
def _reply(searcher: SearcherState, part: int, weight: float, swelling: float) -> None:
    """Add what each cell would have gained, (14), to its regret, and share the effort by them."""
    horizon, cells = searcher.effort.shape
    size, zero = len(searcher.occupancy) // PARTS, np.float32(0)
    for drop in range(part, horizon, PARTS):
        worth, share, regret = searcher.worth[drop], searcher.effort[drop], searcher.regret[drop]
        for cell in range(cells):
            worth[cell] = 0
        for copy in range(PARTS):
            for time in range(drop, min(horizon, drop + searcher.life)):
                occupancy = searcher.occupancy[copy * size + time * cells :]
                lasting = searcher.lasting[drop, time]
                for cell in range(cells):
                    worth[cell] += lasting * searcher.efficiency[cell] * occupancy[cell]
                if time == drop and weight > 0:
                    for cell in range(cells):
                        searcher.occupancy_sum[drop, cell] += weight * occupancy[cell]
        expected = summed = zero
        for cell in range(cells):
            expected += share[cell] * worth[cell]
        for cell in range(cells):
            gain = worth[cell] - expected
            regret[cell] = (
                max(regret[cell] * np.float32(swelling) + gain, zero) * searcher.useful[drop, cell]
            )
            predicted = max(regret[cell] + np.float32(OPTIMISM) * gain, zero) + np.float32(
                LEAST_WEIGHT
            )
            share[cell] = predicted * searcher.useful[drop, cell]
            summed += share[cell]
        scale = np.float32(1) / summed if summed > 0 else zero
        for cell in range(cells):
            share[cell] *= scale
        searcher.price[drop] = expected
        if weight > 0:
            for cell in range(cells):
                searcher.effort_sum[drop, cell] += weight * searcher.spending[drop] * share[cell]


@kernel
def _respend(searcher: SearcherState) -> None:
    """Move spending towards the times with higher prices, and project it on the budgets."""
    spending, budget, total_budget, step = (
        searcher.spending,
        searcher.budget,
        searcher.total_budget,
        searcher.step,
    )
    low = high = 0.0
    for time in range(len(budget)):
        spending[time] += step * searcher.price[time]
        high = max(high, spending[time])
    for _ in range(BISECTIONS):
        middle, spent = (low + high) / 2, 0.0
        for time in range(len(budget)):
            spent += min(max(spending[time] - middle, 0.0), budget[time])
        low, high = (middle, high) if spent > total_budget else (low, middle)
    for time in range(len(budget)):
        spending[time] = min(max(spending[time] - high, 0.0), budget[time])


@kernel
def target_turn(
    packed: Packed, target: TargetState, exposure: Singles, occupancy: Singles, weight: float
) -> None:
    """Update the target against an exposure, and add its new distribution to `occupancy`."""
    horizon = len(packed.layers) - 1
    for time in range(horizon - 1, -1, -1):
        for part in range(PARTS):
            _backward(packed, target, exposure, time, part)
    _start(packed, target, weight)
    for time in range(horizon):
        for part in range(PARTS):
            _forward(packed, target, occupancy, time, part, weight)


@kernel
def iterate(
    packed: Packed,
    target: TargetState,
    searcher: SearcherState,
    first: int,
    count: int,
    counters: Integers,
    thread: int,
) -> None:
    """Run `count` iterations: the target updates against the effort, then the searcher replies.

    One thread or two call this with the same zeroed `counters`. At each stage a thread claims its
    own part, then the other part if that is still unclaimed, and waits until both are finished.
    So a partner that is late or absent costs nothing.
    """
    horizon = len(searcher.budget)
    stages = 2 * horizon + 4
    for step in range(count * stages):
        iteration, stage = first + step // stages, step % stages
        weight = _weight_in_average(iteration)
        for turn in range(PARTS):
            part = (thread + turn) % PARTS
            if peek(counters, part * SPACING) != step or not advance(
                counters, part * SPACING, step
            ):
                continue
            if stage == 0:
                _expose(searcher, part)
            elif stage <= horizon:
                _backward(packed, target, searcher.exposure, horizon - stage, part)
            elif stage == horizon + 1:
                if part == 0:
                    _start(packed, target, weight)
            elif stage <= 2 * horizon + 1:
                _forward(packed, target, searcher.occupancy, stage - horizon - 2, part, weight)
            elif stage == 2 * horizon + 2:
                _reply(searcher, part, weight, _growth(iteration))
            elif part == 0 and searcher.step > 0:
                _respend(searcher)
            advance(counters, part * SPACING + 1, step)
        for part in range(PARTS):
            while peek(counters, part * SPACING + 1) <= step:
                pass
