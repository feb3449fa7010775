"""Fit a table of places by cells to both its margins, and then make it whole people."""

import numpy as np

from povo.demography.graduation import Floats, ratio

# Raking stops when every column is within this many people of its total.
_CLOSE = 1e-4
_MOST_ROUNDS = 2000
# No cell is quite empty, so that any margins can be met.
_LEAST_SEED = 1e-6
# Repairs first flip only the remainders this near to a half.
_NEAR_HALF = (0.08, 0.25, 0.5)


def rake(seed: Floats, rows: np.ndarray, columns: np.ndarray) -> Floats:
    """Scale `seed`'s rows and columns in turn until they add up (Deming and Stephan 1940)."""
    table = seed * ratio(1, seed.mean(axis=1, keepdims=True)) + _LEAST_SEED
    column_factors = columns.astype(float)
    for _ in range(_MOST_ROUNDS):
        row_factors = rows / (table @ column_factors)
        sums = row_factors @ table
        if np.abs(sums * column_factors - columns).max() < _CLOSE:
            break
        column_factors = columns / sums
    table *= column_factors
    table *= row_factors[:, None]
    return table


def whole_tables(tables: Floats, columns: np.ndarray) -> np.ndarray:
    """Round a stack of tables with whole margins, each cell up or down, so that they still hold.

    Each row is rounded by largest remainders. A maximum flow then finds the pairs of cells, within
    rows, whose flipping puts the columns right.

    >>> whole_tables(np.full((1, 2, 2), 0.5), np.array([[1, 1]])).sum(axis=1).tolist()
    [[1, 1]]
    """
    floors = tables.astype(np.int64)
    remainders = tables - floors
    is_up = _largest(remainders)
    ups_wanted = columns - floors.sum(axis=1)
    for near in _NEAR_HALF:
        excess = is_up.sum(axis=1) - ups_wanted
        if not excess.any():
            break
        needs_repair = excess.any(axis=1)[:, None, None]
        may_flip = needs_repair & (np.abs(remainders - 0.5) <= near)
        is_up ^= _flips(is_up, may_flip, excess.ravel())
    return floors + is_up


def _largest(remainders: Floats) -> np.ndarray:
    """In each row, as many of the largest remainders as they all add up to."""
    left_over = np.rint(remainders.sum(axis=-1, keepdims=True))
    by_rank = np.arange(remainders.shape[-1]) < left_over
    is_largest = np.empty(remainders.shape, bool)
    np.put_along_axis(is_largest, np.argsort(-remainders), by_rank, axis=-1)
    return is_largest


def _flips(is_up: np.ndarray, may_flip: np.ndarray, excess: np.ndarray) -> np.ndarray:
    """People flow from a column that has too many, through a row, to one that has too few."""
    # Imported late: most runs have no ages, and SciPy is slow to load.
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    # The nodes are every table's columns, then their rows, the source and the sink.
    count, height, width = is_up.shape
    first_row = count * width
    source = first_row + count * height
    sink = source + 1

    # A cell that was rounded up can pass one person from its column to its row, and one that was
    # rounded down from its row to its column.
    table, row, column = np.nonzero(may_flip)
    column_node = table * width + column
    row_node = first_row + table * height + row
    cell_tails = np.where(is_up[may_flip], column_node, row_node)
    cell_heads = np.where(is_up[may_flip], row_node, column_node)

    # The source gives each column its excess, and the sink takes what each lacks.
    columns = np.arange(first_row)
    margin_tails = np.where(excess > 0, source, columns)
    margin_heads = np.where(excess > 0, columns, sink)

    tails = np.concatenate([cell_tails, margin_tails]).astype(np.int32)
    heads = np.concatenate([cell_heads, margin_heads]).astype(np.int32)
    capacity = np.concatenate([np.ones(len(row)), np.abs(excess)]).astype(np.int32)
    graph = csr_array((capacity, (tails, heads)), shape=(sink + 1, sink + 1))
    of_columns = maximum_flow(graph, source, sink).flow[:first_row].tocoo()

    is_flipped = (of_columns.data != 0) & (of_columns.col < source)
    flips = np.zeros((count * height, width), bool)
    flips[of_columns.col[is_flipped] - first_row, of_columns.row[is_flipped] % width] = True
    return flips.reshape(is_up.shape)
