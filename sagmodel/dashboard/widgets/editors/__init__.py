"""The editors of a plan and of a path, which Learn, a class and homework all use."""
