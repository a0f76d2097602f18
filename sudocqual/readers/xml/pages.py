"""Pages of an OAI-PMH answer. One that ends in a resumption token is only a part of the answer."""

import io
import re

from sudocqual.readers.files import Member
from sudocqual.readers.problems import Problems

_LOOKED_AT = 1 << 14
_NEXT_PAGE = re.compile(rb"<(?:[\w.-]+:)?resumptionToken(?:\s[^<>]*)?(?<!/)>\s*([^<\s][^<]*?)\s*<")
_THIS_PAGE = re.compile(rb"""<(?:[\w.-]+:)?request\s[^<>]*resumptionToken\s*=\s*["']([^"']+)""")


class Pages:
    """Warns of each page whose next page is not read in the same load, before or after it."""

    def __init__(self, problems: Problems) -> None:
        self._problems = problems
        self._asked_with: set[bytes] = set()
        self._warnings: dict[bytes, str] = {}

    def note(self, member: Member) -> None:
        member.content.seek(0)
        if request := _THIS_PAGE.search(member.content.read(_LOOKED_AT)):
            self._asked_with.add(request[1])
            if (warning := self._warnings.pop(request[1], None)) in self._problems.warnings:
                self._problems.warnings.remove(warning)
        member.content.seek(max(0, member.content.seek(0, io.SEEK_END) - _LOOKED_AT))
        if (token := _NEXT_PAGE.search(member.content.read())) and token[1] not in self._asked_with:
            self._warnings[token[1]] = (
                f"{member.name} is a partial answer: it ends in a resumptionToken. "
                "Its records were read. Harvest the next pages, and load them too."
            )
            self._problems.warnings.append(self._warnings[token[1]])
