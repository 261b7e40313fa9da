"""Tell how the dashboard was started, without loading Streamlit."""

import sys


def is_loaded_by_streamlit() -> bool:
    """Tell whether Streamlit's own command has started this process."""
    return "streamlit.web.bootstrap" in sys.modules
