"""A link's chain of ties, or its want of one, as clauses that a cataloguer can check against the records."""

from sudocqual.evidence.quoting import document, in_common, quotes_one_term, source_of
from sudocqual.evidence.result import Chain, Evidence, Match
from sudocqual.model import NEAR_FIELDS, Authority, Mention
from sudocqual.settings import Settings
from sudocqual.text.identifiers import is_iri
from sudocqual.text.messages import _, clauses, in_quotes, listed, plural, with_and
from sudocqual.text.words import shorten

_STARTS = {
    "cited": _("which the authority record cites"),
    "confirmed": _("which a reviewer has given to this authority"),
    "heading": _("whose heading has the authority's dates or id"),
}


def chain_to_record(evidence: Evidence, mention: Mention, authority: Authority) -> str:
    """The chain's first tie and its last, which is the one to the record. It is empty for a start that needs none."""
    pair = mention.iri, authority.iri
    if pair not in evidence.chains_in_words:  # Several criteria give it.
        evidence.chains_in_words[pair] = _chain_in_words(evidence, mention, authority)
    return evidence.chains_in_words[pair]


def _chain_in_words(evidence: Evidence, mention: Mention, authority: Authority) -> str:
    path = _path(evidence, mention, authority.iri)
    end, chain = path[-1], _chain(evidence, path[-1], authority.iri)
    if chain.start == "source":
        shared = in_common(evidence, evidence.mentions[end.iri].number, evidence.notes[authority.iri])
        with_source = _(
            "{shared} with the authority record's source ({source})", shared=shared, source=source_of(authority)
        )
        if len(path) == 1:
            return _("it shares {tie}", tie=with_source)
        standing = _("which shares {tie}", tie=with_source)
    elif len(path) == 1:
        return ""
    elif chain.start in _STARTS:
        standing = _STARTS[chain.start]
    elif chain.part_size == 1:
        standing = _("which is linked to this authority")
    else:
        standing = _("one of the {n:,} documents of the record's main group", n=chain.part_size)

    first_tie = _("it shares {tie}", tie=_tie(evidence, path[0], path[1]))
    if len(path) == 2:
        return listed([first_tie, standing])
    last_tie = _tie(evidence, path[-2], end)
    if len(path) == 3:
        return listed([first_tie, _("which shares {tie}", tie=last_tie), standing])
    further = _("further ties lead to {document}, which shares {tie}", document=document(path[-2]), tie=last_tie)
    return clauses(first_tie, listed([further, standing]))


def _chain(evidence: Evidence, mention: Mention, authority: str) -> Chain:
    return evidence.mentions[mention.iri].matches[authority].chain


def _path(evidence: Evidence, mention: Mention, authority: str) -> list[Mention]:
    """From the mention to its chain's start, or to the first other document of the record's main group."""
    path = [mention]
    while (chain := _chain(evidence, path[-1], authority)).towards >= 0:
        following = evidence.items.mentions[chain.towards]
        if following in path:
            break
        path.append(following)
        if chain.start == "mainGroup" and following.linked_to == authority:
            break
    return path


def _tie(evidence: Evidence, mention: Mention, other: Mention) -> str:
    shared = in_common(evidence, evidence.mentions[mention.iri].number, evidence.mentions[other.iri].number)
    if (
        quotes_one_term(shared)
        and mention.position
        and other.position
        and mention.position.weight_beside(other.position) >= NEAR_FIELDS
    ):
        shared = with_and([shared, _("a like field")])  # A common word is a tie only together with that.
    return _("{shared} with {document}", shared=shared, document=document(other))


def doubts(evidence: Evidence, mention: Mention, authority: Authority, settings: Settings) -> str:
    """Why a linked document may be a namesake's. It is empty where the record has nothing to compare it with."""
    match, others = evidence.match(mention.iri, authority.iri), mention.others_in_index
    in_index = (
        _("the authority file has {n:,} others of this name", n=others) if others >= settings.many_namesakes else ""
    )
    if not match or not match.risk or (match.chain.start and match.risk.value == "slight"):
        return in_index
    sentences = [far_field(evidence, mention, authority, match)]
    if not match.chain.start:
        sentences.insert(0, no_chain(evidence, authority, match))
    if in_index:
        sentences.append(in_index)
    elif any(sentences) or match.chain.start:
        sentences.append(_("many people have this name") if mention.commonness >= settings.common_name_from else "")
    return clauses(*filter(None, sentences))


def no_chain(evidence: Evidence, authority: Authority, match: Match) -> str:
    size = match.chain.part_size
    others = evidence.links[authority.iri] - max(size, 1)
    if match.chain.needs_source:
        target = _("the authority record's source ({source})", source=source_of(authority))
    elif others > 0:
        target = plural("the record's one other document", "the record's {n:,} other documents", n=others)
    else:
        return ""
    if size > 1:
        return _(
            "it is one of {n:,} like documents that have too little in common with {target}", n=size, target=target
        )
    return _("it has too little in common with {target}", target=target)


def far_field(evidence: Evidence, mention: Mention, authority: Authority, match: Match) -> str:
    """It names both fields, and is empty unless they are far apart."""
    other = typical_other(evidence, authority.iri, match) if match.risk and match.risk.is_far else None
    if not other:
        return ""
    return _(
        "it is on {field} and the record's others are on fields such as {other}, "
        "which this catalogue's authors seldom combine",
        field=_field(mention),
        other=_field(other),
    )


def far_period(evidence: Evidence, mention: Mention, authority: Authority, match: Match) -> str:
    other = typical_other(evidence, authority.iri, match)
    if not match.risk or not other:
        return ""
    return _(
        "it is one of {size:,} like documents that lie {n:,} years from the record's own, such as {document}, "
        "and have too little in common with those",
        size=match.chain.part_size,
        n=match.risk.years_apart,
        document=document(other),
    )


def typical_other(evidence: Evidence, authority: str, match: Match) -> Mention | None:
    """The record's likeliest document outside the match's part."""
    for other in evidence.linked_documents.get(authority, ()):
        if _chain(evidence, other, authority).part != match.chain.part:
            return other
    return None


def _field(mention: Mention) -> str:
    """A subject heading or else the title, with the class number if there is one."""
    subjects = [term.text for term in mention.attributes.get("subject", ()) if not is_iri(term.text)]
    topic = in_quotes(shorten(subjects[0] if subjects else mention.title, 50))
    classes = mention.attributes.get("domain")
    return _("{topic} (class {number})", topic=topic, number=classes[0]) if classes else topic
