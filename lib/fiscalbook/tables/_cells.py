"""From a file to grids of cells: one for each sheet, and for each separator worth trying."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from fiscalbook import FiscalbookError
from fiscalbook.tables import _programs as programs
from fiscalbook.tables import _workbooks as workbooks
from fiscalbook.tables._encoding import decode
from fiscalbook.tables._files import check_kind, contents
from fiscalbook.tables._grid import ABSENT, MOST_CELLS, Grid, check_cells
from fiscalbook.tables.options import Options, shown

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}
TABLES = (".csv", ".tsv", ".xls", ".xlsx", ".dta", ".mat")


def grids(path: Path, options: Options, notes: list[str]) -> Iterator[Grid | FiscalbookError]:
    """Each way to see the file as a grid, or why that fails. An archive's files are its sheets."""
    members = contents(path)
    if "" in members:
        yield from _of_one(members[""], options, notes)
        return
    outer, inner = options.sheet, None
    for name in members:
        if str(options.sheet).startswith(f"{name}/"):
            outer, inner = name, str(options.sheet).removeprefix(f"{name}/")
    cells = 0
    for name in workbooks.chosen(members, outer):
        own: list[str] = []
        largest = 0
        try:
            for grid in _of_one(members[name], replace(options, sheet=inner), own):
                if isinstance(grid, Grid):
                    largest = max(largest, len(grid.rows) * grid.width)
                    grid = replace(grid, sheet=f"{name}/{grid.sheet}".rstrip("/"))
                yield grid
        except FiscalbookError as error:
            if outer is not None or name.lower().endswith(TABLES):
                own.append(f"It was left out. {error}")
                yield FiscalbookError(f"{shown(name)}: {error}")
        notes += [f"{shown(name)}: {note}" for note in own]
        check_cells(1, cells := cells + largest)


def _of_one(raw: bytes, options: Options, notes: list[str]) -> Iterator[Grid | FiscalbookError]:
    """The content tells the kind, whatever the file is called."""
    check_kind(raw)
    if raw.startswith(workbooks.MARKS):
        return workbooks.sheets(raw, options.sheet)
    if programs.STATA.match(raw):
        return iter([programs.stata(raw)])
    if programs.MATLAB.match(raw):
        return programs.matlab(raw, options.sheet, notes)
    return _separated(decode(raw, options.encoding, notes), options.separator)


def _separated(text: str, separator: str | None) -> Iterator[Grid | FiscalbookError]:
    if text.lstrip().startswith(("<!", "<?xml", "<html", "<table")):
        raise FiscalbookError("This is a web page or XML, not a table. Save it as csv or xlsx.")
    if re.match(r'\s*(?:\[\s*)?\{\s*"', text):
        raise FiscalbookError("This is JSON, not a table. Download it as csv or xlsx.")
    if declared := re.match(r'"?sep=(.)"?\n', text):
        text, separator = text[declared.end() - 1 :], separator or declared[1]
    if separator is not None:
        separator = SEPARATORS.get(separator, separator)
        if len(separator) != 1 or separator in '"\r\n':
            raise FiscalbookError(f"separator is one character or 'tab', not {separator!r}.")
    check_cells(text.count("\n"), 5)
    text = unicodedata.normalize("NFC", text)  # macOS stores an accent apart from its letter
    marks = [mark for mark in ",;\t| " if mark in text]
    if not set(marks) & set(";\t|") and len(text) < MOST_CELLS:
        marks.append(";")  # which leaves one column
    for mark in separator or marks:
        try:
            yield _split(text, mark)
        except FiscalbookError as error:
            yield error


def _split(text: str, separator: str) -> Grid:
    check_cells(1, text.count(separator) if separator != " " else 1)
    lines = [line.strip(" ") if separator == " " else line for line in text.split("\n")]
    reader = csv.reader(
        (f"{line}\n" for line in [*lines, "end"]), delimiter=separator, skipinitialspace=True
    )
    rows, numbers, width = [], [1], 0
    try:
        for row in reader:
            rows.append([" ".join(cell.split()) for cell in row])
            numbers.append(reader.line_num + 1)
            width = max(width, len(row))
            check_cells(len(rows), width)
    except csv.Error:
        numbers.append(0)
    if numbers[-2] != len(lines) + 1:
        raise FiscalbookError(
            f"Row {numbers[-2]} opens a quotation mark that never closes, or has a huge cell. "
            "Mend it."
        )
    rows.pop()
    # R's write.table quotes its row names, and leaves no place for them in the header.
    filled = [line for line in lines if line]
    lengths = {len(row) for row in rows[1:] if row}
    if lengths == {len(rows[0]) + 1} and all(
        line.startswith('"') and line.endswith('"') == (k == 0) for k, line in enumerate(filled)
    ):
        rows[0].insert(0, "")
    padded = [row + [ABSENT] * (width - len(row)) for row in rows]
    return Grid(padded, numbers[: len(rows)], separator=separator)
