"""A real search, from a planner's words to a game, and what would make it better."""
