"""However periods are spelt, every method reads them alike, and none takes a gap in silence."""

import numpy as np
import pandas as pd
import pytest

from fiscalbook import FiscalbookError, dsge, report, responses, var
from helpers import linear_data

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

DATA, ROWS = linear_data(60), np.arange(60)
Q, M, Y = DATA.index, *(pd.period_range("1950", periods=60, freq=f) for f in "MY")
SPELLINGS = {
    "quarters": Q,
    "months": M,
    "years": Y,
    "fiscal quarters": Q.asfreq("Q-MAR"),
    "1960Q2": Q.astype(str),
    "1960Q2 (p)": pd.Index([*Q[:-1].astype(str), f"{Q[-1]} (p)"]),
    "Q2 1960": Q.strftime("Q%q %Y"),
    "2T1960": Q.strftime("%qT%Y"),
    "1960:2": Q.strftime("%Y:%q"),
    "1960-II": pd.Index([f"{q.year}-{['I', 'II', 'III', 'IV'][q.quarter - 1]}" for q in Q]),
    "quarters by their last month": Q.strftime("%Y-%m"),
    "years by their last month": Y.strftime("%Y-%m"),
    "1950M01": M.strftime("%YM%m"),
    "Jan 1950": M.strftime("%b %Y"),
    "day first": Q.to_timestamp().strftime("%d/%m/%Y"),
    "month first": Q.to_timestamp().strftime("%m/%d/%Y"),
    "dates": Q.to_timestamp(),
    "dates with a zone": M.to_timestamp().tz_localize("Asia/Tokyo"),
    "19602": Q.year * 10 + Q.quarter,
    "195001": M.year * 100 + M.month,
    "19500131": M.strftime("%Y%m%d").astype(int),
    "1960.2": Q.year + Q.quarter / 10,
    "1960.25": Q.year + (Q.quarter - 1) / 4,
    "1950": Y.year,
    "year and quarter": pd.MultiIndex.from_arrays([Q.year, Q.quarter]),
    "country and quarter": pd.MultiIndex.from_product([["US"], Q]),
    "periods as objects": Q.astype(object),
    "categories": pd.CategoricalIndex(Q.astype(str)),
    "half years": pd.date_range("1950", periods=60, freq="6MS"),
    "weeks": pd.date_range("1950", periods=60, freq="W"),
}
MISTAKES = np.delete(ROWS, 30), np.insert(ROWS, 30, 30), ROWS[::-1]
AR = dsge.parse("var a; varexo e; model; a = a(-1)/2 + e; end; shocks; var e = 1; end; varobs a;")
IDENTITY = dict(zip(["spending", "revenue", "output", "prices", "interest"], "abcde", strict=True))
ENTRIES = {
    "fit": lambda data: var.fit(data, lags=1),
    "lag_criteria": lambda data: var.lag_criteria(data, max_lags=1),
    "fit_minnesota": lambda data: var.fit_minnesota(data, lags=1),
    "fit_threshold": lambda data: var.fit_threshold(data, by="a", lags=1),
    "unit_root_tests": lambda data: var.unit_root_tests(data),
    "local_projections": lambda data: var.local_projections(data, shock="a", lags=1),
    "projected_multiplier": lambda data: var.projected_multiplier(
        data, output="a", spending="b", instrument="b", lags=1
    ),
    "debt": lambda data: var.DebtIdentity(data["a"], regressor=None, **IDENTITY).path(data),
    "Estimation": lambda data: dsge.Estimation(AR, data),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_any_spelling_is_checked(spelling):
    data = DATA.set_axis(SPELLINGS[spelling])
    np.testing.assert_array_equal(
        var.fit(data, lags=1).forecast(), var.fit(DATA, lags=1).forecast()
    )
    for rows in MISTAKES:
        with pytest.raises(FiscalbookError, match="consecutive"):
            var.fit(data.iloc[rows], lags=1)


@pytest.mark.parametrize("entry", ENTRIES)
def test_every_method_checks(entry):
    for spelling in "quarters", "months", "years", "1960Q2", "dates":
        for rows in MISTAKES:
            with pytest.raises(FiscalbookError, match="consecutive"):
                ENTRIES[entry](DATA.set_axis(SPELLINGS[spelling]).iloc[rows])


def test_labels_that_prove_nothing_are_doubted():
    numbered = DATA.reset_index(drop=True)
    for fine in numbered, numbered[::-1], numbered.rename(index="obs {}".format):
        var.fit(fine, lags=1)
    with pytest.warns(UserWarning, match="go from 29 to 31") as caught:
        var.fit(numbered.drop(30), lags=1)
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="cannot be read as periods"):
        var.fit(DATA.set_axis(Q.strftime("%y-%q")), lags=1)
    with pytest.raises(FiscalbookError, match="a row 'Total'"):
        var.fit(DATA.set_axis([*Q[:-1].astype(str), "Total"]), lags=1)


@pytest.mark.parametrize(
    "columns",
    [{"when": Q.to_timestamp()}, {"DATE": Q.astype(str)}, {"year": Q.year, "quarter": Q.quarter}],
)
def test_dates_in_a_column(columns):
    table = DATA.reset_index(drop=True).assign(**columns)
    assert dsge.Estimation(AR, table).log_likelihood() == dsge.Estimation(AR, DATA).log_likelihood()
    for rows in MISTAKES:
        with pytest.raises(FiscalbookError, match="consecutive"):
            dsge.Estimation(AR, table.iloc[rows].reset_index(drop=True))
    with pytest.raises((FiscalbookError, UserWarning), match="set_index"):
        var.fit(table, lags=0)
    assert len(var.fit(table.set_index(list(columns)), lags=1).residuals) == 59


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("quarters", "dates"),
        ("year and quarter", "quarters"),
        ("months", "dates with a zone"),
        ("dates", "Q2 1960"),
        ("years", "1950"),
        ("1960.25", "quarters"),
    ],
)
def test_a_second_series_is_matched_by_period(ours, theirs):
    data, x = DATA[["a", "b"]].set_axis(SPELLINGS[ours]), DATA["c"].set_axis(SPELLINGS[theirs])
    expected = var.fit(DATA[["a", "b"]], lags=1, exogenous=DATA["c"]).coefficients
    np.testing.assert_array_equal(var.fit(data, lags=1, exogenous=x[::-1]).coefficients, expected)


def test_a_second_series_on_another_calendar():
    monthly = pd.Series(np.sin(np.arange(400)), pd.date_range("1955", periods=400, freq="MS"))
    with pytest.raises(FiscalbookError, match="one value in each period"):
        var.fit(DATA, lags=1, exogenous=monthly)
    with pytest.warns(UserWarning, match="12 values a year, and the data have 4"):
        var.fit(DATA.to_timestamp(), lags=1, exogenous=monthly)
    with pytest.raises(FiscalbookError, match="this one runs from 0 to 399"):
        var.fit(DATA, lags=1, exogenous=monthly.reset_index(drop=True))


def test_seasons_follow_the_calendar():
    data = DATA[["a"]].set_axis(M).add(100.0 * M.month**2, axis=0)
    model = var.fit(data[:-7], lags=0, deterministic=["constant", "monthly"])
    np.testing.assert_allclose(model.forecast(periods=7)["forecast"], data[-7:], atol=6)
    with pytest.warns(UserWarning, match='ask for "monthly"'):
        var.fit(data, lags=0, deterministic="seasonal")
    for index, term in (Y, "seasonal"), (Q, "monthly"), (ROWS, "seasonal"):
        with pytest.raises(FiscalbookError, match="dummies need data for each"):
            var.fit(DATA.set_axis(index), lags=1, deterministic=term)
    text, periods = (
        var.fit(DATA.set_axis(index), lags=1, deterministic="seasonal")
        for index in (Q.astype(str), Q)
    )
    np.testing.assert_array_equal(text.coefficients, periods.coefficients)


@pytest.mark.parametrize(
    ("index", "start", "length"),
    [(Q, 1960.25, 1 / 4), (M, 1950, 1 / 12), (Y, 1950, 1), (Y.year, 1950, 1)],
)
def test_a_period_is_drawn_where_it_lies(index, start, length):
    ax = report.panels()[1][0, 0]
    report.plot_series(ax, DATA["a"].set_axis(index))
    np.testing.assert_allclose(ax.lines[0].get_xdata(), start + length * (ROWS + 0.5))
    report.shade(ax, pd.Series(True, index).iloc[[9, 2, 3]])  # only the periods that are true
    spans = [(patch.get_x(), patch.get_width()) for patch in ax.patches]
    np.testing.assert_allclose(
        spans, [(start + 2 * length, 2 * length), (start + 9 * length, length)]
    )


def test_days_are_not_heaped_on_their_quarter():
    ax = report.panels()[1][0, 0]
    report.plot_series(ax, DATA["a"].set_axis(pd.date_range("2001", periods=60)))
    np.testing.assert_allclose(ax.lines[0].get_xdata(), 2001 + (ROWS + 0.5) / 365, atol=0.01)


@pytest.mark.parametrize(("index", "unit"), [(Q, "quarter"), (M, "month"), (Y, "year")])
def test_horizons_are_named_in_the_datas_own_periods(index, unit, capsys, monkeypatch):
    figures, data = [], DATA.set_axis(index)
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda f, *_, **__: figures.append(f))
    for draws in (
        var.fit(data, lags=1).bootstrap_responses(periods=3, draws=5),
        var.local_projections(data, shock="a", lags=1, periods=3).draws(draws=5),
    ):
        found = responses.multiplier(100 * draws.sel(shock="a"), output="b", spending="a", ratio=5)
        report.table(found, "A.")
        assert f"2 {unit}s" in capsys.readouterr().out
    report.responses(found, caption="A.", alt="B.")
    assert figures[0].get_supxlabel() == f"{unit.capitalize()}s after the shock"
