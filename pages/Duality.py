"""Duality: why the answer is right."""

from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.layout.frame import page
from sagmodel.dashboard.views.duality import proof

with page("Duality", solves=True):
    solution, _ = solving.solution_or_old()
    proof.values(solution)
    proof.disturbance(solution)
    proof.slackness(solution)
    proof.programs(solution)
