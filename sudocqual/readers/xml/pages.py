"""Pages of an OAI-PMH answer. One that ends in a resumption token is only a part of the answer."""

import io
import re

from sudocqual.readers.files import Member
from sudocqual.readers.problems import Problems

_LOOKED_AT = 1 << 14
_NEXT_PAGE = re.compile(rb"<(?:[\w.-]+:)?resumptionToken(?:\s[^<>]*)?(?<!/)>\s*([^<\s][^<]*?)\s*<")
_THIS_PAGE = re.compile(rb"""<(?:[\w.-]+:)?request\s[^<>]*resumptionToken\s*=\s*["']([^"']+)""")


def warn_if_partial(member: Member, problems: Problems) -> None:
    """Unless the next page is read in the same load, before this one or after it."""
    member.content.seek(0)
    if request := _THIS_PAGE.search(member.content.read(_LOOKED_AT)):
        problems.settle(request[1])
    member.content.seek(max(0, member.content.seek(0, io.SEEK_END) - _LOOKED_AT))
    if token := _NEXT_PAGE.search(member.content.read()):
        advice = "Its records were read. Harvest the next pages, and load them too."
        problems.warn_until(token[1], f"{member.name} is a partial answer: it ends in a resumptionToken. {advice}")
