"""Authority records in MARC: a draft for a new person, and the two records of a fusion."""

from collections.abc import Sequence
from datetime import date

from pymarc import Field, Indicators, Leader, Record, Subfield

from sudocqual.agents.persons.names import parse_name, without_dates
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.options import Flavour
from sudocqual.readers.reading import described
from sudocqual.readers.records import Ids, first
from sudocqual.repair.marc_headings import HEADING, NAME_CODES, heading_field, indicators_for
from sudocqual.repair.marc_links import plain_spellings, spellings
from sudocqual.repair.marc_sources import Original
from sudocqual.text.identifiers import DRAFT, bare_id, id_key

_SOURCE = {Flavour.MARC21: "670", Flavour.UNIMARC: "810"}
_NOTE = "Draft made by sudocqual from a review decision."


def _field(tag: str, *subfields: tuple[str, str]) -> Field:
    return Field(tag, Indicators(" ", " "), [Subfield(*subfield) for subfield in subfields])


def _name_field(flavour: Flavour, tag: str, heading: str) -> Field:
    """The field for a name, with its dates, its fuller form and its titles each in their own subfield."""
    undated = without_dates(heading)
    dates = heading.removeprefix(undated).strip(" ,()") if heading.startswith(undated) else ""
    name, _, asides = undated.partition(" (")
    field = heading_field(flavour, tag, name, dates)
    is_marc21 = flavour == Flavour.MARC21
    parts = [Subfield(code, text.rstrip(",")) for code, text in field.subfields]
    for aside in filter(None, asides.removesuffix(")").split(" ; ")):
        if parse_name(f"{name} ({aside})").qualifier:
            added = Subfield("c", aside)
        else:
            added = Subfield("q", f"({aside})") if is_marc21 else Subfield("g", aside)
        parts.insert(len(parts) - bool(dates), added)
    following = [*(code for code, _ in parts[1:]), ""]
    commas = ("," if is_marc21 and code in ("c", "d") else "" for code in following)
    field.subfields = [Subfield(code, text + comma) for (code, text), comma in zip(parts, commas, strict=True)]
    return field


def draft(
    flavour: Flavour, iri: str, name: str, citations: Sequence[str], today: date, variants: Sequence[str] = ()
) -> Record:
    """Its leader marks it as incomplete."""
    record, number = Record(), bare_id(iri)[-12:]
    if flavour == Flavour.MARC21:
        record.leader = Leader("00000nz  a2200000o  4500")
        head = [Field("003", data="sudocqual"), Field("008", data=f"{today:%y%m%d}n| a|nnnaabn          |n aad     d")]
        note = _field("667", ("a", _NOTE))
    else:
        record.leader = Leader("00000nx  a22000003  450 ")
        head = [Field("003", data=iri), _field("100", ("a", f"{today:%Y%m%d}cundy50      ba0"))]
        note = _field("830", ("a", _NOTE))
    head.append(_field("035", ("a", f"(sudocqual){number}")))  # Koha overwrites 001.
    if flavour == Flavour.MARC21 and not iri.startswith(DRAFT):
        head.append(Field("024", Indicators("7", " "), [Subfield("a", iri), Subfield("2", "uri")]))
    heading = _name_field(flavour, HEADING[flavour], name)
    references = [_name_field(flavour, "400", variant) for variant in variants]
    sources = [_field(_SOURCE[flavour], ("a", citation)) for citation in citations]
    fields = [Field("001", data=number), *head, heading, *references, note, *sources]
    record.fields = sorted(fields, key=lambda field: field.tag)
    return record


def cancelled_number(kept: Record, gone: Record, ids: Ids, iri: str) -> Field | None:
    """The MARC 21 field in which a record names one that it replaces. None if it would not lead back to `iri`."""
    code = marc.identifier(kept, "003")
    number = f"({code}){marc.identifier(gone, '001')}"
    return _field("035", ("z", number)) if code and id_key(ids.authority(number, code)) == id_key(iri) else None


def retire_with_note(original: Original, name: str, number: str) -> None:
    """Retires a MARC 21 record whose successor has its cancelled number. The note is for people only."""
    original.record.leader.record_status = "x"
    original.record.add_ordered_field(_field("667", ("a", f"Replaced by {name}, record {number}.")))


def retire(original: Original, ids: Sequence[str], name: str) -> None:
    """Mark a record as deleted, and name the one that replaces it."""
    record, wanted = original.record, set(map(id_key, ids))
    is_marc21 = original.flavour == Flavour.MARC21
    record.leader.record_status = "x" if is_marc21 else "d"
    note = _field("682", ("i", "Replaced by"), ("a", name)) if is_marc21 else _field("835", ("b", name))
    record.add_ordered_field(note)
    code = marc.identifier(record, "003")
    for text in (*spellings(ids, f"({code})0" if code and is_marc21 else "0"), *plain_spellings(ids)):
        note.add_subfield("0" if is_marc21 else "9", text)
        read = described(record, original.flavour, original.ids)
        if not isinstance(read, str) and id_key(first(read.facts, "sq:replacedBy")) in wanted:
            return
        note.subfields.pop()


def absorb(kept: Original, gone: Record, takes_heading: bool) -> None:
    """The record that stays gains the other's names and sources."""
    flavour, record = kept.flavour, kept.record

    def name(field: Field) -> list[Subfield]:
        return [Subfield(*subfield) for subfield in field.subfields if subfield.code in NAME_CODES[flavour]]

    forms = gone.get_fields(HEADING[flavour], "400")
    if takes_heading and (old := record.get(HEADING[flavour])) and (new := gone.get(HEADING[flavour])):
        forms.append(Field("400", old.indicators, name(old)))
        others = [subfield for subfield in old.subfields if subfield.code not in NAME_CODES[flavour]]
        old.subfields, old.indicators = [*name(new), *others], indicators_for(new, old, flavour)
    for field in forms:
        if name(field) not in map(name, record.get_fields(HEADING[flavour], "400")):
            record.add_ordered_field(Field("400", indicators_for(field, field, flavour), name(field)))
    for field in gone.get_fields(_SOURCE[flavour]):
        if field.subfields not in (present.subfields for present in record.get_fields(field.tag)):
            record.add_ordered_field(Field(field.tag, field.indicators, [Subfield(*s) for s in field.subfields]))
