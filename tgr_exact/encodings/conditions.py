"""The side conditions, written once on the label variables. See encodings/conditions.md."""

import numpy as np

from ..model.matrix import Ints
from .formula import TRUE, Formula, Literals
from .problem import Problem


def restrict_labels(formula: Formula, problem: Problem, ends: Ints, labels: Literals) -> Literals:
    """The label cap and the budgets. labels[i] says that edge ends[i] has one more label.

    Returns what the budget counts: the edges in use if it is on edges, else the labels.
    """
    edge = ends[:, 0] * problem.n + ends[:, 1]
    if problem.cap:
        free = labels != TRUE  # presolve fixes labels only on edges that cannot pass the cap
        formula.at_most(problem.cap, edge[free], labels[free])
    if problem.budget.labels is not None:
        formula.at_most(problem.budget.labels, np.zeros_like(edge), labels)
    if problem.budget.edges is not None:
        distinct, index = np.unique(edge, return_inverse=True)
        used = formula.new(len(distinct))
        formula.add(-labels, used[index])
        formula.at_most(problem.budget.edges, np.zeros_like(distinct), used)
        return used
    return labels


def keep_proper(formula: Formula, problem: Problem, ends: Ints, slots: Ints, labels: Literals) -> None:
    """At most one label per vertex and time slot."""
    if problem.proper:
        formula.at_most(1, (slots[:, None] * problem.n + ends).ravel(), np.repeat(labels, 2))
