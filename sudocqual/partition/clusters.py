"""The mentions of one name as persons, under any semantics."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from sudocqual.evidence.criteria import model_group
from sudocqual.evidence.facts import tie_to_group
from sudocqual.evidence.result import Evidence
from sudocqual.model import Block, Mention
from sudocqual.partition.graphs import criteria_graphs
from sudocqual.partition.preferences import Preferences
from sudocqual.partition.semantics import (
    Best,
    Graph,
    Graphs,
    Part,
    Value,
    best_global,
    best_local,
    classes_of,
    components,
)
from sudocqual.rules.grouping import group_of, join_groups
from sudocqual.rules.reasons import because, rests_on
from sudocqual.rules.ruleset import ALWAYS, RuleSet
from sudocqual.text.messages import sentence


class Semantics(StrEnum):
    GROUPS = "groups"
    GLOBAL = "global"
    LOCAL = "local"


@dataclass(frozen=True, slots=True)
class Membership:
    """One line of clusters.jsonl."""

    mention: str
    cluster: str
    """The IRI of its first mention."""
    name: str
    title: str
    document: str
    linked_to: str | None
    rule: str | None
    reason: str


@dataclass(frozen=True)
class NameClusters:
    members: list[Membership]
    parts: list[dict[str, Any]]
    """Lines of partitions.jsonl."""
    contradictions: list[str]


_ALONE = "No other mention is known to be this person."
_WORDS = {0: "neutral", ALWAYS: "always", -ALWAYS: "never"}


def cluster_names(
    blocks: Sequence[Block], rules: RuleSet, preferences: Preferences, semantics: Semantics
) -> Iterator[NameClusters]:
    """Each block is one name, with no authorities."""
    blind = [_without_links(block) for block in blocks]
    for block, unlinked, evidence in zip(blocks, blind, rules.engine.weigh(blind, rules), strict=True):
        mentions = unlinked.mentions
        if len(mentions) == 1:
            clusters = NameClusters([_member(mentions[0], mentions[0], None, _ALONE)], [], [])
        elif semantics != Semantics.GROUPS:
            clusters = _by_partitions(mentions, rules, preferences, semantics, evidence)
        elif evidence:
            clusters = NameClusters(list(_by_model(evidence, rules)), [], [])
        else:
            clusters = NameClusters(list(_by_groups(mentions, rules)), [], [])
        links = {mention.iri: mention.linked_to for mention in block.mentions}
        yield replace(
            clusters, members=[replace(member, linked_to=links[member.mention]) for member in clusters.members]
        )


def _without_links(block: Block) -> Block:
    mentions = tuple(replace(mention, linked_to=None, candidates=()) for mention in block.mentions)
    return Block(block.name, mentions, ())


def _member(mention: Mention, first: Mention, rule: str | None, reason: str) -> Membership:
    return Membership(mention.iri, first.iri, mention.name, mention.title, mention.document, None, rule, reason)


def _by_groups(mentions: Sequence[Mention], rules: RuleSet) -> Iterator[Membership]:
    for group in join_groups([group_of([mention], rules) for mention in mentions], rules, 0):
        for mention in group.mentions:
            first = group.mentions[0]
            if firing := group.joins.get(mention.iri):
                yield _member(mention, first, firing.rule.name, sentence(because(firing)))
            else:
                yield _member(mention, first, None, _ALONE)


def _by_model(evidence: Evidence, rules: RuleSet) -> Iterator[Membership]:
    for mentions in evidence.groups:
        for mention in mentions:
            firing = evidence.joins.get(mention.iri)
            if len(mentions) == 1:
                yield _member(mention, mention, None, _ALONE)
            elif firing and not rests_on(firing, model_group.name):
                yield _member(mention, mentions[0], firing.rule.name, sentence(because(firing)))
            else:
                rule = firing.rule if firing else rules.grouping[0]
                yield _member(mention, mentions[0], rule.name, sentence(tie_to_group(evidence, mention)))


def _by_partitions(
    mentions: Sequence[Mention],
    rules: RuleSet,
    preferences: Preferences,
    semantics: Semantics,
    evidence: Evidence | None,
) -> NameClusters:
    # Complementarity changes the values, so it comes before any partition is dropped for its value.
    graphs = preferences.complemented(criteria_graphs(mentions, rules, evidence))
    clusters = NameClusters([], [], list(_set_contradictions_aside(graphs, mentions)))
    for part, chosen in chosen_parts(graphs, preferences, semantics):
        for members in part.best[chosen].classes:
            for number in members:
                criterion, reason = _tie(number, members, graphs, mentions)
                clusters.members.append(_member(mentions[number], mentions[members[0]], criterion, reason))
        best_rows = [_described(best, mentions) for best in part.best]
        clusters.parts.append(
            {"name": mentions[part.objects[0]].name, "coherent": part.coherent, "chosen": chosen, "best": best_rows}
        )
    return clusters


def chosen_parts(graphs: Graphs, preferences: Preferences, semantics: Semantics) -> list[tuple[Part, int]]:
    """Each part, with the place of its preferred partition. The global semantics has one part."""
    if semantics == Semantics.LOCAL:
        parts = best_local(graphs)
    else:
        best = best_global(graphs)
        size = len(next(iter(graphs.values())))
        is_coherent = all(value == Value(cut=0, kept=0) for value in best[0].value.values())
        parts = (Part(tuple(range(size)), is_coherent, best),)
    return [(part, preferences.choose([partition.value for partition in part.best])) for part in parts]


def _signs(level: int) -> str:
    """A level as a `compare` statement writes it."""
    if level in _WORDS:
        return _WORDS[level]
    return "+" * level if level > 0 else "-" * -level


def _described(best: Best, mentions: Sequence[Mention]) -> dict[str, Any]:
    return {
        "value": {name: {"cut": _signs(value.cut), "kept": _signs(-value.kept)} for name, value in best.value.items()},
        "classes": [[mentions[number].iri for number in members] for members in best.classes],
    }


def _tie(number: int, members: tuple[int, ...], graphs: Graphs, mentions: Sequence[Mention]) -> tuple[str | None, str]:
    """The strongest closeness between a mention and another of its class."""
    if len(members) < 2:
        return None, _ALONE
    rows = {name: graph[number, list(members)] for name, graph in graphs.items()}
    name = max(rows, key=lambda name: rows[name].max())
    other = mentions[members[rows[name].argmax()]]
    return name, f"By {name}, it is {_signs(int(rows[name].max()))} with <{other.iri}>."


def _set_contradictions_aside(graphs: dict[str, Graph], mentions: Sequence[Mention]) -> Iterator[str]:
    """Where `always` joins what `never` parts, no partition is valid. There, `always` becomes mere closeness."""
    always = np.any([graph == ALWAYS for graph in graphs.values()], axis=0)
    never = np.any([graph == -ALWAYS for graph in graphs.values()], axis=0)
    if not never.any():
        return
    strongest = {name: graph[graph < ALWAYS].max(initial=0) for name, graph in graphs.items()}
    for members in classes_of(components(always)):
        inside = np.ix_(members, members)
        if not never[inside].any():
            continue
        first, last = members[np.argwhere(never[inside])[0]].tolist()
        _order, towards_last = breadth_first_order(sparse.csr_array(always), last, directed=False)
        chain = [first]
        while chain[-1] != last:
            chain.append(int(towards_last[chain[-1]]))
        parting = _saying(graphs, -ALWAYS, [first], [last])
        joining = _saying(graphs, ALWAYS, chain[:-1], chain[1:])
        through = "".join(f", through <{mentions[number].iri}>" for number in chain[1:-1])
        yield (
            f"<{mentions[first].iri}> and <{mentions[last].iri}> are never one person by {parting}, "
            f"yet always are by {joining}{through}. Among these mentions, 'always' was taken for mere closeness."
        )
        for name, graph in graphs.items():
            graph[inside] = np.minimum(graph[inside], strongest[name] + 1)


def _saying(graphs: Mapping[str, Graph], level: int, rows: list[int], columns: list[int]) -> str:
    """The names of the criteria that give this level to any of these pairs."""
    return " and ".join(name for name, graph in graphs.items() if (graph[rows, columns] == level).any())
