"""The real book and a toy one in headless Chromium, with no network, mostly at a phone's width."""

import os
import re
import shutil
from html import unescape
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit
from urllib.request import url2pathname

import nbformat
import pytest

from fiscalbook.build._chapters import find_chapters
from fiscalbook.build._console import Console
from fiscalbook.build._notebooks import Notebooks
from fiscalbook.build._render import Rendering
from helpers import ROOT, toy_book

PHONE, LAPTOP = {"width": 390, "height": 800}, {"width": 1280, "height": 800}
# What a page is like once it has settled, with everything unfolded.
SURVEY = """async () => {
    const all = selector => [...document.querySelectorAll(selector)];
    const texts = found => found.map(e => e.textContent.slice(0, 80));
    const frame = () => new Promise(requestAnimationFrame);
    await window.MathJax?.startup?.promise;
    all('details').forEach(e => e.open = true);
    await frame();
    await document.fonts.ready;
    await Promise.allSettled(all('img').map(i => i.decode()));
    await frame(); await frame(); await frame();
    const prose = document.querySelector('article').cloneNode(true);
    prose.querySelectorAll('pre, code, mjx-container, script, style').forEach(e => e.remove());
    const unreadable = box => {
        const math = box.querySelector('mjx-math'), edges = math.getBoundingClientRect();
        const number = box.querySelector('mjx-labels')?.getBoundingClientRect() ?? edges;
        return number.right > edges.right + 2 || edges.left < box.getBoundingClientRect().left - 1
            || parseFloat(getComputedStyle(math).fontSize) < 11.9
            || edges.right > innerWidth && !box.matches('.fb-scrolls');
    };
    return {
        width: document.documentElement.scrollWidth,
        prose: prose.textContent,
        formulas: all('article .math').length,
        equations: all('article div.math').length,
        scrolling: all('.fb-scrolls').length,
        verdicts: all('.fb-verdict').length,
        faults: [
            ...texts(all('article .math:not(:has(mjx-container))')),
            ...texts(all('mjx-merror, mjx-mtext[style*="color: red"]')),
            ...texts(all('article .stderr, article .traceback')),
            ...all('img').filter(i => !i.alt || !i.naturalWidth).map(i => i.src.slice(0, 80)),
            ...texts(all('article div.math:has(mjx-math)').filter(unreadable)),
            ...texts(all('.fb-scorecard td')
                .filter(e => e.getBoundingClientRect().right > innerWidth)),
        ],
    };
}"""
# The tables and code that are wider than their box.
CUT_OFF = """() => [...document.querySelectorAll('article :is(.fb-scroll, pre)')]
    .filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.textContent.slice(0, 80))"""
RAW = re.compile(
    r"\$[^$\s][^$]*\$|\$\$|\\[a-zA-Z(\[]|\{(cite|doc|term|ref)\b|\*\*|\w+Warning: |\{\{"
)
COUNTED = "formulas", "equations", "scrolling", "verdicts"
SAMPLE = "index", "getting_started", "papers/morita", "replications/kim_replication"
TAUGHT_IN = {
    "SVAR": "vars",
    "IRF": "vars",
    "FEVD": "long_run",
    "MCMC": "bayesian_estimation",
    "ZLB": "occbin",
    "HAC": "local_projections",
}


def path_of(link):
    return Path(url2pathname(urlsplit(link).path))


def turn_dial(tab):
    dial, seen = tab.locator(".fb-dial").first, []
    for key in "Home", "End":
        dial.locator("input").press(key)
        image = dial.locator("img:visible")
        seen.append((dial.locator("output").inner_text(), image.get_attribute("src")))
    assert all(before != after for before, after in zip(*seen, strict=True)), tab.url


@pytest.mark.parametrize("which", ["sample", pytest.param("others", marks=pytest.mark.slow)])
def test_pages_can_be_read_on_a_phone_and_on_a_laptop(book, tab, which):
    """A page takes seconds to typeset, so each is opened once. One of source stands for all."""
    folder, pages, faults = book[0] / "html" / "book", [], {}
    sample = {folder / f"{page}.html" for page in SAMPLE}
    others = set(folder.rglob("*.html")) - sample - set(sorted(folder.glob("source/*.html"))[1:])
    for path in sorted(sample if which == "sample" else others):
        tab.set_viewport_size(PHONE)
        tab.goto(path.as_uri())
        pages.append(page := tab.evaluate(SURVEY))
        found = page["faults"] + ["scrolls sideways"] * (page["width"] > PHONE["width"])
        if path.stem != "reference":  # its docstrings speak of these marks
            found += [match[0] for match in RAW.finditer(page["prose"])]
        if path.parent.name == "papers":
            turn_dial(tab)
        tab.set_viewport_size(LAPTOP)
        if found := found + tab.evaluate(CUT_OFF):
            faults[path.stem] = found
    assert faults == {}
    assert tab.problems == []
    totals = {name: sum(page[name] for page in pages) for name in COUNTED}
    assert totals["formulas"] > 100
    assert totals["verdicts"] > 50
    assert totals["scrolling"] < totals["equations"] / 5


def test_no_link_within_the_site_is_dead(book):
    texts = {path: path.read_text("utf-8") for path in (book[0] / "html" / "book").rglob("*.html")}
    anchors = {path: set(re.findall(r' id="([^"]*)"', text)) for path, text in texts.items()}
    links = {
        urljoin(path.as_uri(), unescape(link))
        for path, text in texts.items()
        for link in set(re.findall(r'<a [^>]*?href="([^":]*)"', text))
    }
    assert any(link.endswith(".whl") for link in links)
    for link in links:
        path = path_of(link)
        assert path.is_file(), link
        if (anchor := unquote(urlsplit(link).fragment)) and path in anchors:
            assert anchor in anchors[path], link


def test_search_finds_an_abbreviation_in_the_glossary_and_in_its_primer(book, tab):
    tab.goto((book[0] / "html" / "search.html").as_uri() + "?q=Cholesky")
    tab.locator("#search-results a", has_text="Kim").first.wait_for()
    for term, primer in TAUGHT_IN.items():
        tab.goto(tab.url.partition("?")[0] + f"?q={term}")
        tab.locator("#search-results p.search-summary", has_text="finished").wait_for()
        first = tab.locator("#search-results li a").evaluate_all("all => all.map(a => a.href)")[:4]
        assert any(link.endswith(f"glossary.html#term-{term}") for link in first), first
        assert any(path_of(link).stem == primer for link in first), first
    assert tab.problems == []


def test_the_front_page_repeats_the_closing_chapters_answer(book, tab):
    shown = []
    for page in "index", "multiplier":
        tab.goto((book[0] / "html" / "book" / f"{page}.html").as_uri())
        chart, answer = (tab.locator(f"article {x}").first for x in ("figure img", ".fb-finding"))
        shown.append((chart.get_attribute("src"), answer.inner_text()))
        # This book has no repository and no PDF.
        assert tab.locator(".dropdown-launch-buttons, .btn-repository-button").count() == 0
        assert tab.locator("a[href$='.pdf']").count() == 0 < tab.locator(".fb-pdf").count()
    assert shown[0] == shown[1]


CHAPTER = """# %% [markdown]
# # Ένα
#
# ```{exercise} A sum
# :label: sum
#
# Add them up.
# ```
#
# ```{solution-start} sum
# :class: dropdown
# ```
#
# It is `"</script>"`.
#
# ```{solution-end}
# ```
"""
on_the_toy_site = pytest.mark.xdist_group("toy-site")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A site with a repository, whose chapter comes in after the rendering has started."""
    scratch = tmp_path_factory.mktemp("site é #1")
    root = toy_book(scratch / "root", one=CHAPTER, unbuilt="# %% [markdown]\n# # Two\n")
    chapters = find_chapters(root)
    executed = nbformat.from_dict(chapters["one"].notebook)
    executed.metadata["fiscalbook"] = {"run": {"date": "2026-01-01", "sizes": "any"}}
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FISCALBOOK_REPOSITORY", "https://github.com/a-school/course.git")
        with Rendering(root, chapters, scratch, os.environ, Console()) as rendering:
            rendering.start({})
            html = rendering.finish({"one": executed})
        Notebooks(chapters).offer_downloads(html)
    return Path(shutil.move(html, scratch / "moved"))


@on_the_toy_site
def test_a_solution_opens_wherever_its_title_is_clicked(site, tab):
    tab.goto(address := (site / "book/one.html").as_uri())
    title, text = tab.locator(".solution > .admonition-title"), tab.locator(".solution code")
    for part, where in (title.locator("a"), None), (title, {"x": 8, "y": 8}):
        for state in "visible", "hidden":
            part.click(position=where)
            text.wait_for(state=state)
    assert tab.url == address


@on_the_toy_site
@pytest.mark.parametrize("file", ["one.ipynb", "index.md"])
def test_the_button_downloads_at_a_file_address(site, tab, file):
    tab.goto((site / "book" / file).with_suffix(".html").as_uri())
    tab.locator(".dropdown-download-buttons > button").hover()
    with tab.expect_download() as download:
        tab.locator(".btn-download-source-button").click()
    assert download.value.suggested_filename == file
    saved = download.value.path().read_text("utf-8")
    assert saved == (site / "_sources/book" / file).read_text("utf-8")
    assert ("# Ένα" in saved and "py3-none-any.whl" in saved) == file.endswith(".ipynb")
    assert tab.problems == []


@on_the_toy_site
def test_the_buttons_lead_to_the_files_of_the_branch(site, tab):
    tab.goto((site / "book/one.html").as_uri())
    assert tab.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    tab.locator(".dropdown-launch-buttons > button").hover()
    buttons = tab.locator(".dropdown-launch-buttons a:visible, .btn-repository-button")
    assert buttons.evaluate_all("all => all.map(a => a.href)") == [
        "https://colab.research.google.com/github/a-school/course/blob/notebooks/one.ipynb",
        "https://mybinder.org/v2/gh/a-school/course/notebooks?labpath=one.ipynb",
        "https://github.com/a-school/course",
    ]
    branch = site / "notebooks"
    wheel = branch / (branch / "requirements.txt").read_text().strip()
    assert wheel.is_file()
    notebook = (branch / "one.ipynb").read_text("utf-8")
    assert f"https://github.com/a-school/course/raw/notebooks/{wheel.name}" in notebook
    assert tab.problems == []


@on_the_toy_site
def test_results_that_come_late_reach_the_pages_that_sum_them_up(site):
    assert "Not built yet: unbuilt." in (site / "book/index.html").read_text("utf-8")


def test_every_chapter_offers_its_notebook(book):
    html = book[0] / "html"
    for name, chapter in find_chapters(ROOT).items():
        page = html / f"{chapter.page}.html"
        link = re.search(r'href="([^"]*\.ipynb)"', page.read_text("utf-8"))[1]
        notebook = nbformat.read(page.parent / link, 4)
        tags = [tag for cell in notebook.cells for tag in cell.metadata.get("tags", ())]
        assert notebook.cells[0].source.startswith("# ")
        assert "install" in tags
        assert "injected-parameters" not in tags
        assert (html / "notebooks" / f"{name}.ipynb").is_file()
