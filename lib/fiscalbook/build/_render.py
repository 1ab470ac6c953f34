"""Lay out the book with its executed chapters, and render that with jupyter-book."""

import contextlib
import json
import shutil
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from nbformat import NotebookNode

from fiscalbook.build import _handout, _pages, _verdicts
from fiscalbook.build._chapters import Chapter
from fiscalbook.build._console import Console, start_python, stop
from fiscalbook.build._execute import Failure
from fiscalbook.build._jupyter_book import WAITING
from fiscalbook.build._reference import SOURCE, reference, source_pages
from fiscalbook.build._repository import repository
from fiscalbook.build._sphinx import BUTTONS, GENERATED
from fiscalbook.build._wheel import wheel_name, write_wheel

Results = Mapping[str, NotebookNode]


@dataclass
class Rendering:
    """One rendering, which may `start` while the last chapters run. Use it in a `with`.

    Without `solutions`, nothing links to the repository, whose sources have them.
    """

    root: Path
    chapters: Mapping[str, Chapter]
    scratch: Path
    environment: Mapping[str, str]
    console: Console
    solutions: bool = True
    _process: subprocess.Popen[bytes] | None = None
    _written: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._repository = repository()
        self._source, self._log = self.scratch / "source", self.scratch / "render.log"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._process:
            stop(self._process)

    def start(self, results: Results) -> None:
        """Have another process read the pages so far, on one core. Call this once at most."""
        self._launch(self._chapter_files(results) | self._summaries({}), "early")

    def finish(self, results: Results) -> Path:
        """Return the folder of HTML, inside `scratch`. Any warning is a failure."""
        files = self._chapter_files(results) | self._summaries(results)
        if self._process:
            self._wait(until=self._source / WAITING)  # no file may change while it is being read
            for name, chapter in self.chapters.items():
                if name in results:
                    (self._source / f"{chapter.page}.md").unlink(missing_ok=True)
            self._tell(json.dumps(self._write(files)))
        else:
            self._launch(files)
        html = self._source / "_build" / "html"
        html.mkdir(parents=True, exist_ok=True)
        write_wheel(_handout.folder(html), self.root, self.chapters)
        _handout.binder_files(html)
        self._wait()
        for path in (html / "_sources").rglob("*.md"):
            _handout.as_script(path)
        return html

    def _chapter_files(self, results: Results) -> dict[str, str]:
        files = {}
        for name, chapter in self.chapters.items():
            if name in results:
                files[f"{chapter.page}.ipynb"] = json.dumps(results[name])
            else:
                files[f"{chapter.page}.md"] = _pages.not_built(chapter)
        return files

    def _summaries(self, results: Results) -> dict[str, str]:
        tables = _verdicts.csv_files(self.chapters, results)
        return _included(_pages.fragments(self.chapters, results)) | {
            f"{GENERATED}/{name}": text for name, text in tables.items()
        }

    def _fixed_files(self) -> dict[str, str]:
        """What needs no results."""
        online = self._repository
        shown = online if self.solutions else None
        launchers = {c.page: online.launchers(n) for n, c in self.chapters.items() if online}
        files = {
            BUTTONS: json.dumps({"repository": shown and shown.address, "launchers": launchers})
        }
        fragments = _pages.provenance() | _pages.ways_in(online, clone=self.solutions)
        with_source = f"{SOURCE}/*".encode() in (self.root / "_toc.yml").read_bytes()
        if (self.root / "book" / "reference.md").is_file():  # it has to import the whole library
            fragments["reference"] = reference(with_source)
        if with_source:
            files |= {f"{page}.md": text for page, text in source_pages().items()}
        if (path := self.root / _pages.GETTING_STARTED).is_file():
            text = path.read_text("utf-8-sig").replace("{{wheel}}", wheel_name())
            files[_pages.GETTING_STARTED] = text
        return files | _included(fragments)

    def _write(self, files: Mapping[str, str]) -> list[str]:
        """Write those that have changed, and name them."""
        changed = [name for name, text in files.items() if self._written.get(name) != text]
        for name in changed:
            (self._source / name).parent.mkdir(parents=True, exist_ok=True)
            (self._source / name).write_text(files[name], "utf-8")
        self._written |= files
        return changed

    def _launch(self, files: dict[str, str], *arguments: str) -> None:
        left_behind = shutil.ignore_patterns(".*", "__pycache__", "*.py", "*.ipynb")
        shutil.copytree(self.root / "book", self._source / "book", ignore=left_behind)
        for name in ("_config.yml", "_toc.yml"):
            shutil.copyfile(self.root / name, self._source / name)
        self._write(self._fixed_files() | files)
        jobs = self.environment.get("FISCALBOOK_JOBS", "1")
        self._process = start_python(
            ["-m", "fiscalbook.build._jupyter_book", jobs, *arguments],
            folder=self._source,
            environment=self.environment,
            log=self._log,
        )

    def _tell(self, line: str) -> None:
        assert self._process and self._process.stdin
        with contextlib.suppress(OSError):  # it has failed already, and its log says why
            self._process.stdin.write(f"{line}\n".encode())
            self._process.stdin.flush()

    def _wait(self, until: Path | None = None) -> None:
        """Wait for the process to end, or else for a file to appear."""
        assert self._process
        while self._process.poll() is None and not (until and until.exists()):
            self.console.status("jupyter-book is at work")
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(0.1)
        if self._process.returncode:
            text = self._log.read_text("utf-8", "replace").replace(f"{self._source}/", "")
            lines = [line for line in text.splitlines() if line.strip(" =*")]
            causes = [x for x in lines if any(w in x for w in ("WARNING", "ERROR", "CRITICAL"))]
            shown = "\n  ".join(list(dict.fromkeys(causes))[:10] or lines[-5:])
            raise Failure(f"Rendering failed (warnings count as errors):\n  {shown}", text)


def _included(fragments: Mapping[str, str]) -> dict[str, str]:
    return {f"{GENERATED}/{name}.txt": text for name, text in fragments.items()}
