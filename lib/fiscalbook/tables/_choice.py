"""The names of the series of all the tables together, and those that the user asked for."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fiscalbook import FiscalbookError
from fiscalbook._base.words import some
from fiscalbook.tables._axis import Axis
from fiscalbook.tables._layout import Line
from fiscalbook.tables._vocabulary import VALUE, is_a
from fiscalbook.tables.options import Options, option, shown


@dataclass(frozen=True, eq=False)
class Table:
    """Series that share their dates. `heading` tells it from the other tables of the call."""

    path: Path
    axis: Axis
    heading: str
    notes: list[str]


Found = tuple[Table, Line]


def named(found: Sequence[Found]) -> list[Found]:
    """Each series with a name of its own. One called "value" takes its table's heading."""
    sizes = Counter(table for table, line in found if not line.spare)
    owners = Counter(name for _, name in {(t, line.name) for t, line in found if not line.spare})
    names = []
    for table, line in found:
        name, vague = line.name, not line.name or is_a(VALUE, line.name)
        if table.heading and not line.spare and (vague or owners[name] > 1):
            name = " / ".join(filter(None, [table.heading, name * (sizes[table] > 1)]))
        names.append(name)
    counts, result = Counter(names), []
    shared = some([shown(name) for name, count in counts.items() if name and count > 1])
    for (table, line), name in zip(found, names, strict=True):
        place = table.axis.grid.column(line.runs[0].column)
        if not name:
            name = place
            _once(table.notes, "Series that have no name are numbered.")
        elif counts[name] > 1:
            if not line.spare:
                _once(table.notes, f"Names that occur twice have their place added: {shared}.")
            name = f"{name} ({place})"
        result.append((table, replace(line, name=name, aliases=(*line.aliases, table.heading))))
    counts = Counter(line.name for _, line in result if not line.spare)
    if twice := [name for name, count in counts.items() if count > 1]:
        raise FiscalbookError(f"Two series are called {shown(twice[0])}. Give each table once.")
    return result


def _once(notes: list[str], note: str) -> None:
    notes += [note] * (note not in notes)


def chosen(found: Sequence[Found], options: Options) -> list[Found]:
    """The series in `columns`, in that order, or all."""
    series = [each for each in found if not each[1].spare]
    result: dict[str, Found] = {}
    for name in options.columns:
        matches, exact = _matches(name, found, options.any_of)
        if len(matches) > 1:
            raise FiscalbookError(
                f"{name!r} could be any of {_listed(matches)}. Name one in full, such as "
                f"{option('columns', matches[0][1].name)}."
            )
        if matches:
            table, line = matches[0]
            if not exact:
                table.notes.append(f"{name!r} is taken to be {shown(line.name)}.")
            line = replace(line, name=name) if options.any_of or not exact else line
            result[line.name] = table, line
        elif not options.any_of:
            near = [each for each in series if name.casefold() in each[1].name.casefold()]
            raise FiscalbookError(
                f"No series is called {name!r}. There are {_listed(near or series)}."
            )
    if options.columns and not result:
        raise FiscalbookError(
            f"None of its series ({_listed(series)}) has one of the panel's names: "
            f"{', '.join(options.columns)}."
        )
    return list(result.values()) or series


def _matches(name: str, found: Sequence[Found], strict: bool) -> tuple[list[Found], bool]:
    """A part of a name, or a code, serves only if no other series has it in its name."""
    key = name.casefold()
    alike = [each for each in found if each[1].name.casefold() == key]
    if alike:
        return [each for each in alike if each[1].name == name] or alike, True
    known = [
        (table, line)
        for table, line in found
        if key and key in map(str.casefold, line.aliases[: 1 if strict else None])
    ]
    word = re.compile(rf"(?<!\w){re.escape(key)}(?!\w)")
    rivals = [e for e in found if e not in known and word.search(e[1].name.casefold())]
    return (rivals + known if known else []), False


def _listed(found: Sequence[Found]) -> str:
    return some([shown(line.name) for _, line in found])
