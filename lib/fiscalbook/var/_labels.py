"""A VAR's responses as the labelled array, with what its user should know of them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook._base.calendar import per_year
from fiscalbook._base.doubts import doubt
from fiscalbook._base.types import FloatArray
from fiscalbook.responses import among, labelled
from fiscalbook.var._dynamics import Fitted, largest_root

UNITS = {12: "month", 1: "year"}  # figures and tables take any other horizon for a quarter
GROWTH = 3  # a root just above one is usual in levels: it must triple a response to be named


def on_calendar(
    data: pd.DataFrame, values: FloatArray, variables: Sequence[str], shocks: Sequence[str]
) -> xr.DataArray:
    """Responses whose horizons know the frequency of the data."""
    array = labelled(values, variables, shocks)
    if unit := UNITS.get(per_year(data.index) or 4):
        array["horizon"].attrs["unit"] = unit
    return array


def of_model(model: Fitted, values: FloatArray, shocks: Sequence[str]) -> xr.DataArray:
    """The responses of a linear VAR's variables, with a warning if its estimate explodes."""
    first, last = np.abs(values[:10, [0, -1]]).max(axis=(0, 3))
    if (last > first).any():  # or else the roots are not worth finding
        root, steps = largest_root(model.coefficients.to_numpy(), model.lags), values.shape[1] - 1
        if root > GROWTH ** (1 / steps):
            doubt(
                f"The VAR is explosive: its largest root is {root:.3f}. Responses and forecasts "
                f"{steps} periods ahead may mean little."
            )
    return on_calendar(model.data, values, list(model.data.columns), shocks)


def single_shock(responses: xr.DataArray, variables: Sequence[str], method: str) -> xr.DataArray:
    """Record that the other `variables` have shocks too, so that this one is not all there is."""
    responses["shock"].attrs["why"] = f"{method} give one shock at a time."
    return among(responses, variables, len(variables))
