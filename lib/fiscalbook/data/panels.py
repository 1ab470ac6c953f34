"""A panel, the origin of its series, and the recipe that makes it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from fiscalbook._base.checks import one_of
from fiscalbook._base.words import listed


@dataclass(frozen=True)
class Series:
    """Where a column comes from. `stand_in` names what it replaces, if it is not the paper's."""

    label: str
    publisher: str
    vintage: str
    transformation: str
    stand_in: str = ""


@dataclass(frozen=True)
class Recipe:
    """How one edition of a panel is made. `make` gets the checked path of each of `files`.

    It also gets those of the `optional` files that could be had, and may leave out the columns
    that need the others. Or it makes them from other files: `fallback` then has, by optional file,
    the records that replace those of `series`. `adjusted` names the columns that rest on our own
    seasonal adjustment. `check` raises a `FiscalbookError` if a user's own table cannot serve as
    this panel.
    """

    make: Callable[[Mapping[str, Path]], pd.DataFrame]
    series: Mapping[str, Series]
    files: tuple[str, ...] = ()
    left_out: str = ""
    adjusted: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    fallback: Mapping[str, Mapping[str, Series]] = field(default_factory=dict)
    check: Callable[[pd.DataFrame], None] | None = None


@dataclass(frozen=True, eq=False)
class Panel:
    """A model-ready table, indexed by quarter, and the origin of each column."""

    name: str
    edition: str
    frame: pd.DataFrame = field(repr=False)
    series: Mapping[str, Series] = field(repr=False)
    left_out: str = field(repr=False)

    def caveat(self, *columns: str) -> str:
        """A sentence on the stand-ins among `columns`; empty if all are the paper's own series."""
        for name in columns:
            one_of(name, self.series, "series")
        found = []
        for what, names in stand_ins({name: self.series[name] for name in columns}).items():
            # In quotation marks, since labels hold commas.
            labels = list(dict.fromkeys(f"“{self.series[name].label}”" for name in names))
            found.append(
                f"{listed(labels)} {'stand' if len(labels) > 1 else 'stands'} in for {what}"
            )
        return f"Here {'; '.join(found)}." if found else ""


def stand_ins(series: Mapping[str, Series]) -> dict[str, list[str]]:
    """The names of the stand-ins, grouped by what they replace."""
    replaced: dict[str, list[str]] = {}
    for name, each in series.items():
        if each.stand_in:
            replaced.setdefault(each.stand_in, []).append(name)
    return replaced
