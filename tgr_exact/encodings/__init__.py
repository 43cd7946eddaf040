"""Instance -> solver-neutral formula -> labels again. No module here imports a solver.

Each encoding has a page in the repository's top-level encodings/ folder.
"""
