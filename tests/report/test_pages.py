"""Findings, the first screen, parts that are left out, and a lesson's specification."""

import pickle
from types import SimpleNamespace

import cloudpickle
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from IPython.core.formatters import DisplayFormatter
from IPython.core.interactiveshell import InteractiveShell
from nbformat import v4

from fiscalbook import FiscalbookError, data, report
from fiscalbook._base.messages import CHANNEL
from fiscalbook.report import cells
from fiscalbook.report._top import Top

FRAME = pd.DataFrame(
    {"g": [1.0, 2.0], "gappy": [np.nan, 1.0]}, pd.period_range("2000Q1", periods=2, freq="Q")
)


def panel(edition):
    series = dict.fromkeys(FRAME, data.Series("Label", "Publisher", "2020", "none"))
    return data.Panel("toy", edition, FRAME, series, "")


@pytest.fixture
def outputs(monkeypatch):
    """What a notebook would hold: an output for each display, which an update replaces."""
    shown, places = [], {}

    def publish(data, metadata=None, transient=None, update=False, **_):
        output = v4.new_output("display_data", data, metadata=metadata or {})
        key = (transient or {}).get("display_id")
        if update:
            shown[places[key]] = output
        else:
            places[key] = len(shown)
            shown.append(output)

    shell = SimpleNamespace(
        display_formatter=DisplayFormatter(), display_pub=SimpleNamespace(publish=publish)
    )
    monkeypatch.setattr(InteractiveShell, "initialized", lambda: True)
    monkeypatch.setattr(InteractiveShell, "instance", lambda: shell)
    monkeypatch.setattr(Top, "current", None)
    return shown


def text(output):
    return output.data.get("text/markdown") or output.data["text/html"]


def notebook(*shown):
    return v4.new_notebook(cells=[v4.new_code_cell("", outputs=list(shown))])


@pytest.mark.parametrize(
    ("holds", "expected"),
    [
        (True, True),
        (np.False_, False),
        (xr.DataArray(1.0) > 0, True),
        (xr.DataArray([1.0, -1.0]) > 0, False),
        (xr.DataArray([1.0, np.nan]) > 0, False),
        (xr.DataArray([True, True]).where(xr.DataArray([True, False])), False),
        (xr.DataArray([1.0])[:0] > 0, False),
        (pd.Series([True, pd.NA], dtype="boolean"), False),
        (pd.DataFrame({"a": [False]}), False),
        ([np.True_, np.array([True, True]), xr.DataArray(True)], True),
        ([True, [True, False]], False),
        ([], False),
        (np.nan, False),
        (None, False),
        (lambda: True, True),
        (lambda: xr.DataArray([1], {"horizon": [0]}).sel(horizon=20) > 0, False),
    ],
)
def test_a_finding_holds_only_if_all_of_its_condition_is_true(outputs, holds, expected):
    report.finding("Output\n    rises.", holds=holds)
    assert "Output rises." in text(outputs[0])
    assert ("in this run" not in text(outputs[0])) == expected
    assert cells.failed_findings(notebook(*outputs)) == ([] if expected else ["Output rises."])


@pytest.mark.parametrize("holds", [0.3, np.array([2, 3]), "yes", {"a": False}])
def test_a_value_that_is_no_condition_is_refused(holds):
    with pytest.raises(FiscalbookError, match="true or false"):
        report.finding("Output rises.", holds=holds)


@pytest.mark.parametrize(
    ("edition", "shown"), [("sources", "AS"), ("bundled", "AB"), ("own", "AS"), ("chapter", "AS")]
)
def test_a_finding_is_shown_on_its_edition(outputs, edition, shown):
    page = report.Page()
    with pytest.raises(FiscalbookError, match="data_box"):
        report.finding("S", holds=True, edition="sources")
    page.data_box(panel(edition))
    for sentence, about in {"A": None, "S": "sources", "B": "bundled"}.items():
        report.finding(sentence, holds=False, edition=about)
    assert cells.failed_findings(notebook(*outputs)) == list(shown)
    assert ("on your data" in text(outputs[-1])) == (edition == "own")


@pytest.mark.parametrize("building", [False, True])
def test_the_first_screen_follows_the_last_run_of_each_cell(outputs, monkeypatch, building):
    if building:
        monkeypatch.setenv(CHANNEL, "a build's file")
    report.first_screen()
    report.Page().data_box(panel("sources"))
    report.finding("First.", holds=True, top=True)
    report.finding("Second.", holds=True, edition="sources", top=True)
    report.finding("Elsewhere.", holds=True)
    report.series(FRAME["g"], caption="The figure.", alt="A line.", top=True)
    report.table(FRAME, "The table.", top=True)
    answer, table, figure, box = map(text, outputs[:4])
    assert "**What we find.** First. Second." in answer and "Elsewhere" not in answer
    assert [figure, table] == [text(each) for each in outputs[-2:]] and "sources" in box

    report.Page()  # a student runs the imports again, and then an edited cell
    report.finding("Second.", holds=False, edition="sources", top=True)
    held, failed = text(outputs[0]).split("\n\n")
    assert "Second" not in held and "does not hold in this run:** “Second.”" in failed
    assert ("fb-failed" in failed) == building
    assert cells.failed_findings(notebook(*outputs)) == ["Second."]


def test_a_notebook_that_has_not_run_shows_the_conclusions():
    source = (
        'finding("On " "both.", holds=x, top=True)\nfinding("Elsewhere.", holds=x)\n'
        'if x:\n    report.finding("Only here.", holds=x, edition="bundled", top=True)'
    )
    page = v4.new_notebook(cells=[v4.new_code_cell("%time x"), v4.new_code_cell(source)])
    (output,) = cells.preview("report.first_screen()", page)
    assert "files.** On both.\n" in text(output) and "book.** On both. Only here." in text(output)
    assert "Elsewhere" not in text(output) and not cells.preview(source, page)


def test_a_part_that_lacks_its_series_leaves_one_line(outputs):
    page = report.Page()
    page.data_box(panel("bundled"))
    before = len(outputs)
    assert page.has("g", "toy", part="all") and page.has("gappy", complete=False)
    assert not page.has("gappy") and not page.has("g", "v")
    assert len(outputs) == before
    assert not page.has("g", "v", part="<b>vacancies</b>")
    line = text(outputs[-1])
    assert "&lt;b&gt;vacancies" in line and "<code>v</code>, which the bundled data lack" in line

    def tagged(cell, *tags):
        cell.metadata["tags"] = list(tags)
        return cell

    executed = v4.new_notebook(
        cells=[
            tagged(v4.new_markdown_cell("goes"), "needs-v", "needs-g"),
            tagged(v4.new_code_cell("line", outputs=outputs[-1:]), "needs-v", "hide-input"),
            tagged(v4.new_code_cell("goes"), "needs-v"),
            tagged(v4.new_markdown_cell("stays"), "needs-g"),
        ]
    )
    cells.drop_left_out(executed)
    assert [cell.source for cell in executed.cells] == ["line", "stays"]
    assert executed.cells[0].metadata["tags"] == ["needs-v", "remove-input"]


LESSON = """# %%
import math
from dataclasses import dataclass

raise RuntimeError("only the imports of this cell are run")

# %% tags=["parameters"]
draws = 4
seed = 0

# %% tags=["specification"]
@dataclass
class Size:
    value: "float"

def root():
    return math.sqrt(draws)

def broken():
    return 1 / seed
"""


def test_a_report_reads_its_lessons_specification(tmp_path, monkeypatch):
    (tmp_path / "book" / "papers").mkdir(parents=True)
    (tmp_path / "_toc.yml").touch()
    (tmp_path / "book" / "papers" / "toy.py").write_text(LESSON)
    (tmp_path / "book" / "papers" / "bare.py").write_text("# %%\nx = 1\n")
    monkeypatch.chdir(tmp_path)
    lesson = report.lesson("toy", draws=9)
    assert (lesson.root(), report.lesson("toy").root(), lesson.Size(1).value) == (3, 2, 1)
    assert pickle.loads(cloudpickle.dumps(lesson.root))() == 3  # as Dask sends it
    with pytest.raises(ZeroDivisionError) as raised:
        lesson.broken()
    assert str(raised.traceback[-1].statement).strip() == "return 1 / seed"
    with pytest.raises(FiscalbookError, match="Did you mean 'draws'"):
        report.lesson("toy", draw=9)
    with pytest.raises(FiscalbookError, match="specification"):
        report.lesson("bare")
