"""report.html: one file that needs no network, with the worst names first."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from sudocqual.agents.types import TYPES
from sudocqual.blocks.index import Index
from sudocqual.control.indicators import flattened
from sudocqual.decisions.links import STATUS_WORDS, LinkDecision, Status
from sudocqual.publish import timeline
from sudocqual.quality import sentences
from sudocqual.quality.chart import chart_of
from sudocqual.quality.indicator_names import indicator_name
from sudocqual.quality.measuring import Quality
from sudocqual.results.ledger import Ledger, NameResults
from sudocqual.results.rows import AuthorityRow
from sudocqual.review.headings import heading_of
from sudocqual.review.name_chains import with_other_names
from sudocqual.text.messages import Message, _, listed, plural
from sudocqual.text.translation import translated
from sudocqual.text.words import shorten

TEMPLATES = Path(__file__).parent / "templates"
MAX_NAMES = 300
MAX_LINKS = 100
"""The most links of one name that are shown. The report says when it leaves some to links.csv."""
TROUBLE = (Status.ERRONEOUS, Status.SUSPECT, Status.MISSING)
_ALL_ROWS = 6  # A name with more authorities shows only those that a finding concerns.

_TYPE_WORDS = {"person": _("Persons"), "body": _("Corporate bodies"), "meeting": _("Meetings")}
MEANINGS = {
    Status.ERRONEOUS: _("the link is wrong"),
    Status.SUSPECT: _("a person should look at the link"),
    Status.MISSING: _("no link, and one authority is sure"),
    Status.SUGGESTED: _("no link; candidates, but none sure"),
    Status.UNVERIFIED: _("too little evidence either way"),
    Status.NO_AUTHORITY: _("no link, and no candidate"),
    Status.VALIDATED: _("the link is right"),
}


@dataclass(frozen=True)
class TroubledName:
    name: str
    counts: dict[Status, int]
    links: list[tuple[LinkDecision, str]]
    """Each with its document's date."""
    tags: dict[str, str]
    """A1, A2… for the authorities in the picture, by IRI."""
    notes: list[tuple[str, str, str]]
    """Authority, kind of fault, reason."""
    picture: timeline.Timeline | None


def _label(authority: AuthorityRow) -> str:
    return TYPES[authority.decision.agent_type].naming.without_dates(authority.decision.name)


def _troubled(name: NameResults, today: int, index: Index) -> TroubledName:
    worst = sorted((row for row in name.links if row.link.status in TROUBLE), key=lambda row: row.link.work_order)
    links, authorities = [row.link for row in worst], [row.decision for row in name.authorities]
    concerned = {iri for k in links[:MAX_LINKS] for iri in (k.linked_to, k.same_as, *k.suggested[:1])}
    concerned |= {authority.authority for authority in authorities if authority.reasons}
    bodies = {record.authority for record in authorities if not TYPES[record.agent_type].naming.has_life}
    concerned.update(with_other_names(index, bodies & concerned, bodies))
    shown = {
        a.decision.authority: a
        for a in name.authorities
        if a.decision.authority in concerned or len(authorities) <= _ALL_ROWS
    }
    for iri, record in index.resources(bodies & shown.keys()).items():
        began, ended = heading_of(record).years
        shown[iri] = shown[iri]._replace(born=began, died=ended)
    tags = {iri: f"A{number}" for number, iri in enumerate(shown, 1)}
    return TroubledName(
        name=name.name,
        counts=Counter(link.status for link in links),
        links=[(row.link, row.date) for row in worst[:MAX_LINKS]],
        tags=tags,
        notes=[
            (a.authority, _("mixed") if a.mixed else _("suspected duplicate"), listed(a.reasons, " "))
            for a in authorities
            if a.reasons
        ],
        picture=timeline.timeline(
            {f"{tags[iri]} {_label(a)}": a for iri, a in shown.items()},
            [row for row in name.links if row.link.linked_to is None or row.link.linked_to in tags],
            today,
        ),
    )


def _with_tags(reason: str, tags: dict[str, str], language: str) -> str:
    """The picture's short tags in place of IRIs."""
    return re.sub(
        r"<([^<>\s]+)>",
        lambda match: f"({tags[match[1]]})" if match[1] in tags else match[0],
        translated(reason, language),
    )


def _figure(value: float) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return _("{n:,}", n=value) if isinstance(value, int) else f"{value:.2%}"


def _by_type(summary: Mapping[str, Any]) -> dict[str, Mapping[str, Any]]:
    """The counts for each type of agent. There are none for a catalogue of persons alone."""
    present = {
        name: counts for name, counts in summary["agent_types"].items() if counts["mentions"] or counts["authorities"]
    }
    return {_TYPE_WORDS[name]: counts for name, counts in present.items()} if present.keys() - {"person"} else {}


def render_report(
    ledger: Ledger, summary: Mapping[str, Any], language: str = "en", quality: Quality | None = None
) -> str:
    troubled, started = ledger.troubled(), datetime.fromisoformat(summary["run"]["time"])
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: translated(value, language) if isinstance(value, Message) else value,
    )
    environment.filters.update(shorten=shorten, figure=_figure, with_tags=partial(_with_tags, language=language))
    environment.globals.update(_=_, plural=plural, words=STATUS_WORDS, language=language)
    environment.tests["web"] = lambda iri: iri.lower().startswith(("http://", "https://"))
    return environment.get_template("report.html").render(
        run=summary["run"],
        started=started,
        summary=summary,
        meanings=MEANINGS,
        trouble=TROUBLE,
        by_type=_by_type(summary),
        quality=quality and sentences.in_words(quality),
        chart=quality and chart_of(quality),
        indicators=[(key, indicator_name(key), value) for key, value in flattened(summary["indicators"])],
        troubled=len(troubled),
        names=[_troubled(ledger.name(key), started.year, Index(ledger.db)) for key in troubled[:MAX_NAMES]],
        left=timeline.LEFT,
        right=timeline.RIGHT,
    )
