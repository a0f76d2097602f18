"""Reading a rule file, with the files that it includes and the definitions, model and settings that it names."""

import sys
import traceback
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

from sudocqual import bundled
from sudocqual.agents.types import PERSONAL_NAMES, TYPES
from sudocqual.blocks.attributes import bundled_attributes
from sudocqual.blocks.cleaners import CLEANERS
from sudocqual.cores import criteria as cores_criteria
from sudocqual.cores.engine import CoresEngine
from sudocqual.criteria.builtin import BUILTIN, FOR_BODIES, definitions_in
from sudocqual.criteria.definitions import (
    Attributes,
    CleaningFunction,
    ComputedAttribute,
    Criterion,
    Definition,
    Filter,
)
from sudocqual.criteria.domain import domain_criterion, table_sigma
from sudocqual.criteria.sudocad import mean_domain_criterion
from sudocqual.digests import sha256
from sudocqual.errors import RuleError, suggest
from sudocqual.evidence import criteria as model_criteria
from sudocqual.evidence.criteria import READS as MODEL_READS
from sudocqual.evidence.model import BUNDLED as BUNDLED_MODEL
from sudocqual.evidence.model import Model, parse_model
from sudocqual.expertise.sigma_table import parse_sigma_table
from sudocqual.files import read_text
from sudocqual.rules import declared_strategy
from sudocqual.rules.body_engine import BodyEngine
from sudocqual.rules.declared_strategy import Strategy, Ties
from sudocqual.rules.engine import RETIRED_CRITERIA
from sudocqual.rules.model_engine import ModelEngine
from sudocqual.rules.ruleset import CONCLUSIONS, RuleSet, compile_rules
from sudocqual.rules.syntax import Atom, Clause, Directive, Place, parse_statements
from sudocqual.settings import NAMES as SETTINGS
from sudocqual.settings import Settings, checked

_KEYWORDS = ("include", "use", "domains", "drop", "model", "replaces", "strategy", "ties", "agents")
# Rule files may still use these former names.
_RENAMED_HELPERS = {"outnamed": "reasonAgainst", "telling": "absenceCounts"}
_RENAMED_VALUES = {("part", "tainted"): "ruledOutGroup"}


def locate(name: str, folder: Path) -> Path:
    known = {path.stem: path for path in bundled.RULES.glob("*.rules")}
    if name in known:
        return known[name]
    if not (folder / name).is_file():
        raise RuleError(f"'{name}' is neither a file nor a bundled rule set. {suggest(name, known)}")
    return folder / name


class RuleReader:
    """Gathers what a rule file and its includes say. Later definitions replace earlier ones of the same name."""

    def __init__(self) -> None:
        self.clauses: list[Clause] = []
        self.settings: dict[str, Directive] = {}
        self.compared: dict[str, Directive] = {}
        self.preferred: list[Directive] = []
        self.natives = {path.stem: path for path in bundled_attributes()}
        self.cleaners = dict(CLEANERS)
        self.computed: dict[str, ComputedAttribute | None] = {}
        self.predicates: dict[str, Criterion | Filter] = {}
        self.strategies = {strategy.name: strategy for strategy in declared_strategy.BUNDLED}
        self.texts: list[str] = []
        self.numbers: dict[str, Any] = {}
        self.model: Model | None = None
        self.model_name: str | None = None
        self.replaced: RuleReader | None = None
        self.dropped: set[str] = set()
        self.warnings: list[str] = []
        self.naming = PERSONAL_NAMES
        """The naming of the agents that the rules are for."""
        for definition in (*BUILTIN, *definitions_in(cores_criteria)):
            self._define(definition)

    def compiled(self) -> RuleSet:
        rules = self._compiled([*self._inherited_helpers(), *self.clauses])
        if not self.model:
            return rules
        for name in MODEL_READS:
            rules.attributes.setdefault(name, None)
        cores = None
        if self.replaced and not RETIRED_CRITERIA.isdisjoint(rules.predicates):
            kept = [clause for clause in self.replaced.clauses if clause.name not in self.dropped]
            cores = self._compiled([*kept, *(clause for clause in self.clauses if _is_users_own(clause))])
        return replace(
            rules, engine=ModelEngine(), model=self.model, has_own_groups=self._has_own_groups(), cores=cores
        )

    def _compiled(self, clauses: Sequence[Clause]) -> RuleSet:
        attributes = Attributes(dict.fromkeys(self.natives) | self.computed, Settings(**self.numbers))
        rules = compile_rules(clauses, self.settings, self.compared.values(), self.predicates, attributes)
        strategy = self._chosen("strategy", self.strategies) or rules.strategy.name
        ties = self._chosen("ties", list(Ties)) or rules.ties
        engine = CoresEngine() if self.naming is PERSONAL_NAMES else BodyEngine()
        return replace(rules, engine=engine, strategy=self.strategies[strategy], ties=Ties(ties))

    def _chosen(self, keyword: str, known: Collection[str]) -> str | None:
        if not (directive := self.settings.get(keyword)):
            return None
        if (name := directive.arguments[0]) not in known:
            raise directive.place.error(f"'{name}' is not a choice of {keyword}. {suggest(name, known)}")
        return name

    def _inherited_helpers(self) -> list[Clause]:
        """The helpers of the replaced rule set that no bundled file in use defines."""
        defined = {*CONCLUSIONS, *(clause.head.predicate for clause in self.clauses if not _is_users_own(clause))}
        former = self.replaced.clauses if self.replaced else []
        return [clause for clause in former if clause.head.predicate not in defined]

    def _has_own_groups(self) -> bool:
        """Whether the groupID rules, or the criteria that they use, differ from the bundled ones."""
        files = {clause.head.place.file for clause in self.clauses if clause.head.predicate in ("groupID", "apart")}
        if not files:
            return False
        if files != {str(bundled.RULES / "persons.rules")} or "same-group" in self.dropped:
            return True
        used = (definition for definition in BUILTIN if definition.name in ("allNames", "together", "lifeDates"))
        return any(
            isinstance(built_in, Criterion) and self.predicates[built_in.name] is not built_in for built_in in used
        )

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
            self.clauses.append(_with_present_names(statement))

    def _drop(self, name: str) -> None:
        self.clauses = [clause for clause in self.clauses if clause.name != name]

    def _obey(self, directive: Directive, folder: Path, within: tuple[Path, ...]) -> None:
        keyword, argument, place = directive.keyword, directive.arguments[0], directive.place
        if keyword in ("scale", "thresholds", "strategy", "ties"):
            self.settings[keyword] = directive
        elif keyword == "compare":
            self.compared[argument] = directive
        elif keyword == "prefer":
            self.preferred.append(directive)
        elif keyword == "set":
            self._set(directive)
        elif keyword not in _KEYWORDS:
            raise place.error(f"'{keyword}' is not a keyword. {suggest(keyword, _KEYWORDS)}")
        elif keyword == "agents":
            self._obey_agents(argument, place)
        elif keyword == "model" and self.naming is not PERSONAL_NAMES:
            raise place.error("a model is for persons, and these rules are for bodies and meetings.")
        elif keyword == "drop":
            self._obey_drop(argument, place)
        elif keyword == "include":
            self.read_rules(_included(directive, folder, within), within)
        elif keyword == "replaces":
            self.replaced = RuleReader()
            self.replaced.read_rules(_included(directive, folder, within), within)
            self.texts += self.replaced.texts
        elif keyword == "model" and argument == "default":
            self._use_model(BUNDLED_MODEL, "default", place)
        elif not (path := folder / argument).exists():
            raise place.error(f"there is no file {path}. Paths are relative to the rule file.")
        elif keyword == "model":
            self._use_model(path, path.name, place)
        elif keyword == "domains":
            self.settings[keyword] = directive
            sigma = table_sigma(parse_sigma_table(self._text(path), path))
            self._define(domain_criterion(sigma))
            self._define(mean_domain_criterion(sigma))
        elif path.suffix == ".py":
            module = _run_module(self._text(path), path)
            for definition in definitions_in(module):
                self._define(definition)
            self.strategies |= {value.name: value for value in vars(module).values() if isinstance(value, Strategy)}
        else:
            self.natives[path.stem] = path

    def _set(self, directive: Directive) -> None:
        name, value = directive.arguments
        if name not in SETTINGS:
            raise directive.place.error(f"there is no setting '{name}'. {suggest(name, SETTINGS)}")
        try:
            self.numbers[name] = checked(name, value)
        except ValueError as error:
            raise directive.place.error(str(error)) from None

    def _obey_agents(self, name: str, place: Place) -> None:
        if name not in TYPES:
            raise place.error(f"'{name}' is not a type of agent. {suggest(name, TYPES)}")
        if TYPES[name].naming is self.naming:
            return
        if self.clauses or self.model or self.naming is not PERSONAL_NAMES:
            raise place.error("one rule set cannot be for both persons and bodies. Put this line before any rule.")
        self.naming, self.predicates = TYPES[name].naming, {}
        for definition in FOR_BODIES:
            self._define(definition)

    def _obey_drop(self, name: str, place: Place) -> None:
        names = {clause.name for clause in self.clauses if clause.name}
        if name not in names and self.replaced and any(clause.name == name for clause in self.replaced.clauses):
            self.warnings.append(f"{place.file}, line {place.line}: [{name}] is retired, so this line can go.")
        elif name not in names:
            hint = suggest(name, names) if names else "Put this line after the include."
            raise place.error(f"there is no rule [{name}] to drop. {hint}")
        self.dropped.add(name)
        self._drop(name)

    def _use_model(self, path: Path, name: str, place: Place) -> None:
        try:
            self.model, self.model_name = parse_model(read_text(path, RuleError)), name
        except ValueError as error:
            raise place.error(f"{path} cannot be used as a model: {error}.") from None
        self.texts.append(self.model.sha256)
        for definition in definitions_in(model_criteria):
            if isinstance(definition, Criterion | Filter):
                self.predicates.setdefault(definition.name, definition)


def _included(directive: Directive, folder: Path, within: tuple[Path, ...]) -> Path:
    try:
        path = locate(directive.arguments[0], folder)
    except RuleError as error:
        raise directive.place.error(str(error)) from None
    if path.resolve() in within:
        raise directive.place.error(f"{path} includes itself. Remove this line.")
    return path


def _is_users_own(clause: Clause) -> bool:
    return Path(clause.head.place.file).parent != bundled.RULES


def _with_present_names(clause: Clause) -> Clause:
    def renamed(atom: Atom) -> Atom:
        arguments = tuple(_RENAMED_VALUES.get((atom.predicate, word), word) for word in atom.arguments)
        return replace(atom, predicate=_RENAMED_HELPERS.get(atom.predicate, atom.predicate), arguments=arguments)

    return replace(clause, head=renamed(clause.head), body=tuple(map(renamed, clause.body)))


def _run_module(source: str, path: Path) -> ModuleType:
    module = ModuleType(f"_sudocqual_extension_{sha256(source)[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # Dataclasses look their module up there.
    try:
        exec(compile(source, path, "exec"), vars(module))
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        raise Place(str(path), line or 1).error(f"{type(error).__name__}: {error}") from error
    return module
