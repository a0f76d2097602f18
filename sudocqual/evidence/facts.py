"""The evidence as clauses that a cataloguer can check against the records. None of them gives a score."""

from collections.abc import Sequence
from itertools import takewhile

from sudocqual.criteria.titles import citing_note
from sudocqual.evidence.chain_facts import chain_to_record
from sudocqual.evidence.quoting import document, in_common, source_of
from sudocqual.evidence.result import Evidence, Match
from sudocqual.model import Authority, Mention
from sudocqual.settings import Settings
from sudocqual.text.messages import _, clauses, listed
from sudocqual.text.words import shorten

_COMPARED = 8
"""So many documents of each of two duplicates are compared, to find a pair worth quoting."""


def tie_to_group(evidence: Evidence, mention: Mention) -> str:
    """Why a mention is in its group, which must have another."""
    weighed = evidence.mentions[mention.iri]
    if weighed.partner >= 0 and (shared := in_common(evidence, weighed.number, weighed.partner)):
        return _(
            "it shares {shared} with {document}",
            shared=shared,
            document=document(evidence.items.mentions[weighed.partner]),
        )
    other = next(member for member in weighed.group if member is not mention)
    shared = in_common(evidence, weighed.number, evidence.mentions[other.iri].number)
    if shared:
        return _("it shares {shared} with {document}", shared=shared, document=document(other))
    return _(
        "it has the name of {document}, and no heading or shared document tells the two apart", document=document(other)
    )


def tie_within(evidence: Evidence, group: Sequence[Mention]) -> str:
    """What two documents of a group share. It is empty when only their name ties them."""
    for mention in group:
        weighed = evidence.mentions[mention.iri]
        if weighed.partner >= 0 and (shared := in_common(evidence, weighed.number, weighed.partner)):
            return _(
                "{one} and {other} share {shared}",
                one=document(mention),
                other=document(evidence.items.mentions[weighed.partner]),
                shared=shared,
            )
    return ""


def for_match(evidence: Evidence, mention: Mention, authority: Authority, match: Match) -> str:
    """What ties a mention to an authority. It is empty when only the name and the link do."""
    if match.chain.start and (chain := chain_to_record(evidence, mention, authority)):
        return chain
    weighed, mentions = evidence.mentions[mention.iri], evidence.items.mentions
    if match.partner < 0 or not (shared := in_common(evidence, weighed.number, match.partner)):
        return ""
    if match.partner >= len(mentions):
        return _(
            "it shares {shared} with the authority record's source ({source})",
            shared=shared,
            source=source_of(authority),
        )
    partner = mentions[match.partner]
    tie = _("it shares {shared} with {document}", shared=shared, document=document(partner))
    if standing := _standing(evidence, partner, authority.iri):
        return listed([tie, standing])
    for other in (*_vouched_in(evidence, weighed.group, authority.iri), *weighed.group):
        if other is not mention and (standing := _standing(evidence, other, authority.iri)):
            return _("{tie}; their group holds {document}, {which}", tie=tie, document=document(other), which=standing)
    return tie


def _standing(evidence: Evidence, mention: Mention, authority: str) -> str:
    """Why a mention's document speaks for an authority, if it does."""
    if _is_cited(evidence, mention, authority):
        return _("which the authority record cites")
    ruling = evidence.block.rulings.mentions.get(mention.iri)
    if ruling and ruling.same:
        return _("which a reviewer has given to this authority") if ruling.same[0] == authority else ""
    is_rejected = ruling and ruling.excludes(authority)
    return _("which is linked to this authority") if mention.linked_to == authority and not is_rejected else ""


def _is_cited(evidence: Evidence, mention: Mention, authority: str) -> bool:
    match = evidence.match(mention.iri, authority)
    return match is not None and match.source == "document"


def _vouched_in(evidence: Evidence, group: Sequence[Mention], authority: str) -> list[Mention]:
    """The mentions of a group that an authority's record cites, and then those that a reviewer has given to it."""
    documents = evidence.documents_of.get(authority, ())  # The cited ones come first.
    cited = takewhile(lambda mention: _is_cited(evidence, mention, authority), documents)
    vouched = [mention for mention in cited if evidence.mentions[mention.iri].group is group]
    rulings = evidence.block.rulings.mentions
    confirmed = {iri for iri, ruling in rulings.items() if ruling.same and ruling.same[0] == authority}
    if confirmed:
        vouched += [mention for mention in group if mention.iri in confirmed]
    return vouched


def against_match(evidence: Evidence, mention: Mention, authority: Authority) -> str:
    """Where else the mention's group is linked, and how the mention compares with the authority."""
    group = evidence.mentions[mention.iri].group
    for iri, number in evidence.links_in(group).most_common(1):
        if iri != authority.iri and 2 * number > len(group) > 1:
            mostly = _(
                "its group of {n:,} documents is mostly linked to {authority}",
                n=len(group),
                authority=label(evidence, iri),
            )
            return clauses(tie_to_group(evidence, mention), mostly, contrast(evidence, mention.iri, authority))
    return contrast(evidence, mention.iri, authority)


def contrast(evidence: Evidence, mention: str, authority: Authority) -> str:
    """A mention against the surest of an authority's documents outside its own group, or else against the source."""
    weighed = evidence.mentions[mention]
    for typical in evidence.documents_of.get(authority.iri, ()):
        other = evidence.mentions[typical.iri]
        if other.group is not weighed.group and (which := _standing(evidence, typical, authority.iri)):
            shared = in_common(evidence, weighed.number, other.number)
            if shared:
                return _(
                    "with {document}, {which}, it shares only {shared}",
                    document=document(typical),
                    which=which,
                    shared=shared,
                )
            return _(
                "with {document}, {which}, it shares no co-contributor, subject, publisher or title word",
                document=document(typical),
                which=which,
            )
    if "sourceNote" in authority.attributes:
        return _("the authority record's source is {source}", source=source_of(authority))
    return _("the authority record names no source, and no document is surely its own")


def cited_document(mention: Mention, authority: Authority, settings: Settings) -> str:
    note = shorten(str(citing_note(authority, mention, settings)), 110)
    return _("{clause} (“{note}”)", clause=_("the authority record cites this title"), note=note)


def source_of_rival(evidence: Evidence, mention: Mention) -> str:
    """Which document of the mention's group is another authority's."""
    weighed = evidence.mentions[mention.iri]
    if citing := next((iri for iri in weighed.matches if _is_cited(evidence, mention, iri)), None):
        return _("the record of {authority} cites this title", authority=label(evidence, citing))
    for iri in weighed.matches:
        for other in _vouched_in(evidence, weighed.group, iri):
            if other is mention:
                return _("a reviewer has decided that this is {authority}", authority=label(evidence, iri))
            whose = _("which a reviewer has given to {authority}", authority=label(evidence, iri))
            if _is_cited(evidence, other, iri):
                whose = _("which is cited by the record of {authority}", authority=label(evidence, iri))
            if shared := in_common(evidence, weighed.number, evidence.mentions[other.iri].number):
                return listed([_("it shares {shared} with {document}", shared=shared, document=document(other)), whose])
            return _(
                "{tie}; their group holds {document}, {which}",
                tie=tie_to_group(evidence, mention),
                document=document(other),
                which=whose,
            )
    return ""


def for_duplicates(evidence: Evidence, first: str, second: str) -> str:
    """Quotes the two that share most, among the likeliest documents of two authorities."""
    of_first, of_second = (evidence.documents_of[iri][:_COMPARED] for iri in (first, second))
    if both := next((mention for mention in of_first if mention in of_second), None):
        return _("{document} fits both records", document=document(both))
    number = {mention.iri: evidence.mentions[mention.iri].number for mention in (*of_first, *of_second)}
    pairs = [(in_common(evidence, number[a.iri], number[b.iri]), a, b) for a in of_first for b in of_second]
    shared, a, b = max(pairs, key=lambda pair: pair[0].count("“"))
    if not shared:
        return _(
            "the documents of both, such as {one} and {other}, are tied by others of this name",
            one=document(a),
            other=document(b),
        )
    return _(
        "one has {one} and the other {other}, which share {shared}", one=document(a), other=document(b), shared=shared
    )


def label(evidence: Evidence, iri: str) -> str:
    return _("“{name}” <{iri}>", name=evidence.authorities[iri].name, iri=iri)
