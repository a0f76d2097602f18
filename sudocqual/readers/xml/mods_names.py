"""The `name` element that MODS and MADS share: its type, its text and its ids."""

from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

from sudocqual.agents.guesses import is_body
from sudocqual.readers import bodies
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.records import Facts, Ids
from sudocqual.readers.xml.elements import attribute, text_of, texts
from sudocqual.text.identifiers import bare_orcid, in_file, is_iri


def _parts(name: Element, kind: str) -> list[str]:
    parts = (part for part in name.iterfind("namepart") if attribute(part, "type").lower() == kind)
    return [marc.bare(text) for part in parts if (text := text_of(part))]


def plain_name(name: Element) -> str:
    """'Eliot, T. S. (Sir)'. A part with no type is the whole name, or the surname if a forename is given apart."""
    untyped, family, given = (" ".join(_parts(name, kind)) for kind in ("", "family", "given"))
    if untyped and given and not family and "," not in untyped and given not in untyped:
        untyped, family = "", untyped
    text = untyped or ", ".join(filter(None, (family, given))) or "".join(texts(name, "displayform")[:1])
    asides = " ; ".join(aside.strip("()") for aside in _parts(name, "termsofaddress"))
    return f"{text} ({asides})" if text and asides else text


def body_name(name: Element) -> str:
    """Each part is a unit."""
    units = [bodies.Unit(part) for part in _parts(name, "")]
    if not units:
        return plain_name(name)
    units[-1].qualifiers += _parts(name, "date")
    return bodies.heading(units)


def life(name: Element) -> Facts:
    return marc.life("".join(_parts(name, "date")[:1]))


def is_person(name: Element) -> bool:
    kind = attribute(name, "type").lower()
    return kind == "personal" or (not kind and not is_body(plain_name(name)))


def body_type(name: Element) -> str | None:
    """The type of body that the name states, or None for a person or a family."""
    kind = attribute(name, "type").lower()
    if not kind and not is_person(name):
        return bodies.guessed_type(body_name(name))
    return {"corporate": bodies.BODY, "conference": bodies.MEETING}.get(kind)


def valid_ids(element: Element, path: str) -> list[Element]:
    written = filter(text_of, element.iterfind(path))
    return [child for child in written if attribute(child, "invalid").lower() not in ("yes", "true")]


def shared_ids(identifiers: Iterable[Element], ids: Ids) -> list[str]:
    """The identifiers that are IRIs, or ids of a known file."""
    return [iri for identifier in identifiers if (iri := _shared_id(identifier, ids))]


def _shared_id(identifier: Element, ids: Ids) -> str | None:
    text = text_of(identifier)
    scheme = attribute(identifier, "type") or attribute(identifier, "typeuri").rstrip("/").rpartition("/")[2]
    return ids.authority(text) if is_iri(text) else in_file(scheme, text)


def other_ids(identifiers: Iterable[Element], ids: Ids) -> Iterator[str]:
    """The rest. One with a type that we do not know belongs to that scheme, and is no local record's number."""
    for identifier in (identifier for identifier in identifiers if not _shared_id(identifier, ids)):
        text, scheme = text_of(identifier), attribute(identifier, "type")
        is_local = scheme.lower() in ("", "local") or text.startswith("(")
        yield ids.authority(text) if is_local else ids.in_organisation(scheme, text)


def links(name: Element, ids: Ids) -> list[str]:
    keys = [text for key in ("valueuri", "href") if (text := attribute(name, key))]
    written = [ids.authority(key) if is_iri(key) else _in_its_file(name, key, ids) for key in keys]
    identifiers = valid_ids(name, "nameidentifier")
    orcids = [iri for identifier in identifiers if (iri := bare_orcid(text_of(identifier)))]
    return [*written, *shared_ids(identifiers, ids), *other_ids(identifiers, ids), *orcids]


def _in_its_file(name: Element, key: str, ids: Ids) -> str:
    """A bare id where an IRI should be. `authority` may say whose it is."""
    return in_file(attribute(name, "authority"), key) or ids.authority(key)


def grouped(names: Iterable[Element]) -> list[list[Element]]:
    """Names with one altRepGroup are one name in several scripts or languages."""
    groups: dict[str | int, list[Element]] = {}
    for place, name in enumerate(names):
        is_et_al = name.find("etal") is not None and not plain_name(name)
        if not is_et_al:
            groups.setdefault(attribute(name, "altrepgroup") or place, []).append(name)
    return list(groups.values())
