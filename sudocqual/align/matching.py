"""Finding each authority's candidates in the other files, and having them compared."""

from collections import Counter
from collections.abc import Iterator, Sequence

from sudocqual.align.deciding import stated
from sudocqual.align.deciding.choosing import choose
from sudocqual.align.deciding.conclusions import Case, conclude, worth_keeping
from sudocqual.align.deciding.forms import Form
from sudocqual.align.deciding.pairs import Comparison, are_ruled_out, compare_with_candidates
from sudocqual.align.describing import forms_of, stated_ids
from sudocqual.align.expertise import AlignmentRules
from sudocqual.align.sides import Side, namespace_of, own_ids
from sudocqual.decisions.alignments import Alignment
from sudocqual.errors import InputError
from sudocqual.model import Authority, Progress
from sudocqual.processes import in_batches
from sudocqual.readers.records import LOCAL
from sudocqual.text.identifiers import id_key, is_known


class Matcher:
    """Aligns the `authorities` of the side `local` with the `others`."""

    def __init__(self, local: Side, authorities: Sequence[str], others: Sequence[Side], rules: AlignmentRules) -> None:
        self._local, self._authorities, self._others, self._rules = local, authorities, others, rules
        self._bearers: Counter[Form] = Counter()
        self.side_of: dict[str, Side] = {}
        """The side of each record of another file that is in a kept pair."""
        self.idle_sides = list(others)
        """The files that have given no candidate."""
        self._namespaces: set[str] = set()
        """The namespaces in which the other files have shown a record."""
        self._unresolved: list[tuple[Case, str]] = []
        """The stated links that lead to no record."""

    def alignments(self, progress: Progress) -> Iterator[Alignment]:
        for batch in in_batches(self._authorities, 5_000):
            for record in self._local.file.records(batch).values():
                self._bearers.update(forms_of(record))
        cases = []
        for done, iri in enumerate(self._authorities):
            progress("Aligning", done, len(self._authorities))
            cases.append(self._case(iri))
        for case, target in self._unresolved:
            if namespace_of(target) in self._namespaces and namespace_of(target) != namespace_of(case.authority):
                case.plain_links.append(stated.link_to_no_record(target))
        comparisons = (comparison for case in cases for comparison in case.comparisons)
        choice = choose(comparisons, namespace_of, self._are_apart)
        matched_with = {(other, namespace_of(authority)): authority for authority, other in choice.matches}
        for case in cases:
            named = {comparison.other for comparison in (*case.comparisons, *case.linked)}
            keys = {other: (other, namespace_of(case.authority)) for other in named}
            yield conclude(
                case, choice, {other: matched_with[key] for other, key in keys.items() if key in matched_with}
            )

    def _case(self, iri: str) -> Case:
        authority = self._local.described(iri)
        case = Case(iri, authority.name, authority.agent_type)
        targets = self._targets(case, authority)
        candidates: dict[str, dict[str, Side]] = {}
        for side in self._others:
            for other in self._candidates(authority, side):
                candidates.setdefault(side.file_of(other), {}).setdefault(other, side)
        for file, sides in candidates.items():
            comparisons = self._compare(authority, file, sides)
            case.comparisons += worth_keeping(comparisons)
            case.linked += [comparison for comparison in comparisons if comparison.other in targets]
        compared = {comparison.other for comparison in case.linked}
        for other, side in targets.items():
            if other not in compared:  # A blind alignment does not follow a link to find candidates.
                case.linked += self._compare(authority, side.file_of(other), {other: side})
        for comparison in (*case.comparisons, *case.linked):
            self.side_of[comparison.other] = (
                targets.get(comparison.other) or candidates[comparison.file][comparison.other]
            )
        return case

    def _compare(self, authority: Authority, file: str, sides: dict[str, Side]) -> list[Comparison]:
        described = [side.described(other) for other, side in sides.items()]
        rules = self._rules.by_naming[authority.naming.id]
        return compare_with_candidates(authority, described, file, self._bearers, rules)

    def _candidates(self, authority: Authority, side: Side) -> Iterator[str]:
        ids = authority.attributes.get("otherId", ())
        iris = side.like_named(authority) | side.identified(ids if side.is_blind else [authority.iri, *ids])
        for record in side.real_records(iris):
            if record.iri.startswith(LOCAL):
                raise InputError(
                    f"The records of {side.name} have only local ids, which would be taken for the catalogue's own. "
                    "Read them again with --base IRI."
                )
            self._namespaces.add(namespace_of(record.iri))
            if record.agent_type.naming is authority.naming and not _is_of_own_file(record.iri, authority.iri):
                if side in self.idle_sides:
                    self.idle_sides.remove(side)
                yield record.iri

    def _targets(self, case: Case, authority: Authority) -> dict[str, Side]:
        """The records that the authority states a link to. A link to a replaced id leads to the present record."""
        targets = {}
        for id in stated_ids(self._local.record(authority.iri)):
            records = [
                (record, side)
                for side in self._others
                for record in side.real_records(side.identified([id]))
                if id_key(id) in own_ids(record) and not _is_of_own_file(record.iri, authority.iri)
            ]
            if not records:
                self._unresolved.append((case, id))
                continue
            record, side = records[0]
            self._namespaces.add(namespace_of(record.iri))
            if record.agent_type.naming is authority.naming:
                targets[record.iri] = side
            else:
                self.side_of[record.iri] = side
                case.plain_links.append(stated.link_to_another_type(record.iri, record.names()[0]))
        return targets

    def _are_apart(self, first: str, second: str) -> bool:
        ours, theirs = (self.side_of.get(iri, self._local).described(iri) for iri in (first, second))
        return are_ruled_out(ours, theirs, self._rules.by_naming[ours.naming.id])


def _is_of_own_file(other: str, authority: str) -> bool:
    """Two records of one file are duplicates, which is the audit's business."""
    return id_key(other) == id_key(authority) or (is_known(other) and namespace_of(other) == namespace_of(authority))
