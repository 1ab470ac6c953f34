"""The structural VAR, with linear restrictions on the rows of its contemporaneous matrix:

    Gamma u_t = e_t,

where u_t are a reduced form's residuals, and the shocks e_t are independent with unit variance.
`structural_posterior` has the posterior of Gamma, its mode and its two samplers.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import (
    one_of,
    whole_number,
    whole_numbers,
)
from fiscalbook._base.doubts import doubt, switches
from fiscalbook._base.sampling import effective_size, systematic_resample
from fiscalbook._base.types import FloatArray
from fiscalbook.var import _checks as check
from fiscalbook.var._labels import of_model, on_calendar
from fiscalbook.var._regression import regressors
from fiscalbook.var._scheme import Equations, identifying_terms
from fiscalbook.var.debt import DebtIdentity, Simulator
from fiscalbook.var.decomposition import Decomposition, at_estimate
from fiscalbook.var.linear import VAR, propagate
from fiscalbook.var.structural_posterior import Density, Sampler

ENOUGH = 1000  # independent draws: they place the edge of a 68% band within 5% of a deviation
OVERFLOW = 1e100  # a larger response could not be squared and summed
BATCH = 500  # draws simulated at once: their paths fit in the processor's cache


class SamplingWarning(UserWarning):
    """Posterior draws are worth much less than their number suggests."""


@dataclass(frozen=True, eq=False)
class StructuralDraws:
    """Equally weighted draws from the posterior of a `StructuralVAR`.

    `contemporaneous` is Gamma (draw, shock, variable), and `coefficients` the reduced form
    (draw, regressor, variable). `effective_size` is the number of independent draws that the
    sampler's output is worth, and `rejected` the share replaced for their signs. `weights` are
    those of the draws before any resampling, and sum to one.
    """

    reduced: VAR = field(repr=False)
    contemporaneous: xr.DataArray = field(repr=False)
    coefficients: xr.DataArray = field(repr=False)
    weights: FloatArray = field(repr=False)
    effective_size: float
    rejected: float

    def responses(
        self, *, periods: int = 20, debt: DebtIdentity | None = None, after: Hashable = None
    ) -> xr.DataArray:
        """`StructuralVAR.responses` for each draw.

        Draws that overflow are dropped and counted in `attrs["discarded"]`, with a
        `SamplingWarning` if they are more than one in a hundred.
        """
        matrices, coefficients = self.contemporaneous.values, self.coefficients.values
        return _respond(self.reduced, matrices, coefficients, periods, debt, after)

    def counterfactual(
        self, *, without: Sequence[str], debt: DebtIdentity | None = None
    ) -> xr.DataArray:
        """`StructuralVAR.counterfactual` for each draw, with the shocks that this draw implies.

        The dimensions are (draw, time, variable). A history that overflows holds inf or NaN.
        """
        matrices, coefficients = self.contemporaneous.values, self.coefficients.values
        paths, names = _histories(self.reduced, matrices, coefficients, without, debt)
        time = self.reduced.data.index.rename("time")
        labels = {"draw": np.arange(len(paths)), "time": time, "variable": names}
        return xr.DataArray(paths, labels, list(labels))

    def shock_series(self) -> xr.DataArray:
        """The shocks that each draw implies, in standard deviations: (draw, time, shock)."""
        return self._decomposition.shock_series()

    def history(self, *, start: Hashable | None = None) -> xr.DataArray:
        """`StructuralVAR.history` for each draw."""
        return self._decomposition.history(start)

    @property
    def _decomposition(self) -> Decomposition:
        impact = np.asarray(np.linalg.inv(self.contemporaneous.values), float)
        names = list(self.reduced.data.columns)
        return Decomposition(self.reduced, self.coefficients.values, impact, names)


@dataclass(frozen=True)
class OveridentificationTest:
    """A likelihood-ratio statistic, and its chi-squared p-value."""

    statistic: float
    degrees_of_freedom: int
    p_value: float


@dataclass(frozen=True, eq=False)
class StructuralVAR:
    """A structural VAR at its posterior mode, from `fit_structural`.

    `contemporaneous` is Gamma, with a row for each shock and a positive diagonal.
    `log_posterior` is (T - k) log|det Gamma| - tr(Gamma U'U Gamma') / 2 there.
    """

    reduced: VAR = field(repr=False)
    contemporaneous: pd.DataFrame = field(repr=False)
    free_coefficients: int
    log_posterior: float
    _density: Density = field(repr=False)
    _mode: FloatArray = field(repr=False)

    @property
    def shocks(self) -> pd.DataFrame:
        """The structural shocks of each period."""
        return self.reduced.residuals @ self.contemporaneous.T

    def shock_series(self) -> xr.DataArray:
        """The `shocks`, labelled as every identification labels them: (draw, time, shock)."""
        return self._decomposition.shock_series()

    def history(self, *, start: Hashable | None = None) -> xr.DataArray:
        """The historical decomposition at the mode, as in `VAR.history`, with no debt feedback."""
        return self._decomposition.history(start)

    @property
    def _decomposition(self) -> Decomposition:
        impact = np.asarray(np.linalg.inv(self.contemporaneous), float)
        return at_estimate(self.reduced, impact, list(self.reduced.data.columns))

    def overidentification_test(self, *, small_sample: bool = False) -> OveridentificationTest:
        """Test the restrictions beyond those that identification needs.

        The statistic is T times the gap between the log determinants of the restricted and the
        free covariance. Periods that a dummy fits exactly do not count. `small_sample` puts T - k
        for T (Sims, 1980); without it the test rejects too often when regressors are many.
        """
        from scipy.stats import chi2  # slow to import

        switches(small_sample=small_sample)
        surplus = math.comb(len(self.contemporaneous) + 1, 2) - self.free_coefficients
        if not surplus:
            raise FiscalbookError("The scheme is exactly identified, so there is nothing to test.")
        e, dof = self.shocks.to_numpy(), self._density.dof
        size = dof if small_sample else int((np.abs(e).max(axis=1) > 1e-6).sum())
        statistic = max(0.0, -size * float(np.linalg.slogdet(e.T @ e / dof).logabsdet))
        return OveridentificationTest(statistic, surplus, float(chi2.sf(statistic, surplus)))

    def responses(
        self, *, periods: int = 20, debt: DebtIdentity | None = None, after: Hashable = None
    ) -> xr.DataArray:
        """Responses to shocks of one standard deviation, at the mode.

        Without `debt` they are linear, and exogenous regressors do not respond. With it, a
        response is the shocked path less the unshocked one, both simulated with the identity
        from the data up to the period `after` (by default the last). The debt ratio is then
        one more variable.
        """
        matrix, coefficients = self.contemporaneous.to_numpy(), self.reduced.coefficients.to_numpy()
        return _respond(self.reduced, matrix[None], coefficients[None], periods, debt, after)

    def counterfactual(
        self, *, without: Sequence[str], debt: DebtIdentity | None = None
    ) -> pd.DataFrame:
        """History at the mode, had the shocks named in `without` been zero in every period.

        With `debt`, the debt ratio is simulated too, and keeps its observed `errors`.
        """
        point = self.contemporaneous.to_numpy()[None], self.reduced.coefficients.to_numpy()[None]
        paths, names = _histories(self.reduced, *point, without, debt)
        if not (np.abs(paths) < OVERFLOW).all():
            raise FiscalbookError("The counterfactual history overflows: the model is explosive.")
        return pd.DataFrame(paths[0], self.reduced.data.index, names)

    def importance_sample(
        self,
        *,
        draws: int = 50_000,
        keep: int = 4000,
        positive_diagonal: bool = True,
        seed: int = 0,
        jobs: int | None = None,
    ) -> StructuralDraws:
        """Sims and Zha's (1999) sampler: weighted `draws` from the normal around the mode.

        `keep` of them are resampled by weight. The effective size is 1 / sum(weights²), with a
        `SamplingWarning` if it is small. With `positive_diagonal`, a draw with a negative entry
        on the diagonal of Gamma is replaced, which truncates the posterior.
        """
        whole_numbers(2, draws=draws, keep=keep)
        switches(positive_diagonal=positive_diagonal)
        sampler = Sampler(self._density, self._mode, positive_diagonal, seed, jobs)
        z, weights, rejected = sampler.importance(draws)
        rng, size = np.random.default_rng(seed), float(1 / (weights**2).sum())
        _warn_if_few(size, draws, "A few weights dominate: use gibbs_sample.")
        kept = rng.permutation(systematic_resample(weights, keep, rng))
        return self._completed(z[kept], rng, weights, size, rejected)

    def gibbs_sample(
        self,
        *,
        draws: int = 4000,
        thin: int = 20,
        positive_diagonal: bool = True,
        seed: int = 0,
        jobs: int | None = None,
    ) -> StructuralDraws:
        """Waggoner and Zha's (2003) sampler: each row of Gamma in turn, given the others.

        Every `thin`-th sweep is kept. The effective size comes from the chains'
        autocorrelation. The target is that of `importance_sample`.
        """
        whole_number(draws, "draws", 2)
        whole_number(thin, "thin")
        switches(positive_diagonal=positive_diagonal)
        sampler = Sampler(self._density, self._mode, positive_diagonal, seed, jobs)
        chains, rejected = sampler.gibbs(draws, thin)
        rng, size = np.random.default_rng(seed), effective_size(chains)
        _warn_if_few(size, draws, "The chains move slowly: raise thin.")
        weights = np.full(draws, 1 / draws)
        return self._completed(np.concatenate(chains), rng, weights, size, rejected)

    def _completed(
        self,
        z: FloatArray,
        rng: np.random.Generator,
        weights: FloatArray,
        size: float,
        rejected: float,
    ) -> StructuralDraws:
        """Given Gamma, the reduced form is normal with covariance inv(Gamma'Gamma) ⊗ inv(X'X)."""
        model, matrices = self.reduced, self._density.matrices(z)
        b, names = model.coefficients, list(model.data.columns)
        noise = rng.standard_normal((len(z), *b.shape)) @ np.linalg.inv(matrices).mT
        coefficients = b.to_numpy() + np.linalg.inv(np.linalg.qr(regressors(model)).R) @ noise
        draw, variable = ("draw", np.arange(len(z))), ("variable", names)
        return StructuralDraws(
            model,
            xr.DataArray(matrices, [draw, ("shock", names), variable]),
            xr.DataArray(coefficients, [draw, ("regressor", list(b.index)), variable]),
            weights,
            size,
            rejected,
        )


def fit_structural(reduced: VAR, equations: Equations) -> StructuralVAR:
    """Identify the shocks of a VAR from `fit`, by linear restrictions on each row of Gamma.

    `equations` maps each variable to the terms of its row, whose shock takes its name. Every term
    gets one free coefficient. It is a variable, or a mapping from variables to fixed weights:

        {"g": ["g"], "t": ["g", {"t": 1, "y": -2.08}], "y": ["g", "t", "y"]}

    says that revenue t has an elasticity of 2.08 to output y. A scheme that fails the order or
    the rank condition is refused. One that may have several equally good solutions gets a warning.
    """
    if not isinstance(reduced, VAR):
        raise FiscalbookError("fit_structural takes the result of var.fit, then the equations.")
    names, u = list(reduced.data.columns), reduced.residuals.to_numpy()
    terms = identifying_terms(equations, names, np.linalg.norm(u, axis=0))
    density = Density.of(terms, u, len(u) - len(reduced.coefficients))
    mode = density.mode()
    matrix = pd.DataFrame(density.matrices(mode), names, names)
    return StructuralVAR(reduced, matrix, len(mode), float(density.log(mode)), density, mode)


def _respond(
    model: VAR,
    matrices: FloatArray,
    coefficients: FloatArray,
    periods: int,
    debt: DebtIdentity | None,
    after: Hashable,
) -> xr.DataArray:
    """Labelled responses for a batch of Gammas and reduced forms."""
    whole_number(periods, "periods")
    simulator, first = Simulator.of(model, debt), len(model.data)
    if after is not None:
        first = model.lags + check.row_of(after, model.residuals.index, "after") + 1
    impacts = np.asarray(np.linalg.inv(matrices), float)
    values = np.empty((len(impacts), periods, len(simulator.names), impacts.shape[2]))
    with np.errstate(over="ignore", invalid="ignore"):
        for start in range(0, len(impacts), BATCH):
            part = slice(start, start + BATCH)
            if debt is None:
                values[part] = propagate(coefficients[part], impacts[part], model.lags, periods)
            else:  # one path for each shock, and a last one with none
                pulses = np.pad(impacts[part].mT, [(0, 0), (0, 1), (0, 0)])[:, None]
                paths = simulator.run(coefficients[part], pulses, first, periods)
                values[part] = (paths[:, :, :-1] - paths[:, :, -1:]).mT
    finite = (np.abs(values) < OVERFLOW).all(axis=(1, 2, 3))
    discarded = int((~finite).sum())
    if not finite.any():
        raise FiscalbookError(f"The responses overflow within {periods} periods. Ask for fewer.")
    if discarded > len(values) / 100:
        doubt(
            f"{discarded} of {len(values)} draws overflow within {periods} periods and are "
            "dropped, so the bands are too narrow. Ask for fewer periods.",
            SamplingWarning,
        )
    shocks, kept = list(model.data.columns), values[finite] if discarded else values
    if debt is None:
        return of_model(model, kept, shocks).assign_attrs(discarded=discarded)
    return on_calendar(model.data, kept, simulator.names, shocks).assign_attrs(discarded=discarded)


def _histories(
    model: VAR,
    matrices: FloatArray,
    coefficients: FloatArray,
    without: Sequence[str],
    debt: DebtIdentity | None,
) -> tuple[FloatArray, list[str]]:
    """Counterfactuals (draw, period, name) for a batch of Gammas and reduced forms."""
    variables, observed, lags = list(model.data.columns), model.data.to_numpy(), model.lags
    shocks = (observed[lags:] - regressors(model) @ coefficients) @ matrices.mT
    for name in [without] if isinstance(without, str) else without:
        one_of(name, variables, "shock")
        shocks[..., variables.index(name)] = 0
    simulator, adjustments = Simulator.of(model, debt), None
    if debt is not None and simulator.law:
        observed = np.column_stack([observed, simulator.law.observed])
        adjustments = debt.errors(model.data).to_numpy()[lags - 1 :]
    u = np.asarray(shocks @ np.linalg.inv(matrices).mT, float)[:, :, None]
    paths = np.repeat(observed[None], len(u), axis=0)
    paths[:, lags:] = simulator.run(coefficients, u, lags, u.shape[1], adjustments)[:, :, 0]
    return paths, simulator.names


def _warn_if_few(size: float, draws: int, advice: str) -> None:
    if size < min(ENOUGH, draws / 4):
        doubt(
            f"These {draws:,} draws are worth only {size:,.0f} independent ones. {advice}",
            SamplingWarning,
        )
