"""Library systems: which one wrote a record, and the key under which it keeps that record.

A new kind of record key goes into `system_key`.
"""

import re
from enum import StrEnum

import pymarc

from sudocqual.readers.marc import fields as marc
from sudocqual.readers.options import Flavour
from sudocqual.text.identifiers import is_iri
from sudocqual.text.words import word_list


class System(StrEnum):
    KOHA = "Koha"
    FOLIO = "FOLIO"
    ALMA = "Alma"
    EVERGREEN = "Evergreen"
    SUDOC = "Sudoc"
    OTHER = "other"


def system_of(record: pymarc.Record, flavour: Flavour) -> System:
    """Tells the library system by the local fields that each adds to a bibliographic record."""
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


def system_key(record: pymarc.Record, flavour: Flavour) -> str:
    """The system's own number for a bibliographic record, whose 001 may then change or repeat. Empty if it has none."""
    folio = [key for field in record.get_fields("999") if field.indicator1 == "f" for key in marc.values(field, "i")]
    if folio:
        return folio[0].lower()
    numbers = [key for field in record.get_fields("901") if field.get("t") for key in marc.values(field, "c")]
    if flavour == Flavour.UNIMARC:
        numbers += marc.all_values(record, "090", "9")
    elif record.get_fields("942", "952") or marc.all_values(record, "999", "d"):  # Others keep their items in 999.
        numbers += [key for field in record.get_fields("999") if not field.get("a") for key in marc.values(field, "c")]
    return next((number for number in numbers if number.isdigit()), "")


def origin_of(record: pymarc.Record, has_system_key: bool) -> str:
    """The code of the library whose record it is, from 003. Empty where that field does not tell."""
    code = marc.identifier(record, "003").lower()
    if is_iri(code) or code in word_list("default-organisations"):
        return ""
    # A system that has its own key often keeps the 001 and 003 of the catalogue that the record was copied from.
    return "" if has_system_key and code in word_list("shared-catalogues") else code
