"""The public names, which `sagmodel` itself exports."""

from sagmodel._search.planning import plan_search
from sagmodel.analysis._replanning import replan
from sagmodel.analysis.planning import budget_needed
from sagmodel.analysis.scoring import Score, score
from sagmodel.analysis.simulation import simulate
from sagmodel.analysis.units import from_real_units
from sagmodel.deployment.model import Deployment
from sagmodel.deployment.planner import deploy
from sagmodel.errors import InfeasibleError, InternalError, LimitError, ScenarioError
from sagmodel.io.links import from_link, to_link
from sagmodel.io.scenarios import read_scenario, write_scenario
from sagmodel.io.tables import read_budget, read_efficiency, read_moves, read_plan
from sagmodel.scenario import Scenario
from sagmodel.scenario.presets import preset
from sagmodel.solution import Solution, Status
from sagmodel.solvers import METHODS, solve
from sagmodel.sweeps.run import sweep

__all__ = [
    "METHODS",
    "Deployment",
    "InfeasibleError",
    "InternalError",
    "LimitError",
    "Scenario",
    "ScenarioError",
    "Score",
    "Solution",
    "Status",
    "budget_needed",
    "deploy",
    "from_link",
    "from_real_units",
    "plan_search",
    "preset",
    "read_budget",
    "read_efficiency",
    "read_moves",
    "read_plan",
    "read_scenario",
    "replan",
    "score",
    "simulate",
    "solve",
    "sweep",
    "to_link",
    "write_scenario",
]
