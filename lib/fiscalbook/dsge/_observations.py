"""The user's data, checked and prepared as the file's estimation command asks."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from fiscalbook import FiscalbookError
from fiscalbook._base.calendar import check_consecutive, date_column, dated
from fiscalbook._base.types import FloatArray
from fiscalbook._base.words import some
from fiscalbook._kernels.dsge.kalman import Sample
from fiscalbook.modfile.compiled import Compiled, Estimated
from fiscalbook.modfile.errors import ModelFileError

# Options of `estimation` that would change the likelihood or the prior.
UNSUPPORTED = ("diffuse_filter", "dsge_var", "endogenous_prior", "heteroskedastic_filter")
STATES, PERIODS = 4, 48  # with fewer of either, the steady-state filter saves nothing


def prepare(file: Compiled, estimated: Estimated, data: pd.DataFrame) -> tuple[Sample, FloatArray]:
    """The observed series as the filters take them, and the means that were taken out."""
    observed = estimated.observed
    if not isinstance(data, pd.DataFrame):
        raise FiscalbookError("Give the data as a DataFrame: a row a period, a column a variable.")
    if missing := [name for name in observed if list(data.columns).count(name) != 1]:
        raise FiscalbookError(
            f"The data need one column for each of varobs, and so for {some(missing)}."
        )
    values = np.empty((len(data), len(observed)))
    logs = file.logs and not file.options.number("logdata", 0)
    for j, name in enumerate(observed):
        try:
            values[:, j] = data[name].to_numpy(float, na_value=np.nan)
        except (TypeError, ValueError):
            raise FiscalbookError(f"The data's column {name} must hold numbers.") from None
        if np.isinf(values[:, j]).any():
            raise FiscalbookError(f"The data's column {name} has an infinite value.")
        if logs and (values[:, j] <= 0).any():
            raise FiscalbookError(
                f"With loglinear the data are logged, but {name} is not positive. If they are "
                "logarithms already, add the option logdata."
            )
    _check_dates(data, observed)
    presample, seen = int(file.options.number("presample", 0)), ~np.isnan(values)
    if not seen[presample:].any():
        raise FiscalbookError(
            f"The data hold no observation{' after presample' * bool(presample)}."
        )
    values = np.log(values) if logs else values
    demeaned = bool(file.options.number("prefilter", 0))
    means = demeaned * np.nansum(values, axis=0) / np.maximum(seen.sum(axis=0), 1)
    rows = [*map(file.variables.index, observed), *file.program.lagged]
    wide = _wide_start(file)
    first, last = (
        _stretch(seen, max(presample, int(wide > 0)))
        if len(file.program.lagged) >= STATES
        else (0, 0)
    )
    sample = Sample(
        data=values - means,
        rows=np.array(rows, np.int64),
        errors=np.array(estimated.errors, np.int64),
        presample=presample,
        logs=file.logs,
        centred=demeaned or bool(file.options.number("noconstant", 0)),
        stretch=(first, last),
        seen=np.flatnonzero(seen[first]).astype(np.int64),
        wide=wide,
    )
    return sample, means


def _wide_start(file: Compiled) -> float:
    """With lik_init=2, the variance from which the filter starts. With lik_init=1, zero."""
    if (start := file.options.number("lik_init", 1)) not in (1, 2):
        raise ModelFileError(f"{file.options.stop}: the option `lik_init` may be 1 or 2 only.")
    if start == 2 and file.logs and (file.program.lagged >= len(file.variables)).any():
        raise ModelFileError(
            f"{file.options.stop}: `lik_init=2` with loglinear needs a model whose variables have "
            "one lag at most, and whose shocks have none."
        )
    return (file.options.number("harvey_scale_factor", 0) or 10.0) if start == 2 else 0.0


def _stretch(seen: np.ndarray, presample: int) -> tuple[int, int]:
    """The longest run of periods in which the same series are observed, if it is long enough."""
    changes = np.flatnonzero(np.diff(seen[presample:], axis=0).any(axis=1)) + presample + 1
    edges = pairwise([presample, *changes.tolist(), len(seen)])
    runs = [(a, b) for a, b in edges if seen[a:b].any()]
    first, last = max(runs, key=lambda run: run[1] - run[0], default=(0, 0))
    return (first, last) if last - first >= PERIODS else (0, 0)


def check_file(file: Compiled, estimated: Estimated) -> None:
    """Refuse a file that has no likelihood, or asks for one that we lack."""
    stop = file.options.stop
    if not estimated.observed:
        before = f" before {stop}, where reading stops" if stop else ""
        raise ModelFileError(f"The model has no varobs{before}.")
    if file.constraints.names:
        raise ModelFileError("A model with occbin_constraints cannot be estimated.")
    for option in (option for option in UNSUPPORTED if option in file.options):
        raise ModelFileError(f"{stop}: the option `{option}` is not supported in estimation.")
    for name in estimated.unobserved:
        raise ModelFileError(f"{name!r} has a measurement error, but is not in varobs.")


def _check_dates(data: pd.DataFrame, observed: Sequence[str]) -> None:
    """The filter takes each row as the period after the last. The dates may be in a column."""
    index = data.index
    if not isinstance(dated(index), pd.PeriodIndex | pd.DatetimeIndex):
        found = date_column(data.drop(columns=list(observed)))
        index = found[1] if found else index
    check_consecutive(index, "The data", " Make them follow one another, with NaN in a gap.")
