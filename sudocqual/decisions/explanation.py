"""Why a decision was made: attribute values, criteria and rules, as text."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from sudocqual.criteria.definitions import Criterion, Filter, Finding, Profile
from sudocqual.decisions.block_result import BlockResult
from sudocqual.decisions.links import STATUS_WORDS, LinkDecision, label
from sudocqual.decisions.wording import wording_for
from sudocqual.model import Breaches, Mention, Reference
from sudocqual.rules.firing import Pair, level
from sudocqual.rules.ruleset import RuleSet
from sudocqual.rules.steps import StrongestRules
from sudocqual.rules.strategy import run_strategy, sure_before
from sudocqual.text.messages import _, in_capitals, listed, plural
from sudocqual.text.words import shorten

_IN_FULL = 3
"""Candidates shown in full, besides the linked and the sure authority."""
_VALUES_SHOWN = 8


class Explainer:
    def __init__(
        self,
        result: BlockResult,
        rules: RuleSet,
        forbidden: Breaches,
        breaches: Breaches,
        incompatible: Collection[tuple[str, str]],
    ) -> None:
        self.result, self.rules, self.breaches = result, rules, breaches
        self.outcomes, self.survey = run_strategy(result.block, rules, forbidden, incompatible)
        self.evidence = self.survey.evidence
        self.by_iri = {authority.iri: authority for authority in result.block.authorities}

    def mention(self, mention: Mention, decision: LinkDecision) -> Iterator[str]:
        yield _("Mention “{name}” <{iri}>", name=mention.name, iri=mention.iri)
        yield _("  {status}: {reason}", status=in_capitals(STATUS_WORDS[decision.status]), reason=decision.reason)
        if decision.rule:
            yield _(
                "  Decided by [{rule}], with certainty {certainty}.", rule=decision.rule, certainty=decision.certainty
            )
        yield from self.survey.explain_group(mention)
        yield from _attributes(mention)
        if not mention.is_contribution:
            yield wording_for(mention).not_own_work
            return
        verdicts = self._verdicts(mention)
        ranked = sorted(verdicts, key=lambda iri: (-level(verdicts[iri].identity), -self._probability(mention, iri)))
        linked_or_sure = [iri for iri in (mention.linked_to, decision.same_as) if iri and iri in verdicts]
        shown = dict.fromkeys([*linked_or_sure, *ranked[:_IN_FULL]])
        for iri in shown:
            yield ""
            yield from self._candidate(mention, decision, iri)
        if others := [iri for iri in ranked if iri not in shown]:
            yield ""
            yield _("Other candidates, with their strongest rules:")
        for iri in others:
            strongest = [firing.rule for firing in verdicts[iri] if firing]
            fired = [f"{rule.conclusion} {rule.certainty} [{rule.name}]" for rule in strongest]
            yield _indented(2, listed([label(self.by_iri[iri]), listed(fired) or _("none fires")], ": "))

    def _probability(self, mention: Mention, iri: str) -> float:
        return self.survey.probability(mention.iri, iri) or 0

    def _verdicts(self, mention: Mention) -> dict[str, StrongestRules]:
        """The strongest rules for every candidate. For a sure link, the strategy has not worked them all out."""
        outcome, rules = self.outcomes[mention.iri], self.rules
        verdicts = {}
        for iri in mention.candidates:
            authority, _sure_links = self._profile(iri, None)
            pair = Pair(Profile(mention, rules.attributes, evidence=self.evidence), authority)
            verdicts[iri] = StrongestRules(pair.strongest(rules.identity), pair.strongest(rules.difference))
        return verdicts | {iri: outcome.verdicts[iri] for iri in outcome.identified}

    def _profile(self, iri: str, step: int | None) -> tuple[Profile, int]:
        """An authority as it stood before a step, or in the end, with the number of its sure links."""
        sure = sure_before(self.result.block, self.outcomes, iri, step)
        anchoring = None if step == 1 else self.survey.for_criteria.get(iri)
        return Profile(self.by_iri[iri], self.rules.attributes, sure, anchoring, self.evidence), len(sure)

    def _candidate(self, mention: Mention, decision: LinkDecision, iri: str) -> Iterator[str]:
        rules, outcome = self.rules, self.outcomes[mention.iri]
        # Its own authority is shown as it stood then: a mention is never evidence for itself.
        step = outcome.step if iri in outcome.identified else None
        x = Profile(mention, rules.attributes, evidence=self.evidence)
        y, sure = self._profile(iri, step)
        headline = [_("Authority {authority}", authority=label(self.by_iri[iri]))]
        if iri == mention.linked_to:
            headline.append(_("linked"))
        if iri == decision.same_as:
            headline.append(_("sure"))
        if iri in decision.different_from:
            headline.append(_("ruled out"))
        yield listed(headline)
        yield from _attributes(y.reference)
        links = plural("{n:,} sure link", "{n:,} sure links", n=sure)
        if step:
            yield _("  Computed from {links}, at step {step}:", links=links, step=step)
        else:
            yield _("  Computed from {links}:", links=links)
        yield from _rows((name, y[name]) for name, computed in rules.attributes.items() if computed)

        yield from self.survey.explain_match(mention.iri, iri)
        pair = Pair(x, y)
        findings = {
            name: pair.finding(predicate)
            for name, predicate in rules.predicates.items()
            if isinstance(predicate, Criterion)
        }
        yield _("  Criteria:")
        yield from (_row(name, finding) for name, finding in findings.items() if finding)
        if missing := [name for name, finding in findings.items() if not finding]:
            yield _("    not comparable: {criteria}", criteria=", ".join(missing))
        for side, whose in enumerate((_("the mention"), _("the authority"))):
            if holding := _filters_that_hold(pair, side, rules):
                yield _("  Filters that hold for {whose}: {filters}", whose=whose, filters=", ".join(holding))
        firings = list(pair.firings(rules.identity + rules.difference))
        yield _("  Rules that fire:") if firings else _("  No rule fires.")
        yield from (f"    [{firing.rule.name}] {firing.rule.text}" for firing in firings)
        if breach := self.breaches.get((mention.iri, iri)):
            yield _(
                "  Breaks the constraint {constraint}: {fault}.", constraint=breach.constraint, fault=breach.message
            )

    def authority(self, iri: str) -> Iterator[str]:
        decision = next(a for a in self.result.authorities if a.authority == iri)
        yield _("Authority {authority}", authority=label(self.by_iri[iri]))
        if decision.duplicate_of:
            yield _("  SUSPECTED DUPLICATE")
        if decision.mixed:
            yield _("  MIXED")
        yield from (_indented(2, reason) for reason in decision.reasons)
        yield from _attributes(self.by_iri[iri])
        links = [link for link in self.result.links if iri in (link.linked_to, link.same_as)]
        yield plural(
            "  {n:,} mention linked to it, or sure to be its own:",
            "  {n:,} mentions linked to it, or sure to be its own:",
            n=len(links),
        )
        for link in sorted(links, key=lambda link: link.status.rank):
            yield _(
                "    {status:11} “{title}” <{iri}>",
                status=STATUS_WORDS[link.status],
                title=shorten(link.title),
                iri=link.mention,
            )
            yield _indented(16, link.reason)


def _filters_that_hold(pair: Pair, side: int, rules: RuleSet) -> list[str]:
    names = []
    for predicate in rules.predicates.values():
        if isinstance(predicate, Filter):
            finding = pair.finding(predicate, side)
            if finding and finding.value == "yes":
                names.append(predicate.name)
    return names


def _indented(columns: int, text: str) -> str:
    return listed([" " * (columns - 1), text], " ")


def _row(name: str, finding: Finding) -> str:
    start = f"    {name:18} {finding.value:12}"
    return listed([start, finding.detail], " ") if finding.detail else start.rstrip()


def _attributes(reference: Reference) -> Iterator[str]:
    yield _("  Attributes:")
    yield from _rows(reference.attributes.items())


def _rows(values: Iterable[tuple[str, Any]]) -> Iterator[str]:
    return (f"    {name:18} {_shown(value)}" for name, value in sorted(values) if value)


def _shown(value: Any) -> str:
    if isinstance(value, Counter):
        value = [f"{item} ×{n}" if n > 1 else item for item, n in value.most_common()]
    elif isinstance(value, Mapping):
        value = [_shown(item) for item in value.values()]
    if not isinstance(value, list | tuple):
        return shorten(str(value), 240)
    items = [shorten(_item(item), 120) for item in value[:_VALUES_SHOWN]]
    if len(value) > _VALUES_SHOWN:
        items.append(f"and {len(value) - _VALUES_SHOWN:,} more")
    return " | ".join(items)


def _item(item: Any) -> str:
    parts = item if isinstance(item, tuple) else (item,)
    return " ".join(f"{part:.2g}" if isinstance(part, float) else str(part) for part in parts)
