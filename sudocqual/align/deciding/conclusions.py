"""From the compared pairs and the choice among them, to the alignment of one authority."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from sudocqual.align.deciding.choosing import Choice, key_of
from sudocqual.align.deciding.pairs import Comparison, Strength
from sudocqual.align.deciding.stated import judge_link
from sudocqual.decisions.alignments import Alignment, IdConflict, StatedLink
from sudocqual.decisions.links import Status
from sudocqual.text.messages import _, sentence

MOST_LISTED = 5
"""Suggestions, and exclusions, for one authority in one file."""


@dataclass
class Case:
    """One of the catalogue's authorities, with what the rules say of its candidates."""

    authority: str
    name: str
    agent_type: str
    comparisons: list[Comparison] = field(default_factory=list)
    linked: list[Comparison] = field(default_factory=list)
    """Its comparisons with the records that it states a link to."""
    plain_links: list[StatedLink] = field(default_factory=list)
    """The stated links that need no comparison."""


def worth_keeping(comparisons: Sequence[Comparison]) -> list[Comparison]:
    """The few candidates of one file that can matter, the best first. A common name has hundreds."""
    telling = [pair for pair in comparisons if pair.could_be_sure or pair.shared_ids]
    others = [pair for pair in comparisons if pair.identity.strength and not (pair.could_be_sure or pair.shared_ids)]
    possible = [pair for pair in others if not pair.is_ruled_out]
    excluded = [pair for pair in others if pair.is_ruled_out]
    return [*telling, *possible[:MOST_LISTED], *excluded[:MOST_LISTED]]


def conclude(case: Case, choice: Choice, matched_with: Mapping[str, str]) -> Alignment:
    """`matched_with` gives, for each record of another file that has a sure match, the catalogue's authority."""
    comparisons = sorted(case.comparisons, key=lambda pair: pair.rank)
    matches = [pair for pair in comparisons if key_of(pair) in choice.matches]
    excluded = [pair for pair in comparisons if pair.is_ruled_out]
    stated = [*(judge_link(pair, comparisons, choice, matched_with) for pair in case.linked), *case.plain_links]
    wrong = {link.target: link.reason for link in stated if link.status == Status.ERRONEOUS}
    suggestions = [pair for pair in _suggestions(comparisons, matches, matched_with) if pair.other not in wrong]
    reasons: dict[str, str] = {pair.other: sentence(pair.identity.evidence) for pair in matches}
    reasons |= {pair.other: _reason_to_suggest(pair, choice) for pair in suggestions}
    reasons |= {pair.other: sentence(pair.difference.evidence) for pair in excluded} | wrong
    rules = {pair.other: pair.identity.rule or "" for pair in (*matches, *suggestions)}
    rules |= {pair.other: pair.difference.rule or "" for pair in (*excluded, *case.linked) if pair.is_ruled_out}
    return Alignment(
        case.authority,
        case.name,
        case.agent_type,
        same_as=tuple(sorted(pair.other for pair in matches)),
        suggested=tuple(pair.other for pair in suggestions),
        different_from=tuple(sorted({*wrong, *(pair.other for pair in excluded)})),
        stated=tuple(sorted(stated, key=lambda link: link.target)),
        reasons=reasons,
        rules=rules,
        id_conflicts=tuple(_id_conflicts(case, matches, excluded)),
    )


def _suggestions(
    comparisons: Sequence[Comparison], matches: Sequence[Comparison], matched_with: Mapping[str, str]
) -> list[Comparison]:
    """Where a file has given a match, only a record that the rules are sure of too is still worth a look."""
    settled_files = {match.file for match in matches}
    suggestions = []
    for pair in comparisons:
        if pair in matches or pair.is_ruled_out or not pair.identity.strength:
            continue
        is_open = pair.file not in settled_files and pair.other not in matched_with
        if is_open or pair.identity.strength == Strength.SURE:
            suggestions.append(pair)
    return suggestions


def _reason_to_suggest(pair: Comparison, choice: Choice) -> str:
    if against := choice.withheld.get(key_of(pair)) or pair.objections:
        return sentence(_("{evidence}, but {against}", evidence=pair.identity.evidence, against=against))
    return sentence(pair.identity.evidence, _("nothing else bears it out"))


def _id_conflicts(case: Case, matches: Sequence[Comparison], excluded: Sequence[Comparison]) -> Iterator[IdConflict]:
    """Records that are joined, by a match or by a stated link, should agree about every third file."""
    joined = {pair.other: pair for pair in (*case.linked, *matches) if not pair.is_ruled_out}
    for pair in joined.values():
        for ours, theirs in pair.differing_ids:
            reason = _("this one gives the id <{ours}>, and the other <{theirs}>", ours=ours, theirs=theirs)
            yield IdConflict(pair.other, (ours, theirs), sentence(reason))
    for pair in excluded:
        for id in pair.shared_ids:
            reason = _("both give the id <{id}>, but {against}", id=id, against=pair.difference.evidence)
            yield IdConflict(pair.other, (id,), sentence(reason))
