"""The linear VAR, estimated by least squares, with recursive (Cholesky) shocks:

    w_t = C d_t + A_1 w_{t-1} + ... + A_p w_{t-p} + u_t,    u_t = P e_t,    P P' = Var(u_t).

d_t holds the deterministic terms and exogenous regressors, and P is lower triangular. Bands come
from a bootstrap or from the posterior under a flat prior. See Lütkepohl (2005), chapters 2-4, and
Uhlig (2005), appendix B.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Self

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import one_of, whole_number, whole_numbers
from fiscalbook._base.parallel import in_chunks
from fiscalbook._base.types import FloatArray
from fiscalbook.var import _checks as check
from fiscalbook.var import diagnostics, forecasts
from fiscalbook.var._dynamics import largest_root
from fiscalbook.var._labels import of_model
from fiscalbook.var._regression import (
    fixed_regressors,
    lag_names,
    lagged,
    least_squares,
    regressors,
    term_names,
)
from fiscalbook.var.bootstrap import CHUNK, Bootstrap
from fiscalbook.var.decomposition import Decomposition, at_estimate


@dataclass(frozen=True, eq=False)
class VAR:
    """A VAR estimated by `fit`.

    `coefficients` has a column for each equation, and a row for each of the columns of
    `exogenous` (deterministic terms included) and then for each lagged variable.
    """

    lags: int
    data: pd.DataFrame = field(repr=False)
    exogenous: pd.DataFrame = field(repr=False)
    coefficients: pd.DataFrame = field(repr=False)
    residuals: pd.DataFrame = field(repr=False)
    deterministic: tuple[str, ...] = field(default=(), repr=False)

    def __repr__(self) -> str:
        return diagnostics.summary(self, self.largest_root, None)

    def summary(self) -> str:
        """What the VAR prints, and then each equation's coefficients with their errors."""
        return diagnostics.summary(self, self.largest_root, self.standard_errors)

    @property
    def standard_errors(self) -> pd.DataFrame:
        """Those of least squares, laid out like the `coefficients`."""
        lengths = np.linalg.norm(NormalWishart.of(self, "diffuse").spread, axis=1)
        errors = np.outer(lengths, np.sqrt(np.diag(self.covariance)))
        return pd.DataFrame(errors, self.coefficients.index, self.coefficients.columns)

    @property
    def covariance(self) -> pd.DataFrame:
        """U'U / (T - k), with k regressors in each equation."""
        return self.residuals.T @ self.residuals / (len(self.residuals) - len(self.coefficients))

    @property
    def largest_root(self) -> float:
        """The largest modulus among the companion matrix's eigenvalues: stable if below 1."""
        return largest_root(self.coefficients.to_numpy(), self.lags)

    def residual_tests(self, *, lags: int = 4, portmanteau_lags: int | None = None) -> pd.DataFrame:
        """A `statistic` and `p_value` by test and equation. A small p-value signals a problem.

        "autocorrelation" is Breusch and Godfrey's F and "ARCH" is Engle's test, each up to `lags`;
        "normality" is Jarque and Bera's. The adjusted "portmanteau" test is of all equations, by
        default to 12 lags beyond the VAR's. It assumes stationary data.
        """
        return diagnostics.residual_tests(self, lags, portmanteau_lags)

    def granger_tests(self) -> pd.DataFrame:
        """By cause and effect, the F test that the cause's lags do not help to forecast the effect.

        The columns are `statistic` and `p_value`. The test assumes stationary data.
        """
        return diagnostics.granger_tests(self)

    def forecast(
        self,
        *,
        periods: int = 8,
        level: float = 0.95,
        exogenous: pd.DataFrame | pd.Series | None = None,
    ) -> pd.DataFrame:
        """The periods after the data: a table with the parts "forecast", "lower" and "upper".

        The band is normal, and takes the coefficients as known. Deterministic terms are carried
        on. Any `exogenous` regressors need their future values.
        """
        future = forecasts.future_regressors(self, periods, level, exogenous)
        variances = (self.responses(periods=periods).values[0] ** 2).sum(axis=-1).cumsum(axis=0)
        half = NormalDist().inv_cdf((1 + level) / 2) * np.sqrt(variances)
        (point,) = forecasts.paths(self, future, self.coefficients.to_numpy()[None], 0.0)
        return forecasts.as_table(self, future, [point, point - half, point + half])

    def shock_series(self) -> xr.DataArray:
        """The Cholesky shocks behind the data, in standard deviations: (draw, time, shock)."""
        return self._decomposition.shock_series()

    def history(self, *, start: Hashable | None = None) -> xr.DataArray:
        """The historical decomposition, with the dimensions (draw, time, variable, shock).

        Each entry is what that shock, from the period `start` on, has added to the variable. A last
        entry, "no shocks", is the forecast made just before `start`. Together they are the data.
        """
        return self._decomposition.history(start)

    def responses(self, *, periods: int = 20) -> xr.DataArray:
        """Responses to Cholesky shocks of one standard deviation, in the order of the columns."""
        whole_number(periods, "periods")
        estimates = self.coefficients.to_numpy()[None], self.residuals.to_numpy()[None]
        return self._labelled(_cholesky_responses(*estimates, self.lags, periods))

    def bootstrap_responses(
        self,
        *,
        periods: int = 20,
        draws: int = 1000,
        bias_correction: bool = False,
        seed: int = 0,
        jobs: int | None = None,
    ) -> xr.DataArray:
        """The `responses` of the VAR re-estimated on recursive residual-bootstrap samples.

        With `bias_correction` they are Kilian's (1998), whose bands cover better where the data are
        persistent. Their median is then the corrected estimate.
        """
        whole_numbers(periods=periods, draws=draws)
        one_of(bias_correction, (False, True), "value of bias_correction")
        if bias_correction:
            return self._labelled(self._corrected_responses(periods, draws, seed, jobs))
        exogenous = self.exogenous.to_numpy(float)[self.lags :]

        def work(part: range, rng: np.random.Generator) -> FloatArray:
            samples = bootstrap_samples(self, len(part), rng)
            fixed = np.broadcast_to(exogenous, (len(part), *exogenous.shape))
            x = np.concatenate([fixed, lagged(samples, self.lags, self.lags)], axis=-1)
            estimates = least_squares(x, samples[:, self.lags :])
            return _cholesky_responses(*estimates, self.lags, periods)

        parts = in_chunks(work, draws, chunk=250, seed=seed, jobs=jobs, label="VAR bootstrap")
        return self._labelled(np.concatenate(parts))

    def posterior(self, *, draws: int = 1000, prior: str = "diffuse", seed: int = 0) -> xr.Dataset:
        """Draws of `coefficients` and `covariance` from the normal-Wishart posterior.

        inv(Sigma) is Wishart(inv(U'U), v), and given Sigma the coefficients are normal around
        least squares with the covariance Sigma ⊗ inv(X'X). Under the "diffuse" prior v = T - k;
        under "uhlig", that of Uhlig (2005), v = T. Explosive draws are kept.
        """
        return NormalWishart.of(self, prior).dataset(self.coefficients, draws, seed)

    def posterior_responses(
        self, *, periods: int = 20, draws: int = 1000, seed: int = 0, jobs: int | None = None
    ) -> xr.DataArray:
        """The `responses` for draws from the diffuse `posterior` ("Monte Carlo bands")."""
        posterior = NormalWishart.of(self, "diffuse")
        return self._labelled(posterior.responses(self.lags, periods, draws, seed, jobs))

    def simulate(self, *, seed: int = 0) -> pd.DataFrame:
        """One residual-bootstrap sample, as long as the data and indexed from 0."""
        whole_number(seed, "seed", 0)
        (values,) = bootstrap_samples(self, 1, np.random.default_rng(seed))
        return pd.DataFrame(values, columns=self.data.columns)

    def _corrected_responses(
        self, periods: int, draws: int, seed: int, jobs: int | None
    ) -> FloatArray:
        bootstrap = Bootstrap.of(self, True, seed, jobs)

        def work(part: range, rng: np.random.Generator) -> FloatArray:
            coefficients, u = bootstrap.estimates(bootstrap.independent(len(part), rng))
            return propagate(coefficients, bootstrap.factors(u), self.lags, periods)

        parts = in_chunks(work, draws, chunk=CHUNK, seed=seed, jobs=jobs, label="VAR bootstrap")
        return np.concatenate(parts)

    @property
    def _decomposition(self) -> Decomposition:
        factor = np.asarray(np.linalg.cholesky(self.covariance), float)
        return at_estimate(self, factor, list(self.data.columns))

    def _labelled(self, values: FloatArray) -> xr.DataArray:
        return of_model(self, values, list(self.data.columns))


def fit(
    data: pd.DataFrame,
    *,
    lags: int,
    deterministic: Sequence[str] = ("constant",),
    exogenous: pd.DataFrame | pd.Series | None = None,
) -> VAR:
    """Estimate a VAR in the columns of `data` by least squares.

    The rows are consecutive periods, oldest first. `deterministic` is any of "constant", "trend",
    "quadratic", "seasonal" (a dummy a quarter) and "monthly" (a dummy a month); time counts from 1
    in the first row. `exogenous` regressors, event dummies among them, enter at date t and are
    matched to the data by period.
    """
    whole_number(lags, "lags", 0)
    data, deterministic = check.table(data), term_names(deterministic)
    fixed = fixed_regressors(deterministic, exogenous, data.index, lags)
    variables, values = list(data.columns), data.to_numpy()
    names = [*fixed.columns, *lag_names(variables, lags)]
    check.length(len(data), lags + len(names) + len(variables), f"A VAR({lags})")

    x = np.hstack([fixed.to_numpy(float)[lags:], lagged(values, lags, lags)])
    check.rank(np.hstack([x, values[lags:]]), names + variables)
    coefficients, residuals = least_squares(x, values[lags:])
    check.rank(residuals, variables, " up to rounding", 1e-7)  # its square must be invertible
    return VAR(
        lags,
        data,
        fixed,
        pd.DataFrame(coefficients, names, variables),
        pd.DataFrame(residuals, data.index[lags:], variables),
        deterministic,
    )


def lag_criteria(
    data: pd.DataFrame,
    *,
    max_lags: int,
    deterministic: Sequence[str] = ("constant",),
    exogenous: pd.DataFrame | pd.Series | None = None,
) -> pd.DataFrame:
    """AIC, BIC and Hannan-Quinn for 0 to `max_lags` lags, all on the same observations.

    Each is log det(U'U / T) + c m / T for m coefficients, with c = 2, log T and 2 log log T.
    `.idxmin()` gives the lag length that each prefers.
    """
    largest = fit(data, lags=max_lags, deterministic=deterministic, exogenous=exogenous)
    values, (size, n) = largest.data.to_numpy(), largest.residuals.shape
    fixed = largest.exogenous.to_numpy(float)[max_lags:]
    penalty = pd.Series({"AIC": 2, "BIC": np.log(size), "HQ": 2 * np.log(np.log(size))})
    rows = []
    for lags in range(max_lags + 1):
        x = np.hstack([fixed, lagged(values, lags, max_lags)])
        _, u = least_squares(x, values[max_lags:])
        rows.append(np.linalg.slogdet(u.T @ u / size)[1] + penalty * n * x.shape[1] / size)
    return pd.DataFrame(rows).rename_axis("lags")


@dataclass(frozen=True, eq=False)
class NormalWishart:
    """inv(Sigma) is Wishart(inv(U'U), degrees); given Sigma, B is N(OLS, Sigma ⊗ inv(X'X))."""

    mean: FloatArray
    spread: FloatArray  # a square root of inv(X'X)
    scale: FloatArray  # the lower Cholesky factor of U'U
    degrees: int

    @classmethod
    def of(cls, model: VAR, prior: str) -> Self:
        """The "diffuse" prior leaves T - k degrees of freedom, and Uhlig's T."""
        one_of(prior, ("diffuse", "uhlig"), "prior")
        x, u = regressors(model), model.residuals.to_numpy()
        spread = np.asarray(np.linalg.inv(np.linalg.qr(x).R), float)
        scale = np.asarray(np.linalg.cholesky(u.T @ u), float)
        degrees = len(x) - x.shape[1] * (prior == "diffuse")
        return cls(model.coefficients.to_numpy(), spread, scale, degrees)

    def draw(self, count: int, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
        """Coefficients, and the lower Cholesky factors of Sigma, by Bartlett's decomposition."""
        n = len(self.scale)
        rows, columns = np.tril_indices(n, -1)
        bartlett, diagonal = np.zeros((count, n, n)), np.arange(n)
        bartlett[:, rows, columns] = rng.standard_normal((count, len(rows)))
        squares = rng.chisquare(self.degrees - n + 1 + diagonal, (count, n))
        bartlett[:, diagonal, diagonal] = np.sqrt(squares)
        factors = self.scale @ np.linalg.inv(bartlett)
        noise = rng.standard_normal((count, *self.mean.shape))
        return self.mean + self.spread @ noise @ factors.mT, factors

    def dataset(self, layout: pd.DataFrame, draws: int, seed: int) -> xr.Dataset:
        """Draws, labelled like the table of coefficients `layout`."""
        whole_number(draws, "draws")
        parts = in_chunks(
            lambda part, rng: self.draw(len(part), rng),
            draws,
            chunk=250,
            seed=seed,
            jobs=1,
            label="VAR posterior",
        )
        coefficients, factors = (np.concatenate(each) for each in zip(*parts, strict=True))
        names = list(layout.columns)
        return xr.Dataset(
            {
                "coefficients": (("draw", "regressor", "variable"), coefficients),
                "covariance": (("draw", "variable", "other"), factors @ factors.mT),
            },
            {"regressor": list(layout.index), "variable": names, "other": names},
        )

    def responses(
        self, lags: int, periods: int, draws: int, seed: int, jobs: int | None
    ) -> FloatArray:
        """Cholesky responses under draws."""
        whole_numbers(periods=periods, draws=draws)

        def work(part: range, rng: np.random.Generator) -> FloatArray:
            return propagate(*self.draw(len(part), rng), lags, periods)

        parts = in_chunks(work, draws, chunk=250, seed=seed, jobs=jobs, label="VAR posterior")
        return np.concatenate(parts)


def bootstrap_samples(
    model: VAR, count: int, rng: np.random.Generator, wild: bool = False
) -> FloatArray:
    """Artificial samples (count, periods, variables) that start as the data do.

    Each is driven by rows of the centred residuals, drawn with replacement or, if `wild`, left
    at their dates and given random signs.
    """
    lags, terms = model.lags, model.exogenous.shape[1]
    coefficients, u = model.coefficients.to_numpy(), model.residuals.to_numpy()
    samples = np.repeat(model.data.to_numpy()[None], count, axis=0)
    u = u - u.mean(axis=0)
    if wild:
        samples[:, lags:] = u * rng.choice([-1, 1], size=(count, len(u), 1))
    else:
        samples[:, lags:] = u[rng.integers(len(u), size=(count, len(u)))]
    samples[:, lags:] += model.exogenous.to_numpy(float)[lags:] @ coefficients[:terms]
    for t in range(lags, samples.shape[1]):
        samples[:, t] += samples[:, t - lags : t][:, ::-1].reshape(count, -1) @ coefficients[terms:]
    return samples


def _cholesky_responses(
    coefficients: FloatArray, residuals: FloatArray, lags: int, periods: int
) -> FloatArray:
    """Responses for a batch of least-squares estimates."""
    sigma = residuals.mT @ residuals / (residuals.shape[1] - coefficients.shape[1])
    try:
        impact = np.linalg.cholesky(sigma)
    except np.linalg.LinAlgError:
        raise FiscalbookError(
            f"With {residuals.shape[1]} observations for {coefficients.shape[1]} regressors, a "
            "bootstrap sample fits exactly. Use fewer lags or variables, or a longer sample."
        ) from None
    return propagate(coefficients, impact, lags, periods)


def propagate(coefficients: FloatArray, impact: ArrayLike, lags: int, periods: int) -> FloatArray:
    """Theta_0 is the impact, and Theta_h the sum of A_j Theta_{h-j}, for each draw."""
    draws, k, n = coefficients.shape
    blocks = coefficients[:, k - n * lags :].reshape(draws, lags, n, n)
    slopes = np.ascontiguousarray(blocks[:, ::-1].reshape(draws, lags * n, n).mT)  # A_p ... A_1
    theta = np.zeros((draws, periods, n, n))
    theta[:, 0] = impact
    with np.errstate(over="ignore", invalid="ignore"):
        for h in range(1, periods):
            j = min(h, lags)
            earlier = theta[:, h - j : h].reshape(draws, j * n, n)
            np.matmul(slopes[:, :, (lags - j) * n :], earlier, out=theta[:, h])
    if not np.isfinite(theta[:, -1]).all():
        raise FiscalbookError(
            f"Responses overflow within {periods} periods, because the VAR is explosive. "
            "Use fewer periods."
        )
    return theta
