"""The PDF, read back with PDFium: from small sites written here, and from the real book."""

import base64
import ctypes
import importlib.util
import random
import re
import shutil
import string
from html import escape

import filelock
import pytest

from fiscalbook import FiscalbookError
from fiscalbook.build.pdf import pdf

pdfium = pytest.importorskip("pypdfium2")
bs4 = pytest.importorskip("bs4")
pytest.importorskip("typst")
pytest.importorskip("pypandoc")

LEFT, RIGHT, BOTTOM, TOP = 70.87, 524.41, 70.87, 765.35  # the margins on A4, in points
OVERHANG = 4  # punctuation may hang into the margin
PLACE = '<span class="fb-pdf"></span>'


def site(out, **pages):
    """A built site whose sidebar lists these pages in this order, after a front page."""
    entries = "".join(f'<li><a class="internal" href="{name}.html">x</a></li>' for name in pages)
    sidebar = f'<nav class="bd-docs-nav"><p class="caption">Week 1</p><ul>{entries}</ul></nav>'
    for name, body in {"index": "<p>Welcome.</p>", **pages}.items():
        path = out / "html/book" / f"{name}.html"
        path.parent.mkdir(parents=True, exist_ok=True)
        title = f'<h1>Title of {name}<a class="headerlink" href="#top">#</a></h1>'
        article = f'<article><section id="top">{title}{body}</section></article>'
        path.write_text(f"{sidebar}{PLACE}{article}", "utf-8")
    (out / "html/index.html").write_text(
        '<meta http-equiv="Refresh" content="0; url=book/index.html">'
    )
    (out / "html/.fiscalbook").touch()
    return out


class Printed:
    def __init__(self, out):
        pdf(out)
        self.document = pdfium.PdfDocument((out / "fiscalbook.pdf").read_bytes())
        self.sheets = [page.get_textpage() for page in self.document]
        self.pages = [s.get_text_bounded(0, BOTTOM - 5, 600, TOP + 5) for s in self.sheets]
        self.text = squeezed("".join(self.pages))
        self.bookmarks = [
            (mark.level, mark.get_title(), mark.get_dest().get_index() + 1)
            for mark in self.document.get_toc()
        ]

    def page_of(self, text):
        """The number of the last page with this text, since the contents come first."""
        return max(n for n, page in enumerate(self.pages, 1) if squeezed(text) in squeezed(page))

    def links(self, number):
        """The pages to which a page links."""
        page, at, link = self.document[number - 1], ctypes.c_int(0), pdfium.raw.FPDF_LINK()
        found = []
        while pdfium.raw.FPDFLink_Enumerate(page, ctypes.byref(at), ctypes.byref(link)):
            if place := pdfium.raw.FPDFLink_GetDest(self.document, link):
                found.append(pdfium.raw.FPDFDest_GetDestPageIndex(self.document, place) + 1)
        return found

    def past_the_margins(self):
        """By page, the text in the side margins, or at the foot other than the page's number."""
        strips = (
            (-1e4, 0, LEFT - OVERHANG, 842),
            (RIGHT + OVERHANG, 0, 1e4, 842),
            (0, -1e4, 600, BOTTOM - 5),
        )
        found = [
            (number, "".join(sheet.get_text_bounded(*strip) for strip in strips).strip())
            for number, sheet in enumerate(self.sheets, 1)
        ]
        return [(number, text) for number, text in found if text not in ("", str(number))]


def squeezed(text):
    """Without what the breaking of lines adds or takes: spaces, hyphens and the mark in code."""
    return re.sub(r"[\s\-\xad\x02\ufffe↪]", "", text).replace("’", "'")


def image(word):
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="900pt" height="200pt" viewBox="0 0 90 20">'
        f'<text x="1" y="10" font-size="4" font-family="DejaVu Sans">{word}</text></svg>'
    )
    encoded = base64.b64encode(svg.encode()).decode()
    return f'<img alt="A word." src="data:image/svg+xml;base64,{encoded}">'


def formula(tex):
    return f'<div class="math">\n\\[{escape(tex)}\\]</div>'


def table(rows, columns):
    head = "".join(f"<th>Heading {x}</th>" for x in range(columns))
    body = "".join(
        f"<tr><th>Row {y}</th>{''.join(f'<td>{y}.{x:02}77</td>' for x in range(columns))}</tr>"
        for y in range(rows)
    )
    return f"<table><thead><tr><th></th>{head}</tr></thead><tbody>{body}</tbody></table>"


def folded(code):
    return (
        '<details class="admonition hide"><summary>Show the code</summary>'
        f'<div class="cell_input"><pre>{code}</pre></div></details>'
    )


LONG_LINE = "    total = " + " + ".join(f"term_{k}" for k in range(60)) + "  # " + "x" * 150
NOISE = [
    "".join(random.Random(seed).choices([*string.punctuation.replace("-", ""), *"ab1 "], k=24))
    for seed in range(40)
]
NOISE += [
    '#panic("run")',
    "= Not a heading",
    "1. Not a list",
    "// not a comment",
    "$5 or $6",
    "\\u{41}",
]
TAGGED = formula(r"y = \frac{a}{b} \tag{7a}")
TAGGED += formula(r"\begin{align} a &= b \tag{9} \\ c &= d \tag{10} \end{align}")
TAGGED += formula(
    r"\operatorname{Var}(u) \otimes \Big\langle |x| \Big\rangle \bigl\{ \|y\| \bigr\}"
)
LONG_SUM = formula("+".join(f"x_{{{k}}}" for k in range(30)) + r"\tag{11}")
LESSON = f"""
<p>See <a href="alpha.html#wide">the wide table</a>, <a href="https://example.org/a">a paper</a>
and <span class="math">\\(\\beta\\)</span>.</p>
{TAGGED}
<div class="math"><span class="eqno">(8)<a class="headerlink">#</a></span>\\[z\\]</div>
<div class="exercise admonition" id="one">
<p class="admonition-title">Exercise 1</p><p>Ask.</p></div>
<div class="solution admonition" id="answer">
<p class="admonition-title">Solution to <a href="#one">Exercise 1</a></p><p>Forty-two.</p></div>
<section><h2>Further reading</h2><p>{"Read on. " * 700}</p></section>
<figure class="fb-dial"><p><input aria-label="Persistence"></p>
<div data-setting="0.5">{image("Faint")}</div>
<div data-setting="0.9" style="display:none">{image("Lasting")}</div>
<figcaption>A dial.</figcaption></figure>
<details><summary>Folded line</summary><p>Folded text.</p></details>{folded("lesson_code")}
<div class="only-dark">{image("Dark")}</div><p class="fb-screen-only"><button>Press</button></p>
"""


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    out = tmp_path_factory.mktemp("site")
    wide = f"""<section id="wide"><h2>Wide things</h2>{table(3, 40)}{table(90, 2)}
    <pre>{LONG_LINE}</pre><p>{"y" * 200} <code>{"z" * 200}</code></p>
    {LONG_SUM}
    <figure>{image("Broad")}<figcaption>Figure 1.</figcaption></figure></section>"""
    noise = "".join(
        f"<p>{n}</p><p><b>b</b>{n}<code>{n}</code></p><pre>pre{n}</pre>" for n in map(escape, NOISE)
    )
    pages = {
        "zeta": LESSON,
        "alpha": wide,
        "noise": noise,
        "kim_replication": folded("report_code"),
        "reference": '<p><a href="source/var.html">Read the source</a>.</p>',
        "source/var": "<pre>library_code</pre>",
    }
    return out, Printed(site(out, **pages))


def test_contents_and_bookmarks_follow_the_sidebar(sample):
    _, book = sample
    chapters = [(title, page) for _, title, page in book.bookmarks if title.startswith("Title")]
    names = ["index", "zeta", "alpha", "noise", "kim_replication", "reference"]
    assert [title for title, _ in chapters] == [f"Title of {name}" for name in names]
    for title, page in chapters:
        assert title in book.pages[page - 1]
        assert re.search(rf"{title}[ .]*{page}\b", book.pages[2])
    assert (0, "Week 1", chapters[1][1]) in book.bookmarks


def test_a_page_has_its_number_and_a_running_head(sample):
    _, book = sample
    number = book.page_of("Row 89")
    sheet = book.sheets[number - 1]
    assert sheet.get_text_bounded(0, 0, 600, BOTTOM - 5) == str(number)
    assert squeezed(sheet.get_text_bounded(0, TOP + 5, 600, 842)) == "TitleofalphaWidethings"


def test_a_link_leads_to_its_page_and_names_it(sample):
    _, book = sample
    here, there = book.page_of("the wide table"), book.page_of("Heading 39")
    assert f"thewidetable(p.{there})" in book.text
    assert there in book.links(here)
    assert "https://example.org/a" in book.pages[here - 1]


def test_formulas_are_typeset_and_keep_their_numbers(sample):
    _, book = sample
    page = book.pages[book.page_of("the wide table") - 1]
    assert all(each in page for each in ("𝛽", "(7a)", "(8)", "(9)", "(10)"))
    assert "\\" not in page
    assert "frac" not in page
    assert "Var(𝑢)" in page
    assert "⊗⟨|𝑥|⟩{‖𝑦‖}" in squeezed(page)


def test_a_solution_moves_to_the_end_of_its_chapter(sample):
    _, book = sample
    assert book.text.index("Foldedtext") < book.text.index("Fortytwo")
    assert book.page_of("Ask.") < book.page_of("Forty-two")
    assert f"Solutiononp.{book.page_of('Forty-two')}" in book.text


def test_what_needs_a_screen_is_printed_open_or_said_to_be_left_out(sample):
    _, book = sample
    for text in "Persistence:0.5Faint", "Persistence:0.9Lasting", "Foldedline", "lesson_code":
        assert text in book.text
    for text in "Dark", "Press", "Showthecode", "report_code", "library_code", "Readthesource":
        assert text not in book.text
    assert book.page_of("code of this report is not printed") == book.page_of("Title of kim")
    assert book.page_of("source is not printed") == book.page_of("Title of reference")


def test_nothing_too_wide_is_cut_off(sample):
    _, book = sample
    assert book.past_the_margins() == []
    for text in LONG_LINE, "y" * 200, "z" * 200, "Broad", "(11)":
        assert squeezed(text) in book.text
    cells = set(" ".join(book.pages).split())
    assert {f"{y}.{x:02}77" for y in range(3) for x in range(40)} <= cells
    assert "Heading 1" in book.pages[book.page_of("Row 89") - 1]


def test_text_stays_text(sample):
    _, book = sample
    for text in NOISE:
        assert squeezed(f"{text}b{text}{text}pre{text}") in book.text


def test_the_site_links_to_its_copy_once_however_often_it_is_made(tmp_path):
    site(tmp_path, **{"papers/kim": "<p>Text.</p>"})
    pdf(tmp_path)
    book = Printed(tmp_path)
    page = tmp_path / "html/book/papers/kim.html"
    (address,) = re.findall(r'href="([^"]*\.pdf)"', page.read_text("utf-8"))
    assert (page.parent / address).read_bytes() == (tmp_path / "fiscalbook.pdf").read_bytes()
    assert "Thiscopyhasnosolutions" in book.text


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('<iframe src="film.html"></iframe>', "<iframe> has no printed form"),
        (formula(r"x + \unheardof{y}"), r"x + \unheardof{y}"),
        ('<img src="https://example.org/a.png">', "https://example.org/a.png"),
        ('<img src="lost.png">', "lost.png"),
        ('<img src="data:image/png;base64,AAAA">', "decode"),
        ('<p><a href="#nowhere">See</a></p>', "#nowhere"),
        ("<p>\U0010fff0</p>", "font"),
    ],
)
def test_what_cannot_be_printed_is_named_and_the_last_pdf_stays(tmp_path, body, cause):
    (site(tmp_path, faulty=body) / "fiscalbook.pdf").write_bytes(b"earlier")
    with pytest.raises(FiscalbookError, match=rf"(?s)book/faulty\.html.*{re.escape(cause)}"):
        pdf(tmp_path)
    assert (tmp_path / "fiscalbook.pdf").read_bytes() == b"earlier"
    assert PLACE in (tmp_path / "html/book/faulty.html").read_text("utf-8")


def test_it_needs_a_whole_build_that_is_not_being_replaced(tmp_path):
    with pytest.raises(FiscalbookError, match=r"no built book.*fiscalbook build --out"):
        pdf(tmp_path)
    site(tmp_path, lost="")
    lock = filelock.FileLock(tmp_path / ".fiscalbook.lock")
    with lock, pytest.raises(FiscalbookError, match="Another build"):
        pdf(tmp_path)
    (tmp_path / "html/book/lost.html").unlink()
    with pytest.raises(FiscalbookError, match=r"lost\.html is missing"):
        pdf(tmp_path)


def test_it_names_a_missing_package(tmp_path, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: name != "pypandoc")
    with pytest.raises(FiscalbookError, match=r"extra `pdf`.*pip install pypandoc-binary$"):
        pdf(tmp_path)


def unprinted(html, book):
    """The site's text and code that the PDF lacks, beyond what it says that it leaves out."""
    lacking = []
    for path in sorted(html.glob("book/**/*.html")):
        if path.parent.name == "source":
            continue
        only = bs4.SoupStrainer("article")
        article = bs4.BeautifulSoup(path.read_text("utf-8"), "html.parser", parse_only=only)
        unseen = ".math, .fb-screen-only, .toctree-wrapper, details.hide > summary, svg, .label"
        unseen += ", details.hide, a[href^='source/']" * bool(
            re.search("_replication|reference", path.stem)
        )
        for node in article.select(unseen):
            node.extract()
        texts = [line for pre in article("pre") for line in pre.extract().get_text().split("\n")]
        for text in set(map(squeezed, [*texts, *article.strings])):
            # Footnotes may come between the two ends of a paragraph.
            if text not in book.text and not any(
                text[:k] in book.text and text[k:] in book.text for k in range(40, len(text) - 3)
            ):
                lacking.append((path.name, text))
    return lacking


@pytest.mark.slow
def test_the_whole_book_is_printed_within_its_margins(book, tmp_path):
    for name in "html", "executed":
        shutil.copytree(book[0] / name, tmp_path / name)
    printed = Printed(tmp_path)
    assert printed.past_the_margins() == []
    assert unprinted(tmp_path / "html", printed) == []
    assert "classroom sizes" in printed.pages[0]
    assert book[1] in printed.pages[0]
    assert 'href="../fiscalbook.pdf"' in (tmp_path / "html/book/index.html").read_text("utf-8")
