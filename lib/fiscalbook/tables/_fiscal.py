"""Fiscal years, whose quarters are not those of the calendar."""

import itertools
from collections.abc import Iterable

from fiscalbook import FiscalbookError
from fiscalbook.tables._calendar import LETTERS, first_period, later, ordinal, period
from fiscalbook.tables._periods import Stamp
from fiscalbook.tables.options import Options, option, shown


def in_calendar(
    stamps: Iterable[Stamp], example: str, options: Options, notes: list[str]
) -> dict[Stamp, Stamp]:
    """The calendar's period for each fiscal one. All are of one kind, and in the file's order."""
    own = [stamp for stamp in dict.fromkeys(stamps) if stamp.fiscal]
    if not own:
        return {}
    kind, frequency = own[0].kind, LETTERS[own[0].kind]
    if kind == "year":
        notes.append(
            f"These are fiscal years, and not those of the calendar: {shown(example)} is listed "
            f"as {own[0].year}."
        )
        return {}
    found, opening = _rolled(own)
    first = min(found.values())
    if options.start:
        start = first_period(options)
        if start.kind != kind or (opening > 1 and start.month != first.month):
            raise FiscalbookError(f"start, {period(start)}, does not fit {shown(example)}.")
        shift = ordinal(start, frequency) - ordinal(first, frequency)
        found = {stamp: later(each, shift) for stamp, each in found.items()}
    elif opening == 1 or own[0].fiscal != "begins":
        begins = str(period(later(first, 3 * (opening == 1) // (3 if kind == "quarter" else 1))))
        raise FiscalbookError(
            f"{shown(example)} belongs to a fiscal year, which may begin in any month. Say which "
            f"{kind} of the calendar is the earliest in the table. If its fiscal year began in "
            f"{'April ' * (opening == 1)}{first.year - (first.month < opening)}, that is "
            f"{option('start', begins)}."
        )
    notes.append(f"The years are fiscal years, and {shown(example)} is {period(found[own[0]])}.")
    return found


def _rolled(stamps: list[Stamp]) -> tuple[dict[Stamp, Stamp], int]:
    """Where months are named, the year's first shows in the order: April to December, January."""
    frequency = LETTERS[stamps[0].kind]
    for opening in (*range(1, 13), 1):
        found = {s: Stamp(s.kind, s.year + (s.month < opening), s.month) for s in stamps}
        numbers = [ordinal(stamp, frequency) for stamp in found.values()]
        if {b - a for a, b in itertools.pairwise(numbers)} in ({1}, {-1}):
            break
    if opening > 1:  # several openings may fit, but all give the same periods
        opening = min(s.month for s, each in found.items() if each.year == s.year)
    return found, opening
