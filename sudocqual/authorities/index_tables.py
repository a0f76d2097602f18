"""The database of an index: its tables, and the rows that stand for one record."""

import zlib
from typing import NamedTuple

from sudocqual.readers.files import INDEX_FILE
from sudocqual.records.resources import Resource, abbreviated, from_stored
from sudocqual.text.identifiers import id_keys
from sudocqual.text.words import folded

FILE = INDEX_FILE
FORMAT = 1
SCHEMA = """
CREATE TABLE records (number INTEGER PRIMARY KEY, iri TEXT, name TEXT, text BLOB);
CREATE TABLE forms (record INTEGER, naming TEXT, name_key TEXT, form TEXT, folded TEXT, is_heading INTEGER);
CREATE TABLE ids (id TEXT, record INTEGER, PRIMARY KEY (id, record)) WITHOUT ROWID;
CREATE TABLE name_keys (naming TEXT, word TEXT, initial TEXT, name_key TEXT,
    PRIMARY KEY (naming, word, initial, name_key)) WITHOUT ROWID;
CREATE TABLE redirects (old TEXT, old_key TEXT, new TEXT)
"""
INDEXES = """
CREATE INDEX form ON forms (naming, name_key, form, is_heading, record);
CREATE INDEX folded ON forms (folded);
CREATE INDEX redirect_from ON redirects (old_key);
CREATE INDEX redirect_to ON redirects (new)
"""
_LONG = 600
"""Characters. A shorter record gains too little from being compressed."""


class Entry(NamedTuple):
    """A record with all that it is looked up by. Workers make these."""

    iri: str
    name: str
    """Empty for a record of a work, a place or the like."""
    text: str | bytes
    forms: list[tuple[str, str, str, str, int]]
    """Each form of name, as the table `forms` has it after the record's number."""
    name_keys: list[tuple[str, str, str, str]]
    ids: list[str]


def entry_of(record: Resource) -> Entry:
    naming, text = record.agent_type.naming, abbreviated(record.text)
    names = record.names() if record.is_a("sq:Authority") else ()
    forms, name_keys = [], []
    for form in dict.fromkeys(names and (*names, *record.names("sq:variantName"))):
        name_key = naming.key(form)
        forms.append((naming.id, name_key, form, folded(form), int(form == names[0])))
        name_keys += [(naming.id, word, initial, name_key) for word, initial in naming.keys(form)]
    return Entry(
        iri=record.iri,
        name=names[0] if names else "",
        text=zlib.compress(text.encode()) if len(text) > _LONG else text,
        forms=forms,
        name_keys=name_keys,
        ids=list({key for id in (record.iri, *record.iris("sq:otherId")) for key in id_keys(id)}),
    )


def text_of(stored: str | bytes) -> str:
    return zlib.decompress(stored).decode() if isinstance(stored, bytes) else stored


def record_of(iri: str, text: str | bytes) -> Resource:
    return from_stored(iri, text_of(text))
