"""The search allocation game with durable resources: solve it, and prove the answer."""

from sagmodel.errors import InfeasibleError, LimitError, ScenarioError
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, Status
from sagmodel.solvers import METHODS, solve
