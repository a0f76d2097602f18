"""The iterative strategy of SudocQual §4.3: sure links enrich authorities, which yields more sure links."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from sudocqual.criteria.definitions import Finding, Profile
from sudocqual.linking.evaluation import Firing, Pair, level
from sudocqual.linking.ruleset import Rule, RuleSet
from sudocqual.linking.survey import Survey, survey
from sudocqual.model import Block, Breaches, Mention, unordered

REVIEW = "review"
"""Stands where a rule's name would."""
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


def run_strategy(
    block: Block, rules: RuleSet, breaches: Breaches, incompatible: Collection[tuple[str, str]] = ()
) -> tuple[dict[str, Outcome], Survey]:
    """Each step sees only the steps before it, so the order of mentions does not matter.

    The first has only the authorities' own records to go by. Rules that read the links then get their survey.
    """
    run, found = _Run(block, rules, breaches), Survey()
    gained = run.step(set(run.authorities))
    if rules.grouping and not rules.blind and (block.authorities or block.mentions[1:]):
        vouched = run.vouched(incompatible)
        found = survey(block, rules, vouched, run.refused(vouched), incompatible)
        gained = {iri: gained.get(iri, []) for iri in run.authorities}
    while gained:
        for iri, new in gained.items():
            run.authorities[iri] = run.authorities[iri].enriched(new, found.anchorings.get(iri))
        gained = run.step(set(gained))
    # Without a survey, the evidence for other candidates is what tells a duplicate from a namesake.
    return {m.iri: run.outcome(m, in_full=not (found.parts and rules.duplicates)) for m in block.mentions}, found


def _review_firings(rules: RuleSet) -> tuple[Firing, Firing]:
    """For the same person and for another, at the top of the scale."""

    def firing(conclusion: str, detail: str) -> Firing:
        rule = Rule(REVIEW, conclusion, rules.scale[0], len(rules.scale), (), detail)
        return Firing(rule, ((REVIEW, Finding("yes", detail)),))

    return firing("linkID", "a reviewer has confirmed it"), firing("linkDI", "a reviewer has ruled it out")


def _by_review(mention: Mention, block: Block, rules: RuleSet) -> dict[str, Verdict]:
    """The verdicts that stand in for the rules'. A person who is known to be elsewhere is none of the candidates."""
    if not (ruling := block.rulings.mentions.get(mention.iri)):
        return {}
    same, different = _review_firings(rules)
    elsewhere = ruling.new or (ruling.same and ruling.same[0] not in mention.candidates)
    verdicts = dict.fromkeys(ruling.unsure, Verdict(None, None))
    verdicts |= dict.fromkeys(mention.candidates if elsewhere else ruling.different, Verdict(None, different))
    if ruling.same:
        verdicts[ruling.same[0]] = Verdict(same, None)
    return {iri: verdict for iri, verdict in verdicts.items() if iri in mention.candidates}


class _Run:
    def __init__(self, block: Block, rules: RuleSet, breaches: Breaches) -> None:
        self.block, self.rules, self.breaches = block, rules, breaches
        self.authorities = {a.iri: Profile(a, rules.attributes) for a in block.authorities}
        self._mentions = {m.iri: Profile(m, rules.attributes) for m in block.mentions if m.candidates}
        self._seen: dict[str, dict[str, Verdict]] = {mention.iri: {} for mention in block.mentions}
        self._settled: dict[str, tuple[int, tuple[str, ...]]] = {}
        self._pairs: dict[tuple[str, str], Pair] = {}
        self._steps = 0
        self._ruled = {m.iri: found for m in block.mentions if (found := _by_review(m, block, rules))}

    def _pair(self, mention: str, authority: str) -> Pair:
        if pair := self._pairs.get((mention, authority)):
            return pair.against(self.authorities[authority])
        pair = Pair(self._mentions[mention], self.authorities[authority])
        if len(self._pairs) < _PAIRS_KEPT:
            self._pairs[mention, authority] = pair
        return pair

    def step(self, changed: set[str]) -> dict[str, list[Mention]]:
        """The mentions that become sure, by authority. Weaker rules than S1 cannot matter yet."""
        self._steps += 1
        s1, top = self.rules.thresholds[0], len(self.rules.scale)
        strong, strongest = ([rule for rule in self.rules.identity if rule.level >= least] for least in (s1, top))
        gained: dict[str, list[Mention]] = {}
        for mention in self.block.mentions:
            if mention.iri in self._settled:
                continue
            seen, rules, ruled = self._seen[mention.iri], strong, self._ruled.get(mention.iri, {})
            seen |= ruled
            if confirmed := next((iri for iri, verdict in ruled.items() if verdict.identity), None):
                self._settled[mention.iri] = (self._steps, (confirmed,))
                gained.setdefault(confirmed, []).append(mention)
                continue
            open_ones = changed.intersection(mention.candidates).difference(ruled)
            for iri in sorted(open_ones, key=lambda iri: iri != mention.linked_to):
                pair = self._pair(mention.iri, iri)
                identity = pair.strongest(rules)
                seen[iri] = Verdict(identity, identity and pair.strongest(self.rules.difference))
                if level(identity) == top > level(seen[iri].difference) and (mention.iri, iri) not in self.breaches:
                    rules = strongest  # It is sure now, and the others can only tie.
            best = _best(mention, seen, self.breaches, s1)
            if sure := tuple(iri for iri, v in best.items() if level(v.identity) > level(v.difference)):
                self._settled[mention.iri] = (self._steps, sure)
                if len(sure) == 1:  # A tie enriches nobody: it would make two namesakes ever more alike.
                    gained.setdefault(sure[0], []).append(mention)
        return gained

    def vouched(self, incompatible: Collection[tuple[str, str]]) -> dict[str, str]:
        """Each sure mention's authority. One linked to a possible duplicate needs the best evidence to leave it."""
        found = {}
        for mention in self.block.mentions:
            for iri in (sure := self._settled.get(mention.iri, (0, ()))[1]):
                strongest = level(self._seen[mention.iri][iri].identity) == len(self.rules.scale)
                free = strongest or not mention.linked_to or unordered(iri, mention.linked_to) in incompatible
                if iri == mention.linked_to or (free and not sure[1:]):
                    found[mention.iri] = iri
        return found

    def refused(self, vouched: Collection[str]) -> dict[str, bool]:
        """The mentions whose link the authority's record speaks against, and whether it rules the link out."""
        _, s2, s3 = self.rules.thresholds
        doubts, found = [rule for rule in self.rules.difference if rule.level > s3], {}
        for mention, linked in ((m.iri, m.linked_to) for m in self.block.mentions if m.iri not in vouched):
            if linked and (ruled := self._ruled.get(mention, {}).get(linked)):
                found[mention] = bool(ruled.difference)
            elif linked and linked in self.authorities:
                breach, doubt = self.breaches.get((mention, linked)), self._pair(mention, linked).strongest(doubts)
                if breach or doubt:
                    found[mention] = bool(breach and breach.certain) or level(doubt) >= s2
        return found

    def outcome(self, mention: Mention, in_full: bool) -> Outcome:
        _, s2, s3 = self.rules.thresholds
        step, identified = self._settled.get(mention.iri, (None, ()))
        # Where the link is sure, all that matters of another candidate is whether it is surely someone else.
        brief = not in_full and identified == (mention.linked_to,)
        against = [rule for rule in self.rules.difference if not brief or rule.level >= s2]
        verdicts, ruled = {}, self._ruled.get(mention.iri, {})
        for iri in mention.candidates:
            if iri in identified or iri in ruled:
                verdicts[iri] = self._seen[mention.iri][iri]
            else:
                difference = (pair := self._pair(mention.iri, iri)).strongest(against)
                verdicts[iri] = Verdict(
                    pair.strongest(self.rules.identity) if difference or not brief else None, difference
                )
        if not identified:
            best = _best(mention, verdicts, self.breaches, s2)
            identified = tuple(iri for iri, v in best.items() if level(v.difference) <= s3)
        different = tuple(iri for iri, v in verdicts.items() if level(v.difference) >= s2 and level(v.identity) <= s3)
        return Outcome(verdicts, identified, different, step)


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
