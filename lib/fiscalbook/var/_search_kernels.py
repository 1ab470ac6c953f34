"""Compiled search over thresholds.

With the observations sorted by the threshold variable, each candidate's cross-products are
a running sum, and Gaussian elimination of the regressors leaves the residuals' cross-products.
Candidates lie along the last axis, so every step handles all of them together.
"""

import numpy as np

from fiscalbook._jit import kernel
from fiscalbook._types import FloatArray, IntArray

SINGULAR = 1e-10  # a pivot this small, in standardised data, means collinear columns


@kernel
def _eliminate(products: FloatArray, first: int, last: int) -> None:
    """Partial columns first..last-1 out of upper triangles, in place. Singular ones turn NaN."""
    size, _, candidates = products.shape
    weight = np.empty(candidates)
    for pivot in range(first, last):
        for c in range(candidates):
            if not products[pivot, pivot, c] > SINGULAR:
                products[pivot, pivot, c] = np.nan
        for i in range(pivot + 1, size):
            for c in range(candidates):
                weight[c] = products[pivot, i, c] / products[pivot, pivot, c]
            for j in range(i, size):
                for c in range(candidates):
                    products[i, j, c] -= weight[c] * products[pivot, j, c]


@kernel
def profile(
    values: FloatArray, indicator: FloatArray, lags: int, fewest: int
) -> tuple[FloatArray, IntArray, FloatArray, FloatArray]:
    """For each candidate: the threshold, the count at or below it, the SSR, and LR.

    `indicator` holds the delayed threshold variable of the last len(indicator) rows of
    `values`. A candidate is an observed value that leaves `fewest` rows on each side; tied
    values stay together. LR is NaN where a regime's regression is singular.
    """
    size, n = len(indicator), values.shape[1]
    k, start = 1 + n * lags, len(values) - size
    order = np.argsort(indicator)
    counts = np.empty(size + 1, np.int64)
    found = 0
    for count in range(fewest, size - fewest + 1):
        if indicator[order[count - 1]] < indicator[order[count]]:
            counts[found] = count
            found += 1

    # Columns 1, w(t-1), ..., w(t-p), w(t): sorted, and standardised for accuracy.
    z, scale = np.ones((k + n, size)), np.empty(n)
    for i in range(n):
        mean, scale[i] = values[:, i].mean(), values[:, i].std()
        for lag in range(lags + 1):
            column = k + i if lag == 0 else 1 + (lag - 1) * n + i
            for row in range(size):
                z[column, row] = (values[start + order[row] - lag, i] - mean) / scale[i]

    # One more candidate, with every row on the low side, is the linear VAR.
    counts[found] = size
    low, high = np.zeros((k + n, k + n, found + 1)), np.zeros((k + n, k + n, found + 1))
    running = np.zeros(size + 1)
    for i in range(k + n):
        for j in range(i, k + n):
            total = 0.0
            for row in range(size):
                total += z[i, row] * z[j, row]
                running[row + 1] = total
            for c in range(found + 1):
                low[i, j, c] = running[counts[c]]
                high[i, j, c] = total - running[counts[c]]
    _eliminate(low, 0, k)
    _eliminate(high, 0, k)

    ssr, determinant = np.zeros(found + 1), np.ones(found + 1)
    for i in range(k, k + n):
        for j in range(i, k + n):
            for c in range(found):
                low[i, j, c] += high[i, j, c]
        for c in range(found):
            ssr[c] += low[i, i, c] * scale[i - k] ** 2
    _eliminate(low, k, k + n)
    for i in range(k, k + n):
        for c in range(found + 1):
            determinant[c] *= low[i, i, c] / low[i, i, found]
    thresholds, lr = np.empty(found), np.empty(found)
    for c in range(found):
        thresholds[c] = indicator[order[counts[c] - 1]]
        lr[c] = -size * np.log(determinant[c])
    return thresholds, counts[:found], ssr[:found], lr


@kernel
def statistics(samples: FloatArray, indicators: FloatArray, lags: int, fewest: int) -> FloatArray:
    """For each sample, supLR and the LR at the least-squares threshold; NaN if there is none."""
    result = np.full((len(samples), 2), np.nan)
    for draw in range(len(samples)):
        _, _, ssr, lr = profile(samples[draw], indicators[draw], lags, fewest)
        largest, smallest = -np.inf, np.inf
        for c in range(len(lr)):
            if lr[c] > largest:
                largest = result[draw, 0] = lr[c]
            if ssr[c] < smallest and not np.isnan(lr[c]):
                smallest, result[draw, 1] = ssr[c], lr[c]
    return result
