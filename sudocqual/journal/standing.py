"""The journal against the catalogue as it now is: which decisions are in force, and their rulings for each block."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

from sudocqual.blocks.index import Index, IndexedMention, folded
from sudocqual.catalogue import overlay
from sudocqual.catalogue.namesakes import field_seen, found_again
from sudocqual.catalogue.overlay import Applied, RepairStep, successor
from sudocqual.catalogue.records import present_iri
from sudocqual.journal.entries import Review, Verdict, read_journal
from sudocqual.journal.identities import Identities
from sudocqual.model import Ruling, Rulings, unordered
from sudocqual.namespaces import node
from sudocqual.store.transactions import Snapshot
from sudocqual.text.identifiers import id_key, kind_in
from sudocqual.text.names import without_dates

IN_FORCE = "in force"
_STILL_APPLIED = "a repair still applies it. Take that back with: sudocqual repair --undo {}"
_LOST_FIELD = "its record has changed, and its field cannot be told from another of that name"
_SEEN = {"name": "sq:name", "born": "sq:bornFrom", "title": "dcterms:title", "date": "dcterms:issued"}


def seen_in(index: Index, subject: str, target: str, verdict: str) -> dict[str, str]:
    """What a reviewer's decision rests on. A date of death, or any new detail, makes nobody another person."""

    def facts(iri: str, *names: str) -> dict[str, str]:
        described = index.described(iri)
        return {name: " | ".join(values) for name in names if (values := described.get(node(_SEEN[name]).value))}

    if members := index.members("iri", [subject]):
        own = facts(subject, "name") | facts(members[0].document, "title", "date")
        own |= {"link": members[0].linked_to} if members[0].linked_to and verdict == Verdict.NEW else {}
        own |= {"field": field} if (field := field_seen(index.db, subject)) else {}
    else:
        own = facts(subject, "name", "born")
    return own | {f"authority {name}": value for name, value in facts(target, "name", "born").items()}


def _comparable(name: str, value: str) -> list[str]:
    return sorted({folded(without_dates(part) if name.endswith("name") else part) for part in value.split(" | ")})


@lru_cache(maxsize=2)
def _checked_against(stamp: int, repairs: str) -> dict[str, tuple[Review, tuple[str, str | None] | None]]:
    """Each decision as it reads now, and its lapse. They hold for as long as the records and the repairs do."""
    return {}


class Standing:
    def __init__(self, index: Index, journal: Sequence[Review], repairs: Sequence[Applied]) -> None:
        self.index, self.identities = index, Identities()
        withdrawn = {review.subject for review in journal if review.verdict == Verdict.WITHDRAW}
        steps = [step for plan in repairs for step in plan.steps]
        fusions = (step for step in steps if step.kind == "fuse" and withdrawn.isdisjoint(step.reviews))
        self._fused = {id_key(step.old or "") for step in fusions}
        self._renamed = {id_key(step.new or "") for step in steps if step.heading}
        self._moved = {mention: step for step in steps for mention in step.mentions}
        self._checked = _checked_against(index.fact("stamp"), repr((steps, sorted(self._fused))))
        self.in_force: list[Review] = []
        """With their records' present IRIs, the latest first."""
        reviews = []
        # A record that changes back revives a decision, which then gives way to those made since.
        for review in reversed(journal):
            if review.id in withdrawn:
                review = replace(review, state="withdrawn")
            elif review.verdict != Verdict.WITHDRAW:
                review = self.admitted(review)
            reviews.append(review)
        applying = {id: plan.id for plan in repairs for step in self._unbacked(plan) for id in step.reviews}
        self.reviews = [
            replace(review, problem=_STILL_APPLIED.format(applying[review.subject]))
            if review.verdict == Verdict.WITHDRAW and review.subject in applying
            else review
            for review in reversed(reviews)
        ]

    def _unbacked(self, plan: Applied) -> Iterator[RepairStep]:
        """The steps that still change the model, though no decision in force asks for it."""
        moved, fused = {mention for mention, *_ in plan.moves}, {old for old, _ in plan.fused}
        for step in plan.steps:
            last = [mention for mention in step.mentions if mention in moved and self._moved[mention] is step]
            for iri in fused & {step.old or ""} if step.kind == "fuse" else last:
                refused = (review.target for review in self.identities.differences.get(iri, ()))
                if not (step.new in self.identities.person(iri) if step.new else step.old in refused):
                    yield step

    def _field_of(self, review: Review, target: str) -> str | None:
        """The IRI that its subject has now, or None if that cannot be told."""
        subject, step = review.subject, self._moved.get(review.subject)
        found: str | None = present_iri(self.index.db, subject)
        if seen := review.seen.get("field"):
            found = found_again(self.index.db, subject, seen, [target, *([step.new] if step else [])])
        if step and not (found and self.index.known(found)):  # The repair may have changed the mention's IRI.
            new = target if review.verdict == Verdict.NEW else present_iri(self.index.db, step.new or "")
            linked = (member.iri for member in self.index.members("linked_to", [new]))
            if (now := successor(subject, step, linked)) and self.index.known(now):
                return now
        return found

    def _followed(self, review: Review) -> Review:
        """With the IRIs that its records have now. A draft may have become a record."""
        target = present_iri(self.index.db, review.target or "")
        if review.verdict == Verdict.NEW and len(records := self.index.identified(target)) == 1:
            target = records[0]
        subject = self._field_of(review, target) or review.subject
        for member in self.index.members("iri", [subject]):  # A link to a record that is not loaded.
            target = member.linked_to if member.linked_to and id_key(member.linked_to) == id_key(target) else target
        return replace(review, subject=subject, target=target)

    def lapse(self, review: Review) -> tuple[str, str | None] | None:
        """The state of a decision whose records are not what they were, and why."""
        followed = self._followed(review)
        subject, target = followed.subject, followed.target or ""
        if not self._field_of(review, target):
            return "changed", _LOST_FIELD
        step = self._moved.get(review.subject)
        if step and not step.new and kind_in(subject) and not self.index.known(subject):
            return "settled", None  # A subject or a series with no link is no mention any more.
        had_record = review.verdict != Verdict.NEW and "authority name" in review.seen
        for iri in (subject, target) if had_record else (subject,):
            if id_key(iri) not in self._fused and (self.index.known(iri) or (None,))[0] != iri:
                return "gone", f"<{iri}> is no longer in the catalogue"
        now = seen_in(self.index, subject, target, review.verdict)
        now.pop("field", None)
        link, was = now.pop("link", target), id_key(review.seen.get("link", ""))
        if review.verdict == Verdict.NEW and id_key(link) not in (id_key(target), was) and was not in self._fused:
            return "changed", f"the mention is now linked to <{link}>. If that is the new person, record 'same'"
        if review.subject in self._moved:
            now.pop("name", None)  # A mention may take its name from its link.
        if self._renamed.intersection(map(id_key, (subject, target))):  # A reviewer chose its new heading.
            now = {name: value for name, value in now.items() if not name.endswith(("name", "born"))}
        for name in sorted(review.seen.keys() & now.keys()):
            if _comparable(name, review.seen[name]) != _comparable(name, now[name]):
                what = name.replace("born", "birth")
                return "changed", f"the {what} was “{review.seen[name]}”, and is now “{now[name]}”"
        return None

    def admitted(self, review: Review) -> Review:
        """Put in force if it can be, and otherwise with its state."""
        if review.line not in self._checked:
            self._checked[review.line] = self._followed(review), self.lapse(review)
        followed, lapse = self._checked[review.line]
        if lapse == ("changed", _LOST_FIELD):
            return replace(review, state="changed", problem=_LOST_FIELD)
        agreed, chain = self.identities.implies(followed), self.identities.contradicted(followed)
        if lapse:
            return (
                replace(review, state="settled")
                if agreed or chain
                else replace(review, state=lapse[0], problem=lapse[1])
            )
        if chain and review.verdict == Verdict.UNSURE:
            return replace(review, state="settled")
        if chain and not agreed:
            return replace(review, state="contradicted", problem=f"it contradicts {', '.join(r.id for r in chain)}")
        if not chain:
            self.identities.add(followed)
        self.in_force.append(followed)
        return review

    @property
    def counts(self) -> dict[str, int]:
        states = Counter(review.state for review in self.reviews if review.verdict != Verdict.WITHDRAW)
        return {state.replace(" ", "_"): states[state] for state in (IN_FORCE, "changed", "gone", "contradicted")}

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(
            f"Decision {review}{' is not applied:' if review.target else ', but'} {review.problem}."
            for review in self.reviews
            if review.problem
        )

    @cached_property
    def members(self) -> list[IndexedMention]:
        """The mentions that have a decision."""
        return self.index.members("iri", {review.subject for review in self.in_force})

    @cached_property
    def rulings(self) -> dict[str, Rulings]:
        """By block, each in a stable order."""
        ends = {iri for review in self.in_force for iri in (review.subject, review.target or "")}
        loaded = self.index.authorities("iri", ends)
        mentions: dict[str, dict[str, Ruling]] = defaultdict(dict)
        pairs: dict[str, dict[tuple[str, str], bool]] = defaultdict(dict)
        for member in self.members:
            mentions[member.block][member.iri] = self._ruling(member, loaded)
        reviewed = {member.iri for member in self.members}
        for iri, block in loaded.items():
            person = self.identities.person(iri)
            between = (
                r for one in person for r in self.identities.differences.get(one, ()) if r.subject not in reviewed
            )
            parted = {end for review in between for end in (review.subject, review.target or "")}
            others = {twin: False for other in parted for twin in self.identities.person(other)} | dict.fromkeys(
                person, True
            )
            pairs[block] |= {
                unordered(iri, other): same
                for other, same in sorted(others.items())
                if other in loaded and other != iri
            }
        return {block: Rulings(mentions[block], pairs[block]) for block in {*mentions, *(b for b in pairs if pairs[b])}}

    def _ruling(self, member: IndexedMention, loaded: Mapping[str, str]) -> Ruling:
        def with_twins(reviews: Sequence[Review]) -> dict[str, str]:
            found = ((iri, review.id) for review in reviews for iri in self.identities.person(review.target or ""))
            return {iri: id for iri, id in sorted(found) if iri in loaded or iri == member.linked_to}

        different = with_twins(self.identities.differences.get(member.iri, ()))
        unsure = {
            iri: id
            for iri, id in with_twins(self.identities.doubts.get(member.iri, ())).items()
            if iri not in different
        }
        if not (given := self.identities.given.get(member.iri)):
            return Ruling(different=different, unsure=unsure)
        person = with_twins([given])
        # Of duplicates, the one that is linked already.
        sure = next((iri for iri in (member.linked_to, given.target, *person) if iri and iri in person), None)
        if sure is None and given.verdict == Verdict.NEW:
            return Ruling(new=given.id, different=different, unsure=unsure)
        unsure = {iri: id for iri, id in unsure.items() if iri not in person}
        return Ruling((sure or given.target or "", given.id), None, different, unsure, tuple(person))


def standing_of(snapshot: Snapshot, index: Index, about: str | None = None) -> Standing:
    """Of the whole journal, or only of the decisions `about` one mention, under any IRI that it may have had."""
    stem = (about or "").rpartition("#")[0] or about or ""
    journal = [review for review in read_journal(snapshot) if review.subject.startswith(stem) or not review.target]
    return Standing(index, journal, overlay.applied(snapshot))
