"""An estimate with its band, and the book's one rule for grading it (book/scorecard.md)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import one_number
from fiscalbook._base.doubts import doubt

LEVEL = 0.9  # of every band that grades a result
GAP = 0.2  # how far a number without a band may lie from the paper's, as a share of it
GRADES = ("agrees", "inconclusive", "disagrees")


@dataclass(frozen=True)
class Estimate:
    """A number, its 90% band (NaN without one), and what they say about a claim.

    `holds` goes by the number. `agreement` goes by the band if there is one: "agrees" where all
    of it is on the claim's side, "disagrees" where none of it is, and otherwise "inconclusive".
    """

    value: float
    lower: float
    upper: float
    holds: bool | None
    agreement: str


def estimate(
    value: Any = None,
    *,
    draws: Any = None,
    band: Any = None,
    above: float | None = None,
    below: float | None = None,
    holds: bool | None = None,
) -> Estimate:
    """The evidence on a claim that some quantity lies `above` or `below` a bound, or between two.

    `draws` give the 90% band, and their median is the default `value`. Or give the `band` itself,
    as (lower, upper). Where the bounds cannot express the claim, say whether it `holds`.
    Arrays with further dimensions, such as horizons, are parts of a claim that must all hold:
    the numbers returned are those of the weakest part.
    """
    values, lower, upper = _parts(value, draws, band)
    banded, sided = draws is not None or band is not None, (above, below) != (None, None)
    if holds is not None:
        if np.size(holds) != 1 or np.asarray(holds).dtype != bool:
            raise FiscalbookError(f"holds must be one True or False, not {holds!r}.")
        holds = bool(holds)
    if len(values) > 1 and not sided:
        raise FiscalbookError(
            f"There are {len(values)} numbers here. Select one, or give above= or below=."
        )
    if not np.isfinite([values, lower, upper] if banded else values).all():
        return Estimate(math.nan, math.nan, math.nan, False, "")
    if (lower > upper).any():
        raise FiscalbookError("A band is (lower, upper), in that order.")

    weakest, agreement = 0, ""
    if sided:
        floor = -math.inf if above is None else one_number(above, "above")
        ceiling = math.inf if below is None else one_number(below, "below")
        if not floor < ceiling:
            raise FiscalbookError(f"Nothing lies above {floor} and below {ceiling}.")
        margin = np.minimum(values - floor, ceiling - values)
        inside, outside = (lower > floor) & (upper < ceiling), (upper <= floor) | (lower >= ceiling)
        rank = np.select([inside, outside], [0, 2], 1)
        weakest = int(np.lexsort((margin, -rank))[0])
        agreement = GRADES[rank[weakest]]
        holds = bool((margin > 0).all()) if holds is None else holds
    if not banded and holds is not None:
        agreement = "agrees" if holds else "disagrees"
    numbers = float(values[weakest]), float(lower[weakest]), float(upper[weakest])
    return Estimate(*numbers, holds, agreement)


def grade_number(found: Estimate, published: float, tolerance: float, absent: float) -> str:
    """Our estimate against a printed number, which would be `absent` if there were no effect."""
    gap = abs(found.value - published)
    tolerance *= 1 + 1e-9
    if math.isnan(found.lower):
        near = gap <= max(tolerance, GAP * abs(published - absent) * (1 + 1e-9))
        return "agrees" if near else "disagrees"
    if gap > tolerance and not found.lower - tolerance <= published <= found.upper + tolerance:
        return "disagrees"
    exact = published - tolerance <= found.lower and found.upper <= published + tolerance
    return "inconclusive" if found.lower <= absent <= found.upper and not exact else "agrees"


def summarise(draws: Any) -> tuple[Any, Any, Any]:
    """The median and the band's ends, over the dimension "draw" or a plain list of draws."""
    if not isinstance(draws, xr.DataArray):
        if (plain := _numbers(draws, "draws")).ndim != 1:
            raise FiscalbookError('draws must be a list, or an array with the dimension "draw".')
        draws = xr.DataArray(plain, dims="draw")
    if draws.sizes.get("draw", 0) < 2:
        raise FiscalbookError('A band needs several draws, along the dimension "draw".')
    _numbers(draws, "draws")
    with np.errstate(invalid="ignore"):
        found = draws.quantile([0.5, (1 - LEVEL) / 2, (1 + LEVEL) / 2], "draw", skipna=False)
    median, lower, upper = (found.isel(quantile=k, drop=True) for k in range(3))
    return median, lower, upper


def _parts(value: Any, draws: Any, band: Any) -> list[Any]:
    """The values, lower ends and upper ends, as flat arrays of one length."""
    if draws is not None and band is not None:
        raise FiscalbookError("Give draws or a band, not both.")
    ends: Any = (math.nan, math.nan) if band is None else band
    if draws is not None:
        median, *ends = summarise(draws)
        value = median if value is None else value
    if value is None:
        raise FiscalbookError("Give a value, or draws of it.")
    try:
        lower, upper = ends
    except (TypeError, ValueError):
        raise FiscalbookError("A band is a pair: (lower, upper).") from None
    if isinstance(value, xr.DataArray) and value.sizes.get("draw", 1) > 1:
        doubt("Each draw in this value must meet the claim. For a band, give them as draws=.")
    if (level := getattr(lower, "attrs", {}).get("level", LEVEL)) != LEVEL and band is not None:
        doubt(f"This is a {100 * level:g}% band, but it is graded and shown as one of {LEVEL:.0%}.")
    parts = [x.squeeze() if isinstance(x, xr.DataArray) else x for x in (value, lower, upper)]
    try:
        if all(isinstance(each, xr.DataArray) for each in parts):
            parts = [x.transpose(*parts[0].dims) for x in xr.align(*parts, join="exact")]
    except ValueError:
        raise FiscalbookError("The value and its band must have the same labels.") from None
    flat = [_numbers(each, "The value and its band").ravel() for each in parts]
    if band is None and draws is None:
        flat[1:] = [np.full(len(flat[0]), math.nan)] * 2
    if not 0 < len(flat[0]) == len(flat[1]) == len(flat[2]):
        raise FiscalbookError("The value and its band must have the same size, and not be empty.")
    return flat


def _numbers(values: Any, what: str) -> Any:
    try:
        if np.asarray(values).dtype != bool:
            return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise FiscalbookError(f"{what} must be numbers, not a {type(values).__name__}.") from None
    raise FiscalbookError(f"{what} must be the quantity itself, not True or False.")
