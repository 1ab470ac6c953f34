"""Forecasts from a linear VAR: run it on from the last observations, with no further shocks.

The error h periods ahead is the sum of the shocks to come, so with the responses Theta_j to shocks
of one standard deviation its covariance is

    sum(Theta_j Theta_j', j = 0..h - 1).

`VAR.forecast` takes its band from that, and treats the coefficients as known. The band of
`MinnesotaVAR.forecast` comes from paths simulated under draws of the coefficients too.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from fiscalbook import FiscalbookError
from fiscalbook._base.calendar import dated, following, matched
from fiscalbook._base.checks import instance, whole_number
from fiscalbook._base.doubts import coverage
from fiscalbook._base.types import FloatArray
from fiscalbook.var import _checks as check
from fiscalbook.var._dynamics import Fitted, run
from fiscalbook.var._regression import deterministic_terms


def future_regressors(
    model: Fitted, periods: int, level: float, exogenous: pd.DataFrame | pd.Series | None
) -> pd.DataFrame:
    """The deterministic terms carried on, and the user's future values of the other regressors."""
    whole_number(periods, "periods")
    coverage(level)
    index = following(model.data.index, periods)
    past = dated(model.data.index)
    terms = deterministic_terms(model.deterministic, past.append(index)).iloc[-periods:]
    others = list(model.exogenous.columns[terms.shape[1] :])
    if exogenous is None and not others:
        return terms.set_axis(index)
    if not others:
        raise FiscalbookError("This VAR has no exogenous regressors, so leave exogenous out.")
    need = f"A forecast needs exogenous= with {others} from {index[0]} to {index[-1]}"
    instance(exogenous, pd.DataFrame | pd.Series, need)
    given = pd.DataFrame(exogenous).rename(columns=str)
    if not set(others) <= set(given.columns):
        raise FiscalbookError(f"{need}, but it has {list(given.columns)}.")
    what = "The future exogenous regressors"
    extra = check.numbers(matched(given[others], index, what), what)
    return pd.concat([terms.set_axis(index), extra], axis=1)


def paths(
    model: Fitted, future: pd.DataFrame, coefficients: FloatArray, residuals: FloatArray | float
) -> FloatArray:
    """The paths (draw, period, variable) under a batch of coefficients and future residuals."""
    terms, start = future.shape[1], model.data.to_numpy()[len(model.data) - model.lags :]
    drive = future.to_numpy(float) @ coefficients[:, :terms] + residuals
    return run(coefficients[:, terms:], start, drive)[:, model.lags :]


def as_table(model: Fitted, future: pd.DataFrame, parts: Iterable[FloatArray]) -> pd.DataFrame:
    """The columns forecast, lower and upper, each with a column for every variable."""
    frames = [pd.DataFrame(part, future.index, model.data.columns) for part in parts]
    table = pd.concat(frames, axis=1, keys=["forecast", "lower", "upper"])
    if not np.isfinite(table.to_numpy()).all():
        raise FiscalbookError("The forecast overflows, as the VAR is explosive. Use fewer periods.")
    return table
