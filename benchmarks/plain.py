"""The peer for planted instances: a textbook time-expanded encoding, with no presolve, on CaDiCaL.

    python -m benchmarks.plain INSTANCE.json LIFETIME

It is told a lifetime that works. Its one concession is the paper's remark that, for fastest and
shortest, only pairs with an entry of 1 can be edges.
"""

import json
import sys
from collections.abc import Callable
from itertools import combinations

from pysat.card import CardEnc
from pysat.solvers import Cadical195

from tgr_exact import Instance, verify
from tgr_exact.model.cells import INF

Layer = list[int]
"""A literal per vertex."""


class Plain:
    def __init__(self, instance: Instance, lifetime: int) -> None:
        self.instance, self.n, self.times = instance, instance.n, instance.period or lifetime
        self.solver, self.top = Cadical195(), 1
        self.solver.add_clause([1])
        low, pairs = instance.matrix.low, instance.allowed_edges or combinations(range(self.n), 2)
        edges = [(u, v) for u, v in pairs if instance.metric == "foremost" or low[u, v] == low[v, u] == 1]
        self.on = {edge: [self.variable() for _ in range(self.times)] for edge in edges}
        self.near: list[list[tuple[int, list[int]]]] = [[] for _ in range(self.n)]
        for (u, v), labels in self.on.items():
            self.near[u].append((v, labels))
            self.near[v].append((u, labels))
            if instance.max_labels:
                cap = CardEnc.atmost(labels, instance.max_labels, top_id=self.top)
                self.solver.append_formula(cap.clauses)
                self.top = max(self.top, cap.nv)
        for source in range(self.n):
            self.constrain(
                source, getattr(self, instance.metric)([1 if v == source else -1 for v in range(self.n)])
            )

    def variable(self) -> int:
        self.top += 1
        return self.top

    def any_of(self, literals: list[int]) -> int:
        result = self.variable()
        self.solver.append_formula([[-result, *literals], *([result, -literal] for literal in literals)])
        return result

    def hop(self, stay: Layer, tails: Layer, t: int) -> Layer:
        """Reached already, or over one edge at time t + 1 from a tail."""
        layer = []
        for w in range(self.n):
            ways = [stay[w]]
            for v, labels in self.near[w]:
                way, label = self.variable(), labels[t % self.times]
                self.solver.append_formula([[-way, tails[v]], [-way, label], [way, -tails[v], -label]])
                ways.append(way)
            layer.append(self.any_of(ways))
        return layer

    def sweep(self, layer: Layer, first: int, steps: int) -> list[Layer]:
        layers = [layer]
        for t in range(first, first + steps):
            for _ in range(1 if self.instance.strict else self.n - 1):
                layer = self.hop(layer, layer, t)
            layers.append(layer)
        return layers

    def foremost(self, start: Layer) -> Callable[[int, int], int]:
        layers = self.sweep(start, 0, self.times)
        return lambda v, k: layers[min(k, self.times)][v]

    def fastest(self, start: Layer) -> Callable[[int, int], int]:
        longest = self.instance.period and self.instance.matrix.largest()
        sweeps = [self.sweep(start, first, longest or self.times - first) for first in range(self.times)]
        return lambda v, k: self.any_of([layers[min(k, len(layers) - 1)][v] for layers in sweeps])

    def shortest(self, start: Layer) -> Callable[[int, int], int]:
        most = min(self.n - 1, self.times) if self.instance.strict else self.n - 1
        by_hops = [[start] * (self.times + 1)]
        for _ in range(most):
            layers = [start]
            for t in range(self.times):
                layers.append(self.hop(layers[t], by_hops[-1][t + (not self.instance.strict)], t))
            by_hops.append(layers)
        return lambda v, k: by_hops[min(k, most)][-1][v]

    def constrain(self, source: int, at_most: Callable[[int, int], int]) -> None:
        for v in set(range(self.n)) - {source}:
            parts = []
            for low, high in self.instance.matrix[source, v]:
                parts.append(-self.any_of([at_most(v, low - 1), -1 if high == INF else -at_most(v, high)]))
            self.solver.add_clause(parts)


def main(path: str, lifetime: str) -> None:
    with open(path, encoding="utf-8") as file:
        instance = Instance.from_dict(json.load(file))
    plain = Plain(instance, int(lifetime))
    clauses, status = plain.solver.nof_clauses(), "unknown"
    if plain.solver.solve():
        model = set(plain.solver.get_model())
        labels = [(*edge, t) for edge, on in plain.on.items() for t, x in enumerate(on, 1) if x in model]
        status = "realizable" if verify(instance, labels) else "wrong"
    print(json.dumps({"status": status, "clauses": clauses}))


if __name__ == "__main__":
    main(*sys.argv[1:])
