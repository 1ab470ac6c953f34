"""With numba's compiler off, every kernel runs as Python and gives the compiled answer."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from fiscalbook import dsge, var
from helpers import ROOT, linear_data, threshold_data

MODEL = """
var c k a; varexo e; parameters alpha rho; alpha = 0.3; rho = 0.5;
model;
1/c = 0.95*alpha*a(+1)*k^(alpha - 1)/c(+1); c + k = a*k(-1)^alpha; log(a) = rho*log(a(-1)) + e;
end;
initval; c = 0.4; k = 0.2; a = 1; end;
shocks; var e; stderr 0.01; end; varobs k;
"""


def results():
    model = dsge.parse(MODEL)
    points = pd.DataFrame({"alpha": [0.3, 0.4, 0.3, 0.0], "rho": [0.5, 0.9, 1.5, 0.5]})
    many = model.solve_many(points, periods=3)
    data = model.solve().simulate(periods=6)
    estimation = dsge.Estimation(model, data, priors={"rho": dsge.Prior("beta", 0.5, 0.2)})
    posterior = estimation.sample(draws=40, chains=1, mode=estimation.find_mode(starts=1))
    lags = dsge.parse(
        "var y; varexo e; model; y = 0.5*y(-1) + 0.2*y(-4) + e; end;"
        "shocks; var e; stderr 1; var y; stderr 0.5; end; varobs y;"
    )
    long = dsge.Estimation(lags, lags.solve().simulate(periods=50))
    regimes = var.fit_threshold(threshold_data(80), by="f", lags=1)
    small = {"shock": "x", "periods": 3, "paths": 4}
    linear = var.fit(linear_data(60, 2), lags=1)
    structural = var.fit_structural(linear, {"a": ["a"], "b": ["a", "b"]})
    return {
        "verdicts": many.verdict == "determinate",
        "responses": many.responses,
        "posterior": posterior.draws,
        "steady-state filter": long.log_likelihood(),
        "threshold": regimes.profile,
        "sample": regimes.simulate(),
        "test": var.linearity_test(regimes, draws=3).simulated,
        "generalised": var.generalised_responses(regimes, histories=2, **small).responses,
        "bootstrap": var.bootstrap_generalised_responses(regimes, draws=2, **small),
        "signs": var.sign_restrictions(linear, {"s": {"a": "> 0 at 0-1"}}, draws=5).responses(),
        "gibbs": structural.gibbs_sample(draws=8, thin=30).contemporaneous,
    }


@pytest.mark.slow
def test_python_gives_what_the_compiler_gives():
    script = (
        "import pickle, sys, numba, test_no_jit; assert numba.config.DISABLE_JIT\n"
        "sys.stdout.buffer.write(pickle.dumps(test_no_jit.results()))"
    )
    run = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", script],
        cwd=ROOT / "tests",
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
    )
    assert run.returncode == 0, run.stderr.decode()
    plain = pickle.loads(run.stdout)
    for name, compiled in results().items():
        assert_allclose(np.array(plain[name], float), compiled, 1e-4, 1e-9, err_msg=name)
