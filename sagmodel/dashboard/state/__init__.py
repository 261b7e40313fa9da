"""One visitor's game, link and undo, and how they reach the browser."""
