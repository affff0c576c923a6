"""The solvers. Each knows a problem only as a weighted set cover."""
