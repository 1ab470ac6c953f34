"""Generalised impulse responses of a threshold VAR (Koop, Pesaran and Potter, 1996):

    GIRF(h) = E[w_{t+h} | history, impact added to u_t] - E[w_{t+h} | history],

averaged over the histories that start in a regime. Both expectations are simulated with the
same random shocks, and the regime is free to change along each path.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import one_of, whole_number, whole_numbers
from fiscalbook._base.doubts import switches
from fiscalbook._base.parallel import in_chunks
from fiscalbook._base.types import FloatArray, IntArray
from fiscalbook._kernels.threshold import bootstrap, expected_paths
from fiscalbook.var import _checks as check
from fiscalbook.var._labels import on_calendar, single_shock
from fiscalbook.var.threshold import Sample, ThresholdVAR, dynamics, standardised, warn_if_explosive

RUNAWAY = 10  # a bootstrap sample this many times wider than the data has exploded
TRIES = 1000  # bootstrap samples in a row that may be discarded before giving up


@dataclass(frozen=True, eq=False, repr=False)
class GeneralisedResponses:
    """The result of `generalised_responses`.

    `by_history` has the dimensions (regime, size, draw, horizon, variable, shock), with one draw
    for each history. Its spread shows how much the starting point matters, and says nothing
    of estimation error. `switch_probability` (regime, size, horizon) is the chance of being
    out of the starting regime; size 0 is the case of no shock. `explosive` names the regimes that
    are explosive on their own, and so does the text in the responses' `attrs["explosive"]`.
    """

    by_history: xr.DataArray
    switch_probability: xr.DataArray
    explosive: tuple[str, ...] = ()

    @property
    def responses(self) -> xr.DataArray:
        """The mean over histories, as a single draw."""
        mean = self.by_history.mean("draw", keepdims=True, skipna=False, keep_attrs=True)
        return mean.assign_coords(draw=[0])


def generalised_responses(
    model: ThresholdVAR,
    *,
    shock: str,
    sizes: Sequence[float] = (1,),
    periods: int = 20,
    histories: int = 500,
    paths: int = 500,
    switching: bool = True,
    resample: str = "elements",
    impact: Mapping[str, ArrayLike] | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> GeneralisedResponses:
    """Responses by starting regime to a Cholesky `shock` of each of `sizes` standard deviations.

    `histories` starting points are taken from each regime, as evenly as their number allows, and
    `paths` are simulated from each. Future shocks are the residuals, whitened by their own
    regime's Cholesky factor and drawn as separate "elements" or as whole "rows".
    `switching=False` holds the starting regime throughout. `impact` replaces the Cholesky
    column: it gives each starting regime the first-period effect of a shock of size 1.

    A threshold variable outside the VAR does not respond. It follows its observed path after
    each history, and stays at its last value once the sample ends.

    Warns with `ExplosiveRegimeWarning` if a regime is explosive on its own.
    """
    whole_numbers(periods=periods, histories=histories, paths=paths)
    whole_number(seed, "seed", 0)
    switches(switching=switching)
    one_of(resample, ("elements", "rows"), "value of resample")
    (sample, column, scale), law = _experiment(model, shock, sizes), dynamics(model)
    vectors = law.factors[:, :, column]
    if impact is not None:
        vectors = check.impact_vectors(impact, model.regimes, list(model.data.columns))

    # Shuffling and repeating a regime's histories weights them more evenly than drawing them.
    shuffle = np.random.default_rng(seed).permutation
    starts = [
        (regime, row)
        for regime, rows in enumerate(_origins(sample, law.threshold))
        for row in np.resize(shuffle(rows), histories)
    ]
    simulate = partial(expected_paths, law, sample.values, sample.schedule(law.threshold))
    options = periods, bool(switching), resample == "rows"

    def work(part: range, rng: np.random.Generator) -> list[tuple[FloatArray, FloatArray]]:
        return [
            simulate(np.full(paths, row), np.outer(scale, vectors[regime]), *options, rng)
            for regime, row in starts[part.start : part.stop]
        ]

    parts = in_chunks(work, len(starts), chunk=25, seed=seed, jobs=jobs, label="Simulating paths")
    means, above = (np.array(each) for each in zip(*chain(*parts), strict=True))
    means = means.reshape(2, histories, *means.shape[1:])
    above = above.reshape(2, histories, *above.shape[1:]).mean(axis=1)
    by_history = _labelled(means, model, shock, scale)
    return GeneralisedResponses(
        by_history,
        xr.DataArray(
            np.clip([above[0], 1 - above[1]], 0, 1),
            {"regime": list(model.regimes), "size": scale, "horizon": by_history["horizon"]},
            ("regime", "size", "horizon"),
        ),
        model.explosive,
    )


def bootstrap_generalised_responses(
    model: ThresholdVAR,
    *,
    shock: str,
    sizes: Sequence[float] = (1,),
    periods: int = 20,
    draws: int = 1000,
    paths: int = 1000,
    seed: int = 0,
    jobs: int | None = None,
) -> xr.DataArray:
    """The sampling distribution of the generalised responses, one draw a bootstrap sample.

    Each sample is simulated from the model. The threshold is searched for again, the
    regimes are re-estimated, and `paths` paths for each regime are spread over that sample's
    histories. Draws pair the regimes, so their difference can be tested.

    A sample that runs away in an explosive regime, or admits no threshold, is replaced.
    `attrs["discarded"]` counts those, and the coordinate `threshold` holds each draw's estimate.
    A model with such a regime gives an `ExplosiveRegimeWarning`, and `attrs["explosive"]` names it.
    """
    whole_numbers(periods=periods, draws=draws, paths=paths)
    (data, column, scale), law = _experiment(model, shock, sizes), standardised(dynamics(model))
    bounds = data.values.mean(axis=0) + np.outer([-RUNAWAY, RUNAWAY], np.ptp(data.values, axis=0))
    estimator = data.lags, data.fewest(model.trim), int(model.dof)
    experiment = column, scale, int(periods), int(paths)

    def replicate(rng: np.random.Generator) -> tuple[FloatArray, float, int]:
        means, threshold, discarded = bootstrap(
            law, data.values, data.indicator, bounds, estimator, experiment, TRIES, rng
        )
        if discarded == TRIES:
            raise FiscalbookError(
                f"{TRIES} bootstrap samples in a row ran away or admitted no threshold, so there "
                f"are no bands. Regimes that are explosive on their own: {list(model.explosive)}."
            )
        return means, threshold, discarded

    def work(part: range, rng: np.random.Generator) -> list[tuple[FloatArray, float, int]]:
        return [replicate(rng) for _ in part]

    parts = in_chunks(work, draws, chunk=25, seed=seed, jobs=jobs, label="Threshold bootstrap")
    means, thresholds, discarded = zip(*chain(*parts), strict=True)
    result = _labelled(np.stack(means, axis=1), model, shock, scale)
    result = result.assign_coords(threshold=("draw", list(thresholds)))
    return result.assign_attrs(discarded=sum(discarded))


def _experiment(
    model: ThresholdVAR, shock: str, sizes: Sequence[float]
) -> tuple[Sample, int, FloatArray]:
    """The data, the shock's column, and the sizes to simulate: first zero, the baseline."""
    sample, variables = Sample.of(model), list(model.data.columns)
    one_of(shock, variables, "shock")
    return sample, variables.index(shock), check.shock_sizes(sizes)


def _origins(sample: Sample, threshold: float) -> list[IntArray]:
    """For each regime, the rows of the sample that fall in it."""
    origins = [sample.start + np.flatnonzero(rows) for rows in sample.split(threshold)]
    if not all(len(rows) for rows in origins):
        raise FiscalbookError(f"All histories lie on one side of the threshold {threshold:g}.")
    return origins


def _labelled(
    means: FloatArray, model: ThresholdVAR, shock: str, scale: FloatArray
) -> xr.DataArray:
    """Responses from mean paths of shape (regime, draw, size, period, variable)."""
    if not np.isfinite(means).all():
        raise FiscalbookError(
            f"Simulated paths overflow within {means.shape[3]} periods, because the model is "
            "explosive. Use fewer periods."
        )
    gaps = means[:, :, 1:] - means[:, :, :1]
    variables = list(model.data.columns)
    one = on_calendar(model.data, gaps[0, :, 0, :, :, None], variables, [shock])
    one = single_shock(one, variables, "Generalised responses")
    stacked = one.expand_dims(regime=list(model.regimes), size=scale[1:])
    found = stacked.copy(data=gaps.swapaxes(1, 2)[..., None])
    return found.assign_attrs(explosive=", ".join(map(str, warn_if_explosive(model))))
