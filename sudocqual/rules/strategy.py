"""Running a rule set's strategy on one block, until no more links become sure."""

from collections.abc import Collection, Mapping, Sequence
from itertools import combinations

from sudocqual.criteria.anchors import Anchoring
from sudocqual.evidence.result import Evidence
from sudocqual.model import Block, Breaches, Mention
from sudocqual.rules.ruleset import RuleSet
from sudocqual.rules.steps import Outcome, Steps
from sudocqual.rules.survey import Survey
from sudocqual.rules.users_steps import UsersSteps
from sudocqual.rules.with_model import evidence_for, twins_by_evidence


def twins(outcome: Outcome, incompatible: Collection[tuple[str, str]]) -> bool:
    """Whether a tie suggests duplicates: no constraint parts the tied, and none owes its place to the link."""
    if len(outcome.identified) < 2:
        return False
    firings = filter(None, (outcome.verdicts[iri].identity for iri in outcome.identified))
    by_link = any(name == "linked" for firing in firings for name, _ in firing.evidence)
    parted = any(pair in incompatible for pair in combinations(outcome.identified, 2))
    return not by_link and not parted


def run_strategy(
    block: Block,
    rules: RuleSet,
    breaches: Breaches,
    incompatible: Collection[tuple[str, str]] = (),
    evidence: Evidence | None = None,
) -> tuple[dict[str, Outcome], Survey]:
    """Each step sees only the steps before it, so the order of mentions does not matter.

    Rules that read cores get their survey after the first step. `evidence` is worked out here if it is not given.
    """
    evidence = evidence or evidence_for([block], rules)[0]
    run = (UsersSteps if rules.strategy.choose else Steps)(block, rules, breaches, evidence)
    found = Survey()
    gained = run.step(set(run.authorities))
    if evidence:
        found = _survey_with_model(evidence, rules, breaches, incompatible)
    elif rules.grouping and not rules.blind and (block.authorities or len(block.mentions) > 1):
        found = run.survey(incompatible)
    if found.anchorings or found.parts:
        gained = {iri: gained.get(iri, []) for iri in run.authorities}
    while gained:
        for iri, new in gained.items():
            run.authorities[iri] = run.authorities[iri].enriched(new, found.anchorings.get(iri))
        gained = run.step(set(gained))
    # Without a survey, the evidence for other candidates is what tells a duplicate from a namesake.
    return run.outcomes(in_full=not (found.was_made and rules.duplicates)), found


def _survey_with_model(
    evidence: Evidence, rules: RuleSet, breaches: Breaches, incompatible: Collection[tuple[str, str]]
) -> Survey:
    twins = twins_by_evidence(evidence, rules, incompatible)
    duplicates = {pair: firing for pair, firing in twins.items() if firing.rule.level >= rules.thresholds[1]}
    anchorings: Mapping[str, Anchoring] = {}
    if rules.cores and evidence.block.authorities:
        by_records = Steps(evidence.block, rules.cores, breaches, None)
        by_records.step(set(by_records.authorities))
        anchorings = by_records.survey(incompatible).anchorings
    return Survey(anchorings=anchorings, twins=twins, duplicates=duplicates, evidence=evidence)


def sure_before(block: Block, outcomes: Mapping[str, Outcome], authority: str, step: int | None) -> Sequence[Mention]:
    """The mentions that had enriched an authority before a step, or in the end, in the order that they did."""
    found = [
        (outcome.step, mention)
        for mention in block.mentions
        if (outcome := outcomes[mention.iri]).step and authority in outcome.enriched
    ]
    return [mention for when, mention in sorted(found, key=lambda row: row[0]) if step is None or when < step]
