"""The journal against the catalogue as it now is: which decisions are in force, and their rulings for each block."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from sudocqual.catalogue.index import Index, Member, folded
from sudocqual.catalogue.overlay import Applied
from sudocqual.model import Ruling, Rulings, unordered
from sudocqual.namespaces import node
from sudocqual.review.identities import Identities
from sudocqual.review.journal import Review, Verdict
from sudocqual.text.names import without_dates

IN_FORCE = "in force"
_SEEN = {"name": "sq:name", "born": "sq:bornFrom", "title": "dcterms:title", "date": "dcterms:issued"}


def seen_in(index: Index, subject: str, target: str) -> dict[str, str]:
    """What a reviewer's decision rests on. A date of death, or any new detail, makes nobody another person."""

    def facts(iri: str, *names: str) -> dict[str, str]:
        described = index.described(iri)
        return {name: " | ".join(values) for name in names if (values := described.get(node(_SEEN[name]).value))}

    if members := index.members("iri", [subject]):
        own = facts(subject, "name") | facts(members[0].document, "title", "date")
    else:
        own = facts(subject, "name", "born")
    return own | {f"authority {name}": value for name, value in facts(target, "name", "born").items()}


def _comparable(name: str, value: str) -> list[str]:
    return sorted({folded(without_dates(part) if name.endswith("name") else part) for part in value.split(" | ")})


class Standing:
    def __init__(self, index: Index, journal: Sequence[Review], repairs: Sequence[Applied]) -> None:
        self.index, self.identities = index, Identities()
        self._fused = {old for plan in repairs for old, _ in plan.fused}
        withdrawn = {review.subject for review in journal if review.verdict == Verdict.WITHDRAW}
        reviews = []
        # A record that changes back revives a decision, which then gives way to those made since.
        for review in reversed(journal):
            if review.id in withdrawn:
                review = replace(review, state="withdrawn")
            elif review.verdict != Verdict.WITHDRAW:
                review = self.admitted(review)
            reviews.append(review)
        self.reviews = reviews[::-1]

    def lapse(self, review: Review) -> tuple[str, str] | None:
        """The state of a decision whose records are not what they were, and why."""
        subject, target = review.subject, review.target or ""
        had_record = review.verdict != Verdict.NEW and "authority name" in review.seen
        for iri in (subject, target) if had_record else (subject,):
            if iri not in self._fused and (self.index.known(iri) or (None,))[0] != iri:
                return "gone", f"<{iri}> is no longer in the catalogue"
        now = seen_in(self.index, subject, target)
        for name in sorted(review.seen.keys() & now.keys()):
            if _comparable(name, review.seen[name]) != _comparable(name, now[name]):
                what = name.replace("born", "birth")
                return "changed", f"the {what} was “{review.seen[name]}”, and is now “{now[name]}”"
        return None

    def admitted(self, review: Review) -> Review:
        """Put in force if it can be, and otherwise with its state."""
        if lapse := self.lapse(review):
            return replace(review, state=lapse[0], problem=lapse[1])
        if chain := self.identities.contradicted(review):
            if review.verdict == Verdict.UNSURE:
                return replace(review, state="settled")
            return replace(review, state="contradicted", problem=f"it contradicts {', '.join(r.id for r in chain)}")
        self.identities.add(review)
        return review

    @property
    def in_force(self) -> list[Review]:
        return [review for review in self.reviews if review.state == IN_FORCE and review.verdict != Verdict.WITHDRAW]

    @property
    def counts(self) -> dict[str, int]:
        states = Counter(review.state for review in self.reviews if review.verdict != Verdict.WITHDRAW)
        return {state.replace(" ", "_"): states[state] for state in (IN_FORCE, "changed", "gone", "contradicted")}

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(
            f"Decision {review} is not applied: {review.problem}." for review in self.reviews if review.problem
        )

    @cached_property
    def members(self) -> list[Member]:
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

    def _ruling(self, member: Member, loaded: Mapping[str, str]) -> Ruling:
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
