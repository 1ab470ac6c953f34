"""Priors, the smoother and moments, away from the zero means and unit ranges that hide mistakes."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from fiscalbook import dsge

Y = pd.DataFrame({"y": np.random.default_rng(0).normal(3, 1, 12)})
ROOT_3 = np.sqrt(3)


def persistent():
    """y has the mean 3 and the root 0.8, and is observed with an error."""
    return dsge.parse(
        "var y; varexo e; parameters a; a = 3; varobs y; model; y = a + 0.8*(y(-1) - a) + e; end;"
        "steady_state_model; y = a; end; shocks; var e; stderr 1; var y; stderr 0.5; end;"
    )


@pytest.mark.parametrize(
    ("prior", "law"),
    [
        (dsge.Prior("uniform", 3, 0.5), stats.uniform(3 - ROOT_3 / 2, ROOT_3)),
        (dsge.Prior("uniform", support=(2, 5)), stats.uniform(2, 3)),
        (dsge.Prior("beta", 2.6, 0.8, support=(1, 5)), stats.beta(2, 3, 1, 4)),
        (dsge.Prior("gamma", 3, 1, support=(1, np.inf)), stats.gamma(4, 1, 0.5)),
    ],
)
def test_a_prior_away_from_zero_and_one_is_scipys(prior, law):
    shares = [0.1, 0.5, 0.8]
    points = pd.DataFrame({"a": law.ppf(shares)})
    assert (prior.mean, prior.sd) == pytest.approx((law.mean(), law.std()))
    assert_allclose(prior.quantile(shares), points["a"])
    estimation = dsge.Estimation(persistent(), Y, priors={"a": prior})
    assert_allclose(estimation.log_prior(points), law.logpdf(points["a"]))


@pytest.mark.parametrize("bounds", [(-1, 0.5), (0.5, 1.5), (9, 9.2)])
def test_the_quantiles_of_a_prior_that_is_cut(bounds):
    found = dsge.Prior("normal", 0, 1, bounds=bounds).quantile([0.1, 0.7])
    assert_allclose(found, stats.truncnorm(*bounds).ppf([0.1, 0.7]))


@pytest.mark.parametrize("bounds", [(1, 5), (1, np.inf), (-np.inf, 5)])
def test_the_free_scale_loses_neither_a_point_nor_probability(bounds):
    prior = dsge.Prior("normal", 3, 1, bounds=bounds)
    density = dsge.Estimation(persistent(), Y, priors={"a": prior})._density
    points = np.array([[1.2], [3.0], [4.5]])
    assert_allclose(density.bound(density.free(points))[0], points)
    free = np.linspace(-15, 15, 1501)
    mass = np.trapezoid(np.exp(density.log_priors(free[:, None])), free)
    assert mass == pytest.approx(np.diff(stats.norm.cdf(bounds, 3))[0], abs=1e-4)


def test_each_draw_comes_with_the_log_posterior_of_the_parameters_themselves():
    estimation = dsge.Estimation(persistent(), Y, priors={"a": dsge.Prior("gamma", 3, 1)})
    posterior = estimation.sample(draws=600, mode=estimation.find_mode(starts=1))
    assert_allclose(posterior.log_posterior, estimation.log_posterior(posterior.draws))
    least = posterior.summary()[["ess_bulk", "ess_tail"]].min().min()
    assert f"smallest effective sample size is {least:,.0f} " in posterior.verdict


def test_the_smoother_is_the_conditional_mean_of_a_normal_vector():
    covariance = 0.8 ** np.abs(np.subtract.outer(range(12), range(12))) / (1 - 0.8**2)
    mean = 3 + covariance @ np.linalg.solve(covariance + 0.25 * np.eye(12), Y["y"] - 3)
    smoothed = dsge.Estimation(persistent(), Y).smooth()
    assert_allclose(smoothed.variables["y"], mean)
    assert_allclose(smoothed.errors["y"], Y["y"] - mean)
    ahead = smoothed.forecast(periods=3).sel(band="median", variable="y")
    assert_allclose(ahead, 3 + (mean[-1] - 3) * 0.8 ** np.arange(1, 4))


def test_moments_of_the_hp_cycle_are_those_of_the_filters_own_weights():
    model = dsge.parse(
        "var x y; varexo e u; model; x = 0.8*x(-1) + e; y = x + u; end;"
        "shocks; var e; stderr 1; var u; stderr 2; end;"
    )
    found, size = model.solve().moments(lags=2, hp_filter=100), 201
    second = np.diff(np.eye(size), 2, axis=0)
    cycle = (np.eye(size) - np.linalg.inv(np.eye(size) + 100 * second.T @ second))[100:103]
    of_x = 0.8 ** np.abs(np.subtract.outer(range(size), range(size))) / (1 - 0.8**2)
    parts = np.array([cycle @ each @ cycle[0] for each in (of_x, 4 * np.eye(size))])
    total = parts.sum(axis=0)
    assert_allclose(found.std["y"] ** 2, total[0])
    assert_allclose(found.autocorrelation.loc["y"], total[1:] / total[0])
    assert_allclose(found.variance_shares.loc["y"], parts[:, 0] / total[0])


def test_simulated_shocks_have_the_covariance_of_the_file():
    model = dsge.parse(
        "var x y; varexo e u; model; x = e; y = u; end;"
        "shocks; var e; stderr 1; var u; stderr 2; corr e, u = 0.6; end;"
    )
    assert_allclose(model.solve().simulate(periods=5000).cov(), [[1, 1.2], [1.2, 4]], rtol=0.08)
