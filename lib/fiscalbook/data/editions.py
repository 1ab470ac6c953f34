"""The two editions of the data, and the choice between them."""

import functools
import os
from dataclasses import replace
from pathlib import Path

from fiscalbook._base.checks import one_of
from fiscalbook._base.messages import notice
from fiscalbook._base.words import listed, some
from fiscalbook.data import seasonal
from fiscalbook.data._download import PATIENCE
from fiscalbook.data._own import own_panel
from fiscalbook.data.panels import Panel, Recipe, Series
from fiscalbook.data.recipes import recipes
from fiscalbook.data.sources import Unavailable, fetch, fetch_available, pinned

EDITIONS = ("auto", "sources", "bundled")
AUTO_PATIENCE = 4.0  # seconds to wait for a server before taking the bundled edition
WITHOUT_X13 = "series seasonally adjusted by X-13, which is not installed here: STL took its place"


class NotBundled(Unavailable):
    """A panel's sources are not to be used or cannot be had, and it has no other edition."""


def chosen_edition(edition: str | None) -> str:
    """The edition asked for by the argument, else by FISCALBOOK_DATA, else "auto"."""
    what = "data edition" if edition else "FISCALBOOK_DATA edition"
    edition = (edition or os.environ.get("FISCALBOOK_DATA", "")).strip().lower() or "auto"
    one_of(edition, EDITIONS, what)
    return edition


def load(
    name: str, *, edition: str | None = None, file: str | os.PathLike[str] | None = None
) -> Panel:
    """A paper's panel.

    `edition` is "sources" (the original files, downloaded once), "bundled" (series that come
    with the package) or "auto" (the sources if they can be had). The default is the
    environment variable FISCALBOOK_DATA, or else "auto". Some panels have no bundled edition.
    A `file` with the panel's columns, in any letter case, takes the place of all three: the
    edition is then "own".
    """
    panels = recipes()
    one_of(name, panels, "panel")
    if file is not None and not (isinstance(file, str) and file == ""):
        return own_panel(name, panels[name], file)
    asked = chosen_edition(edition)
    bundled = "bundled" in panels[name]
    if asked == "bundled" and not bundled:
        raise NotBundled(
            f"The panel {name} has no bundled edition. "
            "Run `fiscalbook data fetch`, and ask for the edition sources."
        )
    if asked != "bundled":
        try:
            return _from_sources(name, panels[name]["sources"], auto=asked == "auto")
        except Unavailable as error:
            if asked == "sources":
                advice = " The bundled edition needs no source files." if bundled else ""
                raise Unavailable(f"{error}{advice}") from None
            if not bundled:
                raise NotBundled(f"{error} The panel {name} has no bundled edition.") from None
            _say_once(f"{error} Using the bundled edition of the panel {name}.")
    return _made(name, "bundled", panels[name]["bundled"], {}, {})


def load_available(*names: str, edition: str | None = None) -> dict[str, Panel]:
    """Several panels by name, without those that `load` would take from a missing bundled edition.

    Under "sources" nothing is left out: a file that cannot be had is an error.
    """
    panels = {}
    for name in names:
        try:
            panels[name] = load(name, edition=edition)
        except NotBundled as error:
            if chosen_edition(edition) == "auto":
                _say_once(f"{error} It is left out.")
    return panels


def _from_sources(name: str, recipe: Recipe, auto: bool) -> Panel:
    patience, sources = AUTO_PATIENCE if auto else PATIENCE, pinned()
    paths = {file: fetch(sources[file], patience) for file in recipe.files}
    further, lacking = fetch_available([sources[file] for file in recipe.optional], patience)
    if auto and lacking and not paths and not further:  # nothing in it would be from the sources
        raise Unavailable(next(iter(lacking.values())))
    return _made(name, "sources", recipe, paths | further, lacking)


def _made(
    name: str, edition: str, recipe: Recipe, paths: dict[str, Path], lacking: dict[str, str]
) -> Panel:
    """The panel, as far as it can be made. `lacking` says why each optional file is not there."""
    replaced = {k: v for file in lacking for k, v in recipe.fallback.get(file, {}).items()}
    series = _provenance(replace(recipe, series={**recipe.series, **replaced}))
    frame, left_out = recipe.make(paths), recipe.left_out
    lost = [column for column in series if column not in frame]
    lost += [f"the closer series for {column}" for column in replaced]
    if lacking and lost:  # a file that only stands in for another is not missed
        series = {column: series[column] for column in series if column in frame}
        what = f"{listed(lost)}, for want of {some(lacking, 3)}"
        left_out = "; ".join(filter(None, [left_out, what]))
        _say_once(
            f"{next(iter(lacking.values()))} The panel {name} goes without {what}. "
            "`fiscalbook data fetch` tries every file again."
        )
    return Panel(name, edition, frame[list(series)].rename_axis("quarter"), series, left_out)


def _provenance(recipe: Recipe) -> dict[str, Series]:
    """The recipe's records. Where STL did the work of X-13, its columns are stand-ins."""
    series = dict(recipe.series)
    if recipe.adjusted and not seasonal.x13_program():
        for name in recipe.adjusted:
            reasons = filter(None, [series[name].stand_in, WITHOUT_X13])
            series[name] = replace(series[name], stand_in=", and for ".join(reasons))
    return series


@functools.cache
def _say_once(text: str) -> None:
    notice(text)
