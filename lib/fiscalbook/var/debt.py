"""A VAR simulated together with the government's budget constraint (Favero and Giavazzi, 2007):

    w_t = C x_t + gamma d_{t-1} + u_t,
    d_t = (1 + i_t) / (1 + nominal growth_t) d_{t-1} + deficit_t.

The debt ratio d is a regressor of the VAR, and the VAR's variables move it. The second equation is
not linear, so a response is the gap between two simulated paths, with and without the shock.
"""

import re
from dataclasses import KW_ONLY, dataclass, field

import numpy as np
import pandas as pd

from fiscalbook import FiscalbookError
from fiscalbook._base.calendar import per_year
from fiscalbook._base.checks import whole_number
from fiscalbook._base.types import FloatArray
from fiscalbook._kernels.debt import simulate
from fiscalbook.var import _checks as check
from fiscalbook.var._regression import POWERS_OF_TIME
from fiscalbook.var.linear import VAR


@dataclass(frozen=True, eq=False)
class DebtIdentity:
    """How a VAR's variables move the ratio d of debt to a year's GDP. With m periods a year,

        d_t = (1 + i_t / (100 m)) exp(-(Δy_t + Δp_t) / 100) d_{t-1}
              + (exp((g_t - y_t) / 100) - exp((t_t - y_t) / 100)) / m.

    `ratio` is the observed d at the end of each period (0.6, not 60). The next five name
    variables: primary `spending`, `revenue` and `output`, all 100 × log of real amounts at annual
    rates in one unit; `prices`, 100 × log; and the `interest` rate on debt, in percent a year.
    `regressor` names the VAR's exogenous regressor that holds d_{t-1}. With None, debt is
    tracked but does not feed back. Annual and monthly data need their `periods_per_year`.
    """

    ratio: pd.Series = field(repr=False)
    _: KW_ONLY
    regressor: str | None
    spending: str
    revenue: str
    output: str
    prices: str
    interest: str
    periods_per_year: int = 4

    def errors(self, data: pd.DataFrame) -> pd.Series:
        """Observed debt less what the identity makes of last period's: stock-flow adjustments."""
        law, values = Law.of(self, data), data.to_numpy(float)
        implied = law.step(law.observed[:-1], values[:-1], values[1:])
        return pd.Series(law.observed[1:] - implied, data.index[1:], name=law.name)

    def path(self, data: pd.DataFrame) -> pd.Series:
        """Debt by the identity alone, from its observed value in the first period of `data`."""
        law, values = Law.of(self, data), data.to_numpy(float)
        path = law.observed.copy()
        for t in range(1, len(path)):
            path[t] = law.step(path[t - 1], values[t - 1], values[t])
        return pd.Series(path, data.index, name=law.name)


@dataclass(frozen=True, eq=False)
class Law:
    """A `DebtIdentity` checked against data, on plain arrays."""

    name: str
    observed: FloatArray
    columns: list[int]
    frequency: int

    @classmethod
    def of(cls, debt: DebtIdentity, data: pd.DataFrame) -> "Law":
        if not isinstance(debt, DebtIdentity) or not isinstance(debt.ratio, pd.Series):
            raise FiscalbookError("debt must be a DebtIdentity, whose ratio is a pandas Series.")
        whole_number(debt.periods_per_year, "periods_per_year")
        names = [debt.spending, debt.revenue, debt.output, debt.prices, debt.interest]
        observed = check.debt_ratio(debt.ratio, data, names)
        if debt.periods_per_year == 4 and (count := per_year(data.index)) in (1, 12):
            raise FiscalbookError(
                f"These data are not quarterly. Give the DebtIdentity periods_per_year={count}."
            )
        label = "debt" if debt.ratio.name is None else str(debt.ratio.name)
        columns = [list(map(str, data.columns)).index(name) for name in names]
        return cls(label, observed, columns, debt.periods_per_year)

    def step(self, debt: FloatArray, before: FloatArray, now: FloatArray) -> FloatArray:
        """d_t from d_{t-1}, w_{t-1} and w_t."""
        g, t, y, p, i = (now[..., column] / 100 for column in self.columns)
        growth = y + p - (before[..., self.columns[2]] + before[..., self.columns[3]]) / 100
        deficit = (np.exp(g - y) - np.exp(t - y)) / self.frequency
        return np.asarray((1 + i / self.frequency) * np.exp(-growth) * debt + deficit, float)


@dataclass(frozen=True, eq=False)
class Simulator:
    """A VAR's recursion. `slot` is the regressor that simulated debt takes over, if any."""

    model: VAR
    law: Law | None
    slot: int | None

    @classmethod
    def of(cls, model: VAR, debt: DebtIdentity | None) -> "Simulator":
        if debt is None:
            return cls(model, None, None)
        law = Law.of(debt, model.data)
        if not model.lags:
            raise FiscalbookError("The debt identity needs a VAR with at least one lag.")
        if law.name in model.data:
            raise FiscalbookError(f"The debt ratio is named {law.name!r}, as a variable is.")
        if debt.regressor is None:
            return cls(model, law, None)
        slot = check.debt_regressor(debt.regressor, model.exogenous, law.observed, model.lags)
        return cls(model, law, slot)

    @property
    def names(self) -> list[str]:
        """The variables, then debt if it is tracked."""
        return [*self.model.data.columns, *([self.law.name] if self.law else [])]

    def exogenous(self, first: int, periods: int) -> FloatArray:
        """Rows from `first`. After the sample, time runs on and other regressors stand still."""
        table = self.model.exogenous
        rows = np.arange(first, first + periods)
        values = table.to_numpy(float)[np.minimum(rows, len(table) - 1)]
        size, year = len(table), per_year(table.index) or 4
        a_year_back = np.where(rows < size, rows, size - year + (rows - size) % year)
        for column, name in enumerate(table.columns):
            series = table.iloc[:, column].to_numpy(float)
            power = POWERS_OF_TIME.get(name)
            if power is not None and series[-1] == size**power:  # and not a user's own "trend"
                values[:, column] = (rows + 1.0) ** power
            elif re.fullmatch(r"(quarter|month) \d\d?", name):
                values[:, column] = series[a_year_back]
        return values

    def run(
        self,
        coefficients: FloatArray,
        residuals: FloatArray,
        first: int,
        periods: int,
        adjustments: FloatArray | None = None,
    ) -> FloatArray:
        """Paths (draw, period, path, name) from row `first`, given the data before it.

        `residuals` is (draw, period, path, variable), and zero after its last period.
        `adjustments` are added to debt. A path that overflows holds inf or NaN.
        """
        law, lags = self.law, self.model.lags
        result = np.empty((len(residuals), periods, residuals.shape[2], len(self.names)))
        given = (
            coefficients,
            residuals,
            self.exogenous(first, periods),
            self.model.data.to_numpy()[first - lags : first][::-1].ravel(),
            np.zeros(periods) if adjustments is None else adjustments,
        )
        slopes, shocks, fixed, start, extra = (np.array(each, float, order="C") for each in given)
        simulate(
            slopes,
            shocks,
            fixed,
            start,
            float(law.observed[first - 1]) if law else 0.0,
            extra,
            np.array(law.columns if law else [], np.int64),
            int(law.frequency) if law else 1,
            -1 if self.slot is None else int(self.slot),
            result,
        )
        return result
