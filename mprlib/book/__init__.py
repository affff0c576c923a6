"""From notebooks to the book: papermill runs the chapters, then Jupyter Book sets the pages."""


class BuildError(RuntimeError):
    """A chapter, Sphinx or TeX failed. The message names where and why."""
