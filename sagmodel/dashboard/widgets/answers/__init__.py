"""A student's answer to a task, in a class or as homework."""
