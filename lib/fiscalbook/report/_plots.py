"""A whole figure in one call: responses against the horizon, or series against the calendar."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, Literal

import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import dimensions, instance
from fiscalbook._base.doubts import misspelt
from fiscalbook.data.panels import Panel
from fiscalbook.report import _figures
from fiscalbook.report._grid import Grid
from fiscalbook.report._pieces import cut, horizon_unit, one_unit, words
from fiscalbook.report._saving import File


def responses(
    paths: Any,
    *,
    caption: str,
    alt: str,
    draws: Any = None,
    level: float | None = 0.95,
    panels: Sequence[Hashable] | Mapping[Any, str] | None = None,
    labels: Mapping[Any, str] | Panel | None = None,
    units: str | Mapping[Any, str] = "Percent",
    x: str | None = None,
    lines: str | None = None,
    across: str = "variable",
    rows: str | None = None,
    dial: str | None = None,
    start: Hashable = None,
    colours: Mapping[Any, str] | None = None,
    columns: int | None = None,
    share_y: bool | Literal["row", "col"] = False,
    height: float | None = None,
    decorate: Callable[[Axes, Any], object] | None = None,
    top: bool = False,
    folded: str = "",
    save: File = None,
) -> None:
    """Show responses, one panel a variable, with their caption and alternative text.

    `paths` is a labelled array with the dimension horizon, or a table with a row a period. If it
    holds many draws, their median is drawn, with the band of probability `level`. Otherwise a band
    comes from `draws`, which is laid out like `paths`.

    `lines`, `across`, `rows` and `dial` each name a dimension. Its values become the lines in a
    panel, the panels, the rows of panels, or the settings of a slider, which opens at `start`.
    A dict can stand for a dimension: `paths={"VAR": a, "Model": b}` gives two lines. Dicts are
    nested in the order dial, rows, across, lines, and what they hold may differ in shape.

    `panels` picks the variables, as a list or as a dict of their titles. One that the run lacks is
    named in the caption. `labels` gives words for any name. `units` is one text, or a dict by
    panel, with "Percent" for the rest. `colours` maps lines to names in `COLOURS`.
    `decorate(ax, name)` may draw more on each panel. For `top`, `folded` and `save`, see `figure`.
    `x` labels the horizons: by default as quarters, or as the months or years of a VAR's data.
    Of a dial, the opening setting is saved.
    """
    names = {"dial": dial, "rows": rows, "across": across, "lines": lines}
    steps: set[str] = set()

    def convert(each: Any) -> xr.DataArray:
        steps.add(horizon_unit(array := _by_horizon(each)))
        return array

    pieces = cut(paths, draws, names, level, convert)
    if x is None:
        x = f"{one_unit(steps).capitalize()}s after the shock"
    layout = columns, share_y, height
    grid = Grid(pieces, names, panels, words(labels), units, x, level, *layout, colours, decorate)
    grid.show(caption, alt, start, top, folded, save)


def series(
    frame: Any,
    *,
    caption: str,
    alt: str,
    panels: Sequence[Hashable] | Mapping[Any, str] | None = None,
    labels: Mapping[Any, str] | Panel | None = None,
    units: str | Mapping[Any, str] = "Percent",
    together: bool = False,
    shade: pd.Series | Mapping[Any, pd.Series] | None = None,
    shade_label: str = "",
    lines: str | None = None,
    rows: str | None = None,
    dial: str | None = None,
    start: Hashable = None,
    colours: Mapping[Any, str] | None = None,
    columns: int | None = None,
    share_y: bool | Literal["row", "col"] = False,
    height: float | None = None,
    decorate: Callable[[Axes, Any], object] | None = None,
    top: bool = False,
    folded: str = "",
    save: File = None,
) -> None:
    """Show series against the calendar, one panel a column, or `together` in one.

    `frame` is a DataFrame or a Series, or dicts of them. The periods in which `shade` is true are
    shaded: it is one Series, or a dict of them by panel. The rest is as in `responses`.
    """

    def finish(ax: Axes, name: Any) -> None:
        if (when := shade.get(name) if isinstance(shade, Mapping) else shade) is not None:
            limits = ax.get_xlim()
            _figures.shade(ax, when, label=shade_label)
            ax.set_xlim(limits)
        if decorate:
            decorate(ax, name)

    names = {"dial": dial, "rows": rows, "across": "variable", "lines": lines}
    if together:
        names |= {"across": None, "lines": "variable"}
    pieces = cut(frame, None, names, None, _by_year)
    layout = 2 if columns is None else columns, share_y, height
    grid = Grid(
        pieces, names, panels, words(labels), units, "", None, *layout, colours, finish, True
    )
    if isinstance(shade, Mapping):
        misspelt(shade, grid.keys["across"], "shade")
    grid.show(caption, alt, start, top, folded, save)


def _by_horizon(paths: Any) -> xr.DataArray:
    if isinstance(paths, pd.Series | pd.DataFrame):
        if not pd.api.types.is_numeric_dtype(paths.index):
            raise FiscalbookError(
                "A table of responses needs a row for each period, numbered. "
                "For series by quarter, use report.series."
            )
        return _array(paths, paths.index)
    dimensions(paths, "horizon")
    array: xr.DataArray = paths
    return array


def _by_year(frame: Any) -> xr.DataArray:
    instance(frame, pd.Series | pd.DataFrame, "This draws a pandas DataFrame or Series")
    return _array(frame, _figures.years(frame).mean(axis=0))


def _array(frame: pd.Series | pd.DataFrame, x: Any) -> xr.DataArray:
    if isinstance(frame, pd.DataFrame):
        coordinates = {"horizon": list(x), "variable": frame.columns.to_flat_index().to_numpy()}
        return xr.DataArray(frame.to_numpy(float), coordinates, list(coordinates))
    name = {"variable": frame.name} if isinstance(frame.name, str) else {}
    return xr.DataArray(frame.to_numpy(float), {"horizon": list(x), **name}, ["horizon"])
