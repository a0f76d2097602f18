"""Running a rule set's strategy on one block, until no more links become sure."""

from collections.abc import Collection, Mapping, Sequence
from itertools import combinations

from sudocqual.evidence.result import Evidence
from sudocqual.model import Block, Breaches, Mention
from sudocqual.rules.engine import Survey
from sudocqual.rules.reasons import rests_on
from sudocqual.rules.ruleset import RuleSet
from sudocqual.rules.steps import Outcome, Steps
from sudocqual.rules.users_steps import UsersSteps


def tie_suggests_duplicates(outcome: Outcome, incompatible: Collection[tuple[str, str]]) -> bool:
    """Whether several authorities tie, no constraint parts them, and none owes its place to the catalogue's link."""
    if len(outcome.identified) < 2:
        return False
    by_link = any(rests_on(outcome.verdicts[iri].identity, "linked") for iri in outcome.identified)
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
    kind_of_steps = UsersSteps if rules.strategy.choose else Steps
    steps = kind_of_steps(block, rules, breaches, evidence)
    gained = steps.step(set(steps.authorities))
    survey = rules.engine.survey(steps, evidence, incompatible)
    if survey.changes_every_profile:
        gained = {iri: gained.get(iri, []) for iri in steps.authorities}
    while gained:
        for iri, new in gained.items():
            steps.authorities[iri] = steps.authorities[iri].enriched(new, survey.for_criteria.get(iri))
        gained = steps.step(set(gained))
    # Without a survey, the evidence for other candidates is what tells a duplicate from a namesake.
    return steps.outcomes(in_full=not (survey.was_made and rules.duplicates)), survey


def sure_before(block: Block, outcomes: Mapping[str, Outcome], authority: str, step: int | None) -> Sequence[Mention]:
    """The mentions that had enriched an authority before a step, or in the end, in the order that they did."""
    step_of = {}
    for mention in block.mentions:
        outcome = outcomes[mention.iri]
        if outcome.step and authority in outcome.enriched and (step is None or outcome.step < step):
            step_of[mention.iri] = outcome.step
    enriching = [mention for mention in block.mentions if mention.iri in step_of]
    return sorted(enriching, key=lambda mention: step_of[mention.iri])
