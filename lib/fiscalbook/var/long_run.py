"""Shocks identified by their effects in the long run: Blanchard and Quah (1989), Galí (1999).

With u_t = B e_t, the sum of a stable VAR's responses over all horizons is

    L = inv(I - A_1 - ... - A_p) B.

For a variable that enters as a growth rate, that sum is the lasting effect on its level. The
restriction is that L is lower triangular: only the first shock has a lasting effect on the first
variable, only the first two on the second, and so on. As B B' = Var(u_t), L is a Cholesky factor.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import instance, whole_number, whole_numbers
from fiscalbook._base.messages import notice
from fiscalbook._base.parallel import in_chunks
from fiscalbook._base.types import FloatArray
from fiscalbook.var import _checks as check
from fiscalbook.var._dynamics import stable
from fiscalbook.var._labels import of_model
from fiscalbook.var.bootstrap import CHUNK, Bootstrap
from fiscalbook.var.decomposition import at_estimate
from fiscalbook.var.linear import VAR, propagate


@dataclass(frozen=True, eq=False)
class LongRunVAR:
    """A VAR identified by `long_run_restrictions`.

    `impact` is B and `long_run` is L, with a row for each variable and a column for each shock.
    """

    reduced: VAR = field(repr=False)
    impact: pd.DataFrame
    long_run: pd.DataFrame

    def __repr__(self) -> str:
        return f"On impact\n{self.impact}\n\nSummed over all horizons\n{self.long_run}"

    def responses(self, *, periods: int = 20) -> xr.DataArray:
        """Responses to shocks of one standard deviation. `responses.cumulated` gives levels."""
        whole_number(periods, "periods")
        coefficients = self.reduced.coefficients.to_numpy()[None]
        return self._labelled(propagate(coefficients, self.impact, self.reduced.lags, periods))

    def bootstrap_responses(
        self,
        *,
        periods: int = 20,
        draws: int = 1000,
        bias_correction: bool = False,
        seed: int = 0,
        jobs: int | None = None,
    ) -> xr.DataArray:
        """The `responses`, estimated and identified again on residual-bootstrap samples.

        `bias_correction` is Kilian's (1998). Draws whose VAR is explosive have no long run. They
        are kept, and counted in `attrs["explosive"]`, with a notice if they are over 5%.
        """
        whole_numbers(periods=periods, draws=draws)
        bootstrap, lags = Bootstrap.of(self.reduced, bias_correction, seed, jobs), self.reduced.lags

        def work(part: range, rng: np.random.Generator) -> tuple[FloatArray, int]:
            coefficients, u = bootstrap.estimates(bootstrap.independent(len(part), rng))
            impact, _ = _identify(coefficients, bootstrap.factors(u), lags)
            explosive = int((~stable(coefficients, lags)).sum())
            return propagate(coefficients, impact, lags, periods), explosive

        parts = in_chunks(work, draws, chunk=CHUNK, seed=seed, jobs=jobs, label="VAR bootstrap")
        paths, counts = zip(*parts, strict=True)
        if sum(counts) > draws / 20:
            notice(
                f"{sum(counts)} of {draws} bootstrap VARs are explosive. So near a unit root, the "
                "long run is poorly identified, and the bands are unreliable."
            )
        return self._labelled(np.concatenate(paths)).assign_attrs(explosive=sum(counts))

    def shock_series(self) -> xr.DataArray:
        """The shocks behind the data, in standard deviations: (draw, time, shock)."""
        return at_estimate(self.reduced, self.impact.to_numpy(), self._shocks).shock_series()

    def history(self, *, start: Hashable | None = None) -> xr.DataArray:
        """The historical decomposition, as in `VAR.history`."""
        return at_estimate(self.reduced, self.impact.to_numpy(), self._shocks).history(start)

    @property
    def _shocks(self) -> list[str]:
        return list(self.impact.columns)

    def _labelled(self, values: FloatArray) -> xr.DataArray:
        return of_model(self.reduced, values, self._shocks)


def long_run_restrictions(model: VAR, *, shocks: Sequence[str] | None = None) -> LongRunVAR:
    """Identify a VAR's shocks by the order of its columns in the long run.

    A variable whose *level* is restricted must enter as its growth rate, and the VAR must be
    stable. `shocks` names the shocks, by default after the variables. Each is signed so that its
    summed effect on its own variable is positive.
    """
    instance(model, VAR, "Long-run restrictions need the result of var.fit")
    variables = list(model.data.columns)
    names = variables if shocks is None else check.shock_names(shocks, len(variables))
    if (root := model.largest_root) >= 1:
        raise FiscalbookError(
            f"The VAR's largest root is {root:.4f}, so its responses have no finite sum. "
            "Enter the variables that have a unit root as growth rates."
        )
    if root > 0.99:
        notice(
            f"The VAR's largest root is {root:.4f}, so its long run is poorly identified. A "
            "variable whose level is restricted must enter as its growth rate."
        )
    factor = np.asarray(np.linalg.cholesky(model.covariance), float)
    found = _identify(model.coefficients.to_numpy()[None], factor[None], model.lags)
    return LongRunVAR(model, *(pd.DataFrame(each[0], variables, names) for each in found))


def _identify(
    coefficients: FloatArray, factors: FloatArray, lags: int
) -> tuple[FloatArray, FloatArray]:
    """B and L for a batch of VARs: turn the Cholesky shocks until their sums are triangular."""
    draws, k, n = coefficients.shape
    total = coefficients[:, k - n * lags :].reshape(draws, lags, n, n).sum(axis=1).mT
    rotation, upper = np.linalg.qr(np.linalg.solve(np.eye(n) - total, factors).mT)
    signs = np.sign(np.diagonal(upper, axis1=1, axis2=2))[:, None]
    return factors @ rotation * signs, upper.mT * signs + 0.0
