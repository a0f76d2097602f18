"""Decisions as plain RDF 1.1, with PROV-O provenance. They are written as text, which is many times faster."""

import json
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from sudocqual.agents.types import PERSON, TYPES
from sudocqual.namespaces import PREFIXES
from sudocqual.results.ledger import Ledger

REVIEW = "urn:sudocqual:review:"
PROLOGUE = "".join(
    f"@prefix {name}: <{PREFIXES[name]}> .\n"
    for name in ("sq", "dcterms", "dqv", "marcrel", "owl", "prov", "rdfs", "void", "xsd")
)

_OF_KIND = {"subject": "dcterms:subject", "series": "sq:seriesContributor"}

quoted = json.JSONEncoder(ensure_ascii=False).encode
"""JSON's strings are Turtle's too."""


def published(link: dict[str, Any]) -> str:
    """A mention's triples in sq:validated."""
    same = f"<{link['mention']}> owl:sameAs <{link['same_as']}> .\n" if link["same_as"] else ""
    others = (
        f"<{link['mention']}> owl:differentFrom {_listed(link['different_from'])} .\n" if link["different_from"] else ""
    )
    return same + others


def direct(link: dict[str, Any]) -> str:
    """A decision's triples in sq:links. Two mentions of one document may give the same."""
    if not link["same_as"]:
        return ""
    # A decision that an earlier release stored has neither kind nor roles.
    of_kind = _OF_KIND.get(link.get("kind", ""))
    properties = [of_kind] if of_kind else [f"marcrel:{role}" for role in link.get("roles", ())]
    return "".join(
        f"<{link['document']}> {name} <{link['same_as']}> .\n" for name in properties or ["dcterms:contributor"]
    )


def _described(link: dict[str, Any]) -> str:
    """What the store's model says of a published mention. A file must carry it, to be of use alone."""
    if not link["same_as"] and not link["different_from"]:
        return ""
    facts = [f"sq:document <{link['document']}>", f"sq:name {quoted(link['name'])}"]
    facts += [f"sq:role marcrel:{role}" for role in link.get("roles", ())]
    facts += [f'sq:kind "{link["kind"]}"'] if link.get("kind") in _OF_KIND else []
    if agent_type := TYPES[link.get("agent_type", PERSON.name)].term:
        facts.append(f"sq:agentType {agent_type}")
    return f"<{link['mention']}> {' ; '.join(facts)} .\n"


def standing(run: str, decisions: Iterable[tuple[int, dict[str, Any]]]) -> str:
    """In TriG, what the graphs that follow the latest decisions say of these ones, which are numbered in `run`."""
    graphs: dict[str, list[str]] = {"current": [], "statuses": [], "validated": [], "links": []}
    for number, link in decisions:
        graphs["current"].append(f"<{link['mention']}> sq:decision <{run}#d{number}> .\n")
        graphs["statuses"].append(f'<{link["mention"]}> sq:currentStatus "{link["status"]}" .\n')
        graphs["validated"].append(published(link))
        graphs["links"].append(direct(link))
    return "".join(f"sq:{name} {{\n{text}}}\n" for name, parts in graphs.items() if (text := "".join(parts)))


def _listed(iris: Iterable[str]) -> str:
    return f"<{'>, <'.join(iris)}>"


def link_decision(run: str, number: int, link: dict[str, Any], extra: str) -> str:
    """A decision's triples in the graph of its run."""
    iri = f"{run}#d{number}"
    facts = [
        f"<{iri}> a sq:Decision ; prov:wasGeneratedBy <{run}>",
        f'sq:mention <{link["mention"]}> ; sq:status "{link["status"]}"',
    ]
    for name, key in (("assertedAuthority", "linked_to"), ("staleLink", "stale_link"), ("sureAuthority", "same_as")):
        if link[key]:
            facts.append(f"sq:{name} <{link[key]}>")
    if link["priority"]:
        facts.append(f"sq:priority {link['priority']}")
    if link.get("link_probability") is not None:  # A decision that an earlier release stored has neither.
        facts.append(f"sq:linkProbability {link['link_probability']:.3f}")
    if link.get("group"):
        facts.append(f"sq:group <{link['group']}>")
    if link["suggested"]:
        facts.append(f"sq:bestSuggestion <{link['suggested'][0]}>")
    if link["different_from"]:
        facts.append(f"sq:excludedAuthority {_listed(link['different_from'])}")
    if link["rule"]:
        facts.append(f"sq:rule {quoted(link['rule'])} ; sq:certainty {quoted(link['certainty'])}")
    if link["review"]:
        facts.append(f"sq:review <{REVIEW}{link['review']}>")
    parts = [" ;\n  ".join([*facts, f"sq:reason {quoted(link['reason'])} .\n"])]
    for place, ((rule, certainty, review), authorities) in enumerate(_grounds_of(extra).items(), 1):
        reviewed = f" ; sq:review <{REVIEW}{review}>" if review else ""
        parts.append(
            f"<{iri}> sq:ground <{iri}-{place}> .\n<{iri}-{place}> sq:authority {_listed(authorities)} ; "
            f"sq:rule {quoted(rule)} ; sq:certainty {quoted(certainty)}{reviewed} .\n"
        )
    return "".join(parts)


def _grounds_of(extra: str) -> dict[tuple[str, ...], list[str]]:
    """The authorities that each rule, certainty and review is the ground for. They are the last item of `extra`."""
    if extra.endswith("[]]"):  # Most decisions have none, and are not worth parsing.
        return {}
    authorities: dict[tuple[str, ...], list[str]] = {}
    for authority, *ground in json.loads(extra)[-1]:
        authorities.setdefault(tuple(ground), []).append(authority)
    return authorities


def authority_decision(run: str, number: int, line: str) -> str:
    decision = json.loads(line)
    twins = f" ; sq:suspectedDuplicate {_listed(decision['duplicate_of'])}" if decision["duplicate_of"] else ""
    return (
        f"<{run}#a{number}> a sq:AuthorityDecision ; prov:wasGeneratedBy <{run}> ;\n"
        f"  sq:authority <{decision['authority']}>{twins} ;\n"
        f"  sq:mixed {quoted(decision['mixed'])} ; sq:reason {', '.join(map(quoted, decision['reasons']))} .\n"
    )


def in_graph(graph: str, statements: Iterable[str]) -> Iterator[str]:
    yield f"{graph} {{"
    yield from (statement[:-1] for statement in statements if statement)
    yield "}"


def run_graph(
    run: str, activity: str, links: Iterable[tuple[int, str, str]], authorities: Iterable[tuple[int, str]]
) -> Iterator[str]:
    def statements() -> Iterator[str]:
        yield activity
        yield from (link_decision(run, number, json.loads(line), extra) for number, line, extra in links)
        yield from (authority_decision(run, number, line) for number, line in authorities)

    return in_graph(f"<{run}>", statements())


def published_graphs(ledger: Ledger) -> Iterator[str]:
    def from_documents() -> Iterator[str]:
        stated: set[str] = set()
        for (line,) in ledger.select("line", "links", "ORDER BY json_extract(line, '$.document'), iri"):
            link = json.loads(line)
            yield _described(link)
            # Only those of the document in hand can come again.
            stated = {triple for triple in stated if triple.startswith(f"<{link['document']}>")}
            triples = [f"{triple}\n" for triple in direct(link).split("\n")[:-1]]
            yield from (triple for triple in triples if triple not in stated)
            stated.update(triples)

    yield from in_graph("sq:validated", (published(json.loads(line)) for line in ledger.lines("links")))
    yield from in_graph("sq:links", from_documents())


def provenance(ledger: Ledger, also: str | None = None) -> Iterator[str]:
    """The standing decisions, each in the graph of the run that made it. The run `also` comes even with none."""
    troubled = sorted(ledger.select("run, id, line", "authorities", "AND troubled = 1"))
    of_run = {run: [row[1:] for row in rows] for run, rows in groupby(troubled, lambda row: row[0])}
    runs = {number: (iri, text) for number, iri, text in ledger.db.execute("SELECT number, iri, activity FROM runs")}
    left = {number for number, (iri, _) in runs.items() if iri == also} | of_run.keys()
    # Ids grow with runs, so that this order needs no sorting.
    for run, rows in groupby(ledger.select("run, id, line, extra", "links", "ORDER BY id"), lambda row: row[0]):
        left.discard(run)
        yield from run_graph(*runs[run], (row[1:] for row in rows), of_run.get(run, ()))
    for run in sorted(left):
        yield from run_graph(*runs[run], (), of_run.get(run, ()))


def results_trig(ledger: Ledger, run: str) -> Iterator[str]:
    yield PROLOGUE
    yield from published_graphs(ledger)
    yield from provenance(ledger, run)
