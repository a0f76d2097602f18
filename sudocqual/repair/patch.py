"""Repairs as SPARQL Update on the sources, each in its own vocabulary, with the update that takes them back.

A vocabulary's patch/links.rq finds the triples that name a document's contributors. See docs/reference/vocabularies.md.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pyoxigraph as ox

from sudocqual.agents.persons.names import without_dates
from sudocqual.agents.types import PERSON
from sudocqual.namespaces import PREFIXES
from sudocqual.records import subjects
from sudocqual.records.vocabularies import PATCH, Vocabulary, in_order, kept_vocabularies, select_parts
from sudocqual.repair.changes import Change, Changes
from sudocqual.repair.patch_headings import Finder, heading_change
from sudocqual.sources.register import SOURCE, Source
from sudocqual.text.identifiers import canonical, id_key, is_iri, kind_in, mention_iri, spellings
from sudocqual.text.messages import _
from sudocqual.text.words import tidy

_OF_RECORD = re.compile(r"[/#](?:primaryTopic|focus|replaces|identifiesRWO|deprecatedUri)>")
"""Properties that tie an id to its own record, and are no link."""
_SOURCE = "?person <http://purl.org/dc/terms/source> ?note"
"""How a person's source is given, where the vocabulary has no way of its own."""
_REPLACED = "?old <http://purl.org/dc/terms/isReplacedBy> ?new"
"""How a replacement is stated where the successor is in a national file, of which a patch must say nothing."""


@dataclass(frozen=True)
class _Agent:
    """What a contributor is in a triple: a term, a blank node with its own triples, or nothing."""

    term: str | None = None
    facts: str | None = None

    def statements(self, holder: str, properties: Sequence[str], blank: str) -> str:
        value = blank if self.facts else self.term
        of_blank = f"{blank} {self.facts} . " if self.facts else ""
        return "".join(f"{holder} {name} {value} . " for name in properties if value) + of_blank


@dataclass
class Patch:
    forward: list[str] = field(default_factory=list)
    inverse: list[str] = field(default_factory=list)
    done: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)

    def add(self, patcher: "_Patcher", operations: Sequence[tuple[str, str]]) -> None:
        self.forward += [patcher.expanded(forward) for forward, _inverse in operations]
        self.inverse += [patcher.expanded(inverse) for _forward, inverse in operations]

    def state(self, patcher: "_Patcher", triples: str) -> None:
        self.add(patcher, [(f"INSERT DATA {{ {triples} }}", f"DELETE DATA {{ {triples} }}")])

    def remove(self, triple: ox.Triple) -> None:
        self.forward.append(f"DELETE DATA {{ {triple} . }}")
        self.inverse.append(f"INSERT DATA {{ {triple} . }}")

    def diff(self) -> Iterator[str]:
        for operation in self.forward:
            for keyword, triples in re.findall(r"(?m)^(DELETE|INSERT)(?: DATA)? \{ (.*?) ?\}$", operation):
                yield f"{'-' if keyword == 'DELETE' else '+'} {triples}"

    def text(self, inverse: bool) -> str:
        operations = self.inverse[::-1] if inverse else self.forward
        return " ;\n\n".join(operations) + "\n" if operations else "# No repair changes an RDF source.\n"


def make_patch(rdf: ox.Store, sources: Sequence[Source], changes: Changes) -> Patch:
    patch, stated = Patch(), set[str]()
    graphs: list[Any] = [ox.NamedNode(source.graph) for source in sources]
    described = (quad for gone in changes.fused for quad in rdf.quads_for_pattern(ox.NamedNode(gone), None, None, None))
    fused = {str(quad.subject)[1:-1] for quad in described if quad.graph_name in graphs}
    patchable = (v for v in in_order(kept_vocabularies(rdf)) if PATCH in v.files and graphs)
    for vocabulary in (spelling for v in patchable for spelling in v.spellings()):
        if not rdf.query(vocabulary.recognise, prefixes=PREFIXES, default_graph=graphs):
            continue
        patcher = _Patcher(rdf, graphs, vocabulary)
        for change in (c for c in changes.links.values() if c.mention not in patch.done and not kind_in(c.mention)):
            if not (held := patcher.holders(change)):
                continue
            patch.done.add(change.mention)
            operations = patcher.edits(change, held, changes.created)
            if isinstance(operations, str):
                patch.warnings.append(
                    _("<{mention}> is not in the patch: {why}.", mention=change.mention, why=operations)
                )
                continue
            patch.add(patcher, operations)
            if change.new in changes.created and change.new not in stated:
                stated.add(change.new)
                _describe_new(patch, patcher, change.new, changes)
        if "replaced" not in patcher.says:
            continue
        for gone in sorted(fused - stated):
            stated.add(gone)
            names = {"?old": f"<{gone}>", "?new": f"<{changes.fused[gone]}>"}
            template = _REPLACED if changes.fused[gone] in changes.outside else patcher.says["replaced"]
            patch.state(patcher, " ".join(names.get(word, word) for word in template.split()))
    _patch_subjects(patch, rdf, graphs, changes)
    _patch_other_links(patch, rdf, graphs, changes)
    _patch_headings(patch, partial(_triples, rdf, graphs), changes)
    for gone in sorted(fused - stated):
        patch.warnings.append(_("The vocabulary of <{iri}> cannot say that it is replaced.", iri=gone))
    return patch


def _triples(rdf: ox.Store, graphs: Collection[Any], subject: Any, value: Any) -> list[ox.Triple]:
    quads = rdf.quads_for_pattern(subject, None, value, None)
    return list({quad.triple for quad in quads if quad.graph_name in graphs})


def _patch_headings(patch: Patch, find: Finder, changes: Changes) -> None:
    for kept, heading in sorted(changes.headings.items()):
        if not (change := heading_change(find, _forms(kept), _forms(heading.giver), heading.name)):
            if any(find(form, None) for form in _forms(kept)):
                patch.warnings.append(
                    _("The new heading of <{iri}> is not in the patch. Change it at the source.", iri=kept)
                )
            continue
        for triple in change.removed:
            patch.remove(triple)
        for triple in change.added:
            patch.forward.append(f"INSERT DATA {{ {triple} . }}")
            patch.inverse.append(f"DELETE DATA {{ {triple} . }}")
        if heading.has_other_dates and not change.has_dates:
            patch.warnings.append(
                _("The new dates of <{iri}> are not in the patch. Change them at the source.", iri=kept)
            )


def _describe_new(patch: Patch, patcher: "_Patcher", iri: str, changes: Changes) -> None:
    name, agent_type = changes.created[iri], changes.types.get(iri, PERSON)
    if not agent_type.term:
        patch.state(patcher, f"<{iri}> {patcher.person(name)}")
    else:  # The vocabularies say only how they write a person. The model's own terms can be read beside any.
        facts = f"a sq:Authority ; sq:agentType {agent_type.term} ; sq:name {ox.Literal(name)}"
        patch.state(patcher, f"<{iri}> {facts}")
        if patcher.name != "sq":
            patch.warnings.append(
                _("The new authority <{iri}> is described in the sq: vocabulary in the patch.", iri=iri)
            )
    for source in changes.sources.get(iri, ()):
        patch.state(patcher, patcher.source(iri, source))


def _forms(iri: str) -> set[ox.NamedNode]:
    """The ways in which a source may write it."""
    plain = spellings(iri)
    forms = {*plain, *(form.replace("http://", "https://", 1) for form in plain), canonical(iri).removesuffix("#about")}
    return set(map(ox.NamedNode, forms))


def _pointing_to(rdf: ox.Store, graphs: Collection[Any], iri: str) -> set[ox.Triple]:
    quads = (quad for form in _forms(iri) for quad in rdf.quads_for_pattern(None, None, form, None))
    return {quad.triple for quad in quads if quad.graph_name in graphs and isinstance(quad.subject, ox.NamedNode)}


def _replace_object(patch: Patch, rdf: ox.Store, triple: ox.Triple, new: str | None) -> None:
    other = ox.Triple(triple.subject, triple.predicate, ox.NamedNode(new)) if new else None
    if other is None or any(_stated(rdf, other)):
        patch.remove(triple)
    else:
        for operations, (old, now) in ((patch.forward, (triple, other)), (patch.inverse, (other, triple))):
            operations.append(f"DELETE {{ {old} . }}\nINSERT {{ {now} . }}\nWHERE {{ {old} . }}")


def _stated(rdf: ox.Store, triple: ox.Triple) -> Iterator[ox.Quad]:
    quads = rdf.quads_for_pattern(triple.subject, triple.predicate, triple.object, None)
    return (quad for quad in quads if str(quad.graph_name).startswith(f"<{SOURCE}"))


def _patch_subjects(patch: Patch, rdf: ox.Store, graphs: Collection[Any], changes: Changes) -> None:
    """A person as a subject is written alike in every vocabulary."""
    for change in (change for change in changes.links.values() if kind_in(change.mention) and change.old):
        for triple in sorted(_pointing_to(rdf, graphs, change.old or ""), key=str):
            if str(triple.predicate) in subjects.PROPERTIES and triple.subject in _forms(change.document):
                patch.done.add(change.mention)
                _replace_object(patch, rdf, triple, change.new)


def _patch_other_links(patch: Patch, rdf: ox.Store, graphs: Collection[Any], changes: Changes) -> None:
    """Whatever else points to a retired id, but for the records of the two authorities themselves."""
    said = " ".join(patch.forward)
    for old, new in sorted(changes.retired.items()):
        for triple in sorted(_pointing_to(rdf, graphs, old), key=str):
            is_own = id_key(str(triple.subject)[1:-1]) in (id_key(old), id_key(new))
            if not is_own and not _OF_RECORD.search(str(triple.predicate)) and str(triple) not in said:
                _replace_object(patch, rdf, triple, new)


class _Patcher:
    def __init__(self, rdf: ox.Store, graphs: list[Any], vocabulary: Vocabulary) -> None:
        self.rdf, self.graphs, self.name = rdf, graphs, vocabulary.name
        self.says: dict[str, str] = dict(re.findall(r"(?m)^#\+\s*(\w+):\s*(.*\S)", vocabulary.files[PATCH]))
        self.prologue, pattern = select_parts(vocabulary.files[PATCH])
        self._planned: dict[tuple[Any, str | None], str] = {}
        self._labels: dict[Any, Any] = {}
        """The name that a holder gives, which tells it from others when it has no link."""
        self.pattern = " ".join(pattern.split())
        self.prefixes = PREFIXES | dict(re.findall(r"(?i)PREFIX\s+([\w-]*):\s*<([^<>]*)>", self.prologue))

    def expanded(self, operation: str) -> str:
        """The text with whole IRIs, since vocabularies may give one prefix two meanings."""

        def whole(token: re.Match[str]) -> str:
            return f"<{self.prefixes[token[1]]}{token[2]}>" if token[1] in self.prefixes else token[0]

        return re.sub(r'"(?:\\.|[^"\\])*"|<[^<>\s]*>|\b([A-Za-z][\w-]*):([\w-]*)', whole, operation)

    def person(self, name: str) -> str:
        return self.says["person"].replace("?name", str(ox.Literal(name)))

    def source(self, person: str, note: str) -> str:
        terms = {"?person": f"<{person}>", "?note": str(ox.Literal(note))}
        return " ".join(terms.get(word, word) for word in self.says.get("source", _SOURCE).split())

    def _ask(self, form: str, works: str, condition: str = "") -> Any:
        query = f"{self.prologue} {form} {{ VALUES ?work {{ {works} }} LATERAL {{ {self.pattern} }} {condition} }}"
        return self.rdf.query(query, prefixes=PREFIXES, default_graph=self.graphs)

    def _about(self, subject: Any, value: Any = None) -> list[Any]:
        return _triples(self.rdf, self.graphs, subject, value)

    def holders(self, change: Change) -> dict[tuple[Any, Any, Any], list[str]]:
        """The properties that name this mention's person, by work, holder and agent."""
        works = " ".join(map(str, _forms(change.document)))
        held = defaultdict(list)
        for work, holder, name, agent, label in self._ask(
            "SELECT DISTINCT ?work ?holder ?property ?agent ?label", works
        ):
            keys = self._keys(agent or (label and ox.Literal(re.sub(r" \d{4}$", "", label.value))))
            minted = {mention_iri(document, key) for key in keys for document in (work.value, canonical(work.value))}
            if change.mention in minted or holder.value == change.mention:
                held[work, holder, agent].append(str(name))
                if label:
                    self._labels[holder] = label
        return held

    def _keys(self, agent: Any) -> Iterator[str]:
        """What a mention's IRI may have been made from."""
        if isinstance(agent, ox.BlankNode):
            texts = [triple.object.value for triple in self._about(agent) if isinstance(triple.object, ox.Literal)]
            yield from (without_dates(text) for text in (*texts, *(f"{a}, {b}" for a in texts for b in texts)))
        elif agent is not None:
            text = tidy(agent.value)
            yield canonical(text) if isinstance(agent, ox.NamedNode) or is_iri(text) else without_dates(text)

    def edits(
        self, change: Change, held: dict[tuple[Any, Any, Any], list[str]], created: dict[str, str]
    ) -> list[tuple[str, str]] | str:
        """Each operation with its inverse, or why there can be none."""
        unlinked = self.says.get("unlinked")
        if not change.new and not unlinked:
            return _("the vocabulary {name} cannot say that a name has no link", name=self.name)
        if change.new in created and "person" not in self.says:
            return _("the vocabulary {name} cannot say that a person is new", name=self.name)
        if change.new:
            new = _Agent(f"<{change.new}>")
        else:
            forms = {"none": _Agent(), "text": _Agent(str(ox.Literal(change.name)))}
            new = forms.get(unlinked or "") or _Agent(facts=self.person(change.name))
        operations = []
        for (work, holder, agent), names in sorted(held.items(), key=str):
            old = _Agent(agent and str(agent))
            if isinstance(agent, ox.BlankNode):
                facts = self._about(agent)
                if len(self._about(None, agent)) > len(names) or any(isinstance(t.object, ox.BlankNode) for t in facts):
                    return _("its person is a blank node that is shared, or has others below it")
                old = _Agent(facts=" ; ".join(sorted(f"{triple.predicate} {triple.object}" for triple in facts)))
            # Swapping to a value that is there already could not be taken back.
            if change.new and holder.value != change.mention and self._names(work, change):
                return _("its document names <{iri}> already", iri=change.new)
            operations.append(
                (self._swap(work, holder, sorted(names), old, new), self._swap(work, holder, sorted(names), new, old))
            )
        return operations

    def _names(self, work: Any, change: Change) -> bool:
        planned = self._planned.setdefault((work, change.new), change.mention) != change.mention
        return planned or bool(self._ask("ASK", str(work), f"FILTER(?agent = <{change.new}>)"))

    def _swap(self, work: Any, holder: Any, names: Sequence[str], old: _Agent, new: _Agent) -> str:
        """It changes nothing where the old value is not found, so that it can be run twice."""
        subject = "?holder" if isinstance(holder, ox.BlankNode) else str(holder)
        before, after = old.statements(subject, names, "?old"), new.statements(subject, names, "_:new")
        # A work may have other contributors, but a mention or a signature has one link at most.
        where = before or (" " if holder == work else f"FILTER NOT EXISTS {{ {subject} {names[0]} [] }} ")
        if old.facts:
            where += "FILTER(isBlank(?old)) "
        if isinstance(holder, ox.BlankNode):
            label = f"FILTER(isBlank(?holder) && ?label = {self._labels[holder]}) " if holder in self._labels else ""
            holders = f"{{ SELECT DISTINCT ?holder {{ VALUES ?work {{ {work} }} {self.pattern} {label}}} }} "
            where = holders + where
        parts = (("DELETE", before), ("INSERT", after), ("WHERE", where))
        return "\n".join(f"{keyword} {{ {text}}}" for keyword, text in parts if text)
