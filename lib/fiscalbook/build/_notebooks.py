"""Chapters as notebooks to hand out: classroom sizes, no results, and plain Markdown."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from nbformat import NotebookNode, v4

from fiscalbook.build import _handout
from fiscalbook.build._chapters import Chapter
from fiscalbook.build._execute import KERNEL
from fiscalbook.build._exercises import exercises
from fiscalbook.build._solutions import pieces, without_solutions
from fiscalbook.report.cells import marked, preview
from fiscalbook.report.plain import plain, references

EXERCISE = re.compile(r"(?=^(?:```+|:::+)\{exercise\})", re.MULTILINE)
LINK = re.compile(r"\[([^\]]+)\]\(([^()/]+)\.ipynb\)")
HIDDEN = {"remove-input", "hide-input", "remove-cell", "check"}
CHECK = "# Run this cell to check your answer.\n"  # JupyterLab shows a folded cell's first line


@dataclass(frozen=True)
class Notebooks:
    """Makes the notebooks of a book's chapters.

    `files` names, by chapter, the notebooks that a link can reach. By default all are NAME.ipynb.
    """

    chapters: Mapping[str, Chapter]
    solutions: bool = True
    files: Mapping[str, str] | None = None

    def plain(self, name: str, *, solutions: bool | None = None) -> NotebookNode:
        """One chapter. Solutions are folded, or else left out."""
        source = self.chapters[name].notebook
        solutions = self.solutions if solutions is None else solutions
        shown = source if solutions else without_solutions(source)
        cells = list(self._cells(source, shown, solutions))
        if works := references("\n".join(cell.source for cell in shown.cells)):
            listing = v4.new_markdown_cell("## References\n\n- " + "\n- ".join(works))
            cells.insert(len(cells) - (cells[-1].cell_type == "code"), listing)
        return notebook_of(cells)

    def handout(self, name: str, *, solutions: bool | None = None) -> NotebookNode:
        """One chapter, for someone who may not have the library yet."""
        first, *others = self.plain(name, solutions=solutions).cells
        titled = first.cell_type == "markdown"  # or else the first cell may need the library
        opening = [first, _handout.first_cell()] if titled else [_handout.first_cell(), first]
        return notebook_of(opening + others)

    def offer_downloads(self, html: Path) -> None:
        """Put these notebooks behind the download buttons, in place of the executed ones."""
        for name, chapter in self.chapters.items():
            _handout.offer(html, chapter, self.handout(name))

    def _cells(
        self, source: NotebookNode, shown: NotebookNode, solutions: bool
    ) -> Iterator[NotebookNode]:
        # A solution with a check assigns the student's own names, so it has to run apart.
        apart = {k: each.label for each in exercises(source) if each.check for k in each.solution}
        has_scaffold = False
        for position, text, role in pieces(source):
            cell = source.cells[position]
            tags = cell.metadata.get("tags", [])
            own = {"tags": ["solution"]} if role == "solution" else {}
            if role == "opening":
                if solutions:
                    folded = {"tags": ["solution"], "jp-MarkdownHeadingCollapsed": True}
                    yield v4.new_markdown_cell(marked("#### Solution", tags), metadata=folded)
                elif not has_scaffold:
                    yield v4.new_code_cell("# Your answer")
                has_scaffold = False
            elif role == "solution" and not solutions:
                continue
            elif cell.cell_type == "markdown":
                for part in filter(None, map(self._prose, EXERCISE.split(text))):
                    yield v4.new_markdown_cell(marked(part, tags), metadata=dict(own))
            else:
                has_scaffold |= "scaffold" in tags
                lead = f"%%solution {apart[position]}\n" if position in apart else ""
                yield v4.new_code_cell(
                    lead + CHECK * ("check" in tags) + text,
                    metadata={
                        "tags": list(dict.fromkeys([*tags, *own.get("tags", ())])),
                        "jupyter": {"source_hidden": bool(HIDDEN & set(tags))},
                    },
                    outputs=preview(text, shown),
                )

    def _prose(self, text: str) -> str:
        def link(match: re.Match[str]) -> str:
            if self.files is None or match[2] not in self.chapters:
                return match[0]
            return f"[{match[1]}]({self.files[match[2]]})" if match[2] in self.files else match[1]

        return LINK.sub(link, plain(text, self._titles)).strip()

    @cached_property
    def _titles(self) -> dict[str, str]:
        return {name: chapter.title for name, chapter in self.chapters.items()}


def notebook_of(cells: list[NotebookNode]) -> NotebookNode:
    """A notebook of these cells, which is the same file each time that it is made."""
    for number, cell in enumerate(cells):
        cell["id"] = f"cell-{number}"
    notebook: NotebookNode = v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
    return notebook
