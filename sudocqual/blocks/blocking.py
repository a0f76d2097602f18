"""Blocks by name, found through an index of name keys and never by comparing all pairs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from scipy.cluster.hierarchy import DisjointSet

from sudocqual.model import Authority, Block, Mention, Reference, sharing_an_id, turned_round
from sudocqual.text.agents import is_nobody
from sudocqual.text.name_grades import Grade
from sudocqual.text.name_index import NameIndex
from sudocqual.text.names import parse_name


def with_candidates(mentions: Iterable[Mention], authorities: Sequence[Authority]) -> list[Mention]:
    """Candidates by name alone."""
    index = NameIndex({authority.iri: authority.name_forms for authority in authorities})
    return [replace(mention, candidates=tuple(sorted(_candidates(mention, index)))) for mention in mentions]


def _candidates(mention: Mention, index: NameIndex) -> set[str]:
    """A slip is looked for only where the name leads nowhere, or Martin, Marten and Morten would be one block."""
    names = [name for name in mention.name_forms if not is_nobody(name)]
    found = {iri for name in names for iri in index.find(name)}
    if found or mention.linked_to:
        return found
    return {iri for name in names for iri in index.find_mistyped(name)}


def _with_link(mention: Mention, loaded: Mapping[str, Authority]) -> Mention:
    """The authority that a mention is linked to is a candidate, whatever its name, and so are only its rivals."""
    if not (linked := loaded.get(mention.linked_to or "")) or mention.candidates == (linked.iri,):
        return mention
    rivals = (iri for iri in mention.candidates if linked.rivals(loaded[iri]))
    return replace(mention, candidates=tuple(sorted({*rivals, linked.iri})))


def make_blocks(mentions: Sequence[Mention], authorities: Sequence[Authority]) -> list[Block]:
    """Two authorities share a block when one mention has both as candidates. Others group by name."""
    joined = DisjointSet([authority.iri for authority in authorities])
    loaded = {authority.iri: authority for authority in authorities}
    mentions = [_with_link(mention, loaded) for mention in mentions]
    for candidates in {mention.candidates for mention in mentions}:
        for other in candidates[1:]:
            joined.merge(candidates[0], other)
    first_of_name: dict[str, str] = {}
    for authority in authorities:  # Namesakes belong together even when no document names them.
        joined.merge(authority.iri, first_of_name.setdefault(parse_name(authority.name).key, authority.iri))
    for sharing in (*sharing_an_id(authorities), *turned_round(authorities)):
        for other in sharing[1:]:
            joined.merge(sharing[0], other)

    groups: dict[tuple[bool, str], tuple[list[Mention], list[Authority]]] = defaultdict(lambda: ([], []))
    for authority in authorities:
        groups[True, joined[authority.iri]][1].append(authority)
    for m in mentions:
        groups[(True, joined[m.candidates[0]]) if m.candidates else (False, parse_name(m.name).key)][0].append(m)
    return [Block(commonest_name(ras or rcs), tuple(rcs), tuple(ras)) for rcs, ras in groups.values()]


def by_name(mentions: Sequence[Mention]) -> list[Block]:
    """Blocks with no authorities: names that may be forms of one name, and have one surname and initial.

    Others join them only if they have no other choice, or 'Y. Li', 'Yu Li' and 'Li Yu' would chain most names.
    """
    family = {name: parse_name(name).family for name in sorted({mention.name for mention in mentions})}
    index, joined = NameIndex({name: [name] for name in family}), DisjointSet(family)
    alike = [(name, other) for name in family for other in sorted(index.find(name, Grade.CLOSE))]
    for name, other in alike:
        if family[name] == family[other]:
            joined.merge(name, other)
    choices = defaultdict(set)
    for name, other in alike:
        choices[joined[name]].add(joined[other])
    for own, others in choices.items():
        if len(others := others - {own}) == 1:
            joined.merge(own, others.pop())
    groups = defaultdict(list)
    for mention in mentions:
        groups[joined[mention.name]].append(mention)
    return [Block(commonest_name(group), tuple(group), ()) for group in groups.values()]


def commonest_name(references: Sequence[Reference]) -> str:
    return Counter(reference.name for reference in references).most_common(1)[0][0]


def blocks_named(blocks: Sequence[Block], name: str) -> list[Block]:
    """The whole blocks that hold a form of this name, so that decisions are those of a full audit."""
    forms = {
        str(number): {form for reference in (*block.mentions, *block.authorities) for form in reference.name_forms}
        for number, block in enumerate(blocks)
    }
    return [blocks[number] for number in sorted(map(int, NameIndex(forms).find(name, Grade.CLOSE)))]
