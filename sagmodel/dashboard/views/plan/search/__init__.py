"""The Plan page's tab for a real search: one form, its answer, and what would help."""
