"""A reduction of one's own, with a correct and a faulty version.

    tgr validate examples/my_reduction.py:my_reduction --random 50
    tgr validate examples/my_reduction.py:broken --random 50

SAT reduces to foremost realization on a prescribed graph with one label per edge. Each literal meets
`goal` once, at time 1 (false) or at time 2 (true). `goal` must reach each variable's vertex at time 2,
which takes a false literal, and each clause must reach `goal` at time 2, which takes a true one.
"""

from tgr_exact import Instance
from tgr_exact.reductions import Reduction


def vertices(formula):
    """Each vertex's name with its index. A literal is named by its number."""
    variables = range(1, formula.variables + 1)
    names = ["goal", *variables, *(-x for x in variables), *(f"x{x}" for x in variables)]
    names += [f"c{j}" for j in range(1, len(formula.clauses) + 1)]
    return {name: index for index, name in enumerate(names)}


def lift(formula, assignment):
    at = vertices(formula)
    labels = []
    for x in range(1, formula.variables + 1):
        true = x if assignment.get(x) else -x
        labels += [(at[true], at["goal"], 2), (at[-true], at["goal"], 1)]
        labels += [(at[true], at[f"x{x}"], 2), (at[-true], at[f"x{x}"], 2)]
    for j, clause in enumerate(formula.clauses, 1):
        labels += [(at[f"c{j}"], at[literal], 1) for literal in clause]
    return labels


def build(formula, max_labels=1):
    at = vertices(formula)
    matrix = [["*"] * len(at) for _ in at]
    for x in range(1, formula.variables + 1):
        matrix[at["goal"]][at[f"x{x}"]] = 2
    for j in range(1, len(formula.clauses) + 1):
        matrix[at[f"c{j}"]][at["goal"]] = 2
    edges = [(u, v) for u, v, _ in lift(formula, {})]  # every assignment uses the same edges
    return Instance(matrix, "foremost", max_labels=max_labels, allowed_edges=edges, names=list(at))


def project(formula, graph):
    at, times = vertices(formula), graph.edge_times()
    return {x: times.get((at["goal"], at[x])) == [2] for x in range(1, formula.variables + 1)}


my_reduction = Reduction("sat", build, lift, project)

# With two labels on an edge, a literal can be both false and true.
broken = Reduction("sat", lambda formula: build(formula, max_labels=2))
