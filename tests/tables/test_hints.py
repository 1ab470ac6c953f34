"""A user who copies the first option of each refusal, and thinks no further, gets the table."""

import ast
import io
import re
import shlex

import numpy as np
import pandas as pd
import pytest

from fiscalbook import FiscalbookError, data
from fiscalbook.cli import main
from workbooks import write_workbook

NAN = np.nan
HINT = re.compile(
    r"""\b(\w+)=('[^']*'|"[^"]*"|\d+|\[[\d, ]+\]) \((--(?:'[^']*'|"[^"]*"|[^)])+)\)"""
)
LISTS = ("missing", "skip")
GOOD = "2000Q1,1\n2000Q2,2\n"
SHEET = [["t", "a"], ["2000Q1", 1], ["2000Q2", 2], ["2000Q3", 3]]

# A file, the first period of the result, and its last series.
FILES = {
    "decimal": ("t;a\n2000Q1;1.234\n2000Q2;2\n", "2000Q1", [1.234, 2]),
    "words": (f't,a\n{GOOD}2000Q3,$n "a"\n2000Q4,-x y\n', "2000Q1", [1, 2, NAN, NAN]),
    "a long word": (f"t,a\n{GOOD}2000Q3,{'not here ' * 9}\n", "2000Q1", [1, 2, NAN]),
    "a mistyped date": (f"t,a\n{GOOD}2OOOQ3,3\n2000Q4,4\n", "2000Q1", [1, 2, NAN, 4]),
    "no such day": ("t,a\n31/03/2000,1\n30/06/2000,2\n31/09/2000,3\n", "2000Q1", [1, 2]),
    "order": ("t,a\n05/01/2000,1\n05/04/2000,2\n", "2000Q1", [1, 2]),
    "repeated": (f"t,a\n{GOOD}2000Q2,3\n", "2000Q1", [1, 3]),
    "months": ("t,a\n2000M1,1\n2000M2,2\n2000M3,6\n", "2000Q1", [3]),
    "Excel's days": ("a,t\n1,36526\n2,36617\n3,36708\n", "2000Q1", [1, 2, 3]),
    "Stata's quarters": ("t,a\n160,1\n161,2\n", "2000Q1", [1, 2]),
    "MATLAB's days": ("t,a\n730486,1\n730577,2\n", "2000Q1", [1, 2]),
    "no dates": ("obs,a\n1,1.5\n2,2.5\n3,3.5\n", "1980Q1", [1.5, 2.5, 3.5]),
    "no dates or names": ("0,1\n1.5,2.5\n3.5,4.5\n", "1980Q1", [2.5, 4.5]),
    "years alone": (
        "year,a\n" + "2000,1.5\n" * 4 + "2001,2.5\n" * 4,
        "2000Q1",
        [1.5] * 4 + [2.5] * 4,
    ),
    "other dates": ("t,a,when,b\n2000Q1,1,2000Q2,3\n2000Q2,2,2000Q3,4\n", "2000Q1", [NAN, 3, 4]),
    "other years": (
        "yr,a,obs,b\n2000,1,2001,4\n2001,2,2002,5\n2002,3,2003,6\n",
        "2000",
        [NAN, 4, 5, 6],
    ),
    "Excel's days, twice": (
        "DATE,a,DATE.1,b\n36526,1,36617,3\n36617,2,36708,4\n",
        "2000Q1",
        [NAN, 3, 4],
    ),
    "two dates": ("from,until,a\n2000Q1,2001Q1,1\n2000Q2,2001Q2,2\n", "2000Q1", [1, 2]),
    "two dates across": ("from,2000Q1,2000Q2\nuntil,2001Q1,2001Q2\na,1,2\n", "2000Q1", [1, 2]),
    "other names": (f"t,a\n{GOOD}t,b\n2000Q3,3\n", "2000Q1", [1, 2, 3]),
    "fiscal quarters": ("Year,Qtr,a\n2000-01,Q3,1\n,Q4,2\n2001-02,Q1,3\n", "2000Q4", [1, 2, 3]),
    "fiscal months": (
        "FY,Month,a\n2000,Oct-Dec,1\n2000,Jan-Mar,2\n2001,Apr-Jun,3\n",
        "2000Q4",
        [1, 2, 3],
    ),
    "sums": (
        "t,a\n2000 I-III,1\n2000 I-VI,2\n2000 I-XII,4\n2001 I-III,1\n2001 I-XII,5\n",
        "2000",
        [4, 5],
    ),
    "Cyrillic": (f"t,Расходы\n{GOOD}".encode("cp1251"), "2000Q1", [1, 2]),
    "sheets": ({"Notes 1": SHEET[:3], "Real GDP": SHEET}, "2000Q1", [1, 2, 3]),
}


@pytest.mark.parametrize("case", FILES)
def test_hints_lead_to_the_table_in_python_and_in_a_shell(tmp_path, capsys, case):
    content, first, expected = FILES[case]
    file = tmp_path / "mine"
    if isinstance(content, dict):
        write_workbook(file, content)
    else:
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
    options, flags, found = {}, [], None
    while found is None:
        try:
            found = data.read(file, **options)
        except FiscalbookError as error:
            hint = HINT.search(str(error))
            assert hint and len(flags) < 10, error
            for each in filter(None, [hint, HINT.match(str(error), hint.end() + len(" and "))]):
                name, value = each[1], ast.literal_eval(each[2])
                options[name] = [*options.get(name, []), value] if name in LISTS else value
                flags += shlex.split(each[3])
    assert options and str(found.index[0]) == first
    np.testing.assert_array_equal(found.iloc[:, -1], expected)
    assert main(["data", "show", str(file), *flags]) == 0
    shown = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col=0)
    np.testing.assert_array_equal(shown, found)


@pytest.mark.parametrize(
    ("text", "options", "hint"),
    [
        ("t,a\n31/03/2000,1\n30/06/2000,2\n", {"dates": "mdy"}, "dates='dmy'"),
        ("t;a\n2000Q1;1,5\n2000Q2;2,5\n", {"decimal": "."}, "decimal=','"),
        (f"t,é\n{GOOD}", {"encoding": "ascii"}, "encoding='utf-8'"),
        (
            "t,a\n2000,1\n2001,2\n",
            {"aggregate": "sum", "frequency": "monthly"},
            "frequency='annual'",
        ),
    ],
)
def test_a_wrong_option_is_told_the_right_one(tmp_path, text, options, hint):
    (file := tmp_path / "mine.csv").write_text(text, "utf-8")
    with pytest.raises(FiscalbookError, match=hint) as refusal:
        data.read(file, **options)
    name, value, _ = HINT.search(str(refusal.value)).groups()
    assert len(data.read(file, **options | {name: ast.literal_eval(value)})) == 2
