"""The evidence as clauses that a cataloguer can check against the records. None of them gives a score."""

from collections.abc import Sequence
from itertools import takewhile

from sudocqual.criteria.aggregates import quoted
from sudocqual.criteria.titles import citing_note
from sudocqual.evidence.result import Evidence, Match
from sudocqual.evidence.terms import KIND
from sudocqual.model import Authority, Mention
from sudocqual.settings import Settings
from sudocqual.text.citations import cites_work
from sudocqual.text.words import shorten
from sudocqual.text.years import span

_NAMED_KINDS = (
    ("contributor", "the co-contributor", "the co-contributors", 2),
    ("subject", "the subject", "the subjects", 2),
    ("publisher", "the publisher or venue", "", 1),
    ("topic", "the word", "the words", 3),
    ("body", "the institution word", "the institution words", 2),
)
"""Each kind of term, its noun and plural, and how many terms of it a reason quotes."""
_MOST_KINDS = 3
_COMPARED = 8
_NOTHING = "no co-contributor, subject, publisher or title word"


def document(mention: Mention) -> str:
    """Its title and date."""
    issued = span(mention.attributes.get("issued", ()))
    title = f"“{shorten(mention.title, 60)}”" if mention.title else f"<{mention.document}>"
    return f"{title} ({issued})" if issued else title


def in_common(evidence: Evidence, one: int, other: int) -> str:
    """What two items share, the rarest first. It is empty when they share nothing."""
    ours, theirs = evidence.items.terms[one], evidence.items.terms[other]
    parts: list[str] = []
    said = ""
    for kind, noun, plural, most in _NAMED_KINDS:
        if len(parts) == _MOST_KINDS or not ours[KIND[kind]] or not theirs[KIND[kind]]:
            continue
        weights = {key: weight for key, weight, _ in ours[KIND[kind]]}
        # As the other item writes them, which is where a reader will look.
        shared = {
            key: (-weights[key], text) for key, _, text in theirs[KIND[kind]] if key in weights and text not in said
        }
        if texts := [text for _, text in sorted(shared.values())[:most]]:
            parts.append(f"{plural if len(texts) > 1 else noun} {quoted(texts)}")
            said += parts[-1].lower()
    if not parts:
        keys = {entry[0] for entry in theirs[KIND["imprint"]]}
        words = list(dict.fromkeys(key for key, _, _ in ours[KIND["imprint"]] if key in keys))
        return f"part of a publisher's or venue's name ({quoted(words)})" if words else ""
    return parts[0] if len(parts) == 1 else f"{', '.join(parts[:-1])} and {parts[-1]}"


def tie_to_group(evidence: Evidence, mention: Mention) -> str:
    """Why a mention is in its group, which must have another."""
    own = evidence.mentions[mention.iri]
    if own.partner >= 0 and (shared := in_common(evidence, own.number, own.partner)):
        return f"it shares {shared} with {document(evidence.items.mentions[own.partner])}"
    other = next(one for one in own.group if one is not mention)
    shared = in_common(evidence, own.number, evidence.mentions[other.iri].number)
    if shared:
        return f"it shares {shared} with {document(other)}"
    return f"it has the name of {document(other)}, and no heading or shared document tells the two apart"


def tie_within(evidence: Evidence, group: Sequence[Mention]) -> str:
    """What two documents of a group share. It is empty when only their name ties them."""
    for mention in group:
        own = evidence.mentions[mention.iri]
        if own.partner >= 0 and (shared := in_common(evidence, own.number, own.partner)):
            return f"{document(mention)} and {document(evidence.items.mentions[own.partner])} share {shared}"
    return ""


def for_match(evidence: Evidence, mention: Mention, authority: Authority, match: Match) -> str:
    """What ties a mention to an authority. It is empty when only the name and the link do."""
    own, mentions = evidence.mentions[mention.iri], evidence.items.mentions
    if match.partner < 0 or not (shared := in_common(evidence, own.number, match.partner)):
        return ""
    if match.partner >= len(mentions):
        return f"it shares {shared} with the authority record's source ({_source(authority)})"
    partner = mentions[match.partner]
    clause = f"it shares {shared} with {document(partner)}"
    if standing := _standing(evidence, partner, authority.iri):
        return f"{clause}, {standing}"
    for other in (*_vouched_in(evidence, own.group, authority.iri), *own.group):
        if other is not mention and (standing := _standing(evidence, other, authority.iri)):
            return f"{clause}; their group holds {document(other)}, {standing}"
    return clause


def _standing(evidence: Evidence, mention: Mention, authority: str) -> str:
    """Why a mention's document speaks for an authority, if it does."""
    if _is_cited(evidence, mention, authority):
        return "which the authority record cites"
    ruling = evidence.block.rulings.mentions.get(mention.iri)
    if ruling and ruling.same:
        return "which a reviewer has given to this authority" if ruling.same[0] == authority else ""
    is_rejected = ruling and ruling.excludes(authority)
    return "which is linked to this authority" if mention.linked_to == authority and not is_rejected else ""


def _is_cited(evidence: Evidence, mention: Mention, authority: str) -> bool:
    match = evidence.match(mention.iri, authority)
    return match is not None and match.source == "document"


def _vouched_in(evidence: Evidence, group: Sequence[Mention], authority: str) -> list[Mention]:
    """The mentions of a group that an authority's record cites, and then those that a reviewer has given to it."""
    cited = takewhile(lambda one: _is_cited(evidence, one, authority), evidence.documents_of.get(authority, ()))
    rulings = evidence.block.rulings.mentions
    confirmed = {iri for iri, ruling in rulings.items() if ruling.same and ruling.same[0] == authority}
    found = [one for one in cited if evidence.mentions[one.iri].group is group]
    return found + [one for one in group if one.iri in confirmed] if confirmed else found


def against_match(evidence: Evidence, mention: Mention, authority: Authority) -> str:
    """Where else the mention's group is linked, and how the mention compares with the authority."""
    group = evidence.mentions[mention.iri].group
    for iri, number in evidence.links_in(group).most_common(1):
        if iri != authority.iri and 2 * number > len(group) > 1:
            mostly = f"its group of {len(group):,} documents is mostly linked to {_label(evidence, iri)}"
            return f"{tie_to_group(evidence, mention)}; {mostly}; {contrast(evidence, mention.iri, authority)}"
    return contrast(evidence, mention.iri, authority)


def contrast(evidence: Evidence, mention: str, authority: Authority) -> str:
    """A mention against the surest of an authority's documents outside its own group, or else against the source."""
    own = evidence.mentions[mention]
    for typical in evidence.documents_of.get(authority.iri, ()):
        other = evidence.mentions[typical.iri]
        if other.group is not own.group and (which := _standing(evidence, typical, authority.iri)):
            shared = in_common(evidence, own.number, other.number)
            return f"with {document(typical)}, {which}, it shares {f'only {shared}' if shared else _NOTHING}"
    if "sourceNote" in authority.attributes:
        return f"the authority record's source is {_source(authority)}"
    return "the authority record names no source, and no document is surely its own"


def cited_document(mention: Mention, authority: Authority, settings: Settings) -> str:
    return f"the authority record cites this title (“{shorten(str(citing_note(authority, mention, settings)), 110)}”)"


def source_of_rival(evidence: Evidence, mention: Mention) -> str:
    """Which document of the mention's group is another authority's."""
    own = evidence.mentions[mention.iri]
    if citing := next((iri for iri in own.matches if _is_cited(evidence, mention, iri)), None):
        return f"the record of {_label(evidence, citing)} cites this title"
    for iri in own.matches:
        for other in _vouched_in(evidence, own.group, iri):
            if other is mention:
                return f"a reviewer has decided that this is {_label(evidence, iri)}"
            how = "is cited by the record of" if _is_cited(evidence, other, iri) else "a reviewer has given to"
            whose = f"which {how} {_label(evidence, iri)}"
            if shared := in_common(evidence, own.number, evidence.mentions[other.iri].number):
                return f"it shares {shared} with {document(other)}, {whose}"
            return f"{tie_to_group(evidence, mention)}; their group holds {document(other)}, {whose}"
    return ""


def for_duplicates(evidence: Evidence, first: str, second: str) -> str:
    """Of the likeliest documents of two authorities, the two that share most."""
    ours, theirs = (evidence.documents_of[iri][:_COMPARED] for iri in (first, second))
    if both := next((one for one in ours if one in theirs), None):
        return f"{document(both)} fits both records"
    number = {one.iri: evidence.mentions[one.iri].number for one in (*ours, *theirs)}
    pairs = [(in_common(evidence, number[a.iri], number[b.iri]), a, b) for a in ours for b in theirs]
    shared, a, b = max(pairs, key=lambda pair: pair[0].count("“"))
    if not shared:
        return f"the documents of both, such as {document(a)} and {document(b)}, are tied by others of this name"
    return f"one has {document(a)} and the other {document(b)}, which share {shared}"


def _source(authority: Authority) -> str:
    notes = authority.attributes["sourceNote"]
    return f"“{shorten(next(filter(cites_work, notes), notes[0]).text, 90)}”"


def _label(evidence: Evidence, iri: str) -> str:
    return f"“{evidence.authorities[iri].name}” <{iri}>"
