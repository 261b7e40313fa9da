"""Altair charts, as pure functions of a result."""
