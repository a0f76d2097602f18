"""What the decisions on its mentions say about each authority record."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations

from sudocqual.criteria.definitions import Profile
from sudocqual.linking.decisions import LinkDecision, Status, label, sentence
from sudocqual.linking.evaluation import Pair
from sudocqual.linking.ruleset import RuleSet
from sudocqual.linking.strategy import Outcome, twins
from sudocqual.model import Authority, Block, Mention
from sudocqual.text.words import shorten


@dataclass(frozen=True, slots=True)
class Group:
    """The mentions linked to one authority that have one status and one sure authority."""

    status: Status
    same_as: str | None
    mentions: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class AuthorityDecision:
    """One line of authorities.jsonl."""

    authority: str
    name: str
    duplicate_of: tuple[str, ...]
    mixed: bool
    groups: tuple[Group, ...]
    reasons: tuple[str, ...]
    related: tuple[str, ...] = ()
    """Its pseudonyms and real identities, which are no duplicates."""
    from_headings: bool = False
    """Its record was not loaded, and it was made from the headings of its links."""


def diagnose_authorities(
    block: Block,
    rules: RuleSet,
    outcomes: Mapping[str, Outcome],
    decisions: Sequence[LinkDecision],
    incompatible: Collection[tuple[str, str]],
) -> Iterator[AuthorityDecision]:
    by_iri = {authority.iri: authority for authority in block.authorities}
    ties: dict[str, dict[str, Mention]] = defaultdict(dict)
    linked: dict[str | None, list[tuple[Mention, LinkDecision]]] = defaultdict(list)
    for mention, decision in zip(block.mentions, decisions, strict=True):
        linked[mention.linked_to].append((mention, decision))
        outcome = outcomes[mention.iri]
        for a, b in permutations(outcome.identified if twins(outcome, incompatible) else (), 2):
            if by_iri[a].rivals(by_iri[b]):
                ties[a].setdefault(b, mention)

    for authority in block.authorities:
        groups = defaultdict(list)
        for mention, decision in linked[authority.iri]:
            groups[decision.status, decision.same_as].append(mention.iri)
        disowned = (m for m, d in linked[authority.iri] if d.status == Status.ERRONEOUS and not d.same_as)
        source = next((mention for mention in disowned if _cites(authority, mention, rules)), None)
        duplicates = sorted(ties[authority.iri].items())
        reasons = [
            sentence(f"the evidence that “{shorten(m.title)}” is this person's is as strong for {label(by_iri[twin])}")
            for twin, m in duplicates
        ]
        if source:
            reasons.append(
                sentence(
                    f"the record cites “{shorten(source.title)}” as its source, but its dates are another person's"
                )
            )
        yield AuthorityDecision(
            authority=authority.iri,
            name=authority.name,
            duplicate_of=tuple(twin for twin, _ in duplicates),
            mixed=source is not None,
            groups=tuple(Group(status, sure, tuple(iris)) for (status, sure), iris in groups.items()),
            reasons=tuple(reasons),
            related=authority.attributes.get("relatedIdentity", ()),
            from_headings="madeFrom" in authority.attributes,
        )


def _cites(authority: Authority, mention: Mention, rules: RuleSet) -> bool:
    pair = Pair(Profile(mention, rules.attributes), Profile(authority, rules.attributes))
    finding = pair.finding(rules.predicates["source"]) if "source" in rules.predicates else None
    return finding is not None and finding.value == "cited"
