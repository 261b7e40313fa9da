"""The Learn page's tour: first the game itself, then the paper's four findings."""
