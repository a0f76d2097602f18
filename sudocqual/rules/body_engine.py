"""The engine for corporate bodies and meetings. It has no model: the names and the periods decide."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from sudocqual.criteria.bodies.periods import line_of, period
from sudocqual.criteria.definitions import Profile
from sudocqual.evidence.result import Evidence
from sudocqual.model import Authority, Block, Mention
from sudocqual.rules.engine import Engine, Pairs, Survey
from sudocqual.rules.firing import Firing, Pair
from sudocqual.rules.reasons import rests_on
from sudocqual.rules.ruleset import RuleSet
from sudocqual.rules.steps import Steps
from sudocqual.text.messages import _


class BodySurvey(Survey):
    def __init__(self, block: Block, rules: RuleSet, incompatible: Pairs) -> None:
        super().__init__(block, rules)
        self.ties_suggest_duplicates = False
        self.twins = _twins(block, rules, incompatible)
        by_name = defaultdict(list)
        for mention in block.mentions:
            if not mention.linked_to and mention.naming.is_distinctive(mention.name):
                by_name[mention.name_key].append(mention)
        self.persons = list(by_name.values())

    def offer(self, firing: Firing, authority: str) -> str:
        if not rests_on(firing, "sameLine"):
            return ""
        return _("its name at the time was {authority}", authority=authority)

    def tie_within(self, person: int) -> str:
        return _("it is a distinctive name")

    def is_none_of(self, mention: str, authorities: Sequence[str]) -> bool:
        return not authorities


class BodyEngine(Engine):
    def survey(self, steps: Steps, evidence: Evidence | None, incompatible: Pairs) -> Survey:
        return BodySurvey(steps.block, steps.rules, incompatible)

    def widened(self, mention: Mention, authorities: Mapping[str, Authority], rules: RuleSet) -> Mention:
        """Adds a candidate's earlier or later names, where it did not bear its own at the document's date."""
        if period.name not in rules.predicates:
            return mention
        document = Profile(mention, rules.attributes)

        def timing(iri: str) -> str:
            finding = period.compare(document, Profile(authorities[iri], rules.attributes))
            return finding.value if finding else ""

        other_names: set[str] = set()
        for iri in mention.candidates:
            line = line_of(authorities[iri])
            if line and timing(iri) in period.against:
                other_names.update(line)
        fitting = {iri for iri in other_names if iri in authorities and timing(iri) not in period.against}
        return replace(mention, candidates=tuple(sorted({*mention.candidates, *fitting}))) if fitting else mention


def _twins(block: Block, rules: RuleSet, incompatible: Pairs) -> dict[tuple[str, str], Firing]:
    records = {authority.iri: authority for authority in block.authorities}
    twins = {}
    for a, b in block.namesakes():
        if (a, b) not in incompatible and records[a].rivals(records[b]):
            pair = Pair(Profile(records[a], rules.attributes), Profile(records[b], rules.attributes))
            if firing := pair.strongest(rules.duplicates):
                twins[a, b] = firing
    return twins
