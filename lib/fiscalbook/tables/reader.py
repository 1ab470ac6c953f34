"""The reader from end to end."""

import contextlib
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from fiscalbook import FiscalbookError
from fiscalbook._base.messages import notice
from fiscalbook._base.words import some
from fiscalbook.tables import _calendar as calendar
from fiscalbook.tables import _frequency as frequencies
from fiscalbook.tables._axis import Axis
from fiscalbook.tables._blocks import blocks, headings
from fiscalbook.tables._choice import Found, Table, chosen, named
from fiscalbook.tables._folded import unfolded
from fiscalbook.tables._frames import frames
from fiscalbook.tables._layout import Line, lines
from fiscalbook.tables._merged import filled_down
from fiscalbook.tables._search import search
from fiscalbook.tables.options import UNITS, Options, shown

File = str | os.PathLike[str]
OF_ONE_FILE = re.compile(r"\(--(?:skip|header|time|dates|decimal|encoding|separator|sheet)\b")


def read(
    path: File | Sequence[File],
    *,
    columns: str | Sequence[str] = (),
    sheet: str | int | Sequence[str | int] | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    missing: str | Sequence[str] = (),
    header: int | None = None,
    time: int | Sequence[int] | None = None,
    skip: int | Sequence[int] = (),
    dates: str | None = None,
    aggregate: str | None = None,
    repeated: str | None = None,
    gaps: str | None = None,
    start: str | int | pd.Period | None = None,
    frequency: str | None = None,
) -> pd.DataFrame:
    """Time series from a file, or from a list of files, as floats by period, oldest first.

    A file is text such as csv, a workbook, or one of Stata's or MATLAB's, and may be compressed.
    The periods are quarters, or years if the file has nothing shorter.

    Most files need no option. Where one is ambiguous, the error names the row and the option:

    - `columns`: the series to keep, in this order; letter case does not matter.
    - `frequency`: "annual", "quarterly" or "monthly". The result has it, or there is an error.
    - `aggregate`: "mean", "sum", "first" or "last", to make longer periods of shorter ones.
    - `start`: the first period of a file without dates, such as "1980Q1", "1980-01" or 1980.
    - `sheet`: a workbook's sheet or an archive's file, by name or number; or a list of them.
    - `encoding`, `separator`, `decimal`: such as "cp932", ";" and ",".
    - `missing`: further marks of a missing value, such as "-999".
    - `header`, `time`, `skip`: the row of names, the column or columns of dates, and rows to
      leave out. All count from 1. Where time runs across, rows and columns change places.
    - `dates`: "dmy", "mdy" or "ymd"; or "excel", "matlab" or "stata" for their counts.
    - `repeated`: keep the "first" or "last" row of a period that comes twice.
    - `gaps`: "keep" a skipped period, as missing.

    A file may have 25 MB and 5 million cells, and 100 MB once unpacked.
    """
    options = Options(
        columns=[str(name) for name in _several(columns)],
        encoding=encoding,
        separator=separator,
        decimal=decimal,
        missing={str(mark).strip() for mark in _several(missing)},
        header=header,
        time=_several(time),
        skip=set(_several(skip)),
        dates=dates,
        aggregate=aggregate,
        repeated=repeated,
        gaps=gaps,
        start=None if start is None else str(start),
        frequency=frequency,
    )
    return table(path, options, _several(sheet))


def _several(value: Any) -> list[Any]:
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(value)
    return [] if value is None else [value]


def table(
    path: File | Sequence[File], options: Options, sheets: Sequence[str | int] = ()
) -> pd.DataFrame:
    """See `read`. Whatever was assumed or left out on the way is said at the end."""
    paths = (
        list(path)
        if isinstance(path, list | tuple | Iterator) and not hasattr(path, "read")
        else [path]
    )
    for each in paths or [path]:
        if not isinstance(each, str | os.PathLike):
            what = f"a {type(each).__name__}" if paths else "an empty list"
            raise FiscalbookError(f"Give the path of a file, or a list of them, not {what}.")
    if options.start is not None:
        calendar.first_period(options)
    files = [Path(each) for each in paths]  # type: ignore[arg-type]
    several = len(files) * max(len(sheets), 1) > 1
    found: list[Found] = []
    for file in files:
        for sheet in list[str | int | None](sheets) or [None]:
            with _about(file, several):
                heading = _heading(file, files, sheet if len(sheets) > 1 else None)
                found += _series(file, heading, replace(options, sheet=sheet), several)
    with _about(", ".join(map(str, files))):
        kept = chosen(named(found), options)
    result = _joined(kept, options, several)
    if options.columns:
        found = kept
    for file, note in dict.fromkeys((t.path, n) for t in dict(found) for n in t.notes):
        notice(f"{file.name}: {note}")
    return result


@contextlib.contextmanager
def _about(file: Path | str, several: bool = False) -> Iterator[None]:
    try:
        yield
    except FiscalbookError as error:
        advice = (
            " An option applies to all the files. If it does not suit the others, pass this one "
            "through `fiscalbook data show` first."
        ) * (several and bool(OF_ONE_FILE.search(str(error))))
        raise FiscalbookError(f"{file}: {error}{advice}") from None


def _heading(file: Path, files: Sequence[Path], sheet: str | int | None) -> str:
    """What tells a table from the others: the name of its file, and of its sheet."""

    def stem(path: Path) -> str:
        return re.sub(r"(?i)(?:\.(?:[a-z]{2,4}|bz2))+$", "", path.name) or path.name

    name = stem(file) if [*map(stem, files)].count(stem(file)) == 1 else str(file)
    return " / ".join([name] * (len(files) > 1) + [stem(Path(str(sheet)))] * (sheet is not None))


def _series(file: Path, heading: str, options: Options, several: bool) -> Iterator[Found]:
    notes: list[str] = []
    axes = blocks(search(file.expanduser(), options, notes), options, notes)
    for axis, above in zip(
        map(filled_down, axes), headings(axes) if len(axes) > 1 else [""], strict=True
    ):
        stamps = calendar.resolved(axis, options, notes)
        dated = calendar.by_frequency(axis, stamps, options, notes)
        own = lines(axis, dated, options, notes)
        if list(dated) == ["Y"] and axis.columns:
            own = unfolded(axis, own, options, notes)
        if options.start and axis.columns and not several:
            _check_start(axis, own, options)
        block = Table(file, axis, above or heading, notes)
        yield from ((block, line) for line in own)
    if several and options.skip:
        notes.append(f"Left out, as in every file: {some(map(str, sorted(options.skip)))} (skip).")


def _check_start(axis: Axis, own: Sequence[Line], options: Options) -> None:
    """`start` does not choose a sample, and does not overrule a file's own dates."""
    start = calendar.first_period(options)
    first, row = min((s, i) for run in own[0].runs for i, s in run.stamps.items())
    frequency = calendar.LETTERS[start.kind]
    if first.fiscal and first.kind != "year":
        return
    if frequency != own[0].runs[0].frequency or calendar.period(
        first, frequency
    ) != calendar.period(start):
        raise FiscalbookError(
            f"It has dates of its own, such as {shown(axis.label(row))} in {axis.grid.row(row)}. "
            "Leave out start, which is for files without dates."
        )


def _joined(kept: Sequence[Found], options: Options, several: bool) -> pd.DataFrame:
    """Every period from the first of any series to the last."""
    tables: dict[Table, list[Line]] = defaultdict(list)
    for block, line in kept:
        tables[block].append(line)
    made = {}
    for block, own in tables.items():
        with _about(block.path, several):
            made[block] = frames(block.axis, own, options, block.notes)
    to = frequencies.target((each for own in made.values() for each in own), options)
    parts, monthly = [], all("M" in own for own in made.values())
    for block, by_frequency in made.items():
        with _about(block.path, several):
            converted = frequencies.converted(by_frequency, to, options, block.notes, monthly)
        if empty := [shown(n) for part in converted for n in part.columns[part.isna().all()]]:
            block.notes.append(f"These have no value in any {UNITS[to]}: {some(empty)}.")
        if to == "Y" and not options.frequency and not options.start:
            block.notes.append("The data are annual, so the result has a row for each year.")
        parts += converted
    first, last = min(part.index[0] for part in parts), max(part.index[-1] for part in parts)
    index = pd.period_range(first, last, name=UNITS[to])
    result = pd.concat([part.reindex(index) for part in parts], axis=1)
    return result[[line.name for _, line in kept if line.name in result.columns]].copy()
