"""Periods that share a cell with a name, or that stand once for several rows."""

import re
from dataclasses import replace

from fiscalbook.tables._axis import SEARCHED, Axis
from fiscalbook.tables._grid import Grid
from fiscalbook.tables._numbers import is_number, readings
from fiscalbook.tables._periods import YEAR, spelt

BREAK = re.compile(rf"[ _;]+|(?<=[^\W\d])(?={YEAR})")


def with_periods_apart(grid: Grid) -> Grid | None:
    """A row of headings such as "Constant prices 2023K1" as two rows: words, and periods."""
    for i, row in enumerate(grid.rows[:SEARCHED][: len(grid.rows) - 1]):
        if sum(bool(re.search(YEAR, cell)) for cell in row) < 2:
            continue
        words, periods = map(list, zip(*map(_apart, row), strict=True))
        below = next(filter(any, grid.rows[i + 1 :]), [""] * grid.width)
        labelled = any(not readings(below[j]) for j, period in enumerate(periods) if not period)
        if labelled and len(set(periods) - {""}) > 1:
            rows = [*grid.rows[:i], words, periods, *grid.rows[i + 1 :]]
            return replace(grid, rows=rows, lines=[*grid.lines[: i + 1], *grid.lines[i:]])
    return None


def _apart(cell: str) -> tuple[str, str]:
    """The longest period at either end, or in fields such as "1 kwartał;ogółem;2022"."""
    fields = {field: spelt(field) for field in cell.split(";")}
    timely = [field for field, stamp in fields.items() if stamp and stamp[:2] != ("year", 0)]
    ways = [(" ".join(field for field in fields if field not in timely), " ".join(timely))]
    for cut in BREAK.finditer(cell[:200]):
        before, after = cell[: cut.start()], cell[cut.end() :]
        ways += [(before, after), (after, before)]
    dated = [way for way in ways if (stamp := spelt(way[1])) and stamp.year]
    return max(dated, key=lambda way: len(way[1]), default=(cell, ""))


def filled_down(axis: Axis) -> Axis:
    """Where every date has rows below it with other labels and no date, it dates those too."""
    rows, stamps = axis.grid.rows, dict(axis.stamps)
    beside = [j for j in axis.span if j not in axis.columns]

    def labels(i: int) -> list[str]:
        return [rows[i][j] for j in beside if not readings(rows[i][j])]

    for first, stamp in axis.stamps.items() if axis.columns else ():
        i = first + 1
        own = labels(first)
        while own and i < len(rows) and not axis.label(i) and labels(i) not in ([], own):
            if not any(is_number(rows[i][j]) for j in beside) and i > max(axis.stamps):
                break
            stamps[i], i = stamp, i + 1
        if i == first + 1:
            return axis
    return replace(axis, stamps=dict(sorted(stamps.items())))
