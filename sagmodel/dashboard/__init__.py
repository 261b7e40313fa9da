"""The dashboard: the only package that imports Streamlit."""

from sagmodel.dashboard._streamlit.loading import is_loaded_by_streamlit

# Under a bare `streamlit run`, a page's first import is the earliest moment to start a worker.
if is_loaded_by_streamlit():
    from sagmodel.dashboard.server.startup import shared_pool

    shared_pool()
