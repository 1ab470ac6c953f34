"""What the reader will not guess, the panel made from a file, and names that stay text."""

import base64
import re
import zipfile
from html import unescape

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from fiscalbook import FiscalbookError, data, report
from fiscalbook.cli import main
from fiscalbook.report._figures import image_html
from fiscalbook.report._page import _describe
from helpers import fiscalbook
from workbooks import write_workbook

NAN = np.nan
# A file, what its refusal says, the option that settles it, and the first series that then results.
REFUSALS = [
    ("t;a\n2000Q1;1.234\n2000Q2;2\n", "row 2.*decimal=", {"decimal": ","}, [1234, 2]),
    ('t,a\n2000Q1,2\n2000Q2,"1,234"\n', "row 3.*decimal=", {"decimal": "."}, [2, 1234]),
    (
        "t;a\n2000Q1;1,5\n2000Q2;2.5\n2000Q3;3,5\n",
        "row 3.*decimal",
        {"missing": "2.5"},
        [1.5, NAN, 3.5],
    ),
    ("t,a\n2000Q1,1\n2000Q2,soon\n", "row 3.*missing='soon'", {"missing": "soon"}, [1, NAN]),
    ("t,a,b\n2000Q1,1,2\n2000Q2,3,5 bn\n", "row 3, column 3.*--columns", {"columns": "A"}, [1, 3]),
    ("t,2000Q1,2000Q2\na,1,inf\n", "row 2, column 3", {"missing": ["inf"]}, [1, NAN]),
    (
        "t,a\n2000Q1,1\n2000Q2,2\n2000Q2,3\n",
        "row 3 and row 4.*repeated=",
        {"repeated": "last"},
        [1, 3],
    ),
    ("t,a,flag\n2000Q1,1,A\n2000Q2,2,P\n2000Q2,3,R\n", "repeated=", {"repeated": "first"}, [1, 2]),
    (
        "t,a\n2000Q1,1\n\n2000Q3,2\n",
        "2000Q2 is skipped.*row 4.*gaps=",
        {"gaps": "keep"},
        [1, NAN, 2],
    ),
    ("t,a\n2000Q1,1\n2000Q2,2\n2000Q5,3\n", "Row 4.*skip=4", {"skip": 4}, [1, 2]),
    ("t,a\n20O0Q1,1\n2000Q2,2\n2000Q3,3\n", "Row 2.*skip=2", {"skip": [2]}, [2, 3]),
    ("t,a\n2000Q1,1\n2000Q2,2\n,3\n", "Row 4.*skip=4", {"skip": 4}, [1, 2]),
    ("t,a\n05/01/2000,1\n05/04/2000,2\n", "row 2.*dates=", {"dates": "dmy"}, [1, 2]),
    ("t,a\n160,1\n161,2\n", "from 2000Q1 on.*dates='stata'", {"dates": "stata"}, [1, 2]),
    ("t,a\n2000-01,1\n2000-02,2\n2000-03,6\n", "aggregate=", {"aggregate": "mean"}, [3]),
    (
        "t,a\n2000M1,1\n2000M2,2\n2000M3,6\n",
        "monthly.*aggregate=.*frequency='monthly'",
        {"aggregate": "sum"},
        [9],
    ),
    (
        "t,a,due,b\n2000Q1,1,2001Q1,3\n2000Q2,2,2001Q2,4\n",
        "Row 2.*time=3",
        {"time": 3, "columns": "b"},
        [3, 4],
    ),
    ("t,a\n2000Q1,1,234.5\n2000Q2,2\n", "Row 2, column 3.*quotes", None, None),
    ('t,a\n2000Q1,1\n2000Q2,2\n"2000Q3,3\n2000Q4,4\n', "Row 4 opens a quotation", None, None),
    ("t,a\n2000Q1,1\n\nt,b\n2000Q2,2\n", "Row 4 has other names.*skip=4", {"skip": 4}, [1, 2]),
    ("t,a\n2000Q1,5%\n2000Q2,0.05\n", "row 3.*no % sign", None, None),
    ("t a b\n2000Q1 1 2\n2000Q2 3\n", "Row 3, column 3 is absent", None, None),
    ("t,a\n2000/4-6,1\n7-9,2\n10-12,3\n1-3,4\n", "row 5.*fiscal years", None, None),
    ("t,a\n1999-12-31T23:00:00Z,1\n2000-03-31T22:00:00Z,2\n", "No column or row", None, None),
    ("<!DOCTYPE html><html></html>", "web page", None, None),
    ("", "empty", None, None),
]


@pytest.fixture
def file(tmp_path):
    return tmp_path / "mine.csv"


@pytest.mark.parametrize(("text", "message", "options", "settled"), REFUSALS)
def test_a_refusal_names_the_row_and_the_option(file, text, message, options, settled):
    file.write_text(text)
    with pytest.raises(FiscalbookError, match=f"mine.csv: .*{message}"):
        data.read(file)
    if options:
        np.testing.assert_array_equal(data.read(file, **options).iloc[:, 0], settled)


@pytest.mark.parametrize(
    ("name", "encoding"), [("Расходы", "cp1251"), ("政府支出", "gbk"), ("Dépenses", "mac_roman")]
)
def test_other_encodings_must_be_named(file, name, encoding):
    file.write_bytes(f"t,{name}\n2000Q1,1\n2000Q2,2\n".encode(encoding))
    with pytest.raises(FiscalbookError, match=r"Row 1.*encoding="):
        data.read(file)
    assert list(data.read(file, encoding=encoding)) == [name]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("t,a\n2000Q1,-999\n2000Q2,2\n", "missing='-999'"),
        ("t,a\n2000Q1,(5)\n2000Q2,2\n", "negative number. If brackets"),
        ("t,a,b\n2000Q1,1,5 bn\n2000Q2,2,6 bn\n", "Left out as text: 'b'"),
        ("t,a,b\n2000Q1,1\n2000Q2,2,3\n", "row 2, column 3"),
        ("t,a\n2000Q1,1\n2000Q2,2\nTotal,3\n", "Left out row 4"),
        ("t,a,a\n2000Q1,1,2\n2000Q2,2,3\n", "occur twice"),
        ("2000Q1,1\n2000Q2,2\n", "numbered"),
    ],
)
def test_what_is_assumed_is_said(file, capsys, text, note):
    file.write_text(text)
    assert data.read(file).iloc[1, 0] == 2
    assert note in capsys.readouterr().err


@settings(max_examples=100)
@given(st.integers(0, 200), st.integers(0, 3), st.text('",;\t\n .-:Q19e\0é', max_size=3))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path_factory, at, cut, noise):
    text = "Title\ndate,a,b\n" + "".join(
        f'200{k // 4}Q{k % 4 + 1},"1,2{k}0.5",{k}\n' for k in range(8)
    )
    at, path = at % len(text), tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_bytes((text[:at] + noise + text[at + cut :]).encode())
    try:
        found = data.read(path)
    except FiscalbookError:
        return
    assert found.loc["2000Q3":"2001Q2"].eq(1220.5).any(axis=None) or 40 < at < 85


def test_limits(file, tmp_path):
    file.write_bytes(b"1" * 25_000_001)
    ragged, packed = tmp_path / "ragged.csv", tmp_path / "packed.xlsx"
    ragged.write_text("," * 10_000 + "\n2000Q1,1" * 1000)
    far = write_workbook(tmp_path / "far.xlsx", {"a": {1: [1], 10**6: [""] * 600 + [1]}})
    with zipfile.ZipFile(write_workbook(packed, {"a": [[1]]}), "a", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/sharedStrings.xml", b" " * 100_000_001, compresslevel=1)
    for path, limit in {
        file: "25 MB",
        ragged: "5,000,000",
        far: "5,000,000",
        packed: "100 MB",
    }.items():
        with pytest.raises(FiscalbookError, match=f"limit of {limit}"):
            data.read(path)


def test_workbooks_and_options_that_will_not_do(tmp_path):
    rows = [["t", "a"], ["2000Q1", 1], ["2000Q2", 2]]
    path = write_workbook(tmp_path / "two.xlsx", {"Real": rows, "Nominal": rows})
    for options, message in [
        ({}, "'Real', 'Nominal'.*sheet='Real'"),
        ({"sheet": "real"}, "Unknown sheet"),
        ({"sheet": 1, "columns": "b"}, "No series is called 'b'. There are 'a'"),
        ({"sheet": 1, "header": 2}, "before the first date"),
        ({"aggregate": "average"}, "mean, sum"),
        ({"skip": "x"}, "whole number"),
    ]:
        with pytest.raises(FiscalbookError, match=message):
            data.read(path, **options)
    path.write_bytes(path.read_bytes()[:300])
    for wrong, message in [(path, "damaged"), (tmp_path, "cannot be read"), (3, "path of a file")]:
        with pytest.raises(FiscalbookError, match=message):
            data.read(wrong)


def test_show_writes_utf8_and_no_formulas_and_reads_its_own_output(file, monkeypatch):
    file.write_text("t;=1+1;@a;支出\n2000Q1;1.234;;3\n2000Q2;4;5;6\n", "utf-8")
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    run = fiscalbook("data", "show", file, "--decimal", ",")
    assert run.stdout == "quarter,'=1+1,'@a,支出\n2000Q1,1234.0,,3.0\n2000Q2,4.0,5.0,6.0\n"
    file.write_text(run.stdout, "utf-8")
    assert list(data.read(file)) == ["=1+1", "@a", "支出"]


def test_show_refuses_in_one_line(file, capsys):
    file.write_text("t,a\n2000Q1,1\n2000Q3,2\n")
    assert main(["data", "show", str(file)]) == 1
    out, error = capsys.readouterr()
    assert (out, error.count("\n")) == ("", 1) and "--gaps keep" in error


@pytest.mark.parametrize("name", ["kim", "kato_miyamoto", "morita", "yoshida"])
def test_an_exported_panel_loads_as_it_was(file, name):
    bundled = data.load(name, file="")
    bundled.frame.rename(columns=str.upper).iloc[:, ::-1].assign(extra="text").to_csv(file)
    own = data.load(name, file=file)
    assert (bundled.edition, own.edition) == ("bundled", "own")
    pd.testing.assert_frame_equal(own.frame, bundled.frame.astype(float), check_like=True)
    assert all(own.caveat(column) for column in own.frame)
    assert own.left_out and not set(own.left_out.split(", ")) & set(own.frame)
    assert "<code>mine.csv</code>, so nothing here tests the paper" in _describe(own)


def test_a_panel_loses_incomplete_ends_but_not_years_to_an_optional_series(file):
    us = data.load("kim").frame
    us.assign(g=us["g"][6:], baa=us["y"][:-2], g_forecast=us["y"][40:]).to_csv(file)
    own = data.load("kim", file=file).frame
    assert own.index.equals(us.index[6:-2])
    assert own.isna().sum().loc[lambda count: count > 0].to_dict() == {"g_forecast": 34}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,a\n2000Q1,1\n2000Q2,2\n", r"None of its series \('a'\).*g, tau, y"),
        ("t,g,g\n2000Q1,1,2\n2000Q2,2,3\n", "'g' could be any of"),
        ("t,g,y\n2000Q1,1,\n2000Q2,,3\n", "No quarter has a value for each"),
        ("t,g\n2000Q1,1\n2000Q3,2\n", "gaps.*fiscalbook data show"),
    ],
)
def test_a_file_that_makes_no_panel(file, text, message):
    file.write_text(text)
    with pytest.raises(FiscalbookError, match=message):
        data.load("kim", file=file)


@pytest.mark.parametrize("name", ["US$ per A$", r"$\nonsense$", "<b>*x*</b> [a](b) `c` & _d_"])
def test_names_stay_text_in_prose_and_figures(name):
    html = MarkdownIt().renderInline(report.literal(name))
    assert unescape(re.fullmatch("<span [^>]*>([^<]*)</span>", html)[1]) == name

    fig, axes = report.panels()
    series = data.load("kim").frame["g"].rename(f"{name} 支出")
    report.plot_series(axes[0, 0], series, label=series.name)
    axes[0, 0].set_title(f"{series.name}, real")
    svg = base64.b64decode(re.search('base64,([^"]*)', image_html(fig, "A.", "B."))[1]).decode()
    texts = [unescape(text) for text in re.findall("<text[^>]*>([^<]*)</text>", svg)]
    assert {series.name, f"{series.name}, real"} <= set(texts)
