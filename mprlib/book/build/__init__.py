"""From notebooks to the book: papermill runs the chapters, then Jupyter Book renders them."""
