"""What a chapter's notebook calls to put things on its page, in JupyterLab and in the book."""

from mprlib.page import rules
from mprlib.page.blocks import figure, html, say, source
from mprlib.page.files import data, load, load_parameters, save
from mprlib.page.markup import text
from mprlib.page.settings import parameters
from mprlib.page.tables import table

__all__ = [
    "data",
    "figure",
    "html",
    "load",
    "load_parameters",
    "parameters",
    "rules",
    "save",
    "say",
    "source",
    "table",
    "text",
]
