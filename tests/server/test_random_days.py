"""Two reviewers' random acts, undos, applies, loads and restarts, through the real server, beside a plain model.

The model keeps the acts that the server has acknowledged, and works out from them alone where each document belongs.
After each step the journal, the pages, the counts, the work list and the export must agree with it. All is invented.
"""

import io
import json
import random
import secrets
import zipfile
from collections import Counter
from contextlib import ExitStack
from dataclasses import dataclass

import pymarc
import pytest
from server_support import serving
from workbench_support import DOC, LOCAL, Reviewer, audited, marc_file, person, until, volume

from sudocqual import Catalogue

STEPS = 30
NAMES = {"valdrenne-odile": "Valdrenne, Odile", "tarn-edda": "Tarn, Edda"}
TREES = ("Alder", "Birch", "Cedar", "Damson", "Elder", "Filbert", "Ginkgo", "Hazel", "Juniper", "Larch", "Maple")
DRAFT = "urn:sudocqual:draft:"


@dataclass
class Decision:
    id: str
    verdict: str
    subject: str
    target: str
    versions: dict
    """Of its records, when the reviewer saw them."""


class Model:
    def __init__(self, rng):
        self.rng, self.changes = rng, 0
        self.names = {f"{LOCAL}{number}": list(NAMES.values())[number % 2] for number in range(1, 7)}
        self.links = {}
        """By mention, as the library's system has them."""
        # Each authority has one document that nobody decides on, so that no repair is held back for emptying it.
        for number in range(10, 26):
            key, name = list(NAMES.items())[number % 2]
            own = [iri for iri, heading in self.names.items() if heading == name]
            self.links[f"{DOC}{number}#{key}"] = own[(number - 10) // 2] if number < 16 else rng.choice([*own, None])
        self.open = list(self.links)[6:]
        self.versions = dict.fromkeys([*self.names, *self.links], 0)
        self.acts = {}
        """By id, oldest first: the decisions of an act, or the ids of those that it withdraws."""

    def record(self, iri):
        number, version = int(iri.rpartition(":")[2].partition("#")[0]), self.versions[iri]
        if iri in self.names:
            return person(number, self.names[iri], f"{1900 + number + 7 * version}-")
        title, link = f"{TREES[version % len(TREES)]} {number} of {version}", self.links[iri]
        year = 1890 if number % 5 == 2 and iri in self.open else 2000
        return volume(number, title, year, NAMES[iri.partition("#")[2]], link and link.removeprefix(LOCAL))

    def withdrawn(self):
        ids = set()
        for decisions in reversed(self.acts.values()):
            ids.update(one.subject for one in decisions if one.verdict == "withdraw" and one.id not in ids)
        return ids

    def decisions(self):
        return [one for act in self.acts.values() for one in act]

    def has_lapsed(self, decision):
        return any(self.versions[iri] != version for iri, version in decision.versions.items())

    def standing(self):
        withdrawn = self.withdrawn()
        return [one for one in self.decisions() if one.id not in withdrawn and not self.has_lapsed(one)]

    def kept(self):
        kept = {iri: iri for iri in self.names}
        for merge in (one for one in self.standing() if one.verdict == "duplicate"):
            old, new = kept[merge.subject], kept[merge.target]
            kept = {iri: new if home == old else home for iri, home in kept.items()}
        return kept

    def homes(self):
        kept = self.kept()
        homes = {mention: kept.get(link) for mention, link in self.links.items()}
        for one in self.standing():
            if one.verdict == "different" and homes[one.subject] == kept.get(one.target, one.target):
                homes[one.subject] = None
        given = (one for one in self.standing() if one.verdict in ("same", "new"))
        return homes | {one.subject: kept.get(one.target, one.target) for one in given}


class Day:
    def __init__(self, folder, seed, stack):
        self.folder, self.rng, self.stack = folder, random.Random(seed), stack
        self.model, self.sent, self.outcomes = Model(self.rng), [], Counter()
        audited(folder, marc_file(folder / "dump.xml", *map(self.model.record, self.model.versions)))
        self.start()

    def start(self):
        self.server = self.stack.enter_context(serving(self.folder / "store"))
        self.reader = Reviewer(self.server, "Reader")

    def anyone(self):
        return Reviewer(self.server, self.rng.choice(["Ada", "Bea"]))

    def send(self, path, given=None, **body):
        """Sometimes twice, as a page does that got no answer."""
        reviewer, id = self.anyone(), secrets.token_hex(8)
        for _ in range(self.rng.choice([1, 1, 2])):
            reply = reviewer.post(path, given, id=id, **body)
            assert reply.status in (200, 400, 409), reply.text
        self.sent.append((reply.json, dict(self.model.versions)))

    def decide(self):
        rng, homes, kept = self.rng, self.model.homes(), self.model.kept()
        verdict = rng.choice(["same", "same", "same", "different", "unsure", "new", "duplicate", "duplicate", "agree"])
        mention, persons = rng.choice(self.model.open), sorted(set(kept.values()))
        subjects, more = [mention], {}
        if verdict == "duplicate" and len(persons) > 2:
            subjects[0], target = rng.sample(persons, 2)
            more = {"heading": rng.choice([subjects[0], target])}
        elif verdict == "new":
            target, more = None, {"heading": f"{rng.choice(TREES)}, Ilse"}
        elif verdict in ("different", "unsure"):
            target = homes[mention] or rng.choice(persons)
        elif verdict == "agree" and (given := [one for one in self.model.standing() if one.verdict == "same"]):
            verdict, subjects = "same", [rng.choice(given).subject]
            target = homes[subjects[0]]
        else:
            verdict, subjects = "same", rng.sample(self.model.open, rng.choice([1, 2]))
            target = rng.choice(sorted({*persons, *filter(None, homes.values())}))
        shown = self.reader.shown(*subjects, *filter(None, [target]))
        self.send(
            "review", decisions=[{"verdict": verdict, "subjects": subjects, "authority": target, **more}], shown=shown
        )

    def accept(self):
        wanted = {"status": "erroneous"}
        self.send("accept", wanted, digest=self.reader.get("preview", **wanted)["digest"])

    def undo(self):
        if self.model.acts:
            act = self.rng.choice(list(self.model.acts)[-6:])
            named = self.rng.choice([{"act": act}, {"decision": self.model.acts[act][-1].id}])
            self.send("withdraw", confirmed=True, **named)

    def apply(self):
        is_due = self.reader.get("plan")["total"]
        assert self.anyone().apply().status == (200 if is_due else 409)
        assert self.reader.get("plan")["total"] == 0

    def undo_repair(self):
        if plans := self.reader.get("plan")["applied"]:
            assert self.anyone().post("undo-repair", id=self.rng.choice(plans)["id"]).status == 200

    def restart(self):
        """Straight after an act was acknowledged."""
        self.decide()
        self.server.process.kill()
        self.start()

    def load(self):
        """The library gives an id to another book or person, while reviewers go on with the pages that they have."""
        decided = [iri for one in self.model.standing() for iri in one.versions]
        iri = self.rng.choice(decided or self.model.open)
        self.model.versions[iri] += 1
        night = marc_file(self.folder / f"night-{secrets.token_hex(4)}.xml", self.model.record(iri))
        self.model.versions[iri] -= 1

        def meanwhile(stage, *_):
            if stage == "Indexing names":
                self.decide()
                self.rng.choice([self.decide, self.undo, self.restart])()
                assert self.reader.get("status")["writing"]["task"] == "load"

        catalogue = Catalogue(self.folder / "store", progress=meanwhile)
        catalogue.load(night, update=True)
        self.model.versions[iri] += 1
        until(lambda: not self.reader.get("status")["waiting"])
        catalogue.audit()

    def file(self, format):
        return self.reader.post("export", format=format)

    def learn_outcomes(self):
        """The server says whether it took an act, and its journal what the act's ids and new persons' IRIs are."""
        outcomes = [(self.reader.outcome(answer), versions) for answer, versions in self.sent]
        journal = [json.loads(line) for line in self.file("journal").text.splitlines()]
        for (first, _), (answer, versions) in zip(self.sent, outcomes, strict=True):
            lines = [line for line in journal if line.get("first", line["id"]) == answer["id"]]
            assert bool(lines) == (answer["state"] == "recorded"), answer
            assert first["state"] != "waiting" or answer["state"] in ("recorded", "refused")
            self.outcomes[answer["state"]] += 1
            decisions = [
                Decision(
                    line["id"],
                    line["verdict"],
                    line["subject"],
                    line["target"],
                    {iri: versions[iri] for iri in (line["subject"], line["target"]) if iri in versions},
                )
                for line in lines
            ]
            assert not any(map(self.model.has_lapsed, decisions)), "it was recorded against another record"
            if decisions:
                self.model.acts[answer["id"]] = decisions
            elif first["state"] == "waiting":  # Only a load can have come between.
                assert versions != self.model.versions, answer
        self.sent.clear()
        assert [line["id"] for line in journal] == [one.id for one in self.model.decisions()]

    def check_history(self):
        model, withdrawn = self.model, self.model.withdrawn()
        rows = {row["id"]: row for start in (0, 50) for row in self.reader.get("history", start=start)["rows"]}
        for id, decisions in model.acts.items():
            states = {
                "withdrawn" if one.id in withdrawn else "changed" if model.has_lapsed(one) else "in force"
                for one in decisions
            }
            may_be_settled = "changed" in states or any(one.verdict == "unsure" for one in decisions)
            assert set(rows[id]["states"]) == states or (may_be_settled and "settled" in rows[id]["states"]), rows[id]

    def check_pages(self):
        homes, shown, findings = self.model.homes(), {}, set()
        for mention in homes:
            if mention not in shown:
                page = self.reader.get("name", iri=mention)
                shown |= {row["mention"]: row for group in page["groups"] for row in group["rows"]}
                findings |= {
                    row["mention"] for group in page["groups"] if group.get("troubled") for row in group["rows"]
                }
        assert {mention: row["linked_to"] for mention, row in shown.items()} == homes
        given = {one.subject for one in self.model.standing() if one.verdict in ("same", "new")}
        assert {shown[mention]["status"] for mention in given} <= {"validated"}

        overview = self.reader.get("overview")
        statuses = Counter(row["status"].replace("worth-a-look", "unverified") for row in shown.values())
        assert +Counter(overview["statuses"]) == statuses
        assert {status: self.reader.get("links", status=status)["total"] for status in statuses} == statuses
        persons = {*self.model.kept().values(), *filter(None, homes.values())}
        assert (overview["linked"], overview["authorities"]) == (sum(map(bool, homes.values())), len(persons))

        work = self.reader.get("findings")
        assert given.isdisjoint(findings)
        assert work["progress"]["left"] == len(findings)
        assert {row["target"]["iri"] for row in work["rows"] if row["target"]} <= persons

    def check_export(self):
        """It holds nothing that is not decided, and all that is once the plan is applied."""
        model, links, deleted = self.model, dict(self.model.links), set()
        for one in self.exported_records():
            if one.leader[6] == "a":
                mention = next(iri for iri in links if iri.startswith(f"{DOC}{one['001'].data}#"))
                assert one["245"]["a"] == model.record(mention)["245"]["a"]
                ids = [text.replace("(sudocqual)", DRAFT) for text in one["100"].get_subfields("0", "9")]
                links[mention] = next((id if id.startswith(DRAFT) else LOCAL + id for id in ids), None)
            elif one.leader[5] == "x":
                deleted.add(LOCAL + one["001"].data)
        kept, homes = model.kept(), model.homes()
        merged = {iri for iri in kept if kept[iri] != iri}
        assert deleted <= merged
        for mention, link in links.items():
            is_removed = link is None and any(
                one.subject == mention and one.verdict == "different" for one in model.standing()
            )
            assert is_removed or kept.get(link, link) in (homes[mention], kept.get(model.links[mention])), mention
        plan = self.reader.get("plan")
        if not plan["total"] and not plan["held"]:
            assert (links, deleted) == (homes, merged)
            self.outcomes["exported"] += links != model.links

    def exported_records(self):
        if (reply := self.file("marc")).status != 200:
            assert reply.json["cause"] in ("nothing-to-export", "nothing-in-format")
            return []
        files = [reply.data]
        if reply.data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(reply.data)) as archive:
                files = [archive.read(name) for name in archive.namelist()]
        return [one for file in files for one in pymarc.parse_xml_to_array(io.BytesIO(file))]


def run_day(folder, seed, steps):
    with ExitStack() as stack:
        day = Day(folder, seed, stack)
        kinds = {
            day.decide: 10,
            day.undo: 6,
            day.apply: 6,
            day.load: 3,
            day.undo_repair: 2,
            day.restart: 1,
            day.accept: 2,
        }
        # Each kind of step comes as often as its weight says, in a random order.
        order = [step for step, weight in kinds.items() for _ in range(weight * steps // sum(kinds.values()))]
        day.rng.shuffle(order)
        for step in (*order, day.decide, day.apply):
            print(step.__name__)
            step()
            day.learn_outcomes()
            day.check_history()
            day.check_pages()
            day.check_export()
        return day.outcomes


@pytest.mark.long
@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.slow)])
def test_nothing_acknowledged_is_lost_and_all_pages_agree(tmp_path, seed):
    outcomes = run_day(tmp_path, seed, STEPS)
    assert outcomes["recorded"] > 8
    assert outcomes["exported"]
