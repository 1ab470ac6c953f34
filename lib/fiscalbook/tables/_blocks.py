"""Tables side by side, each with dates of its own."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

from fiscalbook import FiscalbookError
from fiscalbook.tables import _vocabulary as words
from fiscalbook.tables._axis import COUNTS, Axis, candidates, without_datelines
from fiscalbook.tables._numbers import is_number
from fiscalbook.tables._periods import YEAR, Stamp, spelt
from fiscalbook.tables.options import Options, option, shown


def blocks(main: Axis, options: Options, notes: list[str]) -> list[Axis]:
    """The axes of the grid, from left to right, each with the span of columns that it dates."""
    others = _other_axes(main, options) if main.columns else []
    if not others:
        return [main]
    grid, taken = main.grid, {j for axis in (main, *others) for j in axis.columns}
    rows = range(min(main.stamps), len(grid.rows))
    numeric = [
        j for j in main.span if j not in taken and any(is_number(grid.rows[i][j]) for i in rows)
    ]
    edges = sorted(min(axis.columns) for axis in (main, *others))
    leading = bool(numeric) and numeric[-1] < edges[-1] and numeric[0] < edges[0]

    def between(a: int, b: int) -> bool:
        return any(min(a, b) < j < max(a, b) for j in numeric)

    kept = [main]
    for axis in others:
        j, named = min(axis.columns), _named(axis, options)
        apart = all(between(j, min(each.columns)) for each in kept)
        serves = leading or between(j, min((k for k in edges if k > j), default=grid.width))
        row = _disagreement(main, axis)
        if apart and serves and (named or _alike(main, axis, agree=row is None)):
            kept.append(axis)
        elif row is None or not (serves or not apart) or axis.about_series:
            continue
        elif options.time:
            notes.append(f"The dates in {grid.column(j)} differ, and were not used.")
        else:
            raise _two_dates(main, axis, row, apart)
    if len(kept) == 1:
        return kept
    kept.sort(key=lambda axis: min(axis.columns))
    cuts = (
        [max(a.columns) + 1 for a in kept[:-1]] if leading else [min(a.columns) for a in kept[1:]]
    )
    spans = itertools.pairwise([0, *cuts, grid.width])
    return [without_datelines(replace(a, span=range(*s))) for a, s in zip(kept, spans, strict=True)]


def headings(axes: Sequence[Axis]) -> list[str]:
    """What is written above each table to tell it from the others, if anything is."""
    for row in axes[0].grid.rows[: min(min(axis.stamps) for axis in axes)]:
        found = [
            next((row[j] for j in axis.span if row[j] and not _is_timely(row[j])), "")
            for axis in axes
        ]
        if all(found) and len(set(found)) == len(axes):
            return found
    return [""] * len(axes)


def _is_timely(cell: str) -> bool:
    return bool(spelt(cell)) or words.is_a(words.TIME, cell)


def _named(axis: Axis, options: Options) -> bool:
    return any(axis.grid.column_number(j) in options.time for j in axis.columns)


def _other_axes(main: Axis, options: Options) -> list[Axis]:
    grid, top = main.grid, min(main.stamps)
    title = main.title(main.columns[0])

    def suspect(j: int) -> bool:
        cells = (grid.rows[i][j] for i in range(top, len(grid.rows)))
        sample = list(itertools.islice(filter(None, cells), 12))
        if grid.column_number(j) in options.time:
            return True
        timely = main.title(j) == title or words.TIME_WITHIN.search(words.plain(main.title(j)))
        if options.dates in COUNTS:
            return bool(timely and main.title(j))
        if any(spelt(cell) and not is_number(cell) for cell in sample):
            return True
        if not timely and all(re.fullmatch(YEAR, cell) for cell in sample):
            steps = [abs(int(a) - int(b)) for a, b in itertools.pairwise(sample)]
            sides = grid.rows[top][max(main.columns) + 1 : j], grid.rows[top][j + 1 :]
            amid = all(any(map(is_number, side)) for side in sides)
            return amid and len(steps) > 1 and set(steps) == {1}
        return bool(timely) and any(re.match(YEAR, cell) for cell in sample)

    columns = [j for j in main.span if j not in main.columns and suspect(j)]
    taken, found = set(main.columns), []
    for axis in sorted(candidates(grid, options, columns), key=lambda a: a.rank, reverse=True):
        # A column that repeats a few dates all the way down describes the series.
        varied = 2 * len(axis.distinct) / len(axis.stamps) >= len(main.distinct) / len(main.stamps)
        if taken.isdisjoint(axis.columns) and (varied or _named(axis, options)):
            found.append(axis)
            taken.update(axis.columns)
    return found


def _alike(main: Axis, other: Axis, agree: bool) -> bool:
    """Whether both columns are headed as the dates of a table are."""
    ours, theirs = (axis.title(axis.columns[0]) for axis in (main, other))
    if agree:
        return len(other.distinct) == len(main.distinct) and not (ours and ours != theirs)
    after = max(other.columns) + 1
    names_its_series = after < other.grid.width and not other.title(after)
    timely = not theirs or theirs == ours or words.TIME_WITHIN.search(words.plain(theirs))
    return bool(timely or names_its_series) and not other.about_series


def _disagreement(main: Axis, other: Axis) -> int | None:
    """The first row in which the two do not name the same time."""

    def agree(a: Stamp | None, b: Stamp | None) -> bool:
        if a is None or b is None:
            return a is None and b is None
        kinds = {a.kind, b.kind}
        if "unordered" in kinds:
            return len(kinds) == 2 or a == b
        if kinds & {"year", "numbered", "roman"} and len(kinds) == 2:
            return a.year == b.year or bool(a.fiscal or b.fiscal)
        months = 3 if "quarter" in kinds else 1
        return (a.year, (a.month - 1) // months) == (b.year, (b.month - 1) // months)

    def same_period(i: int) -> bool:  # such as a period's first day, and its last
        a, b = main.stamps.get(i), other.stamps.get(i)
        ends = a and b and a.kind == b.kind == "day" and a.year == b.year and a.day == 1 < b.day
        return bool(ends) and abs(main.columns[0] - other.columns[0]) == 1

    rows = sorted({*main.stamps, *other.stamps})
    wrong = (i for i in rows if not agree(main.stamps.get(i), other.stamps.get(i)))
    return next((i for i in wrong if not same_period(i)), None)


def _two_dates(main: Axis, other: Axis, row: int, apart: bool) -> FiscalbookError:
    grid = main.grid
    first, second = sorted((main, other), key=lambda axis: axis.columns)
    a, b = (grid.column_number(axis.columns[0]) for axis in (first, second))
    both = f" If each dates the series beside it, give time=[{a}, {b}] (--time {a} --time {b})."
    return FiscalbookError(
        f"{grid.row(row).capitalize()} has two dates, {shown(first.label(row))} and "
        f"{shown(second.label(row))}.{both * apart} If one dates all the series, choose it: "
        f"{option('time', a)} or {option('time', b)}."
    )
