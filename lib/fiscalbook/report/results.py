"""How pages hand their results to the build, and their multipliers to a chapter that compares them.

They travel in the metadata of the executed notebooks. During a build, `RESULTS` names a folder with
the notebooks so far. Elsewhere those of the last build are read, or the pages are run.
"""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import dimensions, instance, one_of
from fiscalbook._base.evidence import LEVEL
from fiscalbook._base.project import book_root
from fiscalbook.report._rerun import rerun
from fiscalbook.responses import bands

RESULTS = "_FISCALBOOK_RESULTS"
KINDS = ("data", "model")
HORIZONS = (0, 3, 7)
COLUMNS = ["chapter", "label", "kind", "note", "horizon", "estimate", "lower", "upper"]
GRID_COLUMNS = ["chapter", "label", "specification", "estimate", "lower", "upper", "moved_by"]
SCORECARD_COLUMNS = [
    *("chapter", "exhibit", "quantity", "published", "computed", "tolerance", "verdict", "note"),
    *("kind", "agreement"),
]


def records(
    label: str, estimate: xr.DataArray | None, draws: xr.DataArray | None, kind: str, note: str
) -> list[dict[str, Any]]:
    """See `Page.multiplier`."""
    one_of(kind, KINDS, "kind")
    columns = {}
    if draws is not None:
        columns = dict(zip(["lower", "estimate", "upper"], bands(draws, level=LEVEL), strict=True))
    if estimate is not None:
        dimensions(estimate)
        columns["estimate"] = estimate
    if not columns or any(each.size != each.sizes.get("horizon") for each in columns.values()):
        raise FiscalbookError(f"{label!r} needs one multiplier by horizon, or draws of one.")
    rows = []
    for horizon in HORIZONS:
        found = {
            k: v.sel(horizon=horizon).item() for k, v in columns.items() if horizon in v.horizon
        }
        if "estimate" in found and np.isfinite(list(found.values())).all():
            rows.append({"label": label, "kind": kind, "note": note, "horizon": horizon} | found)
    return rows


def reported(notebook: dict[str, Any]) -> dict[str, Any]:
    """What `Scorecard.show` and `Page.colophon` left in the outputs' metadata.

    Of several scorecards with the same name, the last counts.
    """
    found: dict[str, Any] = {}
    for cell in notebook["cells"]:
        for output in cell.get("outputs", ()):
            new = dict(output.get("metadata", {}).get("fiscalbook", {}))
            names = {row["chapter"] for row in new.get("scorecard", ())}
            for key in {"scorecard", "robustness"} & set(found) & set(new):
                new[key] = [row for row in found[key] if row["chapter"] not in names] + new[key]
            found |= new
    return found


def multipliers(*, grids: bool = False, run: Sequence[str] = ()) -> pd.DataFrame:
    """Every multiplier that the chapters gave to `Page.multiplier`, in this build or the last.

    There is a row for each `label` and `horizon` (0, 3 and 7), with the `estimate`, the `lower` and
    `upper` ends of its 90% band if it has one, and its chapter's `edition`, `date` and `sizes`.

    With `grids`, these are the one-year multipliers given to `Scorecard.robustness`: a row for each
    `label` and `specification`, the baseline first. `moved_by` is the choice that matters most.

    `run` names pages, such as "kim". Outside a build, those for which the last build has no such
    rows on the book's data are run now, at classroom sizes. Their rows have `built` false.
    """
    instance(run, list | tuple, 'run must be a list of pages, such as ["kim"]')
    folder = Path(os.environ.get(RESULTS) or book_root() / "_build" / "executed")
    pages = {}
    for path in sorted(folder.glob("*.ipynb")):
        try:
            pages[path.stem] = _rows(path.stem, json.loads(path.read_bytes()), grids, built=True)
        except (ValueError, KeyError, TypeError):
            raise FiscalbookError(f"{path} is damaged. Run `fiscalbook build`.") from None
    lacking = [name for name in run if all(row["edition"] == "own" for row in pages.get(name, ()))]
    if lacking and not os.environ.get(RESULTS):
        pages |= {n: _rows(n, new, grids, built=False) for n, new in rerun(lacking).items()}
    columns = [*(GRID_COLUMNS if grids else COLUMNS), "edition", "date", "sizes", "built"]
    rows = [row for name in sorted(pages) for row in pages[name]]
    return pd.DataFrame(rows, columns=columns).astype(
        dict.fromkeys(["estimate", "lower", "upper"], float)
    )


def _rows(name: str, notebook: dict[str, Any], grids: bool, *, built: bool) -> list[dict[str, Any]]:
    run, found = notebook["metadata"]["fiscalbook"]["run"], reported(notebook)
    origin = run | {"chapter": name, "edition": found.get("edition"), "built": built}
    if not grids:
        return [origin | row for row in found.get("multipliers", ())]
    return [
        origin | grid | {"label": grid["claim"]} | cell
        for grid in found.get("robustness", ())
        if grid["multiplier"]
        for cell in grid["cells"]
    ]
