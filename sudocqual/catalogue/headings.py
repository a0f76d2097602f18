"""What headings and authorities lend each other: a name to a bare link, and a record to an id that has none."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from sudocqual.catalogue.model_graph import ModelGraph
from sudocqual.namespaces import PREFIXES
from sudocqual.text.dates import life_in_heading, parse_life_date
from sudocqual.text.identifiers import file_of, is_iri
from sudocqual.text.name_grades import Grade, compare_names
from sudocqual.text.names import without_dates
from sudocqual.text.words import tidy, words
from sudocqual.text.years import Years, one_date

OWN_HEADINGS = 0.1
"""When over this share of dated headings disagree with their authorities, the catalogue does not copy them."""


class Life(NamedTuple):
    birth: Years | None
    death: Years | None

    def agrees(self, other: "Life") -> bool:
        return not any(a and b and a.gap(b) for a, b in zip(self, other, strict=True))

    def __str__(self) -> str:
        return " and ".join(f"{event} {date.when}" for event, date in zip(("born", "died"), self, strict=True) if date)


class Headings:
    def __init__(self, model: ModelGraph) -> None:
        self.model = model
        self.names = {
            iri: kept
            for iri, names in model.values("sq:name").items()
            if (kept := list(filter(None, map(tidy, names))))
        }
        self.authorities = model.instances("sq:Authority") & self.names.keys()
        self.links = {mention: iris[0] for mention, iris in model.values("sq:linkedTo", iris=True).items()}
        self.documents = {mention: iris[0] for mention, iris in model.values("sq:document", iris=True).items()}
        self._dates = model.values("sq:birth"), model.values("sq:death")
        self._made: dict[str, Life] = {}
        self.life = cache(self._life)

    def _life(self, iri: str) -> Life:
        headed = [life_in_heading(name) for name in self.names.get(iri, ()) if not is_iri(name)]
        events = (
            [*map(parse_life_date, dates.get(iri, ())), *(h[n] for h in headed)] for n, dates in enumerate(self._dates)
        )
        return self._made.get(iri) or Life(*(one_date(list(filter(None, dates))) for dates in events))

    def make_authorities(self) -> None:
        """For the links into a file of which no record is loaded. Elsewhere, a missing record is a fact to report."""
        loaded, others = set(map(file_of, self.authorities)), self.model.values("sq:describes")
        works, variants = self.model.values("sq:work"), self.model.values("sq:variantName")
        linking: dict[str, list[str]] = defaultdict(list)
        for mention, authority in sorted(self.links.items()):
            if authority not in self.authorities and mention in self.names and mention in self.documents:
                linking[authority] += [] if mention in works else [mention]
        facts: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for authority, mentions in linking.items():
            if not mentions or file_of(authority) in loaded or authority in others or authority in self.documents:
                continue
            name, life, givers = self._commonest(mentions)
            self.names[authority], self._made[authority] = [name], life
            facts["sq:name"].append((authority, name))
            facts["sq:variantName"] += [(authority, form) for m in givers for form in variants.get(m, ())]
            facts["sq:madeFrom"] += [(authority, self.documents[m]) for m in givers]
            for key, date in zip(("sq:birth", "sq:death"), life, strict=True):
                facts[key] += [(authority, str(date))] if date else []
        self.authorities |= self._made.keys()
        self.model.add("rdf:type", ((iri, f"{PREFIXES['sq']}Authority") for iri in self._made), iris=True)
        for key, pairs in facts.items():
            self.model.add(key, pairs, iris=key == "sq:madeFrom")

    def _commonest(self, mentions: list[str]) -> tuple[str, Life, list[str]]:
        """The commonest name and, among its bearers, the commonest life. Rival lives that tie give none."""
        bare = {mention: without_dates(self.names[mention][0]) for mention in mentions}
        bearers = Counter(" ".join(words(name)) for name in bare.values())
        name = min(bare.values(), key=lambda name: (-bearers[" ".join(words(name))], -len(name), name))
        alike = [m for m in mentions if (compare_names(name, bare[m]) or 0) >= Grade.CLOSE] or mentions
        lives = Counter(life for m in alike if any(life := self.life(m)))
        best = min(lives, key=lambda life: (-lives[life], -sum(map(bool, life)), str(life)), default=None)
        if not best or any(count == lives[best] and not best.agrees(life) for life, count in lives.items()):
            return name, Life(None, None), alike
        return name, best, [m for m in alike if self.life(m) == best]

    def set_copied_dates_aside(self) -> None:
        """Most systems copy the authority's heading when a link is made. Its dates would then prove any link right."""
        dated = {
            mention: self.life(mention).agrees(self.life(authority))
            for mention, authority in self.links.items()
            if authority in self.authorities
            and mention in self.names
            and any(self.life(mention))
            and any(self.life(authority))
        }
        checked = [agrees for mention, agrees in dated.items() if self.links[mention] not in self._made]
        own = checked.count(False) > OWN_HEADINGS * len(checked)
        copied = [m for m, agrees in dated.items() if agrees and (not own or self.links[m] in self._made)]
        self.model.remove(copied, "sq:birth")
        self.model.remove(copied, "sq:death")
        self.model.add("sq:copiedDates", ((mention, str(self.life(mention))) for mention in copied))

    def name_bare_links(self) -> None:
        """With the authority's heading, less its dates; failing that, with its IRI."""
        bare = {m: a for m, a in self.links.items() if m not in self.names and m in self.documents}
        named: Mapping[tuple[str | None, str], str] = {
            (self.documents.get(m), a): m for m, a in sorted(self.links.items(), reverse=True) if m in self.names
        }
        unlinked: dict[str | None, list[str]] = defaultdict(list)
        for mention in sorted(self.names.keys() - self.links.keys()):
            unlinked[self.documents.get(mention)].append(mention)
        undated, lent = cache(without_dates), []
        for mention, authority in bare.items():
            name = undated(self.names[authority][0]) if authority in self.authorities else authority
            if twin := named.get((self.documents[mention], authority)):  # The same record, loaded as RDF and as MARC.
                self.model.move(mention, twin, "sq:role")
                self.model.remove([mention])
                continue
            # Dublin Core often gives a creator both as a link and as text.
            for twin in unlinked.get(self.documents[mention], ()):
                if compare_names(name, self.names[twin][0]) == Grade.SAME:
                    self.model.move(twin, mention, "sq:role")
                    self.model.remove([twin])
            lent.append((mention, name))
        self.model.add("sq:name", lent)
