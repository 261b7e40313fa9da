"""Streamlit's own command, after the preparations that `sagmodel app` adds."""

from streamlit.web import cli

from sagmodel.dashboard.server import shared_pool

shared_pool()
cli.main(prog_name="streamlit")
