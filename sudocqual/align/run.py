"""One alignment: it is decided, takes the place of the store's last one, and follows the reviewers' decisions."""

import secrets
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from sudocqual.align.expertise import AlignmentRules
from sudocqual.align.facts import facts_of
from sudocqual.align.matching import Matcher
from sudocqual.align.other_files import OtherFile
from sudocqual.align.sides import Side, own_ids
from sudocqual.authorities.remembered import outside_records
from sudocqual.blocks.index import Index
from sudocqual.blocks.indexing import current_index
from sudocqual.decisions.alignments import Alignment
from sudocqual.errors import InputError
from sudocqual.journal.standing import standing_of
from sudocqual.model import Progress
from sudocqual.namespaces import ALIGNMENTS
from sudocqual.publish.alignments import Publication
from sudocqual.records.originals import Originals
from sudocqual.records.plans import applied
from sudocqual.records.table import authorities_from_headings
from sudocqual.results.alignment_graph import quads_of, run_quads
from sudocqual.results.alignments import OtherRecord, StoredAlignments
from sudocqual.review.alignments import follow_reviews
from sudocqual.store.transactions import Transaction
from sudocqual.version import __version__


@dataclass(frozen=True)
class AlignResult:
    """The alignment of each of the catalogue's authorities."""

    alignments: tuple[Alignment, ...]
    summary: Mapping[str, Any]
    """What alignments-summary.json holds."""
    warnings: tuple[str, ...]


def run_alignment(
    transaction: Transaction, others: Sequence[OtherFile], rules: AlignmentRules, blind: bool, progress: Progress
) -> tuple[AlignResult, Publication]:
    db = transaction.own_database()
    index, run = current_index(transaction), _run(others, rules, blind)
    warnings = [warning for other in others for warning in other.warnings]
    warnings += _replaced_files(StoredAlignments.of(db), run)
    local = Side("the catalogue", index.own_file, index, blind)
    matcher = Matcher(local, _own_authorities(index), [other.side for other in others], rules)
    alignments = list(matcher.alignments(progress))
    warnings += [f"No record of {side.name} has the name or an id of an authority." for side in matcher.idle_sides]

    progress("Storing", 0, 0)
    _store(transaction, index, alignments, matcher.side_of, run)
    warnings += follow_reviews(transaction, standing_of(transaction, index).alignments)
    publication = Publication(StoredAlignments(db), index, applied(transaction))
    summary = _summary(publication.alignments, run)
    return AlignResult(tuple(publication.alignments), summary, tuple(warnings)), publication


def _own_authorities(index: Index) -> list[str]:
    """The catalogue's own authority records: none from an index, and none that is known only from its links."""
    borrowed = outside_records(index.db).keys() | authorities_from_headings(index.db)
    if not (authorities := [iri for iri in index.own_file.all_iris() if iri not in borrowed]):
        raise InputError(
            "The catalogue has no authority record of its own to align. "
            "To link its documents to another file, use: sudocqual audit --authorities DIR"
        )
    return authorities


def _run(others: Sequence[OtherFile], rules: AlignmentRules, blind: bool) -> dict[str, Any]:
    return {
        "iri": f"urn:sudocqual:alignment:{secrets.token_hex(8)}",
        "time": datetime.now(UTC).isoformat(timespec="seconds"),
        "version": __version__,
        "blind": blind,
        "rules": ", ".join(rules.names.values()),
        "rules_sha256": rules.sha256,
        "files": [{"name": other.side.name, "sha256": other.sha256} for other in others],
    }


def _replaced_files(last: StoredAlignments | None, run: Mapping[str, Any]) -> list[str]:
    names = {file["name"] for file in run["files"]}
    dropped = [file["name"] for file in (last.run["files"] if last else ()) if file["name"] not in names]
    if not dropped:
        return []
    return [f"The store's alignment with {', '.join(dropped)} is replaced. To keep several, give them all at once."]


def _store(
    transaction: Transaction,
    index: Index,
    alignments: Sequence[Alignment],
    side_of: Mapping[str, Side],
    run: Mapping[str, Any],
) -> None:
    stored, originals = StoredAlignments.anew(index.db, run), Originals(index.db, applied(transaction))
    for alignment in alignments:
        stored.add(alignment, originals.facts(alignment.authority))
    for iri in {other for alignment in alignments for other in alignment.others} & side_of.keys():
        side = side_of[iri]
        ids = tuple(sorted(own_ids(side.record(iri))))
        stored.add_record(OtherRecord(iri, side.file_of(iri), ids, facts_of(side, iri)))
    transaction.clear(ALIGNMENTS)
    transaction.change((), run_quads(run))
    transaction.change((), (quad for alignment in alignments for quad in quads_of(alignment, run["iri"])))


def _summary(alignments: Sequence[Alignment], run: Mapping[str, Any]) -> dict[str, Any]:
    statuses = Counter(link.status.value for alignment in alignments for link in alignment.stated)
    return {
        "run": dict(run),
        "authorities": len(alignments),
        "matched": sum(bool(alignment.same_as) for alignment in alignments),
        "matches": sum(len(alignment.same_as) for alignment in alignments),
        "with_suggestions": sum(bool(alignment.suggested) for alignment in alignments),
        "stated": {status: statuses[status] for status in ("validated", "unverified", "suspect", "erroneous")},
        "id_conflicts": sum(len(alignment.id_conflicts) for alignment in alignments),
    }
