"""Checks of arguments that all parts of the library share."""

import difflib
from collections.abc import Collection
from numbers import Integral
from typing import Any

from fiscalbook import FiscalbookError


def one_of(value: Any, valid: Collection[Any], what: str) -> None:
    """Refuse a name that is not among the valid ones, and list those."""
    if value not in valid:
        names = [str(name) for name in valid]
        near = difflib.get_close_matches(str(value).lower(), names, n=1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        choices = f"Choose from: {', '.join(names)}." if names else "There are none."
        raise FiscalbookError(f"Unknown {what} {value!r}.{hint} {choices}")


def whole_number(value: Any, what: str, least: int = 1) -> None:
    """Refuse anything but an integer of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise FiscalbookError(f"{what} must be a whole number of at least {least}, not {value!r}.")


def between(value: float, what: str, low: float, high: float) -> None:
    """Refuse a number that is not strictly between two bounds."""
    if not low < value < high:
        raise FiscalbookError(f"{what} must lie between {low} and {high}, not {value!r}.")
