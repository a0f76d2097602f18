"""Corrected MARC records, in the flavour and syntax that each came in."""

import copy
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import IO

import pymarc

from sudocqual.blocks.index import Index
from sudocqual.catalogue.copies import Loaded
from sudocqual.catalogue.sources import Source
from sudocqual.namespaces import node
from sudocqual.readers.options import Flavour, Options, Syntax
from sudocqual.readers.problems import Problems
from sudocqual.readers.records import Ids
from sudocqual.repair import marc_authorities
from sudocqual.repair.changes import Changes
from sudocqual.repair.marc_links import heading_field, link_subfields, relink, rename
from sudocqual.repair.marc_sources import Original, originals
from sudocqual.text.words import counted

_CITED = 3
_XML_START = b'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="http://www.loc.gov/MARC21/slim">\n'


class MarcExport:
    """`opened` gives the file of a name. The sources are read twice: to learn, then to write.

    `store` is the store's folder. `standing` are the graphs and IRIs of the records that no later source replaces
    or withdraws.
    """

    def __init__(
        self,
        index: Index,
        store: Path | None,
        sources: Sequence[Source],
        loaded: Loaded,
        standing: Collection[tuple[str, str]],
        changes: Changes,
        opened: Callable[[str], IO[bytes]],
    ) -> None:
        self.index, self.sources, self._loaded, self.changes = index, sources, loaded, changes
        self._store, self._standing = store, standing
        self._last_copy: dict[str, int] = {}
        """For each record, the place of its last copy among all that are read."""
        self._opened, self._files = opened, dict[str, IO[bytes]]()
        self._records: dict[tuple[Flavour, str], pymarc.Record] = {}
        self._manners: dict[Flavour, dict[str, list[pymarc.Subfield]]] = defaultdict(lambda: defaultdict(list))
        self._kinds: Counter[tuple[Flavour, Syntax]] = Counter()
        self.done: set[str] = set()
        self.warnings: list[str] = []

    def _originals(self, problems: Problems) -> Iterator[Original]:
        for source in sorted(self.sources, key=lambda source: source.order):
            for original in originals(source, self._store, self._loaded, problems):
                if original.iri is None or (source.graph, original.iri) in self._standing:
                    yield original

    def _learn(self) -> None:
        """The authorities that are needed, and how this catalogue writes links."""
        wanted = {change.new for change in self.changes.links.values()} | self.changes.fused.keys()
        seen = 0
        for place, original in enumerate(self._originals(Problems(strict=False))):
            if original.iri:
                self._last_copy[original.iri] = place
            self._kinds[original.flavour, original.syntax] += 1
            if original.is_authority and original.iri and original.iri in wanted:
                self._records[original.flavour, original.iri] = copy.deepcopy(original.record)
            for field in original.fields.values() if seen < 10_000 else ():
                for subfield in link_subfields(original, field):
                    manner = subfield.code + re.sub(r"[^/:)]*$", "", subfield.value.removesuffix("/id"))
                    self._manners[original.flavour][manner].append(subfield)
                    seen += 1

    def write(self, headings: bool, everything: bool, flavour: Flavour | None) -> None:
        self._learn()
        problems = Problems(strict=False)
        for place, original in enumerate(self._originals(problems)):
            if original.iri and self._last_copy[original.iri] != place:
                continue
            changed = self._fuse(original) if original.is_authority else self._correct(original, headings)
            if changed or everything:
                self._add("corrected-authorities" if original.is_authority else "corrected", original)
        if lost := sum(n for kind, n in problems.skipped.items() if everything and kind.startswith("broken")):
            self.warnings.append(
                f"{counted(lost, 'broken record or file')} could not be read, and must be taken from the sources."
            )
        usual, syntax = next(iter(self._kinds.most_common(1)), ((Flavour.MARC21, Syntax.MARCXML),))[0]
        for iri, name in self.changes.created.items():
            record = marc_authorities.draft(flavour or usual, iri, name, self._citations(iri), date.today())
            self._add("new-authorities", Original(record, flavour or usual, syntax, Ids(Options()), iri, True))
        for name, file in self._files.items():
            file.write(b"</collection>\n" * name.endswith(".xml"))

    def _values(self, iri: str, name: str) -> list[str]:
        return self.index.described(iri).get(node(name).value, [])

    def _ids(self, authority: str | None) -> list[str]:
        return [authority, *self._values(authority, "sq:otherId")] if authority else []

    def _citations(self, authority: str) -> list[str]:
        documents = (member.document for member in self.index.members("linked_to", [authority]))
        cited = (
            ", ".join([*self._values(d, "dcterms:title")[:1], *self._values(d, "dcterms:issued")[:1]])
            for d in documents
        )
        return [citation for citation in dict.fromkeys(cited) if citation][:_CITED]

    def _correct(self, original: Original, headings: bool) -> bool:
        changes = [(field, change) for m, field in original.fields.items() if (change := self.changes.links.get(m))]
        for field, change in changes:
            manners = sorted(self._manners[original.flavour].values(), key=len, reverse=True)
            relink(original, field, self._ids(change.new), [subfields[0] for subfields in manners[:5]])
            if change.new and headings:
                rename(
                    field, original.flavour, self._heading(original.flavour, change.new, change.heading or change.name)
                )
            elif change.old and self._values(change.mention, "sq:copiedDates") and change.old not in self.changes.fused:
                self.warnings.append(
                    f"<{change.mention}> keeps the dates of its old authority in its heading. See --headings."
                )
            self.done.add(change.mention)
        return bool(changes)

    def _heading(self, flavour: Flavour, authority: str, name: str) -> pymarc.Field:
        tag = marc_authorities.HEADING[flavour]
        if (record := self._records.get((flavour, authority))) and (field := record.get(tag)):
            return field
        bounds = (
            (self._values(authority, f"sq:{e}From"), self._values(authority, f"sq:{e}By")) for e in ("born", "died")
        )
        born, died = (low[0] if low and low == high and low[0][0] != "-" else "" for low, high in bounds)
        return heading_field(flavour, tag, name, f"{born}-{died}" if born or died else "")

    def _fuse(self, original: Original) -> bool:
        if kept := self.changes.fused.get(original.iri or ""):
            marc_authorities.retire(original, self._ids(kept), self.index.headings([kept]).get(kept, kept))
            return True
        keys = ((original.flavour, gone) for gone, kept in self.changes.fused.items() if kept == original.iri)
        before = len(original.record.fields)
        for key in filter(self._records.__contains__, keys):
            marc_authorities.absorb(original, self._records[key])
        return len(original.record.fields) > before

    def _add(self, stem: str, original: Original) -> None:
        """A record that has outgrown ISO 2709 goes into MARCXML."""
        data = original.as_iso2709() if original.syntax == Syntax.ISO2709 else None
        name = f"{stem}-{original.flavour.name.lower()}.{'mrc' if data else 'xml'}"
        if name not in self._files:
            self._files[name] = self._opened(name)
            self._files[name].write(b"" if data else _XML_START)
        self._files[name].write(data or original.as_xml())
