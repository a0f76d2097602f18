"""What headings and authorities lend each other: a name to a bare link, and a record to an id that has none."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pyoxigraph as ox

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.birthdays import birthday
from sudocqual.agents.types import PERSON, TYPES, Naming
from sudocqual.namespaces import term
from sudocqual.records.resources import Resource
from sudocqual.text.dates import life_in_heading, parse_life_date
from sudocqual.text.identifiers import file_of, id_key, is_iri
from sudocqual.text.words import fold, words
from sudocqual.text.years import Years, one_date

OWN_HEADINGS = 0.1
"""When over this share of dated headings disagree with their authorities, the catalogue does not copy them."""


class Life(NamedTuple):
    birth: Years | None = None
    death: Years | None = None

    def agrees(self, other: "Life") -> bool:
        crossed = ((self.birth, other.death), (other.birth, self.death))
        if any(birth and death and death.high < birth.low for birth, death in crossed):
            return False
        return not any(a and b and a.gap(b) for a, b in zip(self, other, strict=True))

    def overlaps(self, other: "Life") -> bool:
        """Whether both date one event."""
        return any(a and b for a, b in zip(self, other, strict=True))

    def __str__(self) -> str:
        return " and ".join(f"{event} {date.when}" for event, date in zip(("born", "died"), self, strict=True) if date)


class Heading(NamedTuple):
    """An authority's, as its mentions need it."""

    name: str
    """The name without its dates."""
    life: Life
    made: bool = False
    """The authority was made from the headings of its links."""
    ids: tuple[str, ...] = ()
    """The keys of its own id and of those that it gives as its own."""
    agent_type: str = PERSON.name

    @property
    def naming(self) -> Naming:
        return TYPES[self.agent_type].naming


def life_of(resource: Resource) -> Life:
    if not resource.agent_type.naming.has_life:
        return Life()
    headed = [life_in_heading(name) for name in resource.names() if not is_iri(name)]
    births = [*map(parse_life_date, resource.values("sq:birth")), *(birth for birth, _ in headed)]
    deaths = [*map(parse_life_date, resource.values("sq:death")), *(death for _, death in headed)]
    return Life(one_date([date for date in births if date]), one_date([date for date in deaths if date]))


def heading_of(authority: Resource) -> Heading:
    ids = sorted(set(map(id_key, [authority.iri, *authority.iris("sq:otherId")])))
    agent_type = authority.agent_type
    name = agent_type.naming.without_dates(authority.names()[0])
    return Heading(name, life_of(authority), ids=tuple(ids), agent_type=agent_type.name)


def are_two_persons(first: str, second: str, headings: Mapping[str, Heading]) -> bool:
    """Two files may each have a record for one person, without saying so."""
    of_first, of_second = headings[first], headings[second]
    if (
        of_first.made
        or of_second.made
        or of_first.naming is not of_second.naming
        or not set(of_first.ids).isdisjoint(of_second.ids)
    ):
        return False
    unlike = of_first.naming.compare(of_first.name, of_second.name) == Grade.DIFFERENT or not of_first.life.agrees(
        of_second.life
    )
    return unlike or file_of(first) == file_of(second)


def of_one_naming(mentions: Sequence[Resource]) -> list[Resource]:
    """The links to one id that say what it stands for.

    Some systems number their persons and their bodies apart, so that one id stands for two agents. It is then left to
    the person. It is a body's where the persons' fields are fewer, and only repeat the body's name.
    """
    persons = [mention for mention in mentions if mention.agent_type is PERSON]
    bodies = [mention for mention in mentions if mention.agent_type is not PERSON]
    names_of_bodies = {fold(mention.names()[0]) for mention in bodies}
    are_mistagged = all(fold(mention.names()[0]) in names_of_bodies for mention in persons)
    return bodies if len(bodies) > len(persons) and are_mistagged else persons


def make_authority(authority: Resource, mentions: Sequence[Resource], written: Mapping[str, str]) -> Heading:
    """Fills in an authority from the mentions that link to it. They are named, of one naming, and sorted by IRI.

    `written` gives their documents' IRIs in the model.
    """
    agent_type = Counter(mention.agent_type for mention in mentions).most_common(1)[0][0]
    name, life, givers = _commonest(mentions)
    authority.add_terms("rdf:type", [term("sq:Authority")])
    authority.set_agent_type(agent_type)
    authority.add_texts("sq:name", [name])
    for mention in givers:
        authority.add_texts("sq:variantName", mention.values("sq:variantName"))
        authority.add_iris("sq:madeFrom", (written.get(iri, iri) for iri in mention.iris("sq:document")))
    for key, date in zip(("sq:birth", "sq:death"), life, strict=True):
        authority.add_texts(key, [str(date)] if date else [])
    return Heading(agent_type.naming.without_dates(name), life, made=True, agent_type=agent_type.name)


def _commonest(mentions: Sequence[Resource]) -> tuple[str, Life, list[Resource]]:
    """The commonest name and, among its bearers, the commonest life. Rival lives that tie give none."""
    naming = mentions[0].agent_type.naming
    bare = {mention: naming.without_dates(mention.names()[0]) for mention in mentions}
    bearers = Counter(" ".join(words(name)) for name in bare.values())
    name = min(bare.values(), key=lambda name: (-bearers[" ".join(words(name))], -len(name), name))
    alike = [m for m in mentions if (naming.compare(name, bare[m]) or 0) >= Grade.CLOSE] or list(mentions)
    life = {mention: life_of(mention) for mention in alike}
    lives = Counter(dates for dates in life.values() if any(dates))
    best = min(lives, key=lambda dates: (-lives[dates], -sum(map(bool, dates)), str(dates)), default=None)
    if not best or any(count == lives[best] and not best.agrees(dates) for dates, count in lives.items()):
        return name, Life(), alike
    return name, best, [mention for mention in alike if life[mention] == best]


def set_copied_dates_aside(mention: Resource, authority: Heading, own_headings: bool) -> bool | None:
    """Most systems copy the authority's heading when a link is made. Its dates would then prove any link right.

    Gives whether the two agree, or None if that says nothing of the catalogue's habit.
    """
    if not any(authority.life) or not mention.names() or not any(life := life_of(mention)):
        return None
    agrees = life.agrees(authority.life)
    if agrees and not life.overlaps(authority.life):  # A birth cannot have been copied from a death.
        return None
    if agrees and (authority.made or not own_headings):
        mention.add_texts("sq:birthday", filter(None, map(birthday, mention.values("sq:birth"))))
        mention.remove("sq:birth")
        mention.remove("sq:death")
        mention.add_texts("sq:copiedDates", [str(life)])
    return None if authority.made or mention.has("sq:kind") else agrees


def name_bare_links(mentions: Sequence[Resource], headings: Mapping[str, Heading]) -> list[Resource]:
    """Gives each link that has no name its authority's heading or, failing that, its IRI.

    `mentions` are those of one document and one kind, sorted by IRI, and `headings` are by link.
    Gives the mentions that remain.
    """
    names = {mention: names[0] for mention in mentions if (names := mention.names())}
    if len(names) == len(mentions):
        return list(mentions)
    links = {mention: iris[0] for mention in mentions if (iris := mention.iris("sq:linkedTo"))}
    named = {link: mention for mention, link in reversed(links.items()) if mention in names}
    merged = set()
    for mention, link in ((mention, link) for mention, link in links.items() if mention not in names):
        if twin := named.get(link):  # The same record, loaded as RDF and as MARC.
            twin.add_terms("sq:role", mention.remove("sq:role"))
            merged.add(mention)
            continue
        name = headings[link].name if link in headings else link
        if link in headings and not mention.has("sq:agentType"):  # A bare link does not say what it leads to.
            mention.set_agent_type(TYPES[headings[link].agent_type])
        # Dublin Core often gives a creator both as a link and as text.
        for twin, text in names.items():
            if twin not in links and mention.agent_type.naming.compare(name, text) == Grade.SAME:
                mention.add_terms("sq:role", twin.remove("sq:role"))
                merged.add(twin)
        mention.add_texts("sq:name", [name])
        mention.add_terms("sq:nameless", [] if link in headings else [str(ox.Literal(True))])
    return [mention for mention in mentions if mention not in merged]
