"""The interior-point method by itself, with either way to solve its equations."""

from sagmodel.solvers.interior.dense import DenseSystem
from sagmodel.solvers.interior.method import InteriorPoint
from sagmodel.solvers.interior.normal import SparseSystem
from sagmodel.solvers.interior.problem import Problem

SYSTEMS = ("dense", "sparse")


def run_interior(incumbent, name):
    problem = Problem(incumbent.scaled)
    system = DenseSystem(problem, 2, 10_000) if name == "dense" else SparseSystem(problem, 2)
    InteriorPoint(incumbent, problem, system).run()
    return incumbent
