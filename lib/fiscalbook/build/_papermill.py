"""The process that executes notebooks, one after another, so that a build can always stop it.

Each line of its standard input names a folder with in.ipynb and job.json. It writes log there,
and out.ipynb even if a cell fails, and last of all outcome.json, which is empty or names a
trouble that no cell's output shows.
"""

import json
import os
import signal
import sys
import traceback
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from papermill.engines import papermill_engines

from fiscalbook._base.messages import send
from fiscalbook.build import _forking


def main() -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # unwinding shuts the kernel down
    for number, line in enumerate(sys.stdin):
        folder = Path(json.loads(line))
        if _forking.SAFE:
            _forking.preload(everything=number > 0)  # a build of one page waits for less
            _forking.in_a_copy(_run, folder)
        else:
            _run(folder)
        if not (folder / "outcome.part").is_file():
            (folder / "outcome.part").write_text('{"stopped": null}')
        (folder / "outcome.part").rename(folder / "outcome.json")


def _run(folder: Path) -> None:
    job = json.loads((folder / "job.json").read_bytes())
    with (folder / "log").open("wb") as log:
        for stream in sys.stdout, sys.stderr:
            os.dup2(log.fileno(), stream.fileno())
    outcome: dict[str, Any] = {}
    kernel = None
    try:
        os.chdir(job["folder"])
        os.environ.update(job["environment"])
        kernel = _forking.Kernel() if _forking.SAFE else None
        manager = {"kernel_manager_class": kernel.manager()} if kernel else {}
        _execute(folder, job["parameters"], execution_timeout=job["timeout"], **manager)
    except CellTimeoutError:
        outcome = {"timeout": job["timeout"]}
    except DeadKernelError:
        outcome = {"stopped": kernel and kernel.poll()}
    except Exception as error:
        traceback.print_exc()
        outcome = {"error": f"{type(error).__name__}: {error}"}
    finally:
        if kernel:
            kernel.kill()
    (folder / "outcome.part").write_text(json.dumps(outcome))


def _execute(folder: Path, parameters: dict[str, Any], **options: Any) -> None:
    """In two steps, because in one papermill fails even a cell tagged `raises-exception`."""

    def announce(cell: Any, cell_index: int) -> None:
        if "fiscalbook_cell" in cell.metadata:
            send("cell", str(cell.metadata["fiscalbook_cell"] + 1))

    # papermill reads its paths as format strings.
    source = str(folder / "in.ipynb").replace("{", "{{").replace("}", "}}")
    prepared = papermill.execute_notebook(
        source, None, parameters, kernel_name="python3", language="python", prepare_only=True
    )
    executed = papermill_engines.execute_notebook_with_engine(
        None,
        prepared,
        kernel_name="python3",
        progress_bar=False,
        shutdown_kernel="immediate",
        on_cell_start=announce,
        **options,
    )
    nbformat.write(executed, folder / "out.ipynb")


if __name__ == "__main__":
    main()
