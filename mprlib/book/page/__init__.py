"""What a chapter's notebook calls to put things on its page, in JupyterLab and in the book."""

from mprlib.book.page import rules
from mprlib.book.page.blocks import figure, html, say, source
from mprlib.book.page.files import data, listed, load, load_each, load_parameters, save
from mprlib.book.page.markup import text
from mprlib.book.page.parameter_cell import parameters
from mprlib.book.page.status import progress
from mprlib.book.page.tables import table

__all__ = [
    "data",
    "figure",
    "html",
    "listed",
    "load",
    "load_each",
    "load_parameters",
    "parameters",
    "progress",
    "rules",
    "save",
    "say",
    "source",
    "table",
    "text",
]
