"""The steps of the strategy of SudocQual §4.3: sure links enrich authorities, which yields more sure links."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from sudocqual.criteria.definitions import Finding, Profile
from sudocqual.evidence.result import Evidence
from sudocqual.model import Block, Breaches, Mention
from sudocqual.rules.declared_strategy import Ties
from sudocqual.rules.firing import Firing, Pair, level
from sudocqual.rules.ruleset import Rule, RuleSet
from sudocqual.rules.table import Table
from sudocqual.text.messages import _

REVIEW = "review"
"""Stands where a rule's name would."""
LARGE, CROWDED = 400, 3
"""From this many pairs, and this many a mention, rules run on a table of them all."""
_PAIRS_KEPT = 100_000  # Their findings serve again at later steps; this bounds the memory that they take.


class StrongestRules(NamedTuple):
    """The strongest linkID and linkDI rules for one pair: V^ID and V^DI."""

    identity: Firing | None
    difference: Firing | None


NO_RULES = StrongestRules(None, None)


class Verdicts(dict[str, StrongestRules]):
    """A candidate for which no rule fires is left out."""

    def __missing__(self, iri: str) -> StrongestRules:
        return NO_RULES


@dataclass(frozen=True)
class Outcome:
    """What the strategy found for one mention."""

    verdicts: Mapping[str, StrongestRules]
    """By candidate. For its own authority, as they stood before the mention enriched it."""
    identified: tuple[str, ...]
    """Its pairs in ID_S. More than one is a tie."""
    different: tuple[str, ...]
    """Its pairs in DI_S."""
    step: int | None
    """The step at which it became sure; None if it did not, or only in the final completion."""
    in_full: Callable[[str], StrongestRules]
    """A verdict with its evidence, which in a large block only those of the linked and identified have at once."""
    enriched: tuple[str, ...] = ()
    """The authorities that gained its attributes."""


def _review_firings(rules: RuleSet) -> tuple[Firing, Firing]:
    """For the same person and for another, at the top of the scale."""

    def firing(conclusion: str, detail: str) -> Firing:
        rule = Rule(REVIEW, conclusion, rules.scale[0], len(rules.scale), (), detail)
        return Firing(rule, ((REVIEW, Finding("yes", detail)),))

    return firing("linkID", _("a reviewer has confirmed it")), firing("linkDI", _("a reviewer has ruled it out"))


def _by_review(mention: Mention, block: Block, rules: RuleSet) -> dict[str, StrongestRules]:
    """The verdicts that stand in for the rules'. A person who is known to be elsewhere is none of the candidates."""
    if not (ruling := block.rulings.mentions.get(mention.iri)):
        return {}
    same, different = _review_firings(rules)
    elsewhere = ruling.new or (ruling.same and ruling.same[0] not in mention.candidates)
    verdicts = dict.fromkeys(ruling.unsure, StrongestRules(None, None))
    verdicts |= dict.fromkeys(mention.candidates if elsewhere else ruling.different, StrongestRules(None, different))
    if ruling.same:
        verdicts[ruling.same[0]] = StrongestRules(same, None)
    return {iri: verdict for iri, verdict in verdicts.items() if iri in mention.candidates}


class Steps:
    def __init__(self, block: Block, rules: RuleSet, breaches: Breaches, evidence: Evidence | None) -> None:
        self.block, self.rules, self.breaches = block, rules, breaches
        self.authorities = {a.iri: Profile(a, rules.attributes, evidence=evidence) for a in block.authorities}
        self._mentions = {
            m.iri: Profile(m, rules.attributes, evidence=evidence) for m in block.mentions if m.candidates
        }
        self.seen: dict[str, dict[str, StrongestRules]] = {mention.iri: Verdicts() for mention in block.mentions}
        """By mention, the strongest rules for each candidate that has been tried."""
        self._settled: dict[str, tuple[int, tuple[str, ...]]] = {}
        self._pairs: dict[tuple[str, str], Pair] = {}
        self._steps = 0
        self.ruled = {m.iri: found for m in block.mentions if (found := _by_review(m, block, rules))}
        """By mention, the verdicts that reviewers have given."""

    def pair(self, mention: str, authority: str) -> Pair:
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
        unsettled = [
            mention for mention in self.block.mentions if mention.candidates and mention.iri not in self._settled
        ]
        firing = self._firing(unsettled, changed, strong)
        for mention in unsettled:
            seen, rules, ruled = self.seen[mention.iri], strong, self.ruled.get(mention.iri, {})
            seen |= ruled
            if confirmed := next((iri for iri, verdict in ruled.items() if verdict.identity), None):
                self._settle(mention, (confirmed,), gained)
                continue
            for iri in changed.intersection(seen).difference(ruled):
                del seen[iri]
            open_ones = changed.intersection(mention.candidates if firing is None else firing.get(mention.iri, ()))
            for iri in sorted(open_ones.difference(ruled), key=lambda iri: iri != mention.linked_to):
                pair = self.pair(mention.iri, iri)
                identity = pair.strongest(rules)
                seen[iri] = StrongestRules(identity, identity and pair.strongest(self.rules.difference))
                if level(identity) == top > level(seen[iri].difference) and (mention.iri, iri) not in self.breaches:
                    rules = strongest  # It is sure now, and the others can only tie.
            best = _best(mention, seen, self.breaches, s1)
            if sure := tuple(iri for iri, v in best.items() if level(v.identity) > level(v.difference)):
                self._settle(mention, sure, gained)
        return gained

    def _settle(self, mention: Mention, sure: tuple[str, ...], gained: dict[str, list[Mention]]) -> None:
        sure = self._untied(mention, sure)
        self._settled[mention.iri] = (self._steps, sure)
        for iri in self._enriched_by(sure):
            gained.setdefault(iri, []).append(mention)

    def _untied(self, mention: Mention, best: tuple[str, ...]) -> tuple[str, ...]:
        linked = mention.linked_to
        return (linked,) if linked and linked in best and self.rules.ties == Ties.LINKED else best

    def _enriched_by(self, sure: tuple[str, ...]) -> tuple[str, ...]:
        """By default a tie enriches nobody: it would make two namesakes ever more alike."""
        return sure if self.rules.strategy.iterative and (len(sure) == 1 or self.rules.ties == Ties.ENRICH) else ()

    def _table(self, mentions: Sequence[Mention], authorities: Collection[str]) -> Table | None:
        pairs = sum(min(len(mention.candidates), len(authorities)) for mention in mentions)
        if not pairs or pairs < max(LARGE, CROWDED * len(mentions)):
            return None
        xs, ys = [self._mentions[m.iri] for m in mentions], [self.authorities[iri] for iri in sorted(authorities)]
        return Table(xs, ys, [mention.candidates for mention in mentions])

    def _firing(
        self, mentions: Sequence[Mention], changed: set[str], rules: Sequence[Rule]
    ) -> dict[str, list[str]] | None:
        """In a large block, each mention's few candidates for which one of the rules fires."""
        if not (table := self._table(mentions, changed)):
            return None
        found, places = defaultdict(list), np.flatnonzero(table.strongest(rules) < len(rules))
        for row, column in zip(table.rows[places].tolist(), table.columns[places].tolist(), strict=True):
            found[mentions[row].iri].append(table.ys[column].reference.iri)
        return found

    def sure_for(self, mention: str) -> tuple[str, ...]:
        """The authorities that the mention surely is, so far. More than one is a tie."""
        return self._settled[mention][1] if mention in self._settled else ()

    def outcomes(self, in_full: bool) -> dict[str, Outcome]:
        # Where the link is sure, all that matters of another candidate is whether it is surely someone else.
        confirmed, others = [], []
        for mention in self.block.mentions:
            if not in_full and self.sure_for(mention.iri) == (mention.linked_to,):
                confirmed.append(mention)
            else:
                others.append(mention)
        found = self._outcomes_of(confirmed, brief=True) | self._outcomes_of(others, brief=False)
        return {mention.iri: found[mention.iri] for mention in self.block.mentions}

    def _outcomes_of(self, mentions: Sequence[Mention], brief: bool) -> dict[str, Outcome]:
        against = [rule for rule in self.rules.difference if not brief or rule.level >= self.rules.thresholds[1]]
        tabled = self._tabled([mention for mention in mentions if mention.candidates], against, brief)
        found = {}
        for mention in mentions:
            verdict_on = partial(self._verdict, mention, against, brief)
            if mention.iri in tabled:
                found[mention.iri] = self._outcome(mention, tabled[mention.iri], verdict_on)
            else:
                verdicts = Verdicts({iri: verdict_on(iri) for iri in mention.candidates})
                found[mention.iri] = self._outcome(mention, verdicts, None)
        return found

    def _verdict(self, mention: Mention, against: Sequence[Rule], brief: bool, iri: str) -> StrongestRules:
        if iri in self.sure_for(mention.iri) or iri in self.ruled.get(mention.iri, ()):
            return self.seen[mention.iri][iri]
        difference = (pair := self.pair(mention.iri, iri)).strongest(against)
        return StrongestRules(pair.strongest(self.rules.identity) if difference or not brief else None, difference)

    def _tabled(self, mentions: Sequence[Mention], against: Sequence[Rule], brief: bool) -> dict[str, Verdicts]:
        if not (table := self._table(mentions, self.authorities.keys())):
            return {}
        identity, differences = self.rules.identity, table.strongest(against)
        identities = table.strongest(identity, table.all[differences < len(against)] if brief else None)
        pros, cons = ([*(Firing(rule, ()) for rule in rules), None] for rules in (identity, against))
        shared = [StrongestRules(pro, con) for pro in pros for con in cons]
        codes = identities.astype(np.int32) * len(cons) + differences
        places = np.flatnonzero(codes < len(shared) - 1)
        ends, iris = (
            np.searchsorted(table.rows[places], np.arange(len(mentions) + 1)),
            [y.reference.iri for y in table.ys],
        )
        found = {}
        for row, mention in enumerate(mentions):
            own = places[ends[row] : ends[row + 1]]
            keys, values = (
                map(iris.__getitem__, table.columns[own].tolist()),
                map(shared.__getitem__, codes[own].tolist()),
            )
            found[mention.iri] = Verdicts(zip(keys, values, strict=True))
        return found

    def _outcome(self, mention: Mention, verdicts: Verdicts, exact: Callable[[str], StrongestRules] | None) -> Outcome:
        _, s2, s3 = self.rules.thresholds
        step, identified = self._settled.get(mention.iri, (None, ()))
        if exact:
            linked = [mention.linked_to] if mention.linked_to and mention.linked_to in self.authorities else []
            verdicts |= {iri: exact(iri) for iri in (*identified, *linked, *self.ruled.get(mention.iri, ()))}
        if not identified:
            best = _best(mention, verdicts, self.breaches, s2)
            identified = self._untied(mention, tuple(iri for iri, v in best.items() if level(v.difference) <= s3))
            verdicts |= {iri: exact(iri) for iri in identified} if exact else {}
        different = [iri for iri, (pro, con) in verdicts.items() if con and con.rule.level >= s2 and level(pro) <= s3]
        enriched = self._enriched_by(identified) if step else ()
        return Outcome(verdicts, identified, tuple(sorted(different)), step, exact or verdicts.__getitem__, enriched)


def pairs_worth_trying(
    pairs: Sequence[tuple[str, str]], profiles: Mapping[str, Profile], rules: Sequence[Rule]
) -> Sequence[tuple[str, str]]:
    """Of many sorted pairs of authorities, those for which one of the rules fires. A few pairs are all kept."""
    if not pairs or len(pairs) < max(LARGE, CROWDED * len(profiles)):
        return pairs
    partners: dict[str, list[str]] = {iri: [] for iri in sorted(profiles)}
    for first, second in pairs:
        partners[first].append(second)
    in_order = [profiles[iri] for iri in partners]
    strongest = Table(in_order, in_order, list(partners.values())).strongest(rules)
    return [pairs[place] for place in np.flatnonzero(strongest < len(rules))]


def _best(
    mention: Mention, verdicts: Mapping[str, StrongestRules], breaches: Breaches, least: int
) -> dict[str, StrongestRules]:
    """The candidates that no other beats, if they reach the threshold and break no constraint."""
    reaching = {iri: pro.rule.level for iri, (pro, _) in verdicts.items() if pro and pro.rule.level >= least}
    top = max(reaching.values(), default=0)
    return {
        iri: verdicts[iri] for iri in sorted(reaching) if reaching[iri] == top and (mention.iri, iri) not in breaches
    }
