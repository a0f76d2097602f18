"""The two sides of an alignment, as authority files whose records are described for the criteria."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from urllib.parse import urlsplit

from sudocqual.align.deciding.forms import without_qualifiers
from sudocqual.align.describing import Work, describe, forms_of, stated_ids
from sudocqual.authorities.files import AuthorityFile
from sudocqual.blocks.index import Index
from sudocqual.model import Authority
from sudocqual.readers.records import ORGANISATION
from sudocqual.records.resources import Resource
from sudocqual.text.identifiers import bare_id, file_of, id_key, is_known, person_id
from sudocqual.text.words import words

_REMEMBERED = 20_000
"""Described records. Namesakes come up again and again."""
_MOST_WORKS = 2_000
_MOST_STARTING = 50
_SHORTEST_STEM, _ENDING = 4, 2


def namespace_of(iri: str) -> str:
    """The file that a record is of. One host may have several, each under a first folder of its own."""
    folders = urlsplit(iri).path.split("/")[1:-1] if "://" in iri and not is_known(iri) else []
    if folders and not any(map(str.isdigit, folders[0])) and not iri.endswith(("/", "/id")):
        return f"{file_of(iri)}/{folders[0]}"
    return file_of(iri)


def own_ids(record: Resource) -> set[str]:
    """The keys of the ids that stand for the record itself. MARC gives its number bare, and after its file's code."""
    number = bare_id(record.iri)
    coded = [id for id in record.iris("sq:otherId") if id.startswith(ORGANISATION) and bare_id(id) == number]
    return set(map(id_key, [record.iri, *record.iris("sq:replaces"), *coded]))


class Side:
    """`index` holds the documents of the file's records, where there are any. With `blind`, no record has ids."""

    def __init__(self, name: str, file: AuthorityFile, index: Index | None, blind: bool) -> None:
        self.name, self.file, self._index, self.is_blind = name, file, index, blind
        self.described = lru_cache(maxsize=_REMEMBERED)(self._described)
        self._forms = lru_cache(maxsize=_REMEMBERED)(lambda iri: frozenset(forms_of(self.record(iri))))

    def file_of(self, iri: str) -> str:
        """A national file is one file, however many parts it comes in."""
        return namespace_of(iri) if is_known(iri) else f"{namespace_of(iri)} in {self.name}"

    def record(self, iri: str) -> Resource:
        return self.file.records([iri])[iri]

    def works(self, iri: str) -> list[Work]:
        if not self._index:
            return []
        mentions = self._index.members("linked_to", [iri])[:_MOST_WORKS]
        documents = self._index.resources({mention.document for mention in mentions}).values()
        return [Work(_first(document, "dcterms:title"), _first(document, "dcterms:issued")) for document in documents]

    def _described(self, iri: str) -> Authority:
        record = self.record(iri)
        elsewhere = [id for id in stated_ids(record) if _is_id(id) and id_key(id) not in own_ids(record)]
        return describe(record, self.works(iri), () if self.is_blind else elsewhere)

    def like_named(self, authority: Authority) -> set[str]:
        """Qualifiers are left out of the search, as each file has its own."""
        names = dict.fromkeys([*authority.names, *(without_qualifiers(name).strip() for name in authority.name_forms)])
        candidates = set(self.file.like_named(list(filter(None, names)), authority.naming))
        return candidates | self._named_in_another_language(authority)

    def _named_in_another_language(self, authority: Authority) -> set[str]:
        """A name in direct order has no surname to be filed under, and its first word may have another ending."""
        forms = authority.attributes["forms"]
        first_words = {word for form in forms if "," not in form.text for word in words(form.text)[:1]}
        stems = {word[:-_ENDING] for word in first_words if len(word) >= _SHORTEST_STEM + _ENDING}
        starting = {iri for stem in stems for iri in self.file.starting_with(stem, _MOST_STARTING)}
        return {iri for iri in starting if not self._forms(iri).isdisjoint(forms)}

    def identified(self, ids: Iterable[str]) -> set[str]:
        return {iri for id in ids for iri in self.file.identified(id)}

    def real_records(self, iris: Iterable[str]) -> Sequence[Resource]:
        """An authority that was made from the headings of links is no record of the file."""
        records = self.file.records(iris)
        return [records[iri] for iri in sorted(records) if records[iri].names() and not records[iri].has("sq:madeFrom")]


def _first(resource: Resource, name: str) -> str:
    return next(iter(resource.values(name)), "")


def _is_id(iri: str) -> bool:
    """Many persons may give one web page as theirs, or a number of zeros."""
    return bool(person_id(iri)) or (not is_known(iri) and any(map(str.isdigit, iri)))
