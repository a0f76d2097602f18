"""An expertise model, read from a rule file and from the attributes and criteria that the file names."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

from sudocqual import bundled
from sudocqual.agents.types import PERSONAL_NAMES, Naming
from sudocqual.blocks.attributes import NativeAttribute, parse_attribute
from sudocqual.digests import sha256
from sudocqual.errors import RuleError
from sudocqual.expertise.reader import RuleReader, locate
from sudocqual.partition.preferences import Preferences, compile_preferences
from sudocqual.rules.ruleset import RuleSet

ALWAYS_READ = (
    *("name", "variantName", "title", "issued", "birth", "death", "role"),
    *("staleLink", "linkedKind", "copiedDates", "madeFrom", "relatedIdentity", "otherLink", "otherId"),
)
"""Blocking, super-authorities, reasons and the report need these, whatever the rules."""
Purpose = Literal["audit", "link", "groups", "partition"]


@dataclass(frozen=True)
class Expertise:
    name: str
    origin: str
    """What to pass to `load_expertise` to get it again."""
    sha256: str
    """The digest of all the files that make it up."""
    rules: RuleSet
    attributes: Mapping[str, NativeAttribute]
    """Only the native attributes that are needed, so that no other query runs."""
    preferences: Preferences
    own_domains: bool
    """Its domains need not be Dewey numbers."""
    model_name: str | None
    warnings: tuple[str, ...]
    naming: Naming = PERSONAL_NAMES
    """The naming of the agents that it is for."""

    def for_naming(self, naming: Naming) -> "Expertise":
        """This expertise if it is for agents of this naming, and otherwise their bundled one."""
        return self if naming is self.naming else _bundled(naming.rules)

    @property
    def model_facts(self) -> dict[str, str | None]:
        """The model's name and digest, as a summary gives them."""
        return {"model": self.model_name, "model_sha256": self.rules.model.sha256 if self.rules.model else None}


def load_expertise(name_or_path: str | Path, job: Purpose = "audit") -> Expertise:
    path = locate(str(name_or_path), Path())
    reader = RuleReader()
    reader.read_rules(path, ())
    natives = {name: parse_attribute(file, reader.cleaners) for name, file in reader.natives.items()}
    rules = reader.compiled()
    preferences = compile_preferences(reader.preferred, rules.comparisons)
    _require(rules, job, path)
    read = {*ALWAYS_READ, *rules.attributes, *(rules.cores.attributes if rules.cores else ())}
    needed = {name: native for name, native in natives.items() if name in read}
    texts = reader.texts + [query.text for native in needed.values() for query in native.queries]
    origin = path.stem if path.parent == bundled.RULES else str(path.resolve())
    return Expertise(
        name=path.stem,
        origin=origin,
        sha256=sha256("\0".join(texts)),
        rules=rules,
        attributes=needed,
        preferences=preferences,
        own_domains="domains" in reader.settings,
        model_name=reader.model_name,
        warnings=tuple(reader.warnings),
        naming=reader.naming,
    )


@cache
def _bundled(name: str) -> Expertise:
    return load_expertise(name)


def _require(rules: RuleSet, job: Purpose, path: Path) -> None:
    """Refuses a rule set that has none of the statements which the job runs on."""
    deciding = rules.identity + rules.difference
    needs = {
        "audit": (deciding, "linkID or linkDI rule, which an audit needs"),
        "link": (deciding + rules.linkage, "linkID, linkDI or linkage rule"),
        "groups": (rules.grouping, "groupID rule, which the semantics 'groups' needs"),
        "partition": (rules.comparisons, "'compare' line, which the global and local semantics need"),
    }
    statements, description = needs[job]
    if not statements:
        raise RuleError(f"{path} has no {description}.")
