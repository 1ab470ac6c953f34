"""LaTeX formulas as Typst, by pandoc."""

import json
import re
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass

import pypandoc
from bs4 import Tag

from fiscalbook import FiscalbookError
from fiscalbook.build.typesetting._site import words
from fiscalbook.build.typesetting._text import string

TAG = re.compile(r"\\tag(\*?)\s*\{((?:[^{}]|\{[^{}]*\})*)\}")
BETWEEN = "/* next formula */"
# Symbols that pandoc calls by a name which Typst has given up.
RENAMED = {
    "sect": "∩",
    "sect.big": "⋂",
    "sect.double": "⋒",
    "sect.sq": "⊓",
    "dash.circle": "⊝",
    "dot.circle": "⊙",
    "dot.circle.big": "⨀",
    "minus.circle": "⊖",
    "plus.circle": "⊕",
    "plus.circle.big": "⨁",
    "times.circle": "⊗",
    "times.circle.big": "⨂",
}
# LaTeX that pandoc does not know, or spaces wrongly, and its nearest equivalent.
RESPELT = {r"\;": r"\ ", r"\!": "{}", r"\cr": r"\\", r"\|": r"\Vert "}


@dataclass(frozen=True)
class Formula:
    tex: str
    displayed: bool


def read(node: Tag) -> tuple[Formula, str]:
    """The formula that the site gives to MathJax, and its number with any brackets."""
    eqno = node.select_one(".eqno")
    tex = node.get_text().strip().removeprefix(eqno.get_text().strip() if eqno else "").strip()
    tex = re.sub(r"^(?:\\[(\[]|\$+)(.*?)(?:\\[)\]]|\$+)$", r"\1", tex, flags=re.DOTALL)
    # Sphinx puts a split round any formula with a line break, even one inside a matrix.
    tex = re.sub(
        r"^\\begin\{split\}(\s*\\begin\{(align|gather)(ed|\*|)\}.*)\\end\{split\}$",
        r"\1",
        tex,
        flags=re.DOTALL,
    )
    tags = [name if bare else f"({name})" for bare, name in TAG.findall(tex)]
    if len(tags) > 1 or (tags and re.search(r"\\begin\{align\*?\}", tex)):  # one for each line
        tex, tags = (
            TAG.sub(lambda t: rf"&& \qquad \text{{{t[2] if t[1] else f'({t[2]})'}}}", tex),
            [],
        )
    return Formula(TAG.sub("", tex).strip(), node.name == "div"), " ".join(
        [*tags, words(eqno)]
    ).strip()


def converted(formulas: Mapping[Formula, str]) -> dict[Formula, str]:
    """Typst markup for each formula. `formulas` gives each one's page, for an error."""
    blocks = []
    for formula in formulas:
        kind = {"t": "DisplayMath" if formula.displayed else "InlineMath"}
        tex = re.sub(r"\\(?:[a-zA-Z]+|.)", lambda word: RESPELT.get(word[0], word[0]), formula.tex)
        blocks.append({"t": "Para", "c": [{"t": "Math", "c": [kind, tex]}]})
        blocks.append({"t": "RawBlock", "c": ["typst", BETWEEN]})
    document = {"pandoc-api-version": [1, 23], "meta": {}, "blocks": blocks}
    try:
        run = subprocess.run(
            [pypandoc.get_pandoc_path(), "--from=json", "--to=typst", "--wrap=none", "--sandbox"],
            input=json.dumps(document),
            capture_output=True,
            encoding="utf-8",
            check=True,
        )
    except (OSError, subprocess.CalledProcessError) as error:
        raise FiscalbookError(
            f"pandoc, which converts the formulas, did not run: {getattr(error, 'stderr', error)}\n"
            "Run: pip install --force-reinstall pypandoc-binary"
        ) from None
    texts = (text.strip() for text in run.stdout.split(BETWEEN)[:-1])
    found = dict(zip(formulas, texts, strict=True))
    # What pandoc cannot read, it writes as text, with its dollars escaped.
    if failed := [formula for formula, text in found.items() if not text.startswith("$")]:
        raise refusal({formula: formulas[formula] for formula in failed}, run.stderr)
    # Evaluated apart, so that no style of book.typ hides a symbol of the same name.
    return {formula: f"#eval({string(_mended(text))})" for formula, text in found.items()}


def _mended(text: str) -> str:
    """pandoc's Typst, with operators, bars and large brackets spaced as LaTeX spaces them."""
    parts = re.split(r'((?<!\\)"(?:[^"\\]|\\.)*")', text)
    for k, part in enumerate(parts):
        if k % 2 == 0:
            part = re.sub(r"#scale\(x: (\d+%), y: \1\)\[\\?(\W|[a-z.]+)\]", _stretched, part)
            part = re.sub(r"(?:(?<![\\)]) )?\\\|(?: (?!\())?", r"\\|", part)
            parts[k] = re.sub(r"[a-z]+(?:\.[a-z]+)*", lambda n: RENAMED.get(n[0], n[0]), part)
        elif not re.search(r"(?:(?:upright|bold|italic|mono|sans|op)\(|[:#] ?)$", parts[k - 1]):
            parts[k] = f"op({part})"
    return "".join(parts)


def _stretched(bracket: re.Match[str]) -> str:
    escape = "\\" * (len(bracket[2]) == 1)
    return f"stretch({escape}{bracket[2]}, size: #{bracket[1]})"


def refusal(formulas: Mapping[Formula, str], reason: str) -> FiscalbookError:
    lines = (f"\n  {page}: {' '.join(formula.tex.split())}" for formula, page in formulas.items())
    return FiscalbookError(
        f"The PDF cannot typeset {'these formulas' if len(formulas) > 1 else 'this formula'}:"
        f"{''.join(lines)}\nWrite it in standard LaTeX, without macros.\n{reason}".strip()
    )
