"""The whole book as Typst files, and their compilation."""

import re
import shutil
from collections.abc import Mapping
from datetime import date
from pathlib import Path

import matplotlib as mpl
import typst

from fiscalbook import FiscalbookError, __version__
from fiscalbook.build.typesetting import _formulas
from fiscalbook.build.typesetting._markup import Writer
from fiscalbook.build.typesetting._paper import prepare
from fiscalbook.build.typesetting._site import Page, Site, words
from fiscalbook.build.typesetting._text import string

STYLES = Path(__file__).with_name("book.typ")
IMPORT = f'#import "{STYLES.name}": *\n'
# For the signs that Typst's own fonts lack. The system's fonts come last.
FONTS = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "STIXGeneral.ttf")


def typeset(site: Site, folder: Path) -> Path:
    """Make the PDF inside the empty `folder`."""
    for page in site.pages:
        prepare(page)
    places: dict[_formulas.Formula, str] = {}
    for page in site.pages:
        for node in page.article.find_all(class_="math"):
            places.setdefault(_formulas.read(node)[0], page.name)
    formulas, targets = _formulas.converted(places), _targets(site.pages)

    text = f"{IMPORT}#show: book.with({_front(site)})\n"
    for number, page in enumerate(site.pages):
        opens_part = bool(page.part) and site.pages[number - 1].part != page.part
        chapter = Writer(page, site.html, folder, targets, formulas).chapter(opens_part)
        (folder / f"page-{number}.typ").write_text(IMPORT + chapter, "utf-8")
        text += f'#include "page-{number}.typ"\n'
    (folder / "main.typ").write_text(text, "utf-8")
    shutil.copyfile(STYLES, folder / STYLES.name)
    (folder / "fonts").mkdir()
    for name in FONTS:
        shutil.copyfile(Path(mpl.get_data_path(), "fonts", "ttf", name), folder / "fonts" / name)

    compiler = typst.Compiler(root=folder, font_paths=[folder / "fonts"])
    try:
        # PDF/A makes a letter that no font has an error, where plain PDF prints an empty box.
        compiler.compile(
            folder / "main.typ", folder / "book.pdf", pdf_standards="a-2b", pdf_tags=False
        )
    except typst.TypstError as error:
        _blame_formulas(compiler, formulas, places)
        numbers = re.findall(r"page-(\d+)\.typ", error.diagnostic)
        where = site.pages[int(numbers[0])].name if numbers else "the book"
        raise FiscalbookError(f"The PDF cannot print {where}: {error.message}") from None
    return folder / "book.pdf"


def _targets(pages: list[Page]) -> set[str]:
    """The printed pages, and the places on them that something links to."""
    names = {page.name for page in pages}
    targets = set(names)
    for page in pages:
        addresses = [str(link["href"]) for link in page.article.find_all("a", href=True)]
        solved = page.article.find_all(True, {"data-solution": True})
        addresses += [f"#{exercise['data-solution']}" for exercise in solved]
        found = filter(None, map(page.target, addresses))
        targets.update(target for target in found if target.partition("#")[0] in names)
    return targets


def _front(site: Site) -> str:
    """The arguments of `book`, for the title page and its back."""
    feet = " ".join(words(n) for page in site.pages for n in page.article.select(".fb-colophon"))
    editions = sorted(set(re.findall(r"Data edition: ([^.]+)\.", feet)))
    runs = site.runs()
    built = date.fromisoformat(max(run["date"] for run in runs)[:10]) if runs else date.today()
    facts = {
        "title": words(site.pages[0].article.h1),
        "author": site.author,
        "copyright": site.copyright,
        "version": __version__,
        "built": f"{built.day} {built:%B %Y}",
        "editions": ", ".join(edition for edition in editions if edition != "none"),
    }
    solutions = any(page.article.select_one(".solution") for page in site.pages)
    arguments = [f"{name}: {string(value)}" for name, value in facts.items()]
    sizes = "".join(
        f"{string(each)}," for each in sorted({run["sizes"].replace("'", "’") for run in runs})
    )
    return ", ".join([*arguments, f"sizes: ({sizes})", f"solutions: {str(solutions).lower()}"])


def _blame_formulas(
    compiler: typst.Compiler,
    formulas: Mapping[_formulas.Formula, str],
    places: Mapping[_formulas.Formula, str],
) -> None:
    """If Typst refuses what pandoc made of a formula, name the formula as its author wrote it."""
    for formula, text in formulas.items():
        try:
            compiler.compile(text.encode())
        except typst.TypstError as error:
            raise _formulas.refusal({formula: places[formula]}, error.message) from None
