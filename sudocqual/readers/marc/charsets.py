"""MARC's own character sets: MARC-8 in all its scripts, and UNIMARC's ISO 5426.

In both, a diacritic comes before its letter. What cannot be read becomes U+FFFD.
"""

import re
import unicodedata

from pymarc.marc8_mapping import CODESETS, ODD_MAP

UNREADABLE = "\ufffd"
_ASCII, _ANSEL, _EAST_ASIAN = 0x42, 0x45, 0x31
_ESCAPE = re.compile(rb"\x1b(?:(?P<short>[gbps])|\$?(?P<half>[(,)\-]?)!?(?P<set>[0-~]))")
_ISO_5426 = {
    0x88: "\x88",
    0x89: "\x89",
    **dict(enumerate("¡„£$¥†§′‘“«♭©℗®ʻʼ‚", 0xA1)),
    **dict(enumerate("‡·″’”»♯ʹʺ¿", 0xB6)),
    **dict(enumerate("\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307", 0xC0)),
    **dict(enumerate("\u0308\u0308\u030a\u0315\u0313\u030b\u031b\u030c", 0xC8)),
    **dict(enumerate("\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324\u0332\u0333\u0329\u032d", 0xD0)),
    0xDD: "\u0360",
    0xDE: "",  # The second halves of the double tilde and of the ligature.
    0xDF: "",
    **dict(
        zip(b"\xe1\xe2\xe6\xe8\xe9\xea\xec\xf1\xf2\xf3\xf5\xf6\xf8\xf9\xfa\xfb\xfc", "ÆĐĲŁØŒÞæđðıĳłøœßþ", strict=True)
    ),
}


def with_diacritics_after(text: str) -> str:
    return unicodedata.normalize("NFC", re.sub("([\u0300-\u036f\ufe20-\ufe23]+)(.)", r"\2\1", text))


def from_iso_5426(value: bytes) -> str:
    return with_diacritics_after("".join(chr(b) if b < 128 else _ISO_5426.get(b, UNREADABLE) for b in value))


def from_marc_8(value: bytes) -> str:
    text = value.decode() if value.isascii() and 0x1B not in value else _in_any_script(value)
    # MARC-8 writes the characters that it lacks as references.
    return re.sub(r"&#x((?![dD][89a-fA-F])[0-9a-fA-F]{4,5});", lambda match: chr(int(match[1], 16)), text)


def _in_any_script(value: bytes) -> str:
    """Decodes with pymarc's tables. Its own decoder takes a space in Cyrillic for a fault, and only prints it."""
    sets = [_ASCII, _ANSEL]  # For the bytes under 128, and for the others.
    letters, marks, place = list[str](), list[str](), 0
    while place < len(value):
        if escape := _ESCAPE.match(value, place):
            chosen = (escape["short"] or escape["set"])[0]
            sets[escape["half"] in (b")", b"-")] = _ASCII if escape["short"] == b"s" else chosen
            place = escape.end()
            continue
        character, is_mark, size = _character(value, place, sets[value[place] >= 128])
        place += size
        if is_mark:
            marks.append(character)
        else:
            letters += [character, *marks]
            marks = []
    return unicodedata.normalize("NFC", "".join([*letters, *marks]))


def _character(value: bytes, place: int, chosen: int) -> tuple[str, bool, int]:
    """The character, whether it is a diacritic, and its number of bytes."""
    byte = value[place]
    if byte == 0x20:
        return " ", False, 1
    if 0x80 <= byte <= 0x9F:
        chosen = _ANSEL
    table = CODESETS.get(chosen, {})
    if chosen == _EAST_ASIAN:
        code = int.from_bytes(value[place : place + 3]) & 0x7F7F7F
        point = table[code][0] if code in table else ODD_MAP.get(code)
        return chr(point) if point else UNREADABLE, False, 3
    point, is_mark = table.get(byte) or table.get(byte ^ 0x80) or (None, False)
    if not point or byte == 0x1B:
        return "" if byte < 0x1B else UNREADABLE, False, 1
    return chr(point), bool(is_mark), 1
