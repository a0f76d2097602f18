"""What every parcel of one audit is decided with, and what must first be read from the whole store."""

import pickle
import zlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pyoxigraph as ox

from sudocqual.agents.types import NAMINGS, PERSONAL_NAMES, Naming
from sudocqual.audit.deciding import Decider, Deciders
from sudocqual.blocks.attributes import NativeAttribute, bundled_attribute, read_references, texts_of
from sudocqual.blocks.index import Index, Outline
from sudocqual.blocks.parcels import Parcel, pack
from sudocqual.blocks.rarity import Frequencies, count_terms, sample
from sudocqual.control.shacl import Result, Shapes, Validator, with_condition
from sudocqual.digests import digest_of
from sudocqual.errors import RuleError
from sudocqual.expertise.loading import Expertise, load_expertise
from sudocqual.model import Rulings
from sudocqual.namespaces import MODEL
from sudocqual.results.rows import Decided
from sudocqual.sources.register import adds_to_model, sources
from sudocqual.store.transactions import Transaction, copy_graphs, select
from sudocqual.version import __version__


def _attributes(expertise: Expertise | None) -> list[NativeAttribute]:
    return list(expertise.attributes.values() if expertise else map(bundled_attribute, ("name", "variantName")))


def _decider(
    expertise: Expertise | None,
    shapes: Shapes,
    frequencies: Frequencies,
    of_records: Mapping[str, Sequence[Result]],
    naming: Naming,
) -> Decider:
    expertise = expertise and expertise.for_naming(naming)
    rules = expertise.rules if expertise else None
    return Decider(rules, _attributes(expertise), shapes.for_naming(naming), frequencies, of_records)


class Job:
    """One audit of a store. If it has no expertise, it only checks the catalogue's links against the shapes."""

    def __init__(self, transaction: Transaction, index: Index, expertise: Expertise | None, shapes: Shapes) -> None:
        self.transaction, self.index, self.expertise, self.shapes = transaction, index, expertise, shapes
        self._users_attributes = [attribute for attribute in _attributes(expertise) if attribute.own]
        rule_sets = [expertise.for_naming(naming).sha256 for naming in NAMINGS.values()] if expertise else None
        self.method = digest_of(__version__, rule_sets, list(shapes.texts.values()))
        # A user's queries and shapes may read anything, so that any load may change what they find.
        anything = (sources(transaction.rdf), index.fact("stamp")) if self._users_attributes or shapes.paths else None
        self._settings = digest_of(self.method, index.fact("frequencies"), anything)

    def basis(self, digest: str, rulings: Rulings | None) -> str:
        """A digest of all that a block's decisions are made from."""
        return f"{self._settings}{digest}{digest_of(rulings) if rulings else ''}"

    @cached_property
    def of_records(self) -> list[Result]:
        if not self.shapes.for_records:
            return []
        # pySHACL reads every graph of a store, where a source's link would count beside its repaired one.
        with TemporaryDirectory(prefix="sudocqual-", ignore_cleanup_errors=True) as folder:
            whole, seen = self.transaction.rdf, ox.Store(folder)
            copy_graphs(whole, [MODEL], seen)
            for source in sources(whole):
                quads = whole.quads_for_pattern(None, None, None, ox.NamedNode(source.graph))
                seen.bulk_extend(filter(adds_to_model, quads))
            results = [result for naming in NAMINGS.values() for result in self._of_records_of(seen, naming)]
            del seen
        return results

    def _of_records_of(self, rdf: ox.Store, naming: Naming) -> list[Result]:
        """A focus that is no agent, such as a document, is reported with the persons."""
        results = Validator(rdf, self.shapes.for_naming(naming)).validate_records()
        records = self.index.resources({result.focus for result in results})
        namings = {iri: record.agent_type.naming for iri, record in records.items()}
        return [result for result in results if namings.get(result.focus, PERSONAL_NAMES) is naming]

    @property
    def shacl(self) -> str:
        return "".join(with_condition(result, "other") for result in self.of_records)

    @cached_property
    def _known(self) -> dict[str, Mapping[str, Sequence[str]]]:
        texts_by_name = {
            attribute.name: texts_of(self.transaction.rdf, attribute) for attribute in self._users_attributes
        }
        return {name: {iri: sorted(values) for iri, values in texts.items()} for name, texts in texts_by_name.items()}

    def parcel(self, outlines: Sequence[Outline], rulings: Mapping[str, Rulings]) -> Parcel:
        """The blocks must all have one naming."""
        is_for_these = not outlines or not self.expertise or self.expertise.naming.id == outlines[0].naming
        known = self._known if is_for_these else {}
        return pack(self.index, outlines, rulings, known, self.transaction.rdf if self.shapes.paths else None)

    def _frequencies(self, whole: bool) -> Frequencies:
        stored = self.index.frequencies(whole)
        if not self._users_attributes or (self.expertise and self.expertise.naming is not PERSONAL_NAMES):
            return stored
        rdf = self.transaction.rdf  # The index has not counted the terms of a user's attributes.
        counted = sample({document for (document,) in select(rdf, "SELECT ?document { [] sq:document ?document }")})
        mentions = {member.iri for member in self.index.members("document", counted)}
        documents, names, uses = count_terms(
            read_references(rdf, _attributes(self.expertise), mentions, self._known)[0]
        )
        return replace(stored, documents=documents, names=names, uses=uses.get)

    def _by_focus(self) -> dict[str, list[Result]]:
        results = defaultdict(list)
        for result in self.of_records:
            results[result.focus].append(result)
        return dict(results)

    def decider(self, many: bool, naming: Naming = PERSONAL_NAMES) -> Decider:
        return _decider(self.expertise, self.shapes, self._frequencies(many), self._by_focus(), naming)

    def deciders(self, many: bool) -> Deciders:
        return Deciders(partial(_decider, self.expertise, self.shapes, self._frequencies(many), self._by_focus()))

    def order(self) -> bytes:
        """All that a worker in another process needs to make its own decider. It is given to `fill`."""
        rules = (self.expertise.origin, self.expertise.sha256) if self.expertise else None
        order = _Order(
            __version__, rules, self.shapes.paths, self.shapes.texts, self._frequencies(True), self._by_focus()
        )
        return zlib.compress(pickle.dumps(order), 1)


@dataclass(frozen=True)
class _Order:
    version: str
    rules: tuple[str, str] | None
    shape_paths: Sequence[Path]
    shapes: Mapping[Path, str]
    frequencies: Frequencies
    of_records: Mapping[str, Sequence[Result]]


@lru_cache(maxsize=1)
def _deciders(packed: bytes) -> Deciders:
    order: _Order = pickle.loads(zlib.decompress(packed))
    if order.version != __version__:
        raise RuleError(f"A worker has sudocqual {__version__}, and needs {order.version}.")
    expertise = load_expertise(order.rules[0]) if order.rules else None
    if expertise and order.rules != (expertise.origin, expertise.sha256):
        raise RuleError(f"A worker's copy of the rule set {expertise.origin} differs from this one.")
    shapes = Shapes(order.shape_paths, order.shapes)
    return Deciders(partial(_decider, expertise, shapes, order.frequencies, order.of_records))


def fill(order: bytes, parcel: Parcel) -> list[Decided]:
    return _deciders(order)(parcel)
