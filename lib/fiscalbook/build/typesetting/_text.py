"""Text and code as Typst, so that no character of theirs is read as markup."""

import itertools
import re
from collections.abc import Iterator

from bs4 import Tag

from fiscalbook.build.typesetting._site import classes

COLUMNS = 100  # a longer line of code is continued on the next
CONTINUED = "↪ "
# By the start of Pygments' class, the name of a style in book.typ.
TOKENS = {"k": "keyword", "ow": "keyword", "s": "literal", "c": "comment", "m": "numeral"}
BREAK = "#box()"  # a line may end here, with no hyphen
SPACE = re.compile(r"[^\S\u00a0\u202f]+")
LONG_WORD = re.compile(r"(\S{32,})")


def markup(text: str) -> str:
    """Running text. White space collapses as in HTML, and a very long word may be broken."""
    text = re.sub(r"(?<=[^\W\d_])'(?=[^\W\d_])|(?<=\ws)'(?= )", "’", SPACE.sub(" ", text))
    return "".join(
        BREAK.join(map(_escaped, pieces(part))) if long else _escaped(part)
        for part, long in zip(LONG_WORD.split(text), itertools.cycle((False, True)))
    )


def _escaped(text: str) -> str:
    return re.sub(r"[!-+\--/:-@\[-`{-~]", r"\\\g<0>", text)


def pieces(text: str) -> list[str]:
    """A long name or address, cut where a line may end."""
    return re.findall(r".{1,23}?(?:[._/=(,&?]+|$)|.{24}", text, re.DOTALL)


def string(text: str) -> str:
    """A string literal."""
    return '"{}"'.format(re.sub(r'["\\\x00-\x1f]', lambda c: f"\\u{{{ord(c[0]):x}}}", text))


def inline_code(text: str) -> str:
    text = SPACE.sub(" ", text)
    return BREAK.join(f"#mono({string(p)})" for p in (pieces(text) if len(text) > 16 else [text]))


def listing(pre: Tag, style: str) -> str:
    """A block of code or of printed output, in the site's highlighting."""
    lines: list[list[tuple[str, str]]] = [[]]
    for text, kind in _tokens(pre, ""):
        for letter in text:
            if letter == "\n":
                lines.append([])
            else:
                wide = 4 - len(lines[-1]) % 4 if letter == "\t" else 1
                lines[-1] += [(letter.replace("\t", " "), kind)] * wide
    filled = [k for k, line in enumerate(lines) if any(not c.isspace() for c, _ in line)]
    if not filled:
        return ""
    lines = [part for line in lines[filled[0] : filled[-1] + 1] for part in _wrapped(line)]
    rows = (
        "".join(
            f"#{kind}({string(''.join(c for c, _ in run))})"
            for kind, run in itertools.groupby(line, lambda pair: pair[1])
        )
        for line in lines
    )
    body = "".join(f"[{row}],\n" for row in rows)
    return f"#listing({string(style)}, {max(map(len, lines))},\n{body})"


def _tokens(node: Tag, kind: str) -> Iterator[tuple[str, str]]:
    for child in node.children:
        if not isinstance(child, Tag):
            yield child.get_text(), kind
        elif child.name == "br":
            yield "\n", kind
        else:
            name = min(classes(child), default="")
            own = [style for start, style in TOKENS.items() if re.fullmatch(f"{start}.?.?", name)]
            yield from _tokens(child, own[0] if own else kind)


def _wrapped(line: list[tuple[str, str]]) -> Iterator[list[tuple[str, str]]]:
    text = "".join(c for c, _ in line)
    indent = min(len(text) - len(text.lstrip()), COLUMNS // 4)
    line = line[: len(text.rstrip())]
    while len(line) > COLUMNS:
        spaces = [k + 1 for k in range(COLUMNS // 2, COLUMNS) if line[k][0] == " "]
        cut = max(spaces, default=COLUMNS)
        yield line[:cut]
        line = [(c, "comment") for c in " " * indent + CONTINUED] + line[cut:]
    yield line
