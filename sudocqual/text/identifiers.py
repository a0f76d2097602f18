"""One IRI for each record, however its id is written: an address, '(DE-588)…', or a bare number."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from urllib.parse import unquote

from sudocqual.digests import sha256
from sudocqual.text.words import word_rows, words

GROUP = "urn:sudocqual:group:"
DRAFT = "urn:sudocqual:draft:"
"""What precedes the number of an authority that a review has asked for."""
_WEB = r"https?://(?:www\.)?"
_IRI = re.compile(r"(?:https?://|urn:)\S+", re.I)
_NOID = "0123456789bcdfghjkmnpqrstvwxz"


@dataclass(frozen=True)
class _File:
    template: str
    address: re.Pattern[str]
    codes: tuple[str, ...]

    def iri(self, key: str) -> str:
        if "orcid" in self.codes and len(digits := re.sub(r"\W", "", key)) == 16:
            key = "-".join(digits[start : start + 4] for start in range(0, 16, 4))
        elif "isni" in self.codes:
            key = key.replace("-", "")
        elif "lccn" in self.codes and (parts := re.fullmatch(r"(\w+)-(\d+)", key)):
            key = parts[1] + parts[2].zfill(6)
        if "dblp" not in self.codes:  # Only its ids have letters of both cases.
            key = key.lower() if key.lower().startswith(("cb", "n")) else key.upper()
        return self.template.format(key)


@cache
def _files() -> tuple[_File, ...]:
    return tuple(
        _File(template, re.compile(rf"{'' if address[:4] == 'urn:' else _WEB}{address}/?", re.I), tuple(codes))
        for template, address, *codes in word_rows("authority-files")
    )


@lru_cache(maxsize=1 << 10)
def _file_with(code: str) -> _File | None:
    return next((file for file in _files() if code.strip().lower() in file.codes), None)


@cache
def _any_address() -> re.Pattern[str]:
    return re.compile("|".join(f"(?:{file.address.pattern})" for file in _files()), re.I)


@lru_cache(maxsize=1 << 16)
def _known(iri: str) -> tuple[_File, str] | None:
    if "%" in iri or " " in iri or "+" in iri:  # LCCNs and ISNIs are printed with spaces.
        iri = re.sub(r"(?i)%20|%C2%A0|[ +]", "", iri)
    if not _any_address().fullmatch(iri):  # Most IRIs are of no known file, which one match tells.
        return None
    return next(((file, match[1]) for file in _files() if (match := file.address.fullmatch(iri))), None)


def is_known(iri: str) -> bool:
    return _known(iri) is not None


def is_of_registry(iri: str) -> bool:
    """Whether it is in a file that identifies persons for everybody, where a library's file serves its links."""
    return bool((known := _known(iri)) and known[0].codes[:1] in (("orcid",), ("isni",), ("viaf",), ("wikidata",)))


def person_id(iri: str) -> str | None:
    """The usual form of an id that only one person can have. None for a web page, a local id, or all zeros."""
    if known := _known(iri):
        return known[0].iri(known[1]) if known[1].strip("0-") else None
    return iri if iri.startswith("urn:sudocqual:org:") and re.search(r"[1-9][^:]*$", iri) else None


def is_iri(text: str) -> bool:
    return bool(_IRI.fullmatch(text))


def is_ppn(text: str) -> bool:
    """Whether an id has the shape and the check digit of those of Sudoc and IdRef."""
    digits = ["0123456789X".find(character) for character in text.upper()]
    return len(digits) == 9 and -1 not in digits and sum(d * (9 - n) for n, d in enumerate(digits)) % 11 == 0


def canonical(iri: str) -> str:
    """The form that the record's own publisher uses, where we know it."""
    if known := _known(iri):
        return known[0].iri(known[1])
    return iri.removesuffix("/id") if iri.endswith("/id/id") else iri


def id_key(iri: str) -> str:
    """Equal for two IRIs of one record."""
    return canonical(iri).replace("https://", "http://", 1)


@lru_cache(maxsize=1 << 16)
def file_of(iri: str) -> str:
    """The authority file that an IRI belongs to: its host, or a URN's prefix."""
    host = re.match(r"https?://(?:www\.)?([^/]+)", canonical(iri))
    return host[1].lower() if host else re.sub(r"[^:/#]*$", "", iri)


def in_file(code: str, key: str) -> str | None:
    """The IRI of an id in the file with this code; None for an unknown file, or an id of the wrong shape."""
    if (file := _file_with(code)) is None:
        return None
    if "/" in key and (known := _known(key if is_iri(key) else f"http://{key.strip()}")):
        return known[0].iri(known[1])
    key = re.sub(rf"(?i)^(?:{'|'.join(file.codes)})[:-]?", "", "".join(key.split()))
    if "bnf" in file.codes and (number := re.fullmatch(r"(\d{8})(?:[\dx]|\d{6}[\dx])?", key, re.I)):
        ark = f"cb{number[1]}"
        key = ark + _NOID[sum(place * _NOID.index(c) for place, c in enumerate(ark, 1)) % len(_NOID)]
    elif "lccn" in file.codes:
        # Old numbers have suffixes, as in 'n 79003362 /AC/r85'. MARC's manuals print a blank as #.
        key = key.partition("/")[0].replace("#", "")
    return iri if is_known(iri := file.iri(key)) else None


def prefixed_id(text: str) -> str | None:
    """The IRI of 'orcid:0000-…', 'VIAF: 123', 'ISNI 0000 …' or 'info:lccn/n79003362'."""
    parts = re.fullmatch(r"(?i)([a-z]{3,8})(?: id)? ?: ?(\w.*)", text)
    if not parts or parts[1].lower() == "info":
        parts = re.fullmatch(r"(?i)(?:info:)?(orcid|isni|lccn)(?: id)?[ /-](\w.*)", text)
    return in_file(parts[1], parts[2]) if parts else None


def bare_orcid(text: str) -> str | None:
    """The IRI of an id that has an ORCID's shape, though nothing says that it is one."""
    return in_file("orcid", text) if re.fullmatch(r"000\d(?:-\d{4}){2}-\d{3}[\dXx]", text) else None


def bare_id(iri: str) -> str:
    return known[1] if (known := _known(iri)) else unquote(iri.rpartition(":")[2].rpartition("/")[2].rpartition("#")[2])


def with_its_code(iri: str) -> str | None:
    """The id as (CODE)number, for a file that has no IRIs, or whose users cite it by an ISIL as the GND's do."""
    if known := _known(iri):
        code = next(iter(known[0].codes), "")
        return f"({code.upper()}){known[1].upper()}" if re.fullmatch(r"[a-z]{2}-\d+", code) else None
    parts = re.fullmatch(r"urn:sudocqual:org:([^:]+):(.+)", iri)
    return f"({unquote(parts[1])}){unquote(parts[2])}" if parts else None


def mention_key(person: str) -> str:
    """What follows the # in the IRI of a mention that has none of its own: from the person's id, or name."""
    if known := _known(person):
        return known[1].replace("/", "-")
    slug = "-".join(words(re.split(r"[/#:](?=[^/#:]+/?$)", person)[-1] if is_iri(person) else person))[:60]
    return slug if slug and not is_iri(person) else f"{slug}-{sha256(id_key(person))[:6]}"


def mention_iri(document: str, person: str, kind: str = "") -> str:
    """`kind` is subject or series, or empty for a contributor."""
    return f"{document.replace('#', '/')}#{kind}{'/' if kind else ''}{mention_key(person)}"


def body_mention_iri(document: str, name: str, kind: str = "") -> str:
    """Never a person's. The whole heading counts, since two meetings or two units may differ only at its end."""
    slug = "-".join(words(name))
    if not slug or len(slug) > 60:
        slug = f"{slug[:53]}-{sha256(slug or name)[:6]}"
    return f"{document.replace('#', '/')}#{kind}{'/' if kind else ''}body/{slug}"


def kind_in(mention: str) -> str:
    """The kind that `mention_iri` was given."""
    return kind[1] if (kind := re.search(r"#(subject|series)/[^#]*$", mention)) else ""


def spellings(iri: str) -> tuple[str, ...]:
    """The IRIs that an address may stand for, as a user copies it from a browser."""
    plain = iri.replace("https://", "http://", 1)
    return iri, canonical(iri), plain, f"{plain}/id"


def id_keys(iri: str) -> set[str]:
    """The keys that an id is looked up by. Its bare form is one, unless it has no digit and could be a name."""
    bare = bare_id(iri)
    keys = {id_key(iri).lower()}
    if any(map(str.isdigit, bare)):
        keys.add(bare.lower())
    return keys
