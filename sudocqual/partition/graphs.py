"""Each compared criterion's value for every pair of mentions."""

from collections.abc import Sequence
from itertools import combinations_with_replacement

import numpy as np

from sudocqual.criteria.definitions import Criterion, Profile
from sudocqual.evidence.result import Evidence
from sudocqual.model import Mention
from sudocqual.partition.semantics import Graph
from sudocqual.rules.firing import Pair
from sudocqual.rules.ruleset import RuleSet


def criteria_graphs(mentions: Sequence[Mention], rules: RuleSet, evidence: Evidence | None = None) -> dict[str, Graph]:
    profiles = [Profile(mention, rules.attributes, evidence=evidence) for mention in mentions]
    return {name: _graph(profiles, name, rules) for name in rules.comparisons}


def _graph(profiles: Sequence[Profile], name: str, rules: RuleSet) -> Graph:
    """A criterion is run only on the pairs that it calls near, or else once for mentions that it cannot tell apart."""
    criterion, levels = rules.predicates[name], rules.comparisons[name]
    assert isinstance(criterion, Criterion)
    kind_of = list(range(len(profiles)))
    if criterion.near and "neutral" not in levels:
        pairs = criterion.near(profiles)
    else:
        natives = [native for read in criterion.reads for native in getattr(rules.attributes[read], "reads", [read])]
        firsts: dict[str, int] = {}
        for number, profile in enumerate(profiles):
            values = repr([profile.reference.attributes.get(native) for native in natives])
            kind_of[number] = firsts.setdefault(values, number)
        pairs = combinations_with_replacement(firsts.values(), 2)
    table = np.zeros((len(profiles), len(profiles)), np.int8)
    for i, j in pairs:
        if finding := Pair(profiles[i], profiles[j]).finding(criterion):
            table[i, j] = table[j, i] = levels.get(finding.value, 0)
    graph = table[np.ix_(kind_of, kind_of)]
    if exception := rules.exceptions.get(name):
        spared = np.array([bool(exception.test(profile)) for profile in profiles])
        graph[spared, :] = graph[:, spared] = 0
    np.fill_diagonal(graph, 0)
    return graph
