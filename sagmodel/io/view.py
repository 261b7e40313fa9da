"""What a link holds besides its game: the solver's settings, and the visitor's own work."""

from typing import Annotated, Any, Self

from pydantic import PlainSerializer, PlainValidator, ValidationError, model_validator

from sagmodel.deployment.planner import CEILING_GAP
from sagmodel.errors import ScenarioError, quoted
from sagmodel.scenario import Scenario
from sagmodel.scenario.fields import Amount, Amounts, Counting, Record, Switch, Text, explain
from sagmodel.solvers import check_options


def _read_pinned(value: Any) -> Scenario | None:
    try:
        return value if isinstance(value, Scenario | None) else Scenario.from_dict(value)
    except ScenarioError as error:
        raise type(error)(f"pinned.{error}") from None


Pinned = Annotated[
    Scenario | None,
    PlainValidator(_read_pinned),
    PlainSerializer(lambda scenario: scenario and scenario.to_dict()),
]


class View(Record):
    """What a link holds besides the game: how to solve and show it, and the visitor's own work.

    Attributes
    ----------
    method, gap, time_limit, even
        As in `solve`: the gap is relative, and the time limit is in seconds.
    tab
        The name of the open tab.
    plan, plan_start
        The visitor's effort as T lists of K numbers, and the ready-made plan that is shown instead.
    extra_plans
        The same effort for each further kind of sensor.
    path
        The cells through which the visitor has led the target.
    pinned
        The game to compare with.
    wanted
        The detection probability, in percent, for which the Plan page finds a budget.
    present
        The controls that a presentation shows; None outside one.
    vary, explore
        The fields and values of the Sweep page, and those of the Share page's explorer.
    study
        Whether the Sweep page uses the game of the paper's §4.2.
    challenge, task
        The side that a challenge asks the visitor to play, and the lecturer's words for it.
    marks, answered
        The visitor's answer to it as T lists of K counts, and whether they have given it.
    student
        The name under which they hand it in.

    Examples
    --------
    >>> import sagmodel
    >>> from sagmodel.io.view import View
    >>> view = View(gap=1e-6).replace(challenge="target")
    >>> view.gap, view.challenge
    (1e-06, 'target')
    >>> link = sagmodel.to_link(sagmodel.preset("ring"), view=view)
    """

    method: Text = "auto"
    gap: Amount = 1e-4
    time_limit: Amount = 60.0
    even: Switch | None = None
    vary: tuple[Text, ...] = ()
    study: Switch | None = None
    tab: Text = ""
    plan: tuple[Amounts, ...] = ()
    extra_plans: tuple[tuple[Amounts, ...], ...] = ()
    plan_start: Text = ""
    path: tuple[Counting, ...] = ()
    pinned: Pinned = None
    wanted: Amount = 95.0
    present: tuple[Text, ...] | None = None
    explore: tuple[Text, ...] = ()
    challenge: Text = ""
    task: Text = ""
    marks: tuple[Amounts, ...] = ()
    answered: Switch = False
    student: Text = ""

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_options(self.method, self.gap, self.time_limit)
        if self.wanted > 100:
            raise ScenarioError(f"wanted: must be at most 100 percent, not {self.wanted:g}")
        tables = [("plan", self.plan), ("marks", self.marks)]
        for name, table in [*tables, *(("extra_plans", plan) for plan in self.extra_plans)]:
            if len({len(row) for row in table}) > 1:
                raise ScenarioError(f"{name}: needs the same number of cells at every time")
        if self.challenge not in {"", "target", "searcher"}:
            raise ScenarioError(
                f"challenge: must be target or searcher, not {quoted(self.challenge)}"
            )
        return self

    def _solver_options(self, scenario: Scenario, most_seconds: float) -> dict[str, Any]:
        """Return the arguments with which a page solves a game."""
        is_ceiling = scenario.search and self.gap == View().gap  # Only that depends on the gap.
        return {
            "method": self.method,
            "gap": CEILING_GAP if is_ceiling else self.gap,
            "time_limit": min(self.time_limit, most_seconds),
            "even": self.even,
        }

    def replace(self, **changes: Any) -> Self:
        """Return a validated copy with `changes` to some settings."""
        try:
            checked = self.model_validate(changes)
        except ValidationError as error:
            raise explain(error) from None
        return self.model_copy(update={name: getattr(checked, name) for name in changes})
