"""What a student is told of an answer."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from fiscalbook import FiscalbookError, report
from fiscalbook._base.messages import CHANNEL
from fiscalbook.report import _check

SERIES = pd.Series({"a": 1.0, "b": 2.0})


def told(answer, **how):
    shown = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(CHANNEL, "a build")
        patch.setattr(_check, "display", lambda text, metadata: shown.append((text, metadata)))
        report.check("x", answer, hint="Think.", **how)
    ((text, metadata),) = shown
    return metadata["fiscalbook"]["check"] | {"text": text.data}


@pytest.mark.parametrize(
    ("expected", "right", "wrong", "malformed"),
    [
        (0.7361, [0.736, [0.736], xr.DataArray(0.7361)], [0.73, np.nan, np.inf], ["0.736", True]),
        (0.0, [0, 1e-12], [1e-3], [[0, 0], [], print, 1j]),
        (1984, [1984.0, np.int64(1984)], [1985], [{1984}]),
        (True, [np.True_, xr.DataArray(True)], [False], [1, "yes"]),
        ("Tax cut", [" tax  CUT"], ["tax rise", ""], [3]),
        (pd.Period("2008Q4"), ["2008q4", pd.Period("2008Q4")], ["2008Q3"], [2008.75]),
        (SERIES, [SERIES[::-1], (1, 2), {"b": 2, "a": 1}], [[2, 1]], [1.0, [[1], [2, 3]]]),
        (np.eye(2), [pd.DataFrame(np.eye(2))], [np.ones((2, 2))], [[1, 0, 0, 1]]),
    ],
)
def test_answers_as_students_give_them(expected, right, wrong, malformed):
    for outcome, answers in {"right": right, "wrong": wrong, "malformed": malformed}.items():
        for answer in answers:
            found = told(answer, expected=lambda: expected)
            assert found["outcome"] == outcome, answer
            assert found.get("can_fail", False) == (outcome == "right"), answer
            assert ("Think." in found["text"]) == (outcome == "wrong")
            assert "736" not in found["text"]


@pytest.mark.parametrize("answer", [..., None, [1, ...], {"a": ...}, pd.Series([1, ...])])
def test_nothing_is_computed_until_there_is_an_answer(answer):
    assert told(answer, expected=pytest.fail)["outcome"] == "unanswered"


@given(st.floats(1e-3, 1e9), st.sampled_from([-1, 1]))
def test_three_digits_are_enough_and_two_percent_is_too_much(size, sign):
    value = sign * size
    assert told(float(f"{value:.3g}"), expected=value)["outcome"] == "right"
    assert told(1.02 * value, expected=value)["outcome"] == "wrong"


def test_a_tolerance_is_absolute_and_one_too_wide_is_noticed():
    assert told(1.09, expected=1, tolerance=0.1)["can_fail"]
    assert told(1.11, expected=1, tolerance=0.1)["outcome"] == "wrong"
    assert not told(1.0, expected=1, tolerance=0.3)["can_fail"]


def test_a_property_can_define_the_answer():
    def root(x):
        return [abs(x**2 - 2) < 1e-3, x > 0]

    outcomes = [told(x, holds=root)["outcome"] for x in (2**0.5, -(2**0.5), np.nan, "two")]
    assert outcomes == ["right", "wrong", "wrong", "malformed"]
    assert not told(1.0, holds=np.isfinite)["can_fail"]


@pytest.mark.parametrize("expected", [lambda: 1 / 0, lambda: np.nan, list])
def test_a_broken_check_does_not_blame_the_answer(expected):
    assert told(1.0, expected=expected)["outcome"] == "unchecked"


@pytest.mark.parametrize(
    "how",
    [
        {},
        {"expected": 1, "holds": bool},
        {"holds": True},
        {"holds": bool, "tolerance": 1},
        {"expected": 1, "tolerance": -1},
    ],
)
def test_the_authors_mistakes_are_refused_before_there_is_an_answer(how):
    with pytest.raises(FiscalbookError):
        report.check("x", ..., **how)


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        ([100, 200], "100 times too large"),
        (SERIES / 100, "100 times too small"),
        ((-1, -2), "wrong sign"),
        ([100, 2], "check this: Think."),
    ],
)
def test_a_slip_of_unit_or_sign_is_named_in_place_of_the_hint(answer, said):
    found = told(answer, expected=SERIES)
    assert found["outcome"] == "wrong" and said in found["text"]
    assert ("Think." in found["text"]) == ("Think." in said)
