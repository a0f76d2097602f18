"""The subfield in which each library system looks for a link."""

import pymarc

from sudocqual.errors import InputError, suggest
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.marc.systems import System
from sudocqual.readers.options import Flavour

UUID = r"[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"


def system_named(name: str | None) -> System | None:
    if name is not None and name.upper() not in System.__members__:
        raise InputError(
            f"'{name}' is not a system that is known. {suggest(name, (known.lower() for known in System))}"
        )
    return System[name.upper()] if name else None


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
