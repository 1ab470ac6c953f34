"""The files of Stata and MATLAB as grids, with a row of names on top."""

import contextlib
import io
import re
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fiscalbook import FiscalbookError
from fiscalbook._base.matfile import read_mat
from fiscalbook._base.words import some
from fiscalbook.tables._grid import Grid, as_cell, check_cells
from fiscalbook.tables._periods import spelt
from fiscalbook.tables._vocabulary import CODE, is_a
from fiscalbook.tables._workbooks import chosen
from fiscalbook.tables.options import shown

STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")
MATLAB = re.compile(rb"MATLAB \d\.\d MAT-file|# Created by Octave")


def stata(raw: bytes) -> Grid:
    """Dates go by their format, such as %tq. A code such as a country's goes by its label."""
    try:
        with warnings.catch_warnings(action="ignore"):
            frame = pd.read_stata(io.BytesIO(raw), convert_categoricals=False)
            check_cells(*frame.shape)
            if codes := [name for name in frame.columns if is_a(CODE, name)]:
                with contextlib.suppress(ValueError):  # two codes share a label
                    frame[codes] = pd.read_stata(io.BytesIO(raw), columns=codes).astype(object)
    except FiscalbookError:
        raise
    except Exception as error:  # pandas raises many kinds, as the bytes lead it
        raise FiscalbookError(f"This Stata file is damaged ({error}). Save it again.") from None
    return _grid({name: frame[name].to_numpy() for name in frame.columns}, "")


def matlab(raw: bytes, sheet: str | int | None, notes: list[str]) -> Iterator[Grid]:
    """Variables of one length make one sheet, named after the first. Time runs down a matrix."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "It")).write_bytes(raw)  # `read_mat` begins a message with the name
        found = dict(_flattened(read_mat(path)))
    check_cells(1, sum(array.size for array in found.values()))
    arrays = {name: array for name, array in found.items() if _is_table(array)}
    lengths = {len(a) for a in arrays.values() if a.ndim == 1 and not _are_names(a)}
    lists = {name: arrays.pop(name) for name in list(arrays) if _are_names(arrays[name])}
    tables: dict[int, dict[str, NDArray[Any]]] = defaultdict(dict)
    used = set(arrays)
    for name, array in arrays.items():
        if array.ndim == 1:
            tables[len(array)][name] = array
            continue
        counts = {len(each) for each in lists.values()}
        rows, columns = array.shape
        if rows not in lengths and (columns in lengths or (rows in counts and rows < columns)):
            array = array.T
        elif rows < columns:
            notes.append(f"The {rows} rows of {name} are taken as its periods.")
        names = [f"{name}_{k + 1}" for k in range(array.shape[1])]
        fitting = [key for key, each in lists.items() if len(each) == len(names)]
        alike = sum(a.ndim == 2 and len(names) in a.shape for a in arrays.values())
        if len(fitting) == alike == 1:
            given = [str(each).strip() for each in lists[fitting[0]]]
            if len({*given, *arrays}) == len(given) + len(arrays):
                names = given
                used.add(fitting[0])
                notes.append(f"The columns of {name} have their names from {fitting[0]}.")
        tables[len(array)] |= dict(zip(names, array.T, strict=True))
    if not tables:
        raise FiscalbookError(
            "It holds no vector or matrix of numbers. Save a table of MATLAB's with writetable."
        )
    if left := [shown(name) for name in found if name not in used]:
        notes.append(f"Left out, as they are no series: {some(left)}.")
    named = {next(iter(table)): table for table in tables.values()}
    return (_grid(named[name], name) for name in chosen(named, sheet))


def _flattened(variables: Mapping[str, Any], within: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{within}{name}.")
        else:
            yield f"{within}{name}", value if type(value) is np.ndarray else np.array(None)


def _is_table(array: NDArray[Any]) -> bool:
    if array.dtype.kind in "OU":
        return array.ndim == 1 and array.size > 1 and all(isinstance(x, str) for x in array)
    return array.dtype.kind in "biuf" and array.ndim in (1, 2) and array.size > 1


def _are_names(array: NDArray[Any]) -> bool:
    return array.dtype.kind in "OU" and not all(spelt(str(each).strip()) for each in array)


def _grid(columns: Mapping[str, NDArray[Any]], sheet: str) -> Grid:
    rows = [list(columns), *map(list, zip(*map(_cells, columns.values()), strict=True))]
    return Grid(rows, list(range(1, len(rows) + 1)), sheet)


def _cells(array: NDArray[Any]) -> list[str]:
    if array.dtype.kind == "M":
        return [text.replace("NaT", "") for text in np.datetime_as_string(array, "D").tolist()]
    if array.dtype == np.float32:  # the 0.1 that was typed, and not 0.10000000149
        array = array.astype(str).astype(float)
    return [as_cell(x) for x in (array.astype(int) if array.dtype == bool else array).tolist()]
