"""Strangers' documents filed under a record, heading and all, so that a model sees many such faults.

The desk error gives one document to a person whom a cataloguer picked by mistake. A heading linker gives a record
all the documents of a namesake who has none, and does so more often the commoner the name is.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sudocqual.agents.persons.names import parse_name
from sudocqual.evaluate.scores import Correction
from sudocqual.evidence.arrays import Floats
from sudocqual.model import Mention
from sudocqual.train.examples import Example

_LARGEST_HOST = 60
"""The most mentions in a name that gets a stranger. A larger name would cost much time, and teach no more."""
_MOST_HOSTS = 600
"""The most names that get a stranger in one catalogue."""
_DESK_ERRORS = 0.4
"""The share of desk errors among the faults."""
_VERY_COMMON = 1.5
"""Above this commonness a name is drawn no more often, or a few names would get all the strangers."""
_MOST_DOCUMENTS = 6
"""The most documents of one stranger that are filed."""
_OF_THE_HEADING = ("name", "variantName")
_OF_THE_PERSON = ("birth", "death", "birthday", "otherId", "copiedDates", "copiedId", "double", "documentLink")


def with_strangers(examples: Sequence[Example], random: np.random.Generator) -> tuple[list[int], list[Example]]:
    """The places of some of the examples, and a copy of each with a stranger from another name of its catalogue."""
    persons = [_persons(example) for example in examples]
    by_catalogue = defaultdict(list)
    for place, example in enumerate(examples):
        if persons[place]:
            by_catalogue[example.catalogue].append(place)
    places, copies = [], []
    for names in by_catalogue.values():
        hosts = [place for place in names if len(examples[place].block.mentions) <= _LARGEST_HOST]
        commonness = np.nan_to_num([persons[place][0][0].commonness for place in hosts])
        for host, is_desk_error in _drawn(hosts, commonness, random):
            donor = names[random.integers(len(names))]
            if donor != host:
                owner = persons[host][random.integers(len(persons[host]))]
                stranger = persons[donor][random.integers(len(persons[donor]))]
                documents = 1 if is_desk_error else _MOST_DOCUMENTS
                places.append(host)
                copies.append(_filed(examples[host], owner[0], stranger[:documents]))
    return places, copies


def _drawn(hosts: Sequence[int], commonness: Floats, random: np.random.Generator) -> list[tuple[int, bool]]:
    """The names that are to get a stranger, and whether by a desk error."""
    if not hosts:
        return []
    faults = min(len(hosts), _MOST_HOSTS)
    desk_errors = round(faults * _DESK_ERRORS)
    appeal = 10 ** np.minimum(commonness, _VERY_COMMON)
    by_desk = random.choice(hosts, desk_errors).tolist()
    by_linker = random.choice(hosts, faults - desk_errors, p=appeal / appeal.sum()).tolist()
    return [(host, True) for host in by_desk] + [(host, False) for host in by_linker]


def _persons(example: Example) -> list[list[Mention]]:
    """The rightly linked mentions, by authority."""
    by_authority = defaultdict(list)
    for mention in example.block.mentions:
        correction = example.corrections.get(mention.iri)
        if correction and mention.linked_to in correction.authorities and mention.linked_to in mention.candidates:
            by_authority[mention.linked_to].append(mention)
    return list(by_authority.values())


def _filed(example: Example, owner: Mention, strangers: Sequence[Mention]) -> Example:
    filed = [_under_heading_of(owner, stranger) for stranger in strangers]
    mentions = tuple(sorted([*example.block.mentions, *filed], key=lambda mention: mention.iri))
    corrections = dict.fromkeys((mention.iri for mention in filed), Correction(frozenset(), person="stranger"))
    block = replace(example.block, mentions=mentions)
    return replace(example, block=block, corrections={**example.corrections, **corrections})


def _under_heading_of(owner: Mention, stranger: Mention) -> Mention:
    dropped = (*_OF_THE_HEADING, *_OF_THE_PERSON, "contributor")
    attributes = {name: values for name, values in stranger.attributes.items() if name not in dropped}
    attributes |= {name: owner.attributes[name] for name in _OF_THE_HEADING if name in owner.attributes}
    # The stranger's true name would otherwise stay behind, as a co-contributor that all these documents share.
    true_name = parse_name(stranger.name).key
    if others := tuple(term for term in stranger.attributes.get("contributor", ()) if term.key != true_name):
        attributes["contributor"] = others
    return replace(
        stranger,
        iri=f"{stranger.iri}-filed",
        attributes=attributes,
        linked_to=owner.linked_to,
        candidates=owner.candidates,
        commonness=owner.commonness,
    )
