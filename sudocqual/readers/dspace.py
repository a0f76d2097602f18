"""The keys that DSpace keeps beside a name."""

import re

from sudocqual.readers.records import Ids
from sudocqual.text.identifiers import bare_orcid

_REFUSED = ("0", "100")
"""The confidences that say that a key is wrong."""


def split_key(value: str) -> tuple[str, str, str]:
    """The name, the key and the confidence of name::key::confidence, as an export in CSV writes it."""
    parts = re.fullmatch(r"(.+?)::(.+?)(?:::(-?\d{1,3}))?", value)
    return (parts[1].strip(), parts[2].strip(), parts[3] or "") if parts else (value, "", "")


def links_of_key(key: str, confidence: str, ids: Ids) -> list[str]:
    """A key that is still to be made names another file's id, as in 'will be generated::orcid::0000-…'."""
    if not key or confidence in _REFUSED:
        return []
    if not key.startswith("will be "):
        return [iri for iri in (bare_orcid(key), ids.authority(key)) if iri]
    promised = re.fullmatch(r"will be \w+::([^:]+)::(.+)", key)
    return [ids.in_organisation(promised[1], promised[2])] if promised else []
