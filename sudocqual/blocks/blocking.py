"""Blocks by name, found through an index of name keys and never by comparing all pairs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from sudocqual.agents.grades import Grade
from sudocqual.agents.name_index import NameIndex
from sudocqual.agents.persons.names import parse_name
from sudocqual.agents.types import PERSONAL_NAMES
from sudocqual.disjoint_sets import DisjointSets
from sudocqual.model import Authority, Block, Mention, Reference, sharing_an_id, turned_round


def with_candidates(mentions: Iterable[Mention], authorities: Sequence[Authority]) -> list[Mention]:
    """Candidates by name alone. All the agents have one kind of name."""
    naming = authorities[0].naming if authorities else PERSONAL_NAMES
    index = NameIndex({authority.iri: authority.name_forms for authority in authorities}, naming)
    return [replace(mention, candidates=tuple(sorted(_candidates(mention, index)))) for mention in mentions]


def _candidates(mention: Mention, index: NameIndex) -> set[str]:
    """A slip is looked for only where the name leads nowhere, or Martin, Marten and Morten would be one block."""
    names = [name for name in mention.name_forms if not mention.naming.is_nobody(name)]
    bearers = {iri for name in names for iri in index.find(name)}
    if bearers or mention.linked_to:
        return bearers
    return {iri for name in names for iri in index.find_mistyped(name)}


def _with_link(mention: Mention, loaded: Mapping[str, Authority]) -> Mention:
    """The authority that a mention is linked to is a candidate, whatever its name, and so are only its rivals."""
    if not (linked := loaded.get(mention.linked_to or "")) or mention.candidates == (linked.iri,):
        return mention
    rivals = (iri for iri in mention.candidates if linked.rivals(loaded[iri]))
    return replace(mention, candidates=tuple(sorted({*rivals, linked.iri})))


def make_blocks(mentions: Sequence[Mention], authorities: Sequence[Authority]) -> list[Block]:
    """Two authorities share a block when one mention has both as candidates. Others group by name."""
    joined = DisjointSets[str]()
    loaded = {authority.iri: authority for authority in authorities}
    mentions = [_with_link(mention, loaded) for mention in mentions]
    for candidates in {mention.candidates for mention in mentions}:
        for other in candidates[1:]:
            joined.join(candidates[0], other)
    first_of_name: dict[str, str] = {}
    for authority in authorities:  # Namesakes belong together even when no document names them.
        joined.join(authority.iri, first_of_name.setdefault(authority.name_key, authority.iri))
    for sharing in (*sharing_an_id(authorities), *turned_round(authorities), *_changes_of_name(loaded)):
        for other in sharing[1:]:
            joined.join(sharing[0], other)

    groups: dict[tuple[bool, str], tuple[list[Mention], list[Authority]]] = defaultdict(lambda: ([], []))
    for authority in authorities:
        groups[True, joined.root(authority.iri)][1].append(authority)
    for mention in mentions:
        if mention.candidates:
            groups[True, joined.root(mention.candidates[0])][0].append(mention)
        else:
            groups[False, mention.name_key][0].append(mention)
    return [
        Block(commonest_name(its_authorities or its_mentions), tuple(its_mentions), tuple(its_authorities))
        for its_mentions, its_authorities in groups.values()
    ]


def _changes_of_name(loaded: Mapping[str, Authority]) -> Iterator[tuple[str, str]]:
    """Each body with its next name. All its names share a block, so that the right one can be offered."""
    for iri, authority in loaded.items():
        for later in authority.attributes.get("laterBody", ()):
            if later in loaded and iri in loaded[later].attributes.get("earlierBody", ()):
                yield iri, later


def by_name(mentions: Sequence[Mention]) -> list[Block]:
    """Blocks with no authorities: names that may be forms of one name, and have one surname and initial.

    Others join them only if they have no other choice, or 'Y. Li', 'Yu Li' and 'Li Yu' would chain most names.
    """
    family = {name: parse_name(name).family for name in sorted({mention.name for mention in mentions})}
    index, joined = NameIndex({name: [name] for name in family}), DisjointSets[str]()
    alike = [(name, other) for name in family for other in sorted(index.find(name, Grade.CLOSE))]
    for name, other in alike:
        if family[name] == family[other]:
            joined.join(name, other)
    choices = defaultdict(set)
    for name, other in alike:
        choices[joined.root(name)].add(joined.root(other))
    for root, others in choices.items():
        if len(others := others - {root}) == 1:
            joined.join(root, others.pop())
    groups = defaultdict(list)
    for mention in mentions:
        groups[joined.root(mention.name)].append(mention)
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
