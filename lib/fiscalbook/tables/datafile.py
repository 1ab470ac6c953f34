"""The series that a Dynare file's `datafile` names: by position, whatever dates they may have."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from fiscalbook import FiscalbookError
from fiscalbook._base.matfile import read_mat
from fiscalbook._base.messages import notice
from fiscalbook._base.types import FloatArray
from fiscalbook._base.unicode import marked_encoding
from fiscalbook._base.words import nearest
from fiscalbook.tables import _numbers as numbers
from fiscalbook.tables._cells import grids
from fiscalbook.tables._encoding import decode
from fiscalbook.tables._files import LARGEST
from fiscalbook.tables._grid import Grid
from fiscalbook.tables.options import Options, shown

SUFFIXES = (".m", ".mat", ".csv", ".xls", ".xlsx")
MOST_PERIODS = 100_000
RANGE = re.compile(r"([A-Z]{1,3})([1-9][0-9]{0,6}):([A-Z]{1,3})([1-9][0-9]{0,6})")
STATEMENT = re.compile(r"(?:[^;\n\[{]++|\[[^\]]*+\]?|\{[^}]*+\}?)++")
ARRAY = re.compile(r"\s*(\w+)\s*=\s*\[([^\]]*)\]\s*('?)\s*")
COLUMN = re.compile(r"\s*(\w+)\s*=\s*(\w+)\s*(?:\(\s*:\s*,\s*([1-9][0-9]{0,5})\s*\))?\s*")


def read_datafile(
    stem: Path, names: Sequence[str], sheet: str | None = None, cells: str | None = None
) -> pd.DataFrame:
    """A column for each of `names`, indexed from 1. `stem` may lack its suffix, as in Dynare."""
    path, notes = _found(stem), list[str]()
    try:
        if path.suffix.lower() in (".m", ".mat"):
            arrays = read_mat(path) if path.suffix.lower() == ".mat" else _script(path, notes)
            columns = {name: _series(name, arrays) for name in names}
        else:
            columns = _table(path, names, sheet, cells, notes)
        if len(lengths := {len(column) for column in columns.values()}) > 1:
            raise FiscalbookError(
                f"Its series differ in length: {min(lengths)} and {max(lengths)}."
            )
        if max(lengths) > MOST_PERIODS:
            raise FiscalbookError(f"It is over the limit of {MOST_PERIODS:,} periods.")
    except FiscalbookError as error:
        raise FiscalbookError(f"{path.name}: {error}") from None
    for note in notes:
        notice(f"{path.name}: {note}")
    return pd.DataFrame(columns, pd.RangeIndex(1, max(lengths) + 1, name="period"))


def _found(stem: Path) -> Path:
    suffixes = ("",) if stem.suffix.lower() in SUFFIXES else SUFFIXES
    found = [path for each in suffixes if (path := Path(f"{stem}{each}")).is_file()]
    if len(found) > 1:
        raise FiscalbookError(f"There are both {found[0]} and {found[1].name}. Name one in full.")
    if not found:
        kinds = f" ({', '.join(SUFFIXES)})" if len(suffixes) > 1 else ""
        raise FiscalbookError(f"There is no data file {stem}{kinds}.")
    return found[0]


def _series(name: str, arrays: Mapping[str, object]) -> FloatArray:
    if name not in arrays:
        raise FiscalbookError(f"It has no series {name!r}.{nearest(name, arrays)}")
    if isinstance(found := arrays[name], FiscalbookError):
        raise found
    values = np.asarray(found if isinstance(found, np.ndarray | int | float) else None)
    if values.dtype.kind not in "biuf" or values.squeeze().ndim > 1:
        raise FiscalbookError(f"{name} is not one row or column of real numbers.")
    return values.astype(float).ravel()


def _script(path: Path, notes: list[str]) -> dict[str, object]:
    """Arrays that are written out, and columns of them. What else is assigned has no value."""
    if path.stat().st_size > LARGEST:
        raise FiscalbookError(f"It is over the limit of {LARGEST // 10**6} MB.")
    raw = path.read_bytes()
    text = decode(raw, marked_encoding(raw) or "latin-1", notes)  # only comments need more
    if re.search(r"(?m)^[ \t]*%\{[ \t]*$", text):
        raise FiscalbookError("Block comments, from %{ to %}, are not supported. Delete them.")
    text = re.sub(r"\.\.\.[^\n]*\n", " ", re.sub(r"[%#][^\n]*", "", text))
    arrays: dict[str, object] = {}
    for statement in filter(str.strip, STATEMENT.findall(text)):
        problem = FiscalbookError(
            f"{shown(' '.join(statement.split()))} is MATLAB, which is never run. Keep only plain "
            "arrays, such as y = [1; 2], or save the series as csv."
        )
        if found := ARRAY.fullmatch(statement):
            rows = [row.replace(",", " ").split() for row in re.split(r"[;\n]", found[2])]
            try:
                array = np.array([row for row in rows if row], float, ndmin=2)
                arrays[found[1]] = array.T if found[3] else array
            except ValueError:
                arrays[found[1]] = problem
        elif found := COLUMN.fullmatch(statement):
            source, k = arrays.get(found[2]), int(found[3] or 0)
            known = isinstance(source, np.ndarray) and k <= source.shape[1]
            arrays[found[1]] = (source[:, k - 1 : k] if k else source) if known else problem  # type: ignore[index]
        elif found := re.match(r"\s*(\w+)\s*(\([^=]*\))?\s*=(?!=)", statement):
            arrays[found[1]] = problem
        elif statement.split()[0] not in ("clc", "close", "format", "" if arrays else "clear"):
            raise problem
    return arrays


def _table(
    path: Path, names: Sequence[str], sheet: str | None, cells: str | None, notes: list[str]
) -> dict[str, FloatArray]:
    """Below the first row that has all the names. Of a workbook, the first sheet unless named."""
    options, problem = Options(sheet=sheet), None
    for grid in _views(path, options, notes):
        if isinstance(grid, FiscalbookError):
            problem = problem or grid
            continue
        rows, columns = _window(grid, cells if grid.sheet else None)
        for i in rows:
            header = {j: grid.rows[i][j] for j in columns}
            if places := _places(header, names):
                return _below(grid, places, range(i + 1, rows.stop), options, notes)
        if grid.sheet:
            break
    raise problem or FiscalbookError(f"No row has the names {', '.join(names)}.")


def _views(path: Path, options: Options, notes: list[str]) -> Iterator[Grid | FiscalbookError]:
    """A file of one column has no separator, and its commas, if any, are decimal marks."""
    if path.suffix.lower() == ".csv":
        yield from grids(path, replace(options, separator=";"), notes)
    yield from grids(path, options, [] if path.suffix.lower() == ".csv" else notes)


def _window(grid: Grid, cells: str | None) -> tuple[range, range]:
    rows, columns = range(len(grid.rows)), range(grid.width)
    if cells is None:
        return rows, columns
    if not (found := RANGE.fullmatch(cells.upper().replace(" ", ""))):
        raise FiscalbookError(f"xls_range must be like B1:D200, not {shown(cells)}.")
    left, right = (sum((ord(c) - 64) * 26**k for k, c in enumerate(found[g][::-1])) for g in (1, 3))
    return rows[int(found[2]) - 1 : int(found[4])], columns[left - 1 : right]


def _places(header: Mapping[int, str], names: Sequence[str]) -> dict[str, int]:
    """Each name's column, in another letter case if need be. Empty unless all are there."""
    places = {}
    for name in names:
        alike = [j for j, cell in header.items() if cell.casefold() == name.casefold()]
        found = [j for j in alike if header[j] == name] or alike
        if not found:
            return {}
        if len(found) > 1:
            raise FiscalbookError(f"It has {len(found)} columns named {name!r}.")
        places[name] = found[0]
    return places


def _below(
    grid: Grid, places: Mapping[str, int], rows: range, options: Options, notes: list[str]
) -> dict[str, FloatArray]:
    """Empty rows at the ends are no periods. One in between could be a gap, or could be nothing."""
    filled = [i for i in rows if any(grid.rows[i])]
    if not filled or len(filled) > MOST_PERIODS:
        raise FiscalbookError(f"It needs 1 to {MOST_PERIODS:,} rows of data below the names.")
    for i in sorted(set(range(filled[0], filled[-1])) - set(filled)):
        raise FiscalbookError(
            f"{grid.row(i).capitalize()} is empty. Delete it, or write NaN if a period is missing."
        )
    found = numbers.values(grid, [(i, j) for i in filled for j in places.values()], options, notes)
    return {name: np.array([found[i, j] for i in filled]) for name, j in places.items()}
