import gc
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from sagmodel.dashboard.jobs.derived import once_per_solution
from tests.support.cases import solved
from tests.support.processes import eventually


def test_a_class_shares_one_pass_and_other_solutions_do_not_wait_for_it():
    slow, quick, calls, release = replace(solved("ring")), solved("goal"), [], threading.Event()

    @once_per_solution
    def value(solution):
        calls.append(solution)
        assert solution is quick or release.wait(120)
        return solution.value

    with ThreadPoolExecutor(30) as visitors:
        waiting = visitors.map(value, [slow] * 30)
        eventually(lambda: calls)
        assert value(quick) == quick.value
        release.set()
        assert set(waiting) == {slow.value}
    assert calls == [slow, quick]


def test_what_is_derived_goes_with_its_solution():
    solution = replace(solved("ring"))
    table = weakref.ref(once_per_solution(lambda _: np.zeros(3))(solution))
    assert table() is not None
    del solution
    gc.collect()
    assert table() is None
