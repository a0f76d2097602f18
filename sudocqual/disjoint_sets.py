"""Union-find. scipy's takes a tenth of a second to import, and does not let its caller choose a set's root."""

from collections.abc import Hashable, Iterable
from typing import Generic, TypeVar

_Item = TypeVar("_Item", bound=Hashable)


class DisjointSets(Generic[_Item]):
    """An item that was never joined to another is a set by itself."""

    def __init__(self) -> None:
        self._above: dict[_Item, _Item] = {}

    def root(self, item: _Item) -> _Item:
        """The item that stands for its set."""
        root = item
        while root in self._above:
            root = self._above[root]
        while item != root:  # The next search from any of these takes one step.
            following = self._above[item]
            self._above[item] = root
            item = following
        return root

    def join(self, kept: _Item, other: _Item) -> None:
        """The root of `kept` becomes that of both sets."""
        kept, other = self.root(kept), self.root(other)
        if kept != other:
            self._above[other] = kept

    def sets_of(self, items: Iterable[_Item]) -> list[set[_Item]]:
        """These items by set, in the order in which each set's first item comes."""
        sets: dict[_Item, set[_Item]] = {}
        for item in items:
            sets.setdefault(self.root(item), set()).add(item)
        return list(sets.values())
