"""Check that a page's widgets, its address and its results all describe one game."""

import math
import re
from functools import cache
from urllib.parse import urlsplit

import numpy as np

from sagmodel import ScenarioError, preset, solve
from sagmodel.analysis.scoring import score_effort
from sagmodel.dashboard.layout.folds import EVEN
from sagmodel.deployment.planner import _quick_plan
from sagmodel.io.notation import ranges_text, read_cells, read_numbers
from sagmodel.scenario import CELL_SETS
from sagmodel.scenario._messages import in_words
from sagmodel.scenario.edits.draft import flat_fields
from sagmodel.scenario.kinds import is_table
from sagmodel.scenario.presets import PRESETS
from tests.browser.actions import state

READ_PAGE = """() => {
  const ERROR = '[data-testid=stAlertContentError]';
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const texts = (selector, root) => all(selector, root).map(element => element.textContent);
  const controls = {};
  for (const box of all('[data-testid=stElementContainer][class*=st-key-]')) {
    // A control's key is its name, then its kind of widget if it is a field's, then a serial.
    const key = box.className.match(/st-key-(\\S+)-[0-9a-f]{7,}(\\s|$)/)?.[1];
    const kind = box.querySelector('[data-testid]:not([data-testid=stFullScreenFrame])')
      ?.dataset.testid;
    if (!key || !kind || box.querySelector('input:disabled')) continue;
    if (!box.checkVisibility({visibilityProperty: true})) continue;
    const input = box.querySelector('input, textarea');
    const value = {
      stSlider: () => box.querySelector('[data-testid=stSliderThumbValue]').textContent,
      stCheckbox: () => input.checked,
      stRadio: () => box.querySelector('label:has(input:checked) p').textContent,
      stMultiSelect: () => texts('[data-tag]', box).join(),
      stDataFrame: () => all('tbody tr', box).map(row => texts('td', row)),
      stButtonGroup: () => texts('[aria-checked=true], [aria-pressed=true]', box).join(),
    }[kind] ?? (() => input?.value);
    const refused = Boolean(box.nextElementSibling?.querySelector(ERROR));
    controls[key] = {kind, value: value(), refused};
  }
  const main = document.querySelector('[data-testid=stMain]');
  return {
    controls,
    metrics: Object.fromEntries(all('[data-testid=stMetric]').map(metric => [
      metric.querySelector('[data-testid=stMetricLabel] p').textContent,
      metric.querySelector('[data-testid=stMetricValue]').textContent])),
    compared: Object.fromEntries(all('.st-key-comparison tr.result').map(
      row => [row.querySelector('th').textContent, texts('td', row)])),
    played: all('*', main).flatMap(e => e.shadowRoot ?? [])
      .concat(main).flatMap(root => texts('.player-computed', root)),
    refusal: document.body.innerText.includes('Not applied'),
    errors: texts(ERROR, main),
    crashed: all('[data-testid=stException]').length,
    text: main.innerText,
  };
}"""
TEXTS = ("name", "notes", "kind")

NUMBER = r"\d+(?:\.\d+)?(?:e[-+]?\d+)?"
DETECTION = rf"((?:over )?{NUMBER}%(?: to {NUMBER}%)?)"
VALUE_METRICS = {"Value η", "The best plan's η"}
DETECTION_METRICS = {
    "Detection probability",
    "Computed",
    "Ceiling, if sensors could be split",
    "Ceiling, with split sensors",
    "Detection now",
}
ANSWERS = [
    rf"With best play, the target is detected {DETECTION} of",
    rf"The best plan guarantees {DETECTION}",
    rf"targets detected nears {DETECTION}",
]
GUARANTEES = [
    rf"searcher's plan [\w ]+ a chance of at least ({NUMBER})%",
    rf"The searcher can get ({NUMBER})%",
    rf"the safest path is detected ({NUMBER})%",
    rf"detects the target at least ({NUMBER})%",
    rf"and the target's paths\s*({NUMBER})% to",
]
CEILINGS = [
    rf"(?:no plan can guarantee|It cannot get|No plan can get) more than ({NUMBER})%",
    rf"and the target's paths\s*{NUMBER}% to ({NUMBER})%",
    rf"could be split between cells, is ({NUMBER})%",
]
"""Sentences that give the detection probability, a lower bound on it, and an upper bound."""

NEEDED = {
    "": ["Value η"],
    "Duality": ["Lower bound", "With best play", "The searcher can get", "It cannot get more than"],
    "Play the searcher": ["Your plan guarantees", "Your η", "The best plan's η"],
    "Play the target": ["the safest path is detected"],
    "Simulate": ["Computed"],
}
"""What a page or a tab must show, so that no new wording slips past these checks."""


@cache
def direct(scenario, method="auto", even=False):
    """Return a solution that owes nothing to the dashboard, or the reason that there is none."""
    try:
        return solve(scenario, method, 1e-5, even=even)
    except ScenarioError as error:
        return error


def covers(text, lower, upper):
    """Tell whether a figure, or a range of two, agrees with true bounds to its last digit."""
    figures = re.findall(r"[\d.]+(?:e[-+]?\d+)?", text)
    mantissa, _, exponent = figures[0].partition("e")
    digit = 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2])) * bool(float(mantissa))
    if text.startswith("over"):
        return upper >= float(figures[0])
    return float(figures[0]) - digit <= upper and lower <= float(figures[-1]) + 2 * digit


def percent(eta):
    return -100 * math.expm1(-eta)


def _read_field(name, text):
    if name in TEXTS or isinstance(text, bool):
        return text
    return read_cells(name, text) if name in CELL_SETS else read_numbers(name, text)


def _field_as_widget(name, value):
    if is_table(value):
        return [number for row in value for number in row]
    if name in TEXTS or isinstance(value, list | bool):
        return value
    return [] if value is None else [value]


def _times_text(times):
    return "" if times is None else ranges_text(times) or "never"


def _other_widgets(scenario, view):
    names = [name for name in PRESETS if preset(name).digest() == scenario.digest()]
    closures = [[ranges_text(c.cells), str(c.first), str(c.last or "")] for c in scenario.closures]
    moves = [
        [str(m.origin), str(m.destination), str(m.cost), _times_text(m.times)]
        for m in getattr(scenario.space, "moves", ())
    ]
    return {
        "preset": preset(names[0]).name if names else "",
        "many-budget": isinstance(scenario.budget, tuple),
        "many-efficiency": isinstance(scenario.efficiency, tuple),
        "efficiency-by-time": is_table(scenario.efficiency),
        "unlimited": scenario.energy is None,
        "motion": {1: "It evades", 0: "It drifts"}.get(scenario.evades, "It might do either"),
        "has-prior": scenario.prior is not None,
        "method": view.method,
        "gap": f"{view.gap:.0e}",
        "time-limit": f"{view.time_limit:g}",
        "even": next(name for name, even in EVEN.items() if even is view.even),
        "closures": closures,
        "moves": moves,
    }


def check_widgets(seen, scenario, view):
    fields, others = flat_fields(scenario), _other_widgets(scenario, view)
    assert "preset" in seen["controls"] or view.present is not None, "the sidebar is missing"
    for key, control in seen["controls"].items():
        kind, name = re.match(r"(?:extra(\d)-)?(\w+)", key).groups()
        own, shown = fields["extra_sensors"][int(kind) - 1] if kind else fields, control["value"]
        if control["refused"] and seen["refusal"]:
            continue
        if key in {"closures", "moves"}:
            rows = [row[-(3 if key == "closures" else 4) :] for row in shown if any(row)]
            if key == "closures":  # A closure with no first time begins at 1.
                rows = [[cells, first or "1", last] for cells, first, last in rows]
            assert rows == others[key][: max(len(rows), 1)], f"{key} shows {rows}"
        elif key in others:
            assert shown == others[key], f"{key} shows {shown!r}, not {others[key]!r}"
        elif number := re.match(r"drift-(stay|east|north|spread)-", key):
            assert covers(shown.lstrip("-"), *[abs(own["drift"][number[1]])] * 2), f"{key}: {shown}"
        elif name in own and not re.search("-file|kind-(picker|for)|^(place|drift|search)-", key):
            wanted = _field_as_widget(name, own[name])
            assert _read_field(name, shown) == wanted, f"{key} shows {shown!r}, not {wanted}"


def _figures(seen, patterns):
    return [figure for pattern in patterns for figure in re.findall(pattern, seen["text"])]


@cache
def _whole_guarantee(scenario):
    return 100 * _quick_plan(scenario).guarantee


def _check_whole_sensors(seen, scenario, is_needed):
    """Hold each figure for whole sensors against a plan that owes nothing to the dashboard."""
    figures = _figures(seen, [rf"Whole sensors guarantee\s+({NUMBER})%"])
    if is_needed:
        figures += _figures(seen, [rf"in whole sensors [\w ]+ at least ({NUMBER})%"])
        assert figures or _whole_guarantee(scenario) == 0, "whole sensors do not lead"
    for figure in map(float, figures):
        assert 0.98 * _whole_guarantee(scenario) <= figure <= 1.01 * _whole_guarantee(scenario)


def _check_headline(seen, solution):
    (least,) = _figures(seen, GUARANTEES[:1]) or [None]
    if least is None:
        assert "never detected" in seen["text"] and solution.lower_bound == 0, "no headline"
        return
    assert float(least) <= percent(solution.upper_bound) * (1 + 1e-12), "the headline flatters"
    shown = seen["metrics"].get("Detection probability", f"{least}%")
    assert shown.removeprefix("over ").startswith(f"{least}%"), f"{shown} under {least}%"


def _check_sentences(seen, solution):
    """Hold every figure that a sentence gives for the game against the true bounds."""
    lower, upper = solution.lower_bound, solution.upper_bound
    low, high = percent(lower), percent(upper)
    is_finished = "Stopped at the time limit" not in seen["text"]
    for least in map(float, _figures(seen, GUARANTEES)):
        assert least <= high * (1 + 1e-12), f"{least}% flatters"
        assert not is_finished or least >= min(low, 99.99) * 0.98, f"{least}% is too low"
    for most in map(float, _figures(seen, CEILINGS)):
        assert most >= low * (1 - 1e-12), f"a plan gets more than {most}%"
        assert not is_finished or most <= high * 1.02, f"{most}% is too high"
    for most in map(float, _figures(seen, [rf"a value η above ({NUMBER})"])):
        assert most >= lower * (1 - 1e-12), f"a plan gets more than {most}"
        assert not is_finished or most <= upper * 1.02, f"{most} is too high"
    for answer in _figures(seen, ANSWERS) + [t.partition(": ")[2] for t in seen["played"]]:
        assert covers(answer, low, high), f"detection is {low}%, not {answer}"
    for value in _figures(seen, [rf"value η, here ({NUMBER}(?: to {NUMBER})?)"]):
        assert covers(value, lower, upper), f"the value is {lower}, not {value}"


def _check_proof(seen, solution, view):
    """Check that Solve gives the other bound, and calls it proved only within the wanted gap."""
    proof = re.search(
        rf"(Proved for this game|Not proved best): (.*) \(gap ({NUMBER})\)", seen["text"]
    )
    assert proof, "no proof"
    mark, claim, gap = proof.groups()
    if solution.scenario._counts_sensors and solution.upper_bound:
        assert "The ceiling" in claim
    elif claim.startswith("no plan detects"):
        assert solution.lower_bound == 0, "a plan does detect the target"
    else:
        assert re.fullmatch(rf"no plan can guarantee (more than|a value η above) {NUMBER}%?", claim)
    assert mark != "Proved for this game" or float(gap) <= view.gap, f"the gap is {gap}"


def _check_own_plan(seen, solution, view):
    if view.plan_start or not view.plan or len(view.plan[0]) != solution.scenario.cells:
        return
    effort = np.zeros_like(solution.searcher.effort)
    tables, kinds = solution.game.by_kind(effort), solution.scenario.kinds
    for table, kind, plan in zip(tables, kinds, [view.plan, *view.extra_plans], strict=False):
        if len(plan[0]) == table.shape[1]:
            table[: len(plan)] = plan[: len(table)]
            table[: kind.search_start - 1] = 0
    own = score_effort(solution.game, effort).lower_bound
    assert covers(seen["metrics"]["Your η"], own, own), f"the link's plan scores {own}"
    (least,) = _figures(seen, [rf"Your plan guarantees ({NUMBER})%"])
    assert covers(least, min(percent(own), 99.99), percent(own)), f"it guarantees {percent(own)}%"


def check_results(seen, page_name, scenario, view):
    metrics, tab = seen["metrics"], seen["controls"].get("tab", {}).get("value")
    if page_name in {"Paper", "Sweep"} or tab in {"Gallery", "Real units", "Replan"}:
        return  # These do not show the game's own value.
    solution = direct(scenario)
    if seen["errors"]:  # The chosen method may refuse a game that auto solves.
        solution = direct(scenario, view.method, bool(view.even))
    if isinstance(solution, ScenarioError):
        shown = " ".join(seen["errors"]).replace("\u2060", "")
        assert in_words(solution) in shown, f"the page does not say: {solution}"
        return
    lower, upper = solution.lower_bound, solution.upper_bound
    if scenario._counts_sensors:
        _check_whole_sensors(seen, scenario, is_needed=page_name == "" or tab == "Editor")
    elif page_name == "" or tab == "Editor":
        _check_headline(seen, solution)
    _check_sentences(seen, solution)
    if page_name == "":
        _check_proof(seen, solution, view)
        assert metrics.keys() & DETECTION_METRICS, "the detection probability is missing"
        assert seen["played"], "the player is missing"
    # A plan of the visitor's own may be refused, and then it has no figures.
    if tab == "Play the target" and (scenario.prior or scenario.evades < 1):
        assert "nobody can play the target" in seen["text"]
        return
    for needed in NEEDED.get(page_name, [] if seen["errors"] else NEEDED.get(tab, [])):
        assert needed in seen["text"], f"{needed} is missing"
    for label in metrics.keys() & VALUE_METRICS:
        assert covers(metrics[label], lower, upper), f"{label} is {metrics[label]}, not {lower}"
    for label in metrics.keys() & DETECTION_METRICS:
        assert covers(metrics[label], percent(lower), percent(upper)), f"{label} is wrong"
    if "Lower bound" in metrics:
        both = f"{metrics['Lower bound']} to {metrics['Upper bound']}"
        assert covers(both, lower, upper), f"the bounds are {both}, not {lower}"
    if "Your η" in metrics:
        _check_own_plan(seen, solution, view)
    if seen["compared"]:
        pinned = direct(view.pinned)
        before, now = seen["compared"]["Value η"]
        assert covers(before, pinned.lower_bound, pinned.upper_bound), "the pinned value is wrong"
        assert now == metrics["Value η"]


def check_page(page):
    """Raise AssertionError unless all that the page shows agrees. Return what was read."""
    assert "?s=" in page.url, "the address holds no game"
    seen, (scenario, view) = page.evaluate(READ_PAGE), state(page)
    assert not seen["crashed"], "the page crashed"
    check_widgets(seen, scenario, view)
    check_results(seen, urlsplit(page.url).path.strip("/"), scenario, view)
    return seen
