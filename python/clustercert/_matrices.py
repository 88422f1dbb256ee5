"""The edges of an adjacency matrix: NumPy's, SciPy's, a pandas table, or an AnnData's neighbours."""

import sys
from collections.abc import Hashable, Sequence
from typing import Any

from ._edges import Edges
from ._errors import warn

# Mirror images that differ by fewer roundings than this come from sums in another order, as in np.corrcoef.
NOISE_ROUNDINGS = 8


def is_sparse(value: object) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(value))


def is_labelled_matrix(table: Any) -> bool:
    """pandas numbers both the rows and the columns of two or three edges."""
    if table.shape[0] != table.shape[1] or set(table.index) != set(table.columns):
        return False
    if list(table.columns) in ([0, 1], [0, 1, 2]) and not table.equals(table.T):
        raise ValueError("this table may be a matrix or edges: give a NumPy array, or name the columns")
    return True


def of_labelled(table: Any, weight: Hashable) -> Edges:
    if not table.index.is_unique:
        raise ValueError("two rows of the matrix have the same label")
    return of_matrix(table.loc[:, table.index].to_numpy(), weight, table.index.tolist())


def of_anndata(data: Any, weight: Hashable) -> Edges:
    key = data.uns.get("neighbors", {}).get("connectivities_key", "connectivities")
    if key not in data.obsp:
        raise ValueError(f"this AnnData has no neighbours in obsp[{key!r}]: run scanpy.pp.neighbors first")
    if not data.obs_names.is_unique:
        raise ValueError("two cells have the same name: call obs_names_make_unique() first")
    return of_matrix(data.obsp[key], weight, data.obs_names.tolist())


def of_matrix(matrix: Any, weight: Hashable, nodes: Sequence[Hashable] | None = None) -> Edges:
    """A symmetric matrix is undirected. An entry on the diagonal is a loop of that weight, as in networkx."""
    import numpy

    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"an adjacency matrix must be square, and this has the shape {matrix.shape}; "
            "give rows of edges as a list"
        )
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"an adjacency matrix holds real numbers, not {matrix.dtype}")
    if is_sparse(matrix):
        matrix = matrix.tocsr(copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        entries = matrix.tocoo()
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        matrix = numpy.asarray(numpy.ma.filled(matrix, 0))
        rows, columns = matrix.nonzero()
        values = matrix[rows, columns]
    for position in numpy.flatnonzero(~numpy.isfinite(values))[:1]:
        place = f"row {rows[position]}, column {columns[position]}"
        raise ValueError(f"the entry in {place} is {values[position]}, which is no finite number")
    directed = len(values) > 0 and not is_symmetric(matrix)
    if not directed:
        upper = rows <= columns
        rows, columns, values = rows[upper], columns[upper], values[upper]
    weights = None if weight is None or (values == 1).all() else values
    return Edges(range(matrix.shape[0]) if nodes is None else nodes, rows, columns, weights, directed)


def is_symmetric(matrix: Any) -> bool:
    import numpy

    if (matrix != matrix.T).sum() == 0:
        return True
    if matrix.dtype.kind != "f":
        return False
    noise = NOISE_ROUNDINGS * numpy.finfo(matrix.dtype).eps
    if (abs(matrix - matrix.T) > noise * abs(matrix)).sum() > 0:
        return False
    warn("took the matrix as symmetric, which it is but for the last digits of floats")
    return True
