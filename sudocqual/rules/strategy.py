"""Running a rule set's strategy on one block, until no more links become sure."""

from collections.abc import Collection, Mapping, Sequence
from itertools import combinations

from sudocqual.evidence.result import Evidence
from sudocqual.model import Block, Breaches, Mention
from sudocqual.rules.engine import Survey
from sudocqual.rules.ruleset import RuleSet
from sudocqual.rules.steps import Outcome, Steps
from sudocqual.rules.users_steps import UsersSteps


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

    The engine surveys the block after the first step. `evidence` is worked out here if it is not given.
    """
    evidence = evidence or rules.engine.weigh([block], rules)[0]
    run = (UsersSteps if rules.strategy.choose else Steps)(block, rules, breaches, evidence)
    gained = run.step(set(run.authorities))
    found = rules.engine.survey(run, evidence, incompatible)
    if found.changes_every_profile:
        gained = {iri: gained.get(iri, []) for iri in run.authorities}
    while gained:
        for iri, new in gained.items():
            run.authorities[iri] = run.authorities[iri].enriched(new, found.for_criteria.get(iri))
        gained = run.step(set(gained))
    # Without a survey, the evidence for other candidates is what tells a duplicate from a namesake.
    return run.outcomes(in_full=not (found.was_made and rules.duplicates)), found


def sure_before(block: Block, outcomes: Mapping[str, Outcome], authority: str, step: int | None) -> Sequence[Mention]:
    """The mentions that had enriched an authority before a step, or in the end, in the order that they did."""
    found = [
        (outcome.step, mention)
        for mention in block.mentions
        if (outcome := outcomes[mention.iri]).step and authority in outcome.enriched
    ]
    return [mention for when, mention in sorted(found, key=lambda row: row[0]) if step is None or when < step]
