"""Finding the authority that a reviewer means, from a number, a name, or a heading pasted with its dates."""

from dataclasses import asdict
from typing import Any

from sudocqual.agents.persons.names import without_dates
from sudocqual.agents.types import PERSONAL_NAMES
from sudocqual.review.as_decided import AsDecided
from sudocqual.review.headings import Heading
from sudocqual.server.matching import by_id
from sudocqual.text.dates import life_in_heading
from sudocqual.text.words import folded
from sudocqual.text.years import Years

_READ = 400
_LISTED = 30


def choice(decided: AsDecided, iri: str) -> dict[str, Any]:
    """An authority as a page offers it, with what a decision on it must say was shown."""
    label, standing = decided.label(iri), decided.standing
    merge, draft = standing.merges.get(label.iri), standing.drafts.get(label.iri)
    records = merge.records if merge and merge.kept == label.iri else [label.iri]
    own = {record: decided.own_heading(record) for record in records if decided.originals.is_authority(record)}
    sources = [source for record in own for source in decided.originals.resource(record).values("sq:source")]
    return asdict(label) | {
        "seen": decided.originals.facts(label.iri),
        "sources": list(dict.fromkeys([draft.source] if draft and draft.source else sources)),
        "draft": draft and {"heading": draft.heading, "dates": draft.dates, "source": draft.source},
        "can_be_merged": bool(own) or bool(draft and decided.index.known(label.iri)),
        "heading_of": merge.heading_of if merge and merge.heading_of in own else label.iri,
        "headings": [
            {"iri": record, "name": one.name, "dates": one.dates, "seen": decided.originals.facts(record)}
            for record, one in own.items()
        ],
    }


def authorities(decided: AsDecided, text: str) -> dict[str, Any]:
    """Dates in the text narrow the search. Those that have none are given only if no other fits, and are `loose`."""
    index, standing, name = decided.index, decided.standing, without_dates(text)
    if found := by_id(index, text) if text else []:
        return {
            "rows": [choice(decided, iri) for iri in dict.fromkeys(map(standing.kept, found))],
            "loose": False,
            "more": False,
        }
    found = index.own_file.starting_with(name, _READ)
    found += [
        iri for iri, draft in standing.drafts.items() if folded(name) and folded(draft.name).startswith(folded(name))
    ]
    found = list(dict.fromkeys(map(standing.kept, found or index.own_file.like_named([name], PERSONAL_NAMES))))
    birth, death = life_in_heading(text)
    loose = False
    if birth or death:
        verdicts = {iri: _has_dates(decided.heading(iri), birth, death) for iri in found}
        loose = True not in verdicts.values()
        found = [iri for iri in found if verdicts[iri] is (None if loose else True)]
    return {"rows": [choice(decided, iri) for iri in found[:_LISTED]], "loose": loose, "more": len(found) > _LISTED}


def _has_dates(heading: Heading, birth: Years | None, death: Years | None) -> bool | None:
    """None if the heading has no date to compare."""
    pairs = [(ours, theirs) for ours, theirs in ((heading.birth, birth), (heading.death, death)) if ours and theirs]
    if any(ours.gap(theirs) for ours, theirs in pairs):
        return False
    return True if any(ours.exact is not None or ours == theirs for ours, theirs in pairs) else None
