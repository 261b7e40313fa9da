"""The benchmarks' clients stand in for a browser, so a change to the page can break them."""

import asyncio
import subprocess
import sys

import sagmodel
from benchmarks import memory
from benchmarks.load import faults_in
from benchmarks.visitors import Log, arrive
from sagmodel.scenario.presets import DEFAULT
from tests.support.cases import ROOT
from tests.support.samples import slow
from tests.support.server import ONE_WORKER, serve


@slow
def test_the_class_benchmark_plays_a_round_on_each_side():
    command = [sys.executable, "-m", "benchmarks.load", "--rounds-only", "--students", "5"]
    printed = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True)
    assert printed.stdout.count("answers lost, doubled or wrong | 0 |") == 2


@slow
def test_a_visitor_moves_each_slider_and_reads_the_value():
    game, log = sagmodel.preset(DEFAULT), Log()

    async def visit(server):
        async with arrive(server, sagmodel.to_link(game), log) as visitor:
            fields = game.to_dict(defaults=True) | game.space.model_dump()
            visitor.sliders = at_first = {name: fields[name] for name in memory.SLIDERS}
            await visitor.show()
            await visitor.find_sliders()
            for name in memory.SLIDERS:
                visitor.sliders = at_first | {name: at_first[name] - 2}
                await visitor.show()
                log.values.append((tuple(visitor.sliders.items()), visitor.value))

    with serve(**ONE_WORKER) as server:
        asyncio.run(visit(server))
    assert (log.errors, faults_in(log)) == ([], 0)
    assert [value != "2.67108" for _, value in log.values] == [True] * len(memory.SLIDERS)
