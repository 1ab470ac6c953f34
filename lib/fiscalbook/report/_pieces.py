"""Cut labelled arrays, and dicts of them, into the single lines of a figure."""

import itertools
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import instance
from fiscalbook._base.doubts import coverage, doubt
from fiscalbook.data.panels import Panel
from fiscalbook.responses import bands

ROLES = ("dial", "rows", "across", "lines")
Leaf = tuple[xr.DataArray, xr.DataArray | None]  # a line, and the ends of its band


@dataclass(frozen=True)
class Piece:
    """One line. `place` gives its key for each role that it has; it shows under every other."""

    place: dict[str, Hashable]
    x: NDArray[Any]
    y: NDArray[Any]
    band: NDArray[Any] | None


def words(labels: Mapping[Any, str] | Panel | None) -> dict[Any, str]:
    """Words by name, from a dict or from the labels of a panel's series."""
    if isinstance(labels, Panel):
        return {name: series.label for name, series in labels.series.items()}
    instance(labels, Mapping | pd.Series | None, "labels must be a dict or a panel")
    return {} if labels is None else dict(labels)


def horizon_unit(array: xr.DataArray) -> str:
    """What the horizons count: "month" or "year" if the data were such, and otherwise "quarter"."""
    return str(array["horizon"].attrs.get("unit", "quarter"))


def one_unit(units: set[str]) -> str:
    """The unit of horizons that are shown together. What names none goes with the others."""
    named = sorted(units - {"quarter"})
    if len(named) > 1:
        doubt("Horizons in months and in years are shown as if they were the same.")
        return "period"
    return named[0] if named else "quarter"


def cut(
    paths: Any,
    draws: Any,
    names: Mapping[str, str | None],
    level: float | None,
    convert: Callable[[Any], xr.DataArray],
) -> list[Piece]:
    """The lines of `paths`. `names` gives each role's dimension, or its name for a level of dicts.

    `convert` makes an array with the dimension horizon of whatever the dicts hold.
    """
    if level is not None:
        coverage(level)
    for role, name in names.items():
        instance(name, str | None, f"{role} must be the name of a dimension")
    given, spreads = dict(_flat(paths)), {} if draws is None else dict(_flat(draws))
    if not given:
        raise FiscalbookError("There is nothing to draw: the dict is empty.")
    if not set(spreads) <= set(given):
        raise FiscalbookError("draws must be laid out like the lines: in a dict with their keys.")
    leaves = {key: _leaf(each, spreads.get(key), level, convert) for key, each in given.items()}

    dims = {dim for line, _ in leaves.values() for dim in line.dims}
    named = {role: name for role, name in names.items() if name is not None}
    depths = {len(key) for key in leaves}
    free = [role for role, name in named.items() if name not in dims and name != "variable"]
    if len(free) > max(depths):  # a dimension of which one value was selected is no dict
        selected = {name for line, _ in leaves.values() for name in line.coords}
        free = [role for role in free if named[role] not in selected]
    if len(free) < max(depths) and "lines" not in named:
        free.append("lines")
    if depths != {len(free)}:
        raise FiscalbookError(
            f"The responses have the dimensions {sorted(map(str, dims))} and {max(depths)} levels "
            f"of dicts, which does not fit {', '.join(f'{r}={n!r}' for r, n in named.items())}. "
            "Each of dial, rows, across and lines names a dimension or, in that order, a level."
        )
    by_dimension = {role: name for role, name in named.items() if role not in free}
    # Lines that were selected from different variables are meant for one panel.
    for role, name in list(by_dimension.items()):
        found = {
            ln[name].item() for ln, _ in leaves.values() if name not in dims and name in ln.coords
        }
        if len(found) > 1:
            del by_dimension[role]
    return [
        piece
        for key, leaf in leaves.items()
        for piece in _lines(leaf, dict(zip(free, key, strict=True)), by_dimension)
    ]


def _flat(tree: Any, key: tuple[Hashable, ...] = ()) -> Iterator[tuple[tuple[Hashable, ...], Any]]:
    if isinstance(tree, Mapping):
        for name, branch in tree.items():
            yield from _flat(branch, (*key, name))
    elif tree is not None:
        yield key, tree


def _leaf(
    path: Any, draws: Any, level: float | None, convert: Callable[[Any], xr.DataArray]
) -> Leaf:
    if isinstance(path, tuple) and len(path) == 2:
        path, draws = path
    line, band = convert(path), None
    if line.sizes.get("draw", 1) > 1:
        band = bands(line, level=0.5 if level is None else level)
        line = band.sel(band="median", drop=True)
    if draws is not None and level is not None:
        band = bands(convert(draws), level=level)
    if band is None or level is None:
        return line, None
    band = band.sel(band=["lower", "upper"])
    # The draws may cover more or less than the line does.
    for name in set(band.dims) & set(line.coords) - {"draw"}:
        wanted = line[name].values
        if wanted.ndim:
            band = band.reindex({name: wanted}) if name in band.coords else band
        elif wanted in band[name].values:
            band = band.sel({name: wanted})
    return line, band


def _lines(leaf: Leaf, place: dict[str, Hashable], names: dict[str, str]) -> Iterator[Piece]:
    line, band = leaf
    names = {role: name for role, name in names.items() if name in (*line.dims, *line.coords)}
    choices = [list(enumerate(np.atleast_1d(line[name]).tolist())) for name in names.values()]
    for chosen in itertools.product(*choices):
        at = {name: k for name, (k, _) in zip(names.values(), chosen, strict=True)}
        keys = {role: key for role, (_, key) in zip(names, chosen, strict=True)}
        ends = None if band is None else _one(band, at, "band", "horizon")
        yield Piece(place | keys, line["horizon"].values, _one(line, at, "horizon"), ends)


def _one(array: xr.DataArray, at: Mapping[str, int], *kept: str) -> NDArray[Any]:
    values = array.variable.isel(at, missing_dims="ignore").transpose(*kept, ...)
    if more := [str(dim) for dim in values.dims if dim not in kept and values.sizes[dim] != 1]:
        raise FiscalbookError(
            f"The responses have several values of {more[0]!r}. Select one with .sel({more[0]}=...)"
            f", or draw them all with lines={more[0]!r}, rows={more[0]!r} or dial={more[0]!r}."
        )
    return np.asarray(values.values, dtype=float).reshape(values.shape[: len(kept)])
