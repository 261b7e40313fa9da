"""The class file: all that is needed to resume a class on any server.

docs/reference/results.md has its format.

It holds the answers and the points, but no figure that is shown as a result. Those are worked out
afresh from the answers, against games that are solved again.
"""

import base64
import hashlib
import json
import re
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import ValidationError

from sagmodel.analysis.walk import feasible_start
from sagmodel.classroom._halves import HALVES
from sagmodel.classroom._judging import MOST_POINTS, Entry, judge_round
from sagmodel.classroom._lesson import STEPS
from sagmodel.classroom.marks import MOST_MARKS, Marks, _compressed, _expanded, path_of
from sagmodel.classroom.players import REMOVED, SIMULATED, Player, checked_nickname, likeness
from sagmodel.classroom.results import Result
from sagmodel.classroom.rounds import Classroom, Round, Stage, check_playable
from sagmodel.classroom.sides import SIDES, TARGET, Side
from sagmodel.errors import ScenarioError, quoted
from sagmodel.io.files import Source, decode, read_bytes
from sagmodel.io.scenarios import parse_json
from sagmodel.limits import enforce
from sagmodel.scenario import Scenario
from sagmodel.scenario.fields import Counting, Record, Switch, Text, Whole, explain
from sagmodel.solution import Solution

VERSION = 1
FIELD = "class file"
_VERSION_FIELD = "sagmodel_class"


class _SavedPlayer(Record):
    nickname: Text
    fingerprint: Text | None = None
    half: Text | None = None


class _SavedAnswer(Record):
    player: Counting | None
    side: Text
    marks: str
    kept: Switch = False
    points: Whole | None = None


class _SavedRound(Record):
    game: Counting
    side: Text
    answers: tuple[_SavedAnswer, ...]


class _Contents(Record):
    """A file's fields. Those from `serial` on are about the last round, the present one."""

    code: Text
    salt: Text
    games: tuple[Any, ...]
    players: tuple[_SavedPlayer, ...]
    rounds: tuple[_SavedRound, ...]
    serial: Whole
    stage: Stage
    note: Text = ""
    lesson_step: Counting | None = None


@dataclass(frozen=True)
class SavedClass:
    """A file that has been read, and whose `games` must be solved before it can be resumed."""

    games: tuple[Scenario, ...]
    contents: _Contents


def class_file(classroom: Classroom) -> bytes:
    """Write a class as it stands. Unsent work and a running countdown are left out."""
    with classroom._lock:
        now, roster, entries = classroom.round, classroom._roster, classroom._entries()
        players = [
            {
                "nickname": player.nickname,
                "fingerprint": None if player.is_simulated else fingerprint,
                "half": player._half and player._half.name,
            }
            for fingerprint, player in roster.by_fingerprint.items()
        ]
        numbers = {player: number for number, player in enumerate(roster.players(), 1)}
        results = classroom.results
    games: list[Scenario] = []
    rounds: dict[int, dict[str, Any]] = {}

    def add(number: int, game: Scenario, side: str, own: Iterator[Entry]) -> None:
        if game not in games:
            games.append(game)
        fields = {"game": games.index(game) + 1, "side": side, "answers": []}
        rounds.setdefault(number, fields)["answers"] += [_written(e, numbers) for e in own]

    for result in results:
        assert result._scenario
        side = HALVES if result._is_halves else result.side.name
        add(result.number, result._scenario, side, _entries_of(result))
    if not now.result:
        sent = (entry for entry in entries if not entry.was_kept)
        add(now.number, now.solution.scenario, HALVES if now._is_halves else now.side.name, sent)
    fields = {
        _VERSION_FIELD: VERSION,
        "code": classroom.code,
        "salt": roster.salt,
        "serial": now.serial,
        "stage": now.stage.value,
        "note": now.note,
        "lesson_step": None if now._lesson_step is None else now._lesson_step + 1,
        "players": players,
        "games": [game.to_dict() for game in games],
        "rounds": list(rounds.values()),
    }
    whole = fields | {"checksum": _checksum(fields)}
    return json.dumps(whole, ensure_ascii=False, separators=(",", ":")).encode()


def _entries_of(result: Result) -> Iterator[Entry]:
    for place in result.ranking:
        marks = result._answer_of(place)
        yield Entry(place.player, result.side, marks, place._was_kept, place._points)


def _written(entry: Entry, numbers: dict[Player, int]) -> dict[str, Any]:
    return {
        "player": numbers.get(entry.player),
        "side": entry.side.name,
        "marks": base64.b64encode(_compressed(entry.marks)).decode(),
        "kept": entry.was_kept,
        "points": entry.points,
    }


def _checksum(fields: dict[str, Any]) -> str:
    """Sum up the values, and not their layout or order, which an editor may change."""
    as_floats = json.loads(json.dumps(fields), parse_int=float)
    return hashlib.sha256(json.dumps(as_floats, sort_keys=True).encode()).hexdigest()[:16]


def _damaged(cause: str) -> ScenarioError:
    return ScenarioError(f"{FIELD}: It is damaged: {cause}. Use another copy of it.")


def read_class(source: Source) -> SavedClass:
    """Read a class file, and check all that can be checked before its games are solved."""
    text = decode(read_bytes(source, FIELD), FIELD)[0]
    try:
        fields = parse_json(text, FIELD)
    except ScenarioError as error:
        if _VERSION_FIELD not in text or "not valid JSON" not in str(error):
            raise
        is_whole = re.search(r'"checksum": ?"\w+"', text)
        raise _damaged("it is not valid JSON" if is_whole else "its end is cut off") from None
    if not isinstance(fields, dict) or _VERSION_FIELD not in fields:
        raise ScenarioError(
            f"{FIELD}: This is not a saved class. Choose the file from Save the class."
        )
    if type(version := fields[_VERSION_FIELD]) is not int or version < 1:
        raise _damaged(f"its version is {quoted(version)}")
    if version > VERSION:
        raise ScenarioError(
            f"{FIELD}: It has version {quoted(version)}, and this sagmodel reads only version "
            f"{VERSION}. Use a newer sagmodel."
        )
    checksum = fields.pop("checksum", None)
    try:
        contents = _Contents.model_validate({n: fields[n] for n in fields if n != _VERSION_FIELD})
    except ValidationError as error:
        raise _damaged(str(explain(error)).rstrip(".")) from None
    advice = "The server's host can raise that limit."
    for name, count in (("players", len(contents.players)), ("rounds", len(contents.rounds))):
        enforce(name, count, f"{FIELD}: It has {count:,} {name}", advice)
    _check_players(contents)
    _check_rounds(contents)
    games = tuple(_game(number, game) for number, game in enumerate(contents.games, 1))
    if checksum != _checksum(fields):
        raise _damaged("it has changed since it was saved, as its checksum shows")
    return SavedClass(games, contents)


def _game(number: int, fields: Any) -> Scenario:
    try:
        return Scenario.from_dict(fields)
    except ScenarioError as error:
        raise type(error)(f"{FIELD}: Its game {number} cannot be opened. {error}") from None


def _check_players(contents: _Contents) -> None:
    for number, player in enumerate(contents.players, 1):
        if player.fingerprint is None:
            is_sound = bool(re.fullmatch(f"{SIMULATED} [0-9]{{1,9}}", player.nickname))
        else:
            try:
                is_sound = checked_nickname(player.nickname) == player.nickname
            except ScenarioError:
                is_sound = False
            is_sound &= bool(re.fullmatch("[0-9a-f]{64}", player.fingerprint))
        if not is_sound or player.half not in {None, *SIDES}:
            raise _damaged(f"player {number} has a wrong nickname, fingerprint or half")
    names = {likeness(player.nickname) for player in contents.players}
    browsers = {player.fingerprint or player.nickname for player in contents.players}
    if min(len(names), len(browsers)) < len(contents.players):
        raise _damaged("two players have the same nickname or fingerprint")


def _check_rounds(contents: _Contents) -> None:
    if not re.fullmatch("[0-9]{5}", contents.code):
        raise _damaged(f"its code is {quoted(contents.code)}, and not five digits")
    if (contents.lesson_step or 0) > len(STEPS):
        raise _damaged(f"the lesson has no step {contents.lesson_step}")
    if not contents.rounds:
        raise _damaged("it has no round")
    if {each.game for each in contents.rounds} != set(range(1, len(contents.games) + 1)):
        raise _damaged("its rounds and its games do not match")
    for number, saved in enumerate(contents.rounds, 1):
        count = len(saved.answers)
        enforce("players", count, f"{FIELD}: Its round {number} has {count:,} answers", "")
        players = [answer.player for answer in saved.answers if answer.player]
        if len(set(players)) < len(players) or max(players, default=0) > len(contents.players):
            raise _damaged(f"round {number} lists a player twice, or one who is not in the class")
        if any((answer.points or 0) > MOST_POINTS for answer in saved.answers):
            raise _damaged(f"round {number} gives someone more than {MOST_POINTS} points")
        wanted = set(SIDES) if saved.side == HALVES else {saved.side}
        given = {answer.side for answer in saved.answers}
        is_revealed = number < len(contents.rounds) or contents.stage == Stage.REVEALED
        if not given <= wanted <= set(SIDES) or (is_revealed and given != wanted):
            raise _damaged(f"the answers of round {number} are not for its side")


def resumed(saved: SavedClass, solutions: Sequence[Solution]) -> Classroom:
    """Return the class of a file, given the solution of each of its games."""
    contents, present = saved.contents, saved.contents.rounds[-1]
    side, solution = SIDES.get(present.side, TARGET), solutions[present.game - 1]
    classroom = Classroom(contents.code, side, solution, contents.note)
    roster = classroom._roster
    roster.salt = contents.salt
    for each in contents.players:
        player = Player(each.nickname, is_simulated=each.fingerprint is None)
        player._half, player._is_away = SIDES.get(each.half or ""), not player.is_simulated
        roster.by_fingerprint[each.fingerprint or each.nickname] = player
    players = roster.players()
    for number, earlier in enumerate(contents.rounds[:-1], 1):
        own = solutions[earlier.game - 1]
        outcomes = judge_round(number, own, _entries(number, earlier, own, players))
        classroom._earlier += [outcome.result for outcome in outcomes]
    number, step = len(contents.rounds), contents.lesson_step
    now = Round(contents.serial, number, side, solution, contents.note, contents.stage)
    now = replace(now, _is_halves=present.side == HALVES, _lesson_step=step and step - 1)
    entries = _entries(number, present, solution, players)
    if any(entry.side is not now._side_of(entry.player) for entry in entries):
        raise _damaged(f"an answer in round {number} is not for its player's half")
    if now.stage == Stage.REVEALED:
        now = now._revealed(judge_round(number, solution, entries))
    classroom.round = now
    classroom._recall_answers()
    for entry in entries:
        entry.player.answer = None if entry.was_kept else entry.marks
    for player in players:
        player.draft = player._latest
    classroom._add_up_points()
    return classroom


def _entries(
    number: int, saved: _SavedRound, solution: Solution, players: Sequence[Player]
) -> list[Entry]:
    for side in SIDES.values():
        if saved.side in {side.name, HALVES}:
            check_playable(side, solution)
    entries = []
    for position, answer in enumerate(saved.answers, 1):
        side = SIDES[answer.side]
        if (marks := _marks(answer.marks, side, solution)) is None:
            raise _damaged(f"answer {position} of round {number} is no {side.answer} in its game")
        player = players[answer.player - 1] if answer.player else Player(REMOVED)
        entries.append(Entry(player, side, marks, answer.kept, answer.points))
    return entries


def _marks(text: str, side: Side, solution: Solution) -> Marks | None:
    """Return an answer, if it is one that a student could have sent."""
    blank = side.blank(solution.game)
    try:
        compressed, unpacker = base64.b64decode(text, validate=True), zlib.decompressobj()
        if len(unpacker.decompress(compressed, blank.size + 1)) != blank.size or not unpacker.eof:
            return None
    except (ValueError, zlib.error):
        return None
    marks = _expanded(compressed, blank.shape[1])
    if not side.is_complete(marks) or marks.max() > MOST_MARKS:
        return None
    if side is TARGET:
        return marks if feasible_start(solution, path_of(marks))[0] == path_of(marks) else None
    return None if marks[~solution.game.efforts.possible()].any() else marks
