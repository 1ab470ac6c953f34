"""Arguments that could be meant, and are more often a mistake. They get a warning."""

import difflib
import inspect
import warnings
from collections.abc import Iterable
from typing import Any

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import between

INSIDE = ("fiscalbook", "functools")  # the latter stands between a user and a cached property


def doubt(text: str, category: type[Warning] = UserWarning) -> None:
    """Warn, at the line of the user's own code that called the library."""
    frame, depth = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in INSIDE:
        frame, depth = frame.f_back, depth + 1
    warnings.warn(text, category, stacklevel=depth)


def coverage(level: float) -> None:
    """Refuse a level that is no probability, and doubt one that looks like a test's size."""
    between(level, "level, such as 0.9 for 90%,", 0, 1)
    if level <= 0.1:
        doubt(
            f"level={level:g} means a probability of {100 * level:g}%. For a significance level "
            f"of that size, give level={1 - level:g}."
        )


def switches(**values: Any) -> None:
    """Refuse text for an option that is on or off: "no" and "False" would both count as on."""
    for name, value in values.items():
        if isinstance(value, str):
            raise FiscalbookError(f"{name} must be True or False, not the text {value!r}.")


def misspelt(given: Iterable[Any], valid: Iterable[Any], what: str) -> None:
    """Doubt a key that names nothing, if it is nearly a name that has no entry of its own.

    Other spare keys are no mistake: one dict may serve several figures.
    """
    keys, names = ({name for name in each if isinstance(name, str)} for each in (given, valid))
    free = {name.lower(): name for name in names - keys}
    for key in sorted(keys - names):
        for near in difflib.get_close_matches(key.lower(), free, n=1, cutoff=0.85):
            doubt(f"{what} has an entry {key!r}, which is not used. Did you mean {free[near]!r}?")
