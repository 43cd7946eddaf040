"""The dynamic program, against exhaustive search and against the encoding."""

from itertools import permutations, product
from random import Random

import pytest

from tgr_exact import Instance, solve, verify
from tgr_exact.algorithms.foremost import Unmet, realize_exact
from tgr_exact.algorithms.ranged import realize_ranged
from tgr_exact.generators import near_miss, planted
from tgr_exact.model.cells import MAX_TIME

from support import oracle
from support.data import cases


def decided(instance):
    answer = realize_ranged(instance)
    assert isinstance(answer, str) or verify(instance, answer)
    return not isinstance(answer, str)


def drawn(n, seed, ranges, times):
    rng = Random(seed)
    options = {"strict": rng.random() < 0.5, "prescribed": rng.random() < 0.5, "ranges": ranges, "seed": seed}
    options |= {"lifetime": rng.choice([None, times]), "times": times, "density": 0.7}
    return planted(n, **options).instance if seed % 4 == 0 else near_miss(n, **options)


def test_cases_with_known_answers():
    chosen = [
        case
        for case in cases("tiny") + cases("traps")
        if case["instance"]["metric"] == "foremost"
        and not any(map(case["instance"].get, ["period", "max_labels", "proper"]))
    ]
    assert len(chosen) > 100
    for case in chosen:
        assert decided(Instance.from_dict(case["instance"])) == (case["status"] == "realizable")


def test_three_vertices_against_exhaustive_search():
    instances = [drawn(3, seed, 0.7, 3) for seed in range(150)]
    answers = [decided(instance) for instance in instances]
    assert answers == [oracle.realizable(instance.to_dict()) for instance in instances]
    assert 30 < sum(answers) < 130


@pytest.mark.parametrize("strict", [True, False])
def test_the_pruning_loses_no_choice_of_values(strict):
    rng, answers = Random(4), []
    for seed in range(60):
        data = near_miss(5, strict=strict, prescribed=seed % 2 == 0, times=4, seed=seed).to_dict()
        loose = rng.sample(list(permutations(range(5), 2)), 3)
        choices = [[*rng.sample([1, 2, 3, 4, 5, "inf"], 3), data["matrix"][u][v]] for u, v in loose]

        def having(cells, data=data, loose=loose):
            for (u, v), cell in zip(loose, cells):
                data["matrix"][u][v] = cell
            return Instance.from_dict(data)

        answers.append(any(not isinstance(realize_exact(having(c)), Unmet) for c in product(*choices)))
        assert decided(having("|".join(map(str, values)) for values in choices)) == answers[-1]
    assert len(set(answers)) == 2


def test_five_vertices_against_the_encoding():
    instances = [drawn(5, seed, 0.6, 6) for seed in range(80)]
    answers = [decided(instance) for instance in instances]
    assert answers == [solve(one, method="encoding", cores=1).status == "realizable" for one in instances]
    assert 20 < sum(answers) < 75


@pytest.mark.parametrize(("low", "realizable"), [(10**15, True), (MAX_TIME - 2, True), (MAX_TIME - 1, False)])
def test_a_chain_takes_times_above_every_lower_end(low, realizable):
    matrix = [["*"] * 4 for _ in range(4)]
    matrix[0][1:] = [f"{low}.."] * 3
    assert decided(Instance(matrix, "foremost", allowed_edges=[(0, 1), (1, 2), (2, 3)])) == realizable


def test_an_entry_that_allows_inf_need_not_be_reached():
    assert realize_ranged(Instance([[0, "1..inf"], ["inf", 0]], "foremost")).lifetime == 0


def test_two_vertices_cannot_justify_each_other_within_a_snapshot():
    matrix = [[0, "1..2", "1..2"], ["*", 0, "*"], ["*", "*", 0]]
    assert not decided(Instance(matrix, "foremost", strict=False, allowed_edges=[(1, 2)]))


def test_a_no_names_an_entry():
    assert "(a, b) = 1..2" in realize_ranged(
        Instance([[0, "1..2"], ["3..4", 0]], "foremost", names=["a", "b"])
    )
    assert "lifetime 2" in realize_ranged(Instance([[0, "3..4"], ["*", 0]], "foremost", lifetime=2))
