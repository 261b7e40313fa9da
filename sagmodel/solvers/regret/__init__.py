"""Regret matching, the anytime method for large games."""
