"""JSON-LD with its contexts written in, from local files. None is ever fetched."""

import json
import re
from collections.abc import Mapping
from itertools import accumulate
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from sudocqual.errors import InputError
from sudocqual.files import read_text
from sudocqual.namespaces import PREFIXES
from sudocqual.readers.files import Member, beside_in_archive
from sudocqual.readers.xml_text import MAX_DEPTH
from sudocqual.text.words import shorten

MAX_CONTEXTS = 10
"""Contexts that name other contexts, one inside another."""

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"')
_NOT_INLINE = re.compile(r'"@context"\s*:\s*["\[]|"@import"')
# Enough of schema.org's context for the terms that are read.
_SCHEMA_ORG = {"@vocab": "http://schema.org/", "schema": "http://schema.org/", "id": "@id", "type": "@type"} | {
    "sameAs": {"@type": "@id"}
}
# The Library of Congress's contexts only declare prefixes.
_LC_CONTEXT = re.compile(r"https?://id\.loc\.gov/(?:authorities|vocabulary)/\w+/context\.json")
_LC_PREFIXES = {prefix: PREFIXES[prefix] for prefix in ("dcterms", "owl", "rdf", "rdfs", "xsd")} | {
    "madsrdf": "http://www.loc.gov/mads/rdf/v1#",
    "ri": "http://id.loc.gov/ontologies/RecordInfo#",
    "bf": "http://id.loc.gov/ontologies/bibframe/",
    "bflc": "http://id.loc.gov/ontologies/bflc/",
    "identifiers": "http://id.loc.gov/vocabulary/identifiers/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "skosxl": "http://www.w3.org/2008/05/skos-xl#",
}


def _parsed(text: str, name: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: this is not valid JSON: {error.msg.lower()}.") from None
    except ValueError:
        raise InputError(f"{name}: a number in it has thousands of digits.") from None


def refuse_deep(text: str, name: str) -> None:
    steps = (1 if mark in "[{" else -1 for mark in re.findall(r"[][{}]", _STRING.sub("", text)))
    if any(depth > MAX_DEPTH for depth in accumulate(steps)):
        raise InputError(f"{name}: values are nested over {MAX_DEPTH} deep.")


def with_contexts(text: str, member: Member, copies: Mapping[str, Path]) -> str:
    refuse_deep(text, member.name)
    if not _NOT_INLINE.search(text):
        return text
    return json.dumps(Contexts(member, copies).written_in(_parsed(text, member.name), 0))


class Contexts:
    """Each is read once, however many records name it."""

    def __init__(self, member: Member, copies: Mapping[str, Path]) -> None:
        self.member, self.copies = member, copies
        self.read: dict[str, Any] = {}

    def written_in(self, value: Any, depth: int) -> Any:
        if isinstance(value, list):
            return [self.written_in(item, depth) for item in value]
        if not isinstance(value, dict):
            return value
        return {k: self._context(v, depth) if k == "@context" else self.written_in(v, depth) for k, v in value.items()}

    def _context(self, context: Any, depth: int) -> Any:
        if isinstance(context, str):
            if context not in self.read:
                self.read[context] = self._named(context, depth + 1)
            return self.read[context]
        if isinstance(context, list):
            parts = (self._context(part, depth) for part in context)
            return [item for part in parts for item in (part if isinstance(part, list) else [part])]
        if isinstance(context, dict) and isinstance(imported := context.get("@import"), str):
            return self._context([imported, {k: v for k, v in context.items() if k != "@import"}], depth)
        return self.written_in(context, depth)

    def _named(self, address: str, depth: int) -> Any:
        if depth > MAX_CONTEXTS:
            raise InputError(f"{self.member.name}: its contexts name one another over {MAX_CONTEXTS} deep.")
        path = self.copies.get(address) or self._beside(address)
        name = unquote(address.rpartition("/")[2])
        if not path and (packed := beside_in_archive(self.member, name)):
            return self._in_file(packed.decode("utf-8-sig", "replace"), name, depth)
        if not path and re.fullmatch(r"https?://schema\.org(?:/|/docs/jsonldcontext\.json(?:ld)?)?", address):
            return _SCHEMA_ORG
        if not path and _LC_CONTEXT.fullmatch(address):
            return _LC_PREFIXES
        if not (path := path or self.copies.get("")):
            raise InputError(
                f"{self.member.name}: the JSON-LD context <{shorten(address, 200)}> is never fetched. "
                "Save a copy beside the file under the same name, or give one with --context ADDRESS=FILE."
            )
        return self._in_file(read_text(path, InputError), str(path), depth)

    def _in_file(self, text: str, name: str, depth: int) -> Any:
        refuse_deep(text, name)
        if not isinstance(document := _parsed(text, name), dict) or "@context" not in document:
            raise InputError(f'{name} is not a JSON-LD context: it has no "@context".')
        return self._context(document["@context"], depth)

    def _beside(self, address: str) -> Path | None:
        """Looks for a context's file, but only in or below the folder of the file that names it."""
        if self.member.archived:
            return None
        folder = Path(self.member.name).parent.resolve()
        try:
            path = unquote(urlsplit(address).path)
            files = [(folder / name).resolve() for name in (path, path.rpartition("/")[2])]
            return next((file for file in files if file.is_relative_to(folder) and file.is_file()), None)
        except (ValueError, OSError):
            return None
