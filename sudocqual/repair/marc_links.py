"""Changing the link in a MARC field, in the catalogue's own way of writing ids, and its heading if asked."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from pymarc import Field, Indicators, Subfield

from sudocqual.readers.marc import fields as marc
from sudocqual.readers.marc import marc21, unimarc
from sudocqual.readers.options import Flavour
from sudocqual.repair.marc_sources import Original
from sudocqual.text.identifiers import DRAFT, bare_id, id_key, is_iri
from sudocqual.text.names import without_dates

NAME_CODES = {Flavour.MARC21: "abcdq", Flavour.UNIMARC: "abcdfg"}


def _leads_to(original: Original, field: Field, subfield: Subfield) -> list[str]:
    alone = Field(field.tag, field.indicators, [subfield])
    return (marc21.links_in if original.flavour == Flavour.MARC21 else unimarc.links_in)(
        original.record, alone, original.ids
    )


def link_subfields(original: Original, field: Field) -> list[Subfield]:
    return [subfield for subfield in field.subfields if _leads_to(original, field, subfield)]


def _keys(iri: str) -> list[str]:
    key = bare_id(iri)
    return [key[2:10], key] if key.startswith("cb") else [key]


def spellings(ids: Sequence[str], like: str) -> Iterator[str]:
    """Ways in which one of these ids might be written in the manner of another."""
    prefix = re.match(r"(?:\([^()]+\) ?)?", like)
    assert prefix
    rest = like[prefix.end() :]
    for iri in ids:
        if not is_iri(rest):
            yield from (prefix[0] + key for key in _keys(iri))
        elif iri.startswith("http"):
            yield from (like.replace(_keys(rest)[-1], _keys(iri)[-1]), prefix[0] + iri)


def plain_spellings(ids: Sequence[str]) -> Iterator[str]:
    yield from (f"(sudocqual){iri.removeprefix(DRAFT)}" for iri in ids if iri.startswith(DRAFT))
    yield from (iri for iri in ids[:1] if iri.startswith("http"))
    yield from (*_keys(ids[0]), ids[0])


def relink(original: Original, field: Field, ids: Sequence[str], usual: Sequence[Subfield]) -> None:
    """`ids` are the new authority's, or none. Each id in the field was the old person's, and is replaced or goes."""
    wanted = set(map(id_key, ids))

    def first_fitting(subfields: Iterable[Subfield]) -> list[Subfield]:
        return [s for s in subfields if not wanted.isdisjoint(map(id_key, _leads_to(original, field, s)))][:1]

    def like(model: Subfield) -> Iterator[Subfield]:
        return (Subfield(model.code, text) for text in spellings(ids, marc.clean(model.value)))

    for one in (field, *_parallels(original, field)):
        old, subfields = link_subfields(original, one), list[Subfield]()
        for subfield in one.subfields:
            subfields += (
                [s for s in first_fitting(like(subfield)) if s not in subfields] if subfield in old else [subfield]
            )
        one.subfields = subfields
    if ids and not link_subfields(original, field):
        code = "0" if original.flavour == Flavour.MARC21 else "3"
        new = first_fitting(
            [*(s for model in usual for s in like(model)), *(Subfield(code, text) for text in plain_spellings(ids))]
        )
        field.subfields = new + field.subfields if new and new[0].code == "3" else field.subfields + new


def _parallels(original: Original, field: Field) -> list[Field]:
    """The same name in other scripts."""
    if original.flavour == Flavour.MARC21:
        return marc21.parallels(original.record, field)
    pairing = marc.raw(field, "6")
    return [
        f for f in original.record.get_fields(field.tag) if pairing and f is not field and marc.raw(f, "6") == pairing
    ]


def heading_field(flavour: Flavour, tag: str, name: str, dates: str = "") -> Field:
    """For an authority that has no record in this flavour."""
    name = without_dates(name)
    if flavour == Flavour.MARC21:
        parts, indicators = (
            [("a", f"{name}," if dates else name), ("d", dates)],
            Indicators("1" if "," in name else "0", " "),
        )
    else:
        surname, _, forename = name.partition(", ")
        parts, indicators = [("a", surname), ("b", forename), ("f", dates)], Indicators(" ", str(int(bool(forename))))
    return Field(tag, indicators, [Subfield(code, text) for code, text in parts if text])


def rename(field: Field, flavour: Flavour, heading: Field) -> None:
    """What follows a title in the field is the work's, and stays."""
    codes: Collection[str] = NAME_CODES[flavour]
    end = next((place for place, subfield in enumerate(field.subfields) if subfield.code == "t"), len(field.subfields))
    places = [place for place, subfield in enumerate(field.subfields[:end]) if subfield.code in codes]
    new = [Subfield(*subfield) for subfield in heading.subfields if subfield.code in codes]
    kept = [subfield for place, subfield in enumerate(field.subfields) if place not in places]
    field.subfields = kept[: places[0]] + new + kept[places[0] :]
    if flavour == Flavour.MARC21:
        field.indicators = Indicators(heading.indicator1, field.indicator2)
    else:
        field.indicators = Indicators(field.indicator1, heading.indicator2)
