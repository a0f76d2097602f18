"""report.html: one file that needs no network, with the worst names first."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from sudocqual.control.indicators import flattened
from sudocqual.linking.block_result import BlockResult
from sudocqual.linking.decisions import LinkDecision, Status
from sudocqual.publish import timeline
from sudocqual.publish.run import Run
from sudocqual.text.names import without_dates
from sudocqual.text.words import counted, shorten
from sudocqual.text.years import span

MAX_NAMES = 300
MAX_LINKS = 100
"""Of one name. The report says when it leaves some to links.csv."""
TROUBLE = (Status.ERRONEOUS, Status.SUSPECT, Status.MISSING)
_ALL_ROWS = 6  # A name with more authorities shows only those that a finding concerns.

MEANINGS = {
    Status.ERRONEOUS: "the link is wrong",
    Status.SUSPECT: "a person should look at the link",
    Status.MISSING: "no link, and one authority is sure",
    Status.SUGGESTED: "no link; candidates, but none sure",
    Status.UNVERIFIED: "too little evidence either way",
    Status.NO_AUTHORITY: "no link, and no candidate",
    Status.VALIDATED: "the link is right",
}


@dataclass(frozen=True)
class TroubledName:
    name: str
    counts: dict[Status, int]
    links: list[tuple[LinkDecision, str]]
    """Each with its document's date."""
    tags: dict[str, str]
    """A1, A2… for the authorities in the picture, by IRI."""
    names: dict[str, str]
    notes: list[tuple[str, str, str]]
    """Authority, kind of fault, reason."""
    picture: timeline.Timeline | None


def _gravity(result: BlockResult) -> tuple[int, ...]:
    counts = Counter(link.status for link in result.links)
    records = sum(bool(authority.reasons) for authority in result.authorities)
    return counts[Status.ERRONEOUS], counts[Status.SUSPECT], records, counts[Status.MISSING]


def _troubled(result: BlockResult, today: int) -> TroubledName:
    documents = list(zip(result.block.mentions, result.links, strict=True))
    worst = sorted(((m, k) for m, k in documents if k.status in TROUBLE), key=lambda row: row[1].work_order)
    concerned = {iri for _, k in worst[:MAX_LINKS] for iri in (k.linked_to, k.same_as, *k.suggested[:1])}
    concerned |= {authority.authority for authority in result.authorities if authority.reasons}
    shown = [a for a in result.block.authorities if a.iri in concerned or len(result.block.authorities) <= _ALL_ROWS]
    tags = {authority.iri: f"A{number}" for number, authority in enumerate(shown, 1)}
    counts = Counter(link.status for _, link in worst)
    return TroubledName(
        name=result.block.name,
        counts=counts,
        links=[(link, str(span(m.attributes.get("issued", ())) or "")) for m, link in worst[:MAX_LINKS]],
        tags=tags,
        names={authority.iri: authority.name for authority in shown},
        notes=[
            (a.authority, "mixed" if a.mixed else "suspected duplicate", " ".join(a.reasons))
            for a in result.authorities
            if a.reasons
        ],
        picture=timeline.timeline(
            {f"{tags[a.iri]} {without_dates(a.name)}": a for a in shown},
            [(m, link) for m, link in documents if m.linked_to is None or m.linked_to in tags],
            today,
        ),
    )


def _with_tags(reason: str, tags: dict[str, str]) -> str:
    """The picture's short tags in place of IRIs."""
    return re.sub(r"<([^<>\s]+)>", lambda match: f"({tags[match[1]]})" if match[1] in tags else match[0], reason)


def _figure(value: float) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,}" if isinstance(value, int) else f"{value:.2%}"


def render_report(run: Run) -> str:
    troubled = sorted((r for r in run.results if any(_gravity(r))), key=_gravity, reverse=True)
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(counted=counted, shorten=shorten, figure=_figure, with_tags=_with_tags)
    environment.tests["web"] = lambda iri: iri.lower().startswith(("http://", "https://"))
    return environment.get_template("report.html").render(
        run=run,
        summary=run.summary,
        meanings=MEANINGS,
        indicators=list(flattened(run.indicators)),
        troubled=len(troubled),
        names=[_troubled(result, run.started.year) for result in troubled[:MAX_NAMES]],
        left=timeline.LEFT,
        right=timeline.RIGHT,
    )
