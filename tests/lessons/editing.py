"""Make a student's one-line edits to a lesson, and see what the page then says.

    python tests/lessons/editing.py NAME [WORDS] [--data EDITION] [--unedited]

The edits are in edits/NAME.toml, whose form docs/pages.md gives. WORDS picks those with such a
name. The page is run once, unedited and with no figure encoded. Just before a cell that is to be
edited the process forks, and the copy runs the rest of the edited page. The exercises are tried as
in a build, so each check must still accept its solution.
"""

import argparse
import ast
import functools
import os
import re
import sys
import tomllib
import traceback
import warnings
from dataclasses import dataclass, field
from pathlib import Path

import jupytext

from fiscalbook.build._exercises import TRIAL, with_trials

BOOK = Path(__file__).resolve().parents[2] / "book"
EDITS = Path(__file__).resolve().with_name("edits")
HIDDEN = {"remove-input", "hide-input", "remove-cell", "hide-cell"}
# Such as "vacancies rise by −0.02%" and "the multiplier is nan".
NONSENSE = re.compile(
    r"\b(rises?|falls?|grows?|drops?|increases?|decreases?|up|down|higher|lower) by \**[−-]\d"
    r"|[−-]\d[\d.]*%? (more|less|higher|lower)\b|\bnan\b"
)


@dataclass(frozen=True)
class Edit:
    name: str
    new: str
    old: str = ""
    after: str = ""
    fails: list[str] = field(default_factory=list)
    may_fail: list[str] = field(default_factory=list)
    edition: str = "bundled"

    def cell(self, cells):
        """The position of the one visible cell that this edit changes."""
        if bool(self.old) == bool(self.after) or self.old == self.new:
            raise ValueError(f"The edit {self.name!r} needs `old` or `after`, and another `new`.")
        text = self.old or self.after
        found = [
            k
            for k, cell in enumerate(cells)
            if visible(cell)
            for _ in range(cell.source.count(text))
        ]
        if len(found) != 1:
            raise ValueError(f"{text!r} occurs {len(found)} times in the visible code, not once.")
        return found[0]

    def applied(self, source):
        return source.replace(self.old, self.new) if self.old else f"{source}\n{self.new}"


def page_file(name):
    if name.endswith(".py"):
        return Path(name).resolve()
    return next(BOOK.glob(f"**/{name}.py"))


@functools.cache
def notebook_of(path):
    return jupytext.read(path, fmt="py:percent")


def cells_of(path):
    """The page's cells, but for the exercises' checks, which are not on the page."""
    return [c for c in notebook_of(path).cells if "check" not in c.metadata.get("tags", ())]


def visible(cell):
    tags = set(cell.metadata.get("tags", ()))
    return cell.cell_type == "code" and not HIDDEN & tags and TRIAL not in cell.metadata


def calls(source):
    """Each call in a cell, with the last part of its function's name and what precedes that."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call):
            owner, _, name = ast.unparse(node.func).rpartition(".")
            yield owner, name, node


def edits_of(path):
    return [Edit(**each) for each in tomllib.loads(path.read_text("utf-8"))["edit"]]


class Run:
    """A page's namespace, and what the page has said so far."""

    def __init__(self):
        from IPython.core.interactiveshell import InteractiveShell
        from matplotlib.figure import Figure
        from traitlets.config import Config

        self.findings, self.problems, self.right = [], [], 0
        shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
        shell.display_pub.publish = self.publish
        self.names = shell.user_ns
        Figure.savefig = lambda *_, **__: None

    def publish(self, data, metadata=None, **_):
        notes = (metadata or {}).get("fiscalbook", {})
        if found := notes.get("finding"):
            self.findings.append((found["sentence"], found["holds"]))
        elif found := notes.get("check"):
            self.right += found["outcome"] == "right"
            if found["outcome"] not in ("right", "unanswered"):
                self.problems.append(f"a check refuses its solution: {found}")
        elif NONSENSE.search(text := " ".join(data.get("text/markdown", "").split())):
            self.problems.append(f"the page says: {text}")

    def execute(self, source):
        """Run a cell. False if it raises."""
        try:
            exec(compile(ast.parse(source), "<cell>", "exec"), self.names)
        except Exception:
            self.problems.append(f"this cell raises:\n{source}\n{traceback.format_exc(-3)}")
            return False
        return True

    def judge(self, edit):
        """Print the outcome. True if just the findings that should fail did."""
        failed = [sentence for sentence, holds in self.findings if not holds]
        if not any(problem.startswith("this cell raises") for problem in self.problems):
            self.problems += [
                f"no finding with the words {words!r} failed"
                for words in edit.fails
                if not any(words in sentence for sentence in failed)
            ]
        allowed = [*edit.fails, *edit.may_fail]
        lines = [f"  fails, as it may: {s}" for s in failed if any(w in s for w in allowed)]
        self.problems += [f"fails: {s}" for s in failed if not any(w in s for w in allowed)]
        lines += [f"  PROBLEM: {problem}" for problem in self.problems]
        verdict = "BAD" if self.problems else "ok"
        count = (
            f"{len(failed)} of {len(self.findings)} findings fail, {self.right} answers are right"
        )
        print(f"{verdict}: {edit.name} ({count})", *lines, sep="\n", flush=True)
        return not self.problems


def try_edits(path, edits):
    """Run the page, and each edit of it. True if all is as the edits say."""
    cells = [cell for cell in with_trials(notebook_of(path)).cells if cell.cell_type == "code"]
    positions = [edit.cell(cells) for edit in edits]
    os.chdir(path.parent)
    run, good = Run(), True
    for k, cell in enumerate(cells):
        for edit in (edit for edit, at in zip(edits, positions, strict=True) if at == k):
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                child = os.fork()
            if not child:
                rest = [edit.applied(cell.source), *(each.source for each in cells[k + 1 :])]
                all(map(run.execute, rest))
                os._exit(not run.judge(edit))
            good &= os.waitpid(child, 0)[1] == 0
        if not run.execute(cell.source):
            break
    return run.judge(Edit("unedited", "")) and good


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("name", help="a page's name, or its file")
    parser.add_argument("words", nargs="*")
    parser.add_argument("--data", choices=["bundled", "sources"], default="bundled")
    parser.add_argument("--unedited", action="store_true", help="only run the page")
    parser.add_argument("--edits", type=Path, help="another file of edits")
    given = parser.parse_args()
    # One thread, since a fork keeps no other.
    os.environ.update(FISCALBOOK_DATA=given.data, FISCALBOOK_JOBS="1", OPENBLAS_NUM_THREADS="1")
    path, chosen = page_file(given.name), []
    if not given.unedited:
        edits = edits_of(given.edits or EDITS / f"{path.stem}.toml")
        chosen = [e for e in edits if e.edition == given.data and " ".join(given.words) in e.name]
        if not chosen:
            raise SystemExit(f"There is no such edit for the {given.data} edition.")
    sys.exit(not try_edits(path, chosen))


if __name__ == "__main__":
    main()
