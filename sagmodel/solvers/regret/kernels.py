"""The compiled loops of regret matching. They work in float32; the certificate does not.

Tables by time and cell are flat here, with each row `padded`. All loops but chance's stay in one
file, because numba's cache notices changes only in a function's own file.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sagmodel._util.arrays import Floats, Integers
from sagmodel.solvers.compiling import inlined, kernel
from sagmodel.solvers.lanes import (
    WIDTH,
    choose,
    larger,
    largest,
    load,
    smaller,
    splat,
    store,
    total,
)
from sagmodel.solvers.regret.atomics import advance, peek
from sagmodel.solvers.regret.chance_kernels import (
    ChanceState,
    drift_backward,
    drift_forward,
    share_out,
)
from sagmodel.solvers.regret.packing import Packed

Singles = NDArray[np.float32]
NO_ARC = -1e30
"""The regret in a lane that holds no arc. Updates are too small to change it."""

PARTS = 2
"""Each layer is cut in the same parts whether or not threads take them, so results agree."""

SPACING = 16
"""Each part's counters have a cache line to themselves."""

LEAST_PRESENCE = 1e-15
"""A smaller probability counts as 0, because denormal numbers are slow."""

LEAST_EFFORT = 1e-20
"""Less effort than this is not carried through its footprint."""

FAR = 1e30
"""Stands for infinity, which these loops are compiled not to expect."""

LEAST_START_REGRET = 1e-20
"""The regrets for the start cells stay above this, so that their sum is never 0."""

LEAST_OPTIMISM, OPTIMISM_PER_MOVE = 0.1, 30
"""The searcher plays as if a share of its last move were made again, which damps swings.

The share grows up to 1 with that of the effort that moved. Large swings would otherwise last for
ever, since the sweeps then find the move only roughly.
"""

CUT, FIRST_GROWTH = 0.87, 1.03
"""The searcher's step is cut by the first factor. Until then it grows by the second."""

GROWTH, GROWTH_DELAY = 0.5, 200
"""From then on, it grows as the delayed iteration to this power. Late overshoots cost most."""

HARMLESS_MOVE = 0.05
"""A move of this share of the effort, over the iteration, cuts no step. It may be mere rounding."""

LONGEST_STEP = 1e6

PROJECTION_TOLERANCE, MOST_PROJECTION_STEPS = 1e-5, 40
"""A row's threshold is usually found in two steps, since it starts from the last one."""

NEARLY_FULL = 0.9999
"""A cell with this share of its cap has no room."""

BISECTIONS = 30
"""So many halvings find a level to the precision of float32."""

AVERAGE_EVERY = 5
"""Only some iterations pay for joining the average.

The number is odd, because the strategies can swing from one iteration to the next, and the average
must see both sides.
"""

WEIGHT_UNIT = 1000
"""The iteration that has the weight 1. It keeps the sums within the range of float32."""

STEP, OPTIMISM, WAS_CUT = range(3)
"""The places in `SearcherState.step_sizes`."""


class TargetState(NamedTuple):
    """The target's regrets by arc, and its working arrays by slot, and what it meets by site.

    `drifting` is the occupancy of a drifter, which is kept apart, or empty if there is none.
    """

    regret: Singles
    inverse_total: Singles
    cost_to_go: Singles
    presence: Singles
    flow_sum: Singles
    start_regret: Floats
    start_sum: Floats
    weight_sum: Floats
    exposure: Singles
    occupancy: Singles
    occupancy_sum: Singles
    drifting: Singles


class Sensing(NamedTuple):
    """An exposure map of the usual form. Its tables have a row for each time of each kind.

    Attributes
    ----------
    life
        By kind, the number of times at which a drop works.
    first_reached, reached, reach_weight
        The footprints as compressed sparse rows, one for each padded cell of each kind. A kind
        with no entries works in its own cell alone.
    spread
        The effort after the footprint. With no footprints it is the effort's own array.
    """

    lasting: Singles
    life: Integers
    efficiency: Singles
    first_reached: Integers
    reached: Integers
    reach_weight: Singles
    spread: Singles


class SearcherState(NamedTuple):
    """The searcher's tables, in the terms of `sagmodel.solvers.regret.searcher`.

    Attributes
    ----------
    overlap, band
        B by row and time, and by kind the farthest that its entries lie from the diagonal.
    root, inverse_stiffness
        √S and 1 / S. Both are 0 where a drop is of no use.
    carry
        What float32 has rounded off the effort. Late moves are so small that they would be lost.
    played
        The effort, and a share of its last change.
    move, last_move
        The change of the effort, times √S.
    gradient
        For one row, the threshold at which each cell's effort would stay as it is.
    threshold
        λ, by sweep and row.
    price, slope, least_slope
        By row: τ times the worth of one more unit, how fast the spending falls as λ rises, and
        what stands in where it does not.
    most, spending, cap
        By row: what it can spend, what it does spend, and the most in one cell.
    total_budget, respending
        By kind. One with a `respending` of 0 always spends the `most` that it can.
    step_sizes
        One entry for each of `STEP`, `OPTIMISM` and `WAS_CUT`.
    """

    overlap: Singles
    band: Integers
    root: Singles
    inverse_stiffness: Singles
    effort: Singles
    carry: Singles
    played: Singles
    move: Singles
    last_move: Singles
    worth: Singles
    gradient: Singles
    threshold: Floats
    price: Floats
    slope: Floats
    least_slope: Floats
    most: Floats
    spending: Floats
    cap: Floats
    total_budget: Floats
    respending: Floats
    step_sizes: Floats
    effort_sum: Singles


@kernel
def weight_in_average(iteration: int) -> float:
    """Return an iteration's weight in both players' averages, which grows as its cube."""
    return (iteration / WEIGHT_UNIT) ** 3 if iteration % AVERAGE_EVERY == 0 else 0.0


@inlined
def _part(packed: Packed, time: int, part: int) -> tuple[int, int]:
    first, count = packed.layers[time], packed.layers[time + 1] - 1 - packed.layers[time]
    return first + count * part // PARTS, first + count * (part + 1) // PARTS


@inlined
def _backward(packed: Packed, target: TargetState, time: int, part: int) -> None:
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
        own = load(target.exposure, site) if packed.across else splat(target.exposure[site])
        store(cost, block * WIDTH, onward * inverse + own)


@inlined
def _forward(packed: Packed, target: TargetState, time: int, part: int, weight: float) -> None:
    """Push the probability on, in proportion to the regrets. Each part writes to its own copy."""
    regret, presence, aims, bundles = (
        target.regret,
        target.presence,
        packed.target,
        packed.first_bundle,
    )
    slots, occupancy = len(target.cost_to_go), target.occupancy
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


@inlined
def _pick_start(packed: Packed, target: TargetState) -> float:
    """Do the same for the choice of a start cell, and return the new strategy's cost."""
    regret, starts = target.start_regret, packed.starts
    expected = before = after = cost = 0.0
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
        cost += regret[index] / after * target.cost_to_go[starts[index]]
    return cost


@inlined
def _start(packed: Packed, target: TargetState, chance: ChanceState, weight: float) -> None:
    """Let the target pick its start, or chance, and weigh the evader against the drifter."""
    starts, has_chance = packed.starts, len(chance.cost) > 0
    picked = _pick_start(packed, target) if chance.is_picked else 0.0
    if has_chance:
        for index in range(1 if chance.is_picked else len(starts)):
            chance.cost[index] = picked if chance.is_picked else target.cost_to_go[starts[index]]
        if len(chance.start):
            chance.cost[-1] = drift_backward(chance, target.exposure)
        share_out(chance, weight)
        if len(chance.start):
            drift_forward(chance, chance.share[-1], target.drifting)
    for index in range(len(starts)):
        if has_chance and chance.is_picked:
            target.presence[starts[index]] *= chance.share[0]
        elif has_chance:
            target.presence[starts[index]] = chance.share[index]
        target.start_sum[index] += weight * target.presence[starts[index]]
    target.weight_sum[0] += weight


@kernel
def find_least_exposures(packed: Packed, target: TargetState) -> None:
    """Overwrite the costs to go by the exposure of the cheapest path from each state onward."""
    cost, far, no_arc = target.cost_to_go, splat(FAR), splat(NO_ARC / 2)
    for time in range(len(packed.layers) - 2, -1, -1):
        for block in range(np.uint64(packed.layers[time]), np.uint64(packed.layers[time + 1] - 1)):
            begin, end = packed.first_bundle[block], packed.first_bundle[block + np.uint64(1)]
            least, site = far, packed.site[block]
            for bundle in range(np.uint64(begin), np.uint64(end)):
                ahead = load(cost, packed.target[bundle])
                least = smaller(
                    least, choose(load(target.regret, bundle * WIDTH), no_arc, ahead, far)
                )
            own = load(target.exposure, site) if packed.across else splat(target.exposure[site])
            store(cost, block * WIDTH, choose(far, least, least, splat(0.0)) + own)


@kernel
def scale_regrets(target: TargetState, factor: float) -> None:
    """Multiply all regrets, which leaves the target's strategy as it is."""
    for lane in range(0, len(target.regret), WIDTH):
        held = load(target.regret, lane)
        store(target.regret, lane, choose(held, splat(0.0), held * splat(factor), held))
    for slot in range(0, len(target.inverse_total), WIDTH):
        store(target.inverse_total, slot, load(target.inverse_total, slot) / splat(factor))
    for start in range(len(target.start_regret)):
        target.start_regret[start] *= factor


@inlined
def _expose(sensing: Sensing, target: TargetState, part: int) -> None:
    """Turn the effort into exposure, (3), and clear the occupancy."""
    horizon, sites, zero = sensing.lasting.shape[1], len(target.exposure), splat(0.0)
    cells = sites // horizon
    for time in range(part, horizon, PARTS):
        for kind in range(len(sensing.life)):
            first = kind * horizon
            earliest = first + max(0, time - sensing.life[kind] + 1)
            for cell in range(0, cells, WIDTH):
                working, site = zero, time * cells + cell
                for row in range(np.uint64(earliest), np.uint64(first + time + 1)):
                    lasting = splat(sensing.lasting[row, np.uint64(time)])
                    working = working + lasting * load(sensing.spread, np.int64(row) * cells + cell)
                exposure = working * load(sensing.efficiency, kind * sites + site)
                others = load(target.exposure, site) if kind else zero
                store(target.exposure, site, others + exposure)
    for site in range(part * sites, (part + 1) * sites, WIDTH):
        store(target.occupancy, site, zero)


@inlined
def _occupancy(target: TargetState, site: int) -> Any:
    here = splat(0.0)
    for copy in range(PARTS):
        here = here + load(target.occupancy, copy * len(target.exposure) + site)
    return here


@inlined
def _sum_occupancy(target: TargetState, weight: float) -> None:
    for site in range(0, len(target.exposure) if weight > 0 else 0, WIDTH):
        added = splat(weight) * _occupancy(target, site)
        store(target.occupancy_sum, site, load(target.occupancy_sum, site) + added)


@inlined
def _find_worth(sensing: Sensing, target: TargetState, searcher: SearcherState, part: int) -> None:
    """Find what a unit in each cell would have gained, (14)."""
    (rows, horizon), cells = sensing.lasting.shape, len(searcher.gradient)
    for row in range(part, rows, PARTS):
        kind, drop = divmod(row, horizon)
        first = sensing.first_reached[kind * cells :]
        has_footprint = first[cells] > first[0]
        met = (sensing.spread if has_footprint else searcher.worth)[row * cells :]
        for cell in range(0, cells, WIDTH):
            gained = splat(0.0)
            for time in range(drop, min(horizon, drop + sensing.life[kind])):
                lasting = splat(sensing.lasting[np.uint64(row), np.uint64(time)])
                efficiency = load(sensing.efficiency, (row - drop + time) * cells + cell)
                here = _occupancy(target, time * cells + cell)
                if len(target.drifting):
                    here = here + load(target.drifting, time * cells + cell)
                gained = gained + lasting * efficiency * here
            store(met, cell, gained)
        for cell in range(cells if has_footprint else 0):
            summed = np.float32(0)
            if searcher.inverse_stiffness[row * cells + cell] > 0:
                for entry in range(np.uint64(first[cell]), np.uint64(first[cell + 1])):
                    summed += sensing.reach_weight[entry] * met[sensing.reached[entry]]
            searcher.worth[row * cells + cell] = summed


@inlined
def _spread(sensing: Sensing, searcher: SearcherState, part: int) -> None:
    """Carry the effort through the footprints."""
    (rows, horizon), cells = sensing.lasting.shape, len(searcher.gradient)
    for row in range(part, rows, PARTS):
        first = sensing.first_reached[row // horizon * cells :]
        effort, spread = searcher.played[row * cells :], sensing.spread[row * cells :]
        has_footprint = first[cells] > first[0]
        for cell in range(0, cells, WIDTH):
            store(spread, cell, splat(0.0) if has_footprint else load(effort, cell))
        for cell in range(cells if has_footprint else 0):
            if abs(effort[cell]) > LEAST_EFFORT:
                for entry in range(np.uint64(first[cell]), np.uint64(first[cell + 1])):
                    spread[sensing.reached[entry]] += sensing.reach_weight[entry] * effort[cell]


@inlined
def _find_gradient(searcher: SearcherState, row: int, sweep: int) -> tuple[float, float]:
    """Fill in a row's gradient, given the other rows' moves. Return bounds on its threshold."""
    horizon, cells = searcher.overlap.shape[1], len(searcher.gradient)
    time, band = row % horizon, searcher.band[row // horizon]
    earliest, latest = max(0, time - band) if sweep else time + 1, min(horizon, time + band + 1)
    step, zero = splat(searcher.step_sizes[STEP]), splat(0.0)
    most = splat(min(searcher.cap[row], searcher.spending[row]))
    highest = deepest = splat(-FAR)
    for cell in range(0, cells, WIDTH):
        drop, moved = row * cells + cell, zero
        for other in range(earliest, latest):
            overlap = splat(searcher.overlap[np.uint64(row), np.uint64(other)])
            moved = moved + overlap * load(searcher.move, drop + (other - time) * cells)
        root = load(searcher.root, drop)
        gradient = step * load(searcher.worth, drop) + root * (
            root * load(searcher.carry, drop) - moved
        )
        store(searcher.gradient, cell, gradient)
        emptying = gradient + root * root * load(searcher.effort, drop)
        highest = choose(root, zero, larger(highest, emptying), highest)
        deepest = choose(root, zero, larger(deepest, most * root * root - emptying), deepest)
    return -largest(deepest), largest(highest)


@inlined
def _change(searcher: SearcherState, row: int, cell: int, threshold: float) -> tuple[Any, Any]:
    """Return how some cells' effort changes at a threshold, and how fast: 0 at a bound."""
    drop, zero = row * len(searcher.gradient) + cell, splat(0.0)
    effort, rate = load(searcher.effort, drop), load(searcher.inverse_stiffness, drop)
    wished = (load(searcher.gradient, cell) - splat(threshold)) * rate
    least, most = zero - effort, splat(searcher.cap[row]) - effort
    yielding = choose(least, wished, zero, choose(wished, most, zero, rate))
    return smaller(larger(wished, least), most), yielding


@inlined
def _threshold(searcher: SearcherState, row: int, guess: float, low: float, high: float) -> float:
    """Find the λ at which a row spends what it should, by Newton's method and bisection."""
    cells, spending, spent = len(searcher.gradient), searcher.spending[row], splat(0.0)
    for drop in range(row * cells, (row + 1) * cells, WIDTH):
        spent = spent + load(searcher.effort, drop)
    threshold = min(max(guess, low), high) if spending > 0 else high
    for _ in range(MOST_PROJECTION_STEPS):
        changes = slopes = splat(0.0)
        for cell in range(0, cells, WIDTH):
            change, rate = _change(searcher, row, cell, threshold)
            changes, slopes = changes + change, slopes + rate
        excess, slope = total(spent) - spending + total(changes), total(slopes)
        low, high = (threshold, high) if excess > 0 else (low, threshold)
        newton = threshold + excess / slope if slope > 0 else FAR
        is_inside, is_stuck = low <= newton <= high, np.float32(newton) == np.float32(threshold)
        if abs(excess) <= PROJECTION_TOLERANCE * spending or is_stuck:
            return newton if is_inside else threshold
        threshold = newton if is_inside else (low + high) / 2
    return threshold


@inlined
def _price(searcher: SearcherState, row: int) -> None:
    """Find what more spending in a row would yield, from the cells in use that have room."""
    cells, zero = len(searcher.gradient), splat(0.0)
    cap = splat(NEARLY_FULL * searcher.cap[row])
    yielding = earned = zero
    for drop in range(row * cells, (row + 1) * cells, WIDTH):
        amount = load(searcher.effort, drop)
        rate = choose(
            amount, zero, choose(cap, amount, load(searcher.inverse_stiffness, drop), zero), zero
        )
        yielding, earned = yielding + rate, earned + rate * load(searcher.worth, drop)
    slope = total(yielding)
    price = (
        searcher.step_sizes[STEP] * total(earned) / slope
        if slope > 0
        else searcher.threshold[1, row]
    )
    searcher.price[row], searcher.slope[row] = price, max(slope, searcher.least_slope[row])


@inlined
def _respend(searcher: SearcherState, kind: int) -> None:
    """Move a kind's spending towards the dearer times, within the budgets."""
    horizon, low, high = searcher.overlap.shape[1], 0.0, 0.0
    rows = range(kind * horizon, (kind + 1) * horizon)
    for row in rows:
        _price(searcher, row)
        if searcher.most[row] > 0:
            rate = searcher.respending[kind] * searcher.slope[row]
            high = max(high, searcher.price[row] + searcher.spending[row] / rate)
    for _ in range(BISECTIONS):
        level, spent = (low + high) / 2, 0.0
        for row in rows:
            spent += _spending_at(searcher, kind, row, level)
        low, high = (level, high) if spent > searcher.total_budget[kind] else (low, level)
    for row in rows:
        searcher.spending[row] = _spending_at(searcher, kind, row, high)


@inlined
def _spending_at(searcher: SearcherState, kind: int, row: int, level: float) -> float:
    change = searcher.respending[kind] * searcher.slope[row] * (searcher.price[row] - level)
    wished: float = min(searcher.spending[row] + change, searcher.most[row])
    return max(wished, 0.0)


@inlined
def _adapt(searcher: SearcherState, iteration: int, agreement: float, moved: float) -> None:
    """Set the next step and optimism, from how a move agreed with the last, and its size."""
    step_sizes, spent = searcher.step_sizes, LEAST_EFFORT
    for spending in searcher.spending:
        spent += spending
    step_sizes[OPTIMISM] = min(LEAST_OPTIMISM + OPTIMISM_PER_MOVE * moved / spent, 1.0)
    if agreement < 0 and moved / spent > HARMLESS_MOVE / iteration:
        step_sizes[STEP], step_sizes[WAS_CUT] = step_sizes[STEP] * CUT, True
    elif agreement != 0:
        growth = 1 + GROWTH / (iteration + GROWTH_DELAY) if step_sizes[WAS_CUT] else FIRST_GROWTH
        step_sizes[STEP] = min(step_sizes[STEP] * growth, LONGEST_STEP)


@kernel
def searcher_turn(searcher: SearcherState, iteration: int) -> None:
    """Move the effort along its `worth`: one sweep back through the rows, and one forward."""
    rows, cells, zero = len(searcher.most), len(searcher.gradient), splat(0.0)
    weight, optimism = splat(weight_in_average(iteration)), splat(searcher.step_sizes[OPTIMISM])
    agreement = added = zero
    for turn in range(2 * rows):
        sweep = turn // rows
        row = turn - rows if sweep else rows - 1 - turn
        if searcher.most[row] == 0:
            continue
        low, high = _find_gradient(searcher, row, sweep)
        threshold = _threshold(searcher, row, searcher.threshold[sweep, row], low, high)
        searcher.threshold[sweep, row] = threshold
        for cell in range(0, cells, WIDTH):
            drop, (change, _) = row * cells + cell, _change(searcher, row, cell, threshold)
            move = change * load(searcher.root, drop)
            store(searcher.move, drop, move)
            if sweep:
                agreement = agreement + move * load(searcher.last_move, drop)
                added = added + larger(change, zero)
                store(searcher.last_move, drop, move)
                before = load(searcher.effort, drop)
                amount = before + change
                store(searcher.effort, drop, amount)
                store(searcher.carry, drop, change - (amount - before))
                store(searcher.played, drop, amount + optimism * change)
                summed = load(searcher.effort_sum, drop) + weight * amount
                store(searcher.effort_sum, drop, summed)
    for kind in range(len(searcher.respending)):
        if searcher.respending[kind] > 0:
            _respend(searcher, kind)
    _adapt(searcher, iteration, total(agreement), total(added))


@kernel
def target_turn(packed: Packed, target: TargetState, chance: ChanceState, weight: float) -> None:
    """Update the target against its `exposure`, and add its new distribution to `occupancy`."""
    horizon = len(packed.layers) - 1
    for time in range(horizon - 1, -1, -1):
        for part in range(PARTS):
            _backward(packed, target, time, part)
    _start(packed, target, chance, weight)
    for time in range(horizon):
        for part in range(PARTS):
            _forward(packed, target, time, part, weight)
    _sum_occupancy(target, weight)


@kernel
def iterate(
    packed: Packed,
    target: TargetState,
    chance: ChanceState,
    sensing: Sensing,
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
    horizon = len(packed.layers) - 1
    stages = 2 * horizon + 5
    for step in range(count * stages):
        iteration, stage = first + step // stages, step % stages
        weight = weight_in_average(iteration)
        for turn in range(PARTS):
            part = (thread + turn) % PARTS
            if peek(counters, part * SPACING) != step or not advance(
                counters, part * SPACING, step
            ):
                continue
            if stage == 0:
                if len(sensing.reached):
                    _spread(sensing, searcher, part)
            elif stage == 1:
                _expose(sensing, target, part)
            elif stage <= horizon + 1:
                _backward(packed, target, horizon + 1 - stage, part)
            elif stage == horizon + 2:
                if part == 0:
                    _start(packed, target, chance, weight)
            elif stage <= 2 * horizon + 2:
                _forward(packed, target, stage - horizon - 3, part, weight)
            elif stage == 2 * horizon + 3:
                _find_worth(sensing, target, searcher, part)
            elif part == 0:
                searcher_turn(searcher, iteration)
            else:
                _sum_occupancy(target, weight)
            advance(counters, part * SPACING + 1, step)
        for part in range(PARTS):
            while peek(counters, part * SPACING + 1) <= step:
                pass
