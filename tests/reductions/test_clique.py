"""The reductions from Multicolored Clique, without the solver."""

from itertools import combinations, product
from random import Random

import networkx as nx
import pytest

from tgr_exact import InputError, TemporalGraph, verify
from tgr_exact.generators import random_coloured_graph
from tgr_exact.reductions import ColouredGraph, PreconditionError, reduction
from tgr_exact.reductions.bicliques import tangled_pairs, untangled
from tgr_exact.reductions.samples import small_coloured_graph

VARIANTS = [
    {},
    {"max_labels": 1},
    {"max_labels": 1, "periodic": True},
    {"strict": False},
    {"proper": True},
    {"strict": False, "max_labels": 1},
    {"strict": False, "max_labels": 1, "periodic": True},
]
PATH = ColouredGraph([0, 0, 1, 1], [(0, 2), (1, 2), (1, 3)])


def is_clique(graph, members):
    return set(combinations(sorted(members), 2)) <= set(graph.edges)


def cliques(graph):
    return [members for members in product(*graph.classes) if is_clique(graph, members)]


@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_lift_realizes_the_image_and_project_undoes_it(variant):
    chosen, rng = reduction("clique-fastest", **variant), Random(2)
    graphs = [ColouredGraph([0], []), PATH, *(small_coloured_graph(rng) for _ in range(25))]
    witnessed = [(graph, rng.choice(found)) for graph in graphs if (found := cliques(graph))]
    assert len(witnessed) > 10
    for graph, clique in witnessed:
        labeling = chosen.lift(graph, clique)
        assert verify(chosen.build(graph), labeling)
        assert chosen.project(graph, labeling) == clique


def test_vertices_that_are_no_clique_give_a_path_that_is_too_fast():
    chosen = reduction("clique-fastest", strict=False)
    assert verify(chosen.build(PATH), chosen.lift(PATH, (0, 3))).violated == ((0, 3),)


def test_a_source_that_meets_the_precondition_gets_the_papers_image():
    graph, k = random_coloured_graph(4, 3, planted=True, bicliques=True), 3
    strict, loose = (reduction("clique-fastest", strict=flag).build(graph) for flag in (True, False))
    assert (strict.n, loose.n) == (12 + 6 + (k + 1) + (2 * k + 2), 12 + 4 + (k + 1))
    assert reduction("clique-fastest", max_labels=1).build(graph).matrix == strict.matrix
    assert verify(strict.replace(max_labels=1), reduction("clique-fastest").lift(graph, cliques(graph)[0]))

    at = {name: v for v, name in enumerate(strict.names)}
    expected = {"s t": 8, "t s": 17, "s l1": 9, "t' s": 9, "v1 v2": 9, "x1 x2": 2, "s v1": 2, "x2 v1": 1}
    assert {pair: strict.matrix.low[tuple(map(at.get, pair.split()))] for pair in expected} == expected
    kept = [at[name] for name in loose.names]
    assert (strict.matrix.low[kept][:, kept] == loose.matrix.low).all()


@pytest.mark.parametrize(("size", "twins"), [(1, 7), (2, 9), (3, 11)])
def test_the_twin_count_is_linear(size, twins):
    image = reduction("clique-fastest", strict=False, max_labels=1).build(random_coloured_graph(size, 2))
    assert sum(name.startswith("s'") for name in image.names) == twins


def test_the_repair_gives_disjoint_bicliques_and_the_same_cliques():
    rng, repaired = Random(3), 0
    for graph in (small_coloured_graph(rng) for _ in range(60)):
        mended = untangled(graph)
        repaired += mended.k > graph.k
        whole = nx.Graph(e for e in mended.edges if mended.colours[e[0]] != mended.colours[e[1]])
        whole.add_nodes_from(range(mended.n))
        for first, second in combinations(mended.classes, 2):
            between = whole.subgraph(first + second)
            for part in nx.connected_components(between):
                assert between.subgraph(part).size() == len(part & {*first}) * len(part & {*second})
        full = [
            sorted(c, key=mended.colours.__getitem__) for c in nx.find_cliques(whole) if len(c) == mended.k
        ]
        assert sorted(tuple(c[: graph.k]) for c in full) == cliques(graph)
        assert not tangled_pairs(mended)
    assert repaired > 10


def test_broken_preconditions_are_noted_or_named():
    assert "added a class" in " ".join(reduction("clique-fastest", max_labels=1).notes(PATH))
    assert "several labels" in " ".join(reduction("clique-fastest").notes(PATH))
    assert not list(reduction("clique-fastest", strict=False).notes(PATH))
    assert "independent" in " ".join(reduction("clique-fastest").notes(ColouredGraph([0, 0], [(0, 1)])))
    with pytest.raises(PreconditionError, match="disjoint union of bicliques"):
        reduction("clique-fastest", max_labels=1).build(random_coloured_graph(50, 3))


@pytest.mark.parametrize("key", ["period", "lifetime"])
@pytest.mark.parametrize(
    "variant", [{}, {"max_labels": 1}, {"strict": False}, {"strict": False, "max_labels": 1}]
)
def test_the_least_period_or_lifetime_that_is_accepted_holds_every_lift(key, variant):
    with pytest.raises(PreconditionError, match="at least") as refusal:
        reduction("clique-fastest", **variant, **{key: 5}).build(PATH)
    least = int(str(refusal.value).split("at least ")[1].split(",")[0])
    chosen = reduction("clique-fastest", **variant, **{key: least})
    assert all(verify(chosen.build(PATH), chosen.lift(PATH, clique)) for clique in cliques(PATH))


def test_project_follows_a_path_across_the_end_of_the_period():
    chosen = reduction("clique-fastest", max_labels=1, periodic=True)
    graph = chosen.lift(PATH, (1, 3))
    start = graph.edge_times()[graph.names.index("x1"), graph.names.index("s")][0]
    labels = [(u, v, (t - start - 3) % graph.period + 1) for u, v, t in graph.labels.tolist()]
    assert chosen.project(PATH, TemporalGraph(graph.n, labels, period=graph.period)) == (1, 3)
    with pytest.raises(InputError, match="no realization"):
        chosen.project(PATH, TemporalGraph(graph.n))


@pytest.mark.parametrize("seed", range(10))
def test_copies_of_a_plain_graph_have_a_multicoloured_clique_up_to_its_clique_number(seed):
    plain = nx.gnp_random_graph(6, 0.5, seed=seed)
    most = max(map(len, nx.find_cliques(plain)))
    assert cliques(ColouredGraph.from_graph(6, plain.edges, most))
    assert not cliques(ColouredGraph.from_graph(6, plain.edges, most + 1))
