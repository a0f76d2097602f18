"""The fields of corporate bodies and meetings, in MARC 21 (X10 and X11) and in UNIMARC (71X, 601, and 210)."""

import re
from collections.abc import Callable, Iterable

import pymarc

from sudocqual.readers.bodies import BODY, MEETING, Unit, bare_qualifier, heading, period, related, relation_in
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.marc.fields import all_values, bare, each, values
from sudocqual.readers.records import Facts

LinksOf = Callable[[pymarc.Field], list[str]]
_MARC21_RELATIONS = {"a": "predecessor", "b": "successor", "t": "partOf"}
"""The relation that the first character of $w stands for."""
_UNIMARC_RELATIONS = {"a": "predecessor", "b": "successor", "g": "partOf"}
"""The relation that the first character of $5 stands for."""


def _units(subfields: Iterable[pymarc.Subfield], unit_codes: str, qualifier_codes: str) -> list[Unit]:
    units: list[Unit] = []
    for code, value in subfields:
        if not code or not (text := marc.clean(value)):
            continue
        if code in unit_codes:
            units.append(Unit(bare(text)))
        elif code in qualifier_codes and units:
            units[-1].qualifiers.append(text)
    return units


def _before_work(field: pymarc.Field) -> pymarc.Field:
    """What follows a title, or a form such as 'Treaties, etc.', numbers and dates the work."""
    end = next((place for place, (code, _) in enumerate(field.subfields) if code in ("t", "k")), None)
    return pymarc.Field(field.tag, field.indicators, field.subfields[:end])


def marc21_type(field: pymarc.Field) -> str:
    tag = marc.raw(field, "6")[:3] if field.tag == "880" else field.tag
    return MEETING if tag.endswith("11") else BODY


def marc21_name(field: pymarc.Field) -> str:
    """In a body's field $e is a role, and in a meeting's it is a unit."""
    unit_codes = "abeq" if marc21_type(field) == MEETING else "ab"
    return heading(_units(_before_work(field).subfields, unit_codes, "cdgn"))


def marc21_heading(field: pymarc.Field) -> Facts:
    places = map(bare_qualifier, values(_before_work(field), "c"))
    return [("sq:name", marc21_name(field)), *(("sq:place", place) for place in places)]


def marc21_authority(record: pymarc.Record, main: pymarc.Field, links_of: LinksOf) -> Facts:
    """`main` is the record's 110 or 111."""
    facts = marc21_heading(main)
    variants = (field for field in record.get_fields("410", "411", "710", "711") if not values(field, "tkvxyz"))
    facts += [("sq:variantName", marc21_name(field)) for field in variants]
    seats = (field for field in record.get_fields("551") if {"orta", "ortv"} & {*values(field, "4")})
    facts += each("sq:place", all_values(record, "370", "ef") + [name for seat in seats for name in values(seat, "a")])
    facts += each("sq:country", all_values(record, "043", "c") or all_values(record, "370", "c"))
    for field in record.get_fields("510", "511"):
        if not values(field, "t"):
            relation = _MARC21_RELATIONS.get(marc.raw(field, "w")[:1]) or relation_in(values(field, "4i"))
            facts += related(relation, links_of(field), marc21_name(field))
    return facts + _marc21_period(record, main, {key.removesuffix("Name") for key, _ in facts})


def _marc21_period(record: pymarc.Record, main: pymarc.Field, stated: set[str]) -> Facts:
    """046 is preferred to the GND's 548, and that to the date in a meeting's heading."""
    dates = dict(period(" ".join(values(main, "d"))))
    for field in record.get_fields("548"):
        if {"datb", "datv"} & {*values(field, "4")}:
            dates |= period(" ".join(values(field, "a")))
    # A meeting's dates are in $s and $t. For a body these are a period of activity, which is not its whole life,
    # unless it had another name before or after.
    is_meeting = marc21_type(main) == MEETING
    for key, codes, other_name in (("sq:established", "qs", "sq:predecessor"), ("sq:terminated", "rt", "sq:successor")):
        active = all_values(record, "046", codes[1]) if is_meeting or other_name in stated else []
        if coded := all_values(record, "046", codes[0]) or active:
            dates[key] = f"{coded[0]}XX" if re.fullmatch(r"\d\d", coded[0]) else coded[0]
    return list(dates.items())


def unimarc_type(field: pymarc.Field) -> str:
    """The first indicator tells a meeting from a body. Where that is not filled in, a meeting's number does."""
    is_meeting = field.indicator1 == "1" or (field.indicator1 != "0" and bool(values(field, "d")))
    return MEETING if is_meeting else BODY


def unimarc_name(field: pymarc.Field) -> str:
    """A meeting's number, date and place are put in that order. $g and $h go on with the name."""
    subfields = list(_before_work(field).subfields)
    of_meeting = [place for place, (code, _) in enumerate(subfields) if code in ("d", "f", "e")]
    in_order = sorted((subfields[place] for place in of_meeting), key=lambda subfield: "dfe".index(subfield.code))
    for place, subfield in zip(of_meeting, in_order, strict=True):
        subfields[place] = subfield
    joined: list[pymarc.Subfield] = []
    for code, value in subfields:
        if code in ("g", "h") and joined and joined[-1].code in ("a", "b"):
            joined[-1] = pymarc.Subfield(joined[-1].code, f"{joined[-1].value} {value}")
        else:
            joined.append(pymarc.Subfield(code, re.sub(r"^((?:\w+[ '’])?)@", r"\1", value)))  # Sudoc's filing mark.
    return heading(_units(joined, "ab", "cdefgh"))


def unimarc_heading(field: pymarc.Field) -> Facts:
    places = map(bare_qualifier, values(field, "e"))
    return [("sq:name", unimarc_name(field)), *(("sq:place", place) for place in places)]


def unimarc_authority(record: pymarc.Record, links_of: LinksOf) -> Facts:
    # IdRef gives each form of the heading a 210, with the Latin one not always first.
    main, *others = sorted(record.get_fields("210"), key=lambda field: not re.search("[A-Za-z]", unimarc_name(field)))
    dates = dict(period(" ".join(values(main, "f"))))
    for key, code in (("sq:established", "a"), ("sq:terminated", "b")):
        if coded := marc.coded_year(marc.raw(record.get("103"), code)):
            dates[key] = coded
    facts: Facts = [*unimarc_heading(main), *dates.items(), *each("sq:country", all_values(record, "102", "a"))]
    facts += [("sq:variantName", unimarc_name(field)) for field in (*others, *record.get_fields("410", "710"))]
    for field in record.get_fields("510"):
        code = marc.raw(field, "5").lower()
        is_larger_body = "q" in code[2:]
        relation = _UNIMARC_RELATIONS.get(code[:1]) or ("partOf" if is_larger_body else None)
        facts += related(relation, links_of(field), unimarc_name(field))
    return facts
