"""Students edit the lessons. The rest must run, and no sentence may become false in silence."""

import os
import subprocess
import sys

import pytest

from lessons import editing

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="the edits are tried in forks")

CASES = sorted(
    {
        (file.stem, e.edition)
        for file in editing.EDITS.glob("*.toml")
        for e in editing.edits_of(file)
    }
)
TOY = """# %%
from fiscalbook.report import check, finding, say

# %%
slope = 2
sizes = [1, 2]

# %%
finding("The slope is positive.", holds=slope > 0)
finding("The slope is small.", holds=abs(slope) < 5)
say(f"The last size rises by {sizes[1]}.")

# %% [markdown]
# ```{exercise} The square
# ```

# %% tags=["scaffold"]
square = ...

# %% tags=["check"]
check("square", square, expected=lambda: 4 * sizes[0])

# %% [markdown]
# ```{solution-start} square
# ```

# %%
square = 4
"""
TOY_EDITS = {
    "ok: expected": 'old = "slope = 2"\nnew = "slope = -2"\nfails = ["positive"]',
    "ok: harmless": 'after = "sizes = "\nnew = "path = 3"',
    "BAD: unexpected": 'old = "slope = 2"\nnew = "slope = 9"',
    "BAD: silent": 'old = "slope = 2"\nnew = "slope = 3"\nfails = ["small"]',
    "BAD: crash": 'old = "[1, 2]"\nnew = "[1]"',
    "BAD: nonsense": 'old = "[1, 2]"\nnew = "[1, -2]"',
    "BAD: check": 'old = "[1, 2]"\nnew = "[3, 2]"',
}


def run(*arguments):
    command = [sys.executable, editing.__file__, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(("name", "edition"), CASES)
def test_each_edit_runs_and_fails_just_its_findings(name, edition, request):
    if edition == "sources":
        request.getfixturevalue("sources")
    done = run(name, "--data", edition)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.slow
def test_the_check_itself_sees_each_kind_of_fault(tmp_path):
    (tmp_path / "toy.py").write_text(TOY)
    edits = (f'[[edit]]\nname = "{name.split()[1]}"\n{body}\n' for name, body in TOY_EDITS.items())
    (tmp_path / "toy.toml").write_text("".join(edits))
    done = run(tmp_path / "toy.py", "--edits", tmp_path / "toy.toml")
    verdicts = [line for line in done.stdout.splitlines() if line.startswith(("ok:", "BAD:"))]
    assert [line.partition(" (")[0] for line in verdicts] == [*TOY_EDITS, "ok: unedited"]
    assert done.returncode == 1
