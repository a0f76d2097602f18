"""Library systems: telling which one wrote a record, and the subfield in which each looks for a link."""

import re
from enum import StrEnum

import pymarc

from sudocqual.errors import InputError, suggest
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.options import Flavour

UUID = r"[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"


class System(StrEnum):
    KOHA = "Koha"
    FOLIO = "FOLIO"
    ALMA = "Alma"
    EVERGREEN = "Evergreen"
    SUDOC = "Sudoc"
    OTHER = "other"


def system_named(name: str | None) -> System | None:
    if name is not None and name.upper() not in System.__members__:
        raise InputError(f"'{name}' is not a system that is known. {suggest(name, (one.lower() for one in System))}")
    return System[name.upper()] if name else None


def system_of(record: pymarc.Record, flavour: Flavour) -> System:
    """By the local fields that each system adds to a bibliographic record."""
    if any(field.indicator1 == "f" and field.get("i") for field in record.get_fields("999")):
        return System.FOLIO
    if any(field.get("c") and field.get("t") for field in record.get_fields("901")):
        return System.EVERGREEN
    has_number = (
        marc.all_values(record, "999", "c") if flavour == Flavour.MARC21 else marc.all_values(record, "090", "9")
    )
    if has_number and (flavour == Flavour.UNIMARC or record.get_fields("942", "952")):
        return System.KOHA
    if re.fullmatch(r"99\d{10,17}", marc.identifier(record, "001")):
        return System.ALMA
    is_sudoc = flavour == Flavour.UNIMARC and "sudoc.fr/" in marc.identifier(record, "003")
    return System.SUDOC if is_sudoc else System.OTHER


def evergreen_number(authority: pymarc.Record) -> str | None:
    """Evergreen takes the number in a $0 for the authority's own id, whatever its 001 is."""
    return next((number for number in marc.all_values(authority, "901", "c") if number.isdigit()), None)


def link_needed(system: System, record: pymarc.Record, flavour: Flavour) -> tuple[pymarc.Subfield, str] | None:
    """A sample of the subfield that the system follows, and a pattern for its value."""
    own_code = marc.identifier(record, "003")
    if system == System.KOHA:
        return pymarc.Subfield("9", "1"), r"\d+"
    if system == System.FOLIO:
        return pymarc.Subfield("9", "00000000-0000-0000-0000-000000000000"), UUID
    if system == System.EVERGREEN:
        return pymarc.Subfield("0", f"({own_code})1" if own_code else "1"), r"(?:\([^()]*\) ?)?\d+"
    if system == System.SUDOC and flavour == Flavour.UNIMARC:
        return pymarc.Subfield("3", "900000015"), r"\d{8}[\dX]"
    return None
