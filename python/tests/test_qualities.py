"""The quality that we give a partition is the one that the graph's own library gives it."""

import random
from decimal import Decimal
from fractions import Fraction

import anndata
import clustercert
import igraph
import leidenalg
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
MIXED_NODES = [1, "1", (1, 2), "(1, 2)", 2.5, frozenset({3}), "", "new\nline", "\ud800", "alone"]
WEIGHTS = [float, np.float32, lambda w: int(10 * w) + 1]

pytestmark = pytest.mark.filterwarnings("error")


def near(value):
    return pytest.approx(value, abs=1e-8)


def random_graph(kind, seed, nodes=MIXED_NODES, as_weight=float):
    """It has a loop, and its last vertex is isolated."""
    rng = random.Random(seed)
    graph = kind()
    graph.add_nodes_from(nodes)
    for u, v in [(nodes[0], nodes[0])] + [rng.choices(nodes[:-1], k=2) for _ in range(24)]:
        graph.add_edge(u, v, weight=as_weight(rng.random() + 0.01))
    return graph


def random_partition(nodes, seed):
    rng = random.Random(seed)
    membership = [rng.randrange(3) for _ in nodes]
    clusters = [{node for node, label in zip(nodes, membership) if label == wanted} for wanted in range(3)]
    return membership, [cluster for cluster in clusters if cluster]


def in_doubles(graph):
    """networkx would add float32 weights in float32."""
    copy = graph.copy()
    for _, _, attributes in copy.edges(data=True):
        attributes["weight"] = float(attributes["weight"])
    return copy


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("as_weight", WEIGHTS)
@pytest.mark.parametrize(("weight", "resolution"), [("weight", 1), ("weight", 1 / 3), (None, 0.7)])
def test_networkx(kind, as_weight, weight, resolution):
    graph = random_graph(kind, 1, as_weight=as_weight)
    _, clusters = random_partition(list(graph), 2)
    result = clustercert.certify(graph, clusters, weight=weight, resolution=resolution)

    def modularity(partition):
        return nx.community.modularity(in_doubles(graph), partition, weight=weight, resolution=resolution)

    assert result.given_quality == near(modularity(clusters))
    assert result.quality == near(modularity(result.clusters))
    assert result.certified and result.ignored == []
    assert all(node in result.clusters[label] for node, label in zip(graph, result.membership, strict=True))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("weights", ["weight", None])
def test_igraph_and_leidenalg(kind, weights):
    source = random_graph(kind, 3, nodes=list("abcdefghij"))
    graph = igraph.Graph.from_networkx(source, vertex_attr_hashable="name")
    partition = leidenalg.find_partition(graph, leidenalg.ModularityVertexPartition, weights=weights, seed=1)
    for given in [partition, partition.membership, list(partition)]:
        result = clustercert.certify(graph, given, weight=weights)
        assert result.given_quality == near(graph.modularity(partition.membership, weights=weights))
        assert result.quality == near(graph.modularity(result.membership, weights=weights))
    assert set().union(*result.clusters) == set("abcdefghij")
    assert clustercert.certify(source, partition, weight=weights).given_quality == near(result.given_quality)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("correct_self_loops", [False, True])
def test_leidenalg_cpm(kind, correct_self_loops):
    graph = igraph.Graph.from_networkx(random_graph(kind, 4, nodes=list(range(10))))
    options = {"weights": "weight", "resolution_parameter": 0.2, "correct_self_loops": correct_self_loops}
    partition = leidenalg.find_partition(graph, leidenalg.CPMVertexPartition, seed=1, **options)
    result = clustercert.certify(graph, partition, "cpm", resolution=0.2)
    # The correction charges each vertex for the pair with itself, whatever the partition.
    charged = 0.2 * graph.vcount() if correct_self_loops else 0
    expected = partition.quality() / (1 if graph.is_directed() else 2) + charged
    assert result.given_quality == near(expected)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("dtype", ["float64", "float32", "uint8", "bool"])
@pytest.mark.parametrize(
    "form",
    [np.asarray, scipy.sparse.csr_array, scipy.sparse.coo_matrix, scipy.sparse.lil_array, pd.DataFrame],
)
def test_matrices(kind, dtype, form):
    matrix = (9 * nx.to_numpy_array(random_graph(kind, 5))).astype(dtype)
    graph = nx.from_numpy_array(matrix.astype(float), create_using=kind)
    membership, clusters = random_partition(range(len(graph)), 6)
    result = clustercert.certify(form(matrix), np.array(membership))
    assert result.given_quality == near(nx.community.modularity(graph, clusters))


def test_a_sparse_matrix_sums_its_duplicates_and_is_left_as_it_was():
    matrix = scipy.sparse.coo_array(([1, 1, 2, 0, 0], ([0, 0, 1, 1, 2], [1, 1, 0, 2, 1])), shape=(3, 3))
    assert clustercert.solve(matrix, "cpm", resolution=0.5).quality == 1.5
    assert matrix.nnz == 5


def test_a_labelled_matrix_goes_by_its_labels():
    graph = random_graph(nx.Graph, 7, nodes=list("abcdefghij"))
    table = nx.to_pandas_adjacency(graph)
    assert clustercert.solve(table[table.columns[::-1]]).quality == near(clustercert.solve(graph).quality)


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_tables_and_lists_of_edges(kind):
    graph = random_graph(kind, 8, as_weight=np.float32)
    graph.remove_nodes_from(list(nx.isolates(graph)))
    _, clusters = random_partition(list(graph), 9)
    triples = list(graph.edges(data="weight"))
    table = pd.DataFrame(triples, columns=["source", "target", "weight"], dtype=object)
    for edges in [triples, iter(triples), list(graph.edges(data=True)), graph.edges, table]:
        result = clustercert.certify(edges, clusters, directed=graph.is_directed())
        assert result.given_quality == near(nx.community.modularity(in_doubles(graph), clusters))


def test_anndata():
    graph = random_graph(nx.Graph, 10, nodes=[f"cell{i}" for i in range(10)], as_weight=np.float32)
    membership, clusters = random_partition(list(graph), 11)
    cells = anndata.AnnData(
        obs=pd.DataFrame({"leiden": pd.Categorical(map(str, membership))}, index=list(graph))
    )
    cells.obsp["connectivities"] = scipy.sparse.csr_matrix(nx.to_numpy_array(graph, dtype="float32"))
    for partition in ["leiden", cells.obs["leiden"][::-1]]:
        result = clustercert.certify(cells, partition)
        assert result.given_quality == near(nx.community.modularity(in_doubles(graph), clusters))
    assert set().union(*result.clusters) == set(graph)


class CdlibClustering:
    def __init__(self, communities):
        self.communities = communities


def test_every_form_of_one_partition():
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda v: 5 * v % 34)
    membership, clusters = random_partition(list(graph), 12)
    labels = dict(zip(graph, membership))
    forms = [
        clusters,
        (set(cluster) for cluster in clusters),
        {frozenset(cluster) for cluster in clusters},
        [np.array(list(cluster)) for cluster in clusters],
        dict(enumerate(clusters)),
        membership,
        np.array(membership, dtype=float),
        pd.Categorical(membership),
        labels,
        pd.Series(labels).sort_index(),
        CdlibClustering([list(cluster) for cluster in clusters]),
        igraph.VertexClustering(igraph.Graph(list(graph.edges)), [labels[v] for v in range(34)]),
        igraph.VertexClustering(igraph.Graph.Adjacency(nx.to_numpy_array(graph) > 0), membership),
    ]
    for form in forms:
        assert clustercert.certify(graph, form).given_quality == near(
            nx.community.modularity(graph, clusters)
        )


def test_exact_numbers_stay_exact():
    edges = [("a", "b", Decimal("0.1")), ("c", "d", 2**53 + 1), ("e", "f", Fraction(1, 4))]
    assert b" 900719925474099300\n" in clustercert.solve(edges, "cpm", resolution=0).certificate


@pytest.mark.parametrize(
    ("keyword", "ignored"),
    [("directed", ["directions"]), ("loops", ["loops"]), ("as_given", ["weights", "directions", "loops"])],
)
def test_parts_of_the_graph_can_be_left_out(keyword, ignored):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([(0, 0, 2), (0, 1, 1), (1, 2, 3), (2, 3, 1)])
    with pytest.warns(clustercert.ReadingWarning):
        assert clustercert.solve(graph, **{keyword: False}).ignored == ignored
