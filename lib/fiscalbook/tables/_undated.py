"""Tables without dates, whose rows are counted on from `start`."""

import re
from collections.abc import Sequence
from dataclasses import replace

from fiscalbook import FiscalbookError
from fiscalbook.tables import _vocabulary as words
from fiscalbook.tables._axis import COUNTS, Axis, candidates
from fiscalbook.tables._calendar import first_period, later, period
from fiscalbook.tables._grid import ABSENT, Grid
from fiscalbook.tables._numbers import is_number, readings
from fiscalbook.tables._periods import YEAR, spelt
from fiscalbook.tables.options import Options, option, shown

SAMPLE = 200  # rows that show how a file is split, and which of its columns are numbers
NOT_A_NUMBER = re.compile(r"(?i)#?n/?an?|\.")
UNSPLIT = re.compile(r"[,;|]-?\d")  # a cell that another separator would split


def table_of(grids: Sequence[Grid], options: Options) -> list[Grid]:
    """Of the ways to split one sheet, those that leave the most digits in numbers."""

    def score(grid: Grid) -> tuple[int, bool]:
        numeric = _numeric(grid, options)
        rows = grid.rows[:SAMPLE]
        split = [r for r in rows if not any(UNSPLIT.search(c) and not is_number(c) for c in r)]
        cells = [row[j] for row in split for j in numeric if is_number(row[j])]
        named = any(all(row[j] and not is_number(row[j]) for j in numeric) for row in rows)
        return sum(map(str.isdigit, "".join(cells))), named

    scores = [score(grid) for grid in grids]
    found: list[Grid] = []
    for grid, each in zip(grids, scores, strict=True):
        if each == max(scores) and each[0] and all(grid.width != g.width for g in found):
            found.append(grid)
    return found


def counted_axis(grids: Sequence[Grid], options: Options, notes: list[str]) -> Axis:
    """`grids` are those of `table_of`."""
    grid = grids[0]
    if len(grids) > 1 and len({len(_numeric(each, options)) for each in grids}) > 1:
        ways = [f"{g.width} with {option('separator', g.separator)}" for g in grids]
        raise FiscalbookError(f"Its columns number {' or '.join(ways)}. Say which.")
    filled = [row for row in grid.rows if any(row)]
    if len(filled) < grid.width - 1 and all(
        not readings(row[0]) and is_number(row[-1]) for row in filled
    ):
        grid = grid.turned()  # each row begins with its name
    rows, start = _rows(grid, options), first_period(options)
    stamps = {i: later(start, k) for k, i in enumerate(rows)}
    if stamps[rows[-1]].year >= 2200:
        raise FiscalbookError(f"Its {len(rows):,} rows are too many {start.kind}s to follow start.")
    axis = Axis(grid, (), stamps, range(grid.width))
    _check_years(axis)
    last = period(stamps[rows[-1]])
    notes.append(f"Its {len(rows)} periods are taken as {period(start)} to {last}, in that order.")
    return axis


def no_dates(grids: Sequence[Grid], options: Options) -> FiscalbookError:
    """Why a table of numbers has no dates, and only such remedies as fit it."""
    grid = grids[0]
    text = "No column or row holds dates, such as 1980Q1, 1980-01-01 or 1980."
    for row in grid.rows[len(grid.rows) // 2 :][:1]:
        if odd := [cell for cell in row if re.search(r"\d", cell) and not readings(cell)]:
            text += f" {shown(odd[0])} is not a known spelling of one."
    counts = []
    for origin in COUNTS:
        for axis in candidates(grid, replace(options, dates=origin), range(min(grid.width, 5))):
            years = sorted(stamp.year for stamp in axis.distinct)
            first = axis.stamps[min(axis.stamps)]
            moves = len({(s.year, s.month) for s in axis.distinct}) > 1 and years[0] > 1920
            moves &= origin != "stata" or first not in map(spelt, ("1960Q1", "1960Q2"))
            if moves and axis.steady and 2 * len(axis.stamps) >= sum(map(any, grid.rows)):
                j = axis.columns[0]
                where = f" and {option('time', j + 1)}" if j else ""
                counts.append(
                    f" If {grid.column(j)} counts {first.kind}s from {period(first)} on, give "
                    f"{option('dates', origin)}{where}."
                )
    return FiscalbookError(
        f"{text}{''.join(counts[:1])} If the rows are consecutive periods, oldest first, give the "
        f"first one, such as {option('start', '1980Q1')}, '1980-01' or '1980'."
    )


def _numeric(grid: Grid, options: Options) -> list[int]:
    found = []
    for j in range(grid.width):
        cells = [row[j] for row in grid.rows[:SAMPLE] + grid.rows[SAMPLE:][-SAMPLE:]]
        numbers = [k for k, cell in enumerate(cells) if is_number(cell, options.missing)]
        if len(numbers) > 1:
            within = cells[numbers[0] : numbers[-1]]
            if len(numbers) > sum(not readings(cell, options.missing) for cell in within):
                found.append(j)
    return found


def _rows(grid: Grid, options: Options) -> list[int]:
    """One row too many or too few would shift every date, so a doubtful row is refused."""
    numeric = _numeric(grid, options)
    kept = [
        i
        for i, row in enumerate(grid.rows)
        if grid.number(i) not in options.skip and grid.number(i) > (options.header or 0)
        if grid.width == 1 or row[0] or row[1] is not ABSENT  # else a blank line
    ]

    def is_data(i: int) -> bool:
        cells = [grid.rows[i][j] for j in numeric]
        marks = all(readings(cell, options.missing) for cell in cells)
        return marks and any(cell.lower() not in ("", "x") for cell in cells)

    def refuse(i: int, problem: str) -> FiscalbookError:
        return FiscalbookError(
            f"{grid.row(i).capitalize()} {problem}, or leave it out with "
            f"{option('skip', grid.number(i))}."
        )

    data = list(filter(is_data, kept))
    if not data:
        raise FiscalbookError("No row holds numbers alone, so there is nothing to date.")
    above = [i for i in kept if i < data[0] and any(grid.rows[i])]
    top = [grid.rows[data[0]][j] for j in numeric if grid.rows[data[0]][j]]
    counter = [str(k) for k in range(len(top) + 1)]
    if not above and not options.header and len(top) > 1 and top in (counter[1:], counter[:-1]):
        raise FiscalbookError(
            f"{grid.row(data[0]).capitalize()} may only number the columns. If so, give "
            f"{option('header', grid.number(data[0]))}; if not, add a row of names."
        )
    if above and any(is_number(grid.rows[above[-1]][j]) for j in numeric) and len(above) > 1:
        raise refuse(above[-1], "has both numbers and text. Mend it")
    if not any(map(is_number, top)) and not all(map(NOT_A_NUMBER.fullmatch, top)):
        raise refuse(data[0], "may hold units, or gaps. Write NA in it if it is a period")
    named = bool(options.header) or (above and all(grid.rows[above[-1]][j] for j in numeric))
    first = (above[-1] + 1 if above else 0) if named else data[0]
    rows = [i for i in kept if first <= i <= data[-1]]
    for i in rows:
        if not any(grid.rows[i]):
            raise refuse(i, "is empty. Write NA in it if it is a period")
    if any(words.is_a(words.WHOLE_YEAR, cell) for cell in grid.rows[rows[-1]]):
        raise refuse(rows[-1], "looks like a total. Delete it")
    return rows


def _check_years(axis: Axis) -> None:
    """Labels that could not be read as dates may still show that the count is wrong."""
    for j in axis.span:
        cells = {i: axis.grid.rows[i][j] for i in axis.stamps}
        titled = words.is_a(words.TIME, axis.title(j))
        found = {i: re.search(rf"(?<![\d.,]){YEAR}", cell) for i, cell in cells.items()}
        years = {i: int(year[0]) for i, year in found.items() if year}
        if len(years) < len(cells) or len(set(years.values())) < 2:
            continue
        if titled or not any(map(readings, cells.values())):
            slack = 0 if all(map(str.isdigit, cells.values())) else 1
            for i, year in years.items():
                if abs(year - axis.stamps[i].year) > slack:
                    raise FiscalbookError(
                        f"Counted from start, {axis.grid.row(i)} is {period(axis.stamps[i])}, "
                        f"but it says {shown(cells[i])}. Check start, and the order of the rows."
                    )
