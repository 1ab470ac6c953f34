"""A column of cells as times, where a cell needs its neighbours to be understood."""

import re
from collections.abc import Sequence
from datetime import date

from fiscalbook.tables._periods import YEAR, Stamp, day, spelt

ERA_YEAR = re.compile(r"[^\x00-\x7f]{2} ?(\d\d?|元) ?年度?")
ORIGINS = {"excel": date(1899, 12, 30).toordinal(), "matlab": -366}  # their day 0


def labels(cells: Sequence[str]) -> list[Stamp | None]:
    """A column's stamps. A quarter or a month with no year takes the last one seen."""
    stamps: list[Stamp | None] = []
    last, borrowing = None, False
    for stamp in _spelt(cells):
        if stamp and stamp.kind != "unordered":
            if stamp.year:
                last, borrowing = stamp, False
            elif stamp.kind == "year" and not borrowing:
                stamp = None  # a total, but not of a year's parts
            else:
                borrowing = stamp.kind != "year"
                stamp = _within(stamp, last)
        stamps.append(stamp)
    return stamps


def paired(parts: Sequence[str], years: Sequence[str]) -> list[Stamp | None]:
    """The stamps of two columns. A year holds until the next one."""
    stamps: list[Stamp | None] = []
    year = None
    for cell, written, beside in zip(parts, years, _spelt(years), strict=True):
        if written:
            year = beside if beside and beside.kind == "year" and beside.year else None
        part = spelt(cell)
        if counted := re.fullmatch(r"(0?[1-9]|1[0-2])(?:\.0*)?", cell):
            part = Stamp("numbered", 0, int(counted[1]))
        elif cell in ("0", "00", "13"):  # how a column of numbers marks the whole year
            part = Stamp("year", 0)
        if part and not part.year and part.kind != "unordered":
            stamps.append(_within(part, year))
        else:
            stamps.append(year if written and not cell else None)
    return stamps


def _within(part: Stamp, year: Stamp | None) -> Stamp | None:
    return year and part._replace(year=year.year, fiscal=year.fiscal)


def _spelt(cells: Sequence[str]) -> list[Stamp | None]:
    """2000-01 and 2001-02 are fiscal years, if no cell like them is anything else."""
    stamps = _with_eras(cells)
    numbered = [k for k, stamp in enumerate(stamps) if stamp and stamp.kind == "numbered"]
    split = [re.match(rf"({YEAR})[-–/](\d\d)\b", cells[k]) for k in numbered]
    if all(each and (int(each[1]) + 1) % 100 == int(each[2]) for each in split):
        for k in numbered:
            stamps[k] = Stamp("year", int(cells[k][:4]), fiscal="begins")
    return stamps


def _with_eras(cells: Sequence[str]) -> list[Stamp | None]:
    """After 平成29年, the next year may be written as 30."""
    stamps = [spelt(cell) for cell in cells]
    last, number = None, 0
    for k, cell in enumerate(cells):
        if last and cell.isdecimal() and int(cell) == number + 1:
            stamps[k] = last = last._replace(year=last.year + 1)
            number += 1
        elif era := stamps[k] and ERA_YEAR.fullmatch(cell):
            last, number = stamps[k], int(era[1].replace("元", "1"))
        elif cell:
            last = None
    return stamps


def numeric(cells: Sequence[str]) -> list[Stamp | None]:
    """A column of numbers read as times: 1980.25 as R writes them, 1980.2, 198004 or 19800401."""
    found = [re.fullmatch(rf"({YEAR})(?:[.,](\d+)|(\d{{1,6}}))?", cell) for cell in cells]
    written = {(match[2] or "").rstrip("0") for match in found if match}
    centred = {"125", "375"} <= written and "25" not in written
    fractions = centred or {"25", "75"} <= written
    compact = any(len(match[3] or "") == 2 for match in found if match)  # years may follow
    padded = "09" in written  # so 1980.1 is October, which has lost its zero

    def stamp(year: int, decimals: str | None, digits: str | None) -> Stamp | None:
        if fractions:
            months = 12 * float(f"0.{decimals or 0}") - 1.5 * centred
            whole = abs(months - round(months)) < 0.07 and -0.5 < months < 11.5 and not digits
            return Stamp("month", year, round(months) + 1) if whole else None
        if compact and not digits and not decimals:
            return Stamp("year", year)
        rest = decimals.ljust(2 * padded, "0") if decimals else digits or "0"
        if len(digits or "") == 4:
            return day(year, int(rest[:2]), int(rest[2:]))
        if len(digits or "") == 6:
            return _coded(year, rest)
        return Stamp("numbered", year, int(rest)) if len(rest) < 3 and 0 < int(rest) < 13 else None

    return [stamp(int(match[1]), match[2], match[3]) if match else None for match in found]


def _coded(year: int, code: str) -> Stamp | None:
    """The time codes of Japan's e-Stat end in the first and the last month, or in zeros."""
    if code in ("000000", "100000"):
        return Stamp("year", year, fiscal="begins" * (code[0] == "1"))
    months = code[2:4] if code[2:4] == code[4:] else f"{code[2:4]}-{code[4:]}"
    return spelt(f"{year}年{months}月") if code.startswith("00") else None


def counted(cells: Sequence[str], origin: str) -> list[Stamp | None]:
    """Excel's or MATLAB's count of days, or Stata's of quarters since 1960."""

    def stamp(count: int) -> Stamp | None:
        if origin == "stata":
            fits = abs(count) < 900
            return Stamp("quarter", 1960 + count // 4, 3 * (count % 4) + 1) if fits else None
        ordinal = ORIGINS[origin] + count
        return (
            day(*date.fromordinal(ordinal).timetuple()[:3])
            if count > 60 and ordinal > 10**5
            else None
        )

    found = (re.fullmatch(r"(-?\d{1,6})(?:[.,]0+)?", cell) for cell in cells)
    return [stamp(int(match[1])) if match else None for match in found]
