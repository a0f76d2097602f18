"""Tables, parcels, processes, increments and clusters change no decision."""

import random
import re
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from string import ascii_uppercase

import generate
import pytest
from loop_support import A, M, demo, graph
from support import DEMO, ROOT, authority, blocks_in, book, loaded, random_catalogue, rule_file, shared, write

from sudocqual import Catalogue, InputError, WorkerError
from sudocqual.agents.persons import names
from sudocqual.audit import workers
from sudocqual.blocks import parcels
from sudocqual.criteria.builtin import BUILTIN, definitions_in
from sudocqual.criteria.definitions import Criterion, Profile
from sudocqual.evidence import criteria as model_criteria
from sudocqual.expertise.loading import load_expertise
from sudocqual.rules import steps, strategy
from sudocqual.rules.firing import Pair
from sudocqual.rules.table import Table

pytestmark = pytest.mark.long


def outcome(result):
    summary = {key: value for key, value in result.summary.items() if key != "run"}
    return result.links, result.authorities, result.new_authorities, summary


def decided(result):
    return result.summary["run"]["names_decided"]


@pytest.fixture(scope="module")
def invented(tmp_path_factory):
    source = generate.write(tmp_path_factory.mktemp("invented") / "catalogue.ttl", generate.catalogue(600))
    (catalogue := Catalogue()).load(source)
    return source, outcome(catalogue.audit())


def test_the_generator_is_seeded_and_has_sudocs_skew(invented):
    assert invented[1][3]["mentions"] == 600
    assert list(generate.catalogue(50)) == list(generate.catalogue(50)) != list(generate.catalogue(50, seed=1))
    rng = random.Random(0)
    links = [generate.links_of_one(rng) for _ in range(1_520_285)]
    assert sum(n >= 250 for n in links) == pytest.approx(972, rel=0.1)
    assert sum(n > 1_000 for n in links) == pytest.approx(113, rel=0.25)


def by_table_and_by_pair(catalogue, monkeypatch, **options):
    for large, crowded in ((1, 0), (10**9, 0)):
        monkeypatch.setattr(steps, "LARGE", large)
        monkeypatch.setattr(steps, "CROWDED", crowded)
        yield outcome(catalogue.audit(full=True, workers=1, **options))


@pytest.mark.parametrize("rules", ["default", "cores", "sudocqual"])
@pytest.mark.parametrize("seed", range(12))
def test_a_table_decides_as_pairs_do(tmp_path, monkeypatch, seed, rules):
    catalogue = loaded(tmp_path, *random_catalogue(random.Random(seed)))
    catalogue.review("different", "https://example.org/m0", "https://example.org/a0")
    tabled, paired = by_table_and_by_pair(catalogue, monkeypatch, rules=rules)
    assert tabled == paired


@pytest.mark.parametrize("name", ["sudoc", "yale"])
def test_a_table_decides_as_pairs_do_on_real_records(monkeypatch, name):
    (catalogue := Catalogue()).load(shared(f"bench/{name}/catalogue.ttl.gz"))
    tabled, paired = by_table_and_by_pair(catalogue, monkeypatch)
    assert tabled == paired


def test_a_common_name_is_not_compared_pair_by_pair(tmp_path, monkeypatch):
    (catalogue := Catalogue()).load(generate.write(tmp_path / "name.ttl", generate.one_name(600, 60)))
    (block,), asked, finding = blocks_in(catalogue), [], Pair.finding
    monkeypatch.setattr(Pair, "finding", lambda *given: asked.append(1) or finding(*given))

    def comparisons(large):
        monkeypatch.setattr(steps, "LARGE", large)
        asked.clear()
        strategy.run_strategy(block, load_expertise("default").rules, {})
        return len(asked)

    assert comparisons(steps.LARGE) * 5 < comparisons(10**9)


def test_the_records_of_a_common_name_are_not_compared_pair_by_pair(tmp_path, monkeypatch):
    (catalogue := Catalogue()).load(generate.write(tmp_path / "name.ttl", generate.one_name(200, 100)))
    tried, strongest = [], Pair.strongest

    def counted(pair, rules):
        if rules and rules[0].name == "twin-ids":
            tried.append(pair)
        return strongest(pair, rules)

    monkeypatch.setattr(Pair, "strongest", counted)
    catalogue.audit(workers=1)
    assert 0 < len(tried) < 100


@pytest.mark.parametrize("seed", [0, 2])
def test_a_table_of_authorities_gives_each_criterion_the_values_that_pairs_do(tmp_path, seed):
    predicates = [*BUILTIN, *definitions_in(model_criteria)]
    batched = [criterion for criterion in predicates if isinstance(criterion, Criterion) and criterion.batch]
    lines = (
        f"[{criterion.name}-{value}] sameAuthority(X, Y, likely) :- {criterion.name}(X, Y, {value})."
        for criterion in batched
        for value in (*criterion.values, *criterion.against)
    )
    path = str(rule_file(tmp_path, 'include "default".\n' + "\n".join(lines)))
    rules = load_expertise(path).rules
    blocks = blocks_in(loaded(tmp_path, *random_catalogue(random.Random(seed))), path)
    evidence = max(rules.engine.weigh(blocks, rules), key=lambda weighed: len(weighed.block.authorities))
    profiles = [
        Profile(record, rules.attributes, evidence.documents_of.get(record.iri, ()), evidence=evidence)
        for record in evidence.block.authorities
    ]
    assert len(profiles) > 1
    table = Table(profiles, profiles, [[y.reference.iri for y in profiles]] * len(profiles))
    for rule in rules.duplicates:
        by_pair = [Pair(x, y).strongest([rule]) is not None for x in profiles for y in profiles]
        assert (table.strongest([rule]) == 0).tolist() == by_pair, rule.name


def test_a_plain_heading_is_parsed_as_any_other():
    words = [
        "Valdrenne",
        "Odile",
        "Van",
        "Junior",
        "Mrs",
        "Mme",
        "Vii",
        "Xiv",
        "Ier",
        "Editor",
        "Sir",
        "Born",
        "Died",
        "Sic",
        "Xie",
    ]
    words += [word.title() for word in names._special() if word.isalpha()]
    headings = [f"{a}, {b}" for word in words for a, b in ((word, "Odile"), ("Valdrenne", word))]
    headings += [f"{word}, {initial}." for word in ("Valdrenne", "Lee", *words[:20]) for initial in ascii_uppercase]
    assert [heading for heading in headings if names.parse_name(heading) != names._parse_any(heading)] == []


@pytest.mark.parametrize("processes", [1, 2])
def test_parcels_and_processes(invented, monkeypatch, processes):
    monkeypatch.setattr(parcels, "PARCEL", 40)
    (catalogue := Catalogue()).load(invented[0])
    assert outcome(catalogue.audit(workers=processes)) == invented[1]


def test_a_users_rules_and_shapes_reach_the_workers(tmp_path, monkeypatch):
    monkeypatch.setattr(parcels, "PARCEL", 1)
    (catalogue := Catalogue()).load(ROOT / "examples" / "isbn" / "catalogue.ttl", DEMO)
    shape = ":HasRole sh:targetClass sq:Mention ; sh:property [ sh:path sq:affiliation ; sh:minCount 1 ] ."
    for options in ({"rules": ROOT / "examples" / "isbn" / "isbn.rules"}, {"shapes": write(tmp_path / "s.ttl", shape)}):
        alone, apart = (outcome(catalogue.audit(full=True, workers=n, **options)) for n in (1, 2))
        assert alone == apart
        assert {"same-isbn", "HasRole"} & {link.rule for link in alone[0]}


@pytest.mark.parametrize("seed", range(4))
def test_after_a_load_only_changed_names_are_decided_and_the_result_is_a_full_audits(invented, tmp_path, seed):
    rng, lines = random.Random(seed), invented[0].read_text(encoding="utf-8").splitlines()
    (source := tmp_path / "catalogue.ttl").write_text("\n".join(lines), encoding="utf-8")
    (catalogue := Catalogue()).load(source)
    names_in_all = decided(catalogue.audit())
    assert decided(catalogue.audit()) == 0
    of = {kind: [n for n, line in enumerate(lines) if line.startswith(f":{kind}")] for kind in "adm"}
    lines[rng.choice(of["a"])] = ""
    lines[n] = re.sub(r'issued "\d+"', 'issued "1500"', lines[n := rng.choice(of["d"])])
    lines[n] = re.sub(r'name "[^"]*"', 'name "Valdrenne, Odile"', lines[n := rng.choice(of["m"])])
    lines[n] = re.sub(r":a\d+", ":a7", lines[n := rng.choice(of["m"])])
    lines[rng.choice(of["m"])] = ""
    source.write_text("\n".join(lines), encoding="utf-8")
    catalogue.load(source)
    if seed % 2:
        catalogue.audit(name="Valdrenne, Odile")
    again, validated = catalogue.audit(), graph(catalogue, "validated")
    assert 0 < decided(again) < names_in_all / 4
    assert (outcome(again), validated) == (outcome(catalogue.audit(full=True)), graph(catalogue, "validated"))
    assert len(graph(catalogue, "current")) == 599


def test_terms_are_counted_again_once_many_records_have_changed(tmp_path):
    parts = [authority("a"), *(book(f"m{n}", link="a", title=f"Lichens of place{'s' * n}") for n in range(8))]
    (catalogue := loaded(tmp_path, *parts[:3])).audit()
    catalogue.load(write(tmp_path / "catalogue.ttl", *parts))
    (fresh := Catalogue()).load(tmp_path / "catalogue.ttl")
    terms = [
        [(t.key, t.weight) for t in blocks_in(one)[0].mentions[0].attributes["titleWord"]] for one in (catalogue, fresh)
    ]
    assert terms[0] == terms[1]


def test_other_rules_decide_all_and_a_review_only_its_name(tmp_path):
    catalogue = demo()
    catalogue.review("same", M + "leases", A + "botanist")
    assert catalogue.runs()[-1].summary["run"]["names_decided"] == 1
    assert decided(catalogue.audit()) == 0
    assert decided(catalogue.audit(rules=rule_file(tmp_path, 'include "default".\ndrop [stray].'))) == 6


def test_an_interrupted_audit_resumes(invented, tmp_path):
    Catalogue(store := tmp_path / "store").load(invented[0])
    script = """if True:
        import os, sys, sudocqual.blocks.parcels as parcels
        parcels.PARCEL = 40
        stop = lambda stage, done, total: done > 300 and os._exit(9)
        __import__("sudocqual").Catalogue(sys.argv[1], progress=stop).audit(workers=1)"""
    assert subprocess.run([sys.executable, "-c", script, store], check=False).returncode == 9
    with (store / "unfinished-audit.jsonl").open("ab") as file:
        file.write(b'[["cut sh')
    result = Catalogue(store).audit()
    run = result.summary["run"]
    assert min(run["names_resumed"], run["names_decided"]) > 0
    assert outcome(result) == invented[1]
    assert not (store / "unfinished-audit.jsonl").exists()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def test_a_dask_cluster_that_loses_a_worker_gives_the_local_results(invented, monkeypatch):
    import distributed

    monkeypatch.setattr(parcels, "PARCEL", 20)
    address, dask = f"tcp://127.0.0.1:{(port := free_port())}", Path(sys.executable).with_name("dask")
    worker = ["worker", address, "--nthreads", "1", "--no-nanny"]
    with ExitStack() as stack:
        started = []
        for command in (["scheduler", "--port", str(port), "--dashboard-address", "127.0.0.1:0"], worker, worker):
            process = subprocess.Popen(
                [dask, *command, "--host", "127.0.0.1", "--no-dashboard"], stderr=subprocess.DEVNULL
            )
            started.append(stack.enter_context(process))
            stack.callback(process.kill)
        with distributed.Client(address, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
        alive = []

        def progress(stage, done, total):
            if stage == "Applying rules" and done > 100:
                alive.append(started[1].poll() is None)
                started[1].kill()
                started[1].wait()

        (catalogue := Catalogue(progress=progress)).load(invented[0])
        assert outcome(catalogue.audit(scheduler=address)) == invented[1]
        assert (alive[0], alive[-1]) == (True, False)

        monkeypatch.setattr(workers, "_WAIT", 3)
        (left := Catalogue(progress=lambda stage, done, total: done > 100 and started[2].kill())).load(invented[0])
        with pytest.raises(WorkerError, match="run the audit again"):
            left.audit(scheduler=address)


def test_workers_that_cannot_be_had(monkeypatch):
    monkeypatch.setattr(workers, "_WAIT", 1)
    with pytest.raises(WorkerError, match="No Dask scheduler answers"):
        demo().audit(full=True, scheduler=f"tcp://127.0.0.1:{free_port()}")
    with pytest.raises(InputError, match="at least 1"):
        demo().audit(workers=0)


def test_in_a_very_large_team_a_mention_keeps_a_sample_and_its_namesakes(tmp_path):
    team = [f"{generate.word('surname', number).title()}, Mira" for number in range(300)]
    papers = (book(key, link="a", others=[*team, "Valdrenne, O."], title=f"Quarks {key}") for key in "xy")
    (block,) = (one for one in blocks_in(loaded(tmp_path, authority("a"), *papers)) if one.authorities)
    first, second = (mention.attributes["contributor"] for mention in block.mentions if mention.linked_to)
    assert first == second
    assert 10 < len(first) < 40
    assert "Valdrenne, O." in map(str, first)
