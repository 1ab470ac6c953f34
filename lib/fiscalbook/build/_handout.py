"""What a site hands out: notebooks that can install the library, and all that Binder needs.

They are in the site's folder notebooks/, with the wheel. The workflow pushes it to a branch.
"""

import json
from pathlib import Path

import nbformat
from nbformat import NotebookNode, v4

from fiscalbook.build._chapters import Chapter
from fiscalbook.build._repository import BRANCH, repository
from fiscalbook.build._wheel import wheel_name

INSTALL = """\
# This cell installs the library fiscalbook, if you do not have it yet.
def install(wheel, elsewhere):
    import importlib.metadata, os, subprocess, sys

    if any(importlib.metadata.distributions(name="fiscalbook")):
        return
    source = os.path.abspath(wheel) if os.path.isfile(wheel) else elsewhere
    if not source:
        raise ModuleNotFoundError(
            f"This notebook needs the library fiscalbook. Download {wheel} from the book's page "
            "'Getting started', or take it from the site's folder notebooks. Put it in "
            f"{os.getcwd()}, and run this cell again."
        )
    print("Installing fiscalbook. This takes a few minutes.")
    pip = [sys.executable, "-m", "pip", "install", "--prefer-binary", source]
    run = subprocess.run(pip, capture_output=True, text=True, errors="replace")
    if run.returncode:
        raise RuntimeError(f"pip could not install {source}:\\n{run.stderr}")
    importlib.invalidate_caches()
    print("Installed. If the next cell fails, restart the kernel and run all the cells again.")


"""


def first_cell() -> NotebookNode:
    """A cell that installs the wheel beside the notebook, or else that of the repository."""
    wheel, online = wheel_name(), repository()
    call = f"install({wheel!r}, {online and online.requirement(wheel)!r})"
    metadata = {"tags": ["install"], "jupyter": {"source_hidden": True}}
    cell: NotebookNode = v4.new_code_cell(INSTALL + call, metadata=metadata)
    return cell


def offer(html: Path, chapter: Chapter, notebook: NotebookNode) -> None:
    """Put this notebook behind the chapter's buttons, in place of the executed one."""
    text = nbformat.writes(notebook) + "\n"
    (folder(html) / f"{chapter.name}.ipynb").write_text(text, "utf-8")
    if (path := html / "_sources" / f"{chapter.page}.ipynb").is_file():
        path.write_text(text, "utf-8")
        as_script(path)


def as_script(path: Path) -> None:
    """Write a text file again as a script, which alone a page may load at a file:// address."""
    text = json.dumps(path.read_text("utf-8"))
    path.with_name(f"{path.name}.js").write_text(f"fiscalbookSave({text});\n", "utf-8")


def folder(html: Path) -> Path:
    (html / BRANCH).mkdir(exist_ok=True)
    return html / BRANCH


def binder_files(html: Path) -> None:
    """Binder builds its image from these two files."""
    (folder(html) / "requirements.txt").write_text(f"./{wheel_name()}\n", "utf-8")
    (folder(html) / "runtime.txt").write_text("python-3.11\n", "utf-8")
