"""A call that looks right and is not gets a refusal, a warning or the right value."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fiscalbook import FiscalbookError, data, dsge, report, responses, robustness, var
from helpers import linear_data, threshold_data

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

DATA = linear_data(80)
MODEL = var.fit(DATA, lags=1)
DRAWS = MODEL.bootstrap_responses(draws=20, periods=4)
ONE, MONEY = DRAWS.sel(shock="a", variable="b"), {"output": "b", "spending": "a", "ratio": 5}
SIGNS, WORDS = {"s": {"a": "> 0 at 0"}}, {"caption": "A.", "alt": "B."}
THRESHOLD = var.fit_threshold(threshold_data(150), by="f", lags=1)
TEXT = """
    var y; varexo e u idle; parameters rho; rho = 0.5;
    model; y = rho*y(-1) + e + u + idle; end;
    shocks; var e; stderr 1; var u; stderr 3; end;
    varobs y;
"""
SOLUTION = dsge.parse(TEXT).solve()
US = data.load("afonso_sousa_us", edition="bundled").frame
DEBT = var.DebtIdentity(
    US["d"], regressor=None, spending="g", revenue="t", output="y", prices="p", interest="i"
)


@pytest.mark.parametrize(
    "part",
    [
        lambda x: x.sel(shock=["a"]),
        lambda x: x.sel(shock="a"),
        lambda x: x.sel(shock=["a", "a", "b"]),
        lambda x: x.sel(shock=["a", "b", "c", "c"]),
        lambda x: 100 * x[..., :2],
        lambda x: x.drop_sel(shock="c").median("draw"),
        lambda x: responses.cumulated(x[..., 1:], growth_rates="a"),
        lambda x: responses.fry_pagan(x[..., 1:]),
    ],
)
def test_variance_shares_refuse_a_part_of_the_shocks(part):
    with pytest.raises(FiscalbookError, match=r"every shock.*variance_shares\(paths\)\.sel"):
        responses.variance_shares(part(DRAWS))


def test_variance_shares_take_whatever_leaves_them_right():
    whole = responses.variance_shares(DRAWS)
    for change in (
        lambda x: x.sel(shock=["c", "a", "b"]),
        lambda x: x.sel(variable="b", horizon=[0, 1]),
        lambda x: x.assign_coords(shock=x["shock"].str.upper()),
    ):
        np.testing.assert_allclose(responses.variance_shares(change(DRAWS)), change(whole))
    active = responses.variance_shares(SOLUTION.responses().sel(shock=["e", "u"]))
    np.testing.assert_allclose(active[0, -1, 0], [0.1, 0.9])


def test_a_method_with_one_shock_has_no_variance_shares():
    for paths in (
        var.local_projections(DATA, shock="a", lags=1, periods=2, state=DATA["c"] > 1).draws(),
        var.generalised_responses(THRESHOLD, shock="x", histories=1, paths=1).responses,
    ):
        with pytest.raises(FiscalbookError, match="one shock at a time"):
            responses.variance_shares(paths)


def test_variance_shares_under_relative_irf():
    text = TEXT + "stoch_simul(order=1, relative_irf);"
    with pytest.warns(UserWarning, match="relative_irf"):
        responses.variance_shares(dsge.parse(text).solve().responses())


@pytest.mark.parametrize("unit", [1, 1e9])
def test_there_is_no_multiplier_while_spending_is_restricted_to_zero(unit):
    table = {"news": {"c": "= 0 at 0, > 0 at 1"}}
    paths = var.sign_restrictions(var.fit(unit * DATA, lags=1), table, draws=20).responses(
        periods=2
    )
    news = paths.sel(shock="news")
    assert news.sel(variable="c", horizon=0).any()  # rounding error
    found = responses.multiplier(news, output="a", spending="c", ratio=1)
    assert found[:, 0].isnull().all()
    expected = news.sel(variable="a").sum("horizon") / news.sel(variable="c", horizon=1)
    np.testing.assert_allclose(found[:, 1], expected)


def test_rotations_of_one_draw_count_as_one():
    with pytest.warns(var.SamplingWarning, match="500 draws are worth only 1 "):
        found = var.sign_restrictions(MODEL, SIGNS, draws=500, rotations=1000)
    assert (found.distinct, found.effective_size) == (1, pytest.approx(1))
    assert var.sign_restrictions(MODEL, SIGNS, draws=500, rotations=5).effective_size == (
        pytest.approx(100)
    )
    zeros = var.sign_restrictions(MODEL, {"s": {"a": "= 0 at 1"}}, draws=60, rotations=3)
    by_draw = zeros.weights().values.reshape(20, 3).sum(axis=1)
    assert zeros.effective_size == pytest.approx(1 / (by_draw**2).sum())


def test_generalised_responses_name_an_explosive_regime():
    slopes = THRESHOLD.coefficients["high"].copy()
    slopes.iloc[1:] = [[1.2, 0], [0, 0.1]]
    wild = replace(THRESHOLD, coefficients={**THRESHOLD.coefficients, "high": slopes})
    small = {"shock": "x", "periods": 3, "paths": 2}
    with pytest.warns(var.ExplosiveRegimeWarning, match="'high'.*1.200"):
        found = var.generalised_responses(wild, histories=2, **small)
    with pytest.warns(var.ExplosiveRegimeWarning, match="'high'"):
        draws = var.bootstrap_generalised_responses(wild, draws=2, **small)
    assert found.explosive == ("high",)
    assert found.responses.attrs["explosive"] == draws.attrs["explosive"] == "high"
    assert not var.generalised_responses(THRESHOLD, histories=2, **small).explosive


def test_an_explosive_linear_var_says_so_where_it_matters():
    growing = DATA.add(1.1 ** np.arange(80), axis=0)
    model = var.fit(growing, lags=1)
    model.responses(periods=4)
    recursive = {"a": ["a"], "b": ["a", "b"], "c": ["a", "b", "c"]}
    for call in (
        model.responses,
        lambda: model.forecast(periods=20),
        lambda: model.bootstrap_responses(draws=5),
        var.sign_restrictions(model, SIGNS, draws=5).responses,
        var.fit_structural(model, recursive).responses,
        var.external_instruments(model, model.residuals["a"] + DATA["b"] / 9, shocks="a").responses,
    ):
        with pytest.warns(UserWarning, match="explosive: its largest root is 1.1"):
            call()


def test_unconverged_chains_warn_whoever_has_not_looked():
    sample = SOLUTION.simulate(periods=40)
    problem = dsge.Estimation(
        dsge.parse(TEXT), sample, priors={"rho": dsge.Prior("beta", 0.5, 0.2)}
    )
    short = problem.sample(draws=100, mode=problem.find_mode(starts=1))
    with pytest.warns(UserWarning, match="have not converged"):
        short.responses(periods=2)
    with pytest.warns(UserWarning, match="have not converged"):
        assert np.isfinite(replace(short).log_marginal_likelihood)
    seen = replace(short)
    assert "not converged" in repr(seen)
    seen.responses(periods=2)


def test_a_regressor_that_is_only_called_trend_keeps_its_values():
    years = pd.Series(US.index.year + US.index.quarter / 4, US.index, name="trend")
    reduced = var.fit(US[["g", "y"]], lags=1, exogenous=years)
    model = var.fit_structural(reduced, {"g": ["g"], "y": ["g", "y"]})
    np.testing.assert_allclose(model.counterfactual(without=[]), reduced.data)


def test_an_interval_follows_its_labels():
    assert report.interval(pd.Series({"mean": 2, "lower": 1, "upper": 3}), 0) == "2 (1 to 3)"
    band = responses.bands(ONE[:, 0])
    assert report.interval(band[::-1]) == report.interval(band)


def bound():
    return dsge.parse("""
        var y z; varexo e;
        model; z = e; [name='y', relax='c'] y = e; [name='y', bind='c'] y = -1; end;
        occbin_constraints; name 'c'; bind z <= -1; relax z > -1; end;
    """)


YEARS = pd.period_range("1800", periods=len(US), freq="Y")
NAMED = DRAWS.sel(shock="a").assign_coords(variable=["spending", "output", "interest"])
REFUSED = [
    (lambda: responses.bands(ONE, level=90), "such as 0.9"),
    (lambda: responses.multiplier(responses.bands(DRAWS), **MONEY), "ends of a band"),
    (lambda: responses.cumulated(responses.bands(DRAWS), growth_rates="a"), "ends of a band"),
    (lambda: responses.variance_shares(responses.bands(DRAWS)), "ends of a band"),
    (lambda: responses.multiplier(DRAWS[:, 1:], **MONEY), "every horizon from 0"),
    (lambda: responses.p_value(ONE > 0), "not True or False"),
    (lambda: responses.labelled(DRAWS.values, [*"aab"], [*"abc"]), "name of its own"),
    (lambda: var.linearity_test(THRESHOLD, wild="no"), "True or False"),
    (lambda: var.generalised_responses(THRESHOLD, shock="x", switching="False"), "True or False"),
    (
        lambda: replace(DEBT, ratio=US["d"].set_axis(YEARS)).path(US[[*"gtypi"]].set_axis(YEARS)),
        "periods_per_year=1",
    ),
    (lambda: SOLUTION.moments(hp_filter=True), "1600"),
    (lambda: report.table(ONE, "A.", horizons=[4, 8]), "none of the horizons"),
]
DOUBTED = [
    (lambda: responses.bands(ONE, level=0.1), "level=0.9"),
    (lambda: MODEL.forecast(level=0.05), "level=0.95"),
    (lambda: var.LinearityTest(1, np.ones(9)).critical_value(0.05), "level=0.95"),
    (lambda: responses.multiplier(DRAWS, **MONEY | {"ratio": 0.2}), "its inverse, 5"),
    (
        lambda: responses.multiplier(
            responses.cumulated(DRAWS, growth_rates="b").sel(shock="a"), growth_rates="b", **MONEY
        ),
        "cumulated already",
    ),
    (lambda: var.fit(DATA, lags=1, deterministic="trend"), "no constant"),
    (
        lambda: var.sign_restrictions(MODEL, {k: {} for k in "xyz"}, others=SIGNS["s"], draws=1),
        "apply to none",
    ),
    (lambda: var.signs_hold(DRAWS.where(DRAWS["draw"] > 0), {"a": SIGNS["s"]}), "NaN"),
    (lambda: DEBT.path(US[[*"gtypi"]].assign(i=US["i"] / 100)), "percent a year"),
    (lambda: DEBT.path((US[[*"gtyp"]] / 100).assign(i=US["i"])), "plain logarithms"),
    (lambda: SOLUTION.simulate(shocks=pd.DataFrame({"e": 1}, [1, 2, 3, 9])), "from 3 to 9"),
    (lambda: bound().occbin(shocks=pd.DataFrame({"e": -2}, [5])), "numbered 5"),
    (lambda: bound().occbin(shocks=pd.DataFrame({"e": -2}, [1, 5])), "from 1 to 5"),
    (
        lambda: dsge.Estimation(
            dsge.parse(TEXT),
            SOLUTION.simulate(periods=9),
            priors={"rho": dsge.Prior("uniform", 0, 1)},
        ),
        r"support=\(0, 1\)",
    ),
    (lambda: robustness.estimate(ONE[:, 0], above=0), "as draws="),
    (lambda: robustness.estimate(1, band=responses.bands(ONE[:, 0])[::2], above=0), "a 95% band"),
    (lambda: report.interval([3, 2, 1]), "lower end is above"),
    (lambda: report.shade(report.panels()[1][0, 0], DATA["a"]), "Give a condition"),
    (lambda: report.responses(NAMED, units={"intrest": "Points"}, **WORDS), "'interest'"),
    (
        lambda: report.table(pd.DataFrame({"p-value": [1]}), "A.", digits={"P-value": 3}),
        "'p-value'",
    ),
]


@pytest.mark.parametrize(("call", "message"), REFUSED)
def test_refused(call, message):
    with pytest.raises(FiscalbookError, match=message):
        call()


@pytest.mark.parametrize(("call", "message"), DOUBTED)
def test_doubted(call, message):
    with pytest.raises(UserWarning, match=message):
        call()


def test_a_doubt_changes_no_result():
    with warnings.catch_warnings(action="ignore"):
        narrow = responses.bands(ONE, level=0.1)
    np.testing.assert_allclose(narrow, np.quantile(ONE, [0.45, 0.5, 0.55], axis=0))
