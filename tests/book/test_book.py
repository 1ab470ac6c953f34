"""The real book: every page at classroom size on each edition."""

import itertools
import os
import posixpath
import re
from contextlib import closing
from html import unescape

import nbformat
import numpy as np
import pandas as pd
import pytest

from fiscalbook import data, report
from fiscalbook.build._chapters import find_chapters
from fiscalbook.build._console import Console
from fiscalbook.build._execute import execute
from fiscalbook.build._exercises import answers, exercises
from fiscalbook.build._worker import Worker
from fiscalbook.report._scorecard import UNEXPLAINED
from fiscalbook.report.cells import failed_findings
from fiscalbook.report.results import RESULTS, reported
from helpers import ROOT, read_scorecard

PAPERS = sorted(path.stem for path in ROOT.glob("book/papers/*.py"))
# The numbers of each paper's tables and figures.
EXHIBITS = {
    "afonso_sousa": ([1], range(1, 13)),
    "kato_miyamoto": (range(1, 3), range(1, 8)),
    "kim": (range(1, 10), range(1, 14)),
    "morita": (range(1, 5), range(1, 8)),
    "yoshida": (range(1, 7), [1, 2, *range(4, 16)]),  # we have no Gini coefficients for Figure 3
}
# Those that the bundled data allow, where they are fewer.
BUNDLED = {"afonso_sousa": ([1], [1, 2, 9]), "kim": ([1, 2, 3, 4, 5, 9], range(1, 8))}


def html(book, page):
    return (book[0] / "html" / "book" / f"{page}.html").read_text("utf-8")


def chapters(book, folder):
    return {path.stem: nbformat.read(path, 4) for path in (book[0] / folder).glob("*.ipynb")}


def table_rows(text):
    """Every row of every table, as the words of its cells."""
    return [
        [unescape(re.sub("<[^>]*>", "", cell)).strip() for cell in re.split("</t[dh]>", row)[:-1]]
        for row in re.findall(r"<tr.*?</tr>", text, re.S)
    ]


def check_outputs(notebook):
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            assert output.output_type == "display_data", cell.source
            text = output.data.get("text/markdown", output.data.get("text/html"))
            words = re.sub(r'src="[^"]*"', "", text)
            assert not re.search(r"\b(nan|inf|None|np\.\w+|xarray\.\w+)\b|appears here", words)


def test_pages_show_only_prose_tables_and_figures(book):
    executed = chapters(book, "executed")
    assert set(executed) >= {*PAPERS, *(f"{paper}_replication" for paper in PAPERS)}
    for notebook in executed.values():
        check_outputs(notebook)


def test_every_finding_holds(book):
    executed = chapters(book, "executed")
    assert {name: failed for name, n in executed.items() if (failed := failed_findings(n))} == {}
    for name in (*PAPERS, *(f"{paper}_replication" for paper in PAPERS), "multiplier"):
        assert "finding" in reported(executed[name]), name


def test_every_verdict_but_a_match_is_explained(book):
    rows = read_scorecard(book[0])
    for row in rows:
        reason = re.split(r"The paper: (?:above|below|with no)|Our 90% band", row["note"])[
            0
        ].strip()
        assert reason or row["verdict"] == "matches", row
        assert reason != UNEXPLAINED, row
    # On the sources only Japan's worker flows and Gini coefficients are left out.
    left_out = {(r["chapter"], r["exhibit"]) for r in rows if r["verdict"] == "not computed"}
    never = {("kato_miyamoto", "Sections 2 and 4"), ("yoshida", "Figure 3")}
    assert (left_out == never) == (book[1] == "sources")


def test_every_computed_result_is_graded_once(book):
    rows = read_scorecard(book[0])
    assert {row["chapter"] for row in rows} >= set(PAPERS)
    assert len({(row["chapter"], row["exhibit"], row["quantity"]) for row in rows}) == len(rows)
    for row in rows:
        graded = row["kind"] == "result" and row["verdict"] != "not computed"
        assert row["kind"] in ("result", "input"), row
        assert row["agreement"] in (("agrees", "inconclusive", "disagrees") if graded else [""]), (
            row
        )
        assert row["agreement"] != "inconclusive" or "Our 90% band is" in row["note"], row


@pytest.mark.parametrize("paper", PAPERS)
def test_headline_claims_lead_with_their_grades(book, paper):
    rows = [
        r for r in read_scorecard(book[0]) if (r["chapter"], r["exhibit"]) == (paper, "Headline")
    ]
    graded = [row for row in rows if row["agreement"]]
    assert graded
    opening = html(book, f"replications/{paper}_replication").partition("<article")[2]
    for text in (html(book, "index"), html(book, "scorecard"), opening.partition("<h2")[0]):
        shown = table_rows(re.sub(r"<sup>\d+</sup>|<small>.*?</small>", "", text))
        for row in graded:
            assert any(c[0] == row["quantity"] and row["agreement"] in c for c in shown), row


@pytest.mark.parametrize("paper", PAPERS)
def test_every_report_has_its_grid(book, paper):
    grids = pd.read_csv(book[0] / "robustness.csv").query("chapter == @paper")
    assert not grids.duplicated(["claim", "specification"]).any()
    assert grids.groupby("claim")["estimate"].nunique().max() >= 4
    headlines = {r["quantity"] for r in read_scorecard(book[0]) if r["exhibit"] == "Headline"}
    assert headlines & set(grids["claim"])
    assert "The claim holds in" in html(book, f"replications/{paper}_replication")


@pytest.mark.parametrize("paper", PAPERS)
def test_every_exhibit_of_a_paper_is_in_its_lesson_or_its_report(book, paper):
    text = html(book, f"papers/{paper}") + html(book, f"replications/{paper}_replication")
    found = {"Table": set(), "Figure": set()}
    for kind, numbers in re.findall(r"<figcaption><b>(Table|Figure)s? (\d[^.<:]*)", text):
        found[kind] |= set(map(int, re.findall(r"\d+", numbers)))
        for first, last in re.findall(r"(\d+)[a-z]? to (\d+)", numbers):
            found[kind] |= set(range(int(first), int(last)))
    wanted = (EXHIBITS | BUNDLED if book[1] == "bundled" else EXHIBITS)[paper]
    for (kind, shown), needed, printed in zip(found.items(), wanted, EXHIBITS[paper], strict=True):
        assert set(needed) <= shown <= set(printed), kind


@pytest.mark.parametrize("paper", PAPERS)
def test_a_lesson_and_its_report_link_to_each_other(book, paper):
    lesson, own = f"papers/{paper}", f"replications/{paper}_replication"
    for page, target in (lesson, own), (own, lesson):
        article = re.search(r"<article.*</article>", html(book, page), re.S)[0]
        assert f'href="../{target}.html' in article, page


def test_every_chapter_has_its_exercises_and_every_paper_a_dial(book):
    for folder, least in ("papers", 4), ("methods", 2):
        for source in ROOT.glob(f"book/{folder}/*.py"):
            text = html(book, f"{folder}/{source.stem}")
            count = len(re.findall(r'class="exercise admonition', text))
            assert "tag_scaffold" in text and "tag_check" not in text, source
            assert "not answered yet" not in text, source
            assert least <= count == len(re.findall(r'class="solution dropdown', text)), source
            assert folder == "methods" or "fb-dial" in text, source


def test_every_check_waits_for_an_answer_passes_the_solution_and_can_fail(book):
    """The build has tried each exercise while it executed the page."""
    for name, notebook in chapters(book, "executed").items():
        tried = notebook.metadata["fiscalbook"].get("exercises", {})
        assert {label: own["faults"] for label, own in tried.items() if own["faults"]} == {}, name
        for each in exercises(notebook):  # those in parts that these data leave out are gone
            asked = {n for k in each.check for n in answers(notebook.cells[k].source)}
            assert set() < set(tried[each.label]["answers"]) <= asked, each.label


def misprinted(text, found):
    """The labels whose own row of the closing chapter's table lacks their one-year multiplier."""
    printed = {
        re.sub(r" \[\d+\]$", "", cells[0]): cells[1] for cells in table_rows(text) if cells[1:]
    }
    return [
        row.label
        for row in found.itertuples()
        if printed.get(row.label, "").partition(" ")[0] != report.number(row.estimate)
    ]


def test_the_closing_chapter_prints_each_papers_own_multiplier(book, monkeypatch):
    monkeypatch.setenv(RESULTS, str(book[0] / "executed"))
    found = report.multipliers().query("horizon == 3")
    assert set(found["chapter"]) >= set(PAPERS) <= set(report.multipliers(grids=True)["chapter"])
    assert found["label"].is_unique
    text = html(book, "multiplier").partition("<b>Table A.")[2].partition("</table>")[0]
    assert misprinted(text, found) == []

    neighbours = found.assign(estimate=np.roll(found["estimate"], 1))
    moved = found["estimate"].map(report.number) != neighbours["estimate"].map(report.number)
    assert misprinted(text, neighbours) == found["label"][moved].tolist() != []


def test_the_sidebar_and_next_follow_the_table_of_contents(book):
    pages = re.findall(r"file: book/(\S+)", (ROOT / "_toc.yml").read_text("utf-8"))
    front = html(book, "index")
    assert (
        re.findall(r'class="toctree-l1[^>]*><a [^>]*href="(.*?)\.html"', front)[: len(pages)]
        == pages
    )
    course = ["index", *pages[: pages.index("lecturers") + 1]]
    for page, following in itertools.pairwise(course):
        link = re.search(r'<a class="right-next"\s+href="(.*?)\.html"', html(book, page))[1]
        assert posixpath.normpath(posixpath.join(posixpath.dirname(page), link)) == following


def test_students_get_every_chapter_with_no_solution_and_no_myst(book):
    students = chapters(book, "students")
    assert set(students) == set(chapters(book, "executed"))
    for name, notebook in students.items():
        prose = "\n".join(c.source for c in notebook.cells if c.cell_type == "markdown")
        assert not re.search(r"\{[a-z:-]+\}`|```\{|:::|n\.d\.|## Solution", prose), name
        tags = [tag for cell in notebook.cells for tag in cell.metadata.get("tags", ())]
        assert "solution" not in tags, name
        assert min(map(tags.count, ("scaffold", "check"))) >= prose.count("### Exercise:"), name


@pytest.mark.slow
@pytest.mark.parametrize("chapter", PAPERS)
def test_a_lesson_reruns_on_a_users_file(chapter, tmp_path):
    """The bundled panel, as if it were another country's: other years, shorter, in capitals."""
    frame = data.load({"afonso_sousa": "afonso_sousa_us"}.get(chapter, chapter)).frame
    frame = frame.tail(len(frame) * 4 // 5)
    frame.set_axis(frame.index + 22).rename(columns=str.upper).to_csv(tmp_path / "my data.csv")
    with closing(Worker(os.environ, tmp_path / "log")) as worker:
        notebook = execute(
            find_chapters(ROOT)[chapter],
            {"data_file": str(tmp_path / "my data.csv")},
            scratch=tmp_path / "run",
            environment=os.environ,
            timeout=None,
            worker=worker,
            console=Console(),
        )
    tried = notebook.metadata["fiscalbook"]["exercises"]
    assert {label: own["faults"] for label, own in tried.items() if own["faults"]} == {}
    found = reported(notebook)
    assert found["edition"] == "own"
    assert "scorecard" not in found
    assert found["multipliers"]
    check_outputs(notebook)
