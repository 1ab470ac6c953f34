import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from fiscalbook import FiscalbookError, dsge, responses
from fiscalbook.cli import main
from fiscalbook.dsge import _sweep
from helpers import ROOT

KATO = ROOT / "book" / "models" / "kato_miyamoto.mod"
BROCK_MIRMAN = """
var c k a; varexo e; parameters alpha beta; alpha = 0.3; beta = 0.95;
model;
  1/c = beta*alpha*exp(a(+1))*k^(alpha - 1)/c(+1);
  c + k = exp(a)*k(-1)^alpha;
  a = 0.8*a(-1) + e;
end;
shocks; var e; stderr 0.1; end;
"""
NEW_KEYNESIAN = """
var x pi i u; varexo e; parameters phi rho; phi = 1.5; rho = 0.5;
model(linear);
  x = x(+1) - (i - pi(+1));
  pi = 0.99*pi(+1) + 0.1*x;
  i = phi*pi + u;
  u = rho*u(-1) + e;
end;
shocks; var e = 1; end;
"""


def small(equations, variables="y", extra=""):
    return dsge.parse(
        f"var {variables}; varexo e; model; {equations} end; shocks; var e = 1; end; {extra}"
    )


@pytest.mark.parametrize("start", ["", "initval; k = 1; c = 1; end;", "initval; k = 0.1; end;"])
def test_brock_mirman_closed_form(start):
    solution = dsge.parse(BROCK_MIRMAN + start).solve()
    k = (0.3 * 0.95) ** (1 / 0.7)
    c = k**0.3 - k
    assert_allclose(solution.steady_state, [c, k, 0], atol=1e-12)
    rule = solution.decision_rule
    assert list(rule) == ["k(-1)", "a(-1)", "e"]
    assert_allclose(rule, [[0.3 * c / k, 0.8 * c, c], [0.3, 0.8 * k, k], [0, 0.8, 1]], atol=1e-11)


def test_new_keynesian_closed_form():
    found = dsge.parse(NEW_KEYNESIAN).solve().responses(periods=4).squeeze()
    pi = -0.1 / ((1 - 0.99 * 0.5) * 0.5 + 0.1 * (1.5 - 0.5))
    assert found.dims == ("horizon", "variable")
    assert_allclose(found.sel(variable="pi"), pi * 0.5 ** np.arange(4))


@given(st.integers(0, 10_000), st.integers(1, 5), st.integers(0, 3), st.integers(0, 3))
def test_a_random_stable_models_solution_satisfies_its_equations(seed, n, lags, leads):
    """The current coefficients dominate, so the model has exactly one stable solution."""
    rng, shifts = np.random.default_rng(seed), range(-lags, leads + 1)
    a = {
        s: rng.uniform(-1, 1, (n, n)) * (rng.random((n, n)) < 0.6) * 0.9 / (n * len(shifts))
        for s in shifts
    }
    d, units = rng.standard_normal((2, n)), 10.0 ** rng.integers(-3, 4, n)
    text = f"var {' '.join(f'y{i}' for i in range(n))}; varexo e; parameters k; k = 1; model;"
    for i in range(n):
        terms = (
            f"{a[s][i, j] * units[i] / units[j]}*y{j}({s})"
            for s in shifts
            for j in range(n)
            if a[s][i, j]
        )
        text += (
            f"y{i} = {' + '.join([*terms, '0'])} + k*{units[i]}*({d[0, i]}*e + {d[1, i]}*e(-2));"
        )
    model = dsge.parse(text + "end; shocks; var e = 1; end;")
    path = model.solve().responses(periods=400)[0, ..., 0].values / units
    y, e = np.vstack([np.zeros((3, n)), path]), np.eye(30)[3]
    for t in range(3, 25):
        right = sum(a[s] @ y[t + s] for s in shifts) + d[0] * e[t] + d[1] * e[t - 2]
        assert_allclose(y[t], right, atol=1e-9)
    assert abs(path[-1]).max() < 1e-4
    fast = model.solve_many(pd.DataFrame({"k": [2.0]}), periods=25).responses[0, ..., 0]
    assert_allclose(fast / units, 2 * path[:25], atol=1e-9)


@pytest.mark.parametrize(
    "function",
    [
        *("exp", "log", "ln", "log10", "sqrt", "cbrt", "abs", "sin", "cos", "tan", "asin", "acos"),
        *("atan", "sinh", "cosh", "tanh", "asinh", "atanh", "erf", "erfc", "normcdf", "normpdf"),
    ],
)
def test_functions_and_their_derivatives(function):
    from scipy import special, stats

    known = {"ln": np.log, "normcdf": stats.norm.cdf, "normpdf": stats.norm.pdf}
    f = known.get(function) or getattr(np, function, None) or getattr(special, function)
    model = small(f"y = {function}(0.4 + e);")
    solution = model.solve()
    assert solution.steady_state["y"] == pytest.approx(f(0.4))
    assert solution.decision_rule.loc["y", "e"] == pytest.approx((f(0.40001) - f(0.39999)) / 2e-5)
    compiled = model.solve_many(pd.DataFrame(index=[0]), periods=1)
    assert compiled.responses.item() == pytest.approx(solution.decision_rule.loc["y", "e"])


def test_a_power_has_a_slope_at_zero():
    assert small("y = 0.5*y(-1) + y^2 + e;").solve().decision_rule.loc["y"].tolist() == [0.5, 1]


def test_moments_of_an_autoregression_and_a_random_walk():
    solution = small(
        "y = 0.8*y(-1) + e; p = p(-1) + y; d = p - p(-1); big = 1e9*y;", "y p d big"
    ).solve()
    moments = solution.moments(lags=2)
    assert_allclose(moments.std, np.array([1, np.nan, 1, 1e9]) / 0.6)
    assert_allclose(moments.autocorrelation.loc["d"], [0.8, 0.64])
    assert solution.responses(periods=200).sel(variable="p")[0, -1] == pytest.approx(5)


def test_simulation_moments_and_variance_shares_agree():
    from statsmodels.tsa.filters.hp_filter import hpfilter

    solution = dsge.load(ROOT / "tests/models/growth.mod").solve()
    sample, plain = solution.simulate(periods=100_000, seed=1), solution.moments(hp_filter=0)
    assert_allclose(sample.mean(), solution.steady_state, atol=0.005)
    assert_allclose(sample.std(), plain.std, rtol=0.05)
    assert hpfilter(sample["y"])[0].std() == pytest.approx(solution.moments().std["y"], rel=0.02)
    shares = responses.variance_shares(solution.responses(periods=2000))
    assert_allclose(shares[0, -1], plain.variance_shares, atol=1e-10)


def test_simulation_with_given_shocks():
    solution = small("y = 1 + 0.5*y(-1) + e;").solve()
    assert_allclose(solution.simulate(shocks=pd.DataFrame({"e": [1, 0, 2]}))["y"], [3, 2.5, 4.25])
    with pytest.raises(FiscalbookError, match="Unknown shock 'u'"):
        solution.simulate(shocks=pd.DataFrame({"u": [1]}))


def test_a_unit_root_keeps_the_level_that_initval_gives():
    model = small(
        "P = P(-1)*infl; infl = exp(e); W = 2*P;", "P infl W", "initval; P = 3; infl = 1; end;"
    )
    assert_allclose(model.solve().steady_state, [3, 1, 6])


def test_nocheck_still_searches_and_allows_a_drift():
    assert small("y = 1 + 0.5*y(-1) + e;", extra="steady(nocheck);").solve().steady_state["y"] == 2
    drift = "var y; varexo e; model(linear); y = 1 + y(-1) + e; end; shocks; var e = 4; end;"
    assert (dsge.parse(drift + "steady(nocheck);").solve().responses() == 2).all()


@pytest.mark.parametrize(
    ("model", "verdict", "message"),
    [
        (("y = 2*y(+1) + e;",), "indeterminate", "0 explosive roots for 1 forward-looking.*timing"),
        (("y = 2*y(-1) + e;",), "explosive", "1 explosive root for 0 forward-looking.*timing"),
        (
            ("y = 2*y(-1) + e; x = 2*x(+1);", "y x"),
            "rank failure",
            "1 explosive root.*rank condition",
        ),
        (("y + x = e; 2*y + 2*x = 2*e;", "y x"), "rank failure", "do not determine y, x"),
        (("y = sqrt(y(-1)) + e;",), "rank failure", "no finite derivative with respect to y"),
        (("[name='never'] y^2 = -1 + e;",), "no steady state", "equation 1, 'never'.*residual 1"),
        (
            ("y = e; x = 1 + y;", "y x", "steady_state_model; x = 3; end;"),
            "no steady state",
            r"equations:\n  equation 2, The model, line 1: residual 2$",
        ),
        (
            ("y = e;", "y", "steady_state_model; y = log(-1); end;"),
            "no steady state",
            "real number for y",
        ),
        (("y = e;", "y", "shocks; var e = -1; end;"), "invalid parameters", "variance is negative"),
    ],
)
def test_failures_speak_economics(model, verdict, message):
    with pytest.raises(dsge.SolutionError, match=message) as caught:
        small(*model).solve()
    assert pickle.loads(pickle.dumps(caught.value)).verdict == verdict


def test_parameters_flow_into_those_computed_from_them():
    model = dsge.parse(
        "var y; varexo e; parameters a b lambda; a = 0.1; b = 2*a; half = b/2;"
        "\nmodel; y = b*y(-1) + lambda*e; end; shocks; var e; stderr half; end;"
    )
    with pytest.raises(dsge.ModelFileError, match="line 1: the parameter 'lambda' has no value"):
        model.solve()
    assert_allclose(model.solve({"a": 0.25, "lambda": 4}).responses(periods=2).squeeze(), [1, 0.5])
    assert model.solve({"b": 0.9, "lambda": 1}).parameters.tolist() == [0.1, 0.9, 1]
    with pytest.raises(FiscalbookError, match="Did you mean 'lambda'"):
        model.solve({"lamda": 1})
    with pytest.raises(FiscalbookError, match="finite number"):
        model.solve({"a": np.nan})
    with pytest.raises(FiscalbookError, match="kappa is computed by steady_state_model"):
        dsge.load(KATO).solve({"kappa": 1})


def test_solve_many_follows_the_taylor_principle():
    draws = pd.DataFrame({"phi": [0.99, 1.01, 2, 2], "rho": [0.5, 0.5, 1, 1.01]}, list("abcd"))
    found = dsge.parse(NEW_KEYNESIAN).solve_many(draws)
    assert found.verdict.tolist() == ["indeterminate", "determinate", "determinate", "explosive"]
    assert found.responses.isnull().all(["horizon", "variable", "shock"]).values.tolist() == [
        1,
        0,
        0,
        1,
    ]
    assert found.steady_state.loc["a"].isna().all()


@pytest.mark.parametrize(
    ("file", "ranges"),
    [
        ("book/models/kato_miyamoto.mod", {"mu": (1, 20), "rho_g": (0, 1), "sigma": (0.5, 5)}),
        ("tests/models/growth.mod", {"alpha": (0.25, 0.4), "beta": (0.98, 0.995)}),
        ("tests/models/language.mod", {"alpha": (0.25, 0.4), "N": (0.5, 1.5)}),
    ],
)
def test_the_fast_path_equals_the_plain_one(file, ranges, monkeypatch):
    model, rng, calls = dsge.load(ROOT / file), np.random.default_rng(0), []
    draws = pd.DataFrame({name: rng.uniform(*ends, 600) for name, ends in ranges.items()})
    solve = _sweep.first_order
    monkeypatch.setattr(_sweep, "first_order", lambda *given: calls.append(1) or solve(*given))
    one, two = (model.solve_many(draws, periods=12, jobs=jobs) for jobs in (1, 2))
    assert len(calls) == 2  # each call finds one starting point; the compiled code does the rest
    assert one.responses.equals(two.responses)
    for k in range(0, 600, 50):
        plain = model.solve(draws.loc[k])
        assert_allclose(one.responses[k], plain.responses(periods=12)[0], rtol=1e-7, atol=1e-11)
        assert_allclose(one.steady_state.loc[k], plain.steady_state, atol=1e-8)


@pytest.mark.parametrize(
    "equations",
    [
        "x = a*x(+1) + b*y + e; y = c*y(-1) + x/2 + e(-2);",
        "x = a*x(+1) + e; y = b*y(-1) + c*y(-2) + e;",  # one part may explode, the other not
        "x(+1) = a*y(-1) + e; y = b*x(-1) + c*y(+1);",  # no equation holds today's x
    ],
)
def test_a_sweeps_verdicts_and_responses_are_those_of_qz(equations):
    model = dsge.parse(
        f"var x y; varexo e; parameters a b c; model; {equations} end; shocks; var e = 1; end;"
    )
    found = model.sweep(dict.fromkeys("abc", (-2, 2)), draws=150, periods=6)
    assert found.verdict.nunique() >= 3
    for k, values in found.parameters.iterrows():
        try:
            plain = model.solve(values).responses(periods=6)[0]
        except dsge.SolutionError as error:
            assert found.verdict[k] == error.verdict
            assert found.responses[k].isnull().all()
        else:
            assert_allclose(found.responses[k], plain, rtol=1e-7, atol=1e-9)


def test_a_sweep_draws_from_its_ranges_and_keeps_the_named_variables():
    model, ranges = dsge.parse(NEW_KEYNESIAN), {"phi": (0.5, 2), "rho": (0.3, 0.3)}
    found = model.sweep(ranges, draws=300, periods=3, variables=["i", "x"], seed=4)
    drawn = np.random.default_rng(4).uniform([0.5, 0.3], [2, 0.3], (300, 2))
    assert found.parameters.equals(pd.DataFrame(drawn, columns=["phi", "rho"]))
    assert ((found.verdict == "determinate") == (drawn[:, 0] > 1)).all()
    everything = model.solve_many(found.parameters, periods=3).responses
    assert found.responses.equals(everything.sel(variable=["i", "x"]))


@pytest.mark.parametrize(
    ("ranges", "options", "message"),
    [
        *(({"phi": ends}, {}, "range of phi") for ends in [(2, 1), 2, (1, np.inf), "12", [1] * 3]),
        ({}, {}, "Give a range"),
        ({"ph": (1, 2)}, {}, "Did you mean 'phi'"),
        ({"phi": (1, 2)}, {"variables": ["y"]}, "Unknown variable 'y'"),
        ({"phi": (1, 2)}, {"draws": 0}, "draws must be"),
    ],
)
def test_mistakes_in_a_sweep(ranges, options, message):
    with pytest.raises(FiscalbookError, match=message):
        dsge.parse(NEW_KEYNESIAN).sweep(ranges, **options)


@pytest.mark.slow
def test_a_single_solve_compiles_nothing():
    script = (
        "import sys; from fiscalbook.dsge import load\n"
        "load(sys.argv[1]).solve().responses()\n"
        "names = [vars(m) for name, m in list(sys.modules.items()) if '._kernels' in name]\n"
        "print(max(len(k.signatures) for n in names for k in n.values() if hasattr(k, 'py_func')))"
    )
    run = subprocess.run([sys.executable, "-c", script, KATO], capture_output=True, text=True)
    assert run.stdout == "0\n", run.stderr


def test_the_command(capsys):
    assert main(["solve", str(KATO), "--irf", "2", "--csv", "-p", "rho_g", "-0.5"]) == 0
    header, *rows = (line.split(",") for line in capsys.readouterr().out.splitlines())
    assert header == ["shock", "variable", "period", "value"]
    assert len(rows) == 19 * 2
    first, second = (float(value) for _, name, _, value in rows if name == "G")
    assert second / first == pytest.approx(-0.5, abs=1e-13)
    assert main(["solve", str(KATO)]) == 0
    text = capsys.readouterr().out
    assert all(
        part in text for part in ("Steady state", "0.739545", "determinate", "eps_g", " 40\n")
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere.mod"], "does not exist"),
        ([KATO, "-p", "mu", "two"], "takes a number"),
        ([KATO, "-p", "rho_g", "2"], "explosive"),
        ([KATO, "--irf", "1000000000"], "10,000 periods"),
    ],
)
def test_mistakes_at_the_command_line(arguments, message, capsys):
    assert main(["solve", *map(str, arguments)]) == 1
    printed = capsys.readouterr()
    assert (printed.out, message in printed.err) == ("", True)
