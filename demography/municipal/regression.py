"""A regression that compares places only within their state, and that outliers cannot drag."""

from collections.abc import Callable

import numpy as np
import polars as pl

_ROUNDS = 10
# Keeps the equations solvable when a column is empty, or repeats another.
_RIDGE = 1e-10
# Keeps a row that is fitted exactly from being divided by nothing.
_LEAST_MISS = 1e-12

# The effect of size is a line in its log, which bends at these counts. They were chosen by
# cross-validation on 2000 to 2010.
SIZE_KNOTS = (1, 5_000, 20_000, 100_000, 10**9)

Solver = Callable[[np.ndarray, np.ndarray], np.ndarray]


def non_negative(gram: np.ndarray, moments: np.ndarray) -> np.ndarray:
    """Solve the normal equations with no weight below zero."""
    # Imported late: most runs use no indicators, and SciPy is slow to load.
    from scipy.optimize import nnls

    root = np.linalg.cholesky(gram)
    return nnls(root.T, np.linalg.solve(root, moments))[0]


def robust_fit(
    x: np.ndarray,
    y: np.ndarray,
    groups: np.ndarray,
    importance: np.ndarray,
    solve: Solver = np.linalg.solve,
) -> np.ndarray:
    """The weights of `x`'s columns, with an intercept for each group (Huber 1964).

    A row that misses by more than the median row counts less in proportion, round after round.
    """
    groups = np.unique(groups, return_inverse=True)[1]
    # A row for each of x's columns, and a last one for y.
    variables = np.vstack([x.T, y])
    trust = importance
    for _ in range(_ROUNDS):
        # Taking out each group's mean stands for its intercept.
        sums = np.array([np.bincount(groups, variable * trust) for variable in variables])
        means = sums / np.bincount(groups, trust)
        centred = variables - means[:, groups]

        products = np.einsum("in,jn->ij", centred * (trust / trust.sum()), centred)
        ridge = _RIDGE * (np.trace(products) + _RIDGE) * np.eye(x.shape[1])
        weights = solve(products[:-1, :-1] + ridge, products[:-1, -1])

        fitted = np.einsum("i,in->n", weights, centred[:-1])
        miss = np.abs(centred[-1] - fitted) + _LEAST_MISS
        trust = importance * np.minimum(1, np.median(miss) / miss)
    return weights


def beyond_size(values: np.ndarray, bases: pl.DataFrame) -> np.ndarray:
    """What is left of `values` after their size's and their state's part. NaN stays NaN."""
    knots = np.log(SIZE_KNOTS)
    log_size = np.log(bases["later"].clip(1).to_numpy())
    # A column for each stretch between two knots, in which size varies only within that stretch.
    stretches = log_size[:, None].clip(knots[:-1], knots[1:])
    known, states = np.isfinite(values), bases["state_code"].to_numpy()
    slopes = robust_fit(stretches[known], values[known], states[known], np.ones(known.sum()))

    left = bases.with_columns(left=pl.Series(values - stretches @ slopes, nan_to_null=True))
    beyond_state = pl.col("left") - pl.col("left").median().over("state_code")
    return left.select(beyond_state).to_series().to_numpy()
