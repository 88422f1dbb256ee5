"""Each planted fault is found and shrunk, and a right function passes."""

import clustercert
import networkx as nx
import pytest

PROBLEM = "cluster-editing"


def exact(graph):
    return clustercert.solve(graph, PROBLEM, weight=None, threads=1)


def crashes_on_a_triangle(graph):
    if any(nx.triangles(graph).values()):
        raise KeyError("triangle")
    return exact(graph).clusters


@pytest.mark.parametrize("field", ["clusters", "membership", "cost"])
def test_a_right_function_passes(field):
    findings = clustercert.difftest(lambda graph: getattr(exact(graph), field), PROBLEM, cases=30)
    findings.assert_passed()
    assert findings.right == 30


@pytest.mark.parametrize(
    ("function", "verdict", "vertices"),
    [
        (lambda graph: [set(graph)], "suboptimal", 2),
        (lambda graph: [{0}] if len(graph) > 2 else exact(graph).clusters, "invalid", 3),
        (lambda graph: 0, "wrong-claim", 3),
        (crashes_on_a_triangle, "crash", 3),
    ],
)
def test_faults(function, verdict, vertices):
    findings = clustercert.difftest(function, PROBLEM, cases=40)
    [failure] = findings.failures
    assert (failure.verdict, len(failure.graph)) == (verdict, vertices)
    assert clustercert.check(failure.certificate).cost == failure.expected == exact(failure.graph).cost
    with pytest.raises(AssertionError, match=verdict):
        findings.assert_passed()


def test_budgets():
    def decides(graph, budget, slack=0):
        best = exact(graph)
        return best.clusters if best.cost <= budget - slack else None

    clustercert.difftest(decides, PROBLEM, decide=True, cases=20).assert_passed()
    assert clustercert.difftest(lambda g, k: decides(g, k, 1), PROBLEM, decide=True, cases=20).failures
    clustercert.difftest(lambda g, k: (g, k), PROBLEM, kernel=True, cases=20).assert_passed()
    assert clustercert.difftest(lambda g, k: (g, k + 1), PROBLEM, kernel=True, cases=20).failures


def test_weights_arcs_and_own_graphs_reach_the_function():
    def solves(graph):
        return clustercert.solve(graph, threads=1, gap=0).clusters

    clustercert.difftest(solves, as_given=True, cases=40).assert_passed()
    clustercert.difftest(solves, graphs=[nx.karate_club_graph(), [("a", "b")]]).assert_passed()
    findings = clustercert.difftest(
        lambda graph: [set(graph)], graphs=[nx.karate_club_graph()], heuristic=True
    )
    assert findings.gaps[0]["optimum"] == pytest.approx(0.4449, abs=1e-4)


def test_options_that_name_vertices_count_from_0():
    def solves(graph):
        return clustercert.solve(graph, "seeded-subgraph", seeds=[1], extra=2, weight=None).clusters

    clustercert.difftest(solves, "seeded-subgraph", seeds=[1], extra=2, cases=30).assert_passed()


def test_nothing_judged_is_no_pass_and_ctrl_c_gets_through():
    def interrupted(graph):
        raise KeyboardInterrupt

    with pytest.raises(AssertionError, match="0 cases"):
        clustercert.difftest(list, PROBLEM, cases=0).assert_passed()
    with pytest.raises(KeyboardInterrupt):
        clustercert.difftest(interrupted, PROBLEM)
