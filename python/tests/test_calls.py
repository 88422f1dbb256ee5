"""Every problem and method, certificates, files, results and Ctrl-C."""

import json
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import clustercert
import networkx as nx
import pytest
from clustercert import _keywords, _options

ROOT = Path(__file__).resolve().parents[2]
KARATE = nx.karate_club_graph()
HARD = nx.gnp_random_graph(150, 0.5, seed=1)
# Two triangles and an edge between them.
BRIDGE = nx.relabel_nodes(nx.barbell_graph(3, 0), lambda v: ("v", v))


def command(*words):
    done = subprocess.run(
        [sys.executable, "-m", "clustercert", *map(str, words), "--json"], capture_output=True, check=False
    )
    return json.loads(done.stdout)


def test_every_keyword_has_a_type():
    types = {
        "solve": _options.SolveOptions,
        "certify": _options.CertifyOptions,
        "check": _options.CheckOptions,
        "difftest": _options.DifftestOptions,
    }
    for call, options in types.items():
        assert set(_keywords.known(call)) == {*options.__annotations__, "time_limit"}


@pytest.mark.filterwarnings("ignore::clustercert.ReadingWarning")
def test_the_corpus_is_solved_again_from_its_graphs():
    cases = list(clustercert.read_corpus(ROOT / "corpus"))
    assert {case.problem for case in cases} == {row["problem"] for row in command("methods")}
    for case in cases:
        result = clustercert.solve(case.graph, case.problem, threads=1, **case.options)
        assert (result.status, result.quality) == (case.answer.status, case.answer.quality), case.name
        assert result.quality is not None or result.cost == case.answer.cost
        if case.answer.clusters is not None:
            judged = clustercert.certify(
                case.graph, case.answer.clusters, case.problem, threads=1, **case.options
            )
            assert judged.verdict == "optimal", case.name


def test_a_damaged_corpus_is_refused(tmp_path):
    command("corpus", "build", tmp_path / "c", "--problem", "modularity", "--count", 1)
    next((tmp_path / "c").glob("*/*.gr")).write_text("p cep 1 0\n")
    with pytest.raises(ValueError, match="differs from what the certificate says"):
        list(clustercert.read_corpus(tmp_path / "c"))


@pytest.mark.parametrize("method", [row["method"] for row in command("methods", "cluster-editing")])
def test_methods(method):
    result = clustercert.solve(BRIDGE, "cluster-editing", method=method, certificate=True)
    assert (result.method, result.cost, result.certified) == (method, 1, True)
    assert (result.deleted_edges, result.inserted_edges) == ([(("v", 2), ("v", 3))], [])


def test_options_and_solutions_that_name_vertices():
    result = clustercert.solve(BRIDGE, "seeded-subgraph", seeds=[("v", 5)], extra=2)
    assert result.membership == [-1, -1, -1, 0, 0, 0]
    assert clustercert.certify(BRIDGE, {("v", 2)}, "cluster-vertex-deletion").verdict == "optimal"
    heavy = dict.fromkeys(BRIDGE, 0) | {("v", 0): 5}
    assert clustercert.solve(BRIDGE, "isolated-subgraph", size=3, vertex_weights=heavy).membership[5] == 0


def test_a_file_gives_what_the_command_gives(tmp_path):
    graph, split = ROOT / "examples/karate.gr", ROOT / "examples/karate-split.csv"
    files = {"output": tmp_path / "s.csv", "certificate": tmp_path / "c.gz", "report": tmp_path / "r.html"}
    with pytest.warns(clustercert.ReadingWarning, match="header"):
        result = clustercert.certify(graph, split, threads=1, **files)
    for field, value in command("certify", "modularity", graph, split, "--threads", 1).items():
        if field not in ("clusters", "notices", "seconds", "check_seconds"):
            assert getattr(result, field) == value, field
    assert command("check", files["certificate"], "--solution", files["output"])["verdict"] == "optimal"
    assert files["report"].read_text() == result.html()
    assert clustercert.certify(graph, result.membership).verdict == "optimal"
    assert (
        clustercert.certify(graph, [set(map(int, members)) for members in result.clusters]).verdict
        == "optimal"
    )
    assert clustercert.check(files["certificate"], graph).optimal


def test_check():
    result = clustercert.solve(KARATE)
    assert clustercert.check(result.certificate).quality_bound == result.quality
    shuffled = nx.Graph(list(KARATE.edges(data=True))[::-1])
    checked = clustercert.check(result.certificate, shuffled)
    assert checked.valid and checked.clusters == result.clusters
    assert clustercert.check(result.certificate, shuffled, partition=checked.membership).verdict == "optimal"
    assert clustercert.check(result.certificate, partition=[set(KARATE)]).verdict == "suboptimal"
    with pytest.raises(clustercert.InvalidCertificate, match="ends too soon"):
        clustercert.check(result.certificate[:-4])
    with pytest.raises(TimeoutError):
        clustercert.check(result.certificate, time_limit=0)


def test_a_certificate_without_the_weights_is_about_another_graph():
    certificate = clustercert.solve(KARATE, weight=None).certificate
    assert clustercert.check(certificate, KARATE, weight=None).valid
    with pytest.raises(clustercert.InvalidCertificate, match="another graph"):
        clustercert.check(certificate, KARATE)


def test_a_result_prints_pickles_and_shows_its_page():
    result = clustercert.solve([("<script>\x1b[2J", "b"), ("b", "c")])
    copy = pickle.loads(pickle.dumps(result))
    assert repr(copy).startswith("Optimal: modularity") and "\x1b" not in repr(copy)
    assert (copy.clusters, copy.certificate, copy.search_nodes) == (
        result.clusters,
        result.certificate,
        result.search_nodes,
    )
    assert "<svg" in copy.html() and "<script" not in copy.html()
    assert copy._repr_html_().count("<") == 2


def test_progress(capsys):
    result = clustercert.solve(HARD, "cluster-editing", time_limit=1, progress=True)
    assert result.status == "feasible" and " s   best " in capsys.readouterr().err
    clustercert.solve(HARD, "cluster-editing", time_limit=1)
    assert capsys.readouterr().err == ""


def test_ctrl_c_from_another_thread_loses_nothing():
    """The timer can only fire if the search has released the interpreter's lock."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        clustercert.solve(HARD, "cluster-editing", time_limit=None)
    result = pickle.loads(pickle.dumps(caught.value)).result
    assert result.certified and 0 < result.lower_bound < result.cost
    assert clustercert.check(result.certificate, HARD).cost == result.cost


def test_no_library_is_imported_for_a_list_of_edges():
    code = "import clustercert, sys; clustercert.solve([(1, 2)]); print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"networkx", "igraph", "pandas", "scipy", "numpy", "anndata", "typing_extensions"} & set(
        modules
    )
