"""The Kalman filter and smoother (Durbin and Koopman, 2012, chapter 4), for

    x_t = F x_{t-1} + v_t,        data_t = Z x_t + measurement error_t.

The state x is last period's lagged variables above this period's shocks, and Z holds the observed
rows of the decision rule. If a period's forecast error w has the covariance S, it adds
-(log det(2 pi S) + w' inv(S) w) / 2 to the log-likelihood. The compiled likelihood, which the
samplers use, is tested against this one.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd
import xarray as xr
from scipy.linalg import block_diag, solve_discrete_lyapunov

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import whole_number
from fiscalbook._base.doubts import coverage
from fiscalbook._base.types import FloatArray
from fiscalbook._kernels.dsge.kalman import Sample
from fiscalbook.dsge import _failures as failures
from fiscalbook.dsge.solution import Rule, first_order
from fiscalbook.modfile.compiled import Compiled


@dataclass(frozen=True, eq=False, repr=False)
class Smoothed:
    """What is expected given all the data, for each of its rows.

    `variables` are in levels and `shocks` in their own units. The measurement `errors` are the
    data less the smoothed variables, and NaN in a gap.
    """

    variables: pd.DataFrame
    shocks: pd.DataFrame
    errors: pd.DataFrame
    # The solution, its lagged variables after the last period, and the levels that they tend to.
    _end: tuple[Rule, FloatArray, FloatArray] | None = None

    def decomposition(self) -> xr.DataArray:
        """What each shock has added to each variable: (time, variable, shock).

        A last entry, "initial state", is what remains of the time before the data. Together they
        are the variable's deviation from its steady state.
        """
        rule, _, _ = self._solved()
        each = self.shocks.to_numpy()[:, :, None] * np.eye(self.shocks.shape[1])
        parts = rule.paths(each)
        rest = self.variables.to_numpy() - rule.levels - parts.sum(axis=2)
        labels = {
            "time": self.variables.index.rename("time"),
            "variable": list(self.variables),
            "shock": [*self.shocks, "initial state"],
        }
        return xr.DataArray(np.dstack([parts, rest]), labels, list(labels))

    def forecast(self, *, periods: int = 20, level: float = 0.9) -> xr.DataArray:
        """The variables after the data, in levels: (band, horizon, variable), from horizon 1.

        As in Dynare, the band is that of future shocks alone: the parameters and the state at the
        end of the data are taken as known.
        """
        whole_number(periods, "periods")
        coverage(level)
        rule, state, levels = self._solved()
        mean = np.empty((periods, len(levels)))
        for t in range(periods):
            ahead = rule.matrix[:, : len(state)] @ state
            mean[t], state = ahead[: len(levels)] + levels, ahead[rule.lagged]
        impulses = np.pad(rule.factor[None], [(0, periods - 1), (0, 0), (0, 0)])
        spread = np.sqrt((rule.paths(impulses) ** 2).sum(axis=2).cumsum(axis=0))
        width = NormalDist().inv_cdf((1 + level) / 2) * spread
        labels = {
            "band": ["lower", "median", "upper"],
            "horizon": np.arange(1, periods + 1),
            "variable": list(self.variables),
        }
        return xr.DataArray([mean - width, mean, mean + width], labels, list(labels))

    def _solved(self) -> tuple[Rule, FloatArray, FloatArray]:
        if self._end is None:
            raise FiscalbookError("This needs a result of Estimation.smooth.")
        return self._end


class Filter:
    """A pass forwards through the data, which gives the `log_likelihood` and allows one back."""

    def __init__(self, file: Compiled, r: FloatArray, sample: Sample, index: pd.Index) -> None:
        self.file, self.index, self.rule = file, index, first_order(file, r)
        failures.check_measurement_errors(sample, r)
        ns, errors = len(self.rule.lagged), r[sample.errors]
        # A wide start (lik_init=2) is a further shock to each of its variables, in period 1 alone.
        started = np.unique(sample.rows) if sample.wide else sample.rows[:0]
        self.matrix = rule = np.hstack([self.rule.matrix, np.eye(file.program.size)[:, started]])
        self.rows, self.centred = sample.rows[: len(errors)], sample.centred
        self.data = sample.data - (not sample.centred) * self.rule.levels[self.rows]
        self.transition = np.zeros((rule.shape[1],) * 2)
        self.transition[:ns] = rule[self.rule.lagged]
        noise = block_diag(np.zeros((ns, ns)), r[file.program.covariance], 0 * np.eye(len(started)))
        mean = np.zeros(len(noise))
        if sample.wide:
            variance = block_diag(
                0 * np.eye(len(mean) - len(started)), sample.wide * np.eye(len(started))
            )
        else:
            failures.check_stationary(self.transition)
            variance = solve_discrete_lyapunov(self.transition, noise)
        self.log_likelihood = 0.0
        self.steps: list[tuple[FloatArray, ...]] = []
        for t, row in enumerate(self.data):
            seen = ~np.isnan(row)
            z = rule[self.rows[seen]]
            surprise, spread = row[seen] - z @ mean, z @ variance @ z.T + errors[seen][:, seen]
            failures.check_prediction(
                spread, [file.variables[i] for i in self.rows[seen]], index[t]
            )
            weighted, weights = np.linalg.solve(spread, surprise), np.linalg.solve(spread, z)
            if t >= sample.presample:
                size = np.linalg.slogdet(2 * np.pi * spread).logabsdet
                self.log_likelihood -= float(size + surprise @ weighted) / 2
            onward = self.transition @ (np.eye(len(mean)) - variance @ z.T @ weights)
            self.steps.append((mean, variance, z.T @ weighted, onward))
            mean = self.transition @ (mean + variance @ z.T @ weighted)
            variance = onward @ variance @ self.transition.T + noise
            variance = (variance + variance.T) / 2

    def smoothed(self, removed: FloatArray) -> Smoothed:
        """The pass backwards. `removed` are the means that were taken out of the data."""
        file, rule, size = self.file, self.rule, len(self.transition)
        states, pull = np.empty((len(self.steps), size)), np.zeros(size)
        for t, (mean, variance, news, onward) in reversed(list(enumerate(self.steps))):
            pull = news + onward.T @ pull
            states[t] = mean + variance @ pull
        everything, ns, means = states @ self.matrix.T, len(rule.lagged), rule.levels.copy()
        deviations = everything[:, : len(rule.levels)]
        means[self.rows] = removed + (not self.centred) * means[self.rows]
        observed = [file.variables[i] for i in self.rows]
        return Smoothed(
            pd.DataFrame(deviations + rule.levels, self.index, file.variables),
            pd.DataFrame(states[:, ns : ns + len(file.shocks)], self.index, file.shocks),
            pd.DataFrame(self.data - deviations[:, self.rows], self.index, observed),
            (rule, everything[-1, rule.lagged], means),
        )
