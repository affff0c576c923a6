"""Whatever networkx writes for a graph comes back as that graph."""

import io
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st
from strategies import IN_FULL

from mprlib import InputError
from mprlib.networks import link_positions

pytestmark = pytest.mark.filterwarnings("ignore::mprlib.InputWarning")

QUICK = settings(
    max_examples=25 if IN_FULL else 8,
    derandomize=True,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
NAMES = {
    "from 0": lambda n: n,
    "from 1": lambda n: n + 1,
    "letters": lambda n: "xyuvabzcd"[n],
    "numbered": lambda n: f"node{n + 1}",
    "addresses": lambda n: f"10.0.{n}.1",
    "grid": lambda n: divmod(n, 3),
}


@st.composite
def graphs(draw, names=tuple(NAMES)):
    graph = nx.gnp_random_graph(
        draw(st.integers(3, 9)), draw(st.sampled_from([0.2, 0.5, 1])), draw(st.integers(0, 999))
    )
    assume(graph.edges)
    weights = draw(st.sampled_from([None, st.integers(1, 9), st.floats(0.1, 99)]))
    if weights is not None:
        for _, _, data in graph.edges(data=True):
            data.update(weight=draw(weights), band="2.4, or 5")
    return nx.relabel_nodes(graph, NAMES[draw(st.sampled_from(names))])


def written(write, **options):
    def content(graph):
        write(graph, file := io.BytesIO(), **options)
        return file.getvalue()

    return content


def node_link(key):
    return lambda graph: json.dumps(nx.node_link_data(graph, edges=key))


def shape(graph, lone=True):
    """The nodes and links. Formats spell a tuple with or without a space."""
    names = {node: str(node).replace(" ", "") for node in graph if lone or graph[node]}
    return {*names.values()}, {frozenset({names[u], names[v]}) for u, v in graph.edges}


DOCUMENTS = {
    "GML": written(nx.write_gml),
    "GraphML": written(nx.write_graphml_xml),
    "node-link, edges": node_link("edges"),
    "node-link, links": node_link("links"),
}
WHOLE = DOCUMENTS | {
    "adjacency list": written(nx.write_adjlist),
    "adjacency list, commas": written(nx.write_adjlist, delimiter=","),
    "pandas matrix": lambda graph: nx.to_pandas_adjacency(graph, weight=None).to_csv(),
}
LINKS = {
    "edge list": written(nx.write_edgelist),
    "edge list, tabs": written(nx.write_edgelist, delimiter="\t"),
    "edge list, commas": written(nx.write_edgelist, delimiter=","),
    "pandas edge list": lambda graph: pd.DataFrame(nx.to_pandas_edgelist(graph)).to_csv(),
}


@pytest.mark.parametrize("form", WHOLE | LINKS)
@QUICK
@given(graphs())
def test_formats_that_say_what_they_are(read, form, graph):
    assume(
        "commas" not in form or not isinstance(next(iter(graph)), tuple)
    )  # networkx can't either
    assert shape(read((WHOLE | LINKS)[form](graph))) == shape(graph, lone=form in WHOLE)


@pytest.mark.parametrize("delimiter", " \t,")
@QUICK
@given(graphs())
def test_multiline_adjacency_lists(read, delimiter, graph):
    content = written(nx.write_multiline_adjlist, delimiter=delimiter)(graph)
    assert shape(read(content)) == shape(graph)


@pytest.mark.parametrize("data", [False, ["weight"]])
@QUICK
@given(graphs())
def test_bare_edge_lists_are_read_rightly_or_need_their_columns_stated(read, data, graph):
    content = written(nx.write_edgelist, data=data)(graph)
    try:
        found = read(content)
    except InputError as error:
        assert "source,target" in str(error) or "--header" in str(error)
        found = read(content, columns="source,target", header=False)
    assert shape(found) == shape(graph, lone=False)


@pytest.mark.parametrize("part", [np.array, np.triu, np.tril])
@QUICK
@given(graphs(names=["from 0"]))
def test_numpy_matrices(read, part, graph):
    np.savetxt(file := io.BytesIO(), part(nx.to_numpy_array(graph, weight=None)))
    assert shape(read(file.getvalue())) == shape(graph)


def test_numpy_writes_whole_numbers_as_floats(read):
    graph = nx.petersen_graph()
    np.savetxt(file := io.BytesIO(), list(graph.edges))
    assert shape(read(file.getvalue())) == shape(graph)
    pos = nx.spring_layout(graph, seed=0)
    np.savetxt(file := io.BytesIO(), [(node, *pos[node]) for node in graph])
    assert shape(read(file.getvalue(), 0.8)) == shape(link_positions(pos, 0.8))


@pytest.mark.parametrize("form", DOCUMENTS)
@QUICK
@given(graphs(), st.sampled_from([2, 3]), st.sampled_from(["pos", "xyz"]), st.booleans())
def test_positions(read, form, graph, dimensions, keys, linked):
    points = np.random.default_rng(len(graph)).normal(0, 300, (len(graph), dimensions))
    pos = dict(zip(graph, map(tuple, points), strict=True))  # of NumPy's floats, as layouts give
    for node, place in pos.items():
        whole = str(place) if form == "GraphML" else place  # GraphML has no lists
        graph.add_node(node, **{"pos": whole} if keys == "pos" else dict(zip(keys, place)))  # noqa: B905
    if not linked:
        graph.clear_edges()
    found = read(DOCUMENTS[form](graph), None if linked else 400)
    assert shape(found) == shape(graph if linked else link_positions(pos, 400))
    assert [place for _, place in found.nodes(data="pos")] == list(pos.values())
