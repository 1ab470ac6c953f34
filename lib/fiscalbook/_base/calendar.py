"""The periods that an index stands for, however it spells them."""

import contextlib
import datetime
import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fiscalbook import FiscalbookError
from fiscalbook._base.doubts import doubt

YEAR, MARK = r"(?P<year>1[5-9]\d\d|2[01]\d\d)", r"\W*(?:[PRE]\W*)?"  # as in "2024Q4 (p)"
SPELLINGS = [
    (frequency, re.compile(pattern + MARK))
    for frequency, pattern in [
        ("Q", rf"{YEAR}[\W_]*[QTK]\s?(?P<part>[1-4])"),
        ("Q", rf"[QTK](?P<part>[1-4])[\W_]*{YEAR}"),
        ("Q", rf"(?P<part>[1-4])\s?[QT][\W_]*{YEAR}"),
        ("M", rf"{YEAR}[\W_]*M(?P<part>0?[1-9]|1[0-2])"),
        ("M or Q", rf"{YEAR}[\W_]*(?P<part>0?[1-9]|1[0-2])"),
        ("Y", YEAR),
    ]
]
ROMAN = {"I": "Q1", "II": "Q2", "III": "Q3", "IV": "Q4"}
BY_MONTHS = {1: "M", 3: "Q", 12: "Y"}
PER_YEAR = {"M": 12, "Q": 4, "Y": 1}
DATE_COLUMNS = ("date", "time", "period", "quarter", "month", "obs", "year")


def dated(index: pd.Index) -> pd.Index:
    """Months, quarters or years as a PeriodIndex, other dates as dates, and the rest as it is.

    Years that are plain numbers, such as 1950 or 1950.25, stay numbers.
    """
    if isinstance(index, pd.PeriodIndex | pd.RangeIndex) or not len(index):
        return index
    index = _plain(index)
    if index.inferred_type == "string" and not index.hasnans:
        return _from_text(index)
    if index.dtype.kind in "iuf" and (text := _codes(index.to_numpy(float, na_value=np.nan))):
        found = _from_text(pd.Index(text))
        return found if _is_calendar(found) else index
    return _coarsened(index)


def per_year(index: pd.Index) -> int | None:
    """12, 4 or 1 for monthly, quarterly or annual data. Otherwise None."""
    when = dated(index)
    if isinstance(when, pd.PeriodIndex):
        return PER_YEAR.get(when.freqstr.partition("-")[0])
    if _in_years(when) and len(when) > 1:
        step = np.median(np.abs(np.diff(when.to_numpy(float))))
        return next((each for each in PER_YEAR.values() if abs(step * each - 1) < 0.1), None)
    return None


def check_consecutive(index: pd.Index, what: str, advice: str = "") -> None:
    """Refuse periods with a gap or a repeat, or in reverse. Doubt labels that cannot be checked."""
    when = dated(index)
    if (row := first_break(when)) is not None:
        problem = f"{what} go from {index[row]} to {index[row + 1]}."
        if _is_calendar(when) or _in_years(when):
            raise FiscalbookError(f"{problem} Periods must be consecutive, oldest first.{advice}")
        doubt(
            f"{problem} The rows are taken as consecutive periods. If they are, number them "
            "afresh with .reset_index(drop=True)."
        )
    elif not _is_calendar(when) and when.dtype.kind not in "iufm" and len(when) > 1:
        for _, pattern in SPELLINGS:
            odd = [label for label in when if not pattern.fullmatch(_tidy(label))]
            if 0 < len(odd) < len(when) / 2:
                raise FiscalbookError(f"{what} have a row {odd[0]!r}, unlike their other periods.")
        doubt(
            f"{what} have labels such as {index[0]!r}, which cannot be read as periods. So nothing "
            "checks that the rows are consecutive, oldest first. Index them by period or by date."
        )


def first_break(when: pd.Index) -> int | None:
    """The first row of a `dated` index that the next one does not follow."""
    if len(when) < 2:
        return None
    if isinstance(when, pd.PeriodIndex):
        wrong = np.asarray(when[1:] != when[:-1] + 1)
    elif isinstance(when, pd.DatetimeIndex):
        days = np.asarray((when[1:] - when[:-1]) / pd.Timedelta(days=1))
        wrong = _uneven(days, least=6)  # trading days and event dates need only rise
    elif _in_years(when):
        steps = np.diff(when.to_numpy(float))
        wrong = _uneven(steps, least=0.08, regular=per_year(when) is not None)
    elif when.dtype.kind in "iuf":  # row numbers, which may count down or in steps
        steps = np.diff(when.to_numpy(float, na_value=np.nan))
        wrong = (steps == 0) | ~np.isclose(steps, np.median(steps), rtol=0.1, atol=0)
    else:
        return None
    return int(wrong.argmax()) if wrong.any() else None


def date_column(frame: pd.DataFrame) -> tuple[list[str], pd.Index] | None:
    """The names of the column, or two, that date a table's rows, and those dates."""
    lowered = {str(name).strip().lower(): k for k, name in enumerate(frame.columns)}
    parts = [name for name in ("quarter", "qtr", "month") if name in lowered and "year" in lowered]
    choices = [[lowered["year"], lowered[name]] for name in parts]
    choices += [[k] for k, dtype in enumerate(frame.dtypes) if dtype.kind not in "iufbc"]
    choices += [[lowered[name]] for name in DATE_COLUMNS if name in lowered]
    for columns in choices:
        index = pd.MultiIndex.from_arrays([frame.iloc[:, k] for k in columns])
        when = dated(index)
        if (_is_calendar(when) or _in_years(when)) and when.nunique() > len(when) / 2 + 1:
            return [str(frame.columns[k]) for k in columns], when
    return None


def following(index: pd.Index, periods: int) -> pd.Index:
    """Labels for the periods after the last. Without a calendar, they are row numbers."""
    when, ahead = dated(index), np.arange(1, periods + 1)
    if isinstance(when, pd.DatetimeIndex) and when.freq:
        return pd.date_range(when[-1], periods=periods + 1, freq=when.freq)[1:]
    if isinstance(when, pd.PeriodIndex):
        return pd.period_range(when[-1] + 1, periods=periods)
    if when.dtype.kind in "iuf":
        step = (when[-1] - when[0]) / (len(when) - 1)
        labels: pd.Index = pd.Index(when[-1] + ahead * (int(step) if step == int(step) else step))
        return labels
    return pd.RangeIndex(len(index), len(index) + periods)


def matched(extra: pd.DataFrame, index: pd.Index, what: str) -> pd.DataFrame:
    """The rows of `extra` in the periods of `index`, with NaN where it has none."""
    ours, theirs = dated(index), dated(extra.index)
    if isinstance(ours, pd.PeriodIndex) or isinstance(theirs, pd.PeriodIndex):
        ours, theirs = as_periods(ours), as_periods(theirs)
    if isinstance(ours, pd.PeriodIndex):
        if isinstance(theirs, pd.DatetimeIndex):  # the days of events, perhaps
            theirs = theirs.tz_localize(None).to_period(ours.freqstr)
        if isinstance(theirs, pd.PeriodIndex) and theirs.freqstr != ours.freqstr:
            raise FiscalbookError(
                f"{what}: its periods are like {theirs[0]} ({theirs.freqstr}), and those of the "
                f"data like {ours[0]} ({ours.freqstr}). Give one value in each period of the data."
            )
    if theirs.has_duplicates or ours.has_duplicates:
        twice = theirs if theirs.has_duplicates else ours
        raise FiscalbookError(
            f"{what}: {twice[twice.duplicated()][0]} occurs twice. Give one value a period."
        )
    return extra.set_axis(theirs).reindex(ours).set_axis(index)


def as_periods(index: pd.Index) -> pd.Index:
    """As `dated`, but years that are plain numbers become periods too."""
    when = dated(index)
    if not _in_years(when):
        return when
    years = when.to_numpy(float)
    count = per_year(when) or 1
    if not np.allclose(years * count, np.round(years * count), rtol=0, atol=0.1):
        return when
    ordinals = np.round((years - 1970) * count).astype(np.int64)
    return pd.PeriodIndex.from_ordinals(ordinals, freq=BY_MONTHS[12 // count])


def _is_calendar(index: pd.Index) -> bool:
    return isinstance(index, pd.PeriodIndex | pd.DatetimeIndex)


def _in_years(index: pd.Index) -> bool:
    return bool(
        index.dtype.kind in "iuf" and len(index) and 1500 < index.min() <= index.max() < 2200
    )


def _uneven(steps: NDArray[np.float64], least: float, regular: bool = False) -> NDArray[np.bool]:
    """Steps that do not rise and, if most are of one size above `least`, those that are not."""
    usual = np.median(steps)
    regular = regular or bool(usual > least and (np.abs(steps - usual) < usual / 6).mean() > 0.9)
    return np.asarray(~(steps > 0) | (regular & (np.abs(steps - usual) > usual / 2)))


def _plain(index: pd.Index) -> pd.Index:
    """One level, of its labels' own type. Levels such as year and quarter are joined as text."""
    if isinstance(index, pd.MultiIndex):
        levels = [index.get_level_values(k) for k in range(index.nlevels)]
        levels = [level for level in levels if level.nunique() > 1] or levels[-1:]
        joined = (" ".join(map(str, labels)) for labels in zip(*levels, strict=True))
        index = levels[0] if len(levels) == 1 else pd.Index(list(joined))
    if index.dtype == object or isinstance(index, pd.CategoricalIndex):
        if all(isinstance(label, datetime.date) for label in index):
            with contextlib.suppress(TypeError, ValueError):
                return pd.DatetimeIndex(list(index))
        index = pd.Index(list(index), tupleize_cols=False)
    return index


def _codes(numbers: NDArray[np.float64]) -> list[str] | None:
    """As text, numbers that spell a period: 19801, 198001, 19800131, 1980.1 or 1980.01."""
    for places in range(3):
        if np.allclose(numbers, numbers.round(places), rtol=0, atol=1e-6):
            spelt = numbers.min() > 15_000 if places == 0 else 1500 < numbers.min() < 2200
            return [f"{x:.{places}f}" for x in numbers] if spelt else None
    return None


def _tidy(label: object) -> str:
    return re.sub(r"\b(IV|I{1,3})\b", lambda found: ROMAN[found[0]], str(label).strip().upper())


def _from_text(index: pd.Index) -> pd.Index:
    labels = [_tidy(label) for label in index]
    for frequency, pattern in SPELLINGS:
        found = [each.groupdict() for label in labels if (each := pattern.fullmatch(label))]
        if len(found) < len(labels):
            continue
        years, parts = (np.array([int(f.get(key, 1)) for f in found]) for key in ("year", "part"))
        if frequency == "M or Q":
            frequency = "Q" if parts.max() == 4 and {2, 3} & set(parts) else "M"
        ordinals = (years - 1970) * PER_YEAR[frequency] + parts - 1
        periods = pd.PeriodIndex.from_ordinals(ordinals, freq=frequency)
        if frequency == "M" and len(periods) > 1 and not (np.diff(ordinals) % 3).any():
            return _coarsened(periods.to_timestamp())  # quarters or years, named by one month
        return periods
    numbered = [re.fullmatch(r"([A-Z _]*)(\d{1,4})", label) for label in labels]
    if len({each and each[1] for each in numbered}) == 1 and numbered[0]:
        return pd.Index([int(each[2]) for each in numbered if each])  # such as "obs 17"
    if all(re.search(YEAR, label) and not re.fullmatch(r"\d+\.\d+", label) for label in labels):
        return _from_dates(index)
    return index


def _from_dates(index: pd.Index) -> pd.Index:
    """Dates as text. Where the day could come first, the reading that gives a calendar wins."""
    readings = []
    for day_first in (False, True):
        with contextlib.suppress(ValueError):
            readings.append(_coarsened(pd.to_datetime(index, format="mixed", dayfirst=day_first)))
            if isinstance(readings[-1], pd.PeriodIndex) or re.match(YEAR, str(index[0])):
                return readings[-1]
    in_order = [each for each in readings if each.is_monotonic_increasing]
    return [*in_order, *readings, index][0]


def _coarsened(index: pd.Index) -> pd.Index:
    """Dates as months, quarters or years, if they fall on much the same day of each."""
    if isinstance(index, pd.DatetimeIndex) and len(index) > 1 and not index.hasnans:
        steps = np.abs(np.diff(12 * index.year + index.month))
        day, left = index.day, index.days_in_month - index.day
        regular = day.max() - day.min() <= 4 or left.max() <= 4  # allowing for weekends
        if regular and (unit := BY_MONTHS.get(int(np.sort(steps)[len(steps) // 2]))):
            return index.tz_localize(None).to_period(unit)
    return index
