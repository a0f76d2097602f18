"""A new record's candidates, in SudocAD's seven classes (§3.4), and its automatic modes (§5.2)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from sudocqual.criteria.definitions import Criterion, Profile
from sudocqual.decisions.links import life_dates
from sudocqual.evidence.result import Evidence
from sudocqual.evidence.terms import has_terms
from sudocqual.model import Authority, Block, Mention
from sudocqual.rules.firing import Firing, Pair, level
from sudocqual.rules.reasons import because
from sudocqual.rules.ruleset import LINKAGES, RuleSet
from sudocqual.text.messages import clauses, sentence
from sudocqual.text.roles import has_role

MODES = ("AL1", "AL2", "AL3", "AL4")


@dataclass(frozen=True, slots=True)
class Candidate:
    """One authority in a ranking."""

    authority: str
    name: str
    dates: str
    documents: int
    """The number of documents of its super-authority."""
    linkage: str
    rule: str | None
    criteria: Mapping[str, str]
    reason: str
    agent_type: str = "person"


@dataclass(frozen=True, slots=True)
class Ranking:
    """One line of rankings.jsonl."""

    mention: str
    document: str
    name: str
    title: str
    same_as: str | None
    automatic: Mapping[str, str | None]
    """The link that each mode would make."""
    candidates: tuple[Candidate, ...]
    """Best first, the impossible ones last."""


def scholarly(mention: Mention) -> bool:
    """A mention with no role is taken for an author's."""
    roles = mention.attributes.get("role", ())
    return not roles or has_role(roles, "scholarly")


def _counts_for(new: Mention, mention: Mention, rules: RuleSet) -> bool:
    """A document is no evidence for itself. Beyond the paper, a translator is compared with translations too."""
    same_role = not set(new.attributes.get("role", ())).isdisjoint(mention.attributes.get("role", ()))
    is_alike = not new.naming.has_life or scholarly(mention) or (same_role and not rules.linkage)
    return mention.document != new.document and is_alike


Bibliographies = Sequence[tuple[Authority, Sequence[Mention]]]


def rank_all(cases: Sequence[tuple[Mention, Bibliographies]], rules: RuleSet, mode: str) -> list[Ranking]:
    """Each new mention is ranked alone, against its own candidates. The model weighs them all in one go."""
    kept = [
        (new, [(authority, [m for m in linked if _counts_for(new, m, rules)]) for authority, linked in bibliographies])
        for new, bibliographies in cases
    ]
    evidence = rules.engine.weigh([_as_block(*case) for case in kept], rules) if rules.model else [None] * len(kept)
    return [_rank(*case, of_case, rules, mode) for case, of_case in zip(kept, evidence, strict=True)]


def _as_block(new: Mention, bibliographies: Bibliographies) -> Block:
    """A name with no document has nothing for the model to weigh."""
    authorities = tuple(authority for authority, _ in bibliographies)
    if not authorities or not has_terms(new):
        return Block(new.name, (), authorities)
    iris = tuple(authority.iri for authority in authorities)
    mentions = [new, *(mention for _, linked in bibliographies for mention in linked)]
    offered = (replace(mention, candidates=iris) for mention in mentions)
    return Block(new.name, tuple(sorted(offered, key=lambda mention: mention.iri)), authorities)


def _rank(
    new: Mention, bibliographies: Bibliographies, evidence: Evidence | None, rules: RuleSet, mode: str
) -> Ranking:
    x = Profile(new, rules.attributes, evidence=evidence)
    super_authorities = {authority.iri: works for authority, works in bibliographies}
    surveyed = rules.engine.for_criteria(new, super_authorities, rules)
    pairs = [Pair(x, Profile(a, rules.attributes, works, surveyed.get(a.iri), evidence)) for a, works in bibliographies]
    verdicts = [_by_linkage_rules(pair, rules) for pair in pairs] if rules.linkage else _by_audit_rules(pairs, rules)
    rows = []
    for (authority, works), verdict in zip(bibliographies, verdicts, strict=True):
        # Where nothing is shared, the number of documents is a plainer guide than the model.
        match = evidence.match(new.iri, authority.iri) if evidence else None
        probability = match.probability if match and match.partner >= 0 else 0
        place = (LINKAGES.index(verdict.linkage), -verdict.strength, -probability, -len(works), authority.iri)
        rows.append((place, _candidate(authority, len(works), verdict)))
    candidates = tuple(candidate for _, candidate in sorted(rows, key=lambda row: row[0]))
    automatic = automatic_links(candidates)
    return Ranking(new.iri, new.document, new.name, new.title, automatic[mode], automatic, candidates)


def automatic_links(candidates: Sequence[Candidate]) -> dict[str, str | None]:
    """ALn links when the n best classes hold one authority between them."""
    held = ([c.authority for c in candidates if c.linkage in LINKAGES[:n]] for n in range(1, len(MODES) + 1))
    return {mode: iris[0] if len(iris) == 1 else None for mode, iris in zip(MODES, held, strict=True)}


@dataclass(frozen=True)
class _Verdict:
    linkage: str
    strength: int
    """Orders the candidates of one class."""
    firing: Firing | None
    criteria: Mapping[str, str]
    reason: str


def _candidate(authority: Authority, documents: int, v: _Verdict) -> Candidate:
    rule = v.firing.rule.name if v.firing else None
    return Candidate(
        authority.iri,
        authority.name,
        life_dates(authority),
        documents,
        v.linkage,
        rule,
        v.criteria,
        v.reason,
        authority.agent_type,
    )


def _by_linkage_rules(pair: Pair, rules: RuleSet) -> _Verdict:
    firing = pair.strongest(rules.linkage)
    criteria = {name: p for name, p in rules.predicates.items() if isinstance(p, Criterion)}
    findings = {name: pair.finding(criterion) for name, criterion in criteria.items()}
    known = {name: finding for name, finding in findings.items() if finding}
    strength = sum(
        criteria[n].values[::-1].index(f.value) + 1 for n, f in known.items() if f.value in criteria[n].values
    )
    values = {name: known[name].value if name in known else "unknown" for name in criteria}
    reason = sentence("; ".join(finding.detail for finding in known.values() if finding.detail) or "nothing is known")
    return _Verdict(firing.rule.certainty if firing else "neutral", strength, firing, values, reason)


def _by_audit_rules(pairs: Sequence[Pair], rules: RuleSet) -> list[_Verdict]:
    """`strong` is what an audit would call sure, and `impossible` what it would call different."""
    s1, s2, s3 = rules.thresholds
    firings = [(pair.strongest(rules.identity), pair.strongest(rules.difference)) for pair in pairs]
    top = max((level(identity) for identity, _ in firings), default=0)
    verdicts = []
    for pair, (identity, difference) in zip(pairs, firings, strict=True):
        pro, con = level(identity), level(difference)
        # A query gives less than a record does, so what only the model excludes is still listed.
        by_model = bool(difference and any(name == "modelMatch" for name, _ in difference.evidence))
        tests = {
            "impossible": con >= s2 and pro <= s3 and not by_model,
            "unrelated": con > s3 and con >= pro,
            "strong": pro == top and (pro >= s1 or (pro >= s2 and con <= s3)),
            "medium": pro >= s2,
            "weak": pro > s3,
            "poor": pro == s3,
        }
        linkage = next((name for name, holds in tests.items() if holds), "neutral")
        firing = difference if linkage in ("impossible", "unrelated") else identity
        details = firing and any(finding.detail for _, finding in firing.evidence)
        reason = because(firing) if firing and details else "too little is known besides the name"
        if linkage == "neutral" and (obstacles := pair.objections(rules.predicates)):
            reason = clauses(*obstacles)
        criteria = {name: finding.value for name, finding in firing.evidence} if firing else {}
        verdicts.append(_Verdict(linkage, pro * len(rules.scale) - con, firing, criteria, sentence(reason)))
    return verdicts
