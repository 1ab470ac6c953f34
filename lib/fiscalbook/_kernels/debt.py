"""The hot loop of a VAR whose paths carry government debt along."""

import numpy as np

from fiscalbook._base.types import FloatArray, IntArray
from fiscalbook._kernels.jit import kernel


@kernel
def simulate(
    coefficients: FloatArray,
    residuals: FloatArray,
    exogenous: FloatArray,
    start: FloatArray,
    first_debt: float,
    adjustments: FloatArray,
    columns: IntArray,
    frequency: int,
    slot: int,
    paths: FloatArray,
) -> None:
    """Fill `paths` (draw, period, path, name), as `var.debt.Simulator.run` describes.

    `start` holds the lags, latest first. `columns` are those of spending, revenue, output, prices
    and interest, or empty if debt is not tracked. Debt replaces the regressor `slot`, if not -1.
    """
    draws, shocked, count, n = residuals.shape
    periods, terms = exogenous.shape
    x, now = np.empty(terms + len(start)), np.empty(n)
    for d in range(draws):
        rows = np.ascontiguousarray(coefficients[d].T)
        for path in range(count):
            x[terms:], debt = start, first_debt
            for t in range(periods):
                for k in range(terms):
                    x[k] = debt if k == slot else exogenous[t, k]
                for i in range(n):
                    total = 0.0
                    for k in range(len(x)):
                        total += rows[i, k] * x[k]
                    now[i] = total + (residuals[d, t, path, i] if t < shocked else 0.0)
                    paths[d, t, path, i] = now[i]
                if len(columns):
                    y, p = now[columns[2]], now[columns[3]]
                    growth = (y + p - x[terms + columns[2]] - x[terms + columns[3]]) / 100
                    spending = np.exp((now[columns[0]] - y) / 100)
                    revenue = np.exp((now[columns[1]] - y) / 100)
                    debt *= (1 + now[columns[4]] / 100 / frequency) * np.exp(-growth)
                    debt += (spending - revenue) / frequency + adjustments[t]
                    paths[d, t, path, n] = debt
                for k in range(len(x) - 1, terms - 1, -1):
                    x[k] = x[k - n] if k >= terms + n else now[k - terms]
