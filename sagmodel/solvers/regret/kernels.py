"""The compiled loops of regret matching. They work in float32; the certificate does not.

The target's loops serve every game. The searcher's are `sagmodel.solvers.regret.searcher` for what
a scenario can describe, and are tested against it. All stay in one file, because numba's cache
notices changes only in a function's own file.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sagmodel._util.arrays import Floats, Integers
from sagmodel.game.efforts import BISECTIONS
from sagmodel.solvers.compiling import kernel
from sagmodel.solvers.lanes import WIDTH, choose, load, splat, store, total
from sagmodel.solvers.regret.atomics import advance, peek
from sagmodel.solvers.regret.packing import Packed
from sagmodel.solvers.regret.searcher import (
    LEAST_WEIGHT,
    MOST_PROJECTION_STEPS,
    NEARLY_FULL,
    OPTIMISM,
    PROJECTION_TOLERANCE,
    growth,
    weight_in_average,
)

Singles = NDArray[np.float32]
NO_ARC = -1e30
"""The regret in a lane that holds no arc. Updates are too small to change it."""

PARTS = 2
"""Each layer is cut in the same parts whether or not threads take them, so results agree."""

SPACING = 16
"""Each part's counters have a cache line to themselves."""

LEAST_PRESENCE = 1e-15
"""A smaller probability counts as 0, because denormal numbers are slow."""

LEAST_SHARE = 1e-9
"""A smaller share of a row's effort is not carried through its footprint."""

FAR = 1e30
"""Stands for infinity, which these loops are compiled not to expect."""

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
    """The searcher's tables, with a row for each time of each kind of sensor.

    Attributes
    ----------
    life, total_budget, step
        By kind. A kind with a step of 0 always spends the `most` that it can.
    first_reached, reached, reach_weight
        The footprints as compressed sparse rows, one for each cell of each kind. A kind with no
        entries works in its own cell alone.
    effort, spread
        Each row's shares, and the same after the footprint. With no footprints they are one array.
    """

    lasting: Singles
    life: Integers
    most: Floats
    cap: Floats
    total_budget: Floats
    step: Floats
    efficiency: Singles
    first_reached: Integers
    reached: Integers
    reach_weight: Singles
    useful: Singles
    regret: Singles
    effort: Singles
    spread: Singles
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
    horizon, cells = searcher.occupancy_sum.shape
    for time in range(part, horizon, PARTS):
        exposure = searcher.exposure[time * cells : (time + 1) * cells]
        for cell in range(cells):
            exposure[cell] = 0
        for kind in range(len(searcher.life)):
            first = kind * horizon
            efficiency = searcher.efficiency[first + time]
            for row in range(first + max(0, time - searcher.life[kind] + 1), first + time + 1):
                weight = np.float32(searcher.lasting[row, time] * searcher.spending[row])
                for cell in range(cells):
                    exposure[cell] += weight * efficiency[cell] * searcher.spread[row, cell]
    size = len(searcher.occupancy) // PARTS
    occupancy = searcher.occupancy[part * size : (part + 1) * size]
    for site in range(size):
        occupancy[site] = 0


@kernel
def _find_worth(searcher: SearcherState, row: int, weight: float) -> None:
    """Find what a unit in each cell would have gained, (14). The first kind sums the occupancy."""
    horizon, cells = searcher.occupancy_sum.shape
    size, kind, drop = len(searcher.occupancy) // PARTS, row // horizon, row % horizon
    first = searcher.first_reached[kind * cells :]
    has_footprint = first[cells] > first[0]
    met = searcher.spread[row] if has_footprint else searcher.worth[row]
    for cell in range(cells):
        met[cell] = 0
    for copy in range(PARTS):
        for time in range(drop, min(horizon, drop + searcher.life[kind])):
            occupancy = searcher.occupancy[copy * size + time * cells :]
            lasting, efficiency = (
                searcher.lasting[row, time],
                searcher.efficiency[row - drop + time],
            )
            for cell in range(cells):
                met[cell] += lasting * efficiency[cell] * occupancy[cell]
            if time == row and weight > 0 and kind == 0:
                for cell in range(cells):
                    searcher.occupancy_sum[drop, cell] += weight * occupancy[cell]
    for cell in range(cells if has_footprint else 0):
        summed = np.float32(0)
        if searcher.useful[row, cell] > 0:
            for entry in range(np.uint64(first[cell]), np.uint64(first[cell + 1])):
                summed += searcher.reach_weight[entry] * met[searcher.reached[entry]]
        searcher.worth[row, cell] = summed


@kernel
def _spread(searcher: SearcherState, row: int) -> None:
    """Carry a row's shares through its footprint."""
    horizon, cells = searcher.occupancy_sum.shape
    first, share, spread = (
        searcher.first_reached[row // horizon * cells :],
        searcher.effort[row],
        searcher.spread[row],
    )
    has_footprint = first[cells] > first[0]
    for cell in range(cells):
        spread[cell] = 0 if has_footprint else share[cell]
    for cell in range(cells if has_footprint else 0):
        if share[cell] > LEAST_SHARE:
            for entry in range(np.uint64(first[cell]), np.uint64(first[cell + 1])):
                spread[searcher.reached[entry]] += searcher.reach_weight[entry] * share[cell]


@kernel
def _nearest_multiple(values: Singles, useful: Singles, cells_to_fill: float) -> None:
    """Project a row in place, as `Searcher` does; `project_under_cap` explains the search."""
    zero, far, count = np.float32(0), np.float32(FAR), len(values)
    to_fill, summed = np.float32(cells_to_fill), zero
    low, high = far, -far
    for cell in range(count):
        low = min(low, values[cell] if useful[cell] > 0 else far)
        values[cell] = values[cell] if useful[cell] > 0 else -far
        high, summed = max(high, values[cell]), summed + max(values[cell], zero)
    if to_fill * high <= summed:
        for cell in range(count):
            values[cell] = max(values[cell], zero) * useful[cell]
        return
    threshold, enough = (low + high) / 2, np.float32(PROJECTION_TOLERANCE) * (abs(low) + abs(high))
    rise = zero
    for step in range(MOST_PROJECTION_STEPS):
        cut = full = raised = positive = zero
        for cell in range(count):
            cut += max(values[cell] - threshold, zero)
            full += np.float32(values[cell] > threshold)
        rise = cut / to_fill
        for cell in range(count):
            raised += max(values[cell] + rise, zero)
            positive += np.float32(values[cell] + rise > zero)
        error = raised - 2 * cut - to_fill * threshold
        if abs(error) <= enough or high - low <= enough or step == MOST_PROJECTION_STEPS - 1:
            break
        low, high = (threshold, high) if error > 0 else (low, threshold)
        slope = full * positive / to_fill - 2 * full + to_fill
        newton = max(threshold + error / slope, low) if slope > 0 else high
        threshold = np.float32(newton if newton < high else (low + high) / 2)
    for cell in range(count):
        values[cell] = max(min(threshold + rise, values[cell] + rise), zero)


@kernel
def _reply(searcher: SearcherState, part: int, weight: float, swelling: float) -> None:
    """Add what each cell would have gained to its regret, and share the effort by them."""
    rows, cells = searcher.effort.shape
    zero = np.float32(0)
    for row in range(part, rows, PARTS):
        _find_worth(searcher, row, weight)
        worth, share, regret = searcher.worth[row], searcher.effort[row], searcher.regret[row]
        useful, cells_to_fill = searcher.useful[row], searcher.spending[row] / searcher.cap[row]
        expected = summed = zero
        for cell in range(cells):
            expected += share[cell] * worth[cell]
        searcher.price[row] = expected
        if cells_to_fill > 1:
            _price_under_cap(searcher, row, cells_to_fill)
            summed = _update_under_cap(searcher, row, expected, swelling, cells_to_fill)
        else:
            for cell in range(cells):
                gain = worth[cell] - expected
                regret[cell] = max(regret[cell] * np.float32(swelling) + gain, zero) * useful[cell]
                predicted = max(regret[cell] + np.float32(OPTIMISM) * gain, zero)
                share[cell] = (predicted + np.float32(LEAST_WEIGHT)) * useful[cell]
                summed += share[cell]
        scale = np.float32(1) / summed if summed > 0 else zero
        for cell in range(cells):
            share[cell] *= scale
        if len(searcher.reached):
            _spread(searcher, row)
        if weight > 0:
            for cell in range(cells):
                searcher.effort_sum[row, cell] += weight * searcher.spending[row] * share[cell]


@kernel
def _update_under_cap(
    searcher: SearcherState, row: int, expected: float, swelling: float, cells_to_fill: float
) -> np.float32:
    """Update a row's regrets, and its weights within the cap. Return the weights' sum."""
    worth, share, regret = searcher.worth[row], searcher.effort[row], searcher.regret[row]
    useful, mean, summed = searcher.useful[row], np.float32(expected), np.float32(0)
    for cell in range(len(share)):
        regret[cell] = regret[cell] * np.float32(swelling) + (worth[cell] - mean)
    _nearest_multiple(regret, useful, cells_to_fill)
    for cell in range(len(share)):
        share[cell] = regret[cell] + np.float32(OPTIMISM) * (worth[cell] - mean)
    _nearest_multiple(share, useful, cells_to_fill)
    for cell in range(len(share)):
        share[cell] += np.float32(LEAST_WEIGHT) * useful[cell]
        summed += share[cell]
    return summed


@kernel
def _price_under_cap(searcher: SearcherState, row: int, cells_to_fill: float) -> None:
    """Price a row by the mean worth of the cells in play that have room, if there are any."""
    worth, share = searcher.worth[row], searcher.effort[row]
    full, held, earned = np.float32(NEARLY_FULL / cells_to_fill), np.float32(0), np.float32(0)
    for cell in range(len(share)):
        below = share[cell] if share[cell] < full else np.float32(0)
        held, earned = held + below, earned + below * worth[cell]
    if held > 0:
        searcher.price[row] = earned / held


@kernel
def _respend(searcher: SearcherState, kind: int) -> None:
    """Move a kind's spending towards the dearer times, and project it on the budgets."""
    horizon = len(searcher.occupancy_sum)
    rows = slice(kind * horizon, (kind + 1) * horizon)
    spending, most, price = searcher.spending[rows], searcher.most[rows], searcher.price[rows]
    low = high = 0.0
    for time in range(horizon):
        spending[time] += searcher.step[kind] * price[time]
        high = max(high, spending[time])
    for _ in range(BISECTIONS):
        middle, spent = (low + high) / 2, 0.0
        for time in range(horizon):
            spent += min(max(spending[time] - middle, 0.0), most[time])
        low, high = (middle, high) if spent > searcher.total_budget[kind] else (low, middle)
    for time in range(horizon):
        spending[time] = min(max(spending[time] - high, 0.0), most[time])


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
    horizon = len(searcher.occupancy_sum)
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
            else:
                for kind in range(part, len(searcher.step), PARTS):
                    if searcher.step[kind] > 0:
                        _respend(searcher, kind)
            advance(counters, part * SPACING + 1, step)
        for part in range(PARTS):
            while peek(counters, part * SPACING + 1) <= step:
                pass
