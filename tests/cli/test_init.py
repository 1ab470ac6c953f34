"""`fiscalbook init`, and a paper added to that copy by following the guide.

.ci/wheel.sh does the same from an installed package.
"""

import re

import pytest

from fiscalbook import FiscalbookError, report
from fiscalbook._base import project
from fiscalbook.cli import main
from helpers import ROOT, fiscalbook, read_scorecard


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize("mine", ["_toc.yml", "_config.yml", "book"])
def test_init_never_overwrites(tmp_path, capsys, mine):
    (tmp_path / mine).write_text("mine")
    before = contents(tmp_path)
    assert main(["init", str(tmp_path)]) == main(["init", str(tmp_path / mine)]) == 1
    assert "never overwrites" in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_the_packaged_book_is_read_from_anywhere_but_never_built_in(tmp_path, monkeypatch, capsys):
    packaged = tmp_path / "package"
    assert main(["init", str(packaged)]) == 0
    monkeypatch.setattr(project, "PACKAGED", packaged)
    before = contents(packaged)
    for folder in (tmp_path, packaged / "book"):
        monkeypatch.chdir(folder)
        assert report.book_file("models/morita.mod").is_relative_to(packaged)
        assert main(["build"]) == 1
        assert "fiscalbook init DIR" in capsys.readouterr().err
    assert contents(packaged) == before
    with pytest.raises(FiscalbookError, match="no file"):
        report.book_file("models/mine.mod")


@pytest.mark.slow
def test_the_guide_adds_a_paper(tmp_path):
    book = tmp_path / "mein Buch 財政"
    assert main(["init", str(book)]) == 0
    assert not list(book.rglob("__pycache__"))

    guide = (ROOT / "docs" / "adding-a-paper.md").read_text("utf-8")
    steps = [re.findall("`(.*?)`", step) for step in re.findall(r"(?m)^\d\. .*", guide)]
    *copies, (old, new), (toc, *entries), (command,) = steps
    for source, target in copies:
        (book / target).write_text((book / source).read_text("utf-8").replace(old, new), "utf-8")
    listed = (book / toc).read_text("utf-8")
    for entry in entries:
        listed = re.sub(f"( +){entry.replace(new, 'kim')}\n", rf"\g<0>\1{entry}\n", listed)
    (book / toc).write_text(listed, "utf-8")
    run = fiscalbook(*command.split()[1:], cwd=book)

    assert run.returncode == 0 and "Warning from" not in run.stderr, run.stderr
    rows = [(r["chapter"], r["verdict"], r["agreement"]) for r in read_scorecard(book / "_build")]
    assert rows == [(new, "matches", "agrees"), (new, "differs", "agrees")]
    lesson, replication = (
        (book / "_build/html" / f"{entry.split()[-1]}.html").read_text("utf-8") for entry in entries
    )
    assert lesson.count("<b>Figure 1. ") == 2  # on the first screen, and under its cell
    for page in (lesson, replication):
        assert "What we find." in page and "fb-failed" not in page
