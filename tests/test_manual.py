"""The examples in the library's manual run from any folder, as they do in an installed copy."""

import re
import shlex

import pytest

from fiscalbook.cli import main
from helpers import ROOT

pytestmark = pytest.mark.filterwarnings(
    "error::UserWarning",
    "ignore::fiscalbook.var.WeakInstrumentWarning",  # the pages announce these
)

QUICK = ["var-methods", "structural-var", "sign-restrictions", "local-projections", "replication"]
DEAR = ["library", "dsge", "estimation"]


def blocks(page, language):
    text = (ROOT / "docs" / f"{page}.md").read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", [*QUICK, *(pytest.param(p, marks=pytest.mark.slow) for p in DEAR)])
def test_the_python_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for text in blocks(page, "text"):
        (tmp_path / "my_paper.csv").write_text(text, "utf-8")
    names = {}
    for code in blocks(page, "python"):
        exec(code, names)
    printed = capsys.readouterr()
    assert printed.out
    assert printed.err == ""
    if page == "replication":
        assert (len(names["grid"]), len(names["grid"].failures)) == (24, 0)
        assert names["card"].frame()["verdict"].tolist()[1:] == ["not comparable", "not computed"]


@pytest.mark.slow
def test_the_commands_for_dynare_files_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["init", "."]) == 0
    for command in blocks("dsge", "sh")[0].strip().splitlines():
        assert main(shlex.split(command, comments=True)[1:]) == 0
    assert (tmp_path / "responses.png").is_file()
