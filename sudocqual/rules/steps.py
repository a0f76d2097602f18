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
"""The name that a reviewer's decision bears in the place of a rule's."""
LARGE, CROWDED = 400, 3
"""A block with `LARGE` pairs in all, and `CROWDED` pairs for each mention, has its rules run on a table."""
_PAIRS_KEPT = 100_000  # Their findings serve again at later steps; this bounds the memory that they take.


class StrongestRules(NamedTuple):
    """The strongest linkID and linkDI rules for one pair: V^ID and V^DI."""

    identity: Firing | None
    difference: Firing | None


NO_RULES = StrongestRules(None, None)


class Verdicts(dict[str, StrongestRules]):
    """The strongest rules for each of a mention's candidates. A candidate for which none fires may be left out."""

    def __missing__(self, iri: str) -> StrongestRules:
        return NO_RULES


@dataclass(frozen=True)
class Outcome:
    """What the strategy found for one mention."""

    verdicts: Mapping[str, StrongestRules]
    """The strongest rules for each candidate. For its own authority, they are those before the mention enriched it."""
    identified: tuple[str, ...]
    """The authorities that the mention surely is: its pairs in the paper's ID_S. More than one is a tie."""
    different: tuple[str, ...]
    """The authorities that it surely is not: its pairs in the paper's DI_S."""
    step: int | None
    """The step at which it became sure; None if it did not, or only in the final completion."""
    in_full: Callable[[str], StrongestRules]
    """Gives a candidate's verdict with its evidence. In a large block, most of `verdicts` come without it."""
    enriched: tuple[str, ...] = ()
    """The authorities that gained its attributes."""


def _review_firings(rules: RuleSet) -> tuple[Firing, Firing]:
    """The firings that stand for a reviewer's “same” and “different”, both at the top of the scale."""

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
    verdicts = dict.fromkeys(ruling.unsure, NO_RULES)
    verdicts |= dict.fromkeys(mention.candidates if elsewhere else ruling.different, StrongestRules(None, different))
    if ruling.same:
        verdicts[ruling.same[0]] = StrongestRules(same, None)
    return {iri: verdict for iri, verdict in verdicts.items() if iri in mention.candidates}


class Steps:
    """One run of the strategy on a block: the authorities as enriched so far, and the mentions that are settled."""

    def __init__(self, block: Block, rules: RuleSet, breaches: Breaches, evidence: Evidence | None) -> None:
        self.block, self.rules, self.breaches = block, rules, breaches
        self.authorities = {a.iri: Profile(a, rules.attributes, evidence=evidence) for a in block.authorities}
        self._mentions = {
            mention.iri: Profile(mention, rules.attributes, evidence=evidence)
            for mention in block.mentions
            if mention.candidates
        }
        self.seen: dict[str, dict[str, StrongestRules]] = {mention.iri: Verdicts() for mention in block.mentions}
        """By mention, the strongest rules for each candidate that has been tried."""
        self._settled: dict[str, tuple[int, tuple[str, ...]]] = {}
        """By mention, the step at which it became sure, and its authorities."""
        self._pairs: dict[tuple[str, str], Pair] = {}
        self._steps = 0
        self.ruled: dict[str, dict[str, StrongestRules]] = {}
        """By mention, the verdicts that reviewers have given."""
        for mention in block.mentions:
            if verdicts := _by_review(mention, block, rules):
                self.ruled[mention.iri] = verdicts

    def pair(self, mention: str, authority: str) -> Pair:
        if pair := self._pairs.get((mention, authority)):
            return pair.against(self.authorities[authority])
        pair = Pair(self._mentions[mention], self.authorities[authority])
        if len(self._pairs) < _PAIRS_KEPT:
            self._pairs[mention, authority] = pair
        return pair

    def step(self, changed: set[str]) -> dict[str, list[Mention]]:
        """Tries the `changed` authorities again, and gives the mentions that become sure, by authority.

        Rules weaker than S1 cannot matter yet.
        """
        self._steps += 1
        s1, top = self.rules.thresholds.s1, len(self.rules.scale)
        strong = [rule for rule in self.rules.identity if rule.level >= s1]
        strongest = [rule for rule in self.rules.identity if rule.level >= top]
        gained: dict[str, list[Mention]] = {}
        unsettled = [
            mention for mention in self.block.mentions if mention.candidates and mention.iri not in self._settled
        ]
        shortlists = self._shortlists(unsettled, changed, strong)
        for mention in unsettled:
            seen, ruled = self.seen[mention.iri], self.ruled.get(mention.iri, {})
            seen |= ruled
            if confirmed := next((iri for iri, verdict in ruled.items() if verdict.identity), None):
                self._settle(mention, (confirmed,), gained)
                continue
            for iri in changed.intersection(seen).difference(ruled):
                del seen[iri]
            candidates = mention.candidates if shortlists is None else shortlists.get(mention.iri, ())
            to_try = changed.intersection(candidates).difference(ruled)
            rules = strong
            for iri in sorted(to_try, key=lambda iri: iri != mention.linked_to):
                pair = self.pair(mention.iri, iri)
                identity = pair.strongest(rules)
                seen[iri] = StrongestRules(identity, identity and pair.strongest(self.rules.difference))
                if level(identity) == top > level(seen[iri].difference) and (mention.iri, iri) not in self.breaches:
                    rules = strongest  # It is sure now, and the others can only tie.
            best = _best(mention, seen, self.breaches, s1)
            if sure := tuple(
                iri for iri, verdict in best.items() if level(verdict.identity) > level(verdict.difference)
            ):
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
        """The authorities that gain a sure mention. By default a tie enriches none, or namesakes would grow alike."""
        if self.rules.strategy.iterative and (len(sure) == 1 or self.rules.ties == Ties.ENRICH):
            return sure
        return ()

    def _table(self, mentions: Sequence[Mention], authorities: Collection[str]) -> Table | None:
        """A table of the mentions against the authorities, or None where there are too few pairs for it to pay."""
        pairs = sum(min(len(mention.candidates), len(authorities)) for mention in mentions)
        if not pairs or pairs < max(LARGE, CROWDED * len(mentions)):
            return None
        xs = [self._mentions[mention.iri] for mention in mentions]
        ys = [self.authorities[iri] for iri in sorted(authorities)]
        return Table(xs, ys, [mention.candidates for mention in mentions])

    def _shortlists(
        self, mentions: Sequence[Mention], changed: set[str], rules: Sequence[Rule]
    ) -> dict[str, list[str]] | None:
        """In a large block, each mention's few candidates for which one of the rules fires."""
        if not (table := self._table(mentions, changed)):
            return None
        shortlists = defaultdict(list)
        places = np.flatnonzero(table.strongest(rules) < len(rules))
        for row, column in zip(table.rows[places].tolist(), table.columns[places].tolist(), strict=True):
            shortlists[mentions[row].iri].append(table.ys[column].reference.iri)
        return shortlists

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
        outcomes = self._outcomes_of(confirmed, brief=True) | self._outcomes_of(others, brief=False)
        return {mention.iri: outcomes[mention.iri] for mention in self.block.mentions}

    def _outcomes_of(self, mentions: Sequence[Mention], brief: bool) -> dict[str, Outcome]:
        against = [rule for rule in self.rules.difference if not brief or rule.level >= self.rules.thresholds.s2]
        tabled = self._tabled([mention for mention in mentions if mention.candidates], against, brief)
        outcomes = {}
        for mention in mentions:
            verdict_on = partial(self._verdict, mention, against, brief)
            if mention.iri in tabled:
                outcomes[mention.iri] = self._outcome(mention, tabled[mention.iri], verdict_on)
            else:
                verdicts = Verdicts({iri: verdict_on(iri) for iri in mention.candidates})
                outcomes[mention.iri] = self._outcome(mention, verdicts, None)
        return outcomes

    def _verdict(self, mention: Mention, against: Sequence[Rule], brief: bool, iri: str) -> StrongestRules:
        if iri in self.sure_for(mention.iri) or iri in self.ruled.get(mention.iri, ()):
            return self.seen[mention.iri][iri]
        pair = self.pair(mention.iri, iri)
        difference = pair.strongest(against)
        if brief and not difference:
            return NO_RULES
        return StrongestRules(pair.strongest(self.rules.identity), difference)

    def _tabled(self, mentions: Sequence[Mention], against: Sequence[Rule], brief: bool) -> dict[str, Verdicts]:
        """In a large block, each mention's verdicts without their evidence. It is empty for a small block."""
        if not (table := self._table(mentions, self.authorities.keys())):
            return {}
        differences = table.strongest(against)
        wanted = table.all[differences < len(against)] if brief else None
        identities = table.strongest(self.rules.identity, wanted)

        # Pairs with the same two rules share one verdict, which a code stands for. The last is that no rule fires.
        pros = [*(Firing(rule, ()) for rule in self.rules.identity), None]
        cons = [*(Firing(rule, ()) for rule in against), None]
        verdict_of_code = [StrongestRules(pro, con) for pro in pros for con in cons]
        codes = identities.astype(np.int32) * len(cons) + differences
        fired = np.flatnonzero(codes < len(verdict_of_code) - 1)

        row_starts = np.searchsorted(table.rows[fired], np.arange(len(mentions) + 1))
        iris = [y.reference.iri for y in table.ys]
        by_mention = {}
        for row, mention in enumerate(mentions):
            places = fired[row_starts[row] : row_starts[row + 1]]
            candidates = map(iris.__getitem__, table.columns[places].tolist())
            verdicts = map(verdict_of_code.__getitem__, codes[places].tolist())
            by_mention[mention.iri] = Verdicts(zip(candidates, verdicts, strict=True))
        return by_mention

    def _outcome(
        self, mention: Mention, verdicts: Verdicts, with_evidence: Callable[[str], StrongestRules] | None
    ) -> Outcome:
        """Completes a mention by S2 and S3. `with_evidence` is given where the verdicts come from a table."""
        _s1, s2, s3 = self.rules.thresholds
        step, identified = self._settled.get(mention.iri, (None, ()))
        if with_evidence:
            linked = [mention.linked_to] if mention.linked_to and mention.linked_to in self.authorities else []
            verdicts |= {iri: with_evidence(iri) for iri in (*identified, *linked, *self.ruled.get(mention.iri, ()))}
        if not identified:
            best = _best(mention, verdicts, self.breaches, s2)
            unopposed = tuple(iri for iri, verdict in best.items() if level(verdict.difference) <= s3)
            identified = self._untied(mention, unopposed)
            if with_evidence:
                verdicts |= {iri: with_evidence(iri) for iri in identified}
        different = [iri for iri, (pro, con) in verdicts.items() if con and con.rule.level >= s2 and level(pro) <= s3]
        enriched = self._enriched_by(identified) if step else ()
        in_full = with_evidence or verdicts.__getitem__
        return Outcome(verdicts, identified, tuple(sorted(different)), step, in_full, enriched)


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
    return [pairs[place] for place in np.flatnonzero(strongest < len(rules)).tolist()]


def _best(
    mention: Mention, verdicts: Mapping[str, StrongestRules], breaches: Breaches, least: int
) -> dict[str, StrongestRules]:
    """The candidates that no other beats, if they reach the threshold and break no constraint."""
    reaching = {iri: pro.rule.level for iri, (pro, _) in verdicts.items() if pro and pro.rule.level >= least}
    top = max(reaching.values(), default=0)
    return {
        iri: verdicts[iri] for iri in sorted(reaching) if reaching[iri] == top and (mention.iri, iri) not in breaches
    }
