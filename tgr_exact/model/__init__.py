"""Instances, temporal graphs and results. Immutable, and free of solvers."""
