"""The patches to Streamlit step aside when it changes, and nothing else uses its insides."""

import ast
import inspect
import re
import socket
import subprocess
import sys
from enum import Enum
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest
import streamlit as st
from starlette.staticfiles import StaticFiles
from streamlit import net_util
from streamlit.runtime import Runtime
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.scriptrunner import ScriptRunner
from streamlit.runtime.scriptrunner_utils.script_requests import ScriptRequests
from streamlit.runtime.scriptrunner_utils.script_run_context import ScriptRunContext
from streamlit.web.server import server_util

from sagmodel.dashboard._streamlit import bursts, markup, patches, run_queue
from sagmodel.errors import ScenarioError
from tests.support.cases import ROOT

FENCE = ROOT / "sagmodel" / "dashboard" / "_streamlit"
ALL = [*patches.FIXES, *patches.SPEED_UPS]


@pytest.fixture
def installed(monkeypatch):
    monkeypatch.delenv(patches.PLAIN_VARIABLE, raising=False)
    return patches.install_patches()


def test_every_patch_fits_this_streamlit(installed):
    modules = {path.stem for path in FENCE.glob("*.py") if "def install(" in path.read_text()}
    assert sorted(installed) == sorted(modules)


def other_parameters(self, something_new):
    pass


def calls_nothing(self):
    pass


def runs_no_script(self):
    self.on_scriptrunner_ready()


def handles_other_fields(self, something_new):
    self._clear_queue()


GONE = object()
MORE_EVENTS = Enum("Event", ["SCRIPT_PAUSED"])

CHANGES = [
    ("address_lookup", net_util, "get_internal_ip", GONE),
    ("address_lookup", server_util, "is_url_from_allowed_origins", calls_nothing),
    ("late_requests", ScriptRequests, "on_scriptrunner_ready", other_parameters),
    ("leftover_containers", ScriptRunContext, "reset", calls_nothing),
    ("rerun_race", ScriptRunner, "request_rerun", other_parameters),
    ("replaced_downloads", MediaFileManager, "_drop_deferred_id", GONE),
    ("replaced_downloads", MediaFileManager, "remove_orphaned_files", calls_nothing),
    ("unsent_output", AppSession, "_clear_queue", other_parameters),
    ("websocket", AppSession, "_handle_app_heartbeat_request", calls_nothing),
    ("bursts", AppSession, "_handle_scriptrunner_event_on_event_loop", handles_other_fields),
    ("bursts", AppSession, "_create_script_finished_message", GONE),
    ("bursts", bursts, "Event", MORE_EVENTS),
    ("compression", StaticFiles, "file_response", other_parameters),
    ("compression", StaticFiles, "get_response", calls_nothing),
    ("run_queue", ScriptRunner, "_run_script", other_parameters),
    ("run_queue", ScriptRunner, "_run_script_thread", runs_no_script),
    ("waking", Runtime, "_get_async_objs", GONE),
]


@pytest.mark.parametrize(
    ("patch", "owner", "name", "stand_in"), CHANGES, ids=[f"{c[0]}-{c[2]}" for c in CHANGES]
)
def test_a_patch_steps_aside_alone_and_says_so_once(
    installed, monkeypatch, caplog, patch, owner, name, stand_in
):
    module, replaced = import_module(f"sagmodel.dashboard._streamlit.{patch}"), []
    monkeypatch.setattr(module, "replace", lambda *what: replaced.append(what), raising=False)
    monkeypatch.setattr(module, "_is_installed", False, raising=False)
    if stand_in is GONE:
        monkeypatch.delattr(owner, name)
    else:
        monkeypatch.setattr(owner, name, stand_in)
    assert patches.install_patches() == [other for other in installed if other != patch]
    assert not (replaced or module._is_installed)
    (message,) = caplog.messages
    assert f"The patch '{patch}' is left out" in message


WITHOUT_PRIVATE_NAMES = """
from starlette import staticfiles
from streamlit.runtime import scriptrunner
from streamlit.runtime.scriptrunner_utils import script_run_context
del scriptrunner.ScriptRunnerEvent, staticfiles.StaticFiles, script_run_context.ThreadState
del scriptrunner.ScriptRunner._run_script

import sagmodel.dashboard.layout.frame
from sagmodel.dashboard._streamlit.patches import install_patches
from sagmodel.dashboard.state import live
print(*install_patches())
live.wake_outdated()
"""


def test_the_dashboard_loads_without_the_names_that_the_speed_ups_need(installed):
    command = [sys.executable, "-c", WITHOUT_PRIVATE_NAMES]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert done.stdout.split() == list(patches.FIXES)
    assert re.findall(r"The patch '(\w+)' is left out", done.stderr) == list(patches.SPEED_UPS)


@pytest.mark.parametrize(("value", "expected"), [("1", list(patches.FIXES)), ("0", ALL)])
def test_the_switch_leaves_only_the_fixes(monkeypatch, caplog, value, expected):
    monkeypatch.setenv(patches.PLAIN_VARIABLE, value)
    assert patches.install_patches() == expected
    assert not caplog.messages


def test_the_switch_refuses_other_values(monkeypatch):
    monkeypatch.setenv(patches.PLAIN_VARIABLE, "yes")
    with pytest.raises(ScenarioError, match="SAGMODEL_PLAIN_STREAMLIT: must be 0 or 1, not 'yes'"):
        patches.install_patches()


def test_an_unfamiliar_origin_is_refused_without_a_lookup(installed, monkeypatch):
    asked = []
    monkeypatch.setattr(net_util, "_make_blocking_http_get", lambda url, **_: asked.append(url))
    monkeypatch.setattr(socket, "socket", lambda *kind: asked.append(kind))
    assert not server_util.is_url_from_allowed_origins("http://unfamiliar.invalid")
    assert not asked


def test_without_the_queue_a_download_still_leaves_time_for_an_entry(monkeypatch):
    slept = []
    monkeypatch.setattr(run_queue, "_is_installed", False)
    monkeypatch.setattr(run_queue, "time", type("Clock", (), {"sleep": slept.append}))
    run_queue.wait_for_earlier_runs()
    assert slept == [run_queue.UNQUEUED_SECONDS]


def test_bursts_pass_on_the_error_of_a_bad_request():
    sent = []

    class Session:
        _scriptrunner = _state = None
        _event_loop = type("Loop", (), {"call_later": lambda *_: None})
        _on_scriptrunner_event = bursts._hold
        _enqueue_forward_msg = sent.append
        _create_exception_message = str

        def _call_soon_on_event_loop(self, call):
            call()

        def _handle_scriptrunner_event_on_event_loop(self, sender, event, **_):
            sent.append(event.name)

    AppSession.handle_backmsg_exception(Session(), ValueError("bad"))
    stopped = "SCRIPT_STOPPED_WITH_SUCCESS"
    assert sent == [stopped, "SCRIPT_STARTED", stopped, "bad"]


MARKUP = re.compile(r"data-test|dataset\.test|\bst[A-Z]\w+|st-emotion|_stcore|\[kind\^?=")
PUBLIC_MODULES = re.compile(r"streamlit\.(components(\.v\d)?|column_config|typing)")


def insides_used(text, suffix):
    """List the markup in a file, and what it reaches through `st` that no import shows."""
    found = MARKUP.findall(text)
    for node in ast.walk(ast.parse(text if suffix == ".py" else "")):
        if isinstance(node, ast.Attribute) and re.fullmatch(r"st(\.\w+)+", ast.unparse(node)):
            names = ast.unparse(node).split(".")[1:]
            value = reduce(lambda owner, name: getattr(owner, name, None), names, st)
            is_inner = inspect.ismodule(value) and not PUBLIC_MODULES.fullmatch(value.__name__)
            if is_inner or node.attr.startswith("_"):
                found.append(ast.unparse(node))
    return found


@pytest.mark.parametrize(
    ("text", "suffix"),
    [
        ('[data-testid="x"] { margin: 0; }', ".css"),
        (".stApp { margin: 0; }", ".css"),
        ("st.runtime.exists()", ".py"),
        ("st.sidebar._cursor", ".py"),
    ],
)
def test_the_search_for_insides_finds_them(text, suffix):
    assert insides_used(text, suffix)


def test_nothing_outside_the_fence_uses_streamlit_s_markup_or_inner_modules():
    files = [ROOT / "app.py", *ROOT.glob("pages/*"), *ROOT.glob("sagmodel/charts/assets/*")]
    files += FENCE.parent.rglob("*")
    found = {
        path.name: used
        for path in files
        if path.suffix in {".py", ".js", ".css"} and FENCE not in path.parents
        if (used := insides_used(path.read_text("utf-8"), path.suffix))
    }
    assert found == {}


def test_the_pages_import_only_streamlit_itself():
    """They are in no package, so import-linter does not see them."""
    pages = [ROOT / "app.py", *(ROOT / "pages").glob("*.py")]
    text = "".join(page.read_text("utf-8") for page in pages)
    assert set(re.findall(r"(?:from|import) streamlit.*", text)) == {"import streamlit as st"}


def test_the_style_sheets_use_just_the_selectors_that_have_names():
    sheets = "".join(path.read_text("utf-8") for path in FENCE.parent.glob("assets/*.css"))
    assert set(re.findall(r":--([a-z-]+)", sheets)) == set(markup.SELECTORS)
    assert ":--" not in markup.with_selectors(sheets)


def test_streamlit_s_scripts_still_hold_the_markup_that_we_rely_on():
    ours = "".join(path.read_text("utf-8") for path in FENCE.glob("assets/*.js"))
    wanted = {*markup.TEST_IDS.values(), *re.findall(r"data-testid=(\w+)", ours)}
    wanted |= set(re.findall(r"data-test-[a-z-]+", ours))
    theirs = b"".join(path.read_bytes() for path in Path(st.__file__).parent.glob("static/**/*.js"))
    quoted = set(re.findall(rb"""["'`](st[A-Z]\w+|data-test-[a-z-]+)["'` ]""", theirs))
    assert {name for name in wanted if name.encode() not in quoted} == set()
