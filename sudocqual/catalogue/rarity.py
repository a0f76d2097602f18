"""Which words, names and headings are rare in this catalogue.

A term's spread is the number of distinct names that use it, not of documents: a translator's
eighty books for one publisher leave that publisher rare. No link of the catalogue is read.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from sudocqual.model import Mention, Term
from sudocqual.text.names import parse_name

RARE_SHARE = 0.02
"""A rare term is used by at most this share of the names that have candidates, or by one name."""
FEW_NAMES = 5
"""With fewer names than this, spread says nothing, and a term must also be in few documents."""
FEW_DOCUMENTS = 5


def with_rarity(mentions: Sequence[Mention]) -> list[Mention]:
    """The same mentions, with `Term.rare` set on those that have candidates."""
    names: dict[tuple[str, str], set[str]] = defaultdict(set)
    documents: dict[tuple[str, str], set[str]] = defaultdict(set)
    audited = [(mention, parse_name(mention.name).family) for mention in mentions if mention.candidates]
    total = len({name for _, name in audited})
    for mention, name in audited:
        for attribute, values in mention.attributes.items():
            for term in values if isinstance(values[0], Term) else ():
                names[attribute, term.key].add(name)
                if total < FEW_NAMES:
                    documents[attribute, term.key].add(mention.document)

    @cache
    def marked(attribute: str, key: str, text: str) -> Term:
        # A contributor's own mentions use his or her name too, which makes it no commoner.
        spread = len(
            names[attribute, key] - {parse_name(text).family} if attribute == "contributor" else names[attribute, key]
        )
        few = len(documents.get((attribute, key), ())) <= FEW_DOCUMENTS
        return Term(key, text, few and spread <= max(1, RARE_SHARE * total))

    def mark(mention: Mention) -> Mention:
        attributes = {
            name: tuple(marked(name, t.key, t.text) for t in values) if isinstance(values[0], Term) else values
            for name, values in mention.attributes.items()
        }
        return replace(mention, attributes=attributes)

    return [mark(mention) if mention.candidates else mention for mention in mentions]
