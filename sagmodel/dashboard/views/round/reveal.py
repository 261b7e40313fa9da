"""A revealed round on the projector: the search played out, the strategies, and the ranking."""

from collections.abc import Iterable, Sequence
from weakref import WeakKeyDictionary

import streamlit as st

from sagmodel._util.assets import assets
from sagmodel.charts._player import CLASS_SCRIPT, CLASS_STYLE
from sagmodel.charts.layers import Layer, solution_layers
from sagmodel.classroom import _story
from sagmodel.classroom._judging import POINTS_RULE, Outcome
from sagmodel.classroom._lesson import STEPS
from sagmodel.classroom._playout import playout_data
from sagmodel.classroom.players import Player
from sagmodel.classroom.results import Result
from sagmodel.classroom.rounds import Classroom, Round
from sagmodel.classroom.sides import TARGET
from sagmodel.dashboard.views.join.rush import begin_rush
from sagmodel.dashboard.views.round.frame import lesson_step, name_html, question_html
from sagmodel.dashboard.widgets.components import board

MOST_ROWS = 9

_PLAYOUTS: WeakKeyDictionary[Round, dict[str, object]] = WeakKeyDictionary()


def reveal(classroom: Classroom, serial: int) -> None:
    """Reveal a round, and prepare its first slide before any phone competes for the processor."""
    with classroom._lock:
        classroom.reveal(serial)
        if classroom.round.result:
            _playout(classroom.round)
            begin_rush(classroom)


def _playout(now: Round) -> dict[str, object]:
    if now not in _PLAYOUTS:
        _PLAYOUTS[now] = playout_data(now._outcomes[0], now.solution)
    return _PLAYOUTS[now]


def search(classroom: Classroom, now: Round) -> None:
    """Play the search out with the class's own targets. With two halves, those are the hiders."""
    outcome = now._outcomes[0]
    if now._is_halves:
        lead = "The submarines meet the searchers' buoys, all pooled."
    elif now.side is TARGET:
        lead = "The searcher has seen all your paths, and drops buoys where they hear most of you."
    else:
        lead = "Each of you hunts one submarine with your own buoys. Shown: everyone's, averaged."
    st.html(f"<h2>{_story.fitted(lead, now.solution.scenario)}</h2>")
    names = [place.player.nickname for place in outcome.result.ranking]
    script = CLASS_SCRIPT + assets("dashboard", "mount_class_player.js")
    mount = st.components.v2.component("class_player", js=script, css=CLASS_STYLE)
    identity = f"{classroom.code} {now.serial} {len(names)}"
    data = {
        "search": _playout(now),
        "names": names,
        "areHiders": now.side is TARGET,
        "id": identity,
    }
    mount(key="class-player", data=data)
    st.html(f"<p>{_story.LUCK}</p>")


def strategies(classroom: Classroom, now: Round) -> None:
    """Draw the class's strategy beside the equilibrium."""
    solution, result = now.solution, now._outcomes[0].result
    earlier = result._earlier_among(classroom.results)
    before = f"In round {earlier.number} it was {_story.class_figure(earlier)}." if earlier else ""
    is_ceiling = now.side is TARGET and not now._is_halves
    remarks = f"{_story.as_played(result) if is_ceiling else ''} {before}"
    st.html(f'<h2>{_story.beside_best_play(result, solution)}</h2><p class="small">{remarks}</p>')
    reachable, is_one = solution.game.graph.reachable, len(now._outcomes) == 1
    for outcome, column in zip(now._outcomes, st.columns(len(now._outcomes)), strict=True):
        with column:
            name, layers = f"reveal {outcome.result.side.name}", _layers(now, outcome)
            board(name, solution.scenario, reachable, layers, large=is_one, alike=2, fitted=True)
    if question := question_html(now):
        st.html(question)


def _layers(now: Round, outcome: Outcome) -> list[Layer]:
    optimal, mix = solution_layers(now.solution), outcome.verdict.mix
    if outcome.result.side is TARGET:
        return [
            Layer("Your submarines", mix, "occupancy", unit="percent"),
            Layer("The best mix", optimal["occupancy"].values, "occupancy", unit="percent"),
        ]
    return [
        Layer("Your buoys, on average", now.solution.game.by_kind(mix).sum(axis=0), "effort"),
        Layer("The best plan's buoys", optimal["effort"].values, "effort"),
    ]


def ranking(classroom: Classroom, now: Round) -> None:
    """Draw the first places of the round, and of all rounds together."""
    tables = [_round_table(outcome.result) for outcome in now._outcomes]
    step = lesson_step(now)
    if now.number > 1:
        title = "The lesson's winners" if step is STEPS[-1] else "All rounds"
        tables.append(_points_table(classroom, title))
    ending = f'<p class="cue"><b>Answer</b>{step.answer}</p>' if step else ""
    st.html(
        f'<div class="rankings {"halves" * now._is_halves}">{"".join(tables)}</div>{ending}'
        f'<p class="small">Ranks come from the exact chances, and not from who was caught. A tie '
        f"goes to the answer that does better against best play. {POINTS_RULE}</p>"
    )


def _round_table(result: Result) -> str:
    side = result.side
    title = f"The {_story.TEAMS[side]}" if result._is_halves else "This round"
    rows = (
        (
            place.rank,
            place.player,
            [_story.chance_to_win(side, place.standing.score), place._points],
        )
        for place in result.ranking[:MOST_ROWS]
    )
    name = _story.CHANCE_NAMES[side]
    name = name.removeprefix("chance to ") if result._is_halves else name
    chance = f'<th class="chance">{name.capitalize()}</th>'
    return _table(title, len(result.ranking), f"{chance}<th>Points</th>", rows)


def _points_table(classroom: Classroom, title: str) -> str:
    players = sorted(classroom.players, key=lambda player: -player._points)
    rows = ((classroom._rank_of(p), p, [p._points]) for p in players[:MOST_ROWS])
    return _table(title, len(players), "<th>Points</th>", rows)


def _table(
    title: str, count: int, headings: str, rows: Iterable[tuple[int, Player, Sequence[object]]]
) -> str:
    lines = (
        f'<tr class="{"first" * (rank == 1)}"><td>{rank}</td><td>{name_html(player)}</td>'
        + "".join(f"<td>{figure}</td>" for figure in figures)
        + "</tr>"
        for rank, player, figures in rows
    )
    part = f": top {MOST_ROWS} of {count}" if count > MOST_ROWS else ""
    return (
        f"<table><caption>{title}{part}</caption><thead><tr><th>Rank</th><th>Name</th>{headings}"
        f"</tr></thead><tbody>{''.join(lines)}</tbody></table>"
    )


SLIDES = {"The search": search, "Beside best play": strategies, "The ranking": ranking}
