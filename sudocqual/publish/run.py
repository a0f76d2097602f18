"""One audit, with all that is needed to publish it."""

from collections import Counter
from dataclasses import asdict, dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from sudocqual.catalogue.saturation import Counts
from sudocqual.catalogue.sources import Source
from sudocqual.control.indicators import Indicators
from sudocqual.expertise import Expertise
from sudocqual.linking.authorities import AuthorityDecision, NewAuthority
from sudocqual.linking.block_result import BlockResult
from sudocqual.linking.decisions import LinkDecision, Status
from sudocqual.version import __version__


@dataclass(frozen=True)
class Run:
    iri: str
    started: datetime
    ended: datetime
    name: str | None
    """The one name that was audited, if not the whole catalogue."""
    expertise: Expertise
    sources: list[Source]
    results: list[BlockResult]
    counts: Counts
    indicators: Indicators
    shacl_report: str

    @cached_property
    def links(self) -> tuple[LinkDecision, ...]:
        return tuple(sorted((link for r in self.results for link in r.links), key=lambda link: link.mention))

    @property
    def work_list(self) -> list[LinkDecision]:
        """All the links, the likeliest errors first."""
        return sorted(self.links, key=lambda link: link.work_order)

    @cached_property
    def authorities(self) -> tuple[AuthorityDecision, ...]:
        return tuple(sorted((a for r in self.results for a in r.authorities), key=lambda a: a.authority))

    @cached_property
    def new_authorities(self) -> tuple[NewAuthority, ...]:
        """Those with most documents first."""
        found = (new for result in self.results for new in result.new_authorities)
        return tuple(sorted(found, key=lambda new: (-len(new.mentions), new.mentions)))

    @cached_property
    def summary(self) -> dict[str, Any]:
        statuses = Counter(link.status for link in self.links)
        return {
            **asdict(self.counts),
            "statuses": {status.value: statuses[status] for status in Status},
            "duplicate_authorities": sum(bool(a.duplicate_of) for a in self.authorities),
            "mixed_authorities": sum(a.mixed for a in self.authorities),
            "new_authorities": len(self.new_authorities),
            "stale_links": sum(link.stale_link is not None for link in self.links),
            "authorities_from_headings": sum(a.from_headings for a in self.authorities),
            "indicators": self.indicators,
            "run": {
                "iri": self.iri,
                "time": self.started.isoformat(timespec="seconds"),
                "version": __version__,
                "name": self.name,
                "rules": self.expertise.name,
                "rules_sha256": self.expertise.sha256,
            },
        }
