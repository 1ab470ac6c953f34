"""Which column, or row, of a grid holds the dates."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from fiscalbook.tables import _stamps as stamps_of
from fiscalbook.tables import _vocabulary as words
from fiscalbook.tables._grid import Grid
from fiscalbook.tables._numbers import is_number, readings
from fiscalbook.tables._periods import Stamp, day, spelt
from fiscalbook.tables.options import Options

SEARCHED = 60  # the dates are looked for in this many columns, and as many rows
COUNTS = ("excel", "stata", "matlab")


@dataclass(frozen=True)
class Axis:
    """Stamps by row, in a grid turned so that time runs down.

    `columns` are where they stand, the year's first, and `span` is the columns that they date.
    `spelt` is false for numbers that were taken as dates because they move as dates do.
    """

    grid: Grid
    columns: tuple[int, ...]
    stamps: dict[int, Stamp]
    span: range
    spelt: bool = True

    @cached_property
    def distinct(self) -> set[Stamp]:
        """The different periods. Years count only where there is nothing shorter."""
        found = set(self.stamps.values())
        shorter = {stamp for stamp in found if stamp.kind != "year"}
        return shorter if len(shorter) > 1 else found - shorter

    @cached_property
    def annual(self) -> bool:
        return all(stamp.kind == "year" for stamp in self.distinct)

    @cached_property
    def has_numbers(self) -> bool:
        beside = [j for j in self.span if j not in self.columns]
        return any(is_number(self.grid.rows[i][j]) for i in self.stamps for j in beside)

    @cached_property
    def steady(self) -> bool:
        """Whether most dates follow one another by a month, a quarter or a year."""
        if any(stamp.kind == "unordered" for stamp in self.distinct):
            return True
        months = sorted({12 * stamp.year + stamp.month for stamp in self.distinct})
        steps = Counter(b - a for a, b in itertools.pairwise(months))
        return max(steps[1], steps[3], steps[12]) >= 0.6 * steps.total()

    @property
    def about_series(self) -> bool:
        """Whether these are such dates as those of a release."""
        return any(words.ABOUT_DATES.search(words.plain(self.title(j))) for j in self.columns)

    @property
    def rank(self) -> tuple[bool, int, bool, bool, bool]:
        quarters = any(stamp.kind in ("quarter", "roman") for stamp in self.distinct)
        return self.has_numbers, len(self.distinct), self.spelt, quarters, len(self.columns) == 1

    def label(self, i: int) -> str:
        return " ".join(filter(None, (self.grid.rows[i][j] for j in sorted(self.columns))))

    def title(self, j: int) -> str:
        """The cell above the first date, if it is short enough to be a column's title."""
        first = min(self.stamps, default=0)
        above = (self.grid.rows[i][j] for i in range(first - 1, max(first - 5, -1), -1))
        title = next(filter(None, above), "")
        return title if len(title) <= 30 else ""

    def titled(self, kind: re.Pattern[str]) -> bool:
        return any(words.is_a(kind, self.title(j)) for j in self.columns)


def find_axis(grid: Grid, options: Options) -> Axis | None:
    """The line with the most different dates, if any has two."""
    if grid.width < 2:
        return None
    found: list[Axis] = []
    for turn in (False, True):
        if turn and (options.dates in COUNTS or (options.time and found)):
            break
        view = grid.turned() if turn else grid
        given = [j for j in range(view.width) if view.column_number(j) in options.time]
        first = [0] if options.dates in COUNTS else range(min(view.width, SEARCHED))
        found += candidates(view, options, given if options.time else first)
    return best(found)


def best(found: list[Axis]) -> Axis | None:
    periods = [axis for axis in found if axis.has_numbers and not axis.about_series]
    most = max((len(axis.distinct) for axis in periods), default=0)
    found = [axis for axis in found if not axis.about_series or len(axis.distinct) > 2 * most]
    finer = {axis.grid.across for axis in periods if axis.steady and not axis.annual}
    found = [axis for axis in found if not (axis.annual and axis.grid.across in finer)]
    if any(axis.annual and axis.titled(words.TIME) for axis in periods):
        found = [axis for axis in found if not axis.annual or axis.titled(words.TIME)]
    return max(found, key=lambda axis: axis.rank, default=None)


def candidates(grid: Grid, options: Options, columns: Iterable[int]) -> list[Axis]:
    """Every reading of those columns as dates, alone or with another column."""
    found = (axis for axis in _readings(grid, options, list(columns)) if len(axis.distinct) > 1)
    return [axis for axis in map(without_datelines, found) if len(axis.distinct) > 1]


def _readings(grid: Grid, options: Options, columns: list[int]) -> Iterator[Axis]:
    kept = [i for i in range(len(grid.rows)) if grid.number(i) not in options.skip]

    def cells(j: int) -> list[str]:
        return [grid.rows[i][j] for i in kept]

    def axis(stamps: list[Stamp | None], *columns: int, spelt: bool = True) -> Axis:
        found = {i: stamp for i, stamp in zip(kept, stamps, strict=True) if stamp}
        return Axis(grid, columns, found, range(grid.width), spelt)

    if options.dates in COUNTS:
        yield from (axis(stamps_of.counted(cells(j), str(options.dates)), j) for j in columns)
        return
    years = []
    for j in columns:
        plain = axis(stamps_of.labels(cells(j)), j)
        if not plain.annual or _runs_like_years(plain, bool(options.time)):
            yield plain
        if _runs_like_time(guess := axis(stamps_of.numeric(cells(j)), j, spelt=False)):
            yield guess
        if 2 * sum(stamp.kind == "year" for stamp in plain.stamps.values()) > len(plain.stamps):
            years.append(j)
    near = {k for j in years for k in range(max(j - 12, 0), min(j + 13, grid.width))}
    for k in sorted(near - set(years) | {k for k in near if _has_parts(cells(k)[:200])}):
        named = _has_parts(cells(k)[:200])
        others = sorted((j for j in years if j != k), key=lambda j: abs(j - k))
        for j in others[:2]:
            if not named and abs(j - k) > 1 and not _has_title(cells(k)[:SEARCHED]):
                continue
            pair = axis(stamps_of.paired(cells(k), cells(j)), j, k, spelt=named)
            if pair.annual or not _holds_years(pair):
                continue
            if named and _steps(pair) >= 0.6:
                yield pair
                break
            if not named and _counts_parts(pair):
                yield _with_days(pair)
                break


def _has_parts(cells: list[str]) -> bool:
    """Whether a column names quarters or months without their years."""
    found = {stamp for cell in set(cells) if (stamp := spelt(cell)) and not stamp.year}
    return sum(stamp.kind not in ("year", "unordered") for stamp in found) > 1


def _has_title(cells: list[str]) -> bool:
    kinds = words.QUARTERS, words.MONTHS
    return any(words.is_a(kind, cell) for cell in cells if cell[:1].isalpha() for kind in kinds)


def _holds_years(pair: Axis) -> bool:
    """Not so the first row of a table that has its years down and its quarters across."""
    rows, j = pair.grid.rows, pair.columns[0]
    cells = [row[j] for row in rows[min(pair.stamps) :] if is_number(row[j])]
    era = not rows[min(pair.stamps)][j].isascii()  # whose years may go on as bare numbers
    if not era and sum(bool(spelt(cell)) for cell in cells) < 0.7 * len(cells):
        return False
    year = pair.stamps[min(pair.stamps)].year
    beside = {spelt(cell) for cell in rows[min(pair.stamps)][max(j - 1, 0) : j + 2]}
    others = {Stamp("year", year - 1), Stamp("year", year + 1)}
    return len({stamp.year for stamp in pair.distinct}) > 1 or not beside & others


def _counts_parts(pair: Axis) -> bool:
    """Whether the small numbers beside the years count quarters or months, and not regions."""
    title = pair.title(pair.columns[1])
    if words.is_a(words.QUARTERS, title) or words.is_a(words.MONTHS, title):
        return _steps(pair) >= 0.6
    return _runs_like_time(pair) and not words.is_a(words.CODE, title)


def _with_days(pair: Axis) -> Axis:
    """A third column may hold the day of the month."""
    for j in range(max(min(pair.columns) - 1, 0), min(max(pair.columns) + 2, pair.grid.width)):
        if j not in pair.columns and words.is_a(words.DAYS, pair.title(j)):
            cells = {i: pair.grid.rows[i][j] for i in pair.stamps}
            days = {
                i: day(stamp.year, stamp.month, int(cells[i]))
                for i, stamp in pair.stamps.items()
                if re.fullmatch(r"\d\d?", cells[i])
            }
            stamps = {i: stamp for i, stamp in days.items() if stamp}
            return replace(pair, columns=(*pair.columns, j), stamps=stamps)
    return pair


def _steps(axis: Axis) -> float:
    """The share of dates that lie within a year of the one before. Order is not asked of a
    long table that has most periods of its years."""
    years = [stamp.year for stamp in axis.stamps.values() if stamp.kind != "year"]
    if len(axis.distinct) >= 3 * (max(years, default=0) - min(years, default=0) + 1):
        return 1
    return sum(abs(a - b) <= 1 for a, b in itertools.pairwise(years)) / max(len(years) - 1, 1)


def _runs_like_time(axis: Axis) -> bool:
    """Numbers are dates only if they move as dates do: in small steps, several to a year."""
    if axis.annual:
        return False
    years = len({stamp.year for stamp in axis.distinct})
    if axis.titled(words.TIME) and axis.steady and _filled(axis) >= 0.8:
        return True
    several = len(axis.stamps) >= 4 and len(axis.distinct) >= 2 * years
    return several and _steps(axis) >= 0.8 and _filled(axis) >= 0.5


def _runs_like_years(axis: Axis, named: bool) -> bool:
    """1980 is also a number, so years must fill their column, and follow one another."""
    if len(axis.distinct) < 2 or _filled(axis) < 0.7:
        return False
    return named or axis.steady or axis.titled(words.TIME)


def _filled(axis: Axis) -> float:
    """The share of the column's numbers that are dates."""
    rows = [i for i in range(min(axis.stamps), len(axis.grid.rows)) if i not in axis.stamps]
    others = sum(is_number(axis.grid.rows[i][axis.columns[-1]]) for i in rows)
    return len(axis.stamps) / (len(axis.stamps) + others)


def without_datelines(axis: Axis) -> Axis:
    """A date with no value beside it, away from the table, is part of a title or a note."""
    rows, stamps = axis.grid.rows, axis.stamps
    beside = [j for j in axis.span if j not in axis.columns]

    def filled(i: int) -> bool:
        return any(rows[i][j] and readings(rows[i][j]) for j in beside)

    first = next(filter(filled, stamps), None)
    last = next(filter(filled, reversed(stamps)), None)
    if first is None or last is None:
        return axis
    while first - 1 in stamps:
        first -= 1
    while last + 1 in stamps:
        last += 1
    return replace(axis, stamps={i: s for i, s in stamps.items() if first <= i <= last})
