"""Alignments in MARC authority records: 024 in MARC 21, and 033 in UNIMARC."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from pymarc import Field, Indicators, Subfield

from sudocqual.decisions.alignments import Alignment
from sudocqual.decisions.links import Status
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.options import Flavour
from sudocqual.repair.marc_sources import Original
from sudocqual.text.identifiers import file_of, id_key, in_file, is_iri
from sudocqual.text.messages import plural

_ID_SUBFIELDS = {
    Flavour.MARC21: {"010": "a", "024": "a01", "035": "a", "700": "01", "710": "01", "711": "01"},
    Flavour.UNIMARC: {"010": "a", "033": "a", "035": "a"},
}
_FILE_OF_010 = {Flavour.MARC21: "lccn", Flavour.UNIMARC: "isni"}


class MarcAlignments:
    """A sure match is added. A link is taken out only once a reviewer has refused it.

    `ids` gives the keys of the ids that stand for each other record.
    """

    def __init__(self, alignments: Sequence[Alignment], ids: Mapping[str, Collection[str]]) -> None:
        self._alignments = {id_key(alignment.authority): alignment for alignment in alignments}
        self._ids = ids
        self._unreviewed: list[str] = []

    def write_into(self, original: Original) -> None:
        if not (alignment := self._alignments.get(id_key(original.iri or ""))):
            return
        flagged_files = set()
        for link in alignment.stated:
            if link.status == Status.ERRONEOUS and link.target in alignment.reviews:
                for field in self._fields_with(original, link.target):
                    original.record.remove_field(field)
            elif link.status in (Status.ERRONEOUS, Status.SUSPECT):
                self._unreviewed.append(alignment.authority)
                flagged_files.add(file_of(link.target))
        for other in alignment.same_as:
            # Beside a flagged link, it would give the record two ids in one file.
            if file_of(other) not in flagged_files and not self._fields_with(original, other):
                original.record.add_ordered_field(_id_field(original.flavour, other))

    def _fields_with(self, original: Original, other: str) -> list[Field]:
        keys = self._ids.get(other, [id_key(other)])
        fields = original.record.get_fields(*_ID_SUBFIELDS[original.flavour])
        return [field for field in fields if any(id_key(id) in keys for id in _ids_in(original, field))]

    @property
    def warnings(self) -> Iterator[str]:
        if self._unreviewed:
            yield plural(
                "{n:,} flagged link to another file, in <{iri}>, must be refused by a reviewer to be replaced.",
                "{n:,} flagged links to other files, as in <{iri}>, must be refused by a reviewer to be replaced.",
                n=len(self._unreviewed),
                iri=self._unreviewed[0],
            )


def _ids_in(original: Original, field: Field) -> Iterator[str]:
    file = _FILE_OF_010[original.flavour] if field.tag == "010" else marc.raw(field, "2")
    if not file and field.tag[0] == "7" and field.indicator2 == "0":
        file = "lccn"
    for text in marc.values(field, _ID_SUBFIELDS[original.flavour][field.tag]):
        if is_iri(text) or re.match(r"\(.+\)", text):
            yield original.ids.authority(text)
        elif id := in_file(file, text):
            yield id


def _id_field(flavour: Flavour, iri: str) -> Field:
    if flavour == Flavour.MARC21:
        return Field("024", Indicators("7", " "), [Subfield("a", iri), Subfield("2", "uri")])
    return Field("033", Indicators(" ", " "), [Subfield("a", iri)])
