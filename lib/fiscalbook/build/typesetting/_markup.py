"""A page's HTML as Typst markup, which calls the styles of book.typ.

An element with no printed form is an error. `_paper` has taken out what is left out on purpose.
"""

import base64
import hashlib
from collections.abc import Mapping, Set
from pathlib import Path

from bs4 import Tag
from bs4.element import PageElement, PreformattedString

from fiscalbook import FiscalbookError
from fiscalbook.build.typesetting import _formulas
from fiscalbook.build.typesetting._site import Page, classes, words
from fiscalbook.build.typesetting._tables import table
from fiscalbook.build.typesetting._text import inline_code, listing, markup, string

BLOCKS = {"article", "section", "div", "p", "aside", "header", "footer", "nav", "details", "dl"}
PLAIN = {"span", "abbr", "time", "output", "picture", "wbr"}
STYLES = {
    **dict.fromkeys(("b", "strong"), "strong"),
    **dict.fromkeys(("i", "em", "cite", "var", "dfn"), "emph"),
    **dict.fromkeys(("s", "del"), "strike"),
    **dict.fromkeys(("u", "ins"), "underline"),
    **{"sub": "sub", "sup": "super", "small": "small", "mark": "highlight"},
}
BLOCK_STYLES = {
    **dict.fromkeys(("summary", ".fb-paper-title"), "lead"),
    **dict.fromkeys((".fb-key", ".fb-left-out"), "remark"),
    **dict.fromkeys(("blockquote", "dd"), "indented"),
    **dict.fromkeys(("dt", "label", ".rubric", ".sd-card-title"), "term"),
    **{".fb-colophon": "colophon", ".citation": "reference"},
    **{".fb-failed": "failed", ".fb-finding": "finding", ".fb-keep": "keep"},
}
IMAGES = ("svg", "png", "jpeg", "jpg", "gif", "webp")
GRADES = ("matches", "differs", "not-comparable", "not-computed")


class Writer:
    """Converts one page, and writes its images into `folder`.

    `targets` holds each place in the book that a link leads to, as "page" or "page#id".
    """

    def __init__(
        self,
        page: Page,
        html: Path,
        folder: Path,
        targets: Set[str],
        formulas: Mapping[_formulas.Formula, str],
    ) -> None:
        self.page, self.html, self.folder = page, html, folder
        self.targets, self.formulas = targets, formulas
        self.unplaced = {target for target in targets if target.startswith(f"{page.name}#")}

    def chapter(self, opens_part: bool) -> str:
        heading = self.page.article.h1
        assert heading is not None
        # Whatever encloses the title begins on the chapter's first page.
        anchors = "".join(self._anchor(node) for node in heading.parents)
        title = self.inside(heading.extract())
        text = (
            f"#chapter({string(self.page.name)}, {string(self.page.part)}, "
            f"{str(opens_part).lower()})[{title}]{anchors}{self.convert(self.page.article)}"
        )
        if self.unplaced:
            raise self._error(f"a link leads to {min(self.unplaced)}, which is not printed")
        return text

    def inside(self, node: Tag) -> str:
        return self._anchor(node) + "".join(map(self.convert, list(node.children)))

    def convert(self, node: PageElement) -> str:
        if not isinstance(node, Tag):
            return "" if isinstance(node, PreformattedString) else markup(str(node))
        anchor = self._anchor(node)
        if (text := self._inline(node)) is not None:
            return anchor + text
        return f"\n\n{anchor}{self._block(node).strip()}\n\n"

    def _anchor(self, node: Tag) -> str:
        name = f"{self.page.name}#{node.get('id')}"
        if name not in self.unplaced:
            return ""
        self.unplaced.remove(name)
        return f"#anchor({string(name)})"

    def _inline(self, node: Tag) -> str | None:
        name, kinds = node.name, classes(node)
        if name == "span" and "math" in kinds:
            return self.formulas[_formulas.read(node)[0]]
        if "fb-verdict" in kinds:
            badge = f"#badge({_grade(node)})[{self.inside(node)}]"
            return f"#tally[{badge}]" if node.parent and node.parent.name == "summary" else badge
        if "fb-count" in kinds:
            return f"#tally[{self.inside(node).strip()}]"
        if name in ("code", "kbd", "samp", "tt"):
            return inline_code(node.get_text())
        if name in STYLES:
            return f"#{STYLES[name]}[{self.inside(node)}]"
        if name == "a":
            return self._link(node)
        if name == "br":
            return "#linebreak()"
        return self.inside(node) if name in PLAIN else None

    def _block(self, node: Tag) -> str:
        name, kinds = node.name, classes(node)
        if "math" in kinds:
            formula, number = _formulas.read(node)
            return f"#equation({string(number)})[{self.formulas[formula]}]"
        if "admonition" in kinds and "hide" not in kinds:
            return self._admonition(node)
        if "fb-bar" in kinds:
            counts = (f"({_grade(n)}, {int(words(n))})" for n in node.find_all("span"))
            return f"#bar({', '.join(counts)})"
        for key, style in BLOCK_STYLES.items():
            if key == name or (key[0] == "." and key[1:] in kinds):
                return f"#{style}[{self.inside(node).strip()}]"
        if name in ("h1", "h2", "h3", "h4", "h5", "h6"):  # parts and chapters are levels 1 and 2
            return f"#heading(level: {max(int(name[1]), 2) + 1})[{self.inside(node).strip()}]"
        if name in ("ul", "ol"):
            return self._list(node)
        if name == "pre":
            return listing(node, "output" if node.find_parent(class_="cell_output") else "code")
        if name == "table":
            caption = "".join(map(self._caption, node.find_all("caption", recursive=False)))
            return f"#above[{caption}]" * bool(caption) + table(node, self.inside)
        if name == "figure":
            return self._figure(node)
        if name == "img":
            return f"#plate[{self._image(node)}][]"
        if name == "hr":
            return "#rule"
        if name in BLOCKS:
            return self.inside(node)
        raise self._error(
            f"<{name}> has no printed form, in {str(node)[:120]}\n"
            "To leave it out of the PDF, put it in an element of the class fb-screen-only"
        )

    def _link(self, node: Tag) -> str:
        text, address = self.inside(node), str(node.get("href", ""))
        target = self.page.target(address)
        if not address or node.find("img"):
            return text
        if target is None:
            shown = address.removeprefix("mailto:").rstrip("/") in words(node)
            note = "" if shown else f", note: [{markup(address)}]"
            return f"#outside({string(address)}{note})[{text}]"
        if target not in self.targets:  # a download, or a page that is not printed
            return f"{text}#small[ (on the site)]"
        # The bibliography and the glossary are in alphabetical order, and need no page number.
        listed = node.find_parent(class_="bibtex-citation") or node.select_one(".std-term")
        paged = not listed and "footnote-reference" not in classes(node)
        return f"#see({string(target)}, {str(paged).lower()})[{text}]"

    def _list(self, node: Tag) -> str:
        items = "".join(
            f"[{self.inside(child).strip() if child.name == 'li' else self.convert(child)}],\n"
            for child in node.find_all(recursive=False)
        )
        if node.name == "ul":
            return f"#list({items})"
        kinds = {"loweralpha": "a.", "upperalpha": "A.", "lowerroman": "i.", "upperroman": "I."}
        style = next((kinds[kind] for kind in classes(node) & set(kinds)), "1.")
        text = f'#enum(start: {int(str(node.get("start", "1")))}, numbering: "{style}", {items})'
        return f"#notes[{text}]" if node.find_parent(class_="fb-scorecard") else text

    def _admonition(self, node: Tag) -> str:
        heading = node.select_one(":scope > :is(.admonition-title, summary)")
        title, kinds = "", classes(node)
        if heading:
            title = self.inside(heading.extract()).strip()
        body = f"[{title}][{self.inside(node).strip()}]"
        if "exercise" in kinds:
            solution = node.get("data-solution")
            return (
                f"#exercise({string(f'{self.page.name}#{solution}') if solution else 'none'}){body}"
            )
        return f"#{'solution' if 'solution' in kinds else 'note'}{body}"

    def _figure(self, node: Tag) -> str:
        captions = node.find_all("figcaption", recursive=False)
        caption = "".join(self._caption(each.extract()) for each in captions)
        if "fb-dial" in classes(node):
            return self._dial(node, caption)
        images = node.find_all("img")
        if images and not words(node):
            return f"#plate[{''.join(map(self._image, images))}][{caption}]"
        return f"#above[{caption}]" * bool(caption) + self.inside(node)

    def _caption(self, node: Tag) -> str:
        return self.inside(node).strip()

    def _dial(self, node: Tag, caption: str) -> str:
        """Every position of the slider, one under the other."""
        slider = node.find("input")
        label = markup(str(slider.get("aria-label", "")) if slider else "")
        settings = (
            f"([{markup(str(each['data-setting']))}], "
            f"[{''.join(map(self._image, each.find_all('img')))}])"
            for each in node.select("[data-setting]")
        )
        return f"#dial([{label}], [{caption}], {', '.join(settings)})"

    def _image(self, node: Tag) -> str:
        source = str(node.get("src", ""))
        head, _, encoded = source.partition(";base64,")
        target = self.page.target(source)
        if source.startswith("data:") and encoded:
            kind, content = (
                head.removeprefix("data:image/").partition("+")[0],
                base64.b64decode(encoded),
            )
        elif target and not target.startswith(("..", "/")) and (self.html / target).is_file():
            kind, content = target.rpartition(".")[2].lower(), (self.html / target).read_bytes()
        else:
            raise self._error(f"the image {source[:120]} is not a file of the site")
        if kind not in IMAGES:
            raise self._error(f"the image {source[:60]} is not SVG, PNG, JPEG, GIF or WebP")
        name = f"{hashlib.sha256(content).hexdigest()[:16]}.{kind}"
        (self.folder / name).write_bytes(content)
        alt = string(str(node.get("alt", "")))
        return f"{self._anchor(node)}#picture(image({string(name)}, alt: {alt}))"

    def _error(self, cause: str) -> FiscalbookError:
        return FiscalbookError(f"The PDF cannot print {self.page.name}: {cause}.")


def _grade(node: Tag) -> str:
    return string(next((grade for grade in GRADES if f"fb-{grade}" in classes(node)), GRADES[-1]))
