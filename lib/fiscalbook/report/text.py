"""Computed prose and tables, in forms that show alike in JupyterLab and in the HTML book."""

import inspect
import os
import re
from collections.abc import Iterable, Mapping
from html import escape, unescape
from numbers import Integral, Real
from typing import Any, SupportsFloat

import pandas as pd
from IPython.display import HTML, Markdown, display

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import instance, one_number, whole_number
from fiscalbook._base.doubts import doubt
from fiscalbook._base.messages import CHANNEL
from fiscalbook.report.plain import plain


class Prose(Markdown):
    """Markdown that a plain script prints as it stands."""

    def __repr__(self) -> str:
        return str(self.data)


class Shown(HTML):
    """HTML that a plain script prints as `text`, or else as its words."""

    def __init__(self, html: str, text: str | None = None) -> None:
        super().__init__(html)  # type: ignore[no-untyped-call]
        self.text = text

    def __repr__(self) -> str:
        if self.text is not None:
            return self.text
        html = re.sub(r"<style>.*?</style>|</?(?:b|em|code|span|a)\b[^>]*>", "", str(self.data))
        html = re.sub(r"</t[dh]>", " | ", " ".join(html.split()))
        lines = re.split(r"</(?:p|tr|li|summary|figcaption)>|<br>", html)
        words = (" ".join(unescape(re.sub(r"<[^>]*>", " ", line)).split()) for line in lines)
        return "\n".join(line.removesuffix(" |") for line in words if line)


def say(text: str) -> None:
    """Show Markdown, so that a sentence can hold numbers from this run. Indentation is removed."""
    display(markdown(text))


def markdown(text: str) -> Markdown:
    """MyST for the book, and plain Markdown anywhere else."""
    instance(text, str, "Prose must be text")
    text = inspect.cleandoc(text)
    return Prose(text if CHANNEL in os.environ else plain(text))  # type: ignore[no-untyped-call]


def number(value: SupportsFloat, digits: int = 2) -> str:
    """A number for prose: rounded, with a true minus sign, and never "-0.00"."""
    whole_number(digits, "digits", 0)
    return f"{one_number(value, 'The value'):z,.{digits}f}".replace("-", "−")


def interval(band: Iterable[SupportsFloat], digits: int = 2) -> str:
    """A band's lower end, middle and upper end, as in "0.48 (0.29 to 0.61)".

    They come in that order, or else labelled "lower", "upper" and one other name.
    """
    instance(band, Iterable, "interval needs three numbers")
    if len(parts := [one_number(each, "The value") for each in band]) != 3:
        raise FiscalbookError("interval needs three numbers: lower, middle and upper.")
    labels = band.index if isinstance(band, pd.Series) else getattr(band, "indexes", {}).get("band")
    if labels is not None and {"lower", "upper"} <= set(labels):
        ranks = [{"lower": 0, "upper": 2}.get(label, 1) for label in labels]
        parts = [part for _, part in sorted(zip(ranks, parts, strict=True))]
    if parts[0] > parts[2]:
        doubt("This interval's lower end is above its upper. The order is lower, middle, upper.")
    return "{1} ({0} to {2})".format(*(number(part, digits) for part in parts))


def table_html(
    frame: pd.DataFrame, caption: str, digits: int | Mapping[Any, int] = 2, prose: bool = False
) -> str:
    """The HTML of `report.table`. Cells, labels and caption stay text; `prose` lets cells wrap."""
    with pd.option_context("display.max_colwidth", None):
        text = table_text(frame, digits)
        body = text.to_html(border=0, index_names=False, justify="unset", escape=True)
    return (
        f'<figure class="fb-table{" fb-prose" * prose} tex2jax_ignore mathjax_ignore">'
        f'{caption_html(caption)}<div class="fb-scroll" tabindex="0">{body}</div></figure>'
    )


def table_text(frame: pd.DataFrame, digits: int | Mapping[Any, int]) -> pd.DataFrame:
    """A table with its cells as they are shown."""

    def cell(value: Any, places: int) -> str:
        if pd.isna(value):
            return "–"
        if isinstance(value, Real) and not isinstance(value, bool):
            return number(value, 0 if isinstance(value, Integral) else places)
        return str(value)

    text = pd.DataFrame("", frame.index, frame.columns)
    for position, name in enumerate(frame.columns):
        places = digits if isinstance(digits, int) else digits.get(name, 2)
        text.iloc[:, position] = [cell(value, places) for value in frame.iloc[:, position]]
    return text


def caption_html(caption: str) -> str:
    """A caption whose first sentence is bold."""
    instance(caption, str, "A caption must be text")
    lead, stop, rest = " ".join(escape(caption).split()).partition(". ")
    return f"<figcaption><b>{lead}{stop}</b>{rest}</figcaption>" if caption else ""
