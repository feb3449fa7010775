"""Fit a table of places by cells to both its margins, and then make it whole people."""

import numpy as np

from povo.demography.graduation import Floats, ratio

_CLOSE, _MOST_ROUNDS = 1e-4, 2000
# Repairs first flip only the remainders this near to a half.
_NEAR_HALF = (0.08, 0.25, 0.5)


def rake(seed: Floats, rows: Floats, columns: Floats) -> Floats:
    """Scale `seed`'s rows and columns in turn until they add up (Deming and Stephan 1940)."""
    seed = seed * ratio(1, seed.mean(axis=1, keepdims=True)) + 1e-6
    across = columns.astype(float)
    for _ in range(_MOST_ROUNDS):
        down = rows / (seed @ across)
        sums = down @ seed
        if np.abs(sums * across - columns).max() < _CLOSE:
            break
        across = columns / sums
    seed *= across
    seed *= down[:, None]
    return seed


def whole_tables(tables: Floats, columns: np.ndarray) -> np.ndarray:
    """Round a stack of tables with whole margins, each cell up or down, so that they still hold.

    Each row is rounded by largest remainders. A maximum flow then finds the pairs of cells, within
    rows, whose flipping puts the columns right.

    >>> whole_tables(np.full((1, 2, 2), 0.5), np.array([[1, 1]])).sum(axis=1).tolist()
    [[1, 1]]
    """
    floors = tables.astype(np.int64)
    remainders = tables - floors
    is_up = np.empty(tables.shape, bool)
    largest = np.arange(tables.shape[-1]) < np.rint(remainders.sum(axis=-1, keepdims=True))
    np.put_along_axis(is_up, np.argsort(-remainders), largest, axis=-1)
    wanted = columns - floors.sum(axis=1)
    for near in _NEAR_HALF:
        if (excess := is_up.sum(axis=1) - wanted).any():
            may_flip = (np.abs(remainders - 0.5) <= near) & excess.any(axis=1)[:, None, None]
            is_up ^= _flips(is_up, may_flip, excess.ravel())
    return floors + is_up


def _flips(is_up: np.ndarray, may_flip: np.ndarray, excess: np.ndarray) -> np.ndarray:
    """People flow from a column that has too many, through a row, to one that has too few."""
    # Imported late: most runs have no ages, and SciPy is slow to load.
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    count, height, width = is_up.shape
    tables, rows, columns = np.nonzero(may_flip)
    # The nodes are every table's columns, then their rows, the source and the sink.
    up, nodes = is_up[may_flip], np.arange(count * width)
    columns, rows = tables * width + columns, count * width + tables * height + rows
    source = count * (width + height)
    tails = np.r_[np.where(up, columns, rows), np.where(excess > 0, source, nodes)]
    heads = np.r_[np.where(up, rows, columns), np.where(excess > 0, nodes, source + 1)]
    capacity = np.r_[np.ones(len(rows)), np.abs(excess)].astype(np.int32)
    graph = csr_array(
        (capacity, (tails.astype(np.int32), heads.astype(np.int32))), (source + 2,) * 2
    )
    flow = maximum_flow(graph, source, source + 1).flow[: count * width].tocoo()
    used = (flow.data != 0) & (flow.col < source)
    flips = np.zeros((count * height, width), bool)
    flips[flow.col[used] - count * width, flow.row[used] % width] = True
    return flips.reshape(is_up.shape)
