"""Applied repairs: changes laid over the model, with the very quads that they removed and added.

The sources stay as they came. A load lifts the repairs, changes the model, and lays them again.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from sudocqual.catalogue.records import Records
from sudocqual.catalogue.resources import Resource, subject_term, term
from sudocqual.namespaces import MODEL
from sudocqual.store.transactions import Snapshot
from sudocqual.text.identifiers import mention_iri
from sudocqual.text.names import without_dates

FILE = "repairs.jsonl"


@dataclass(frozen=True)
class RepairStep:
    """One line of plan.jsonl."""

    kind: str
    """redirect, add, remove, fuse, split or create."""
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
        [iri for iri in linked if iri.rpartition("#")[0] == document]
        if step.new
        else [mention_iri(document, without_dates(step.name))]
    )
    return found[0] if document and len(found) == 1 else None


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
        layer = _Layer(records, Applied(plan.id, plan.time, plan.steps))
        warnings += [f"Repair {plan.id}: {fault}." for step in plan.steps for fault in layer.apply(step)]
        done.append(layer.done())
    path = records.transaction.own(FILE, keep=False)
    if done:
        path.write_text(
            "".join(f"{json.dumps(asdict(plan), ensure_ascii=False)}\n" for plan in done), "utf-8", newline=""
        )
    return warnings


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
        if step.kind == "fuse":
            yield from self._fuse(step.old or "", step.new or "")
            return
        present = (self.records.resource(mention) for mention in step.mentions)
        links = {mention.iri: mention.values("sq:linkedTo") for mention in present if mention.has("sq:document")}
        before = [step.old] if step.old else []
        after = [step.new] if step.new else []
        due = [mention for mention, link in links.items() if link == before]
        for mention in (m for m in step.mentions if m not in due and links.get(m) != after):
            if mention in links:
                yield f"<{mention}> has another link now, and is left as it is"
            elif not self._is_renamed(mention, step):
                yield f"<{mention}> is gone, and is left as it is"
        if due and step.new and not self._is_authority(step.new):
            if step.kind not in ("split", "create"):
                yield f"<{step.new}> is gone, so no link is made to it"
                return
            authority = self.records.resource(step.new)
            authority.add_terms("rdf:type", [term("sq:Authority")])
            authority.add_texts("sq:name", [step.name])
            self._keep(authority)
            self.plan.created.append((step.new, step.name))
        self._move(due, step.old, step.new)

    def _is_renamed(self, mention: str, step: RepairStep) -> bool:
        now = successor(mention, step, self.records.linking_to(step.new) if step.new else ())
        return bool(now and self.records.resource(now).has("sq:document"))

    def _move(self, mentions: Sequence[str], old: str | None, new: str | None) -> None:
        for mention in map(self.records.resource, mentions):
            mention.remove("sq:linkedTo")
            mention.remove("sq:staleLink")
            mention.add_iris("sq:linkedTo", [new] if new else [])
            self._keep(mention)
        self.plan.moves += [(mention, old, new) for mention in mentions]

    def _fuse(self, old: str, new: str) -> Iterator[str]:
        if not self._is_authority(old):
            return
        if not self._is_authority(new):
            yield f"<{new}> is gone, so <{old}> is not fused with it"
            return
        self._move(self.records.linking_to(old), old, new)
        gone, kept = self.records.resource(old), self.records.resource(new)
        kept.add_terms("sq:variantName", (gone.terms("sq:name") | gone.terms("sq:variantName")) - kept.terms("sq:name"))
        kept.add_iris("sq:replaces", [old])
        kept.add_terms("sq:source", gone.terms("sq:source"))
        self._keep(kept)
        self._keep(Resource(old))
        self.plan.fused.append((old, new))
