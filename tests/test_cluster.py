"""A real Dask scheduler and workers, in their own processes on loopback."""

import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import psutil
import pytest
import xarray as xr

from fiscalbook import FiscalbookError, cluster, dsge, robustness, var
from fiscalbook._base.parallel import in_chunks
from helpers import ROOT, fiscalbook, linear_data, threshold_data, toy_book

pytest.importorskip("distributed")

pytestmark = pytest.mark.slow


class Dask(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        note = folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", note)
        while not (note.exists() and note.read_text().endswith("}")):
            assert self.scheduler.poll() is None
            time.sleep(0.1)
        self.address = json.loads(note.read_text())["address"]

    def start(self, *arguments):
        command = [sys.executable, "-m", "dask", *map(str, arguments), "--host", "127.0.0.1"]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        process = subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL)
        self.enter_context(process)
        self.callback(process.kill)
        return process

    def add_workers(self, count):
        from distributed import Client

        for _ in range(count):
            self.start("worker", self.address, "--nthreads", 1, "--no-nanny")
        with Client(self.address) as client:
            client.wait_for_workers(count, timeout=120)


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with Dask(tmp_path_factory.mktemp("dask")) as running:
        running.add_workers(2)
        yield running


@pytest.fixture(autouse=True)
def at_home():
    yield
    cluster.disconnect()


def test_a_grid_of_bootstraps_is_that_of_a_local_run(dask):
    frame = linear_data(80)

    def run(lags):
        draws = var.fit(frame, lags=lags).bootstrap_responses(draws=600)
        return {"up": robustness.estimate(draws=draws.sel(horizon=1, variable="a"), above=0)}

    local = robustness.grid(run, {"lags": [1, 2, 79]}).results("up")
    cluster.connect(dask.address)
    assert robustness.grid(run, {"lags": [1, 2, 79]}).results("up").equals(local)
    assert (local["failure"] != "").tolist() == [False, False, True]


def test_results_are_those_of_a_local_run(dask):
    linear = var.fit(linear_data(80), lags=2)
    threshold = var.fit_threshold(threshold_data(200), by="f", lags=1)
    model = dsge.load(ROOT / "book/models/morita.mod")
    signs = {"s": {"a": "= 0 at 0", "b": "> 0 at 0-1"}}
    small = dsge.load(ROOT / "tests/models/estimation/new_keynesian.mod")
    estimation = dsge.Estimation(small, small.solve().simulate(periods=60))

    def everything():
        return [
            linear.bootstrap_responses(draws=600),
            var.sign_restrictions(linear, signs, draws=1200).responses(),
            xr.DataArray(var.linearity_test(threshold, draws=600).simulated),
            var.bootstrap_generalised_responses(threshold, shock="x", draws=60, paths=50),
            model.sweep({"phi_b": (-0.1, 0.5)}, draws=600, periods=3).responses,
            xr.DataArray(estimation.sample(draws=2000).draws.to_numpy()),
            xr.DataArray(estimation.sample_tempered(particles=300, starts=4).draws.to_numpy()),
        ]

    local = everything()
    cluster.connect(dask.address)
    for ours, theirs in zip(local, everything(), strict=True):
        xr.testing.assert_identical(ours, theirs)


def test_a_worker_killed_midway_loses_nothing(tmp_path):
    home, mark = psutil.Process().pid, tmp_path / "killed"

    def work(part, rng):
        if part.start == 12 and psutil.Process().pid != home and not mark.exists():
            mark.touch()
            psutil.Process().kill()
        time.sleep(0.02)
        return rng.random(), psutil.Process().pid

    def run():
        return zip(*in_chunks(work, 30, chunk=1, seed=3, jobs=None, label=""), strict=True)

    local, _ = run()
    with Dask(tmp_path) as dask:
        with pytest.raises(FiscalbookError, match="has no workers"):
            cluster.connect(dask.address)
        dask.add_workers(2)
        cluster.connect(dask.address)
        remote, where = run()
        assert mark.exists()
        assert home not in where
        assert remote == local

        dask.scheduler.kill()
        with pytest.raises(FiscalbookError, match="cluster is lost"):
            run()
    cluster.disconnect()
    assert next(run()) == local


def test_a_build_sends_its_chunks_to_the_workers(dask, tmp_path):
    chapter = (
        "# %% [markdown]\n# # Far\n\n# %%\nimport os\n"
        "from fiscalbook._base.parallel import in_chunks\n"
        "print(*set(in_chunks(lambda *_: os.getcwd(), 4, chunk=1, seed=0, jobs=None, label='')))\n"
    )
    run = fiscalbook("build", "--scheduler", dask.address, cwd=toy_book(tmp_path, far=chapter))
    assert run.returncode == 0, run.stderr
    assert dask.folder.name in (tmp_path / "_build/html/book/far.html").read_text("utf-8")


def test_an_unreachable_scheduler_is_one_clear_error(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        run = fiscalbook("build", "--scheduler", address, "--out", tmp_path)
    assert run.returncode == 1
    assert run.stderr.startswith(f"fiscalbook: No Dask scheduler answers at {address}")
    assert len(run.stderr.splitlines()) == 1
    assert not any(tmp_path.iterdir())
    for wrong in "", "nonsense://127.0.0.1:1":
        with pytest.raises(FiscalbookError, match="address"):
            cluster.connect(wrong)
