"""What the decisions on its mentions say about each authority record, and which persons have none."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations

from sudocqual.decisions.links import LinkDecision, Status, label, named
from sudocqual.decisions.new_persons import dates_of, joined_by_dates
from sudocqual.decisions.wording import wording_for
from sudocqual.model import Authority, Block, Mention, unordered
from sudocqual.rules.engine import Survey
from sudocqual.rules.firing import level
from sudocqual.rules.reasons import because
from sudocqual.rules.ruleset import RuleSet
from sudocqual.rules.steps import Outcome
from sudocqual.rules.strategy import twins
from sudocqual.text.messages import _, sentence
from sudocqual.text.words import shorten

_FLAGGED = (Status.ERRONEOUS, Status.SUSPECT)


@dataclass(frozen=True, slots=True)
class LinkedGroup:
    """Mentions linked to one authority that seem to be one person."""

    owner: bool
    """The record is this group's."""
    same_as: str | None
    """The authority that is sure for most of them."""
    mentions: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class AuthorityDecision:
    """One line of authorities.jsonl."""

    authority: str
    name: str
    duplicate_of: tuple[str, ...]
    mixed: bool
    groups: tuple[LinkedGroup, ...]
    reasons: tuple[str, ...]
    related: tuple[str, ...] = ()
    """Its pseudonyms and real identities, which are no duplicates."""
    from_headings: bool = False
    """Its record was not loaded, and it was made from the headings of its links."""
    agent_type: str = "person"
    """Or body, or meeting."""


@dataclass(frozen=True, slots=True)
class NewAuthority:
    """One line of new-authorities.jsonl: an agent with several documents and no record."""

    name: str
    mentions: tuple[str, ...]
    reason: str
    agent_type: str = "person"
    dates: str = ""
    """The life dates on which its mentions agree, as in a heading."""

    @property
    def heading(self) -> str:
        return f"{self.name}, {self.dates}" if self.dates else self.name


class Diagnosis:
    def __init__(
        self,
        block: Block,
        rules: RuleSet,
        outcomes: Mapping[str, Outcome],
        links: Sequence[LinkDecision],
        survey: Survey,
    ) -> None:
        self.block, self.rules, self.outcomes, self.survey = block, rules, outcomes, survey
        self.authorities = {authority.iri: authority for authority in block.authorities}
        self.links = {link.mention: link for link in links}
        self._group_of = {mention.iri: group for group in survey.persons for mention in group}

    def of_authorities(self, incompatible: Collection[tuple[str, str]]) -> Iterator[AuthorityDecision]:
        duplicates: dict[str, dict[str, str]] = defaultdict(dict)
        reviewed = self.block.rulings.pairs
        found: list[tuple[tuple[str, str], str]] = [
            (pair, _("a reviewer has confirmed it")) for pair, same in reviewed.items() if same
        ]
        for (a, b), why in found + [row for row in self._duplicates(incompatible) if row[0] not in reviewed]:
            duplicates[a].setdefault(b, why)
            duplicates[b].setdefault(a, why)
        contradictions = self._parted_despite_an_id(duplicates)
        linked = defaultdict(list)
        for mention in self.block.mentions:
            linked[mention.linked_to].append(mention)
        for iri, authority in self.authorities.items():
            groups = self._groups(iri, linked[iri])
            others = sorted(duplicates[iri].items())
            reasons: list[str] = [
                wording_for(authority).duplicate(named(twin, self.authorities), why) for twin, why in others
            ]
            mixed = list(self._why_mixed(authority, linked[iri], groups))
            yield AuthorityDecision(
                authority=iri,
                name=authority.name,
                duplicate_of=tuple(twin for twin, _why in others),
                mixed=bool(mixed),
                groups=groups,
                reasons=tuple(map(sentence, reasons + contradictions[iri] + mixed)),
                related=authority.attributes.get("relatedIdentity", ()),
                from_headings="madeFrom" in authority.attributes,
                agent_type=authority.agent_type,
            )

    def _parted_despite_an_id(self, duplicates: Mapping[str, Collection[str]]) -> dict[str, list[str]]:
        """One of the two records has a wrong id or wrong dates, and only a person can tell which."""
        found: dict[str, list[str]] = defaultdict(list)
        pairs = {pair for iris in self.survey.sharing_an_id() for pair in permutations(iris, 2)}
        for a, b in sorted(pairs):
            one, other = self.authorities[a], self.authorities[b]
            if b not in duplicates[a] and one.rivals(other) and unordered(a, b) not in self.block.rulings.pairs:
                found[a].append(
                    _(
                        "it shares the id <{id}> with {authority}, but the two records cannot be one person's",
                        id=min(one.ids & other.ids),
                        authority=label(other),
                    )
                )
        return found

    def _duplicates(self, incompatible: Collection[tuple[str, str]]) -> Iterator[tuple[tuple[str, str], str]]:
        """By the sameAuthority rules, and by ties. With such rules, only a tie between the bare records counts."""
        for pair, firing in self.survey.twins.items():
            if self.survey.is_duplicate(pair):
                yield pair, because(firing)
        for mention in self.block.mentions if self.survey.ties_suggest_duplicates else ():
            outcome = self.outcomes[mention.iri]
            if twins(outcome, incompatible) and (self._by_records(outcome) or not self.rules.duplicates):
                for a, b in combinations(outcome.identified, 2):
                    if self.authorities[a].rivals(self.authorities[b]):
                        yield (
                            (a, b),
                            _(
                                "the evidence that “{title}” is theirs is as strong for both",
                                title=shorten(mention.title),
                            ),
                        )

    def _by_records(self, outcome: Outcome) -> bool:
        firings = filter(None, (outcome.verdicts[iri].identity for iri in outcome.identified))
        return outcome.step == 1 and all(
            name != "modelMatch" for firing in firings for name, _finding in firing.evidence
        )

    def _groups(self, iri: str, linked: Sequence[Mention]) -> tuple[LinkedGroup, ...]:
        """The owner first, then by size. With no survey, the links that are not flagged are the owner's."""
        own = self.survey.own_documents(iri)
        members: dict[str | None, list[LinkDecision]] = defaultdict(list)
        for link in (self.links[mention.iri] for mention in linked):
            is_own = link.mention in own or link.same_as == iri or not self.survey.was_made
            person = self._group_of[link.mention][0].iri if link.mention in self._group_of else link.same_as or ""
            members[None if is_own and link.status not in _FLAGGED else person].append(link)
        groups = []
        for key, links in members.items():
            sure, number = Counter(link.same_as for link in links).most_common(1)[0]
            groups.append(
                LinkedGroup(key is None, sure if 2 * number > len(links) else None, tuple(k.mention for k in links))
            )
        return tuple(sorted(groups, key=lambda group: (not group.owner, -len(group.mentions))))

    def _why_mixed(
        self, authority: Authority, linked: Sequence[Mention], groups: Sequence[LinkedGroup]
    ) -> Iterator[str]:
        disowned = (m for m in linked if self.links[m.iri].status == Status.ERRONEOUS and not self.links[m.iri].same_as)
        if source := next((mention for mention in disowned if self.survey.cites(authority, mention)), None):
            yield _(
                "the record cites “{title}” as its source, but its dates are another person's",
                title=shorten(source.title),
            )
        if not groups or not groups[0].owner or not self.survey.was_made:
            return
        # Only a link that is sure can be quoted as the record's own.
        owners = [self.links[iri] for iri in groups[0].mentions]
        own = next((link for link in owners if link.same_as == authority.iri), None)
        for group in groups[1:]:
            strangers = [self.links[iri] for iri in group.mentions if self._is_anothers(self.links[iri], authority.iri)]
            are_several = len({link.document for link in strangers}) >= self.rules.settings.mixed_documents
            if are_several and 2 * len(strangers) > len(group.mentions):
                whose = _("the record's own") if own else _("its other documents")
                yield (
                    _(
                        "{n:,} like documents, such as “{title}”, seem to be another person's "
                        "than {whose}, such as “{other}”",
                        n=len(group.mentions),
                        title=shorten(strangers[0].title),
                        whose=whose,
                        other=shorten((own or owners[0]).title),
                    )
                )

    def _is_anothers(self, link: LinkDecision, linked: str) -> bool:
        """A document that belongs with a duplicate is no other person's."""
        outcome = self.outcomes[link.mention]
        with_twin = any(unordered(linked, sure) in self.survey.twins for sure in outcome.identified)
        doubted = level(outcome.verdicts[linked].difference) > self.rules.thresholds[2]
        return link.status == Status.ERRONEOUS or (link.status == Status.SUSPECT and doubted and not with_twin)

    def new_authorities(self) -> Iterator[NewAuthority]:
        persons = self.survey.persons
        unknown = [place for place, mentions in enumerate(persons) if self._may_be_new(mentions)]
        for joined in joined_by_dates([persons[place] for place in unknown]):
            mentions = [mention for number in joined for mention in persons[unknown[number]]]
            documents, name = {mention.document for mention in mentions}, max((m.name for m in mentions), key=len)
            if len(documents) < 2 or mentions[0].naming.is_nobody(name):
                continue
            dates = dates_of(mentions)
            by_dates = _("they give the same name and the same dates, {dates}", dates=dates)
            if tie := by_dates if len(joined) > 1 else self.survey.tie_within(unknown[joined[0]]):
                lacking = _("none of its authorities fits") if mentions[0].candidates else _("no authority has it")
                reason = sentence(wording_for(mentions[0]).one_agent(len(documents), lacking), tie)
                heading, iris = mentions[0].naming.without_dates(name), tuple(mention.iri for mention in mentions)
                yield NewAuthority(heading, iris, reason, mentions[0].agent_type, dates)

    def _may_be_new(self, mentions: Sequence[Mention]) -> bool:
        """A lone mention can be joined to others only by its dates."""
        return (len(mentions) > 1 or bool(dates_of(mentions))) and all(map(self._has_no_authority, mentions))

    def _has_no_authority(self, mention: Mention) -> bool:
        """A mention that has real evidence for some authority may be that one, even if several tie."""
        link, outcome = self.links[mention.iri], self.outcomes[mention.iri]
        if link.same_as or (mention.linked_to and link.status not in _FLAGGED):
            return False
        if any(level(verdict.identity) > self.rules.thresholds[2] for verdict in outcome.verdicts.values()):
            return False
        return self.survey.is_none_of(mention.iri, link.suggested)
