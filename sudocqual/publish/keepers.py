"""The faults found in the records of an index, as a list to send to those who keep that file."""

from collections.abc import Iterator

from sudocqual.authorities.remembered import outside_records
from sudocqual.results.ledger import Ledger
from sudocqual.results.rows import authority_of

COLUMNS = ("file", "authority", "heading", "fault", "duplicate_of", "reason")


def faults(ledger: Ledger) -> Iterator[dict[str, object]]:
    """A pair of duplicates comes once. Two records of different files are no fault of either."""
    files = outside_records(ledger.db)
    for (line,) in ledger.select("line", "authorities", "AND troubled = 1 ORDER BY iri"):
        decision = authority_of(line)
        if not (file := files.get(decision.authority)):
            continue
        row = {"file": file, "authority": decision.authority, "heading": decision.name}
        for twin, reason in zip(decision.duplicate_of, decision.reasons, strict=False):
            if files.get(twin) == file and decision.authority < twin:
                yield row | {"fault": "duplicate", "duplicate_of": twin, "reason": reason}
        if decision.mixed:
            yield row | {"fault": "mixed", "reason": decision.reasons[len(decision.duplicate_of) :]}
