"""Compiled simulation of a threshold VAR.

Many paths advance together, along the last axis of each array. Regime 0 is at or below the
threshold and regime 1 above it.
"""

from typing import NamedTuple

import numpy as np

from fiscalbook._jit import kernel
from fiscalbook._types import FloatArray, IntArray

BLOCK = 128  # paths simulated at a time, so that they stay in the processor's cache


class Dynamics(NamedTuple):
    """A threshold VAR as plain arrays."""

    coefficients: FloatArray  # (regime, regressor, equation); the constant first
    factors: FloatArray  # (regime, n, n): lower Cholesky factors of the covariances
    shocks: FloatArray  # (observation, n): residuals whitened by their own regime's factor
    threshold: float
    position: int  # the threshold variable's column, or -1 if it is outside the VAR
    delay: int


@kernel
def _draw_innovations(
    model: Dynamics, whole_rows: bool, rng: np.random.Generator, out: FloatArray
) -> None:
    """Fill out[period, regime, variable, path]: the same shocks, coloured by either regime."""
    periods, _, n, paths = out.shape
    pool, factors = model.shocks, model.factors
    shock, rows = np.empty((n, paths)), np.empty(paths, np.int64)
    out[:] = 0.0
    for h in range(periods):
        for i in range(n):
            if i == 0 or not whole_rows:
                for b in range(paths):
                    rows[b] = int(rng.random() * len(pool))
            for b in range(paths):
                shock[i, b] = pool[rows[b], i]
            for regime in range(2):
                for j in range(i + 1):
                    loading = factors[regime, i, j]
                    for b in range(paths):
                        out[h, regime, i, b] += loading * shock[j, b]


@kernel
def _advance(
    model: Dynamics,
    innovations: FloatArray,
    impact: FloatArray,
    known: int,
    regimes: IntArray,
    w: FloatArray,
) -> None:
    """Fill w[period, variable, path] after its initial lags, adding `impact` in the first period.

    The first `known` rows of regimes[period, path] are given. The others are filled in from
    the simulated threshold variable.
    """
    periods, _, n, paths = innovations.shape
    lags, phi = len(w) - periods, model.coefficients
    for h in range(periods):
        t = lags + h
        if h >= known:
            then, position, threshold = t - model.delay, model.position, model.threshold
            for b in range(paths):
                regimes[h, b] = w[then, position, b] > threshold
        for i in range(n):
            push = impact[i] if h == 0 else 0.0
            low, high = phi[0, 0, i] + push, phi[1, 0, i] + push
            for b in range(paths):
                if_low, if_high = low + innovations[h, 0, i, b], high + innovations[h, 1, i, b]
                w[t, i, b] = if_high if regimes[h, b] else if_low
            now = w[t, i]
            for lag in range(lags):
                for j in range(n):
                    low, high = phi[0, 1 + lag * n + j, i], phi[1, 1 + lag * n + j, i]
                    before, regime = w[t - 1 - lag, j], regimes[h]
                    for b in range(paths):
                        now[b] += (high if regime[b] else low) * before[b]


@kernel
def _start(
    model: Dynamics,
    values: FloatArray,
    schedule: IntArray,
    origins: IntArray,
    periods: int,
    step: int,
) -> tuple[FloatArray, IntArray, FloatArray]:
    """Arrays for paths that take over from the data at the rows `origins`.

    schedule[t] is the regime that the data give row t; its last entry goes on for ever.
    A `step` of 0 holds each path in its first regime.
    """
    n, paths = values.shape[1], len(origins)
    lags = (model.coefficients.shape[1] - 1) // n
    w, regimes = np.empty((lags + periods, n, paths)), np.empty((periods, paths), np.int64)
    for b in range(paths):
        for t in range(lags):
            for i in range(n):
                w[t, i, b] = values[origins[b] - lags + t, i]
        for h in range(periods):
            regimes[h, b] = schedule[min(origins[b] + step * h, len(schedule) - 1)]
    return w, regimes, np.empty((periods, 2, n, paths))


@kernel
def expected_paths(
    model: Dynamics,
    values: FloatArray,
    schedule: IntArray,
    origins: IntArray,
    impacts: FloatArray,
    periods: int,
    switching: bool,
    whole_rows: bool,
    rng: np.random.Generator,
) -> tuple[FloatArray, FloatArray]:
    """Means over one path from each of `origins`, under each row of `impacts`.

    Returns the variables (impact, period, variable) and the share of paths in regime 1
    (impact, period). All impacts meet the same random shocks.
    """
    n = values.shape[1]
    known = model.delay if switching and model.position >= 0 else periods
    means, share = np.zeros((len(impacts), periods, n)), np.zeros((len(impacts), periods))
    for first in range(0, len(origins), BLOCK):
        block = origins[first : first + BLOCK]
        w, regimes, innovations = _start(model, values, schedule, block, periods, int(switching))
        _draw_innovations(model, whole_rows, rng, innovations)
        lags = len(w) - periods
        for s in range(len(impacts)):
            _advance(model, innovations, impacts[s], known, regimes, w)
            for h in range(periods):
                above = 0
                for b in range(len(block)):
                    above += regimes[h, b]
                share[s, h] += above / len(origins)
                for i in range(n):
                    total = 0.0
                    for b in range(len(block)):
                        total += w[lags + h, i, b]
                    means[s, h, i] += total / len(origins)
    return means, share


@kernel
def sample_path(
    model: Dynamics,
    values: FloatArray,
    schedule: IntArray,
    origin: int,
    periods: int,
    rng: np.random.Generator,
) -> FloatArray:
    """One path (period, variable) from the row `origin`, driven by whole rows of shocks."""
    w, regimes, innovations = _start(model, values, schedule, np.full(1, origin), periods, 1)
    _draw_innovations(model, True, rng, innovations)
    known = model.delay if model.position >= 0 else periods
    _advance(model, innovations, np.zeros(values.shape[1]), known, regimes, w)
    return w[len(w) - periods :, :, 0]
