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
CREATE TABLE forms (record INTEGER, naming TEXT, name_key TEXT, form TEXT, folded TEXT);
CREATE TABLE ids (id TEXT, record INTEGER);
CREATE TABLE redirects (old TEXT, old_key TEXT, new TEXT)
"""
NAME_KEYS = """CREATE TABLE name_keys (naming TEXT, word TEXT, initial TEXT, name_key TEXT,
    PRIMARY KEY (naming, word, initial, name_key)) WITHOUT ROWID"""
INDEXES = """
CREATE INDEX form ON forms (naming, name_key);
CREATE INDEX folded ON forms (folded);
CREATE INDEX id ON ids (id);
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
    naming: str
    forms: list[tuple[str, str, str]]
    """Each form of name: its key, as it is written, and folded."""
    name_keys: set[tuple[str, str, str]]
    ids: set[str]


def entry_of(record: Resource) -> Entry:
    naming, text = record.agent_type.naming, abbreviated(record.text)
    names = record.names() if record.is_a("sq:Authority") else ()
    written = dict.fromkeys((*names, *record.names("sq:variantName"))) if names else {}
    forms = [(naming.key(form), form, folded(form)) for form in written]
    return Entry(
        iri=record.iri,
        name=names[0] if names else "",
        text=zlib.compress(text.encode()) if len(text) > _LONG else text,
        naming=naming.id,
        forms=forms,
        name_keys={(*key, name_key) for name_key, form, _ in forms for key in naming.keys(form)},
        ids={key for id in (record.iri, *record.iris("sq:otherId")) for key in id_keys(id)},
    )


def record_of(iri: str, text: str | bytes) -> Resource:
    return from_stored(iri, zlib.decompress(text).decode() if isinstance(text, bytes) else text)
