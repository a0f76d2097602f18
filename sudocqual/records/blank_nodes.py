"""IRIs for the model's blank nodes, the same at every load of the same record."""

from collections import defaultdict
from collections.abc import Iterable

from sudocqual.digests import sha256
from sudocqual.namespaces import term
from sudocqual.records.resources import subject_term

_CLASSES = ("Document", "Mention", "Authority")
_LINK = f"{term('sq:linkedTo')} "


def name_blank_nodes(lines: dict[str, set[str]]) -> bool:
    """`lines` are by subject, and are changed in place. Gives whether a document or an authority needed an IRI."""
    minter = _Minter(lines)
    if not minter.blank:
        return False
    counts = {kind: minter.mint(kind) for kind in _CLASSES}
    minter.label_the_rest()
    for subject in {
        *minter.blank & lines.keys(),
        *(s for referrers in minter.referrers.values() for s, _ in referrers),
    }:
        renamed = {minter.renamed(line) for line in lines.pop(subject)}
        lines.setdefault(minter.minted.get(subject, subject).removeprefix("<").removesuffix(">"), set()).update(renamed)
    return bool(counts["Document"] or counts["Authority"])


class _Minter:
    """A document is known by what it says and who it names; a mention by its document and own values."""

    def __init__(self, lines: dict[str, set[str]]) -> None:
        self.lines = lines
        self.referrers: dict[str, list[tuple[str, str]]] = defaultdict(list)
        """For each blank node, the subjects and predicates that point to it."""
        for subject, its_lines in lines.items():
            for predicate, _, value in (line.partition(" ") for line in its_lines if "> _:" in line):
                if value.startswith("_:"):
                    self.referrers[value].append((subject, predicate))
        self.blank = {subject for subject in lines if subject.startswith("_:")} | self.referrers.keys()
        self.minted: dict[str, str] = {}

    def renamed(self, line: str) -> str:
        predicate, _, value = line.partition(" ")
        return f"{predicate} {self.minted.get(value, value)}"

    def _own(self, resource: str) -> str:
        # Correcting a link must not rename the mention.
        said = (self.renamed(line) for line in self.lines.get(resource, ()) if not line.startswith(_LINK))
        return _digest(line for line in said if not line.partition(" ")[2].startswith("_:"))

    def _link(self, resource: str) -> str:
        targets = (line.removeprefix(_LINK) for line in self.lines.get(resource, ()) if line.startswith(_LINK))
        return _digest(self._own(target) if target.startswith("_:") else target for target in targets)

    def _of_referrers(self, resource: str, linked: bool = False) -> str:
        return _digest(
            self._own(referrer) + self._link(referrer) * linked for referrer, _ in self.referrers.get(resource, ())
        )

    def mint(self, kind: str) -> int:
        """Gives the number of blank nodes of this class."""
        typed, alike = f"{term('rdf:type')} {term(f'sq:{kind}')}", defaultdict(list)
        for resource in (resource for resource in self.blank if typed in self.lines.get(resource, ())):
            alike[self._own(resource) + (self._of_referrers(resource) if kind == "Document" else "")].append(resource)
        for key, twins in alike.items():
            # Twins stay apart: two bare namesakes are two authorities.
            if len(twins) > 1:
                twins.sort(key=lambda twin: (self._link(twin), self._of_referrers(twin, linked=True)))
            for number, twin in enumerate(twins):
                self.minted[twin] = f"<urn:sudocqual:{kind.lower()}:{_digest([key, str(number)])}>"
        return sum(map(len, alike.values()))

    def label_the_rest(self) -> None:
        """Other blank nodes stay blank, under labels that do not change from one load to the next."""
        for resource in self.blank - self.minted.keys():
            self._label(resource, set())

    def _label(self, resource: str, passed: set[str]) -> str:
        if resource in self.minted or not resource.startswith("_:"):
            return self.minted.get(resource, subject_term(resource))
        if resource in passed or len(passed) > 100:
            return ""
        above = [self._label(referrer, passed | {resource}) + via for referrer, via in self.referrers.get(resource, ())]
        self.minted[resource] = f"_:n{_digest([self._own(resource), *above])}"
        return self.minted[resource]


def _digest(parts: Iterable[str]) -> str:
    return sha256("\n".join(sorted(parts)))[:24]
