"""Bad input raises an error that names the cause."""

import anndata
import clustercert
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

PATH = nx.path_graph(4)
NAN = float("nan")


@pytest.mark.parametrize(
    ("graph", "error", "words"),
    [
        (np.ones((3, 2)), ValueError, "square"),
        (scipy.sparse.csr_array((3, 4)), ValueError, "square"),
        (np.ones(3), ValueError, "square"),
        (np.array([[0, NAN], [1, 0]]), ValueError, "row 0, column 1 is nan"),
        (np.ones((2, 2), dtype=complex), TypeError, "real numbers"),
        ([("a", "b", NAN)], ValueError, "`a` `b` weighs `NaN`"),
        ([("a", "b", float("inf"))], ValueError, "no finite number"),
        ([("a", "b", "heavy")], ValueError, "`heavy`"),
        ([("a", "b", -1)], ValueError, "no negative weights"),
        ([("a", None)], ValueError, "missing"),
        (["ab", "bc"], ValueError, "an edge is"),
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], ValueError, "may be a matrix"),
        (pd.DataFrame({"source": [1, 2], "target": [2, NAN]}), ValueError, "missing"),
        (pd.DataFrame(np.ones((6, 4))), ValueError, "columns="),
        (anndata.AnnData(np.ones((2, 2))), ValueError, "scanpy.pp.neighbors"),
        ({"a": ["b"]}, TypeError, "a graph is"),
        (None, TypeError, "a graph is"),
        ("no such file", ValueError, "no such file"),
    ],
)
def test_graphs(graph, error, words):
    with pytest.raises(error, match=words):
        clustercert.solve(graph)


@pytest.mark.parametrize(
    ("partition", "error", "words"),
    [
        ([0, 0, 1], ValueError, "3 labels, and the graph 4"),
        ([{0, 1}, {2}], ValueError, "lacks 1 of"),
        ([{0, 1}, {2, 3, 4}], ValueError, "has 4, which is no vertex"),
        ([{"0", "1"}, {"2", "3"}], ValueError, "no vertex"),
        ([0, 0, 1, NAN], ValueError, "NaN"),
        (pd.Series([0, 0, 1, None], dtype="Int64"), ValueError, "NaN"),
        (np.zeros((4, 2)), ValueError, "one dimension"),
        (igraph.Graph.Ring(5).components(), ValueError, "another graph"),
        (igraph.Graph.Ring(4).components(), ValueError, "other edges"),
        ([{0, 1}, 2, 3, 3], TypeError, "mixes"),
        ({0, 1, 2, 3}, TypeError, "one set"),
        (None, TypeError, "a partition is"),
    ],
)
def test_partitions(partition, error, words):
    with pytest.raises(error, match=words):
        clustercert.certify(PATH, partition)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"resolutoin": 1}, TypeError, "Did you mean 'resolution'"),
        ({"resolution_parameter": 1}, TypeError, "Did you mean 'resolution'"),
        ({"problem": "modularty"}, ValueError, "modularity"),
        ({"problem": "cpm"}, ValueError, "cpm needs resolution"),
        ({"method": "leiden"}, ValueError, "choose from auto"),
        ({"resolution": NAN}, ValueError, "resolution needs a number"),
        ({"resolution": [1]}, TypeError, "resolution cannot be list"),
        ({"time_limit": -1}, ValueError, "time_limit"),
        ({"threads": 10**6}, ValueError, "threads"),
        ({"loops": "yes"}, TypeError, "True or False"),
        ({"s": 2}, ValueError, "does not take s"),
        ({"weight": "wieght"}, ValueError, "no edge has"),
        ({"problem": "seeded-subgraph", "seeds": [9], "extra": 1}, ValueError, "no vertex 9"),
        ({"report": "/no/such/folder/page.html"}, ValueError, "cannot be written"),
    ],
)
def test_options(options, error, words):
    with pytest.raises(error, match=words):
        clustercert.solve(PATH, **options)


def test_numbers_that_may_be_igraph_names_or_indices():
    graph = igraph.Graph.TupleList([(3, 0), (0, 1), (1, 2)])
    with pytest.raises(ValueError, match="names or indices"):
        clustercert.certify(graph, [{3, 0}, {1, 2}])


def test_overlapping_clusters_are_a_verdict():
    result = clustercert.certify(PATH, [{0, 1, 2}, {2, 3}])
    assert (result.verdict, result.clusters) == ("invalid", None)
    assert "two clusters" in result.reason


def test_what_is_left_out_gives_a_warning_at_the_call():
    with pytest.warns(clustercert.ReadingWarning, match="weighted=True uses them") as caught:
        assert clustercert.solve(nx.karate_club_graph(), "cluster-editing").cost == 50
    assert caught[0].filename == __file__
