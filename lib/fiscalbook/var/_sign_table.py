"""A table of sign and zero restrictions, read from words such as "= 0 at 0-1, > 0 at 2-4"."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import one_of
from fiscalbook._base.doubts import doubt
from fiscalbook._base.types import IntArray

Table = Mapping[str, Mapping[str, str]]
SIGNS = {">": 1, "=": 0, "<": -1}
LAST_HORIZON = 400
BASELINE = "no shocks"  # the last part of a historical decomposition
CLAUSE = re.compile(r"\s*([<=>])=?\s*0\s+at\s+(\d{1,9}(?:\s*-\s*\d{1,9})?)\s*", re.IGNORECASE)


class Restriction(NamedTuple):
    """The response of `variable` to `shock` at `horizon` has the `sign` 1, 0 or -1."""

    shock: str
    variable: str
    horizon: int
    sign: int

    def __str__(self) -> str:
        return f"{self.shock}: {self.variable} {'=><'[self.sign]} 0 at {self.horizon}"


@dataclass(frozen=True, eq=False)
class Scheme:
    """The restrictions on all of a VAR's shocks. `order` has the `shocks` as they are drawn."""

    variables: list[str]
    shocks: tuple[str, ...]
    order: list[str]
    restrictions: list[Restriction]

    @property
    def periods(self) -> int:
        return 1 + max((r.horizon for r in self.restrictions), default=0)

    def positions(self, zero: bool) -> IntArray:
        """Rows of (shock, horizon, variable, sign), by shock, for the zeros or for the signs."""
        rows = [
            (j, r.horizon, self.variables.index(r.variable), r.sign)
            for j, shock in enumerate(self.order)
            for r in self.restrictions
            if r.shock == shock and (r.sign == 0) == zero
        ]
        return np.array(rows, np.int64).reshape(-1, 4)


def read_scheme(
    restrictions: Table, others: Mapping[str, str] | None, variables: list[str], lags: int
) -> Scheme:
    """The named shocks, and as many more with the row `others` as make one a variable."""
    table = read_table(restrictions, variables)
    if len(restrictions) > len(variables):
        raise FiscalbookError(
            f"A VAR in {len(variables)} variables has as many shocks, but the table names "
            f"{len(restrictions)}."
        )
    if BASELINE in restrictions:
        raise FiscalbookError(f"The name {BASELINE!r} is taken. Call that shock something else.")
    spare = (f"other {k}" for k in range(1, len(variables) + 1))
    unnamed = [name for name in spare if name not in restrictions]
    unnamed = unnamed[: len(variables) - len(restrictions)]
    if not unnamed and others is not None and read_table({"others": others}, variables):
        doubt("The table names every shock, so the restrictions in others apply to none.")
    table += read_table(dict.fromkeys(unnamed, {} if others is None else others), variables)
    if lags == 0 and any(each.horizon for each in table):
        raise FiscalbookError("A VAR without lags responds on impact only. Restrict horizon 0.")
    shocks = (*restrictions, *unnamed)
    return Scheme(variables, shocks, _drawing_order(shocks, table), table)


def read_table(table: Table, variables: Sequence[str]) -> list[Restriction]:
    """One restriction for each shock, variable and horizon that the table names."""
    if not isinstance(table, Mapping) or not all(
        isinstance(shock, str) and isinstance(row, Mapping) for shock, row in table.items()
    ):
        raise FiscalbookError(
            'Write restrictions by shock, then by variable: {"demand": {"gdp": "> 0 at 0-3"}}.'
        )
    found: dict[tuple[str, str, int], int] = {}
    for shock, row in table.items():
        for variable, words in row.items():
            one_of(variable, variables, "variable")
            where = f"The restriction of {variable!r} under {shock!r}"
            for sign, horizon in _read_cell(words, where):
                if found.setdefault((shock, variable, horizon), sign) != sign:
                    raise FiscalbookError(f"{where} gives horizon {horizon} two signs.")
    return [Restriction(*key, sign) for key, sign in found.items()]


def _read_cell(words: str, where: str) -> list[tuple[int, int]]:
    pairs, sign = [], ""
    for clause in re.split("[,;]", str(words).replace("–", "-")):
        # In "> 0 at 0, 4" the second part has no sign of its own.
        match = CLAUSE.fullmatch(clause) or CLAUSE.fullmatch(f"{sign} 0 at {clause}")
        if not match:
            raise FiscalbookError(
                f'{where} reads {words!r}. Write "> 0 at 0", "< 0 at 0-3, 8" or '
                '"= 0 at 0-1, > 0 at 2". Horizon 0 is the impact.'
            )
        sign, ends = match[1], [int(end) for end in match[2].split("-")]
        if not ends[0] <= ends[-1] <= LAST_HORIZON:
            raise FiscalbookError(
                f"{where} has the horizons {match[2]}. They must rise, to {LAST_HORIZON} at most."
            )
        pairs += [(SIGNS[sign], horizon) for horizon in range(ends[0], ends[-1] + 1)]
    return pairs


def _drawing_order(shocks: Sequence[str], restrictions: Sequence[Restriction]) -> list[str]:
    """The shocks by falling number of zeros, or an error if no rotation can have those zeros.

    The j-th of n shocks must be orthogonal to those before it, which leaves room for n - j zeros.
    """
    zeros = {s: sum(r.shock == s and r.sign == 0 for r in restrictions) for s in shocks}
    order = sorted(shocks, key=lambda shock: -zeros[shock])
    for place, shock in enumerate(order, 1):
        if zeros[shock] > len(order) - place:
            names, room = ", ".join(map(repr, order[:place])), len(order) - zeros[shock]
            problem = (
                f"at most {room} of the shocks can have {zeros[shock]} or more zeros, but the "
                f"table has {place}: {names}"
                if room > 0
                else f"a shock can have at most {len(order) - 1}, but {shock!r} has {zeros[shock]}"
            )
            raise FiscalbookError(
                f"These zeros are impossible. With {len(order)} variables, {problem}. "
                "Drop a zero, or add a variable."
            )
    return order
