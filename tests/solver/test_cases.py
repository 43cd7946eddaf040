"""Cases with known answers, and properties that hold for all instances."""

import random

import pytest

from tgr_exact import Instance, TemporalGraph, measure, solve
from tgr_exact.model.cells import MAX_TIME

from support import oracle
from support.data import cases
from support.random_instances import METRICS, random_instance, renumbered, small_instances


@pytest.mark.parametrize("name", ["traps", "tiny", "near"])
@pytest.mark.parametrize(
    ("backend", "method"), [("auto", "auto"), ("sat", "encoding"), ("cpsat", "encoding")]
)
def test_known_answers(name, backend, method):
    for case in cases(name):
        result = solve(Instance.from_dict(case["instance"]), backend, method, cores=1)
        assert result.status == case["status"], case
        assert result.reason if result.labels is None else oracle.meets(case["instance"], result.labels), case


@pytest.mark.parametrize("metric", METRICS)
def test_solve_agrees_with_exhaustive_search(metric):
    for data in small_instances(7, 150, metric):
        assert (solve(Instance.from_dict(data), cores=1).status == "realizable") == oracle.realizable(data), (
            data
        )


def test_renumbering_changes_no_answer():
    rng = random.Random(11)
    for _ in range(150):
        data = random_instance(rng, n := rng.randint(4, 6))
        twin = renumbered(data, rng.sample(range(n), n))
        assert solve(Instance.from_dict(data)).status == solve(Instance.from_dict(twin)).status, data


@pytest.mark.parametrize("metric", METRICS)
def test_one_vertex_and_no_edges(metric):
    for backend in ("sat", "cpsat"):
        assert solve(Instance([[0]], metric, max_labels=1), backend, "encoding").labels == []
        lonely = Instance([[0, "1.."], ["*", 0]], metric, allowed_edges=[])
        assert solve(lonely, backend, "encoding").status == "unrealizable"


@pytest.mark.parametrize("backend", ["auto", "sat", "cpsat"])
@pytest.mark.parametrize("metric", ["foremost", "fastest"])
@pytest.mark.parametrize("period", [None, 10**12])
def test_large_numbers_need_no_large_formula(backend, metric, period):
    labels = [(0, 1, 7), (1, 2, 3 * 10**9), (2, 3, 5 * 10**9 + 1), (3, 4, 10**9)]
    planted = measure(TemporalGraph(5, labels, period=period), metric).replace(max_labels=1)
    assert solve(planted, backend, memory_limit=200).status == "realizable"
    rows = planted.to_dict()["matrix"]
    rows[0][3] += 1
    assert (
        solve(
            planted.replace(matrix=rows, allowed_edges=[e[:2] for e in labels]), backend, memory_limit=200
        ).status
        == "unrealizable"
    )


def test_wide_ranges_need_no_large_formula():
    wide = "1000000000..2000000000"
    path = Instance(
        [[0, wide, wide], [wide, 0, wide], [wide, wide, 0]], "foremost", allowed_edges=[[0, 1], [1, 2]]
    )
    assert solve(path, memory_limit=20).status == "realizable"
    assert solve(path.replace(max_labels=1), memory_limit=20).status == "unrealizable"


def test_a_long_path_needs_a_long_lifetime():
    n = 12
    line = Instance([[abs(u - v) for v in range(n)] for u in range(n)], "shortest")
    assert solve(line).graph.lifetime >= n - 1
    assert solve(line.replace(lifetime=n - 2)).status == "unrealizable"


@pytest.mark.parametrize("method", ["auto", "encoding", "algorithm"])
@pytest.mark.parametrize("metric", ["foremost", "latest-departure"])
def test_running_out_of_64_bits_is_never_a_no(metric, method):
    late = f"{MAX_TIME}.."
    path = Instance([[0, late, late], ["*", 0, "*"], ["*", "*", 0]], metric, allowed_edges=[[0, 1], [1, 2]])
    result = solve(path, method=method)
    assert result.status == "unknown"
    assert "64 bits" in result.reason


@pytest.mark.parametrize("backend", ["sat", "cpsat"])
def test_a_witness_is_squeezed_into_64_bits(backend):
    slow = Instance([[0, "1..", 1], ["*", 0, "1.."], [1, 5 * 10**18, 0]], "fastest")
    assert solve(slow, backend).status == "realizable"
