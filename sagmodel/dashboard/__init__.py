"""The dashboard: the only package that imports Streamlit."""

import sys

# Under a bare `streamlit run`, a page's first import is the earliest moment to start a worker.
if "streamlit.web.bootstrap" in sys.modules:
    from sagmodel.dashboard.server import shared_pool

    shared_pool()
