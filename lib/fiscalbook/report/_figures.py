"""The book's one style of figure, and the marks that its figures share."""

import base64
import io
from html import escape
from types import MappingProxyType
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
import pandas as pd
import xarray as xr
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from fiscalbook import FiscalbookError
from fiscalbook._base.calendar import as_periods
from fiscalbook._base.checks import between, dimensions, instance, one_of, whole_number
from fiscalbook._base.doubts import doubt
from fiscalbook.report._names import names_as_text, remember
from fiscalbook.report._saving import File, save_figure
from fiscalbook.report._top import on_top
from fiscalbook.report.text import Shown, caption_html
from fiscalbook.responses import bands

# Okabe and Ito's palette, which colour-blind readers can tell apart, named by meaning.
COLOURS = MappingProxyType(
    {
        "estimate": "#0072B2",  # ours; in normal times, where regimes are contrasted
        "stress": "#D55E00",  # ours, in the bad regime
        "alternative": "#009E73",  # another specification or method
        "published": "#222222",  # what the paper prints
        "context": "#808080",  # recessions, thresholds, benchmarks
    }
)
ONE_PANEL = "Draw on one panel, such as axes[0, 0]"
WIDTH = 7.0  # inches: any wider, and the text is too small once it is shrunk to a phone
STYLE: dict[Any, Any] = {
    "font.size": 10.5,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # fixed, which spares matplotlib a measurement of every tick
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#555555",
    "axes.xmargin": 0.02,
    "axes.prop_cycle": f"cycler(color={list(COLOURS.values())})",
    "figure.labelsize": 10.5,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "svg.hashsalt": "fiscalbook",  # the same figure gives the same bytes
}


def panels(
    rows: int = 1,
    columns: int = 1,
    *,
    x: str = "",
    y: str = "",
    share_y: bool | Literal["row", "col"] = False,
    height: float | None = None,
) -> tuple[Figure, NDArray[Any]]:
    """A figure and its (rows, columns) array of axes, with `x` and `y` as common axis labels.

    `share_y` is True, False, "row" or "col". This also sets the book's style in matplotlib.
    """
    whole_number(rows, "rows")
    whole_number(columns, "columns")
    one_of(share_y, (True, False, "row", "col", "all", "none"), "value of share_y")
    if height is not None:
        between(height, "height, in inches,", 0, 100)
    mpl.rcParams.update(STYLE)
    fig = Figure((WIDTH, height or 1.2 + 1.8 * rows), layout="constrained")
    axes: NDArray[Any] = fig.subplots(rows, columns, sharey=share_y, squeeze=False)
    if x:
        fig.supxlabel(x)
    if y:
        fig.supylabel(y)
    return fig, axes


def plot_response(
    ax: Axes,
    line: xr.DataArray,
    *,
    draws: xr.DataArray | None = None,
    level: float = 0.95,
    color: str = COLOURS["estimate"],
    **style: Any,
) -> None:
    """Draw one response against its horizon, with a zero line and the band of any `draws`."""
    instance(ax, Axes, ONE_PANEL)
    dimensions(line, "horizon")
    if draws is not None:
        dimensions(draws, "horizon")
        if more := [name for name in draws.squeeze().dims if name not in ("draw", "horizon")]:
            raise FiscalbookError(f"One band at a time: select a single value of {more} in draws.")
    path = line.squeeze([name for name in line.dims if name != "horizon" and line.sizes[name] == 1])
    if path.dims != ("horizon",):
        others = [name for name in path.dims if name != "horizon"]
        raise FiscalbookError(f"One line at a time: select a single value of {others}.")
    if not ax.lines:
        ax.axhline(0, color=COLOURS["context"], linewidth=0.7, zorder=1)
        ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 4, 10]))
    remember(ax, *(path[name].item() for name in path.coords if path[name].ndim == 0))
    ax.plot(path["horizon"], path, color=color, **style)
    if draws is not None:
        lower, _, upper = bands(draws, level=level).transpose("band", ...).values.reshape(3, -1)
        ax.fill_between(draws["horizon"], lower, upper, color=color, alpha=0.17, linewidth=0)


def plot_series(ax: Axes, series: pd.Series, **style: Any) -> None:
    """Draw a monthly, quarterly or annual series against calendar years."""
    instance(ax, Axes, ONE_PANEL)
    dates = years(series).mean(axis=0)
    remember(ax, *pd.DataFrame(series).columns)
    ax.plot(dates, series.to_numpy(), **{"linewidth": 1.2, **style})
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))


def shade(ax: Axes, when: pd.Series, *, color: str = COLOURS["context"], label: str = "") -> None:
    """Shade the periods in which `when` is true, behind a `plot_series`."""
    instance(when, pd.Series, "when must be a Series of True and False")
    instance(ax, Axes, ONE_PANEL)
    begins, ends = years(when)
    if when.isna().any():
        raise FiscalbookError(f"when is missing in {when.isna().idxmax()}. Make it True or False.")
    if not when.isin([0, 1]).all():
        doubt("when is not True or False, so all but 0 is shaded. Give a condition, such as u > 6.")
    chosen = when.to_numpy(bool)
    begins, ends = np.unique(begins[chosen]), np.unique(ends[chosen])
    for span in zip(np.setdiff1d(begins, ends), np.setdiff1d(ends, begins), strict=True):
        ax.axvspan(*span, color=color, alpha=0.25, linewidth=0, label=label, zorder=0)


def years(series: pd.Series | pd.DataFrame) -> NDArray[Any]:
    """When each period begins, and when it ends, in calendar years: (2, period)."""
    instance(series, pd.Series | pd.DataFrame, "This draws a pandas Series")
    periods = as_periods(series.index)
    try:
        if not isinstance(periods, pd.PeriodIndex):
            quarters = pd.PeriodIndex(periods, freq="Q")
            periods = quarters if quarters.is_unique else pd.PeriodIndex(periods, freq="D")
    except (TypeError, ValueError):
        raise FiscalbookError(
            "The series must be indexed by quarter, month or year, or by date."
        ) from None
    days = periods.asfreq("D", "START"), periods.asfreq("D", "END") + 1
    return np.array([t.year + (t.month - 1 + (t.day - 1) / t.days_in_month) / 12 for t in days])


def figure(
    fig: Figure, caption: str, *, alt: str, folded: str = "", top: bool = False, save: File = None
) -> None:
    """Show a figure with its caption, its alternative text, and one legend for all panels.

    With `folded`, only that line shows until the reader opens it. With `top`, the figure is
    repeated on the page's first screen. `save` names a .pdf, .png or .svg file to write it to,
    without the caption. A plain script prints only the caption.
    """
    html = figure_html(fig, caption, alt)
    save_figure(fig, save)
    show(html, folded, top)


def show(html: str, folded: str, top: bool) -> None:
    """Display the HTML of a figure or a dial."""
    instance(folded, str, "folded must be the line to show")
    if top:
        on_top("figure", html)
    if folded:
        html = f'<details class="fb-folded"><summary>{escape(folded)}</summary>{html}</details>'
    display(Shown(html, f"[Figure] {Shown(html)!r}"))


def figure_html(fig: Figure, caption: str, alt: str) -> str:
    """The HTML of `figure`, with the image inside it."""
    return (
        '<figure class="fb-figure tex2jax_ignore mathjax_ignore">'
        f"{image_html(fig, caption, alt)}{caption_html(caption)}</figure>"
    )


def image_html(fig: Figure, caption: str, alt: str) -> str:
    """The image alone, as SVG."""
    instance(fig, Figure, "This needs a figure, the first thing that report.panels returns")
    if not all(isinstance(text, str) and text.strip() for text in (caption, alt)):
        raise FiscalbookError("Every figure needs a caption and alternative text.")
    entries = {
        label: handle
        for ax in fig.axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    if entries and not fig.legends:
        across = len(entries) if sum(len(label) + 8 for label in entries) < 85 else 2
        fig.legend(entries.values(), entries, loc="outside upper center", ncols=across)
    image = io.BytesIO()
    with names_as_text(fig):
        fig.savefig(image, format="svg", facecolor="white", metadata={"Date": None})
    source = "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode()
    return f'<img src="{source}" alt="{escape(" ".join(alt.split()))}">'
