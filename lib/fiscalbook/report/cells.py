"""What the build and the tests read from a page's cells, and do to them. Pages need none of it."""

import ast
from collections.abc import Iterable, Iterator
from html import escape
from typing import Any

from nbformat import NotebookNode, v4

from fiscalbook.report.plain import plain

NEEDS = "needs-"
EDITIONS = {
    None: "What we find.",
    "sources": "What we find on the original source files.",
    "bundled": "What we find on the data that come with the book.",
}


def needs(tags: Iterable[str]) -> set[str]:
    """The series that a cell with these tags needs."""
    return {tag.removeprefix(NEEDS) for tag in tags if tag.startswith(NEEDS)}


def failed_findings(notebook: NotebookNode) -> list[str]:
    """The sentences of an executed notebook's findings that did not hold."""
    found = [each for cell in notebook.cells for each in _left(cell, "finding")]
    return [each["sentence"] for each in found if not each["holds"]]


def drop_left_out(notebook: NotebookNode) -> None:
    """Remove the parts that `Page.has` left out of an executed notebook, but for its lines."""
    lacking = {name for cell in notebook.cells for names in _left(cell, "lacks") for name in names}
    kept = []
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if not needs(tags) & lacking:
            kept.append(cell)
        elif cell.get("outputs"):
            cell.metadata["tags"] = [tag for tag in tags if tag != "hide-input"] + ["remove-input"]
            kept.append(cell)
    notebook.cells = kept


def marked(text: str, tags: Iterable[str]) -> str:
    """A Markdown cell's text, with the invisible marks by which `Page.has` hides it in Jupyter."""
    marks = "".join(f'<span class="fb-needs-{escape(n)}"></span>' for n in sorted(needs(tags)))
    return f"{text}\n\n{marks}" if marks else text


def preview(source: str, notebook: NotebookNode) -> list[NotebookNode]:
    """The outputs of a code cell that has not run: for the first screen's, the conclusions."""
    if "first_screen(" not in source:
        return []
    found = [(" ".join(sentence.split()), edition) for sentence, edition in _on_top(notebook)]
    differ = any(edition for _, edition in found)
    parts = [
        f"> **{EDITIONS[key]}** {' '.join(own)}"
        for key in EDITIONS
        if bool(key) == differ
        if (own := [sentence for sentence, edition in found if edition in (None, key)])
    ]
    parts.append("*Run all the cells to check this, and to draw the figures.*")
    output: NotebookNode = v4.new_output(
        "display_data", {"text/markdown": plain("\n\n".join(parts))}
    )
    return [output] if len(parts) > 1 else []


def _on_top(notebook: NotebookNode) -> Iterator[tuple[str, Any]]:
    for cell in notebook.cells:
        try:
            tree = ast.parse(cell.source if cell.cell_type == "code" else "")
        except SyntaxError:  # such as one of IPython's magic commands
            continue
        for node in ast.walk(tree):
            match node:
                case ast.Call(
                    ast.Name("finding") | ast.Attribute(attr="finding"), [ast.Constant(str(text))]
                ):
                    given = {each.arg: getattr(each.value, "value", None) for each in node.keywords}
                    if given.get("top") is True:
                        yield text, given.get("edition")


def _left(cell: NotebookNode, key: str) -> list[Any]:
    notes = (out.get("metadata", {}).get("fiscalbook", {}) for out in cell.get("outputs", ()))
    return [note[key] for note in notes if key in note]
