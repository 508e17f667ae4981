"""Sphinx settings. Everything that a page needs is copied into the site, so it works with no network."""

from sphinx.application import Sphinx

from invlib._core.params import Outcome, Parameters, quantities

project = html_title = "invlib"
extensions = ["myst_nb", "sphinx-mathjax-offline", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["notebooks/download"]

nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"
myst_enable_extensions = ["dollarmath", "amsmath"]
myst_heading_anchors = 3

default_role = "code"  # the docstrings' backticks
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # `Args` and `Returns` say it in words
napoleon_use_ivar = True
toc_object_entries = False

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_show_copyright = html_copy_source = False
html_show_search_summary = False  # summaries are fetched, which a browser refuses for pages on disk


def _list_fields(
    _app: object, _what: str, _name: str, documented: object, _options: object, lines: list[str]
) -> None:
    """Add to each `Params` and `Solution` the fields that it declares, with their meanings and units."""
    if isinstance(documented, type) and issubclass(documented, Parameters | Outcome):
        lines.append("")
        for name, quantity in quantities(documented).items():
            unit = f" ({quantity.unit})" if quantity.unit else ""
            if issubclass(documented, Parameters):
                lines.append(f":param {name}: {quantity.meaning}{unit}: {quantity.range}.")
            else:
                lines.append(f":ivar {name}: {quantity.meaning}{unit}.")


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", _list_fields)
