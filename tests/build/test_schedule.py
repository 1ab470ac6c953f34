"""Chapters side by side, and the one that sums them up."""

import threading
import time

import pytest

from fiscalbook._base.parallel import SHARE, in_chunks
from helpers import fiscalbook, toy_book

OFFER = """# %% [markdown]
# # NAME

# %% tags=["parameters"]
size = 1.0
fail = False

# %%
import pathlib, time, xarray as xr
from fiscalbook import report

# Each waits for the other, so both must be running.
pathlib.Path("NAME.started").touch()
for _ in range(1200):
    if len(list(pathlib.Path().glob("*.started"))) == 2:
        break
    time.sleep(0.1)
else:
    raise TimeoutError
if fail:
    assert "NAME" == "one"
    time.sleep(600)
page = report.Page()
page.multiplier("NAME", estimate=xr.DataArray([size] * 4, {"horizon": range(4)}))
page.colophon()
"""
SUMMARY = """# ---
# jupyter:
#   fiscalbook:
#     reads_results: true
# ---

# %% [markdown]
# # Summary

# %%
from fiscalbook import report
print("total", report.multipliers().query("horizon == 3")["estimate"].sum())
"""


@pytest.mark.slow
def test_the_summary_follows_every_build_and_a_failure_stops_the_rest(tmp_path):
    offers = {name: OFFER.replace("NAME", name) for name in ("one", "two")}
    toy_book(tmp_path, summary=SUMMARY, **offers)
    page = tmp_path / "_build/html/book/summary.html"
    for arguments, total in (["--jobs", 2], 2.0), (["two", "-p", "size", 5], 6.0):
        run = fiscalbook("build", *arguments, cwd=tmp_path)
        assert run.returncode == 0, run.stderr
        assert f"total {total}" in page.read_text("utf-8")
    run = fiscalbook("build", "--jobs", 2, "-p", "fail", "true", cwd=tmp_path)
    assert "Chapter two failed" in run.stderr
    assert "one: done" not in run.stderr
    assert "total 6.0" in page.read_text("utf-8")


@pytest.mark.parametrize("cores", [1, 2])
def test_a_chapter_keeps_to_its_share_of_the_cores(cores, tmp_path, monkeypatch):
    (tmp_path / "share").write_bytes(bytes(cores))
    monkeypatch.setenv(SHARE, str(tmp_path / "share"))
    together, busy = threading.Barrier(cores, timeout=60), set()

    def work(part, rng):
        busy.add(part.start)
        together.wait()
        count = len(busy)
        time.sleep(0.01)
        busy.remove(part.start)
        return count

    assert max(in_chunks(work, 4, chunk=1, seed=0, jobs=4, label="")) == cores
