"""The command `fiscalbook lab`."""

import importlib.util
import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from fiscalbook import FiscalbookError
from fiscalbook._base.project import book_root
from fiscalbook.build._course import START, refresh

# A classroom may have no network, and needs no question about news.
SETTINGS = {
    "@jupyterlab/apputils-extension:notification": {"fetchNews": "false", "checkForUpdates": False},
}


def lab(options: Sequence[str], *, solutions: bool = True) -> None:
    """Bring notebooks/ up to date, and run JupyterLab on the book until the user stops it."""
    if not importlib.util.find_spec("jupyterlab"):
        raise FiscalbookError("JupyterLab is not installed. Run: pip install jupyterlab")
    root = book_root()
    refresh(root, solutions=solutions)
    start = f"--LabApp.default_url=/lab/tree/notebooks/{START}"
    command = [sys.executable, "-m", "jupyterlab", start]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "labconfig").mkdir()
        Path(folder, "labconfig", "default_setting_overrides.json").write_text(json.dumps(SETTINGS))
        paths = os.pathsep.join(filter(None, [os.environ.get("JUPYTER_CONFIG_PATH"), folder]))
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "JUPYTER_CONFIG_PATH": paths}
        with subprocess.Popen([*command, *options], cwd=root, env=environment) as server:
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # JupyterLab asks before it stops
            signal.signal(signal.SIGTERM, lambda *_: server.terminate())
    if server.returncode:
        raise FiscalbookError("JupyterLab stopped with an error, which it gives above.")
