"""Applied repairs: changes laid over the model, with the very quads that they removed and added.

The sources stay as they came. A load lifts the repairs, changes the model, and lays them again.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from sudocqual.catalogue.inferences import add_inferences
from sudocqual.catalogue.namesakes import field_seen, found_again, unnumbered
from sudocqual.catalogue.records import Records, present_iri
from sudocqual.catalogue.resources import Resource, subject_term, term
from sudocqual.catalogue.targets import record_with_id
from sudocqual.namespaces import MODEL
from sudocqual.store.transactions import Snapshot
from sudocqual.text.identifiers import id_key, kind_in, mention_iri
from sudocqual.text.names import without_dates

FILE = "repairs.jsonl"
_LIFE = ("sq:birth", "sq:birthday", "sq:death", "sq:bornFrom", "sq:bornBy", "sq:diedFrom", "sq:diedBy")


@dataclass(frozen=True)
class RepairStep:
    """One line of plan.jsonl."""

    kind: str
    """redirect, add, remove, refresh, fuse, split or create."""
    mentions: tuple[str, ...]
    old: str | None
    new: str | None
    name: str
    basis: str
    """reviewed, sure, or proposed, which needs a review."""
    reason: str
    held: str | None = None
    """Why it is not applied; None if it is."""
    reviews: tuple[str, ...] = ()
    """The ids of the review decisions that it carries out."""
    heading: str | None = None
    """In a fusion, that of the record that goes, if the one that stays is to take it."""
    source: str | None = None
    """The source note of a new authority."""


@dataclass
class Applied:
    """A plan, and what it does to the model as the sources now make it."""

    id: str
    time: str
    steps: list[RepairStep]
    removed: list[str] = field(default_factory=list)
    added: list[str] = field(default_factory=list)
    moves: list[tuple[str, str | None, str | None]] = field(default_factory=list)
    """Mention, link before, link after."""
    fused: list[tuple[str, str]] = field(default_factory=list)
    created: list[tuple[str, str]] = field(default_factory=list)
    """IRI and name."""
    stale: list[tuple[str, str]] = field(default_factory=list)
    """Each replaced id that a link no longer goes through, with its successor."""
    fields: dict[str, str] = field(default_factory=dict)
    """What told each mention's field from its namesakes when the plan was made."""


def applied(snapshot: Snapshot) -> list[Applied]:
    path = snapshot.files / FILE
    plans = [Applied(**json.loads(line)) for line in path.read_bytes().splitlines()] if path.exists() else []
    for plan in plans:
        stored: Any = plan.steps
        plan.steps = [RepairStep(**step | {k: tuple(step[k]) for k in ("mentions", "reviews")}) for step in stored]
    return plans


def successor(mention: str, step: RepairStep, linked: Iterable[str]) -> str | None:
    """An IRI that was minted from a link changes once the source has the step. `linked` are those of its new link."""
    document = mention.rpartition("#")[0]
    found = (
        [iri for iri in linked if iri.rpartition("#")[0] == document and kind_in(iri) == kind_in(mention)]
        if step.new
        else [mention_iri(document, without_dates(step.name), kind_in(mention))]
    )
    is_renamed = len(found) == 1 and unnumbered(found[0]) != unnumbered(mention)  # Else it is a namesake's field.
    return found[0] if document and is_renamed else None


def lift(records: Records, plans: Sequence[Applied]) -> None:
    """Take these repairs, which are the latest, off the model."""
    for plan in reversed(plans):
        changes: dict[str, tuple[set[str], set[str]]] = {}
        for side, quads in enumerate((plan.added, plan.removed)):
            for quad in quads:
                subject, _, line = quad.removesuffix(f" {MODEL}").partition(" ")
                changes.setdefault(subject.strip("<>"), (set(), set()))[side].add(line)
        for iri, (added, removed) in changes.items():
            records.keep(Resource(iri, "\n".join(set(records.resource(iri).lines) - added | removed)))


def lay(records: Records, laid: Sequence[Applied], plans: Sequence[Applied]) -> list[str]:
    """Apply the plans to a model that has those `laid`, and remember all. Warns of each step that no longer fits."""
    done, warnings = list(laid), []
    for plan in plans:
        layer = _Layer(records, Applied(plan.id, plan.time, plan.steps, fields=dict(plan.fields)))
        warnings += [f"Repair {plan.id}: {fault}." for step in plan.steps for fault in layer.apply(step)]
        done.append(layer.done())
    path = records.transaction.own(FILE, keep=False)
    if done:
        path.write_text(
            "".join(f"{json.dumps(asdict(plan), ensure_ascii=False)}\n" for plan in done), "utf-8", newline=""
        )
    return warnings


def _link_of(mention: Resource) -> str:
    """As a key, which is empty if there is none."""
    return id_key(next(iter(mention.iris("sq:linkedTo")), ""))


class _Layer:
    def __init__(self, records: Records, plan: Applied) -> None:
        self.records, self.plan = records, plan
        self._before: dict[str, set[str]] = {}
        """The lines of each record that the plan changes."""

    def done(self) -> Applied:
        for iri, before in sorted(self._before.items()):
            after = set(self.records.resource(iri).lines)
            self.plan.removed += [f"{subject_term(iri)} {line} {MODEL}" for line in sorted(before - after)]
            self.plan.added += [f"{subject_term(iri)} {line} {MODEL}" for line in sorted(after - before)]
        return self.plan

    def _keep(self, resource: Resource) -> None:
        if resource.iri not in self._before:
            self._before[resource.iri] = set(self.records.resource(resource.iri).lines)
        self.records.keep(resource)

    def _is_authority(self, iri: str) -> bool:
        return self.records.resource(iri).is_a("sq:Authority")

    def apply(self, step: RepairStep) -> Iterator[str]:
        """Yields what could not be done. A change that the sources now have themselves is no fault."""
        old = step.old and present_iri(self.records.db, step.old)
        step = replace(step, old=old, new=step.new and self._present(step.new))
        if step.kind == "fuse":
            yield from self._fuse(step.old or "", step.new or "", bool(step.heading))
            return
        due = []
        for mention in step.mentions:
            found = self._found_again(mention, step)
            if not found or not (resource := self.records.resource(found)).has("sq:document"):
                if not self._is_done_in_source(mention, step):
                    fate = "is gone" if found else "cannot be told from another field of that name"
                    yield f"<{mention}> {fate}, and is left as it is"
            elif step.kind == "refresh":
                self._refresh(resource, step.old or "", step.new or "")
            elif (link := _link_of(resource)) == id_key(step.old or ""):
                due.append(found)
            elif link != id_key(step.new or ""):
                yield f"<{mention}> has another link now, and is left as it is"
        if due and step.new and not self._is_authority(step.new):
            if step.kind not in ("split", "create"):
                yield f"<{step.new}> is gone, so no link is made to it"
                return
            authority = self.records.resource(step.new)
            authority.add_terms("rdf:type", [term("sq:Authority")])
            authority.add_texts("sq:name", [step.name])
            authority.add_texts("sq:source", [step.source] if step.source else [])
            add_inferences({authority.iri: authority})
            self._keep(authority)
            self.plan.created.append((step.new, step.name))
        self._move(due, step.old, step.new)

    def _present(self, iri: str) -> str:
        """The library's system may have made a record of our draft, and kept the draft's id among its others."""
        present = present_iri(self.records.db, iri)
        return present if self._is_authority(present) else record_with_id(self.records.db, iri) or present

    def _found_again(self, mention: str, step: RepairStep) -> str | None:
        if mention in self.plan.fields:
            return found_again(self.records.db, mention, self.plan.fields[mention], [step.new])
        if seen := field_seen(self.records.db, mention):
            self.plan.fields[mention] = seen
        return mention

    def _is_done_in_source(self, mention: str, step: RepairStep) -> bool:
        """Its IRI has changed with the correction. A subject or a series with no link is no mention any more."""
        if not step.new and kind_in(mention):
            return True
        now = successor(mention, step, self.records.linking_to(step.new) if step.new else ())
        return bool(now and self.records.resource(now).has("sq:document"))

    def _refresh(self, mention: Resource, old: str, new: str) -> None:
        """The link stays, and its field is to lose an id that is stale or another person's."""
        stale, others = (set(map(id_key, mention.iris(name))) for name in ("sq:staleLink", "sq:otherLink"))
        if _link_of(mention) == id_key(new) and id_key(old) in stale | others:
            self._move([mention.iri], old, new)
            if id_key(old) in stale and (old, new) not in self.plan.stale:
                self.plan.stale.append((old, new))

    def _move(self, mentions: Sequence[str], old: str | None, new: str | None) -> None:
        for mention in map(self.records.resource, mentions):
            for name in ("sq:linkedTo", "sq:staleLink", "sq:otherLink"):
                mention.remove(name)
            mention.add_iris("sq:linkedTo", [new] if new else [])
            self._keep(mention)
        self.plan.moves += [(mention, old, new) for mention in mentions]

    def _fuse(self, old: str, new: str, takes_heading: bool) -> Iterator[str]:
        if not self._is_authority(old):
            return
        if not self._is_authority(new):
            yield f"<{new}> is gone, so <{old}> is not fused with it"
            return
        self._move(self.records.linking_to(old), old, new)
        gone, kept = self.records.resource(old), self.records.resource(new)
        if takes_heading:
            kept.add_terms("sq:variantName", kept.remove("sq:name") - gone.terms("sq:name"))
            kept.add_terms("sq:name", gone.terms("sq:name"))
            for name in _LIFE if any(map(gone.has, _LIFE)) else ():
                kept.remove(name)
                kept.add_terms(name, gone.terms(name))
        kept.add_terms("sq:variantName", (gone.terms("sq:name") | gone.terms("sq:variantName")) - kept.terms("sq:name"))
        kept.add_iris("sq:replaces", [old])
        kept.add_terms("sq:source", gone.terms("sq:source"))
        self._keep(kept)
        self._keep(Resource(old))
        self.plan.fused.append((old, new))
