"""The catalogue's link beside the computed ones: a status and a reason for each mention."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import filterfalse

from sudocqual.agents.types import TYPES
from sudocqual.decisions.links import LinkDecision, Status, label, named, priority_of
from sudocqual.decisions.other_mentions import decide_other
from sudocqual.decisions.wording import wording_for
from sudocqual.evidence.criteria import model_match, stranger_risk
from sudocqual.model import Authority, Block, Breach, Breaches, Mention, unordered
from sudocqual.rules.engine import Survey
from sudocqual.rules.firing import Firing, level
from sudocqual.rules.reasons import because, rests_on
from sudocqual.rules.ruleset import UNKNOWN, RuleSet
from sudocqual.rules.steps import Outcome
from sudocqual.rules.strategy import tie_suggests_duplicates
from sudocqual.text.messages import _, clause, listed, plural, sentence, with_and
from sudocqual.text.roles import relator

_KINDS = {
    str(kind): kind
    for kind in (
        _("a person"),
        _("a body"),
        _("a work"),
        _("a place"),
        _("a subject or a family"),
        _("an undifferentiated name"),
    )
}
_BY_LIKENESS = (model_match.name, "nearest")
"""The criterion of each engine that goes by how alike documents are."""


class Judge:
    """Decides on the mentions of one block, once the strategy has run."""

    def __init__(
        self,
        block: Block,
        rules: RuleSet,
        outcomes: Mapping[str, Outcome],
        breaches: Breaches,
        incompatible: Collection[tuple[str, str]],
        survey: Survey,
    ) -> None:
        self.rules, self.outcomes, self.breaches = rules, outcomes, breaches
        self.authorities = {authority.iri: authority for authority in block.authorities}
        self.incompatible = incompatible
        self.entangled = set(survey.twins) if survey.was_made and rules.duplicates else self._entangled()
        self.survey = survey
        self.contributors: Collection[tuple[str, str | None]] = ()
        """Documents with their sure contributors, once those are decided."""
        self._ruled_out: dict[str, set[str]] = {}
        """By mention, the authorities that a constraint rules out."""
        if self.authorities:
            for (mention, iri), breach in breaches.items():
                if breach.certain and iri in self.authorities:
                    self._ruled_out.setdefault(mention, set()).add(iri)

    def _entangled(self) -> set[tuple[str, str]]:
        """Two authorities are hard to tell apart when a sure mention of one has real evidence for the other."""
        return {
            unordered(sure, other)
            for outcome in self.outcomes.values()
            for sure in outcome.identified
            for other, verdict in outcome.verdicts.items()
            if level(verdict.identity) > self.rules.thresholds.s3
        }

    def excluded(self, mention: Mention) -> tuple[str, ...]:
        """The authorities that a rule or a constraint rules out for the mention."""
        if not mention.is_contribution:
            return tuple(sorted(self._ruled_out.get(mention.iri, ())))
        by_rules, by_shapes = self.outcomes[mention.iri].different, self._ruled_out.get(mention.iri)
        return tuple(sorted(by_shapes.intersection(mention.candidates).union(by_rules))) if by_shapes else by_rules

    def decide(self, mention: Mention) -> LinkDecision:
        decision = self._contribution(mention) if mention.is_contribution else self._other(mention)
        return self._with_other_links(decision) if decision.other_links else decision

    def _blank(self, mention: Mention, suggested: tuple[str, ...], different: tuple[str, ...]) -> LinkDecision:
        """The decision before it has a status and a reason."""
        return LinkDecision(
            mention=mention.iri,
            document=mention.document,
            linked_to=mention.linked_to,
            name=mention.name,
            title=mention.title,
            status=Status.UNVERIFIED,
            same_as=None,
            suggested=suggested,
            different_from=different,
            certainty=UNKNOWN,
            rule=None,
            reason="",
            stale_link=next(iter(mention.attributes.get("staleLink", ())), None),
            group=self.survey.group_id(mention.iri),
            kind=mention.kind,
            roles=tuple(sorted({code for role in mention.attributes.get("role", ()) if (code := relator(role))})),
            other_links=mention.attributes.get("otherLink", ()),
            agent_type=mention.agent_type,
        )

    def _other(self, mention: Mention) -> LinkDecision:
        blank, linked = self._blank(mention, mention.candidates, ()), mention.linked_to
        if linked and linked not in self.authorities:
            return _with_remarks(_linked_elsewhere(blank, mention), mention, None)
        breach = self.breaches.get((mention.iri, linked or ""))
        decision = decide_other(blank, mention, self.authorities, breach, self.contributors, self.rules.scale[0])
        return _with_remarks(decision, mention, self.authorities.get(linked or ""))

    def _with_other_links(self, decision: LinkDecision) -> LinkDecision:
        """Flags a field whose ids lead to several authorities. Only a cataloguer can tell which was meant."""
        others = with_and(named(iri, self.authorities) for iri in decision.other_links)
        reason = sentence(
            _("the field has conflicting ids, as it also leads to {others}", others=others), clause(decision.reason)
        )
        if decision.status == Status.ERRONEOUS:
            return replace(decision, reason=reason)
        suggested = tuple(dict.fromkeys(filter(None, (decision.same_as, *decision.suggested, *decision.other_links))))
        return replace(
            decision,
            status=Status.SUSPECT,
            same_as=None,
            suggested=suggested,
            different_from=tuple(iri for iri in decision.different_from if iri not in suggested),
            certainty=UNKNOWN,
            rule="conflictingIds",
            reason=reason,
            priority=max(decision.priority, 1),
        )

    def _contribution(self, mention: Mention) -> LinkDecision:
        outcome, different = self.outcomes[mention.iri], self.excluded(mention)
        blank = self._blank(mention, self._suggested(mention, outcome, different), different)
        if mention.linked_to is None:
            return self._unlinked(blank, outcome)
        if authority := self.authorities.get(mention.linked_to):
            decision = self._linked(blank, outcome, authority.iri)
            probability = self.survey.link_probability(mention.iri, authority.iri)
            if probability is not None:
                decision = self._with_probability(decision, probability, mention, authority)
            elif decision.status.is_flagged:
                decision = replace(decision, priority=self._priority(decision, outcome, authority.iri))
            return _with_remarks(self._with_offer(decision, outcome), mention, authority)
        return _with_remarks(_linked_elsewhere(blank, mention), mention, None)

    def _with_offer(self, decision: LinkDecision, outcome: Outcome) -> LinkDecision:
        """Adds the best suggestion to a flagged link's reason, if the engine has words for it."""
        if not decision.status.is_flagged or not decision.suggested or decision.suggested[0] == decision.linked_to:
            return decision
        best = decision.suggested[0]
        firing = outcome.verdicts[best].identity
        offer = self.survey.offer(firing, self._label(best)) if firing else ""
        return replace(decision, reason=sentence(clause(decision.reason), offer)) if offer else decision

    def _with_probability(
        self, decision: LinkDecision, probability: float, mention: Mention, authority: Authority
    ) -> LinkDecision:
        """Adds the link's probability and, for an unverified link, what keeps it from being sure."""
        settings, outcome = self.rules.settings, self.outcomes[mention.iri]
        against = outcome.verdicts[authority.iri].difference
        if authority.iri in (*outcome.different, *self._ruled_out.get(mention.iri, ())):
            probability = 0.0
        elif decision.status == Status.ERRONEOUS and decision.same_as:
            of_sure_authority = self.survey.probability(mention.iri, decision.same_as) or 0
            probability = min(probability, 1 - of_sure_authority, settings.doubtful_below)
        elif decision.status.is_flagged and not rests_on(against, stranger_risk.name):
            # The rule that flags it does not go by the model's risk, so it knows something that the model does not.
            probability = min(probability, settings.doubtful_below)
        probability = round(probability, 3)
        reason, worth_a_look = decision.reason, False
        if decision.status == Status.UNVERIFIED and (doubt := self.survey.doubts(mention, authority)):
            if decision.rule:
                reason = sentence(clause(reason), doubt)
            else:
                reason = sentence(listed([_("not enough to confirm the link"), doubt], ": "))
            worth_a_look = probability < settings.worth_a_look_below
        priority = priority_of(probability) if decision.status.is_flagged or worth_a_look else 0
        return replace(
            decision, reason=reason, link_probability=probability, priority=priority, worth_a_look=worth_a_look
        )

    def _priority(self, decision: LinkDecision, outcome: Outcome, linked: str) -> int:
        """Ranks a flagged link that has no probability.

        It gains a point for each level above S3 of the evidence for a rival, and of that against the linked authority,
        and one for each further sign.
        """
        s3 = self.rules.thresholds.s3
        rival_levels = [
            level(verdict.identity)
            for iri, verdict in outcome.verdicts.items()
            if iri != linked and unordered(iri, linked) not in self.entangled
        ]
        rival = max(rival_levels, default=0)
        is_ruled_out = linked in decision.different_from
        against = len(self.rules.scale) if is_ruled_out else level(outcome.verdicts[linked].difference)
        signs = self.survey.signs_against(decision.mention, linked)
        if (decision.mention, linked) in self.breaches:
            signs += 1
        return 1 + max(0, rival - s3) + max(0, against - s3) + signs

    def _suggested(self, mention: Mention, outcome: Outcome, different: Collection[str]) -> tuple[str, ...]:
        """The candidates that are not ruled out, the best first. A link that will be validated needs none."""
        linked = mention.linked_to or ""
        if (
            outcome.identified == (linked,)
            and (mention.iri, linked) not in self.breaches
            and not self._is_own_heading(mention.document, linked)
        ):
            return ()

        def place(iri: str) -> tuple[bool, int, float, int]:
            pro, con = outcome.verdicts[iri]
            probability = self.survey.probability(mention.iri, iri)
            return iri not in outcome.identified, -level(pro), 1 if probability is None else -probability, level(con)

        return tuple(sorted(filterfalse(set(different).__contains__, mention.candidates), key=place))

    def _is_own_heading(self, document: str, linked: str) -> bool:
        """Whether the authority was made from this document's heading alone."""
        return self.authorities[linked].attributes.get("madeFrom") == (document,)

    def _sure(self, outcome: Outcome, linked_to: str | None) -> str | None:
        """The one sure authority, if any. Among tied duplicates it is the linked one, if the rules may read links."""
        if len(outcome.identified) == 1:
            return outcome.identified[0]
        duplicates = linked_to in outcome.identified and tie_suggests_duplicates(outcome, self.incompatible)
        return linked_to if duplicates and outcome.step and not self.rules.blind else None

    def _label(self, iri: str) -> str:
        return label(self.authorities[iri])

    def _tie(self, outcome: Outcome) -> str:
        tied = with_and(map(self._label, outcome.identified[:3]))
        first, *others = (self.authorities[iri] for iri in outcome.identified)
        duplicates = tie_suggests_duplicates(outcome, self.incompatible) and any(map(first.rivals, others))
        return listed(
            [
                _("the evidence is as strong for {authorities}", authorities=tied),
                _("which may be duplicates") if duplicates else "",
            ]
        )

    def _unlinked(self, blank: LinkDecision, outcome: Outcome) -> LinkDecision:
        if sure := self._sure(outcome, None):
            lead = _("this is {authority}", authority=self._label(sure))
            identified = replace(blank, same_as=sure, suggested=())
            return _ruled(identified, Status.MISSING, outcome.verdicts[sure].identity, lead=lead)
        if blank.suggested:
            return self._with_suggestions(blank, outcome)
        if not blank.different_from:
            return _ruled(blank, Status.NO_AUTHORITY, None, _("no authority has this name"))
        first = blank.different_from[0]
        lead = _("every authority of this name is ruled out, such as {authority}", authority=self._label(first))
        if first in outcome.different:
            return _ruled(blank, Status.NO_AUTHORITY, outcome.in_full(first).difference, lead=lead)
        breach = self.breaches[blank.mention, first]
        return self._breached(blank, Status.NO_AUTHORITY, breach, sentence(listed([lead, breach.message], ": ")))

    def _with_suggestions(self, blank: LinkDecision, outcome: Outcome) -> LinkDecision:
        """The decision on an unlinked mention that has candidates, none of them sure."""
        best = blank.suggested[0]
        firing = outcome.in_full(best).identity
        for iri in blank.suggested:
            if breach := self.breaches.get((blank.mention, iri)):
                reason = sentence(_("no link is proposed, since {cause}", cause=breach.message))
                return self._breached(blank, Status.SUGGESTED, breach, reason)
        if outcome.identified:
            return _ruled(blank, Status.SUGGESTED, firing, self._tie(outcome))
        if firing and level(firing) >= self.rules.thresholds.s3:
            lead = _("this may be {authority}", authority=self._label(best))
            return _ruled(blank, Status.SUGGESTED, firing, lead=lead)
        too_little = plural(
            "{n:,} authority has a like name, and too little else is known",
            "{n:,} authorities have a like name, and too little else is known",
            n=len(blank.suggested),
        )
        return _ruled(blank, Status.SUGGESTED, firing, too_little)

    def _breached(self, decision: LinkDecision, status: Status, breach: Breach, reason: str) -> LinkDecision:
        certainty = self.rules.scale[0] if breach.certain else UNKNOWN
        return replace(decision, status=status, certainty=certainty, rule=breach.constraint, reason=reason)

    def _linked(self, blank: LinkDecision, outcome: Outcome, linked: str) -> LinkDecision:
        for_link, breach = outcome.verdicts[linked], self.breaches.get((blank.mention, linked))
        sure, s3 = self._sure(outcome, linked), self.rules.thresholds.s3
        if sure == linked:
            if self._is_own_heading(blank.document, linked):
                return _ruled(blank, Status.UNVERIFIED, None, _("a heading is no evidence for itself"))
            if not breach:
                return _ruled(replace(blank, same_as=sure, suggested=()), Status.VALIDATED, for_link.identity)
            sure = None
        mended = replace(blank, same_as=sure, suggested=()) if sure else blank
        instead = _("the right authority is {authority}", authority=self._label(sure)) if sure else ""

        if linked in outcome.different:
            return _ruled(mended, Status.ERRONEOUS, for_link.difference, tail=instead)
        if breach and breach.certain:
            return self._breached(mended, Status.ERRONEOUS, breach, sentence(breach.message, instead))
        if sure:
            return self._sure_elsewhere(blank, outcome, linked, sure)
        if breach:
            status = Status.SUSPECT if breach.blames_link else Status.UNVERIFIED
            return self._breached(blank, status, breach, sentence(breach.message))
        if linked in outcome.identified:
            return _ruled(blank, Status.UNVERIFIED, for_link.identity, self._tie(outcome))
        if level(for_link.difference) > s3:
            return _ruled(blank, Status.SUSPECT, for_link.difference)
        best = blank.suggested[0]
        firing = outcome.in_full(best).identity
        if level(firing) > max(level(for_link.identity), s3):
            lead = _("there is more evidence for {authority}", authority=self._label(best))
            return _ruled(blank, Status.SUSPECT, firing, lead=lead)
        if for_link.identity and level(for_link.identity) >= s3:
            return _ruled(blank, Status.UNVERIFIED, for_link.identity, lead=_("not enough to confirm the link"))
        return _ruled(
            blank, Status.UNVERIFIED, for_link.identity, _("too little is known to confirm the link or to doubt it")
        )

    def _sure_elsewhere(self, blank: LinkDecision, outcome: Outcome, linked: str, sure: str) -> LinkDecision:
        """The decision where another authority is sure. It may be a duplicate, so `erroneous` needs more evidence."""
        for_link, firing = outcome.verdicts[linked], outcome.verdicts[sure].identity
        s3 = self.rules.thresholds.s3
        pair = unordered(linked, sure)
        # A record with a link or two that belong elsewhere is as likely to be wrongly linked as to be a duplicate.
        if self.survey.is_duplicate(pair) and not self.survey.is_presumed(linked):
            return _ruled(
                blank,
                Status.UNVERIFIED,
                firing,
                lead=_("it belongs with {authority}, a duplicate", authority=self._label(sure)),
            )
        doubted = level(for_link.difference) >= s3 and pair not in self.entangled
        mended = replace(blank, same_as=sure, suggested=())
        # A father and his son are two persons, yet their books may be alike.
        are_two_persons = pair in self.incompatible and not rests_on(firing, *_BY_LIKENESS)
        if (doubted or are_two_persons) and outcome.step and level(for_link.identity) <= s3:
            if not self.rules.blind:
                mended = replace(mended, different_from=tuple(sorted({*blank.different_from, linked})))
            against = wording_for(self.authorities[linked]).not_the_same(self._label(linked))
            if doubted and for_link.difference:
                against = _(
                    "as for the linked one, {evidence}",
                    evidence=self._against(blank.mention, linked, for_link.difference),
                )
            lead = _("the right authority is {authority}", authority=self._label(sure))
            return _ruled(mended, Status.ERRONEOUS, firing, lead=lead, tail=against)
        # Until a person has looked, only the strongest evidence is published against the catalogue.
        strongest = level(firing) == len(self.rules.scale)
        doubtful = mended if strongest or self.rules.blind else blank
        return _ruled(
            doubtful, Status.SUSPECT, firing, lead=_("the evidence points to {authority}", authority=self._label(sure))
        )

    def _against(self, mention: str, linked: str, difference: Firing) -> str:
        return self.survey.contrast(mention, self.authorities[linked], difference) or because(difference)


def _linked_elsewhere(blank: LinkDecision, mention: Mention) -> LinkDecision:
    """The decision on a link whose record is not loaded, or describes another kind of thing.

    A name with a title is rightly linked to a work.
    """
    kind = next(iter(mention.attributes.get("linkedKind", ())), None)
    if kind is None or kind == TYPES[mention.agent_type].described_as:
        return _ruled(blank, Status.UNVERIFIED, None, _("the linked authority's record was not loaded"))
    reason = wording_for(mention).other_kind(_KINDS.get(kind, kind))
    if kind in mention.naming.may_link_to or (not mention.is_contribution and kind != "a person"):
        return _ruled(blank, Status.UNVERIFIED, None, reason)
    return _ruled(replace(blank, priority=1), Status.SUSPECT, None, reason)


def _with_remarks(decision: LinkDecision, mention: Mention, authority: Authority | None) -> LinkDecision:
    """Adds to the reason what a cataloguer should know of the link, whatever its status."""
    remarks: list[str] = []
    if authority and "madeFrom" in authority.attributes:
        remarks.append(_("the linked authority's record was not loaded, so it was made from the headings of its links"))
    elif decision.status == Status.UNVERIFIED and "copiedDates" in mention.attributes:
        remarks.append(_("the heading's dates are the authority's, but may have been copied from it"))
    if authority and decision.status.is_flagged and (ids := mention.ids & authority.ids):
        remarks.append(_("yet both have the id <{id}>", id=min(ids)))
    if decision.stale_link:
        remarks.append(
            _("the link is stale, as <{old}> was replaced by <{new}>", old=decision.stale_link, new=decision.linked_to)
        )
    return replace(decision, reason=sentence(clause(decision.reason), *remarks)) if remarks else decision


def _ruled(
    decision: LinkDecision,
    status: Status,
    firing: Firing | None,
    reason: str = "",
    lead: str = "",
    tail: str = "",
) -> LinkDecision:
    """Gives the decision its status and rule. With no `reason`, it quotes the evidence between `lead` and `tail`."""
    reason = reason or listed([lead, because(firing) if firing else ""], ": ")
    return replace(
        decision,
        status=status,
        certainty=firing.rule.certainty if firing else UNKNOWN,
        rule=firing.rule.name if firing else None,
        reason=sentence(reason, tail),
    )
