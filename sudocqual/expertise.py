"""An expertise model, read from a rule file and from the attributes and criteria that the file names."""

import hashlib
import sys
import traceback
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Literal

from sudocqual import bundled
from sudocqual.catalogue.attributes import NativeAttribute, bundled_attributes, parse_attribute
from sudocqual.catalogue.cleaners import CLEANERS
from sudocqual.catalogue.decoding import read_text
from sudocqual.catalogue.sigma_table import parse_sigma_table
from sudocqual.criteria.builtin import BUILTIN, definitions_in
from sudocqual.criteria.definitions import CleaningFunction, ComputedAttribute, Criterion, Definition, Filter
from sudocqual.criteria.domain import domain_criterion, table_sigma
from sudocqual.criteria.sudocad import mean_domain_criterion
from sudocqual.errors import RuleError, suggest
from sudocqual.linking.ruleset import RuleSet, compile_rules
from sudocqual.linking.syntax import Clause, Directive, Place, parse_statements
from sudocqual.partition.preferences import Preferences, compile_preferences

ALWAYS_READ = (
    *("name", "variantName", "title", "issued", "birth", "death", "role"),
    *("staleLink", "linkedKind", "copiedDates", "madeFrom", "relatedIdentity"),
)
"""Blocking, super-authorities, reasons and the report need these, whatever the rules."""
Job = Literal["audit", "link", "groups", "partition"]
_KEYWORDS = ("include", "use", "domains", "drop")


@dataclass(frozen=True)
class Expertise:
    name: str
    origin: str
    """What to pass to `load_expertise` to get it again."""
    sha256: str
    """Of every file that makes it up."""
    rules: RuleSet
    attributes: Mapping[str, NativeAttribute]
    """Only those that are needed, so that no other query runs."""
    preferences: Preferences
    own_domains: bool
    """Its domains need not be Dewey numbers."""


def load_expertise(name_or_path: str | Path, job: Job = "audit") -> Expertise:
    path = _locate(str(name_or_path), Path())
    reader = _Reader()
    reader.read_rules(path, ())
    natives = {name: parse_attribute(file, reader.cleaners) for name, file in reader.natives.items()}
    attributes = dict.fromkeys(natives) | reader.computed
    rules = compile_rules(reader.clauses, reader.settings, reader.compared.values(), reader.predicates, attributes)
    preferences = compile_preferences(reader.preferred, rules.comparisons)
    _require(rules, job, path)
    needed = {name: native for name, native in natives.items() if name in ALWAYS_READ or name in rules.attributes}
    texts = reader.texts + [query.text for native in needed.values() for query in native.queries]
    origin = path.stem if path.parent == bundled.RULES else str(path.resolve())
    digest = hashlib.sha256("\0".join(texts).encode()).hexdigest()
    return Expertise(path.stem, origin, digest, rules, needed, preferences, "domains" in reader.settings)


def _require(rules: RuleSet, job: Job, path: Path) -> None:
    deciding = rules.identity + rules.difference
    lacking = {
        "audit": not deciding and "linkID or linkDI rule, which an audit needs",
        "link": not deciding + rules.linkage and "linkID, linkDI or linkage rule",
        "groups": not rules.grouping and "groupID rule, which the semantics 'groups' needs",
        "partition": not rules.comparisons and "'compare' line, which the global and local semantics need",
    }[job]
    if lacking:
        raise RuleError(f"{path} has no {lacking}.")


def _locate(name: str, folder: Path) -> Path:
    known = {path.stem: path for path in bundled.RULES.glob("*.rules")}
    if name in known:
        return known[name]
    if not (folder / name).is_file():
        raise RuleError(f"'{name}' is neither a file nor a bundled rule set. {suggest(name, known)}")
    return folder / name


class _Reader:
    """Later definitions replace earlier ones of the same name."""

    def __init__(self) -> None:
        self.clauses: list[Clause] = []
        self.settings: dict[str, Directive] = {}
        self.compared: dict[str, Directive] = {}
        self.preferred: list[Directive] = []
        self.natives = {path.stem: path for path in bundled_attributes()}
        self.cleaners = dict(CLEANERS)
        self.computed: dict[str, ComputedAttribute | None] = {}
        self.predicates: dict[str, Criterion | Filter] = {}
        self.texts: list[str] = []
        for definition in BUILTIN:
            self._define(definition)

    def _define(self, definition: Definition) -> None:
        if isinstance(definition, CleaningFunction):
            self.cleaners[definition.name] = definition.clean
        elif isinstance(definition, ComputedAttribute):
            self.computed[definition.name] = definition
        else:
            self.predicates[definition.name] = definition

    def _text(self, path: Path) -> str:
        self.texts.append(read_text(path, RuleError))
        return self.texts[-1]

    def read_rules(self, path: Path, within: tuple[Path, ...]) -> None:
        named: dict[str, int] = {}
        for statement in parse_statements(self._text(path), str(path)):
            if isinstance(statement, Directive):
                self._obey(statement, path.parent, (*within, path.resolve()))
                continue
            if name := statement.name:
                if name in named:
                    raise statement.head.place.error(f"[{name}] is already on line {named[name]}. Rename one.")
                named[name] = statement.head.place.line
                self._drop(name)
            self.clauses.append(statement)

    def _drop(self, name: str) -> None:
        self.clauses = [clause for clause in self.clauses if clause.name != name]

    def _obey(self, directive: Directive, folder: Path, within: tuple[Path, ...]) -> None:
        keyword, argument, place = directive.keyword, directive.arguments[0], directive.place
        if keyword in ("scale", "thresholds"):
            self.settings[keyword] = directive
        elif keyword == "compare":
            self.compared[argument] = directive
        elif keyword == "prefer":
            self.preferred.append(directive)
        elif keyword not in _KEYWORDS:
            raise place.error(f"'{keyword}' is not a keyword. {suggest(keyword, _KEYWORDS)}")
        elif keyword == "drop":
            if argument not in (names := {clause.name for clause in self.clauses if clause.name}):
                hint = suggest(argument, names) if names else "Put this line after the include."
                raise place.error(f"there is no rule [{argument}] to drop. {hint}")
            self._drop(argument)
        elif keyword == "include":
            try:
                path = _locate(argument, folder)
            except RuleError as error:
                raise place.error(str(error)) from None
            if path.resolve() in within:
                raise place.error(f"{path} includes itself. Remove this line.")
            self.read_rules(path, within)
        elif not (path := folder / argument).exists():
            raise place.error(f"there is no file {path}. Paths are relative to the rule file.")
        elif keyword == "domains":
            self.settings[keyword] = directive
            sigma = table_sigma(parse_sigma_table(self._text(path), path))
            self._define(domain_criterion(sigma))
            self._define(mean_domain_criterion(sigma))
        elif path.suffix == ".py":
            for definition in definitions_in(_run_module(self._text(path), path)):
                self._define(definition)
        else:
            self.natives[path.stem] = path


def _run_module(source: str, path: Path) -> ModuleType:
    module = ModuleType(f"_sudocqual_extension_{hashlib.sha256(source.encode()).hexdigest()[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # Dataclasses look their module up there.
    try:
        exec(compile(source, path, "exec"), vars(module))
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        raise Place(str(path), line or 1).error(f"{type(error).__name__}: {error}") from error
    return module
