title: When to Dispatch a Batch?
author: the dispatchbook contributors
copyright: "2026"
logo: chapters/_static/mark.svg
only_build_toc_files: true
exclude_patterns: [".*", _build, course, dist, handouts, homework, marks, submissions, "**.ipynb_checkpoints"]
bibtex_bibfiles: [chapters/references.bib]

repository:
  url: ""  # Set to https://github.com/OWNER/NAME, and the launch buttons appear.
  # The buttons open the copies that the Pages workflow pushes, which install the package.
  branch: site
  path_to_book: _sources

launch_buttons:
  notebook_interface: jupyterlab
  binderhub_url: https://mybinder.org
  colab_url: https://colab.research.google.com

execute:
  execute_notebooks: force  # a cache would serve stale output after the package changes
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath, smartquotes]

html:
  favicon: chapters/_static/mark.svg
  home_page_in_navbar: true
  extra_footer: >-
    Text under CC BY 4.0, code under MIT. Adapted from Gautam and Geunes (2024),
    <i>Service Science</i>. Copyright © 2023 The Author(s).
    <a href="https://doi.org/10.1287/serv.2022.0042">https://doi.org/10.1287/serv.2022.0042</a>,
    used under a Creative Commons Attribution License:
    <a href="https://creativecommons.org/licenses/by/4.0/">https://creativecommons.org/licenses/by/4.0/</a>.
    The paper's authors did not write this book and do not endorse it.

sphinx:
  recursive_update: true
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx_exercise
    - sphinx_proof
  local_extensions:
    sphinx_book: tools
  config:
    bibtex_reference_style: author_year
    default_role: code
    autodoc_typehints: none
    autodoc_member_order: bysource
    myst_heading_anchors: 3
    nb_merge_streams: true
    nb_execution_show_tb: true
    nb_ipywidgets_js: {}
    nb_mime_priority_overrides: [[html, text/html, 0]]
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    html_js_files: [nearby.js, maths.js, enlarge.js]
    html_static_path: [chapters/_static]
    html_css_files: [book.css]
    mathjax3_config: {startup: {typeset: false}}  # maths.js sets each formula when it is wanted
    html_context: {default_mode: auto}
    html_theme_options:
      navbar_persistent: []
      logo: {text: "When to Dispatch a Batch?", alt_text: "A van with three parcels"}
