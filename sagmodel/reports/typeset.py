"""P̃^T and P̃^S in LaTeX, written for the extensions that a scenario uses."""

from sagmodel.scenario import Scenario


class _Effort:
    """The pieces of both programs that depend on the kinds of sensor and what they have."""

    def __init__(self, scenario: Scenario) -> None:
        kinds = scenario.kinds
        self.is_by_time = any(kind.is_by_time for kind in kinds)
        self.has_fade = any(kind.fade for kind in kinds)
        self.has_footprint = any(kind.has_footprint for kind in kinds)
        self.has_cap = any(kind.cap is not None for kind in kinds)
        self.has_total = any(kind.total_budget is not None for kind in kinds)
        self.is_barred = bool(scenario.obstacles) or any(kind.no_drop for kind in kinds)
        self.s = s = _if(len(kinds) > 1, "^s")
        self.over_kinds = _if(len(kinds) > 1, r"\sum_s ")
        self.alpha = rf"\alpha{s}_{{i,t}}" if self.is_by_time else rf"\alpha{s}_i"
        self.fade = _if(self.has_fade, rf"f{s}_{{t-\xi}}\,")
        self.over_times = rf"\sum_{{\xi=\tau{s}}}^{{T}}"
        self.cell = "j" if self.has_footprint else "i"
        """The letter for the cell of a drop; i is always the target's."""


def _price_row(scenario: Scenario, effort: _Effort) -> tuple[str, str]:
    """Typeset (14): no drop yields more than its prices."""
    (e, total, _), s, j = _energy(scenario), effort.s, effort.cell
    life = rf"\sum_{{t=\xi}}^{{\min(\xi+t{s}_c,T)}}{effort.fade}"
    if effort.has_footprint:
        yields = rf"{life}\sum_{{i\in K}}F{s}_{{ji}}\,{effort.alpha}"
    else:
        yields = life + effort.alpha if effort.is_by_time else effort.alpha + life
    prices = rf"\nu{s}(\xi)" + _if(effort.has_total, rf"+\lambda{s}")
    prices += _if(effort.has_cap, rf"+\kappa{s}({j},\xi)")
    is_sheltered = bool(scenario.safe_cells) and not effort.has_footprint
    cells = "K" + _if(is_sheltered, r"\setminus K_0") + _if(effort.is_barred, rf"\setminus X{s}")
    number = "29" if scenario.safe_cells else "14"
    line_break = _if(effort.has_footprint or effort.has_cap, r"\\&\qquad")
    return rf"{yields}{total}q(i,t{e}){line_break}\le{prices},\ {j}\in {cells}", number


def target_program(scenario: Scenario) -> str:
    """Typeset P̃^T."""
    (e, total, _), effort = _energy(scenario), _Effort(scenario)
    s, moves = effort.s, rf"\sum_{{j\in N(i,t{e})}}v(i,j,t{e})"
    rows = [_price_row(scenario, effort)]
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
    if _closes(scenario):
        rows.append((rf"q(i,t{e})=0,\ i\in C(t)", ""))
    others = _if(effort.has_total, r",\lambda") + _if(effort.has_cap, r",\kappa")
    rows.append((rf"q,\ v,\ \nu{others}\ge 0", ""))
    objective = rf"{effort.over_times}\Phi{s}(\xi)\,\nu{s}(\xi)"
    objective += _if(effort.has_total, rf"+M{s}\lambda{s}")
    objective += _if(
        effort.has_cap, rf"+u{s}\sum_{{{effort.cell},\xi}}\kappa{s}({effort.cell},\xi)"
    )
    objective = rf"\sum_s\Big({objective}\Big)" if s else objective
    objective += _if(bool(scenario.dropped), rf"+\sum_{{i,t}}d(i,t){total}q(i,t{e})")
    return _laid_out(r"\min", objective, rows)


def searcher_program(scenario: Scenario) -> str:
    """Typeset P̃^S."""
    (e, _, after), effort = _energy(scenario), _Effort(scenario)
    s, start = effort.s, r"\min_s\tau^s" if effort.s else r"\tau"
    start = "1" if scenario.dropped else start
    drop = rf"\varphi{s}(i,\xi)"
    onward = f"w(j,t+1{after})"
    rows = [
        (
            rf"w(i,1{_if(bool(e), ',e_0')})\ge\eta,\ i\in S_0"
            + _if(_closes(scenario), r"\setminus C(1)"),
            "22",
        ),
        (rf"w(i,t{e})\le {onward},\ t<{start}", "23"),
        (rf"w(i,t{e})\le c(i,t)+{onward},\ t\ge{start}", "24"),
        (rf"w(i,T{e})=c(i,T)" + _if(bool(scenario.goals), r",\ i\in K_G"), "25"),
        (rf"\sum_{{i\in K}}{drop}\le\Phi{s}(\xi)", "26"),
        (r"\varphi\ge 0", "27"),
    ]
    if effort.has_total:
        rows.append((rf"{effort.over_times}\sum_{{i\in K}}{drop}\le M{s}", ""))
    if effort.has_cap:
        rows.append((rf"{drop}\le u{s}", ""))
    if effort.is_barred:
        rows.append((rf"{drop}=0,\ i\in X{s}", ""))
    working = rf"\sum_{{j\in K}}F{s}_{{ji}}\,\varphi{s}(j,\xi)" if effort.has_footprint else drop
    life = rf"\sum_{{\xi=\max(\tau{s},t-t{s}_c)}}^{{t}}{effort.fade}"
    in_place = _if(bool(scenario.dropped), "d(i,t)+")
    rows.append((f"c(i,t)={in_place}{effort.over_kinds}{effort.alpha}{life}{working}", ""))
    leaving = r",\hat e" if _refuels(scenario) else e
    rows.append((rf"j\in N(i,t{leaving})" + _if(_closes(scenario), r"\setminus C(t+1)"), ""))
    if _refuels(scenario):
        rows.append((r"\hat e=\min(e+e_f,\,e_0+e_f)\text{ in }K_1,\text{ else }e", ""))
    if scenario.safe_cells:
        rows.append((rf"{effort.alpha}=0,\ i\in K_0", ""))
    return _laid_out(r"\max", r"\eta", rows)


def _bounds_with_chance() -> dict[str, str]:
    """Typeset the two bounds of a game with chance, each by the player that it rests on."""
    lower = [
        (r"w(s)=c(s)+\min_{s'}w(s')\quad\text{where the target chooses}", ""),
        (r"w(s)=c(s)-\ln\sum_{s'}p(s,s')\,e^{-w(s')}\quad\text{where chance does}", ""),
    ]
    upper = [
        (r"+\sum_{s,s'}v(s,s')\ln\frac{\mu(s,s')}{p(s,s')}\quad\text{over chance's moves}", ""),
        (r"\mu(s,s')\propto p(s,s')\,e^{-w(s')}", ""),
    ]
    return {
        "target": _laid_out(r"\eta\le", r"\max_\varphi\sum_s q(s)\,c(s)", upper),
        "searcher": _laid_out(r"\eta\ge", r"w(\text{root})", lower),
    }


def symbols_in_use(scenario: Scenario) -> str:
    """Explain, in Markdown, the symbols that the extensions add."""
    effort = _Effort(scenario)
    meanings = {
        "$K_0$ is the set of shelters": scenario.safe_cells,
        "$K_G$ is the set of goals": scenario.goals,
        "$K_1$ is the set of depots": _refuels(scenario),
        "$C(t)$ is the set of closed cells": _closes(scenario),
        "Obstacles are closed, and block the lines that cross them": scenario.obstacles,
        "$d$ is the exposure from the earlier drops": scenario.dropped,
        "$f$ is the fade by age": effort.has_fade,
        r"$M$ is the total budget and $\lambda$ its price": effort.has_total,
        "$F_{ji}$ is the weight in cell $i$ of a drop in cell $j$": effort.has_footprint,
        r"$u$ is the cap and $\kappa$ its price": effort.has_cap,
        "$X$ is the set of cells where nothing may be dropped": effort.is_barred,
        "$s$ is the kind of sensor; one without some limit has no such row or price": effort.s,
    }
    return "".join(f" {meaning}." for meaning, used in meanings.items() if used)


def _closes(scenario: Scenario) -> bool:
    return bool(scenario.closures or scenario.obstacles)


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
