"""From a table's series to a frame for each frequency, with no period skipped or repeated."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import pandas as pd

from fiscalbook import FiscalbookError
from fiscalbook.tables import _numbers as numbers
from fiscalbook.tables._axis import Axis
from fiscalbook.tables._calendar import MONTHS_IN, ordinal
from fiscalbook.tables._fiscal import in_calendar
from fiscalbook.tables._layout import Line, Run
from fiscalbook.tables._periods import Stamp, spelt
from fiscalbook.tables.options import Options, option


def frames(
    axis: Axis, lines: Sequence[Line], options: Options, notes: list[str]
) -> dict[str, pd.DataFrame]:
    """By frequency, the series that have figures at it."""
    places = [(i, run.column) for line in lines for run in line.runs for i in run.stamps]
    values = numbers.values(axis.grid, places, options, notes)
    runs: dict[str, list[tuple[str, Run]]] = defaultdict(list)
    for line in lines:
        for run in line.runs:
            runs[run.frequency].append((line.name, run))
    return {f: _frame(axis, f, own, values, options, notes) for f, own in runs.items()}


def _frame(
    axis: Axis,
    frequency: str,
    runs: Sequence[tuple[str, Run]],
    values: Mapping[tuple[int, int], float],
    options: Options,
    notes: list[str],
) -> pd.DataFrame:
    shared = {id(run.stamps): run.stamps for _, run in runs}  # most series share their rows
    dated = sorted((p for stamps in shared.values() for p in stamps.items()), key=lambda p: p[0])
    moved = in_calendar((stamp for _, stamp in dated), axis.label(dated[0][0]), options, notes)
    number = {s: ordinal(moved.get(s, s), frequency) for s in {stamp for _, stamp in dated}}
    kept = {
        key: _once_each(axis, {i: number[s] for i, s in stamps.items()}, frequency, options)
        for key, stamps in shared.items()
    }
    unit = "M" if frequency == "D" else frequency
    _check_gaps(axis, {ordinal(moved.get(s, s), unit): i for i, s in dated}, unit, options)
    columns: dict[str, dict[int, float]] = defaultdict(dict)
    for name, run in runs:
        columns[name] |= {n: values[i, run.column] for n, i in kept[id(run.stamps)].items()}
    frame = pd.DataFrame({name: pd.Series(each, dtype=float) for name, each in columns.items()})
    frame = frame.sort_index()
    if len(runs) > len(columns):  # the rest of a folded table's last year is yet to come
        frame = frame.loc[frame.first_valid_index() : frame.last_valid_index()]
    return frame.set_axis(pd.PeriodIndex.from_ordinals(frame.index.to_numpy(), freq=frequency))


def _check_gaps(axis: Axis, rows: Mapping[int, int], frequency: str, options: Options) -> None:
    for a, b in itertools.pairwise(sorted(rows)):
        if b - a > 1 and not options.gaps:
            before, after = (pd.Period(ordinal=n, freq=frequency) for n in (a, b))
            raise FiscalbookError(
                f"{before + 1} is skipped: the dates go from {before} in {axis.grid.row(rows[a])} "
                f"to {after} in {axis.grid.row(rows[b])}. "
                f"Add it, or keep it as missing with {option('gaps', 'keep')}."
            )


def _once_each(
    axis: Axis, periods: Mapping[int, int], frequency: str, options: Options
) -> dict[int, int]:
    """The row of each period."""
    _check_order(axis, periods, frequency)
    found: dict[int, int] = {}
    for i, n in periods.items():
        if n in found and options.repeated is None:
            period = pd.Period(ordinal=n, freq=frequency)
            remedy = f"Delete one, or choose with {option('repeated', 'last')} or 'first'."
            usual = Counter(Counter(periods.values()).values()).most_common(1)[0][0]
            if frequency == "Y" and usual in (4, 12) and n == min(periods.values()):
                start = option("start", f"{period}{'Q1' if usual == 4 else '-01'}")
                remedy = f"If the rows are the parts of each year, give the first, such as {start}."
            raise FiscalbookError(
                f"{period} is repeated, in {axis.grid.row(found[n])} and {axis.grid.row(i)}. "
                + remedy
            )
        if n not in found or options.repeated == "last":
            found[n] = i
    return found


def _check_order(axis: Axis, periods: Mapping[int, int], frequency: str) -> None:
    """Where quarters take their year from another cell, January may follow its own December."""
    if frequency not in "MQ" or not axis.columns:
        return
    own: list[Stamp | None] = [spelt(axis.grid.rows[i][axis.columns[-1]]) for i in periods]
    if len(axis.columns) == 1 and all(stamp.year for stamp in own if stamp):
        return
    steps = {j: periods[j] - periods[i] for i, j in itertools.pairwise(periods)}
    year = 12 // MONTHS_IN[frequency]
    for way in (1, -1):
        if 2 * list(steps.values()).count(way) >= len(steps):
            turns = (i for i, step in steps.items() if step == way * (1 - year))
            for i in (i for i in turns if min(periods[i], periods[i] - steps[i]) % year == 0):
                period = pd.Period(ordinal=periods[i], freq=frequency)
                raise FiscalbookError(
                    f"{period} in {axis.grid.row(i)} is out of order, after {period - steps[i]}. "
                    "If the years are fiscal years, write the calendar year beside each period."
                )
