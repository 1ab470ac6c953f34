"""Priors, the smoother and moments, away from the zero means and unit ranges that hide mistakes."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from fiscalbook import dsge
from fiscalbook._kernels.dsge import chain
from fiscalbook.dsge._diagnostics import shortfall

Y = pd.DataFrame({"y": np.random.default_rng(0).normal(3, 1, 12)})
ROOT_3 = np.sqrt(3)


def persistent():
    """y has the mean 3 and the root 0.8, and is observed with an error."""
    return dsge.parse(
        "var y; varexo e; parameters a; a = 3; varobs y; model; y = a + 0.8*(y(-1) - a) + e; end;"
        "steady_state_model; y = a; end; shocks; var e; stderr 1; var y; stderr 0.5; end;"
    )


@pytest.mark.parametrize(
    ("given", "support", "law"),
    [
        (("uniform", 3, 0.5), None, stats.uniform(3 - ROOT_3 / 2, ROOT_3)),
        (("uniform",), (2, 5), stats.uniform(2, 3)),
        (("beta", 2.6, 0.8), (1, 5), stats.beta(2, 3, 1, 4)),
        (("gamma", 3, 1), (1, np.inf), stats.gamma(4, 1, 0.5)),
    ],
)
def test_a_prior_away_from_zero_and_one_is_scipys(given, support, law):
    prior = dsge.Prior(*given, support=support)
    shares = [0.1, 0.5, 0.8]
    points = pd.DataFrame({"a": law.ppf(shares)})
    assert (prior.mean, prior.sd) == pytest.approx((law.mean(), law.std()))
    assert_allclose(prior.quantile(shares), points["a"])
    estimation = dsge.Estimation(persistent(), Y, priors={"a": prior})
    assert_allclose(estimation.log_prior(points), law.logpdf(points["a"]))


@pytest.mark.parametrize("bounds", [(-1, 0.5), (0.5, 1.5), (9, 9.2)])
def test_the_quantiles_of_a_prior_that_is_cut(bounds):
    prior = dsge.Prior("normal", 0, 1, bounds=bounds)
    assert_allclose(prior.quantile([0.1, 0.7]), stats.truncnorm(*bounds).ppf([0.1, 0.7]))
    around = [bounds[0] - 0.1, bounds[0] + 0.1, bounds[1] + 0.1]
    assert_allclose(prior.density(around), stats.norm.pdf(around) * [0, 1, 0])


def test_a_file_may_shift_a_gamma_and_estimate_a_negative_correlation():
    model = dsge.parse(
        "var y; varexo e u; parameters a; a = 3; varobs y; model; y = a + e + u; end;"
        "shocks; var e; stderr 1; var u; stderr 1; end;"
        "estimated_params; a, gamma_pdf, 3, 1, 1; corr e, u, normal_pdf, 0, 0.3; end;"
    )
    estimation = dsge.Estimation(model, Y)
    found = estimation.log_prior(dict(zip(estimation.priors, [2.0, -0.4], strict=True)))
    assert found == pytest.approx(
        stats.gamma.logpdf(2, 4, 1, 0.5) + stats.norm.logpdf(-0.4, 0, 0.3)
    )


def test_the_posterior_is_the_same_where_the_compiled_solver_gives_up(monkeypatch):
    estimation = dsge.Estimation(persistent(), Y, priors={"a": dsge.Prior("gamma", 3, 1)})
    points, density = pd.DataFrame({"a": [2.5, 4.0]}), estimation._density
    expected = estimation.log_posterior(points)
    free, on_free_scale = density.free(points.to_numpy()), expected + np.log(points["a"])
    assert_allclose(density.heights(free), on_free_scale)
    monkeypatch.setattr(chain, "log_likelihoods", lambda *given: given[-1].fill(np.nan))
    assert_allclose(estimation.log_posterior(points), expected)
    assert_allclose(density.decided(estimation._slowly, free), on_free_scale)


def test_chains_must_go_on_while_they_disagree_on_one_parameter():
    chains = np.random.default_rng(0).standard_normal((2, 2000, 2))
    assert shortfall(chains, effective=5) < 1
    chains[0, :, 1] += 0.4
    assert shortfall(chains, effective=5) > 1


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


def test_one_small_effective_size_is_enough_to_deny_convergence():
    priors = {"a": dsge.Prior("gamma", 3, 1), "stderr e": dsge.Prior("gamma", 1, 0.5)}
    estimation = dsge.Estimation(persistent(), Y, priors=priors)
    posterior = estimation.sample(draws=200, mode=estimation.find_mode(starts=1))
    table = posterior._diagnostics
    table[:] = [[1.0, 900, 900]] * 2
    assert posterior.converged
    table.loc["a", "ess_tail"] = 399
    assert not posterior.converged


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


def test_covariances_with_a_random_walk_are_missing_and_the_rest_are_exact():
    model = dsge.parse(
        "var x y w; varexo e u; model(linear); x = 0.8*x(-1) + e; y = x + u; w = w(-1) + e; end;"
        "shocks; var e; stderr 1; var u; stderr 2; end;"
    )
    v = 1 / (1 - 0.8**2)
    expected = [[v, v, np.nan], [v, v + 4, np.nan], [np.nan] * 3]
    assert_allclose(model.solve().moments().covariance, expected)


def test_simulated_shocks_have_the_covariance_of_the_file():
    model = dsge.parse(
        "var x y; varexo e u; model; x = e; y = u; end;"
        "shocks; var e; stderr 1; var u; stderr 2; corr e, u = 0.6; end;"
    )
    assert_allclose(model.solve().simulate(periods=5000).cov(), [[1, 1.2], [1.2, 4]], rtol=0.08)


def test_a_path_that_has_settled_away_from_zero_gets_no_notice(capsys):
    model = dsge.parse("var y; varexo e; model; y = 0.6 + 0.8*y(-1) + e; end;")
    path = model.foresight(permanent={"e": 1}, periods=100).variables
    assert path["y"].iloc[-1] == pytest.approx((0.6 + 1) / (1 - 0.8))
    assert capsys.readouterr().err == ""
