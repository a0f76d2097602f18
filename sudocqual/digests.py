"""Digests. Those that stand in an IRI or in a stored result must never change from one release to the next."""

import hashlib
from pathlib import Path


def digest_of(*parts: object) -> str:
    """A digest that tells whether some values have changed. Their `repr` must be the same in every process."""
    return blake2(repr(parts), size=12)


def blake2(text: str, size: int) -> str:
    return hashlib.blake2b(text.encode(), digest_size=size).hexdigest()


def digest_number(data: bytes, size: int = 8) -> int:
    """A number that SQLite can hold. With a `size` under 8 bytes, it is never negative."""
    return int.from_bytes(hashlib.blake2b(data, digest_size=size).digest(), signed=size == 8)


def sha256(data: str | bytes) -> str:
    return hashlib.sha256(data.encode() if isinstance(data, str) else data).hexdigest()


def sha256_of_file(path: Path) -> str:
    with path.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()
