"""A rectangle of cells, which knows where each stands in its file."""

import unicodedata
from dataclasses import dataclass, replace
from typing import Self

from fiscalbook import FiscalbookError

MOST_CELLS = 5_000_000  # rows times columns


class Stored(str):
    """A number that a file stores as one, so that its decimal mark is not in doubt."""


class Absent(str):
    """The place of a cell past the end of a short row."""


ABSENT = Absent()


@dataclass(frozen=True)
class Grid:
    """Rows of equal length. `across` says that they are the file's columns."""

    rows: list[list[str]]
    lines: list[int]  # the file's number for each of its rows
    sheet: str = ""
    separator: str = ""
    across: bool = False

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def turned(self) -> Self:
        return replace(self, rows=[list(c) for c in zip(*self.rows, strict=True)], across=True)

    def number(self, i: int) -> int:
        return i + 1 if self.across else self.lines[i]

    def column_number(self, j: int) -> int:
        return self.lines[j] if self.across else j + 1

    def row(self, i: int) -> str:
        return f"{'column' if self.across else 'row'} {self.number(i)}"

    def column(self, j: int) -> str:
        return f"{'row' if self.across else 'column'} {self.column_number(j)}"

    def cell(self, i: int, j: int) -> str:
        return ", ".join(sorted([self.row(i), self.column(j)], reverse=True))


def as_cell(value: object) -> str:
    """A value that a workbook or a program stored."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        finite = value - value == 0
        return Stored(repr(value).removesuffix(".0")) if finite else repr(value)
    return " ".join(unicodedata.normalize("NFC", str(value)).split())


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        raise FiscalbookError(
            f"It is over the limit of {MOST_CELLS:,} cells, or of {MOST_CELLS // 5:,} rows. "
            "Keep fewer series, and delete stray cells far from the table."
        )
