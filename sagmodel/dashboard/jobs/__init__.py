"""Asking the workers, and following their work."""
