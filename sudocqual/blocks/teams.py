"""Documents with very many contributors. If each mention carried them all, the work would grow with their square."""

import zlib
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from sudocqual.agents.types import Naming
from sudocqual.model import Mention

LARGE_TEAM = 100
"""With more contributors than this, a mention keeps only some of them."""
_SAMPLE = 30
_NAME_IN: dict[str, Callable[[Any], str]] = {"contributor": str, "documentLink": lambda value: value.partition(" ")[2]}
"""The attributes that have a value for each contributor, with how to get the name from one."""


class _Team:
    """One attribute's values for one document."""

    def __init__(self, values: Sequence[Any], names: Sequence[str], naming: Naming) -> None:
        self._values, self._naming = values, naming
        # Chosen by name, so that two papers of one collaboration keep the same people.
        by_chance = sorted(range(len(names)), key=lambda place: zlib.crc32(naming.key(names[place]).encode()))
        self._sample = set(by_chance[:_SAMPLE])
        self._places_by_key: dict[tuple[str, str], list[int]] = defaultdict(list)
        for place, name in enumerate(names):
            for key in naming.keys(name):
                self._places_by_key[key].append(place)

    def kept_for(self, name: str) -> tuple[Any, ...]:
        """The sample, and those who could be mistaken for the bearer of this name."""
        keys = {key for word, initial in self._naming.keys(name) for key in ((word, initial), (word, ""))}
        places = self._sample.union(*(self._places_by_key.get(key, ()) for key in keys))
        return tuple(self._values[place] for place in sorted(places))


def with_small_teams(mentions: list[Mention]) -> list[Mention]:
    teams: dict[tuple[str, str], _Team] = {}
    kept = []
    for mention in mentions:
        for attribute, name_in in _NAME_IN.items():
            if len(values := mention.attributes.get(attribute, ())) > LARGE_TEAM:
                key = mention.document, attribute
                if key not in teams:
                    teams[key] = _Team(values, list(map(name_in, values)), mention.naming)
                mention = replace(
                    mention, attributes={**mention.attributes, attribute: teams[key].kept_for(mention.name)}
                )
        kept.append(mention)
    return kept
