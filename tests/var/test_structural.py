"""Identification, the mode and the samplers, against closed forms and known parameters."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats
from scipy.signal import lfilter

from fiscalbook import FiscalbookError, responses, var
from fiscalbook._base.sampling import effective_size, systematic_resample
from helpers import linear_data

RECURSIVE = {"a": ["a"], "b": ["a", "b"], "c": ["a", "b", "c"]}
# b has an elasticity of 2 to c, and c reacts to b at once, so no ordering makes this triangular.
SIMULTANEOUS = {"a": ["a"], "b": ["a", {"b": 1, "c": -2}], "c": ["a", "b", "c"]}
OVERIDENTIFIED = SIMULTANEOUS | {"b": [{"b": 1, "c": -2}]}
GAMMA = np.array([[1.5, 0.0, 0.0], [0.0, 0.8, -1.6], [-0.5, 0.4, 2.0]])


def simulated(size, seed=0, gamma=GAMMA):
    u = np.linalg.solve(gamma, np.random.default_rng(seed).standard_normal((3, size))).T
    return pd.DataFrame(lfilter([1], [1, -0.5], u, axis=0), columns=list("abc"))


def structural(equations, data=None):
    return var.fit_structural(var.fit(simulated(80) if data is None else data, lags=1), equations)


@given(st.integers(1, 6), st.integers(0, 3), st.integers(0, 1000))
def test_a_recursive_scheme_gives_cholesky(variables, lags, seed):
    reduced = var.fit(linear_data(70, variables, seed), lags=lags)
    names = list(reduced.data)
    model = var.fit_structural(reduced, {name: names[: k + 1] for k, name in enumerate(names)})
    np.testing.assert_allclose(model.responses(), reduced.responses(), atol=1e-8)


@pytest.mark.parametrize("equations", [SIMULTANEOUS, OVERIDENTIFIED])
def test_a_non_recursive_model_is_recovered(equations):
    model = structural(equations, simulated(50_000))
    np.testing.assert_allclose(model.contemporaneous, GAMMA, atol=0.02)
    decay = 0.5 ** np.arange(4)[:, None, None]
    np.testing.assert_allclose(
        model.responses(periods=4)[0], decay * np.linalg.inv(GAMMA), atol=0.03
    )


def test_an_exact_scheme_is_instrumental_variables():
    model = structural(SIMULTANEOUS)
    u = model.reduced.residuals
    instruments, regressors = np.c_[u["a"], u["b"] - 2 * u["c"]], u[["a", "b"]].to_numpy()
    slopes = np.linalg.solve(instruments.T @ regressors, instruments.T @ u["c"])
    row = model.contemporaneous.loc["c"]
    np.testing.assert_allclose(-row[["a", "b"]] / row["c"], slopes, rtol=1e-7)


@given(st.lists(st.integers(-5, 5), min_size=3, max_size=3), st.permutations("abc"))
def test_units_and_the_order_of_columns_do_not_matter(powers, order):
    units = pd.Series(10.0 ** np.array(powers), list("abc"))
    equations = OVERIDENTIFIED | {"b": [{"b": 1 / units["b"], "c": -2 / units["c"]}]}
    model = structural(equations, (simulated(80) * units)[list(order)])
    np.testing.assert_allclose(
        model.shocks[list("abc")], structural(OVERIDENTIFIED).shocks, atol=1e-6
    )


def test_the_overidentification_test_has_its_closed_form_its_size_and_power():
    diagonal = structural({name: [name] for name in "abc"}, simulated(1000))
    u, test = diagonal.reduced.residuals, diagonal.overidentification_test()
    assert test.statistic == pytest.approx(-len(u) * np.log(np.linalg.det(u.corr())))
    assert test.degrees_of_freedom == 3
    assert test.p_value < 1e-6
    true = [structural(OVERIDENTIFIED, simulated(60, seed)) for seed in range(100)]
    p_values = [model.overidentification_test(small_sample=True).p_value for model in true]
    assert stats.kstest(p_values, "uniform").pvalue > 0.01
    with pytest.raises(FiscalbookError, match="exactly identified"):
        structural(SIMULTANEOUS).overidentification_test()


def test_a_period_that_a_dummy_fits_does_not_count():
    data = simulated(80)
    reduced = var.fit(data, lags=1, exogenous=pd.Series(data.index == 79, name="last"))
    dummied, cut = (
        var.fit_structural(reduced, OVERIDENTIFIED),
        structural(OVERIDENTIFIED, data[:79]),
    )
    expected = cut.overidentification_test().statistic
    assert dummied.overidentification_test().statistic == pytest.approx(expected)


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        (
            RECURSIVE | {"a": ["a", "b"]},
            "order condition fails. There are 7 .* 'a', 'b' can be mixed",
        ),
        (
            {"a": ["a"], "b": ["b", "c"], "c": ["b", "c"]},
            "rank condition .* only 4 .* of 'b', 'c' can",
        ),
        (RECURSIVE | {n: [{"a": 1, "b": 1}] for n in "ab"}, "'a', 'b' hold too few .* singular"),
        ({"a": ["a"], "b": ["b"]}, "'c' has none"),
        (RECURSIVE | {"d": ["a"]}, "Unknown variable 'd'"),
        (RECURSIVE | {"b": ["B"]}, "Did you mean 'b'"),
        (RECURSIVE | {"b": ["a"]}, "must contain 'b' itself"),
        (RECURSIVE | {"b": []}, "must contain 'b' itself"),
        (RECURSIVE | {"b": ["a", "b", {"a": 1, "b": 2}]}, "combination of the others"),
        (RECURSIVE | {"b": [{"b": np.nan}]}, "finite weights"),
        (RECURSIVE | {"b": [("b", 1)]}, "neither a variable's name"),
        (RECURSIVE | {"b": {"b": 1, "c": -2}}, "must be a list of terms"),
        (np.eye(3), "must map each variable"),
    ],
)
def test_a_bad_scheme_is_refused_with_the_reason(equations, message):
    with pytest.raises(FiscalbookError, match=message):
        structural(equations)


@given(st.lists(st.booleans(), min_size=16, max_size=16))
def test_the_verdict_is_that_of_the_covariance_s_jacobian(pattern):
    free, names = np.reshape(pattern, (4, 4)) | np.eye(4, dtype=bool), np.array(list("abcd"))
    gamma = free * np.random.default_rng(1).standard_normal((4, 4))
    steps = np.eye(16)[free.ravel()].reshape(-1, 4, 4)
    rank = np.linalg.matrix_rank((steps.mT @ gamma + gamma.T @ steps).reshape(-1, 16))
    equations = {str(name): names[row].tolist() for name, row in zip(names, free, strict=True)}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The scheme is identified locally")
        try:
            structural(equations, linear_data(200, 4))
            refused = False
        except FiscalbookError as error:
            refused = "not identified" in str(error)
    assert refused == (rank < free.sum())


def test_only_local_identification_is_flagged():
    """Rubio-Ramírez, Waggoner and Zha's example: one zero in each row, in a cycle."""
    gamma = np.array([[1, 0.5, 0], [0, 1, 0.5], [0.5, 0, 1]])
    with pytest.warns(UserWarning, match="global identification"):
        structural({"a": ["a", "b"], "b": ["b", "c"], "c": ["a", "c"]}, simulated(500, gamma=gamma))
    with warnings.catch_warnings(action="error"):
        structural(SIMULTANEOUS)


@pytest.mark.parametrize("sampler", ["importance_sample", "gibbs_sample"])
def test_samplers_give_the_closed_form_of_a_recursive_scheme(sampler):
    """Each diagonal entry, squared and times its regression's SSR, is chi-squared(T - k + 1)."""
    model = structural(RECURSIVE, simulated(25))
    sample, u = getattr(model, sampler)(), model.reduced.residuals.to_numpy()
    diagonal = np.diagonal(sample.contemporaneous, axis1=1, axis2=2)
    for column in (diagonal**2 * np.linalg.qr(u).R.diagonal() ** 2).T:
        assert stats.kstest(column, stats.chi2(24 - 4 + 1).cdf).statistic < 0.03

    # Given Gamma, the coefficients' errors times Gamma' have the covariance inv(X'X) ⊗ I.
    x = np.c_[np.ones(24), model.reduced.data[:-1]]
    errors = sample.coefficients.values - model.reduced.coefficients.to_numpy()
    white = (np.linalg.cholesky(x.T @ x).T @ errors @ sample.contemporaneous.values.mT).reshape(
        -1, 12
    )
    np.testing.assert_allclose(white.T @ white / len(white), np.eye(12), atol=0.08)


def test_the_samplers_agree_on_a_simultaneous_scheme():
    model = structural(OVERIDENTIFIED, simulated(40))
    first, second = (
        responses.bands(sample.responses(periods=3), level=0.68).values
        for sample in (model.importance_sample(), model.gibbs_sample())
    )
    assert (np.abs(first - second) <= 0.06 * (second[2] - second[0]) + 1e-12).all()


@pytest.mark.parametrize("sampler", ["importance_sample", "gibbs_sample"])
def test_the_sign_rule_and_seeds(sampler):
    nearly_swapped = np.array([[0.02, 1, 0], [0, 1, -2], [1, 0, 2]])
    equations = OVERIDENTIFIED | {"a": ["a", "b"]}
    draw = getattr(structural(equations, simulated(200, gamma=nearly_swapped)), sampler)
    with warnings.catch_warnings(action="ignore", category=var.SamplingWarning):
        ruled, whole = draw(draws=6000, jobs=1), draw(draws=6000, positive_diagonal=False)
        assert ruled.coefficients.equals(draw(draws=6000, jobs=2).coefficients)
        assert not ruled.coefficients.equals(draw(draws=6000, seed=1).coefficients)
    negative = [
        (np.diagonal(each.contemporaneous, axis1=1, axis2=2) < 0).any(axis=1).mean()
        for each in (ruled, whole)
    ]
    assert negative[0] == 0
    assert len(ruled.weights) == 6000
    assert ruled.rejected > 0.05
    assert ruled.rejected == pytest.approx(negative[1], abs=0.03)


def test_few_effective_draws_are_flagged():
    weak = {"a": ["a", {"b": 1, "c": 0.05}], "b": ["a", "b"], "c": ["c"]}
    model = structural(weak, simulated(300, gamma=np.eye(3)))
    with pytest.warns(var.SamplingWarning, match="use gibbs_sample"):
        sample = model.importance_sample(draws=5000)
    assert sample.effective_size == pytest.approx(1 / (sample.weights**2).sum())
    with pytest.warns(var.SamplingWarning, match="raise thin"):
        model.gibbs_sample(thin=1)


@pytest.mark.parametrize("rho", [0.0, 0.5, 0.9])
def test_the_effective_size_of_an_autoregression(rho):
    noise = np.random.default_rng(0).standard_normal((20, 5000, 1))
    size = effective_size(list(lfilter([1], [1, -rho], noise, axis=1)))
    assert size == pytest.approx(noise.size * (1 - rho) / (1 + rho), rel=0.1)


@given(st.lists(st.floats(0, 1), min_size=1, max_size=30).filter(lambda w: sum(w) > 0.01))
def test_resampling_follows_the_weights(weights):
    weights = np.array(weights) / sum(weights)
    picks = systematic_resample(weights, 100, np.random.default_rng(0))
    counts = np.bincount(picks, minlength=len(weights))
    assert np.abs(counts - 100 * weights).max() <= 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model: model.importance_sample(draws=0), "draws must be"),
        (lambda model: model.importance_sample(keep=1.5), "keep must be"),
        (lambda model: model.gibbs_sample(thin=0), "thin must be"),
        (lambda model: model.gibbs_sample(seed=-1), "seed must be"),
        (lambda model: model.responses(periods=0), "periods must be"),
        (lambda model: model.responses(after=99), "one period from 1 to 79"),
        (lambda model: model.counterfactual(without=["z"]), "Unknown shock 'z'"),
        (lambda model: var.fit_structural(model.reduced.data, RECURSIVE), "result of var.fit"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(FiscalbookError, match=message):
        call(structural(RECURSIVE))


def test_a_draws_counterfactual_removes_the_shocks_that_the_draw_implies():
    model = structural(RECURSIVE)
    data, draws = model.reduced.data, model.importance_sample(draws=2000, keep=20)
    assert np.allclose(draws.counterfactual(without=[]), data, atol=1e-9)
    # With no shock at all, history is each draw's forecast from the first period.
    calm, b = draws.counterfactual(without=list(data)).values, draws.coefficients.values
    assert np.allclose(calm[:, 1:], b[:, :1] + calm[:, :-1] @ b[:, 1:])
    # The last shock of a recursive scheme moves only the last variable on impact.
    first = draws.counterfactual(without=data.columns[-1]).isel(time=1).values - data.iloc[1].values
    assert np.abs(first[:, :-1]).max() < 1e-9 < np.abs(first[:, -1]).min()


@pytest.mark.filterwarnings("ignore:The scheme is identified locally")
def test_the_mode_of_a_cycle_of_equations():
    """Against BFGS on the likelihood as the textbooks write it, from many starts."""
    cycle = {"a": ["a", "b"], "b": ["b", "c"], "c": ["c", "d"], "d": ["d", "a"]}
    reduced = var.fit(linear_data(120, 4, seed=0), lags=1)
    u = reduced.residuals.to_numpy()
    sigma = u.T @ u / (len(u) - len(reduced.coefficients))

    def loss(gamma):
        return np.trace(gamma @ sigma @ gamma.T) / 2 - np.linalg.slogdet(gamma).logabsdet

    peaks = [
        optimize.minimize(lambda x: loss(np.diag(x[:4]) + np.roll(np.diag(x[4:]), 1, 1)), start).fun
        for start in np.random.default_rng(0).standard_normal((12, 8))
    ]
    assert loss(var.fit_structural(reduced, cycle).contemporaneous.to_numpy()) == pytest.approx(
        min(peaks)
    )
