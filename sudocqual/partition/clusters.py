"""The mentions of one name as persons, under any semantics."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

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
    best_global,
    best_local,
    classes_of,
    components,
)
from sudocqual.rules.grouping import group_of, join_groups
from sudocqual.rules.reasons import because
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


def cluster_names(
    blocks: Sequence[Block], rules: RuleSet, preferences: Preferences, semantics: Semantics
) -> Iterator[NameClusters]:
    """Each block is one name, with no authorities."""
    blind = [Block(b.name, tuple(replace(m, linked_to=None, candidates=()) for m in b.mentions), ()) for b in blocks]
    for block, unlinked, evidence in zip(blocks, blind, rules.engine.weigh(blind, rules), strict=True):
        mentions = unlinked.mentions
        if len(mentions) == 1:
            found = NameClusters([_member(mentions[0], mentions[0], None, _ALONE)], [], [])
        elif semantics != Semantics.GROUPS:
            found = _by_partitions(mentions, rules, preferences, semantics, evidence)
        elif evidence:
            found = NameClusters(list(_by_model(evidence, rules)), [], [])
        else:
            found = NameClusters(list(_by_groups(mentions, rules)), [], [])
        links = {mention.iri: mention.linked_to for mention in block.mentions}
        yield replace(found, members=[replace(member, linked_to=links[member.mention]) for member in found.members])


def _member(mention: Mention, first: Mention, rule: str | None, reason: str) -> Membership:
    return Membership(mention.iri, first.iri, mention.name, mention.title, mention.document, None, rule, reason)


def _by_groups(mentions: Sequence[Mention], rules: RuleSet) -> Iterator[Membership]:
    for group in join_groups([group_of([mention], rules) for mention in mentions], rules, 0):
        for mention in group.mentions:
            firing = group.joins.get(mention.iri)
            why = (firing.rule.name, sentence(because(firing))) if firing else (None, _ALONE)
            yield _member(mention, group.mentions[0], *why)


def _by_model(evidence: Evidence, rules: RuleSet) -> Iterator[Membership]:
    for mentions in evidence.groups:
        for mention in mentions:
            firing = evidence.joins.get(mention.iri)
            if len(mentions) == 1:
                yield _member(mention, mention, None, _ALONE)
            elif firing and all(name != "modelGroup" for name, _ in firing.evidence):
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
    found = NameClusters([], [], list(_set_contradictions_aside(graphs, mentions)))
    for part, chosen in chosen_parts(graphs, preferences, semantics):
        for members in part.best[chosen].classes:
            for number in members:
                found.members.append(
                    _member(mentions[number], mentions[members[0]], *_tie(number, members, graphs, mentions))
                )
        best_rows = [_described(one, mentions) for one in part.best]
        found.parts.append(
            {"name": mentions[part.objects[0]].name, "coherent": part.coherent, "chosen": chosen, "best": best_rows}
        )
    return found


def chosen_parts(graphs: Graphs, preferences: Preferences, semantics: Semantics) -> list[tuple[Part, int]]:
    """Each part, with the place of its preferred partition. The global semantics has one part."""
    if semantics == Semantics.LOCAL:
        parts = best_local(graphs)
    else:
        best, size = best_global(graphs), len(next(iter(graphs.values())))
        parts = (Part(tuple(range(size)), not any(map(any, best[0].value.values())), best),)
    return [(part, preferences.choose([one.value for one in part.best])) for part in parts]


def _signs(level: int) -> str:
    return {0: "neutral", ALWAYS: "always", -ALWAYS: "never"}.get(level) or ("+" * level + "-" * -level)


def _described(best: Best, mentions: Sequence[Mention]) -> dict[str, Any]:
    return {
        "value": {name: {"cut": _signs(v.cut), "kept": _signs(-v.kept)} for name, v in best.value.items()},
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
    always, never = (np.any([graph == level for graph in graphs.values()], axis=0) for level in (ALWAYS, -ALWAYS))
    strongest = {name: graph[graph < ALWAYS].max(initial=0) for name, graph in graphs.items()}
    for members in classes_of(components(always)) if never.any() else ():
        inside = np.ix_(members, members)
        if not never[inside].any():
            continue
        first, last = members[np.argwhere(never[inside])[0]].tolist()
        before, chain = breadth_first_order(sparse.csr_array(always), last, directed=False)[1], [first]
        while chain[-1] != last:
            chain.append(int(before[chain[-1]]))
        joining = _saying(graphs, ALWAYS, chain[:-1], chain[1:])
        yield (
            f"{' and '.join(f'<{mentions[n].iri}>' for n in (first, last))} are never one person by "
            f"{_saying(graphs, -ALWAYS, [first], [last])}, yet always are by {joining}"
            + "".join(f", through <{mentions[n].iri}>" for n in chain[1:-1])
            + ". Among these mentions, 'always' was taken for mere closeness."
        )
        for name, graph in graphs.items():
            graph[inside] = np.minimum(graph[inside], strongest[name] + 1)


def _saying(graphs: Mapping[str, Graph], level: int, rows: list[int], columns: list[int]) -> str:
    return " and ".join(name for name, graph in graphs.items() if (graph[rows, columns] == level).any())
