"""A byte that is no character loses its record only if it lies in the record's id, a name or the title."""

import re

import pymarc

from sudocqual.readers.marc.charsets import UNREADABLE
from sudocqual.readers.problems import Problems
from sudocqual.readers.text import BAD_BYTE

NEEDED_TAG = re.compile(r"001|1[01][01]|2[04][05]|7[0-2][0-3]")


def marked(text: str) -> str:
    """The text, with the replacement character for each byte that is not UTF-8."""
    return BAD_BYTE.sub(UNREADABLE, text)


def survives(record: pymarc.Record, place: str, problems: Problems) -> bool:
    """Whether a record that was parsed from marked text can be used. Either way, the fault is reported."""
    fault = f"{place}: a byte in it is not UTF-8"
    if any(NEEDED_TAG.fullmatch(field.tag) and UNREADABLE in str(field) for field in record.fields):
        problems.skip("broken record", fault)
        return False
    problems.mend(fault, "The rest of the record was read")
    return True
