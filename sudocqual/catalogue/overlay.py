"""Applied repairs: changes laid over the model, with the very quads that they removed and added.

The sources stay as they came. Each load lays the repairs again over the model that it has made.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import pyoxigraph as ox

from sudocqual.namespaces import MODEL, TYPE, node
from sudocqual.store.transactions import Snapshot, Transaction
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


def lift(transaction: Transaction) -> list[Applied]:
    """Take every repair off the model, the latest first."""
    plans = applied(transaction)
    for plan in reversed(plans):
        transaction.change(_quads(plan.added), _quads(plan.removed))
    return plans


def lay(transaction: Transaction, plans: Sequence[Applied]) -> list[str]:
    """Apply the plans to a model that has none, and remember them. Warns of each step that no longer fits."""
    laid, warnings = [], []
    for plan in plans:
        layer = _Layer(transaction, Applied(plan.id, plan.time, plan.steps))
        warnings += [f"Repair {plan.id}: {fault}." for step in plan.steps for fault in layer.apply(step)]
        laid.append(layer.done())
    path = transaction.own(FILE, keep=False)
    if laid:
        path.write_text(
            "".join(f"{json.dumps(asdict(plan), ensure_ascii=False)}\n" for plan in laid), "utf-8", newline=""
        )
    return warnings


def _quads(lines: Iterable[str]) -> list[ox.Quad]:
    return list(ox.parse("".join(f"{line} .\n" for line in lines), ox.RdfFormat.N_QUADS, lenient=True))


class _Layer:
    def __init__(self, transaction: Transaction, plan: Applied) -> None:
        self.transaction, self.plan = transaction, plan
        self._removed: set[ox.Quad] = set()
        self._added: set[ox.Quad] = set()

    def done(self) -> Applied:
        self.plan.removed, self.plan.added = sorted(map(str, self._removed)), sorted(map(str, self._added))
        return self.plan

    def _find(self, subject: str | None, name: str | None, value: Any = None) -> list[Any]:
        about = ox.NamedNode(subject) if subject else None
        return list(self.transaction.rdf.quads_for_pattern(about, node(name) if name else None, value, MODEL))

    def _change(self, removed: Sequence[ox.Quad], added: Iterable[tuple[str, ox.NamedNode, Any]]) -> None:
        quads = {ox.Quad(ox.NamedNode(subject), predicate, value, MODEL) for subject, predicate, value in added}
        new = {quad for quad in quads if quad not in self.transaction.rdf}
        self.transaction.change(removed, new)
        self._removed, self._added = self._removed | set(removed) - self._added, self._added.difference(removed)
        self._added |= new - self._removed
        self._removed -= new

    def _is_authority(self, iri: str | None) -> bool:
        return bool(iri and self._find(iri, "rdf:type", node("sq:Authority")))

    def apply(self, step: RepairStep) -> Iterator[str]:
        """Yields what could not be done. A change that the sources now have themselves is no fault."""
        if step.kind == "fuse":
            yield from self._fuse(step.old or "", step.new or "")
            return
        links = {
            m: [q.object.value for q in self._find(m, "sq:linkedTo")]
            for m in step.mentions
            if self._find(m, "sq:document")
        }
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
            self._change(
                (), [(step.new, TYPE, node("sq:Authority")), (step.new, node("sq:name"), ox.Literal(step.name))]
            )
            self.plan.created.append((step.new, step.name))
        self._move(due, step.old, step.new)

    def _is_renamed(self, mention: str, step: RepairStep) -> bool:
        linked = self._find(None, "sq:linkedTo", ox.NamedNode(step.new)) if step.new else ()
        now = successor(mention, step, (quad.subject.value for quad in linked))
        return bool(now and self._find(now, "sq:document"))

    def _move(self, mentions: Sequence[str], old: str | None, new: str | None) -> None:
        removed = [quad for m in mentions for name in ("sq:linkedTo", "sq:staleLink") for quad in self._find(m, name)]
        self._change(removed, [(m, node("sq:linkedTo"), ox.NamedNode(new)) for m in mentions] if new else ())
        self.plan.moves += [(mention, old, new) for mention in mentions]

    def _fuse(self, old: str, new: str) -> Iterator[str]:
        if not self._is_authority(old):
            return
        if not self._is_authority(new):
            yield f"<{new}> is gone, so <{old}> is not fused with it"
            return
        self._move(sorted(quad.subject.value for quad in self._find(None, "sq:linkedTo", ox.NamedNode(old))), old, new)
        own = {quad.object for quad in self._find(new, "sq:name")}
        names = {quad.object for name in ("sq:name", "sq:variantName") for quad in self._find(old, name)} - own
        gained = [(new, node("sq:variantName"), name) for name in names] + [
            (new, node("sq:replaces"), ox.NamedNode(old))
        ]
        gained += [(new, quad.predicate, quad.object) for quad in self._find(old, "sq:source")]
        self._change(self._find(old, None), gained)
        self.plan.fused.append((old, new))
