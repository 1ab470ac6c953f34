"""A paper's panel from a user's file."""

import os
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from fiscalbook import FiscalbookError
from fiscalbook._base.messages import notice
from fiscalbook.data.panels import Panel, Recipe, Series
from fiscalbook.tables.options import Options
from fiscalbook.tables.reader import table

RAGGED = 4  # quarters at either end that are given up for the sake of an optional series


def own_panel(name: str, editions: Mapping[str, Recipe], file: str | os.PathLike[str]) -> Panel:
    """The panel's columns that the file has. Each stands in for the paper's series."""
    known = {**editions.get("bundled", editions["sources"]).series, **editions["sources"].series}
    wanted = list(dict.fromkeys([*editions["sources"].series, *known]))
    try:
        frame = table(file, Options(columns=wanted, frequency="quarterly", any_of=True))
    except FiscalbookError as error:
        advice = " Options go to `fiscalbook data show FILE`, whose output can be used here."
        raise FiscalbookError(f"{error}{advice * ('(--' in str(error))}") from None
    frame = frame.dropna(axis=1, how="all")
    bundled = editions["bundled"].make({}) if "bundled" in editions else frame.iloc[:0]
    frame = _trimmed(frame, bundled, file)
    if check := editions["sources"].check:
        try:
            check(frame)
        except FiscalbookError as error:
            raise FiscalbookError(f"{file}: {error}") from None
    origin = Path(file).name, "not known", "as in the file", "the paper's series"
    series = {column: Series(known[column].label, *origin) for column in frame.columns}
    absent = [column for column in editions["sources"].series if column not in series]
    return Panel(name, "own", frame, series, ", ".join(absent))


def _trimmed(
    frame: pd.DataFrame, bundled: pd.DataFrame, file: str | os.PathLike[str]
) -> pd.DataFrame:
    """Cut off incomplete rows at the ends, unless the panel's method allows for missing values.

    The bundled edition shows whether it does, and which series the chapter cannot do without.
    """
    present = frame.notna()
    usable = present.any(axis=1)
    if bundled.notna().all(axis=None):
        usable &= present.filter(list(bundled.columns)).all(axis=1)
    if not usable.any():
        raise FiscalbookError(f"{file}: No quarter has a value for each of the panel's series.")
    first, last = frame.index[usable][[0, -1]]
    if bundled.notna().all(axis=None):
        spans = [frame.index[own] for _, own in present.items()]
        first = max([first, *(span[0] for span in spans if span[0] <= first + RAGGED)])
        last = min([last, *(span[-1] for span in spans if span[-1] >= last - RAGGED)])
    if first > last:
        raise FiscalbookError(f"{file}: The panel's series have no quarter in common.")
    if (first, last) != (frame.index[0], frame.index[-1]):
        notice(f"{Path(file).name}: Using {first} to {last}; the other quarters are incomplete.")
    return pd.DataFrame(frame.loc[first:last])
