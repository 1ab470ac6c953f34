"""The threshold VAR: all coefficients and the covariance switch between two regimes.

    w_t = c_R + A_{R,1} w_{t-1} + ... + A_{R,p} w_{t-p} + u_t,    Var(u_t) = Sigma_R,

where R is the first regime if f_{t-d} <= gamma and the second otherwise. Given gamma, each regime
is estimated by least squares; gamma is the value that leaves the smallest residuals (Tsay, 1998).
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import (
    between,
    instance,
    one_of,
    whole_number,
    whole_numbers,
)
from fiscalbook._base.doubts import coverage, doubt, switches
from fiscalbook._base.parallel import in_chunks
from fiscalbook._base.types import FloatArray, IntArray
from fiscalbook._kernels.threshold import (
    Dynamics,
    artificial_sample,
    profile,
    refit,
    schedule_of,
    statistics,
)
from fiscalbook.var import _checks as check
from fiscalbook.var._dynamics import largest_root
from fiscalbook.var._regression import (
    lagged,
    least_squares,
)
from fiscalbook.var.linear import (
    bootstrap_samples,
    fit,
)

_STATISTICS = ("supremum", "least squares")


class ExplosiveRegimeWarning(UserWarning):
    """A regime would not return to a steady state if the economy stayed in it."""


@dataclass(frozen=True, eq=False)
class ThresholdVAR:
    """A threshold VAR estimated by `fit_threshold`, whose arguments it keeps.

    `coefficients` and `covariances` hold a table for each regime, by name. What is not a field
    is computed from the fields, so `dataclasses.replace` gives a model with known parameters,
    or the same model on other data.
    """

    threshold: float
    regimes: tuple[str, str]
    lags: int
    delay: int
    trim: float
    dof: int
    by: str | pd.Series = field(repr=False)
    data: pd.DataFrame = field(repr=False)
    coefficients: Mapping[str, pd.DataFrame] = field(repr=False)
    covariances: Mapping[str, pd.DataFrame] = field(repr=False)

    @property
    def regime(self) -> pd.Series:
        """The regime of each period of the estimation sample, as set by f_{t-d}."""
        sample = Sample.of(self)
        above = sample.delayed > self.threshold
        names = np.where(above, self.regimes[1], self.regimes[0])
        return pd.Series(names, self.data.index[sample.start :], name="regime")

    @property
    def residuals(self) -> pd.DataFrame:
        """The residual of each period, from its own regime's equations."""
        u = Sample.of(self).residuals(self.threshold, _stacked(self, self.coefficients))
        return pd.DataFrame(u, self.regime.index, self.data.columns)

    @property
    def lr(self) -> float:
        """T (log det U0'U0 - log det U1'U1): the linear VAR's residuals against this model's."""
        _, u0 = least_squares(*Sample.of(self).regression())
        u1 = self.residuals.to_numpy()
        return float(len(u1) * (np.linalg.slogdet(u0.T @ u0)[1] - np.linalg.slogdet(u1.T @ u1)[1]))

    @property
    def profile(self) -> pd.DataFrame:
        """By candidate threshold: the count at or below it, the residual sum of squares, and LR."""
        thresholds, *columns = Sample.of(self).profile(self.trim)
        table = dict(zip(("count", "ssr", "lr"), columns, strict=True))
        return pd.DataFrame(table, pd.Index(thresholds, name="threshold"))

    @property
    def largest_roots(self) -> dict[str, float]:
        """The largest root of each regime, taken as a linear VAR."""
        return {r: largest_root(self.coefficients[r].to_numpy(), self.lags) for r in self.regimes}

    @property
    def explosive(self) -> tuple[str, ...]:
        """The regimes with a root of 1 or more. The model is stable only if it leaves them."""
        return tuple(regime for regime, root in self.largest_roots.items() if root >= 1)

    def simulate(self, *, periods: int | None = None, seed: int = 0) -> pd.DataFrame:
        """An artificial sample, as long as the data unless `periods` is given, indexed from 0.

        It starts as the data do, and is driven by resampled rows of the whitened residuals.
        """
        sample, periods = Sample.of(self), len(self.data) if periods is None else periods
        whole_number(periods, "periods", sample.start + 1)
        whole_number(seed, "seed", 0)
        if sample.position < 0 and periods > len(self.data):
            raise FiscalbookError(
                "The threshold variable is outside the VAR, so the model cannot be simulated "
                f"beyond the {len(self.data)} periods for which it is observed."
            )
        model, rng = standardised(dynamics(self)), np.random.default_rng(seed)
        values = artificial_sample(
            model, sample.values, sample.schedule(self.threshold), periods, rng
        )
        return pd.DataFrame(values, columns=self.data.columns)


def fit_threshold(
    data: pd.DataFrame,
    *,
    by: str | pd.Series,
    lags: int,
    delay: int = 1,
    trim: float = 0.15,
    threshold: float | None = None,
    regimes: tuple[str, str] = ("low", "high"),
    dof: int | None = None,
) -> ThresholdVAR:
    """Estimate a threshold VAR with a constant by conditional least squares.

    `by` is the threshold variable: a column's name, or a Series if it is outside the VAR.
    Unless `threshold` is given, it is the observed value that minimises the squared residuals
    summed over all equations, among those that leave the share `trim` in each regime.
    `regimes` names the regime at or below the threshold and the one above it. A regime's
    covariance is U'U / (N - dof); by default `dof` is the number of regressors.

    Warns with `ExplosiveRegimeWarning` if a regime is explosive on its own.
    """
    whole_numbers(lags=lags, delay=delay)
    between(trim, "trim", 0, 0.5)
    check.regimes(regimes)
    linear = fit(data, lags=lags)  # refuses data on which no VAR can be estimated
    data, names, variables = linear.data, list(linear.coefficients.index), list(linear.data.columns)
    by, dof = check.threshold_variable(by, data), check.degrees_of_freedom(dof, len(names))

    sample = Sample.read(data, by, lags, delay)
    fewest = _fewest_allowed(len(variables), lags)
    check.length(len(data), sample.start + 2 * fewest, f"A threshold VAR({lags})")
    if threshold is None:
        threshold = sample.search(trim)
    between(threshold, "threshold", -np.inf, np.inf)
    rows = np.hstack(sample.regression())
    for regime, inside in zip(regimes, sample.split(threshold), strict=True):
        check.regime_rows(rows[inside], names + variables, regime, threshold, fewest)

    coefficients, covariances = sample.estimate(threshold, dof)
    model = ThresholdVAR(
        float(threshold),
        (regimes[0], regimes[1]),
        lags,
        delay,
        trim,
        dof,
        by,
        data,
        {r: pd.DataFrame(coefficients[i], names, variables) for i, r in enumerate(regimes)},
        {r: pd.DataFrame(covariances[i], variables, variables) for i, r in enumerate(regimes)},
    )
    warn_if_explosive(model)
    return model


def warn_if_explosive(model: ThresholdVAR) -> tuple[str, ...]:
    """The explosive regimes, after a warning for each."""
    for regime in (found := model.explosive):
        doubt(
            f"The regime {regime!r} is explosive on its own (largest root "
            f"{model.largest_roots[regime]:.3f}). Responses at long horizons may mean little.",
            ExplosiveRegimeWarning,
        )
    return found


@dataclass(frozen=True, eq=False)
class LinearityTest:
    """The statistic on the data, and on each sample simulated from the linear VAR."""

    statistic: float
    simulated: FloatArray = field(repr=False)

    @property
    def p_value(self) -> float:
        """The share of simulated statistics above the observed one."""
        return float((self.simulated > self.statistic).mean())

    def critical_value(self, level: float = 0.95) -> float:
        """The quantile of the simulated statistics at `level`."""
        coverage(level)
        return float(np.quantile(self.simulated, level))


def linearity_test(
    model: ThresholdVAR,
    *,
    draws: int = 1000,
    trim: float | None = None,
    at: str = "supremum",
    wild: bool = False,
    seed: int = 0,
    jobs: int | None = None,
) -> LinearityTest:
    """Test whether one regime would do, on recursive residual-bootstrap samples.

    Under the null there is no threshold to estimate, so the largest LR over all candidates is not
    chi-squared. Hansen (1999) simulates its distribution; Lo and Zivot (2001) extend that to VARs.

    The statistic is supLR or, with at="least squares", the LR at the threshold that least
    squares picks. Either way the threshold is searched for, within `trim` (by default the
    model's). A threshold variable outside the VAR keeps its observed values in every sample.
    `wild` flips the residuals' signs instead of resampling them, which keeps volatile periods
    volatile.
    """
    sample = Sample.of(model)
    whole_number(draws, "draws")
    switches(wild=wild)
    one_of(at, _STATISTICS, "value of at")
    trim = model.trim if trim is None else trim
    between(trim, "trim", 0, 0.5)
    column = _STATISTICS.index(at)
    _, _, ssr, lr = sample.profile(trim)
    null = fit(model.data.iloc[sample.start - model.lags :], lags=model.lags)

    def work(part: range, rng: np.random.Generator) -> FloatArray:
        count = len(part)
        samples = np.repeat(sample.values[None], count, axis=0)
        samples[:, sample.start - model.lags :] = bootstrap_samples(null, count, rng, wild)
        if sample.position >= 0:
            delayed = samples[:, sample.start - model.delay : -model.delay, sample.position].copy()
        else:
            delayed = np.tile(sample.delayed, (count, 1))
        return statistics(samples, delayed, sample.lags, sample.fewest(trim))[:, column]

    parts = in_chunks(work, draws, chunk=250, seed=seed, jobs=jobs, label="Linearity test")
    simulated = np.concatenate(parts)
    if failed := int(np.isnan(simulated).sum()):
        raise FiscalbookError(
            f"No threshold could be estimated in {failed} of {draws} bootstrap samples. The linear "
            f"VAR's largest root is {null.largest_root:.2f}: the test needs stationary data."
        )
    return LinearityTest(float((lr.max(), lr[ssr.argmin()])[column]), simulated)


@dataclass(frozen=True, eq=False)
class Sample:
    """The estimator on plain arrays: observations, and the threshold variable f beside them."""

    values: FloatArray
    indicator: FloatArray
    position: int  # f's column among the values, or -1
    lags: int
    delay: int

    @classmethod
    def of(cls, model: ThresholdVAR) -> Self:
        instance(model, ThresholdVAR, "This needs a threshold VAR, from var.fit_threshold")
        return cls.read(model.data, model.by, model.lags, model.delay)

    @classmethod
    def read(cls, data: pd.DataFrame, by: str | pd.Series, lags: int, delay: int) -> Self:
        position = list(data.columns).index(by) if isinstance(by, str) else -1
        indicator = data[by] if isinstance(by, str) else by
        values = np.array(data, float, order="C")
        return cls(values, np.array(indicator, float), position, int(lags), int(delay))

    @property
    def start(self) -> int:
        """The first row that has both its lags and its regime."""
        return max(self.lags, self.delay)

    @property
    def delayed(self) -> FloatArray:
        """f_{t-d} for each row from `start`."""
        return self.indicator[self.start - self.delay : -self.delay]

    def split(self, threshold: float) -> tuple[NDArray[np.bool], NDArray[np.bool]]:
        """Which rows from `start` belong to the first regime, and which to the second."""
        above = self.delayed > threshold
        return ~above, above

    def schedule(self, threshold: float) -> IntArray:
        """The regime of every row, and of the `delay` periods after the last."""
        return schedule_of(self.indicator, float(threshold), self.delay)

    def regression(self) -> tuple[FloatArray, FloatArray]:
        """Regressors and dependent variables."""
        y = self.values[self.start :]
        return np.hstack([np.ones((len(y), 1)), lagged(self.values, self.lags, self.start)]), y

    def fewest(self, trim: float) -> int:
        """The observations that a search must leave in each regime."""
        share = math.ceil(round(trim * len(self.delayed), 9))
        return max(share, _fewest_allowed(self.values.shape[1], self.lags))

    def profile(self, trim: float) -> tuple[FloatArray, IntArray, FloatArray, FloatArray]:
        """Threshold, count, SSR and LR of each candidate at which both regimes can be estimated."""
        thresholds, counts, ssr, lr = profile(
            self.values, self.delayed, self.lags, self.fewest(trim)
        )
        usable = np.isfinite(lr)
        if not usable.any():
            raise FiscalbookError(
                f"No threshold leaves {self.fewest(trim)} of the {len(self.delayed)} observations "
                "in each regime, with every variable moving in both. Lower trim, use fewer lags, "
                "or choose a threshold variable with more distinct values."
            )
        return thresholds[usable], counts[usable], ssr[usable], lr[usable]

    def search(self, trim: float) -> float:
        """The least-squares threshold."""
        thresholds, _, ssr, _ = self.profile(trim)
        return float(thresholds[ssr.argmin()])

    def estimate(self, threshold: float, dof: int) -> tuple[FloatArray, FloatArray]:
        """Coefficients and covariances, stacked by regime."""
        regimes = self.split(threshold)[1].astype(np.int64)
        coefficients, factors, _ = refit(self.values, regimes, self.lags, int(dof))
        return coefficients, factors @ factors.mT

    def residuals(self, threshold: float, coefficients: FloatArray) -> FloatArray:
        """Each row's residual under its own regime's coefficients."""
        x, y = self.regression()
        low, high = y - x @ coefficients
        return np.asarray(np.where(self.split(threshold)[0][:, None], low, high), float)


def dynamics(model: ThresholdVAR) -> Dynamics:
    """What the simulation kernels need, with the whitened residuals as the pool of shocks."""
    sample, threshold = Sample.of(model), float(model.threshold)
    coefficients = _stacked(model, model.coefficients)
    factors = np.asarray(np.linalg.cholesky(_stacked(model, model.covariances)), float)
    low, high = sample.residuals(threshold, coefficients) @ np.linalg.inv(factors).mT
    shocks = np.where(sample.split(threshold)[0][:, None], low, high)
    return Dynamics(coefficients, factors, shocks, threshold, sample.position, sample.delay)


def standardised(model: Dynamics) -> Dynamics:
    """For artificial samples: shocks of unit variance, as residuals are smaller than errors."""
    return model._replace(shocks=model.shocks / model.shocks.std(axis=0))


def _stacked(model: ThresholdVAR, tables: Mapping[str, pd.DataFrame]) -> FloatArray:
    return np.ascontiguousarray([tables[regime].to_numpy(float) for regime in model.regimes])


def _fewest_allowed(variables: int, lags: int) -> int:
    """The smallest regime whose residual covariance can have full rank."""
    return 1 + variables * lags + variables
