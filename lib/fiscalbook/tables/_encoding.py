"""From bytes to text. Only Unicode marks itself; older encodings are told by what they spell."""

import contextlib
import re
from collections.abc import Iterator

from fiscalbook import FiscalbookError
from fiscalbook._base.unicode import marked_encoding
from fiscalbook.tables._vocabulary import MEANINGS, TIMES, plain
from fiscalbook.tables.options import option

FOREIGN = re.compile(r"[^\x00-\x7f]+")
WESTERN = re.compile(r"[€£¥§©®°±²³¹µ·«»ªº¿¡×½‰†…–—‘’“”„•\xa0œŒÀ-ÏÑ-ÖØ-Üß-ïñ-öø-ü]+")
PLAUSIBLE = 0.9  # share of the characters beyond ASCII that must be usual ones
CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
SCRIPTS = {  # older encodings, and how a run of their letters looks
    "cp949": r"[가-힣]+",
    "cp1251": r"[А-ЯЁ]?[а-яё]{2,}|[А-ЯЁ]{3,}",
    "gbk": r"[一-鿿（）：，、]{2,}",
    "cp1250": r"[ąćęłńóśźżŁŚŻáčďéěíňřšťúůýžČŘŠŽöőüű]{1,3}",
    "cp1252": r".+",
    "cp932": r".+",
    "latin-1": r".+",
}
USUAL = re.compile(r"\d{4}[年년]|四半期|季度|指标|数据|生产总值|분기|항목|시점|단위|총생산")
NOT_TEXT = "This is not text, a workbook, or a file of Stata's or MATLAB's. Save it as csv or xlsx."


def decode(raw: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text of a file, with "\\n" between its lines."""
    marked = _marked(raw)
    _check_text(raw, marked, encoding)
    encoding = encoding or marked or _legacy(raw, notes)
    try:
        text = raw.decode(encoding)
    except LookupError:
        raise FiscalbookError(f"There is no encoding {encoding!r}. Try cp1252 or cp932.") from None
    except UnicodeError as error:
        row = raw[: getattr(error, "start", 0)].count(b"\n") + 1
        if encoding == marked:
            raise FiscalbookError(f"It is damaged near row {row}. Save it again.") from None
        other = option("encoding", marked or _by_words(raw) or _likeliest(raw))
        raise FiscalbookError(f"Row {row} is not in {encoding}. Try {other}.") from None
    if "\0" in text:
        raise FiscalbookError(NOT_TEXT)
    return re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "").rstrip("\x1a"))


def _check_text(raw: bytes, marked: str | None, named: str | None) -> None:
    """Text has next to no control characters, in any encoding."""
    wide = re.fullmatch(r"(?i)utf.?(?:16|32)(?:.?[lb]e)?", named or "")
    sample = raw[:20_000].decode(wide[0] if wide else marked or "latin-1", "replace")
    odd = len(CONTROL.findall(sample)) + sample.count("\ufffd") // 4
    if "\0" in sample or odd > len(sample) / 50:
        raise FiscalbookError(NOT_TEXT)


def _marked(raw: bytes) -> str | None:
    if encoding := marked_encoding(raw):
        return encoding.removesuffix("-sig")  # `decode` drops marks wherever they stand
    even, odd = raw[:4000:2].count(0), raw[1:4000:2].count(0)
    if max(even, odd) > len(raw[:4000]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    if b"\x1b$B" in raw:
        return "iso2022_jp"
    if b"\0" in raw:
        return "latin-1"  # which decodes anything, so that the file is refused as not text
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _texts(raw: bytes, *encodings: str) -> Iterator[tuple[str, str]]:
    for encoding in encodings:
        with contextlib.suppress(UnicodeDecodeError):
            yield encoding, raw.decode(encoding)


def _by_words(raw: bytes) -> str | None:
    """The one encoding in which the most words for periods appear, such as квартал or 분기."""
    known = {*MEANINGS, *plain(TIMES).split()}
    scores = {}
    for encoding, text in _texts(raw, "cp932", "euc_jp", *SCRIPTS):
        words = set(re.findall(r"[^\W\d_]{2,}", text[:50_000]))
        scores[encoding] = sum(not word.isascii() and plain(word) in known for word in words)
        scores[encoding] += bool(USUAL.search(text[:50_000]))
    best = [encoding for encoding, score in scores.items() if score == max(scores.values())]
    return best[0] if len(best) == 1 and scores[best[0]] else None


def _likeliest(raw: bytes) -> str:
    """An encoding to suggest. It does decode the file."""
    for encoding, text in _texts(raw, *SCRIPTS):
        runs = FOREIGN.findall(text[:50_000])
        if sum(bool(re.fullmatch(SCRIPTS[encoding], run)) for run in runs) >= 0.7 * len(runs):
            return encoding
    return "latin-1"


def _legacy(raw: bytes, notes: list[str]) -> str:
    fits = []
    for encoding, text in _texts(raw, "cp932", "euc_jp", "cp1252"):
        usual = _western if encoding == "cp1252" else _japanese
        runs = list(FOREIGN.finditer(text[:200_000])) or list(FOREIGN.finditer(text))
        if sum(map(usual, runs)) >= PLAUSIBLE * sum(len(run[0]) for run in runs):
            fits.append(encoding)
    if spelling := _by_words(raw):
        fits = [spelling]
    if len(fits) == 1:
        notes.append(f"Read as {fits[0]}. If names look wrong, set encoding (--encoding).")
        return fits[0]
    row = len((re.split(rb"[\x80-\xff]", raw, maxsplit=1)[0] + b".").splitlines())
    raise FiscalbookError(
        f"Row {row} is not in UTF-8, and its encoding cannot be told. Name it, such as "
        f"{option('encoding', fits[0] if fits else _likeliest(raw))}: cp1252 is Western European, "
        "cp1250 Central European, cp1251 Cyrillic, cp932 and euc_jp Japanese, gbk Chinese, "
        "cp949 Korean."
    )


def _neighbours(run: re.Match[str]) -> str:
    return run.string[max(run.start() - 1, 0) : run.start()] + run.string[run.end() : run.end() + 1]


def _western(run: re.Match[str]) -> int:
    """Accents come one or two at a time, inside words."""
    letters = sum(map(str.isalpha, run[0]))
    in_word = letters == 0 or run[0] in "àÀéèµ" or any(map(str.isalpha, _neighbours(run)))
    return len(run[0]) if WESTERN.fullmatch(run[0]) and letters <= 2 and in_word else 0


def _japanese(run: re.Match[str]) -> int:
    """Kana, signs and common kanji, but not a lone one inside a Latin word."""
    if len(run[0]) == 1 and any(map(str.islower, _neighbours(run))):
        return 0
    codes = [character.encode("cp932", "replace") for character in run[0]]
    common = sum(len(code) == 2 and code < b"\x98\x73" for code in codes)
    narrow = sum(len(code) == 1 and code > b"\xa5" for code in codes)  # half-width katakana
    return common + (narrow if common >= 2 and common + narrow == len(codes) < 2 * common else 0)
