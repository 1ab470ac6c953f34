"""The command `fiscalbook assignments`, and what its notebooks call when nbgrader marks them."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import nbformat
from IPython.display import display
from IPython.utils.capture import capture_output
from nbformat import NotebookNode, v4

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import one_of
from fiscalbook._base.messages import notice
from fiscalbook._base.namespace import restore
from fiscalbook._base.project import book_root
from fiscalbook.build._chapters import find_chapters
from fiscalbook.build._exercises import answers, exercises
from fiscalbook.build._notebooks import CHECK, Notebooks, notebook_of

CONFIG = """\
c = get_config()
c.CourseDirectory.course_id = "fiscalbook"
c.ClearSolutions.code_stub = {"python": ""}  # each exercise has its own lines to start from
c.ClearSolutions.text_stub = "*Double-click here, and explain your result in a few sentences.*"
c.Execute.timeout = 600  # seconds a cell: a first run compiles the library's loops
"""
RULES = """\
> **This notebook will be marked.** For each exercise, put your code in the place of `...`, and \
your explanation in the cell below it. Each earns one point. The other cells are locked, and \
this copy has no checks to tell you whether you are right. Before you hand it in, choose \
**Kernel > Restart Kernel and Run All Cells**, and save it. Keep its name."""
PARTS = "scaffold", "check", "solution"
BEGIN = """\
# This cell is for the marking. Run it like any other.
from fiscalbook.build import marking as _marking

_marking.begin(globals())"""

_page: dict[str, Any] = {}  # the names that the locked cells define
_after_last: dict[str, Any] = {}  # all names, at the end of the last exercise


def assignments(folder: Path, names: Sequence[str] = ()) -> None:
    """Write these chapters, or else the primers, as the sources of an nbgrader course."""
    chapters = find_chapters(book_root())
    checked = [n for n, c in chapters.items() if any(each.check for each in exercises(c.notebook))]
    for name in names:
        one_of(name, checked, "chapter with checked exercises")
    names = names or [name for name in checked if chapters[name].path.parent.name == "methods"]
    if not names:
        raise FiscalbookError("No primer of this book has an exercise with a check.")
    notebooks = Notebooks(chapters, files={})  # an assignment travels alone
    folder.mkdir(parents=True, exist_ok=True)
    if not (config := folder / "nbgrader_config.py").exists():
        config.write_text(CONFIG, "utf-8")
    for name in dict.fromkeys(names):
        path = folder / "source" / name / f"{name}.ipynb"
        if path.exists():
            notice(f"{path} exists already, and is kept. Delete it to get a new one.")
            continue
        path.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(_assignment(notebooks, name), path)
    notice(f"The assignments are in {folder}. There, run: nbgrader generate_assignment {names[0]}")


def _assignment(notebooks: Notebooks, name: str) -> NotebookNode:
    sections: list[list[NotebookNode]] = [[]]
    for cell in notebooks.plain(name).cells:
        if cell.cell_type == "markdown" and cell.source.startswith("### Exercise:"):
            sections.append([])
        sections[-1].append(cell)
    cells = sections[0]
    found = exercises(notebooks.chapters[name].notebook)
    for exercise, section in zip(found, sections[1:], strict=True):
        own = [k for k, cell in enumerate(section) if _tagged([cell], *PARTS)]
        if exercise.check:
            answer = list(_marked(re.sub(r"[^A-Za-z0-9-]", "_", exercise.label), section))
        else:  # it earns no points
            scaffold = "\n".join(cell.source for cell in _tagged(section, "scaffold"))
            answer = [v4.new_code_cell(scaffold or "# Your answer", metadata={"tags": ["free"]})]
        for k, cell in enumerate(section):
            cells += [cell] * (k not in own) + answer * (k == max(own, default=0))
    for k, cell in enumerate(cells):
        if cell.cell_type == "code" and not (
            "nbgrader" in cell.metadata or _tagged([cell], "free")
        ):
            _graded(cell, f"page-{k}", locked=True).outputs = []
    cells.insert(1, v4.new_markdown_cell(RULES))
    return notebook_of(cells)


def _tagged(cells: list[NotebookNode], *tags: str) -> list[NotebookNode]:
    return [cell for cell in cells if set(tags) & set(cell.metadata.get("tags", ()))]


def _marked(label: str, cells: list[NotebookNode]) -> Iterator[NotebookNode]:
    """An exercise's cells in nbgrader's form, which it takes the solution and the check out of."""

    def text(tag: str, kind: str) -> str:
        own = "\n\n".join(cell.source for cell in _tagged(cells, tag) if cell.cell_type == kind)
        return re.sub(r"^(%%solution|#### Solution).*\n?", "", own, flags=re.MULTILINE).strip()

    def hidden(what: str, secret: str) -> str:
        return f"### BEGIN {what}\n{secret}\n### END {what}"

    check = text("check", "code").replace(CHECK, "")
    quoted = repr(check) if "'''" in check else f"r'''\n{check}\n'''"
    test = hidden("HIDDEN TESTS", f"_marking.score(globals(), {quoted})")
    code = f"{text('scaffold', 'code')}\n{hidden('SOLUTION', text('solution', 'code'))}"
    words = hidden("SOLUTION", text("solution", "markdown"))
    begin = v4.new_code_cell(BEGIN, metadata={"jupyter": {"source_hidden": True}})
    yield _graded(begin, f"{label}-begin", locked=True)
    yield _graded(v4.new_code_cell(code), f"{label}-code", solution=True)
    yield _graded(v4.new_markdown_cell(words), f"{label}-words", solution=True, grade=True)
    note = "# Your answer is checked here when the notebook is marked."
    yield _graded(v4.new_code_cell(f"{note}\n{test}"), label, locked=True, grade=True)


def _graded(cell: NotebookNode, name: str, **kind: bool) -> NotebookNode:
    flags = dict.fromkeys(("grade", "solution", "locked", "task"), False) | kind
    points = {"points": 1} if flags["grade"] else {}
    cell.metadata["nbgrader"] = {"schema_version": 3, "grade_id": name, **flags, **points}
    return cell


def begin(names: dict[str, Any]) -> None:
    """Note what the page has defined since the last exercise, before the student's code runs."""
    _page.update(restore(dict(names), _after_last))


def score(names: dict[str, Any], check: str) -> float:
    """Run a check cell, and return the share of its answers that are right.

    It sees the answers and the page's own values, whatever names the student has reused.
    """
    before = dict(names)
    restore(names, _page)
    names.update({name: before.get(name, ...) for name in answers(check)})
    try:
        with capture_output() as shown:
            exec(check, names)
    finally:
        restore(names, before)
        _after_last.clear()
        _after_last.update(before)
    display(*shown.outputs)
    notes = [output.metadata.get("fiscalbook", {}) for output in shown.outputs]
    outcomes = [note["check"]["outcome"] for note in notes if "check" in note]
    if not outcomes or "unchecked" in outcomes:
        raise FiscalbookError("The answer could not be checked here. Mark this exercise by hand.")
    return float(outcomes.count("right") / len(outcomes))
