"""Questions that can be asked of a game or its solution."""
