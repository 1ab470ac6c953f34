"""Columns of numbers that are no series: codes, row numbers, and the date once more."""

import itertools
import re
from collections import Counter
from collections.abc import Mapping, Sequence

from fiscalbook.tables import _vocabulary as words
from fiscalbook.tables._axis import Axis
from fiscalbook.tables._periods import Stamp


def roles(
    axis: Axis,
    stamps: Mapping[int, Stamp],
    numeric: Sequence[int],
    title: Sequence[str],
    labelled: bool,
) -> dict[int, str]:
    """By column: "code", "row number" or "date". At least one column is left as a series.

    Unless the table is `labelled` with text, numbers that tell its repeated dates apart are codes.
    """
    found = {}
    repeats = max(Counter(stamps.values()).values())
    for j in numeric:
        cells = [axis.grid.rows[i][j] for i in stamps]
        whole = all(re.fullmatch(r"\d{1,18}", cell, re.ASCII) for cell in cells)
        before = j < min(axis.columns, default=axis.span[0] + 1) and not axis.grid.across
        if _is_date(cells, list(stamps.values()), title[j], whole):
            found[j] = "date"
        elif not whole:
            continue
        elif _counts_rows(cells, title[j], before and any(title), before and bool(axis.columns)):
            found[j] = "row number"
        elif _is_code(cells, title[j], before and bool(axis.columns), repeats):
            found[j] = "code"
        elif not labelled and 1 < len(set(cells)) <= min(repeats, len(cells) / 2):
            apart = len(set(zip(cells, stamps.values(), strict=True))) == len(cells)
            found |= {j: "code"} if apart else {}
    return found if len(found) < len(numeric) else {}


def _is_date(cells: list[str], stamps: list[Stamp], title: str, whole: bool) -> bool:
    years = all(cell[:4] == str(stamp.year) for cell, stamp in zip(cells, stamps, strict=True))
    if years and len({stamp.year for stamp in stamps}) > 2:
        return True
    timely = words.is_a(words.TIME, title) or words.is_a(words.DAYS, title)
    within = words.TIME_WITHIN.search(words.plain(title))
    return bool(years and within) or (timely and whole)


def _counts_rows(cells: list[str], title: str, first: bool, dated: bool) -> bool:
    """R and pandas write their row numbers first, under no name, and keep them in a subset."""
    steps = {int(b) - int(a) for a, b in itertools.pairwise(cells)}
    if not title:
        return first and (steps == {1} or (dated and len(set(cells)) == len(cells)))
    named = words.is_a(words.COUNTER, title) or (first and title in ("X", "n", "N"))
    return named and steps in ({1}, {-1}) and (first or int(min(cells, key=int)) < 2)


def _is_code(cells: list[str], title: str, before: bool, repeats: int) -> bool:
    count = len(set(cells))
    if any(len(cell) > 1 and cell[0] == "0" for cell in cells) and 2 * count <= len(cells):
        return True
    if words.is_a(words.CODE, title):  # but a series may be called "state" or "country"
        return before or (2 * count <= len(cells) and count <= 2 * repeats)
    return before and count == 1 and len(cells) > 2
