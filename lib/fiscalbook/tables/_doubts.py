"""Signs that a table is not what it seems, so that its numbers could land in the wrong place."""

import re
from collections.abc import Sequence

from fiscalbook import FiscalbookError
from fiscalbook.tables._axis import Axis
from fiscalbook.tables._grid import ABSENT
from fiscalbook.tables._header import as_words
from fiscalbook.tables._numbers import is_number, readings
from fiscalbook.tables._periods import spelt
from fiscalbook.tables._vocabulary import plain
from fiscalbook.tables.options import Options, option, shown


def check_strays(
    axis: Axis, numeric: list[int], head: int | None, options: Options, notes: list[str]
) -> None:
    """Numbers without a date are a mistyped date, unless a plain word such as Total heads them."""
    grid, first = axis.grid, min(axis.stamps)
    for i in range(0 if head is None else head + 1, len(grid.rows)):
        if i in axis.stamps or grid.number(i) in options.skip:
            continue
        count = sum(is_number(grid.rows[i][j], options.missing) for j in numeric)
        label = axis.label(i)
        like_a_note = len(label) > 25 or (not label and i < first)
        if count == 0 or (count < len(numeric) / 2 and like_a_note):
            continue
        if (part := spelt(label)) and not part.year and part.kind not in ("year", "unordered"):
            raise FiscalbookError(
                f"{shown(label)} in {grid.row(i)} has no year. Write the year beside the first "
                "of its quarters or months."
            )
        if not label or re.search(r"\d", label):
            raise FiscalbookError(
                f"{grid.row(i).capitalize()} has numbers, but "
                f"{f'{shown(label)} is not a' if label else 'no'} date. "
                f"Mend it, or leave it out with {option('skip', grid.number(i))}."
            )
        if i > first:
            notes.append(f"Left out {grid.row(i)}, {shown(label)}, which has no date.")


def check_one_table(axis: Axis, head: int, numeric: list[int], options: Options) -> None:
    """A header may be repeated further down, but with other names it starts another table."""
    grid = axis.grid
    for i in range(min(axis.stamps), max(axis.stamps)):
        if grid.across or axis.label(i) != axis.label(head) or grid.number(i) in options.skip:
            continue
        cells = [grid.rows[i][j] for j in numeric]
        named = all(map(as_words, cells)) and not all(map(readings, cells))
        if named and cells != [grid.rows[head][j] for j in numeric]:
            raise FiscalbookError(
                f"{grid.row(i).capitalize()} has other names than {grid.row(head)}. Keep one table "
                f"in the file or, if the series go on, give {option('skip', grid.number(i))}."
            )


def check_widths(
    axis: Axis, rows: Sequence[int], head: int, numeric: list[int], notes: list[str]
) -> None:
    """A row with a cell too many or too few may have its numbers under the wrong names."""
    grid = axis.grid
    for j in numeric:
        if grid.rows[head][j] is ABSENT:
            i = next(i for i in rows if grid.rows[i][j])
            raise FiscalbookError(
                f"{grid.cell(i, j).capitalize()} lies beyond the last name in {grid.row(head)}. "
                "Put quotes around numbers that hold a comma, or add the name."
            )
    short = next(((i, j) for i in rows for j in numeric if grid.rows[i][j] is ABSENT), None)
    if short and grid.separator == " ":
        raise FiscalbookError(f"{grid.cell(*short).capitalize()} is absent. Write NA for a gap.")
    if grid.separator == " " and any(
        grid.rows[head][j] and grid.rows[rows[0]][j] is ABSENT for j in axis.span
    ):
        raise FiscalbookError(f"{grid.row(head).capitalize()} has too many names. Quote them.")
    if short:
        notes.append(f"The line ends before {grid.cell(*short)}. Absent cells count as missing.")


def check_labels(keys: Sequence[str], notes: list[str]) -> None:
    """One series whose label was typed in two ways becomes two."""
    seen: dict[str, str] = {}
    for key in keys:
        if (other := seen.setdefault(plain(key).rstrip("."), key)) != key:
            notes.append(
                f"{shown(other)} and {shown(key)} are spelt apart, so they are two series."
            )
