"""Which cells around the dates are series."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fiscalbook import FiscalbookError
from fiscalbook._base.words import some
from fiscalbook.tables import _doubts as doubts
from fiscalbook.tables import _header as header
from fiscalbook.tables._axis import Axis
from fiscalbook.tables._calendar import Dated
from fiscalbook.tables._codes import roles
from fiscalbook.tables._numbers import NOTHING, readings
from fiscalbook.tables._periods import Stamp, spelt
from fiscalbook.tables._vocabulary import FLAG, VALUE, is_a
from fiscalbook.tables.options import Options, shown


@dataclass(frozen=True)
class Run:
    """Cells of one column, at one frequency, with the stamp of each row."""

    column: int
    frequency: str
    stamps: Mapping[int, Stamp]


@dataclass(frozen=True)
class Line:
    """One series. `key` tells it from others in its column, where the table is a long one.

    A `spare` one, such as a column of codes, is read only if it is asked for.
    """

    name: str
    runs: Sequence[Run]
    aliases: tuple[str, ...] = ("",)
    key: str = ""
    spare: bool = False


def lines(axis: Axis, dated: Dated, options: Options, notes: list[str]) -> list[Line]:
    """The series that have their dates in the rows of `dated`."""
    grid = axis.grid
    stamps = dict(sorted(pair for each in dated.values() for pair in each.items()))
    rows = list(stamps)
    numeric, text, blank = _kinds(axis, rows, options)
    head = header.find(axis, numeric, options, notes)
    title = grid.rows[head] if head is not None else [""] * grid.width
    spare = roles(axis, stamps, numeric, title, labelled=any(title[j] for j in text))
    numeric = [j for j in numeric if j not in spare]
    doubts.check_strays(axis, numeric, head, options, notes)
    if head is not None:
        doubts.check_widths(axis, rows, head, numeric, notes)
        doubts.check_one_table(axis, head, numeric, options)

    text = [j for j in text if not _tells_time(axis, stamps, j) and not is_a(FLAG, title[j])]
    labels = [j for j in text if title[j] and not (len(dated) > 1 and _is_frequency(title[j]))]
    codes = [j for j, role in spare.items() if role == "code"]
    valued = [j for j in numeric if is_a(VALUE, title[j])] if labels else []
    groups = {"": rows}
    if len(rows) - len(set(stamps.values())) >= max(2, len(rows) / 10):
        groups = _groups(axis, rows, [*(labels or text), *codes])
        if len(groups) == 1 and not options.repeated:
            groups = _sections(axis, stamps)
    elif valued:
        groups = _groups(axis, rows, labels)
    if valued or len(groups) > 1:  # a long table, whose other columns describe its series

        def varies(j: int) -> bool:
            return any(len({grid.rows[i][j] for i in own}) > 1 for own in groups.values())

        columns, extra = [j for j in numeric if not valued or j in valued or varies(j)], []
    else:
        columns = sorted(
            numeric + [j for j in blank if header.as_words(title[j]) and not is_a(FLAG, title[j])]
        )
        extra, labels = [*spare, *labels], []
        if not options.columns:
            figures = [j for j in text if title[j] or re.search(r"\d", grid.rows[rows[-1]][j])]
            figures = [j for j in figures if len({grid.rows[i][j] for i in rows} - {""}) > 1]
            _name_left_out(axis, title, {**dict.fromkeys(figures, "text"), **spare}, notes)

    doubts.check_labels(list(groups), notes)
    names = header.names(axis, head, columns, options)
    aliases = header.aliases(axis, head, columns, options)
    found = []
    for key, own in groups.items():
        parts = {f: {i: each[i] for i in own if i in each} for f, each in dated.items()}
        for j, name, others in zip(columns, names, aliases, strict=True):
            if key and len(columns) == 1:
                name, others = "", ("", *(grid.rows[own[0]][k] for k in (*labels, *codes)))
            runs = [Run(j, frequency, part) for frequency, part in parts.items() if part]
            found.append(Line(" / ".join(filter(None, [key, name])), runs, others, key))
    for j in extra:
        runs = [Run(j, frequency, part) for frequency, part in dated.items()]
        found.append(Line(title[j] or grid.column(j), runs, spare=True))
    return found


def _kinds(axis: Axis, rows: list[int], options: Options) -> tuple[list[int], ...]:
    """The columns that are mostly numbers, those that are mostly text, and those with neither."""
    grid = axis.grid
    numeric, text, blank = [], [], []
    for j in axis.span:
        if j not in axis.columns:
            cells = Counter(grid.rows[i][j] for i in rows)
            kinds = Counter[str]()
            for cell, count in cells.items():
                found = readings(cell, options.missing)
                kinds["none" if found is NOTHING else "number" if found else "text"] += count
            if kinds["text"] > kinds["number"]:
                text.append(j)
            elif kinds["number"]:
                numeric.append(j)
            elif any(cells) or not grid.across:
                blank.append(j)
    if not numeric:
        cells_beside = (grid.rows[i][j] for j in text for i in rows)
        odd = next((cell for cell in cells_beside if not readings(cell)), "")
        raise FiscalbookError(
            f"There are dates from {grid.row(rows[0])} on, but no numbers beside them."
            + f" {shown(odd)} is not a number." * bool(odd)
        )
    return numeric, text, blank


def _is_frequency(title: str) -> bool:
    return title.lower().startswith(("freq", "fréq", "time_format"))


def _tells_time(axis: Axis, stamps: Mapping[int, Stamp], j: int) -> bool:
    """Whether a column of text holds dates, or a word for each quarter or month of the year."""
    cells = Counter(axis.grid.rows[i][j] for i in stamps)
    named = {cell: stamp for cell in cells if (stamp := spelt(cell))}
    if 2 * sum(cells[cell] for cell, stamp in named.items() if stamp.year) > len(stamps):
        return True
    pairs = {(stamp.month, axis.grid.rows[i][j]) for i, stamp in stamps.items()}
    each_its_own = len(pairs) == len(cells) == len({month for month, _ in pairs}) > 1
    return each_its_own and (len(named) == len(cells) or len(set(stamps.values())) > len(pairs))


def _groups(axis: Axis, rows: list[int], labels: list[int]) -> dict[str, list[int]]:
    """The rows of each series. A label that is written once holds for the rows below it."""
    parts = []
    for j in labels:
        cells = [axis.grid.rows[i][j] for i in rows]
        filled = [k for k, cell in enumerate(cells) if cell]
        if len(filled) == 1 and len(labels) > 1:
            continue  # a title that happens to stand over the first of them
        if cells[0] and 2 * len(filled) <= len(cells) and _heads_runs(cells, filled):
            for k in range(1, len(cells)):
                cells[k] = cells[k] or cells[k - 1]
        parts.append(cells)
    groups = defaultdict(list)
    for i, key in zip(rows, header.joined(parts, [""] * len(rows)), strict=True):
        groups[key].append(i)
    return groups


def _sections(axis: Axis, stamps: Mapping[int, Stamp]) -> dict[str, list[int]]:
    """The dates may begin again below a heading, such as "Change on the previous quarter"."""
    groups: dict[str, list[int]] = defaultdict(list)
    key, seen, last = "", set[Stamp](), min(stamps)
    for i, stamp in stamps.items():
        if stamp in seen:
            between = (list(filter(None, row)) for row in axis.grid.rows[last + 1 : i])
            key = next((row[0] for row in between if len(row) == 1), key)
        if key not in groups:
            seen.clear()
        groups[key].append(last := i)
        seen.add(stamp)
    return groups


def _heads_runs(cells: list[str], filled: list[int]) -> bool:
    return len(filled) > 1 and not any(k + 1 < len(cells) and cells[k + 1] for k in filled)


def _name_left_out(
    axis: Axis, title: Sequence[str], left: Mapping[int, str], notes: list[str]
) -> None:
    for role in dict.fromkeys(left.values()):
        names = [
            shown(title[j]) if title[j] else axis.grid.column(j) for j in left if left[j] == role
        ]
        if role == "text":
            notes.append(f"Left out as text: {some(names)}.")
        else:
            notes.append(f"Left out as {role}s: {some(names)}. columns (--columns) can keep them.")
