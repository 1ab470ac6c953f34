"""The first-order solution. In deviations from its steady state, a model and its solution are

    A y(-1) + B y + C E y(+1) + D e = 0,        y = T s(-1) + R e,

where s are the variables that have a lag. The solution exists and is unique when there are as many
explosive roots as forward-looking variables, and those variables can offset them (Blanchard and
Kahn, 1980). The QZ decomposition sorts the roots and gives T and R (Klein, 2000).
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from scipy.linalg import ordqz

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import between, whole_number
from fiscalbook._base.types import FloatArray, IntArray
from fiscalbook._kernels.dsge.tape import cholesky
from fiscalbook._kernels.jit import interpreted
from fiscalbook.dsge import _checks as check
from fiscalbook.dsge import _failures as failures
from fiscalbook.dsge._failures import SolutionError
from fiscalbook.dsge._moments import StateSpace, filtered_moments, stationary_moments
from fiscalbook.dsge._own_steady_state import calibrated
from fiscalbook.dsge.steady import steady_state
from fiscalbook.modfile.compiled import Compiled
from fiscalbook.responses import labelled


class Rule(NamedTuple):
    """A solution on plain arrays."""

    matrix: FloatArray  # [T R]; the rows of auxiliary variables come last
    lagged: IntArray  # the rows of s
    factor: FloatArray  # the lower Cholesky factor of the shocks' covariance
    levels: FloatArray  # the steady state
    roots: FloatArray

    def paths(self, shocks: FloatArray) -> FloatArray:
        """From (period, shock, path) to (period, variable, path)."""
        ns = len(self.lagged)
        paths = self.matrix[:, ns:] @ shocks
        for t in range(1, len(paths)):
            paths[t] += self.matrix[:, :ns] @ paths[t - 1, self.lagged]
        return paths[:, : len(self.levels)]

    def state_space(self) -> StateSpace:
        """s = A s(-1) + B e and y = C s(-1) + D e, for shocks of unit variance."""
        transition, impact = np.hsplit(self.matrix, [len(self.lagged)])
        impact, n = impact @ self.factor, len(self.levels)
        return transition[self.lagged], impact[self.lagged], transition[:n], impact[:n]


def first_order(file: Compiled, r: FloatArray) -> Rule:
    """Solve the model, and leave its registers `r` evaluated at the steady state."""
    program = file.program
    with np.errstate(all="ignore"):
        failures.check_calibration(file, calibrated(file, r))
        factor = interpreted(cholesky)(program.covariance, r)
        failures.check_covariance(file, factor)
        steady_state(file, r, search=program.search and not file.steady_state)
        failures.check_slopes(file, r)
        matrix, roots = _by_qz(file, r)
    levels = r[program.levels]
    if file.logs:
        failures.check_positive(file, levels)
        units = np.pad(levels, (0, program.size - len(levels)), constant_values=1)
        matrix[:, : len(program.lagged)] *= units[program.lagged]
        matrix, levels = matrix / units[:, None], np.log(levels)
    return Rule(matrix, program.lagged, factor, levels, roots)


def jacobians(file: Compiled, entries: IntArray, r: FloatArray) -> FloatArray:
    """A, B, C and D, stacked and padded with zeros, from rows like those of `Program.dynamic`."""
    n = file.program.size
    matrices = np.zeros((4, n, max(n, len(file.shocks))))
    np.add.at(matrices, tuple(entries[:, :3].T), r[entries[:, 3]])
    return matrices


def _by_qz(file: Compiled, r: FloatArray) -> tuple[FloatArray, FloatArray]:
    """[T R] of y = T s(-1) + R e, where s are the lagged variables; and the roots' moduli."""
    program, n = file.program, file.program.size
    matrices = jacobians(file, program.dynamic, r)
    s, f, ns = program.lagged, program.leading, len(program.lagged)
    rows, columns = _scales(np.abs(matrices[:3, :, :n]).max(axis=0))
    a, b, c = matrices[:3, :, :n] * rows[:, None] * columns
    d = matrices[3, :, : len(file.shocks)] * rows[:, None]
    failures.check_rank(file, a, b, c)

    # Drop the variables with neither lead nor lag. That leaves
    # ahead [s; f(+1)] = behind [s(-1); f], with an identity for each variable in both s and f.
    static = np.setdiff1d(np.arange(n), np.union1d(s, f))
    others = np.linalg.qr(b[:, static], mode="complete").Q[:, len(static) :].T
    _, in_s, in_f = np.intersect1d(s, f, return_indices=True)
    identity = np.eye(ns + len(f))
    ahead = np.vstack([others @ np.hstack([b[:, s], c[:, f]]), identity[in_s]])
    behind = np.vstack(
        [-others @ np.hstack([a[:, s], b[:, f] * ~np.isin(f, s)]), identity[ns + in_f]]
    )

    def stable(alpha: FloatArray, beta: FloatArray) -> np.ndarray:
        return np.abs(alpha) < program.criterion * np.abs(beta)

    roots, z = np.empty(0), identity
    if len(identity):
        try:
            _, _, alpha, beta, _, z = ordqz(behind, ahead, sort=stable)
        except (ValueError, np.linalg.LinAlgError):
            problem = "The model is too close to singular to sort its roots. Look at its scaling."
            raise SolutionError(problem, "rank failure") from None
        roots = np.sort(np.abs(alpha) / np.abs(beta))
    explosive = int((roots >= program.criterion).sum())
    if explosive != len(f) or (ns and np.linalg.svd(z[:ns, :ns], compute_uv=False).min() < 1e-9):
        raise failures.wrong_roots(file, explosive)
    b[:, s] += c[:, f] @ np.linalg.solve(z[:ns, :ns].T, z[ns:, :ns].T).T  # E f(+1) = H s
    try:
        rule = -np.linalg.solve(b, np.hstack([a[:, s] / columns[s], d]))
    except np.linalg.LinAlgError:
        raise failures.wrong_roots(file, explosive) from None
    return columns[:, None] * rule, roots


def _scales(size: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Powers of two for the rows and columns, so that units do not pass for singularity."""

    def inverse(largest: FloatArray) -> FloatArray:
        return np.asarray(np.ldexp(1.0, -np.frexp(largest * 0.7)[1].clip(-60, 60) * (largest > 0)))

    rows, columns = np.ones(len(size)), np.ones(len(size))
    for _ in range(8):  # Ruiz's iteration
        rows *= inverse(np.sqrt((size * rows[:, None] * columns).max(axis=1)))
        columns *= inverse(np.sqrt((size * rows[:, None] * columns).max(axis=0)))
    return rows, columns


@dataclass(frozen=True, eq=False, repr=False)
class Moments:
    """Unconditional moments. Those of a variable with a unit root are NaN.

    `autocorrelation` has a column for each lag. `variance_shares` has one for each shock, with
    correlated shocks made orthogonal in the order of their declaration.
    """

    covariance: pd.DataFrame
    autocorrelation: pd.DataFrame
    variance_shares: pd.DataFrame

    @property
    def std(self) -> pd.Series:
        """Standard deviations."""
        return pd.Series(np.sqrt(np.diag(self.covariance)), self.covariance.index)


@dataclass(frozen=True, eq=False)
class Solution:
    """The result of `Model.solve`.

    `parameters` are the values after steady_state_model has run, `shock_covariance` is that of
    e, and `roots` are the moduli of the generalised eigenvalues, in increasing order.
    """

    steady_state: pd.Series = field(repr=False)
    parameters: pd.Series = field(repr=False)
    shock_covariance: pd.DataFrame = field(repr=False)
    roots: FloatArray = field(repr=False)
    _file: Compiled = field(repr=False)
    _rule: Rule = field(repr=False)

    @property
    def decision_rule(self) -> pd.DataFrame:
        """T and R side by side: a row for each variable, a column for each state and shock."""
        file, rule = self._file, self._rule
        columns = [*(_one_period_back(file.columns[j]) for j in rule.lagged), *file.shocks]
        return pd.DataFrame(rule.matrix[: len(file.variables)], file.variables, columns, copy=True)

    def responses(self, *, periods: int = 40) -> xr.DataArray:
        """Responses to shocks of one standard deviation, in each variable's own units.

        Correlated shocks are made orthogonal by Cholesky, in the order of their declaration.
        """
        whole_number(periods, "periods")
        file, factor = self._file, self._rule.factor
        shocks = np.zeros((periods, *factor.shape))
        shocks[0] = factor * shock_scale(file, factor.diagonal())
        return as_responses(file, self._rule.paths(shocks)[None], file.variables)

    def simulate(
        self, *, periods: int | None = None, shocks: pd.DataFrame | None = None, seed: int = 0
    ) -> pd.DataFrame:
        """Levels of the variables, starting from the steady state.

        Give either a number of `periods` of Gaussian shocks, or the `shocks` themselves: a row a
        period and a column a shock, in their own units. Shocks left out are zero.
        """
        names = list(self._file.shocks)
        if (periods is None) == (shocks is None):
            raise FiscalbookError("Give either periods or shocks.")
        if shocks is None:
            whole_number(periods, "periods")
            whole_number(seed, "seed", 0)
            draws = np.random.default_rng(seed).standard_normal((periods or 0, len(names)))
            shocks = pd.DataFrame(draws @ self._rule.factor.T, columns=names)
        values = check.shock_table(shocks, names)
        levels = self._rule.paths(values[..., None])[..., 0] + self._rule.levels
        return pd.DataFrame(levels, shocks.index, self.steady_state.index)

    def moments(self, *, lags: int = 5, hp_filter: float | None = None) -> Moments:
        """Theoretical moments, of the HP cycle if `hp_filter` is positive (1600 for quarters).

        The default is the file's own hp_filter option, or else no filter.
        """
        smoothing = check.hp_filter(self._file) if hp_filter is None else hp_filter
        whole_number(lags, "lags", 0)
        if smoothing is True:
            raise FiscalbookError("hp_filter is the smoothing parameter: 1600 for quarterly data.")
        names = self.steady_state.index
        if smoothing == 0:
            by_shock, autocovariances = stationary_moments(self._rule.state_space(), lags)
        else:
            between(smoothing, "hp_filter", 0, np.inf)
            by_shock, autocovariances = filtered_moments(self._rule.state_space(), lags, smoothing)
        variances = np.diagonal(autocovariances, axis1=1, axis2=2)
        divisor = np.where(variances[0] > 1e-28, variances[0], np.nan)[:, None]
        return Moments(
            pd.DataFrame(autocovariances[0], names, names),
            pd.DataFrame(variances[1:].T / divisor, names, range(1, lags + 1)),
            pd.DataFrame(by_shock / divisor, names, self.shock_covariance.columns),
        )


def solution_at(file: Compiled, r: FloatArray, rule: Rule) -> Solution:
    """The `first_order` rule, with names."""
    return Solution(
        pd.Series(rule.levels, file.variables, copy=True),
        pd.Series(r[file.program.parameters], file.parameters),
        pd.DataFrame(r[file.program.covariance], file.shocks, file.shocks),
        rule.roots,
        file,
        rule,
    )


def as_responses(file: Compiled, paths: FloatArray, variables: Sequence[str]) -> xr.DataArray:
    """The labelled array, which records if its shocks are not of one standard deviation."""
    array = labelled(paths, variables, file.shocks)
    if file.options.number("relative_irf", 0) and len(file.shocks) > 1:
        array["shock"].attrs["scaled_by"] = "relative_irf"
    return array


def shock_scale(file: Compiled, deviations: FloatArray) -> FloatArray:
    """Dynare's relative_irf: 100 times the response to a shock of size 1. Without it, ones."""
    if not file.options.number("relative_irf", 0):
        return np.ones_like(deviations)
    return 100 / np.where(deviations > 0, deviations, np.inf)


def _one_period_back(name: str) -> str:
    stem, bracket, lag = name.rpartition("(-")
    return f"{stem}(-{int(lag[:-1]) + 1})" if bracket else f"{name}(-1)"
