"""The steps of a strategy that a user has declared."""

from collections.abc import Mapping

from sudocqual.errors import RuleError
from sudocqual.model import Mention
from sudocqual.rules.declared_strategy import Certainties, Choice
from sudocqual.rules.firing import level
from sudocqual.rules.ruleset import RuleSet
from sudocqual.rules.steps import NO_RULES, Outcome, Steps, StrongestRules, Verdicts


class UsersSteps(Steps):
    """A declared function stands in for the thresholds. Reviews and constraints still have the last word."""

    def step(self, changed: set[str]) -> dict[str, list[Mention]]:
        self._steps += 1
        gained: dict[str, list[Mention]] = {}
        for mention in self.block.mentions:
            if mention.iri not in self._settled and changed.intersection(mention.candidates):
                self.seen[mention.iri] |= self.ruled.get(mention.iri, {})
                for iri in changed.intersection(mention.candidates):
                    self.seen[mention.iri][iri] = self._verdict(mention, self.rules.difference, brief=False, iri=iri)
                if sure := self._choice(mention, self.seen[mention.iri]).same:
                    self._settle(mention, tuple(sure), gained)
        return gained

    def outcomes(self, in_full: bool) -> dict[str, Outcome]:
        outcomes = {}
        for mention in self.block.mentions:
            step, sure = self._settled.get(mention.iri, (None, ()))
            against = self.rules.difference
            verdicts = Verdicts(
                {iri: self._verdict(mention, against, brief=False, iri=iri) for iri in mention.candidates}
            )
            different = tuple(iri for iri in self._choice(mention, verdicts).different if iri not in sure)
            outcomes[mention.iri] = Outcome(
                verdicts, sure, different, step, verdicts.__getitem__, self._enriched_by(sure)
            )
        return outcomes

    def _choice(self, mention: Mention, verdicts: Mapping[str, StrongestRules]) -> Choice:
        ruled = self.ruled.get(mention.iri, {})
        unreviewed = {iri: verdicts[iri] for iri in sorted(mention.candidates) if iri not in ruled}
        same, different = _asked(self.rules, unreviewed) if unreviewed else Choice()
        confirmed = [iri for iri, verdict in ruled.items() if verdict.identity]
        return Choice(
            confirmed or sorted({iri for iri in same if (mention.iri, iri) not in self.breaches}),
            sorted({*different, *(iri for iri, verdict in ruled.items() if verdict.difference)}),
        )


def _asked(rules: RuleSet, verdicts: Mapping[str, StrongestRules]) -> Choice:
    """The choice of the user's function, checked. Every sure answer needs a rule, since the rule gives its reason."""
    assert rules.strategy.choose
    culprit = f"the strategy '{rules.strategy.name}'"
    candidates = [Certainties(iri, level(pro), level(con)) for iri, (pro, con) in verdicts.items()]
    try:
        choice = rules.strategy.choose(candidates, rules.thresholds)
    except Exception as error:
        raise RuleError(f"{culprit} failed: {type(error).__name__}: {error}") from error
    if not isinstance(choice, Choice) or not all(isinstance(side, list | tuple | set) for side in choice):
        raise RuleError(f"{culprit} must return a Choice of two lists of authorities, not {choice!r}.")
    for iri in choice.same:
        if not verdicts.get(iri, NO_RULES).identity or iri in choice.different:
            raise RuleError(f"{culprit} put {iri} in 'same', but no linkID rule holds, or it is in 'different' too.")
    for iri in choice.different:
        if not verdicts.get(iri, NO_RULES).difference:
            raise RuleError(f"{culprit} put {iri} in 'different', but no linkDI rule holds.")
    return choice
