"""Exercises in the build, in a notebook, without their solutions, and marked by nbgrader."""

import copy
import os
import re
import subprocess
import sys
import sysconfig
import zipfile

import jupytext
import nbformat
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from fiscalbook import FiscalbookError
from fiscalbook._base.messages import CHANNEL
from fiscalbook.build import marking
from fiscalbook.build._chapters import find_chapters
from fiscalbook.build._exercises import settle, with_trials
from fiscalbook.build._notebooks import Notebooks
from fiscalbook.build._solutions import source_without_solutions, without_solutions
from fiscalbook.build._try import run
from fiscalbook.report import _solution
from helpers import ROOT, fiscalbook, toy_book

PAGE = """# ---
# jupyter:
#   fiscalbook:
#     paper_sizes:
#       base: 4.0
# ---

# %% [markdown]
# # A page

# %% tags=["parameters"]
base = 3.0

# %%
from fiscalbook import report

# %% [markdown]
# ```{exercise} Square
# :label: square
#
# Store the square as `area`.
# ```

# %% tags=["scaffold"]
area = ...

# %% tags=["check"]
report.check("area", area, expected=lambda: base**2)

# %% [markdown]
# ```{solution-start} square
# :class: dropdown
# ```
# Hushhush words, as in {cite:t}`uhlig2005`.

# %%
hushhush, base = base, "overwritten"

# %%
area = hushhush * hushhush
report.say(f"Hushhush, it is {area}.")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Why
# :label: why
#
# Explain.
# ```
#
# :::{solution} why
# Hushhush in words alone.
# :::
#
# The end.

# %%
report.say(f"The base is {base}.")
"""


@pytest.fixture
def shell(monkeypatch):
    """An IPython in this process, which leaves no trace in it."""
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    yield InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    InteractiveShell.clear_instance()


def read(text):
    return jupytext.reads(text, fmt="py:percent")


def said(notebook):
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    return " ".join(output.data.get("text/markdown", "") for output in outputs)


def test_the_trial_leaves_the_page_as_written_with_no_verdict_on_it(shell, monkeypatch):
    monkeypatch.setenv(CHANNEL, os.devnull)
    notebook = with_trials(read(PAGE))
    assert run(notebook, shell) == ""
    assert settle(notebook) == []
    assert [cell.source for cell in notebook.cells] == [cell.source for cell in read(PAGE).cells]
    assert said(notebook) == "Hushhush, it is 9.0. The base is 3.0."
    assert notebook.metadata["fiscalbook"]["exercises"]["square"]["answers"] == ["area"]


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("hushhush * hushhush", "hushhush", "the solution's area is not right"),
        ("area = hushhush *", "area = ...\nother = hushhush *", "the solution does not assign"),
        ("area = ...", "area = 9", "the scaffold already answers area"),
        ("area = ...", "area = base = ...", "a new value to the page's own base"),
        ("base**2)", "base**2, tolerance=5)", "also accepts answers"),
        ("base**2", "hushhush**2", "could not be checked. The check stopped at `NameError"),
    ],
)
def test_the_trial_finds_each_fault(shell, monkeypatch, old, new, fault):
    monkeypatch.setenv(CHANNEL, os.devnull)
    notebook = with_trials(read(PAGE.replace(old, new)))
    assert run(notebook, shell) == ""
    (found,) = settle(notebook)
    assert found.startswith("square: ") and fault in found


def test_a_later_cell_cannot_use_a_solution(shell):
    assert "NameError" in run(with_trials(read(PAGE.replace("{base}", "{area}"))), shell)


@pytest.mark.parametrize(("answer", "verdict"), [("...", "not answered"), ("8", "not right")])
def test_running_a_notebooks_solution_does_not_answer_for_the_student(
    shell, tmp_path, answer, verdict
):
    _solution.register()
    page = PAGE.replace("area = ...", f"area = {answer}")
    notebook = Notebooks(find_chapters(toy_book(tmp_path, page=page))).plain("page")
    (check,) = (cell for cell in notebook.cells if "check" in cell.metadata.get("tags", ()))
    notebook.cells.append(copy.deepcopy(check))
    assert run(notebook, shell) == ""
    assert "Hushhush, it is 9.0. The base is 3.0." in said(notebook)
    assert said(notebook).count(verdict) == 2


def test_cutting_solutions_leaves_all_else():
    cut = source_without_solutions(PAGE)
    assert not re.search("hushhush|solution", cut, re.IGNORECASE)
    assert read(cut).metadata["fiscalbook"] == {"paper_sizes": {"base": 4.0}}
    sources = [cell.source for cell in read(cut).cells]
    assert sources[:6] == [cell.source for cell in read(PAGE).cells[:6]]
    assert sources[6] == "```{exercise} Why\n:label: why\n\nExplain.\n```\n\nThe end."
    assert len(sources) == 8


@pytest.mark.parametrize("gate", ["{solution-start}", "{solution-end}"])
def test_a_solution_with_one_gate_is_refused(gate):
    with pytest.raises(FiscalbookError, match="do not pair up"):
        without_solutions(read(PAGE.replace(gate, "{note}")))


@pytest.mark.slow
def test_a_site_without_solutions_has_none_anywhere_and_its_results_stay_whole(tmp_path):
    out = toy_book(tmp_path, page=PAGE) / "_build"

    def leaks(folder):
        files = {p.name: p.read_bytes() for p in folder.rglob("*") if p.is_file()}
        assert len(files) > 1
        for wheel in folder.rglob("*.whl"):
            with zipfile.ZipFile(wheel) as archive:
                files |= {name: archive.read(name) for name in archive.namelist()}
        return {name for name, content in files.items() if b"hushhush" in content.lower()}

    for flags in [], ["--no-solutions", "--students"]:
        done = fiscalbook("build", "--quick", *flags, cwd=tmp_path)
        assert done.returncode == 0 and "at fault" not in done.stderr, done.stderr
        assert flags or {"page.html", "page.ipynb", "searchindex.js"} <= leaks(out / "html")
    assert leaks(out / "html") == leaks(out / "students") == set()
    assert leaks(out / "executed") == {"page.ipynb"}
    assert "Store the square" in (out / "html/book/page.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("answer", "points"),
    [("area = 9", 1), ("area = 9\nbase = report = 0", 1), ("area = base = 1", 0), ("pass", 0)],
)
def test_marks_go_by_the_pages_own_values(shell, tmp_path, monkeypatch, answer, points):
    monkeypatch.chdir(toy_book(tmp_path, page=PAGE))
    monkeypatch.setattr(marking, "_after_last", {})
    marking.assignments(tmp_path / "course", ["page"])
    notebook = nbformat.read(tmp_path / "course/source/page/page.ipynb", 4)
    names = [cell.metadata.get("nbgrader", {}).get("grade_id") for cell in notebook.cells]
    notebook.cells[names.index("square-code")].source = answer
    notebook.cells = notebook.cells[: names.index("square") + 1]
    notebook.cells[-1].source = notebook.cells[-1].source.replace("_marking.", "mark = _marking.")
    assert run(notebook, shell) == ""
    assert shell.user_ns["mark"] == points


def test_an_assignment_that_exists_is_kept_and_an_unknown_one_refused(tmp_path, monkeypatch):
    monkeypatch.chdir(toy_book(tmp_path, page=PAGE))
    marking.assignments(tmp_path, ["page"])
    mine = [tmp_path / "nbgrader_config.py", tmp_path / "source/page/page.ipynb"]
    for path in mine:
        path.write_text("mine")
    marking.assignments(tmp_path, ["page"])
    assert [path.read_text() for path in mine] == ["mine", "mine"]
    with pytest.raises(FiscalbookError, match="pgae"):
        marking.assignments(tmp_path, ["pgae"])


@pytest.mark.slow
def test_nbgrader_releases_a_primer_and_marks_it(tmp_path, monkeypatch):
    pytest.importorskip("nbgrader")
    name, course = "dsge_solution", tmp_path / "my course"
    for variable in "JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR":
        monkeypatch.setenv(variable, str(tmp_path / "jupyter"))

    # As in an activated environment: nbgrader runs the command `alembic`.
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)

    def nbgrader(*arguments):
        command = [sys.executable, "-m", "nbgrader", *arguments]
        done = subprocess.run(command, cwd=course, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    monkeypatch.chdir(ROOT)
    marking.assignments(course, [name])
    nbgrader("generate_assignment", name)
    source, released = (
        nbformat.read(course / folder / name / f"{name}.ipynb", 4)
        for folder in ("source", "release")
    )
    assert not re.search(r"report\.check|hint=|SOLUTION|HIDDEN", nbformat.writes(released))
    assert not any(cell.get("outputs") for cell in released.cells)
    answering = [
        k
        for k, cell in enumerate(released.cells)
        if cell.metadata.get("nbgrader", {}).get("grade_id", "").endswith("-code")
    ]
    for k in answering:
        assert released.cells[k].source.strip() == source.cells[k].source.split("### B")[0].strip()

    for student in "right", "wrong", "empty":
        notebook = copy.deepcopy(released)
        for k in answering if student != "empty" else ():
            notebook.cells[k].source = source.cells[k].source
        if student == "wrong":  # in the first exercise
            for answer in re.findall(r'check\(\s*"(\w+)"', source.cells[answering[0] + 2].source):
                notebook.cells[answering[0]].source += f"\n{answer} = -99.5"
        (course / "submitted" / student / name).mkdir(parents=True)
        nbformat.write(notebook, course / "submitted" / student / name / f"{name}.ipynb")
    nbgrader("autograde", name)
    nbgrader("export")
    marks, count = pd.read_csv(course / "grades.csv", index_col="student_id"), len(answering)
    assert count >= 2
    assert marks["score"].to_dict() == {"right": count, "wrong": count - 1, "empty": 0}
    assert set(marks["max_score"]) == {2 * count}  # the explanations are the lecturer's to mark
