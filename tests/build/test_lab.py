"""Chapters as plain notebooks, the folder that holds them, and a real JupyterLab."""

import hashlib
import json
import os
import re
import shutil
import socket
import subprocess

import nbformat
import pytest
from playwright.sync_api import expect

from fiscalbook.build._chapters import find_chapters
from fiscalbook.build._course import refresh
from fiscalbook.build._notebooks import Notebooks
from helpers import COMMAND, ROOT, toy_book

CHAPTER = """# %% [markdown]
# # A lesson
#
# See {cite:t}`arias2018`, {cite:p}`fry2011,uhlig2005` and {doc}`this <lesson>`, on a {term}`band`.
#
# ```{note}
# Mind the gap.
# ```
#
# ```{exercise} Add
# :label: add
#
# What is $1 + 1$?
# ```
#
# ```{solution-start} add
# :class: dropdown
# ```
# Secret words.

# %%
secret = 2

# %% [markdown]
# ```{solution-end}
# ```
# The end.
"""
PARTS = """# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %%
from fiscalbook import data, report

page = report.Page()
page.data_box(data.load("ramey_zubairy"))
report.finding("Water is wet.", holds=1 > 0, top=True)
report.finding("Pigs fly.", holds=1 < 0, top=True)

# %% [markdown] tags=["needs-debt"]
# Prose about debt.

# %% tags=["needs-debt"]
if page.has("debt", part="the debt"):
    pass

# %% [markdown] tags=["needs-news"]
# Prose about news.

# %% [markdown]
# ```{exercise} Add
# :label: add
#
# Store $1 + 1$ as `total`.
# ```

# %% tags=["scaffold"]
total = ...

# %% tags=["check"]
report.check("total", total, expected=lambda: 2, hint="Count again.")

# %% [markdown]
# ```{solution-start} add
# ```

# %%
total = 1 + 1

# %% [markdown]
# ```{solution-end}
# ```
# ## The end

# %%
page.colophon()
"""


def test_myst_becomes_plain_markdown_and_students_get_no_solution(tmp_path):
    notebooks = Notebooks(find_chapters(toy_book(tmp_path, lesson=CHAPTER)))
    whole, student = (
        [cell.source for cell in notebooks.plain("lesson", solutions=solutions).cells]
        for solutions in (True, False)
    )
    assert whole[:6] == [
        "# A lesson\n\nSee Arias et al. (2018), (Fry and Pagan, 2011; Uhlig, 2005) and "
        "[this](lesson.ipynb), on a band.\n\n> **Note**\n> \n> Mind the gap.",
        "### Exercise: Add\n\nWhat is $1 + 1$?",
        "#### Solution",
        "Secret words.",
        "secret = 2",
        "The end.",
    ]
    assert "- Fry and Pagan (2011). Sign Restrictions in" in whole[6]
    assert student == [*whole[:2], "# Your answer", *whole[5:]]


def test_a_notebook_follows_its_chapter_until_the_user_changes_it(tmp_path, capsys):
    chapter, path = tmp_path / "book/lesson.py", tmp_path / "notebooks/01_lesson.ipynb"
    refresh(toy_book(tmp_path, lesson=CHAPTER))
    chapter.write_text(CHAPTER.replace("The end", "Revised"))
    refresh(tmp_path)
    assert "Revised" in path.read_text("utf-8")

    mine = nbformat.read(path, 4)
    mine.cells.append(nbformat.v4.new_code_cell("my_work = 1"))
    nbformat.write(mine, path)
    chapter.write_text(CHAPTER)
    refresh(tmp_path)
    assert nbformat.read(path, 4) == mine
    assert "is kept" in capsys.readouterr().err
    path.write_text("not even a notebook")
    refresh(tmp_path)
    assert path.read_text() == "not even a notebook"


def listed(root):
    return sorted(path.stem for path in (root / "notebooks").iterdir())


def edit(path):
    notebook = nbformat.read(path, 4)
    notebook.cells.append(nbformat.v4.new_code_cell("my_work = 1"))
    nbformat.write(notebook, path)
    return path.read_bytes()


def links(path):
    text = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
    return re.findall(r"\]\(([^)]*\.ipynb)\)", text)


def test_renumbering_keeps_the_users_files_and_leaves_no_other_double(tmp_path):
    toy_book(tmp_path, first=CHAPTER, lesson=CHAPTER, lesson_replication=CHAPTER, last=CHAPTER)
    refresh(tmp_path)
    assert listed(tmp_path) == [
        "00_start",
        "01_first",
        "02_lesson",
        "03_last",
        "lesson_replication",
    ]
    folder, contents = tmp_path / "notebooks", tmp_path / "_toc.yml"
    mine = edit(folder / "03_last.ipynb")
    shutil.copy(folder / "02_lesson.ipynb", folder / "backup.ipynb")

    contents.write_text(contents.read_text().replace("- file: book/first\n", ""))
    refresh(tmp_path)
    fresh = ["01_lesson", "lesson_replication", "02_last"]
    assert listed(tmp_path) == sorted(["00_start", *fresh, "03_last", "backup"])
    assert (folder / "03_last.ipynb").read_bytes() == mine
    assert links(folder / "00_start.ipynb") == [f"{name}.ipynb" for name in (*fresh, "03_last")]
    assert links(folder / "02_last.ipynb") == ["01_lesson.ipynb"]


def test_unnumbered_notebooks_of_the_release_go_unless_they_were_edited(tmp_path):
    folder = toy_book(tmp_path, lesson=CHAPTER, other=CHAPTER) / "notebooks"
    folder.mkdir()
    note = {"written": hashlib.sha256(json.dumps(["old = 1"]).encode()).hexdigest()}
    for name in "lesson", "other", "renamed":
        old = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("old = 1")])
        old.metadata["fiscalbook"] = note
        nbformat.write(old, folder / f"{name}.ipynb")
    mine = edit(folder / "other.ipynb")
    refresh(tmp_path)
    assert listed(tmp_path) == ["00_start", "01_lesson", "02_other", "other", "renamed"]
    assert (folder / "other.ipynb").read_bytes() == mine
    assert links(folder / "00_start.ipynb")[-1] == "other.ipynb"


def test_without_solutions_only_an_edited_notebook_keeps_one_and_is_named(tmp_path, capsys):
    refresh(toy_book(tmp_path, lesson=CHAPTER, other=CHAPTER))
    edit(tmp_path / "notebooks/02_other.ipynb")
    refresh(tmp_path, solutions=False)
    leaking = [p.name for p in tmp_path.glob("notebooks/*") if "secret" in p.read_text("utf-8")]
    assert leaking == ["02_other.ipynb"]
    assert "02_other.ipynb is kept, and has solutions" in capsys.readouterr().err


@pytest.fixture
def server(tmp_path):
    pytest.importorskip("jupyterlab")
    root = tmp_path / "copy"
    shutil.copytree(ROOT / "book", root / "book")
    (root / "book" / "parts.py").write_text(PARTS, "utf-8")
    contents = (ROOT / "_toc.yml").read_text("utf-8")
    longer = re.sub("( +)- file: book/own_country\n", r"\g<0>\1- file: book/parts\n", contents)
    (root / "_toc.yml").write_text(longer, "utf-8")
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"]
    options += ["--IdentityProvider.token=test", "--LabApp.extension_manager=readonly"]
    folders = "JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR"
    environment = os.environ | dict.fromkeys(folders, str(tmp_path / "jupyter"))
    with (tmp_path / "log").open("w") as log:
        lab = subprocess.Popen([*COMMAND, "lab", *options], cwd=root, env=environment, stderr=log)
    while "is running at" not in (tmp_path / "log").read_text():
        with pytest.raises(subprocess.TimeoutExpired):
            lab.wait(0.2)
    yield f"http://127.0.0.1:{port}/?token=test"
    lab.terminate()
    lab.wait(30)


def open_notebook(server, tab, title):
    """Follow the start page's link."""
    tab.set_viewport_size({"width": 1200, "height": 1600})
    tab.set_default_timeout(120_000)
    tab.goto(server)
    start = tab.locator(".jp-Notebook", has_text="Start here")
    start.get_by_role("link", name=title).first.click()
    start.wait_for(state="hidden")
    return tab.locator(".jp-Notebook:visible")


def run_all(tab):
    tab.get_by_text("| Idle").wait_for()
    tab.get_by_role("menuitem", name="Run").click()
    tab.get_by_text("Run All Cells", exact=True).click()
    tab.locator(".fb-colophon, .jp-RenderedText[data-mime-type$=stderr]").first.wait_for(
        state="attached", timeout=600_000
    )
    assert tab.locator(".jp-RenderedText[data-mime-type$=stderr]").count() == 0
    tab.locator(".jp-WindowedPanel-outer:visible").evaluate("e => e.scrollTop = 0")


@pytest.mark.slow
def test_a_lesson_can_be_read_and_then_run_in_jupyterlab(server, tab):
    notebook = open_notebook(server, tab, "Morita: news")
    expect(notebook).to_contain_text("Morita (2017)", timeout=120_000)
    expect(notebook).to_contain_text("What we find on the data that come with the book.")
    run_all(tab)
    expect(notebook).to_contain_text("What we find.")
    assert "{cite" not in notebook.inner_text() and "does not hold in" not in notebook.inner_text()


@pytest.mark.slow
def test_jupyterlab_shows_a_failed_finding_hides_a_part_and_checks_answers(server, tab):
    notebook = open_notebook(server, tab, "parts")
    debt, news = (notebook.locator("p", has_text=f"Prose about {x}.") for x in ("debt", "news"))
    expect(debt).to_be_visible(timeout=120_000)
    top = notebook.locator(".jp-OutputArea").first
    expect(top).to_contain_text("Water is wet. Pigs fly.")
    run_all(tab)
    expect(top).to_contain_text("does not hold in this run: “Pigs fly.”")
    expect(notebook).to_contain_text("Left out: the debt.")
    expect(debt).to_be_hidden()
    expect(news).to_be_visible()

    # Running the solution has answered nothing.
    expect(notebook).to_contain_text("total is not answered yet")
    cell = notebook.locator(".cm-content:visible", has_text="total = ")
    for answer, verdict in (
        ("3", "total is not right yet. If you are stuck, check this: Count again."),
        ("2", "total is right"),
    ):
        cell.fill(f"total = {answer}")
        tab.keyboard.press("Shift+Enter")
        tab.keyboard.press("Shift+Enter")
        expect(notebook).to_contain_text(verdict, timeout=60_000)
