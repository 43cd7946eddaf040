"""Turn cardinality constraints and integer differences into clauses. See encodings/lowering.md."""

import numpy as np

from .formula import FALSE, TRUE, Difference, Formula, Literals

_PAIRWISE_UP_TO = 5


class Lowering:
    """Adds the clauses to the formula itself. Call again after the formula has grown."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self._cardinalities = self._differences = 0
        self.bits = np.zeros((0, 0), dtype=np.int32)
        self._gaps: dict[tuple[int, int], Literals] = {}

    def cardinalities(self) -> None:
        for rows, bound in self.formula.cardinalities[self._cardinalities :]:
            if bound == 0:
                self.formula.add(-rows)
            elif bound == 1 and rows.shape[1] <= _PAIRWISE_UP_TO:
                first, second = np.triu_indices(rows.shape[1], 1)
                self.formula.add(-rows[:, first], -rows[:, second])
            else:
                _totalizer(self.formula, rows, bound)
        self._cardinalities = len(self.formula.cardinalities)

    def differences(self) -> None:
        """Times are binary numbers, lowest bit first."""
        formula = self.formula
        fresh = formula.differences[self._differences :]
        self._differences = len(formula.differences)
        if formula.times and not len(self.bits):
            width = formula.span.bit_length()
            self.bits = np.vstack([np.full(width, FALSE, dtype=np.int32), formula.new(formula.times, width)])
            formula.add(*self.bits[1:].T)
            _at_most_constant(
                formula, np.full(formula.times, TRUE), self.bits[1:], [formula.span] * formula.times
            )
        if orders := [d for d in fresh if d.bound in (0, -1)]:
            guard, a, b, bound = np.array(orders).T
            _compare(formula, guard, self.bits[a], self.bits[b], strict=bound == -1)
        if gaps := [d for d in fresh if d.bound not in (0, -1)]:
            self._bound_gaps(gaps)

    def _bound_gaps(self, gaps: list[Difference]) -> None:
        """With w bits, time[a] + ~time[b] is the difference plus 2^w - 1. Each pair is summed once."""
        width = self.bits.shape[1]
        pairs = sorted({(max(d.a, d.b), min(d.a, d.b)) for d in gaps} - self._gaps.keys())
        if pairs:
            a, b = np.array(pairs).T
            self._gaps.update(zip(pairs, _add(self.formula, self.bits[a], -self.bits[b])))
        # The complement of the sum for (b, a) is the difference for (a, b) plus 2^w.
        sums = np.array([self._gaps[d.a, d.b] if d.a > d.b else -self._gaps[d.b, d.a] for d in gaps])
        bounds = [d.bound + 2**width - (d.a > d.b) for d in gaps]
        _at_most_constant(self.formula, np.array([d.guard for d in gaps]), sums, bounds)


def _totalizer(formula: Formula, rows: Literals, bound: int) -> None:
    """Merge unary counters pairwise. counters[row, node, j] is forced by more than j true inputs."""
    counters = rows[:, :, None]
    while counters.shape[1] > 1:
        if counters.shape[1] % 2:
            counters = np.concatenate([counters, np.full_like(counters[:, :1], FALSE)], axis=1)
        height, nodes, width = counters.shape
        sides = np.concatenate([np.full((height, nodes, 1), TRUE, dtype=np.int32), counters], axis=2)
        left, right = sides[:, 0::2], sides[:, 1::2]
        counters = formula.new(height, nodes // 2, min(2 * width, bound) if nodes > 2 else 0)
        formula.reserve(height * nodes * min(width, bound) ** 2 / 2 if nodes > 2 else 0)
        for i in range(width + 1):
            j = np.arange(i == 0, min(width, counters.shape[2] - i) + 1)
            formula.add(-left[:, :, i, None], -right[:, :, j], counters[:, :, i + j - 1])
            if 0 <= bound + 1 - i <= width:
                formula.add(-left[:, :, i], -right[:, :, bound + 1 - i])


def _compare(formula: Formula, guard: Literals, a: Literals, b: Literals, strict: np.ndarray) -> None:
    """From the top bit down, `tied` says that the lower bits must still put a below b."""
    tied = guard
    for bit in reversed(range(a.shape[1])):
        lower = formula.new(len(a)) if bit else np.where(strict, FALSE, TRUE)
        formula.add(-tied, -a[:, bit], b[:, bit])
        formula.add(-tied, -a[:, bit], lower)
        formula.add(-tied, b[:, bit], lower)
        tied = lower


def _at_most_constant(formula: Formula, guard: Literals, number: Literals, bounds: list[int]) -> None:
    """The bounds must lie in 0..2^width - 1."""
    constants = [[TRUE if bound >> bit & 1 else FALSE for bit in range(number.shape[1])] for bound in bounds]
    _compare(formula, guard, number, np.array(constants), strict=np.zeros(len(number), dtype=bool))


def _add(formula: Formula, a: Literals, b: Literals) -> Literals:
    """Ripple-carry sums, one bit wider than their terms."""
    count, width = a.shape
    total, carries = formula.new(count, width), formula.new(count, width)
    carry_in = np.column_stack([np.full(count, FALSE), carries[:, :-1]])
    for sign in (1, -1):
        x, y, z, s, c = (sign * bits for bits in (a, b, carry_in, total, carries))
        formula.add(-x, -y, -z, s)
        for p, q, r in ((x, y, z), (y, z, x), (z, x, y)):
            formula.add(-p, -q, c)
            formula.add(-p, q, r, s)
    return np.column_stack([total, carries[:, -1]])
