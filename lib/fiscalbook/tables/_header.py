"""What the series are called, where their names may spread over several rows."""

import re
from collections import Counter
from collections.abc import Sequence

from fiscalbook import FiscalbookError
from fiscalbook.tables._axis import Axis
from fiscalbook.tables._numbers import readings
from fiscalbook.tables._vocabulary import CORNER, is_a
from fiscalbook.tables.options import Options

UNIT = re.compile(  # a unit or a note's mark, which is no part of a name
    r"(?i)[(\[].*[)\]]|.*(?:[%$€£¥=]|\b(?:percent|prozent|index|[mb]illions?|thousands?|bn|mn"
    r"|mio|mrd|eur|usd|sa|nsa|saar)\b).*|.?\)?"
)


def as_words(cell: str) -> str:
    """The cell, unless it is a number or a sign."""
    return cell if not readings(cell) or cell.isalpha() or re.match(r"\w*[^\W\d]", cell) else ""


def joined(parts: Sequence[Sequence[str]], names: list[str]) -> list[str]:
    """Names, lengthened by each of `parts` that tells more of them apart."""
    for part in parts:
        longer = _longer(names, part)
        if len(set(longer)) > len(set(names)):
            names = longer
    return names


def _longer(names: Sequence[str], part: Sequence[str]) -> list[str]:
    return [" / ".join(filter(None, pair)) for pair in zip(names, part, strict=True)]


def above(axis: Axis, options: Options) -> list[int]:
    """The rows that may hold names. Where time runs across, they may also follow the dates."""
    grid, first = axis.grid, min(axis.stamps)
    rows = (
        range(max(axis.stamps) + 1, len(grid.rows))[::-1]
        if grid.across and not first
        else range(first)
    )
    return [i for i in rows if grid.number(i) not in options.skip]


def find(axis: Axis, numeric: list[int], options: Options, notes: list[str]) -> int | None:
    """The row of names: the one beside a word like "date", or else the fullest."""
    grid, first = axis.grid, min(axis.stamps)
    if options.header is not None:
        for i in above(axis, options):
            if grid.number(i) == options.header:
                return i
        raise FiscalbookError(f"header must come before the first date, in {grid.row(first)}.")

    def rank(i: int) -> tuple[bool, int, bool, bool]:
        cells = [grid.rows[i][j] for j in numeric]
        titled = all(cells) and any(is_a(CORNER, grid.rows[i][j]) for j in axis.columns)
        different = len(set(cells if titled else map(as_words, cells)) - {""})
        next_to_table = all(any(grid.rows[k]) for k in range(i, first))
        return titled, different, not axis.label(i).endswith(":"), next_to_table

    ranks = {i: rank(i) for i in above(axis, options)[-200:]}
    ranks = {i: each for i, each in ranks.items() if each[1]}
    if not ranks:
        return None
    best = max(ranks, key=lambda i: ranks[i])
    if not ranks[best][0] and len(ranks) > 1:
        notes.append(f"The names are from {grid.row(best)}. header (--header) chooses another.")
    return best


def spread(axis: Axis, i: int, columns: Sequence[int]) -> list[str]:
    """A row's cells, each also standing for the empty ones after it, as merged cells do.

    A cell reaches no further than the heading above it.
    """
    rows, found, last = axis.grid.rows, {}, ""
    for j in range(columns[0], columns[-1] + 1):
        if rows[i][j] or any(as_words(rows[k][j]) for k in range(max(i - 3, 0), i)):
            last = rows[i][j]
        found[j] = last
    return [found[j] for j in columns]


def names(axis: Axis, head: int | None, columns: list[int], options: Options) -> list[str]:
    """A name for each column. It may be empty, or occur twice."""
    grid = axis.grid
    if head is None or not columns:
        return [""] * len(columns)
    rows = above(axis, options)
    if options.header is None and head - 1 in rows and not grid.across:
        unnamed = [j for j in columns if not any(grid.rows[i][j] for i in rows if i >= head)]
        head -= any(as_words(grid.rows[head - 1][j]) for j in unnamed)  # the names begin there
    below = [i for i in rows if i > head]
    others = [*below, *(i for i in rows[::-1] if i < head)][:20]
    parts = {i: [as_words(grid.rows[i][j]) for j in columns] for i in others}
    found = [grid.rows[head][j] for j in columns]
    rest = [parts[i] for k, i in enumerate(below[:3], 1) if i == head + k and not axis.label(i)]
    if not rest and head + 1 in below and not all(found) and _twice(parts[head + 1]):
        rest = [parts[head + 1]]  # the same words below each of several headings
    if all(found):  # then the rows below hold units or codes, unless a name needs them
        rest = [_needed(found, part) for part in rest if not all(part) and not grid.across]
    elif rest and (all(rest[0]) or _twice(_longer(found, rest[0]))):
        found = spread(axis, head, columns)
    for k, part in enumerate(rest):
        found = joined([part], found) if k and all(found) else _longer(found, part)
    found = [
        name or next((part[k] for part in parts.values() if part[k]), "")
        for k, name in enumerate(found)
    ]
    found = joined([part for part in parts.values() if all(part)], found)
    spans = [[as_words(cell) for cell in spread(axis, i, columns)] for i in others]
    for part in [*spans, _sections(axis, head, columns)]:
        # Headings that are centred, or only over some, would be given to the wrong columns.
        twice = _twice(found)
        if all(cell for name, cell in zip(found, part, strict=True) if name in twice):
            found = joined([part], found)
    return [re.sub(r"^'(?=[=+\-@])", "", name) for name in found]  # as `data show` guards them


def _needed(found: list[str], part: list[str]) -> list[str]:
    """Beside "GDP (expenditure)", a plain "GDP" needs the "excluding FISIM" below it."""
    return [
        cell if cell and not UNIT.fullmatch(cell) and sum(name in n for n in found) > 1 else ""
        for name, cell in zip(found, part, strict=True)
    ]


def _twice(found: Sequence[str]) -> set[str]:
    return {name for name, count in Counter(found).items() if name and count > 1}


def _sections(axis: Axis, head: int, columns: list[int]) -> list[str]:
    """Where time runs across, a row with a name and no numbers heads the rows below it."""
    rows, found, last = axis.grid.rows, {}, ""
    for j in range(max(axis.columns, default=-1) + 1, columns[-1] + 1) if axis.grid.across else ():
        if rows[head][j] and not any(rows[i][j] for i in axis.stamps):
            last = rows[head][j].rstrip(":")
        found[j] = last
    return [found.get(j, "") for j in columns]


def aliases(
    axis: Axis, head: int | None, columns: list[int], options: Options
) -> list[tuple[str, ...]]:
    """What else a column answers to: its cell in the row of names, and in any row of codes."""
    if head is None:
        return [("",)] * len(columns)
    grid = axis.grid
    rows = [[grid.rows[i][j] for j in columns] for i in above(axis, options)[-20:]]
    codes = [row for row in rows if not _twice(row)]
    return [
        (
            grid.rows[head][j],
            *(f"{row[k]} ({grid.column(j)})" for row in rows if row[k]),
            *(row[k] for row in codes if row[k]),
        )
        for k, j in enumerate(columns)
    ]
