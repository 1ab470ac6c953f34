"""Execute chapters side by side, one a core. Cores that fall idle go to those still running."""

import json
import os
import queue
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from fiscalbook._base.parallel import SHARE
from fiscalbook.build._chapters import Chapter
from fiscalbook.build._console import Console
from fiscalbook.build._execute import execute
from fiscalbook.build._worker import Worker
from fiscalbook.report.results import RESULTS


@dataclass
class Schedule:
    """The settings of one build, and how far it has got."""

    parameters: Mapping[str, Mapping[str, Any]]
    sizes: Mapping[str, str]
    jobs: int
    scratch: Path
    environment: Mapping[str, str]
    console: Console
    timeout: int | None
    _on_idle: Callable[[Mapping[str, NotebookNode]], None] | None = None
    _started: int = 0
    _unfinished: int = 0
    _lock: threading.Lock = field(default_factory=threading.Lock)
    _idle: queue.LifoQueue[Worker] = field(default_factory=queue.LifoQueue)

    def run(
        self,
        chapters: Sequence[Chapter],
        kept: Mapping[str, NotebookNode],
        on_idle: Callable[[Mapping[str, NotebookNode]], None],
    ) -> dict[str, NotebookNode]:
        """The executed chapters by name, over the `kept` results of the others.

        `on_idle` gets the results so far, once at most: when a core first has nothing to do.
        """
        results = dict(kept)
        # Long chapters go first, so that none is left running alone at the end.
        order = sorted(chapters, key=lambda c: (not c.flag("start_early"), -len(c.text)))
        for number in range(self.jobs):
            self._idle.put(Worker(self.environment, self.scratch / f"worker-{number}.log"))
        self._on_idle = on_idle
        try:
            self._together([c for c in order if not c.flag("reads_results")], results)
            if last := [c for c in order if c.flag("reads_results")]:
                (self.scratch / "results").mkdir()
                for name, notebook in results.items():
                    (self.scratch / "results" / f"{name}.ipynb").write_text(json.dumps(notebook))
                self._together(last, results)
        finally:
            while not self._idle.empty():
                self._idle.get().close()
        return results

    def _together(self, chapters: Sequence[Chapter], results: dict[str, NotebookNode]) -> None:
        self._share(len(chapters))
        with ThreadPoolExecutor(self.jobs) as pool:
            waiting = {pool.submit(self._one, chapter): chapter.name for chapter in chapters}
            try:
                while waiting:  # in short waits, which Ctrl-C can end on every system
                    if self._on_idle and len(waiting) < self.jobs:
                        self._on_idle(results)
                        self._on_idle = None
                    for future in wait(waiting, 0.2, FIRST_COMPLETED).done:
                        results[waiting.pop(future)] = future.result()
            except BaseException:
                self.console.stopping = True
                pool.shutdown(cancel_futures=True)
                raise

    def _one(self, chapter: Chapter) -> NotebookNode:
        with self._lock:
            self._started += 1
            count = f"[{self._started}/{len(self.parameters)}]"
            self.console.line(f"{count} {chapter.name}, at {self.sizes[chapter.name]}")
        started = time.monotonic()
        folders = {SHARE: str(self.scratch / "share"), RESULTS: str(self.scratch / "results")}
        worker = self._idle.get()
        try:
            notebook = execute(
                chapter,
                self.parameters[chapter.name],
                scratch=self.scratch / "chapters" / chapter.name,
                environment=folders,
                timeout=self.timeout,
                worker=worker,
                console=self.console,
            )
        except BaseException:
            worker.close()  # it may be busy still
            worker = Worker(self.environment, self.scratch / f"worker-{chapter.name}.log")
            raise
        finally:
            self._idle.put(worker)
        date = f"{datetime.now(UTC):%Y-%m-%d at %H:%M} UTC"
        run = {"date": date, "sizes": self.sizes[chapter.name]}
        notebook.metadata.setdefault("fiscalbook", {})["run"] = {"format": 1, **run}
        self.console.line(f"  {chapter.name}: done in {time.monotonic() - started:.0f} s")
        self._share(-1)
        return notebook

    def _share(self, change: int) -> None:
        with self._lock:
            self._unfinished += change
            (self.scratch / "share").touch()
            os.truncate(self.scratch / "share", self.jobs // max(self._unfinished, 1))
