"""Questions about a catalogue and its decisions. None of them changes the store."""

from collections.abc import Mapping

from sudocqual.api.arguments import StrPath, Texts, as_texts
from sudocqual.api.base import CatalogueBase
from sudocqual.audit.explain import explain
from sudocqual.decisions.links import LinkDecision
from sudocqual.publish import measurements, questions
from sudocqual.quality.samples import samples_in
from sudocqual.results.ledger import Ledger, Wanted
from sudocqual.results.rows import link_of
from sudocqual.text.translation import checked_language, translated


class Asking(CatalogueBase):
    def explain(self, iri: str, *, rules: StrPath | None = None, lang: str = "en") -> str:
        """Return the values, criteria and rules behind a decision, as text for a person to read.

        `iri` is a mention, document, authority or decision. The rules default to the last audit's. `lang` is en or fr.

        Raises InputError if the catalogue has no such IRI.
        """
        lang = checked_language(lang)
        with self._store.scratch() as transaction:
            return "\n".join(translated(line, lang) for line in explain(transaction, iri, rules))

    def query(self, sparql: StrPath, *, bindings: Mapping[str, str] | None = None, format: str | None = None) -> str:
        """Return the answer to `sparql`, which is a query, a .rq file or the name of a ready question.

        `bindings` gives values to selected variables. `format` is by default CSV, or Turtle for a graph.

        Raises InputError for a wrong query or an unknown format.
        """
        with self._store.read() as snapshot:
            if not samples_in(snapshot.db):
                return questions.ask(snapshot.rdf, str(sparql), bindings or {}, format)
        with self._store.scratch() as scratch:
            measurements.add_graph(scratch)
            return questions.ask(scratch.rdf, str(sparql), bindings or {}, format)

    def work_list(
        self,
        statuses: Texts = ("erroneous", "suspect"),
        *,
        name: str = "",
        reviewed: bool = True,
        most: int | None = None,
    ) -> tuple[LinkDecision, ...]:
        """Return the standing decisions of these statuses, the likeliest errors first, and at most `most`.

        The status worth-a-look stands for the unverified links that are worth a look. They follow the suspect ones.
        `name` keeps to the mentions of a name. Those that have been reviewed are left out unless `reviewed`.

        Raises InputError for an unknown status, or if the catalogue has not been audited.
        """
        with self._store.read() as snapshot:
            lines = Ledger.needed(snapshot).work_list_lines(Wanted(as_texts(statuses), name, reviewed), most=most)
            return tuple(map(link_of, lines))
