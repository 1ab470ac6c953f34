"""What changes on a page before it is printed: what is left out, and what moves."""

from bs4 import BeautifulSoup, Tag

from fiscalbook.build.typesetting._site import Page, classes, is_listing, words

# Controls, and second copies of what is printed once.
SCREEN_ONLY = (
    "script, style, .headerlink, .fb-screen-only, .fb-pdf, .only-dark, .toctree-wrapper, "
    "details.hide > summary, .sd-tab-set > input, .citation > .label, .backrefs"
)
NO_CODE = "The code of this report is not printed. The site shows it, and offers the notebook."
NO_LISTINGS = "The library’s source is not printed. The site links to it from each section."


def prepare(page: Page) -> None:
    """Change the page's article in place."""
    article = page.article
    for node in article.select(SCREEN_ONLY):
        node.extract()
    if page.is_report:
        _leave_out(article, article.select("details.hide .cell_input"), NO_CODE)
    listings = [
        link.parent
        for link in article.select("p > a[href]")
        if is_listing(page.target(str(link["href"])))
        and link.parent
        and words(link.parent).rstrip(".") == words(link)
    ]
    _leave_out(article, listings, NO_LISTINGS)
    for summary in article.select(".fb-folded > summary"):  # a caption need not be said twice
        if words(summary.find_next("figcaption")).startswith(words(summary)):
            summary.extract()
    _move_solutions(article)
    for foot in article.select(".fb-colophon"):  # which should not have a page to itself
        if last := foot.find_previous("p"):
            last = last.find_parent(class_="fb-finding") or last
            last.wrap(_new("div", "", {"class": "fb-keep"}))


def _leave_out(article: Tag, nodes: list[Tag], notice: str) -> None:
    for node in nodes:
        node.extract()
    if nodes and article.h1:
        article.h1.insert_after(_new("p", notice, {"class": "fb-left-out"}))


def _move_solutions(article: Tag) -> None:
    """Paper cannot fold a solution, so it goes to the chapter's end and the exercise says where."""
    solutions = article.select(".solution")
    if not solutions:
        return
    article.append(_new("h2", "Solutions", {}))
    for number, solution in enumerate(solutions):
        link = solution.select_one(":scope > :is(.admonition-title, summary) a[href^='#']")
        exercise = (
            article.find(id=str(link["href"])[1:])
            if link
            else solution.find_previous(class_="exercise")
        )
        if isinstance(exercise, Tag) and "exercise" in classes(exercise):
            exercise["data-solution"] = solution["id"] = solution.get("id") or f"solution-{number}"
    article.extend([*solutions, *article.select(".fb-colophon")])


def _new(name: str, text: str, attributes: dict[str, str]) -> Tag:
    return BeautifulSoup("", "html.parser").new_tag(name, attrs=attributes, string=text)
