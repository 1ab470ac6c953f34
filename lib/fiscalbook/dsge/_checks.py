"""What can be wrong with the arguments of a model, a prior or a sampler, in the user's terms."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from fiscalbook import FiscalbookError
from fiscalbook._base.calendar import dated, first_break
from fiscalbook._base.checks import one_of, whole_number, whole_numbers
from fiscalbook._base.doubts import doubt
from fiscalbook._base.types import FloatArray
from fiscalbook._base.words import some
from fiscalbook.modfile.compiled import Compiled
from fiscalbook.modfile.errors import MAX_PERIODS, ModelFileError

OTHER_FILTERS = ("bandpass_filter", "one_sided_hp_filter", "filter set from MATLAB")
FEWEST = 20  # draws that a chain must keep


def numeric_options(file: Compiled) -> None:
    """Refuse at once a file whose options for the solution are not numbers."""
    for option in "loglinear", "relative_irf":
        file.options.number(option, 0)
    if not any(name in file.options for name in OTHER_FILTERS):
        hp_filter(file)


def hp_filter(file: Compiled) -> float:
    """The file's smoothing parameter, or 0, unless it asks for a filter that we lack."""
    for other in (name for name in sorted(OTHER_FILTERS) if name in file.options):
        raise FiscalbookError(f"The file's {other} is not supported. Give hp_filter, or 0.")
    return file.options.number("hp_filter", 0)


def range_ends(ranges: Mapping[str, tuple[float, float]]) -> FloatArray:
    """The lower ends, and the upper ends."""
    if not isinstance(ranges, Mapping) or not ranges:
        raise FiscalbookError("Give a range for each parameter, such as {'rho': (0.5, 0.9)}.")
    for name, ends in ranges.items():
        pair = list(ends) if np.iterable(ends) else []
        numbers = [float(end) for end in pair if isinstance(end, Real)]
        if not (len(pair) == len(numbers) == 2 and 0 <= numbers[1] - numbers[0] < np.inf):
            raise FiscalbookError(
                f"The range of {name} must be two finite numbers, the lower first, not {ends!r}."
            )
    return np.array([list(ends) for ends in ranges.values()], float).T


def parameter_table(file: Compiled, parameters: pd.DataFrame) -> tuple[list[str], FloatArray]:
    """The names of the columns, and a row of values for each draw."""
    if not isinstance(parameters, pd.DataFrame) or not len(parameters):
        raise FiscalbookError("Give a DataFrame with a column a parameter and a row a draw.")
    names = [str(name) for name in parameters.columns]
    for name in names:
        file.register(name)
    values = np.array(parameters.apply(pd.to_numeric, errors="coerce"), float, order="C")
    if parameters.columns.has_duplicates or not np.isfinite(values).all():
        raise FiscalbookError("Each parameter needs one column, of finite numbers.")
    return names, values


def chosen_variables(file: Compiled, variables: Sequence[str] | None) -> list[str]:
    """Those named, each once, or else all."""
    variables = [variables] if isinstance(variables, str) else variables
    kept = list(dict.fromkeys(file.variables if variables is None else variables))
    for name in kept:
        one_of(name, file.variables, "variable")
    return kept


def shock_table(shocks: pd.DataFrame, names: Sequence[str]) -> FloatArray:
    """Shocks by period, in the order of `names`. Those left out are zero."""
    if not isinstance(shocks, pd.DataFrame) or shocks.columns.has_duplicates:
        raise FiscalbookError("Give the shocks as a DataFrame: a row a period, a column a shock.")
    for name in shocks:
        one_of(name, names, "shock")
    table = shocks.reindex(columns=list(names), fill_value=0.0)
    news = np.array(table.apply(pd.to_numeric, errors="coerce"), float)
    if not np.isfinite(news).all():
        raise FiscalbookError("The shocks have missing or infinite values.")
    when = dated(shocks.index)
    row = first_break(when)
    if row is None and when.dtype.kind in "iu" and len(when) > 1 and when[1] - when[0] > 1:
        row = 0  # evenly spaced, but apart
    if row is not None:
        doubt(
            f"The shocks go from {shocks.index[row]} to {shocks.index[row + 1]}, but their rows "
            "are taken as consecutive periods. Give every period a row, with 0 for no shock."
        )
    return news


def occbin_horizons(file: Compiled, periods: int | None) -> tuple[int, int]:
    """The periods to follow, and how many ahead the regimes are checked."""
    if not file.constraints.names:
        raise FiscalbookError("The model has no occbin_constraints block.")
    if file.logs:
        raise FiscalbookError("OccBin does not support the option loglinear.")
    periods = int(file.options.number("simul_periods", 100)) if periods is None else periods
    whole_number(periods, "periods")
    ahead = int(file.options.number("simul_check_ahead_periods", 200))
    _occbin_limit(max(periods, ahead))
    return periods, ahead


def surprises(file: Compiled, r: FloatArray, shocks: pd.DataFrame | None) -> FloatArray:
    """The `shocks` by period, or else those of the file's shocks(surprise) blocks."""
    if shocks is not None:
        news = shock_table(shocks, file.shocks)
        _occbin_limit(len(news))
        if shocks.index.dtype.kind in "iu" and len(news) and 1 < (first := shocks.index[0]) < 1500:
            doubt(
                f"The shocks' first row is taken as period 1, although it is numbered {first}. "
                "For a later start, begin with rows of 0."
            )
        return news
    given = file.constraints.surprises
    if not given:
        raise FiscalbookError("Give shocks: the file has no shocks(surprise) block.")
    news = np.zeros((max(span[-1] for _, span, _ in given), len(file.shocks)))
    for name, span, register in given:
        if not np.isfinite(r[register]):
            raise ModelFileError(f"The surprise to {name} in period {span[0]} has no finite value.")
        news[span[0] - 1 : span[-1], file.shocks.index(name)] = r[register]
    return news


def _occbin_limit(periods: int) -> None:
    if periods > MAX_PERIODS:
        raise FiscalbookError(f"OccBin follows at most {MAX_PERIODS:,} periods.")


def prior_numbers(mean: Any, sd: Any, start: Any, support: Any, bounds: Any) -> None:
    """Refuse anything but three numbers and two ranges."""
    for what, value in (("mean", mean), ("sd", sd), ("start", start or 0)):
        if not isinstance(value, Real):
            raise FiscalbookError(f"A prior's {what} must be a number, not {value!r}.")
    for what, ends in (("support", support), ("bounds", bounds)):
        pair = list(ends) if np.iterable(ends) else []
        if len(pair) != 2 or not all(isinstance(x, Real) for x in pair) or not pair[0] < pair[1]:
            raise FiscalbookError(
                f"A prior's {what} must be two numbers, the lower first, not {ends!r}."
            )


def prior_moments(
    shape: str, mean: float, sd: float, ends: tuple[float, float], support: object
) -> None:
    """Refuse moments that no distribution of this shape has between these `ends`."""
    low, high = ends
    if not (0 < sd < math.inf or (sd == math.inf and shape.startswith("inv"))):
        raise FiscalbookError(f"A {shape} prior needs a positive, finite sd, not {sd}.")
    if not low < mean < high:
        raise FiscalbookError(f"A {shape} prior needs a mean between {low} and {high}, not {mean}.")
    finite = {"normal": (False, False), "beta": (True, True), "uniform": (True, True)}
    if (math.isfinite(low), math.isfinite(high)) != finite.get(shape, (True, False)):
        raise FiscalbookError(
            f"A {shape} prior cannot have the support {support}. To cut it, give bounds."
        )
    if shape == "beta" and sd >= (most := ((mean - low) * (high - mean)) ** 0.5):
        raise FiscalbookError(
            f"A beta prior with mean {mean} needs an sd below {most:.4g}, not {sd}."
        )
    ratio = sd / (mean - low)
    if shape in ("inv_gamma", "weibull") and ratio < math.inf and not 1e-4 <= ratio <= 1e4:
        raise FiscalbookError(f"A {shape} prior's sd must be 0.0001 to 10,000 times its mean.")


def flat_prior(mean: float, sd: float, support: object, start: float | None) -> None:
    """Refuse moments where there is no distribution, and a search with nowhere to begin."""
    if not (math.isnan(mean) and math.isnan(sd) and support is None):
        raise FiscalbookError("A flat prior has bounds and a start, but no mean, sd or support.")
    if start is None:
        raise FiscalbookError("Without a prior, give an initial value.")


def proper(priors: Mapping[str, Any]) -> None:
    """Refuse to draw where a flat prior may leave no distribution to draw from."""
    if flat := [name for name, prior in priors.items() if prior.shape == "flat"]:
        raise FiscalbookError(
            f"Draws need a prior for {some(flat)}. Without one, find_mode gives the maximum of "
            "the likelihood, and its standard errors."
        )


def prior_limits(limits: tuple[float, float], bounds: object, start: float | None) -> None:
    """Refuse bounds that leave no room, or none for the initial value."""
    low, high = limits
    if not low < high:
        raise FiscalbookError(f"The bounds {bounds} leave nothing of the prior.")
    if start is not None and not (low <= start <= high and math.isfinite(start)):
        raise FiscalbookError(f"The initial value {start} is outside ({low}, {high}).")


def points(values: Any, names: list[str], start: FloatArray) -> FloatArray:
    """A row for each point, with a value for each of `names`. One left out takes its `start`."""
    if values is None:
        return start[None].copy()
    if isinstance(values, pd.DataFrame | pd.Series):
        keys, given = np.asarray(values.keys()).tolist(), values.to_numpy()
    elif isinstance(values, Mapping):
        keys, given = list(values), np.array(list(values.values()), object)
    else:
        raise FiscalbookError("Give the values by name: a dictionary, Series or DataFrame.")
    try:
        table = np.array(given, float, order="C", ndmin=2)
    except (TypeError, ValueError):
        table = np.full((1, 1), np.nan)
    if table.shape[1:] != (len(set(keys)),) or not np.isfinite(table).all():
        raise FiscalbookError("Each parameter needs one value, which is a finite number.")
    if keys == names:
        return table
    rows = np.tile(start, (len(table), 1))
    for name, column in zip(keys, table.T, strict=True):
        one_of(name, names, "estimated parameter")
        rows[:, names.index(name)] = column
    return rows


def steps_dropped(draws: int, chains: int, burn_in: float, keep: int, seed: int) -> int:
    """The steps of a random walk's burn-in, if enough are left after them."""
    whole_numbers(draws=draws, chains=chains)
    whole_number(seed, "seed", 0)
    whole_number(keep, "keep", 2 * FEWEST)
    if not isinstance(burn_in, Real) or not 0 <= float(burn_in) < 1:
        raise FiscalbookError(f"burn_in is a share, from 0 to below 1, not {burn_in!r}.")
    if draws - (dropped := int(burn_in * draws)) < FEWEST:
        raise FiscalbookError(f"A chain needs at least {FEWEST} draws after burn-in.")
    return dropped


def effort(effective: int, budget: int, starts: int, seed: int, particles: int = 100) -> None:
    """Refuse sizes with which the adaptive or the tempered sampler could not even begin."""
    whole_numbers(effective=effective, starts=starts)
    whole_number(budget, "budget", 2000)
    whole_number(particles, "particles", 100)
    whole_number(seed, "seed", 0)
