"""Local projections (Jordà, 2005): a regression for each horizon h,

    w_{t+h} = b_h x_t + controls_t + v_{t+h},

with an instrument for x_t if there is one, and separately in each state if there are two.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import one_of, whole_number
from fiscalbook._base.parallel import in_chunks
from fiscalbook._base.types import FloatArray
from fiscalbook.var import _checks as check
from fiscalbook.var._labels import on_calendar, single_shock
from fiscalbook.var._regression import fixed_regressors, lag_names, lagged, least_squares
from fiscalbook.var.weak_instruments import WEAK, anderson_rubin, warn_if_weak

ADVICE = "Prefer weak_instrument_sets() to the standard errors there."


@dataclass(frozen=True, eq=False, repr=False)
class Projections:
    """The result of `local_projections` or `projected_multiplier`.

    `estimate` is a single draw, and `standard_error` has the same shape. `observations` and
    `first_stage_f` are by horizon. The latter is the instrument's squared Newey-West t-ratio,
    or None if there is no instrument. With a state, each has the dimension regime in front.
    """

    estimate: xr.DataArray
    standard_error: xr.DataArray
    observations: xr.DataArray
    first_stage_f: xr.DataArray | None
    _covariance: FloatArray
    _with_first_stage: FloatArray | None = None  # covariances with its relative error

    def weak_instrument_sets(self, *, level: float = 0.95) -> xr.Dataset:
        """Anderson-Rubin sets, with Newey-West errors, laid out as those of `ProxyVAR`.

        A set is an interval where `first_stage_f` exceeds the critical value, 3.84 at 95%.
        """
        if self.first_stage_f is None or self._with_first_stage is None:
            raise FiscalbookError("These projections have no instrument. Use their draws().")
        estimate, error = (x.isel(draw=0, drop=True) for x in (self.estimate, self.standard_error))
        together = estimate.copy(data=self._with_first_stage.reshape(estimate.shape))
        return anderson_rubin(estimate, error**2, together, self.first_stage_f, level)

    def draws(self, *, draws: int = 1000, seed: int = 0) -> xr.DataArray:
        """Draws from the estimates' asymptotic normal distribution.

        They are joint over regimes, horizons and variables, so sums and differences of them
        have the right spread. They are no guide where the instrument is weak.
        """
        whole_number(draws, "draws")
        centre = self.estimate.isel(draw=0, drop=True)
        variances, axes = np.linalg.eigh(self._covariance)
        root = (axes * np.sqrt(variances.clip(0))) @ axes.T
        root[:, self._covariance.diagonal() == 0] = 0
        noise = in_chunks(
            lambda part, rng: rng.standard_normal((len(part), len(root))) @ root,
            draws,
            chunk=1000,
            seed=seed,
            jobs=1,
            label="Local projections",
        )
        values = centre.values + np.concatenate(noise).reshape(draws, *centre.shape)
        labels = {"draw": np.arange(draws), **centre.coords}
        found = xr.DataArray(values, labels, ("draw", *centre.dims), name=centre.name)
        return found.transpose(*self.estimate.dims)


def local_projections(
    data: pd.DataFrame,
    *,
    shock: str,
    lags: int,
    periods: int = 20,
    instrument: str | None = None,
    state: pd.Series | None = None,
    regimes: tuple[str, str] = ("low", "high"),
    deterministic: Sequence[str] = ("constant",),
    exogenous: pd.DataFrame | pd.Series | None = None,
    bandwidth: int | None = None,
) -> Projections:
    """The response of every column of `data` to a rise of one unit in the column `shock`.

    The controls are `lags` lags of every column, and `deterministic` and `exogenous` as in `fit`.
    `instrument` names the column that instruments the shock. `state` is True or False in each
    period: where it was True in the period *before*, all coefficients are those of the second of
    `regimes`. Standard errors are Newey and West's, with `bandwidth` lags (by default `periods`).
    A first-stage F below 10 gives a `WeakInstrumentWarning`.
    """
    design = _Design.of(data, lags, deterministic, exogenous, state, regimes)
    column, values = design.position(shock), design.values
    found = design.project(
        lambda h: (values[h:], values[: len(values) - h, column]),
        design.names,
        shock,
        instrument,
        periods,
        bandwidth,
    )
    warn_if_weak(*_weakest(found), ADVICE)
    return found


def projected_multiplier(
    data: pd.DataFrame,
    *,
    output: str,
    spending: str,
    instrument: str,
    lags: int,
    periods: int = 20,
    state: pd.Series | None = None,
    regimes: tuple[str, str] = ("low", "high"),
    deterministic: Sequence[str] = ("constant",),
    exogenous: pd.DataFrame | pd.Series | None = None,
    bandwidth: int | None = None,
) -> Projections:
    """The integral multiplier M(H) in one step, after Ramey and Zubairy (2018):

        sum(y_{t+h}, h = 0..H) = M(H) sum(g_{t+h}, h = 0..H) + controls_t + v_{t+H},

    with the column `instrument`, at date t, for the sum of spending. Output and spending must be
    levels in the same units, such as shares of trend GDP. With spending as its own instrument,
    the shock is that of a VAR with spending first. The rest is as in `local_projections`.
    """
    design = _Design.of(data, lags, deterministic, exogenous, state, regimes)
    pair = design.values[:, [design.position(output), design.position(spending)]]

    def sums(h: int) -> tuple[FloatArray, FloatArray]:
        total = np.lib.stride_tricks.sliding_window_view(pair, h + 1, axis=0).sum(axis=-1)
        return total[:, :1], total[:, 1]

    design.position(instrument)
    found = design.project(sums, [output], spending, instrument, periods, bandwidth)
    warn_if_weak(*_weakest(found), ADVICE)
    estimate, error = (
        each.isel(variable=0, drop=True).rename("multiplier")
        for each in (found.estimate, found.standard_error)
    )
    return replace(found, estimate=estimate, standard_error=error)


@dataclass(frozen=True, eq=False)
class _Design:
    """The periods that have their lags: the data, the controls, and each regime's rows."""

    data: pd.DataFrame
    names: list[str]
    values: FloatArray
    control_names: list[str]
    controls: FloatArray
    regimes: dict[str | None, NDArray[np.bool]]

    @classmethod
    def of(
        cls,
        data: pd.DataFrame,
        lags: int,
        deterministic: Sequence[str],
        exogenous: pd.DataFrame | pd.Series | None,
        state: pd.Series | None,
        regimes: tuple[str, str],
    ) -> Self:
        whole_number(lags, "lags", 0)
        data = check.table(data)
        start = max(lags, int(state is not None))
        check.length(len(data), start + 1, "A local projection")
        fixed = fixed_regressors(deterministic, exogenous, data.index, start).iloc[start:]
        values = data.to_numpy()
        rows: dict[str | None, NDArray[np.bool]] = {None: np.ones(len(fixed), bool)}
        if state is not None:
            check.regimes(regimes)
            before = check.states(state, data.index[start - 1 : -1])
            rows = {regimes[0]: before == 0, regimes[1]: before == 1}
        return cls(
            data,
            list(data.columns),
            values[start:],
            [*fixed.columns, *lag_names(list(data.columns), lags)],
            np.hstack([fixed.to_numpy(float), lagged(values, lags, start)]),
            rows,
        )

    def position(self, name: str) -> int:
        one_of(name, self.names, "variable")
        return self.names.index(name)

    def project(
        self,
        sides: Callable[[int], tuple[FloatArray, FloatArray]],
        variables: list[str],
        shock: str,
        instrument: str | None,
        periods: int,
        bandwidth: int | None,
    ) -> Projections:
        """Run the regressions. `sides(h)` gives y and x, for the periods with h more to come."""
        from statsmodels.stats.sandwich_covariance import S_hac_simple

        source = shock if instrument is None else instrument
        z = self.values[:, self.position(source)]
        bandwidth = periods if bandwidth is None else bandwidth
        check.projection_size(self.regimes, self.controls, len(variables), periods, bandwidth)
        shape = len(self.regimes), periods
        slopes, strength = np.empty((*shape, len(variables))), np.empty(shape)
        counts, errors = np.empty(shape, int), np.zeros((len(z), *slopes.shape))
        together = np.empty_like(slopes)
        for h in range(periods):
            y, x = sides(h)
            for r, (regime, inside) in enumerate(self.regimes.items()):
                rows, first = np.flatnonzero(inside[: len(x)]), np.zeros(len(z))
                where = f" at horizon {h}" + (f" in the regime {regime!r}" if regime else "")
                controls = self.controls[rows]
                for name, series in ((source, z), (shock, x)):
                    columns = np.c_[controls, series[rows]]
                    check.rank(columns, [*self.control_names, name], where)
                _, rest = least_squares(controls, np.c_[z[rows], x[rows], y[rows]])
                slopes[r, h], errors[rows, r, h] = _slope(rest[:, 2:], rest[:, 1], rest[:, 0])
                pull, first[rows, None] = _slope(rest[:, 1:2], rest[:, 0], rest[:, 0])
                variance = S_hac_simple(first, bandwidth).item()
                strength[r, h] = pull.item() ** 2 / variance if variance else np.inf
                both = S_hac_simple(np.c_[first / pull.item(), errors[:, r, h]], bandwidth)
                counts[r, h], together[r, h] = len(rows), both[0, 1:]
        covariance = S_hac_simple(errors.reshape(len(z), -1), bandwidth)
        spread = np.sqrt(covariance.diagonal().clip(0)).reshape(slopes.shape)

        def by_regime(parts: list[xr.DataArray]) -> xr.DataArray:
            if None in self.regimes:
                return parts[0]
            return xr.concat(parts, "regime").assign_coords(regime=list(self.regimes))

        def named(part: FloatArray) -> xr.DataArray:
            array = on_calendar(self.data, part[None, ..., None], variables, [shock])
            return single_shock(array, self.names, "Local projections")

        estimate, error = (by_regime(list(map(named, each))) for each in (slopes, spread))
        observations, f = (
            by_regime([xr.DataArray(part, {"horizon": estimate["horizon"]}) for part in each])
            for each in (counts, strength)
        )
        first_stage = f if instrument else None
        return Projections(estimate, error, observations, first_stage, covariance, together)


def _weakest(found: Projections) -> tuple[float, str]:
    """The lowest first-stage F, and in words the horizons at which it is too low."""
    if (f := found.first_stage_f) is None:
        return np.inf, ""
    weak = np.flatnonzero((np.atleast_2d(f.values) < WEAK).any(axis=0))
    where = f"at {len(weak)} of {f.sizes['horizon']} horizons"
    return float(f.min()), where + (f", between {weak[0]} and {weak[-1]}" if len(weak) else "")


def _slope(y: FloatArray, x: FloatArray, z: FloatArray) -> tuple[FloatArray, FloatArray]:
    """z'y / z'x for each column of y, and each period's contribution to its sampling error."""
    slope = z @ y / (z @ x)
    residuals = y - np.outer(x, slope)
    residuals[:, np.abs(residuals).max(axis=0) <= 1e-12 * np.abs(y).max(axis=0)] = 0  # exact fits
    return slope, z[:, None] * residuals / (z @ x)
