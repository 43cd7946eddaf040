"""PySAT and CP-SAT behind one small interface, and the child processes in which they run."""
