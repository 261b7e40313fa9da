"""The class benchmark stands in for the phone's scripts, so a change to the page can break it."""

import subprocess
import sys

from tests.support.cases import ROOT
from tests.support.samples import slow


@slow
def test_the_class_benchmark_plays_a_round_on_each_side():
    command = [sys.executable, "-m", "benchmarks.load", "--rounds-only", "--students", "5"]
    printed = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True)
    assert printed.stdout.count("answers lost, doubled or wrong | 0 |") == 2
