"""The folder notebooks/: the course in the order of _toc.yml, and the user's own work in it."""

import hashlib
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import nbformat
import yaml
from nbformat import NotebookNode, v4

from fiscalbook._base.messages import notice
from fiscalbook.build._chapters import REPORT, Chapter, find_chapters
from fiscalbook.build._notebooks import Notebooks, notebook_of

START = "00_start.ipynb"
WELCOME = """\
# Start here

These are the pages of the book as notebooks, numbered in the order of the course. Open one, and
choose **Run > Run All Cells**. Then read it from the top, and change whatever you like: a notebook
that you have changed is never replaced.

An **exercise** has a cell with `...` in it. Put your code there and run it. Then run the folded
cell below it, which tells you whether your answer is right."""
FOLDED = """ The solution is folded under its heading, and opens when you
click or run that. It does not change your answer."""
OWN = """\
## Your own work

You changed these notebooks when they had other names. They are kept as you left them, so their
links may lead nowhere. The list above leads to fresh copies."""


class Written(NamedTuple):
    """A notebook that `refresh` once wrote."""

    chapter: str
    file: str
    digest: str  # of its cells at that time
    edited: bool
    solutions: bool


def file_names(chapters: Mapping[str, Chapter]) -> dict[str, str]:
    """Each chapter's notebook. Reports are no part of the course, and get no number."""
    course = [name for name in chapters if not name.endswith(REPORT)]
    numbered = {name: f"{number:02}_{name}" for number, name in enumerate(course, 1)}
    return {name: f"{numbered.get(name, name)}.ipynb" for name in chapters}


def parts(root: Path, chapters: Mapping[str, Chapter]) -> dict[str, list[str]]:
    """The chapters' names under each caption of the table of contents."""
    captions: dict[str, str] = {}
    for part in yaml.safe_load((root / "_toc.yml").read_bytes()).get("parts") or ():
        pages = re.findall(r'"file": "(.*?)(?:\.py)?"', json.dumps(part, ensure_ascii=False))
        captions |= dict.fromkeys(pages, str(part.get("caption") or ""))
    found: dict[str, list[str]] = {}
    for name, chapter in chapters.items():
        found.setdefault(captions.get(chapter.page, ""), []).append(name)
    return found


def refresh(root: Path, *, solutions: bool = True) -> None:
    """Write the notebooks, and remove those under outdated names. Touch none that was edited."""
    chapters = find_chapters(root)
    files, folder = file_names(chapters), root / "notebooks"
    notebooks = Notebooks(chapters, solutions, files)
    fresh = {name: notebooks.plain(name) for name in chapters}
    folder.mkdir(exist_ok=True)
    there = {path.name: _written(path) for path in sorted(folder.glob("*.ipynb"))}
    own = []
    for file, old in there.items():
        if old and old.edited and old.solutions and not solutions:
            notice(f"Your own {folder / file} is kept, and has solutions in it.")
        # A copy that the user has made or renamed is theirs, edited or not.
        if not old or old.file != file or file in (START, *files.values()):
            continue
        if old.edited:
            own.append(file)
        elif old.chapter or file.removesuffix(".ipynb") in chapters:
            (folder / file).unlink()

    start = _start_page(parts(root, chapters), chapters, files, own, solutions)
    for name, file, new in [*((n, files[n], fresh[n]) for n in chapters), ("", START, start)]:
        old, digest = there.get(file), _digest(new)
        new.metadata["fiscalbook"] = {"written": digest, "chapter": name, "file": file}
        if old and old.digest == digest:
            continue
        if file in there and (not old or old.edited):
            notice(f"Your own {folder / file} is kept. Rename it to get the book's present one.")
        else:
            nbformat.write(new, folder / file)


def _written(path: Path) -> Written | None:
    try:
        notebook = nbformat.reads(path.read_text("utf-8"), 4)
        note = notebook.metadata["fiscalbook"]
        return Written(
            note.get("chapter", ""),  # release 0.1.0 recorded only the digest, in NAME.ipynb
            note.get("file", path.name),
            note["written"],
            note["written"] != _digest(notebook),
            any(cell.source.startswith("#### Solution") for cell in notebook.cells),
        )
    except (OSError, ValueError, KeyError, TypeError, AttributeError, nbformat.ValidationError):
        return None


def _digest(notebook: NotebookNode) -> str:
    sources = [cell.source for cell in notebook.cells if cell.source.strip()]
    return hashlib.sha256(json.dumps(sources).encode()).hexdigest()


def _start_page(
    captions: Mapping[str, list[str]],
    chapters: Mapping[str, Chapter],
    files: Mapping[str, str],
    own: list[str],
    solutions: bool,
) -> NotebookNode:

    def link(name: str) -> str:
        number = "" if name.endswith(REPORT) else files[name].partition("_")[0] + " "
        return f"[{number}{chapters[name].title}]({quote(files[name])})"

    lines = ["## The course", ""]
    for caption, names in captions.items():
        links = [link(name) for name in names]
        lines += [f"- **{caption}.** {' · '.join(links)}"] if caption else [f"- {x}" for x in links]
    texts = [WELCOME + FOLDED * solutions, "\n".join(lines)]
    if own:
        texts.append(OWN + "\n" + "".join(f"\n- [`{file}`]({quote(file)})" for file in own))
    return notebook_of([v4.new_markdown_cell(text) for text in texts])
