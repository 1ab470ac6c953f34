"""Try a page's exercises in one process, with no kernel and no site.

python -m fiscalbook.build._try book/methods/vars.py [NAME=VALUE ...]
"""

import os
import sys
import time
from contextlib import chdir
from pathlib import Path

import jupytext
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from nbformat import NotebookNode, v4
from traitlets.config import Config

from fiscalbook._base.messages import CHANNEL
from fiscalbook.build._chapters import Chapter, parameters_for
from fiscalbook.build._exercises import TRIAL, exercises, settle, with_trials
from fiscalbook.report.cells import failed_findings


def run(notebook: NotebookNode, shell: InteractiveShell) -> str:
    """Execute the cells, keeping what they display. Return the error that stopped one, if any."""
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        started = time.process_time()
        with capture_output() as shown:
            result = shell.run_cell(cell.source)
        if not result.success:
            return f"{cell.source}\n\n{shown.stdout}"
        cell.outputs = [
            v4.new_output("display_data", each.data, metadata=each.metadata)
            for each in shown.outputs
        ]
        if TRIAL in cell.metadata and (seconds := time.process_time() - started) > 1:
            print(f"The check of {cell.metadata[TRIAL]['label']} takes {seconds:.1f} seconds.")
    return ""


def main(file: str, *settings: str) -> int:
    path = Path(file).resolve()
    text = path.read_text("utf-8-sig")
    chapter = Chapter(path.stem, path, text, jupytext.reads(text, fmt="py:percent"))
    given = {name: value for name, _, value in (each.partition("=") for each in settings)}
    values = parameters_for([chapter], given, quick=True)[chapter.name]
    notebook = with_trials(chapter.notebook)
    for cell in notebook.cells:
        if "parameters" in cell.metadata.get("tags", ()):
            cell.source += "".join(f"\n{name} = {value!r}" for name, value in values.items())
    os.environ |= {CHANNEL: os.devnull, "MPLBACKEND": "agg"}
    config = Config(HistoryManager={"enabled": False}, InteractiveShell={"colors": "nocolor"})
    with chdir(path.parent):
        if error := run(notebook, InteractiveShell.instance(config=config, xmode="Plain")):
            print(f"This cell failed:\n\n{error}")
            return 1
    faults = settle(notebook)
    tried = notebook.metadata.get("fiscalbook", {}).get("exercises", {})
    for each in exercises(notebook):
        if not (each.scaffold and each.check and each.solution):
            faults.append(f"{each.label}: it lacks a scaffold, a check or a solution with code")
        elif not tried[each.label]["faults"]:
            names = ", ".join(tried[each.label]["answers"])
            print(f"ok     {each.label}: {names or 'nothing is checked on these data'}")
    faults += [f"a finding does not hold: {sentence}" for sentence in failed_findings(notebook)]
    print("".join(f"FAULT  {fault}\n" for fault in faults), end="")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
