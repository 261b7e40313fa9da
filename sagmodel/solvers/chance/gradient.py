"""Against a target that only drifts, η is smooth: climb it by projected gradient steps.

The gradient is the worth of each drop against the target given that it is never found. Each drop's
step is divided by an estimate of its curvature. The common length comes from the last move, by the
two rules of Barzilai and Borwein: the longer one, or the least of the last few shorter ones when
the two disagree. η may fall for a while, but not below the least of its last few values.

Where sensors last, such a step only chooses the drops in use, and `overlap` gives the move among
them. Accelerated steps with restarts take over ten times the passes, and L-BFGS saves none.
"""

from collections import deque
from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats, ratio
from sagmodel.game import Game
from sagmodel.game._chance_graph import ChanceGraph
from sagmodel.game.efforts import FULL
from sagmodel.game.states import Policy
from sagmodel.solvers.blas import quiet_blas
from sagmodel.solvers.chance.drifter import Drifter
from sagmodel.solvers.chance.overlap import Face, overlap_of
from sagmodel.solvers.chance.projection import Projection
from sagmodel.solvers.incumbent import Incumbent

RESCALED_AT = (3, 8, 20, 50)
"""The curvatures are estimated anew at these iterations."""

LEAST_WORTH = 0.3
"""For its curvature, a drop counts as worth at least this share of the best one at its time."""

PLAIN_STEPS = 3
"""The model of the overlap waits until the drops in use are roughly known."""

DISAGREEING, SHORT_STEPS_KEPT, VALUES_KEPT = 0.5, 4, 10
BACKTRACK, SHORTEST_SHARE = 0.3, 1e-6

PATIENCE, LEAST_PATIENT_ITERATIONS, PROGRESS = 3, 300, 0.9
"""It gives up if the gap has not fallen to this share while the iterations grew so many times."""

DRAFT_GROWTH, ROUGH_GAP = 3, 1e-2
"""If somebody watches, a draft is certified within this gap, and when the iterations grow so."""


class _Point(NamedTuple):
    """An effort, its η and gradient, and the upper bound that its tangent plane gives."""

    effort: Floats
    value: float
    worth: Floats
    upper: float


class Ascent:
    """The state of the method on one game.

    Attributes
    ----------
    highest, tightest
        The points with the best lower bound, and with the best upper bound.
    """

    def __init__(self, game: Game) -> None:
        assert isinstance(game.graph, ChanceGraph)
        self._game, self._drifter = game, Drifter(game.graph)
        self._project, self._useful = Projection(game.efforts), game.useful()
        self._project_further, self._overlap = Projection(game.efforts), overlap_of(game)
        self._strength = game.worth(game.graph.reachable.astype(float))
        worth = self._at(np.zeros(self._useful.shape)).worth * self._useful
        effort = game.efforts.repair(game.efforts.share_out(worth, game.efforts.budget))
        self.point = self.highest = self.tightest = self._at(effort)
        self._rate, self._length, self.iterations = self._rates(), 1.0, 0
        self._values = deque([self.point.value], maxlen=VALUES_KEPT)
        self._short_lengths: deque[float] = deque(maxlen=SHORT_STEPS_KEPT)

    @property
    def estimated_gap(self) -> float:
        """The gap between the best points' bounds. It is no certificate."""
        return 1 - self.highest.value / self.tightest.upper if self.tightest.upper > 0 else 0.0

    def step(self) -> None:
        """Move once."""
        self.iterations += 1
        if self.iterations in RESCALED_AT:
            self._rate = self._rates()
        old, rate = self.point, self._length * self._rate
        move = self._project(old.effort + rate * old.worth, rate) - old.effort
        face, share = self._face(old.effort + move), 1.0
        new = face and self._along(face, move)
        while not (new and new.value >= min(self._values)) and share > SHORTEST_SHARE:
            new, share = self._at(old.effort + share * move), share * BACKTRACK
        assert new
        self.point, self._length = new, self._next_length(old, new, face)
        self._values.append(new.value)
        self.highest = new if new.value >= self.highest.value else self.highest
        self.tightest = new if new.upper <= self.tightest.upper else self.tightest

    def _face(self, effort: Floats) -> Face | None:
        """Return the model for the drops that an effort uses and has room in, if it is of use."""
        if not self._overlap or self.iterations <= PLAIN_STEPS:
            return None
        is_free = (effort > 0) & (effort < FULL * self._game.efforts.cap) & (self._rate > 0)
        return Face(is_free, self._rate, self._overlap) if is_free.any() else None

    def _along(self, face: Face, move: Floats) -> _Point:
        """Replace the part of a plain move that lies along a face by the model's."""
        modelled = self._length * face.step(self.point.worth) - face.levelled(move)
        return self._at(self._project_further(self.point.effort + move + modelled, self._rate))

    def _at(self, effort: Floats) -> _Point:
        value, unfound = self._drifter.against(self._game.exposure(effort))
        worth = self._game.worth(unfound)
        met = float(np.vdot(worth, effort))
        value = max(value, met)  # That holds anyway, and is more precise where both are tiny.
        most = float(np.vdot(worth, self._game.efforts.best_reply(worth)))
        return _Point(effort, value, worth, value + most - met)

    def _rates(self) -> Floats:
        worth = self.point.worth
        counted = np.maximum(worth, LEAST_WORTH * worth.max(axis=1, keepdims=True))
        return ratio(self._useful.astype(float), self._strength * counted)

    def _next_length(self, old: _Point, new: _Point, face: Face | None) -> float:
        move, fall = new.effort - old.effort, old.worth - new.worth
        bend = np.vdot(move, fall)
        if face and 0 < (modelled := bend / np.vdot(fall, face.step(fall))) < np.inf:
            return float(modelled)
        # Only the drops that are free to move count, and only how their worths differ.
        is_free = (old.effort > 0) & (new.effort > 0) & (new.effort < self._game.efforts.cap)
        rate = self._rate * is_free
        uneven = fall - ratio((fall * rate).sum(axis=1), rate.sum(axis=1))[:, None]
        long = np.vdot(move, ratio(move, self._rate)) / bend
        short = bend / np.vdot(uneven, uneven * rate)
        if not 0 < long < np.inf:
            return 1.0
        self._short_lengths.append(float(min(short, long)))
        return min(self._short_lengths) if short < DISAGREEING * long else float(long)


def climb(incumbent: Incumbent, most_steps: float = np.inf) -> None:
    """Tighten the incumbent until its gap is certified, or the steps stall or run out."""
    incumbent.begin("projected-gradient")
    game, graph = incumbent.scaled, incumbent.scaled.graph
    ascent, offered_at, best_gap, improved_at = Ascent(game), -1, 1.0, LEAST_PATIENT_ITERATIONS

    def offer() -> None:
        nonlocal offered_at
        if ascent.iterations > offered_at:
            offered_at = ascent.iterations
            tilt = graph.cost_to_go(game.exposure(ascent.tightest.effort))
            incumbent.offer(ascent.highest.effort, Policy(np.ones(0), np.ones(0), tilt))

    try:
        with quiet_blas():
            while not incumbent.done and ascent.iterations < min(
                PATIENCE * improved_at, most_steps
            ):
                incumbent.check()
                ascent.step()
                if (gap := ascent.estimated_gap) < PROGRESS * best_gap:
                    best_gap, improved_at = gap, max(ascent.iterations, LEAST_PATIENT_ITERATIONS)
                is_draft_due = gap <= ROUGH_GAP and ascent.iterations > DRAFT_GROWTH * offered_at
                is_news = ascent.highest is ascent.point or ascent.tightest is ascent.point
                if is_news and (
                    gap <= incumbent.wanted_gap or (incumbent.is_watched and is_draft_due)
                ):
                    offer()
    finally:
        offer()
