"""A chapter's exercises, and how the build tries each one while it executes the page.

An exercise is its question, cells tagged "scaffold", cells tagged "check", and its solution.
The build runs the check twice: after the scaffold, where nothing may be answered, and after the
solution, where all must be right. The page's names are put back after each, so that nothing can
depend on a scaffold or a solution, which a student's notebook may have changed or may lack.
"""

import ast
import copy
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from nbformat import NotebookNode, v4

MARKS = re.compile(
    r"^(?:`{3,}|:{3,})\{(exercise|solution-start|solution-end)\} *(.*)(?:\n:label: *(.*))?",
    re.MULTILINE,
)
TRIAL = "fiscalbook_trial"  # in the metadata of each cell that the trial adds
SAVE = "_page_names = dict(globals())"
RESTORE = """\
from fiscalbook._base.namespace import restore as _restore
from IPython.display import display as _display
_taken = sorted(_restore(globals(), _page_names, {keep!r}).keys() & _page_names.keys())
globals().update(dict.fromkeys({keep!r} - globals().keys(), ...))
_display({{"text/plain": ""}}, raw=True, metadata={{"fiscalbook": {{"rebinds": _taken}}}})"""
FAULTS = {
    "unanswered": "the solution does not assign {name}",
    "malformed": "the solution's {name} has the wrong form. {detail}",
    "wrong": "the solution's {name} is not right",
    "unchecked": "{name} could not be checked. {detail}",
}


@dataclass
class Exercise:
    """An exercise, with the positions of its code cells in the chapter."""

    label: str
    title: str
    scaffold: list[int] = field(default_factory=list)
    check: list[int] = field(default_factory=list)
    solution: list[int] = field(default_factory=list)


def exercises(notebook: NotebookNode) -> list[Exercise]:
    """Those of a chapter, in its order."""
    found: list[Exercise] = []
    solving = False
    for index, cell in enumerate(notebook.cells):
        tags = cell.metadata.get("tags", ())
        if cell.cell_type == "markdown":
            for kind, title, label in MARKS.findall(cell.source):
                solving = kind == "solution-start"
                if kind == "exercise":
                    found.append(Exercise(label.strip() or f"exercise-{len(found) + 1}", title))
        elif cell.cell_type == "code" and found:
            if solving:
                found[-1].solution.append(index)
            elif "scaffold" in tags:
                found[-1].scaffold.append(index)
            elif "check" in tags:
                found[-1].check.append(index)
    return found


def answers(source: str) -> list[str]:
    """The names of the answers that a check cell asks about."""
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except SyntaxError:  # which running the cell will report
        return []
    names = []
    for node in nodes:
        match node:
            case ast.Call(ast.Name("check") | ast.Attribute(attr="check"), [_, answer, *_]):
                names += [part.id for part in ast.walk(answer) if isinstance(part, ast.Name)]
    return list(dict.fromkeys(names))


def with_trials(notebook: NotebookNode) -> NotebookNode:
    """A copy of a chapter's notebook for the build to execute. `settle` tidies the result."""
    notebook = copy.deepcopy(notebook)
    groups = [[cell] for cell in notebook.cells]
    for each in exercises(notebook):
        if not each.check:
            continue
        checks = [notebook.cells[index] for index in each.check]
        keep = [name for cell in checks for name in answers(cell.source)]
        groups[min(each.scaffold + each.check)].insert(0, _added(SAVE, each))
        for cell in checks:
            cell.metadata[TRIAL] = {"label": each.label, "after": "scaffold"}
            cell.metadata["tags"].append("remove-cell")
        undo = RESTORE.format(keep=[])
        groups[max(each.scaffold + each.check)].append(_added(undo, each, "scaffold"))
        if each.solution:
            groups[each.solution[-1]] += [
                _added(RESTORE.format(keep=keep), each),
                *(_added(cell.source, each, "solution", cell) for cell in checks),
                _added(undo, each),
            ]
    notebook.cells = [cell for group in groups for cell in group]
    return notebook


def _added(
    source: str, exercise: Exercise, after: str = "", like: NotebookNode | None = None
) -> NotebookNode:
    trial = {"label": exercise.label, "after": after, "added": True}
    metadata = copy.deepcopy(dict(like.metadata)) if like else {}
    cell: NotebookNode = v4.new_code_cell(source, metadata=metadata | {TRIAL: trial})
    return cell


def settle(notebook: NotebookNode) -> list[str]:
    """Take the trials out of an executed notebook, and return a sentence for each fault.

    The notebook's metadata keep, by exercise, the answers that were checked and the faults.
    """
    seen: dict[str, list[tuple[str, dict[str, Any]]]] = {}
    kept = []
    for cell in notebook.cells:
        trial = cell.metadata.pop(TRIAL, {})
        if trial:
            notes = (out.get("metadata", {}).get("fiscalbook", {}) for out in cell.outputs)
            seen.setdefault(trial["label"], []).extend((trial["after"], note) for note in notes)
            cell.outputs = []
        if not trial.get("added"):
            kept.append(cell)
    notebook.cells = kept
    record = {
        label: {
            "answers": [c["name"] for c in _checks(notes, "solution")],
            "faults": [*_faults(notes)],
        }
        for label, notes in seen.items()
    }
    if record:
        notebook.metadata.setdefault("fiscalbook", {})["exercises"] = record
    return [f"{label}: {fault}" for label, own in record.items() for fault in own["faults"]]


def _checks(notes: list[tuple[str, dict[str, Any]]], after: str) -> list[dict[str, Any]]:
    return [note["check"] for when, note in notes if when == after and "check" in note]


def _faults(notes: list[tuple[str, dict[str, Any]]]) -> Iterator[str]:
    for when, note in notes:
        if when == "scaffold" and note.get("rebinds"):
            names = ", ".join(note["rebinds"])
            yield f"the scaffold or the check gives a new value to the page's own {names}"
    for check in _checks(notes, "scaffold"):
        if check["outcome"] != "unanswered":
            yield f"the scaffold already answers {check['name']}"
    for check in _checks(notes, "solution"):
        if check["outcome"] != "right":
            yield FAULTS[check["outcome"]].format(**check)
        elif not check.get("can_fail", True):
            yield f"the check of {check['name']} also accepts answers that are a quarter off"
