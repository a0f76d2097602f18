"""The model's records as the sources make them, under the repairs that are laid over them.

What a reviewer saw is compared with these. So applying or undoing a repair never voids a decision, and a record that
a repair has fused away is still noticed when the library gives its id to another person.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property

from sudocqual.namespaces import MODEL
from sudocqual.records.plans import Applied
from sudocqual.records.resources import Resource
from sudocqual.records.seen import SEVERAL, Difference, Seen, difference, facts_of
from sudocqual.records.table import stored_resource


def changes_of(plan: Applied) -> dict[str, tuple[set[str], set[str]]]:
    """By record, the lines that the plan added and those that it removed."""
    changes: dict[str, tuple[set[str], set[str]]] = {}
    for side, quads in enumerate((plan.added, plan.removed)):
        for quad in quads:
            subject, _, line = quad.removesuffix(f" {MODEL}").partition(" ")
            changes.setdefault(subject.strip("<>"), (set(), set()))[side].add(line)
    return changes


class Originals:
    """The model in `db` has the plans `laid`, and not yet those `to_lay`."""

    def __init__(self, db: sqlite3.Connection, laid: Sequence[Applied], to_lay: Sequence[Applied] = ()) -> None:
        self._db, self._laid, self._to_lay = db, laid, to_lay
        self._read: dict[str, Resource] = {}

    @cached_property
    def _changes(self) -> list[dict[str, tuple[set[str], set[str]]]]:
        return [changes_of(plan) for plan in reversed(self._laid)]

    def resource(self, iri: str) -> Resource:
        """It is remembered, so it stays as it was while further plans are laid. It must not be changed."""
        if iri not in self._read:
            lines = set(stored_resource(self._db, iri).lines)
            for added, removed in (changes[iri] for changes in self._changes if iri in changes):
                lines = lines - added | removed
            self._read[iri] = Resource(iri, "\n".join(lines))
        return self._read[iri]

    def add(self, records: Mapping[str, Resource]) -> None:
        """Records that the store does not have yet."""
        self._read.update(records)

    def is_authority(self, iri: str) -> bool:
        return self.resource(iri).is_a("sq:Authority")

    def facts(self, iri: str) -> dict[str, str]:
        """What tells this record from another. It is empty for a record that the sources lack."""
        record = self.resource(iri)
        document = record.iris("sq:document")
        return facts_of(record, self.resource(document[0]) if document else None)

    def difference(self, iri: str, then: Seen) -> Difference | None:
        """What makes it another record than the one that was seen, if anything does."""
        now = self.facts(iri)
        change = difference(then, now)
        if not change or not self.is_authority(iri):
            return change
        # A heading that the library changes stays in its record as a variant.
        names = SEVERAL.join([now.get("name", ""), *self.resource(iri).values("sq:variantName")])
        if not difference(then, now | {"name": names}):
            return None
        merged = self._merged_headings.get(iri, ())
        return None if _has_heading_of(then, merged) and _has_heading_of(now, merged) else change

    @cached_property
    def _merged_headings(self) -> dict[str, list[Seen]]:
        """For each record that a merge gives another's heading, what was seen of both. It may have either."""
        headings: dict[str, list[Seen]] = defaultdict(list)
        for plan in (*self._laid, *self._to_lay):
            for step in plan.steps:
                if step.heading and step.new and step.old:
                    headings[step.new].append(plan.seen.get(step.old) or {"name": step.heading})
                    headings[step.new].append(plan.seen.get(step.new) or self.facts(step.new))
        return headings

    def birth_that_parts(self, first: str, seen_of_first: Seen, second: str, seen_of_second: Seen) -> Difference | None:
        """Two records were taken for one person. One has gained a birth since, which the other's rules out."""
        if "born" in seen_of_first and "born" in seen_of_second:
            return None
        for early, late in ((first, second), (second, first)):
            born_by, born_from = self.resource(early).values("sq:bornBy"), self.resource(late).values("sq:bornFrom")
            if born_by and born_from and max(map(int, born_by)) < min(map(int, born_from)):
                return Difference("birth", "", self.facts(second if "born" in seen_of_first else first).get("born", ""))
        return None


def _has_heading_of(facts: Seen, records: Sequence[Seen]) -> bool:
    has_a_name = any(not difference({"name": record.get("name", "")}, facts) for record in records)
    return has_a_name and facts.get("born") in (None, *(record.get("born") for record in records))
