"""The process that renders: `jupyter-book build`, made quicker and able to start early.

Its arguments are the number of cores, and "early" if some results are still to come. It then reads
the pages that there are, says so, and waits for a line on its input: a JSON list of changed files.
"""

import functools
import gc
import json
import os
import sys
from pathlib import Path
from typing import Any

WAITING = ".waiting"  # this file tells the build that it may change the sources
FEW_PAGES = 15  # for so few, workers cost more than they save


def main(jobs: int, early: bool) -> None:
    gc.disable()  # nearly all that Sphinx allocates lives to the end
    import jupyter_book.sphinx
    from jupyter_book.cli.main import main as jupyter_book_command
    from sphinx.application import Sphinx

    class Application(Sphinx):
        def build(self, *arguments: Any, **options: Any) -> None:
            if early:
                self.builder.read()
                _await_changes(self)
            _use_cores(self, jobs)
            super().build(*arguments, **options)

    _remember_lookups()
    jupyter_book.sphinx.Sphinx = Application
    arguments = ["build", ".", "--warningiserror", "--nitpick", "--keep-going"]
    jupyter_book_command(arguments, standalone_mode=False)
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(0)  # without freeing millions of objects one by one


def _remember_lookups() -> None:
    """pybtex scans every installed package for each citation, and Sphinx stems a word each page."""
    import pybtex.plugin
    from sphinx.search.en import SearchEnglish

    pybtex.plugin.find_plugin = functools.cache(pybtex.plugin.find_plugin)
    setattr(SearchEnglish, "stem", functools.cache(SearchEnglish.stem))  # noqa: B010


def _await_changes(app: Any) -> None:
    """Have each page read again that is, or includes, a changed file. Dates are too coarse."""
    Path(app.srcdir, WAITING).touch()
    if not (line := sys.stdin.readline()):
        raise SystemExit("The build has ended.")
    changed = {Path(app.srcdir, name) for name in json.loads(line)}

    def outdated(app: Any, env: Any, *known: set[str]) -> list[str]:
        return [
            page
            for page in env.found_docs
            if changed
            & {Path(app.srcdir, f) for f in (env.doc2path(page), *env.dependencies[page])}
        ]

    app.connect("env-get-outdated", outdated)


def _use_cores(app: Any, jobs: int) -> None:
    """Sphinx forks its workers, so on Windows it stays with one process."""
    if mathjax := app.extensions.get("sphinx-mathjax-offline"):  # it only copies files, at the end
        mathjax.parallel_read_safe = True
    safe = all(e.parallel_read_safe and e.parallel_write_safe for e in app.extensions.values())

    def choose(app: Any, env: Any, pages: list[str]) -> None:
        app.parallel = jobs if len(pages) > FEW_PAGES else 1

    def write_with_all(app: Any, env: Any) -> None:
        # Sphinx counts the main process among the writers, though it mostly waits for them.
        app.parallel = jobs + 1 if len(env.found_docs) > FEW_PAGES else 1

    if jobs > 1 and safe:
        app.connect("env-before-read-docs", choose)
        app.connect("env-updated", write_with_all)


if __name__ == "__main__":
    main(int(sys.argv[1]), "early" in sys.argv)
