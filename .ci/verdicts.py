"""Hold a build's scorecard against the committed verdicts.

    python .ci/verdicts.py _build/scorecard.csv            fail if a "matches" is lost
    python .ci/verdicts.py _build/scorecard.csv --update   accept this build's verdicts

The committed verdicts are those of a build on the sources, at the papers' sizes.
"""

import argparse
import csv
from pathlib import Path

KEY = ("chapter", "exhibit", "quantity")


def verdicts(path: Path) -> dict[tuple[str, ...], str]:
    with path.open(encoding="utf-8", newline="") as file:
        return {tuple(row[name] for name in KEY): row["verdict"] for row in csv.DictReader(file)}


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("scorecard", type=Path)
    parser.add_argument("--expected", type=Path, default=Path(__file__).with_suffix(".csv"))
    parser.add_argument("--update", action="store_true")
    options = parser.parse_args()
    found = verdicts(options.scorecard)
    if options.update:
        with options.expected.open("w", encoding="utf-8", newline="") as file:
            rows = [(*KEY, "verdict"), *((*key, verdict) for key, verdict in found.items())]
            csv.writer(file, lineterminator="\n").writerows(rows)
        return 0

    expected = verdicts(options.expected)
    changed = [key for key in expected | found if expected.get(key) != found.get(key)]
    for key in changed:
        print(
            f"{' / '.join(key)}: was {expected.get(key, 'absent')}, is {found.get(key, 'absent')}"
        )
    lost = sum(expected.get(key) == "matches" for key in changed)
    print(f"{len(found)} verdicts, {len(changed)} changed, {lost} matches lost.")
    return 1 if lost else 0


if __name__ == "__main__":
    raise SystemExit(main())
