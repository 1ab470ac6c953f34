"""Run pages of the book for their multipliers, where no build has.

Each runs in a process of its own, at its classroom sizes, as far as the last cell that offers one.
"""

import ast
import json
import os
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import one_of
from fiscalbook._base.messages import notice, progress
from fiscalbook._base.parallel import workers
from fiscalbook._base.project import book_root

AT_ONCE = 4  # pages, each of which needs about half a gigabyte
_finished: dict[tuple[object, ...], dict[str, Any]] = {}


def rerun(names: Sequence[str]) -> dict[str, dict[str, Any]]:
    """By name, a notebook with what each page offers.

    This process remembers them, until a file of the book or a setting of the data changes.
    """
    book = book_root() / "book"
    paths = {path.stem: path for path in book.rglob("*.py") if not _hidden(path, book)}
    for name in names:
        one_of(name, paths, "page")
    files = sorted(path for path in book.rglob("*") if path.suffix in (".py", ".mod", ".csv"))
    state = (
        *((path, path.stat().st_mtime_ns) for path in files),
        *map(os.environ.get, ("FISCALBOOK_DATA", "FISCALBOOK_SOURCES")),
    )
    if new := {name: needed(paths[name]) for name in names if (name, *state) not in _finished}:
        for name, notebook in _together(new):
            _finished[name, *state] = notebook
    return {name: _finished[name, *state] for name in names}


def _hidden(path: Path, book: Path) -> bool:
    return any(part.startswith(".") for part in path.relative_to(book).parts)


def needed(path: Path) -> list[str]:
    """The page's code cells up to the last that offers a multiplier, or all if that is unclear."""
    import jupytext  # slow to import

    cells = jupytext.reads(path.read_text("utf-8-sig"), fmt="py:percent").cells
    sources = [cell.source for cell in cells if cell.cell_type == "code"]
    last = 0
    for count, source in enumerate(sources, 1):
        try:
            statements = ast.parse(source).body
        except SyntaxError as error:
            raise FiscalbookError(f"A cell of {path} is not Python: {error.msg}.") from None
        for statement in statements:
            if any(map(_offers, ast.walk(statement))):
                if isinstance(statement, ast.FunctionDef | ast.ClassDef):
                    return sources
                last = count
    return sources[: last or None]


def _offers(node: ast.AST) -> bool:
    match node:
        case ast.Call(ast.Attribute(ast.Name("page"), "multiplier")) | ast.keyword("multipliers"):
            return True
    return False


def _together(pages: dict[str, list[str]]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Run the pages side by side. A failure, or an interruption, stops them all."""
    count = min(workers(None), len(pages), AT_ONCE)
    jobs = {"FISCALBOOK_JOBS": str(workers(None) // count), "PYTHONUTF8": "1"}
    environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, **jobs, "MPLBACKEND": "agg"}
    steps: queue.SimpleQueue[Any] = queue.SimpleQueue()  # None for a cell, a future for a page
    processes: list[subprocess.Popen[str]] = []
    starting, stopped = threading.Lock(), threading.Event()

    def run(name: str) -> tuple[str, dict[str, Any], list[str]]:
        with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as log:
            with starting:
                if stopped.is_set():
                    raise InterruptedError
                # With -P, a student's own random.py in this folder is not taken for the module.
                command = [sys.executable, "-P", "-m", "fiscalbook.report._offers"]
                pipes: Any = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": log}
                processes.append(
                    process := subprocess.Popen(command, env=environment, encoding="utf-8", **pipes)
                )
            with process:
                assert process.stdin and process.stdout
                process.stdin.write(json.dumps(pages[name]))
                process.stdin.close()
                line = ""
                for line in process.stdout:
                    if line.isspace():
                        steps.put(None)
            log.seek(0)
            said = log.read().strip().splitlines()
        if process.returncode:
            cause = said[-1] if said else "it was stopped, perhaps for lack of memory"
            raise FiscalbookError(f"The page {name} could not be run: {cause}")
        sizes = {"date": f"{datetime.now(UTC):%Y-%m-%d at %H:%M} UTC", "sizes": "classroom sizes"}
        return name, json.loads(line) | {"metadata": {"fiscalbook": {"run": sizes}}}, said

    def events() -> Iterator[Any]:
        left = len(pages)
        while left:
            try:
                step = steps.get(timeout=0.2)  # in short waits, which Ctrl-C can end everywhere
            except queue.Empty:
                continue
            left -= step is not None
            yield step and step.result()

    label = f"Running {len(pages)} page{'s' * (len(pages) > 1)}, for want of a build's results"
    total, told = sum(len(cells) + 1 for cells in pages.values()), set()
    with ThreadPoolExecutor(count) as pool:
        try:
            for name in pages:
                pool.submit(run, name).add_done_callback(steps.put)
            for name, notebook, said in filter(None, progress(events(), label, total)):
                for text in (text for text in said if text not in told):
                    notice(text)
                    told.add(text)
                yield name, notebook
        finally:
            with starting:
                stopped.set()
                for process in processes:
                    process.kill()
