"""Each block's counts, and the indicators of their sum. So an audit of a few names need not read the others."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from sudocqual.agents.types import PERSON, TYPES
from sudocqual.control.comparison import compare, comparison_counts
from sudocqual.control.indicators import Indicators, pairs_among, share
from sudocqual.control.logical import LinkControl, Pair
from sudocqual.control.structural import Relations, structural_control, structural_sizes
from sudocqual.decisions.block_result import BlockResult
from sudocqual.model import Block

Tally = dict[str, int]
"""Counts by name. A count of 0 is left out."""
_ASSERTED, _COMPUTED = "a.", "c."
"""The prefixes of the counts that a tally has for both kinds of link."""


def asserted_tally(block: Block, control: LinkControl, namesakes: Sequence[Pair], apart: Collection[Pair]) -> Tally:
    """A block's counts for the catalogue's own links.

    Links to records that are not loaded may be shared with other blocks, so `indicators_of` adds them.
    """
    loaded = {authority.iri for authority in block.authorities}
    links = {
        (mention.iri, mention.linked_to)
        for mention in block.all_mentions
        if mention.linked_to and mention.linked_to in loaded
    }
    by_type = Counter(f"{authority.agent_type}:authorities" for authority in block.authorities)
    by_type.update(f"{mention.agent_type}:mentions" for mention in block.all_mentions)
    by_type.update(f"{mention.agent_type}:linked" for mention in block.all_mentions if mention.linked_to)
    counts = {
        **_but_for_persons(by_type),
        "mentions": len(block.all_mentions),
        "linked": sum(mention.linked_to is not None for mention in block.all_mentions),
        "authorities": len(loaded),
        "namesakes": len(namesakes),
        "incompatible": sum(pair in apart for pair in namesakes),
    }
    relations = Relations(loaded.union(mention.iri for mention in block.all_mentions), links, all_different=loaded)
    return _tally(_ASSERTED, counts, relations, control, loaded)


def computed_tally(
    result: BlockResult, control: LinkControl, namesakes: Sequence[Pair], proved: Collection[Pair]
) -> Tally:
    """A block's counts for the audit's decisions. `proved` are the exclusions that the shapes bear out."""
    links, loaded = result.all_links, {authority.iri for authority in result.block.authorities}
    different = {(link.mention, iri) for link in links for iri in link.different_from if iri in loaded}
    counts = Counter(link.status.value for link in links) | Counter(comparison_counts(links, namesakes))
    counts.update(_but_for_persons(Counter(f"{link.agent_type}:{link.status.value}" for link in links)))
    probabilities = [link.link_probability for link in links if link.link_probability is not None]
    counts.update(
        sameAs=sum(link.same_as is not None for link in links),
        differentFrom=sum(len(link.different_from) for link in links),
        proved=sum(pair in proved for pair in different),
        stale_links=sum(link.stale_link is not None for link in links),
        duplicate_authorities=sum(bool(authority.duplicate_of) for authority in result.authorities),
        mixed_authorities=sum(authority.mixed for authority in result.authorities),
        authorities_from_headings=sum(authority.from_headings for authority in result.authorities),
        new_authorities=len(result.new_authorities),
        wrong_thousandths=sum(round(1000 * (1 - probability)) for probability in probabilities),
        checked=len(result.sure),
    )
    same = {(link.mention, link.same_as) for link in links if link.same_as and link.same_as in loaded}
    relations = Relations(loaded.union(link.mention for link in links), same, different, closed=True)
    return _tally(_COMPUTED, counts, relations, control, loaded)


def _but_for_persons(by_type: Mapping[str, int]) -> Tally:
    """The persons are whatever the other types leave, as in the tallies that an earlier release stored."""
    return {name: count for name, count in by_type.items() if not name.startswith(f"{PERSON.name}:")}


def counts_by_type(total: Counter[str], names: Sequence[str]) -> dict[str, Tally]:
    """For each type of agent, its part of these counts."""
    others = {kind: {name: total[f"{kind}:{name}"] for name in names} for kind in TYPES if kind != PERSON.name}
    persons = {name: total[name] - sum(counts[name] for counts in others.values()) for name in names}
    return {PERSON.name: persons, **others}


def _tally(prefix: str, counts: Tally, relations: Relations, control: LinkControl, loaded: Collection[str]) -> Tally:
    of_control = structural_sizes(relations) | {
        "contradictory": sum(iri in control.contradictory for iri in loaded),
        "failing_classes": sum(iri in control.failing_classes for iri in loaded),
        "failing_links": sum(iri in control.failing_links for iri in relations.identifiers),
    }
    all_counts = {**counts, **{prefix + name: count for name, count in of_control.items()}}
    return {name: count for name, count in all_counts.items() if count}


def _with_prefix(total: Counter[str], prefix: str) -> Counter[str]:
    return Counter({name.removeprefix(prefix): count for name, count in total.items() if name.startswith(prefix)})


def indicators_of(total: Counter[str], links_out: Sequence[int], incompatible: int, decided: bool) -> Indicators:
    """`links_out` are the numbers of links to each record that is not loaded; `incompatible` is of all pairs."""
    asserted, computed = _with_prefix(total, _ASSERTED), _with_prefix(total, _COMPUTED)
    for number in links_out:
        asserted.update(
            identifiers=1, classes=1 - number, closure=(number + 1) ** 2 - number, identity=number, clique=1
        )
        computed.update(identifiers=1, classes=1, closure=1, identity=1)
    logical = _logical(asserted, total["linked"] - sum(links_out), total["authorities"]) | {
        "condition_3": share(incompatible, pairs_among(total["authorities"])),
        "condition_3_among_namesakes": share(total["incompatible"], total["namesakes"]),
    }
    indicators: Indicators = {
        "completeness": share(total["linked"], total["mentions"]),
        "structural": {"asserted": structural_control(asserted)},
        "logical": {"asserted": logical},
    }
    if decided:
        condition_3 = {"condition_3": share(total["proved"], total["differentFrom"])}
        indicators["structural"]["computed"] = structural_control(computed)
        indicators["logical"]["computed"] = _logical(computed, total["checked"], total["authorities"]) | condition_3
        indicators["comparison"] = compare(total)
    return indicators


def _logical(counts: Mapping[str, int], links: int, classes: int) -> Indicators:
    return {
        "self_contradictory_authorities": counts["contradictory"],
        "links_failing_condition_1": counts["failing_links"],
        "condition_1": share(links - counts["failing_links"], links),
        "classes_failing_condition_2": counts["failing_classes"],
        "condition_2": share(classes - counts["failing_classes"], classes),
    }
