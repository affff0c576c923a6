"""Checks on the network read from a table, which show that the table was misread."""

import re
from collections.abc import Iterator

from mprlib.networks.readers.listing import Listing
from mprlib.networks.readers.options import ADJACENCY, advise
from mprlib.networks.readers.text import Fault, quoted

_NO_NAME = re.compile(
    r"(?i)-1?|\?|n/?a|nan|none|null|(?:nodes|vertices|edges|links|totals?|sum|all|end|eof):?"
)
MARKS = ",;|[]{}()"


def look(name: str) -> str:
    """What the names of one series share: "node" for node7, "a" for any small letter."""
    stem = re.sub(r"[\d\W]", "", name)
    return stem if len(stem) != 1 or len(name) > 1 else "A" if stem.isupper() else "a"


def doubts(listing: Listing, guessed: bool) -> Iterator[Fault]:
    """Suspect names and shapes in a table of links. ``guessed``: no header named its columns."""
    names = listing.nodes.keys()
    fillers = [name for name in names if _NO_NAME.fullmatch(name)]
    if fillers and len(names) > 3 and len({look(name) for name in names - fillers}) == 1:
        cause = f"{quoted(fillers[0])} is unlike the other names, and seems to be no node"
        yield Fault(f"{cause}; if so, remove it", listing.lines[fillers[0]])

    spellings: dict[str, str] = {}
    sources = {source for source, _ in listing.links}
    for name in names:
        if (other := spellings.setdefault(name.strip(MARKS), name)) != name:
            cause = f"{quoted(other)} and {quoted(name)} seem to be one node"
            advice = advise(separator=" ,;[]{}()")
            yield Fault(f"{cause}; if so, {advice}", listing.lines[name])
        parts = [] if name in sources else re.findall(r"[^\s,;|'\[\]]+", name)
        if len(parts) > 1 and names >= {*parts}:
            advice = advise(separator=" ,;|[]", columns=ADJACENCY)
            yield Fault(f"the cell {quoted(name)} seems to list several nodes; if so, {advice}")

    # So few links leave pieces of three nodes or less, on average, which need hardly any relay.
    if guessed and 3 * len(listing.links) <= 2 * len(names) > 20:
        yield Fault("few rows share a name; if they are positions, give radio_range (--range)")
