"""Networks and set covering instances from files."""

from mprlib.readers.network import read_network
from mprlib.readers.orlibrary import read_orlibrary

__all__ = ["read_network", "read_orlibrary"]
