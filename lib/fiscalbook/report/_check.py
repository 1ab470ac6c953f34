"""Tell a student whether the answer to an exercise is right, without giving the answer away."""

import os
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import instance, one_number
from fiscalbook._base.messages import CHANNEL
from fiscalbook.report._findings import all_true
from fiscalbook.report.text import markdown

THREE_DIGITS = 0.005  # the largest relative error of a number that is rounded to three digits
ZERO = 1e-8
NUDGE = 0.25  # the build requires that an answer which is off by this share be refused
WORDING = {
    "right": "✓ **`{name}` is right.**",
    "unanswered": "**`{name}` is not answered yet.** Put your answer in the place of `...`, "
    "run that cell, and then run this one again.",
    "malformed": "✗ **`{name}` does not have the form that the exercise asks for.** {detail}",
    "wrong": "✗ **`{name}` is not right yet.** {detail}",
    "unchecked": "**`{name}` could not be checked.** {detail} If your code has given one of "
    "the page's own names a new value, choose another name and run all the cells again.",
}
SLIPS = {
    0.01: "It is 100 times too large. Is it in percent, where the question asks for a fraction?",
    100: "It is 100 times too small. Is it a fraction, where the question asks for percent?",
    -1: "It has the wrong sign.",
}
KINDS = {"number": "numbers", "True or False": "values that are True or False", "text": "texts"}


class _Malformed(Exception):
    """The answer is of the wrong type or shape."""


def check(
    name: str,
    answer: Any,
    *,
    expected: Any = None,
    holds: Callable[[Any], Any] | None = None,
    tolerance: float | None = None,
    hint: str = "",
) -> None:
    """Say whether `answer`, which the exercise calls `name`, is right. No answer makes it raise.

    An answer is a number, True or False, a short text, or a list, array or Series of them.
    `...` and None mean that there is none yet. Give one of these two:

    - `expected`, a function of no arguments that computes the right value. Numbers must agree
      within `tolerance`, or else to three digits, and whole numbers exactly. Texts may differ in
      case and spacing, and two Series in the order of their labels.
    - `holds`, a function of the answer that is true, in every element, of a right one.

    The `hint`, in Markdown, is shown with a wrong answer, unless that is right but for its sign
    or a factor of 100, which is then said. The right value is never shown.
    """
    instance(name, str, "Give the name of the answer first")
    instance(hint, str, "A hint must be text")
    if (expected is None) == (holds is None):
        raise FiscalbookError(f"The check of {name} needs either expected or holds.")
    if holds is not None and (tolerance is not None or not callable(holds)):
        raise FiscalbookError("holds must be a function of the answer, and takes no tolerance.")
    if tolerance is not None and not 0 <= one_number(tolerance, "tolerance") < np.inf:
        raise FiscalbookError(f"tolerance must be zero or more, not {tolerance}.")

    record: dict[str, Any] = {"name": name, "outcome": "unanswered"}
    detail = ""
    if not _missing(answer):
        try:
            test = holds or _comparison(expected() if callable(expected) else expected, tolerance)
        except Exception as error:
            record["outcome"], detail = "unchecked", _stopped(error)
        else:
            record["outcome"], detail = _judge(test, answer)
            if record["outcome"] == "wrong":
                advice = hint and f"If you are stuck, check this: {' '.join(hint.split())}"
                detail = advice if holds else _slip(test, answer) or advice
            if CHANNEL in os.environ and record["outcome"] == "right":
                outcomes = (_judge(test, other)[0] for other in _wrong_answers(answer))
                record["can_fail"] = any(outcome != "right" for outcome in outcomes)
    text = WORDING[record["outcome"]].format(name=name, detail=detail)
    record["detail"] = detail
    display(markdown(f"> {text.strip()}"), metadata={"fiscalbook": {"check": record}})


def _missing(answer: Any) -> bool:
    if isinstance(answer, Mapping):
        answer = list(answer.values())
    elif isinstance(answer, np.ndarray | pd.Series | pd.DataFrame):
        values = np.asarray(answer)
        answer = values.ravel().tolist() if values.dtype == object else []
    if isinstance(answer, list | tuple):
        return any(map(_missing, answer))
    return answer is None or answer is ...


def _judge(test: Callable[[Any], Any], answer: Any) -> tuple[str, str]:
    try:
        with np.errstate(all="ignore"):
            return "right" if all_true(test(answer)) else "wrong", ""
    except _Malformed as error:
        return "malformed", str(error)
    except Exception as error:
        return "malformed", _stopped(error)


def _slip(test: Callable[[Any], Any], answer: Any) -> str:
    """What is wrong with numbers that are right but for their unit or their sign."""
    if _values(answer)[0] == "number":
        numbers = np.asarray(answer) if isinstance(answer, list | tuple) else answer
        for factor, slip in SLIPS.items():
            if _judge(test, numbers * factor)[0] == "right":
                return slip
    return ""


def _stopped(error: Exception) -> str:
    words = " ".join(str(error).replace("`", "'").split())[:200]
    return f"The check stopped at `{type(error).__name__}: {words}`."


def _comparison(expected: Any, tolerance: float | None) -> Callable[[Any], Any]:
    expected = pd.Series(expected) if isinstance(expected, Mapping) else expected
    kind, wanted = _values(expected)
    if kind not in KINDS or not wanted.size or (kind == "number" and np.isnan(wanted).any()):
        raise FiscalbookError("The expected value is empty, NaN, or of no kind that is checked.")

    def same(answer: Any) -> Any:
        given_kind, given = _values(_in_the_order_of(expected, answer))
        if (given_kind, given.shape) != (kind, wanted.shape):
            needed, found = _described(kind, wanted), _described(given_kind, given)
            raise _Malformed(f"It should be {needed}, but it is {found}.")
        if kind != "number":
            return given == wanted
        if tolerance is not None:
            return np.isclose(given, wanted, rtol=1e-12, atol=tolerance)
        share = 0 if wanted.dtype.kind in "iu" else THREE_DIGITS
        return np.isclose(given, wanted, rtol=share, atol=ZERO)

    return same


def _in_the_order_of(expected: Any, answer: Any) -> Any:
    answer = pd.Series(answer) if isinstance(answer, Mapping) else answer
    if isinstance(expected, pd.Series | pd.DataFrame) and type(answer) is type(expected):
        for axis, (own, wanted) in enumerate(zip(answer.axes, expected.axes, strict=True)):
            if own.is_unique and wanted.is_unique and set(own) == set(wanted):
                answer = answer.take(own.get_indexer(wanted), axis=1 if axis else 0)
    return answer


def _values(answer: Any) -> tuple[str, Any]:
    """What kind of thing an answer holds, and those things, with no axis of length one."""
    try:
        values = np.asarray(answer).squeeze()
    except (ValueError, TypeError):  # such as rows of different lengths
        values = np.array(None)
    items = values.ravel().tolist()
    if items and all(isinstance(item, bool | np.bool_) for item in items):
        return "True or False", values.astype(bool)
    if all(isinstance(item, Real) for item in items):
        return "number", values.astype(float) if values.dtype == object else values
    if all(isinstance(item, str | pd.Period) for item in items):
        words = ["".join(str(item).casefold().split()) for item in items]
        return "text", np.reshape(words, values.shape)
    return f"of the type `{type(answer).__name__}`", np.array(None)


def _described(kind: str, values: Any) -> str:
    if kind not in KINDS:
        return kind
    if values.ndim:
        return f"{' by '.join(map(str, values.shape))} {KINDS[kind]}"
    return "one number" if kind == "number" else kind


def _wrong_answers(answer: Any) -> list[Any]:
    """Answers of the same form as a right one, but too high and too low, or otherwise changed."""
    if isinstance(answer, Mapping):
        changed = _wrong_answers(list(answer.values()))
        return [dict(zip(answer, values, strict=True)) for values in changed]
    if isinstance(answer, list | tuple):
        return [list(values) for values in zip(*map(_wrong_answers, answer), strict=True)]
    kind, values = _values(answer)
    if kind == "True or False":
        return [np.logical_not(answer)] * 2
    if kind != "number":
        return ["something else"] * 2
    step = NUDGE * (abs(answer) + (abs(answer) < ZERO))
    if values.dtype.kind in "iu":
        step = np.ceil(step).astype(int)
    return [answer + step, answer - step]
