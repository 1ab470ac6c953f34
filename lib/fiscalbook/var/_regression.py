"""The regressors that every method here builds, and least squares."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from fiscalbook import FiscalbookError
from fiscalbook._base.calendar import as_periods, per_year
from fiscalbook._base.checks import instance, one_of
from fiscalbook._base.doubts import doubt
from fiscalbook._base.types import FloatArray
from fiscalbook.var import _checks as check
from fiscalbook.var._dynamics import Fitted

POWERS_OF_TIME = {"constant": 0, "trend": 1, "quadratic": 2}
SEASONS = {"seasonal": ("quarter", 4), "monthly": ("month", 12)}


def fixed_regressors(
    terms: Sequence[str], exogenous: pd.DataFrame | pd.Series | None, index: pd.Index, start: int
) -> pd.DataFrame:
    """Deterministic terms, and then the `exogenous` series, which are needed from row `start`."""
    terms = term_names(terms)
    fixed = deterministic_terms(terms, index)
    if "seasonal" in terms and per_year(index) == 12:
        doubt('"seasonal" gives a dummy for each quarter. For one a month, ask for "monthly".')
    if exogenous is None:
        if terms and set(terms) <= {"trend", "quadratic"}:
            doubt(f"There is a trend but no constant. For both, give {['constant', *terms]}.")
        return fixed
    extra = check.aligned(exogenous, index[start:], "The exogenous regressors")
    return pd.concat([fixed, extra.reindex(index)], axis=1)


def term_names(terms: Sequence[str]) -> tuple[str, ...]:
    """The deterministic terms, given as one name or as several."""
    instance(terms, Iterable, 'deterministic must be a list such as ["constant"], or []')
    return (terms,) if isinstance(terms, str) else tuple(terms)


def deterministic_terms(terms: Sequence[str], index: pd.Index) -> pd.DataFrame:
    """Powers of t = 1, 2, ..., and dummies for the quarters or the months of the year."""
    columns = {}
    for term in terms:
        one_of(term, [*POWERS_OF_TIME, *SEASONS], "deterministic term")
        if term in POWERS_OF_TIME:
            columns[term] = np.arange(1.0, len(index) + 1) ** POWERS_OF_TIME[term]
            continue
        (season, count), when = SEASONS[term], as_periods(index)
        if not hasattr(when, season) or (per_year(when) or count) < count:
            raise FiscalbookError(
                f"{term.capitalize()} dummies need data for each {season}, indexed by {season} or "
                f"date. These begin {index[0]}, {index[:2][-1]}."
            )
        for k in range(2 if "constant" in terms else 1, count + 1):
            columns[f"{season} {k}"] = np.asarray(getattr(when, season) == k, float)
    return pd.DataFrame(columns, index)


def lagged(values: FloatArray, lags: int, start: int) -> FloatArray:
    """Rows (w_{t-1}, ..., w_{t-p}) for t = start, start + 1, ...; any batch axes come first."""
    end = values.shape[-2]
    blocks = [values[..., start - lag : end - lag, :] for lag in range(1, lags + 1)]
    return np.concatenate([values[..., start:, :0], *blocks], axis=-1)


def regressors(model: Fitted) -> FloatArray:
    """X, with a row for each residual and a column for each row of the coefficients."""
    fixed = model.exogenous.to_numpy(float)[model.lags :]
    return np.hstack([fixed, lagged(model.data.to_numpy(), model.lags, model.lags)])


def lag_names(variables: Sequence[str], lags: int) -> list[str]:
    """Names for the columns of `lagged`."""
    return [f"{name}(-{lag})" for lag in range(1, lags + 1) for name in variables]


def least_squares(x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Coefficients and residuals of y on x, by QR, which is indifferent to units."""
    q, r = np.linalg.qr(x)
    coefficients = np.asarray(np.linalg.solve(r, q.mT @ y), float)
    return coefficients, y - x @ coefficients
