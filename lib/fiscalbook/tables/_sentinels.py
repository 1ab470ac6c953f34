"""Numbers that programs and offices write where there is no value."""

import math
import re
from collections import defaultdict

from fiscalbook.tables._grid import Grid
from fiscalbook.tables.options import option, shown

GAPS = (123456789.0, -123456789.0)  # the VAR Toolbox's mark, which no statistic is by chance
SUSPECT = re.compile(r"-?(?:9{2,}(?:\.9+)?|8{3,}|7{4,}|9{3,}8|2147483647|2147483648|32767|32768)")
HUGE = 1e20  # TSP, GAUSS, Stata and others write a gap as a number beyond this
FAR = 5  # a mark is this many times the size of any true value


def check_sentinels(
    grid: Grid, numbers: dict[tuple[int, int], float], notes: list[str]
) -> dict[tuple[int, int], float]:
    """The numbers, with NaN for a mark beyond doubt. A doubtful one is kept, and named."""
    columns: dict[int, dict[float, int]] = defaultdict(dict)
    for (i, j), x in numbers.items():
        if x == x:
            columns[j].setdefault(x, i)
    gaps: set[tuple[float, int]] = set()
    said: dict[tuple[float, bool], str] = {}
    for j, first in columns.items():
        suspects = {x for x in {min(first), max(first), *GAPS} if x in first and _suspect(x)}
        others = [abs(x) for x in first if x not in suspects]
        if 0 in first and len(others) > 4 and min(first) == 0:
            level = sorted(others)[1:]  # a level, such as GDP, does not fall to nothing
            suspects |= {0.0} if level[0] > max(10, level[-1] / 20) and level[0] % 1 else set()
        for x in sorted(suspects):
            far = abs(x) > FAR * max(others, default=0)
            cell = grid.rows[first[x]][j]
            where = f"{shown(cell)} in {grid.cell(first[x], j)}"
            if far and x in GAPS:
                gaps.add((x, j))
                said.setdefault((x, True), f"{where} is a mark for a gap, and counts as missing.")
            elif (
                far
                or x == 0
                or x in GAPS
                or x <= -999
                or (x < 0 and len(others) == sum(y >= 0 for y in first))
            ):
                remedy = f"If it marks a missing value, give {option('missing', cell)}."
                said.setdefault((x, False), f"{where} was read as a number. {remedy}")
    notes += said.values()
    if not gaps:
        return numbers
    return {(i, j): math.nan if (x, j) in gaps else x for (i, j), x in numbers.items()}


def _suspect(x: float) -> bool:
    return x in GAPS or abs(x) >= HUGE or bool(SUSPECT.fullmatch(repr(x).removesuffix(".0")))
