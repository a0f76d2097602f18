"""The files inside what a user names: folders, compressed files and archives, read as streams."""

import bz2
import gzip
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from sudocqual.errors import InputError
from sudocqual.files import scratch_file
from sudocqual.store.generations import is_store

MAX_NESTING = 6
"""Layers of compression and archiving around one file."""

MAX_EXPANSION = 500
"""Past the first 256 MB, a file may unpack to this many times its size. Catalogues reach about 50."""

RESULT_FILES = frozenset(
    [f"{name}.{kind}" for name in ("links", "clusters", "rankings") for kind in ("jsonl", "csv")]
    + [f"{name}.jsonl" for name in ("authorities", "new-authorities", "partitions", "repairs")]
    + ["results.trig", "report.html", "summary.json", "shacl-report.ttl", "evaluation.json", "disagreements.csv"]
    + ["for-keepers.csv"]
)
INDEX_FILE = "sudocqual-index.sqlite"
FILLED = "links-filled-"
_SIGNS_OF_RESULTS = {"summary.json", "rankings.jsonl", "evaluation.json"}

_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    b"BZh": bz2.open,
}
_Opener = Callable[[], IO[bytes] | None]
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
    archive: Path | None = None
    """The file that it came out of, unless that was only compressed."""

    @property
    def archived(self) -> bool:
        return self.archive is not None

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
    """Stores, indexes and results are passed over, so that they can be kept beside the data."""
    with naming(str(folder)):
        entries = {entry.name: entry for entry in folder.iterdir() if not _hidden((entry.name,))}
    if is_store(folder) or INDEX_FILE in entries:
        return
    for name, entry in entries.items():
        if entry.is_dir() and not folder.resolve().is_relative_to(entry.resolve()):
            yield from _walk(entry)
        elif entry.is_file() and not (
            (name in RESULT_FILES or name.startswith(FILLED)) and entries.keys() & _SIGNS_OF_RESULTS
        ):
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


def members(path: Path, broken: Callable[[InputError], None]) -> Iterator[Member]:
    """Compression and archives are recognised from content. Nothing is unpacked to a path.

    `broken` is told of a file inside an archive that cannot be read, and the archive goes on.
    """
    with naming(str(path)), path.open("rb") as content:
        unpacker = _Unpacker(path, max(1 << 28, MAX_EXPANSION * path.stat().st_size), broken)
        yield from unpacker.unpack(Member(str(path), content), MAX_NESTING)


def beside_in_archive(member: Member, name: str) -> bytes | None:
    """The content of the first file with this name in the same archive."""
    archive = member.archive
    return _in_archive(archive, archive.stat().st_mtime_ns, name) if archive else None


@lru_cache(maxsize=8)
def _in_archive(archive: Path, _version: int, name: str) -> bytes | None:
    for member in members(archive, lambda _: None):
        if PurePosixPath(member.name).name == name:
            return member.content.read()
    return None


@dataclass
class _Unpacker:
    path: Path
    allowance: int
    broken: Callable[[InputError], None]

    def unpack(self, outer: Member, layers: int) -> Iterator[Member]:
        head = outer.content.read(512)
        outer.content.seek(0)
        decompress = next((opener for magic, opener in _COMPRESSIONS.items() if head.startswith(magic)), None)
        if decompress:
            inner: Iterator[tuple[str, _Opener]] = iter([(outer.name, partial(decompress, outer.content))])
        elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not _is_office_document(outer):
            inner = _zip_members(outer)
        elif head[257:262] == b"ustar":
            inner = _tar_members(outer)
        else:
            yield outer
            return
        if not layers:
            raise InputError(f"{outer.name}: more than {MAX_NESTING} layers of archives and compression.")
        for name, opened in inner:
            try:
                with naming(name), scratch_file() as content:
                    self._copy(opened(), content, name)
                    yield from self.unpack(
                        Member(name, content, outer.archive if decompress else self.path), layers - 1
                    )
            except InputError as error:
                if decompress or self.allowance < 0:
                    raise
                self.broken(error)

    def _copy(self, stream: IO[bytes] | None, target: IO[bytes], name: str) -> None:
        while stream and (chunk := stream.read(1 << 20)):
            self.allowance -= target.write(chunk)
            if self.allowance < 0:
                raise InputError(
                    f"{name} unpacks to over {MAX_EXPANSION} times its size. Unpack it first if it is sound."
                )
        target.seek(0)


def _is_office_document(member: Member) -> bool:
    with zipfile.ZipFile(member.content) as archive:
        return not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist())


def _zip_members(outer: Member) -> Iterator[tuple[str, _Opener]]:
    with zipfile.ZipFile(outer.content) as archive:
        for entry in archive.infolist():
            if not entry.is_dir() and not _hidden(PurePosixPath(entry.filename).parts):
                yield f"{outer.name}/{entry.filename}", partial(archive.open, entry)


def _tar_members(outer: Member) -> Iterator[tuple[str, _Opener]]:
    with tarfile.open(fileobj=outer.content, mode="r:") as archive:
        for entry in archive:
            if entry.isfile() and not _hidden(PurePosixPath(entry.name).parts):
                yield f"{outer.name}/{entry.name}", partial(archive.extractfile, entry)
        # tarfile takes a cut between two members for the end of the archive.
        outer.content.seek(archive.offset)
        if outer.content.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise tarfile.ReadError("the archive is cut short or damaged")
