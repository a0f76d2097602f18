"""A catalogue file as text, however it was saved."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import IO

from sudocqual.errors import InputError
from sudocqual.files import encoding_of
from sudocqual.readers.files import Member
from sudocqual.readers.problems import Problems

BAD_BYTE = re.compile("[\udc80-\udcff]")
"""What stands for a byte that is not UTF-8, in a file that is. Readers report the record that holds it."""

_CODE_PAGES = ("cp1252", "cp1250", "mac-roman", "cp850")
_HIGH_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
_PUNCTUATION = "\xa0’‘“”„«»–—…°©®§·•€£ºª¿¡½†×"
MAX_LINE = 1_000_000


def decoded(member: Member, given: str | None, problems: Problems) -> Iterator[str]:
    """The text in pieces, with line feeds for line ends."""
    encoding = _encoding(member, given, problems)
    try:
        b"\0".decode(encoding, "ignore")
    except LookupError:
        raise InputError(f"{member.name}: '{encoding}' is not a known encoding.") from None
    bare = codecs.getincrementaldecoder(encoding)("surrogateescape" if encoding == "utf-8-sig" else "strict")
    decoder, line = io.IncrementalNewlineDecoder(bare, translate=True), 1
    for chunk in _chunks(member.content):
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            line += error.object[: error.start].count(b"\n")
            raise InputError(
                f"{member.name}, line {line}: byte 0x{error.object[error.start]:02X} is not valid {encoding}. "
                "Save the file as UTF-8, or name its encoding with --encoding."
            ) from None
        yield text
        line += text.count("\n")


def lines_of(pieces: Iterator[str], name: str) -> Iterator[str]:
    rest, count = "", 0
    for piece in pieces:
        *whole, rest = (rest + piece).split("\n")
        yield from (f"{line}\n" for line in whole)
        count += len(whole)
        if len(rest) > MAX_LINE:
            raise InputError(f"{name}, line {count + 1}: a line is over {MAX_LINE:,} characters long.")
    yield rest.rstrip("\x1a")


def cut_lines(pieces: Iterable[str], longest: int) -> Iterator[str]:
    """Gives the lines without their ends. Of one that is longer than `longest`, only enough is kept to show it."""
    rest = ""
    for piece in pieces:
        *whole, rest = (rest + piece).split("\n")
        yield from whole
        rest = rest[: longest + 1]
    yield rest.rstrip("\x1a")


def _chunks(content: IO[bytes]) -> Iterator[bytes]:
    content.seek(0)
    while chunk := content.read(1 << 20):
        yield chunk
    yield b""


def _encoding(member: Member, given: str | None, problems: Problems) -> str:
    """What is plainly UTF-8 is read as such, so that one option does for a folder of mixed files."""
    named = encoding_of(next(_chunks(member.content)), given)
    if named.lower().startswith(("utf-16", "utf-32", "utf-8-sig")):
        return named.lower()
    if named == "utf-8" and _is_utf8(member.content):
        return "utf-8-sig"
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    good = bad = line = 0
    sample: list[bytes] = []
    for chunk in _chunks(member.content):
        text = decoder.decode(chunk, final=not chunk)
        faults = len(text) - len(text.encode("utf-8", "ignore").decode())
        good += len(text) - len(text.encode("ascii", "ignore")) - faults
        if not bad:
            line += text.count("\n", 0, first.start() if faults and (first := BAD_BYTE.search(text)) else None)
        if faults and len(sample) < 5000:
            sample += _HIGH_WORD.findall(re.sub(rb"\$\w", b" ", chunk))  # A subfield's code is no part of its word.
        bad += faults
    if named.lower().replace("-", "") != "utf8" and good <= bad:
        return named
    if good >= bad:
        return "utf-8-sig"
    fault = f"{member.name}, line {line + 1}: this is not UTF-8"
    if not (guess := guess_code_page(sample)):
        raise InputError(f"{fault}. Save the file as UTF-8, or name its encoding, as in --encoding cp1251.")
    example = next(word for word in sample if not _odd(word, guess)).decode(guess)
    problems.mend(f"{fault}; --encoding names a code page", f"It was read as {guess}, which gives “{example}”")
    return guess


def _is_utf8(content: IO[bytes]) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for chunk in _chunks(content):
            decoder.decode(chunk, final=not chunk)
    except UnicodeDecodeError:
        return False
    return True


def guess_code_page(texts: Iterable[bytes]) -> str | None:
    """The Latin code page in which the words look like words. Other scripts are too alike to guess."""
    high_words = {word for text in texts for word in _HIGH_WORD.findall(text)}
    odd = {page: sum(_odd(word, page) for word in high_words) for page in _CODE_PAGES}
    best = min(odd, key=odd.__getitem__)
    return best if high_words and odd[best] <= len(high_words) / 10 else None


def _odd(raw: bytes, page: str) -> bool:
    try:
        word = raw.decode(page).strip(_PUNCTUATION)
    except UnicodeDecodeError:
        return True
    for part in filter(None, re.split("[\xa0’–—…°]", word)):
        cased = part.replace("ß", "")
        mixed = any(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(cased))
        lowered = re.search(r"[A-Z]{2}", cased) and any(c.islower() and not c.isascii() for c in cased)
        if not part.isalpha() or mixed or lowered or re.search(r"[^a-zA-Z]{4}", part):
            return True
    return False
