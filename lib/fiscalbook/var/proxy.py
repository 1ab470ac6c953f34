"""Shocks identified by external instruments: the proxy SVAR of Mertens and Ravn (2013).

An instrument z_t is correlated with the wanted shock e1_t and with no other. From u_t = B e_t,

    Cov(u_t, z_t) = B1 Cov(e1_t, z_t),

so the covariances give that shock's column B1 up to scale, and B B' = Var(u_t) gives the scale.
Several instruments give the space that several columns span. Within it, write the residuals of
the shocks' own variables as a rule, u1_t = H u2_t + S e1_t, and take S to be lower triangular.

Bands come from the moving blocks of Jentsch and Lunsford (2019). A wild bootstrap would leave each
product u_t z_t as it is, and so leave out the uncertainty about B1.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import instance, whole_number, whole_numbers
from fiscalbook._base.parallel import in_chunks
from fiscalbook._base.types import FloatArray
from fiscalbook.responses import cumulated, labelled
from fiscalbook.var import _checks as check
from fiscalbook.var._instruments import first_stage, observed, shock_variables
from fiscalbook.var._labels import of_model
from fiscalbook.var._regression import regressors
from fiscalbook.var.bootstrap import CHUNK, Bootstrap, moving_blocks
from fiscalbook.var.decomposition import Decomposition, at_estimate
from fiscalbook.var.linear import VAR, propagate
from fiscalbook.var.weak_instruments import anderson_rubin, warn_if_weak


@dataclass(frozen=True, eq=False)
class ProxyVAR:
    """A VAR identified by `external_instruments`.

    `first_stage` has a row for each of the `shocks`: the usual `f`, the `robust_f` that allows for
    changing variance, `r_squared` and `observations`. With several shocks each is conditional on
    the others. `instruments` holds them in the periods of the residuals.
    """

    reduced: VAR = field(repr=False)
    instruments: pd.DataFrame = field(repr=False)
    shocks: tuple[str, ...]
    first_stage: pd.DataFrame
    _impact: FloatArray = field(repr=False)

    def __repr__(self) -> str:
        return f"First stage\n{self.first_stage}\n\nOn impact\n{self.impact}"

    @property
    def impact(self) -> pd.DataFrame:
        """B1: each variable's response on impact to shocks of one standard deviation."""
        columns = list(self.shocks)
        return pd.DataFrame(self._impact[:, : len(columns)], self.reduced.data.columns, columns)

    def responses(self, *, periods: int = 20, size: float | None = None) -> xr.DataArray:
        """Responses to shocks that move their own variables by `size` on impact.

        Without a size the shocks are of one standard deviation, and "other 1", "other 2" and so on
        follow, for `responses.variance_shares`. Only the sum of their shares has a meaning.
        """
        whole_number(periods, "periods")
        coefficients = self.reduced.coefficients.to_numpy()[None]
        theta = propagate(coefficients, self._impact, self.reduced.lags, periods)
        return self._labelled(theta, check.shock_size(size))

    def bootstrap_responses(
        self,
        *,
        periods: int = 20,
        size: float | None = None,
        draws: int = 1000,
        block: int | None = None,
        bias_correction: bool = False,
        seed: int = 0,
        jobs: int | None = None,
    ) -> xr.DataArray:
        """The `responses` on samples made from moving blocks of residuals and instruments.

        A `block` is by default 5.03 T^(1/4) periods long, for the T that the instruments span. The
        periods before, within and after that span each draw on their own residuals. A sample in
        which the instruments do not vary is drawn again. `bias_correction` is Kilian's (1998).
        These bands assume strong instruments: see `weak_instrument_sets`.
        """
        whole_numbers(periods=periods, draws=draws)
        size, z = check.shock_size(size), self.instruments.to_numpy()
        first, last = np.flatnonzero(~np.isnan(z[:, 0]))[[0, -1]]
        span = slice(first, last + 1)
        length = check.block_length(block, len(z[span]))
        bootstrap, lags = Bootstrap.of(self.reduced, bias_correction, seed, jobs), self.reduced.lags

        def work(part: range, rng: np.random.Generator) -> FloatArray:
            u, instruments = _resample(bootstrap.residuals, z, span, length, len(part), rng)
            coefficients, u = bootstrap.estimates(u)
            impact = _identify(u, instruments, bootstrap.factors(u), self._own)
            return propagate(coefficients, impact, lags, periods)

        parts = in_chunks(work, draws, chunk=CHUNK, seed=seed, jobs=jobs, label="Block bootstrap")
        return self._labelled(np.concatenate(parts), size).assign_attrs(block=length)

    def weak_instrument_sets(
        self,
        *,
        periods: int = 20,
        size: float = 1.0,
        level: float = 0.95,
        growth_rates: Sequence[str] = (),
    ) -> xr.Dataset:
        """Anderson-Rubin sets for the responses to a shock of this `size`, with one instrument.

        Each set runs from `lower` to `upper`, around the `estimate`. Where the instrument is too
        weak these are infinite, and only what lies between `gap_from` and `gap_to`, if anything,
        is ruled out. The variables in `growth_rates` are cumulated to levels. The sets allow for
        changing variance, and for the error in the VAR's coefficients.
        """
        if self.instruments.shape[1] > 1:
            raise FiscalbookError("Weak-instrument sets need one shock and a single instrument.")
        model, (own,), scale = self.reduced, self._own, check.shock_size(size) or 1.0
        unit = self.responses(periods=periods, size=1)
        theta, u, lags = unit.values[0, :, :, 0], model.residuals.to_numpy(), model.lags
        known = self.instruments.notna().to_numpy()
        z = _centred(self.instruments.to_numpy())
        z = z / (z[:, 0] @ u[:, own])  # so that the impact is z'u

        # Each period's contribution to the error in z'u, and then in the responses.
        q, r = np.linalg.qr(regressors(model))
        moved = (z - q @ (q.T @ z)) * u - known * theta[0] / known.sum()
        pull, terms = moved[:, own], model.exogenous.shape[1]
        weights = np.linalg.solve(r, q.T).T[:, terms:]
        slopes, errors = model.coefficients.to_numpy()[terms:], np.zeros((periods, *u.shape))
        errors[0] = moved - np.outer(pull, theta[0])
        for h in range(1, periods):
            recent = np.arange(h - 1, max(h - lags, 0) - 1, -1)
            rows = slice(len(recent) * u.shape[1])
            errors[h] = errors[recent].transpose(1, 0, 2).reshape(len(u), -1) @ slopes[rows]
            errors[h] += (weights[:, rows] @ theta[recent].ravel())[:, None] * u

        each = labelled(errors.transpose(1, 0, 2)[..., None], list(model.data.columns), self.shocks)
        estimate, each = (scale * cumulated(x, growth_rates=growth_rates) for x in (unit, each))
        variance, together = (each**2).sum("draw"), each * xr.DataArray(pull, dims="draw")
        estimate = estimate.isel(draw=0, drop=True)
        return anderson_rubin(estimate, variance, together.sum("draw"), 1 / (pull @ pull), level)

    def shock_series(self) -> xr.DataArray:
        """The identified shocks, (draw, time, shock), also where there is no instrument."""
        return self._decomposition.shock_series().sel(shock=list(self.shocks))

    def history(self, *, start: Hashable | None = None) -> xr.DataArray:
        """The historical decomposition, as in `VAR.history`, with all "other shocks" as one."""
        parts, k = self._decomposition.history(start), len(self.shocks)
        others = parts[..., k:-1].sum("shock").expand_dims(shock=["other shocks"], axis=-1)
        return xr.concat([parts[..., :k], others, parts[..., -1:]], "shock")

    @property
    def _own(self) -> list[int]:
        return [list(self.reduced.data.columns).index(name) for name in self.shocks]

    @property
    def _names(self) -> list[str]:
        others = range(len(self._impact) - len(self.shocks))
        return [*self.shocks, *(f"other {k + 1}" for k in others)]

    @property
    def _decomposition(self) -> Decomposition:
        return at_estimate(self.reduced, self._impact, self._names)

    def _labelled(self, theta: FloatArray, size: float | None) -> xr.DataArray:
        whole, k = of_model(self.reduced, theta, self._names), len(self.shocks)
        if size is None:
            return whole
        unit = theta[..., :k] / theta[:, 0, self._own, range(k)][:, None, None]
        return whole[..., :k].copy(data=size * unit).assign_attrs(shock_size=size)


def external_instruments(
    model: VAR, instruments: pd.Series | pd.DataFrame, *, shocks: str | Sequence[str]
) -> ProxyVAR:
    """Identify the shocks to the variables named in `shocks`, with as many instruments or more.

    Instruments are matched to the data by period, and may cover any part of the sample: NaN means
    not observed, and 0 that nothing happened. The VAR and its covariance use the whole sample.
    Surplus instruments are combined by two-stage least squares. Each shock raises its own variable.

    With several shocks the order matters, but that of the instruments does not. A shock moves the
    variables named before it only through their reaction to the rest of the economy.
    A robust first-stage F below 10 gives a `WeakInstrumentWarning`.
    """
    instance(model, VAR, "External instruments need the result of var.fit")
    variables, u = list(model.data.columns), model.residuals.to_numpy()
    names = shock_variables(shocks, variables)
    frame = observed(instruments, model.residuals.index, len(names))
    z, own = frame.to_numpy(), [variables.index(name) for name in names]
    known = ~np.isnan(z[:, 0])
    strength = first_stage(u[known][:, own], z[known], names)
    advice = "Prefer weak_instrument_sets() to" if z.shape[1] == 1 else "Do not trust"
    weakest = f"for {strength['robust_f'].idxmin()!r}"
    warn_if_weak(strength["robust_f"].min(), weakest, f"{advice} the bootstrap's bands.")
    factor = np.asarray(np.linalg.cholesky(model.covariance), float)
    (impact,) = _identify(u[None], z[None], factor[None], own)
    return ProxyVAR(model, frame, tuple(names), strength, impact)


def _identify(u: FloatArray, z: FloatArray, factors: FloatArray, own: list[int]) -> FloatArray:
    """B for a batch of residuals, instruments and Cholesky factors. B1 is its first columns."""
    k, inverse, z = len(own), np.linalg.inv(factors), np.linalg.qr(_centred(z)).Q
    fitted = z @ (z.mT @ u[..., own])  # the first stage
    weights = fitted.mT @ u @ inverse.mT @ inverse  # its rows, times u_t, span the wanted shocks
    rule = np.linalg.solve(weights[..., own], weights)  # rule u_t = u1_t - H u2_t = S e1_t
    # Gram-Schmidt makes S triangular, and completes the shocks with others.
    impact = factors @ np.linalg.qr((rule @ factors).mT, mode="complete").Q
    impact[..., :k] *= np.sign(impact[:, own, range(k)])[:, None]
    return np.asarray(impact, float)


def _centred(z: FloatArray) -> FloatArray:
    """Instruments less their means, and zero where they are missing."""
    known = ~np.isnan(z)
    z = np.where(known, z, 0)
    count = known.sum(axis=-2, keepdims=True).clip(1)
    return np.where(known, z - z.sum(axis=-2, keepdims=True) / count, 0)


def _resample(
    u: FloatArray, z: FloatArray, span: slice, length: int, count: int, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """Blocks of residuals for every period, and of instruments with them within their `span`."""
    residuals, instruments = np.empty((count, *u.shape)), np.full((count, *z.shape), np.nan)
    for part in slice(span.start), slice(span.stop, None):
        if size := len(u[part]):
            pool = u[part] if size >= 3 * length else u  # a short stretch has too few blocks
            residuals[:, part] = moving_blocks(pool, size, length, count, rng)[1]
    wanted, spread = np.arange(count), np.nanstd(z, axis=0)
    for _ in range(200):
        rows, drawn = moving_blocks(u[span], len(u[span]), length, len(wanted), rng)
        residuals[wanted, span], instruments[wanted, span] = drawn, z[span][rows]
        smallest = np.linalg.svd(_centred(instruments[wanted]) / spread, compute_uv=False)[:, -1]
        if not len(wanted := wanted[smallest < 1e-6]):
            return residuals, instruments
    raise FiscalbookError(
        "In most bootstrap samples an instrument does not vary: it has too few events. "
        "Try a shorter block."
    )
