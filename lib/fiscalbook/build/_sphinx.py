"""A Sphinx extension that stops a plain `jupyter-book build .`, with directions.

Left alone, that command would publish a book without its chapters.
"""

from pathlib import Path
from typing import Any

GENERATED = "book/_generated"  # exists only in the copy of the book that the build lays out


def setup(app: Any) -> dict[str, bool]:
    if not (Path(app.srcdir) / GENERATED).is_dir():
        raise SystemExit(
            "The chapters of this book must be executed before jupyter-book can render them.\n"
            "Run `make book`, or `fiscalbook build`, which does both."
        )
    return {"parallel_read_safe": True, "parallel_write_safe": True}
