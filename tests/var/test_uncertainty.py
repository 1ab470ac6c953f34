"""Scales, bands and printed statistics, in samples so small that a wrong factor shows."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.regression.linear_model import OLS

from fiscalbook import FiscalbookError, responses, var
from fiscalbook.var.bootstrap import Bootstrap
from fiscalbook.var.debt import Simulator
from fiscalbook.var.linear import bootstrap_samples
from helpers import linear_data, threshold_data

pytestmark = pytest.mark.filterwarnings(
    "ignore::fiscalbook.var.ExplosiveRegimeWarning", "ignore::fiscalbook.var.WeakInstrumentWarning"
)


def noise(rows, names, seed=0):
    values = np.random.default_rng(seed).standard_normal((rows, len(names)))
    return pd.DataFrame(values, columns=list(names))


def test_a_threshold_var_simulates_errors_as_large_as_its_covariance_says():
    model = var.fit_threshold(threshold_data(70), by="f", lags=3, threshold=0.3)
    again = replace(model, data=model.simulate(periods=10_000))
    for regime in model.regimes:  # the residuals themselves have a fifth less variance
        errors = again.residuals[again.regime == regime]
        assert_allclose(errors.var(), np.diag(model.covariances[regime]), rtol=0.07)


def test_the_threshold_bootstrap_is_centred_on_the_size_of_the_shock():
    model = var.fit_threshold(noise(64, "ab"), by=pd.Series(np.arange(64) % 2), lags=4)
    draws = var.bootstrap_generalised_responses(model, shock="a", periods=1, draws=400, paths=2)
    variances = (draws.sel(variable="a") ** 2).mean("draw").squeeze()
    expected = [model.covariances[regime].loc["a", "a"] for regime in model.regimes]
    assert_allclose(variances, expected, rtol=0.08)  # 9 regressors take 30% of 30 observations


@pytest.mark.parametrize(("lags", "delay"), [(1, 2), (3, 1)])
def test_a_bootstrap_sample_that_is_the_data_has_the_datas_statistic(monkeypatch, lags, delay):
    model = var.fit_threshold(threshold_data(90), by="f", lags=lags, delay=delay)
    monkeypatch.setattr(
        "fiscalbook.var.threshold.bootstrap_samples", lambda null, *_: null.data.to_numpy()
    )
    test = var.linearity_test(model, draws=2, jobs=1)
    assert_allclose(test.simulated, model.profile["lr"].max())


def test_a_regime_needs_enough_rows_for_its_covariance():
    options = {"data": noise(60, "ab"), "by": pd.Series(np.arange(60.0)), "lags": 1}
    assert (var.fit_threshold(**options, threshold=4).regime == "low").sum() == 3 + 2
    with pytest.raises(FiscalbookError, match="4 observations"):
        var.fit_threshold(**options, threshold=3)


@pytest.mark.parametrize("terms", [["constant"], []])
def test_bootstrap_residuals_are_centred_and_make_up_for_the_regressors(terms):
    model = var.fit(linear_data(30, 2), lags=3, deterministic=terms)
    bootstrap = Bootstrap.of(model, False, 0, 1)
    pool, factor = bootstrap.residuals, bootstrap.factors(model.residuals.to_numpy())
    assert_allclose(factor @ factor.T, model.covariance)
    expected = np.cov(model.residuals.T, ddof=len(model.coefficients))
    assert_allclose(pool.T @ pool / len(pool), expected)


def test_a_correction_for_bias_keeps_the_mean_of_the_data():
    data = linear_data(40, 2) + 10
    better = Bootstrap.of(var.fit(data, lags=1), True, 0, 1).coefficients
    assert_allclose(better[0] + data[:-1].mean().to_numpy() @ better[1:], data[1:].mean())


def test_a_wild_sample_has_the_centred_residuals_with_either_sign():
    model = var.fit(linear_data(40, 2) + 3, lags=1, deterministic=[])
    (sample,) = bootstrap_samples(model, 1, np.random.default_rng(0), True)
    errors = sample[1:] - sample[:-1] @ model.coefficients.to_numpy()
    signs = (errors / (model.residuals - model.residuals.mean()).to_numpy()).round(6)
    assert set(map(tuple, signs)) == {(1, 1), (-1, -1)}


def test_a_summary_prints_what_statsmodels_finds():
    data = linear_data(30, 2)
    text = var.fit(data, lags=1).summary()
    fits = [OLS(data[v].to_numpy()[1:], np.c_[np.ones(29), data[:-1]]).fit() for v in data]

    def printed(label):
        rows = re.findall(rf"^{re.escape(label)} +(.*)", text, re.MULTILINE)
        return np.array([row.split() for row in rows], float)

    assert_allclose(printed("R²"), [[fit.rsquared for fit in fits]], rtol=1e-3)
    assert_allclose(printed("residual s.d."), [[fit.scale**0.5 for fit in fits]], rtol=1e-3)
    expected = [[fit.params[2], fit.bse[2], round(fit.tvalues[2], 2)] for fit in fits]
    assert_allclose(printed("b(-1)"), expected, rtol=1e-3)


def test_residual_tests_without_a_constant_equal_scipy_and_statsmodels():
    from statsmodels.tsa.vector_ar.var_model import VAR

    data = linear_data(60, 2) + 3
    model = var.fit(data, lags=1, deterministic=[])
    found = model.residual_tests(portmanteau_lags=6)
    white = VAR(data.to_numpy()).fit(1, trend="n").test_whiteness(6, adjusted=True)
    assert_allclose(found.loc["portmanteau", :], [[white.test_statistic, white.pvalue]])
    normal = [tuple(stats.jarque_bera(model.residuals[v])) for v in data]
    assert_allclose(found.loc["normality", :], normal)


def test_a_loose_minnesota_prior_forecasts_with_the_band_of_least_squares():
    data, options = linear_data(1500, 2), {"periods": 3, "level": 0.8}
    found = var.fit_minnesota(data, lags=1, tightness=100).forecast(draws=10_000, **options)
    assert_allclose(found, var.fit(data, lags=1).forecast(**options), atol=0.1)


def test_a_loose_minnesota_prior_leaves_the_residuals_of_least_squares():
    data = linear_data(60, 2)
    found = var.fit_minnesota(data, lags=2, tightness=1e6).residuals
    assert_allclose(found, var.fit(data, lags=2).residuals, atol=1e-6)


def test_gibbs_draws_weigh_the_same():
    model = var.fit_structural(var.fit(linear_data(80, 2), lags=1), {"a": ["a"], "b": ["a", "b"]})
    assert_allclose(model.gibbs_sample(draws=400, thin=2).weights, 1 / 400)


@pytest.fixture(scope="module")
def instrumented():
    """A VAR, and two instruments that each know something of both a's and b's residuals."""
    model = var.fit(linear_data(90, 3), lags=2)
    signal = model.residuals[["a", "b"]] @ np.array([[0.4, -0.3], [0.1, 0.6]])
    return model, signal + 2 + noise(88, "ab", seed=5).to_numpy()


def test_the_conditional_first_stage_is_sanderson_and_windmeijers(instrumented):
    from statsmodels.sandbox.regression.gmm import IV2SLS

    model, z = instrumented
    z = z.copy()
    z.iloc[:10, 0] = np.nan  # a period counts only with every instrument
    found = var.external_instruments(model, z, shocks=["a", "b"]).first_stage
    u, x = model.residuals[10:], np.c_[np.ones(78), z[10:]]
    for own, other in ("ab", "ba"):
        rest = IV2SLS(u[own].to_numpy(), np.c_[np.ones(78), u[other]], x).fit().resid
        usual, robust = OLS(rest, x).fit(), OLS(rest, x).fit(cov_type="HC1")
        expected = [2 * usual.fvalue, 2 * robust.fvalue, usual.rsquared, 78]
        assert_allclose(found.loc[own], expected)


@pytest.mark.parametrize("weak", [False, True])
def test_weak_instrument_sets_end_where_the_test_begins_to_reject(instrumented, weak):
    """Each period's part in the error is measured by giving that period a little more weight."""
    model, z = instrumented[0], instrumented[1][0]
    w = model.data.to_numpy()
    x, y = np.c_[np.ones(88), w[1:-1], w[:-2]], w[2:]

    def effects(weights):
        b = np.linalg.solve(x.T * weights @ x, x.T * weights @ y)
        first = np.average(
            (y - x @ b) * (z - np.average(z, weights=weights)).to_numpy()[:, None], 0, weights
        )
        second = first @ b[1:4]
        return np.array([first, second, second @ b[1:4] + first @ b[4:]])

    n = effects(np.ones(88))
    parts = np.array([effects(1 + 1e-6 * row) - n for row in np.eye(88)]) / 1e-6
    d, d_parts = n[0, 0], parts[:, :1, :1]
    critical = d**2 / (d_parts**2).sum() * (1.02 if weak else 0.5)

    def statistic(b):
        return (n - b * d) ** 2 / ((parts - b * d_parts) ** 2).sum(axis=0)

    proxy = var.external_instruments(model, z, shocks="a")
    sets = proxy.weak_instrument_sets(periods=3, level=stats.chi2.cdf(critical, 1)).squeeze()
    assert_allclose(sets["estimate"], n / d)
    ends, others = ["lower", "upper"], ["gap_from", "gap_to"]
    low, high = (sets[name].values for name in (others if weak else ends))
    if weak:
        assert (sets["lower"][1:] == -np.inf).all() and (sets["upper"][1:] == np.inf).all()
    else:
        assert all(sets[name].isnull().all() for name in others)
    ended = low < high
    assert ended.sum() >= (4 if weak else 8)
    for end in (low, high):
        assert_allclose(statistic(np.where(ended, end, 0))[ended], critical, rtol=1e-4)


def test_the_mean_of_an_instrument_is_of_no_account(instrumented):
    model, z = instrumented[0], instrumented[1][0][30:]
    one, other = (var.external_instruments(model, z + k, shocks="a").impact for k in (0, 50))
    assert_allclose(one, other)


def test_one_weak_regime_is_enough_for_a_warning():
    data = noise(400, "zgy")
    state = pd.Series(np.arange(400) % 2 == 0)
    data["g"] += 3 * data["z"] * state
    with pytest.warns(var.WeakInstrumentWarning, match="at 2 of 2 horizons, between 0 and 1"):
        var.local_projections(data, shock="g", instrument="z", lags=1, periods=2, state=state)


def test_a_response_has_a_sign_only_where_its_whole_band_has():
    shifts = np.array([-0.85, -0.75, 0, 0.75, 0.85])  # 80% of the draws are within 0.8 of these
    values = np.c_[
        np.linspace(-1, 1, 201)[:, None] + shifts, np.outer(np.ones(201), [-1e-14, 1e-14])
    ]
    draws = responses.labelled(values[..., None, None], ["y"], ["g"])
    signs = responses.excludes_zero(draws, level=0.8)
    assert signs.squeeze().values.tolist() == [-1, 0, 0, 0, 1, 0, 0]


def test_a_zero_restriction_fails_on_either_side():
    draws = responses.labelled(np.reshape([-1.0, 0.0, 1.0], (3, 1, 1, 1)), ["y"], ["g"])
    held = var.signs_hold(draws, {"g": {"y": "= 0 at 0"}})
    assert held.squeeze().values.tolist() == [False, True, False]


def test_a_sign_that_every_rotation_can_meet_wastes_no_try():
    model = var.fit(linear_data(60, 2), lags=1)
    found = var.sign_restrictions(model, {"s": {"a": "> 0 at 0"}}, draws=1800, rotations=3)
    assert (found.accepted, found.tried, found.distinct) == (1800, 1800, 600)
    assert found.reweighted().distinct == 600


def test_seasons_and_trends_run_on_after_the_sample():
    data, terms = linear_data(48, 2), ["constant", "trend", "seasonal"]
    short, whole = (var.fit(data[:rows], lags=1, deterministic=terms) for rows in (41, 48))
    assert_allclose(Simulator.of(short, None).exogenous(38, 10), whole.exogenous[38:])
