"""What a table's dates mean once all are seen: their order, their kind and their frequency."""

import itertools
import re
import statistics
from collections import defaultdict
from collections.abc import Mapping
from datetime import date

import pandas as pd

from fiscalbook import FiscalbookError
from fiscalbook.tables import _periods as periods
from fiscalbook.tables import _vocabulary as words
from fiscalbook.tables._axis import Axis
from fiscalbook.tables._periods import Stamp
from fiscalbook.tables.options import UNITS, Options, coarser, option, shown

ORDERS = {"dmy": (2, 1, 0), "mdy": (2, 0, 1), "ymd": (0, 1, 2)}
LETTERS = {unit: letter for letter, unit in UNITS.items()}
MONTHS_IN = {"M": 1, "Q": 3, "Y": 12}
EPOCH = date(1970, 1, 1).toordinal()

Dated = dict[str, dict[int, Stamp]]  # by frequency, the stamps of its rows


def ordinal(stamp: Stamp, frequency: str) -> int:
    """The number that pandas gives to the period."""
    if frequency == "D":
        return date(stamp.year, stamp.month, stamp.day).toordinal() - EPOCH
    return (12 * (stamp.year - 1970) + stamp.month - 1) // MONTHS_IN[frequency]


def period(stamp: Stamp, frequency: str | None = None) -> pd.Period:
    frequency = frequency or LETTERS[stamp.kind]
    return pd.Period(ordinal=ordinal(stamp, frequency), freq=frequency)


def later(stamp: Stamp, count: int) -> Stamp:
    """The year, quarter or month that comes `count` after this one."""
    year, month = divmod(
        12 * stamp.year + stamp.month - 1 + count * MONTHS_IN[LETTERS[stamp.kind]], 12
    )
    return Stamp(stamp.kind, year, month + 1)


def first_period(options: Options) -> Stamp:
    """What `start` says."""
    text = str(options.start).strip()
    stamp = periods.spelt(text)
    if re.fullmatch(rf"{periods.YEAR}-(?:0[1-9]|1[0-2])", text):
        return Stamp("month", int(text[:4]), int(text[5:]))
    if (
        not stamp
        or not stamp.year
        or stamp.fiscal
        or stamp.kind not in ("year", "quarter", "month")
    ):
        raise FiscalbookError(
            f"start must be a quarter, a month or a year, such as {option('start', '1980Q1')}, "
            f"'1980-01' or '1980', not {shown(text)}."
        )
    return stamp


def resolved(axis: Axis, options: Options, notes: list[str]) -> dict[int, Stamp]:
    """The stamps, each now a year, a quarter, a month, a day or some other span."""
    stamps = dict(axis.stamps)
    numbers = {stamp.month for stamp in stamps.values() if stamp.kind == "numbered"}
    if numbers == {1, 2, 3, 4, 5} and len(axis.columns) > 1 and axis.titled(words.QUARTERS):
        fifth = {i: s for i, s in stamps.items() if s.month == 5}  # the whole year
        stamps |= {i: s._replace(kind="year", month=1) for i, s in fifth.items()}
    for kind in ("numbered", "roman"):
        if own := {i: stamp for i, stamp in stamps.items() if stamp.kind == kind}:
            quarters = _are_quarters(list(own.values()), axis, notes)
            for i, stamp in own.items():
                month = 3 * stamp.month - 2 if quarters else stamp.month
                stamps[i] = stamp._replace(kind="quarter" if quarters else "month", month=month)
    seen = set(stamps.values())
    for i, stamp in stamps.items():
        if stamp.kind == "opening":
            quarter = stamp._replace(kind="quarter")
            stamps[i] = stamp._replace(kind="other") if quarter in seen else quarter
    if unordered := {i: s[1:4] for i, s in stamps.items() if s.kind == "unordered"}:
        stamps |= _in_order(unordered, axis, options.dates)
    if axis.titled(words.FISCAL):
        for i, stamp in stamps.items():
            if stamp.kind != "day":
                stamps[i] = stamp._replace(fiscal=stamp.fiscal or "named")
    return stamps


def _are_quarters(stamps: list[Stamp], axis: Axis, notes: list[str]) -> bool:
    """Numbers that stop at 4 in more than one year count quarters, and so do 1980:3 and I to IV."""
    most, years = max(stamp.month for stamp in stamps), len({stamp.year for stamp in stamps})
    title = axis.title(axis.columns[-1])
    if len(axis.columns) == 1 and len(title) < 3:
        title = ""  # above whole dates, t is time and not a quarter
    if most <= 2 and (years > 2 or words.is_a(words.HALVES, title)) and len(set(stamps)) > years:
        raise FiscalbookError("Its years have two parts. Half-years cannot be read.")
    if most > 4 or words.is_a(words.MONTHS, title):
        quarters = False
    else:
        short = re.fullmatch(r"\d{4}[:.]?[1-4]", axis.label(min(axis.stamps)))
        quarters = (
            bool(short)
            or years > 1
            or stamps[0].kind == "roman"
            or words.is_a(words.QUARTERS, title)
        )
    known = any(words.is_a(kind, title) for kind in (words.TIME, words.QUARTERS, words.MONTHS))
    if len(axis.columns) > 1 and not axis.spelt and title and not known:
        notes.append(f"{shown(title)} is taken to count {'quarters' if quarters else 'months'}.")
    return quarters


def _in_order(
    numbers: dict[int, tuple[int, int, int]], axis: Axis, order: str | None
) -> dict[int, Stamp]:
    """01/04/1980 is settled by a day past 12, or by all dates opening or closing a month."""
    readings = {}
    for name, places in ORDERS.items():
        days = {i: periods.day(*(n[k] for k in places)) for i, n in numbers.items()}
        readings[name] = {i: stamp for i, stamp in days.items() if stamp}
    valid = [name for name, days in readings.items() if len(days) == len(numbers)]
    if not valid or (order in ORDERS and order not in valid):
        tried = readings[str(order)] if valid else max(readings.values(), key=len)
        i = min(numbers.keys() - tried.keys())
        remedy = option("dates", valid[0]) if valid else option("skip", axis.grid.number(i))
        raise FiscalbookError(
            f"{shown(axis.label(i))} in {axis.grid.row(i)} is no date in the order that "
            f"{'was given' if valid else 'the others have'}. Mend it, or give {remedy}."
        )
    regular = [
        name
        for name in valid
        if all(s.day in (1, periods.days_in(s.year, s.month)) for s in readings[name].values())
    ]
    likely = [str(order)] if order in ORDERS else regular or valid
    for i in numbers:
        if len({readings[name][i] for name in likely}) > 1:
            ways = [f"{period(readings[n][i])} with {option('dates', n)}" for n in likely]
            raise FiscalbookError(
                f"{shown(axis.label(i))} in {axis.grid.row(i)} is {' and '.join(ways)}. Say which."
            )
    return readings[likely[0]]


def by_frequency(
    axis: Axis, stamps: Mapping[int, Stamp], options: Options, notes: list[str]
) -> Dated:
    """The rows to use. One table may list years, quarters and months."""
    kinds: Dated = defaultdict(dict)
    calendar = {stamp.kind for stamp in stamps.values() if not stamp.fiscal}
    for i, stamp in stamps.items():
        kinds["other" if stamp.fiscal and stamp.kind in calendar else stamp.kind][i] = stamp
    other = kinds.pop("other", {})
    _check_spans(axis, other, kinds, options)
    if "quarter" in kinds and "month" not in kinds:
        kinds["quarter"] |= kinds.pop("day", {})
    dated = {LETTERS[kind]: kinds[kind] for kind in ("year", "quarter") if kind in kinds}
    if days := kinds["month"] | kinds["day"]:
        own = _frequency(days)
        own = "M" if own in dated and kinds["month"] else own
        dated[own] = dated.get(own, {}) | days
        first = min(days)
        if own == "Y" and days[first].month not in (1, 12):
            notes.append(
                f"The dates are a year apart, and {shown(axis.label(first))} is taken as the "
                f"year {days[first].year}. They may be fiscal years."
            )
    wanted = options.wanted or "Q"
    usable = [each for each in dated if not coarser(each, wanted)] or list(dated)
    if not options.aggregate:
        usable = [max(usable, key=list(UNITS).index)]
    left = {f"{UNITS[each]}s": dated[each] for each in dated if each not in usable}
    for what, rows in {**left, "other spans of time": other}.items():
        if filled := [i for i in rows if sum(map(bool, axis.grid.rows[i])) > 1]:
            i = filled[0]
            notes.append(
                f"Left out the figures for {what}, the first in {axis.grid.row(i)} "
                f"({shown(axis.label(i))})."
            )
    return {each: dict(sorted(dated[each].items())) for each in usable}


def _check_spans(axis: Axis, other: Mapping[int, Stamp], kinds: Dated, options: Options) -> None:
    """Half-years alone will not do, nor will figures that run from the start of each year."""
    parts = {s.month for kind in kinds.keys() - {"year"} for s in kinds[kind].values()}
    if other and (not kinds or (parts == {1} and options.wanted != "Y")):
        i = min(other)
        years = f" For its whole years, give {option('frequency', 'annual')}." * ("year" in kinds)
        raise FiscalbookError(
            f"{shown(axis.label(i))} in {axis.grid.row(i)} is not a year, a quarter or a month. "
            f"Half-years, and sums since the start of the year, cannot be read.{years}"
        )


def _frequency(days: Mapping[int, Stamp]) -> str:
    ordered = sorted({ordinal(stamp, "D") for stamp in days.values()})
    steps = [b - a for a, b in itertools.pairwise(ordered)] or [90]
    step = statistics.median_low(steps)
    return "Y" if min(steps) > 300 else "Q" if step > 75 else "M" if step > 25 else "D"
