"""Bayesian estimation of a model's parameters θ. By Bayes' rule,

    log p(θ | data) = log p(data | θ) + log p(θ) + a constant.

For each θ the model is solved (see `solution`), the Kalman filter gives the likelihood (`kalman`),
and `priors` gives p(θ). A search finds the peak of the sum, and a sampler draws from it
(`metropolis`, `adaptive` or `tempering`). See Herbst and Schorfheide (2016).
"""

from collections.abc import Mapping
from types import MappingProxyType
from typing import overload

import numpy as np
import pandas as pd

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import whole_number
from fiscalbook._base.doubts import switches
from fiscalbook._base.messages import notice
from fiscalbook._base.parallel import in_chunks
from fiscalbook._base.types import FloatArray
from fiscalbook._base.words import some
from fiscalbook._kernels.dsge import chain
from fiscalbook.dsge import _checks as check
from fiscalbook.dsge import _stated as stated
from fiscalbook.dsge._density import Density
from fiscalbook.dsge._failures import SolutionError
from fiscalbook.dsge._modes import CANDIDATES, Mode, Search, find_mode, starts_of
from fiscalbook.dsge._observations import check_file, prepare
from fiscalbook.dsge._survey import Survey
from fiscalbook.dsge._sweep import near
from fiscalbook.dsge.kalman import Filter, Smoothed
from fiscalbook.dsge.metropolis import Chains, run_chains
from fiscalbook.dsge.model import Model, compiled
from fiscalbook.dsge.posterior import Posterior
from fiscalbook.dsge.priors import (
    Prior,
    initial,
    kernel_row,
    limits,
    scattered,
)
from fiscalbook.dsge.solution import Rule, Solution

Point = Mapping[str, float] | pd.Series | None
CHUNK = 500  # points that one worker evaluates at a time


class Estimation:
    """The posterior of a model with varobs, given `data` with a column for each. NaN is a gap.

    Without `data`, the file's estimation command gives the sample and any mode_file. If the file
    states no priors, the posterior is the likelihood, and `find_mode` gives its maximum.

    `priors` replace or add to those of estimated_params. `fixed` values replace the file's, and are
    not estimated. Wherever values are asked for, a name that is left out takes its `start`.
    """

    def __init__(
        self,
        model: Model,
        data: pd.DataFrame | None = None,
        *,
        priors: Mapping[str, Prior] | None = None,
        fixed: Mapping[str, float] | pd.Series | None = None,
    ) -> None:
        self.model = stated.at_estimation(model, data is not None)
        file, estimated = compiled(self.model)
        self._file = file
        self._fixed = {} if fixed is None else {str(k): v for k, v in fixed.items()}
        constants = file.registers(self._fixed)
        self._priors = stated.priors_in_force(file, estimated, dict(priors or {}), self._fixed)
        check_file(file, estimated)
        stated.check_steady_state_function(file, constants.copy())
        table = stated.sample(file, estimated, data)
        if data is None:
            self._priors = stated.started_at_mode(file, estimated, self._priors)
        self._names = list(self._priors)
        self._start = np.array([initial(prior) for prior in self._priors.values()], float)
        (self._sample, self._removed), self._index = prepare(file, estimated, table), table.index
        sweep = near(file, self._names, self._some_solution())
        sweep = sweep._replace(program=file.program._replace(constants=constants))
        rows = np.array([kernel_row(prior) for prior in self._priors.values()], float)
        self._density = Density(sweep, self._sample, rows.reshape(-1, 9))
        if found := [name for name in file.followers(self._names) if name not in self._fixed]:
            notice(
                f"The file computes {some(found)} from what is estimated, and so does every draw. "
                "Dynare would keep the first value: to do the same, give it in `fixed`."
            )

    def __repr__(self) -> str:
        periods, observed = self._sample.data.shape
        return f"<Estimation: {len(self._names)} priors, {observed} series, {periods} periods>"

    @property
    def priors(self) -> Mapping[str, Prior]:
        """The priors in force, by name."""
        return MappingProxyType(self._priors)

    @property
    def fixed(self) -> Mapping[str, float]:
        """The values that replace the file's."""
        return MappingProxyType(self._fixed)

    @property
    def start(self) -> pd.Series:
        """The initial values: the priors' own, or else their means."""
        return pd.Series(self._start, self._names, name="start", copy=True)

    @overload
    def log_likelihood(self, values: pd.DataFrame, *, jobs: int | None = None) -> pd.Series: ...
    @overload
    def log_likelihood(self, values: Point = None, *, jobs: int | None = None) -> float: ...
    def log_likelihood(
        self, values: Point | pd.DataFrame = None, *, jobs: int | None = None
    ) -> float | pd.Series:
        """At one point, or at each row of a DataFrame. Minus infinity without a stable solution."""
        points = self._points(values)
        return _shaped(self._with_likelihood(points, np.zeros(len(points)), jobs), values)

    @overload
    def log_prior(self, values: pd.DataFrame) -> pd.Series: ...
    @overload
    def log_prior(self, values: Point = None) -> float: ...
    def log_prior(self, values: Point | pd.DataFrame = None) -> float | pd.Series:
        """At one point, or at each row of a DataFrame. Minus infinity outside the bounds."""
        return _shaped(self._log_priors(self._points(values)), values)

    @overload
    def log_posterior(self, values: pd.DataFrame, *, jobs: int | None = None) -> pd.Series: ...
    @overload
    def log_posterior(self, values: Point = None, *, jobs: int | None = None) -> float: ...
    def log_posterior(
        self, values: Point | pd.DataFrame = None, *, jobs: int | None = None
    ) -> float | pd.Series:
        """The log-likelihood plus the log prior, at one point or at each row of a DataFrame."""
        points = self._points(values)
        return _shaped(self._with_likelihood(points, self._log_priors(points), jobs), values)

    def prior_draws(self, draws: int = 1000, *, seed: int = 0) -> pd.DataFrame:
        """Independent draws from the priors, whether or not the model can be solved at them."""
        whole_number(draws, "draws")
        check.proper(self._priors)
        return pd.DataFrame(self._scattered(draws, seed), columns=self._names)

    def solve(self, values: Point = None) -> Solution:
        """The model's solution at these values and the fixed ones."""
        return self.model.solve(self._given(self._point(values)))

    def smooth(self, values: Point = None) -> Smoothed:
        """The variables, shocks and measurement errors that are expected given all the data."""
        return self._filter(self._point(values)).smoothed(self._removed)

    def find_mode(
        self,
        *,
        starts: int = 8,
        start: Point = None,
        monte_carlo: bool = False,
        seed: int = 0,
        jobs: int | None = None,
    ) -> Mode:
        """Climb from `start`, by default the initial values, and from draws from the prior.

        `starts` counts them all. Where the Hessian at the best mode is not positive definite, or if
        `monte_carlo` asks for it, a random walk searches further and measures the covariance.
        """
        whole_number(starts, "starts")
        switches(monte_carlo=monte_carlo)
        search, first = self._search(self._density.stepwise), self._point(start)
        for (name, prior), value in zip(self._priors.items(), first, strict=True):
            if not limits(prior)[0] <= value <= limits(prior)[1]:
                raise FiscalbookError(f"{name} cannot start at {value}, outside {limits(prior)}.")
        candidates = self._scattered(starts * CANDIDATES, seed).reshape(starts, CANDIDATES, -1)
        candidates[0, 0] = first
        return find_mode(search, self._names, candidates, monte_carlo, seed, jobs)

    def sample(
        self,
        *,
        draws: int = 20_000,
        chains: int = 2,
        burn_in: float = 0.5,
        keep: int = 25_000,
        mode: Mode | None = None,
        seed: int = 0,
        jobs: int | None = None,
    ) -> Posterior:
        """Random-walk Metropolis: `draws` steps in each chain, from around the mode.

        The first share `burn_in` of the steps tunes the proposal and is dropped. Of the rest, at
        most `keep` a chain are stored, evenly spaced. Without a `mode`, `find_mode` is run first.
        """
        check.proper(self._priors)
        dropped = check.steps_dropped(draws, chains, burn_in, keep, seed)
        mode = self.find_mode(seed=seed, jobs=jobs) if mode is None else mode
        starts = starts_of(mode, self._density, self._names)
        sizes = {"draws": draws, "chains": chains, "burn_in": dropped, "keep": keep}
        return self._posterior(
            run_chains(self._density.stepwise, starts, **sizes, seed=seed, jobs=jobs), mode
        )

    def sample_adaptive(
        self,
        *,
        effective: int = 400,
        budget: int = 300_000,
        starts: int = 12,
        mode: Mode | None = None,
        seed: int = 0,
        jobs: int | None = None,
    ) -> Posterior:
        """Learn the posterior's shape, and draw until every parameter has `effective` draws.

        It stops sooner, and says so, after about `budget` evaluations. It begins at the peaks of
        `mode`, or else at those that it finds itself, by climbing from `starts` scattered points.
        """
        check.effort(effective, budget, starts, seed)
        survey = self._survey(seed, jobs)
        return self._posterior(*survey.adaptive(effective, budget, starts, mode))

    def sample_tempered(
        self,
        *,
        particles: int = 1000,
        effective: int = 400,
        budget: int = 300_000,
        starts: int = 12,
        seed: int = 0,
        jobs: int | None = None,
    ) -> Posterior:
        """Carry `particles` from the prior to the posterior, by sequential Monte Carlo.

        Then go on as `sample_adaptive` does, from all that they and the `starts` have found. The
        `budget` is for that second part.
        """
        check.effort(effective, budget, starts, seed, particles)
        survey = self._survey(seed, jobs)
        return self._posterior(*survey.tempered(particles, effective, budget, starts))

    def _survey(self, seed: int, jobs: int | None) -> Survey:
        check.proper(self._priors)
        search = self._search(self._density)
        return Survey(search, self._names, self._quantiles, self._start, self._slowly, seed, jobs)

    def _search(self, density: Density) -> Search:
        if not self._names:
            raise FiscalbookError("Nothing is estimated. Give estimated_params, or priors.")
        shares = np.outer([0.25, 0.5, 0.75], np.ones(len(self._names)))
        return Search.of(density, self._quantiles(shares))

    def _posterior(self, run: Chains, mode: Mode) -> Posterior:
        """Chains on the free scale, as draws of the parameters."""
        chains = len(run.free)
        index = pd.MultiIndex.from_product([range(chains), run.steps], names=["chain", "draw"])
        points, stretch, _ = self._density.bound(run.free.reshape(len(index), -1))
        return Posterior(
            pd.DataFrame(points, index, self._names),
            pd.Series(run.heights.ravel() - stretch.sum(axis=1), index, name="log_posterior"),
            pd.Series(run.acceptance, index.levels[0], name="acceptance"),
            mode,
            self.model,
            self._priors,
            self._fixed,
            run,
            self._doubt(run) or run.doubt,
        )

    def _doubt(self, run: Chains) -> str:
        """A chain refuses what the compiled solver cannot decide. Say so if QZ could have."""
        if run.unsure < 1e-3 or all(self._slowly(point) == -np.inf for point in run.undecided):
            return ""
        doubt = (
            f"the compiled solver gave up on {run.unsure:.1%} of the proposals, and some of those "
            "have a solution. A steady_state_model block, or better scaling, may help."
        )
        notice(f"The chains cannot be trusted: {doubt}")
        return doubt

    def _quantiles(self, shares: FloatArray) -> FloatArray:
        points = np.empty(shares.shape)
        for j, prior in enumerate(self._priors.values()):
            points[:, j] = scattered(prior, shares[:, j])
        return points

    def _scattered(self, draws: int, seed: int) -> FloatArray:
        whole_number(seed, "seed", 0)
        return self._quantiles(np.random.default_rng(seed).random((draws, len(self._names))))

    def _point(self, values: Point) -> FloatArray:
        if isinstance(values, pd.DataFrame):
            raise FiscalbookError("Give one set of values here, as a dictionary or a Series.")
        return np.asarray(self._points(values)[0])

    def _points(self, values: Point | pd.DataFrame) -> FloatArray:
        return check.points(values, self._names, self._start)

    def _given(self, point: FloatArray) -> dict[str, float]:
        return self._fixed | dict(zip(self._names, point, strict=True))

    def _log_priors(self, points: FloatArray) -> FloatArray:
        out = np.empty(len(points))
        chain.log_priors(self._density.priors, points, out)
        return out

    def _with_likelihood(
        self, points: FloatArray, base: FloatArray, jobs: int | None
    ) -> FloatArray:
        """`base` plus the log-likelihoods. What the kernel cannot decide goes to QZ."""

        def work(part: range, _: object = None) -> FloatArray:
            rows, out = points[part.start : part.stop], base[part.start : part.stop].copy()
            chain.log_likelihoods(self._density.sweep, self._sample, rows, out)
            for k in np.isnan(out).nonzero()[0]:
                found = self._slowly(rows[k])
                out[k] = found + base[part[k]] if found > -np.inf else found
            return out

        if len(points) <= CHUNK:
            return work(range(len(points)))
        parts = in_chunks(work, len(points), chunk=CHUNK, seed=0, jobs=jobs, label="Likelihood")
        return np.concatenate(parts)

    def _filter(self, point: FloatArray) -> Filter:
        r = self._file.registers(self._given(point))
        return Filter(self._file, r, self._sample, self._index)

    def _slowly(self, point: FloatArray) -> float:
        try:
            return self._filter(point).log_likelihood
        except SolutionError:
            return -np.inf

    def _some_solution(self) -> Rule:
        """A solution with a likelihood: at the initial values, or else at a draw from the prior."""
        try:
            return self._filter(self._start).rule
        except SolutionError as error:
            problem = SolutionError(f"At the initial values: {error}", error.verdict)
        if self._names and problem.verdict != "no steady state":  # that search is slow to fail
            for point in self._scattered(50, 0):
                if self._slowly(point) > -np.inf:
                    return self._filter(point).rule
        raise problem


def _shaped(results: FloatArray, values: Point | pd.DataFrame) -> float | pd.Series:
    return (
        pd.Series(results, values.index) if isinstance(values, pd.DataFrame) else float(results[0])
    )
