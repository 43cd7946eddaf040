"""Pictures and notebook HTML: what they show, and that names stay text."""

import json
import random
import shutil
import subprocess
import sys
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest

from tgr_exact import InputError, Instance, Result, TemporalGraph, measure
from tgr_exact.pictures import draw
from tgr_exact.pictures.drawing import scene_of
from tgr_exact.pictures.html import matrix_html, to_html
from tgr_exact.pictures.scene import ALERT

from support.cli import tgr

NAMES = [r"$\bad{$", "<b>&amp;", "a_b%#^~", r"\input{x}"]
GRAPH = TemporalGraph(4, [(0, 1, 1), (0, 1, 4), (1, 2, 2), (2, 3, 7)], names=NAMES)
YES = Result("realizable", GRAPH, "sweep", None, GRAPH.names)
MATRIX = measure(GRAPH, "foremost")
VIEWS = [(YES, "graph"), (GRAPH, "timeline"), (MATRIX, "matrix")]


def random_graph(n, m):
    generator = random.Random(n)
    return TemporalGraph(n, [(*generator.sample(range(n), 2), generator.randint(1, 50)) for _ in range(m)])


def svg_texts(path):
    return [node.text for node in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize(("thing", "view"), VIEWS)
def test_names_stay_text(tmp_path, thing, view):
    draw(thing, tmp_path / "p.svg", view=view)
    assert set(NAMES) <= set(svg_texts(tmp_path / "p.svg"))
    draw(thing, tmp_path / "p.tikz", view=view)
    tikz = (tmp_path / "p.tikz").read_text()
    assert r"{\textbackslash{}input\{x\}}" in tikz
    assert r"{a\_b\%\#\textasciicircum{}\textasciitilde{}}" in tikz


@pytest.mark.parametrize(
    ("name", "start"),
    [("p.png", b"\x89PNG"), ("p.pdf", b"%PDF"), ("p.svg", b"<?xml"), ("p.tex", b"\\documentclass")],
)
def test_forms_are_reproducible(tmp_path, name, start):
    versions = set()
    for _ in range(2):
        draw(GRAPH, tmp_path / name)
        versions.add((tmp_path / name).read_bytes())
    assert [data[: len(start)] for data in versions] == [start]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_tikz_compiles(tmp_path):
    for thing, view in VIEWS:
        draw(thing, tmp_path / f"{view}.tikz", view=view)
    body = "".join(rf"\input{{{view}.tikz}}\par" for _, view in VIEWS)
    (tmp_path / "p.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-draftmode", "-halt-on-error", "p.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode == 0


def test_the_graph_shows_every_label():
    assert {"1,4", "2", "7"} <= {text.get_text() for text in draw(GRAPH).axes[0].texts}


def test_the_timeline_has_a_panel_per_time_or_stretch():
    scene = scene_of(GRAPH, "timeline")
    assert [text.text for text in scene.texts if text.text.startswith("t =")] == [
        f"t = {t}" for t in (1, 2, 4, 7)
    ]
    assert len(scene.lines) == 4
    assert len(scene_of(random_graph(75, 900), "timeline").frames) == 12


def test_a_conflict_is_outlined_at_its_cell():
    scene = scene_of(MATRIX, conflict=[(3, 0)])
    (mark,) = (frame for frame in scene.frames if frame.colour == ALERT)
    assert [
        t.text for t in scene.texts if 0 < t.x - mark.x < mark.width and 0 < t.y - mark.y < mark.height
    ] == ["∞"]


@pytest.mark.parametrize(
    ("n", "m"), [(1, 0), (2, 1), (9, 0), (9, 1), (20, 30), (20, 150), (75, 110), (200, 300)]
)
def test_vertices_do_not_collide(n, m):
    graph = random_graph(n, m)
    for scene in (scene_of(graph, "timeline"), scene_of(measure(graph, "fastest"))):
        assert np.isfinite(scene.bounds()).all()
    discs = scene_of(graph).discs
    assert len(discs) == n
    assert n > 120 or all(np.hypot(a.x - b.x, a.y - b.y) > 2 * a.radius for a, b in combinations(discs, 2))


@pytest.mark.parametrize(
    ("thing", "options", "cause"),
    [
        (MATRIX, {"view": "graph"}, "solve it"),
        (GRAPH, {"view": "matrix"}, "measure"),
        (GRAPH, {"view": "grph"}, "did you mean 'graph'"),
        (MATRIX, {"conflict": [(0, 9)]}, "not an entry"),
        (Result("unknown", None, "", "", ()), {}, "no graph"),
        ("x.json", {}, "takes an Instance"),
    ],
)
def test_refusals(thing, options, cause):
    with pytest.raises(InputError, match=cause):
        draw(thing, **options)


def test_without_matplotlib(tmp_path, monkeypatch):
    assert "<img" in to_html(YES)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "<img" not in to_html(YES)
    draw(GRAPH, tmp_path / "p.tikz")
    with pytest.raises(InputError, match="draw"):
        draw(GRAPH, tmp_path / "p.svg")


@pytest.mark.parametrize("thing", [YES, GRAPH, MATRIX])
def test_html_escapes_names(thing):
    html = to_html(thing)
    assert "&lt;b&gt;&amp;amp;" in html
    assert "$\\" not in html


def test_html_is_bounded_and_keeps_marks():
    graph = random_graph(300, 5000)
    html = matrix_html(measure(graph, "foremost"), [(250, 7)])
    assert (html.count("outline:"), html.count("<th>250</th>")) == (1, 1)
    assert max(len(html), len(to_html(graph))) < 20_000


@pytest.mark.parametrize(
    ("content", "flags", "shown"),
    [
        (json.dumps(YES.to_dict()), [], "1,4"),
        (json.dumps(MATRIX.to_dict()), [], "strict foremost"),
        (json.dumps(MATRIX.to_dict()), ["--view", "timeline"], "t = 7"),
        ("u,v,t\na,b,3\nb,c,5\n", ["--view", "timeline"], "t = 5"),
        ("a b 3\nb c 5\na c 6\n", ["--view", "matrix", "--metric", "fastest"], "strict fastest"),
        ("0,1,2\n1,0,2\ninf,2,0\n", ["--metric", "foremost"], "∞"),
        ('[[0, 1, 2], [1, 0, 2], ["inf", 2, "*"]]', ["--metric", "foremost"], "∞"),
        ("[[0, 1], [2, 0]]", ["--metric", "foremost", "--conflict"], "outlined: a conflict of 2 entries"),
    ],
)
def test_the_command(tmp_path, content, flags, shown):
    (tmp_path / "in").write_text(content, encoding="utf-8")
    run = tgr("draw", tmp_path / "in", "-o", tmp_path / "p.svg", *flags)
    assert run.status == 0, run.err
    assert shown in svg_texts(tmp_path / "p.svg")


def test_the_command_says_when_there_is_no_graph(tmp_path):
    (tmp_path / "i.json").write_text(json.dumps(Instance([[0, 1], [2, 0]], "foremost").to_dict()))
    run = tgr("draw", tmp_path / "i.json", "-o", tmp_path / "p.svg", "--view", "graph")
    assert (run.status, (tmp_path / "p.svg").exists()) == (2, False)
    assert "--conflict" in run.err
