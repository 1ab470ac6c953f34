"""The mode search and the chains."""

import pickle
import subprocess
import sys

import matplotlib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from fiscalbook import FiscalbookError, dsge
from helpers import ROOT

NEW_KEYNESIAN = ROOT / "tests/models/estimation/new_keynesian.mod"
Y = np.random.default_rng(0).normal(1, 0.5, 30)
NORMAL = dsge.Prior("normal", 0, 1)


def noise_around(mean, **priors):
    """The estimation of y = mean + e, where e has a standard deviation of 0.5."""
    model = dsge.parse(
        "var y; varexo e; parameters a b; a = 1; b = 1; varobs y;"
        f"model; y = {mean} + e; end; shocks; var e; stderr 0.5; end;"
    )
    priors = {name.replace("_", " "): prior for name, prior in priors.items()}
    return dsge.Estimation(model, pd.DataFrame({"y": Y}), priors=priors)


def assert_drawn_from(draws, law):
    shares = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
    assert_allclose(law.cdf(draws.quantile(shares)), shares, atol=0.02)


@pytest.fixture(scope="module")
def linear():
    """A normal posterior, with a correlation of -0.98: the problem, and its exact answers."""
    x, prior = np.tile([1.0, 2.0], (len(Y), 1)), np.eye(2)
    covariance = np.linalg.inv(prior + x.T @ x / 0.25)
    evidence = stats.multivariate_normal.logpdf(Y, cov=x @ x.T + 0.25 * np.eye(len(Y)))
    estimation = noise_around("a + 2*b", a=NORMAL, b=NORMAL)
    return estimation, covariance @ x.T @ Y / 0.25, covariance, evidence


def test_the_mode_of_a_normal_posterior_is_exact(linear):
    estimation, mean, covariance, evidence = linear
    mode = estimation.find_mode(starts=3)
    assert (mode.method, mode.at_edge, mode.peaks["starts"].tolist()) == ("hessian", (), [3])
    assert_allclose(mode.values, mean, atol=1e-4)
    assert_allclose(mode.covariance, covariance, 1e-4)
    assert mode.log_posterior == pytest.approx(estimation.log_posterior(mode.values))
    assert mode.log_marginal_likelihood == pytest.approx(evidence, abs=1e-4)
    walked = estimation.find_mode(starts=1, monte_carlo=True)
    assert walked.method == "monte carlo"
    assert_allclose(walked.covariance, covariance, 0.25)
    assert walked.log_marginal_likelihood == pytest.approx(evidence, abs=0.2)


def test_the_chains_reproduce_a_normal_posterior(linear):
    estimation, mean, covariance, evidence = linear
    posterior = estimation.sample(draws=40_000, burn_in=0.1)
    assert posterior.converged
    assert posterior.verdict.startswith("The chains have converged: the largest R-hat is 1.00")
    assert_allclose(posterior.draws.cov(), covariance, 0.05)
    assert posterior.log_marginal_likelihood == pytest.approx(evidence, abs=0.05)
    assert posterior.acceptance.between(0.27, 0.4).all()
    summary, sd = posterior.summary(level=0.8), np.sqrt(np.diag(covariance))
    assert_allclose((summary["mean"] - mean) / sd, 0, atol=0.05)
    assert_allclose((summary["upper"] - summary["lower"]) / sd, 2 * stats.norm.ppf(0.9), 0.03)
    some = posterior.draws[::997]
    assert_allclose(posterior.log_posterior[::997], estimation.log_posterior(some))


def test_the_chains_reproduce_a_conjugate_standard_deviation():
    """The prior has two degrees of freedom, so the variance's posterior is an inverse gamma."""
    posterior = noise_around("1", stderr_e=dsge.Prior("inv_gamma", 0.3, np.inf)).sample()
    s, n = 2 * 0.3**2 / np.pi, len(Y)
    total = s + ((Y - 1) ** 2).sum()
    assert_drawn_from(posterior.draws["stderr e"] ** 2, stats.invgamma(1 + n / 2, scale=total / 2))
    assert posterior.mode.values.item() == pytest.approx(np.sqrt(total / (n + 3)), 1e-4)
    evidence = stats.multivariate_t.logpdf(Y - 1, shape=s / 2 * np.eye(n), df=2)
    assert posterior.log_marginal_likelihood == pytest.approx(evidence, abs=0.05)


@pytest.mark.parametrize("bounds", [(1.1, np.inf), (-np.inf, 0.8), (1.1, 1.2)])
def test_a_mode_on_a_bound_falls_to_monte_carlo(bounds):
    posterior = noise_around("a", a=dsge.Prior("normal", 0, 1, bounds=bounds)).sample(draws=40_000)
    variance = 1 / (1 + len(Y) / 0.25)
    mean, sd = variance * Y.sum() / 0.25, variance**0.5
    assert (posterior.mode.method, posterior.mode.at_edge) == ("monte carlo", ("a",))
    assert posterior.mode.values["a"] == pytest.approx(np.clip(mean, *bounds), abs=1e-6)
    law = stats.truncnorm(*(np.array(bounds) - mean) / sd, mean, sd)
    assert_drawn_from(posterior.draws["a"], law)


def test_a_prior_with_an_infinite_density_is_sampled_whole():
    """The data say nothing of b, so its posterior is its prior."""
    posterior = noise_around("a", a=NORMAL, b=dsge.Prior("beta", 0.95, 0.1)).sample(draws=80_000)
    assert (posterior.mode.method, posterior.mode.at_edge) == ("monte carlo", ("b",))
    assert posterior.mode.values["b"] == pytest.approx(0.95, abs=1e-4)  # where its logit peaks
    assert_drawn_from(posterior.draws["b"], stats.beta(3.5625, 0.1875))


def test_a_flat_direction_falls_to_monte_carlo():
    mode = noise_around("a", a=NORMAL, b=dsge.Prior("uniform", support=(0, 1))).find_mode(starts=4)
    assert (mode.method, mode.at_edge, len(mode.rivals)) == ("monte carlo", (), 0)
    assert mode.covariance.loc["b", "b"] == pytest.approx(1 / 12, 0.2)


def test_a_mode_at_the_edge_of_determinacy():
    model = dsge.parse(
        "var y x; varexo e; parameters a b; a = 0; b = 0; varobs y;"
        "model; y = a + e; x = (a + b)*x(+1); end; shocks; var e; stderr 0.5; end;"
    )
    priors = {"a": NORMAL, "b": dsge.Prior("normal", 0.5, 0.1)}
    posterior = dsge.Estimation(model, pd.DataFrame({"y": Y}), priors=priors).sample()
    assert posterior.mode.method == "monte carlo"
    assert posterior.draws.sum(axis=1).max() < 1
    a = (Y.sum() / 0.25 + 0.5 / 0.01) / (1 + len(Y) / 0.25 + 1 / 0.01)  # the best with a + b = 1
    assert_allclose(posterior.mode.values, [a, 1 - a], atol=0.02)
    assert posterior.mode.rivals.empty


def test_rival_modes_are_reported_and_their_chains_disagree():
    estimation = noise_around("a^2", a=dsge.Prior("normal", 0.2, 1, start=-1))
    assert estimation.find_mode(starts=1).values["a"] < 0
    assert estimation.find_mode(starts=1, start={"a": 2}).values["a"] > 0
    mode = estimation.find_mode()
    assert_allclose(mode.peaks["a"], np.sqrt(Y.mean()) * np.array([1, -1]), 0.01)
    assert (len(mode.rivals), mode.peaks["starts"].sum()) == (1, 8)
    posterior = estimation.sample(mode=mode, draws=4000)
    assert not posterior.converged
    assert posterior.verdict.startswith("The chains have not converged")


def test_the_parameters_behind_a_long_sample_are_recovered():
    model = dsge.load(NEW_KEYNESIAN)
    truth = {"kappa": 0.15, "phi_pi": 2, "rho_i": 0.6, "rho_g": 0.85, "rho_u": 0.6, "pi_bar": 0.8}
    truth |= {"stderr e_g": 0.25, "stderr e_u": 0.25, "stderr e_i": 0.2, "stderr dy": 0.5}
    rng = np.random.default_rng(1)
    data = model.solve(truth).simulate(periods=1100, seed=2)[list(model.observed)][100:]
    data += rng.standard_normal(data.shape) * [0.5, 0.1, 0]
    estimation = dsge.Estimation(model, data.mask(rng.random(data.shape) < 0.1))
    posterior = estimation.sample(draws=6000, mode=estimation.find_mode(starts=2))
    summary = posterior.summary()
    assert ((summary["mean"] - pd.Series(truth)).abs() < 3.5 * summary["sd"]).all()
    assert (summary["sd"] < 0.25 * pd.Series(truth)).all()
    found = posterior.responses(periods=5, draws=50, variables=["y", "pi"])
    assert found.sizes == {"draw": 50, "horizon": 5, "variable": 2, "shock": 3}
    last = model.solve(posterior.draws.iloc[-1]).responses(periods=5).sel(variable=["y", "pi"])
    assert_allclose(found[-1], last[0], atol=1e-10)


def test_workers_and_thinning_change_no_draw(linear):
    estimation = pickle.loads(pickle.dumps(linear[0]))
    options = {"draws": 25_000, "chains": 3, "burn_in": 0.1, "seed": 5}
    whole = estimation.sample(jobs=1, **options)
    thin = estimation.sample(jobs=2, keep=1000, **options)
    assert whole.draws.loc[2].index.tolist() == list(range(2501, 25_001))
    assert 950 < len(thin.draws.loc[0]) <= 1000
    assert thin.draws.equals(whole.draws.loc[thin.draws.index])
    assert thin.acceptance.equals(whole.acceptance)
    assert not estimation.sample(draws=25_000, burn_in=0.1).draws.loc[0].equals(whole.draws.loc[0])
    assert dict(thin.to_arviz().posterior["a"].sizes) == {"chain": 3, "draw": len(thin.draws) // 3}


def test_fixed_values_reach_the_responses():
    model, data = noise_around("a").model, pd.DataFrame({"y": Y})
    estimation = dsge.Estimation(model, data, priors={"a": NORMAL}, fixed={"stderr e": 3})
    posterior = estimation.sample(draws=100, chains=1)
    assert not posterior.converged  # no matter: the response is fixed
    assert_allclose(posterior.responses(periods=1), np.full((50, 1, 1, 1), 3))
    assert not posterior.converged
    assert np.isfinite(posterior.summary()["r_hat"]).all()


def test_proposals_that_only_qz_could_solve_are_owned_up_to(capsys):
    """Newton's method cannot leave a flat stretch, which the slower search starts beyond."""
    model = dsge.parse(
        "var y x; varexo e; parameters a; a = 1; varobs y; initval; x = 10*a + 1; end;"
        "model; y = a + e; max(x - 10*a, -0.5) = 0; end; shocks; var e = 0.25; end;"
    )
    priors = {"a": dsge.Prior("normal", 1, 1)}
    posterior = dsge.Estimation(model, pd.DataFrame({"y": Y}), priors=priors).sample(draws=4000)
    assert not posterior.converged
    assert "cannot be trusted: the compiled solver gave up" in posterior.verdict
    assert "cannot be trusted" in capsys.readouterr().err


@pytest.mark.slow
def test_arviz_is_imported_late_and_quietly(tmp_path, monkeypatch):
    monkeypatch.setenv("MPLCONFIGDIR", matplotlib.get_cachedir())
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))  # its warning comes once a day
    script = (
        "import sys, fiscalbook.dsge; from fiscalbook._base.sampling import arviz\n"
        "assert 'arviz' not in sys.modules; arviz().rhat"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"draws": 1e4}, "draws must be a whole number"),
        ({"draws": 30}, "at least 20 draws after burn-in"),
        ({"chains": 0}, "chains must be"),
        ({"burn_in": 1000}, "burn_in is a share"),
        ({"keep": 1}, "keep must be"),
        ({"mode": pd.Series({"a": 0, "b": 0})}, "this estimation's find_mode"),
    ],
)
def test_mistakes_in_sampling(linear, options, message):
    with pytest.raises(FiscalbookError, match=message):
        linear[0].sample(**options)


def test_mistakes_in_the_mode_search(linear):
    positive = noise_around("a", a=dsge.Prior("gamma", 1, 0.5), b=NORMAL)
    with pytest.raises(FiscalbookError, match="a cannot start at -1"):
        positive.find_mode(start={"a": -1})
    with pytest.raises(FiscalbookError, match="this estimation's find_mode"):
        positive.sample(mode=linear[0].find_mode(starts=1))
    with pytest.raises(FiscalbookError, match="Nothing is estimated"):
        noise_around("a").find_mode()
