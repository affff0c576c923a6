import codecs
import itertools
import math
import random
from pathlib import Path

import networkx as nx
import pytest

from mprlib import InputError
from mprlib.networks.readers import listing, text

SAMPLES = Path(__file__).parents[2] / "data" / "networks"
AWKWARD = Path(__file__).parent / "awkward"
CLEAN = "id,x,y\n007,0,0\nNA,1.25,0\n1e3,2.5,0.5\nKüche,3.75,0.5\n"
NETJSON = '{"type": "NetworkGraph", "links": [], "nodes": [\n%s]}'


def links(graph):
    return {frozenset(link) for link in graph.edges}


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", "   ", " , ")),
        *(CLEAN.replace(",", separator).replace(".", ",") for separator in ";\t "),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",,\n", ",more\n", "\n,,\n")),
        CLEAN.replace("id,x,y", " Node ID ,Pos_X (m), Y [m]"),
        CLEAN.replace("id,x,y", "Punkt,Ost,Nord"),
        CLEAN.replace("id,x,y", "# id,x,y"),
        CLEAN.replace("id,x,y\n", ""),
        CLEAN.replace("y\n", "y\n,m,m\n"),
        CLEAN.replace("ü", "u\u0308"),
        "sep=,\nSurvey of hall 2\nExported,2024\n\n" + CLEAN,
        "# x y of the nodes\n" + CLEAN.replace(",", " "),
    ],
)
def test_a_table_as_people_save_it_gives_the_clean_result(read, content):
    graph = read(content, 1.5)
    assert list(graph.edges) == [("007", "NA"), ("NA", "1e3"), ("1e3", "Küche")]
    assert graph.nodes["1e3"]["pos"] == (2.5, 0.5)


@pytest.mark.parametrize(
    ("name", "radio_range", "size", "note"),
    [
        ("http-header.json", None, (3, 2), ""),
        ("repeats.json", None, (3, 2), "merged 1 repeated link(s); dropped 1 self-link"),
        ("spreadsheet.csv", 1.5, (4, 3), "Messpunkte"),
        ("on-the-boundary.csv", 0.1, (4, 3), ""),
        ("degrees.csv", 150, (3, 2), ""),
    ],
)
def test_awkward_files(read, name, radio_range, size, note):
    graph = read(AWKWARD / name, radio_range)
    assert (len(graph), graph.number_of_edges()) == size
    assert note in graph.graph["notes"] and bool(note) == bool(graph.graph["notes"])


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("node1 node2\nnode2 node3\n", "node1-node2 node2-node3"),
        ("node1,node2\na,b\n", "a-b"),
        ("a b\nx y\nu v\n", "a-b x-y u-v"),
        ("1 2 {'weight': 3}\n2 3 {}\n", "1-2 2-3"),
        ("Cost,To,From\n5,b,a\n", "a-b"),
        ("Von;Nach\n1;2\n2;3\n", "1-2 2-3"),
        ("New York,Los Angeles\n", "New York-Los Angeles"),
    ],
)
def test_edge_lists(read, content, expected):
    assert " ".join(f"{u}-{v}" for u, v in read(content).edges) == expected


@pytest.mark.parametrize("name", ["mesh.edges", "mesh.graphml", "mesh.gml", "mesh.json"])
def test_every_format_agrees_with_networkx(read, name):
    expected = nx.read_graphml(SAMPLES / "mesh.graphml")
    graph = read(codecs.BOM_UTF16_LE + (SAMPLES / name).read_text().encode("utf-16-le"))
    assert links(graph) == links(expected)
    if name != "mesh.edges":
        assert list(graph.nodes(data=True)) == list(expected.nodes(data=True))


@pytest.mark.parametrize("write", [nx.generate_graphml, nx.generate_gml])
def test_direction_repeats_and_self_links_are_reported(read, write):
    graph = read("\n".join(write(nx.MultiDiGraph([("007", "<é>"), ("<é>", "007"), ("NA", "NA")]))))
    assert list(graph) == ["007", "<é>", "NA"] and list(graph.edges) == [("007", "<é>")]
    assert all(word in graph.graph["notes"] for word in ("two-way", "1 repeated", "1 self-link"))


@pytest.mark.parametrize("name", ["mesh.graphml", "mesh.gml", "mesh.json"])
def test_a_document_cut_anywhere_is_refused(read, name):
    content = (SAMPLES / name).read_text()
    for end in range(30, len(content) - 2, 97):
        with pytest.raises(InputError, match=r"line \d+: .*cut short"):
            read(content[:end])


def test_degrees_agree_with_the_haversine_formula_across_the_date_line(read):
    rng = random.Random(0)
    places = [(rng.uniform(40, 89), rng.choice([-1, 1]) * rng.uniform(150, 180)) for _ in range(80)]

    def metres(p, q):
        a, b, c, d = map(math.radians, (*p, *q))
        h = math.sin((a - c) / 2) ** 2 + math.cos(a) * math.cos(c) * math.sin((b - d) / 2) ** 2
        return 2 * 6_371_008.8 * math.asin(math.sqrt(h))

    graph = read("lon,lat\n" + "".join(f"{lon},{lat}\n" for lat, lon in places), 3e6)
    pairs = itertools.combinations(enumerate(places, 1), 2)
    assert links(graph) == {
        frozenset({str(i), str(j)}) for (i, p), (j, q) in pairs if metres(p, q) <= 3e6
    }


@pytest.mark.parametrize(("time", "pos"), [(0, (0, 0)), (11, (3, 4)), (13, (6, 3)), (99, (6, 0))])
def test_an_ns2_node_turns_in_mid_course_and_stops_on_arrival(read, time, pos):
    content = """$node_(0) set X_ 0\n$node_(0) set Y_ 0
        $ns_ at 12 "$node_(0) setdest 6 0 5"\n$ns_ at 10 "$node_(0) setdest 30 40 5" """
    assert read(content, 1, time=time).nodes["0"]["pos"] == pytest.approx(pos)


def test_options_settle_what_is_ambiguous(read):
    assert list(read("1 2 1\n2 3 1\n", columns="source,target").edges) == [("1", "2"), ("2", "3")]
    assert read("id\tx\ty\na\t1,250\t0\n", 1, decimal="point").nodes["a"]["pos"] == (1250, 0)
    assert list(read("Łódź,Kraków\n".encode("cp1250"), encoding="cp1250")) == ["Łódź", "Kraków"]
    assert list(read("graph [node [id 1]]\ngraph [node [id 007]]", graph=2)) == ["007"]
    assert "ignored the radio range" in read("from,to\na,b\n", 5).graph["notes"]


@pytest.mark.parametrize(
    ("content", "radio_range", "message"),
    [
        (AWKWARD / "missing-cell.csv", 1, "missing-cell.csv, line 3: column y"),
        (AWKWARD / "absent", 1, "absent: cannot be read"),
        (",2,3\n1,3,5\n2,4,1\n3,4,7\n4,5,2\n", None, "line 1: column 1 is empty"),
        (" \n", 1, "empty"),
        (CLEAN, None, "line 2: .*radio_range"),
        ("1 21.5 23\n2 24.5 20\n", None, "radio_range"),
        ("1 2 1\n2 3 1\n", None, "line 1: .*links or positions"),
        (CLEAN + "NA,9,9\n", 1, "line 6: node 'NA' is at two positions, here and on line 3"),
        (CLEAN + "b,nan,9\n", 1, "line 6: column x .*'nan'"),
        (CLEAN + "b,1,5,2,5\n", 1, "line 6: the row has 5 cells"),
        (CLEAN + '"b,1', 1, "line 6: a quotation mark"),
        (CLEAN + "Total,7.5,1\n", 1, "line 6: .*summary"),
        ("id\tx\ty\na\t1,250\t0\n", 1, "line 2: '1,250' may hold decimals or thousands"),
        ("lat,lon\n91,0\n", 1, "line 2: lat must be from -90 to 90"),
        ("x,y,willingness\n0,0,16\n", 1, "line 2: willingness"),
        ("from,cost\na,1\nb,1\n", None, "line 1: the header has no target"),
        ("0 1 1\n1 0 0\n1 0 0\n1 0 1\n", None, "matrix, but it has 4 rows of 3"),
        (",a,b,c,d\na,0,2,0,0\nb,2,0,?,0\nc,0,2,0,2\nd,0,0,2,0\n", None, "matrix, but '.' is no"),
        ("0 -70 -80\n-70 0 0\n-80 0 0\n", None, "negative entries"),
        ("p edge 3 3\ne 1 2\ne 2 3\n", None, "line 1: .*counts 3 links, but 2"),
        ("p edge 3 1\ne 1 4\n", None, "line 2: .*from 1 to 3"),
        ("source,target\na,b\nb,c\n\nid,x,y\na,0,0\n", None, "line 5: a second table"),
        ("digraph {\n graph [rankdir=LR]\n a -> b\n}", None, "Graphviz"),
        ("graph [ node [ id 1 ] node [ id 2 ] ]", 1, "neither links nor positions"),
        ('graph [ node [ id 1 x 0 y 0 z "high" ] ]', 1, "z must be a number"),
        ("*Vertices 2\n1 a\n", None, "Pajek"),
        ("0:\n  x: 10.5\n  y: 4.5\n1:\n  x: 130.25\n  y: 9.5\n", 150, "YAML"),
        ("nodes:\n- id: a\n  x: 1\n- id: b\n  x: 2\n", None, "YAML"),
        ("---\nlinks:\n  - [a, b]\n  - [b, c]\n", None, "YAML"),
        ("a:\n  - b\n  - c\nb:\n  - c\n", None, "YAML"),
        (b"PK\x03\x04", None, "workbook"),
        ('{"topology": []}', None, "not NetJSON"),
        (NETJSON % '{"name": "a"}', None, 'line 2: "id" must be there'),
        (NETJSON % r'{"id": "e\r=2"}', None, "line 2: the name"),
        (NETJSON % ("[" * 101), None, "line 2: .*nested deeper"),
        ("<graphml>" + "<a>" * 101, None, "nested deeper"),
        ("graph [ " * 102, None, "nested deeper"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', None, "entities"),
        ("$node_(0) set X_ 1\n$node_(0) set Y", 1, "line 2: .*cut short"),
        ("a" * 1001 + " b\n", None, "1,000 characters"),
        ("x,y\n" + "0,0\n" * 5000, 1, "more than 10,000,000 links"),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_faults_are_named_in_one_line(read, content, radio_range, message):
    with pytest.raises(InputError, match=message) as caught:
        read(content, radio_range)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("module", "limit"), [(text, "MAX_BYTES"), (listing, "MAX_NODES"), (listing, "MAX_LINKS")]
)
def test_limits(read, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 10)
    with pytest.raises(InputError, match="limit of 10 "):
        read(SAMPLES / "mesh.json")


def test_too_many_rows_are_refused_before_any_is_read(read, monkeypatch):
    monkeypatch.setattr("mprlib.networks.readers.tables.MAX_LINKS", 3)
    assert read(b"source,target\na,b\nb,c\nc,d\n").number_of_edges() == 3
    with pytest.raises(InputError, match="more rows than the limit of 3 links"):
        read(b"source,target\na,b\nb,c\nc,d\nd,e\n")


def test_damaged_samples_are_read_or_refused_but_never_crash(read):
    rng, refused = random.Random(0), 0
    for path in sorted(SAMPLES.iterdir()) * 30:
        data = bytearray(path.read_bytes())
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(min(len(data), rng.choice([40, 10**6])))
            data[at : at + rng.randrange(4)] = rng.choices(
                b'",;\n []{}<>#-.e9\xff', k=rng.randrange(3)
            )
        try:
            assert len(read(bytes(data), 10)) > 0
        except InputError:
            refused += 1
    assert refused
