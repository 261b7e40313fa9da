"""Keep a replaced download button, and a file that has just been made, for a while.

Streamlit forgets a button's call as soon as the next run ends, though the browser shows that button
until the run's output arrives. A click meanwhile would fail. That is likeliest on a poor connection
and just after an outage, when several runs follow each other.

It also deletes the file that a click has made once any two runs have ended, even other visitors'.
On a busy server that is before the browser has fetched it.
"""

import time
from weakref import WeakKeyDictionary

from streamlit.runtime.media_file_manager import MediaFileManager, MediaFileMetadata

from sagmodel.dashboard._streamlit.checks import expect_parameters, expect_uses, replace

GRACE_SECONDS = 20.0
"""A call holds its solution in memory, so it is not kept for long."""

_REPLACED_AT: dict[str, float] = {}
_MARKED_AT: WeakKeyDictionary[MediaFileMetadata, float] = WeakKeyDictionary()


def install() -> None:
    """Make Streamlit wait before it forgets a button's call or its file."""
    forget = MediaFileManager._remove_orphaned_deferred_callables
    expect_parameters(forget, "self")
    expect_uses(forget, "_files_by_session_and_coord", "_deferred_callables", "_drop_deferred_id")
    expect_parameters(MediaFileManager._drop_deferred_id, "self", "file_id")
    sweep = MediaFileManager.remove_orphaned_files
    expect_uses(sweep, "_remove_orphaned_deferred_callables", "_file_metadata", "mark_for_delete")
    expect_uses(MediaFileMetadata.mark_for_delete, "_is_marked_for_delete")
    replace(MediaFileManager, "_remove_orphaned_deferred_callables", _forget_late)


def _forget_late(self: MediaFileManager) -> None:
    """Streamlit calls this after each run, with the manager's lock held."""
    now = time.monotonic()
    for made in self._file_metadata.values():
        if made._is_marked_for_delete and now < _MARKED_AT.setdefault(made, now) + GRACE_SECONDS:
            made._is_marked_for_delete = False
    drawn = {file for files in self._files_by_session_and_coord.values() for file in files.values()}
    replaced = {
        file: _REPLACED_AT.get(file, now) for file in self._deferred_callables.keys() - drawn
    }
    _REPLACED_AT.clear()
    for file, since in replaced.items():
        if now < since + GRACE_SECONDS:
            _REPLACED_AT[file] = since
        else:
            self._drop_deferred_id(file)
