"""A built site: its pages in the order of its sidebar, and the places for its link to the PDF."""

import base64
import json
import posixpath
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Tag

from fiscalbook import FiscalbookError

LISTINGS = "book/source/"  # the library's source, which is not printed
PLACE = re.compile(rb'<span class="fb-pdf">.*?</span>')
DRAWING = re.compile(r"<svg\b([^>]*)>.*?</svg>", re.DOTALL)


@dataclass(frozen=True)
class Page:
    """`name` is its path in the site. `part` is the caption above it in the sidebar, if any."""

    name: str
    part: str
    article: Tag
    is_report: bool

    def target(self, address: str) -> str | None:
        """Where a link leads, as "page" or "page#id", unless it leaves the site."""
        return _resolved(self.name, address)


class Site:
    """The folder html/ of a build. `report` is how the name of a replication report ends."""

    def __init__(self, html: Path, report: str) -> None:
        self.html, self._report = html, report
        redirect = re.search(r'http-equiv="Refresh"[^>]*url=([^"]+)', self._text("index.html"))
        home = redirect[1] if redirect else "index.html"
        front = BeautifulSoup(self._text(home), "html.parser")
        self.author = words(front.select_one(".component-author")).removeprefix("By ")
        self.copyright = words(front.select_one("p.copyright"))
        parts, part = {home: ""}, ""
        entries = front.select("nav.bd-docs-nav :is(p.caption, li > a.internal)")
        if not entries:
            raise FiscalbookError(f"{html / home} has no list of chapters. Build the book again.")
        for entry in entries:
            if entry.name == "p":
                part = words(entry)
            elif name := _resolved(home, str(entry["href"])):
                parts.setdefault(name.partition("#")[0], part)
        self.pages = [self._page(*item) for item in parts.items() if not is_listing(item[0])]

    def _text(self, name: str) -> str:
        try:
            return (self.html / name).read_text("utf-8")
        except (OSError, UnicodeError):
            raise FiscalbookError(
                f"{self.html / name} is missing or damaged. Build the book again."
            ) from None

    def _page(self, name: str, part: str) -> Page:
        text = self._text(name)
        text = text[text.find("<article") : text.rfind("</article>")]
        article = BeautifulSoup(DRAWING.sub(_as_image, text), "html.parser").article
        if article is None or article.h1 is None:
            raise FiscalbookError(f"{self.html / name} is damaged. Build the book again.")
        return Page(name, part, article, name.endswith(f"{self._report}.html"))

    def runs(self) -> list[dict[str, str]]:
        """When, and at what sizes, each chapter was executed."""
        runs = []
        for path in sorted(self.html.parent.glob("executed/*.ipynb")):
            try:
                runs.append(json.loads(path.read_bytes())["metadata"]["fiscalbook"]["run"])
            except (ValueError, KeyError):
                raise FiscalbookError(f"{path} is damaged. Build the book again.") from None
        return runs

    def link_to(self, name: str, size: str, scratch: Path) -> None:
        """Fill each place that the pages keep for a link. A new build has them empty again."""
        for path in self.html.rglob("*.html"):
            up = "../" * len(path.parent.relative_to(self.html).parts)
            link = f'<a href="{up}{name}">The whole book as a PDF</a> ({size})'
            old = path.read_bytes()
            if (new := PLACE.sub(f'<span class="fb-pdf">{link}</span>'.encode(), old)) != old:
                (scratch / "page.html").write_bytes(new)
                (scratch / "page.html").replace(path)


def is_listing(target: str | None) -> bool:
    return (target or "").startswith(LISTINGS)


def words(node: Tag | None) -> str:
    """An element's text, on one line."""
    return " ".join(node.get_text().split()) if node else ""


def classes(node: Tag) -> set[str]:
    return set(filter(None, node.get_attribute_list("class")))


def _resolved(page: str, address: str) -> str | None:
    link = urlsplit(address)
    if link.scheme or link.netloc:
        return None
    if link.path:
        page = posixpath.normpath(posixpath.join(posixpath.dirname(page), unquote(link.path)))
    return f"{page}#{unquote(link.fragment)}" if link.fragment else page


def _as_image(drawing: re.Match[str]) -> str:
    """An inline SVG as an image, since a parser of HTML would put its names in lower case."""
    svg, attributes = drawing[0], drawing[1]
    if 'aria-hidden="true"' in attributes:  # an icon
        return ""
    if "xmlns=" not in attributes:
        svg = svg.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
    return f'<img src="data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}">'
