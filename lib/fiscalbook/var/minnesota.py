"""A Bayesian VAR with the Minnesota prior of Litterman (1986), in its conjugate form.

Each variable is expected to follow its own first lag, and nothing else. Around that mean, the
coefficient on lag l of variable j, in the equation for variable i, has the standard deviation

    tightness × sqrt(Sigma_ii) / (l^decay × s_j),

where s_j is the residual standard deviation of an autoregression of variable j. Sigma is inverse
Wishart with the mean diag(s²) and n + 2 degrees of freedom. Deterministic and exogenous terms have
a flat prior. The slopes' prior acts as further rows of data, so the posterior is normal-Wishart
around least squares on all the rows. The marginal likelihood has a closed form, and chooses the
tightness: see Giannone, Lenza and Primiceri (2015).
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook._base.checks import between, whole_number, whole_numbers
from fiscalbook._base.messages import notice
from fiscalbook._base.parallel import in_chunks
from fiscalbook._base.types import FloatArray
from fiscalbook.var import _checks as check
from fiscalbook.var import forecasts
from fiscalbook.var._labels import of_model
from fiscalbook.var._regression import fixed_regressors, lag_names, lagged, term_names
from fiscalbook.var.decomposition import at_estimate
from fiscalbook.var.linear import NormalWishart, fit, propagate

TIGHTNESS = np.geomspace(0.005, 5, 31)  # the search starts from the best of these


@dataclass(frozen=True, eq=False)
class MinnesotaVAR:
    """A VAR estimated by `fit_minnesota`.

    `coefficients` and `covariance` are posterior means, laid out as in `VAR`. `profile` is the log
    marginal likelihood at a range of values of the tightness. It compares models that have the
    same observations and the same deterministic and exogenous terms.
    """

    lags: int
    tightness: float
    log_marginal_likelihood: float
    profile: pd.Series = field(repr=False)
    data: pd.DataFrame = field(repr=False)
    exogenous: pd.DataFrame = field(repr=False)
    deterministic: tuple[str, ...] = field(repr=False)
    coefficients: pd.DataFrame = field(repr=False)
    covariance: pd.DataFrame = field(repr=False)
    residuals: pd.DataFrame = field(repr=False)
    _posterior: NormalWishart = field(repr=False)

    def responses(self, *, periods: int = 20) -> xr.DataArray:
        """Responses to Cholesky shocks of one standard deviation, at the posterior means."""
        whole_number(periods, "periods")
        theta = propagate(self._posterior.mean[None], self._factor, self.lags, periods)
        return of_model(self, theta, self._names)

    def posterior(self, *, draws: int = 1000, seed: int = 0) -> xr.Dataset:
        """Independent draws of `coefficients` and `covariance`, given the tightness."""
        return self._posterior.dataset(self.coefficients, draws, seed)

    def posterior_responses(
        self, *, periods: int = 20, draws: int = 1000, seed: int = 0, jobs: int | None = None
    ) -> xr.DataArray:
        """The `responses` for draws from the `posterior`. Explosive draws are kept."""
        theta = self._posterior.responses(self.lags, periods, draws, seed, jobs)
        return of_model(self, theta, self._names)

    def forecast(
        self,
        *,
        periods: int = 8,
        level: float = 0.95,
        exogenous: pd.DataFrame | pd.Series | None = None,
        draws: int = 1000,
        seed: int = 0,
        jobs: int | None = None,
    ) -> pd.DataFrame:
        """As `VAR.forecast`, at the posterior means. The band allows for unknown coefficients."""
        whole_numbers(draws=draws)
        future = forecasts.future_regressors(self, periods, level, exogenous)

        def work(part: range, rng: np.random.Generator) -> FloatArray:
            coefficients, factors = self._posterior.draw(len(part), rng)
            shocks = rng.standard_normal((len(part), periods, len(self._names)))
            return forecasts.paths(self, future, coefficients, shocks @ factors.mT)

        parts = in_chunks(work, draws, chunk=250, seed=seed, jobs=jobs, label="Forecasts")
        band = np.quantile(np.concatenate(parts), [(1 - level) / 2, (1 + level) / 2], axis=0)
        (point,) = forecasts.paths(self, future, self._posterior.mean[None], 0.0)
        return forecasts.as_table(self, future, [point, *band])

    def shock_series(self) -> xr.DataArray:
        """The Cholesky shocks behind the data, at the posterior means: (draw, time, shock)."""
        return at_estimate(self, self._factor, self._names).shock_series()

    def history(self, *, start: Hashable | None = None) -> xr.DataArray:
        """The historical decomposition at the posterior means, as in `VAR.history`."""
        return at_estimate(self, self._factor, self._names).history(start)

    @property
    def _names(self) -> list[str]:
        return list(self.data.columns)

    @property
    def _factor(self) -> FloatArray:
        return np.asarray(np.linalg.cholesky(self.covariance), float)


def fit_minnesota(
    data: pd.DataFrame,
    *,
    lags: int,
    tightness: float | None = None,
    own_lag: float | Mapping[str, float] = 1.0,
    decay: float = 1.0,
    deterministic: Sequence[str] = ("constant",),
    exogenous: pd.DataFrame | pd.Series | None = None,
) -> MinnesotaVAR:
    """Estimate a VAR under the Minnesota prior. It may have more regressors than observations.

    A small `tightness` holds the coefficients near the prior, and a large one gives least squares.
    By default it maximises the marginal likelihood, between 0.005 and 5. `own_lag` is the prior
    mean of a variable's own first lag: 1 suits levels, and 0 growth rates. In a dict by variable,
    those left out have 1. `deterministic` and `exogenous` are as in `fit`.
    """
    from scipy.optimize import minimize_scalar  # slow to import

    whole_number(lags, "lags")
    between(decay, "decay", -1e-9, 10)
    if tightness is not None:
        between(tightness, "tightness", 1e-9, 1e9)
    data, terms = check.table(data), term_names(deterministic)
    variables, values = list(data.columns), data.to_numpy()
    own = check.own_lags(own_lag, variables)
    singles = [fit(data[[v]], lags=lags, deterministic=terms, exogenous=exogenous) for v in data]
    scales = np.sqrt([single.covariance.to_numpy().item() for single in singles])
    fixed = fixed_regressors(terms, exogenous, data.index, lags)
    x = np.hstack([fixed.to_numpy(float)[lags:], lagged(values, lags, lags)])
    weights = np.outer(np.arange(1.0, lags + 1) ** decay, scales).ravel()
    prior = _Prior(np.linalg.qr(np.hstack([x, values[lags:]])).R, len(x), own, scales, weights)

    profile = pd.Series([prior.update(each)[1] for each in TIGHTNESS], TIGHTNESS)
    if tightness is None:
        best = int(profile.argmax())
        around = np.log(TIGHTNESS[[max(best - 1, 0), min(best + 1, len(profile) - 1)]])
        found = minimize_scalar(lambda v: -prior.update(np.exp(v))[1], bounds=around)
        tightness = float(np.exp(found.x))
        if best in (0, len(profile) - 1):
            notice(
                f"The best tightness, {tightness:.3g}, is at the end of the range searched. "
                "Check that own_lag suits the data: 1 for levels, 0 for growth rates."
            )
    posterior, evidence = prior.update(tightness)
    covariance = posterior.scale @ posterior.scale.T / (posterior.degrees - len(variables) - 1)
    return MinnesotaVAR(
        lags,
        tightness,
        evidence,
        profile.rename("log marginal likelihood").rename_axis("tightness"),
        data,
        fixed,
        terms,
        pd.DataFrame(posterior.mean, [*fixed.columns, *lag_names(variables, lags)], variables),
        pd.DataFrame(covariance, variables, variables),
        pd.DataFrame(values[lags:] - x @ posterior.mean, data.index[lags:], variables),
        posterior,
    )


@dataclass(frozen=True, eq=False)
class _Prior:
    """The prior but for its tightness. `rows` have the cross-products of the data, [X Y]."""

    rows: FloatArray
    observations: int
    own: FloatArray
    scales: FloatArray
    weights: FloatArray  # l^decay × s_j, for each slope

    def update(self, tightness: float) -> tuple[NormalWishart, float]:
        """The posterior, and the log marginal likelihood."""
        from scipy.special import multigammaln

        n, weights = len(self.scales), self.weights / tightness
        k, slopes = self.rows.shape[1] - n, len(weights)
        dummies = np.zeros((slopes + n, k + n))
        dummies[:, k - slopes :] = np.diag([*weights, *self.scales])
        dummies[:n, k:] = np.diag(weights[:n] * self.own)
        r = np.linalg.qr(np.vstack([self.rows, dummies])).R
        r = r * np.sign(r.diagonal())[:, None]
        size = self.observations - (k - slopes)  # each flat prior uses up an observation
        spread, degrees, logs = np.linalg.inv(r[:k, :k]), size + n + 2, np.log(r.diagonal())
        evidence = (
            multigammaln(degrees / 2, n)
            - multigammaln((n + 2) / 2, n)
            - n * size / 2 * np.log(np.pi)
            + n * (np.log(weights).sum() - logs[k - slopes : k].sum())
            + (n + 2) * np.log(self.scales).sum()
            - degrees * logs[k:].sum()
        )
        return NormalWishart(spread @ r[:k, k:], spread, r[k:, k:].T, degrees), float(evidence)
