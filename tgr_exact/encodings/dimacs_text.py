"""A formula as DIMACS CNF."""

from .formula import Formula
from .lowering import Lowering


def lower(formula: Formula) -> Lowering:
    """Turn everything into clauses."""
    lowering = Lowering(formula)
    lowering.cardinalities()
    lowering.differences()
    return lowering


def dimacs_text(formula: Formula) -> str:
    """The header and one clause a line, for a formula that has been lowered."""
    body = (" ".join(map(str, block.tolist())).replace(" 0 ", " 0\n") + "\n" for block in formula.blocks())
    return f"p cnf {formula.variables} {formula.clauses}\n" + "".join(body)
