"""The engine of release 0.1.0 behind the interface that all engines have."""

from collections.abc import Collection, Mapping, Sequence

from sudocqual.cores.criteria import FOREIGN, NEAR, Anchoring
from sudocqual.cores.survey import Cores, anchorings_for, find_cores
from sudocqual.criteria.definitions import Profile
from sudocqual.evidence.result import Evidence
from sudocqual.model import Authority, Block, Mention, unordered
from sudocqual.rules.engine import RETIRED_CRITERIA, Engine, Pairs, Survey
from sudocqual.rules.firing import Pair, level
from sudocqual.rules.reasons import because
from sudocqual.rules.ruleset import RuleSet
from sudocqual.rules.steps import Steps

_SOLID_CORE = 5


class CoresEngine(Engine):
    criteria_that_read_links = Engine.criteria_that_read_links | RETIRED_CRITERIA

    def survey(self, steps: Steps, evidence: Evidence | None, incompatible: Pairs) -> Survey:
        block, rules, cores = steps.block, steps.rules, Cores()
        if rules.grouping and not rules.blind and (block.authorities or len(block.mentions) > 1):
            vouched = _vouched(steps, incompatible)
            cores = find_cores(block, rules, vouched, _refused(steps, vouched), incompatible)
        return _CoresSurvey(block, rules, cores)

    def for_criteria(
        self, new: Mention, bibliographies: Mapping[str, Sequence[Mention]], rules: RuleSet
    ) -> Mapping[str, Anchoring]:
        return {} if RETIRED_CRITERIA.isdisjoint(rules.predicates) else anchorings_for(new, bibliographies, rules)


def _vouched(steps: Steps, incompatible: Pairs) -> dict[str, str]:
    """Each sure mention's authority. One that is linked to a possible duplicate needs the best evidence to leave it."""
    vouched = {}
    for mention in steps.block.mentions:
        sure, linked = steps.sure_for(mention.iri), mention.linked_to
        for iri in sure:
            has_best_evidence = level(steps.seen[mention.iri][iri].identity) == len(steps.rules.scale)
            may_move = has_best_evidence or not linked or unordered(iri, linked) in incompatible
            if iri == linked or (may_move and len(sure) < 2):
                vouched[mention.iri] = iri
    return vouched


def _refused(steps: Steps, vouched: Collection[str]) -> dict[str, bool]:
    """The mentions whose link the authority's record speaks against, each with whether it rules the link out."""
    _, s2, s3 = steps.rules.thresholds
    doubts = [rule for rule in steps.rules.difference if rule.level > s3]
    refused = {}
    for mention in steps.block.mentions:
        if mention.iri in vouched or not (linked := mention.linked_to):
            continue
        if reviewed := steps.ruled.get(mention.iri, {}).get(linked):
            refused[mention.iri] = bool(reviewed.difference)
        elif linked in steps.authorities:
            breach = steps.breaches.get((mention.iri, linked))
            doubt = steps.pair(mention.iri, linked).strongest(doubts)
            if breach or doubt:
                refused[mention.iri] = bool(breach and breach.certain) or level(doubt) >= s2
    return refused


class _CoresSurvey(Survey):
    def __init__(self, block: Block, rules: RuleSet, cores: Cores) -> None:
        super().__init__(block, rules)
        self._cores = cores
        self.was_made = bool(cores.parts)
        self.twins = cores.twins
        self.persons = [group.mentions for group in cores.outside]
        self.for_criteria = cores.anchorings
        self.changes_every_profile = bool(cores.anchorings or cores.parts)

    def is_duplicate(self, pair: tuple[str, str]) -> bool:
        return pair in self._cores.duplicates

    def signs_against(self, mention: str, authority: str) -> int:
        if not (anchoring := self._cores.anchorings.get(authority)):
            return 0
        is_drawn_elsewhere = anchoring.strongest.get(mention, 0) >= NEAR["ahead"].likeness
        if not (place := anchoring.places.get(mention)):
            return int(is_drawn_elsewhere)
        is_alien = place.likeness < FOREIGN / 2
        is_outweighed = place.size > 2 and anchoring.size >= _SOLID_CORE and place.likeness < FOREIGN
        return sum([is_drawn_elsewhere, is_alien, is_outweighed])

    def own_documents(self, authority: str) -> Collection[str]:
        parts = self._cores.parts.get(authority)
        return {mention.iri for mention in parts.own} if parts and parts.core else ()

    def is_presumed(self, authority: str) -> bool:
        return authority in self._cores.parts and self._cores.parts[authority].anchor == "presumed"

    def cites(self, authority: Authority, mention: Mention) -> bool:
        if not (source := self.rules.predicates.get("source")):
            return False
        pair = Pair(Profile(mention, self.rules.attributes), Profile(authority, self.rules.attributes))
        finding = pair.finding(source)
        return finding is not None and finding.value == "cited"

    def tie_within(self, person: int) -> str:
        group = self._cores.outside[person]
        return because(group.joins[group.key])

    def is_none_of(self, mention: str, authorities: Sequence[str]) -> bool:
        """An authority with neither documents nor a source may be anybody's."""
        with_source = {record.iri for record in self.block.authorities if "sourceNote" in record.attributes}
        return all(self._cores.parts[iri].own or iri in with_source for iri in authorities)
