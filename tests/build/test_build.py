"""The build, on a toy book of two chapters with the real book's configuration."""

import os
import shutil
import signal
import subprocess
import sys

import psutil
import pytest

from fiscalbook.cli import main
from helpers import COMMAND, fiscalbook, read_scorecard, toy_book

pytestmark = pytest.mark.xdist_group("toy")  # one worker, so one build

ONE = """# ---
# jupyter:
#   fiscalbook:
#     paper_sizes:
#       draws: 1000
# ---

# %% [markdown]
# # Chapter one

# %% tags=["parameters"]
draws = 10
label = "plain"
trouble = ""

# %%
import os, sys, time
from fiscalbook import data, report

page = report.Page()
page.data_box(data.load("kim"))
print("careful", file=sys.stderr)
card = report.Scorecard("one")
card.record("Table 1", "draws", draws, note=label)
card.show()
page.colophon(draws=draws, label=label, jobs=os.environ["FISCALBOOK_JOBS"])

# %%
if trouble == "slow":
    for _ in report.progress(range(600), f"Sleeping in {os.getpid()}"):
        time.sleep(0.1)
elif trouble == "link":
    report.say("[nowhere](missing.md)")
elif trouble:
    raise ValueError(trouble)
"""
TWO = """# %% [markdown]
# # Chapter two

# %%
import uuid
print(uuid.uuid4())
"""


def write_book(root):
    toy_book(root, one=ONE, two=TWO)
    (root / "book/published/one.csv").write_text("exhibit,quantity,published\nTable 1,draws,1000\n")
    return root


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    root = write_book(tmp_path_factory.mktemp("toy") / "my {book} é")
    run = fiscalbook("build", cwd=root)
    assert run.returncode == 0, run.stderr
    return root, run


@pytest.fixture
def root(built, tmp_path):
    return shutil.copytree(built[0], tmp_path / "copy")


def page(root, name):
    return (root / "_build" / "html" / "book" / f"{name}.html").read_text("utf-8")


def snapshot(root):
    files = (path for path in (root / "_build").rglob("*") if path.is_file())
    return {path: path.read_bytes() for path in files if path.suffix not in (".log", ".lock")}


def test_a_full_build(built):
    root, run = built
    assert run.stdout == ""
    assert "[1/2] one" in run.stderr
    assert (root / "_build" / "html" / "index.html").as_uri() in run.stderr
    assert (root / "_build" / "scorecard.csv").read_text().splitlines() == [
        "chapter,exhibit,quantity,published,computed,tolerance,verdict,note,kind,agreement",
        "one,Table 1,draws,1000,1000,0.5,matches,,result,agrees",
    ]
    assert "Warning from cell 3 (book/one.py, line 16): careful" in run.stderr
    assert "output stderr" not in page(root, "one")
    assert "July 2026" in page(root, "data")
    assert not any(b"my {book}" in content for content in snapshot(root).values())


@pytest.mark.slow
def test_options_reach_the_chapter_and_the_others_keep_their_results(root):
    two = (root / "_build" / "executed" / "two.ipynb").read_bytes()
    label = '=1+1"; <script>x</script>'
    run = fiscalbook(
        *("build", "--quick", "-p", "label", label, "--jobs", 1, "--data", "bundled", "one"),
        cwd=root / "book",
    )
    assert run.returncode == 0, run.stderr
    (row,) = read_scorecard(root / "_build")
    assert (row["computed"], row["verdict"], row["note"]) == ("10", "differs", f"'{label}")
    assert "jobs = 1" in page(root, "one")
    assert "<script>x" not in page(root, "one") + page(root, "scorecard")
    assert (root / "_build" / "executed" / "two.ipynb").read_bytes() == two


@pytest.mark.slow
def test_kept_results_stay_on_the_scorecard_with_their_date(root):
    kept = root / "_build" / "executed" / "one.ipynb"
    kept.write_text(kept.read_text("utf-8").replace('"date": "20', '"date": "19'), "utf-8")
    assert fiscalbook("build", "two", cwd=root).returncode == 0
    assert "Computed on 19" in page(root, "scorecard")
    assert len(read_scorecard(root / "_build")) == 1
    kept.write_text("{")
    assert "damaged. Build the chapter one" in fiscalbook("build", "two", cwd=root).stderr


@pytest.mark.slow
def test_a_first_build_of_one_chapter_with_the_automatic_fallback(tmp_path, monkeypatch):
    monkeypatch.delenv("FISCALBOOK_SOURCES", raising=False)
    monkeypatch.setenv("FISCALBOOK_CACHE", str(tmp_path / "cache"))
    run = fiscalbook("build", "one", "--data", "auto", cwd=write_book(tmp_path))
    assert run.returncode == 0, run.stderr
    assert run.stderr.count("Using the bundled edition") == 1
    assert "<b>bundled</b> edition" in page(tmp_path, "one")
    assert "not been built yet" in page(tmp_path, "two")


@pytest.mark.parametrize(
    ("trouble", "message"),
    [
        ("boom", "Chapter one failed in cell 4 (book/one.py, line 28):\n  ValueError: boom"),
        pytest.param("link", "missing.md", marks=pytest.mark.slow),
        pytest.param("slow", "it ran for more than 20 s", marks=pytest.mark.slow),
    ],
)
def test_a_failure_leaves_the_last_book_whole(root, trouble, message):
    before = snapshot(root)
    limit = 20 if trouble == "slow" else 0
    run = fiscalbook("build", "one", "-p", "trouble", trouble, "--timeout", limit, cwd=root)
    assert run.returncode == 1
    assert message in run.stderr
    assert "Traceback" not in run.stderr
    assert snapshot(root) == before


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.parametrize(
    ("arguments", "moment", "stop"),
    [
        (["one", "-p", "trouble", "slow"], "Sleeping in", signal.SIGINT),
        (["one", "-p", "trouble", "slow"], "Sleeping in", signal.SIGTERM),
        (["two"], "Rendering", signal.SIGINT),
    ],
)
def test_an_interruption_leaves_the_last_book_whole(root, arguments, moment, stop):
    before = snapshot(root)
    with subprocess.Popen(
        [*COMMAND, "build", *arguments],
        cwd=root,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as build:
        assert any(moment in line for line in build.stderr)
        if moment != "Rendering":
            assert "Another build" in fiscalbook("build", cwd=root).stderr
        children = psutil.Process(build.pid).children(recursive=True)
        build.send_signal(stop)
        rest = build.stderr.read()
    assert build.returncode == 130
    assert "interrupted" in rest
    assert "Traceback" not in rest
    assert psutil.wait_procs(children, timeout=20)[1] == []
    assert snapshot(root) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["three"], "Unknown chapter 'three'. Choose from: one, two."),
        (["-p", "drwas", "5"], "Did you mean 'draws'? Choose from: draws, label, trouble."),
        (["two", "-p", "draws", "5"], "Unknown parameter 'draws'"),
        (["-p", "draws", "many"], "draws takes a whole number"),
        (["--jobs", "0"], "jobs must be"),
        (["--timeout", "-1"], "--timeout must be"),
        (["--data", "all"], "auto, sources, bundled"),
        (["--out", "book/out"], "inside book/"),
        (["--out", "_toc.yml"], "_toc.yml"),
    ],
)
def test_mistakes_are_named_before_anything_runs(built, arguments, message, monkeypatch, capsys):
    monkeypatch.chdir(built[0])
    assert main(["build", *arguments]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_someone_elses_folder_is_not_replaced(built, tmp_path, monkeypatch, capsys):
    (tmp_path / "html").mkdir()
    (tmp_path / "html" / "thesis.html").write_text("mine")
    monkeypatch.chdir(built[0])
    assert main(["build", "--out", str(tmp_path)]) == 1
    assert "was not made by fiscalbook" in capsys.readouterr().err
    assert (tmp_path / "html" / "thesis.html").read_text() == "mine"


@pytest.mark.slow
def test_plain_jupyter_book_fails_with_directions(root):
    before = snapshot(root)
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build", "."]
    run = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert run.returncode != 0
    assert "make book" in run.stderr
    assert snapshot(root) == before
