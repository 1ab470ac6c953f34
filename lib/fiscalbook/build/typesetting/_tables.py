"""Tables as Typst. book.typ measures the columns; a table that is far too wide is cut here."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from bs4 import Tag

from fiscalbook.build.typesetting._site import classes, words
from fiscalbook.build.typesetting._text import LONG_WORD, SPACE, markup, pieces

LETTERS = 106  # about as many as fit across the page in the smallest type
GAP = 2  # between columns, in letters
NUMBER = re.compile(r"[(\[<>≤≥±+−–-]*\s?(\d|$)")
BAND = re.compile(r"\([−\d.,%]+ to [−\d.,%]+\)")


@dataclass(frozen=True)
class Cell:
    node: Tag
    body: str
    x: int
    y: int
    across: int
    down: int
    heading: bool

    @property
    def unbroken(self) -> str:
        """Its longest stretch of text that cannot be broken."""
        found = SPACE.split(self.node.get_text(" "))
        cut = (p for w in found for p in (pieces(w) if LONG_WORD.fullmatch(w) else [w]))
        return max(cut, key=len, default="")


def table(node: Tag, inside: Callable[[Tag], str]) -> str:
    """`inside` converts what a cell holds."""
    cells = list(_cells(node, inside))
    if not cells:
        return ""
    count = max(cell.x + cell.across for cell in cells)
    values = [cell.x for cell in cells if cell.node.name == "td"]
    labels = list(range(min(values, default=0)))
    needs = [
        GAP + max((len(c.unbroken) for c in cells if (c.x, c.across) == (x, 1)), default=0)
        for x in range(count)
    ]
    # Each part repeats the rows' labels.
    parts = [list(labels)]
    for x in range(len(labels), count):
        if sum(needs[k] for k in [*parts[-1], x]) > LETTERS and parts[-1] != labels:
            parts.append(list(labels))
        parts[-1].append(x)
    return "\n#continued\n".join(_part(node, _within(cells, columns)) for columns in parts)


def _cells(node: Tag, inside: Callable[[Tag], str]) -> Iterator[Cell]:
    taken: set[tuple[int, int]] = set()
    rows = [row for row in node.find_all("tr") if row.find_parent("table") is node]
    for y, row in enumerate(rows):
        x = 0
        for cell in row.find_all(["td", "th"], recursive=False):
            while (x, y) in taken:
                x += 1
            across, down = (max(1, int(str(cell.get(n, "1")))) for n in ("colspan", "rowspan"))
            taken.update((x + i, y + j) for i in range(across) for j in range(down))
            for text in cell.find_all(string=BAND):
                text.replace_with(BAND.sub(lambda band: band[0].replace(" ", "\u00a0"), str(text)))
            heading = row.parent is not None and row.parent.name == "thead"
            yield Cell(cell, inside(cell).strip(), x, y, across, down, heading)


def _within(cells: list[Cell], columns: list[int]) -> list[Cell]:
    kept = []
    for cell in cells:
        if own := [k for k, x in enumerate(columns) if cell.x <= x < cell.x + cell.across]:
            kept.append(replace(cell, x=own[0], across=len(own)))
    return kept


def _part(node: Tag, cells: list[Cell]) -> str:
    count = max(cell.x + cell.across for cell in cells)
    columns = [[c for c in cells if (c.x, c.across) == (x, 1)] for x in range(count)]
    letters = [len(words(cell.node)) for cell in cells]
    body_rows = sorted({cell.y for cell in cells if not cell.heading})
    wordy = any(n > 45 for n, cell in zip(letters, cells, strict=True) if not cell.heading)
    ruled = wordy or node.find_parent(class_=["fb-prose", "fb-scorecard"]) is not None
    groups = {cell.y for cell in cells if cell.down > 1}
    rules = [y for y in body_rows[1:] if ruled or y in groups]
    whole = len(body_rows) <= (12 if ruled else 18) and sum(letters) < (1000 if ruled else 2500)
    head = "".join(_cell(cell) for cell in cells if cell.heading)
    return (
        f"#fitted(({''.join(map(_column, columns))}),\n"
        f"whole: {str(whole).lower()}, "
        f"wide: {str(ruled or 'fb-glance' in classes(node)).lower()}, "
        f"rules: ({''.join(f'{y},' for y in rules)}), head: ({head}),\n"
        f"{''.join(_cell(cell) for cell in cells if not cell.heading)})"
    )


def _column(cells: list[Cell]) -> str:
    """Its alignment, and the few cells and words that decide its width."""
    body = [cell for cell in cells if not cell.heading]
    texts = [words(cell.node) for cell in body if cell.node.name == "td" and words(cell.node)]
    figures = 2 * sum(bool(NUMBER.match(text)) for text in texts if text != "–")
    side = "right" if figures > sum(text != "–" for text in texts) else "left"
    bars = any(cell.body.startswith("#bar(") for cell in body)
    side = "center" if bars else side
    widest = sorted(body, key=_line, reverse=True)[:4]
    # A formula or a badge is not broken, and is not as wide as its letters.
    solid = [cell for cell in body if re.search(r"(?<!\\)#(eval|badge|mono)", cell.body)]
    rigid = {cell.body for cell in solid if _line(cell) < 26 or _single(cell)}
    longest = sorted(cells, key=lambda cell: len(cell.unbroken), reverse=True)[:4]
    least = {
        f"#strong[{markup(c.unbroken)}]" if c.heading else markup(c.unbroken)
        for c in longest
        if not c.node.select_one(".math")
    }
    return (
        f"(side: {side}, bars: {str(bars).lower()}, "
        f"letters: {sum(map(_line, body)) // max(len(body), 1)}, "
        f"head: {_array({cell.body for cell in cells if cell.heading})}, "
        f"cells: {_array({cell.body for cell in widest} | rigid)}, "
        f"words: {_array(least | rigid)}),\n"
    )


def _single(cell: Cell) -> bool:
    return words(cell.node) == words(cell.node.select_one(".math")) and len(words(cell.node)) < 60


def _line(cell: Cell) -> int:
    """The letters in its longest line."""
    parts = (
        str(n) if not isinstance(n, Tag) else "\0" * (n.name == "br") for n in cell.node.descendants
    )
    return max(len(" ".join(line.split())) for line in "".join(parts).split("\0"))


def _array(bodies: set[str]) -> str:
    return "({})".format("".join(f"[{body}]," for body in sorted(bodies)))


def _cell(cell: Cell) -> str:
    options = f"x: {cell.x}, y: {cell.y}"
    if cell.across > 1:
        options += (
            f", colspan: {cell.across}, align: {'center + bottom' if cell.heading else 'left'}"
        )
    if cell.down > 1:
        options += f", rowspan: {cell.down}"
    if cell.down > 1 or len(words(cell.node)) > 800:
        options += ", breakable: true"
    if cell.heading:
        return f"table.cell({options}, strong[{cell.body}]),\n"
    if cell.node.parent and "fb-basis" in classes(cell.node.parent):
        return f"table.cell({options}, emph[{cell.body}]),\n"
    return f"table.cell({options})[{cell.body}],\n"
