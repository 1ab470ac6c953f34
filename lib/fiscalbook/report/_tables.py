"""A table from a DataFrame, a Series or a labelled array."""

import itertools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from IPython.display import display

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import instance, one_of, whole_number
from fiscalbook._base.doubts import misspelt
from fiscalbook.data.panels import Panel
from fiscalbook.report._pieces import horizon_unit, one_unit, words
from fiscalbook.report._saving import File, save_table
from fiscalbook.report._top import on_top
from fiscalbook.report.text import Shown, interval, table_html, table_text
from fiscalbook.responses import bands

Names = str | Sequence[str] | None
_AFTER = "quarters after the shock"  # marks the horizons of an array; a DataFrame keeps its own


def table(
    frame: Any,
    caption: str,
    *,
    digits: int | Mapping[Any, int] = 2,
    labels: Mapping[Any, str] | Panel | None = None,
    rows: Names = None,
    columns: Names = None,
    horizons: Iterable[int] | Mapping[int, str] | None = None,
    level: float | None = 0.95,
    top: bool = False,
    save: File = None,
) -> None:
    """Show a table under its caption. `digits` is one number, or one a column (2 if left out).

    `frame` is a DataFrame, a Series, a labelled array, or a dict of those, side by side. `labels`
    gives words for the names of rows and columns.

    An array's dimensions go to `rows` and `columns`, by default the last to the columns. Of
    `horizons`, those that the array has are kept; a dict also gives them names. Many draws are
    shown as their median and, unless `level` is None, their band. With `top`, the table is
    repeated on the page's first screen. `save` names a .csv, .tex or .html file to write it to.
    """
    instance(digits, int | Mapping | pd.Series, "digits must be a number, or a dict by column")
    instance(horizons, Iterable | None, "horizons must be a list, or a dict of their names")
    for names in (rows, columns):
        instance(names, Sequence | None, "rows and columns each name a dimension, or list some")
    kept, named = None if horizons is None else list(horizons), words(labels)
    for horizon in kept or ():
        whole_number(horizon, "A horizon", 0)
    if isinstance(horizons, Mapping):
        named |= {(_AFTER, horizon): name for horizon, name in horizons.items()}

    steps: set[str] = set()

    def shaped(values: Any, beside: bool) -> pd.DataFrame | pd.Series:
        if isinstance(values, xr.DataArray):
            if "horizon" in values.coords:
                steps.add(horizon_unit(values))
            return _from_array(values, rows, columns, kept, level, beside)
        if beside and isinstance(values, Mapping):
            return pd.Series(values, dtype=object)
        instance(values, pd.DataFrame | pd.Series, "A table needs a DataFrame, Series or array")
        found: pd.DataFrame | pd.Series = values
        return found

    if isinstance(frame, Mapping) and frame:
        parts = {key: shaped(values, True) for key, values in frame.items()}
        if len({(part.ndim, part.index.nlevels) for part in parts.values()}) > 1:
            raise FiscalbookError("The parts of a table need the same dimensions.")
        whole = pd.concat({k: part.astype(object) for k, part in parts.items()}, axis=1, sort=False)
    elif isinstance(part := shaped(frame, False), pd.Series):
        whole = part.to_frame("Value" if part.name is None else part.name)
    else:
        whole = part

    if kept and steps and whole.empty:
        raise FiscalbookError(f"The responses have none of the horizons {kept}.")
    unit = one_unit(steps)
    titles = _worded(whole.columns, named, unit)
    wanted = {} if isinstance(digits, int) else dict(digits)
    unset = [k for k, name in enumerate(whole.columns) if not {name, titles[k]} & wanted.keys()]
    spare = wanted.keys() - {*whole.columns, *titles}
    misspelt(spare, [*whole.columns[unset], *titles[unset]], "digits")
    whole, places = whole.copy(), {}
    for k, (name, title) in enumerate(zip(whole.columns, titles, strict=True)):
        usual = digits if isinstance(digits, int) else 2
        places[title] = wanted.get(name, wanted.get(title, usual))
        if whole.dtypes.iloc[k] == np.dtype(object):
            cells = [_text(cell, places[title]) for cell in whole.iloc[:, k]]
            whole.isetitem(k, pd.array(cells, dtype=object))
    whole.index, whole.columns = _worded(whole.index, named, unit), titles
    html, text = table_html(whole, caption, places), table_text(whole, places)
    save_table(text, caption, html, save)
    display(Shown(html, f"{caption}\n{text.to_string(index_names=False)}\n"))
    if top:
        on_top(f"table {caption}", html)


class _Band(list[float]):
    """A cell that holds the lower end, the median and the upper end of a band."""


def _text(cell: Any, places: int) -> Any:
    if isinstance(cell, _Band):
        return None if np.isnan(cell).any() else interval(cell, places)
    return cell.item() if isinstance(cell, xr.DataArray) and cell.size == 1 else cell


def _from_array(
    array: xr.DataArray,
    rows: Names,
    columns: Names,
    horizons: list[int] | None,
    level: float | None,
    beside: bool,
) -> pd.DataFrame | pd.Series:
    if horizons is not None and "horizon" in array.dims:
        array = array.sel(horizon=[h for h in horizons if h in array["horizon"].values.tolist()])
    if array.sizes.get("draw", 1) > 1:
        array = bands(array, level=0.5 if level is None else level)
        array = array.sel(band="median", drop=True) if level is None else array
        banded = level is not None
    else:
        banded = False
    down, along = (
        [names] if isinstance(names, str) else list(names or ()) for names in (rows, columns)
    )
    for name in down + along:
        one_of(name, [str(each) for each in (*array.dims, *array.coords)], "dimension")
        array = array if name in array.dims else array.expand_dims(name)
    others = [str(d) for d in array.dims if d not in down + along and not (banded and d == "band")]
    rest = [dim for dim in others if array.sizes[dim] != 1]
    if not down + along + rest:
        rest = [dim for dim in others if dim != "draw"][:1]
    if rows is None and columns is None and len(rest) > 1 and not beside:
        down, along = rest[:-1], rest[-1:]
    elif rows is not None and columns is None:
        along = rest
    else:
        down += rest
    array = array.squeeze([dim for dim in others if dim not in down + along])
    index, heads = _index(array, down), _index(array, along)
    values = array.transpose(*down, *along, ...).values.reshape(
        len(index), len(heads), 1 + 2 * banded
    )
    cells = [[_Band(cell) if banded else cell[0] for cell in row] for row in values]
    found = pd.DataFrame(cells, index, heads)
    return found if along else found.iloc[:, 0].rename("Estimate (band)" if banded else None)


def _index(array: xr.DataArray, dims: list[str]) -> pd.Index:
    keys = [array[dim].values.tolist() for dim in dims]
    names = [_AFTER if dim == "horizon" else dim for dim in dims]
    if len(dims) > 1:
        return pd.MultiIndex.from_tuples(list(itertools.product(*keys)), names=names)
    return pd.Index(keys[0], name=names[0], tupleize_cols=False) if dims else pd.Index([""])


def _worded(index: pd.Index, labels: Mapping[Any, str], unit: str) -> pd.Index:
    def word(key: Hashable, dimension: Hashable) -> Hashable:
        if dimension == _AFTER:
            usual = "Impact" if key == 0 else f"{key} {unit}{'s' * (key != 1)}"
            return labels.get((_AFTER, key), usual)
        return labels.get(key, key)

    levels = [
        [word(key, name) for key in index.get_level_values(k)] for k, name in enumerate(index.names)
    ]
    if isinstance(index, pd.MultiIndex):
        return pd.MultiIndex.from_arrays(levels)
    return index if levels[0] == list(index) else pd.Index(levels[0], tupleize_cols=False)
