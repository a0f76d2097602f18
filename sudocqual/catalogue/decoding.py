"""Text files as UTF-8, however they were saved."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from sudocqual.errors import InputError, SudocqualError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)")


def encoding_of(head: bytes, given: str | None = None) -> str:
    """What the file's first bytes show, else the encoding given, else the one declared, else UTF-8."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if re.match(rb"(?:[^\0]\0){4}", head):
        return "utf-16-le"
    if re.match(rb"(?:\0[^\0]){4}", head):
        return "utf-16-be"
    declared = match[1].decode() if (match := _DECLARED.match(head)) else "utf-8"
    if declared.lower().startswith(("utf-16", "utf-32")):  # Not so, since it could be read as ASCII.
        declared = "utf-8"
    return given or declared


def decoded(content: IO[bytes], name: str, given: str | None = None) -> Iterator[str]:
    """The text in pieces. A legacy code page is never guessed: it could change names silently."""
    content.seek(0)
    chunk = content.read(1 << 20)
    encoding = encoding_of(chunk, given)
    try:
        b"\0".decode(encoding, "ignore")  # Also refuses codecs that are not for text.
    except LookupError:
        raise InputError(f"{name}: '{encoding}' is not a known encoding.") from None
    if given and encoding == given and _is_utf8(chunk):
        encoding = "utf-8"  # One option must do for a folder in which only some files are legacy.
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    while True:
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            line += error.object[: error.start].count(b"\n")
            raise InputError(
                f"{name}, line {line}: byte 0x{error.object[error.start]:02X} is not valid {encoding}. "
                "Save the file as UTF-8, or name its encoding, as in --encoding cp1252."
            ) from None
        yield text
        if not chunk:
            return
        line += text.count("\n")
        chunk = content.read(1 << 20)


def _is_utf8(chunk: bytes) -> bool:
    try:
        return not codecs.getincrementaldecoder("utf-8")().decode(chunk).isascii()
    except UnicodeDecodeError:
        return False


def read_text(path: Path, failure: type[SudocqualError]) -> str:
    """A small file that the user wrote: rules, a query, shapes, a table."""
    try:
        data = path.read_bytes()
        return re.sub(r"\r\n?", "\n", data.decode(encoding_of(data)))
    except OSError as error:
        raise failure(f"{path} cannot be read: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise failure(f"{path}, line {line}: this is not UTF-8. Save the file as UTF-8.") from None
