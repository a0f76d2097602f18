"""The criteria through which rules see the model. Each gives a qualitative value, and a fact as its reason."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from sudocqual.agents.persons.names import parse_name
from sudocqual.criteria import batches
from sudocqual.criteria.definitions import NEUTRAL, Classes, Finding, Profile, batched, criterion, unary_filter
from sudocqual.criteria.names import compare_signatures
from sudocqual.evidence import chain_facts, facts
from sudocqual.evidence.result import Evidence, Match, Weighed
from sudocqual.model import Authority, Mention, unordered
from sudocqual.text.messages import _, clauses, listed, plural

READS = (
    *("name", "variantName", "birth", "death", "role", "genre", "language", "work", "recordCreated", "sourceNote"),
    *("title", "titleWord", "subject", "subjectWord", "contributor", "publisher", "venue", "bodyWord", "domain"),
    *("issued", "publicationDate", "volume", "otherId"),
)
"""The native attributes that the model is given."""


def _link(x: Profile, y: Profile) -> tuple[Evidence, Mention, Authority, Match | None] | None:
    """None unless X is a mention that the model has weighed, and Y an authority."""
    evidence, mention, authority = x.evidence, x.reference, y.reference
    if not evidence or not isinstance(mention, Mention) or not isinstance(authority, Authority):
        return None
    weighed = evidence.mentions.get(mention.iri)
    return (evidence, mention, authority, weighed.matches.get(authority.iri)) if weighed else None


def _weighed(x: Profile) -> Weighed | None:
    """What the model found for X, or None if X is no mention that it has weighed."""
    return x.evidence.mentions.get(x.reference.iri) if x.evidence else None


def _matches_of(x: Profile) -> Mapping[str, Match]:
    """The matches that the model has scored for X, by authority. An authority has none."""
    weighed = _weighed(x)
    return weighed.matches if weighed else {}


def _apart_from(authorities_of_xs: Sequence[Collection[str]], ys: Sequence[Profile]) -> Classes:
    """All pairs get one answer, apart from each X with the authorities that are listed for it."""
    listed_pairs = batches.in_common(authorities_of_xs, [[y.reference.iri] for y in ys])
    return Classes([None] * len(authorities_of_xs), [None] * len(ys), listed_pairs)


def _by_matches(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
    """A weak match is no different from one that was not scored."""
    return _apart_from([[iri for iri, match in _matches_of(x).items() if match.value != "weak"] for x in xs], ys)


def _by_shortlist(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
    return _apart_from([_matches_of(x) for x in xs], ys)


def _by_sources(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
    if "neutral" in accepted:
        return _by_shortlist(xs, ys, accepted)
    return _apart_from([[iri for iri, match in _matches_of(x).items() if match.source in accepted] for x in xs], ys)


def _by_overlaps(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
    evidence, overlapping = xs[0].evidence, defaultdict(list)
    for first, second in evidence.overlaps:
        overlapping[first].append(second)
        overlapping[second].append(first)
    return Classes(
        [x.reference.iri in evidence.documents_of for x in xs],
        [y.reference.iri in evidence.documents_of for y in ys],
        _apart_from([overlapping[x.reference.iri] for x in xs], ys).near,
    )


def _by_names(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
    return Classes([x.reference.names for x in xs], [y.reference.iri for y in ys])


@batched(_by_matches)
@criterion("modelMatch", values=["veryStrong", "strong", "neutral"], against=["weak"], reads=READS)
def model_match(x: Profile, y: Profile) -> Finding | None:
    """How likely the model finds it that X is Y. It weighs the catalogue's links too."""
    if not (link := _link(x, y)):
        return None
    evidence, mention, authority, match = link
    if match and match.value != "weak":
        return Finding(match.value, facts.for_match(evidence, mention, authority, match))
    # Most pairs are weak matches that nobody will read about.
    will_be_read = mention.linked_to == authority.iri or evidence.mentions[mention.iri].matches_nobody
    return Finding("weak", facts.against_match(evidence, mention, authority) if will_be_read else "")


@batched(_by_shortlist)
@criterion("commonGround", values=["some", "little", "neutral"], reads=READS)
def common_ground(x: Profile, y: Profile) -> Finding | None:
    """Whether X shares terms with a document of Y's, with Y's source, or with a group that holds such a document."""
    if not (link := _link(x, y)):
        return None
    evidence, mention, authority, match = link
    if not match or match.partner < 0:
        return NEUTRAL
    # A rule that asks for both must not say the same thing twice.
    detail = facts.for_match(evidence, mention, authority, match) if match.value == "weak" else ""
    return Finding("some" if match.shares_enough else "little", detail)


@batched(_by_shortlist)
@criterion("chain", values=["record", "mainGroup", "neutral"], against=["elsewhere"], reads=READS)
def chain(x: Profile, y: Profile) -> Finding | None:
    """Where a chain of ties leads from X: to Y's source, dates, id or a review, or only to Y's main group."""
    if not (link := _link(x, y)):
        return None
    evidence, mention, authority, match = link
    if not match:
        return NEUTRAL
    if not match.chain.start:
        is_linked = mention.linked_to == authority.iri
        return _ties_elsewhere(evidence, mention, authority.iri) if is_linked else NEUTRAL
    detail = chain_facts.chain_to_record(evidence, mention, authority)
    return Finding("mainGroup" if match.chain.start == "mainGroup" else "record", detail)


def _ties_elsewhere(evidence: Evidence, mention: Mention, linked: str) -> Finding:
    """For a link with no chain: a likelier namesake that it has something in common with.

    A record with only a document or two is as likely to be that namesake's duplicate.
    """
    if evidence.links[linked] <= 2:
        return NEUTRAL
    matches = evidence.mentions[mention.iri].matches
    for iri, match in matches.items():
        if match.value != "weak" and match.probability > matches[linked].probability and match.partner >= 0:
            rival = _("there is more evidence for {authority}", authority=facts.label(evidence, iri))
            tie = facts.for_match(evidence, mention, evidence.authorities[iri], match)
            return Finding("elsewhere", listed([rival, tie], ": "))
    return NEUTRAL


@batched(_by_shortlist)
@criterion("strangerRisk", values=["neutral"], against=["high", "some"], reads=READS)
def stranger_risk(x: Profile, y: Profile) -> Finding | None:
    """How likely it is that X, who is linked to Y, is a namesake who may have no record."""
    if not (link := _link(x, y)):
        return None
    evidence, mention, authority, match = link
    if not match or not match.risk or match.risk.value == "slight":
        return NEUTRAL
    return Finding(match.risk.value, chain_facts.doubts(evidence, mention, authority, x.settings))


@batched(_by_shortlist)
@criterion("career", values=["neutral"], against=["otherPeriod", "otherField"], reads=READS)
def career(x: Profile, y: Profile) -> Finding | None:
    """Whether X, who is linked to Y, lies too far from Y's other documents for one career."""
    if not (link := _link(x, y)):
        return None
    evidence, mention, authority, match = link
    if match and match.risk and match.risk.years_apart >= x.settings.career_gap:
        return Finding("otherPeriod", chain_facts.far_period(evidence, mention, authority, match))
    if match and match.risk and match.risk.is_far:
        return Finding("otherField", chain_facts.far_field(evidence, mention, authority, match))
    return NEUTRAL


@criterion("secondRecord", values=["neutral"], against=["yes"], reads=["double", "birth", "death"])
def second_record(x: Profile, y: Profile) -> Finding | None:
    """Whether X's document has X's very name again, linked to another record whose dates do not part it from Y."""
    if not x["double"] or not (link := _link(x, y)):
        return NEUTRAL
    evidence, _mention, authority, _match = link
    for other in (evidence.authorities[iri] for iri in x["double"] if iri in evidence.authorities):
        if other is not authority and authority.rivals(other) and not _have_other_dates(authority, other):
            detail = _(
                "the document has this very name again, linked to {authority}",
                authority=facts.label(evidence, other.iri),
            )
            return Finding("yes", detail)
    return NEUTRAL


def _have_other_dates(one: Authority, other: Authority) -> bool:
    """A father and his son are often told apart by the dates of only one of them."""
    return any(one.attributes.get(event) != other.attributes.get(event) for event in ("birth", "death"))


@batched(_by_shortlist)
@criterion("onlyDocument", values=["yes", "neutral"], reads=READS)
def only_document(x: Profile, y: Profile) -> Finding | None:
    """Whether X's document is all that is known of Y: its one link, where the record has no source and no dates."""
    if not (link := _link(x, y)):
        return None
    evidence, mention, authority, _match = link
    is_alone = mention.linked_to == authority.iri and evidence.links[authority.iri] == 1
    if not is_alone or y["sourceNote"] or y["birth"] or y["death"]:
        return NEUTRAL
    others = plural("{n:,} other authority", "{n:,} other authorities", n=len(mention.candidates) - 1)
    return Finding(
        "yes",
        _(
            "the record has no source, no dates and no other document, and this one fits none of {others}",
            others=others,
        ),
    )


@batched(_by_sources)
@criterion(
    "groupSource", values=["document", "group", "neutral"], against=["rival", "elsewhere", "unlike"], reads=READS
)
def group_source(x: Profile, y: Profile) -> Finding | None:
    """Where the source notes point: to X's document or its group, from a rival's record to that group, or away."""
    if not (link := _link(x, y)):
        return None
    evidence, mention, authority, match = link
    if not match or match.source == "neutral":
        return NEUTRAL
    if match.source == "document":
        return Finding(match.source, facts.cited_document(mention, authority, x.settings))
    if match.source == "rival":
        return Finding(match.source, facts.source_of_rival(evidence, mention))
    return Finding(match.source)


@batched(_by_shortlist)
@criterion("groupDates", values=["neutral"], against=["tooEarly"], reads=READS)
def group_dates(x: Profile, y: Profile) -> Finding | None:
    """Whether Y's birth rules out at least half of X's group, and at least two documents."""
    if not (link := _link(x, y)):
        return None
    evidence, mention, _authority, match = link
    if not match or not match.too_early:
        return NEUTRAL
    early = _("{n:,} documents of its group came out too early for this person", n=match.too_early)
    return Finding("tooEarly", clauses(facts.tie_to_group(evidence, mention), early))


@batched(_by_shortlist)
@criterion("groupTie", values=["neutral"], against=["divided", "loose"], reads=READS)
def group_tie(x: Profile, y: Profile) -> Finding | None:
    """Whether a rival has too many of the links in X's group, or X hangs on that group only by a weak join."""
    if not (link := _link(x, y)):
        return None
    _evidence, _mention, _authority, match = link
    return Finding(match.tie) if match else NEUTRAL


@batched(_by_names)
@criterion("usualName", values=["neutral"], against=["different"], reads=READS)
def usual_name(x: Profile, y: Profile) -> Finding | None:
    """As `signature`, against the documents that Y's record cites, or else its likeliest document."""
    signed = y.evidence.signatures(y.reference.iri) if y.evidence else ()
    return compare_signatures(x, y, signed) if signed else None


@unary_filter("manyNamesakes", reads=READS)
def many_namesakes(x: Profile) -> bool | None:
    """So many candidates have a name that may be the mention's that a wrong one is easily picked.

    For an authority, so many records have its very name.
    """
    if x.evidence and isinstance(x.reference, Authority):
        return bool(x.evidence.records_named[parse_name(x.reference.name).key] >= x.settings.many_namesakes)
    weighed = _weighed(x)
    return weighed.namesakes >= x.settings.many_namesakes if weighed else None


@unary_filter("inLargeGroup", reads=READS)
def grouped(x: Profile) -> bool | None:
    """The mention's group has enough documents to be a person of its own."""
    weighed = _weighed(x)
    return len(weighed.group) >= x.settings.mixed_documents if weighed else None


@unary_filter("matchesNobody", reads=READS)
def matches_nobody(x: Profile) -> bool | None:
    """The model finds it all but impossible that any of the mention's candidates is the person."""
    weighed = _weighed(x)
    return weighed.matches_nobody if weighed else None


@unary_filter("hasKnownWork", reads=READS)
def has_known_work(y: Profile) -> bool | None:
    """A source note or a likely link says what the person wrote. An authority with neither may be anybody's."""
    if not y.evidence or not isinstance(y.reference, Authority):
        return None
    return bool(y.evidence.knows_work(y.reference.iri))


@criterion("modelGroup", values=["same", "neutral"], reads=READS)
def model_group(x: Profile, y: Profile) -> Finding | None:
    """Whether the model has put two mentions, or the first mentions of two groups, into one group."""
    of_x, of_y = (x.evidence.mentions.get(side.reference.iri) if x.evidence else None for side in (x, y))
    if not of_x or not of_y:
        return None
    if of_x.group is not of_y.group:
        return NEUTRAL
    return Finding("same", facts.tie_to_group(x.evidence, x.evidence.items.mentions[of_x.number]))


@batched(_by_overlaps)
@criterion("modelDuplicate", values=["strong", "some", "neutral"], reads=READS)
def model_duplicate(x: Profile, y: Profile) -> Finding | None:
    """How well each of two authorities matches the other's documents. `some` is half of what `strong` asks."""
    evidence, pair = x.evidence, unordered(x.reference.iri, y.reference.iri)
    if not evidence or not all(iri in evidence.documents_of for iri in pair):
        return None
    overlap = evidence.overlaps.get(pair, 0)
    if overlap < x.settings.duplicate_from / 2:
        return NEUTRAL
    return Finding("strong" if overlap >= x.settings.duplicate_from else "some", facts.for_duplicates(evidence, *pair))


READ_LINKS = frozenset(
    (
        "modelMatch",
        "commonGround",
        "chain",
        "strangerRisk",
        "career",
        "secondRecord",
        "onlyDocument",
        "groupTie",
        "usualName",
        "groupSource",
        "matchesNobody",
        "hasKnownWork",
        "modelDuplicate",
    )
)
"""The model's criteria and filters that depend on the catalogue's links. A rule set that uses one is not blind."""
