"""The journal against the catalogue as it now is: which decisions are in force, and their rulings for each block."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from sudocqual.blocks.index import Index, IndexedMention
from sudocqual.journal.authorities import Draft, Merge, drafts_in, merges_in
from sudocqual.journal.entries import Review, Verdict, read_journal, withdrawn_in
from sudocqual.journal.identities import Identities
from sudocqual.journal.lapses import LOST_FIELD, Checker, Lapse
from sudocqual.model import Ruling, Rulings, unordered
from sudocqual.records.plans import Applied, RepairStep, applied, fusions_in
from sudocqual.store.transactions import Snapshot

IN_FORCE = "in force"
LAPSED = ("changed", "gone", "contradicted")
"""The states of a decision that a reviewer still means, but that is not applied."""
_STILL_APPLIED = "a repair still applies it. Take that back with: sudocqual repair --undo {}"


class Unbacked(NamedTuple):
    """What an applied plan still changes, though no decision in force asks for it."""

    plan: str
    step: int
    """Its place in the plan."""
    iri: str
    """The mention, or the authority that is fused or renamed."""
    reviews: tuple[str, ...]


class Standing:
    def __init__(self, index: Index, journal: Sequence[Review], repairs: Sequence[Applied]) -> None:
        self.index, self.repairs, self.identities = index, repairs, Identities()
        self.withdrawn = withdrawn_in(journal)
        drafts = {review.target or "" for review in journal if review.verdict == Verdict.NEW}
        self.checker = Checker(index, repairs, drafts, self.withdrawn)
        self.fused = fusions_in(repairs)
        """Each record that a repair has fused, with the one that stays."""
        self.in_force: list[Review] = []
        """The decisions in force, with their records' present IRIs, the latest first."""
        self.alignments: list[Review] = []
        """The same for the decisions on records of other files, which the audit does not read."""
        self.lapses: dict[str, Lapse] = {}
        self.by_id: dict[str, Review] = {}
        """The whole journal, with states."""
        # A record that changes back revives a decision, which then gives way to those made since.
        for review in reversed(journal):
            if review.id in self.withdrawn:
                review = replace(review, state="withdrawn")
            elif review.verdict != Verdict.WITHDRAW:
                review = self.admitted(review)
            self.by_id[review.id] = review
        self.unbacked = list(self._unbacked())
        applying = {id: step.plan for step in self.unbacked for id in step.reviews}
        for id, review in self.by_id.items():
            if review.verdict == Verdict.WITHDRAW and review.state == IN_FORCE and review.subject in applying:
                self.by_id[id] = replace(review, problem=_STILL_APPLIED.format(applying[review.subject]))
        self.reviews = list(reversed(self.by_id.values()))
        """The same, oldest first."""

    def admitted(self, review: Review) -> Review:
        """Put in force if it can be, and otherwise with its state."""
        followed, lapse = self.checker.check(review)
        agreed, chain = self.identities.implies(followed), self.identities.contradicted(followed)
        if lapse and (lapse.problem == LOST_FIELD or not (agreed or chain)):
            self.lapses[review.id] = lapse
            return replace(review, state=lapse.state, problem=lapse.problem)
        if lapse or (chain and review.verdict in (Verdict.UNSURE, Verdict.DECLINE)):
            return replace(review, state="settled")
        if chain and not agreed:
            return replace(review, state="contradicted", problem=f"it contradicts {', '.join(r.id for r in chain)}")
        if not chain:
            self.identities.add(followed)
        if review.is_alignment:
            self.alignments.append(replace(followed, target=review.target))
        else:
            self.in_force.append(followed)
        return review

    def _unbacked(self) -> Iterator[Unbacked]:
        """Of the steps that moved one mention, only the last says where it is."""
        moved_later: set[str] = set()
        for plan in reversed(self.repairs):
            moves = {mention: (old, new) for mention, old, new in plan.moves}
            taken_off = set(plan.taken_off)
            for place, step in enumerate(plan.steps):
                if step.kind in ("fuse", "rename"):
                    if self._changes_a_record_unasked(plan, place, step):
                        iri = step.old if step.kind == "fuse" else step.new
                        yield Unbacked(plan.id, place, iri or "", step.reviews)
                    continue
                for mention, id in zip(step.mentions, step.reviews, strict=False):
                    present = self.checker.check(self.by_id[id])[0].subject if id in self.by_id else mention
                    is_laid = present in moves and present not in moved_later and (place, mention) not in taken_off
                    if is_laid and not self._is_asked_for(present, *moves[present]):
                        yield Unbacked(plan.id, place, mention, (id,))
            relinking = (step for step in plan.steps if step.kind != "fuse")
            moved_later.update(mention for step in relinking for mention in step.mentions if mention in moves)

    def _changes_a_record_unasked(self, plan: Applied, place: int, step: RepairStep) -> bool:
        if step.kind == "rename":
            return place in plan.laid and bool(step.reviews) and self.withdrawn.issuperset(step.reviews)
        is_laid = any(old == step.old for old, _ in plan.fused)
        return is_laid and step.new not in self.identities.person(step.old or "")

    def _is_asked_for(self, mention: str, old: str | None, new: str | None) -> bool:
        if new:
            return new in self.identities.person(mention)
        refused = self.identities.differences.get(mention, ())
        return any(old in self.identities.person(review.target or "") for review in refused)

    @cached_property
    def merges(self) -> dict[str, Merge]:
        """The merges, applied or not, under each of their records."""

        def can_be_kept(iri: str) -> bool:
            return iri not in self.checker.drafts or iri in self.fused or bool(self.index.known(iri))

        def names_of(iri: str) -> list[str]:
            return list(self.checker.originals.resource(iri).names())

        return merges_in(reversed(self.in_force), names_of, can_be_kept)

    @cached_property
    def drafts(self) -> dict[str, Draft]:
        """The new persons that the sources do not have yet, applied or not."""
        drafts = drafts_in(reversed(self.in_force))
        return {iri: draft for iri, draft in drafts.items() if not self.checker.originals.is_authority(iri)}

    def kept(self, iri: str) -> str:
        """The record that stays for this authority, by the decisions and by the repairs."""
        decided = self.merges[iri].kept if iri in self.merges else iri
        return self.fused.get(decided, decided)

    @property
    def counts(self) -> dict[str, int]:
        states = Counter(review.state for review in self.reviews if review.verdict != Verdict.WITHDRAW)
        return {state.replace(" ", "_"): states[state] for state in (IN_FORCE, *LAPSED)}

    @property
    def lapse_warnings(self) -> list[str]:
        return [
            f"Decision {review} is not applied: {review.problem}." for review in self.reviews if review.state in LAPSED
        ]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Warns of decisions and unreviewed repairs that no longer hold, and of withdrawals that a repair ignores."""
        withdrawals = (review for review in self.reviews if review.problem and review.verdict == Verdict.WITHDRAW)
        still_applied = [f"Decision {review}, but {review.problem}." for review in withdrawals]
        return (*self.lapse_warnings, *still_applied, *self._changed_repairs())

    def _changed_repairs(self) -> Iterator[str]:
        """A repair of a decision that has lapsed is told with that decision, and one that was made again not at all."""
        in_force = {review.id for review in self.in_force}
        moved_later: set[str] = set()
        for plan in reversed(self.repairs):
            for left in (left for left in plan.left_out if left.state == "changed"):
                step = plan.steps[left.step]
                if in_force.issuperset(step.reviews) and moved_later.isdisjoint(step.mentions):
                    yield plan.warning(left)
            moved_later.update(mention for mention, *_ in plan.moves)

    @cached_property
    def members(self) -> list[IndexedMention]:
        """The mentions that have a decision on who they are."""
        subjects = {review.subject for review in self.in_force if review.verdict != Verdict.DECLINE}
        return self.index.members("iri", subjects)

    @cached_property
    def rulings(self) -> dict[str, Rulings]:
        """What reviewers have ruled in each block, in a stable order."""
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
                r for record in person for r in self.identities.differences.get(record, ()) if r.subject not in reviewed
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
            decided = ((iri, review.id) for review in reviews for iri in self.identities.person(review.target or ""))
            return {iri: id for iri, id in sorted(decided) if iri in loaded or iri == member.linked_to}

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
        if sure is None and given.target in self.fused:  # By a repair whose decision has been withdrawn.
            return Ruling(different=different, unsure=unsure)
        unsure = {iri: id for iri, id in unsure.items() if iri not in person}
        return Ruling((sure or given.target or "", given.id), None, different, unsure, tuple(person))


def standing_of(snapshot: Snapshot, index: Index) -> Standing:
    return Standing(index, read_journal(snapshot), applied(snapshot))
