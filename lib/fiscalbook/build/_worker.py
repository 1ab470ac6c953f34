"""The build's end of a process that executes chapters."""

import json
import subprocess
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from fiscalbook.build._console import start_python, stop


class Worker:
    """Executes one chapter at a time. The process starts with the first."""

    def __init__(self, environment: Mapping[str, str], log: Path) -> None:
        self._environment, self._log = environment, log
        self._process: subprocess.Popen[bytes] | None = None

    def run(self, folder: Path, watch: Callable[[], None]) -> dict[str, Any]:
        """Do the job in `folder`, calling `watch` meanwhile. Returns its outcome.json."""
        process = self._process = self._process or start_python(
            ["-m", "fiscalbook.build._papermill"],
            folder=self._log.parent,
            environment=self._environment,
            log=self._log,
        )
        assert process.stdin
        process.stdin.write(json.dumps(str(folder)).encode() + b"\n")
        process.stdin.flush()
        result = folder / "outcome.json"
        while not result.is_file() and process.poll() is None:
            watch()
            time.sleep(0.1)
        watch()
        if result.is_file():
            return dict(json.loads(result.read_bytes()))
        if (folder / "log").is_file():
            return {"stopped": process.returncode}
        text = self._log.read_text("utf-8", errors="replace").strip()
        (folder / "log").write_text(text, "utf-8")
        return {"error": text.rpartition("\n")[2] or f"Python ended with {process.returncode}"}

    def close(self) -> None:
        if self._process:
            stop(self._process)
