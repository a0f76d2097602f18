"""An authority file that `index` has read, such as a national one. It is only ever read."""

import sqlite3
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from rapidfuzz import fuzz, process

from sudocqual.agents.grades import Grade
from sudocqual.agents.types import Naming
from sudocqual.authorities.index_tables import FILE, FORMAT, record_of, text_of
from sudocqual.errors import InputError
from sudocqual.records.resources import Resource
from sudocqual.store.database import among, column, note, unchanging
from sudocqual.text.identifiers import id_key, spellings
from sudocqual.text.words import fold, folded

MOST_BEARERS = 600
"""The most bearers of one name that are read. Beyond that, none of them could stand out."""
_NEAREST_KEYS = 40
"""Of the thousands of names that share a common surname and initial, so many are compared with the one asked for."""


def is_index(folder: Path) -> bool:
    return (folder / FILE).is_file()


class IndexedFile:
    def __init__(self, folder: Path) -> None:
        if folder.is_file():
            raise InputError(f"{folder} is a file, and no index. Make one with: sudocqual index {folder} --out DIR")
        if not is_index(folder):
            raise InputError(f"There is no index at {folder}. Make one with: sudocqual index FILE --out {folder}")
        self.folder = folder.resolve()
        try:
            self._db = unchanging(self.folder / FILE)
            format = note(self._db, "format")
        except sqlite3.DatabaseError as error:
            raise InputError(f"The index {folder} is damaged ({error}). Make it again with: sudocqual index") from None
        if format != FORMAT:
            raise InputError(f"The index {folder} has format {format}, and this release reads {FORMAT}. Make it again.")
        self.id: str = note(self._db, "id")
        """It is new each time that the index is made."""
        self.name: str = note(self._db, "name")
        self.files: dict[str, str] = note(self._db, "files")
        """The names of the files that it was made from, with their SHA-256."""
        self._keys_under = lru_cache(maxsize=1 << 10)(self._read_keys_under)

    def close(self) -> None:
        self._db.close()

    def identified(self, id: str) -> list[str]:
        keys = {key.lower() for form in spellings(id.strip("<> ")) for key in (form, id_key(form))}
        successors = set(column(among(self._db, "SELECT new FROM redirects WHERE old_key AMONG", keys)))
        if len(successors) == 1:  # An id that was split has several, and leads to none.
            keys = {id_key(self._last_successor(successors.pop())).lower()}
        query = "SELECT DISTINCT iri FROM ids JOIN records ON number = record WHERE id AMONG ORDER BY 1"
        holders = column(among(self._db, query, keys))
        return [iri for iri in holders if id_key(iri).lower() in keys] or holders

    def _last_successor(self, iri: str) -> str:
        passed = set()
        while iri not in passed:
            passed.add(iri)
            query = "SELECT DISTINCT new FROM redirects WHERE old_key = ?"
            successors = column(self._db.execute(query, (id_key(iri).lower(),)))
            iri = successors[0] if len(successors) == 1 else iri
        return iri

    def _replaced_by(self, iri: str) -> set[str]:
        """The ids that lead to this record, through any number of merges."""
        replaced, latest = set[str](), {iri}
        while latest:
            latest = set(column(among(self._db, "SELECT old FROM redirects WHERE new AMONG", latest))) - replaced
            replaced |= latest
        return replaced - {iri}

    def _read_keys_under(self, naming: str, word: str, initial: str) -> list[str]:
        query = "SELECT name_key FROM name_keys WHERE naming = ?1 AND word = ?2"
        if initial:
            return column(self._db.execute(f"{query} AND initial IN (?3, '')", (naming, word, initial)))
        return column(self._db.execute(f"{query} LIMIT 5000", (naming, word)))

    def _like_keys(self, name: str, naming: Naming) -> list[str]:
        """The likest first."""
        asked = naming.key(name)
        keys = sorted(
            {key for word, initial in naming.keys(name) for key in self._keys_under(naming.id, word, initial)}
        )
        nearest = [key for key, _, _ in process.extract(asked, keys, scorer=fuzz.ratio, limit=_NEAREST_KEYS)]
        shorter = [key for key in keys if asked.startswith(key)]
        return list(dict.fromkeys([asked, naming.other_key(name), *shorter, *nearest]))

    def bearers(self, names: Sequence[str], naming: Naming, is_strict: bool = False) -> dict[str, Grade]:
        """The authorities that have a like name, each with how well it agrees.

        If `is_strict`, one that lacks the very name must have a heading that may be a form of it. Or John Smith would
        draw every James and Jane who has the variant "Smith, J.".
        """
        grades: dict[str, Grade] = {}
        for name in names:
            for iri, grade in self._bearers_under(self._like_keys(name, naming), name, naming, is_strict):
                grades[iri] = max(grade, grades.get(iri, grade))
        return grades

    def namesakes(self, names: Sequence[str], naming: Naming) -> set[str]:
        """The authorities that have this very name. It is quicker than `bearers`, as no other key is searched."""
        bearers = (bearer for name in names for bearer in self._bearers_under([naming.key(name)], name, naming))
        return {iri for iri, grade in bearers if grade == Grade.SAME}

    def _bearers_under(
        self, keys: Iterable[str], name: str, naming: Naming, is_strict: bool = False
    ) -> Iterator[tuple[str, Grade]]:
        """Each form is compared once, however many bear it."""
        query = """SELECT iri FROM forms JOIN records ON number = record
            WHERE naming = ? AND name_key = ? AND form = ? AND is_heading >= ? LIMIT ?"""
        room = MOST_BEARERS
        for key in keys:
            for form in self._forms_under(key, name, naming):
                grade = naming.compare(name, form) or Grade.DIFFERENT
                if grade < (Grade.CLOSE if is_strict else Grade.DISTANT):
                    room -= 1
                else:
                    must_be_heading = is_strict and grade < Grade.SAME
                    iris = column(self._db.execute(query, (naming.id, key, form, must_be_heading, room)))
                    room -= max(len(iris), 1)
                    yield from ((iri, grade) for iri in iris)
                if not room:
                    return

    def _forms_under(self, key: str, name: str, naming: Naming) -> list[str]:
        """The likest to the name first."""
        query = "SELECT DISTINCT form FROM forms WHERE naming = ? AND name_key = ?"
        forms = column(self._db.execute(query, (naming.id, key)))
        return sorted(forms, key=lambda form: -fuzz.ratio(name, form))

    def like_named(self, names: Sequence[str], naming: Naming) -> tuple[str, ...]:
        return tuple(sorted(self.bearers(names, naming)))

    def starting_with(self, prefix: str, most: int) -> list[str]:
        query = """SELECT DISTINCT iri FROM forms JOIN records ON number = record
            WHERE folded >= ?1 AND folded < ?1 || '~' ORDER BY folded LIMIT ?2"""
        return column(self._db.execute(query, (folded(prefix), most))) if folded(prefix) else []

    def headings(self, authorities: Iterable[str]) -> dict[str, str]:
        return dict(among(self._db, "SELECT iri, name FROM records WHERE iri AMONG AND name != ''", authorities))

    def outlines(self, authorities: Iterable[str]) -> dict[str, Resource]:
        """The records without the ids that each has replaced, which makes this faster than `records`."""
        rows = among(self._db, "SELECT iri, text FROM records WHERE iri AMONG", authorities)
        return {iri: record_of(iri, text) for iri, text in rows}

    def outlines_with(self, authorities: Iterable[str], texts: Collection[Collection[str]]) -> dict[str, Resource]:
        """The outlines that have all the folded words of one of these texts. The other records are not even parsed."""
        outlines = {}
        for iri, stored in among(self._db, "SELECT iri, text FROM records WHERE iri AMONG", authorities):
            whole = fold(text_of(stored))
            if any(all(word in whole for word in words) for words in texts):
                outlines[iri] = record_of(iri, stored)
        return outlines

    def records(self, authorities: Iterable[str]) -> dict[str, Resource]:
        records = self.outlines(authorities)
        for iri in set(column(among(self._db, "SELECT new FROM redirects WHERE new AMONG", records))):
            records[iri].add_iris("sq:replaces", self._replaced_by(iri))
        return records
