"""From what a load has read to the model: only for what has changed where that can be told, or else anew."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from tempfile import TemporaryDirectory
from typing import NamedTuple

import pyoxigraph as ox

from sudocqual.authorities import targets
from sudocqual.authorities.targets import Targets
from sudocqual.digests import digest_of
from sudocqual.files import scratch_file
from sudocqual.load import documents, statements
from sudocqual.load.authorities import AuthorityBuilder
from sudocqual.load.statements import Entry, Statements, entry_of
from sudocqual.model import Progress
from sudocqual.namespaces import MODEL, SOURCES
from sudocqual.processes import Pool, in_batches
from sudocqual.readers.problems import Problems
from sudocqual.records import faults, inferences, overlay
from sudocqual.records.faults import Faults
from sudocqual.records.mapping import Mapper, recognised
from sudocqual.records.plans import applied
from sudocqual.records.table import Records
from sudocqual.records.vocabularies import Vocabulary, described, in_order, reach_of
from sudocqual.sources import changes
from sudocqual.sources.changes import Changes, Texts
from sudocqual.sources.copies import tell_of_copies
from sudocqual.sources.delivery import Delivery
from sudocqual.sources.descriptions import Description, cut, key_of
from sudocqual.sources.register import SOURCE, Source, remember
from sudocqual.store.bulk_writer import bulk_writer
from sudocqual.store.database import drop_tables, note, set_notes
from sudocqual.store.transactions import Transaction, copy_graphs
from sudocqual.version import __version__

WORTH_A_GUESS = 30_000_000
"""From this many bytes of N-Triples, the model is begun while the sources are still being stored."""
_IN_MEMORY = 400_000_000
"""Bytes of N-Triples. A larger catalogue that must be taken whole is worked on in a temporary folder."""


class _NeedsWhole(Exception):
    """Some record has no IRI, so that no batch can be made alone."""


def remake_due(
    transaction: Transaction, stated: Statements, records: Records, pool: Pool, anew: bool = False
) -> list[str]:
    """Makes again the authorities and documents that are due, under the applied repairs. Gives warnings."""
    known, ill_formed, plans = Targets(records.db), Faults(records.db), applied(transaction)
    if not anew:
        overlay.lift(records, plans)
    AuthorityBuilder(stated, known, ill_formed, records, pool).update()
    documents.update_documents(stated, known, ill_formed, records, pool)
    return overlay.lay(records, [], plans, known.record_with_id)


class ModelBuilder:
    """Brings the model up to date with a delivery. `stack` ends its processes and its writing."""

    def __init__(
        self,
        transaction: Transaction,
        delivery: Delivery,
        users_vocabularies: Mapping[str, Vocabulary],
        stack: ExitStack,
        pool: Pool,
        problems: Problems,
        progress: Progress,
    ) -> None:
        self.transaction, self.db, self.delivery = transaction, transaction.own_database(), delivery
        self._stack, self.pool, self.problems, self.progress = stack, pool, problems, progress
        self._users_vocabularies = users_vocabularies
        vocabularies = in_order(users_vocabularies)
        self._reach = reach_of(vocabularies)
        self._method = digest_of(__version__, vocabularies, inferences.queries())
        self._used: set[str] = set()
        self._replaced: list[tuple[str, str, str]] = []
        self.anew = False
        """Whether the model was made from nothing."""

    def run(self) -> list[str]:
        """Gives the vocabularies in use. The model graph may still be on its way to the store until the stack ends."""
        self.progress("Storing", 0, 0)
        state = self._only_changes() if note(self.db, "method") == self._method else None
        self.anew = state is None
        state = state or self._all_anew()
        tell_of_copies(self._replaced, self.problems)

        records = Records(self.transaction, self.anew)
        warnings = remake_due(self.transaction, state, records, self.pool, self.anew)
        Faults(self.db).tell(self.transaction.rdf, self.problems, {source.graph for source in self.delivery.read})
        self.problems.warnings += warnings
        writer = self._stack.enter_context(bulk_writer(self.transaction))
        records.publish(writer)
        writer.flush()
        used = [vocabulary.name for vocabulary in in_order(self._users_vocabularies) if vocabulary.name in self._used]
        set_notes(self.db, vocabularies=used)
        return used

    def _only_changes(self) -> Statements | None:
        """States what has changed, and no more. It gives None if the model turns out to need making anew."""
        delivery, transaction = self.delivery, self.transaction
        changed = Changes(transaction, self._reach, delivery.before, delivery.after)
        for source in delivery.read:
            changed.receive(source, delivery.descriptions(source))
        for source in delivery.dropped:
            changed.drop(source)
        if changed.most_is_gone():
            return None
        with bulk_writer(transaction) as writer:
            changed.write_graphs(writer)
        for source in delivery.dropped:
            transaction.clear(ox.NamedNode(source.graph))
        remember(transaction, delivery.after, described(self._users_vocabularies.values()))
        vocabularies = recognised(transaction.rdf, delivery.after, self._users_vocabularies)
        if digest_of(vocabularies) != note(self.db, "recognised"):
            return None
        self._used = set(note(self.db, "vocabularies"))
        self._replace_copies(changed, [*delivery.read, *delivery.dropped])
        try:
            state = self._in_batches(changed, vocabularies)
        except _NeedsWhole:
            return None
        changed.close()
        return state

    def _all_anew(self) -> Statements:
        delivery, transaction = self.delivery, self.transaction
        old = transaction.start_anew()
        drop_tables(self.db, *changes.TABLES, *targets.TABLES, *faults.TABLES, *documents.TABLES)
        changed = Changes(transaction, self._reach, (), delivery.after)
        guess, state = None, None
        with bulk_writer(transaction) as writer:
            for source in delivery.kept:
                changed.receive(source, _descriptions_in(old, source), writer)
            for source in delivery.read:
                changed.receive(source, delivery.descriptions(source), writer)
            writer.flush()
            self._replace_copies(changed, delivery.after)
            # Which vocabularies the sources use is only sure once they are stored. We need not wait for that to start.
            if changed.size() > WORTH_A_GUESS:
                guess = self._recognised_in_sample(changed)
                state = self._stated_anew(changed, guess)
        remember(transaction, delivery.after, described(self._users_vocabularies.values()))
        vocabularies = recognised(transaction.rdf, delivery.after, self._users_vocabularies)
        results = (g for g in old.named_graphs() if g not in (MODEL, SOURCES) and not str(g).startswith(f"<{SOURCE}"))
        copy_graphs(old, list(results), transaction.rdf)
        if vocabularies != guess:
            state = self._stated_anew(changed, vocabularies)
        method = self._method if state else None
        state = state or self._whole(changed, vocabularies)
        changed.close()
        set_notes(self.db, method=method, recognised=digest_of(vocabularies), own_headings=False)
        return state

    def _recognised_in_sample(self, changed: Changes) -> list[Vocabulary]:
        rdf = ox.Store()
        for graph, text in changed.texts(changed.sample())[1]:
            rdf.bulk_load(text, ox.RdfFormat.N_TRIPLES, to_graph=ox.NamedNode(graph), lenient=True)
        return recognised(rdf, self.delivery.after, self._users_vocabularies)

    def _stated_anew(self, changed: Changes, vocabularies: Sequence[Vocabulary]) -> Statements | None:
        """States all the descriptions, in batches. It gives None if they can only be taken all together."""
        drop_tables(self.db, *statements.TABLES)
        self._used = set()
        if not all(vocabulary.reach for vocabulary in vocabularies):
            return None
        try:
            return self._in_batches(changed, vocabularies)
        except _NeedsWhole:
            return None

    def _replace_copies(self, changed: Changes, touched: Sequence[Source]) -> None:
        read = {source.graph for source in self.delivery.read}
        replaced = [
            (root, old, new) for root, old, new in changed.replace_copies(touched) if changed.graph_of(new) in read
        ]
        self._replaced = [(root, changed.text_of(old), changed.text_of(new)) for root, old, new in replaced]

    def _in_batches(self, changed: Changes, vocabularies: Sequence[Vocabulary]) -> Statements:
        """What the changed descriptions no longer state is taken away, unless others state it too."""
        self.progress("Building the model", 0, 0)
        state, lost = Statements(self.db), defaultdict[str, set[str]](set)
        earlier, mapper = (Mapper(vocabularies, side) for side in (self.delivery.before, self.delivery.after))
        jobs = (_Job(earlier, mapper, *changed.texts(batch)) for batch in changed.batches(changed.affected()))
        for difference in self.pool.map(_difference, jobs):
            if difference.nameless:
                raise _NeedsWhole
            state.add(difference.gained)
            self._used |= difference.vocabularies
            for iri, lines in difference.lost.items():
                lost[iri] |= lines
        subjects = {*lost, *(record.document or record.iri for record in state.resources(lost))}
        others = changed.about(map(key_of, subjects))
        for still in self.pool.map(mapper.of, (changed.texts(batch)[1] for batch in changed.batches(others))):
            for iri in lost.keys() & still.lines.keys():
                lost[iri] -= still.lines[iri]
        state.remove(lost)
        return state

    def _whole(self, changed: Changes, vocabularies: Sequence[Vocabulary]) -> Statements:
        self.progress("Building the model", 0, 0)
        drop_tables(self.db, *statements.TABLES)
        texts = (text for batch in in_batches(changed.new, 20_000) for text in changed.texts(batch)[1])
        with TemporaryDirectory(prefix="sudocqual-", ignore_cleanup_errors=True) as folder:
            rdf = ox.Store(folder if changed.size() > _IN_MEMORY else None)
            made = Mapper(vocabularies, self.delivery.after).in_store(rdf, texts)
            del rdf
        state, self._used = Statements(self.db), made.vocabularies
        for batch in in_batches(made.lines.items(), 10_000):
            state.add([entry_of(iri, lines) for iri, lines in batch])
        return state


def _descriptions_in(rdf: ox.Store, source: Source) -> Iterator[Description]:
    with scratch_file() as triples:
        rdf.dump(triples, ox.RdfFormat.N_TRIPLES, from_graph=ox.NamedNode(source.graph))
        yield from cut(triples, 0, triples.tell())


class _Job(NamedTuple):
    earlier: Mapper
    """The mapper for the sources as they were before this load."""
    mapper: Mapper
    before: Texts
    after: Texts


class _Difference(NamedTuple):
    gained: list[Entry]
    lost: dict[str, set[str]]
    vocabularies: set[str]
    nameless: bool


def _difference(job: _Job) -> _Difference:
    before, after = job.earlier.of(job.before), job.mapper.of(job.after)
    gained = [entry_of(iri, lines) for iri, lines in after.lines.items() if lines != before.lines.get(iri)]
    lost = {iri: left for iri, lines in before.lines.items() if (left := lines - after.lines.get(iri, set()))}
    return _Difference(gained, lost, after.vocabularies, after.nameless)
