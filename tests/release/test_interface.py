"""No public name, argument, flag or page parameter of the release is lost."""

import json
import os
import shutil
import subprocess
import sys

import griffe
import pytest

from fiscalbook.build._chapters import choose, find_chapters
from helpers import ROOT

pytestmark = pytest.mark.slow

FLAGS = """
import argparse, json
from fiscalbook.cli import _parser

def flags(parser, path):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, command in action.choices.items():
                yield f"{path} {name}"
                yield from flags(command, f"{path} {name}")
        else:
            for name in action.option_strings or [action.dest]:
                yield f"{path} {name} nargs={action.nargs} type={action.type}"
                if action.nargs == "+" and not action.option_strings:  # so one will still do
                    yield f"{path} {name} nargs=None type={action.type}"

print(json.dumps(list(flags(_parser(), "fiscalbook"))))
"""


def breakages(old, new):
    """What griffe finds, apart from private fields and the values that attributes are given."""
    before, after = (
        griffe.load("fiscalbook", search_paths=[root / "lib"], allow_inspection=False)
        for root in (old, new)
    )
    return [
        found.explain()
        for found in griffe.find_breaking_changes(before, after)
        if found.kind is not griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE
        and not any(
            isinstance(each, griffe.Parameter) and each.name.startswith("_")
            for each in (found.old_value, found.new_value)
        )
    ]


def test_no_public_name_or_argument_is_lost(release):
    assert breakages(release, ROOT) == []


@pytest.mark.parametrize(
    ("file", "old", "new", "named"),
    [
        ("var/linear.py", "def lag_criteria(\n    data", "def lag_criteria(\n    frame", "data"),
        ("dsge/solution.py", "def moments(", "def _moments(", "moments"),
        ("responses.py", "fry_pagan", "median_target", "fry_pagan"),
    ],
)
def test_a_loss_would_be_noticed(release, tmp_path, file, old, new, named):
    shutil.copytree(ROOT / "lib", tmp_path / "lib", ignore=shutil.ignore_patterns("__pycache__"))
    path = tmp_path / "lib" / "fiscalbook" / file
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    assert any(named in each for each in breakages(release, tmp_path))


def test_no_command_or_flag_is_lost(release):
    def flags(root):
        environment = os.environ | {"PYTHONPATH": str(root / "lib")}
        run = subprocess.run([sys.executable, "-c", FLAGS], env=environment, capture_output=True)
        return set(json.loads(run.stdout))

    before = flags(release)
    assert any("build --students" in flag for flag in before)
    assert before - flags(ROOT) == set()


def test_no_page_or_page_parameter_is_lost(release):
    chapters = find_chapters(ROOT)
    for name, old in find_chapters(release).items():
        assert chapters[name].page == old.page
        now = {k: type(v) for new in choose(chapters, [name]) for k, v in new.defaults().items()}
        before = {key: type(value) for key, value in old.defaults().items()}
        assert {key: now.get(key) for key in before} == before, name
