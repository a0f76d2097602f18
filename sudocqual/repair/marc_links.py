"""Changing the link in a MARC field, in the catalogue's own way of writing ids."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence

from pymarc import Field, Subfield

from sudocqual.readers.marc import fields as marc
from sudocqual.readers.marc import marc21, unimarc
from sudocqual.readers.marc.systems import System
from sudocqual.readers.options import Flavour
from sudocqual.repair.marc_sources import Original
from sudocqual.repair.marc_systems import UUID, link_needed
from sudocqual.text.identifiers import DRAFT, bare_id, id_key, is_iri, is_known, is_ppn, with_its_code

_LINK_CODES = tuple("01379o")
_SAMPLE = 10_000
"""The links from which a catalogue's habits are learnt."""


def _leads_to(original: Original, subfield: Subfield) -> set[str]:
    """The keys of the ids that it would stand for in a contributor's field."""
    links_in = marc21.links_in if original.flavour == Flavour.MARC21 else unimarc.links_in
    return set(map(id_key, links_in(original.record, Field("700", subfields=[subfield]), original.ids)))


def link_subfields(original: Original, field: Field, only: Collection[str] | None = None) -> list[Subfield]:
    """The subfields that give the id of the field's person or, with `only`, one of these keys."""
    of_person = unimarc.of_person(field) if original.flavour == Flavour.UNIMARC and only is None else field.subfields
    led = ((subfield, _leads_to(original, subfield)) for subfield in of_person if subfield.code in _LINK_CODES)
    return [subfield for subfield, keys in led if (keys if only is None else not keys.isdisjoint(only))]


def ids_in(original: Original, field: Field) -> set[str]:
    """The keys of all that its subfields would stand for in a contributor's field."""
    return {
        key for subfield in field.subfields if subfield.code in _LINK_CODES for key in _leads_to(original, subfield)
    }


def _keys(iri: str) -> list[str]:
    key = bare_id(iri)
    return [key[2:10], key] if key.startswith("cb") else [key]


def spellings(ids: Sequence[str], like: str) -> Iterator[str]:
    """Ways in which one of these ids might be written in the manner of another."""
    prefix = re.match(r"(?:\([^()]+\) ?)?", like)
    assert prefix
    rest = like[prefix.end() :]
    if "/" in rest and is_known(f"http://{rest}"):
        yield from (text.partition("://")[2] for text in spellings(ids, f"http://{rest}"))
    elif is_iri(rest):
        for iri in (iri for iri in ids if iri.startswith("http")):
            yield from (like.replace(_keys(rest)[-1], _keys(iri)[-1]), prefix[0] + iri)
    else:
        keys = [key for iri in ids for key in _keys(iri) if _is_uuid(key) == _is_uuid(rest)]
        yield from (prefix[0] + key for key in sorted(keys, key=lambda key: is_ppn(key) != is_ppn(rest)))


def _is_uuid(text: str) -> bool:
    return bool(re.fullmatch(UUID, text))


def plain_spellings(ids: Sequence[str], flavour: Flavour = Flavour.MARC21) -> Iterator[str]:
    """For a catalogue that has no habit to follow: first, as the users of the authority's own file write its ids."""
    yield from (f"(sudocqual){iri.removeprefix(DRAFT)}" for iri in ids if iri.startswith(DRAFT))
    if flavour == Flavour.UNIMARC and is_known(ids[0]):
        yield from _keys(ids[0])
    if coded := with_its_code(ids[0]):
        yield coded
    # For the Library of Congress, $0 names the record and not the person.
    yield from (iri.replace("/rwo/agents/", "/authorities/names/") for iri in ids[:1] if iri.startswith("http"))
    yield from (*_keys(ids[0]), ids[0])


class Habits:
    """Which subfields a catalogue gives a link, and how it spells each."""

    def __init__(self) -> None:
        self._counts: Counter[tuple[str, ...]] = Counter()
        self._samples: dict[tuple[str, ...], list[Subfield]] = {}

    def learn(self, original: Original, field: Field) -> None:
        if self._counts.total() < _SAMPLE and (subfields := link_subfields(original, field)):
            manners = tuple(code + re.sub(r"[^/:)]*$", "", text.removesuffix("/id")) for code, text in subfields)
            self._counts[manners] += 1
            self._samples.setdefault(manners, subfields)

    def commonest(self) -> list[list[Subfield]]:
        return [self._samples[manners] for manners, _ in self._counts.most_common(5)]


class Relinking:
    """Links fields to the authority that has these `ids`. With no ids, it takes their links away."""

    def __init__(self, original: Original, ids: Sequence[str], habits: Habits, system: System) -> None:
        self.original, self.ids, self.habits, self.system = original, ids, habits, system
        self._wanted = set(map(id_key, ids))

    def _first_fitting(self, subfields: Iterable[Subfield]) -> list[Subfield]:
        return [part for part in subfields if not self._wanted.isdisjoint(_leads_to(self.original, part))][:1]

    def _like(self, sample: Subfield) -> list[Subfield]:
        return self._first_fitting(
            Subfield(sample.code, text) for text in spellings(self.ids, marc.clean(sample.value))
        )

    def replace(self, field: Field, old: Collection[Subfield]) -> None:
        """Each of the `old` subfields is spelt again for the new authority, or goes."""
        subfields: list[Subfield] = []
        for subfield in field.subfields:
            if subfield not in old:
                subfields.append(subfield)
            elif self._first_fitting([subfield]):
                subfields += [subfield] if subfield not in subfields else []
            else:
                subfields += [spelling for spelling in self._like(subfield) if spelling not in subfields]
        field.subfields = subfields

    def complete(self, field: Field) -> bool:
        """Adds the link if the field now lacks it. Gives whether the library's system will follow it."""
        if not self.ids:
            return True
        if not self._first_fitting(field.subfields):
            code = "0" if self.original.flavour == Flavour.MARC21 else "3"
            usual = (
                [spelling for sample in samples for spelling in self._like(sample)]
                for samples in self.habits.commonest()
            )
            plain = (Subfield(code, text) for text in plain_spellings(self.ids, self.original.flavour))
            _add(
                field,
                next((subfields for subfields in usual if subfields), [])
                or self._needed()
                or self._first_fitting(plain),
            )
        if not (needed := link_needed(self.system, self.original.record, self.original.flavour)):
            return True
        sample, pattern = needed
        if self._first_fitting(s for s in field.subfields if s.code == sample.code and re.fullmatch(pattern, s.value)):
            return True
        _add(field, added := self._needed())
        return bool(added)

    def _needed(self) -> list[Subfield]:
        if not (needed := link_needed(self.system, self.original.record, self.original.flavour)):
            return []
        sample, pattern = needed
        texts = (text for text in spellings(self.ids, sample.value) if re.fullmatch(pattern, text))
        return self._first_fitting(Subfield(sample.code, text) for text in texts)


def _add(field: Field, subfields: Iterable[Subfield]) -> None:
    """UNIMARC's $3 comes first."""
    for subfield in dict.fromkeys(subfields):
        field.subfields = [subfield, *field.subfields] if subfield.code == "3" else [*field.subfields, subfield]


def parallels(original: Original, field: Field) -> list[Field]:
    """The same name in other scripts."""
    if original.flavour == Flavour.MARC21:
        return marc21.parallels(original.record, field)
    pairing = marc.raw(field, "6")
    return [
        f for f in original.record.get_fields(field.tag) if pairing and f is not field and marc.raw(f, "6") == pairing
    ]
