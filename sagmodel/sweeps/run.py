"""Run a sweep on this machine's cores, or on a Dask cluster."""

import os
import sys
from collections.abc import Generator, Iterable, Mapping
from contextlib import closing
from functools import partial
from itertools import islice
from typing import Any

import pandas as pd
from tqdm import tqdm

from sagmodel.errors import ScenarioError, listed, require
from sagmodel.io.files import checked_path
from sagmodel.scenario import Scenario
from sagmodel.scenario.fields import argument, truth, whole
from sagmodel.sweeps._definition import Point, Row, Sweep, failed_row
from sagmodel.sweeps.journal import Journal
from sagmodel.sweeps.local import run_locally

CONNECT_SECONDS = 10
MOST_SENT = 2000
"""A Dask cluster holds so many of a sweep's games at once."""

Results = Generator[tuple[Point, Row], None, None]

WORKER_PATIENCE_SECONDS = 2
"""Workers that were started together with their scheduler get so long to join it."""


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[float | None]],
    *,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    method: str = "auto",
    gap: float = 1e-6,
    time_limit: float | None = None,
    adjust: bool = False,
    progress: bool = True,
) -> pd.DataFrame:
    """Solve a game for every combination of the values in `vary`.

    Parameters
    ----------
    scenario
        The game to vary.
    vary
        Values by field, such as ``{"durability": [0, 2, 4]}``.
    out
        A CSV file that gets each row as it finishes. If it holds part of this sweep, those rows
        are not solved again.
    jobs
        The number of processes; by default, one for each core.
    scheduler
        The address of a Dask scheduler to use instead.
    method, gap, time_limit
        As in `solve`, for each game: the gap is relative, and the time limit is in seconds.
    adjust
        Whether to fit the fields that depend on the varied ones, as the dashboard's sidebar does.
        A row's message then says what was adjusted.
    progress
        Whether to show progress on standard error.

    Returns
    -------
    pandas.DataFrame
        A row for each combination, the last field changing fastest. The columns are the varied
        fields; ``value``, ``lower_bound`` and ``upper_bound``, which are exposures η;
        ``detection_probability``, from 0 to 1; ``status``, ``value_per_effort`` and ``message``.
        A game with no result has NaN for its numbers, and its message says why.

    Examples
    --------
    >>> import sagmodel
    >>> scenario = sagmodel.preset("paper-4.1-tc2")
    >>> table = sagmodel.sweep(scenario, {"durability": [0, 2]}, progress=False)
    >>> table["value"].round(3).tolist()
    [1.218, 2.671]
    """
    definition = Sweep.checked(
        scenario, vary, method=method, gap=gap, time_limit=time_limit, adjust=adjust
    )
    jobs = None if jobs is None else argument("jobs", whole, jobs)
    progress = argument("progress", truth, progress)
    if scheduler is not None:
        require("scheduler", scheduler, str)
    if jobs is not None and not 1 <= jobs <= 1024:
        raise ScenarioError(f"jobs: must be from 1 to 1024, not {jobs}")
    journal = None if out is None else Journal(checked_path("out", out), definition)
    rows = journal.resume() if journal else {}
    if todo := [point for point in definition.points if point not in rows]:
        results = (
            _on_dask(definition, todo, scheduler)
            if scheduler
            else run_locally(definition.call, partial(failed_row, "failed"), todo, jobs)
        )
        bar = tqdm(
            total=len(rows) + len(todo),
            initial=len(rows),
            unit="game",
            disable=not (progress and sys.stderr),
            mininterval=0.5,
        )
        with closing(results), bar:
            for point, row in results:
                rows[point] = row
                if journal:
                    journal.append(point, row)
                bar.update()
    if journal:
        journal.rewrite(rows)
    return definition.table(rows)


def _on_dask(definition: Sweep, todo: list[Point], scheduler: str) -> Results:
    """Send each game whole with its task, so that a lost worker takes no data with it."""
    try:
        import distributed
    except ImportError:
        raise ScenarioError(
            'scheduler: needs Dask. In the checkout, run: pip install ".[dask]"'
        ) from None
    dask: Any = distributed
    try:
        client = dask.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ScenarioError(f"scheduler: cannot connect to {scheduler}: {error}") from None
    with client:
        _need_workers(client, scheduler)
        points, futures = iter(todo), {}
        finished, retried = dask.as_completed(loop=client.loop), set()

        def send(batch: Iterable[Point]) -> None:
            for point in batch:
                future = client.submit(definition.call(point), pure=False)
                futures[future] = point
                finished.add(future)

        send(islice(points, MOST_SENT))
        for future in finished:
            point = futures.pop(future)
            try:
                row = future.result()
            except Exception as error:
                if client.status != "running":
                    raise ScenarioError(
                        f"scheduler: lost the connection to {scheduler}; run again to resume"
                    ) from None
                # Dask also blames tasks that only waited on a dead worker.
                if point not in retried:
                    retried.add(point)
                    send([point])
                    continue
                row = failed_row(
                    "failed", f"{type(error).__name__}: {' '.join(str(error).split())}"
                )
            yield point, row
            send(islice(points, 1))


def _need_workers(client: Any, scheduler: str) -> None:
    """Refuse a cluster on which no game could be solved. Dask itself would wait for ever."""
    try:
        client.wait_for_workers(1, timeout=WORKER_PATIENCE_SECONDS)
    except TimeoutError:
        raise ScenarioError(
            f"scheduler: the cluster at {scheduler} has no workers. Start some, as by: "
            f"dask worker {scheduler}"
        ) from None

    def has_sagmodel() -> bool:
        # Dask sends a nested function whole, so a worker can run this without the package.
        from importlib.util import find_spec

        return find_spec("sagmodel") is not None

    if lacking := [worker for worker, has in client.run(has_sagmodel).items() if not has]:
        raise ScenarioError(
            f"scheduler: sagmodel is not installed on these workers: {listed(lacking)}. Install "
            "it there, and start them again."
        )
