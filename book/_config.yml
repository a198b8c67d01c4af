# Read by `tslearn book`, which executes and numbers the chapters before Jupyter Book typesets them.
title: Time Series Econometrics
author: the tslearn authors
copyright: "2026"
only_build_toc_files: true

execute:
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

html:
  use_multitoc_numbering: false
  home_page_in_navbar: false

latex:
  use_jupyterbook_latex: false

sphinx:
  recursive_update: true
  config:
    language: en
    # Jupyter Book's own list, less Thebe, whose script fails on every page, and what the book does not use.
    extensions:
      [myst_nb, jupyter_book, sphinx_comments, sphinx_copybutton, sphinx_design, sphinx_external_toc, sphinx_book_theme]
    html_context: {default_mode: auto}
    templates_path: [_templates]
    html_copy_source: false
    html_use_index: false
    html_domain_indices: false
    html_favicon: _static/icon.svg
    toc_object_entries_show_parents: hide
    mathjax_path: mathjax/tex-chtml.js
    mathjax3_config:
      # An unknown command is then an error that the tests can see.
      tex: {packages: {"[-]": [noundefined]}}
    html_theme_options:
      navbar_persistent: []
      use_download_button: false
      footer_content_items: [author.html]
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: github-dark
