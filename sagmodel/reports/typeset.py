"""P̃^T and P̃^S in LaTeX, written for the extensions that a scenario uses."""

from sagmodel.scenario import Scenario


def target_program(scenario: Scenario) -> str:
    """Typeset P̃^T."""
    e, total, _ = _energy(scenario)
    has_total, weight = scenario.total_budget is not None, _if(bool(scenario.fade), r"f_{t-\xi}\,")
    cells = r"K\setminus K_0" if scenario.safe_cells else "K"
    yields = rf"\alpha_i\sum_{{t=\xi}}^{{\min(\xi+t_c,T)}}{weight}{total}q(i,t{e})"
    moves = rf"\sum_{{j\in N(i,t{e})}}v(i,j,t{e})"
    rows = [
        (
            rf"{yields}\le\nu(\xi){_if(has_total, '+' + _LAMBDA)},\ i\in {cells}",
            "29" if scenario.safe_cells else "14",
        )
    ]
    if _refuels(scenario):
        rows += [
            (rf"q(i,t,e)={moves},\ i\notin K_1", "30"),
            (r"Q(i,t,e+e_f)=q(i,t,e),\ i\in K_1,\ e<e_0", "31"),
            (r"Q(i,t,e_0+e_f)=\sum_{e\ge e_0}q(i,t,e),\ i\in K_1", "32"),
            (rf"Q(i,t,e)={moves},\ i\in K_1", "33"),
        ]
    else:
        rows.append((f"q(i,t{e})={moves}", "15"))
    before = _if(bool(e), r",e+\mu(j,i)")
    rows += [
        (rf"q(i,t{e})=\sum_{{j\in N^*(i,t{e})}}v(j,i,t-1{before})", "16"),
        (rf"\sum_{{i\in S_0}}q(i,1{_if(bool(e), ',e_0')})=1", "17"),
        (rf"\sum_{{i\in K}}{total}q(i,t{e})=1", "18"),
    ]
    if scenario.goals:
        rows.append((rf"\sum_{{i\in K_G}}{total}q(i,T{e})=1", ""))
    if scenario.closures:
        rows.append((rf"q(i,t{e})=0,\ i\in C(t)", ""))
    rows.append((rf"q,\ v,\ \nu{_if(has_total, ',' + _LAMBDA)}\ge 0", ""))
    objective = r"\sum_{\xi=\tau}^{T}\Phi(\xi)\,\nu(\xi)" + _if(has_total, r"+M\lambda")
    return _laid_out(r"\min", objective, rows)


def searcher_program(scenario: Scenario) -> str:
    """Typeset P̃^S."""
    e, _, after = _energy(scenario)
    weight = _if(bool(scenario.fade), r"f_{t-\xi}\,")
    onward = f"w(j,t+1{after})"
    rows = [
        (
            rf"w(i,1{_if(bool(e), ',e_0')})\ge\eta,\ i\in S_0"
            + _if(bool(scenario.closures), r"\setminus C(1)"),
            "22",
        ),
        (rf"w(i,t{e})\le {onward},\ t<\tau", "23"),
        (rf"w(i,t{e})\le c(i,t)+{onward},\ t\ge\tau", "24"),
        (rf"w(i,T{e})=c(i,T)" + _if(bool(scenario.goals), r",\ i\in K_G"), "25"),
        (r"\sum_{i\in K}\varphi(i,\xi)\le\Phi(\xi)", "26"),
        (r"\varphi\ge 0", "27"),
    ]
    if scenario.total_budget is not None:
        rows.append((r"\sum_{\xi=\tau}^{T}\sum_{i\in K}\varphi(i,\xi)\le M", ""))
    rows.append((rf"c(i,t)=\alpha_i\sum_{{\xi=\max(\tau,t-t_c)}}^{{t}}{weight}\varphi(i,\xi)", ""))
    leaving = r",\hat e" if _refuels(scenario) else e
    rows.append((rf"j\in N(i,t{leaving})" + _if(bool(scenario.closures), r"\setminus C(t+1)"), ""))
    if _refuels(scenario):
        rows.append((r"\hat e=\min(e+e_f,\,e_0+e_f)\text{ in }K_1,\text{ else }e", ""))
    if scenario.safe_cells:
        rows.append((r"\alpha_i=0,\ i\in K_0", ""))
    return _laid_out(r"\max", r"\eta", rows)


def symbols_in_use(scenario: Scenario) -> str:
    """Explain, in Markdown, the symbols that the extensions add."""
    meanings = {
        "$K_0$ is the set of shelters": scenario.safe_cells,
        "$K_G$ is the set of goals": scenario.goals,
        "$K_1$ is the set of depots": _refuels(scenario),
        "$C(t)$ is the set of closed cells": scenario.closures,
        "$f$ is the fade by age": scenario.fade,
        r"$M$ is the total budget and $\lambda$ its price": scenario.total_budget is not None,
    }
    return "".join(f" {meaning}." for meaning, used in meanings.items() if used)


_LAMBDA = r"\lambda"


def _if(condition: bool, text: str) -> str:
    return text if condition else ""


def _refuels(scenario: Scenario) -> bool:
    return bool(scenario.depots and scenario.refuel and scenario.energy is not None)


def _energy(scenario: Scenario) -> tuple[str, str, str]:
    """Return the energy as a subscript, the sum over it, and what is left after a move."""
    if scenario.energy is None:
        return "", "", ""
    return ",e", r"\sum_e ", r",\hat e-\mu(i,j)" if _refuels(scenario) else r",e-\mu(i,j)"


def _laid_out(sense: str, objective: str, rows: list[tuple[str, str]]) -> str:
    lines = [rf"{sense}\quad&{objective}"]
    lines += [rf"{_if(bool(number), f'({number})')}\quad&{row}" for row, number in rows]
    return r"\begin{aligned}" + r"\\[2pt]".join(lines) + r"\end{aligned}"
