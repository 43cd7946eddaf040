"""Connectivity within one snapshot, for non-strict paths. See encodings/links.md."""

import numpy as np

from ..model.matrix import Ints, Mask
from .formula import FALSE, TRUE, Formula, Literals


def snapshot_links(formula: Formula, ends: Ints, labels: Literals, linkable: Mask) -> tuple[Ints, Literals]:
    """Pairs of vertices, with literals that imply a path between them over the labels that are on.

    `labels` has a row per edge and a column per snapshot. This is Floyd and Warshall's closure as a
    circuit, so no two links can justify each other. Only `linkable` pairs get a link.
    """
    vertices, local = np.unique(ends, return_inverse=True)
    a, b = local.reshape(-1, 2).T
    size = len(vertices)
    formula.reserve(size * size * labels.shape[1] / 20)
    link = np.full((size, size, labels.shape[1]), FALSE, dtype=np.int32)
    link[a, b] = link[b, a] = labels
    known = np.zeros((size, size), dtype=bool)
    known[a, b] = known[b, a] = True
    wanted = np.triu(linkable[np.ix_(vertices, vertices)], 1)
    for k in np.argsort(known.sum(axis=1), kind="stable").tolist():
        near = np.flatnonzero(known[k])
        if len(near) > 1:
            i, j = (near[side] for side in np.nonzero(wanted[np.ix_(near, near)]))
            link[i, j] = link[j, i] = _old_or_both(formula, link[i, j], link[i, k], link[k, j])
            known[i, j] = known[j, i] = True
    i, j = np.nonzero(np.triu(known))
    return np.column_stack([vertices[i], vertices[j]]), link[i, j]


def _old_or_both(formula: Formula, old: Literals, first: Literals, second: Literals) -> Literals:
    result = np.where((first == TRUE) & (second == TRUE), TRUE, old)
    open_ = result != TRUE
    result[open_] = gates = formula.new(int(np.count_nonzero(open_)))
    formula.add(-gates, old[open_], first[open_])
    formula.add(-gates, old[open_], second[open_])
    return result
