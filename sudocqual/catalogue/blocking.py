"""Blocks by name, found through an index of name keys and never by comparing all pairs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from scipy.cluster.hierarchy import DisjointSet

from sudocqual.model import Authority, Block, Mention, Reference
from sudocqual.text.name_grades import Grade, compare_names, name_keys
from sudocqual.text.names import parse_name


class NameIndex:
    """Finds the holders of any name that is not graded `different` from a given one."""

    def __init__(self, forms_of: Mapping[str, Iterable[str]]) -> None:
        self._holders: dict[str, set[str]] = defaultdict(set)
        for holder, forms in forms_of.items():
            for form in forms:
                self._holders[form].add(holder)
        self._forms: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        for form in self._holders:
            for surname, initial in name_keys(form):
                self._forms[surname][initial].add(form)
        self._found: dict[tuple[str, Grade], frozenset[str]] = {}

    def find(self, name: str, at_least: Grade = Grade.DISTANT) -> frozenset[str]:
        if (name, at_least) not in self._found:
            forms = {name} & self._holders.keys()
            for surname, initial in name_keys(name):
                by_initial = self._forms.get(surname, {})
                for key in (initial, "") if initial else by_initial:
                    forms |= by_initial.get(key, set())
            alike = (form for form in forms if (compare_names(name, form) or 0) >= at_least)
            self._found[name, at_least] = frozenset(h for form in alike for h in self._holders[form])
        return self._found[name, at_least]


def with_candidates(mentions: Iterable[Mention], authorities: Sequence[Authority]) -> list[Mention]:
    """Candidates by name alone."""
    index = NameIndex({authority.iri: authority.name_forms for authority in authorities})
    return [replace(m, candidates=tuple(sorted({a for name in m.names for a in index.find(name)}))) for m in mentions]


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

    groups: dict[tuple[bool, str], tuple[list[Mention], list[Authority]]] = defaultdict(lambda: ([], []))
    for authority in authorities:
        groups[True, joined[authority.iri]][1].append(authority)
    for m in mentions:
        groups[(True, joined[m.candidates[0]]) if m.candidates else (False, parse_name(m.name).key)][0].append(m)
    return [Block(_commonest_name(ras or rcs), tuple(rcs), tuple(ras)) for rcs, ras in groups.values()]


def _commonest_name(references: Sequence[Reference]) -> str:
    return Counter(reference.name for reference in references).most_common(1)[0][0]


def blocks_named(blocks: Sequence[Block], name: str) -> list[Block]:
    """The whole blocks that hold a form of this name, so that decisions are those of a full audit."""
    forms = {
        str(number): {form for reference in (*block.mentions, *block.authorities) for form in reference.name_forms}
        for number, block in enumerate(blocks)
    }
    return [blocks[number] for number in sorted(map(int, NameIndex(forms).find(name, Grade.CLOSE)))]
