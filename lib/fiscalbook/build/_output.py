"""The output folder: the last good book, which only a complete new one replaces."""

import shutil
import signal
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import filelock
import nbformat
from nbformat import NotebookNode

from fiscalbook import FiscalbookError

TABLES = {"scorecard.csv": b"chapter,exhibit,quantity,", "robustness.csv": b"chapter,claim,"}
PRODUCTS = ("html", "executed", *TABLES)
STUDENTS = "students"  # made only on request
PDF = "fiscalbook.pdf"  # made by a command of its own
MARK = ".fiscalbook"  # in each folder that a build made, and may therefore replace


@contextmanager
def staging(out: Path, students: bool) -> Iterator[Path]:
    """A scratch folder inside `out`, which no other build may use meanwhile."""
    out.mkdir(parents=True, exist_ok=True)
    scratch = out / ".fiscalbook-staging"
    try:
        lock = filelock.FileLock(out / ".fiscalbook.lock").acquire(timeout=0)
    except filelock.Timeout:
        raise FiscalbookError(f"Another build is writing to {out}. Wait, or use --out.") from None
    with lock:
        _clear(scratch, out)
        for name in (*PRODUCTS, *[STUDENTS] * students):
            if not _replaceable(out / name):
                raise FiscalbookError(
                    f"{out / name} was not made by fiscalbook, and the build would replace it. "
                    "Move it, or choose another folder with --out."
                )
        scratch.mkdir()
        try:
            yield scratch
        finally:
            with _uninterrupted():
                _clear(scratch, out)


def _replaceable(path: Path) -> bool:
    if path.is_dir():
        return (path / MARK).exists() or not any(path.iterdir())
    return not path.exists() or path.read_bytes().startswith(tuple(TABLES.values()))


def _clear(scratch: Path, out: Path) -> None:
    """Remove a scratch folder, after putting back what an unfinished `publish` had set aside."""
    for name in (*PRODUCTS, STUDENTS):
        if (scratch / "old" / name).exists() and not (out / name).exists():
            (scratch / "old" / name).rename(out / name)
    shutil.rmtree(scratch, ignore_errors=True)


def last_result(out: Path, chapter: str) -> NotebookNode | None:
    """A chapter as the last good build executed it, if it did."""
    path = out / "executed" / f"{chapter}.ipynb"
    if not path.is_file():
        return None
    try:
        notebook: NotebookNode = nbformat.read(path, 4)
        notebook.metadata["fiscalbook"]["run"]["date"]
    except (ValueError, KeyError, AttributeError, nbformat.ValidationError):
        raise FiscalbookError(f"{path} is damaged. Build the chapter {chapter} too.") from None
    return notebook


def publish(
    out: Path,
    scratch: Path,
    html: Path,
    results: Mapping[str, NotebookNode],
    tables: Mapping[str, str],
    exercises: Mapping[str, NotebookNode],
) -> None:
    """Swap the new book in for the old."""
    new, old = scratch / "new", scratch / "old"
    new.mkdir()
    old.mkdir()
    html.rename(new / "html")
    for name, text in tables.items():
        (new / name).write_text(text, "utf-8")
    folders = {"html": {}, "executed": results} | ({STUDENTS: exercises} if exercises else {})
    for folder, notebooks in folders.items():
        (new / folder).mkdir(exist_ok=True)
        (new / folder / MARK).touch()
        for name, notebook in notebooks.items():
            nbformat.write(notebook, new / folder / f"{name}.ipynb")
    products = *folders, *tables
    with _uninterrupted():
        if (out / "html" / PDF).exists():  # so the PDF beside it is ours, and shows the old book
            (out / PDF).unlink(missing_ok=True)
        for name in products:
            if (out / name).exists():
                (out / name).rename(old / name)
        for name in products:  # only now: Windows cannot move a file that is open elsewhere
            (new / name).rename(out / name)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    handlers = {s: signal.signal(s, signal.SIG_IGN) for s in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
