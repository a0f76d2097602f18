"""The stages that read no link, which weighing and training share."""

from collections.abc import Sequence
from functools import cached_property

from sudocqual.evidence.arrays import Features
from sudocqual.evidence.candidates import Candidates, candidates_of
from sudocqual.evidence.citing import citations
from sudocqual.evidence.groups import Groups, Scorer, find_groups
from sudocqual.evidence.items import Items
from sudocqual.evidence.pairs import Scored, Sharing, meetings, pair_features, pairs_to_score, unit_vectors
from sudocqual.evidence.ties import bridges, ties_among
from sudocqual.evidence.trees import Trees
from sudocqual.model import Block
from sudocqual.settings import Settings


class Comparison:
    """The items of some blocks, the features of their pairs, and the documents that source notes cite."""

    def __init__(self, blocks: Sequence[Block], settings: Settings) -> None:
        items = Items(blocks)
        self.blocks, self.settings, self.items = blocks, settings, items
        unit, size = unit_vectors(items.vectors), len(items.mentions)
        self._met = meetings(unit[:size])
        self.first, self.second = pairs_to_score(unit, self._met, size, settings.neighbours)
        self._shared = items.vectors.in_common(self.first, items.vectors, self.second)
        self.features: Features = pair_features(items, self.first, self.second, self._shared)
        self.with_note = self.second >= len(self.items.mentions)
        self.cited_by = citations(self.items, self.first[self.with_note], self.second[self.with_note], settings)

    @cached_property
    def ties(self) -> Scored:
        ties = ties_among(self.items, self.first, self.second, self._shared, self.settings)
        return ties.joined_with(bridges(self.items, ties, self._met, self.settings))

    def scored(self, trees: Trees) -> Scored:
        return Scored(self.first, self.second, trees.probabilities(self.features))

    def sharing(self, scored: Scored) -> Sharing:
        """The pairs that share terms. A Dewey class, language or role does not count: no reason could rest on it."""
        enough = self.features["terms in common"] >= self.settings.least_shared
        has_rare_word = self.features["rarity of topic"] >= self.settings.rare_word
        return Sharing(scored.only(enough), scored.only(enough | has_rare_word))

    def groups(self, scored: Scored, score: Scorer) -> Groups:
        return find_groups(self.items, scored.only(~self.with_note), self.cited_by, score, self.settings)

    def candidates(self, scored: Scored) -> Candidates:
        return candidates_of(self.blocks, self.items, scored.only(self.with_note), self.cited_by, self.settings)
