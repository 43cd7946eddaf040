"""Unrealizable instances that keep a solver busy for as long as a test needs."""

from tgr_exact.reductions import Formula, reduction


def pigeonhole(holes):
    """The ranged image of "one more pigeon than holes"."""
    at = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    clashes = [[-a, -b] for i, row in enumerate(at) for other in at[:i] for a, b in zip(row, other)]
    return reduction("sat-ranged").build(Formula(holes * (holes + 1), at + clashes))
