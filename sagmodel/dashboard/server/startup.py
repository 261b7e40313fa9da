"""What all visitors share: the pool of workers, and the server's address.

This module loads no large library, so that the first worker starts while the pages load theirs.
"""

import gc
import ipaddress
import os
import threading
from functools import cache, partial
from urllib.parse import urlsplit

import streamlit as st

from sagmodel._util.machine import core_count
from sagmodel.dashboard._streamlit.patches import install_patches
from sagmodel.dashboard.server import sizing
from sagmodel.dashboard.server.launch import PUBLIC_VARIABLE, SHARED_VARIABLE
from sagmodel.workers.helpers import call_by_name, call_with_helper_started
from sagmodel.workers.pool import HEAD_START_SECONDS, Pool
from sagmodel.workers.process import run_aside

SHARE_ADVICE = "For a class on your network, start with `python3 run.py --share`."

GARBAGE_THRESHOLDS = 50_000, 1, 1
"""Garbage is collected after 50,000 new objects. At Python's usual 700, a run does it often.

An ended visit is old garbage, which only a full collection frees. The two 1s let about every
seventh collection be a full one. With the usual 10s, an hour's visits would pile up.
"""

LAYOUT_DELAY_SECONDS, USUAL_LAYOUTS = 3.0, "sagmodel.charts.heatmaps:build_usual_layouts"

_STARTING = threading.Lock()


def shared_pool() -> Pool:
    """Return the server's one pool, and start it if need be."""
    with _STARTING:
        return _start()


@cache
def _start() -> Pool:
    install_patches()
    sizing.fit_limits()
    # By itself, BLAS starts a thread for each of the host's cores, whatever the quota.
    threads = {"OPENBLAS_NUM_THREADS": os.environ.get("OPENBLAS_NUM_THREADS", str(core_count()))}
    prepare = partial(
        call_with_helper_started, "sagmodel.engines.cbc", "sagmodel.solvers:warm_up_small"
    )
    pool = Pool(sizing.worker_count(), prepare=prepare, environment=threads)
    if sizing.has_room_to_compile_aside():
        run_aside(partial(call_by_name, "sagmodel.solvers:warm_up"), HEAD_START_SECONDS)
    gc.set_threshold(*GARBAGE_THRESHOLDS)
    return pool


@cache
def finish_startup() -> None:
    """Finish the server's start, once the pages' libraries are loaded."""
    gc.freeze()  # Their objects live on, so collections need not pause to visit them.
    building = threading.Timer(LAYOUT_DELAY_SECONDS, call_by_name, [USUAL_LAYOUTS])
    building.daemon = True
    building.start()


def base_address(page: str) -> str:
    """Return the address of the app's home page, as others should use it."""
    if public := os.environ.get(PUBLIC_VARIABLE):
        return public.rstrip("/") + "/"
    address = (st.context.url or "http://localhost:8501").rstrip("/").removesuffix(f"/{page}") + "/"
    if is_local(address) and (host := os.environ.get(SHARED_VARIABLE)):
        return address.replace(
            urlsplit(address).netloc, f"{host}:{st.get_option('server.port')}", 1
        )
    return address


def is_local(address: str) -> bool:
    """Tell whether an address leads only to the machine on which it is opened."""
    host = urlsplit(address).hostname or ""
    return (
        host in {"localhost", "::1", "0.0.0.0"}
        or host.startswith("127.")
        or host.endswith(".localhost")
    )


def reach_warning(address: str) -> str:
    """Say so if people elsewhere cannot open an address."""
    if is_local(address):
        return "It works on this machine only."
    host = urlsplit(address).hostname or ""
    try:
        is_private = not ipaddress.ip_address(host).is_global
    except ValueError:
        is_private = "." not in host or host.endswith((".local", ".lan", ".internal", ".home.arpa"))
    return "It works on this network only." if is_private else ""
