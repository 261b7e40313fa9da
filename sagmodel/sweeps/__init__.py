"""Solve a game for every combination of some parameters' values."""
