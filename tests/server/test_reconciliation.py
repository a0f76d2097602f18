import json

import jsonschema
import pytest
from loop_support import A, demo
from referencing import Registry, Resource
from referencing.jsonschema import DRAFT7
from server_support import serving
from support import EX, NAME, ROOT, authority, shared, write

from sudocqual import Catalogue

pytestmark = pytest.mark.xdist_group("reconciliation")
IDREF = "http://www.idref.fr/000000019/id"
LICHENS = [{"pid": "title", "v": "Les lichens des falaises calcaires"}, {"pid": "year", "v": 1990.0}]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    more = f'<{IDREF}> a sq:Authority ; sq:name "Ozanvel, Tibor" ; sq:replaces <http://www.idref.fr/000000027/id> .'
    demo(folder / "store").load(write(folder / "more.ttl", more, authority("x", "<script>x</script>, B.")))
    with serving(folder / "store") as started:
        yield started


def found(server, query, **more):
    reply = server.reconcile(q={"query": query, **more})
    assert reply.status == 200, reply.text
    return [(row["id"].removeprefix(A), row["match"]) for row in reply.json["q"]["result"]]


@pytest.mark.parametrize(
    ("properties", "expected"),
    [
        ([], [("botanist", False), ("musicologist", False)]),
        (LICHENS, [("botanist", True), ("musicologist", False)]),
        ([{"pid": "year", "v": "1960"}], [("botanist", False)]),
        (
            [{"pid": "Co-authors", "v": [{"id": "1", "name": "Quorrin, Maël"}]}],
            [("botanist", True), ("musicologist", False)],
        ),
        (
            [{"pid": "year", "v": "n.d."}, {"pid": "language", "v": "?"}, {"pid": "subject", "v": True}],
            [("botanist", False), ("musicologist", False)],
        ),
    ],
)
def test_match_is_true_only_for_a_sure_link(server, properties, expected):
    assert found(server, NAME, properties=properties, type_strict="should") == expected


def test_scores_fall_with_rank_and_limits_and_types_hold(server):
    first, second = server.reconcile(q={"query": NAME}).json["q"]["result"]
    assert first["score"] > second["score"]
    assert len(found(server, NAME, limit=1)) == 1
    assert found(server, NAME, type="Q5") == found(server, "") == found(server, "1950") == []
    assert [
        sure
        for _, sure in found(
            server, "Brennicke, Jörg", properties=[{"pid": "title", "v": "Gezeitenmühlen der friesischen Inseln"}]
        )
    ] == [False] * 2


@pytest.mark.parametrize("id", [IDREF, "https://www.idref.fr/000000019", "(IdRef)000000019", "000000019", "000000027"])
def test_an_id_finds_its_authority(server, id):
    assert found(server, id) == [(IDREF, True)]


def test_suggestions_previews_and_extension(server):
    def ids(kind, prefix):
        return [row["id"] for row in server.ask(f"/reconcile/suggest/{kind}", {"prefix": prefix}).json["result"]]

    assert ids("entity", "brennicke, jor") == [A + "brennicke-1"]
    assert ids("entity", "Odile Valdrenne") == [A + "botanist", A + "musicologist"]
    assert ids("property", "co") == ["with"]
    assert "Mousses et hépatiques" in server.ask("/reconcile/preview", {"id": A + "botanist"}).text
    assert "<script" not in server.ask("/reconcile/preview", {"id": EX + "x"}).text
    assert server.ask("/reconcile/preview", {"id": "nobody"}).status == 404
    assert "\n" not in server.ask("/reconcile/view", {"id": "a\r\nX: y"}).headers["Location"]
    extend = {"ids": [A + "botanist", "nobody"], "properties": [{"id": "birth"}]}
    rows = server.ask("/reconcile", {"extend": json.dumps(extend)}).json["rows"]
    assert rows == {A + "botanist": {"birth": [{"str": "1931"}]}, "nobody": {"birth": []}}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"queries": "{"}, "not valid JSON"),
        ({"queries": "[]"}, "JSON object"),
        ({"queries": '{"q": {"query": "\\ud800"}}'}, "not valid JSON"),
        ({"queries": '{"q": 3}'}, "not a reconciliation query"),
        ({"queries": '{"q": {"query": "A", "properties": [{"pid": "titel", "v": "x"}]}}'}, "Did you mean 'title'"),
        ({"extend": '{"ids": [1], "properties": []}'}, "list of ids"),
    ],
)
def test_a_bad_request_names_its_fault(server, given, message):
    reply = server.ask("/reconcile", given)
    assert (reply.status, message in reply.json["message"]) == (400, True)


def test_responses_validate_against_the_specifications_schemas(server):
    folder = shared("reconciliation-0.2")
    schemas = {path.stem: json.loads(path.read_bytes()) for path in folder.glob("*.json")}
    registry = Registry(retrieve=lambda uri: Resource(schemas[uri.rpartition("/")[2].removesuffix(".json")], DRAFT7))
    manifest = server.ask("/reconcile").json

    def get(service, **given):
        return server.ask((service["service_url"] + service["service_path"]).removeprefix(server.url), given).json

    proposed = get(manifest["extend"]["propose_properties"], type=manifest["defaultTypes"][0]["id"])
    extend = {"ids": [A + "botanist", IDREF], "properties": proposed["properties"]}
    answers = {
        "manifest": manifest,
        "reconciliation-result-batch": server.reconcile(
            a={"query": NAME, "properties": LICHENS}, b={"query": IDREF}
        ).json,
        "suggest-entities-response": get(manifest["suggest"]["entity"], prefix="val"),
        "suggest-properties-response": get(manifest["suggest"]["property"], prefix="t"),
        "suggest-types-response": get(manifest["suggest"]["type"], prefix="p"),
        "data-extension-property-proposal": proposed,
        "data-extension-response": server.ask("/reconcile", {"extend": json.dumps(extend)}).json,
    }
    for name, answer in answers.items():
        jsonschema.Draft7Validator(schemas[name], registry=registry).validate(answer)
        assert all(answer.values())


def test_no_suggested_property_or_long_cell_fails_a_batch(server):
    ids = [row["id"] for row in server.ask("/reconcile/suggest/property", {"prefix": ""}).json["result"]]
    odd = {"query": "Valdrenne, Odile", "properties": [{"pid": id, "v": "long cell " * 300} for id in ids]}
    born = {"query": "Valdrenne, Odile", "properties": [{"pid": "birth", "v": 1974}]}
    found = server.reconcile(odd=odd, born=born).json
    assert (len(found["odd"]["result"]), found["born"]["result"][0]["id"]) == (2, A + "musicologist")
    extend = {"ids": [A + "botanist"], "properties": [{"id": id} for id in ids]}
    assert [column["id"] for column in server.ask("/reconcile", {"extend": json.dumps(extend)}).json["meta"]] == ids


def test_ids_other_names_and_an_iri_with_a_hash(tmp_path):
    faults = ROOT / "tests" / "faults" / "reading"
    Catalogue(tmp_path).load(faults / "reconcile-id-and-variant.xml", faults / "reconcile-hash-iri.ttl")
    with serving(tmp_path) as server:

        def best(name, **properties):
            query = {"query": name, "properties": [{"pid": pid, "v": v} for pid, v in properties.items()]}
            first = server.reconcile(q=query).json["q"]["result"][0]
            return first["id"][-2:], first["match"], first.get("description")

        name = "Ravensholt, Hermann"
        for id in ("http://viaf.org/viaf/99566655", "viaf.org/viaf/99566655", "(viaf)99566655"):
            assert best(name, otherId=id) == ("a2", True, f"It has the id {id}.")
        assert best(name, viaf=99566655)[:2] == best("", viaf="99566655")[:2] == ("a2", True)
        id, match, description = best(name, viaf="99566655", year="1920")
        assert (id, match) == ("a2", False)
        assert "99566655" in description
        assert "born in 1931" in description
        assert "its other name “Ulfsdotter, Lena”" in best("Ulfsdotter, Lena")[2]
        assert "1985" in server.ask("/reconcile/preview?id=http://example.org/a/2").text
