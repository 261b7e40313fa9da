"""The fields for chance: their files and links, their errors, and how they follow a change."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import sagmodel
from sagmodel import Scenario, ScenarioError, preset
from sagmodel.geo._current import RealCurrent
from sagmodel.geo._edges import enlarged, is_held_in
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.moving import moved
from sagmodel.scenario._messages import in_words
from sagmodel.scenario.edits.draft import Draft, edit
from sagmodel.scenario.edits.painting import paint
from tests.support.cases import chance_case
from tests.support.generators import chance_games

PAPER, RAFT = preset("paper-4.1-tc2"), preset("adrift")
TRACK = [1, 2, 3, 4, 5, 6, 7, 8]


@given(chance_games())
def test_files_and_links_keep_the_game(scenario):
    assert scenario.to_dict()["format"] == 3
    assert Scenario.from_dict(scenario.to_dict() | {"format": 1}) == scenario
    assert Scenario.from_dict(scenario.to_dict(defaults=True)) == scenario
    assert sagmodel.from_link(sagmodel.to_link(scenario)) == scenario


def test_the_defaults_leave_a_game_its_file_and_digest():
    same = Scenario.from_dict(
        PAPER.to_dict() | {"format": 3, "prior": None, "drift": None, "evades": 1, "dropped": []}
    )
    assert (same.to_dict(True), same.digest()) == (PAPER.to_dict(True), PAPER.digest())
    assert PAPER.replace(drift={"stay": 0.5}, evades=0.5).replace(drift=None) == PAPER
    assert not {"prior", "drift", "evades", "dropped"} & preset("wall").to_dict(True).keys()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"prior": [0] * 8}, "Every cell has the weight 0"),
        ({"prior": [1, 2]}, "Probability map has 2 numbers, but needs 8"),
        ({"prior": [1, -1] * 4}, "Entry 2 in Probability map must be at least 0"),
        (
            {"prior": [1] * 8, "start_cells": [1]},
            "Start cells must be the cells in which the prior",
        ),
        ({"evades": 0.5}, "does not say how the target drifts"),
        ({"drift": {"stay": 0.5}, "evades": 30}, "must be a probability from 0 to 1"),
        ({"drift": {"stay": 1.2}}, "“Chance that it stays put” must be a probability"),
        ({"drift": {}}, "The drift must be an object such as"),
        ({"drift": 0.4}, "The drift must be an object such as"),
        ({"drift": {"stay": 0.5, "east": 1}}, "which are of different forms"),
        ({"drift": {"eats": 1}}, "the nearest known one is 'east'"),
        ({"drift": {"spread": -1}}, "Spread must be at least 0"),
        ({"drift": {"east": float("nan")}}, "must be a finite number"),
        ({"drift": {"moves": [{"from": 1, "to": 9, "probability": 1}]}}, "row 1 of the drift's"),
        ({"drift": {"moves": [{"from": 1, "to": 2, "probability": 0.6}] * 2}}, "add up to 1.2"),
        ({"drift": {"tracks": []}}, "needs at least one track"),
        ({"drift": {"tracks": [TRACK, [1, 2]]}}, "Track 2 has 2 cells, but needs 8"),
        ({"drift": {"tracks": [[9] * 8]}}, "In track 1, cell 9 is outside"),
        ({"drift": {"tracks": [[1.5] * 8]}}, "Entry 1 in track 1 must be a whole number"),
        ({"drift": {"tracks": [TRACK], "weights": [0]}}, "Every track has the weight 0"),
        ({"drift": {"tracks": [TRACK], "weights": [1, 2]}}, "has 2 numbers, but needs 1"),
        ({"drift": {"weights": [1]}}, "is required"),
        ({"space": {"kind": "graph", "cells": 8}, "drift": {"east": 1}}, "a graph has none"),
        ({"dropped": [{"time": 9, "cell": 1, "amount": 1}]}, "time 9 is outside"),
        ({"dropped": [{"time": 1, "cell": 1, "amount": 1, "sensor": 2}]}, "kind 2 is outside"),
        (
            {"dropped": [{"time": 1, "cell": 1}]},
            "'amount' of row 1 of the earlier drops is required",
        ),
    ],
)
def test_bad_input_is_refused_by_its_cause(changes, words):
    with pytest.raises(
        ScenarioError, match=r"^(prior|start_cells|evades|drift|dropped)\b"
    ) as caught:
        PAPER.replace(**changes)
    assert words in in_words(caught.value)


def test_arrays_and_tables_are_read():
    grid = PAPER.replace(space={"kind": "grid", "rows": 2, "columns": 4})
    drops = pd.DataFrame({"time": [1], "cell": [2], "amount": [0.5]})
    scenario = grid.replace(prior=np.eye(2, 4), drift={"tracks": np.array([TRACK])}, dropped=drops)
    assert (scenario.start_cells, scenario.drift.tracks) == ((1, 6), (tuple(TRACK),))
    assert scenario.to_dict()["dropped"] == [{"time": 1, "cell": 2, "amount": 0.5}]
    tracks = Scenario(space=grid.space, horizon=2, drift={"tracks": [[0, 3], [5, 6]]})
    assert tracks.start_cells == (3, 5)


def test_a_link_s_plain_fields_set_them():
    scenario = sagmodel.from_link(
        "?preset=paper-4.1-tc2&prior=0,1,3,0,0,0,0,0&drift.east=0.5&evades=0.2"
    )
    assert (scenario.start_cells, scenario.drift.east, scenario.evades) == ((2, 3), 0.5, 0.2)


@pytest.mark.parametrize("name", ["all-of-them", "tracks", "stream"])
@pytest.mark.parametrize(
    "change", [{"cells": 3}, {"horizon": 1}, {"horizon": 10}, {"kind": "grid"}]
)
def test_a_change_of_size_fits_them_and_setting_it_back_restores_them(name, change):
    scenario = chance_case(name)
    draft, _ = Draft.of(scenario).edit(**change)
    assert sagmodel.solve(draft.scenario, gap=1e-3).status == "optimal"
    assert (
        draft.edit(**{field: scenario.value_of(field) for field in change})[0].scenario == scenario
    )


def test_what_a_change_takes_away_is_said():
    smaller, remarks = edit(chance_case("all-of-them"), cells=5)
    assert (smaller.prior, len(smaller.dropped)) == ((3, 1, 0, 0, 0), 1)
    assert any(remark.startswith("Removed 1 earlier drop") for remark in remarks)
    longer, remarks = edit(chance_case("tracks"), horizon=9)
    assert longer.drift.tracks[0] == (*TRACK, 0)
    assert remarks == ["The tracks end before the search does, and count as off the map then."]


def test_removing_a_kind_of_sensor_takes_its_drops_and_renumbers_the_others():
    drops = [{"time": 1, "cell": kind, "amount": 1, "sensor": kind} for kind in (1, 2, 3)]
    draft = Draft.of(PAPER.replace(extra_sensors=[{"name": "a"}, {"name": "b"}], dropped=drops))
    last = draft.scenario.extra_sensors[1].model_dump(mode="json")
    scenario = draft.edit(extra_sensors=[last])[0].scenario
    assert [(drop.cell, drop.sensor) for drop in scenario.dropped] == [(1, 1), (3, 2)]


def test_the_draft_remembers_a_drift_and_a_prior_that_were_switched_off():
    scenario = chance_case("stream")
    plain = Draft.of(scenario).with_evading(1)[0].with_prior(False)[0]
    assert (plain.scenario.format, plain.scenario.start_cells) == (1, (3, 4, 5))
    assert plain.with_prior(True)[0].with_evading(0)[0].scenario == scenario


def test_the_prior_follows_the_start_cells_and_the_brushes():
    scenario = chance_case("prior")
    assert edit(scenario, start_cells=[1, 2])[0].prior == (8, 5, 0, 0, 0, 0, 0, 0)
    assert paint(scenario, "land", [8]).prior == (8, 0, 0, 0, 0, 0, 0, 0)
    assert paint(PAPER, "prior", [2, 3], value=4).prior == (1, 4, 4, 0, 0, 0, 0, 0)
    with pytest.raises(ScenarioError, match=r"^start_cells: needs at least one cell"):
        edit(scenario, start_cells=[])


def test_knots_and_a_bearing_become_cells_a_step_and_back():
    place = RAFT.place.model_copy(update={"cell_km": 1.852, "step_hours": 4})
    cells = RealCurrent(2, 210, 1.852).in_cells(place)
    assert cells == pytest.approx({"east": -4, "north": -8 * 0.75**0.5, "spread": 2})
    assert RealCurrent.of(RAFT.replace(drift=cells).drift, place) == (2, 210, 1.852)


def mean_position(scenario):
    lattice, prior = Lattice.of(scenario), np.array(scenario.prior)
    return prior @ lattice.to_degrees(lattice.centres) / prior.sum()


@pytest.mark.parametrize(("cell_km", "rows", "columns"), [(1.5, 23, 39), (6.0, 7, 11)])
def test_other_cells_keep_the_prior_s_place_and_the_current_s_knots(cell_km, rows, columns):
    lattice = Lattice(Lattice.of(RAFT).middle, cell_km, "grid", rows, columns)
    scenario, _ = moved(RAFT, lattice, "sea")
    assert mean_position(scenario) == pytest.approx(mean_position(RAFT), abs=0.025)
    assert RealCurrent.of(scenario.drift, scenario.place) == RealCurrent.of(RAFT.drift, RAFT.place)


def test_the_edge_holds_in_an_evader_and_a_wanderer_but_not_a_target_on_a_current():
    assert not is_held_in(RAFT)
    drop = {"time": 1, "cell": RAFT.start_cells[3], "amount": 1}
    brief = RAFT.replace(horizon=5, dropped=[drop])
    for scenario in (brief.replace(evades=0.5), brief.replace(drift={"stay": 0.5}, energy=0)):
        assert is_held_in(scenario)
        larger, _ = enlarged(scenario)
        assert not is_held_in(larger)
        assert mean_position(larger) == pytest.approx(mean_position(scenario))
        assert larger.dropped[0].cell == larger.start_cells[3]


def test_finer_cells_scatter_tracks_over_their_old_cells_and_do_not_bunch_them():
    middle = 5 * 19 + 10
    scenario = RAFT.replace(prior=None, drift={"tracks": [[middle] * 13 + [0]] * 30})
    finer, _ = moved(scenario, Lattice(Lattice.of(RAFT).middle, 1.0, "grid", 33, 57), "sea")
    tracks = np.array(finer.drift.tracks)
    inside = {57 * row + column + 1 for row in (15, 16, 17) for column in (27, 28, 29)}
    assert set(tracks[:, :-1].ravel()) == inside
    assert not tracks[:, -1].any()
