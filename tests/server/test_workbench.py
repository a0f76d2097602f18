import json

import pytest
from loop_support import A, M, demo, marc21
from marc_support import marcxml
from server_support import serving
from workbench_support import Reviewer

from sudocqual import Catalogue
from sudocqual.server.workbench import GUARDED

pytestmark = pytest.mark.long

TOKEN = "a-token-of-some-length"
DECISION = json.dumps(
    {
        "id": "a1",
        "reviewer": "R",
        "decisions": [{"verdict": "same", "subjects": [M + "leases"]}],
        "shown": {M + "leases": {}},
    }
)


def test_who_may_write(tmp_path):
    catalogue = demo(store := tmp_path / "store")
    with serving(store) as server:
        own = {"Authorization": f"Bearer {server.token}"}
        refused = [
            {},
            {"Authorization": "Bearer é"},
            own | {"Origin": "https://other.example"},
            own | {"Origin": "null"},
            own | {"Host": "other.example"},
        ]
        for path in GUARDED:
            statuses = [server.ask(f"/api/{path}", body=DECISION, headers=one).status for one in refused]
            assert statuses == [401, 401, 403, 403, 421], path
        assert server.ask("/api/review", body="{}", headers=own).status == 400
        assert catalogue.reviews() == ()
        assert server.ask("/api/review", body=DECISION, headers=own | {"Origin": server.url}).status == 200
        assert (
            server.ask(
                "/api/review", body=DECISION.replace("same", "different").replace("a1", "a2"), headers=own
            ).status
            == 409
        )
        assert Reviewer(server, "R").outcome({"id": "a1", "state": "waiting"})["state"] == "recorded"
        assert server.rows(f"SELECT ?a {{ <{M}leases> owl:sameAs ?a }}") == [{"a": A + "botanist"}]


@pytest.mark.parametrize(
    ("options", "status"), [((), 403), (("--token", TOKEN), 200), (("--token", TOKEN, "--read-only"), 403)]
)
def test_beyond_loopback_only_a_given_token_writes(tmp_path, options, status):
    demo(tmp_path / "store")
    with serving(tmp_path / "store", "--host", "0.0.0.0", *options) as server:
        headers = {"Authorization": f"Bearer {TOKEN}", "Host": "catalogue.example"}
        assert (server.token, server.ask("/api/review", body=DECISION, headers=headers).status) == (None, status)


def test_a_preview_or_a_plan_that_is_outdated_is_refused(tmp_path):
    catalogue = demo(store := tmp_path / "store")
    with serving(store) as server:

        def post(path, **given):
            body = json.dumps({"id": "a1", "reviewer": "R", **given})
            return server.ask(f"/api/{path}", body=body, headers={"Authorization": f"Bearer {server.token}"}).status

        preview, plan = (server.ask(f"/api/{path}").json for path in ("preview?status=erroneous", "plan"))
        catalogue.review("different", M + "atlas")
        assert post("accept?status=erroneous", digest=preview["digest"]) == post("apply", digest=plan["digest"]) == 409
        assert (len(catalogue.reviews()), catalogue.repairs()) == (1, ())
        assert server.ask("/api/history").status == 401


def test_the_source_record_and_the_address_in_the_librarys_catalogue(tmp_path):
    (file := tmp_path / "records.xml").write_text(marcxml(*marc21("$9{}", "OSt")), encoding="utf-8")
    (catalogue := Catalogue(tmp_path / "store")).load(file)
    link = catalogue.audit().work_list()[0]
    with serving(tmp_path / "store", "--record-url", "https://example.org/record?id={id}") as server:
        address = server.ask("/api/evidence", {"iri": link.mention}).json["address"]
        assert address == f"https://example.org/record?id={link.document[-9:]}"
        own = {"Authorization": f"Bearer {server.token}"}
        document, person = (
            server.ask("/api/source", {"iri": iri}, headers=own).json["text"] for iri in (link.document, link.linked_to)
        )
        assert f"245 10 $a {link.title} /" in document
        assert "999 ## $Z local" in document
        assert "670 ## $a" in person
        public = server.ask("/api/source", {"iri": link.document}).json["text"]
        assert link.title in public
        assert "$Z" not in public
