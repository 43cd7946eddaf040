"""A formula as the text of a CP-SAT model (a CpModelProto)."""

from collections.abc import Iterator

import numpy as np

from ..model.matrix import Ints
from .formula import Formula, Literals
from .lowering import Lowering

_END = 2**40  # stands in for the end of a clause while the numbers become text


class CpSatText:
    """The integer times come first, then Boolean variable v at index `integers + v - 1`."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        # CP-SAT refuses models whose domains add up past 64 bits; such times become bits.
        fits = formula.span * (formula.times + 4) < 2**62
        self.integers = formula.times if fits else 0
        self.lowering = None if fits else Lowering(formula)
        self._variables = self._blocks = self._cardinalities = self._differences = self._preferred = 0

    def references(self, literals: Ints | Literals) -> Ints:
        wide = literals.astype(np.int64)
        return np.where(wide > 0, wide + self.integers - 1, wide - self.integers)

    def additions(self) -> Iterator[str]:
        """Text for all that the formula has gained since the last call."""
        formula = self.formula
        if self.lowering:
            self.lowering.differences()
        if not self._variables:
            yield f"variables {{ domain: [1, {formula.span}] }}\n" * self.integers
        yield "variables { domain: [0, 1] }\n" * (formula.variables - self._variables)
        for block in formula.blocks()[self._blocks :]:
            body = str(np.where(block == 0, _END, self.references(block))[:-1].tolist())
            opening = "constraints { bool_or { literals: "
            yield opening + body.replace(f", {_END}, ", "] } }\n" + opening + "[") + " } }\n"
        for rows, bound in formula.cardinalities[self._cardinalities :]:
            yield "".join(_at_most(row, bound) for row in self.references(rows).tolist())
        if self.integers:
            yield "".join(self._difference(*row) for row in formula.differences[self._differences :])
        if preferred := formula.preferred[self._preferred :]:
            variables = self.references(np.abs(preferred)).tolist()
            yield f"solution_hint {{ vars: {variables} values: {[int(literal > 0) for literal in preferred]} }}\n"
        self._variables, self._blocks = formula.variables, len(formula.blocks())
        self._cardinalities, self._differences = len(formula.cardinalities), len(formula.differences)
        self._preferred = len(formula.preferred)

    def _difference(self, guard: int, a: int, b: int, bound: int) -> str:
        terms = {time - 1: sign for time, sign in ((a, 1), (b, -1)) if time}
        return (
            f"constraints {{ enforcement_literal: {self.references(np.array(guard))} linear {{ vars: {list(terms)} "
            f"coeffs: {list(terms.values())} domain: [{-self.formula.span - 1}, {bound}] }} }}\n"
        )


def _at_most(variables: list[int], bound: int) -> str:
    """Cardinality constraints hold positive literals only."""
    if bound == 1:
        return f"constraints {{ at_most_one {{ literals: {variables} }} }}\n"
    return f"constraints {{ linear {{ vars: {variables} coeffs: {[1] * len(variables)} domain: [0, {bound}] }} }}\n"
