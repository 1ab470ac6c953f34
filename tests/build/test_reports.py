"""A lesson and its report, on a toy book."""

import csv
import json
import shutil

import pytest

from fiscalbook import report
from fiscalbook.report.results import RESULTS
from helpers import fiscalbook, read_scorecard, toy_book

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("reports")]  # one worker, so one build

LESSON = """# %% [markdown]
# # The lesson
# See {doc}`the report <toy_replication>`.

# %% tags=["parameters"]
size = 1
data_file = ""

# %%
from fiscalbook import report

page = report.Page()
report.finding("The size is one.", holds=size == 1)
page.colophon(size=size)
"""
REPORT = """# %% [markdown]
# # The report

# %% tags=["parameters"]
shift = 0.0

# %%
from fiscalbook import report, robustness

report.first_screen()


def run(lags):
    value = 1 / lags + shift
    return {"=Output rises": robustness.estimate(value, band=(value - 1, value + 1), above=0)}


card = report.Scorecard("toy", revision=2)
card.record("Headline", "=Output rises", 1 + shift, band=(shift, 2), above=-1, caveat="Other data.")
card.record("Table 1", "beta", 0.99, kind="input")
card.robustness(robustness.grid(run, {"lags": [2, -1, 0]}), multipliers=["=Output rises"])
card.show(top=True)
"""
PUBLISHED = """exhibit,quantity,published,added,retired
Headline,An old claim,yes,,2
Headline,=Output rises,yes,2
Table 1,beta,0.99
"""
# What release 0.1.0 stored in executed/toy.ipynb, when a paper had one page.
RELEASED = {
    "chapter": "toy",
    "exhibit": "Headline",
    "quantity": "An old claim",
    "published": "yes",
    "computed": "yes",
    "tolerance": "",
    "verdict": "matches",
    "note": "",
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    root = toy_book(tmp_path_factory.mktemp("toy") / "book", toy=LESSON, toy_replication=REPORT)
    (root / "book/published/toy.csv").write_text(PUBLISHED)
    run = fiscalbook("build", "toy", "-p", "size", 2, "-p", "shift", 0.25, cwd=root)
    assert run.returncode == 0, run.stderr
    return root, run


@pytest.fixture
def root(built, tmp_path):
    return shutil.copytree(built[0], tmp_path / "copy")


def test_a_papers_name_builds_both_pages_and_each_gets_its_parameter(built):
    root, run = built
    assert "toy, at the paper's sizes, with size set by hand" in run.stderr
    assert "toy_replication, at the paper's sizes, with shift set by hand" in run.stderr
    assert 'A finding of toy does not hold: "The size is one."' in run.stderr
    rows = [(r["chapter"], r["kind"], r["agreement"]) for r in read_scorecard(root / "_build")]
    assert rows == [("toy", "result", "agrees"), ("toy", "input", "")]
    for page in ("toy_replication", "scorecard"):
        assert "1 of 3 <small>(0 clearly)" in (root / f"_build/html/book/{page}.html").read_text(
            "utf-8"
        )


def test_the_grid_is_written_whole_and_offered_to_the_closing_chapter(built, monkeypatch):
    with (built[0] / "_build/robustness.csv").open(encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == [
            ["chapter", "claim", "specification", "estimate", "lower", "upper", "holds"],
            ["toy", "'=Output rises", "lags: 2", "0.75", "-0.25", "1.75", "True"],
            ["toy", "'=Output rises", "lags: -1", "-0.75", "-1.75", "0.25", "False"],
            ["toy", "'=Output rises", "lags: 0", "", "", "", ""],
        ]
    monkeypatch.setenv(RESULTS, str(built[0] / "_build/executed"))
    found = report.multipliers(grids=True)
    assert found["estimate"].fillna(9).tolist() == [0.75, -0.75, 9]
    assert set(zip(found["chapter"], found["moved_by"], strict=True)) == {("toy", "lags")}


def test_a_report_never_runs_on_a_users_file(root):
    stored = root / "_build/executed/toy_replication.ipynb"
    before = stored.read_bytes(), read_scorecard(root / "_build")
    (root / "mine.csv").write_text("quarter,y\n")
    run = fiscalbook("build", "toy", "-p", "data_file", "mine.csv", "-p", "shift", 1, cwd=root)
    assert run.returncode == 0, run.stderr
    assert "toy_replication is not run" in run.stderr
    assert "shift has no effect" in run.stderr
    assert (stored.read_bytes(), read_scorecard(root / "_build")) == before
    run = fiscalbook("build", "toy_replication", "-p", "data_file", "mine.csv", cwd=root)
    assert "Unknown parameter 'data_file'" in run.stderr


def test_released_rows_have_no_grade_and_give_way_to_the_reports(root):
    lesson = root / "_build/executed/toy.ipynb"
    notebook = json.loads(lesson.read_bytes())
    notebook["cells"][-1]["outputs"][-1]["metadata"]["fiscalbook"]["scorecard"] = [RELEASED]
    lesson.write_text(json.dumps(notebook))
    (root / "_build/executed/toy_replication.ipynb").unlink()
    (root / "book/other.py").write_text("# %% [markdown]\n# # Other\n")
    with (root / "_toc.yml").open("a") as contents:
        contents.write("- file: book/other\n")

    assert fiscalbook("build", "other", cwd=root).returncode == 0
    assert read_scorecard(root / "_build") == [RELEASED | {"kind": "", "agreement": ""}]
    assert "An old claim" in (root / "_build/html/book/scorecard.html").read_text("utf-8")
    assert fiscalbook("build", "toy_replication", cwd=root).returncode == 0
    assert [row["quantity"] for row in read_scorecard(root / "_build")] == [
        "'=Output rises",
        "beta",
    ]
