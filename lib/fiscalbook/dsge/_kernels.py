"""The compiled path from parameters to a solution.

A model is a *tape*: a list of arithmetic operations on numbered registers. One interpreter runs
every tape, so no code is ever generated from a file, and numba compiles once for all models.
A single solve runs the same interpreter as plain Python, and waits for no compiler.
"""

import math
from typing import NamedTuple, cast

import numpy as np

from fiscalbook._jit import kernel
from fiscalbook._types import FloatArray, IntArray

OPERATIONS = (
    *("input", "+", "-", "*", "/", "^", "copy", "override", "exp", "log", "<", "<=", "==", "max"),
    *("abs", "sign", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
    *("asinh", "acosh", "atanh", "erf", "erfc", "cbrt", "floor", "gammaln", "norminv"),
)
FIRST = cast(int, np.int64(0))  # a literal 0 would mean compiling the interpreter twice
GIVEN_TOLERANCE = 1e-5  # residual allowed in a steady state that the file gives, much as in Dynare
SEARCH_TOLERANCE = 1e-11  # at which our own search stops


class Program(NamedTuple):
    """A tape, and which of its registers hold what."""

    code: IntArray  # (register, 3): the operation and its two operands
    constants: FloatArray  # the registers before the tape is run
    equations_from: int  # the part before this calibrates; the rest evaluates the equations
    overrides: IntArray  # by parameter: NaN, or a value that replaces the file's
    parameters: IntArray
    guess: IntArray  # by variable: from initval or steady_state_model
    levels: IntArray  # by variable: where the equations read the steady state
    covariance: IntArray  # (shock, shock)
    residuals: IntArray  # of the static equations
    static: IntArray  # rows of (equation, variable, register): the static Jacobian
    dynamic: IntArray  # rows of (matrix, equation, column, register): see `jacobians`
    size: int  # variables, with the auxiliary ones last
    lagged: IntArray
    leading: IntArray
    search: bool  # False if the guess is to be taken as the steady state
    check: bool  # False if that need not satisfy the equations
    criterion: float  # a root is explosive above this


@kernel
def run(code: IntArray, r: FloatArray, start: int, stop: int) -> None:
    """Evaluate registers start..stop-1 in place. NaN, an unknown value, always spreads."""
    for i in range(start, stop):
        op, a, b = code[i, 0], r[code[i, 1]], r[code[i, 2]]
        # fmt: off
        if op == 0: continue
        elif op == 3: x = a * b
        elif op == 1: x = a + b
        elif op == 2: x = a - b
        elif op == 4: x = a / b
        elif op == 6: x = a
        elif op == 7: x = b if a != a else a
        elif a != a or b != b: x = np.nan
        elif op == 5: x = a**b
        elif op == 8: x = np.exp(a)
        elif op == 9: x = np.log(a)
        elif op == 10: x = 1.0 if a < b else 0.0
        elif op == 11: x = 1.0 if a <= b else 0.0
        elif op == 12: x = 1.0 if a == b else 0.0
        elif op == 13: x = max(a, b)
        elif op == 14: x = abs(a)
        elif op == 15: x = np.sign(a)
        elif op == 16: x = np.sin(a)
        elif op == 17: x = np.cos(a)
        elif op == 18: x = np.tan(a)
        elif op == 19: x = np.arcsin(a)
        elif op == 20: x = np.arccos(a)
        elif op == 21: x = np.arctan(a)
        elif op == 22: x = np.sinh(a)
        elif op == 23: x = np.cosh(a)
        elif op == 24: x = np.tanh(a)
        elif op == 25: x = np.arcsinh(a)
        elif op == 26: x = np.arccosh(a)
        elif op == 27: x = np.arctanh(a)
        elif op == 28: x = math.erf(a)
        elif op == 29: x = math.erfc(a)
        elif op == 30: x = np.cbrt(a)
        elif op == 31: x = np.floor(a)
        elif op == 32: x = math.lgamma(a) if 0 < a < 1e300 else np.nan
        elif not 0 < a < 1: x = np.nan
        # fmt: on
        else:  # the normal quantile, by bisection in the smaller tail
            x, step = 0.0, 20.0
            for _ in range(64):
                x += step if math.erfc(-x / math.sqrt(2)) / 2 < min(a, 1 - a) else -step
                step /= 2
            x = x if a < 0.5 else -x
        r[i] = x


@kernel
def jacobians(program: Program, r: FloatArray) -> FloatArray:
    """A, B, C and D of A y(-1) + B y + C y(+1) + D e = 0, stacked and padded with zeros."""
    matrices = np.zeros((4, program.size, max(program.size, len(program.covariance))))
    for k in range(len(program.dynamic)):
        matrix, row, column, register = program.dynamic[k]
        matrices[matrix, row, column] += r[register]
    return matrices


@kernel
def cholesky(covariance: FloatArray) -> FloatArray:
    """The lower factor of a covariance that may be singular; with NaN if it is no covariance."""
    n = len(covariance)
    factor = np.zeros((n, n))
    for j in range(n):
        for i in range(j, n):
            rest, scale = covariance[i, j], np.sqrt(covariance[i, i] * covariance[j, j])
            for k in range(j):
                rest -= factor[i, k] * factor[j, k]
            if i == j and rest > 1e-13 * scale:
                factor[j, j] = np.sqrt(rest)
            elif factor[j, j] > 0:
                factor[i, j] = rest / factor[j, j]
            elif not abs(rest) <= 1e-6 * scale:
                factor[i, j] = np.nan
    return factor


@kernel
def _solve(a: FloatArray, b: FloatArray) -> bool:
    """Overwrite b with inv(a) b, by elimination that skips zeros. False if a is near singular."""
    n, m = b.shape
    for i in range(n):  # equations come in any units
        largest = 0.0
        for j in range(n):
            largest = max(largest, abs(a[i, j]))
        for j in range(n):
            a[i, j] /= largest
        for j in range(m):
            b[i, j] /= largest
    for k in range(n):
        pivot = k
        for i in range(k + 1, n):
            if abs(a[i, k]) > abs(a[pivot, k]):
                pivot = i
        if not abs(a[pivot, k]) > 1e-10:
            return False
        for j in range(k, n):
            a[k, j], a[pivot, j] = a[pivot, j], a[k, j]
        for j in range(m):
            b[k, j], b[pivot, j] = b[pivot, j], b[k, j]
        for i in range(n):
            if i != k and a[i, k] != 0:
                weight = a[i, k] / a[k, k]
                for j in range(k, n):
                    a[i, j] -= weight * a[k, j]
                for j in range(m):
                    b[i, j] -= weight * b[k, j]
    for i in range(n):
        for j in range(m):
            b[i, j] /= a[i, i]
    return True


@kernel
def _add_product(out: FloatArray, a: FloatArray, b: FloatArray, sign: float) -> FloatArray:
    """out += sign a b, for small sparse matrices. Returns out."""
    for i in range(a.shape[0]):
        for k in range(a.shape[1]):
            if a[i, k] != 0:
                weight = sign * a[i, k]
                for j in range(b.shape[1]):
                    out[i, j] += weight * b[k, j]
    return out


@kernel
def _product(a: FloatArray, b: FloatArray) -> FloatArray:
    return _add_product(np.zeros((a.shape[0], b.shape[1])), a, b, 1.0)


@kernel
def _block(source: FloatArray, rows: IntArray, columns: IntArray, scale: float) -> FloatArray:
    block = np.empty((len(rows), len(columns)))
    for i in range(len(rows)):
        for j in range(len(columns)):
            block[i, j] = scale * source[rows[i], columns[j]]
    return block


@kernel
def _largest(matrix: FloatArray) -> float:
    """The largest absolute value; infinity if there is a NaN."""
    largest = 0.0
    for value in matrix.flat:
        largest = max(largest, abs(value)) if value == value else np.inf
    return largest


@kernel
def _doubling(program: Program, matrices: FloatArray, rule: FloatArray) -> bool:
    """Fill `rule` = [T R] of y = T s(-1) + R e. False unless the model is clearly determinate.

    Solved for this period's lagged (s) and leading (f) variables, the model reads
    s = E s(-1) + G f(+1) and f = H s(-1) + F f(+1). Each step doubles the periods that these
    span. The model is determinate when E and F both vanish, and then f = H s(-1). Discounting
    by the criterion lets a unit root count as stable, as it does in the QZ method.
    """
    n, s, f, discount = program.size, program.lagged, program.leading, program.criterion
    ns, nf, everything = len(s), len(f), np.arange(n)
    both = np.empty((n, ns + nf))
    for i in range(n):
        for j in range(ns + nf):
            both[i, j] = -matrices[0, i, s[j]] if j < ns else -matrices[2, i, f[j - ns]]
    if not _solve(_block(matrices[1], everything, everything, 1.0), both):
        return False
    back, ahead = np.arange(ns), np.arange(ns, ns + nf)
    e, g = _block(both, s, back, 1 / discount), _block(both, s, ahead, discount)
    h, ff = _block(both, f, back, 1 / discount), _block(both, f, ahead, discount)
    for _ in range(40):
        if not 1e-9 < max(_largest(e), _largest(ff)) < 1e30:
            break
        w = np.eye(nf)
        if not _solve(_add_product(np.eye(nf), h, g, -1.0), w):
            return False
        whe, wf = _product(w, _product(h, e)), _product(w, ff)
        _add_product(h, ff, whe, 1.0)
        e_next = _product(e, _add_product(e.copy(), g, whe, 1.0))
        _add_product(g, e, _product(g, wf), 1.0)
        e, ff = e_next, _product(ff, wf)
    if not max(_largest(e), _largest(ff)) <= 1e-9:
        return False

    # With E f(+1) = H s known, the model is (B + C H) y = -A s(-1) - D e.
    today = _block(matrices[1], everything, everything, 1.0)
    feedback = _product(_block(matrices[2], everything, f, discount), h)
    for i in range(n):
        for j in range(rule.shape[1]):
            rule[i, j] = -matrices[0, i, s[j]] if j < ns else -matrices[3, i, j - ns]
        for j in range(ns):
            today[i, s[j]] += feedback[i, j]
    if not _solve(today, rule):
        return False
    for i in range(nf):  # the rule must give back the H that it was built on
        for j in range(ns):
            if not abs(rule[f[i], j] - discount * h[i, j]) <= 1e-10 * (1 + abs(h[i, j])):
                return False
    return bool(_largest(rule) < np.inf)


@kernel
def _steady_state(program: Program, r: FloatArray, start: FloatArray) -> bool:
    """Leave the steady state in the registers: the file's, or Newton's from `start`."""
    n = len(program.levels)
    residuals = np.empty((n, 1))
    for i in range(n):
        r[program.levels[i]] = r[program.guess[i]]
    for attempt in range(20):
        run(program.code, r, program.equations_from, len(r))
        for i in range(n):
            residuals[i, 0] = r[program.residuals[i]]
        worst = _largest(residuals)
        if not program.search:
            return worst <= GIVEN_TOLERANCE or not program.check
        if worst <= SEARCH_TOLERANCE and attempt == 0:
            return True
        slopes = np.zeros((n, n))
        for k in range(len(program.static)):
            slopes[program.static[k, 0], program.static[k, 1]] = r[program.static[k, 2]]
        if attempt > 0 and not _solve(slopes, residuals):  # with a unit root, `start` would matter
            return False
        if worst <= SEARCH_TOLERANCE:
            return True
        for i in range(n):
            r[program.levels[i]] = r[program.levels[i]] - residuals[i, 0] if attempt else start[i]
    return False


@kernel
def respond(rule: FloatArray, lagged: IntArray, impulses: FloatArray, out: FloatArray) -> None:
    """Fill out[period, variable, shock] with the responses to the columns of `impulses`."""
    shocks = len(impulses)
    state = np.zeros((rule.shape[1], shocks))  # s(-1) above e
    for k in range(shocks):
        for j in range(shocks):
            state[len(lagged) + k, j] = impulses[k, j]
    for t in range(len(out)):
        y = _product(rule, state)
        for j in range(shocks):
            for i in range(out.shape[1]):
                out[t, i, j] = y[i, j]
            for k in range(len(state)):
                state[k, j] = y[lagged[k], j] if k < len(lagged) else 0.0


@kernel
def solve_each(
    program: Program,
    columns: IntArray,
    values: FloatArray,
    start: FloatArray,
    levels: FloatArray,
    responses: FloatArray,
) -> FloatArray:
    """For each row of `values`, given to the registers `columns`, fill `levels` and `responses`.

    Returns each row's standard deviations of the orthogonal shocks and, in one more column,
    1 if the row was solved. The other rows need the slower, general method.
    """
    shocks, r = len(program.covariance), program.constants.copy()
    rule = np.empty((program.size, len(program.lagged) + shocks))
    covariance, result = np.empty((shocks, shocks)), np.zeros((len(values), shocks + 1))
    for draw in range(len(values)):
        for j in range(len(columns)):
            r[columns[j]] = values[draw, j]
        run(program.code, r, FIRST, program.equations_from)
        for i in range(shocks):
            for j in range(shocks):
                covariance[i, j] = r[program.covariance[i, j]]
        impulses = cholesky(covariance)
        if not (_largest(impulses) < np.inf and _steady_state(program, r, start)):
            continue
        if _doubling(program, jacobians(program, r), rule):
            respond(rule, program.lagged, impulses, responses[draw])
            for i in range(len(program.levels)):
                levels[draw, i] = r[program.levels[i]]
            for j in range(shocks + 1):
                result[draw, j] = impulses[j, j] if j < shocks else 1.0
    return result
