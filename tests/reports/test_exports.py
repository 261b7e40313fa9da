import io
import re
from dataclasses import replace

import openpyxl
import pytest

from sagmodel import read_plan, score
from sagmodel.reports import exports, latex
from tests.support.cases import HOSTILE, VALUES, case, solved


def named(name):
    return replace(solved(name), scenario=case(name).replace(name=HOSTILE, notes="@SUM(A1)\x07\n"))


def test_excels_summary_holds_numbers():
    solution = solved("paper-4.1-tc2")
    sheet = openpyxl.load_workbook(io.BytesIO(exports.to_excel(solution)))["summary"]
    facts = {name: value for name, value, _ in sheet.values}
    assert facts["Value η"] == pytest.approx(VALUES["paper-4.1-tc2"])
    assert facts["Detection probability"] == pytest.approx(0.93081, abs=1e-4)
    texts = [name for name, value in facts.items() if not isinstance(value, int | float)]
    assert texts == ["Name", "Notes", "Status", "Method"]


@pytest.mark.parametrize("name", ["all-extensions", "total-budget", "camouflage", "wide-scales"])
def test_an_exported_plan_loads_again(name):
    solution = named(name)
    times = solution.effort.columns
    assert read_plan(exports.to_csv(solution.effort), solution.scenario)[times].equals(
        solution.effort
    )
    result = score(solution.scenario, read_plan(exports.to_excel(solution), solution.scenario))
    assert result.lower_bound == pytest.approx(solution.lower_bound, rel=1e-12)
    assert result.note == ""


def test_names_stay_text_in_excel():
    sheet = openpyxl.load_workbook(io.BytesIO(exports.to_excel(named("ring"))))["summary"]
    assert sheet["B1"].value == HOSTILE
    assert sheet["B1"].data_type == "s"
    assert sheet["B2"].data_type == "s"


def test_latex_is_laid_out_as_the_paper_and_names_stay_text():
    text = exports.to_latex(named("paper-4.1-tc0")).decode()
    assert r"Cell $\backslash$ $t =$ & 3 & 4 & 5 & 6 & 7 & 8 \\" in text
    assert r"4 & 0 & 0.250 & 0.200 & 0.167 & 0.143 & 0.125 \\" in text
    assert r"\$x\$ \textbackslash{}input\{a\}" in text
    assert not re.search(r"(?<!\\)%|\\input", text)


def test_latex_spells_out_greek_and_guards_what_pdflatex_cannot_set():
    assert latex.escape("Łódź, α ≥ Φ, Ρ 対馬") == (
        r"Łódź, $\alpha$ $\geq$ $\Phi$, \ifdefined\Umathchar Ρ\else ?\fi{} "
        r"\ifdefined\Umathchar 対馬\else ?\fi{}"
    )


def test_the_snippet_reproduces_the_result(capsys):
    solution, namespace = named("strait"), {}
    exec(exports.to_python(solution, "auto", 1e-6), namespace)
    assert namespace["scenario"] == solution.scenario
    assert namespace["solution"].effort.equals(solution.effort)
    assert capsys.readouterr().out.startswith(repr(solution.value))
