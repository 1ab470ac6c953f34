"""The book as a course: one order, in which nothing comes before what it needs."""

import re
from pathlib import PurePosixPath

import pytest

from fiscalbook.build._chapters import REPORT, find_chapters
from fiscalbook.build._course import file_names, parts
from fiscalbook.build._exercises import answers, exercises
from fiscalbook.build._notebooks import Notebooks
from helpers import ROOT


@pytest.fixture(scope="module")
def chapters():
    return find_chapters(ROOT)


@pytest.fixture(scope="module")
def weeks(chapters):
    found = parts(ROOT, chapters)
    return {
        int(n[1]): found[caption] for caption in found if (n := re.match(r"Week (\d+)", caption))
    }


def linked(text):
    targets = re.findall(r"\{doc\}`(?:[^`<]*<)?([^`>]*)>?`", text)
    return [PurePosixPath(target).name for target in targets]


def needed(chapter):
    """The pages in its sentence "Read ... first"."""
    prose = " ".join(c.source for c in chapter.notebook.cells if c.cell_type == "markdown")
    sentences = re.findall(r"\bRead\s(?:`[^`]*`|[^.`])*?\sfirst\b", prose.partition("## ")[0])
    return linked(" ".join(sentences))


def table(heading):
    text = (ROOT / "book/lecturers.md").read_text("utf-8").partition(f"## {heading}\n")[2]
    lines = [line for line in text.partition("\n## ")[0].splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines[2:]]


def test_the_weeks_hold_every_page_but_the_reports_as_the_notebooks_number_them(chapters, weeks):
    course = [name for week in weeks.values() for name in week]
    assert list(weeks) == list(range(1, 13))
    assert set(course) >= {path.stem for path in ROOT.glob("book/[mp]*/*.py")}
    assert course == [name for name in chapters if not name.endswith(REPORT)]
    files = file_names(chapters)
    assert sorted(files, key=files.get)[: len(course)] == course == list(chapters)[: len(course)]


def test_the_syllabus_is_the_table_of_contents(weeks):
    assert {int(row[0]): linked(row[1]) for row in table("Syllabus")} == weeks


def test_every_page_says_what_it_needs_and_no_track_lacks_it(chapters, weeks):
    course = [name for week in weeks.values() for name in week]
    assert [name for name in course if not needed(chapters[name])] == [course[0], course[-1]]
    tracks = [linked(row[-1]) for row in table("Shorter tracks")]
    assert len(tracks) >= 3
    for track in course, *tracks:
        assert track == sorted(track, key=course.index)
        for k, name in enumerate(track):
            assert set(needed(chapters[name])) <= set(track[:k]), name


def test_no_page_points_at_a_primer_by_its_place(chapters):
    for name, chapter in chapters.items():
        assert not re.search(r"\b(next|previous|final|last)[\s#]+primer", chapter.text), name


def test_every_exercise_names_its_answers_and_has_a_scaffold_a_check_and_a_solution(chapters):
    for chapter in chapters.values():
        cells = chapter.notebook.cells
        for each in exercises(chapter.notebook):
            assert each.scaffold and each.check and each.solution, each.label
            assert max(each.scaffold) < min(each.check) <= max(each.check) < min(each.solution)
            question = cells[each.scaffold[0] - 1].source.rpartition("{exercise}")[2]
            names = [name for k in each.check for name in answers(cells[k].source)]
            assert names and all(f"`{name}`" in question for name in names), each.label


def test_every_link_between_notebooks_leads_to_one(chapters):
    files = file_names(chapters)
    notebooks = Notebooks(chapters, files=files)
    text = "\n".join(cell.source for name in chapters for cell in notebooks.plain(name).cells)
    assert {"02_vars.ipynb"} < set(re.findall(r"\]\(([^)]*\.ipynb)\)", text)) <= {*files.values()}
