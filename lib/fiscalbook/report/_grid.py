"""Lay the lines of a figure out in panels, and draw them in the book's style."""

import math
import textwrap
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import is_color_like
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import instance, one_of, whole_number
from fiscalbook._base.doubts import misspelt
from fiscalbook._base.words import listed
from fiscalbook.report import _figures
from fiscalbook.report._dial import dial as show_dial
from fiscalbook.report._figures import COLOURS
from fiscalbook.report._names import remember
from fiscalbook.report._pieces import ROLES, Piece
from fiscalbook.report._saving import File, save_figure

# After the three that have a meaning, the rest of Okabe and Ito's palette.
CYCLE = (*list(COLOURS.values())[:3], "#CC79A7", "#E69F00", "#56B4E9", COLOURS["published"])
DASHES = ("-", "--", "-.", ":")
LETTERS = 72  # of a title, across the whole figure


@dataclass
class Grid:
    """A figure to be drawn. `report.responses` explains the fields."""

    pieces: list[Piece]
    names: Mapping[str, str | None]
    panels: Sequence[Hashable] | Mapping[Any, str] | None
    labels: dict[Any, str]
    units: str | Mapping[Any, str]
    x: str
    level: float | None
    columns: int | None
    share_y: bool | Literal["row", "col"]
    height: float | None
    colours: Mapping[Any, str] | None
    decorate: Callable[[Axes, Any], object] | None
    calendar: bool = False
    keys: dict[str, list[Any]] = field(init=False)
    lacking: list[Any] = field(init=False)

    def __post_init__(self) -> None:
        self._check()
        self.keys = {
            role: list(dict.fromkeys(p.place[role] for p in self.pieces if role in p.place))
            for role in ROLES
        }
        if isinstance(self.units, Mapping):
            misspelt(self.units, [*self.keys["rows"], *self.keys["across"]], "units")
        misspelt(self.colours or {}, self.keys["lines"], "colours")
        self.lacking = []
        if isinstance(self.panels, Mapping):
            self.labels = self.labels | dict(self.panels)
        if self.panels is not None:
            role = "lines" if self.names["across"] is None else "across"
            wanted = [self.panels] if isinstance(self.panels, str) else list(self.panels)
            if not any(name in self.keys[role] for name in wanted):
                one_of(next(iter(wanted), None), self.keys[role], "panel")
            self.lacking = [name for name in wanted if name not in self.keys[role]]
            self.keys[role] = [name for name in wanted if name in self.keys[role]]

    def _check(self) -> None:
        if not self.pieces:
            raise FiscalbookError("There is nothing to draw: the selection is empty.")
        if self.columns is not None:
            whole_number(self.columns, "columns")
        instance(self.panels, Collection | None, "panels must be a list of names, or a dict")
        for name in () if self.panels is None else self.panels:
            instance(name, Hashable, "panels must hold names")
        instance(self.units, str | Mapping, "units must be text, or a dict by panel")
        instance(self.colours, Mapping | None, "colours must be a dict by line")
        instance(self.decorate, Callable | None, "decorate must be a function of (ax, name)")

    def show(self, caption: str, alt: str, start: Any, top: bool, folded: str, save: File) -> None:
        """Display the figure, or a dial of figures."""
        if self.lacking and isinstance(caption, str) and caption:
            absent = listed(self.labels.get(name, name) for name in self.lacking)
            caption = f"{caption} Not in this run: {absent}."
        instance(start, Hashable, "start must be one of the dial's settings")
        settings = self.keys["dial"]
        label = str(self.labels.get(self.names["dial"], self.names["dial"]))
        if len(settings) < 2:
            if settings and isinstance(caption, str) and caption:
                caption = f"{caption} {label}: {self._word(settings[0])}."
            fig = self._figure(next(iter(settings), None))
            _figures.figure(fig, caption, alt=alt, folded=folded, top=top, save=save)
            return
        figures = {self._word(setting): self._figure(setting) for setting in settings}
        opening = self._word(start) if start in settings else None
        show_dial(figures, caption, label=label, alt=alt, start=opening, top=top, folded=folded)
        save_figure(figures[opening or next(iter(figures))], save)

    def _figure(self, setting: Any) -> Figure:
        rows, across = self.keys["rows"] or [None], self.keys["across"] or [None]
        table = bool(self.keys["rows"] and self.keys["across"])
        places = [(row, column) for row in rows for column in across]
        wide = self.columns or (2 if len(places) == 4 else min(len(places), 3))
        wide = len(across) if table else min(wide, len(places))
        tall = math.ceil(len(places) / wide)
        units = {self._unit(place) for place in places}
        common = next(iter(units)) if len(units) == 1 else ""
        height = self.height or (3.4 if len(places) == 1 else 1.2 + 1.6 * tall + 0.4 * (tall == 1))
        fig, axes = _figures.panels(
            tall, wide, x=self.x, y=common, share_y=self.share_y, height=height
        )
        for ax in axes.flat[len(places) :]:
            ax.remove()
        styles = self._styles()
        for k, (ax, (row, column)) in enumerate(zip(axes.flat, places, strict=False)):
            name = row if column is None else column
            self._panel(ax, {"dial": setting, "rows": row, "across": column}, styles, wide)
            # A lone panel needs no title, unless there are words for it.
            titled = k < wide if table else len(places) > 1 or name in self.labels
            title = self._word(name, "rows" if column is None else "across") if titled else ""
            unit = "" if common else self._unit((row, column))
            side = self._word(row, "rows") if table and k % wide == 0 else ""
            heading = _wrapped(title, LETTERS // wide - 2)
            if table and unit and len({self._unit((each, column)) for each in rows}) == 1:
                heading += f"\n{_wrapped(f'({unit})', LETTERS // wide - 2)}" * titled
                unit = ""  # it is the whole column's
            ax.set_title(heading.strip(), size=11 if wide < 3 else 10)
            ax.set_ylabel(
                "\n".join(_wrapped(text, 20) for text in (side, unit) if text),
                size=9.5,
                weight="bold" if side and not unit else "normal",
            )
            remember(ax, title, side, *(style["label"] for style in styles.values()))
            if self.decorate:
                self.decorate(ax, name)
        banded = {piece.place.get("lines") for piece in self.pieces if piece.band is not None}
        if self.level and banded:
            tints = [style["color"] for key, style in styles.items() if key in banded]
            colour = tints[0] if len(tints) == 1 else COLOURS["context"]
            label = f"{100 * self.level:g}% band"
            fig.axes[-1].fill_between([], [], color=colour, alpha=0.25, linewidth=0, label=label)
        return fig

    def _panel(
        self, ax: Axes, place: dict[str, Any], styles: dict[Any, dict[str, Any]], wide: int
    ) -> None:
        here = [p for p in self.pieces if all(p.place.get(r, k) == k for r, k in place.items())]
        for key, style in styles.items():
            for piece in (p for p in here if p.place.get("lines") in (key, None)):
                ax.plot(piece.x, piece.y, marker="o" if len(piece.x) == 1 else "", **style)
                if piece.band is not None:
                    ax.fill_between(piece.x, *piece.band, color=style["color"], alpha=0.17, lw=0)
        if not here:
            ax.text(0.5, 0.5, "not in this run", ha="center", size=9, transform=ax.transAxes)
            ax.set(xticks=[], yticks=[])
            ax.spines[:].set_visible(False)
            return
        low, high = ax.get_ylim()
        if not self.calendar or low < 0 < high:
            ax.axhline(0, color=COLOURS["context"], linewidth=0.7, zorder=1)
        steps = [1, 2, 5, 10] if self.calendar else [1, 2, 4, 10]
        bins = 8 if wide == 1 else 4 if self.calendar and wide > 2 else 5
        ax.xaxis.set_major_locator(MaxNLocator(bins, integer=True, steps=steps))
        ax.yaxis.set_major_locator(MaxNLocator(6 if wide == 1 else 5, steps=[1, 2, 5, 10]))
        if wide > 2:
            ax.tick_params(labelsize=9)

    def _styles(self) -> dict[Any, dict[str, Any]]:
        """Each line differs from the next in both colour and dashes, however many there are."""
        keys = self.keys["lines"] or [None]
        colours: list[Any] = [CYCLE[k % len(CYCLE)] for k in range(len(keys))]
        if len(keys) > 2 and all(_numeric(key) for key in keys):
            ranks = np.argsort(np.argsort(keys)) / (len(keys) - 1)
            colours = [mpl.colormaps["Blues"](0.5 + 0.5 * rank) for rank in ranks]
        styles = {}
        for k, key in enumerate(keys):
            colour = (self.colours or {}).get(key, colours[k])
            if not is_color_like(colour):
                one_of(colour, COLOURS, "colour")
            styles[key] = {
                "color": COLOURS.get(colour, colour),
                "linestyle": DASHES[k % len(DASHES)],
                "linewidth": 1.2 if self.calendar else 1.8,
                "label": "" if key is None else self._word(key, "lines"),
            }
        return styles

    def _unit(self, place: tuple[Any, Any]) -> str:
        if isinstance(self.units, str):
            return self.units
        return next((self.units[key] for key in place[::-1] if key in self.units), "Percent")

    def _word(self, key: Any, role: str = "") -> str:
        """The words for a key. A number says what it is a value of, as in "μ = 2"."""
        if key in self.labels:
            return str(self.labels[key])
        if not _numeric(key):
            return "" if key is None else str(key)
        name, value = self.names.get(role), f"{key:g}".replace("-", "−")
        return f"{self.labels.get(name, name)} = {value}" if name else value


def _numeric(key: object) -> bool:
    return isinstance(key, Real) and not isinstance(key, bool)


def _wrapped(text: str, letters: int) -> str:
    if "$" in text or "\n" in text:  # a formula cannot be broken
        return text
    return textwrap.fill(text, max(letters, 10), break_long_words=False)
