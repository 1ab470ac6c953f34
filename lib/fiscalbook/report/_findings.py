"""A conclusion about the run: a fixed sentence, and the condition under which it is true."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import Markdown, display

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import instance, one_of
from fiscalbook._base.messages import CHANNEL
from fiscalbook.report._top import WAITING, Top
from fiscalbook.report.text import Prose, markdown

# By the outcome. None is a condition that could not be evaluated.
ON_THE_BOOKS_DATA = {
    True: "**Finding.** {}",
    False: "**The book's conclusion does not hold in this run:** “{}”",
    None: "**The book's conclusion cannot be checked in this run:** “{}”",
}
ON_OWN_DATA = {
    True: "**The book's conclusion also holds on your data:** “{}”",
    False: "**The book's conclusion does not hold on your data:** “{}”",
    None: "**The book's conclusion cannot be checked on your data:** “{}”",
}


def finding(sentence: str, *, holds: Any, edition: str | None = None, top: bool = False) -> None:
    """State a conclusion, in Markdown, or say plainly that it does not hold in this run.

    `holds` is true or false, or an array or list of which every element must be true. NaN and
    an empty array count as false. It may also be a function of no arguments, and then a value
    that it looks up in vain counts as false too.

    A finding that names an `edition` of the data, "sources" or "bundled", is shown only on that
    one. A user's own data are held against the conclusions from the sources.
    With `top`, the finding is repeated on the page's first screen.
    """
    instance(sentence, str, "A finding needs a sentence")
    sentence, screen = " ".join(sentence.split()), Top.current
    running = screen.edition if screen else None
    if edition is not None:
        one_of(edition, ("sources", "bundled"), "edition")
        if running is None:
            raise FiscalbookError(
                "This finding names an edition, but the page does not know its data yet. "
                "Call page.data_box(panel) first."
            )
    box = ""
    if edition in (None, "bundled" if running == "bundled" else "sources"):
        outcome = _outcome(holds)
        wording = ON_OWN_DATA if running == "own" else ON_THE_BOOKS_DATA
        box = _boxed(wording[outcome].format(sentence), bool(outcome))
        record = {"sentence": sentence, "holds": bool(outcome), "edition": edition}
        shown = Prose(box)  # type: ignore[no-untyped-call]
        display(shown, metadata={"fiscalbook": {"finding": record}})
        if outcome and running != "own":
            box = sentence
    if top and screen:
        screen.findings[sentence, edition or ""] = box
        screen.answer.update(Markdown(_answer(screen.findings.values())))


def _outcome(holds: Any) -> bool | None:
    if callable(holds):
        try:
            holds = holds()
        except LookupError:
            return None
    return all_true(holds)


def all_true(holds: Any) -> bool:
    """Whether a condition has elements, and each is true."""
    if isinstance(holds, Iterable) and not hasattr(holds, "__array__"):
        if isinstance(holds, str | Mapping):
            raise _no_condition(holds)
        parts = [all_true(part) for part in holds]
        return bool(parts) and all(parts)
    values = np.asarray(holds).ravel()
    known = values[~pd.isna(values)]
    # Masking turns an array of booleans into one of 0, 1 and NaN.
    if not np.isin(known, (0, 1)).all():
        raise _no_condition(known[~np.isin(known, (0, 1))][0])
    return 0 < known.size == values.size and bool(known.all())


def _no_condition(value: object) -> FiscalbookError:
    return FiscalbookError(f"holds must be true or false, as `impact > 0` is, not {value}.")


def _boxed(text: str, held: bool) -> str:
    """A box in the book, and a quotation in a notebook, which has none of the book's styles."""
    text = markdown(text).data
    if CHANNEL in os.environ:
        return f":::{{div}} fb-finding{'' if held else ' fb-failed'}\n{text}\n:::"
    return f"> {'' if held else '⚠️ '}{text}"


def _answer(parts: Iterable[str]) -> str:
    """The sentences that hold as one paragraph, and then the box of each of the others."""
    shown = [part for part in parts if part]
    boxes = [part for part in shown if part.startswith((":::{div}", "> "))]
    held = " ".join(part for part in shown if part not in boxes)
    lead = [_boxed(f"**What we find.** {held}", True)] if held else []
    return "\n\n".join(lead + boxes) or WAITING
