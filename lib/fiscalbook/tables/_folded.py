"""Tables with a row for each year, and a column for each of its quarters or months."""

from collections import defaultdict
from collections.abc import Sequence

from fiscalbook import FiscalbookError
from fiscalbook.tables import _header as header
from fiscalbook.tables._axis import Axis
from fiscalbook.tables._calendar import LETTERS
from fiscalbook.tables._layout import Line, Run
from fiscalbook.tables._periods import Stamp, spelt
from fiscalbook.tables.options import Options, option


def unfolded(axis: Axis, lines: list[Line], options: Options, notes: list[str]) -> list[Line]:
    """Annual lines, with those that are the parts of a year made into one series."""
    if options.wanted == "Y" and not options.aggregate:
        return lines
    columns = sorted({line.runs[0].column for line in lines if not line.spare})
    rows = header.above(axis, options)[-20:]
    for i in rows[::-1]:
        cells = header.spread(axis, i, columns)
        parts = {j: part for j, part in zip(columns, _parts(cells, options), strict=True) if part}
        if parts:
            break
        if cells == [str(k + 1) for k in range(len(cells))] and len(cells) in (4, 12):
            unit, frequency = ("quarter", "quarterly") if len(cells) == 4 else ("month", "monthly")
            notes.append(
                f"If {axis.grid.row(i)} counts {unit}s, give {option('frequency', frequency)}."
            )
    else:
        return lines
    others = [
        list(map(header.as_words, header.spread(axis, k, list(parts)))) for k in rows if k != i
    ]
    names = header.joined(others[::-1], [""] * len(parts))
    if not any(names):
        names = next((part for part in others[::-1] if all(part)), names)
    name_of = dict(zip(parts, names, strict=True))
    if len({(name_of[j], part) for j, part in parts.items()}) < len(parts):
        raise FiscalbookError(
            f"{axis.grid.row(i).capitalize()} has the parts of the year more than once, and "
            "nothing tells them apart. Write the name of each series above its first."
        )
    months = [part.month for j, part in parts.items() if name_of[j] == names[0]]
    rolls = months[0] not in (min(months), max(months))  # as from April to March
    found: dict[tuple[str, str], list[Run]] = defaultdict(list)
    for line in lines:
        if part := parts.get(j := line.runs[0].column):
            stamps = {
                row: part._replace(year=year.year, fiscal=year.fiscal or "named" * rolls)
                for row, year in line.runs[0].stamps.items()
            }
            found[line.key, name_of[j]].append(Run(j, LETTERS[part.kind], stamps))
    notes.append(f"The parts of each year, named in {axis.grid.row(i)}, are read as one series.")
    alone = len(set(names)) == 1
    made = [
        Line(
            " / ".join(filter(None, [key, name * (not key or not alone)])) or "value", runs, key=key
        )
        for (key, name), runs in found.items()
    ]
    return made + [line for line in lines if line.runs[0].column not in parts]


def _parts(cells: Sequence[str], options: Options) -> list[Stamp | None]:
    """The quarters or months that a row names, if it names all four or all twelve."""
    found = [stamp if (stamp := spelt(cell)) and not stamp.year else None for cell in cells]
    if options.wanted:
        for k, cell in enumerate(cells):
            if cell.isdecimal() and 1 <= int(cell) <= 12:
                found[k] = Stamp("roman", 0, int(cell))
    counted = {stamp.month for stamp in found if stamp and stamp.kind == "roman"}
    for k, stamp in enumerate(found):
        if stamp and stamp.kind == "roman" and counted == {1, 2, 3, 4}:
            found[k] = Stamp("quarter", 0, 3 * stamp.month - 2)
        elif stamp and (stamp.kind == "roman" or (stamp.kind == "opening" and len(counted) != 4)):
            found[k] = stamp._replace(kind="month" if stamp.kind == "roman" else "quarter")
    whole = [
        kind
        for kind, count in (("quarter", 4), ("month", 12))
        if len({stamp for stamp in found if stamp and stamp.kind == kind}) == count
    ]
    if "q5" in map(str.lower, cells):  # quintiles
        whole = []
    return [stamp if stamp and stamp.kind in whole else None for stamp in found]
