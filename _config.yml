# Build with `jupyter-book build .` or `mprlib book`. Our Sphinx extension, last in the list below,
# runs the chapters with papermill, so Jupyter Book itself executes nothing.
title: Choosing multi-point relays
author: The mprlib developers
copyright: "2026"

execute:
  execute_notebooks: "off"

# With an address here, pages get source and launch buttons. See docs/publishing.md.
repository:
  url: ""
  branch: main
launch_buttons:
  notebook_interface: jupyterlab
  binderhub_url: https://mybinder.org

html:
  home_page_in_navbar: false  # the book's title, just above, leads there

bibtex_bibfiles: [book/references.bib]

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

latex:
  latex_engine: xelatex

sphinx:
  recursive_update: true
  config:
    # Jupyter Book's own list, less Thebe, which needs a network.
    extensions:
      - sphinx_togglebutton
      - sphinx_copybutton
      - myst_nb
      - jupyter_book
      - sphinx_comments
      - sphinx_external_toc
      - sphinx_design
      - sphinx_book_theme
      - sphinxcontrib.bibtex
      - sphinx_jupyterbook_latex
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - mprlib.book.build.extension
    language: en
    numfig_format: {figure: Figure %s, table: Table %s}
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    myst_heading_anchors: 3
    smartquotes_action: q  # leave the dashes of --pdf alone
    bibtex_default_style: plain
    autodoc_member_order: bysource
    autodoc_preserve_defaults: true
    autodoc_typehints: none
    napoleon_use_ivar: true
    napoleon_attr_annotations: false
    html_use_index: false
    latex_domain_indices: false
    latex_table_style: [booktabs]
    latex_elements:
      papersize: a4paper
      pointsize: 11pt
      extraclassoptions: oneside,openany
      fncychap: ""
      makeindex: ""
      printindex: ""
      figure_align: H
      fvset: \fvset{fontsize=\footnotesize}
      sphinxsetup: >-
        TitleColor={HTML}{0B4568}, InnerLinkColor={HTML}{0B5C8A}, OuterLinkColor={HTML}{0B5C8A},
        VerbatimColor={HTML}{F5F6F7}, verbatimwithframe=false, verbatimforcewraps=true
      maketitle: \sphinxmaketitle\setcounter{tocdepth}{0}
      preamble: \usepackage{book}
    html_context:
      default_mode: auto
    html_theme_options:
      navbar_persistent: []
      use_fullscreen_button: false
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: a11y-high-contrast-dark
