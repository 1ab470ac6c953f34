"""Execute one chapter, and tidy the notebook for the page."""

import copy
import json
import re
import signal
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from fiscalbook import FiscalbookError
from fiscalbook._base.messages import CHANNEL
from fiscalbook.build._chapters import Chapter
from fiscalbook.build._console import Console
from fiscalbook.build._exercises import settle, with_trials
from fiscalbook.build._worker import Worker
from fiscalbook.report.cells import drop_left_out, failed_findings

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
EXPECTED = "raises-exception"  # the tag of a cell that may fail
COLOUR_CODES = re.compile(r"\x1b\[[0-9;]*m")


class Failure(FiscalbookError):
    """A step of the build failed. `details` go to a log rather than to the console."""

    def __init__(self, message: str, details: str) -> None:
        super().__init__(COLOUR_CODES.sub("", message))
        self.details = COLOUR_CODES.sub("", details)


def execute(
    chapter: Chapter,
    parameters: Mapping[str, Any],
    *,
    scratch: Path,
    environment: Mapping[str, str],
    timeout: int | None,
    worker: Worker,
    console: Console,
) -> NotebookNode:
    """Run a chapter in its own folder, with this Python as the kernel.

    `environment` holds the variables that it needs beyond the worker's. `timeout` is for each cell.
    """
    notebook = copy.deepcopy(chapter.notebook)
    notebook.metadata["kernelspec"] = KERNEL
    for index, cell in enumerate(notebook.cells):
        cell.metadata["fiscalbook_cell"] = index
    notebook = with_trials(notebook)

    # A kernel that the user has registered as python3 may be another environment's.
    kernel = scratch / "kernels" / "python3"
    kernel.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps(KERNEL | {"argv": command}))
    nbformat.write(notebook, scratch / "in.ipynb")

    channel, current, doing = scratch / "messages", 0, ""
    channel.touch()
    job = {
        "folder": str(chapter.path.parent),
        "environment": {**environment, CHANNEL: str(channel), "JUPYTER_PATH": str(scratch)},
        "parameters": parameters,
        "timeout": timeout,
    }
    (scratch / "job.json").write_text(json.dumps(job))
    with channel.open(encoding="utf-8", errors="replace") as messages:

        def relay() -> None:
            nonlocal current, doing
            for message in messages.readlines():
                kind, _, text = message.rstrip("\n").partition(" ")
                if kind == "notice":
                    console.once(f"  {text}")
                elif kind == "cell":
                    current, doing = int(text), ""
                else:
                    doing = text and f", {text}"
            console.status(f"{chapter.name}: cell {current or 1} of {len(notebook.cells)}{doing}")

        outcome = worker.run(scratch, relay)

    if outcome:
        log = scratch / "log"
        details = log.read_text(encoding="utf-8", errors="replace") if log.is_file() else ""
        raise Failure(_trouble(chapter, current, outcome), details)
    executed: NotebookNode = nbformat.read(scratch / "out.ipynb", 4)
    for cell in executed.cells:
        for error in (out for out in cell.get("outputs", ()) if out.output_type == "error"):
            if EXPECTED not in cell.metadata.get("tags", ()):
                where = f"Chapter {chapter.name} failed in {chapter.describe_cell(current - 1)}"
                details = "\n".join([cell.source, "", *error.traceback])
                raise Failure(f"{where}:\n  {error.ename}: {error.evalue}", details)
            error.traceback = [f"{error.ename}: {error.evalue}"]  # the rest names this machine
    return _tidied(executed, chapter, console)


def _trouble(chapter: Chapter, cell: int, outcome: Mapping[str, Any]) -> str:
    """Why a chapter ended, if not by an exception in a cell. `cell` is the last that began."""
    place = f"in {chapter.describe_cell(cell - 1)}" if cell else "before its first cell"
    match outcome:
        case {"timeout": seconds}:
            cause = f"it ran for more than {seconds} s. Allow a cell more with --timeout SECONDS."
        case {"stopped": None}:
            cause = "the kernel stopped. It may have crashed, or run out of memory."
        case {"stopped": -9}:
            cause = "the kernel stopped because it was killed, perhaps for lack of memory."
        case {"stopped": code} if code < 0:
            cause = f"the kernel stopped on a signal: {signal.strsignal(-code)}."
        case {"stopped": code}:
            cause = f"the kernel stopped with the exit status {code}."
        case _:
            place = f"outside its code, after reaching {place[3:]}" if cell else place
            cause = outcome["error"]
    return f"Chapter {chapter.name} failed {place}: {cause}"


def _tidied(notebook: NotebookNode, chapter: Chapter, console: Console) -> NotebookNode:
    """Report warnings and failed findings. Drop parts left out, and what names this machine."""
    notebook.metadata.pop("papermill", None)
    for cell in notebook.cells:
        index = cell.metadata.pop("fiscalbook_cell", 0)
        for key in ("papermill", "execution"):
            cell.metadata.pop(key, None)
        if "injected-parameters" in cell.metadata.get("tags", ()):
            cell.metadata["tags"].append("remove-cell")  # the page's colophon states them
        for output in [out for out in cell.get("outputs", ()) if out.get("name") == "stderr"]:
            console.line(f"  Warning from {chapter.describe_cell(index)}: {output.text.strip()}")
            cell.outputs.remove(output)
    for fault in settle(notebook):
        console.line(f"  An exercise of {chapter.name} is at fault: {fault}")
    for sentence in failed_findings(notebook):
        console.line(f'  A finding of {chapter.name} does not hold: "{" ".join(sentence.split())}"')
    drop_left_out(notebook)
    return notebook
