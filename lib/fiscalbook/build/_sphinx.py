"""The book's Sphinx extension.

It stops a plain `jupyter-book build .`, which would publish a book without its chapters, and
takes out the scripts of Thebe, an online kernel service that jupyter-book always loads.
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
    app.connect("html-page-context", _drop_thebe)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _drop_thebe(app: Any, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes.get('body')}"
    ]
