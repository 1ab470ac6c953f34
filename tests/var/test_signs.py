import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, stats

from fiscalbook import FiscalbookError, responses, var

NAMES = list("abcde")


def fitted(n=3, lags=2, periods=80, seed=0):
    rng = np.random.default_rng(seed)
    mixing = np.eye(n) + 0.4 * rng.standard_normal((n, n))
    slopes = 0.5 * np.eye(n) + 0.1 * rng.standard_normal((n, n))
    values = rng.standard_normal((periods, n)) @ mixing.T
    for t in range(1, periods):
        values[t] += slopes @ values[t - 1]
    index = pd.period_range("1990Q1", periods=periods, freq="Q")
    data = pd.DataFrame(values + 3, index, NAMES[:n])
    return var.fit(data, lags=lags, deterministic=("constant", "trend"))


@st.composite
def schemes(draw):
    """A VAR and a table with as many zeros as fit, or fewer, and up to two signs a shock."""
    n, lags = draw(st.integers(2, 5)), draw(st.integers(1, 3))
    cells = st.tuples(st.sampled_from(NAMES[:n]), st.integers(0, 3))
    rows, zeros = {}, []
    for j in range(draw(st.integers(1, n))):
        count = draw(st.integers(0, n - 1 - j))
        chosen = draw(st.lists(cells, min_size=count, max_size=count, unique=True))
        free = [name for name in NAMES[:n] if name not in dict(chosen)]
        row = {name: [f"= 0 at {h}" for v, h in chosen if v == name] for name in dict(chosen)}
        for name in free[: 2 if count < n - 1 - j else 1]:
            row[name] = [f"{draw(st.sampled_from('<>'))} 0 at {draw(st.integers(0, 3))}"]
        rows[f"s{j}"] = {name: ", ".join(words) for name, words in row.items()}
        zeros += [(f"s{j}", *cell) for cell in chosen]
    listed = {name: rows[name] for name in draw(st.permutations(list(rows)))}
    return fitted(n, lags, seed=draw(st.integers(0, 99))), listed, zeros


@given(schemes(), st.integers(1, 5))
def test_every_accepted_draw_is_a_structural_var_with_the_restrictions(scheme, rotations):
    model, table, zeros = scheme
    found = var.sign_restrictions(model, table, draws=40, rotations=rotations)
    theta = found.responses(periods=5)
    assert found.tried >= found.accepted == theta.sizes["draw"] == 40 >= found.distinct
    assert list(theta["shock"].values[: len(table)]) == list(table)
    assert var.signs_hold(theta, table).all()
    for shock, name, horizon in zeros:
        assert abs(theta.sel(shock=shock, variable=name, horizon=horizon)).max() < 1e-10
    impact = theta.values[:, 0]
    np.testing.assert_allclose(impact @ impact.mT, found.covariance(), atol=1e-10)
    np.testing.assert_allclose(responses.variance_shares(theta).sum("shock"), 1)
    for start in None, "2005Q3":
        total = found.history(start=start).sum("shock")
        data = model.data[start:].tail(len(model.residuals))
        np.testing.assert_allclose(total, np.broadcast_to(data, total.shape), rtol=1e-7, atol=1e-7)
    assert 1 <= found.effective_size <= 40 + 1e-9


def test_a_shocks_history_is_its_series_convolved_with_its_responses():
    found = var.sign_restrictions(fitted(), {"s": {"a": "> 0 at 0"}}, draws=3)
    theta = found.responses(periods=8).sel(draw=2, variable="b", shock="s")
    shocks = found.shock_series().sel(draw=2, shock="s")[-8:]
    history = found.history(start="2008Q1").sel(draw=2, variable="b", shock="s")
    np.testing.assert_allclose(history, np.convolve(theta, shocks)[:8])


@pytest.mark.parametrize(("prior", "lost"), [("uhlig", 0), ("diffuse", 8)])
def test_the_posterior_has_the_normal_wishart_moments(prior, lost):
    model = fitted(periods=42)
    draws = model.posterior(draws=40_000, prior=prior)
    u = model.residuals.to_numpy()
    sigma = u.T @ u / (len(u) - lost - 3 - 1)
    np.testing.assert_allclose(draws["covariance"].mean("draw"), sigma, atol=0.01)
    lagged = [model.data.shift(lag) for lag in (1, 2)]
    x = pd.concat([model.exogenous, *lagged], axis=1).dropna().to_numpy()
    spread = np.sqrt(np.outer(np.diag(np.linalg.inv(x.T @ x)), np.diag(sigma)))
    np.testing.assert_allclose(draws["coefficients"].std("draw"), spread, rtol=0.02)
    gaps = (draws["coefficients"].mean("draw") - model.coefficients.to_numpy()) / spread
    assert abs(gaps).max() < 0.02
    free = var.sign_restrictions(model, {}, draws=40_000, prior=prior)
    np.testing.assert_allclose(free.covariance().mean("draw"), sigma, atol=0.01)


def test_unrestricted_rotations_are_uniform():
    found = var.sign_restrictions(fitted(4), {}, draws=4000)
    q = np.linalg.solve(np.linalg.cholesky(found.covariance()), found.responses().values[:, 0])
    for entry in q.reshape(4000, -1).T:  # (q + 1) / 2 is Beta((n-1)/2, (n-1)/2)
        assert stats.kstest((entry + 1) / 2, stats.beta(1.5, 1.5).cdf).pvalue > 1e-3
    assert (found.tried, found.distinct) == (4000, 4000)
    assert found.effective_size == pytest.approx(4000)


def test_two_impact_signs_pass_as_often_as_geometry_says():
    model = fitted(periods=5000)
    found = var.sign_restrictions(model, {"s": {"a": "> 0 at 0", "b": "< 0 at 0"}}, draws=20_000)
    expected = np.arccos(model.residuals.corr().loc["a", "b"]) / np.pi
    assert found.accepted / found.tried == pytest.approx(expected, abs=0.01)
    np.testing.assert_allclose(found.rejections(), 1 - expected, atol=0.02)


def test_a_full_triangle_of_zeros_is_cholesky():
    table = {
        "a": {"a": "> 0 at 0"},
        "c": {"a": "= 0 at 0", "b": "= 0 at 0", "c": "> 0 at 0"},
        "b": {"a": "= 0 at 0", "b": "> 0 at 0"},
    }
    found = var.sign_restrictions(fitted(), table, draws=50, rotations=10)
    impact = found.responses().sel(horizon=0, shock=["a", "b", "c"])
    np.testing.assert_allclose(impact, np.linalg.cholesky(found.covariance()), atol=1e-12)
    assert (found.tried, found.distinct) == (50, 5)


def test_the_order_of_the_shocks_matters_until_the_draws_are_weighted():
    table = {"x": {"a": "= 0 at 0", "b": "> 0 at 0"}, "y": {"b": "= 0 at 1", "c": "> 0 at 0"}}
    plain, weighted, errors = [], [], []
    for order in table, dict(reversed(table.items())):
        found = var.sign_restrictions(fitted(), order, draws=40_000)
        impact = found.responses(periods=1).sel(horizon=0, shock=["x", "y"])
        marks, w = abs(impact) > 0.5, found.weights()
        plain.append(marks.mean("draw"))
        weighted.append((marks * w).sum("draw"))
        errors.append(((w * (marks - weighted[-1])) ** 2).sum("draw"))
        again = found.reweighted().responses(periods=1).sel(horizon=0, shock=["x", "y"])
        np.testing.assert_allclose((abs(again) > 0.5).mean("draw"), weighted[-1], atol=0.01)
    noise = np.sqrt(sum(errors)) + 1e-9
    assert (abs(weighted[0] - weighted[1]) < 4 * noise).all()
    assert (abs(plain[0] - plain[1]) > 10 * noise).any()
    assert found.reweighted().effective_size == pytest.approx(40_000)


def numerical_log_weight(theta, zeros):
    """Algorithm 3 of Arias, Rubio-Ramírez and Waggoner for a VAR(1) with a constant."""
    n = theta.shape[1]
    anchors = np.random.default_rng(1).standard_normal((n, n, n))

    def reduced(x):
        a0, rest = x[: n * n].reshape(n, n), x[n * n :].reshape(-1, n)
        b, sigma = rest @ np.linalg.inv(a0), np.linalg.inv(a0 @ a0.T)
        p = np.linalg.cholesky(sigma)
        q, paths = p.T @ a0, [p, b[-n:].T @ p, b[-n:].T @ b[-n:].T @ p]
        parts, restricted = [b.ravel(), sigma.ravel()], []
        for j in range(n):
            rows = [paths[h][i] for shock, h, i in zeros if shock == j]
            restricted += [row @ q[:, j] for row in rows]
            fixed = [*q.T[:j], *rows]
            basis, r = np.linalg.qr(np.array([*fixed, *anchors[j, len(fixed) :]]).T)
            parts.append((basis * np.sign(np.diag(r)))[:, len(fixed) :].T @ q[:, j])
        return np.concatenate(parts), np.array(restricted)

    a0 = np.linalg.inv(theta[0]).T
    b = np.vstack([np.ones((2, n)), (theta[1] @ np.linalg.inv(theta[0])).T])
    x = np.concatenate([a0.ravel(), (b @ a0).ravel()])
    steps = [(reduced(x + h), reduced(x - h)) for h in 1e-6 * np.eye(len(x))]
    mapping, surface = (np.array([(a[k] - z[k]) / 2e-6 for a, z in steps]).T for k in (0, 1))
    along = mapping @ linalg.null_space(surface)
    volume = np.linalg.slogdet(along.T @ along)[1] / 2
    return -(2 * n + len(b) + 1) * np.linalg.slogdet(a0)[1] - volume


def test_the_weights_equal_those_from_numerical_volume_elements():
    table = {"x": {"a": "= 0 at 0, 2"}, "y": {"b": "= 0 at 1"}}
    found = var.sign_restrictions(fitted(4, lags=1), table, draws=6)
    zeros = [(0, 0, 0), (0, 2, 0), (1, 1, 1)]
    logs = np.array([numerical_log_weight(x, zeros) for x in found.responses(periods=2).values])
    np.testing.assert_allclose(found.weights(), np.exp(logs) / np.exp(logs).sum(), rtol=1e-5)
    assert found.weights().max() > 1.5 * found.weights().min()


def test_draws_depend_on_the_seed_and_not_on_the_workers_or_their_number():
    def run(**options):
        table = {"s": {"a": "> 0 at 0-3", "b": "< 0 at 0-3", "c": "> 0 at 1"}}
        return var.sign_restrictions(fitted(), table, **options).responses()

    few = run(draws=300, jobs=1)
    xr.testing.assert_equal(few, run(draws=900, jobs=2)[:300])
    assert not few.equals(run(draws=300, seed=1))


def test_a_hopeless_search_stops_and_names_the_clash():
    table = {"s": {"b": "> 0 at 0", "a": "> 0 at 0, < 0 at 1"}}
    data = pd.DataFrame(np.random.default_rng(0).standard_normal((20_000, 2)).cumsum(axis=0))
    with pytest.raises(FiscalbookError, match=r"of [\d,]+ rotations met") as error:
        var.sign_restrictions(
            var.fit(data.set_axis(["a", "b"], axis=1), lags=1), table, draws=10**5
        )
    assert "s: b > 0 at 0" in str(error.value).splitlines()[3]
    assert int(str(error.value).split()[2].replace(",", "")) < 10**6


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ({"s": {"a": "= 0 at 0-2"}}, {}, "at most 2, but 's' has 3"),
        ({s: {"a": "= 0 at 0-1"} for s in "xy"}, {}, "has 2: 'x', 'y'"),
        ({}, {"others": {"a": "= 0 at 0"}}, "zeros are impossible"),
        ({s: {} for s in "wxyz"}, {}, "the table names 4"),
        ({"s": {"A": "> 0 at 0"}}, {}, "Did you mean 'a'"),
        ({"s": {"a": "> 0 at 0-2, = 0 at 2"}}, {}, "horizon 2 two signs"),
        ({"s": {"a": "+"}}, {}, "'a' under 's' reads '\\+'"),
        ({"s": {"a": "> 0 at 3-1"}}, {}, "must rise"),
        ({"s": {"a": "> 0 at 0-999999999"}}, {}, "400 at most"),
        ({"a": "> 0 at 0"}, {}, "by shock, then by variable"),
        ({"no shocks": {}}, {}, "is taken"),
        ({}, {"prior": "flat"}, "diffuse, uhlig"),
        ({}, {"rotations": 0}, "rotations must be"),
        ({"s": {"a": "> 0 at 0", "b": "< 0 at 0"}}, {"max_tries": 1001}, "max_tries = 1,001"),
    ],
)
def test_mistakes_are_named(table, options, message):
    with pytest.raises(FiscalbookError, match=message):
        var.sign_restrictions(fitted(), table, **options)


def test_history_needs_a_period_of_the_sample():
    with pytest.raises(FiscalbookError, match="from 1990Q3 to 2009Q4"):
        var.sign_restrictions(fitted(), {}, draws=2).history(start="1990Q1")


def test_signs_hold_reads_any_responses():
    theta = responses.labelled([[[[1.0]], [[1e-12]]], [[[-1.0]], [[np.nan]]]], ["y"], ["e"])
    with pytest.warns(UserWarning, match="NaN, and count as failing"):
        held = var.signs_hold(theta, {"e": {"y": "> 0 at 0; = 0 at 1"}}).to_pandas()
    assert held.T.to_dict("list") == {
        "e: y > 0 at 0": [True, False],
        "e: y = 0 at 1": [True, False],
    }


def test_fry_pagan_is_indifferent_to_units_and_to_rounding_in_zeros():
    rng = np.random.default_rng(0)
    values = rng.standard_normal((201, 4, 2, 1))
    values[77] = np.median(values, axis=0) + 0.01
    values[:, 0, 0] *= 1e-16
    values[77, 0, 0] = 1e-13
    values[:, :, 1] *= 1e6
    assert responses.fry_pagan(responses.labelled(values, "xy", "e"))["draw"].item() == 77
