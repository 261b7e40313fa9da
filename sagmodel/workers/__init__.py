"""Worker processes that solve games, and can be killed without harm to their caller."""
