"""Draws from a posterior, and what is computed from them: intervals, responses, and

    R-hat = sqrt(variance of all the draws / variance within a chain),
    effective size = draws / (1 + 2 × the sum of their autocorrelations),

which say whether the draws can be trusted (Vehtari and others, 2021).
"""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import whole_number
from fiscalbook._base.doubts import coverage, doubt
from fiscalbook._base.sampling import arviz
from fiscalbook.dsge._diagnostics import EFFECTIVE, R_HAT, diagnose
from fiscalbook.dsge._modes import Mode
from fiscalbook.dsge.metropolis import Chains
from fiscalbook.dsge.model import Model
from fiscalbook.dsge.priors import Prior


@dataclass(frozen=True, eq=False, repr=False)
class Posterior:
    """The result of `Estimation.sample`, `sample_adaptive` or `sample_tempered`.

    `draws` and their `log_posterior` are indexed by chain and by the step's number. `acceptance` is
    each chain's rate after burn-in, and `mode` is the highest peak that was found.

    Read the `verdict`, `converged` or the `summary` before you use the draws. If you have not, and
    the chains have not converged, `responses` and `log_marginal_likelihood` give a warning.
    """

    draws: pd.DataFrame
    log_posterior: pd.Series
    acceptance: pd.Series
    mode: Mode
    _model: Model = field(repr=False)
    _priors: Mapping[str, Prior] = field(repr=False)
    _fixed: Mapping[str, float] = field(repr=False)
    _chains: Chains = field(repr=False)
    _doubt: str = field(repr=False)  # a reason to distrust the chains, however well they mix

    def __repr__(self) -> str:
        state = "" if self.converged else ", not converged"
        return f"<Posterior: {len(self.draws):,} draws from {len(self.acceptance)} chains{state}>"

    @property
    def mean(self) -> pd.Series:
        """The posterior means."""
        return self.draws.mean()

    def summary(self, *, level: float = 0.9) -> pd.DataFrame:
        """A row a parameter: the prior, the posterior and ArviZ's diagnostics.

        `lower` and `upper` bound the shortest interval that holds a share `level` of the draws.
        """
        coverage(level)
        priors = self._priors.values()
        lower, upper = np.transpose([arviz().hdi(x, level) for x in self.draws.to_numpy().T])
        table = {
            "prior": [prior.shape for prior in priors],
            "prior_mean": [prior.mean for prior in priors],
            "prior_sd": [prior.sd for prior in priors],
            "mode": self.mode.values,
            "mean": self.mean,
            "sd": self.draws.std(),
            "lower": lower,
            "upper": upper,
        }
        return pd.DataFrame(table, self.draws.columns).join(self._diagnostics)

    @property
    def converged(self) -> bool:
        """Whether every R-hat is below 1.01, and every effective sample size at least 400.

        Where a sampler was asked for more effective draws than that, it must have got them.
        """
        r_hat, sizes = self._diagnostics["r_hat"], self._diagnostics[["ess_bulk", "ess_tail"]]
        return bool(r_hat.max() < R_HAT and sizes.min().min() >= self._needed and not self._doubt)

    @property
    def verdict(self) -> str:
        """Whether the chains have converged, and the evidence, as prose."""
        r_hat = self._diagnostics["r_hat"]
        sizes = self._diagnostics[["ess_bulk", "ess_tail"]].min(axis=1)
        if np.isinf(r_hat.max()):
            return "The chains have not converged: at least one has not moved at all."
        evidence = (
            f"the largest R-hat is {r_hat.max():.3f} ({r_hat.idxmax()}) and the smallest "
            f"effective sample size is {sizes.min():,.0f} ({sizes.idxmin()})"
        )
        if self._doubt:
            return f"The chains cannot be trusted: {self._doubt} Apart from that, {evidence}."
        if self.converged:
            return f"The chains have converged: {evidence}."
        return (
            f"The chains have not converged: {evidence}. R-hat should be below {R_HAT}, and the "
            f"size at least {self._needed:,}."
        )

    @property
    def evaluations(self) -> int:
        """How often the sampler evaluated the posterior: tuning counts, the mode's search not."""
        return self._chains.evaluations

    @property
    def log_marginal_likelihood_error(self) -> float:
        """Its standard error from simulation. NaN for the random walk, which gives none."""
        return self._chains.marginal[1] if self._chains.marginal else np.nan

    @functools.cached_property
    def log_marginal_likelihood(self) -> float:
        """The log density of the data, given the model and its priors.

        The adaptive and tempered samplers measure it as they go. For the random walk it is Geweke's
        (1999) modified harmonic mean, averaged over nine truncations as in Dynare. The normal that
        weights each half of the draws is fitted to the other half. Fitted to the same draws, it
        would bias the result for short chains.
        """
        self._warn_if_unchecked()
        if self._chains.marginal:
            return self._chains.marginal[0]
        from scipy.special import logsumexp
        from scipy.stats import chi2

        k, distances, ratios = self.draws.shape[1], [], []
        halves = [x.reshape(-1, k) for x in np.array_split(self._chains.free, 2, axis=1)]
        heights = np.array_split(self._chains.heights, 2, axis=1)
        for half, other, height in zip(halves, halves[::-1], heights, strict=True):
            if len(np.unique(other[:, 0])) <= 2 * k:
                raise FiscalbookError("The chains are too short for a marginal likelihood.")
            covariance, gaps = np.atleast_2d(np.cov(other.T)), half - other.mean(axis=0)
            distances.append((gaps * np.linalg.solve(covariance, gaps.T).T).sum(axis=1))
            size = np.linalg.slogdet(2 * np.pi * covariance).logabsdet
            ratios.append(-(size + distances[-1]) / 2 - height.ravel())
        distance, ratio = np.concatenate(distances), np.concatenate(ratios)
        estimates = [
            np.log(p * len(ratio)) - logsumexp(ratio[inside])
            for p in np.arange(1, 10) / 10
            if (inside := distance < chi2.ppf(p, k)).any()
        ]
        if not estimates:
            raise FiscalbookError("The chains have not settled enough for a marginal likelihood.")
        return float(np.mean(estimates))

    def responses(
        self,
        *,
        periods: int = 40,
        draws: int = 1000,
        variables: Sequence[str] | None = None,
        jobs: int | None = None,
    ) -> xr.DataArray:
        """Responses to shocks of one standard deviation, at no more than `draws` of the draws."""
        whole_number(draws, "draws")
        self._warn_if_unchecked()
        rows = np.linspace(0, len(self.draws) - 1, min(draws, len(self.draws))).round().astype(int)
        points = self.draws.iloc[rows].copy()
        for name, value in self._fixed.items():
            points[name] = value
        solved = self._model.solve_many(points, periods=periods, variables=variables, jobs=jobs)
        return solved.responses

    def to_arviz(self) -> Any:
        """The draws as ArviZ's InferenceData or, from its version 1, DataTree."""
        dataset = self.draws.to_xarray()
        if arviz().__version__.startswith("0."):
            return arviz().InferenceData(posterior=dataset)
        return xr.DataTree.from_dict({"posterior": dataset})

    def _warn_if_unchecked(self) -> None:
        if "_diagnostics" not in vars(self) and not self.converged:
            doubt(f"{self.verdict} What is computed from these draws may be far off.")

    @property
    def _needed(self) -> int:
        return max(EFFECTIVE, self._chains.wanted)

    @functools.cached_property
    def _diagnostics(self) -> pd.DataFrame:
        table = diagnose(self._chains.free)
        return pd.DataFrame(table, self.draws.columns, ["r_hat", "ess_bulk", "ess_tail"])
