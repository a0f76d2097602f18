"""SudocAD's working base (§3.1): the authorities with a like name and their documents, and no more of the store."""

from collections.abc import Collection

from sudocqual.agents.types import Naming
from sudocqual.blocks.attributes import NativeAttribute, read_references
from sudocqual.blocks.index import Index, small_store
from sudocqual.blocks.parcels import description
from sudocqual.model import Authority, Mention
from sudocqual.store.transactions import Snapshot


def read_working_base(
    snapshot: Snapshot,
    index: Index,
    authorities: Collection[str],
    attributes: Collection[NativeAttribute],
    naming: Naming,
) -> tuple[list[Mention], list[Authority]]:
    """A user's attribute that reads the sources sees what they say of these records."""
    members = index.members("linked_to", authorities)
    documents, references = {member.document for member in members}, {*authorities, *(m.iri for m in members)}
    small = small_store(index.turtle(documents, authorities, naming))
    if any("GRAPH" in query.text.upper() for attribute in attributes if attribute.own for query in attribute.queries):
        small.extend(quad for iri in references | documents for quad in description(snapshot.rdf, iri))
    mentions, records = read_references(small, attributes, references, naming=naming)
    return [mention for mention in mentions if mention.is_contribution], records
