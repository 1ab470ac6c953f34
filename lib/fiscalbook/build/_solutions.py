"""Find the solutions in a chapter, and cut them out."""

import copy
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import jupytext
from nbformat import NotebookNode

from fiscalbook import FiscalbookError
from fiscalbook.build._chapters import Chapter

# The two gates that stand around a solution with code, or a whole solution in words.
DIRECTIVE = re.compile(
    r"^(`{3,}|:{3,})\{solution(-start|-end)?\}[^\n]*\n(?::[\w-]+:[^\n]*\n)*(.*?)^\1 *$",
    re.MULTILINE | re.DOTALL,
)


class Piece(NamedTuple):
    """A cell, or the part of a Markdown cell on one side of a solution's edge."""

    position: int  # of the cell in the chapter
    text: str
    role: str  # "page", "solution", or "opening" for the edge at which a solution begins


def pieces(notebook: NotebookNode) -> Iterator[Piece]:
    """The chapter from top to bottom, with the directives of its solutions taken out."""
    role = "page"
    for position, cell in enumerate(notebook.cells):
        done = 0
        for edge in DIRECTIVE.finditer(cell.source if cell.cell_type == "markdown" else ""):
            if (edge[2] == "-end") != (role == "solution"):
                raise _unpaired(edge[0])
            yield Piece(position, cell.source[done : edge.start()], role)
            if edge[2] != "-end":
                opened = edge[0]
                yield Piece(position, "", "opening")
                yield Piece(position, edge[3], "solution")
            role, done = "solution" if edge[2] == "-start" else "page", edge.end()
        yield Piece(position, cell.source[done:], role)
    if role == "solution":
        raise _unpaired(opened)


def _unpaired(directive: str) -> FiscalbookError:
    return FiscalbookError(
        "Each solution-start needs one solution-end before the next solution. "
        f"They do not pair up at: {directive.splitlines()[0]}"
    )


def without_solutions(notebook: NotebookNode) -> NotebookNode:
    """A copy of a chapter, executed or not, with neither its solutions nor their results."""
    kept: dict[int, list[str]] = {}
    for piece in pieces(notebook):
        if piece.role == "page":
            kept.setdefault(piece.position, []).append(piece.text)
    cut = copy.deepcopy(notebook)
    cells, cut.cells = cut.cells, []
    for position, texts in kept.items():
        cell = cells[position]
        if texts != [cell.source]:
            cell.source = "\n\n".join(text.strip("\n") for text in texts if text.strip())
            if not cell.source:
                continue
        cut.cells.append(cell)
    return cut


def source_without_solutions(text: str) -> str:
    """The same for the text of a py:percent file."""
    if "{solution" not in text:
        return text
    notebook = without_solutions(jupytext.reads(text.removeprefix("\ufeff"), fmt="py:percent"))
    return str(jupytext.writes(notebook, fmt="py:percent"))


def book_without_solutions(
    chapters: Mapping[str, Chapter], results: Mapping[str, NotebookNode]
) -> tuple[dict[str, Chapter], dict[str, NotebookNode]]:
    """The chapters and their results as a site without solutions may have them."""
    cut = {
        name: replace(
            c, text=source_without_solutions(c.text), notebook=without_solutions(c.notebook)
        )
        for name, c in chapters.items()
    }
    return cut, {name: without_solutions(notebook) for name, notebook in results.items()}
