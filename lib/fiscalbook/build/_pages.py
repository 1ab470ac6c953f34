"""The parts of the book that are made from the chapters' records and the data's provenance."""

import re
from collections.abc import Mapping
from html import escape

import pandas as pd
from nbformat import NotebookNode

from fiscalbook.build import _verdicts
from fiscalbook.build._chapters import Chapter
from fiscalbook.build._repository import Repository
from fiscalbook.data.recipes import recipes
from fiscalbook.data.sources import pinned
from fiscalbook.report.text import table_html

GETTING_STARTED = "book/getting_started.md"  # where {{wheel}} stands for the wheel's name
CLOSING = "multiplier"  # the chapter whose first screen the front page repeats


def fragments(
    chapters: Mapping[str, Chapter], results: Mapping[str, NotebookNode]
) -> dict[str, str]:
    """MyST text by name, for the book's pages to include from book/_generated/NAME.txt."""
    cards = _verdicts.cards(chapters, results)
    glance = _raw(_verdicts.glance(cards)) if cards else ""
    if unbuilt := [name for name in chapters if name not in results]:
        glance += f"Not built yet: {', '.join(unbuilt)}.\n\n"
    found = dict.fromkeys(["claims", "headlines", "results", "scorecard"], "")
    found["results"] = _raw(_verdicts.counts_table(cards)) if cards else ""
    found["headlines"] = _raw(f'<p class="fb-key">{_verdicts.origins(cards)}</p>' * bool(cards))
    for card in cards:
        heading = f"{card.title}\n\n{card.origin}\n\n"
        found["claims"] += _raw(card.headlines(brief=True))
        found["headlines"] += _raw(card.headlines(brief=False))
        found["results"] += f"### {heading}{_raw(card.exhibits(folded=True))}"
        found["scorecard"] += f"## {heading}{_raw(card.exhibits(folded=False))}"
    origins = _verdicts.origins(cards) if cards else ""
    return found | {"glance": glance, "answer": _answer(results.get(CLOSING), origins)}


def provenance() -> dict[str, str]:
    """The `fragments` that describe the data."""
    return {"series": _series(), "sources": _sources()}


def ways_in(repository: Repository | None, *, clone: bool) -> dict[str, str]:
    """The `fragments` of "Getting started" that need the repository's address."""
    found = {"online": "", "clone": ""}
    if repository and repository.on_github:
        found["online"] = (
            "```{tip}\nTo try a chapter with nothing installed, press the rocket at its top, and "
            "choose Colab or Binder. Then run all the cells. Either service needs some minutes to "
            "install the library. Colab needs a Google account, and Binder forgets your work when "
            "you leave.\n```\n"
        )
    if repository and clone:
        commands = f"git clone {repository.address} fiscalbook\ncd fiscalbook"
        found["clone"] = f"This makes a copy, and enters it:\n\n```text\n{commands}\n```\n"
    return found


def _answer(closing: NotebookNode | None, origins: str) -> str:
    """The closing chapter's checked conclusions and its chart, as its first screen has them."""
    cells = [c for c in (closing.cells if closing else ()) if "first_screen(" in c.source]
    shown = [output.get("data", {}) for cell in cells for output in cell.get("outputs", ())]
    text = "".join(f"{d['text/markdown']}\n\n" for d in shown if "text/markdown" in d)
    html = "".join(d.get("text/html", "") for d in shown)
    chart = re.search(r"(<figure.*?<figcaption>)(?:<b>.*?</b>)?(.*?)</figcaption>", html, re.S)
    if not chart:
        return (
            "The chart of the book's multipliers, and the conclusions from it, appear here once "
            "the chapters have been built. Run `fiscalbook build --quick`.\n"
        )
    # The chapter's other exhibits are not on this page.
    sentences = re.split(r"(?<=\.) ", chart[2])
    caption = " ".join(s for s in sentences if not re.search(r"(Table|Figure) [A-Z]\b", s))
    findings = text if "fb-finding" in text else ""
    return _raw(f"{chart[1]}{caption} {origins}</figcaption></figure>") + findings


def not_built(chapter: Chapter) -> str:
    """The page of a chapter that has no results yet."""
    return (
        f"# {chapter.title}\n\nThis chapter has not been built yet. "
        f"Run `fiscalbook build {chapter.name}`.\n"
    )


def _series() -> str:
    text = ""
    for panel, editions in recipes().items():
        same = editions.get("bundled") == editions["sources"]
        for edition, recipe in ({"either": editions["sources"]} if same else editions).items():
            rows = {
                name: {
                    "Series and transformation": f"{series.label}: {series.transformation}",
                    "Publisher and vintage": f"{series.publisher}; {series.vintage}",
                    "Stand-in": f"yes, for {series.stand_in}" if series.stand_in else "no",
                }
                for name, series in recipe.series.items()
            }
            text += f"## The panel `{panel}`, {edition} edition\n\n"
            text += f"Left out: {recipe.left_out}.\n\n" if recipe.left_out else ""
            text += _raw(table_html(pd.DataFrame(rows).T, "", prose=True))
    return text


def _sources() -> str:
    items = (
        f'<li><a href="{escape(source.address)}">{escape(source.file)}</a>. '
        f"{escape(source.holds)}. {escape(source.publisher)}.</li>"
        for source in pinned().values()
    )
    return _raw(f"<ul>{''.join(items)}</ul>")


def _raw(html: str) -> str:
    return f"```{{raw}} html\n{' '.join(html.splitlines())}\n```\n\n" if html else ""
