"""What the site adds to the Markdown pages: a menu, the docstrings, an explorer and typesetting.

The pages hold no directive of Sphinx's, so that they read well anywhere. A comment marks where
something goes.
"""

import inspect
import re
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert
from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

from sagmodel import api
from sagmodel.cli import main as run_command

MENU = {
    "Tutorial": ["tutorial", "notebook"],
    "How to": ["how-to/"],
    "Theory": ["theory/"],
    "Reference": ["reference/"],
}
"""Each part has the pages that the first page links to, in its order, which start like this."""

EXPLORER = ["paper-4.1-tc2", "--vary", "durability=0:3", "--vary", "energy=4,8,null"]
EXPLORER_FRAME = (
    '<iframe class="explorer" src="../explorer.html" loading="lazy" '
    'title="An explorer of the paper\'s game, with sliders for durability and energy"></iframe>\n\n'
    '<a href="../explorer.html">Open this explorer in a full window.</a>'
)


def menu(first_page: str) -> str:
    """Return the menu's directives. A page that is left out of it fails the build."""
    pages = re.findall(r"\]\(([^)]+)\.(?:md|ipynb)\)", first_page)
    parts = []
    for caption, starts in MENU.items():
        entries = "\n".join(page for page in pages if page.startswith(tuple(starts)))
        parts.append(f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}\n```\n")
    return "".join(parts)


def docstrings() -> str:
    """Return the directives that print the docstring of each public name."""
    named = {f"sagmodel.{name}": getattr(api, name) for name in api.__all__}
    classes = [name for name, value in named.items() if inspect.isclass(value)]
    classes.sort(key=lambda name: name.endswith("Error"))
    functions = [name for name, value in named.items() if inspect.isfunction(value)]
    members = "   :members:\n   :exclude-members: model_config, model_post_init\n"
    sections = {
        "Functions": [f".. autofunction:: {name}\n" for name in functions],
        "Classes": [
            f".. autoclass:: {name}\n{members}" for name in [*classes, "sagmodel.io.view.View"]
        ],
    }
    return "\n".join(
        f"## {title}\n\n```{{eval-rst}}\n" + "\n".join(directives) + "```\n"
        for title, directives in sections.items()
    )


def _complete_page(_: Sphinx, page: str, source: list[str]) -> None:
    text = source[0].replace("<!-- live explorer -->", EXPLORER_FRAME)
    text = text.replace("<!-- docstrings -->", docstrings())
    source[0] = text + menu(text) if page == "index" else text


def _write_explorer(app: Sphinx, failure: Exception | None) -> None:
    path = Path(app.outdir, "explorer.html")
    if failure is None and run_command(["export", *EXPLORER, "--out", str(path)]) != 0:
        raise RuntimeError("The explorer could not be made; the lines above say why.")


def _typeset(page: HTML5Translator, formula: nodes.math | nodes.math_block) -> None:
    """Write MathML, which browsers typeset by themselves, with no script or network."""
    if isinstance(formula, nodes.math_block):
        page.body.append(
            f'<div class="equation">{convert(formula.astext(), display="block")}</div>'
        )
    else:
        page.body.append(convert(formula.astext()))
    raise nodes.SkipNode


def setup(app: Sphinx) -> dict[str, bool]:
    """Tell Sphinx about all this."""
    app.add_html_math_renderer("mathml", (_typeset, None), (_typeset, None))
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", _complete_page)
    app.connect("build-finished", _write_explorer)
    return {"parallel_read_safe": True}
