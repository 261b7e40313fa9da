"""Streamlit's own command, after the preparations that `sagmodel app` adds."""

import importlib
import runpy

from sagmodel.dashboard.server.startup import finish_startup, shared_pool

shared_pool()
# The first visitors should not wait for Altair to load.
importlib.import_module("sagmodel.dashboard.layout.frame")
finish_startup()
runpy.run_module("streamlit", run_name="__main__")
