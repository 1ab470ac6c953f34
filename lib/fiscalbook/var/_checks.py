"""What can be wrong with the data and the arguments of a VAR, in the user's terms."""

from collections.abc import Hashable, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from fiscalbook import FiscalbookError
from fiscalbook._base.calendar import check_consecutive, date_column, matched, per_year
from fiscalbook._base.checks import between, instance, one_number, one_of, whole_number
from fiscalbook._base.doubts import doubt
from fiscalbook._base.types import FloatArray

MAX_ESTIMATES = 2000  # regimes times horizons times variables: their joint covariance is stored


def table(data: pd.DataFrame, what: str = "The data") -> pd.DataFrame:
    """A copy in floats of a table of consecutive periods, with no value missing."""
    if not isinstance(data, pd.DataFrame) or data.empty:
        raise FiscalbookError(f"{what} must be a pandas DataFrame with a column for each series.")
    check_consecutive(data.index, what)
    if dates := date_column(data):
        names = dates[0]
        problem = f"{what} have their dates in {' and '.join(map(repr, names))}"
        advice = f"Make that the index: .set_index({names if names[1:] else names[0]!r})."
        if not all(pd.api.types.is_numeric_dtype(each) for each in data.dtypes):
            raise FiscalbookError(f"{problem}, and every column must be a series. {advice}")
        doubt(f"{problem}, which is taken as a series like the others. {advice}")
    return numbers(data, what)


def numbers(data: pd.DataFrame, what: str) -> pd.DataFrame:
    """A copy in floats of a table with no value missing."""
    if data.empty:
        raise FiscalbookError(f"{what} must have a column for each series, and a row a period.")
    frame = data.rename(columns=str)
    if frame.columns.has_duplicates:
        name = frame.columns[frame.columns.duplicated()][0]
        raise FiscalbookError(f"{what} have two columns named {name!r}.")
    if all(isinstance(kind, np.dtype) and kind.kind in "fi" for kind in frame.dtypes):
        sizes = np.abs(frame.to_numpy(float)).max(axis=0)  # at once: grids fit many VARs
        if ((sizes > 1e-100) & (sizes < 1e100)).all():
            return frame.astype(float)
    for name in frame.columns:
        if not pd.api.types.is_numeric_dtype(frame[name]) or frame[name].dtype.kind == "c":
            raise FiscalbookError(f"Column {name!r} holds {frame[name].dtype}, not numbers.")
        gaps = frame.index[~np.isfinite(frame[name].to_numpy(float, na_value=np.nan))]
        if len(gaps):
            raise FiscalbookError(
                f"Column {name!r} has {len(gaps)} missing or infinite values, the first at "
                f"{gaps[0]}. Fill them in or shorten the sample."
            )
        size = np.abs(frame[name].to_numpy(float)).max()
        if size and not 1e-100 < size < 1e100:
            raise FiscalbookError(f"Column {name!r} is of the size {size:.0e}. Change its unit.")
    return frame.astype(float)


def aligned(extra: pd.DataFrame | pd.Series, index: pd.Index, what: str) -> pd.DataFrame:
    """The rows of further series that belong to the periods of the data."""
    if not isinstance(extra, pd.DataFrame | pd.Series):
        raise FiscalbookError(f"{what} must be a pandas object, indexed like the data.")
    if extra.index.has_duplicates:
        raise FiscalbookError(f"{what} has {extra.index[extra.index.duplicated()][0]} twice.")
    given = pd.DataFrame(extra)
    if given.index.equals(index):
        return numbers(given.set_axis(index), what)
    if type(given.index) is type(index) and (given.index.get_indexer(index) >= 0).all():
        if (theirs := per_year(given.index) or 0) > (ours := per_year(index) or 12):
            doubt(
                f"{what}: there are {theirs} values a year, and the data have {ours}. Only those "
                "at the data's dates are used. Average the others in, if they should count."
            )
        return numbers(given.reindex(index), what)
    rows = matched(given, index, what)
    if not rows.empty and not rows.notna().any(axis=None):
        span = f"runs from {given.index[0]} to {given.index[-1]}" if len(given) else "is empty"
        raise FiscalbookError(
            f"{what}: {given.columns[0]!r} has {len(index)} missing values, all from {index[0]} to "
            f"{index[-1]}. Series are matched to the data by their index, and this one {span}."
        )
    return numbers(rows, what)


def length(periods: int, needed: int, model: str) -> None:
    """Refuse a sample too short for the model."""
    if periods < needed:
        raise FiscalbookError(
            f"{model} needs at least {needed} periods of data, but there are {periods}. "
            "Use fewer lags or variables, or a longer sample."
        )


def regimes(given: Sequence[str]) -> None:
    """Refuse anything but two different names."""
    names = given if isinstance(given, Iterable) and not isinstance(given, str) else ()
    if not len(list(names)) == len(set(map(str, names))) == 2:
        raise FiscalbookError(f"regimes must be two different names, not {given!r}.")


def rank(
    columns: FloatArray, names: Sequence[str], where: str = "", tolerance: float = 1e-10
) -> None:
    """Refuse columns of which one is a linear combination of those before it."""
    lengths = np.linalg.norm(columns, axis=0)
    unexplained = np.abs(np.linalg.qr(columns).R.diagonal())
    for name, rest, whole in zip(names, unexplained, lengths, strict=True):
        if rest <= tolerance * whole:
            raise FiscalbookError(
                f"{name!r} is constant, or an exact combination of the other series{where}. "
                "Drop one of them."
            )


def testable_series(data: pd.DataFrame, lags: int, bandwidth: int) -> pd.DataFrame:
    """The data, if each series can be regressed on a constant and `lags` + 1 of its own lags."""
    whole_number(lags, "The number of lags", 0)
    whole_number(bandwidth, "bandwidth", 0)
    data = table(data)
    length(len(data), max(2 * lags + 5, bandwidth + 3), "A unit-root test")
    for name, series in data.items():
        rank(np.column_stack([np.ones(len(series)), series]), ["constant", str(name)])
        windows = np.lib.stride_tricks.sliding_window_view(series.to_numpy(), lags + 2)
        columns = np.column_stack([np.ones(len(windows)), windows])
        rank(columns, [str(name)] * columns.shape[1], ", or of its own lags")
    return data


def row_of(period: Hashable, index: pd.Index, what: str, first_of_many: bool = False) -> int:
    """Where a period is. With `first_of_many`, a longer one, such as a year, gives its start."""
    try:
        rows = np.arange(len(index))[index.get_loc(period)]
        if first_of_many or not np.ndim(rows):
            return int(np.atleast_1d(rows)[0])
    except (KeyError, IndexError, TypeError, pd.errors.InvalidIndexError):
        pass
    need = "a period" if first_of_many else "one period"
    raise FiscalbookError(f"{what} must be {need} from {index[0]} to {index[-1]}, not {period!r}.")


def threshold_variable(by: str | pd.Series, data: pd.DataFrame) -> str | pd.Series:
    """The name of a column, or a series outside the VAR in the periods of the data."""
    if isinstance(by, str):
        one_of(by, list(data.columns), "threshold variable")
        return by
    outside = aligned(by, data.index, "The threshold variable")
    if outside.shape[1] != 1:
        raise FiscalbookError("The threshold variable must be a single series.")
    return outside.iloc[:, 0]


def degrees_of_freedom(dof: int | None, regressors: int) -> int:
    """What is taken off a regime's length to divide its covariance: by default, `regressors`."""
    dof = regressors if dof is None else dof
    whole_number(dof, "dof", 0)
    if dof > regressors:
        raise FiscalbookError(f"dof cannot exceed the number of regressors, {regressors}.")
    return dof


def regime_rows(
    rows: FloatArray, names: Sequence[str], regime: str, threshold: float, fewest: int
) -> None:
    """Refuse a regime whose regressors and dependent variables, `rows`, cannot be estimated."""
    if len(rows) < fewest:
        raise FiscalbookError(
            f"The threshold {threshold:g} leaves {len(rows)} observations in the regime "
            f"{regime!r}, which needs at least {fewest}. Move it, or use fewer lags."
        )
    rank(rows, names, f" within the regime {regime!r}")


def shock_sizes(sizes: Sequence[float]) -> FloatArray:
    """The sizes to simulate: first zero, the baseline."""
    scale = np.array([0.0, *(one_number(size, "Each of sizes") for size in np.ravel(sizes))])
    if len(scale) < 2 or len(set(scale)) < len(scale) or not np.isfinite(scale).all():
        raise FiscalbookError(f"sizes must be different numbers other than zero, not {sizes!r}.")
    return scale


def shock_size(size: float | None) -> float | None:
    """A shock's effect on its own variable, if one is given."""
    if size is not None and not 0 < abs(size := one_number(size, "size")) < np.inf:
        raise FiscalbookError(f"size must be a number other than zero, not {size!r}.")
    return size


def shock_names(given: Sequence[str], count: int) -> list[str]:
    """A different name for each of a VAR's shocks."""
    names = list(map(str, given)) if isinstance(given, list | tuple | pd.Index) else []
    if not len(names) == len(set(names) - {"no shocks"}) == count:
        raise FiscalbookError(f"shocks must be a list of {count} different names, not {given!r}.")
    return names


def block_length(block: int | None, periods: int) -> int:
    """The length of moving blocks: by default, Jentsch and Lunsford's rule."""
    block = min(round(5.03 * periods**0.25), periods // 4) if block is None else block
    whole_number(block, "block")
    if block > periods // 2:
        raise FiscalbookError(
            f"The instruments span {periods} periods, so a block can have at most {periods // 2}."
        )
    return block


def own_lags(given: float | Mapping[str, float], variables: list[str]) -> FloatArray:
    """The prior mean of each variable's own first lag."""
    means = given if isinstance(given, Mapping) else dict.fromkeys(variables, given)
    for name, mean in means.items():
        one_of(name, variables, "variable")
        between(one_number(mean, "own_lag"), "own_lag", -2, 2)
    return np.array([means.get(name, 1.0) for name in variables], float)


def impact_vectors(
    impact: Mapping[str, ArrayLike], names: Sequence[str], variables: list[str]
) -> FloatArray:
    """A row for each of the regimes `names`."""
    instance(impact, Mapping | pd.DataFrame | pd.Series, "impact must be a dict by regime")
    vectors = []
    for regime in names:
        given = impact.get(regime, ())
        vector = np.asarray(given.reindex(variables) if isinstance(given, pd.Series) else given)
        if vector.shape != (len(variables),) or not np.isfinite(vector).all():
            raise FiscalbookError(
                f"impact must give the regime {regime!r} a number for each of {variables}."
            )
        vectors.append(vector)
    return np.array(vectors, float)


def debt_ratio(ratio: pd.Series, data: pd.DataFrame, names: list[str]) -> FloatArray:
    """The observed ratio, if the identity can be run on the five variables `names`."""
    data = table(data)
    for name in names:
        one_of(name, list(data.columns), "variable")
    if len(set(names)) < len(names):
        raise FiscalbookError(f"The debt identity needs five different variables, not {names}.")
    observed = aligned(ratio, data.index, "The debt ratios").to_numpy()[:, 0]
    if np.abs(observed).max() > 10:
        raise FiscalbookError("The debt ratio exceeds 10. Give it as a ratio, not in percent.")
    for name in names[:2]:
        if not (data[name] - data[names[2]]).between(-700, 100).all():
            raise FiscalbookError(
                f"{name!r} is not a plausible share of {names[2]!r}. The debt identity "
                "needs both as 100 × log of amounts in the same unit."
            )
    if (data[names[:2]].sub(data[names[2]], axis=0).abs() < 5).all(axis=None):
        doubt(
            f"{names[0]!r} and {names[1]!r} are both nearly all of {names[2]!r}. The debt identity "
            "needs 100 × log of the amounts: are these plain logarithms?"
        )
    if 0 < data[names[4]].abs().max() < 0.25:
        doubt(f"{names[4]!r} is never above 0.25. The debt identity needs percent a year, as in 5.")
    return np.asarray(observed, float)


def debt_regressor(name: str, exogenous: pd.DataFrame, observed: FloatArray, lags: int) -> int:
    """The position of the exogenous regressor that must hold last period's debt ratio."""
    one_of(name, list(exogenous.columns), "exogenous regressor")
    if not np.allclose(exogenous[name].iloc[lags:], observed[lags - 1 : -1], rtol=0, atol=1e-6):
        raise FiscalbookError(f"The regressor {name!r} is not the debt ratio of the period before.")
    return list(exogenous.columns).index(name)


def states(state: pd.Series, index: pd.Index) -> FloatArray:
    """A projection's state in these periods, as 0 or 1."""
    if not isinstance(state, pd.Series) or not state.dropna().isin([0, 1]).all():
        raise FiscalbookError("The state must be a pandas Series of True and False.")
    return aligned(state.astype(float).rename("state"), index, "The state").to_numpy()[:, 0]


def projection_size(
    rows: Mapping[str | None, NDArray[np.bool]],
    controls: FloatArray,
    variables: int,
    periods: int,
    bandwidth: int,
) -> None:
    """Refuse projections that the `rows` of each regime are too few for, or that are too many."""
    whole_number(periods, "periods")
    whole_number(bandwidth, "bandwidth", 0)
    needed = controls.shape[1] + 2
    for regime, inside in rows.items():
        if (left := inside[: max(len(inside) - periods + 1, 0)].sum()) < needed:
            raise FiscalbookError(
                f"Horizon {periods - 1} leaves {left} observations"
                + (f" in the regime {regime!r}" if regime else "")
                + f", and needs at least {needed}. Use fewer periods, lags or variables."
            )
    if bandwidth >= len(controls):
        raise FiscalbookError(f"bandwidth must be below the {len(controls)} observations.")
    if (size := len(rows) * periods * variables) > MAX_ESTIMATES:
        raise FiscalbookError(
            f"That is {size:,} estimates, and at most {MAX_ESTIMATES:,} are allowed. "
            "Use fewer periods or variables."
        )
