"""The list of patches to Streamlit, and their off switch.

Each is a module of this folder, whose text gives its reason. Its `install` first checks Streamlit,
and changes nothing if that fails. No other module may need the private names that a patch imports,
so that the dashboard starts without them.
"""

import logging
import os
from importlib import import_module

from sagmodel.dashboard._streamlit.checks import MismatchError
from sagmodel.errors import ScenarioError

PLAIN_VARIABLE = "SAGMODEL_PLAIN_STREAMLIT"

FIXES = {
    "address_lookup": "Streamlit may ask outside hosts for this machine's address",
    "late_requests": "a page may turn blank just after it is opened",
    "leftover_containers": "a page may be drawn inside itself, or turn blank",
    "rerun_race": "a busy server may not show what a tap did",
    "replaced_downloads": "a download may fail just after a change",
    "unsent_output": "a busy server may draw a part of a page over another",
    "websocket": "a page may need a reload after an outage",
}
"""These mend faults, and have no off switch. Each comes with what happens without it."""

SPEED_UPS = {
    "bursts": "browsers take longer to draw a change",
    "compression": "a first visit fetches several times as much",
    "run_queue": "a crowd waits longer",
    "waking": "a class's phones must keep asking for news",
}
"""These are optional: without them the dashboard is slower, but right."""

_LOG = logging.getLogger(__name__)


def install_patches() -> list[str]:
    """Install the patches that are wanted and that fit, and return their names. Call it once."""
    wanted = FIXES if _is_plain() else FIXES | SPEED_UPS
    installed = []
    for name, consequence in wanted.items():
        try:
            import_module(f"{__package__}.{name}").install()
        except (ImportError, AttributeError, MismatchError) as error:
            message = "sagmodel: Streamlit has changed (%s). The patch '%s' is left out, so %s."
            _LOG.warning(message, error, name, consequence)
        else:
            installed.append(name)
    return installed


def _is_plain() -> bool:
    text = os.environ.get(PLAIN_VARIABLE, "").strip()
    if text not in {"", "0", "1"}:
        raise ScenarioError(f"{PLAIN_VARIABLE}: must be 0 or 1, not {text!r}")
    return text == "1"
