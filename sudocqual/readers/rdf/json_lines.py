"""JSON-LD with one record on each line, as the Library of Congress publishes its names. It is read as a stream."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from pathlib import Path

import pyoxigraph as ox

from sudocqual.errors import InputError
from sudocqual.readers.files import Member
from sudocqual.readers.problems import Problems
from sudocqual.readers.rdf.json_ld import Contexts, refuse_deep
from sudocqual.readers.sink import MAX_TERM
from sudocqual.readers.terms import INVALID_IRI, cause_of, invalid_iri, not_an_iri, with_valid_tag
from sudocqual.readers.text import cut_lines


def is_by_line(pieces: Iterable[str]) -> bool:
    """Whether each of the first two lines is a whole object."""
    top = list(islice((line for line in cut_lines(pieces, MAX_TERM) if line.strip()), 2))
    return len(top) == 2 and all(re.fullmatch(r"\s*\{.*\}\s*", line) for line in top)


def records_by_line(
    pieces: Iterable[str], member: Member, base: str, copies: Mapping[str, Path], problems: Problems
) -> Iterator[list[ox.Triple]]:
    """The triples of each line. `pieces` is the member's decoded text, and `copies` are local copies of contexts.

    No two lines share a blank node. A broken line is skipped, but a context that cannot be found is an error.
    """
    contexts = Contexts(member, copies)
    for number, line in enumerate(cut_lines(pieces, MAX_TERM), 1):
        if not line.strip():
            continue
        place = f"{member.name}, line {number}"
        try:
            refuse_deep(line, place)
            record = json.loads(line)
        except InputError as error:
            problems.skip("broken record", str(error))
            continue
        except ValueError:
            problems.skip("broken record", f"{place}: this is not valid JSON")
            continue
        text = json.dumps(contexts.written_in(record, 0))
        try:
            quads = list(ox.parse(text, ox.RdfFormat.JSON_LD, base_iri=base, rename_blank_nodes=True, lenient=True))
        except SyntaxError as error:
            problems.skip("broken record", f"{place}: {cause_of(error)}")
            continue
        yield list(_valid((quad.triple for quad in quads), place, problems))


def _valid(triples: Iterable[ox.Triple], place: str, problems: Problems) -> Iterator[ox.Triple]:
    for triple in triples:
        if ":" not in triple.predicate.value:  # A key that the context does not define is no property.
            continue
        if (iri := invalid_iri(triple)) is not None:
            problems.skip(INVALID_IRI, f"{place}: {not_an_iri(iri)}")
        else:
            yield with_valid_tag(triple)
