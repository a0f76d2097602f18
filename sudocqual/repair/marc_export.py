"""Corrected MARC records, in the flavour and syntax that each came in."""

import copy
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

import pymarc

from sudocqual.agents.types import PERSON, AgentType
from sudocqual.authorities.all_files import AllFiles
from sudocqual.authorities.remembered import outside_records
from sudocqual.blocks.index import Index
from sudocqual.namespaces import node
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.marc.systems import System, system_of
from sudocqual.readers.options import Flavour, Options, Syntax
from sudocqual.readers.problems import Problems
from sudocqual.readers.reading import described
from sudocqual.readers.records import LOCAL, ORGANISATION, Ids
from sudocqual.repair import marc_authorities, marc_bodies
from sudocqual.repair.changes import Changes
from sudocqual.repair.drafts import heading_warnings, other_forms
from sudocqual.repair.marc_alignments import MarcAlignments
from sudocqual.repair.marc_files import Destination, lines_of
from sudocqual.repair.marc_headings import HEADING, forms_in, heading_field, rename
from sudocqual.repair.marc_links import Habits, Relinking, ids_in, link_subfields, parallels
from sudocqual.repair.marc_sources import Original, originals
from sudocqual.repair.marc_systems import evergreen_number
from sudocqual.sources.register import Source
from sudocqual.store.transactions import Snapshot
from sudocqual.text.identifiers import bare_id, id_key, is_known
from sudocqual.text.messages import _, plural

_CITED = 3
_HEADING_TAGS = {
    (Flavour.MARC21, False): r"1..|6..|7[0-5].|8[0-3].|240|4[04]0",
    (Flavour.MARC21, True): r"[457]..",
    (Flavour.UNIMARC, False): r"[567]..",
    (Flavour.UNIMARC, True): r"[457]..",
}
"""By flavour and whether it is an authority record: the fields whose ids are authorities'."""


@dataclass(frozen=True)
class MarcChoices:
    headings: bool
    everything: bool
    flavour: Flavour | None
    """The flavour of the new authorities."""
    system: System | None


class MarcExport:
    """The sources are read twice: to learn, then to write.

    `standing` are the graphs and IRIs of the records that no later source replaces or withdraws.
    """

    def __init__(
        self,
        index: Index,
        snapshot: Snapshot,
        sources: Sequence[Source],
        standing: Collection[tuple[str, str]],
        changes: Changes,
        choices: MarcChoices,
    ) -> None:
        self.index, self.sources, self.changes, self.choices = index, sources, changes, choices
        self._snapshot, self._standing = snapshot, standing
        self._last_copy: dict[str, int] = {}
        """For each record, the place of its last copy among all that are read."""
        self._records: dict[tuple[Flavour, str], pymarc.Record] = {}
        self._retired = {id_key(old): new for old, new in changes.retired.items()}
        """By the key of any id of a retired record, its successor."""
        self._fusions = defaultdict(list)
        """The fusions, by the key of either record."""
        for gone, kept in changes.fused.items():
            self._fusions[id_key(gone)].append((gone, kept))
            self._fusions[id_key(kept)].append((gone, kept))
        self._habits: dict[Flavour, Habits] = defaultdict(Habits)
        self._kinds: Counter[tuple[Flavour, Syntax]] = Counter()
        self._unfollowed: dict[System, list[str]] = defaultdict(list)
        self._has_koha_records = False
        self._now = datetime.now()
        self.alignments = MarcAlignments((), {})
        self.done: set[str] = set()
        self.warnings: list[str] = []

    def _originals(self, problems: Problems) -> Iterator[Original]:
        for source in sorted(self.sources, key=lambda source: source.order):
            for original in originals(source, self._snapshot, problems):
                if original.iri is None or (source.graph, original.iri) in self._standing:
                    yield original

    def _learn(self) -> None:
        """The authorities that are needed, and how this catalogue writes links."""
        changes = self.changes
        wanted = {
            id_key(iri): iri for iri in (*(c.new for c in changes.links.values()), *changes.retired.values()) if iri
        }
        fused = {id_key(iri): iri for iri in changes.fused}
        for place, original in enumerate(self._originals(Problems(strict=False))):
            if original.iri:
                self._last_copy[original.iri] = place
            self._kinds[original.flavour, original.syntax] += 1
            self._has_koha_records |= system_of(original.record, original.flavour) == System.KOHA
            key = id_key(original.iri) if original.is_authority and original.iri else ""
            if iri := wanted.get(key) or fused.get(key):
                self._records[original.flavour, iri] = copy.deepcopy(original.record)
            if key in fused and not isinstance(read := described(original.record, original.flavour, original.ids), str):
                kept = changes.fused[fused[key]]
                self._retired |= dict.fromkeys(set(map(id_key, read.ids)) - set(map(id_key, self._ids(kept))), kept)
            for field in original.fields.values():
                self._habits[original.flavour].learn(original, field)

    def write(self, destination: Destination) -> None:
        self._learn()
        problems = Problems(strict=False)
        for place, original in enumerate(self._originals(problems)):
            if original.iri and self._last_copy[original.iri] != place:
                continue
            before = lines_of(original.record)
            if original.is_authority:
                self._fuse(original)
                self.alignments.write_into(original)
            self._correct(original)
            if changed := lines_of(original.record) != before:
                _stamp(original.record, self._now)
            if changed or self.choices.everything:
                destination.add("corrected-authorities" if original.is_authority else "corrected", original, before)
        usual, syntax = next(iter(self._kinds.most_common(1)), ((Flavour.MARC21, Syntax.MARCXML),))[0]
        flavour = self.choices.flavour or usual
        for iri, name in self.changes.created.items():
            citations = self.changes.sources.get(iri) or self._citations(iri)
            if (agent_type := self._type_of(iri)) is PERSON:
                mentions = self.index.resources(member.iri for member in self.index.members("linked_to", [iri]))
                variants = other_forms(name, list(mentions.values()))
                record = marc_authorities.draft(flavour, iri, name, citations, self._now.date(), variants)
            else:
                record = marc_bodies.draft(flavour, iri, name, agent_type, citations, self._now.date())
            _stamp(record, self._now)
            destination.add("new-authorities", Original(record, flavour, syntax, Ids(Options()), iri, True), ())
        self.warnings += heading_warnings(self.changes.created, AllFiles(self._snapshot))
        self.warnings += self._what_is_left(problems)

    def _what_is_left(self, problems: Problems) -> Iterator[str]:
        if broken := sum(n for kind, n in problems.skipped.items() if kind.startswith("broken")):
            lost = plural(
                "{n:,} broken record or file could not be read",
                "{n:,} broken records or files could not be read",
                n=broken,
            )
            if self.choices.everything:
                yield _("{lost}, and must be taken from the sources.", lost=lost)
            if self.changes.fused:
                yield _("{lost}, and may still link to a fused authority. Check before you delete it.", lost=lost)
        for system, records in self._unfollowed.items():
            yield _(
                "{fields}, as in <{iri}>, cannot be given the id that {system} follows, since the authority is new or "
                "its record in {system} was not loaded. Import the authority, load its record here, and export again.",
                fields=plural("{n:,} field", "{n:,} fields", n=len(records)),
                iri=records[0],
                system=str(system),
            )

    def _values(self, iri: str, name: str) -> list[str]:
        return self.index.described(iri).get(node(name).value, [])

    def _type_of(self, iri: str) -> AgentType:
        record = self.index.resources([iri]).get(iri)
        return record.agent_type if record else PERSON

    def _ids(self, authority: str | None) -> list[str]:
        ids = [authority, *self._values(authority, "sq:otherId")] if authority else []
        if authority and authority.startswith(LOCAL) and outside_records(self.index.db, [authority]):
            # A bare number would pass for one of the library's own, so its file's code goes before it.
            ids.sort(key=lambda id: not (id.startswith(ORGANISATION) and bare_id(id) == bare_id(authority)))
        return ids

    def _linkable_ids(self, original: Original, authority: str | None) -> list[str]:
        """The ids by which a field of this record may name the authority."""
        ids, record = self._ids(authority), self._records.get((original.flavour, authority or ""))
        if record and self._system(original) == System.EVERGREEN and (number := evergreen_number(record)):
            return [original.ids.local(number), *filter(is_known, ids)]
        return ids

    def _citations(self, authority: str) -> list[str]:
        documents = (member.document for member in self.index.contributions(authority))
        cited = (
            ", ".join([*self._values(d, "dcterms:title")[:1], *self._values(d, "dcterms:issued")[:1]])
            for d in documents
        )
        return [citation for citation in dict.fromkeys(cited) if citation][:_CITED]

    def _correct(self, original: Original) -> None:
        """First the fields of the mentions that have changed, then any other that names a retired id."""
        corrected: set[int] = set()
        for mention, field in original.fields.items():
            if change := self.changes.links.get(mention):
                fields = [field, *parallels(original, field)]
                corrected.update(map(id, fields))
                self._relink(original, [(form, link_subfields(original, form)) for form in fields], change.new)
                moves = change.old and change.old not in self.changes.retired
                if moves and not self._renames(original, change.new) and self._values(mention, "sq:copiedDates"):
                    self.warnings.append(
                        _(
                            "<{mention}> keeps the dates of its old authority in its heading. "
                            "Export with headings to change them.",
                            mention=mention,
                        )
                    )
                self.done.add(mention)
        if not self._retired or original.record.leader[5] in "dsx":
            return
        for field in (field for field in original.record.fields if id(field) not in corrected):
            for new in dict.fromkeys(self._successors(original, field)):
                keys = {key for key, successor in self._retired.items() if successor == new}
                self._relink(original, [(field, link_subfields(original, field, keys))], new)

    def _successors(self, original: Original, field: pymarc.Field) -> Iterator[str]:
        """Outside the headings, a number may be an item's or a record's, so the field must name the person too."""
        is_heading = re.fullmatch(_HEADING_TAGS[original.flavour, original.is_authority], field.tag)
        for key in sorted(ids_in(original, field) & self._retired.keys()):
            if is_heading or self._names(field, self._retired[key]):
                yield self._retired[key]

    def _names(self, field: pymarc.Field, authority: str) -> bool:
        forms = self._values(authority, "sq:name") + self._values(authority, "sq:variantName")
        written = ", ".join(map(marc.bare, marc.values(field, "ab")))
        compare = self._type_of(authority).naming.compare
        return field.tag == "880" or any(written and compare(written, form) for form in forms)

    def _system(self, original: Original) -> System:
        return self.choices.system or system_of(original.record, original.flavour)

    def _renames(self, original: Original, new: str | None) -> bool:
        """Alma links by the heading's text, and would undo a correction that left it."""
        return bool(new) and (self.choices.headings or self._system(original) == System.ALMA)

    def _relink(
        self, original: Original, fields: Sequence[tuple[pymarc.Field, list[pymarc.Subfield]]], new: str | None
    ) -> None:
        """`fields` are one field and its parallels in other scripts, each with the subfields of its old link."""
        system = self._system(original)
        relinking = Relinking(original, self._linkable_ids(original, new), self._habits[original.flavour], system)
        for field, old in fields:
            relinking.replace(field, old)
        if not relinking.complete(fields[0][0]):
            self._unfollowed[system].append(original.iri or "")
        if new and self._renames(original, new):
            for field, _old in fields:
                self._rename(original, field, new)

    def _rename(self, original: Original, field: pymarc.Field, authority: str) -> None:
        flavour, place = original.flavour, _("a {tag} field of <{iri}>", tag=field.tag, iri=original.iri)
        lacks_script = _("<{iri}> has no heading in the script of {place}", iri=authority, place=place)
        if self._type_of(authority) is PERSON:
            if not rename(field, flavour, self._forms(flavour, authority)):
                self.warnings.append(_("{cause}, so only that field's dates are changed.", cause=lacks_script))
        elif not marc_bodies.is_of_body(field, flavour):
            self.warnings.append(
                _(
                    "<{iri}> is a body, and {place} is not a body's, so its heading is not changed.",
                    iri=authority,
                    place=place,
                )
            )
        elif not marc_bodies.rename(field, flavour, self._forms_of_body(flavour, authority)):
            self.warnings.append(_("{cause}, so that field's heading is not changed.", cause=lacks_script))

    def _forms_of_body(self, flavour: Flavour, authority: str) -> list[pymarc.Field]:
        record = self._records.get((flavour, self.changes.heading_of(authority)))
        if record and marc_bodies.heading_in(record, flavour):
            return marc_bodies.forms_in(record, flavour)
        names = self._values(authority, "sq:name") + self._values(authority, "sq:variantName")
        return [marc_bodies.heading_field(flavour, name, self._type_of(authority)) for name in names]

    def _forms(self, flavour: Flavour, authority: str) -> list[pymarc.Field]:
        heading_from = self.changes.heading_of(authority)
        if (record := self._records.get((flavour, heading_from))) and record.get(HEADING[flavour]):
            return forms_in(record, flavour)
        bounds = (
            (self._values(authority, f"sq:{e}From"), self._values(authority, f"sq:{e}By")) for e in ("born", "died")
        )
        born, died = (low[0] if low and low == high and low[0][0] != "-" else "" for low, high in bounds)
        names = self._values(authority, "sq:name") + self._values(authority, "sq:variantName")
        return [
            heading_field(flavour, HEADING[flavour], name, f"{born}-{died}" if born or died else "") for name in names
        ]

    def _fuse(self, original: Original) -> None:
        key = id_key(original.iri or "")
        for gone, kept in self._fusions.get(key, ()):
            cancelled = self._cancelled_number(original, gone, kept)
            if id_key(gone) != key:
                self._absorb(original, gone, kept)
                if cancelled and str(cancelled) not in map(str, original.record.get_fields("035")):
                    original.record.add_ordered_field(cancelled)
                continue
            name = self.index.own_file.headings([kept]).get(kept, kept)
            if cancelled:
                number = marc.identifier(self._records[original.flavour, kept], "001")
                marc_authorities.retire_with_note(original, name, number)
            else:
                marc_authorities.retire(original, self._ids(kept), name)

    def _cancelled_number(self, original: Original, gone: str, kept: str) -> pymarc.Field | None:
        """Koha keeps no deleted record. So there, the one that stays is to tell where the other's number leads."""
        ours, theirs = (self._records.get((Flavour.MARC21, iri)) for iri in (kept, gone))
        is_koha = self.choices.system == System.KOHA if self.choices.system else self._has_koha_records
        if is_koha and original.flavour == Flavour.MARC21 and ours and theirs:
            return marc_authorities.cancelled_number(ours, theirs, original.ids, gone)
        return None

    def _absorb(self, original: Original, gone: str, kept: str) -> None:
        takes_heading = self.changes.heading_of(kept) == gone
        if record := self._records.get((original.flavour, gone)):
            absorb = marc_authorities.absorb if self._type_of(kept) is PERSON else marc_bodies.absorb
            absorb(original, record, takes_heading)
        elif takes_heading:
            self.warnings.append(
                _("The new heading of <{iri}> is not in its MARC record. Change it at the source.", iri=kept)
            )


def _stamp(record: pymarc.Record, now: datetime) -> None:
    """Koha skips a record whose 005 is not later than its own, even if its clock is ahead of ours."""
    with suppress(ValueError, OverflowError):
        now = max(now, datetime.strptime(marc.control(record, "005")[:14], "%Y%m%d%H%M%S") + timedelta(seconds=1))
    record.remove_fields("005")
    place = sum(field.control_field and field.tag < "005" for field in record.fields)
    record.fields.insert(place, pymarc.Field("005", data=f"{now:%Y%m%d%H%M%S}.0"))
