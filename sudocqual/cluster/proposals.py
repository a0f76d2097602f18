"""The catalogue's partition beside a computed one (On Link Validity, §5): which classes are valid, and the repairs."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Repair:
    """One line of repairs.jsonl. It is a proposal, and changes nothing."""

    kind: Literal["fuse", "split", "redirect"]
    authorities: tuple[str, ...]
    """The authorities to fuse; the one to split; or the one that is linked, then the one to link."""
    groups: tuple[tuple[str, ...], ...]
    """The mentions of each authority that results, or those to redirect."""
    reason: str


Links = Mapping[str, str]
"""Each mention's authority. Unlinked mentions have no part in the comparison."""


def _bibliographies(links: Links, classes: Iterable[Iterable[str]]) -> dict[str, dict[int, list[str]]]:
    """Each authority's mentions, by the number of their class."""
    by_authority: dict[str, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
    for number, members in enumerate(classes):
        for mention in sorted(members):
            if mention in links:
                by_authority[links[mention]][number].append(mention)
    return dict(sorted(by_authority.items()))


def link_valid(links: Links, classes: Iterable[Iterable[str]]) -> list[str]:
    """Definition 17: the authorities whose bibliography is exactly one class."""
    parts = _bibliographies(links, classes)
    owners = Counter(number for held in parts.values() for number in held)
    return [authority for authority, held in parts.items() if sum(owners[number] for number in held) == 1]


def repairs(links: Links, classes: Iterable[Iterable[str]], rivals: Callable[[str, str], bool]) -> Iterator[Repair]:
    """`rivals` says whether one person having two authorities is a fault."""
    parts = _bibliographies(links, classes)
    whole: dict[int, list[str]] = defaultdict(list)  # By class, the authorities that have all their mentions in it.
    for authority, held in parts.items():
        if len(held) == 1:
            whole[next(iter(held))].append(authority)
    for number, (first, *others) in whole.items():
        if twins := [other for other in others if rivals(first, other)]:
            mentions = tuple(sorted(mention for authority in (first, *twins) for mention in parts[authority][number]))
            reason = f"All {len(mentions):,} documents of these authorities are one person's."
            yield Repair("fuse", (first, *twins), (mentions,), reason)
    for authority, held in parts.items():
        by_size = sorted(held, key=lambda number: (-len(held[number]), held[number]))
        strays = [
            number
            for number in by_size
            if number in whole and authority not in whole[number] and rivals(authority, whole[number][0])
        ]
        if len(strays) == len(held):
            strays = strays[1:]  # A redirection never empties an authority.
        for number in strays:
            reason = f"The other authority's documents are one person's with {len(held[number]):,} of this one's."
            yield Repair("redirect", (authority, whole[number][0]), (tuple(held[number]),), reason)
        staying = [tuple(held[number]) for number in by_size if number not in strays]
        if len(staying) > 1:
            yield Repair("split", (authority,), tuple(staying), f"Its documents are those of {len(staying):,} persons.")
