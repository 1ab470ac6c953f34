"""Confidence sets that hold however weak the instrument is: Anderson and Rubin (1949).

An instrumental estimate is a ratio b = N / D of the instrument's effects on two variables. If D is
near zero, the ratio is far from normal. But N - b0 D is normal at the true value b0, so keep every
b0 that passes the test

    (N - b0 D)² <= c Var(N - b0 D),

where c is a quantile of chi-squared(1). That is a quadratic inequality. Its solution is an interval
if the first-stage statistic D² / Var(D) exceeds c, and otherwise two rays or the whole line.
Montiel Olea, Stock and Watson (2021) apply it to VARs.
"""

import warnings
from statistics import NormalDist

import numpy as np
import xarray as xr

from fiscalbook._base.doubts import coverage

WEAK = 10  # Staiger and Stock's (1997) rule of thumb for the first-stage F


class WeakInstrumentWarning(UserWarning):
    """A first-stage F is below 10, so the usual standard errors and bands cannot be trusted."""


def warn_if_weak(f: float, where: str, advice: str) -> None:
    """Warn the caller of the public function that calls this."""
    if f < WEAK:
        warnings.warn(
            f"The instrument is weak {where}: the first-stage F is as low as {f:.1f}, where "
            f"{WEAK} is the usual minimum. {advice}",
            WeakInstrumentWarning,
            stacklevel=3,
        )


def anderson_rubin(
    estimate: xr.DataArray,
    variance: xr.DataArray,
    covariance: xr.DataArray,
    first_stage: xr.DataArray | float,
    level: float,
) -> xr.Dataset:
    """The sets, from each estimate's usual variance and its covariance with D's relative error.

    With the gap g = b0 - b, the inequality is (1 - c / F) g² + 2 c covariance g - c variance <= 0.
    """
    coverage(level)
    c = NormalDist().inv_cdf((1 + level) / 2) ** 2
    curvature = xr.zeros_like(estimate) + 1 - c / first_stage
    square = (c * covariance) ** 2 + curvature * c * variance
    centre, half = estimate - c * covariance / curvature, square.where(square > 0) ** 0.5
    low, high = centre - half / abs(curvature), centre + half / abs(curvature)
    bounded, known = curvature > 0, variance == 0  # a response that is fixed by normalisation
    ends = {
        "estimate": estimate,
        "lower": estimate.where(known, low.where(bounded, -np.inf)),
        "upper": estimate.where(known, high.where(bounded, np.inf)),
        "gap_from": low.where(~bounded & ~known),
        "gap_to": high.where(~bounded & ~known),
    }
    return xr.Dataset(ends, attrs={"level": level})
