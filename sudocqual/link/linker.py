"""Linking new records: for each name, its working base, then the ranking of its super-authorities."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby

import pyoxigraph as ox

from sudocqual.agents.guesses import is_body
from sudocqual.agents.types import BODY, NAMINGS, PERSON, AgentType, Naming
from sudocqual.authorities.all_files import AllFiles
from sudocqual.authorities.remembered import absences, outside_records
from sudocqual.blocks.attributes import read_references
from sudocqual.blocks.blocking import make_blocks, with_candidates
from sudocqual.blocks.index import Index
from sudocqual.blocks.parcels import PARCEL
from sudocqual.blocks.rarity import Marker, with_namesakes
from sudocqual.blocks.working_base import read_working_base
from sudocqual.decisions.block_result import decide_block
from sudocqual.decisions.links import Status
from sudocqual.errors import InputError, suggest
from sudocqual.expertise.loading import Expertise
from sudocqual.link.ids import with_ids
from sudocqual.link.outside import as_authorities, offered
from sudocqual.link.ranking import MODES, Bibliographies, Ranking, rank_all
from sudocqual.model import Authority, Mention
from sudocqual.namespaces import MODEL, TYPE, node
from sudocqual.records.inferences import infer
from sudocqual.results.ledger import Ledger
from sudocqual.rules.ruleset import RuleSet
from sudocqual.store.transactions import Snapshot
from sudocqual.text.dates import parse_issued, parse_life_date
from sudocqual.text.languages import is_language
from sudocqual.text.roles import relator

_NEW = "urn:sudocqual:new"
_OF_PERSON = ("sq:birth", "sq:death", "sq:affiliation")


def checked_mode(mode: str) -> str:
    if mode.upper() not in MODES:
        raise InputError(f"'{mode}' is not an automatic mode. {suggest(mode, MODES)}")
    return mode.upper()


def unusable(key: str, value: str, expertise: Expertise) -> str | None:
    """Why a new document cannot have this value."""
    if key == "dcterms:issued" and not parse_issued(value):
        return f"“{value}” is not a year of publication."
    if key == "dcterms:language" and not is_language(value):
        return f"“{value}” is not a known language. Give a code such as fr or fre."
    if key in ("sq:birth", "sq:death") and not parse_life_date(value):
        return f"“{value}” is not a date of birth or death, such as 1931."
    if key == "sq:dewey" and not expertise.own_domains and not re.match(r"\d{3}", value):
        return f"“{value}” is not a Dewey number, such as 004 or 579.7."
    return None


def described_mention(
    name: str,
    role: str | None,
    others: Sequence[str],
    facts: Mapping[str, Sequence[str]],
    expertise: Expertise,
    agent_type: AgentType = PERSON,
) -> Mention:
    """An agent in a document that has no record yet. `facts` are the document's or the agent's, by property."""
    expertise = expertise.for_naming(agent_type.naming)
    if not agent_type.naming.is_name(name):
        advice = " Write it as “Surname, Forename”." if agent_type is PERSON else ""
        raise InputError(f"“{name}” is not a name.{advice}")
    if role and not relator(role):
        raise InputError(f"“{role}” is not a MARC relator, such as aut, ths or translator.")
    if fault := next(filter(None, (unusable(key, value, expertise) for key in facts for value in facts[key])), None):
        raise InputError(fault)
    others = [name for cell in others for name in re.split(r";(?![^()]*\))", cell) if name.strip()]
    document, mention, rdf = ox.NamedNode(_NEW), ox.NamedNode(f"{_NEW}#1"), ox.Store()
    try:
        said = [
            (mention if key in _OF_PERSON else document, key, ox.Literal(value))
            for key, values in facts.items()
            for value in values
        ]
        said += [(mention, "sq:role", ox.Literal(role))] if role else []
        for number, written in enumerate([name, *others], 1):
            said.append((person := ox.NamedNode(f"{_NEW}#{number}"), "sq:name", ox.Literal(written)))
            rdf.add(ox.Quad(person, node("sq:document"), document, MODEL))
    except ValueError:
        raise InputError("The name or its details are not valid text.") from None
    rdf.extend(
        [ox.Quad(mention, TYPE, node("sq:Mention"), MODEL), *(ox.Quad(s, node(p), o, MODEL) for s, p, o in said)]
    )
    if agent_type.term:
        rdf.add(ox.Quad(mention, node("sq:agentType"), node(agent_type.term), MODEL))
    infer(rdf)
    return read_references(rdf, expertise.attributes.values(), naming=agent_type.naming)[0][0]


def contributions_in(rdf: ox.Store, expertise: Expertise) -> list[Mention]:
    """The contributors of every type, each with the attributes that its rules need. Like names come together."""
    contributions: list[Mention] = []
    for naming in NAMINGS.values():
        mentions = read_references(rdf, expertise.for_naming(naming).attributes.values(), naming=naming)[0]
        contributions += sorted((m for m in mentions if m.is_contribution), key=lambda mention: mention.name)
    return contributions


class Linker:
    """Reads a store one name at a time."""

    def __init__(self, snapshot: Snapshot, index: Index, expertise: Expertise) -> None:
        self.files = AllFiles(snapshot)
        if self.files.is_empty:
            advice = "Load some first, or give an index with --authorities."
            raise InputError(" ".join(absences(snapshot)) or f"The catalogue has no authorities to link to. {advice}")
        self.snapshot, self.index, self.expertise, self.ledger = snapshot, index, expertise, Ledger.of(snapshot)
        counted = index.frequencies(whole=False)
        # The terms of a user's own attribute were not counted, so they are taken to be everywhere.
        users_attributes = {name for name, attribute in expertise.attributes.items() if attribute.own}
        everywhere = max(counted.documents, 10), max(counted.names, 10)
        self._marker = Marker(
            replace(counted, uses=lambda key: everywhere if key[0] in users_attributes else counted.uses(key))
        )
        self._bibliographies = lru_cache(maxsize=64)(self._read)

    def type_of(self, name: str) -> AgentType:
        """Guesses the type of a name. It is a person's, unless a body has it and it fits a body better."""
        like_named = self.files.like_named
        if like_named([name], BODY.naming) and (is_body(name) or not like_named([name], PERSON.naming)):
            return BODY
        return PERSON

    def rank_with_ids(self, new: Mention, holders: Mapping[str, str], mode: str) -> Ranking:
        """`holders` are the authorities that have an id of the mention, each with that id."""
        return with_ids(self._ranked([self._case(new, None, holders)], mode)[0], holders, self.files)

    def rank(self, new: Mention, mode: str, unseen: str | None = None) -> Ranking:
        """A link that the new record already has plays no part. The document `unseen` is taken not to exist."""
        return self._ranked([self._case(new, unseen)], mode)[0]

    def rank_each(self, mentions: Sequence[Mention], mode: str) -> Iterator[Ranking]:
        """The same for many mentions, which costs less than one by one."""
        cases: list[tuple[Mention, Bibliographies]] = []
        documents = 0
        for mention in mentions:
            cases.append(self._case(mention, None))
            documents += 1 + sum(len(linked) for _, linked in cases[-1][1])
            if documents >= PARCEL:
                yield from self._ranked(cases, mode)
                cases, documents = [], 0
        yield from self._ranked(cases, mode)

    def _ranked(self, cases: Sequence[tuple[Mention, Bibliographies]], mode: str) -> list[Ranking]:
        """Gives a ranking for each case, in their order."""
        runs = groupby(cases, lambda case: case[0].naming)
        return [ranking for naming, run in runs for ranking in rank_all(list(run), self._rules(naming), mode)]

    def _rules(self, naming: Naming) -> RuleSet:
        return self.expertise.for_naming(naming).rules

    def _case(self, new: Mention, unseen: str | None, holders: Collection[str] = ()) -> tuple[Mention, Bibliographies]:
        """`holders` have an id of the new mention. Those with a like name are weighed, however common it is."""
        stored = self.files.own.like_named(new.name_forms, new.naming)
        local = set(stored) - outside_records(self.index.db, stored).keys()
        outside = offered(self.files.indexes, new, len(local))
        alike = set(holders).intersection(self.files.like_named(new.name_forms, new.naming) if holders else ())
        candidates = tuple(sorted({*stored, *outside.taken, *alike}))
        unlinked = {name: values for name, values in new.attributes.items() if name not in ("copiedDates", "copiedId")}
        new = self._marker.mention(replace(new, linked_to=None, candidates=candidates, attributes=unlinked))
        new = with_namesakes(new, outside.left)
        if not candidates:
            return new, []
        bibliographies = self._bibliographies(candidates, unseen, new.naming)
        rules = self._rules(new.naming)
        new = rules.engine.widened(new, {authority.iri: authority for authority, _ in bibliographies}, rules)
        return new, [(authority, linked) for authority, linked in bibliographies if authority.iri in new.candidates]

    def _with_other_names(self, authorities: Iterable[str]) -> set[str]:
        """These authorities, and the loaded records of their earlier and later names."""
        known: set[str] = set()
        while records := self.files.records(set(authorities) - known):
            known.update(records)
            authorities = [iri for r in records.values() for iri in r.iris("sq:predecessor") + r.iris("sq:successor")]
        return known

    def _read(
        self, candidates: tuple[str, ...], unseen: str | None, naming: Naming
    ) -> list[tuple[Authority, list[Mention]]]:
        expertise = self.expertise.for_naming(naming)
        attributes, wanted = expertise.attributes.values(), self._with_other_names(candidates)
        stored = self.files.own.headings(wanted).keys()
        mentions, authorities = read_working_base(self.snapshot, self.index, stored, attributes, naming)
        authorities += as_authorities(self.files.records(wanted - stored), attributes, naming)
        seen = (replace(mention, candidates=candidates) for mention in mentions if mention.document != unseen)
        mentions, authorities = list(map(self._marker.mention, seen)), list(map(self._marker.authority, authorities))
        wrong = set() if expertise.rules.linkage else self._flagged(mentions, authorities, expertise.rules)
        linked = defaultdict(list)
        for mention in mentions:
            if mention.iri not in wrong:
                linked[mention.linked_to].append(mention)
        return [(authority, linked[authority.iri]) for authority in authorities]

    def _flagged(self, mentions: Sequence[Mention], authorities: Sequence[Authority], rules: RuleSet) -> set[str]:
        """The links that the store's last audit flagged.

        Those that it has not seen are audited now, by the rules alone.
        """
        stored = self.ledger.statuses(mention.iri for mention in mentions) if self.ledger else {}
        statuses = {mention.iri: stored.get((mention.iri, mention.linked_to)) for mention in mentions}
        if None in statuses.values():
            for block in make_blocks(with_candidates(mentions, authorities), authorities):
                for link in decide_block(block, rules, {}, {}, ()).links:
                    statuses[link.mention] = statuses[link.mention] or link.status
        return {mention for mention, status in statuses.items() if status in (Status.ERRONEOUS, Status.SUSPECT)}
