"""Like names found through an index of their keys, never by comparing all pairs."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property

from sudocqual.agents.grades import Grade
from sudocqual.agents.types import PERSONAL_NAMES, Naming


class NameIndex:
    """Finds the holders of any name that is not graded `different` from a given one."""

    def __init__(self, forms_of: Mapping[str, Iterable[str]], naming: Naming = PERSONAL_NAMES) -> None:
        self._naming = naming
        self._holders: dict[str, set[str]] = defaultdict(set)
        for holder, forms in forms_of.items():
            for form in forms:
                self._holders[form].add(holder)
        self._forms: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        for form in self._holders:
            for surname, initial in self._naming.keys(form):
                self._forms[surname][initial].add(form)
        self._found: dict[tuple[str, Grade], frozenset[str]] = {}

    def find(self, name: str, at_least: Grade = Grade.DISTANT) -> frozenset[str]:
        if (name, at_least) not in self._found:
            forms = {name} & self._holders.keys()
            for surname, initial in self._naming.keys(name):
                by_initial = self._forms.get(surname, {})
                for key in (initial, "") if initial else by_initial:
                    forms |= by_initial.get(key, set())
            alike = (form for form in forms if (self._naming.compare(name, form) or 0) >= at_least)
            self._found[name, at_least] = frozenset(h for form in alike for h in self._holders[form])
        return self._found[name, at_least]

    def find_mistyped(self, name: str) -> set[str]:
        """The holders of this name but for one slip, such as a letter of the surname or the order of its words."""
        forms = {form for key in self._naming.typo_keys(name) for form in self._by_typo_key.get(key, ())}
        return {holder for form in forms if self._naming.is_typo(name, form) for holder in self._holders[form]}

    @cached_property
    def _by_typo_key(self) -> dict[tuple[str, str], list[str]]:
        by_key = defaultdict(list)
        for form in self._holders:
            for key in self._naming.typo_keys(form):
                by_key[key].append(form)
        return by_key
