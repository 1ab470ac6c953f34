"""The adaptive and the tempered sampler, on targets and models whose answers are known."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from fiscalbook import FiscalbookError, dsge
from fiscalbook._kernels.dsge import chain
from fiscalbook.dsge import adaptive, tempering
from fiscalbook.dsge._diagnostics import diagnose
from fiscalbook.dsge._mixture import Mixture, Part

Y = np.random.default_rng(0).normal(1, 0.5, 30)
NORMAL = dsge.Prior("normal", 0, 1)
SHARES = np.array([0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98])
BOTH = pytest.mark.parametrize("method", ["sample_adaptive", "sample_tempered"])


def noise_around(mean, more="x = 0", **priors):
    """The estimation of y = mean + e, where e has a standard deviation of 0.5."""
    model = dsge.parse(
        "var y x; varexo e; parameters a b; a = 1; b = 1; varobs y;"
        f"model; y = {mean} + e; {more}; end; shocks; var e; stderr 0.5; end;"
    )
    priors = {name.replace("_", " "): prior for name, prior in priors.items()}
    return dsge.Estimation(model, pd.DataFrame({"y": Y}), priors=priors)


def assert_uniform(values, size):
    """To four standard errors, if the values are worth `size` independent ones."""
    below = (np.ravel(values)[:, None] < SHARES).mean(axis=0)
    assert (abs(below - SHARES) < 4 * np.sqrt(SHARES * (1 - SHARES) / size)).all(), below


def assert_evidence(posterior, exact):
    error = posterior.log_marginal_likelihood_error
    assert 0 < error < 0.03
    assert posterior.log_marginal_likelihood == pytest.approx(exact, abs=4 * error)


def bell(k, sd=1.0):
    return Mixture([Part.normal(np.zeros(k), sd**2 * np.eye(k))])


def bent(x):
    """A density of mass one: x0 is the log of a gamma, x1 a t(3), and x2 curls around x0."""
    curl = x[:, 2] - np.tanh(x[:, 0]) * 3
    with np.errstate(over="ignore"):
        skewed = 0.5 * x[:, 0] - np.exp(x[:, 0]) - np.log(np.pi) / 2
    heavy = np.log(2 / np.pi / 3**0.5) - 2 * np.log1p(x[:, 1] ** 2 / 3)
    return skewed + heavy - curl**2 / 2 - np.log(2 * np.pi) / 2


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(1, 4), st.integers(1, 3), st.floats(0.1, 1))
def test_a_mixture_draws_from_its_density_and_its_steps_are_reversible(seed, k, parts, size):
    rng, n = np.random.default_rng(seed), 20_000
    knots = rng.uniform(0.4, 1.5, (parts, 7, k)).cumsum(axis=1) - rng.uniform(3, 5, (parts, 1, k))
    covariance = 0.6 * np.eye(k) + 0.4
    q = Mixture([Part(each, covariance) for each in knots], rng.uniform(1, 3, parts))
    x = q.draw(n, rng)
    y = q.step(x, np.full(n, size), rng)
    for points in x, y:  # any density, divided by the one drawn from, has a mean of one
        ratios = np.exp(stats.norm.logpdf(points, 0, 0.7).sum(axis=1) - q.log_density(points))
        assert ratios.mean() == pytest.approx(1, abs=4.5 * ratios.std() / n**0.5)
    flow = (x[:, 0] < -1) * (y[:, -1] > 0.5) * 1.0 - (y[:, 0] < -1) * (x[:, -1] > 0.5)
    assert abs(flow.mean()) <= 4.5 * flow.std() / n**0.5


@pytest.mark.parametrize("share", [0.1, 0.5, 1])
def test_a_mixture_does_not_collapse_on_a_point_where_a_tour_was_stuck(share):
    rng = np.random.default_rng(0)
    points, q = rng.normal(size=(1000, 2)), bell(2)
    points[: int(share * 1000)] = 3
    q = q.grown(points[:50], np.ones(50))
    for _ in range(40):
        q = q.refitted(points, np.ones(1000))
    assert np.isfinite(q.log_density(np.vstack([points, q.draw(100, rng)]))).all()


@pytest.mark.parametrize("level", [-1.0, 0.0, 1.5])
def test_tours_make_up_for_an_envelope_that_is_too_narrow_and_off_centre(level):
    law, rng = stats.norm(0.8, 1), np.random.default_rng(1)
    tours = adaptive.take_tours(
        lambda x: law.logpdf(x[:, 0]), bell(1, 0.7), level, 10**4, np.inf, range(40_000), rng
    )
    assert not tours.unfinished
    assert_allclose(tours.heights, law.logpdf(tours.points[:, 0]))
    assert_uniform(law.cdf(tours.points), diagnose(tours.points[None])[0, 1:].min())
    error = tours.yields.std() / 200
    assert tours.yields.mean() == pytest.approx(np.exp(-level), abs=4 * error)
    alone = tours.points[tours.step == 0]  # rejection sampling by itself would be wrong
    assert alone.mean() < 0.8 - 4 / len(alone) ** 0.5


def test_a_skewed_heavy_tailed_and_curved_target():
    draws = adaptive.Sampler(bent, bell(3), 300_000, 0, 1).run(5000)
    x = draws.points.reshape(-1, 3)
    assert diagnose(draws.points)[:, 1:].min() >= 5000
    assert draws.evaluations < 50_000
    assert_uniform(stats.loggamma(0.5).cdf(x[:, 0]), 5000)
    assert_uniform(stats.t(3).cdf(x[:, 1]), 5000)
    assert_uniform(stats.norm.cdf(x[:, 2] - 3 * np.tanh(x[:, 0])), 5000)
    assert draws.log_mass[0] == pytest.approx(0, abs=4 * draws.log_mass[1])


@pytest.mark.slow
def test_the_reported_sizes_and_errors_match_the_spread_over_seeds():
    """Errors, in units of their reported standard errors, must have a variance of one."""
    law, means, masses = stats.loggamma(0.5), [], []
    for seed in range(60):
        draws = adaptive.Sampler(bent, bell(3), 100_000, seed, 1).run(400)
        size, x = diagnose(draws.points)[:, 1], draws.points.reshape(-1, 3)
        scores = stats.norm.ppf([law.cdf(x[:, 0]), stats.t(3).cdf(x[:, 1])])
        means += list(scores.mean(axis=1) * np.sqrt(size[:2]))
        masses.append(draws.log_mass[0] / draws.log_mass[1])
    for errors in means, masses:
        assert 0.001 < stats.chi2(len(errors)).cdf(np.square(errors).sum()) < 0.999


def test_tempering_alone_weights_two_modes_of_different_widths():
    def log_prior(x):
        return stats.norm.logpdf(x, 0, 4).sum(axis=1)

    def log_p(x):
        wide, narrow = (stats.norm.logpdf(x, *p).sum(axis=1) for p in [(-3, 0.6), (3, 0.2)])
        return 5 + np.logaddexp(np.log(0.25) + wide, np.log(0.75) + narrow)

    drawn = np.random.default_rng(0).normal(0, 4, (4000, 2))
    pair, _ = tempering.temper(log_p, log_prior, drawn, 0, 1)
    for population in pair:
        right = population.points[:, 0] > 0
        assert right.mean() == pytest.approx(0.75, abs=0.05)
        assert population.points[right].std() == pytest.approx(0.2, 0.1)
        assert population.log_mass == pytest.approx(5, abs=0.25)


@BOTH
def test_a_conjugate_normal_posterior(method):
    x = np.tile([1.0, 2.0], (len(Y), 1))
    covariance = np.linalg.inv(np.eye(2) + x.T @ x / 0.25)
    mean, sd = covariance @ x.T @ Y / 0.25, np.sqrt(np.diag(covariance))
    estimation = noise_around("a + 2*b", a=NORMAL, b=NORMAL)
    posterior = getattr(estimation, method)(effective=4000)
    assert posterior.converged
    assert posterior.summary()[["ess_bulk", "ess_tail"]].min(axis=None) >= 4000
    assert_allclose((posterior.mean - mean) / sd, 0, atol=4 / 4000**0.5)
    assert_allclose(posterior.draws.cov(), covariance, 0.09)
    assert_evidence(posterior, stats.multivariate_normal.logpdf(Y, cov=x @ x.T + np.eye(30) / 4))
    assert_allclose(posterior.mode.values, mean, atol=1e-3)
    assert_allclose(posterior.mode.covariance, covariance, 1e-3)
    assert_allclose(posterior.log_posterior[::97], estimation.log_posterior(posterior.draws[::97]))
    assert posterior.responses(periods=2, draws=5).sizes["draw"] == 5
    assert pickle.loads(pickle.dumps(posterior)).verdict == posterior.verdict
    assert estimation.sample(mode=posterior.mode, draws=200).evaluations == 400


@BOTH
def test_a_conjugate_variance_beside_a_prior_with_an_infinite_density(method):
    priors = {"stderr_e": dsge.Prior("inv_gamma", 0.3, np.inf), "b": dsge.Prior("beta", 0.95, 0.1)}
    posterior = getattr(noise_around("1", **priors), method)(effective=3000)
    s, n = 2 * 0.3**2 / np.pi, len(Y)
    law = stats.invgamma(1 + n / 2, scale=(s + ((Y - 1) ** 2).sum()) / 2)
    assert_uniform(law.cdf(posterior.draws["stderr e"] ** 2), 3000)
    assert_uniform(stats.beta(3.5625, 0.1875).cdf(posterior.draws["b"]), 3000)
    assert_evidence(posterior, stats.multivariate_t.logpdf(Y - 1, shape=s / 2 * np.eye(n), df=2))
    assert posterior.mode.at_edge == ("b",)


def by_quadrature(estimation, low, high, split):
    """The posterior's share above `split`, and the log marginal likelihood."""
    grid = np.linspace(low, high, 8001)
    density = np.exp(estimation.log_posterior(pd.DataFrame({"a": grid})).to_numpy())
    return density[grid > split].sum() / density.sum(), np.log(np.trapezoid(density, grid))


@BOTH
def test_two_modes_get_their_weights(method):
    estimation = noise_around("a^2", a=dsge.Prior("normal", 0.6, 1, start=-1))
    share, evidence = by_quadrature(estimation, -2, 2, 0)
    posterior = getattr(estimation, method)(effective=3000)
    assert posterior.converged
    assert 0.7 < share < 0.8
    assert (posterior.draws["a"] > 0).mean() == pytest.approx(share, abs=0.03)
    assert len(posterior.mode.rivals) == 1
    assert_evidence(posterior, evidence)


@BOTH
def test_a_better_mode_across_a_gap_of_indeterminacy_is_found(method):
    """There is no solution for a from 0.27 to 0.67, and the prior has 1e-5 of its mass above."""
    prior = dsge.Prior("normal", 0, 0.16)
    estimation = noise_around("a", "x = 2*x(+1)/(1 + 25*(a - 0.47)^2)", a=prior)
    share, evidence = by_quadrature(estimation, -0.5, 1.5, 0.55)
    assert (estimation.find_mode().peaks.query("starts > 0")["a"] < 0.28).all()
    posterior = getattr(estimation, method)()
    assert share > 0.999
    assert (posterior.draws["a"] > 0.65).mean() > 0.99
    assert_evidence(posterior, evidence)


def test_what_the_compiled_solver_cannot_decide_goes_to_qz(monkeypatch):
    compiled = chain.log_likelihoods

    def undecided_in_one_tail(sweep, sample, points, out):
        compiled(sweep, sample, points, out)
        out[points[:, 0] > 1.05] = np.nan

    monkeypatch.setattr(chain, "log_likelihoods", undecided_in_one_tail)
    posterior = noise_around("a", a=NORMAL).sample_adaptive(starts=1)
    variance = 1 / (1 + len(Y) / 0.25)
    assert posterior.converged
    assert_uniform(stats.norm.cdf(posterior.draws, variance * Y.sum() / 0.25, variance**0.5), 400)


@pytest.mark.slow
def test_simulation_based_calibration():
    """A truth drawn from the prior has a uniform rank in the posterior (Talts and others, 2018)."""
    model = dsge.parse(
        "var y; varexo e; parameters rho; rho = 0.5; varobs y; model; y = rho*y(-1) + e; end;"
        "shocks; var e; stderr 1; end;"
        "estimated_params; rho, beta_pdf, 0.6, 0.2; stderr e, inv_gamma_pdf, 1, 1; end;"
    )
    rng, ranks = np.random.default_rng(0), []
    truths = dsge.Estimation(model, pd.DataFrame({"y": Y})).prior_draws(80)
    for seed, (rho, sd) in enumerate(truths.to_numpy()):
        covariance = sd**2 / (1 - rho**2) * rho ** abs(np.subtract.outer(*[np.arange(10)] * 2))
        data = pd.DataFrame({"y": rng.multivariate_normal(np.zeros(10), covariance)})
        estimation = dsge.Estimation(model, data)
        posterior = estimation.sample_adaptive(budget=4000, starts=1, seed=seed)
        fit = posterior.log_posterior < estimation.log_posterior(truths.iloc[seed])
        ranks.append([*(posterior.draws < [rho, sd]).mean(), fit.mean()])
    for column in np.transpose(ranks):
        assert stats.kstest(column, "uniform").pvalue > 0.002


@BOTH
@pytest.mark.filterwarnings("ignore:The chains have not converged")
def test_the_workers_change_nothing_and_the_seed_does(method):
    sample = getattr(noise_around("a^2 + b", a=NORMAL, b=NORMAL), method)
    one, three, other = (sample(seed=s, jobs=j, budget=6000) for s, j in [(1, 1), (1, 3), (2, 1)])
    assert one.draws.equals(three.draws)
    assert one.log_marginal_likelihood == three.log_marginal_likelihood
    assert one.mode.peaks.equals(three.mode.peaks)
    assert one.mean["a"] != other.mean["a"]


def test_it_stops_at_its_budget_and_says_what_is_lacking():
    estimation = noise_around("a", a=NORMAL)
    mode = estimation.find_mode(starts=1)
    short = estimation.sample_adaptive(effective=50_000, budget=10_000, mode=mode)
    assert short.mode is mode
    assert 9000 < short.evaluations < 11_000
    assert not short.converged
    assert "the size at least 50,000" in short.verdict
    assert estimation.sample_adaptive(mode=mode).evaluations < 8000


def test_a_narrow_ridge_with_too_small_a_budget_has_not_converged():
    posterior = noise_around("1 + 300*(a - b^3)", a=NORMAL, b=NORMAL).sample_adaptive(budget=3000)
    assert not posterior.converged
    assert posterior.evaluations < 6000


@pytest.mark.parametrize(
    ("method", "options", "words"),
    [
        ("sample_adaptive", {"effective": 0}, "effective must be a whole number"),
        ("sample_adaptive", {"budget": 100}, "budget must be a whole number of at least 2000"),
        ("sample_adaptive", {"starts": 1.5}, "starts must be a whole number"),
        ("sample_adaptive", {"seed": -1}, "seed must be"),
        ("sample_adaptive", {"jobs": 0}, "jobs must be"),
        ("sample_adaptive", {"mode": {"a": 1}}, "The mode must come from"),
        ("sample_tempered", {"particles": 10}, "particles must be a whole number of at least 100"),
    ],
)
def test_refusals(method, options, words):
    with pytest.raises(FiscalbookError, match=words):
        getattr(noise_around("a", a=NORMAL), method)(**options)


@BOTH
def test_there_must_be_something_to_estimate(method):
    with pytest.raises(FiscalbookError, match="Nothing is estimated"):
        getattr(noise_around("1"), method)()


def test_tempering_needs_a_prior_under_which_the_model_can_be_solved():
    prior = dsge.Prior("normal", 4, 1, start=0.5)
    with pytest.raises(FiscalbookError, match="a likelihood at only"):
        noise_around("a", "x = a*x(+1)", a=prior).sample_tempered()
