"""The benchmarks' clients stand in for a browser, so a change to the page can break them.

They run in processes of their own, since no test imports a benchmark.
"""

import json
import subprocess
import sys

from tests.support.cases import ROOT
from tests.support.samples import slow

MOVE_EACH_SLIDER = """
import asyncio, json
import sagmodel
from benchmarks import memory
from benchmarks.load import faults_in
from benchmarks.visitors import Log, arrive
from tests.support.server import ONE_WORKER, serve

game, log = sagmodel.preset("paper-4.1-tc2"), Log()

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
print(json.dumps([log.errors, faults_in(log), [value for _, value in log.values]]))
"""


def printed_by(*arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


@slow
def test_the_class_benchmark_plays_the_whole_lesson():
    printed = printed_by("-m", "benchmarks.load", "--rounds-only", "--students", "5")
    assert printed.count("answers lost, doubled or wrong | 0 |") == 3


@slow
def test_a_visitor_moves_each_slider_and_reads_the_value():
    errors, faults, values = json.loads(printed_by("-c", MOVE_EACH_SLIDER).splitlines()[-1])
    assert (errors, faults) == ([], 0)
    assert values and "2.67108" not in values
