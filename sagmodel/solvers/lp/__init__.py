"""The four linear programs, and the solvers that read them whole."""
