import subprocess
import sys

AN_OLD_VISIT_ENDS = """
import gc, weakref
from sagmodel.dashboard.server.startup import GARBAGE_THRESHOLDS

class Visit:
    pass

gc.set_threshold(*GARBAGE_THRESHOLDS)
visit = Visit()
visit.itself, ended = visit, weakref.ref(visit)
gc.collect()
del visit
later_objects = []
while ended() and len(later_objects) < 1_000_000:
    later_objects.append([])
print(len(later_objects))
"""


def test_the_server_frees_an_ended_visit_within_a_few_collections():
    printed = subprocess.check_output([sys.executable, "-c", AN_OLD_VISIT_ENDS], text=True)
    assert 50_000 <= int(printed) <= 500_000
