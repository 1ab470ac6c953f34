"""Shocks identified by the signs of their responses, and by zeros:

    u_t = P Q e_t,    P P' = Var(u_t),    Q Q' = I.

Every orthogonal Q fits the data equally well. Draw the VAR from its posterior and Q at random, and
keep the pairs whose responses meet the restrictions: Uhlig (2005), Mountford and Uhlig (2009). A
column of Q is drawn among those that have its zeros: Arias, Rubio-Ramírez and Waggoner (2018).
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import dimensions, one_of, whole_number, whole_numbers
from fiscalbook._base.doubts import doubt
from fiscalbook._base.parallel import in_chunks
from fiscalbook._base.sampling import systematic_resample
from fiscalbook._base.types import FloatArray, IntArray
from fiscalbook._kernels.rotations import rotate
from fiscalbook.responses import ZERO
from fiscalbook.var._labels import of_model
from fiscalbook.var._sign_diagnostics import log_weights, refusal, rejection_table
from fiscalbook.var._sign_table import Scheme, Table, read_scheme, read_table
from fiscalbook.var.decomposition import Decomposition
from fiscalbook.var.linear import VAR, NormalWishart, propagate
from fiscalbook.var.structural import SamplingWarning

PROBES = 10_000  # candidates behind the table of rejections
FEWEST = 10  # independent draws. Fewer get a warning, if ten times as many were asked for


class _Accepted(NamedTuple):
    """Accepted draws. The columns of `impact` are in the order in which shocks are drawn."""

    coefficients: FloatArray
    impact: FloatArray
    tries: IntArray  # the number of each one's try, from 0

    def take(self, which: slice | IntArray) -> "_Accepted":
        return _Accepted(self.coefficients[which], self.impact[which], self.tries[which])

    def worth(self, rotations: int, weights: FloatArray | None = None) -> float:
        """1 / sum(W²), where W is the share of the weight in each run of `rotations` tries."""
        shares = np.bincount(np.unique(self.tries // rotations, return_inverse=True)[1], weights)
        return float(shares.sum() ** 2 / (shares**2).sum())


@dataclass(frozen=True, eq=False)
class _Sampler:
    """Draws from a posterior under restrictions."""

    posterior: NormalWishart
    lags: int
    scheme: Scheme

    def attempt(
        self, part: range, rng: np.random.Generator, rotations: int, limit: int, signed: bool = True
    ) -> _Accepted:
        """Up to `limit` accepted draws from the reduced forms numbered in `part`."""
        coefficients, factors = self.posterior.draw(len(part), rng)
        theta, n = self.restricted(coefficients, factors), len(self.scheme.shocks)
        arguments = []
        zeros, signs = self.scheme.positions(True), self.scheme.positions(False)
        for table in zeros, signs[: None if signed else 0]:
            shock, horizon, variable, sign = table.T
            rows = theta[:, horizon, variable] * np.where(sign < 0, -1.0, 1.0)[:, None]
            arguments.append((np.ascontiguousarray(rows), np.searchsorted(shock, range(n + 1))))
        limit = min(limit, len(part) * rotations)
        kept, tries = np.empty((limit, n, n)), np.empty(limit, np.int64)
        found = rotate(*arguments[0], *arguments[1], rotations, rng, kept, tries)
        forms = tries[:found] // rotations
        impact = factors[forms] @ kept[:found].mT
        return _Accepted(coefficients[forms], impact, tries[:found] + part.start * rotations)

    def sample(
        self, draws: int, rotations: int, max_tries: int, seed: int, jobs: int | None
    ) -> _Accepted:
        """The first `draws` accepted. It works in rounds, each sized by the rate so far."""
        chunk = min(500, max(1, 100_000 // rotations))
        parts: list[_Accepted] = []
        accepted, forms, more = 0, 0, draws / rotations
        while accepted < draws:
            tried = forms * rotations
            hope = (accepted + 5 + 3 * accepted**0.5) / max(tried, 1)  # a bound on the true rate
            if tried and accepted + hope * (max_tries - tried) < draws:
                raise refusal(self.rejections(seed), accepted, tried, draws, max_tries)
            end = forms + chunk * int(np.ceil(min(more, (max_tries - tried) / rotations) / chunk))
            parts += in_chunks(
                lambda part, rng: self.attempt(part, rng, rotations, draws),
                end,
                start=forms,
                chunk=chunk,
                seed=seed,
                jobs=jobs,
                label="Sign restrictions",
            )
            accepted, forms = sum(len(part.tries) for part in parts), end
            more = forms * min((draws - accepted) / max(accepted, 1), 4 + accepted)
        coefficients, impact, tries = (np.concatenate(x)[:draws] for x in zip(*parts, strict=True))
        if tries[-1] >= max_tries:
            in_time = int((tries < max_tries).sum())
            raise refusal(self.rejections(seed), in_time, max_tries, draws, max_tries)
        return _Accepted(coefficients, impact, tries)

    def restricted(self, coefficients: FloatArray, impact: FloatArray) -> FloatArray:
        """Responses up to the last horizon that has a restriction."""
        return propagate(coefficients, impact, self.lags, self.scheme.periods)

    def rejections(self, seed: int) -> pd.DataFrame:
        def work(part: range, rng: np.random.Generator) -> FloatArray:
            return self.restricted(*self.attempt(part, rng, 1, len(part), signed=False)[:2])

        parts = in_chunks(work, PROBES, chunk=500, seed=seed, jobs=1, label="Rejections")
        return rejection_table(self.scheme, np.concatenate(parts))


@dataclass(frozen=True, eq=False)
class SignRestricted:
    """The draws that `sign_restrictions` accepted.

    `tried` counts rotations. `distinct` counts the draws of the VAR's coefficients among the
    `accepted`: draws that share them are not independent. `shocks` are the table's names, then
    "other 1", "other 2" and so on.
    """

    shocks: tuple[str, ...]
    tried: int
    accepted: int
    distinct: int
    _model: VAR = field(repr=False)
    _sampler: _Sampler = field(repr=False)
    _draws: _Accepted = field(repr=False)
    _rotations: int = field(repr=False)
    _weighted: bool = field(default=False, repr=False)

    def responses(self, *, periods: int = 20) -> xr.DataArray:
        """Responses to all the shocks, each of one standard deviation."""
        whole_number(periods, "periods")
        theta = propagate(self._draws.coefficients, self._impact, self._model.lags, periods)
        return of_model(self._model, theta, self.shocks)

    def covariance(self) -> xr.DataArray:
        """Each draw's covariance of the residuals, with the dimensions (draw, variable, other)."""
        names = list(self._sampler.scheme.variables)
        labels = {"draw": np.arange(self.accepted), "variable": names, "other": names}
        return xr.DataArray(self._impact @ self._impact.mT, labels, list(labels))

    def shock_series(self) -> xr.DataArray:
        """The shocks behind the data, in standard deviations: (draw, time, shock)."""
        return self._decomposition.shock_series()

    def history(self, *, start: Hashable | None = None) -> xr.DataArray:
        """The historical decomposition, with the dimensions (draw, time, variable, shock).

        Each entry is what that shock, from the period `start` on, has added to the variable. A last
        entry, "no shocks", is the forecast made just before `start`. Together they are the data.
        """
        return self._decomposition.history(start)

    def weights(self) -> xr.DataArray:
        """The importance weights of Arias, Rubio-Ramírez and Waggoner (2018). They sum to one.

        With zeros, the draws come from a prior that depends on the order of the shocks. The
        weighted draws do not. Without zeros the weights are equal.
        """
        sampler, logs = self._sampler, np.zeros(self.accepted)
        zeros = sampler.scheme.positions(True)[:, :3]
        for k in range(0, 0 if self._weighted else self.accepted, 1000):
            theta = sampler.restricted(*self._draws.take(slice(k, k + 1000))[:2])
            logs[k : k + 1000] = log_weights(theta, zeros, sampler.lags)
        weights = np.exp(logs - logs.max())
        return xr.DataArray(weights / weights.sum(), {"draw": np.arange(self.accepted)}, ["draw"])

    @property
    def effective_size(self) -> float:
        """The number of independent draws that these are worth, 1 / sum(w²) for the `weights` w.

        Rotations of one draw of the VAR count as one, with the sum of their weights, so the size
        is at most `distinct`. Read it before `reweighted`, whose copies all count.
        """
        draws, weights = self._draws, self.weights().values
        sharing = draws.worth(self._rotations, weights) / draws.worth(1, weights)
        return float(sharing / (weights**2).sum())

    def reweighted(self, *, seed: int = 0) -> Self:
        """As many draws again, picked in proportion to the `weights` by systematic resampling."""
        whole_number(seed, "seed", 0)
        rng = np.random.default_rng(seed)
        draws = self._draws.take(systematic_resample(self.weights().values, self.accepted, rng))
        _warn_if_few(draws, self._rotations, "A few of them have most of the weight: ask for more.")
        distinct = len(np.unique(draws.tries // self._rotations))
        return replace(self, distinct=distinct, _draws=draws, _weighted=True)

    def rejections(self, *, seed: int = 0) -> pd.DataFrame:
        """How hard each sign bites, in 10,000 fresh candidates that have the zeros.

        "rejects" is the share in which it fails, once the shock is turned the way that most of
        its other signs ask. "alone" is the share in which no other restriction fails.
        """
        return self._sampler.rejections(seed)

    @property
    def _impact(self) -> FloatArray:
        return self._draws.impact[..., [self._sampler.scheme.order.index(s) for s in self.shocks]]

    @property
    def _decomposition(self) -> Decomposition:
        return Decomposition(self._model, self._draws.coefficients, self._impact, self.shocks)


def sign_restrictions(
    model: VAR,
    restrictions: Table,
    *,
    others: Mapping[str, str] | None = None,
    draws: int = 1000,
    rotations: int = 1,
    prior: str = "uhlig",
    max_tries: int = 20_000_000,
    seed: int = 0,
    jobs: int | None = None,
) -> SignRestricted:
    """Draw structural VARs whose responses have the given signs and zeros.

    `restrictions` has a row for each shock, in any order. Horizon 0 is the impact:

        {"news": {"spending": "= 0 at 0-1, > 0 at 2-4", "shares": "> 0 at 0"}}

    `others` is the row of every shock that is not named. `prior` is that of `VAR.posterior`.
    Each draw of the VAR gets `rotations` tries, and every success is kept. More than one is
    faster where few succeed, but the draws are then not independent: a `SamplingWarning` says if
    they are worth fewer than 10, and less than a tenth of their number.

    The search stops with an error, which names the hardest signs, as soon as it is clear that
    `max_tries` rotations will not give `draws` successes.
    """
    if not isinstance(model, VAR):
        raise FiscalbookError("Sign restrictions need a linear VAR: call var.fit first.")
    whole_numbers(draws=draws, rotations=rotations, max_tries=max_tries)
    if max_tries < max(draws, rotations):
        raise FiscalbookError("max_tries must be at least as large as draws and as rotations.")
    scheme = read_scheme(restrictions, others, list(model.data.columns), model.lags)
    sampler = _Sampler(NormalWishart.of(model, prior), model.lags, scheme)
    found = sampler.sample(draws, rotations, max_tries, seed, jobs)
    counts = int(found.tries[-1]) + 1, draws, len(np.unique(found.tries // rotations))
    advice = f"They rest on {counts[2]:,} of the VAR's posterior draws: lower rotations."
    _warn_if_few(found, rotations, advice)
    return SignRestricted(scheme.shocks, *counts, model, sampler, found, rotations)


def _warn_if_few(draws: _Accepted, rotations: int, advice: str) -> None:
    count, size = len(draws.tries), draws.worth(rotations)
    if size < min(FEWEST, count / 10):
        doubt(
            f"These {count:,} draws are worth only {size:,.0f} independent ones. {advice}",
            SamplingWarning,
        )


def signs_hold(responses: xr.DataArray, restrictions: Table) -> xr.DataArray:
    """Whether each restriction holds in each draw of any responses, a model's as well as a VAR's.

    The table is written as for `sign_restrictions`. A response within 1e-10 of zero counts as
    zero. The result has the dimension restriction in place of horizon, variable and shock.
    """
    dimensions(responses, "horizon", "variable", "shock")
    table = read_table(restrictions, responses["variable"].values.tolist())
    if not table:
        raise FiscalbookError("The table holds no restriction.")
    held, missing = [], False
    for each in table:
        one_of(each.shock, responses["shock"].values.tolist(), "shock")
        if each.horizon not in responses["horizon"]:
            raise FiscalbookError(f'"{each}" needs a horizon that the responses lack.')
        value = responses.sel(shock=each.shock, variable=each.variable, horizon=each.horizon)
        missing = missing or bool(np.isnan(value.values).any())
        holds = each.sign * value > ZERO if each.sign else np.abs(value) <= ZERO
        held.append(xr.DataArray(holds).reset_coords(drop=True))
    if missing:
        doubt('Some responses are NaN, and count as failing. To leave them out: .dropna("draw").')
    return xr.concat(held, "restriction").assign_coords(restriction=list(map(str, table)))
