"""The files inside what a user names: folders, compressed files and archives, read as streams."""

import bz2
import gzip
import lzma
import re
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

from sudocqual.catalogue.generations import is_store
from sudocqual.errors import InputError

MAX_NESTING = 6
"""Layers of compression and archiving around one file."""

RESULT_FILES = frozenset(
    ("links.jsonl", "links.csv", "authorities.jsonl", "results.trig", "report.html", "summary.json", "shacl-report.ttl")
)

_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    b"BZh": bz2.open,
}
# zipfile raises RuntimeError for an encrypted member or an unknown method.
_UNREADABLE = (
    OSError,
    EOFError,
    RuntimeError,
    lzma.LZMAError,
    zlib.error,
    tarfile.TarError,
    zipfile.BadZipFile,
)


@dataclass(frozen=True)
class Member:
    """One plain file. Its content can be read, and read again, until the next member is asked for."""

    name: str
    """For messages: the path, then the place in each archive."""
    content: IO[bytes]
    archived: bool

    @property
    def extension(self) -> str:
        return PurePosixPath(re.sub(r"(\.(gz|xz|bz2))+$", "", self.name.lower())).suffix.lstrip(".")


def files_in(path: Path) -> list[Path]:
    """The file itself, or every visible file below the folder."""
    if not path.exists():
        raise InputError(f"{path}: no such file or folder.")
    if not path.is_dir():
        if not path.is_file():
            raise InputError(f"{path} is a pipe or a device. Save its content to a file first.")
        return [path]
    return sorted(_walk(path))


def _walk(folder: Path) -> Iterator[Path]:
    """Stores and results are passed over, so that they can be kept beside the data."""
    with naming(str(folder)):
        entries = {entry.name: entry for entry in folder.iterdir() if not _hidden((entry.name,))}
    if is_store(folder):
        return
    for name, entry in entries.items():
        if entry.is_dir() and not folder.resolve().is_relative_to(entry.resolve()):
            yield from _walk(entry)
        elif entry.is_file() and not (name in RESULT_FILES and "summary.json" in entries):
            yield entry


def _hidden(parts: tuple[str, ...]) -> bool:
    return any((part.startswith(".") and part != "..") or part == "__MACOSX" for part in parts)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Turn a failure to read into an error that names the file."""
    try:
        yield
    except _UNREADABLE as error:
        raise InputError(f"{name} cannot be read: {error}") from error


def scratch_file() -> IO[bytes]:
    return tempfile.SpooledTemporaryFile(max_size=1 << 25)


def members(path: Path) -> Iterator[Member]:
    """Compression and archives are recognised from content. Nothing is unpacked to a path."""
    with naming(str(path)), path.open("rb") as content:
        yield from _unpack(Member(str(path), content, archived=False), MAX_NESTING)


def _unpack(outer: Member, layers: int) -> Iterator[Member]:
    head = outer.content.read(512)
    outer.content.seek(0)
    decompress = next((opener for magic, opener in _COMPRESSIONS.items() if head.startswith(magic)), None)
    if decompress:
        inner: Iterator[tuple[str, IO[bytes]]] = iter([(outer.name, decompress(outer.content))])
    elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        inner = _zip_members(outer)
    elif head[257:262] == b"ustar":
        inner = _tar_members(outer)
    else:
        yield outer
        return
    if not layers:
        raise InputError(f"{outer.name}: more than {MAX_NESTING} layers of archives and compression.")
    for name, stream in inner:
        with naming(name), scratch_file() as content:
            shutil.copyfileobj(stream, content)
            content.seek(0)
            yield from _unpack(Member(name, content, outer.archived or not decompress), layers - 1)


def _zip_members(outer: Member) -> Iterator[tuple[str, IO[bytes]]]:
    with zipfile.ZipFile(outer.content) as archive:
        for entry in archive.infolist():
            if not entry.is_dir() and not _hidden(PurePosixPath(entry.filename).parts):
                yield f"{outer.name}/{entry.filename}", archive.open(entry)


def _tar_members(outer: Member) -> Iterator[tuple[str, IO[bytes]]]:
    with tarfile.open(fileobj=outer.content, mode="r:") as archive:
        for entry in archive:
            wanted = entry.isfile() and not _hidden(PurePosixPath(entry.name).parts)
            if wanted and (stream := archive.extractfile(entry)):
                yield f"{outer.name}/{entry.name}", stream
        # tarfile takes a cut between two members for the end of the archive.
        outer.content.seek(archive.offset)
        if outer.content.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise tarfile.ReadError("the archive is cut short or damaged")
