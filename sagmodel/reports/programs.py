"""The four linear programs as LP and MPS files, in the scenario's own units.

CBC's writers round coefficients and drop the sense of the objective, so these are written here.

Rows and variables are named after their blocks, so a block's name must not look like a number or a
keyword. HiGHS before 1.16 reads any name that starts with ``inf`` or ``nan`` as a number.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

from sagmodel.errors import ScenarioError
from sagmodel.game import Game
from sagmodel.scenario import Scenario
from sagmodel.solvers.lp.formulations import FORMULATIONS, NOT_LINEAR
from sagmodel.solvers.lp.program import Program


def program_file(scenario: Scenario, method: str, suffix: str) -> bytes:
    """Write one method's program as ``"lp"`` or as free ``"mps"``."""
    if scenario._has_chance:
        raise ScenarioError(
            f"out: {NOT_LINEAR} So there is no LP or MPS file; save the game itself."
        )
    program = FORMULATIONS[method](Game.from_scenario(scenario))
    variables = [
        "_".join(map(str, [block.name, *subscripts]))
        for block in program.variables
        for subscripts in (zip(*block.index(), strict=True) if block.index() else [()])
    ]
    rows = [f"{block.name}_{number + 1}" for block in program.rows for number in range(block.size)]
    lines = {"lp": _lp, "mps": _mps}[suffix](program, variables, rows)
    return "\n".join([*lines, ""]).encode()


def _sum(terms: Iterable[tuple[float, str]]) -> str:
    words = (f"{'-' if value < 0 else '+'} {abs(value)!r} {name}" for value, name in terms)
    return "\n   ".join(iter(lambda: " ".join(islice(words, 5)), ""))


def _lp(program: Program, variables: list[str], rows: list[str]) -> Iterator[str]:
    matrix = program.matrix
    costs = [term for term in zip(program.cost.tolist(), variables, strict=True) if term[0]]
    yield from (f"\\ rows {block.name}: {block.equation}" for block in program.rows)
    yield "Maximize" if program.maximise else "Minimize"
    yield f" value: {_sum(costs or [(0.0, variables[0])])}"
    yield "Subject To"
    for row, (equal, limit) in enumerate(
        zip(program.equalities, program.limits.tolist(), strict=True)
    ):
        part = slice(*matrix.indptr[row : row + 2])
        terms = zip(
            matrix.data[part].tolist(), (variables[i] for i in matrix.indices[part]), strict=True
        )
        yield f" {rows[row]}: {_sum(terms)} {'=' if equal else '<='} {limit!r}"
    yield "Bounds"
    yield from (f" {name} free" for name, free in zip(variables, program.free, strict=True) if free)
    yield "End"


def _mps(program: Program, variables: list[str], rows: list[str]) -> Iterator[str]:
    matrix = program.matrix.tocsc()
    # MPS has no portable way to maximise: CBC 2.10 ignores OBJSENSE, and GLPK refuses it.
    costs = 0.0 - program.cost if program.maximise else program.cost
    if program.maximise:
        yield "* This minimises -eta, so the value of the game is minus the optimum."
    yield "NAME sagmodel FREE"
    yield from ("ROWS", " N value")
    yield from (
        f" {'E' if equal else 'L'} {name}"
        for name, equal in zip(rows, program.equalities, strict=True)
    )
    yield "COLUMNS"
    for column, (name, cost) in enumerate(zip(variables, costs.tolist(), strict=True)):
        part = slice(*matrix.indptr[column : column + 2])
        yield f" {name} value {cost!r}"
        for row, value in zip(matrix.indices[part], matrix.data[part].tolist(), strict=True):
            yield f" {name} {rows[row]} {value!r}"
    yield "RHS"
    yield from (
        f" rhs {name} {limit!r}"
        for name, limit in zip(rows, program.limits.tolist(), strict=True)
        if limit
    )
    yield "BOUNDS"
    yield from (
        f" FR bound {name}" for name, free in zip(variables, program.free, strict=True) if free
    )
    yield "ENDATA"
