"""Streamlit's own command, after the preparations that `sagmodel app` adds."""

import importlib

from streamlit.web import cli

from sagmodel.dashboard.server import settle, shared_pool

shared_pool()
# The first visitors should not wait for Altair to load.
importlib.import_module("sagmodel.dashboard.frame")
settle()
cli.main(prog_name="streamlit")
