"""The command `fiscalbook pdf`: the built site as one book for printing. Nothing is executed."""

import importlib.util
import shutil
from pathlib import Path

from fiscalbook import FiscalbookError
from fiscalbook._base.project import working_root
from fiscalbook.build import _output
from fiscalbook.build._chapters import REPORT
from fiscalbook.build._console import Console

_EXTRA = {"typst": "typst", "pypandoc": "pypandoc-binary", "bs4": "beautifulsoup4"}


def pdf(out: Path | None) -> None:
    """Typeset the site in `out`, by default _build, as fiscalbook.pdf, and link the site to it."""
    if missing := [name for module, name in _EXTRA.items() if not importlib.util.find_spec(module)]:
        raise FiscalbookError(
            f"The PDF needs the optional extra `pdf`. Run: pip install {' '.join(missing)}"
        )
    from fiscalbook.build.typesetting import Site, typeset

    folder = (out or working_root() / "_build").resolve()
    html = folder / "html"
    if not (html / _output.MARK).is_file():
        raise FiscalbookError(
            f"There is no built book in {folder}, and the PDF is made from one. "
            f"Run `fiscalbook build{f' --out {out}' if out else ''}` first."
        )
    console = Console()
    with _output.staging(folder, False) as scratch:
        console.line("Typesetting")
        site = Site(html, REPORT)
        made = typeset(site, scratch)
        size = f"{made.stat().st_size / 1e6:.1f} MB"
        shutil.copyfile(made, scratch / "copy.pdf")
        for file, target in (
            (made, folder / _output.PDF),
            (scratch / "copy.pdf", html / _output.PDF),
        ):
            try:
                file.replace(target)
            except OSError as error:
                raise FiscalbookError(
                    f"Cannot write {target}: {error.strerror}. If it is open in a viewer, close it."
                ) from None
        site.link_to(_output.PDF, size, scratch)
    console.line(f"The PDF is ready ({size}). Open {(folder / _output.PDF).as_uri()}")
