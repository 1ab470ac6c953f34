"""Which sheet of a file holds the series, and how that sheet is best split into cells."""

from collections import defaultdict
from pathlib import Path

from fiscalbook import FiscalbookError
from fiscalbook._base.words import some
from fiscalbook.tables import _undated as undated
from fiscalbook.tables._axis import Axis, find_axis
from fiscalbook.tables._cells import grids
from fiscalbook.tables._grid import Grid
from fiscalbook.tables._merged import with_periods_apart
from fiscalbook.tables.options import Options, option, shown


def search(path: Path, options: Options, notes: list[str]) -> Axis:
    """The dates of the file's table: its own, or those counted from `start`."""
    found: dict[str, Axis] = {}
    others: dict[str, list[Grid]] = defaultdict(list)
    refusal = None
    for grid in grids(path, options, notes):
        if isinstance(grid, FiscalbookError):
            refusal = refusal or grid
            continue
        rival = found.get(grid.sheet)
        # Spaces split any sentence: they come last, and must date most lines.
        if grid.separator == " " and rival:
            continue
        axis = find_axis(grid, options)
        if not (axis and axis.has_numbers) and not options.start and grid.separator != " ":
            apart = with_periods_apart(grid)
            axis = (apart and find_axis(apart, options)) or axis
        if axis and grid.separator == " ":
            most = 2 * len(axis.stamps) > sum(map(any, axis.grid.rows))
            axis = axis if most and axis.has_numbers else None
        if axis and options.start and _repeats_years(axis):
            axis = None
        if axis is None:
            others[grid.sheet].append(grid)
        elif not rival or axis.rank[:2] > rival.rank[:2]:
            found[grid.sheet] = axis
    if any(axis.has_numbers for axis in found.values()):
        return _sheet(list(found.values()), options, notes)
    if options.time and not found and not refusal:
        raise FiscalbookError(
            f"There are no dates in column or row {options.time[0]}. Try without time (--time)."
        )
    tables = {s: t for s, each in others.items() if (t := undated.table_of(each, options))}
    if found and not (options.start and tables.keys() - found.keys()):
        return next(iter(found.values()))  # to be told that there are no numbers
    if refusal or not tables:
        raise refusal or FiscalbookError("It holds no dates, and no column of numbers.")
    largest = max(tables, key=lambda sheet: len(tables[sheet][0].rows))
    if not options.start:
        raise undated.no_dates(tables[largest], options)
    if len(tables) > 1:
        raise _several("numbers", list(tables), largest)
    return undated.counted_axis(tables[largest], options, notes)


def _repeats_years(axis: Axis) -> bool:
    """Years that each stand in several rows, with nothing to say which quarter a row is."""
    years = [stamp.year for stamp in axis.stamps.values()]
    in_order = years == sorted(years) and 2 * len(set(years)) <= len(years)
    rows = max(axis.stamps) - min(axis.stamps) + 1
    return axis.annual and (in_order or rows > 2 * len(years))


def _sheet(found: list[Axis], options: Options, notes: list[str]) -> Axis:
    """A cover or an index lists dates too, but they do not run on beside numbers."""
    likely = [axis for axis in found if axis.has_numbers]
    names = [axis.grid.sheet for axis in likely]
    likely = [axis for axis in likely if not axis.about_series] or likely
    likely = [axis for axis in likely if axis.steady] or likely
    likely = [axis for axis in likely if axis.annual == (options.wanted == "Y")] or likely
    largest = max(likely, key=lambda axis: len(axis.distinct))
    if len(likely) > 1:
        raise _several("dates", [axis.grid.sheet for axis in likely], largest.grid.sheet)
    if passed := [shown(name) for name in names if name != largest.grid.sheet]:
        notes.append(
            f"Read {shown(largest.grid.sheet)}, and not {some(passed)}. "
            "sheet (--sheet) chooses another."
        )
    return largest


def _several(what: str, sheets: list[str], example: str) -> FiscalbookError:
    return FiscalbookError(
        f"Several sheets hold {what}: {some([shown(name) for name in sheets])}. "
        f"Choose one or more, such as {option('sheet', example)}."
    )
