"""Layouts and spellings as statistical offices have them. The figures are made up."""

import contextlib
import random

import numpy as np
import pandas as pd
import pytest

from fiscalbook import FiscalbookError, data, var
from workbooks import write_workbook

NAN = np.nan
RISING = [1.5, 2.5, 3.5, 4.5, 5.5, 6.5]


@pytest.fixture
def read(tmp_path):
    def read(text, saved_as="utf-8", **options):
        (tmp_path / "a.csv").write_bytes(text.encode(saved_as))
        return data.read(tmp_path / "a.csv", **options)

    return read


def check(found, start, expected):
    wanted = pd.DataFrame(expected, dtype=float)
    wanted.index = pd.period_range(pd.Period(start), periods=len(wanted))
    pd.testing.assert_frame_equal(found, wanted, check_names=False, check_exact=True)


QUARTERS = {  # the spelling, and the words for the four quarters if they are not 1 to 4
    "CBS": ("{y}KW0{q}", ""),
    "CBS, in words": ("{y} {q}e kwartaal*", ""),
    "SCB and SSB": ("{y}K{q}", ""),
    "Sweden": ("{q} kvartalet {y}", "1:a 2:a 3:e 4:e"),
    "Statistics Finland": ("{y}Q{q}*", ""),
    "Finland": ("{q}. neljännes {y}", ""),
    "INE": ("{y}T{q}", "I II III IV"),
    "Spain": ("{q} trimestre de {y} (P)", "Primer Segundo Tercer Cuarto"),
    "INSEE": ("{q} trimestre {y}", "1er 2ème 3ème 4ème"),
    "Istat": ("T{q}-{y}", ""),
    "Italy": ("{q}° trim. {y}", ""),
    "GUS": ("{q} kw. {y} r.", "I II III IV"),
    "GUS, in months": ("{y} {q}", "I–III IV–VI VII–IX X–XII"),
    "Czechia": ("{q}. čtvrtletí {y}", ""),
    "Greece": ("{q}΄ τρίμηνο {y}", "Α Β Γ Δ"),
    "Hungary": ("{y}. {q}. negyedév", "I II III IV"),
    "IBGE": ("{q}º trimestre {y}", ""),
    "IBGE, in months": ("{q} {y}", "jan-fev-mar abr-mai-jun jul-ago-set out-nov-dez"),
    "Rosstat": ("{q} квартал {y} г.¹⁾", "I II III IV"),
    "NBS": ("{y}年第{q}季度", "一 二 三 四"),
    "Taiwan": ("{roc}年第{q}季", ""),
    "KOSIS": ("{y}.{q}/4 p)", ""),
    "Korea": ("{y}년 {q}분기", ""),
    "e-Stat": ("{y}00{q}", "0103 0406 0709 1012"),
    "ABS": ("{q} Qtr {y}", "Mar Jun Sep Dec"),
    "ONS": ("{q} {y}", "Jan_to_Mar Apr_to_Jun Jul_to_Sep Oct_to_Dec"),
    "World Bank": ("{y}Q{q} [YR{y}Q{q}]", ""),
    "brackets": ("{y} ({q})", "I II III IV"),
    "English": ("{q} quarter of {y}", "First Second Third Fourth"),
    "the middle of the quarter": ("{y}.{q}", "125 375 625 875"),
}


@pytest.mark.parametrize("office", QUARTERS)
def test_quarters_in_the_language_of_the_office(read, office):
    spelling, words = QUARTERS[office]
    words = [word.replace("_", " ") for word in words.split()] or [1, 2, 3, 4]
    labels = [
        spelling.format(y=p.year, q=words[p.quarter - 1], roc=p.year - 1911)
        for p in pd.period_range("2018Q3", periods=6, freq="Q")
    ]
    down = "".join(f"{label};{x}\n" for label, x in zip(labels, RISING, strict=True))
    check(read(f";a\n{down}"), "2018Q3", {"a": RISING})
    check(read(f";{';'.join(labels)}\na;{';'.join(map(str, RISING))}"), "2018Q3", {"a": RISING})


@pytest.mark.parametrize(
    "labels",
    [
        "2018MM11|2018MM12|2019MM01|2019MM02",
        "2018 november|2018 december|2019 januari*|2019 februari*",
        "listopad 2018|grudzień 2018|styczeń 2019|luty 2019",
        "ноябрь 2018|декабрь 2018|январь 2019|февраль 2019",
        "novembro de 2018|dezembro de 2018|janeiro de 2019|fevereiro de 2019",
        "2018 marraskuu|2018 joulukuu|2019 tammikuu|2019 helmikuu",
        "nov.-18|déc.-18|janv.-19|févr.-19",
        "XI 2018|XII 2018|I 2019|II 2019",
        "2018년 11월|2018년 12월|2019년 1월|2019년 2월",
        "2018. 11|2018. 12|2019. 01|2019. 02",
        "2018年十一月|2018年十二月|2019年一月|2019年2月份",
        "H30.11|H30.12|H31.1|H31.2",
        "平成30年11月|12月|平成31年1月|2月",
    ],
)
def test_months_in_the_language_of_the_office(read, labels):
    text = "".join(f"{label};{x}\n" for label, x in zip(labels.split("|"), RISING, strict=False))
    check(read(f";a\n{text}", frequency="monthly"), "2018-11", {"a": RISING[:4]})


def test_the_quarters_of_a_single_year(read):
    check(read("t,a\n1980:1,1.5\n1980:2,2.5\n1980:3,3.5\n"), "1980Q1", {"a": RISING[:3]})


def test_an_october_that_has_lost_its_zero(read):
    text = "t,a\n1974.08,1.5\n1974.09,2.5\n1974.1,3.5\n1974.11,4.5\n"
    check(read(text, frequency="monthly"), "1974-08", {"a": RISING[:4]})


A, B = [1.5, 2.5, 3.5, 4.5], [11.5, 12.5, 13.5, 14.5]
Q = ["2019Q3", "2019Q4", "2020Q1", "2020Q2"]


def rows(template):
    return "".join(
        template.format(t=t, y=t[:4], q=t[5], a=a, b=b, k=k) + "\n"
        for k, (t, a, b) in enumerate(zip(Q, A, B, strict=True))
    )


# A file whose first period is 2019Q3, and the series in it.
LAYOUTS = {
    "dates of their own, with the names above them": (
        "GDP,,POP,\nlin,Billions,lin,Thousands\n01/01/1900,1947 to 2020,01/01/1900,1952 to 2020\n"
        "Gross Domestic Product,,Population,\ndate,value,date,value\n"
        "07/01/2019,1.5,01/01/2020,13.5\n10/01/2019,2.5,04/01/2020,14.5\n"
        "01/01/2020,3.5,,\n04/01/2020,4.5,,\n",
        {"GDP": A, "POP": [NAN, NAN, 13.5, 14.5]},
    ),
    "dates after their series, in opposite orders": (
        "a,date,b,date\n1.5,2019Q3,14.5,2020Q2\n2.5,2019Q4,13.5,2020Q1\n"
        "3.5,2020Q1,12.5,2019Q4\n4.5,2020Q2,11.5,2019Q3\n",
        {"a": A, "b": B},
    ),
    "years and quarters of their own": (
        "year,quarter,a,,year,quarter,b\n2019,3,1.5,,2019,4,12.5\n2019,4,2.5,,2020,1,13.5\n"
        "2020,1,3.5,,2020,2,14.5\n2020,2,4.5,,,,\n",
        {"a": A, "b": [NAN, *B[1:]]},
    ),
    "one table below another, each with its dates across": (
        ",2019Q3,2019Q4,2020Q1,2020Q2\na,1.5,2.5,3.5,4.5\n\n,2020Q1,2020Q2\nb,13.5,14.5\n",
        {"a": A, "b": [NAN, NAN, 13.5, 14.5]},
    ),
    "the day of release": (
        "period,a,Released,b\n2019Q3,1.5,2019-11-20,11.5\n2019Q4,2.5,2020-02-21,12.5\n"
        "2020Q1,3.5,2020-05-19,13.5\n2020Q2,4.5,2020-08-20,14.5\n",
        {"a": A, "b": B},
    ),
    "merged cells above the names": (
        ",Real,,Nominal,\n,GDP,Tax,GDP,Tax\n" + rows("{t},{a},{b},{b},{a}"),
        {"Real / GDP": A, "Real / Tax": B, "Nominal / GDP": B, "Nominal / Tax": A},
    ),
    "merged cells, with a word above the dates": (
        ",Real,,Nominal,\nDate,GDP,Tax,GDP,Tax\n" + rows("{t},{a},{b},{b},{a}"),
        {"GDP / Real": A, "Tax / Real": B, "GDP / Nominal": B, "Tax / Nominal": A},
    ),
    "merged cells, with a note above the dates": (
        ",Real,,Nominal,\n2015 = 100,GDP,Tax,GDP,Tax\n" + rows("{t},{a},{b},{b},{a}"),
        {"Real / GDP": A, "Real / Tax": B, "Nominal / GDP": B, "Nominal / Tax": A},
    ),
    "a name that goes on below": (
        ",GDP,Trade,,GDP\n,,Exports,Imports,Excluding FISIM\n" + rows("{t},{a},{b},{b},{a}"),
        {"GDP": A, "Trade / Exports": B, "Imports": B, "GDP / Excluding FISIM": A},
    ),
    "sections, as of INE": (
        ";2020T2;2020T1;2019T4;2019T3\nAjustados;;;;\n  PIB;4,5;3,5;2,5;1,5\n"
        "Brutos;;;;\n  PIB;14,5;13,5;12,5;11,5\n",
        {"PIB / Ajustados": A, "PIB / Brutos": B},
    ),
    "annual totals between the quarters": (
        ";2019;;;2020;;\n;3. Vj;4. Vj;Jahr;1. Vj;2. Vj;1. Hj\na;1,5;2,5;9,5;3,5;4,5;8,0\n",
        {"a": A},
    ),
    "years as headings, with their totals": (
        "Period;a\n2019;9,5\nIII;1,5\nIV;2,5\n2020;8,5\nI;3,5\nII;4,5\n",
        {"a": A},
    ),
    "years with footnotes, as of Rosstat": (
        ";2019;;20202);\n;III квартал;IV квартал;I квартал;II квартал\nВВП;1,5;2,5;3,5;4,5\n",
        {"ВВП": A},
    ),
    "the latest year first": (
        "Year,Quarter,a\n2020,Q1,3.5\n,Q2,4.5\n2019,Q3,1.5\n,Q4,2.5\n",
        {"a": A},
    ),
    "year and quarter far apart and unsorted, as of Destatis": (
        "time;code;label;kind;value;value_q\n"
        + "".join(
            sorted(
                rows(
                    "{y};QUART{q};{q}. Quartal;a;{a};e\n{y};QUART{q};{q}. Quartal;b;{b};p"
                ).splitlines(True),
                key=lambda line: line[5:],
            )
        ),
        {"a": A, "b": B},
    ),
    "moving quarters": (
        ",a\nJul-Sep 2019,1.5\nAug-Oct 2019,9\nOct-Dec 2019,2.5\nNov-Jan 2020,9\nJan-Mar 2020,3.5\n"
        "Apr-Jun 2020,4.5\n",
        {"a": A},
    ),
    "years down and quarters across": (
        "Year,Q1,Q2,Q3,Q4,Total\n2019,,,1.5,2.5,4\n2020,3.5,4.5,,,\n",
        {"value": A},
    ),
    "two such tables": (
        ",a,,,,b,,,\nYear,I,II,III,IV,I,II,III,IV\n2019,,,1.5,2.5,,,11.5,12.5\n"
        "2020,3.5,4.5,,,13.5,14.5,,\n",
        {"a": A, "b": B},
    ),
    "codes of regions alone": (
        "kreis,date,value\n" + rows("1001,{t},{a}") + rows("1002,{t},{b}"),
        {"1001": A, "1002": B},
    ),
    "codes under any name": (
        "date,unit_no,x\n" + rows("{t},1,{a}\n{t},2,{b}"),
        {"1": A, "2": B},
    ),
    "a code, a row number and the year": (
        "Unnamed: 0,ifs_code,date,year,a\n" + rows("{k},158,{t},{y},{a}"),
        {"a": A},
    ),
    "a label that is written once": (
        "country,date,x\nIT,2019Q3,1.5\n,2019Q4,2.5\n,2020Q1,3.5\n,2020Q2,4.5\n"
        "ES,2019Q3,11.5\n,2019Q4,12.5\n,2020Q1,13.5\n,2020Q2,14.5\n",
        {"IT": A, "ES": B},
    ),
    "the date once more as a code, as of IBGE": (
        "Trimestre (Código);Trimestre;Setor;Valor\n"
        + rows("{y}0{q};{q}º trimestre {y};a;{a}\n{y}0{q};{q}º trimestre {y};b;{b}"),
        {"a": A, "b": B},
    ),
    "signs after the number, and marks for gaps": (
        "t;a;b\n2019Q3;1.001,5-;123456789\n2019Q4;2,5 -;k.A.\n2020Q1;3,5;0,5\n2020Q2;4,5- p;н/д\n",
        {"a": [-1001.5, -2.5, 3.5, -4.5], "b": [NAN, NAN, 0.5, NAN]},
    ),
    "periods within the headings, as of PxWeb": (
        "item;"
        + ";".join(f"{p} prices {t.replace('Q', 'K')}" for p in ("Fixed", "Current") for t in Q)
        + "\nGDP;"
        + ";".join(map(str, A + B)),
        {"Fixed prices": A, "Current prices": B},
    ),
    "periods in fields of the headings, as of GUS": (
        "Kod;Nazwa;"
        + ";".join(f'"{t[5]} kwartał;ogółem;{t[:4]};[zł]"' for t in Q)
        + "\n0000000;POLSKA;1,5;2,5;3,5;4,5\n0200000;OPOLSKIE;11,5;12,5;13,5;14,5\n",
        {"POLSKA": A, "OPOLSKIE": B},
    ),
    "a date that is written once": ("t,item,x\n" + rows("{t},a,{a}\n,b,{b}"), {"a": A, "b": B}),
    "periods merged over several columns, as of IBGE": (
        "x;Trimestre x Setores\nx;"
        + ";;".join(Q)
        + ";\nx;"
        + "a;b;" * 4
        + "\nBrasil;1,5;11,5;2,5;12,5;3,5;13,5;4,5;14,5\n",
        {"a": A, "b": B},
    ),
    "units under some names": (
        "date,a,b\n,Chained dollars,\n" + rows("{t},{a},{b}+"),
        {"a": A, "b": B},
    ),
    "the whole year as quarter 0": (
        "year,quarter,a\n2019,0,9\n" + rows("{y},{q},{a}"),
        {"a": A},
    ),
    "the whole year as quarter 5": (
        "year,quarter,a\n" + rows("{y},{q},{a}") + "2020,5,9\n",
        {"a": A},
    ),
    "revised quarters, as of the Bundesbank": (
        ";a\n2019 3.Vj.;1,5\n4.Vj. r);2,5\n2020 1.Vj. p);3,5\n2.Vj. s);4,5\n",
        {"a": A},
    ),
    "growth rates below the levels": (
        "t,GDP\n" + rows("{t},{a}") + "\nChange,\n" + rows("{t},{b}"),
        {"GDP": A, "Change": B},
    ),
    "names after the dates": (",".join(Q) + ",name\n1.5,2.5,3.5,4.5,a\n", {"a": A}),
    "years below months or quarters, as numbers": (
        ",a\n" + rows("{y}0{q},{a}") + "\n,a\n2019,9\n2020,9\n",
        {"a": A},
    ),
    "an accent that is stored in two ways": (
        "geo,t,value\n" + rows("Perú,{t},{a}\nChile,{t},{b}").replace("ú", "u\u0301", 1),
        {"Perú": A, "Chile": B},
    ),
    "fiscal years with named months": (
        "Year,Quarter,a\n2019-20,Jul-Sep,1.5\n,Oct-Dec,2.5\n,Jan-Mar,3.5\n2020-21,Apr-Jun,4.5\n",
        {"a": A},
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(read, layout):
    text, expected = LAYOUTS[layout]
    check(read(text), "2019Q3", expected)


def test_a_damaged_layout_is_read_or_refused_but_never_crashes(read, tries=120):
    rng, texts = random.Random(0), [text for text, _ in LAYOUTS.values()] + [*ANNUAL.values()]
    noise = ["", ",", ";", "\n", '"', "x", "2019", "Q1", "-", "\n\n", "2019-20", "1", "Total"]
    options = [
        {},
        {},
        {"start": "2019Q3"},
        {"aggregate": "sum", "frequency": "annual"},
        {"time": 1},
    ]
    for _ in range(tries):
        text = rng.choice(texts)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(noise) + text[at + rng.choice([0, 1, 5, 20]) :]
        with contextlib.suppress(FiscalbookError):
            found = read(text, **rng.choice(options))
            assert found.size and found.columns.is_unique and found.index.is_monotonic_increasing


def test_naming_one_column_of_dates_shifts_no_other_series(read):
    text = "date,a,date,b\n2019Q3,1.5,2019Q4,12.5\n2019Q4,2.5,2020Q1,13.5\n"
    check(read(text, time=1), "2019Q3", {"a": [1.5, 2.5, NAN], "b": [NAN, 12.5, 13.5]})


def test_a_part_of_a_name_serves_only_if_it_can_mean_nothing_else(read):
    text = ",GDP(Expenditure),Trade,,GDP\n,,Exports,Imports,Excluding FISIM\n"
    text += rows("{t},{a},{b},{b},{a}")
    with pytest.raises(FiscalbookError, match=r"'GDP\(Expenditure\)', 'GDP / Excluding FISIM'"):
        read(text, columns="GDP")
    text = "Title,Output,Prices\nCDID,ABMI,D7BT\n" + rows("{t},{a},{b}")
    check(read(text, columns="D7BT"), "2019Q3", {"D7BT": B})


def test_a_code_is_named_and_can_be_kept(read, capsys):
    text = "region,date,a\n" + rows("13,{t},{a}")
    check(read(text), "2019Q3", {"a": A})
    assert "Left out as codes: 'region'" in capsys.readouterr().err
    check(read(text, columns=["a", "region"]), "2019Q3", {"a": A, "region": [13] * 4})


def test_numbers_that_look_like_years_do_not_displace_the_years(read):
    text = "year,land,pop\n2019,A,1901\n2020,A,1902\n2019,B,1903\n2020,B,1904\n"
    check(read(text), "2019", {"A": [1901, 1902], "B": [1903, 1904]})


def test_whole_numbers_that_are_series_stay_series(read):
    text = "date,trend,dummy,index,jobs\n" + rows("{t},{k},0,10{k},198{k}")
    assert list(read(text)) == ["trend", "dummy", "index", "jobs"]
    text = "geo,date,y,euro\n" + rows("IT,{t},{a},1\nUK,{t},{b},0")
    assert list(read(text)) == ["IT / y", "IT / euro", "UK / y", "UK / euro"]


@pytest.mark.parametrize("mark", ["-99.99", "-9999", "99999", "1e+30", "0"])
def test_a_number_that_may_mark_a_gap_is_named(read, capsys, mark):
    text = f"t,a\n2019Q2,{mark}\n" + rows("{t},{b}")
    assert read(text).iloc[0, 0] == float(mark)
    assert f"missing='{mark}'" in capsys.readouterr().err
    assert np.isnan(read(text, missing=f"{float(mark):.2f}").iloc[0, 0])


def test_a_cover_sheet_is_passed_over(tmp_path):
    index = [["Item", "Series Start", "Series End", "No. Obs."]]
    index += [
        [name, start, "2020-06-01", 4] for name, start in [("a", "2019-09-01"), ("b", "2019-12-01")]
    ]
    table = [["Series ID", "a"], *zip(Q, A, strict=True)]
    path = write_workbook(tmp_path / "a.xlsx", {"Index": index, "Data1": table})
    check(data.read(path), "2019Q3", {"a": A})


ANNUAL = {
    "down": "year,a\n2017,1.5\n2018,2.5\n2019,3.5\n2020 (p),4.5\n",
    "dates": "DATE,a\n2017-01-01,1.5\n2018-01-01,2.5\n2019-01-01,3.5\n2020-01-01,4.5\n",
    "CBS": "Perioden;a\n2017JJ00;1,5\n2018JJ00;2,5\n2019JJ00;3,5\n2020JJ00;4,5\n",
    "eras": "年,a\n平成29年,1.5\n平成30年,2.5\n令和元年,3.5\n令和2年,4.5\n",
    "eras, in short": "年,a\n平成29年,1.5\n30,2.5\n令和元年,3.5\n2,4.5\n",
    "World Bank": '"Last Updated Date","2024-06-28",\n\n'
    '"Country Name","Country Code","2017","2018",'
    '"2019","2020",\n"a","AAA","1.5","2.5","3.5","4.5",\n',
    "SDMX": "LAST UPDATE,geo,TIME_PERIOD,OBS_VALUE\n"
    + "".join(f"2024-0{k % 2 + 1}-01,a,{2017 + k},{x}\n" for k, x in enumerate(A)),
    "fiscal": "Year,a\n2017-18,1.5\n2018-19,2.5\n2019-20,3.5\n2020-21,4.5\n",
}


@pytest.mark.parametrize("layout", ANNUAL)
def test_annual_data(read, capsys, layout):
    assert read(ANNUAL[layout]).iloc[:, 0].rename(str).to_dict() == dict(
        zip(map(str, range(2017, 2021)), A, strict=True)
    )
    notes = capsys.readouterr().err
    assert "annual" in notes and ("fiscal" in notes) == (layout == "fiscal")
    with pytest.raises(FiscalbookError, match="annual, and quarters cannot be made"):
        read(ANNUAL[layout], frequency="quarterly")


def test_fiscal_years_that_look_like_months(read):
    check(read("t,a\n2001-02,1.5\n2002-03,2.5\n2003-04,3.5\n"), "2001", {"a": A[:3]})


def test_regions_beside_years_are_not_quarters(read):
    text = "region,year,x\n" + "".join(
        f"{r},{y},{r}.5\n" for y in (2019, 2020) for r in (1, 2, 3, 4)
    )
    check(read(text), "2019", {str(r): [r + 0.5] * 2 for r in (1, 2, 3, 4)})


MONTHS = pd.period_range("2019-01", periods=12, freq="M")


def test_a_quarterly_series_among_monthly_ones(read):
    text = "t,gdp,u\n" + "".join(
        f"{m},{m.quarter + 0.5 if m.month % 3 == 0 else ''},{m.month}\n" for m in MONTHS
    )
    check(read(text, aggregate="sum"), "2019Q1", {"gdp": A, "u": [6, 15, 24, 33]})
    check(read(text, columns="gdp"), "2019Q1", {"gdp": A})
    check(read(text, aggregate="sum", frequency="annual"), "2019", {"gdp": [12], "u": [78]})
    assert read(text, frequency="monthly").count().tolist() == [4, 12]


def test_each_series_of_a_long_table_has_its_own_frequency(read):
    text = "FREQ,item,TIME_PERIOD,OBS_VALUE\nA,gdp,2019,12\n"
    text += "".join(f"Q,gdp,2019-Q{k + 1},{x}\n" for k, x in enumerate(A))
    text += "".join(f"M,u,{m},{m.month}\n" for m in MONTHS)
    check(read(text, aggregate="mean"), "2019Q1", {"gdp": A, "u": [2, 5, 8, 11]})


def test_months_across_as_of_the_bls(read):
    text = "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,HALF1\n"
    text += f"2019,{','.join(map(str, range(12)))},3\n2020,12,13,,,,,,,,,,,\n"
    check(read(text, frequency="monthly"), "2019-01", {"value": range(14)})


def test_days_in_three_columns_make_months(read):
    days = pd.date_range("2019-01-01", "2019-03-10")
    text = "year,month,day,a\n" + "".join(f"{d.year},{d.month},{d.day},1\n" for d in days)
    check(read(text, frequency="monthly", aggregate="sum"), "2019-01", {"a": [31, 28]})


@pytest.mark.parametrize(("frequency", "start"), [("annual", "1950"), ("monthly", "1950-01")])
def test_years_and_months_reach_a_var(read, frequency, start):
    index = pd.period_range(pd.Period(start), periods=60)
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 2)), index, ["g", "y"])
    model = var.fit(read(frame.to_csv(), frequency=frequency), lags=1)
    assert model.data.index.equals(index)
    assert model.largest_root == var.fit(frame.reset_index(drop=True), lags=1).largest_root


@pytest.mark.parametrize(
    ("text", "start", "expected"),
    [
        ("g,y\n1.5,11.5\n2.5,12.5\n3.5,13.5\n4.5,14.5\n", "1980Q2", {"g": A, "y": B}),
        (
            "Title\n\ng;y\n1,5;11,5\n2,5;12,5\n3,5;13,5\n4,5;14,5\n\nA note\n",
            "1980-02",
            {"g": A, "y": B},
        ),
        ("g\nNA\n2,5\n3,5\n4,5\n", "1980", {"g": [NAN, *A[1:]]}),
        (
            "  1.5  11.5\n  2.5  12.5\n  3.5  NaN\n",
            "1980Q1",
            {"column 1": A[:3], "column 2": [11.5, 12.5, NAN]},
        ),
        ("g,1.5,2.5,3.5,4.5\ny,11.5,12.5,13.5,14.5\n", "1980Q1", {"g": A, "y": B}),
        (",x\n0,1.5\n1,2.5\n2,3.5\n3,4.5\n", "1980Q1", {"x": A}),
        ("year,g\n1980,1.5\n1980,2.5\n1981,3.5\n1981,4.5\n", "1980Q3", {"g": A}),
    ],
)
def test_files_without_dates(read, text, start, expected):
    check(read(text, start=start), start, expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,g\n1990Q1,1\n1990Q2,2\n", "dates of its own"),
        ("t,g\n1980 odd,1\n1979 odd,2\n1978 odd,3\n", "row 4 is 1980Q3.*'1978 odd'"),
        ("g\n1.5\n\n2.5\n3.5\n", "Row 3 is empty"),
        ("g,y\n-,-\n1.5,2.5\n3.5,4.5\n", "Row 2 may hold units"),
        ("0,1\n1.5,2.5\n3.5,4.5\n", "number the columns"),
        ("1,5\n2,5\n3,5\n", "separator=','.*separator=';'"),
        ("g,y\nl.5,2.5\n3.5,4.5\n5.5,6.5\n", "Row 2 has both numbers and text"),
    ],
)
def test_rows_are_not_counted_where_that_could_shift_them(read, text, message):
    with pytest.raises(FiscalbookError, match=message):
        read(text, start="1980Q1")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,a\n2019-S1,1\n2019-S2,2\n2020-S1,3\n", "Half-years"),
        ("year,half,a\n2019,1,1\n2019,2,2\n2020,1,3\n2020,2,4\n", "Half-years"),
        (
            "t,a\n2019年第1季度,1\n2019年第1-2季度,2\n2020年第1季度,3\n",
            "since the start of the year",
        ),
        ("t,a\nIII,1\nIV,2\n2019,3\nI,4\nII,5\n", "'III' in row 2 has no year"),
        ("Year,Apr-Jun,Jul-Sep,Oct-Dec,Jan-Mar\n2018,1,2,3,4\n2019,5,6,7,8\n", "fiscal year"),
        ("t,a\n2019年度第1四半期,1\n2019年度第2四半期,2\n", "fiscal year"),
        ("Fiscal Year,Quarter,a\n2019,1,1\n2019,2,2\n2019,3,3\n", "fiscal year"),
    ],
)
def test_what_is_no_calendar_quarter_is_refused(read, text, message):
    with pytest.raises(FiscalbookError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("encoding", "label", "name"),
    [
        ("cp1251", "{q} квартал {y}", "ВВП"),
        ("cp1250", "{q} kwartał {y}", "Spożycie"),
        ("gbk", "{y}年第{q}季度", "国内生产总值"),
        ("cp949", "{y}년 {q}분기", "국내총생산"),
    ],
)
def test_the_words_for_periods_tell_the_encoding(read, encoding, label, name):
    check(read(f";{name}\n" + rows(label + ";{a}"), encoding), "2019Q3", {name: A})


@pytest.mark.parametrize("word", ["Yıllık", "Tahunan", "celkem", "összesen"])
def test_annual_totals_in_further_languages(read, word):
    text = f"a;b;x\n2019;{word};10\n;I;1\n;II;2\n;III;3\n;IV;4\n2020;I;5\n"
    check(read(text), "2019Q1", {"x": [1, 2, 3, 4, 5]})


def test_years_under_any_heading_do_not_pass_for_a_quarterly_series(read):
    rows = zip(["Q1", "Q2", "Q3", "Q4"], range(2000, 2004), strict=True)
    text = "d1,a,d2,b\n" + "".join(f"2000{q},1.5,{year},2.5\n" for q, year in rows)
    with pytest.raises(FiscalbookError, match=r"two dates.*time=\[1, 3\]"):
        read(text)
    check(read(text, time=[1, 3], columns=["b"]), "2000", {"b": [2.5] * 4})
