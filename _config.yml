# Read by `fiscalbook build`, which executes the chapters first and then calls jupyter-book.
title: fiscalbook
author: The fiscalbook developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [.venv, .peers, _build, notebooks]
bibtex_bibfiles: [book/references.bib]

execute:
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

html:
  home_page_in_navbar: true

launch_buttons:
  binderhub_url: ""
  colab_url: ""

sphinx:
  recursive_update: true
  extra_extensions:
    - fiscalbook.build._sphinx
    - sphinx-mathjax-offline
    - sphinx_exercise
  config:
    language: en
    html_context:
      default_mode: auto
    html_theme_options:
      navbar_persistent: []
      show_toc_level: 2
      collapse_navbar: true  # the pages of source are listed only within the reference
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    html_static_path: [book/_static]
    html_css_files: [fiscalbook.css, verdicts.css]
    # Summaries are fetched by script, which browsers forbid at a file:// address.
    html_show_search_summary: false
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
