"""The top and the foot of a chapter's page."""

import platform
import re
import time
from datetime import UTC, datetime
from html import escape
from importlib.metadata import version
from typing import Any

import xarray as xr
from IPython.display import display
from matplotlib.figure import Figure

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import instance, one_of
from fiscalbook._base.doubts import doubt
from fiscalbook._base.words import listed
from fiscalbook.data.panels import Panel, stand_ins
from fiscalbook.report._figures import figure_html
from fiscalbook.report._pieces import horizon_unit
from fiscalbook.report._top import Top
from fiscalbook.report.results import records
from fiscalbook.report.text import Shown, markdown

PACKAGES = ("fiscalbook", "numpy", "numba", "pandas", "xarray", "statsmodels", "arch", "matplotlib")
EDITIONS = {
    "sources": "the original source files",
    "bundled": "public series that come with the book",
    "chapter": "files that come with this chapter",
    "own": "a file of your own",
}


class Page:
    """A running page: its data, the multipliers that it offers, and its foot.

    It fills the places that `first_screen` has kept for the answer, its figure and the data box.
    If none are kept, they are put under the cell that creates the page.
    """

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._multipliers: dict[str, list[dict[str, Any]]] = {}
        if Top.current is None or not Top.current.kept:
            Top.current = Top()
            Top.current.show()
        self._top = Top.current

    def data_box(self, *panels: Panel) -> None:
        """Say which data the chapter runs on, what stands in for what, and what is left out."""
        for panel in panels:
            instance(panel, Panel, "The data box needs panels, as data.load returns them")
            one_of(panel.edition, EDITIONS, "edition")
        self._top.panels = panels
        body = "".join(_describe(panel) for panel in panels)
        self._top.box.update(
            Shown(
                '<div class="admonition note fb-data">'
                f'<p class="admonition-title"><b>The data behind this page</b></p>{body}</div>'
            )
        )

    def has(self, *names: str, part: str = "", complete: bool = True) -> bool:
        """Whether the panels of the `data_box` hold each of these series, or panels, by name.

        A series must have a value in every quarter or, if `complete` is false, in some.

        If one is lacking and `part` names a part of the page, one line says that this part is left
        out, and why. Every cell with the tag needs-NAME, for a lacking name, then goes: the build
        drops it, and Jupyter hides its prose.
        """
        instance(part, str, "part must be text")
        for name in names:
            instance(name, str, "Name each series by itself")
        if not self._top.panels:
            raise FiscalbookError("The page has no data yet. Call page.data_box(panel) first.")
        there, gappy = {panel.name for panel in self._top.panels}, set[str]()
        for panel in self._top.panels:
            known = panel.frame.notna()
            there.update(known.columns[known.all() if complete else known.any()])
            gappy.update(known.columns[known.any()])
        lacking = [name for name in names if name not in there]
        if lacking and part:
            line = _left_out(part, lacking, self._top.edition, bool(gappy & set(lacking)))
            display(Shown(line), metadata={"fiscalbook": {"lacks": lacking}})
        return not lacking

    def answer(self, text: str, fig: Figure, caption: str, *, alt: str) -> None:
        """Put the chapter's answer, in Markdown, and its one figure at the top."""
        self._top.answer.update(markdown(text))
        self._top.figure.update(Shown(figure_html(fig, caption, alt)))

    def multiplier(
        self,
        label: str,
        *,
        estimate: xr.DataArray | None = None,
        draws: xr.DataArray | None = None,
        kind: str = "data",
        note: str = "",
    ) -> None:
        """Offer an integral multiplier, by horizon, to `multipliers`. The `colophon` passes it on.

        `draws` give the band, and their median is the default `estimate`. `kind` is "data" or
        "model". A `note` says why the estimate cannot be compared with others, if it cannot.
        """
        self._multipliers[label] = records(label, estimate, draws, kind, note)
        units = {horizon_unit(each) for each in (estimate, draws) if each is not None}
        if units != {"quarter"} and not note:
            doubt(f"{label!r} is compared with multipliers by quarter, but its horizons are not.")

    def colophon(self, **settings: object) -> None:
        """End the page with the sizes and seed given, the data edition, versions and run time."""
        edition = listed(dict.fromkeys(panel.edition for panel in self._top.panels)) or "none"
        seconds = time.monotonic() - self._started
        lines = [f"Computed on {datetime.now(UTC):%Y-%m-%d at %H:%M} UTC in {seconds:.0f} seconds."]
        if self._top.panels:
            lines[0] += f" Data edition: {edition}."
        if settings:
            chosen = ", ".join(f"{name} = {value}" for name, value in settings.items())
            lines.append(f"Settings: {chosen}.")
        versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
        lines.append(f"Python {platform.python_version()}, {versions}.")
        multipliers = [row for rows in self._multipliers.values() for row in rows]
        display(
            Shown(f'<p class="fb-colophon">{"<br>".join(map(escape, lines))}</p>'),
            metadata={"fiscalbook": {"edition": edition, "multipliers": multipliers}},
        )


def _left_out(part: str, lacking: list[str], edition: str | None, gaps: bool) -> str:
    """The line of `Page.has`, with the rule that hides the part's prose in this notebook only."""
    whose = {"own": "your data", "bundled": "the bundled data"}.get(edition or "", "these data")
    names = listed(f"<code>{escape(name)}</code>" for name in lacking)
    tags = [name for name in lacking if re.fullmatch(r"[\w-]+", name)]
    rules = "".join(
        f".jp-Notebook:has(.fb-lacks-{tag}) .jp-MarkdownCell:has(.fb-needs-{tag}) > *"
        "{display:none}"
        for tag in tags
    )
    return (
        f'<p class="fb-left-out{"".join(f" fb-lacks-{tag}" for tag in tags)}"><em>'
        f"Left out: {escape(part.rstrip('.'))}. This part needs {names}"
        f"{' in every quarter' * gaps}, which {whose} lack.</em></p><style>{rules}</style>"
    )


def _describe(panel: Panel) -> str:
    quarters = panel.frame.index
    html = (
        f"<p>This run used the <b>{panel.edition}</b> edition of the panel "
        f"<code>{escape(panel.name)}</code>: {EDITIONS[panel.edition]}, "
        f"{quarters[0]} to {quarters[-1]}.</p>"
    )
    replaced = stand_ins(panel.series)
    if panel.edition == "own":
        origin = next(iter(panel.series.values())).publisher
        html += (
            f"<p>The series are those of <code>{escape(origin)}</code>, so nothing here tests the "
            "paper. The text still describes the paper's country and period.</p>"
        )
    elif replaced:
        items = (
            f"<li>{listed(f'<code>{escape(name)}</code>' for name in names)}, "
            f"for {escape(what)}.</li>"
            for what, names in replaced.items()
        )
        count = sum(map(len, replaced.values()))
        html += (
            f"<details><summary>{count} of its {len(panel.series)} series "
            f"{'stand' if count > 1 else 'stands'} in for the paper's own.</summary>"
            f"<ul>{''.join(items)}</ul></details>"
        )
    if panel.left_out:
        html += f"<p>Left out: {escape(panel.left_out)}.</p>"
    if panel.edition == "bundled" and (replaced or panel.left_out):
        html += (
            "<p>A notebook or a build downloads the original data by itself, if it has a network "
            "and <code>FISCALBOOK_DATA</code> is not set to <code>bundled</code>.</p>"
        )
    return html
