"""Without a build, the closing chapter runs the pages whose multipliers it needs."""

import json
import re
import shutil
import subprocess
import sys

import pytest

from fiscalbook import FiscalbookError, report
from fiscalbook.report import _rerun
from fiscalbook.report.results import RESULTS
from lessons import editing

PAGE = """# %%
import sys
import xarray as xr
from fiscalbook import report

page = report.Page()
size = 0.5
print("A page may print.\\n")
print("A notice about the data.", file=sys.stderr)

# %%
page.multiplier("Toy", estimate=xr.DataArray([size] * 4, {"horizon": range(4)}))

# %%
raise RuntimeError("Nothing after the last offer is needed.")
"""
REPORT = """# %%
from fiscalbook import report, robustness

page, card = report.Page(), report.Scorecard("toy")
run = lambda lags: {"Year": robustness.estimate(lags / 4, above=0)}
card.robustness(robustness.grid(run, {"lags": [2, 1]}), multipliers=["Year"])
"""


@pytest.fixture
def toy_book(tmp_path, monkeypatch):
    (tmp_path / "book").mkdir()
    (tmp_path / "_toc.yml").touch()
    (tmp_path / "book/toy.py").write_text(PAGE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv(RESULTS, raising=False)
    return tmp_path / "book"


def notebook(label, edition):
    row = {"label": label, "kind": "data", "note": "", "horizon": 3, "estimate": 2.0}
    output = {"metadata": {"fiscalbook": {"edition": edition, "multipliers": [row]}}}
    run = {"fiscalbook": {"run": {"date": "today", "sizes": "classroom sizes"}}}
    return {"cells": [{"outputs": [output]}], "metadata": run}


def store(toy_book, edition):
    (folder := toy_book.parent / "_build/executed").mkdir(parents=True, exist_ok=True)
    (folder / "toy.ipynb").write_text(json.dumps(notebook("Stored", edition)))


def year():
    found = report.multipliers(run=["toy"]).query("horizon == 3")
    return found[["label", "estimate", "built"]].values.tolist()


def test_a_page_is_run_once_and_only_for_want_of_a_build(toy_book, monkeypatch):
    asked = []

    def together(pages):
        asked.append({name: len(cells) for name, cells in pages.items()})
        return [(name, notebook("Run", "bundled")) for name in pages]

    monkeypatch.setattr(_rerun, "_together", together)
    assert report.multipliers().empty
    assert year() == [["Run", 2.0, False]]
    store(toy_book, "own")
    assert year() == [["Run", 2.0, False]]
    store(toy_book, "sources")
    assert year() == [["Stored", 2.0, True]]
    monkeypatch.setenv(RESULTS, str(toy_book))  # a build in which the page has no results
    assert year() == []
    assert asked == [{"toy": 2}]


@pytest.mark.parametrize(("run", "words"), [("toy", "a list of pages"), (["tyo"], "tyo")])
def test_a_wrong_name_is_refused(toy_book, run, words):
    with pytest.raises(FiscalbookError, match=words):
        report.multipliers(run=run)


def test_a_page_that_offers_from_a_function_is_run_to_its_end(toy_book):
    (toy_book / "toy.py").write_text("# %%\ndef f():\n    page.multiplier('A')\n\n# %%\nf()\n")
    assert _rerun.needed(toy_book / "toy.py")[-1] == "f()"


@pytest.mark.slow
def test_an_edit_is_seen_and_a_report_gives_its_grid(toy_book, capsys):
    assert year() == [["Toy", 0.5, False]]
    assert capsys.readouterr().err == "A notice about the data.\n"
    (toy_book / "toy.py").write_text(PAGE.replace("0.5", "0.75"))
    assert year() == [["Toy", 0.75, False]]
    (toy_book / "published").mkdir()
    (toy_book / "published/toy.csv").write_text("exhibit,quantity,published\nTable 1,slope,0.5\n")
    (toy_book / "toy_replication.py").write_text(REPORT)
    found = report.multipliers(grids=True, run=["toy_replication"])
    assert found[["chapter", "estimate"]].values.tolist() == [["toy", 0.5], ["toy", 0.25]]


@pytest.mark.slow
def test_a_failure_names_its_page_and_stops_the_others(toy_book, monkeypatch):
    monkeypatch.setenv("FISCALBOOK_JOBS", "2")
    (toy_book / "long.py").write_text("# %%\nimport time\ntime.sleep(120)\nopen('finished', 'w')\n")
    (toy_book / "toy.py").write_text("# %%\n1 / 0\n")
    with pytest.raises(FiscalbookError, match="toy could not be run: ZeroDivisionError"):
        report.multipliers(run=["long", "toy"])
    assert not (toy_book.parent / "finished").exists()


@pytest.mark.slow
def test_the_chapter_reaches_its_conclusions_with_no_build(tmp_path):
    shutil.copytree(editing.BOOK, tmp_path / "book")
    (tmp_path / "_toc.yml").touch()
    done = subprocess.run(
        [sys.executable, editing.__file__, tmp_path / "book/multiplier.py", "--unedited"],
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r"ok: unedited \(0 of [1-9]\d* findings fail", done.stdout)
