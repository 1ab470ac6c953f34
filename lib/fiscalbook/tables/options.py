"""What a user can say about a file, and how messages name those options."""

import shlex
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import one_of, whole_number

CHOICES = {
    "decimal": (".", ","),
    "dates": ("dmy", "mdy", "ymd", "excel", "stata", "matlab"),
    "aggregate": ("mean", "sum", "first", "last"),
    "repeated": ("first", "last"),
    "gaps": ("keep",),
    "frequency": ("annual", "quarterly", "monthly"),
}
FREQUENCIES = {"D": "weekly or daily", "M": "monthly", "Q": "quarterly", "Y": "annual"}
UNITS = {"D": "day", "M": "month", "Q": "quarter", "Y": "year"}


@dataclass(frozen=True)
class Options:
    """The arguments of `read`. With `any_of`, names in `columns` may be absent from the file."""

    columns: Sequence[str] = ()
    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    missing: Collection[str] = ()
    header: int | None = None
    time: Sequence[int] = ()
    skip: Collection[int] = ()
    dates: str | None = None
    aggregate: str | None = None
    repeated: str | None = None
    gaps: str | None = None
    start: str | None = None
    frequency: str | None = None
    any_of: bool = False

    def __post_init__(self) -> None:
        for name, valid in CHOICES.items():
            if getattr(self, name) is not None:
                one_of(getattr(self, name), valid, f"value of {name}")
        if self.header is not None:
            whole_number(self.header, "header")
        for column in self.time:
            whole_number(column, "time")
        for row in self.skip:
            whole_number(row, "A row to skip")
        for name in ("encoding", "separator"):
            if not isinstance(getattr(self, name), str | None):
                raise FiscalbookError(f"{name} must be text, not {getattr(self, name)!r}.")

    @property
    def wanted(self) -> str | None:
        """The frequency that was asked for, as pandas' letter. To aggregate is to ask for one."""
        letters = {name: letter for letter, name in FREQUENCIES.items()}
        return letters[self.frequency] if self.frequency else "Q" if self.aggregate else None


def coarser(a: str, b: str) -> bool:
    """Whether the periods of frequency `a` are longer than those of `b`."""
    return list(FREQUENCIES).index(a) > list(FREQUENCIES).index(b)


def option(name: str, value: str | int) -> str:
    """An option as it is written in Python, and on the command line."""
    word = str(value)
    if not word.isalnum():  # double quotes serve in every shell, but do not guard everything
        word = shlex.quote(word) if set(word) & set('"$`\\!') else f'"{word}"'
    return f"{name}={value!r} (--{name}{'=' if str(value).startswith('-') else ' '}{word})"


def shown(cell: str) -> str:
    """A cell for a message: quoted, on one line, and not too long."""
    return repr(cell if len(cell) <= 60 else f"{cell[:57]}...")
