"""What a site hands out: its wheel, a notebook's first cell, and the repository's address."""

import ast
import base64
import csv
import hashlib
import importlib.metadata
import os
import subprocess
import sys
import zipfile
from dataclasses import replace

import pytest
from hatchling.builders.wheel import WheelBuilder
from hypothesis import given
from hypothesis import strategies as st
from nbformat import v4

from fiscalbook import FiscalbookError
from fiscalbook.build import _pages
from fiscalbook.build._chapters import find_chapters
from fiscalbook.build._console import Console
from fiscalbook.build._handout import first_cell
from fiscalbook.build._jupyter_book import WAITING
from fiscalbook.build._render import Rendering
from fiscalbook.build._repository import SETTING, repository
from fiscalbook.build._wheel import wheel_name, write_wheel
from helpers import ROOT, toy_book


def contents(folder):
    with zipfile.ZipFile(folder / wheel_name()) as wheel:
        return {name: wheel.read(name) for name in wheel.namelist()}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    write_wheel(folder, ROOT, find_chapters(ROOT))
    return folder


def test_the_wheel_has_the_files_that_hatchling_packs(wheel):
    packed = {f.distribution_path for f in WheelBuilder(str(ROOT)).recurse_included_files()}
    ours = {name for name in contents(wheel) if ".dist-info/" not in name}
    assert ours == {name.replace(os.sep, "/") for name in packed if not name.endswith("ruff.toml")}


def test_the_wheels_record_is_right(wheel):
    files = contents(wheel)
    (record,) = (name for name in files if name.endswith("/RECORD"))
    rows = {name: rest for name, *rest in csv.reader(files.pop(record).decode().splitlines())}
    assert rows.pop(record) == ["", ""]
    assert rows.keys() == files.keys()
    for name, (digest, size) in rows.items():
        given = base64.urlsafe_b64decode(digest.removeprefix("sha256=") + "=")
        assert (given, int(size)) == (hashlib.sha256(files[name]).digest(), len(files[name]))


@pytest.mark.slow
def test_an_installed_copy_makes_the_same_wheel_again(wheel, tmp_path):
    pip = [sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--no-compile"]
    subprocess.run([*pip, "--target", tmp_path / "lib", wheel / wheel_name()], check=True)
    script = (
        "from pathlib import Path\n"
        "from fiscalbook._base.project import copy_book, original\n"
        "from fiscalbook.build import _chapters, _wheel\n"
        "assert original().is_relative_to(Path.cwd())\n"
        "copy_book(mine := Path('mine'))\n"
        "_wheel.write_wheel(Path(), mine, _chapters.find_chapters(mine))"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "lib")}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    assert contents(tmp_path) == contents(wheel)


def test_the_wheel_keeps_a_lecturers_other_files_and_solutions_private(tmp_path):
    root = toy_book(tmp_path / "root", one="# %%\nread('grades.csv'), 'map.png', 'SECRET'\n")
    for name in "exam.py", "exam.md", "grades.csv", "published/.draft.csv":
        (root / "book" / name).write_text("SECRET")
    for name in "map.png", "published/one.csv":
        (root / "book" / name).write_text("shared")
    with (root / "_toc.yml").open("a") as toc:
        toc.write("# - file: book/exam\n")
    write_wheel(tmp_path, root, {"one": replace(find_chapters(root)["one"], text="shared")})
    book = {n.partition("_book/book/")[2]: text for n, text in contents(tmp_path).items()}
    assert not any(b"SECRET" in text for text in book.values())
    assert {name for name in book if book[name] == b"shared"} == {
        *("one.py", "map.png", "published/one.csv")
    }


@pytest.mark.parametrize(
    ("beside", "address", "source"),
    [
        (True, "https://github.com/a/b", "{folder}{wheel}"),
        (False, "https://github.com/a/b", "https://github.com/a/b/raw/notebooks/{wheel}"),
        (False, "https://git.example.org/a/b/c", "git+https://git.example.org/a/b/c"),
        (False, "", None),
    ],
)
def test_the_first_cell_never_installs_by_name(tmp_path, monkeypatch, beside, address, source):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(SETTING, address)
    name, cell, calls = wheel_name(), first_cell().source, []
    if beside:
        (tmp_path / name).touch()

    def pip(command, **options):
        calls.append(command)
        return subprocess.CompletedProcess(command, len(calls) - 1, "", "No space left")

    monkeypatch.setattr(subprocess, "run", pip)
    exec(cell, {})
    assert calls == []  # it is installed here

    monkeypatch.setattr(importlib.metadata, "distributions", lambda name: iter(()))
    if source is None:
        with pytest.raises(ModuleNotFoundError, match=f"Download {name} from the book's page"):
            exec(cell, {})
        assert calls == []
    else:
        exec(cell, {})
        assert calls[0][-1] == source.format(folder=f"{tmp_path}{os.sep}", wheel=name)
        with pytest.raises(RuntimeError, match="No space left"):
            exec(cell, {})


@pytest.mark.parametrize(
    "text",
    ["https://github.com/a/b", " https://github.com/a/b.git\n", "HTTPS://www.GitHub.com/a/b/"],
)
def test_an_address_is_read_as_people_copy_it(monkeypatch, text):
    monkeypatch.setenv(SETTING, text)
    assert repository().address == "https://github.com/a/b"


@pytest.mark.parametrize(
    "text",
    [
        "a/b",
        "git@github.com:a/b.git",
        "https://github.com/a",
        "https://github.com/a/b/tree/main",
        "https://github.com/a/..",
        "https://me:hunter2@github.com/a/b",
        'https://github.com/a/b"><b>',
    ],
)
def test_what_is_no_address_is_refused_and_not_repeated(monkeypatch, text):
    monkeypatch.setenv(SETTING, text)
    with pytest.raises(FiscalbookError, match=SETTING) as error:
        repository()
    assert text not in str(error.value)


@given(st.text("ab/._-~ \n\"'`<>$;&#?\\{}é", min_size=1, max_size=4))
def test_an_accepted_address_stays_text(end):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(SETTING, f"https://example.org/a{end}")
        try:
            address = repository().address
        except FiscalbookError:
            return
        assert set(address) <= set("https://example.org/ab_-~")
        assert ast.parse(first_cell().source).body[-1].value.args[1].value == f"git+{address}"


def test_the_guide_speaks_only_of_what_there_is(monkeypatch):
    assert _pages.ways_in(None, clone=True) == {"online": "", "clone": ""}
    monkeypatch.setenv(SETTING, "https://example.org/a")
    assert repository().launchers("kim") == {}
    assert _pages.ways_in(repository(), clone=False) == {"online": "", "clone": ""}
    assert "git clone https://example.org/a " in _pages.ways_in(repository(), clone=True)["clone"]


def answer(text):
    chart = (
        '<figure><img src="x"><figcaption><b>Figure A. </b>Dots at 0.5. Table A has more.'
        "</figcaption></figure>"
    )
    shown = [{"text/markdown": text}, {"text/html": chart}]
    outputs = [v4.new_output("display_data", data) for data in shown]
    closing = v4.new_notebook(cells=[v4.new_code_cell("report.first_screen()", outputs=outputs)])
    closing.metadata["fiscalbook"] = {"run": {}}
    return _pages.fragments({}, {"multiplier": closing})["answer"]


def test_the_front_page_shows_as_much_of_the_answer_as_there_is():
    failed = ":::{div} fb-finding fb-failed\nIt does not hold.\n:::"
    assert failed in answer(failed)
    assert "<figcaption>Dots at 0.5. </figcaption>" in answer(failed)
    assert "<img" in answer("This page draws no conclusion yet.")
    assert "This page" not in answer("This page draws no conclusion yet.")
    assert "once the chapters have been built" in _pages.fragments({}, {})["answer"]


def test_no_source_changes_while_the_early_reading_may_need_it(tmp_path, monkeypatch):
    root = toy_book(tmp_path / "toy", page="# %% [markdown]\n# # Late\n")
    chapters, scratch = find_chapters(root), tmp_path / "scratch"
    with Rendering(root, chapters, scratch, os.environ, Console()) as rendering:
        rendering.start({})
        write, waiting = rendering._write, scratch / "source" / WAITING
        monkeypatch.setattr(rendering, "_write", lambda files: waiting.stat() and write(files))
        page = chapters["page"].notebook
        page.metadata["fiscalbook"] = {"run": {"date": "today", "sizes": "classroom sizes"}}
        html = rendering.finish({"page": page})
    assert "not been built" not in (html / "book/page.html").read_text("utf-8")
