"""The encoding that a file shows, the small text files that users write, and scratch files."""

import codecs
import re
import tempfile
from pathlib import Path
from typing import IO

from sudocqual.errors import SudocqualError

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


def scratch_file() -> IO[bytes]:
    return tempfile.SpooledTemporaryFile(max_size=1 << 25)
