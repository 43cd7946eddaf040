"""The paper's polynomial algorithms, and latest departure by time reversal."""

import random
from collections import Counter

import pytest

from tgr_exact import InputError, Instance, TemporalGraph, measure, solve
from tgr_exact.io import read_contacts

from support import oracle
from support.data import public
from support.random_instances import small_instances


def exact(instances):
    return [data for data in instances if Instance.from_dict(data).matrix.exact]


@pytest.mark.parametrize("metric", ["foremost", "latest-departure"])
def test_algorithm_encoding_and_exhaustive_search_agree(metric):
    answers = Counter()
    for data in small_instances(1, 150, metric, max_labels=None, proper=None):
        instance = Instance.from_dict(data)
        if instance.matrix.exact or not instance.period:
            expected = "realizable" if oracle.realizable(data) else "unrealizable"
            assert solve(instance, method="algorithm").status == expected, data
            assert solve(instance, method="encoding").status == expected, data
            answers[expected] += 1
    assert min(answers.values()) > 25


def test_periodic_shortest_agrees_with_exhaustive_search():
    for data in exact(small_instances(2, 150, "shortest", period=2, proper=None)):
        result = solve(Instance.from_dict(data))
        assert result.method == "polynomial algorithm"
        assert (result.status == "realizable") == oracle.realizable(data), data


@pytest.mark.parametrize("strict", [True, False])
@pytest.mark.parametrize("period", [None, 9])
@pytest.mark.parametrize("prescribed", [True, False])
def test_planted_matrices_get_few_labels(strict, period, prescribed):
    rng = random.Random(3)
    for n in (5, 12, 30, 70):
        labels = [(*rng.sample(range(n), 2), rng.randint(1, period or 25)) for _ in range(3 * n)]
        instance = measure(TemporalGraph(n, labels, period=period), "foremost", strict=strict)
        result = solve(
            instance.replace(allowed_edges=[label[:2] for label in labels] if prescribed else None)
        )
        assert (result.status, result.method) == ("realizable", "polynomial algorithm")
        assert len(result.labels) <= n * n
        assert max(map(len, result.graph.edge_times().values())) <= n


def test_a_no_names_the_entry_and_the_one_it_would_spoil():
    result = solve(Instance([[0, 1, 3], [1, 0, 2], [3, 2, 0]], "foremost", names=["x", "y", "z"]))
    assert result.status == "unrealizable"
    assert "(z, y) = 2 cannot be met" in result.reason
    assert "sooner than (x, z) = 3" in result.reason


def test_a_latest_departure_no_speaks_of_its_own_entries():
    result = solve(Instance([[0, 5], [7, 0]], "latest-departure", names=["x", "y"]))
    assert result.status == "unrealizable"
    assert "(y, x) = 7" in result.reason


@pytest.mark.parametrize(
    "keys", [{"metric": "fastest"}, {"metric": "shortest"}, {"max_labels": 1}, {"proper": True}]
)
def test_method_algorithm_says_where_none_applies(keys):
    with pytest.raises(InputError, match="no direct algorithm applies"):
        solve(Instance([[0, 1], [1, 0]], "foremost").replace(**keys), method="algorithm")


def test_the_hospital_ward_needs_two_labels_on_an_edge():
    ward = measure(read_contacts(public("contacts/hospital_lyon_contacts.dat.gz")), "foremost")
    assert solve(ward).status == "realizable"
    for backend in ("sat", "cpsat"):
        assert solve(ward.replace(max_labels=1), backend).status == "unrealizable"
        assert solve(ward.replace(max_labels=2), backend).status == "realizable"
    best = solve(ward, minimize="labels-per-edge").objective
    assert (best.value, best.optimal) == (2, True)
