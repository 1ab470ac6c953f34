"""The book's Sphinx extension: its buttons, its script, and the glossary's part in the search.

It also stops a plain `jupyter-book build .`, which would publish a book without its chapters, and
takes out the scripts of Thebe, an online kernel service that jupyter-book always loads.
"""

import functools
import json
from pathlib import Path
from typing import Any

GENERATED = "book/_generated"  # exists only in the copy of the book that the build lays out
BUTTONS = f"{GENERATED}/buttons.json"  # the repository's address, and by page its launchers
GLOSSARY = "book/glossary"
THEME = Path(__file__).parent / "_theme"
LOGOS = {"Colab": "_static/images/logo_colab.png", "Binder": "_static/images/logo_binder.svg"}


def setup(app: Any) -> dict[str, bool]:
    if not (Path(app.srcdir) / GENERATED).is_dir():
        raise SystemExit(
            "The chapters of this book must be executed before jupyter-book can render them.\n"
            "Run `make book`, or `fiscalbook build`, which does both."
        )
    app.add_js_file("fiscalbook.js")
    app.connect("config-inited", _add_theme)
    app.connect("doctree-resolved", _index_terms)
    app.connect("html-page-context", _drop_thebe)
    app.connect("html-page-context", _add_buttons, priority=600)  # after the theme's own
    app.connect("build-finished", _trim_mathjax, priority=600)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _add_theme(app: Any, config: Any) -> None:
    config.html_static_path = [str(THEME / "static"), *config.html_static_path]
    config.templates_path = [*config.templates_path, str(THEME / "templates")]


def _drop_thebe(app: Any, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes.get('body')}"
    ]


def _add_buttons(app: Any, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Buttons that the book's own _config.yml has asked the theme for are left as they are."""
    given = json.loads(Path(app.srcdir, BUTTONS).read_bytes())
    buttons = context.get("header_buttons", [])
    labels = {button.get("label") for button in buttons}
    for button in (each for group in buttons for each in group.get("buttons", ())):
        button["text"] = {".ipynb": "Notebook", ".md": "Markdown", ".pdf": "Print"}.get(
            button["text"], button["text"]
        )
    if given["repository"] and not labels & {"source-buttons", "source-repository-button"}:
        link = {"type": "link", "url": given["repository"], "tooltip": "The book's repository"}
        buttons.insert(0, link | {"icon": "fas fa-code-branch", "label": "repository-button"})
    if (launchers := given["launchers"].get(page)) and "launch-buttons" not in labels:
        links = [
            {"type": "link", "url": url, "text": name, "icon": LOGOS[name]}
            for name, url in launchers.items()
        ]
        group = {"type": "group", "tooltip": "Run this page online", "icon": "fas fa-rocket"}
        buttons.insert(0, group | {"buttons": links, "label": "launch-buttons"})
    if sidebars := context.get("sidebars"):  # above the list of pages, which is long
        context["sidebars"] = [*sidebars[:-1], "fiscalbook-pdf.html", sidebars[-1]]


def _index_terms(app: Any, tree: Any, page: str) -> None:
    """A search for a term finds the pages that its entry in the glossary links to."""
    from sphinx import addnodes

    if terms := _terms_by_page(app.env).get(page):
        tree += addnodes.index(entries=[("single", term, "", "main", None) for term in terms])


@functools.cache
def _terms_by_page(env: Any) -> dict[str, list[str]]:
    from docutils import nodes  # type: ignore[import-untyped]
    from sphinx import addnodes
    from sphinx.util import docname_join

    found: dict[str, list[str]] = {}
    if GLOSSARY in env.found_docs:
        for entry in env.get_doctree(GLOSSARY).findall(nodes.definition_list_item):
            terms = [term.astext() for term in entry.findall(nodes.term)]
            for link in entry.findall(addnodes.pending_xref):
                if link["reftype"] == "doc":
                    found.setdefault(docname_join(GLOSSARY, link["reftarget"]), []).extend(terms)
    return found


def _trim_mathjax(app: Any, error: Exception | None) -> None:
    """MathJax comes in ten bundles, of which the pages load one. The others are 14 MB."""
    if app.config.mathjax_path == "mathjax/tex-chtml.js":
        for path in Path(app.outdir, "_static", "mathjax").glob("*-*.js"):
            if path.name != "tex-chtml.js":
                path.unlink()
