"""Sphinx's settings. `python3 run.py docs` builds the site."""

import sagmodel

project = "sagmodel"
release = sagmodel.__version__

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "docs._tools.extension",
]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 600

default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True
napoleon_use_param = False
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "sagmodel"
html_math_renderer = "mathml"
html_static_path = ["_tools/manual.css"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False
# The summaries are fetched, which a page that was opened from a file may not do.
html_show_search_summary = False

copybutton_exclude = ".linenos, .gp, .go"
