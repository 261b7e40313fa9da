"""What runs in a worker process: read a task, run it, and write the outcome.

Tasks arrive pickled on standard input, from the parent alone; None asks the running one to stop.
The process ends when that pipe closes, so it cannot outlive its parent.
"""

import os
import pickle
import queue
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from typing import Any, BinaryIO, Protocol

from sagmodel.errors import ScenarioError

Inbox = queue.SimpleQueue[tuple[Any, threading.Event]]

FIRST_DRAFT_SECONDS, DRAFT_GROWTH = 1.2, 1.5
"""The first draft is sent after so long, and the next when the time has grown so, and by 1 s."""

PRESENTABLE_GAP = 1e-2
"""The first draft within this gap is sent at once."""


def _listen(source: BinaryIO, inbox: Inbox) -> None:
    stop = threading.Event()
    try:
        while True:
            if (message := pickle.load(source)) is None:
                stop.set()
            else:
                stop = threading.Event()
                inbox.put((message, stop))
    except (EOFError, pickle.UnpicklingError):
        pass
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)


class Draft(Protocol):
    """An answer on the way, as a task hands it to its `progress`."""

    seconds: float
    gap: float
    history: tuple[tuple[float, float, float], ...]


class _Reporter:
    """Sends a draft's history at every step, and the draft, which may be large, now and then."""

    def __init__(self, sink: BinaryIO) -> None:
        self._sink, self.due, self._sent_gap = sink, FIRST_DRAFT_SECONDS, 1.0

    def send(self, tag: str, content: object) -> None:
        pickle.dump((tag, pickle.dumps(content, protocol=5)), self._sink, protocol=5)
        self._sink.flush()

    def progress(self, draft: Draft) -> None:
        self.send("bounds", draft.history)
        if draft.seconds >= self.due or draft.gap <= PRESENTABLE_GAP < self._sent_gap:
            self.send("draft", draft)
            self.due, self._sent_gap = DRAFT_GROWTH * draft.seconds + 1, draft.gap


def _take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move both pipes to new descriptors, and leave the null device in their place.

    What a library prints must not enter the one. And on Windows, CBC and SciPy never finish
    loading while a thread waits to read standard input (numpy#24290).
    """
    null = os.open(os.devnull, os.O_RDWR)
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(null, 0)
    os.dup2(null, 1)
    return source, sink


def serve(preload: str = "") -> None:
    """Run tasks until the parent goes."""
    source, sink = _take_pipes()
    if preload:
        with suppress(ImportError):
            import_module(preload)
    inbox: Inbox = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(source, inbox), daemon=True).start()
    while True:
        (function, stoppable, watched), stop = inbox.get()
        reporter = _Reporter(sink)
        options: dict[str, Any] = {"stop": stop.is_set} if stoppable else {}
        if watched:
            options["progress"] = reporter.progress
        try:
            reporter.send("result", function(**options))
        except ScenarioError as error:
            reporter.send("refused", error)
        except MemoryError:
            reporter.send("memory", None)
        except Exception:
            traceback.print_exc()
            reporter.send("crashed", None)
