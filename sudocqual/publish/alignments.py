"""The alignments for others to use: a list, a spreadsheet, RDF and SSSOM."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO, Any

import pyoxigraph as ox

from sudocqual.blocks.index import Index
from sudocqual.decisions.alignments import Alignment
from sudocqual.namespaces import PREFIXES
from sudocqual.publish import links
from sudocqual.publish.files import REVIEW_COLUMNS, Writers, spreadsheet
from sudocqual.publish.filled import keep_if_filled
from sudocqual.records.originals import Originals
from sudocqual.records.plans import Applied
from sudocqual.results.alignment_graph import link_quads, provenance_quads, run_quads
from sudocqual.results.alignments import KINDS, OtherRecord, StoredAlignments, kind_of
from sudocqual.review.alignments import proposal_on, reason_on
from sudocqual.review.headings import heading_of
from sudocqual.text.messages import plural
from sudocqual.text.words import shorten

_COLUMNS = (
    *("authority", "name", "dates", "other", "other_name", "other_dates", "other_notes"),
    *("finding", "stated", "reason", "id_conflict", "review", "proposal"),
)
_SHORT = {name: PREFIXES[name] for name in ("sq", "owl", "prov", "rdf", "rdfs", "xsd")}


def keep_filled_alignments(folder: Path) -> tuple[str, ...]:
    return keep_if_filled(folder / "alignments.csv", _COLUMNS, "alignments-filled-")


def _described(record: OtherRecord) -> dict[str, str]:
    def values(*facts: str) -> list[str]:
        return [value for fact in facts for value in record.facts.get(fact, ())]

    start, end = ("/".join(values(*facts)) for facts in (("birth", "established"), ("death", "terminated")))
    return {
        "other_name": record.name,
        "other_dates": f"{start}–{end}" if start or end else "",
        "other_notes": shorten(" | ".join(values("notes", "affiliations", "sources", "works")), 2000),
    }


class Publication:
    """The stored alignments of the authorities that are still the ones that were aligned."""

    def __init__(self, stored: StoredAlignments, index: Index, repairs: Sequence[Applied]) -> None:
        self._stored, self._index, originals = stored, index, Originals(index.db, repairs)
        self.alignments: list[Alignment] = []
        outdated = 0
        for alignment in stored.standing():
            iri = alignment.authority
            if index.own_file.headings([iri]) and not originals.difference(iri, stored.seen(iri)):
                self.alignments.append(alignment)
            else:
                outdated += 1
        self.warnings: list[str] = []
        if outdated:
            self.warnings.append(
                plural(
                    "{n:,} authority has changed or gone since the alignment, and is left out. Run align again.",
                    "{n:,} authorities have changed or gone since the alignment, and are left out. Run align again.",
                    n=outdated,
                )
            )

    def result_files(self, summary: Mapping[str, Any]) -> Writers:
        return {
            "alignments.jsonl": self.write_lines,
            "alignments.csv": self.write_spreadsheet,
            "alignments.ttl": partial(self.write_rdf, ox.RdfFormat.TURTLE, False),
            "alignments.trig": partial(self.write_rdf, ox.RdfFormat.TRIG, True),
            "alignments.sssom.tsv": partial(self.write_sssom, None, {}),
            "alignments-summary.json": lambda file: file.write(f"{json.dumps(summary, indent=2)}\n".encode()),
        }

    def write_lines(self, file: IO[bytes]) -> None:
        for alignment in self.alignments:
            file.write(f"{json.dumps(asdict(alignment), ensure_ascii=False)}\n".encode())

    def write_spreadsheet(self, file: IO[bytes]) -> None:
        """A row for each pair, with the authorities that need a reviewer first."""
        urgent_first = sorted(self.alignments, key=lambda alignment: KINDS.index(kind_of(alignment)))
        rows = (row for alignment in urgent_first for row in self._rows(alignment))
        spreadsheet([*_COLUMNS, *REVIEW_COLUMNS], rows, file)

    def _rows(self, alignment: Alignment) -> Iterator[dict[str, object]]:
        records = self._stored.records(alignment.others)
        stated = {link.target: link for link in alignment.stated}
        dates = heading_of(self._index.resources([alignment.authority])[alignment.authority]).dates
        for other in alignment.others:
            link = stated.get(other)
            yield {
                "authority": alignment.authority,
                "name": alignment.name,
                "dates": dates,
                "other": other,
                **(_described(records[other]) if other in records else {}),
                "finding": alignment.finding_on(other),
                "stated": link and link.status,
                "reason": reason_on(alignment, other),
                "id_conflict": [conflict.reason for conflict in alignment.id_conflicts if conflict.other == other],
                "review": alignment.reviews.get(other),
                "proposal": proposal_on(alignment, other),
                "decision_about": other,
            }

    def write_rdf(self, syntax: ox.RdfFormat, provenance: bool, file: IO[bytes]) -> None:
        run = self._stored.run
        quads: Iterable[ox.Quad] = (quad for alignment in self.alignments for quad in link_quads(alignment))
        if provenance:
            grounds = (quad for alignment in self.alignments for quad in provenance_quads(alignment, run["iri"]))
            quads = chain(quads, grounds, run_quads(run))
        statements = quads if syntax == ox.RdfFormat.TRIG else (quad.triple for quad in quads)
        ox.serialize(statements, file, syntax, prefixes=_SHORT)

    def write_sssom(self, license: str | None, reviewers: Mapping[str, str], file: IO[bytes]) -> None:
        """Writes the sure matches as SSSOM. `reviewers` gives the reviewer of each decision."""
        links.write_mappings(self._mappings(), self._stored.run["iri"], license, reviewers, file)

    def _mappings(self) -> Iterator[links.SssomRow]:
        for alignment in self.alignments:
            records = self._stored.records(alignment.published)
            for other, predicate in alignment.published.items():
                name = records[other].name if other in records else None
                ground = alignment.rules.get(other), alignment.reviews.get(other), alignment.reasons[other]
                yield alignment.authority, alignment.name, predicate != "owl:sameAs", other, name, *ground

    def ids_by_record(self) -> dict[str, tuple[str, ...]]:
        """For each other record that is named, the keys of the ids that stand for it."""
        others = {other for alignment in self.alignments for other in alignment.others}
        return {iri: record.ids for iri, record in self._stored.records(others).items()}
