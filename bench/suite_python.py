"""The Python package: taking in a SciPy matrix of a million edges, and a whole call on the karate club.

It measures the `clustercert` that this interpreter imports, so install that first.
"""

import argparse
import statistics
import time
from collections.abc import Callable

import clustercert
import networkx
import numpy
import scipy.sparse

DEGREE = 10


def timed(work: Callable[[], object], repeats: int) -> float:
    """The median, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def random_matrix(edges: int) -> scipy.sparse.csr_array:
    """Symmetric, with weights of full precision."""
    rng, n = numpy.random.default_rng(1), edges // DEGREE
    numbers = rng.permutation(n)
    distances = rng.choice(numpy.arange(1, n // 2), DEGREE, replace=False)
    rows = numpy.tile(numbers, DEGREE)
    columns = numpy.concatenate([numpy.roll(numbers, distance) for distance in distances])
    half = scipy.sparse.coo_array((rng.random(len(rows)) + 0.01, (rows, columns)), shape=(n, n))
    return (half + half.T).tocsr()


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=1_000_000)
    matrix = random_matrix(parser.parse_args(arguments).edges)
    n = matrix.shape[0]

    # Clusters that overlap are judged with no search, so the call is the conversion and the posing.
    def take_in() -> clustercert.Result:
        return clustercert.certify(matrix, [range(n), [0]])

    is_right = take_in().graph == {"vertices": n, "edges": matrix.nnz // 2}
    print(f"a SciPy matrix of {matrix.nnz // 2:,} edges: {timed(take_in, 5):.2f} s (target: 1 s)")

    karate = networkx.karate_club_graph()
    partition = networkx.community.greedy_modularity_communities(karate)
    calls = {
        "solve": lambda: clustercert.solve(karate),
        "solve without weights": lambda: clustercert.solve(karate, weight=None),
        "certify": lambda: clustercert.certify(karate, partition),
    }
    for name, call in calls.items():
        is_right &= call().status == "optimal"
        print(f"karate, {name}: {1000 * timed(call, 51):.1f} ms (target: 20 ms)")
    return 0 if is_right else 1
