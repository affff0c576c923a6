"""Recognise a network file by its content, and read it."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import networkx as nx

from mprlib import checks
from mprlib.checks import InputError, InputWarning
from mprlib.graphs import simple_graph
from mprlib.networks.readers import options
from mprlib.networks.readers.adjacency import read_multiline_lists
from mprlib.networks.readers.dimacs import PROBLEM_LINE, read_dimacs
from mprlib.networks.readers.gml import read_gml
from mprlib.networks.readers.graphml import read_graphml
from mprlib.networks.readers.listing import SCALES, Listing
from mprlib.networks.readers.netjson import read_netjson
from mprlib.networks.readers.ns2 import read_ns2, read_ns3
from mprlib.networks.readers.tables import read_table
from mprlib.networks.readers.text import Fault, FilePath, naming, read_text

_SIGNS = {
    "JSON": r'\A\s*(?:\{\s*(?:["\'}]|/[/*]|\Z)|\[\s*(?:[\[\]{"]|\Z)|/[/*].*\n\s*\{)',
    "GraphML": r"\A\s*<(?:[?!]|(?:\w+:)?(?:graphml|gexf|html|svg|kml)\b|[\w:]+\s+xmlns)",
    "GML": r'(?im)^[ \t]*(?:\w+ +(?:"[^"\n]*"|[\d.]+) +){0,9}graph\s*\[(?!\s*\w+\s*=)',
    "ns-2": r"(?m)^[ \t]*(?:set god_ |\$ns_?[ \t]+at\s|\$node_\(.{1,50}\)[ \t]+set"
    r"|\$\S{1,50}[ \t]+set[ \t]+[XY]_)",
    "ns-3": r"(?m)^now=\S+ns node=\d+ pos=",
    "DIMACS": PROBLEM_LINE.pattern,
    "multi-line adjacency": r"\A(?:#.*\n)*+"
    r"(?:.*[ \t,;]0\n)*+[^{\n]*[ \t,;]\d+\n[^{\n]*[ \t,;]\{.*\}\n",
}
_PRINTED = r"\A\s*(?:\[\[[\d. ]+\]\n|\[,1\]|\w+ ?= ?\[)"
_CONVERT = "convert it with networkx.write_graphml(networkx.read_{}(FILE), NEW_FILE)"
# Text that would otherwise pass for a table.
_OTHER_FORMATS = {
    r"^Table: \w": "olsrd's txtinfo, which holds several tables; "
    "save the two address columns of its Topology table as a file of their own",
    r"(?i)^\*(?:vertices|network)\b": "a Pajek file; " + _CONVERT.format("pajek"),
    r"^LEDA\.GRAPH": "a LEDA file; " + _CONVERT.format("leda"),
    r"^>>graph6<<|\A(?=.*[?@])[?-~]+\s*\Z": "graph6; " + _CONVERT.format("graph6"),
    r"^>>sparse6<<|\A:[?-~]+$": "sparse6; " + _CONVERT.format("sparse6"),
    r"^\s?(?:strict )?(?:di)?graph\b[^\n{\[]{0,99}\s{0,9}\{(?!['}])": "a Graphviz file; "
    "convert it with gv2gml",
    r"^(?:NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION": "TSPLIB, which has sections; "
    "keep only the rows of numbers below this line",
    r"^noise\s+\d+\s+-\d": "TOSSIM's gains and noise; keep only the gain "
    "lines that are strong enough to be links, and " + options.advise(columns="skip,source,target"),
    r"^(?:nodedef>|@nodes$|\*[Nn]ode data|(?i:dl)[ ,]+[nN] ?=)": "a file with sections; keep only "
    "its rows of links, or export it as GraphML",
    _PRINTED: "a printed array; save it with NumPy's savetxt, "
    "MATLAB's writematrix or R's write.csv",
    r"^\S+\.mobility\.initialX\b": "OMNeT++'s settings; save the positions as rows of id,x,y",
    r"^%YAML\b|^- \w+: |^\w[\w .-]{0,99}:[ \t]*\n(?: *- \S| +\w+:(?: |$))": "YAML; "
    "save the positions as rows of id,x,y, or the links as rows of source,target",
    r"^version https://git-lfs": "a Git LFS pointer; fetch the file it stands for",
}
_DOCUMENTS = {"JSON": read_netjson, "GraphML": read_graphml, "GML": read_gml}
_MOVEMENTS = {"ns-2": read_ns2, "ns-3": read_ns3}
_LISTS = {"DIMACS": read_dimacs, "multi-line adjacency": read_multiline_lists}


def read_network(
    path: FilePath,
    radio_range: float | None = None,
    *,
    time: float | None = None,
    graph: int | None = None,
    columns: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header: bool | int | str | None = None,
    willingness_scale: int | None = None,
) -> nx.Graph:
    """Read positions, an edge or adjacency list, a matrix, GraphML, GML, JSON or movements.

    The format is recognised by content. Nodes are named by text, as typed, and keep the file's
    order. Links are two-way and single. Nodes have ``"pos"`` and ``"willingness"`` where the file
    gives them. Whatever is dropped, merged or guessed is reported as an ``InputWarning``.

    Args:
        path: The file.
        radio_range: Links the nodes of a file that gives only positions. It is in the
            coordinates' unit, or in metres for latitude and longitude.
        time: The moment, in seconds, at which to take moving nodes' positions; 0 by default.
        graph: Which graph of a file that holds several, counted from 1.
        columns: What each column of a table holds, such as ``"id,x,y"``, ``"source,target"`` or
            ``"id,skip,lat,lon"``; or the table's shape, ``"matrix"`` or ``"adjacency-list"``.
        decimal: A table's decimal mark, ``"point"`` or ``"comma"``.
        encoding: The text's encoding, such as ``"cp1250"``.
        separator: What stands between a table's cells: ``"comma"``, ``"semicolon"``, ``"tab"``,
            ``"bar"``, ``"space"``, or the characters themselves.
        header: Whether a table's first row is a header, or how many rows stand above its data.
        willingness_scale: The highest willingness: 7 as in OLSR, or 15 as in OLSRv2. The graph
            always has OLSR's scale, on which OLSRv2's levels become fractions.

    Returns:
        An undirected networkx graph.

    Raises:
        InputError: The file is broken, ambiguous or past a limit.

    Example:
        >>> with open("motes.csv", "w") as file:
        ...     print("id,x,y", "a,0,0", "b,30,0", "c,60,0", sep="\\n", file=file)
        >>> list(mprlib.read_network("motes.csv", radio_range=40).edges)
        [('a', 'b'), ('b', 'c')]
    """
    radio_range = None if radio_range is None else checks.positive("radio_range", radio_range, 1e90)
    time = None if time is None else checks.number("time", time)
    graph = None if graph is None else checks.whole("graph", graph, 1)
    if decimal is not None:
        decimal = options.DECIMAL_MARKS[checks.one_of("decimal", decimal, options.DECIMAL_MARKS)]
    if willingness_scale not in (None, *SCALES):
        raise InputError("willingness_scale must be 7, for OLSR, or 15, for OLSRv2")
    stated = options.Stated(
        None if columns is None else options.parse_columns(columns),
        None if separator is None else options.parse_separator(separator),
        None if header is None else options.parse_header(header),
        decimal,
        radio_range,
    )

    listing = Listing(notes=[])
    unused = {"time": time, "graph": graph, "columns": columns, "decimal": decimal}
    unused |= {"separator": separator, "header": header}
    with naming(path):
        text = read_text(path, encoding, listing.notes)
        kind = _recognise(text)
        if kind in _DOCUMENTS:
            _DOCUMENTS[kind](text, listing, graph)
            del unused["graph"]
        elif kind in _MOVEMENTS:
            _MOVEMENTS[kind](text, listing, time)
            del unused["time"]
        elif kind in _LISTS:
            _LISTS[kind](text, listing)
        else:
            read_table(text, listing, stated)
            unused = {"time": time, "graph": graph}
        network = listing.graph(stated, willingness_scale)

    if stated.columns in (["x", "y"], ["lat", "lon"], ["lon", "lat"]):
        unused.pop("columns", None)  # in any format, these say what x and y are
    for option, value in unused.items():
        if value is not None:
            listing.notes.append(f"ignored {option}, which does not apply to {kind} files")
    for note in dict.fromkeys(listing.notes):
        warnings.warn(note, InputWarning, stacklevel=2)
    return simple_graph(network)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """Turn the block's ``InputWarning``s into a list of sentences, for a page or a terminal."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield notes
    for warning in caught:
        if warning.category is InputWarning:
            notes.append(str(warning.message))
        else:
            warnings.warn(warning.message, stacklevel=3)


def _recognise(text: str) -> str:
    start = text[:100_000]
    if not re.match(_PRINTED, start):  # which would pass for JSON
        for kind, sign in _SIGNS.items():
            if re.search(sign, start):
                return kind
    for sign, what in _OTHER_FORMATS.items():
        if found := re.search(sign, start, re.MULTILINE):
            raise Fault(f"this looks like {what}", start.count("\n", 0, found.start()) + 1)
    return "table"
