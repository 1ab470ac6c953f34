"""What a file's estimation command states: the model there, the priors, the sample and the mode."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from fiscalbook import FiscalbookError
from fiscalbook._base.doubts import doubt
from fiscalbook._base.matfile import read_mat
from fiscalbook._base.messages import notice
from fiscalbook._base.words import listed, some
from fiscalbook.dsge._own_steady_state import answer
from fiscalbook.dsge.model import Model, compiled
from fiscalbook.dsge.priors import Prior, confined, file_priors, limits
from fiscalbook.modfile.compiled import Compiled, Estimated
from fiscalbook.modfile.errors import ModelFileError


def at_estimation(model: Model, own_data: bool) -> Model:
    """The model as it stands at the file's estimation command, if that comes later."""
    file, estimated = compiled(model)
    if estimated.later is None:
        return model
    try:
        there, about = estimated.later()
    except ModelFileError as error:
        if not (own_data and estimated.observed):
            raise
        notice(
            f"The file's estimation command is out of reach, so its options are not used: {error}"
        )
        return model
    notice(f"{there.options.stop}: the estimation takes the model as it stands here.")
    fresh = tuple(text for text in there.notices if text not in file.notices)
    return Model(replace(there, notices=tuple(t for t in fresh if "--experiment" not in t)), about)


def priors_in_force(
    file: Compiled, estimated: Estimated, given: dict[str, Prior], fixed: dict[str, float]
) -> dict[str, Prior]:
    """The file's priors and those given, in the file's order."""
    for name, prior in given.items():
        if not isinstance(prior, Prior):
            raise FiscalbookError(f"The prior of {name} must be a dsge.Prior, not {prior!r}.")
        if name in fixed:
            raise FiscalbookError(f"{name} has a prior, and is also fixed.")
        if prior.shape == "uniform" and prior.support is None and prior.mean < prior.sd:
            low, high = limits(prior)
            doubt(
                f"The uniform prior of {name} runs from {low:.3g} to {high:.3g}: its numbers are "
                f"a mean and an sd. For ends, give support=({prior.mean:g}, {prior.sd:g})."
            )
    found = file_priors(file, estimated, {*given, *fixed}) | given
    names = [name for name in [*dict(estimated.lines), *given] if name in found]
    for name in names:
        file.register(name)
    return {n: confined(n, found[n], file.options.number("prior_trunc", 0)) for n in names}


def sample(file: Compiled, estimated: Estimated, data: pd.DataFrame | None) -> pd.DataFrame:
    """The caller's data, or else the rows of the `datafile` that first_obs and nobs select."""
    options = file.options
    if data is not None:
        unused = [
            name for name in ("datafile", "first_obs", "nobs", "mode_file") if name in options
        ]
        if unused:
            notice(
                f"{options.stop}: the data that were given are the sample, all of them. To follow "
                f"the file's {listed(unused)}, give none: dsge.Estimation(model)."
            )
        return data
    from fiscalbook.tables.datafile import read_datafile

    if not options.given.get("datafile"):
        raise FiscalbookError("Give the data: the file has no estimation command with a datafile.")
    given = options.given.get
    path = _beside(file, estimated, "datafile")
    table = read_datafile(path, estimated.observed, given("xls_sheet"), given("xls_range"))
    first = options.number("first_obs", 1)
    count = options.number("nobs", max(len(table) - first + 1, 1))
    if first % 1 or count % 1 or not 1 <= first < first + count <= len(table) + 1:
        raise ModelFileError(
            f"{options.stop}: the sample is to have {count:g} periods from number {first:g}, but "
            f"{path.name} has the periods 1 to {len(table)}."
        )
    return table.iloc[int(first) - 1 : int(first + count) - 1]


def started_at_mode(
    file: Compiled, estimated: Estimated, priors: dict[str, Prior]
) -> dict[str, Prior]:
    """The priors, with the values of the `mode_file`, if there is one, as their initial values."""
    if not file.options.given.get("mode_file"):
        return priors
    path = _beside(file, estimated, "mode_file")
    path = path if path.suffix == ".mat" else Path(f"{path}.mat")
    saved = read_mat(path)
    try:
        values = np.array(saved["xparam1"], float).ravel()
    except (KeyError, TypeError, ValueError):
        raise FiscalbookError(
            f"{path.name} holds no mode, which Dynare saves as xparam1."
        ) from None
    # Dynare's order: shocks' deviations, errors' deviations, their correlations, and parameters.
    names = sorted(dict(estimated.lines), key=lambda name: _rank(name, file))
    if "parameter_names" in saved:
        ours = {_spelling(name): name for name in names}
        theirs = [_spelling(str(name)) for name in np.ravel(saved["parameter_names"])]
        names = [ours.get(name, name) for name in theirs]
    if len(names) != len(values):
        raise FiscalbookError(f"{path.name} has {len(values)} values for {len(names)} names.")
    if lacking := [name for name in priors if name not in names]:
        notice(f"{path.name} has no value of {some(lacking)}, so the initial value is the file's.")
    started = dict(priors)
    for name, value in zip(names, values.tolist(), strict=True):
        try:
            started |= {name: replace(priors[name], start=value)} if name in priors else {}
        except FiscalbookError as error:
            raise FiscalbookError(f"{path.name}, {name}: {error}") from None
    return started


def check_steady_state_function(file: Compiled, r: np.ndarray) -> None:
    """The kernels find the variables again at each draw, but cannot call Python."""
    if file.steady_state:
        file.calibrate(r)
        found = answer(file, r[file.program.parameters], r[list(file.exogenous.values())])
        if changed := [name for name in file.parameters if name in found]:
            raise FiscalbookError(
                f"The steady-state function sets {some(changed)}, which estimation cannot follow. "
                "Write it as a steady_state_model block."
            )


def _beside(file: Compiled, estimated: Estimated, option: str) -> Path:
    name = file.options.given[option]
    if estimated.folder is None or "\0" in name:
        raise ModelFileError(f"`{option}` needs a model that is loaded from a file, and a name.")
    return estimated.folder / name.replace("\\", "/")


def _rank(name: str, file: Compiled) -> int:
    kind, *names = name.replace(",", "").split()
    return (2 * (kind == "corr") + (names[0] not in file.shocks)) if names else 4


def _spelling(name: str) -> str:
    """What the names of one estimated value have in common, here and in Dynare's versions."""
    name = re.sub(r"^(stderr |SE_EOBS_|SE_)", "", name.strip())
    return re.sub(r"^(corr |CC_EOBS_|CC_)", "corr_", name).replace(", ", "_").replace(",", "_")
