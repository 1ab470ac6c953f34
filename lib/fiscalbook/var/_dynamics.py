"""A linear VAR's law of motion: its roots, and its paths."""

from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fiscalbook._base.types import FloatArray

SQUARINGS = 24  # enough to place a root that is a millionth away from the unit circle


class Fitted(Protocol):
    """What every estimate of a linear VAR has. `linear.VAR` explains the fields."""

    @property
    def lags(self) -> int: ...
    @property
    def data(self) -> pd.DataFrame: ...
    @property
    def exogenous(self) -> pd.DataFrame: ...
    @property
    def coefficients(self) -> pd.DataFrame: ...
    @property
    def residuals(self) -> pd.DataFrame: ...
    @property
    def deterministic(self) -> tuple[str, ...]: ...


def companion(coefficients: FloatArray, lags: int) -> FloatArray:
    """F in the first-order form x_t = F x_{t-1} + v_t. Any batch axes come first."""
    n = coefficients.shape[-1]
    matrix = np.tile(np.eye(n * lags, k=-n), (*coefficients.shape[:-2], 1, 1))
    matrix[..., :n, :] = coefficients[..., -n * lags :, :].mT
    return matrix


def largest_root(coefficients: FloatArray, lags: int) -> float:
    """The spectral radius of F in the first-order form x_t = F x_{t-1} + v_t."""
    if lags == 0:
        return 0.0
    return float(np.abs(np.linalg.eigvals(companion(coefficients, lags))).max())


def stable(coefficients: FloatArray, lags: int) -> NDArray[np.bool]:
    """Whether each of a batch of VARs has all its roots inside the unit circle.

    Squaring F is many times faster than finding its eigenvalues. A power whose norm is below one
    proves stability, and one whose trace exceeds its number of rows disproves it.
    """
    found = np.full(len(coefficients), lags == 0)
    count, k, n = coefficients.shape
    total = coefficients[:, k - n * lags :].reshape(count, lags, n, n).sum(axis=1)
    # This determinant is the product of one minus each root, so most explosive VARs fail at once.
    hopeful = np.flatnonzero(~found & (np.linalg.det(np.eye(n) - total) > 0))
    for first in range(0, len(hopeful), 10):  # ten fit the processor's cache
        undecided = hopeful[first : first + 10]
        power = companion(coefficients[undecided], lags)
        with np.errstate(over="ignore", invalid="ignore"):
            for _ in range(SQUARINGS // 2):
                power = power @ power
                power = power @ power
                small = np.einsum("dij,dij->d", power, power) < 1
                found[undecided[small]] = True
                left = ~small & (np.abs(np.einsum("dii->d", power)) <= power.shape[1])
                if not left.any():
                    break
                power, undecided = power[left], undecided[left]
    return found


def run(slopes: FloatArray, start: FloatArray, drive: FloatArray) -> FloatArray:
    """Paths (draw, period, variable) of w_t = A_1 w_{t-1} + ... + drive_t, with `start` in front.

    `slopes` are the lags' rows of the coefficients, for all draws or for each.
    """
    (lags, n), count = start.shape, len(drive)
    blocks = slopes.reshape(*slopes.shape[:-2], lags, n, n)
    oldest_first = np.flip(blocks, -3).reshape(slopes.shape)
    paths = np.concatenate([np.broadcast_to(start, (count, lags, n)), drive], axis=1)
    for t in range(lags, paths.shape[1]):
        past = paths[:, t - lags : t].reshape(count, lags * n)
        paths[:, t] += (
            past @ oldest_first if slopes.ndim == 2 else (past[:, None] @ oldest_first)[:, 0]
        )
    return paths
