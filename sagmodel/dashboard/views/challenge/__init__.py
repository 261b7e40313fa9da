"""The challenge page: a task in a link, for homework."""
