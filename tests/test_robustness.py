"""Grids of specifications, and the evidence that they and the scorecard share."""

import math
import threading

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from fiscalbook import FiscalbookError, robustness
from fiscalbook._base.parallel import in_chunks

CHOICES = {"slope": [1, 2, 3], "shift": {"none": 0.0, "down": -2.5}, "idle": ["a", "b"]}
NOISE = np.linspace(-1, 1, 101)  # its 90% band is -0.9 to 0.9


def line(slope, shift, idle):
    return {
        "rises": robustness.estimate(draws=slope + shift + NOISE, above=0),
        "steep": robustness.estimate(slope, holds=slope > 2),
    }


def test_a_grid_against_its_closed_form():
    grid = robustness.grid(line, CHOICES)
    assert grid.specifications[0] == "slope: 1; shift: none; idle: a"
    found = grid.results("rises").loc[3, "down", "b"]
    assert found[["estimate", "lower", "upper"]].tolist() == pytest.approx([0.5, -0.4, 1.4])
    assert grid.share("rises") == 8 / 12
    assert grid.influence("rises").to_dict() == pytest.approx({"shift": 2.5, "slope": 2, "idle": 0})
    summary = grid.summary()
    assert summary.loc["rises"].tolist() == [12, 0, 8, 6, 2, -1.5, 0.75, 3, "shift"]
    assert summary.loc["steep", ["holds", "moved most by"]].tolist() == [4, "slope"]
    assert summary.loc["steep", ["clearly holds", "clearly fails"]].isna().all()


def test_a_failure_is_counted_and_named(capsys):
    def run(lags):
        if lags == 3:
            raise FiscalbookError("Too few quarters.")
        return {
            "a": robustness.estimate(1 / (lags - 4), below=0),
            "b": robustness.estimate(math.nan if lags == 2 else 1, above=0),
        }

    grid = robustness.grid(run, {"lags": range(1, 5)})
    assert grid.failures.to_dict() == {
        "lags: 2": "No finite estimate of 'b'.",
        "lags: 3": "Too few quarters.",
        "lags: 4": "ZeroDivisionError: division by zero",
    }
    assert (grid.share("a"), grid.share("b")) == (0.5, 0.25)
    assert grid.summary()["failed"].tolist() == [2, 3]
    assert "3 of 4 specifications failed" in capsys.readouterr().err


def test_workers_change_no_result_and_start_no_workers_of_their_own():
    def run(seed):
        def chunk(part, rng):
            return rng.normal(size=len(part)), threading.get_ident()

        draws, threads = zip(
            *in_chunks(chunk, 40, chunk=5, seed=seed, jobs=4, label=""), strict=True
        )
        alone = set(threads) == {threading.get_ident()}
        return {"mean": robustness.estimate(draws=np.concatenate(draws), holds=alone)}

    one, three = (robustness.grid(run, {"seed": range(6)}, jobs=jobs) for jobs in (1, 3))
    numbers = ["estimate", "lower", "upper"]
    assert one.results("mean")[numbers].equals(three.results("mean")[numbers])
    assert three.share("mean") == 1


@pytest.mark.parametrize(
    ("function", "choices", "message"),
    [
        (line, {"slope": [1]}, "Every specification failed.*slope: 1.*missing 2 required"),
        (line, {}, "at least one choice"),
        (line, {"slope": [1, 1]}, "none twice"),
        (line, {"idle": "ab"}, "as a list or a dict"),
        (line, dict.fromkeys("abcdef", range(10)), "at most 100,000"),
        (lambda x: 0.4, {"x": [1]}, "dict of estimates"),
        (lambda x: {"a": robustness.estimate(x)}, {"x": [1]}, "Say when 'a' holds"),
    ],
)
def test_mistakes_in_a_grid(function, choices, message):
    with pytest.raises(FiscalbookError, match=message):
        robustness.grid(function, choices)


@given(st.floats(-3, 3), st.floats(0.01, 3), st.floats(-1, 1))
def test_a_claim_and_its_opposite_get_opposite_grades(middle, width, bound):
    draws = middle + width * NOISE
    up = robustness.estimate(draws=draws, above=bound)
    down = robustness.estimate(draws=draws, below=bound)
    if bound not in (up.lower, up.upper):
        assert {up.agreement, down.agreement} in ({"agrees", "disagrees"}, {"inconclusive"})
        assert (up.agreement == "inconclusive") == (abs(middle - bound) < 0.9 * width)


@pytest.mark.parametrize(
    ("middles", "holds", "agreement", "weakest"),
    [
        ([3, 1, 2], True, "agrees", 1),
        ([3, 0.5, 2], True, "inconclusive", 0.5),
        ([3, -0.5, 0.5], False, "inconclusive", -0.5),
        ([-2, 0.5, 2], False, "disagrees", -2),
    ],
)
def test_a_claim_in_parts_is_as_good_as_its_weakest(middles, holds, agreement, weakest):
    draws = xr.DataArray(middles, dims="horizon") + xr.DataArray(NOISE, dims="draw")
    found = robustness.estimate(draws=draws, above=0)
    assert (found.holds, found.agreement, found.value) == (holds, agreement, weakest)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "Give a value"),
        ({"draws": NOISE > 0, "above": 0}, "not True or False"),
        ({"draws": [1.0]}, "several draws"),
        ({"draws": NOISE, "band": (0, 1)}, "not both"),
        ({"value": 1, "band": (2, 0)}, "in that order"),
        ({"value": 1, "band": (0, 1, 2)}, "a pair"),
        ({"value": [1, 2]}, "Select one"),
        ({"value": 1, "above": 1, "below": 0}, "Nothing lies"),
        ({"value": 1, "holds": 0.7}, "True or False"),
    ],
)
def test_mistakes_in_evidence(options, message):
    with pytest.raises(FiscalbookError, match=message):
        robustness.estimate(**options)
