"""What one cell says of time. Its words are put into English, and then matched with patterns."""

import calendar
import contextlib
import functools
import re
from datetime import date
from typing import NamedTuple

from fiscalbook.tables._vocabulary import MEANINGS, MONTH_NAMES, WHOLE_YEAR, plain

CENTURY = 40  # a year written with two digits is 19xx from here on, and 20xx below
ERAS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018, "民國": 1911}
INITIALS = {"s": "昭和", "h": "平成", "r": "令和", "昭": "昭和", "平": "平成", "令": "令和"}
ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
HAN = ("一", "二", "三", "四", "五", "六", "七", "八", "九", "十", "十一", "十二")
NAMES = tuple(names[:3] for names in MONTH_NAMES)
COUNTS = {word: k for words in (ROMAN, HAN, NAMES) for k, word in enumerate(words, 1)}

YEAR = r"(?:1[6-9]|2[01])\d\d"
GAP = r"[-_/:.,'( ]*"
NAME, NUMERAL = "|".join(NAMES), "|".join(ROMAN)
FOUR, MONTH = "[1-4]|iv|i{1,3}", rf"\d\d?|{NAME}|{NUMERAL}"
PARTS = (
    rf"q[-_. ]*0?(?P<q>{FOUR})",
    rf"(?P<q>{FOUR})[-. ]*q\.?",
    rf"(?P<m>{NAME}|\d\d?(?=月))月?",
    r"(?P<end>mar|jun|sep|dec)\.? q\.?",
    rf"(?P<r>{NUMERAL})期?",
    rf"(?P<m>{MONTH})[月.]? ?(?:[-~〜]|to|-(?:{NAME})-) ?(?P<last>{MONTH})(?:月期?|期|\.)?",
    r"m ?(?P<m>\d\d?)",
    rf"q?(?P<from>{FOUR})\.? ?- ?q?(?P<to>{FOUR})\.? ?q|q(?P<from2>[1-4]) ?- ?q(?P<to2>[1-4])",
    r"h ?0?(?P<h>[12])|(?P<h2>[12]|ii?)\.? ?h",
)
DAYS = (
    rf"(?P<y>{YEAR})(?P<_>[-/.]) ?(?P<m>\d\d?|{NAME})(?P=_) ?(?P<d>\d\d?)",
    rf"(?P<y>{YEAR})年 ?(?P<m>\d\d?)月 ?(?P<d>\d\d?)日?",
    rf"(?P<d>\d\d?){GAP}(?P<m>{NAME}){GAP}(?P<y>{YEAR}|\d\d)",
    rf"(?P<m>{NAME}){GAP}(?P<d>\d\d?)[-, ]+(?P<y>{YEAR})",
    rf"(?P<d>\d\d?)[-. ]+(?P<m>{NUMERAL})[-. ]+(?P<y>{YEAR})",
)
PATTERNS = [
    re.compile(pattern)
    for pattern in (
        rf"(?:(?P<y>{YEAR})[.年 ] ?)?(?P<q>[1-4])/4",
        *DAYS,
        *(rf"(?P<y>{YEAR})年?{GAP}(?:{part})\)?" for part in PARTS),
        *(rf"(?:{part}){GAP}(?P<y>{YEAR})\)?" for part in PARTS),
        *(rf"(?:{part}){GAP}(?P<y>\d\d)" for part in PARTS[:4]),
        rf"(?P<y>\d\d){GAP}q(?P<q>[1-4])",
        rf"(?P<y>{YEAR})(?:[-/:_ ] ?|\. )(?P<n>\d\d?)",
        rf"(?P<n>\d\d?)[-/.](?P<y>{YEAR})",
        rf"(?P<y>{YEAR})(?:年|[.,]0+|{GAP}(?:jj00|m13|q05|a01))?",
        rf"(?P<y>{YEAR})-?w(?P<w>\d\d)",
        rf"(?P<y>{YEAR}) ?- ?(?P<until>{YEAR})",
        *PARTS,
    )
]
PROVISIONAL = re.compile(
    rf"(?: ?(?:[(\[](?!(?:{NAME}|iv|i+)\))(?:[a-z]{{1,11}}\.?|\d|note \d+|yr\w+)[)\]]|\*+|†)"
    rf"|(?<=\d) ?[pref]\)?| [prs]\)|(?:(?<={YEAR})| )\d\)| (?:prov|prel|est)[a-z]*\.?)+$"
)
# A time with a zone may belong to the day before, unless it is midnight.
CLOCK = re.compile(r"[t ](?:\d\d?:\d\d[:.\d]*(?: ?[ap]m)?|00:00[:.0]* ?(?:z|utc|[-+][\d:]+))$")
NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?")
NUMBER_AS_TIME = re.compile(rf"(?:0\d\.)?{YEAR}|{YEAR}[.,]0+")
REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (rf"^x(?={YEAR})", ""),  # as R begins a column's name
        (r"(?<!\d)(\d\d?)(?:-?(?:st|nd|rd|th|er|re|eme|de|do|to|[eoaи])\b|:[ae]|°)", r"\1 "),
        (r"(?<![a-z])([qt])(iv|i{1,3})\b", r"\1 \2"),
        (r"(?<![a-z])(iv|i{1,3})(q|t|trim|kw|кв)\b", r"\1 \2"),
        (r"暦年|年份|년도?", "年"),
        (r"月份|월", "月"),
        (r"일$", "日"),
        (r"第? ?([1-4])(?:/4)? ?(?:四半期|季度?|분기)", r"\1q"),
        (r"第(?=\d-)", ""),
        (r"上半?[期年]|상반기", "h1"),
        (r"下半?[期年]|하반기", "h2"),
    )
]


class Stamp(NamedTuple):
    """What one cell says of time. A quarter is held as its first month.

    `kind` is year, quarter, month or day, or "other" for a span such as a half-year. Four kinds
    wait for the rest of the column: "numbered" (1980:3) and "roman" (1980 III) may be a quarter or
    a month, "opening" (I-III) is three months or three quarters, and "unordered" (01/04/80) holds
    its numbers as they come. The year is 0 if the cell has none. `fiscal` is "begins" for a fiscal
    year that is known to begin in `year`, and "named" for one that is only named so.
    """

    kind: str
    year: int
    month: int = 1
    day: int = 1
    fiscal: str = ""


def full_year(year: int) -> int:
    return year if year > 99 else year + (1900 if year >= CENTURY else 2000)


def day(year: int, month: int, of_month: int) -> Stamp | None:
    """That day, if the calendar has it."""
    year = full_year(year)
    if 1600 <= year < 2200 and 1 <= month <= 12 and 1 <= of_month <= days_in(year, month):
        return Stamp("day", year, month, of_month)
    return None


def days_in(year: int, month: int) -> int:
    return calendar.monthrange(year, month)[1]


@functools.lru_cache(50_000)
def spelt(cell: str) -> Stamp | None:
    """A cell that says by its spelling alone that it is a time."""
    if not cell or len(cell) > 50:
        return None
    if NUMBER.fullmatch(cell) and not NUMBER_AS_TIME.fullmatch(cell):
        return None
    if iso := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)", cell):  # the usual case, and quick
        return day(*map(int, iso.groups())) if iso[1] >= "1600" else None
    text = plain(re.sub("[¹²³⁰-⁹]+[)⁾]?", "*", cell)).replace("і", "i")
    text = re.sub("[‐‑–—−]", "-", text).replace("’", "'").strip("'=\"")
    text = PROVISIONAL.sub("", CLOCK.sub("", text)).rstrip(".")
    if WHOLE_YEAR.fullmatch(text):
        return Stamp("year", 0)
    if match := re.fullmatch(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?({YEAR}|\d\d)", text):
        return Stamp("unordered", int(match[1]), int(match[3]), int(match[4]))
    text, fiscal = _without_fiscal(_in_english(_without_era(text)))
    for pattern in PATTERNS:
        if (match := pattern.fullmatch(text)) and (stamp := _stamp(match.groupdict())):
            return stamp._replace(fiscal=fiscal)
    return None


def _without_era(text: str) -> str:
    """Japan's eras, in full or by initial, and the years of Taiwan's, which may go unnamed."""
    if short := re.match(r"([昭平令])(?=[\d元])|([shr])(?=(?:\d\d?|元)(?:年|[./]\d\d?\b))", text):
        text = INITIALS[short[0]] + text[1:]
    text = re.sub(r"^(?:民国|(?=1[01]\d年))", "民國", text)
    if era := re.match(rf"({'|'.join(ERAS)}) ?(\d{{1,3}}|元)", text):
        rest = re.sub(r"^\.(\d\d?)$", r"年\1月", text[era.end() :])
        return f"{ERAS[era[1]] + int(era[2].replace('元', '1'))}{rest}"
    return text


def _in_english(text: str) -> str:
    text = re.sub(
        "(十[一二]?|[一二三四五六七八九])(?=[月季]|四半期)", lambda n: str(COUNTS[n[0]]), text
    )
    for pattern, replacement in REWRITES:
        text = pattern.sub(replacement, text)
    text = re.sub(r"[^\W\d_]+", lambda word: MEANINGS.get(word[0], word[0]), text)
    return " ".join(text.split()).strip(" .")


def _without_fiscal(text: str) -> tuple[str, str]:
    """Take out what marks a fiscal year. 2001-02 alone is left, since it may be February."""
    text, named = re.subn(r"(?<![a-z])(?:fy|fiscal|financial) ?|年度|회계연도", " ", text)
    fiscal = "named" if named else ""
    if named:
        text = re.sub(r"(?<= )\d\d\b", lambda year: str(full_year(int(year[0]))), text, count=1)
    if split := re.search(rf"({YEAR}) ?[-/] ?({YEAR}|\d\d)(?![\d月]|[-/.] ?\d)", text):
        rest, second = text.replace(split[0], ""), int(split[2])
        clear = named or re.search("[a-z]", rest) or not 1 <= second <= 12
        if clear and second in (int(split[1]) + 1, (int(split[1]) + 1) % 100):
            text, fiscal = text.replace(split[0], split[1]), "begins"
    return " ".join(text.split()), fiscal


def _stamp(groups: dict[str, str | None]) -> Stamp | None:
    parts = {key.rstrip("2"): text for key, text in groups.items() if text and key != "_"}
    found = {key: COUNTS.get(text) or int(text) for key, text in parts.items()}
    year = full_year(found["y"]) if "y" in found else 0
    month = found.get("m", found.get("n", found.get("r", 1)))
    if not 1 <= month <= 12 or not 1 <= found.get("last", 1) <= 12:
        return None
    if "d" in found:
        return day(year, month, found["d"])
    if "w" in found:
        with contextlib.suppress(ValueError):  # a week belongs where its Thursday does
            return day(*date.fromisocalendar(year, found["w"], 4).timetuple()[:3])
        return None
    if "q" in found or "end" in found:
        return Stamp("quarter", year, (found.get("end") or 3 * found["q"]) - 2)
    if (found.get("from"), found.get("to")) == (1, 4) or (month, found.get("last")) == (1, 12):
        return Stamp("year", year)
    if month % 3 == 1 and found.get("last") == month + 2:
        return Stamp("opening" if parts["m"] == "i" else "quarter", year, month)
    if end := next((found[key] for key in ("last", "to", "h", "until") if key in found), None):
        return Stamp("other", year, month, end)
    kinds = {"m": "month", "n": "numbered", "r": "roman"}
    return Stamp(next((kinds[key] for key in kinds if key in found), "year"), year, month)
