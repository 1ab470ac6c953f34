"""Numbers as offices and spreadsheets write them."""

import functools
import math
import re
import unicodedata
from collections.abc import Collection, Mapping

from fiscalbook import FiscalbookError
from fiscalbook.tables._grid import Grid, Stored
from fiscalbook.tables._sentinels import check_sentinels
from fiscalbook.tables.options import Options, option, shown

LONGEST = 60  # characters in a number, or in a mark for a gap
FLAGS = r"(?!bn)[bcdefnprsuz]{1,3}"  # Eurostat's letters; "bn" is a unit
MISSING = re.compile(
    rf"[-.:/*_·・ー―]*|\.[a-z]|: ?{FLAGS}|x|n[./]?[acd]\.?|nan|null|none|<na>|#n/?[av]|#n/d"
    r"|[(\[](?:[a-z]|n[./]?[ad]\.?|[-.:]+)[)\]]|n\. ?[adevp]\.?|n\.?p\.?|k\. ?a\.|s\. ?o\."
    r"|b\. ?d\.|#n/[ab](?: n/a)?|#?н/д|missing|not available|×|х"
)
MARKED = re.compile(
    rf"(?:[pre] ?|\([pre]\) ?|\* ?)?(.*?\d[.%)€]?|.*?\d [%€])(?P<sign> ?[-+])?"
    rf"(?: ?[(\[](?:[a-z]{{1,2}}|note \d+)[)\]]| ?\*+| ?†| {FLAGS}|[pre]| ?[pre]\)| \d\))?"
)
SIGNED = re.compile(r"([-+▲△]?) ?[$€£¥]? ?(-?)([\d.,][\d.,' e+-]*?) ?[%€]?")


def _form(mark: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}' ]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}(?!,)"
    return re.compile(rf"(?:(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[-+]?\d+)?", re.ASCII)


FORMS = {".": _form(".", ","), ",": _form(",", ".")}
NOTHING = dict.fromkeys(FORMS, math.nan)


def readings(cell: str, missing: Collection[str] = ()) -> Mapping[str, float]:
    """The cell's value under each decimal mark that it allows: none if it is text."""
    found = dict.fromkeys(FORMS, float(cell)) if isinstance(cell, Stored) else _readings(cell)
    if missing and (cell in missing or cell[:LONGEST].strip() in missing):
        return NOTHING
    if missing and len(values := set(found.values())) == 1:  # -999 stands for -999.00 too
        return NOTHING if any(set(_readings(m).values()) == values for m in missing) else found
    return found


def is_number(cell: str, missing: Collection[str] = ()) -> bool:
    found = readings(cell, missing)
    return bool(found) and found is not NOTHING


@functools.lru_cache(200_000)
def _readings(cell: str) -> Mapping[str, float]:
    if len(cell) > LONGEST:
        return {}
    if re.fullmatch(r"-?\d+\.(?:\d\d?|\d{4,})", cell, re.ASCII):  # the usual case, and quick
        return {".": float(cell)}
    text = re.sub("[¹²³⁰-⁹]+[)⁾]?", "*", cell)  # a footnote's mark is not one more digit
    text = re.sub("[‐‑–—−]", "-", unicodedata.normalize("NFKC", text).lower()).replace("’", "'")
    text = re.sub(r"^(.*\d)- ?([%€])$", r"\1\2-", text)
    if MISSING.fullmatch(text):
        return NOTHING
    if not (marked := MARKED.fullmatch(re.sub(r'^\'|^="(.*)"$', r"\1", text))):
        return {}
    # Accountants put a negative number in brackets; Japanese tables put a triangle before it.
    if not (signed := SIGNED.fullmatch(re.sub(r"^\((.*)\)$", r"-\1", marked[1]))):
        return {}
    signs = [sign for sign in (signed[1], signed[2], (marked["sign"] or "").strip()) if sign]
    if len(signs) > 1:
        return {}
    sign, digits = 1 if signs in ([], ["+"]) else -1, signed[3]
    found = {}
    for mark, form in FORMS.items():
        if form.fullmatch(digits) and (mark == "." or digits.count(",") < 2):
            value = float(re.sub(rf"[^\de+\-{mark}]", "", digits).replace(",", "."))
            if math.isfinite(value):
                found[mark] = sign * value
    return found


def values(
    grid: Grid, places: Collection[tuple[int, int]], options: Options, notes: list[str]
) -> dict[tuple[int, int], float]:
    """The numbers in those cells. One decimal mark must serve for all."""
    found = {(i, j): readings(grid.rows[i][j], options.missing) for i, j in places}

    def quoted(place: tuple[int, int]) -> str:
        return f"{shown(grid.rows[place[0]][place[1]])} in {grid.cell(*place)}"

    if text := [place for place, each in found.items() if not each]:
        i, j = min(text)
        raise FiscalbookError(
            f"{quoted((i, j))} is not a number. Mend it, count it as missing with "
            f"{option('missing', grid.rows[i][j][:LONGEST].strip())}, or choose other columns "
            "(--columns)."
        )
    percent = {
        j for (i, j), each in found.items() if each is not NOTHING and "%" in grid.rows[i][j]
    }
    for (i, j), each in found.items():
        if j in percent and each is not NOTHING and "%" not in grid.rows[i][j]:
            raise FiscalbookError(
                f"{quoted((i, j))} has no % sign, as others in its series do, so it may be a "
                "fraction. Write them all alike."
            )
    needs = {mark: [p for p, each in found.items() if list(each) == [mark]] for mark in FORMS}
    mark = options.decimal or max(needs, key=lambda each: len(needs[each]))
    if odd := needs[other := "," if mark == "." else "."]:
        i, j = min(odd)
        raise FiscalbookError(
            f"{quoted((i, j))} does not fit the decimal mark {mark!r}"
            + (
                f" of the other numbers. Mend it, or give {option('missing', grid.rows[i][j])}."
                if needs[mark]
                else f". Give {option('decimal', other)}."
            )
        )
    if not options.decimal and not needs[mark]:
        for (i, j), each in found.items():
            # Where commas separate the cells, 1.234 needs no second thought.
            plain = grid.separator == "," and "," not in grid.rows[i][j]
            if each is not NOTHING and each["."] != each[","] and not plain:
                raise FiscalbookError(
                    f"{quoted((i, j))} is {each['.']:g} with {option('decimal', '.')} and "
                    f"{each[',']:g} with {option('decimal', ',')}. Say which."
                )
    numbers = {place: each[mark] for place, each in found.items()}
    if bracketed := [
        (i, j) for (i, j), x in numbers.items() if x < 0 and grid.rows[i][j][0] == "("
    ]:
        notes.append(
            f"{quoted(bracketed[0])} was read as a negative number. "
            "If brackets mark an uncertain value, remove them."
        )
    return check_sentinels(grid, numbers, notes)
