"""The one kind of result that every method returns, and what is computed from it.

Responses are an `xarray.DataArray` with the dimensions (draw, horizon, variable, shock).
Horizon 0 is the impact, and a point estimate has a single draw. A method may put further
dimensions in front, such as regime and size: everything here works by name and keeps them.

The attributes of a coordinate outlast selection and arithmetic. So they record what a part of an
array could not show: which shocks there were, and which variables are already cumulated.
"""

import json
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import between, dimensions, instance, one_of
from fiscalbook._base.doubts import coverage, doubt
from fiscalbook._base.messages import notice
from fiscalbook._base.words import some

__all__ = [
    "bands",
    "cumulated",
    "excludes_zero",
    "fry_pagan",
    "labelled",
    "multiplier",
    "p_value",
    "tax_multiplier",
    "variance_shares",
]

ZERO = 1e-10  # a smaller response is rounding error
_DIMENSIONS = ("draw", "horizon", "variable", "shock")


def labelled(values: ArrayLike, variables: Sequence[str], shocks: Sequence[str]) -> xr.DataArray:
    """Label an array of shape (draws, periods, variables, shocks)."""
    try:
        values = np.asarray(values, dtype=float)
        variables, shocks = list(variables), list(shocks)
        hash((*variables, *shocks))
    except (TypeError, ValueError):
        raise FiscalbookError("Give an array of numbers, and two lists of names.") from None
    if values.shape[2:] != (len(variables), len(shocks)):
        raise FiscalbookError(
            f"Responses need the shape (draws, periods, {len(variables)}, {len(shocks)}), "
            f"not {values.shape}."
        )
    if len(set(variables)) < len(variables) or len(set(shocks)) < len(shocks):
        raise FiscalbookError("Each variable, and each shock, needs a name of its own.")
    labels = (np.arange(values.shape[0]), np.arange(values.shape[1]), variables, shocks)
    coordinates = dict(zip(_DIMENSIONS, labels, strict=True))
    array = xr.DataArray(values, coordinates, _DIMENSIONS, name="response")
    moving = [s for j, s in enumerate(shocks) if values[:1, ..., j].any() or values[..., j].any()]
    return among(array, moving, len(shocks))


def among(responses: xr.DataArray, moving: Sequence[str], count: int) -> xr.DataArray:
    """Record, in place, that the model has `count` shocks, of which these move anything."""
    responses["shock"].attrs.update(moving=json.dumps(list(map(str, moving))), count=count)
    return responses


def bands(draws: xr.DataArray, *, level: float = 0.95) -> xr.DataArray:
    """Pointwise quantiles over draws, along a new dimension band: lower, median, upper.

    `level` is the share of the draws between the ends. Take bands last: those of a sum or a ratio
    are not the sums or ratios of bands.
    """
    coverage(level)
    _check_draws(draws)
    quantiles = draws.quantile([(1 - level) / 2, 0.5, (1 + level) / 2], "draw", skipna=False)
    named = quantiles.rename(quantile="band").assign_coords(band=["lower", "median", "upper"])
    return named.assign_attrs(level=level)


def excludes_zero(draws: xr.DataArray, *, level: float = 0.95) -> xr.DataArray:
    """1 where the `bands` lie above zero, -1 where they lie below it, and 0 where they hold it.

    An end within 1e-10 of zero counts as zero, so a response that a restriction sets to zero has
    no sign, whatever rounding makes of it. Nor has a response whose draws are missing.
    """
    band = bands(draws, level=level)
    lower, upper = band.sel(band="lower", drop=True), band.sel(band="upper", drop=True)
    return ((lower > ZERO).astype(int) - (upper < -ZERO).astype(int)).rename("sign")


def p_value(draws: xr.DataArray) -> xr.DataArray:
    """Two-sided bootstrap p-value of "the true value is zero", by inverting the `bands`.

    It is twice the smaller share of draws on one side of zero, with one added to both counts
    so that a finite number of draws never gives p = 0.
    """
    _check_draws(draws)
    if draws.dtype == bool:
        raise FiscalbookError("A p-value needs draws of the quantity itself, not True or False.")
    tail = np.minimum((draws <= 0).sum("draw"), (draws >= 0).sum("draw"))
    share = xr.DataArray(2 * (tail + 1) / (draws.sizes["draw"] + 1))
    return share.clip(max=1).where(draws.notnull().all("draw"))


def fry_pagan(draws: xr.DataArray) -> xr.DataArray:
    """The one draw nearest to the pointwise medians, after Fry and Pagan (2011).

    Medians mix draws, so no single model has them as its responses; this draw does. Gaps count
    in standard deviations across draws, over all that the array holds: select the shocks and
    horizons first. Responses that do not vary, such as imposed zeros, are left out.
    """
    _check_draws(draws)
    if not np.isfinite(draws).all():
        raise FiscalbookError("Some draws are missing or infinite. Drop them first.")
    spread = draws.std("draw")
    peak = abs(draws).max([name for name in ("draw", "horizon") if name in draws.dims])
    gaps = (draws - draws.median("draw")) / spread.where(spread > 1e-10 * np.maximum(peak, 1e-3))
    distance = (gaps**2).sum([name for name in draws.dims if name != "draw"])
    return draws.isel(draw=[int(distance.values.argmin())])


def cumulated(responses: xr.DataArray, *, growth_rates: Sequence[str]) -> xr.DataArray:
    """The responses, with those of the variables in `growth_rates` summed up to their levels."""
    names = _variables(responses, growth_rates)
    sums = responses.cumsum("horizon", skipna=False)
    levels = responses.where(~responses["variable"].isin(names), sums)
    done = _cumulated(responses) + list(map(str, names))
    marked = levels["variable"].assign_attrs(cumulated=json.dumps(done))
    return levels.assign_coords(variable=marked.variable)


def multiplier(
    responses: xr.DataArray,
    *,
    output: str,
    spending: str,
    ratio: float,
    growth_rates: Sequence[str] = (),
    discount_rate: float = 0.0,
) -> xr.DataArray:
    """The integral multiplier at each horizon H, draw by draw:

        M(H) = ratio * sum(Y_h, h = 0..H) / sum(G_h, h = 0..H).

    Y and G are the responses of the log *levels* of output and spending; the variables named
    in `growth_rates` are cumulated to levels first. `ratio`, the sample's mean of output over
    spending, turns percentages into money. M is NaN while spending's sum is zero.
    A `discount_rate` r, such as 0.01 for 1% a period, divides each term by (1 + r)^h, which
    gives the present-value multiplier.
    """
    _check_ratio(ratio, "spending")
    y, g = _levels(responses, growth_rates, output, spending)
    gain, cost = _summed(y, discount_rate), _summed(g, discount_rate)
    return _divided(ratio * gain, cost, f"{spending!r} does not respond")


def tax_multiplier(
    responses: xr.DataArray,
    *,
    output: str,
    revenue: str,
    ratio: float,
    growth_rates: Sequence[str] = (),
    elasticity: float = 0.0,
    integral: bool = False,
    discount_rate: float = 0.0,
) -> xr.DataArray:
    """The output gained at each horizon h, for a unit of revenue given up on impact, draw by draw:

        M(h) = -ratio * Y_h / (T_0 - elasticity * Y_0).

    T is the response of log revenue, and `ratio` the mean of output over revenue. M is positive if
    a tax cut raises output, whichever way the shock goes. By default the cost is the actual loss
    of revenue. With revenue's `elasticity` to output, it is the loss at unchanged output.

    With `integral`, gain and cost are both summed up to h, as in `multiplier`. That is erratic
    wherever a cut comes close to paying for itself.
    """
    _check_ratio(ratio, "revenue")
    between(elasticity, "elasticity", -np.inf, np.inf)
    one_of(integral, (False, True), "value of integral")
    gain, taxes = _levels(responses, growth_rates, output, revenue)
    cost = taxes - elasticity * gain
    if integral:
        gain, cost = _summed(gain, discount_rate), _summed(cost, discount_rate)
    elif np.ndim(discount_rate) or discount_rate != 0:
        raise FiscalbookError("A discount_rate applies to sums, so it needs integral=True.")
    else:
        cost = cost.isel(horizon=0, drop=True)
    return _divided(-ratio * gain, cost, f"{revenue!r} does not respond on impact")


def variance_shares(responses: xr.DataArray) -> xr.DataArray:
    """Each shock's share of the forecast-error variance at each horizon, draw by draw.

    The array must hold all the shocks, orthogonal and of one standard deviation. So select shocks
    from the result, and not before. A share is NaN while no shock has moved the variable.
    """
    _check_all_shocks(responses)
    _check_horizons(responses)
    parts = (responses**2).cumsum("horizon", skipna=False)
    total = parts.sum("shock", skipna=False)
    return (parts / total.where(total > 0)).rename("share")


def _variables(responses: xr.DataArray, growth_rates: Sequence[str], *more: str) -> list[str]:
    """The growth rates as a list, if the responses have them all, from the impact on."""
    dimensions(responses, "variable")
    instance(growth_rates, Iterable, "growth_rates must be a list of names")
    names = [growth_rates] if isinstance(growth_rates, str) else list(growth_rates)
    for name in (*more, *names):
        one_of(name, responses["variable"].values.tolist(), "variable")
    _check_horizons(responses)
    if twice := [name for name in names if name in _cumulated(responses)]:
        doubt(f"{twice[0]!r} is cumulated already, and growth_rates sums it a second time.")
    return names


def _cumulated(responses: xr.DataArray) -> list[str]:
    return list(json.loads(responses["variable"].attrs.get("cumulated", "[]")))


def _levels(
    responses: xr.DataArray, growth_rates: Sequence[str], *names: str
) -> list[xr.DataArray]:
    rates = _variables(responses, growth_rates, *names)
    paths = [(name, responses.sel(variable=name, drop=True)) for name in names]
    return [path.cumsum("horizon", skipna=False) if name in rates else path for name, path in paths]


def _summed(path: xr.DataArray, discount_rate: float) -> xr.DataArray:
    between(discount_rate, "discount_rate, such as 0.01 for 1% a period,", -0.2, 0.2)
    if discount_rate:
        path = path / (1 + discount_rate) ** path["horizon"]
    return path.cumsum("horizon", skipna=False)


def _divided(gain: xr.DataArray, cost: xr.DataArray, why_not: str) -> xr.DataArray:
    """A multiplier. It is NaN where the cost is rounding error, as under a zero restriction."""
    found = gain / cost.copy(data=np.where(abs(cost.values) > ZERO / 1000, cost.values, np.nan))
    found.values[abs(found.values) > 1 / ZERO] = np.nan  # rounding error grows with the units
    if np.isnan(found.values).all() and not np.isnan(cost.values).all():
        notice(f"The multiplier is NaN, because {why_not}.")
    return found.rename("multiplier")


def _check_ratio(ratio: float, budget: str) -> None:
    between(ratio, f"ratio, the mean of output over {budget},", 0, np.inf)
    if (value := np.asarray(ratio).item()) < 1:
        doubt(
            f"ratio={value:.3g} says that output is smaller than {budget}. If that is the share of "
            f"{budget} in output, give its inverse, {1 / value:.3g}."
        )


def _check_all_shocks(responses: xr.DataArray) -> None:
    dimensions(responses)
    if "shock_size" in responses.attrs:
        raise FiscalbookError("Variance shares need every shock: ask for responses without a size.")
    need = "Variance shares need the responses to every shock, each once"
    advice = "Select shocks from the result: variance_shares(paths).sel(shock=...)."
    if "shock" not in responses.dims:
        raise FiscalbookError(f"{need}, and so the dimension 'shock'. {advice}")
    names, model = list(map(str, responses["shock"].values)), responses["shock"].attrs
    lacking = [name for name in json.loads(model.get("moving", "[]")) if name not in names]
    if lacking and len(set(names)) < model["count"]:
        raise FiscalbookError(f"{need}, but these lack {some(lacking)}. {model.get('why', advice)}")
    if len(set(names)) < len(names):
        raise FiscalbookError(f"{need}, but these have {some(names)}. {advice}")
    if "scaled_by" in model:
        doubt(
            f"Variance shares need shocks of one standard deviation, and {model['scaled_by']} "
            "gives them other sizes. Solve the model without that option."
        )


def _check_horizons(responses: xr.DataArray) -> None:
    if "band" in responses.dims:
        raise FiscalbookError(
            "The ends of a band are not paths, so they cannot be summed or divided. "
            "Give the draws themselves, and take the bands of the result."
        )
    horizons = responses["horizon"].values if "horizon" in responses.dims else None
    if horizons is None or not np.array_equal(horizons, np.arange(horizons.size)):
        raise FiscalbookError("This sums over every horizon from 0. Select horizons afterwards.")


def _check_draws(draws: xr.DataArray) -> None:
    dimensions(draws)
    if draws.sizes.get("draw", 1) < 2:
        raise FiscalbookError("This needs many draws, but the array holds a point estimate.")
    missing, axis = pd.isna(draws.values), draws.get_axis_num("draw")
    if missing.any() and (missing.any(axis) & ~missing.all(axis)).any():
        notice('Some draws are NaN, and so is what rests on them. Drop them: .dropna("draw").')
