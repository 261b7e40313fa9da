"""What the dashboard must know of a run, and Streamlit tells nobody.

It cannot be right without this, so a change in Streamlit is an error here, and no mere warning.
"""

from streamlit.runtime.scriptrunner import get_script_run_ctx


def is_back_or_forward() -> bool:
    """Tell whether the browser's Back or Forward has started this run."""
    context = get_script_run_ctx()
    return bool(context and context.is_history_navigation)


def is_fragment_run() -> bool:
    """Tell whether this run draws only some fragments. Only then may one ask to run again alone."""
    context = get_script_run_ctx()
    return bool(context and context.fragment_ids_this_run)
