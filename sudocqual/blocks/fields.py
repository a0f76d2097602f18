"""The fields of a catalogue: which words, subjects, classes and publishers go together in one person's work.

Latent semantic analysis gives each term a short vector, and a document's field is the sum of its terms' vectors.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sudocqual.model import Careers, Mention, Position
from sudocqual.text.words import stem

DIMENSIONS = 32
_LEAST_USERS = 3
"""A term of fewer persons would only give back what their own records say."""
_LONG_CAREER = 4
"""A career counts for more with each document, up to this many."""
_LARGEST_NUMBER = 30_000
"""Vectors are kept as whole numbers, so that their sum is the same in any order."""

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Fields:
    careers: Careers
    vector: Callable[[str], bytes | None]
    """Gives a term's vector, or None if too few persons use the term."""

    def position_of(self, mention: Mention) -> Position | None:
        vector = vector_of(mention, self.vector)
        return None if vector is None else Position(vector, self.careers)


def field_terms(mention: Mention) -> set[str]:
    values = mention.attributes.get
    terms = {f"word {stem(term.key)}" for term in values("titleWord", ()) + values("subjectWord", ())}
    terms.update(f"subject {term.key}" for term in values("subject", ()))
    terms.update(f"publisher {term.key}" for term in values("publisher", ()) + values("venue", ()))
    terms.update(f"class {domain[:digits]}" for domain in values("domain", ()) for digits in (1, 2, 3))
    terms.update(f"language {language}" for language in values("language", ()))
    return terms


def vector_of(mention: Mention, vector: Callable[[str], bytes | None]) -> Floats | None:
    known = [of_term for term in field_terms(mention) if (of_term := vector(term))]
    if len(known) < 2:  # One alone is mostly the language.
        return None
    total: Floats = np.frombuffer(b"".join(known), "<i2").reshape(-1, DIMENSIONS).sum(axis=0, dtype=float)
    length = float(np.sqrt(total @ total))
    return total / length if length else None


def term_vectors(careers: Sequence[Sequence[Mention]]) -> dict[str, bytes]:
    """Each of `careers` is one person's documents. It gives nothing where too few terms are shared."""
    # It takes a tenth of a second to import, and only a load needs it.
    from scipy.sparse.linalg import svds

    documents = [(number, field_terms(mention)) for number, career in enumerate(careers) for mention in career]
    users = defaultdict(set)
    for number, terms in documents:
        for term in terms:
            users[term].add(number)
    kept = sorted(term for term, its_users in users.items() if _LEAST_USERS <= len(its_users) < len(careers))
    if len(kept) <= 2 * DIMENSIONS:
        return {}
    column = {term: place for place, term in enumerate(kept)}
    weights = np.log(len(careers) / np.array([len(users[term]) for term in kept]))
    cells = [(row, column[term]) for row, (_, terms) in enumerate(documents) for term in terms if term in column]
    rows, columns = np.array(cells).T
    by_document = _unit_rows(sparse.csr_array((weights[columns], (rows, columns)), (len(documents), len(kept))))
    owners = [number for number, _ in documents]
    membership = sparse.csr_array((np.ones(len(owners)), (owners, np.arange(len(owners)))))
    importance = np.sqrt(np.minimum([len(career) for career in careers], _LONG_CAREER))
    by_career = sparse.diags_array(importance) @ _unit_rows(membership @ by_document)
    _, strengths, directions = svds(by_career, DIMENSIONS, v0=np.ones(min(by_career.shape)))
    vectors = directions.T * strengths * weights[:, None]
    whole = (vectors * _LARGEST_NUMBER / np.abs(vectors).max()).round().astype("<i2")
    return {term: vector.tobytes() for term, vector in zip(kept, whole, strict=True)}


def _unit_rows(table: sparse.csr_array) -> sparse.csr_array:
    table.sort_indices()
    lengths = np.sqrt(table.multiply(table).sum(axis=1))
    return sparse.csr_array(sparse.diags_array(1 / np.maximum(lengths, 1e-9)) @ table)
