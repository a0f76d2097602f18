"""The MARC records of a file, whatever its syntax."""

from collections.abc import Callable, Iterator

import pymarc

from sudocqual.readers.files import Member
from sudocqual.readers.marc import lines
from sudocqual.readers.marc.iso2709 import read_iso2709
from sudocqual.readers.marc.marc_json import read_marc_json
from sudocqual.readers.marc.marcxml import MarcXmlReader
from sudocqual.readers.options import Options, Syntax
from sudocqual.readers.problems import Problems
from sudocqual.readers.text import decoded

SYNTAXES = (Syntax.ISO2709, Syntax.MARCXML, Syntax.MARCJSON, *lines.SYNTAXES)


def marc_records(
    member: Member,
    syntax: Syntax,
    options: Options,
    problems: Problems,
    on_deleted: Callable[[str], None] | None = None,
) -> Iterator[tuple[str, pymarc.Record]]:
    """Gives each record with its place. `on_deleted` is called with the identifier of each deleted OAI-PMH header."""
    if syntax == Syntax.ISO2709:
        return read_iso2709(member, options, problems)
    pieces = decoded(member, options.encoding, problems)
    if syntax == Syntax.MARCXML:
        return MarcXmlReader(member.name, problems, on_deleted).records(pieces)
    if syntax == Syntax.MARCJSON:
        return read_marc_json(pieces, member.name, problems)
    return lines.read_lines(pieces, syntax, member.name, problems)
