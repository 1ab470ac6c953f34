import io
import re
from dataclasses import replace

import pandas as pd
import pytest

from fiscalbook import data
from fiscalbook.cli import main
from fiscalbook.data.recipes import recipes
from fiscalbook.data.sources import pinned
from helpers import fiscalbook


def test_a_caveat_gives_each_reason_once():
    reasons = {"a": "flows", "b": "", "c": "taxes", "d": "flows", "e": "flows"}
    series = {
        name: data.Series(name.upper(), "x", "x", "x", reason) for name, reason in reasons.items()
    }
    panel = replace(data.load("kim", edition="bundled"), series=series)
    assert (
        panel.caveat(*reasons)
        == "Here “A”, “D” and “E” stand in for flows; “C” stands in for taxes."
    )
    assert panel.caveat("b") == ""


def test_every_series_has_its_provenance_and_every_file_is_pinned():
    for editions in recipes().values():
        assert set(editions) - {"bundled"} == {"sources"}
        assert {*editions["sources"].files, *editions["sources"].optional} <= set(pinned())
        for recipe in editions.values():
            for series in recipe.series.values():
                assert all([series.label, series.publisher, series.vintage, series.transformation])
    for source in pinned().values():
        assert re.fullmatch(r"[0-9a-f]{64}", source.sha256)
        assert re.search(r"/[0-9a-f]{40}/\S+$", source.address)


def test_the_bundled_panel_is_the_us_economy():
    panel = data.load("kim")
    us = panel.frame
    assert (str(us.index[0]), str(us.index[-1]), len(us)) == ("1980Q1", "2016Q3", 147)
    assert us.notna().all().all()
    assert str(us["y"].idxmin()) == "2008Q4"
    assert us["nfci"]["2007Q1":].idxmax() == us["y"].idxmin()
    assert us["nber"].sum() == 18
    assert us["g_share"].between(0.17, 0.22).all()
    assert f"“{panel.series['nfci'].label}” stands in for" in panel.caveat("nber", "nfci")
    assert panel.caveat("nber") == ""


def test_export_writes_the_panel_and_nothing_else():
    run = fiscalbook("data", "export", "kim")
    assert (run.returncode, run.stderr) == (0, "")
    assert run.stdout.startswith("quarter,g,tau,y,")
    table = pd.read_csv(io.StringIO(run.stdout), index_col=0)
    assert table.index[0] == "1980Q1"
    assert (table.to_numpy() == data.load("kim").frame.to_numpy()).all()


def test_list_names_series_stand_ins_and_files(capsys):
    assert main(["data", "list"]) == 0
    printed = capsys.readouterr().out
    assert "Stand-in for the paper's ANFCI" in printed
    assert all(source.address in printed for source in pinned().values())


@pytest.mark.parametrize(
    ("arguments", "variable", "message"),
    [
        (["Kim"], "bundled", "Did you mean 'kim'"),
        (["kim", "--data", "all"], "bundled", "auto, sources, bundled"),
        (["kim"], "bundeld", "FISCALBOOK_DATA"),
    ],
)
def test_mistakes_are_named(arguments, variable, message, capsys, monkeypatch):
    monkeypatch.setenv("FISCALBOOK_DATA", variable)
    assert main(["data", "export", *arguments]) == 1
    assert message in capsys.readouterr().err
