"""Networks and set covering instances from files."""

from mprlib.readers.orlibrary import read_orlibrary

__all__ = ["read_orlibrary"]
