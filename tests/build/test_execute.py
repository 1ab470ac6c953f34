"""One chapter in its kernel: what may fail, and what the build says when it does."""

import contextlib
import os
import sys

import jupytext
import pytest

from fiscalbook.build._chapters import Chapter
from fiscalbook.build._console import Console
from fiscalbook.build._execute import Failure, execute
from fiscalbook.build._worker import Worker


@pytest.fixture(
    scope="module", params=["as here", pytest.param("as on Windows", marks=pytest.mark.slow)]
)
def worker(request, tmp_path_factory):
    environment = os.environ | {"_FISCALBOOK_NO_FORK": "1" * (request.param != "as here")}
    environment.pop("MPLBACKEND", None)
    with contextlib.closing(Worker(environment, tmp_path_factory.mktemp("w") / "log")) as worker:
        worker.forks = request.param == "as here" and sys.platform == "linux"
        yield worker


@pytest.fixture
def run(worker, tmp_path):
    def run(text, timeout=None, using=worker):
        scratch = tmp_path / str(len(list(tmp_path.iterdir())))
        chapter = Chapter("book/toy", tmp_path / "toy.py", text, jupytext.reads(text, "py:percent"))
        options = {"environment": {}, "timeout": timeout, "worker": using}
        return execute(chapter, {}, scratch=scratch, console=Console(), **options)

    return run


def test_a_cell_tagged_to_raise_may_do_so_and_names_no_path(run):
    first, second = run(
        '# %% tags=["raises-exception"]\nimport json\njson.loads("{")\n\n# %%\nprint("on")\n'
    ).cells
    (error,) = first.outputs
    assert error.traceback == [f"JSONDecodeError: {error.evalue}"]
    assert second.outputs[0].text == "on\n"


def test_a_later_error_is_not_excused_by_it(run):
    with pytest.raises(Failure, match=r"cell 2 .*line 4\):\n  KeyError"):
        run('# %% tags=["raises-exception"]\n1 / 0\n\n# %%\n{}[0]\n')


def test_leaving_with_success_is_a_failure_too(run):
    with pytest.raises(Failure, match="SystemExit"):
        run("# %%\nimport sys\nsys.exit(0)\n")


def test_a_cell_that_never_ends_is_stopped(run):
    with pytest.raises(Failure, match=r"cell 1 .*more than 1 s.*--timeout"):
        run("# %%\nimport threading\nthreading.Event().wait()\n", timeout=1)


@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("os._exit(3)", "with the exit status 3."),
        ("os.kill(os.getpid(), 9)", "because it was killed, perhaps for lack of memory."),
        ("os.kill(os.getpid(), 15)", "on a signal: Terminated."),
    ],
)
def test_memory_is_blamed_only_for_a_killed_kernel(run, worker, code, cause):
    with pytest.raises(Failure) as failure:
        run(f"# %%\nimport os\n{code}\n")
    said = str(failure.value).removeprefix(
        "Chapter toy failed in cell 1 (book/toy.py, line 1): the kernel stopped"
    )
    assert said == (f" {cause}" if worker.forks else ". It may have crashed, or run out of memory.")


def test_a_broken_installation_is_named(run, tmp_path):
    (tmp_path / "papermill.py").write_text("raise ImportError('half installed')")
    broken = Worker(os.environ | {"PYTHONPATH": str(tmp_path)}, tmp_path / "log")
    with contextlib.closing(broken), pytest.raises(Failure) as failure:
        run("# %%\n1\n", using=broken)
    assert str(failure.value).endswith("before its first cell: ImportError: half installed")


def test_chapters_share_nothing(run, tmp_path):
    text = (
        "# %%\nimport os, numpy as np\n"
        "print(hasattr(np, 'mine'), 'MINE' in os.environ, os.getcwd(), np.random.random())\n"
        "np.mine = os.environ['MINE'] = 'yes'\n"
    )
    first, second = (run(text).cells[0].outputs[0].text.rsplit(" ", 1) for _ in range(2))
    assert first[0] == second[0] == f"False False {tmp_path}"
    assert first[1] != second[1]


def test_pyplot_and_process_pools_work_as_in_any_kernel(run):
    (cell,) = run(
        "# %%\nimport concurrent.futures as cf, matplotlib.pyplot as plt\n"
        "with cf.ProcessPoolExecutor(1) as pool:\n"
        "    plt.plot(list(pool.map(abs, [-1, 2])))\n"
    ).cells
    assert "image/png" in cell.outputs[-1].data
