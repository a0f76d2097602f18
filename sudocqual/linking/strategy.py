"""The iterative strategy of SudocQual §4.3: sure links enrich authorities, which yields more sure links."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from sudocqual.criteria.definitions import Profile
from sudocqual.linking.evaluation import Firing, Pair, level
from sudocqual.linking.ruleset import RuleSet
from sudocqual.model import Block, Breaches, Mention

_PAIRS_KEPT = 100_000  # Their findings serve again at later steps; this bounds the memory that they take.


class Verdict(NamedTuple):
    """The strongest linkID and linkDI rules for one pair: V^ID and V^DI."""

    identity: Firing | None
    difference: Firing | None


@dataclass(frozen=True)
class Outcome:
    """What the strategy found for one mention."""

    verdicts: Mapping[str, Verdict]
    """By candidate. For its own authority, as they stood before the mention enriched it."""
    identified: tuple[str, ...]
    """Its pairs in ID_S. More than one is a tie."""
    different: tuple[str, ...]
    """Its pairs in DI_S."""
    step: int | None
    """The step at which it became sure; None if it did not, or only in the final completion."""


def twins(outcome: Outcome, incompatible: Collection[tuple[str, str]]) -> bool:
    """Whether a tie suggests duplicates: no constraint parts the tied, and none owes its place to the link."""
    if len(outcome.identified) < 2:
        return False
    firings = filter(None, (outcome.verdicts[iri].identity for iri in outcome.identified))
    by_link = any(name == "linked" for firing in firings for name, _ in firing.evidence)
    parted = any(pair in incompatible for pair in combinations(outcome.identified, 2))
    return not by_link and not parted


def run_strategy(block: Block, rules: RuleSet, breaches: Breaches) -> dict[str, Outcome]:
    """Each step sees only the steps before it, so the order of mentions does not matter."""
    s1, s2, s3 = rules.thresholds
    strong = [rule for rule in rules.identity if rule.level >= s1]
    authorities = {a.iri: Profile(a, rules.attributes) for a in block.authorities}
    mentions = {m.iri: Profile(m, rules.attributes) for m in block.mentions if m.candidates}
    seen: dict[str, dict[str, Verdict]] = {mention.iri: {} for mention in block.mentions}
    settled: dict[str, tuple[int, tuple[str, ...]]] = {}
    pairs: dict[tuple[str, str], Pair] = {}

    def paired(mention: str, authority: str) -> Pair:
        if pair := pairs.get((mention, authority)):
            return pair.against(authorities[authority])
        pair = Pair(mentions[mention], authorities[authority])
        if len(pairs) < _PAIRS_KEPT:
            pairs[mention, authority] = pair
        return pair

    pending, changed, step = [m for m in block.mentions if m.candidates], set(authorities), 0
    while pending and changed:
        step += 1
        gained: dict[str, list[Mention]] = {}
        for mention in pending:
            for iri in changed.intersection(mention.candidates):
                pair = paired(mention.iri, iri)
                identity = pair.strongest(strong)  # Weaker rules cannot matter yet.
                seen[mention.iri][iri] = Verdict(identity, identity and pair.strongest(rules.difference))
            best = _best(mention, seen[mention.iri], breaches, s1)
            if sure := tuple(iri for iri, v in best.items() if level(v.identity) > level(v.difference)):
                settled[mention.iri] = (step, sure)
                if len(sure) == 1:  # A tie enriches nobody: it would make two namesakes ever more alike.
                    gained.setdefault(sure[0], []).append(mention)
        for iri, new in gained.items():
            authorities[iri] = authorities[iri].enriched(new)
        pending, changed = [m for m in pending if m.iri not in settled], set(gained)

    outcomes = {}
    for mention in block.mentions:
        when, identified = settled.get(mention.iri, (None, ()))
        verdicts = {}
        for iri in mention.candidates:
            if iri in identified:
                verdicts[iri] = seen[mention.iri][iri]
            else:
                pair = paired(mention.iri, iri)
                verdicts[iri] = Verdict(pair.strongest(rules.identity), pair.strongest(rules.difference))
        if not identified:
            best = _best(mention, verdicts, breaches, s2)
            identified = tuple(iri for iri, v in best.items() if level(v.difference) <= s3)
        different = tuple(iri for iri, v in verdicts.items() if level(v.difference) >= s2 and level(v.identity) <= s3)
        outcomes[mention.iri] = Outcome(verdicts, identified, different, when)
    return outcomes


def _best(mention: Mention, verdicts: Mapping[str, Verdict], breaches: Breaches, least: int) -> dict[str, Verdict]:
    """The candidates that no other beats, if they reach the threshold and break no constraint."""
    top = max((level(verdict.identity) for verdict in verdicts.values()), default=0)
    if top < least:
        return {}
    best = (iri for iri in mention.candidates if level(verdicts[iri].identity) == top)
    return {iri: verdicts[iri] for iri in best if (mention.iri, iri) not in breaches}


def sure_before(block: Block, outcomes: Mapping[str, Outcome], authority: str, step: int | None) -> Sequence[Mention]:
    """The mentions that had enriched an authority before a step, or in the end, in the order that they did."""
    found = [
        (outcome.step, mention)
        for mention in block.mentions
        if (outcome := outcomes[mention.iri]).step and outcome.identified == (authority,)
    ]
    return [mention for when, mention in sorted(found, key=lambda row: row[0]) if step is None or when < step]
