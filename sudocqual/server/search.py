"""Finding the authority that a reviewer means, from a number, a name, or a heading pasted with its dates."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from sudocqual.agents.persons.names import without_dates
from sudocqual.agents.types import NAMINGS
from sudocqual.authorities.all_files import AllFiles
from sudocqual.journal.standing import Standing
from sudocqual.link.ids import by_id
from sudocqual.records.resources import Resource
from sudocqual.review.as_decided import AsDecided, Label
from sudocqual.review.headings import Heading, heading_of
from sudocqual.text.dates import life_in_heading
from sudocqual.text.identifiers import bare_id
from sudocqual.text.words import folded
from sudocqual.text.years import Years

_READ = 400
_LISTED = 30


def choice(decided: AsDecided, iri: str) -> dict[str, Any]:
    """An authority as a page offers it, with what a decision on it must say was shown."""
    label, standing = decided.label(iri), decided.standing
    merge, draft = standing.merges.get(label.iri), standing.drafts.get(label.iri)
    records = merge.records if merge and merge.kept == label.iri else [label.iri]
    headings = {record: decided.own_heading(record) for record in records if decided.originals.is_authority(record)}
    sources = [source for record in headings for source in decided.originals.resource(record).values("sq:source")]
    return asdict(label) | {
        "seen": decided.originals.facts(label.iri),
        "sources": list(dict.fromkeys([draft.source] if draft and draft.source else sources)),
        "draft": draft and {"heading": draft.heading, "dates": draft.dates, "source": draft.source},
        "can_be_merged": bool(headings) or bool(draft and decided.index.known(label.iri)),
        "heading_of": merge.heading_of if merge and merge.heading_of in headings else label.iri,
        "headings": [
            {
                "iri": record,
                "name": its_heading.name,
                "dates": its_heading.dates,
                "seen": decided.originals.facts(record),
            }
            for record, its_heading in headings.items()
        ],
    }


def _outside_choice(record: Resource) -> dict[str, Any]:
    """A record of an index. The store takes it when a decision names it."""
    heading = heading_of(record)
    return asdict(
        Label(record.iri, heading.name, heading.dates, bare_id(record.iri), agent_type=heading.agent_type.name)
    ) | {
        "seen": {},
        "sources": record.values("dcterms:description") + record.values("sq:source"),
        "draft": None,
        "can_be_merged": False,
        "heading_of": record.iri,
        "headings": [],
    }


def authorities(decided: AsDecided, text: str) -> dict[str, Any]:
    """Dates in the text narrow the search. Those that have none are given only if no other fits, and are `loose`."""
    files, standing = AllFiles(decided.snapshot), decided.standing
    identified = by_id(files, text) if text else []
    identified = identified or _qualified_bodies(files, text)
    iris = list(dict.fromkeys(map(standing.kept, identified or _named(files, standing, without_dates(text)))))
    outside = files.records(set(iris) - files.own.headings(iris).keys())
    birth, death = (None, None) if identified else life_in_heading(text)
    loose = False
    if birth or death:
        headings = {iri: heading_of(outside[iri]) if iri in outside else decided.heading(iri) for iri in iris}
        verdicts = {iri: _has_dates(heading, birth, death) for iri, heading in headings.items()}
        loose = True not in verdicts.values()
        iris = [iri for iri in iris if verdicts[iri] is (None if loose else True)]
    rows = [_outside_choice(outside[iri]) if iri in outside else choice(decided, iri) for iri in iris[:_LISTED]]
    return {"rows": rows, "loose": loose, "more": len(iris) > _LISTED}


def _qualified_bodies(files: AllFiles, text: str) -> list[str]:
    """What looks like a person's dates may be a meeting's number and year, which are part of its name."""
    records = files.records(files.starting_with(text, _READ)) if text != without_dates(text) else {}
    return sorted(iri for iri, record in records.items() if not record.agent_type.naming.has_life)


def _named(files: AllFiles, standing: Standing, name: str) -> Sequence[str]:
    start = folded(name)
    drafts = [iri for iri, draft in standing.drafts.items() if start and folded(draft.name).startswith(start)]
    starting = files.starting_with(name, _READ) + drafts
    return starting or [iri for naming in NAMINGS.values() for iri in files.like_named([name], naming)]


def _has_dates(heading: Heading, birth: Years | None, death: Years | None) -> bool | None:
    """Whether the heading has these dates, or None if it has no date to compare."""
    pairs = [(ours, theirs) for ours, theirs in ((heading.birth, birth), (heading.death, death)) if ours and theirs]
    if any(ours.gap(theirs) for ours, theirs in pairs):
        return False
    return True if any(ours.exact is not None or ours == theirs for ours, theirs in pairs) else None
