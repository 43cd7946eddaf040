import json
import subprocess
import sys

import pytest

from tgr_exact import Instance, solve
from tgr_exact.io import read_result

from support.cli import tgr, tgr_process
from support.data import ROOT

LINE = {"metric": "shortest", "names": ["Ada", "[b]Bo", "Cy"], "matrix": [[0, 1, 2], [1, 0, 1], [2, 1, 0]]}


@pytest.fixture
def line(tmp_path):
    (path := tmp_path / "line.json").write_text(json.dumps(LINE))
    return path


def test_a_yes_is_a_table_with_names(line):
    status, out, err = tgr("solve", line, "--minimize", "labels")
    assert (status, err) == (0, "")
    assert out.startswith("realizable")
    assert "labels: 3, optimal" in out
    assert "Ada - [b]Bo" in out


def test_a_no_exits_0_with_its_reason(line):
    status, out, _ = tgr("solve", line, "--max-labels", 1)
    assert status == 0
    assert out.startswith("unrealizable")
    assert "(Ada, Cy) = 2 and (Cy, Ada) = 2" in out


def test_json_from_standard_input():
    status, out, err = tgr_process("solve", "-", "--json", "--metric", "foremost", stdin="0,3\n3,0\n")
    assert (status, err) == (0, "")
    assert json.loads(out)["labels"] == [[0, 1, 3]]


def test_unknown_exits_3(line):
    status, out, _ = tgr("solve", line, "--time-limit", 0, "--json")
    assert (status, json.loads(out)["status"]) == (3, "unknown")


@pytest.mark.parametrize("name", ["answer.json", "answer.csv"])
@pytest.mark.parametrize("command", ["solve", "closest"])
def test_written_answers_verify(line, tmp_path, command, name):
    assert tgr(command, line, "-o", tmp_path / name).status == 0
    assert tgr("verify", line, tmp_path / name).status == 0
    assert tgr("verify", line, tmp_path / name, "--max-labels", 1).status == 1


def test_a_no_reads_back_and_leaves_a_contact_list_alone(line, tmp_path):
    assert tgr("solve", line, "--max-labels", 1, "-o", tmp_path / "no.json").status == 0
    assert read_result(tmp_path / "no.json").entries == ((0, 2), (2, 0))
    status, _, err = tgr("solve", line, "--max-labels", 1, "-o", tmp_path / "no.csv")
    assert (status, "was not written" in err, (tmp_path / "no.csv").exists()) == (0, True, False)


def test_proofs(line, tmp_path):
    assert tgr("solve", line, "--max-labels", 1, "--proof", tmp_path / "p").status == 0
    assert tgr("verify", line, tmp_path / "p", "--max-labels", 1).status == 0
    assert tgr("verify", line, tmp_path / "p").status == 1


def test_explain_and_closest(line):
    assert json.loads(tgr("explain", line, "--lifetime", 1, "--json").out)["entries"] in ([[0, 2]], [[2, 0]])
    assert "(Cy, Ada) = 2" in tgr("explain", line, "--max-labels", 1).out
    assert len(json.loads(tgr("closest", line, "--max-labels", 1, "--json").out)["violated"]) == 1
    assert "meets 5 of 6 entries (optimal" in tgr("closest", line, "--max-labels", 1).out


def test_enumerate(line, tmp_path):
    status, out, err = tgr("enumerate", line, "--lifetime", 2)
    assert (status, err) == (0, "tgr: 1 minimal realization in all\n")
    assert json.loads(out)["labels"] == [[0, 1, 1], [1, 2, 1], [0, 1, 2], [1, 2, 2]]
    assert tgr("enumerate", line, "--lifetime", 4, "--limit", 3, "-o", tmp_path / "all.jsonl").status == 0
    assert len((tmp_path / "all.jsonl").read_text().splitlines()) == 3


def test_export_and_decode(line, tmp_path):
    assert "means unrealizable" in tgr("export", line, "--lifetime", 2, "-o", tmp_path / "f.cnf").out
    (tmp_path / "model").write_text("SAT\n1 2 3 4 5 0\n")
    assert len(json.loads(tgr("decode", tmp_path / "f.cnf", tmp_path / "model", "--json").out)["labels"]) == 4


@pytest.mark.parametrize(
    "arguments",
    [
        ["solve", "--backend", "z3"],
        ["solve", "--method", "algorithm"],
        ["solve", "--period", 2, "--lifetime", 2],
        ["solve", "--time-limit", "soon"],
        ["solve", "--minimize", "labels", "--proof", "p"],
        ["solve", "-o", "answer.exe"],
        ["solve", "--no-such-flag"],
        ["enumerate"],
        ["export", "-o", "f.png"],
    ],
)
def test_bad_input_is_one_line_and_exit_2(line, arguments):
    status, out, err = tgr(arguments[0], line, *arguments[1:])
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_progress_names_the_lifetime():
    stages = []
    solve(Instance.from_dict(LINE), progress=stages.append)
    assert "grid: lifetime 2" in stages


def test_help_loads_no_solver_and_no_numpy():
    script = "import sys; from tgr_exact.cli.main import run; run(['--help']); print(*sys.modules)"
    out = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "enumerate" in out
    assert not {"numpy", "pysat", "ortools"} & set(out.split())


def test_the_demo_shows_a_yes_and_a_no():
    out = subprocess.run(
        [sys.executable, ROOT / "examples" / "demo.py"], capture_output=True, text=True, check=True
    ).stdout
    assert "\nrealizable" in out
    assert "\nunrealizable" in out
