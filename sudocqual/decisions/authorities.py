"""What the decisions on its mentions say about each authority record, and which persons have none."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations

from sudocqual.decisions.links import LinkDecision, Status, label, named
from sudocqual.decisions.new_persons import dates_of, joined_by_dates
from sudocqual.decisions.wording import wording_for
from sudocqual.evidence.criteria import model_match
from sudocqual.model import Authority, Block, Mention, unordered
from sudocqual.rules.engine import Survey
from sudocqual.rules.firing import level
from sudocqual.rules.reasons import because, rests_on
from sudocqual.rules.ruleset import RuleSet
from sudocqual.rules.steps import Outcome
from sudocqual.rules.strategy import tie_suggests_duplicates
from sudocqual.text.messages import _, sentence
from sudocqual.text.words import shorten


@dataclass(frozen=True, slots=True)
class LinkedGroup:
    """Mentions linked to one authority that seem to be one person."""

    owner: bool
    """Whether this group is the person whom the record describes."""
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
    """One of person, body or meeting."""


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
    """Finds a block's duplicate, mixed and missing authority records, once its links are decided."""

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
        duplicates = self._reasons_by_duplicate(incompatible)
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

    def _reasons_by_duplicate(self, incompatible: Collection[tuple[str, str]]) -> dict[str, dict[str, str]]:
        """For each authority, its duplicates with the first reason for each. A reviewer's word replaces the rules'."""
        reviewed = self.block.rulings.pairs
        reasons: dict[tuple[str, str], str] = {
            pair: _("a reviewer has confirmed it") for pair, is_same in reviewed.items() if is_same
        }
        for pair, why in self._duplicates(incompatible):
            if pair not in reviewed:
                reasons.setdefault(pair, why)
        duplicates: dict[str, dict[str, str]] = defaultdict(dict)
        for (a, b), why in reasons.items():
            duplicates[a].setdefault(b, why)
            duplicates[b].setdefault(a, why)
        return duplicates

    def _parted_despite_an_id(self, duplicates: Mapping[str, Collection[str]]) -> dict[str, list[str]]:
        """Warnings for records that share an id but are no duplicates. One has a wrong id or wrong dates."""
        warnings: dict[str, list[str]] = defaultdict(list)
        pairs = {pair for iris in self.survey.sharing_an_id() for pair in permutations(iris, 2)}
        for a, b in sorted(pairs):
            record, other = self.authorities[a], self.authorities[b]
            if b not in duplicates[a] and record.rivals(other) and unordered(a, b) not in self.block.rulings.pairs:
                warnings[a].append(
                    _(
                        "it shares the id <{id}> with {authority}, but the two records cannot be one person's",
                        id=min(record.ids & other.ids),
                        authority=label(other),
                    )
                )
        return warnings

    def _duplicates(self, incompatible: Collection[tuple[str, str]]) -> Iterator[tuple[tuple[str, str], str]]:
        """The pairs of duplicates that the sameAuthority rules or a tie suggest, each with its reason."""
        for pair, firing in self.survey.twins.items():
            if self.survey.is_duplicate(pair):
                yield pair, because(firing)
        if not self.survey.ties_suggest_duplicates:
            return
        for mention in self.block.mentions:
            outcome = self.outcomes[mention.iri]
            if not tie_suggests_duplicates(outcome, incompatible):
                continue
            if self.rules.duplicates and not self._is_tie_of_records_alone(outcome):
                continue  # The sameAuthority rules have already weighed the linked documents.
            why = _("the evidence that “{title}” is theirs is as strong for both", title=shorten(mention.title))
            for a, b in combinations(outcome.identified, 2):
                if self.authorities[a].rivals(self.authorities[b]):
                    yield (a, b), why

    def _is_tie_of_records_alone(self, outcome: Outcome) -> bool:
        """Whether the tie came about at the first step and without the model, so that no linked document had a part."""
        firings = (outcome.verdicts[iri].identity for iri in outcome.identified)
        return outcome.step == 1 and not any(rests_on(firing, model_match.name) for firing in firings)

    def _groups(self, iri: str, linked: Sequence[Mention]) -> tuple[LinkedGroup, ...]:
        """An authority's linked mentions, sorted into persons: the record's owner first, then the others by size.

        With no survey, the links that are not flagged are the owner's.
        """
        own_documents = self.survey.own_documents(iri)
        links_by_person: dict[str | None, list[LinkDecision]] = defaultdict(list)  # The owner's key is None.
        for mention in linked:
            link = self.links[mention.iri]
            is_owners = link.mention in own_documents or link.same_as == iri or not self.survey.was_made
            if is_owners and not link.status.is_flagged:
                person = None
            elif link.mention in self._group_of:
                person = self._group_of[link.mention][0].iri
            else:
                person = link.same_as or ""
            links_by_person[person].append(link)
        groups = []
        for person, links in links_by_person.items():
            commonest, count = Counter(link.same_as for link in links).most_common(1)[0]
            same_as = commonest if 2 * count > len(links) else None
            mentions = tuple(link.mention for link in links)
            groups.append(LinkedGroup(owner=person is None, same_as=same_as, mentions=mentions))
        return tuple(sorted(groups, key=lambda group: (not group.owner, -len(group.mentions))))

    def _why_mixed(
        self, authority: Authority, linked: Sequence[Mention], groups: Sequence[LinkedGroup]
    ) -> Iterator[str]:
        for mention in linked:
            link = self.links[mention.iri]
            if link.status == Status.ERRONEOUS and not link.same_as and self.survey.cites(authority, mention):
                yield _(
                    "the record cites “{title}” as its source, but its dates are another person's",
                    title=shorten(mention.title),
                )
                break
        if not groups or not groups[0].owner or not self.survey.was_made:
            return
        # Only a link that is sure can be quoted as the record's own.
        owners = [self.links[iri] for iri in groups[0].mentions]
        sure_link = next((link for link in owners if link.same_as == authority.iri), None)
        for group in groups[1:]:
            strangers = [self.links[iri] for iri in group.mentions if self._is_anothers(self.links[iri], authority.iri)]
            are_several = len({link.document for link in strangers}) >= self.rules.settings.mixed_documents
            if are_several and 2 * len(strangers) > len(group.mentions):
                whose = _("the record's own") if sure_link else _("its other documents")
                yield (
                    _(
                        "{n:,} like documents, such as “{title}”, seem to be another person's "
                        "than {whose}, such as “{other}”",
                        n=len(group.mentions),
                        title=shorten(strangers[0].title),
                        whose=whose,
                        other=shorten((sure_link or owners[0]).title),
                    )
                )

    def _is_anothers(self, link: LinkDecision, linked: str) -> bool:
        """Whether a linked document seems to be another person's. One that belongs with a duplicate record is not."""
        outcome = self.outcomes[link.mention]
        with_twin = any(unordered(linked, sure) in self.survey.twins for sure in outcome.identified)
        doubted = level(outcome.verdicts[linked].difference) > self.rules.thresholds.s3
        return link.status == Status.ERRONEOUS or (link.status == Status.SUSPECT and doubted and not with_twin)

    def new_authorities(self) -> Iterator[NewAuthority]:
        persons = self.survey.persons
        unknown = [place for place, mentions in enumerate(persons) if self._may_be_new(mentions)]
        for joined in joined_by_dates([persons[place] for place in unknown]):
            mentions = [mention for number in joined for mention in persons[unknown[number]]]
            documents = {mention.document for mention in mentions}
            name = max((mention.name for mention in mentions), key=len)
            if len(documents) < 2 or mentions[0].naming.is_nobody(name):
                continue
            dates = dates_of(mentions)
            tie = self.survey.tie_within(unknown[joined[0]]) if len(joined) == 1 else ""
            if not tie and dates and sum(bool(dates_of([mention])) for mention in mentions) > 1:
                tie = _("they give the same name and the same dates, {dates}", dates=dates)
            if tie:
                lacking = _("none of its authorities fits") if mentions[0].candidates else _("no authority has it")
                reason = sentence(wording_for(mentions[0]).one_agent(len(documents), lacking), tie)
                heading = mentions[0].naming.without_dates(name)
                iris = tuple(mention.iri for mention in mentions)
                yield NewAuthority(heading, iris, reason, mentions[0].agent_type, dates)

    def _may_be_new(self, mentions: Sequence[Mention]) -> bool:
        """Whether a group may need a new authority. A lone mention needs dates, since nothing else can join it."""
        return (len(mentions) > 1 or bool(dates_of(mentions))) and all(map(self._has_no_authority, mentions))

    def _has_no_authority(self, mention: Mention) -> bool:
        """A mention that has real evidence for some authority may be that one, even if several tie."""
        link, outcome = self.links[mention.iri], self.outcomes[mention.iri]
        if link.same_as or (mention.linked_to and not link.status.is_flagged):
            return False
        if any(level(verdict.identity) > self.rules.thresholds.s3 for verdict in outcome.verdicts.values()):
            return False
        return self.survey.is_none_of(mention.iri, link.suggested)
