"""The headings of corporate bodies and meetings in MARC. Units, numbers and places keep their own subfields."""

import re
from collections.abc import Sequence
from datetime import date

from pymarc import Field, Indicators, Leader, Record, Subfield

from sudocqual.agents.bodies.names import written_units
from sudocqual.agents.types import MEETING, AgentType
from sudocqual.readers.options import Flavour
from sudocqual.repair import marc_authorities
from sudocqual.repair.marc_headings import HEADING, script_of
from sudocqual.repair.marc_sources import Original

_HEADINGS = {Flavour.MARC21: ("110", "111"), Flavour.UNIMARC: ("210",)}
_VARIANTS = {Flavour.MARC21: ("410", "411"), Flavour.UNIMARC: ("410",)}
_MEETING_PARTS = re.compile(r"(?P<name>.*?) ?\((?P<qualifiers>[^()]*\d[^()]*)\)")
_LAST_QUALIFIER = re.compile(r"(?P<name>[^()]*?) ?\((?P<qualifier>[^()]+)\)")
_YEAR = re.compile(r"\d{4}")
_KIND_OF_ENTITY = 9
"""Its place in a UNIMARC authority's leader."""
_NOT_A_PERSON = 32
"""The place in MARC 21's 008 that says whether a personal name is differentiated."""


def _tag_of(field: Field) -> str:
    """A parallel field in another script says in $6 which one it stands for."""
    return (field.get("6") or "")[:3] if field.tag == "880" else field.tag


def is_of_body(field: Field, flavour: Flavour) -> bool:
    tag = _tag_of(field)
    if flavour == Flavour.MARC21:
        return tag[1:] in ("10", "11")
    return tag in ("210", "410", "510", "601", "710", "711", "712", "713")


def _name_codes(field: Field, flavour: Flavour) -> str:
    if flavour == Flavour.UNIMARC:
        return "abcdefgh"
    return "acdegnq" if _tag_of(field).endswith("11") else "abcdgn"


def _name_places(field: Field, flavour: Flavour) -> list[int]:
    """What follows a title in the field is the work's."""
    codes = [subfield.code for subfield in field.subfields]
    end = codes.index("t") if "t" in codes else len(codes)
    return [place for place, code in enumerate(codes[:end]) if code in _name_codes(field, flavour)]


def _name(field: Field, flavour: Flavour) -> list[Subfield]:
    return [Subfield(*field.subfields[place]) for place in _name_places(field, flavour)]


def heading_in(authority: Record, flavour: Flavour) -> Field | None:
    return next(iter(authority.get_fields(*_HEADINGS[flavour])), None)


def forms_in(authority: Record, flavour: Flavour) -> list[Field]:
    """Its heading in each script that it has, best first."""
    parallel = [field for field in authority.get_fields("880") if _tag_of(field) in _HEADINGS[flavour]]
    others = authority.get_fields("710", "711") + authority.get_fields(*_VARIANTS[flavour])
    return [*authority.get_fields(*_HEADINGS[flavour]), *parallel, *(field for field in others if not field.get("t"))]


def heading_field(flavour: Flavour, name: str, agent_type: AgentType) -> Field:
    """Makes a heading for an authority that has no record in this flavour. It is taken to be in direct order."""
    is_meeting = agent_type is MEETING
    parts = _MEETING_PARTS.fullmatch(name) if is_meeting else None
    units = written_units(parts["name"] if parts else name)
    qualifiers = [text.strip() for text in re.split("[:;]", parts["qualifiers"]) if text.strip()] if parts else []
    if flavour == Flavour.UNIMARC:
        return Field("210", Indicators(str(int(is_meeting)), "2"), _unimarc_subfields(units, qualifiers))
    # MARC 21 enters a body's own conference under the body, with the same subfields for its qualifiers.
    tag = "111" if is_meeting and len(units) == 1 else "110"
    subfields = [Subfield("b" if place else "a", unit) for place, unit in enumerate(units)]
    for place, text in enumerate(qualifiers):
        opening, closing = "" if place else "(", ")" if place == len(qualifiers) - 1 else " :"
        subfields.append(Subfield(_qualifier_code(text, "ndc"), f"{opening}{text}{closing}"))
    return Field(tag, Indicators("2", " "), subfields)


def _unimarc_subfields(units: Sequence[str], qualifiers: Sequence[str]) -> list[Subfield]:
    subfields = []
    for place, unit in enumerate(units):
        unit = unit if place == len(units) - 1 else unit.removesuffix(".")
        qualified = _LAST_QUALIFIER.fullmatch(unit)
        subfields.append(Subfield("b" if place else "a", qualified["name"] if qualified else unit))
        if qualified:
            subfields.append(Subfield("c", qualified["qualifier"]))
    return subfields + [Subfield(_qualifier_code(text, "dfe"), text) for text in qualifiers]


def _qualifier_code(text: str, codes: str) -> str:
    """`codes` are those of a meeting's number, date and place."""
    number, when, place = tuple(codes)
    return when if _YEAR.search(text) else number if text[0].isdigit() else place


def rename(field: Field, flavour: Flavour, forms: Sequence[Field]) -> bool:
    """Gives whether the authority has a form in the field's script. If not, the field stays as it is."""
    places = _name_places(field, flavour)
    form = next((form for form in forms if script_of(form) == script_of(field)), None)
    if not places or not form:
        return not places
    new = _name(form, flavour)
    before = field.subfields[: places[0]]
    after = [subfield for place, subfield in enumerate(field.subfields) if place > places[0] and place not in places]
    if flavour == Flavour.MARC21:
        new[-1] = Subfield(new[-1].code, _with_ending(new[-1].value, field.subfields[places[-1]].value))
        field.subfields = before + new + after
        _retag(field, _tag_of(form)[1:], len(before) + len(new))
        order = form.indicator1 if form.indicator1 in ("0", "1", "2") else field.indicator1
        field.indicators = Indicators(order, field.indicator2)
    else:
        field.subfields = before + new + after
        stated = zip(form.indicators or "  ", field.indicators or "  ", strict=True)
        field.indicators = Indicators(*(of_form if of_form.isdigit() else of_field for of_form, of_field in stated))
    return True


def _with_ending(text: str, old: str) -> str:
    """The field keeps the mark that parted its name from what follows. A bracket needs no full stop."""
    text, mark = text.rstrip(" ,"), old.rstrip()[-1:]
    if mark == "," or (mark == "." and not text.endswith((".", ")"))):
        return text + mark
    return text


def _retag(field: Field, ending: str, name_length: int) -> None:
    """A body's field becomes a meeting's, or the reverse. The role is in $e of the one, and in $j of the other."""
    old = _tag_of(field)
    if old[1:] == ending:
        return
    was, now = ("e", "j") if ending == "11" else ("j", "e")
    name, rest = field.subfields[:name_length], field.subfields[name_length:]
    field.subfields = name + [Subfield(now if code == was else code, text) for code, text in rest]
    if field.tag == "880":
        field["6"] = old[0] + ending + field["6"][3:]
    else:
        field.tag = old[0] + ending


def absorb(kept: Original, gone: Record, takes_heading: bool) -> None:
    """The record that stays gains the other's names, its references to other bodies, and its sources."""
    flavour, record = kept.flavour, kept.record
    tags = (*_HEADINGS[flavour], *_VARIANTS[flavour])
    forms, old, new = gone.get_fields(*tags), heading_in(record, flavour), heading_in(gone, flavour)
    if takes_heading and old and new:
        forms.append(Field(old.tag, old.indicators, _name(old, flavour)))
        rename(old, flavour, [new])
    for form in forms:
        if _name(form, flavour) not in (_name(field, flavour) for field in record.get_fields(*tags)):
            record.add_ordered_field(Field(f"4{form.tag[1:]}", form.indicators, _name(form, flavour)))
    names = [_name(field, flavour) for field in record.get_fields(*tags)]
    for field in gone.get_fields("510", "511", "670" if flavour == Flavour.MARC21 else "810"):
        is_known = field.subfields in (other.subfields for other in record.get_fields(field.tag))
        if not is_known and _name(field, flavour) not in names:
            record.add_ordered_field(Field(field.tag, field.indicators, [Subfield(*part) for part in field.subfields]))


def draft(
    flavour: Flavour, iri: str, name: str, agent_type: AgentType, citations: Sequence[str], today: date
) -> Record:
    """It is a person's draft in all but its heading, and the codes that say what kind of heading that is."""
    record = marc_authorities.draft(flavour, iri, name, citations, today)
    record.remove_fields(HEADING[flavour])
    record.add_ordered_field(heading_field(flavour, name, agent_type))
    if flavour == Flavour.UNIMARC:
        record.leader = Leader(f"{record.leader[:_KIND_OF_ENTITY]}b{record.leader[_KIND_OF_ENTITY + 1 :]}")
    elif data := record["008"].data:
        record["008"].data = f"{data[:_NOT_A_PERSON]}n{data[_NOT_A_PERSON + 1 :]}"
    return record
