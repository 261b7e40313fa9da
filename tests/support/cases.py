"""Games with known values."""

import csv
from functools import cache
from pathlib import Path

import sagmodel
from sagmodel.engines import engine_name

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "data" / "cases"
TABLES = ROOT / "sagmodel" / "data" / "paper-tables"
REAL_CASES = CASES.with_name("cases-2")
CHANCE_CASES = CASES.with_name("cases-3")
VALUES, REAL_VALUES, CHANCE_VALUES = (
    {
        row["case"]: float(row["value"])
        for row in csv.DictReader((folder / "values.csv").read_text().splitlines())
    }
    for folder in (CASES, REAL_CASES, CHANCE_CASES)
)
BY_ENGINE = "" if engine_name() == "CBC" else " by HiGHS"
HOSTILE = '=1+1 <img src=x onerror=alert(1)> ![a](http://127.0.0.1:9/a) $x$ \\input{a} """ ../% é'


def case(name: str) -> sagmodel.Scenario:
    return sagmodel.read_scenario(CASES / f"{name}.json")


def real_case(name: str) -> sagmodel.Scenario:
    return sagmodel.read_scenario(REAL_CASES / f"{name}.json")


def chance_case(name: str) -> sagmodel.Scenario:
    return sagmodel.read_scenario(CHANCE_CASES / f"{name}.json")


@cache
def solved(name: str) -> sagmodel.Solution:
    return sagmodel.solve(case(name), even=True)
