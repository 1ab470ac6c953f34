"""Series of any frequency, brought to the one frequency of the result."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from fiscalbook import FiscalbookError
from fiscalbook._base.words import some
from fiscalbook.tables._calendar import LETTERS, MONTHS_IN, first_period
from fiscalbook.tables.options import FREQUENCIES, UNITS, Options, coarser, option, shown

WEEK = pd.Timedelta(days=7)


def target(present: Iterable[str], options: Options) -> str:
    """Quarters, unless something else was asked for, or there are only years."""
    if options.wanted:
        return options.wanted
    if options.start and first_period(options).kind == "month":
        return LETTERS["month"]
    return "Y" if set(present) == {"Y"} else "Q"


def converted(
    frames: Mapping[str, pd.DataFrame], to: str, options: Options, notes: list[str], monthly: bool
) -> list[pd.DataFrame]:
    """One table's series at the frequency `to`. Those that are too coarse for it are left out.

    `monthly` says that all tables have months, which the user could therefore keep.
    """
    parts, coarse = [], defaultdict[str, list[str]](list)
    for listed, own, frame in _by_frequency(frames, to, options):
        names, index = _names(frame), pd.PeriodIndex(frame.index)
        if own != listed and not coarser(own, to):
            notes.append(f"Read as {FREQUENCIES[own]}, with one value a {UNITS[own]}: {names}.")
            frame = frame.groupby(index.asfreq(own)).first().dropna(how="all")
        if listed == to and own != to:
            notes.append(f"These have only one value a {UNITS[own]}, left where it is: {names}.")
            parts.append(frame)
        elif coarser(own, to):
            coarse[own] += frame.columns.tolist()
        elif own == to:
            parts.append(frame)
        elif options.aggregate:
            parts.append(_aggregated(frame, own, to, options.aggregate, notes))
        else:
            raise _too_fine(frame, own, to, monthly and not options.frequency)
    for own, left in coarse.items():
        names = some(map(shown, left))
        remedy = option("frequency", FREQUENCIES[own])
        if not parts and options.any_of:
            raise FiscalbookError(f"The data are {FREQUENCIES[own]}, and quarters are needed.")
        if not parts or options.columns:
            raise FiscalbookError(
                f"The data for {names} are {FREQUENCIES[own]}, and {UNITS[to]}s cannot be made of "
                f"them. For {UNITS[own]}s, give {remedy}."
            )
        notes.append(f"Left out as {FREQUENCIES[own]}: {names}. For these, give {remedy}.")
    return parts


def _names(frame: pd.DataFrame) -> str:
    return some(map(shown, frame.columns))


def _by_frequency(
    frames: Mapping[str, pd.DataFrame], to: str, options: Options
) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """Each series once: the frequency of its rows, and that at which it has values."""
    order = sorted(frames, key=lambda f: (f != to and not options.aggregate, "DMQY".index(f)))
    filled = {f: frames[f].notna().to_numpy() for f in order}
    places = {f: {name: k for k, name in enumerate(frames[f].columns)} for f in order}
    months = {f: pd.PeriodIndex(frames[f].index).asfreq("M").asi8 for f in order}
    groups = defaultdict(list)
    for name in dict.fromkeys(name for f in order for name in places[f]):
        having = [f for f in order if name in places[f]]
        listed = next((f for f in having if filled[f][:, places[f][name]].any()), having[0])
        steps = np.diff(months[listed][filled[listed][:, places[listed][name]]])
        own = listed
        for f, length in MONTHS_IN.items():
            regular = len(steps) and steps.all() and not (steps % length).any()
            if regular and coarser(f, listed) and 2 * (steps == length).sum() >= len(steps):
                own = f
        groups[listed, own].append(name)
    for (listed, own), names in groups.items():
        yield listed, own, frames[listed][names]


def _too_fine(frame: pd.DataFrame, own: str, to: str, monthly: bool) -> FiscalbookError:
    keep = f" Or keep the months: {option('frequency', 'monthly')}."
    return FiscalbookError(
        f"The data for {some(map(shown, frame.columns), 3)} are {FREQUENCIES[own]}. "
        f"Say how to make {UNITS[to]}s of them: {option('aggregate', 'mean')}, 'sum', 'first' or "
        "'last'." + keep * monthly
    )


def _aggregated(frame: pd.DataFrame, own: str, to: str, how: str, notes: list[str]) -> pd.DataFrame:
    """A period needs a value in each of its months. Unfinished ones at the ends are dropped."""
    index, unit = pd.PeriodIndex(frame.index), "M" if own == "D" else own
    periods = index.asfreq(to)
    seen = frame.notna().groupby(index.asfreq(unit)).any()
    counts = seen.groupby(pd.PeriodIndex(seen.index).asfreq(to)).sum()
    whole = counts == MONTHS_IN[to] // MONTHS_IN[unit]
    if own == "D":  # a series may begin or end in the middle of a month
        for name, column in frame.items():
            days = index[column.notna().to_numpy()]
            for period in _unfinished(days, to) if len(days) else ():
                whole.loc[period, name] = False
    groups = frame.groupby(periods)
    result = pd.DataFrame(groups.agg(how)).where(whole)
    unfinished = _unfinished(index, to)
    if partial := {*counts.index[((counts > 0) & ~whole).any(axis=1)], *unfinished}:
        notes.append(f"Incomplete {UNITS[to]}s have no value: {some(sorted(map(str, partial)))}.")
    if how == "sum" and own != "D" and len(result) > 3:
        repeated = (groups.nunique() <= 1).all() & (result.nunique() > len(result) / 2)
        if repeated.any():
            notes.append(
                f"These repeat one value throughout each {UNITS[to]}, which the sum counts each "
                f"time: {_names(frame.loc[:, repeated])}."
            )
    result = result.drop(unfinished)
    if result.empty:
        raise FiscalbookError(f"The dates do not cover one whole {UNITS[to]}.")
    return result


def _unfinished(index: pd.PeriodIndex, to: str) -> list[pd.Period]:
    first, last = index[0].asfreq(to), index[-1].asfreq(to)
    late = index[0].start_time - first.start_time >= WEEK
    return [first] * late + [last] * (last.end_time - index[-1].end_time >= WEEK)
