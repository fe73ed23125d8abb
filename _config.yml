title: Bayesian Claims Reserving
author: The Bayesian Claims Reserving authors
copyright: "2026"
exclude_patterns: [".*", "**/.*", _build]

html:
  favicon: book/_static/icon.svg

execute:
  execute_notebooks: "off" # book/_ext/cells/records.py runs the cells

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.githubpages # or GitHub Pages would drop the folders that begin with _
    - sphinx.ext.napoleon
    - sphinx_exercise
    - sphinx_proof
  local_extensions:
    stages: book/_ext
  config:
    include_patterns: ["book/**.md"]
    templates_path: [book/_ext/layout/templates]
    html_static_path: [book/_static]
    html_css_files: [book.css, formulas.css]
    html_js_files:
      - book.js
      - [folds.js, {defer: defer}]
      - [progress.js, {defer: defer, priority: 400}] # before a page's own scripts, which use it
      - [answer-box.js, {defer: defer}]
      - [progress/page.js, {defer: defer}]
    html_copy_source: false
    html_show_sourcelink: false
    nb_ipywidgets_js: {} # or each page would fetch the widget manager from another host
    html_context: {default_mode: auto} # left unset, the theme logs an error on every page
    nb_code_prompt_show: Show the {type}
    nb_code_prompt_hide: Hide the {type}
    myst_heading_anchors: 3
    autodoc_member_order: bysource
    autodoc_typehints: none
    add_module_names: false
    toc_object_entries: false
    # A result lists what it adds to the three common classes.
    autodoc_default_options:
      members: true
      inherited-members: Result, TriangleResult, PredictiveResult, BaseException, tuple, object
    napoleon_use_ivar: true
    napoleon_use_rtype: false
    # The default colours of code fall short of the contrast that WCAG asks for.
    html_theme_options:
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: a11y-high-contrast-dark
      use_download_button: false
      home_page_in_toc: true
      extra_footer: Text under CC BY 4.0, code under the MIT licence. The data keep their own credit.
