"""A rule set: clauses checked against the criteria and filters that exist, and made ready to run."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from sudocqual.criteria.definitions import Attributes, ComputedAttribute, Criterion, Filter
from sudocqual.errors import suggest
from sudocqual.evidence.model import Model
from sudocqual.rules.declared_strategy import ITERATIVE, Strategy, Thresholds, Ties
from sudocqual.rules.engine import Engine
from sudocqual.rules.syntax import Atom, Clause, Directive, Place
from sudocqual.settings import Settings

UNKNOWN = "unknown"
PAPER_SCALE = ("always", "verylikely", "veryprobable", "likely", "probable", "conceivable", "plausible")
PAPER_THRESHOLDS = ("verylikely", "likely", "conceivable")
CONCLUSIONS = ("linkID", "linkDI", "groupID", "sameAuthority", "linkage")
LINKAGES = ("strong", "medium", "weak", "poor", "neutral", "unrelated", "impossible")
"""SudocAD's classes."""
ALWAYS = 100
"""The level of `always` in a `compare` statement, where that of ++ is 2."""
_WORDS = {"always": ALWAYS, "neutral": 0, "never": -ALWAYS}


@dataclass(frozen=True, eq=False)
class Helper:
    """A predicate that the rule file defines. It holds when one of its bodies does."""

    name: str
    arity: int
    bodies: tuple[tuple["Condition", ...], ...]


@dataclass(frozen=True, slots=True)
class Condition:
    predicate: Criterion | Filter | Helper
    sides: tuple[int, ...]
    """For each argument, 0 for the head's first variable and 1 for its second."""
    accepted: frozenset[str]
    negated: bool


@dataclass(frozen=True)
class Rule:
    name: str
    conclusion: str
    certainty: str
    level: int
    """The certainty's rank on the scale; `unknown` is 0."""
    body: tuple[Condition, ...]
    text: str

    @cached_property
    def opening(self) -> tuple[str, frozenset[str]]:
        """The name and the accepted values of its first atom, if that is a plain one on X."""
        first = self.body[0]
        plain = not isinstance(first.predicate, Helper) and not first.negated and first.sides[0] == 0
        return (first.predicate.name, first.accepted) if plain else ("", frozenset())


@dataclass(frozen=True)
class RuleSet:
    scale: tuple[str, ...]
    """Strongest first."""
    thresholds: Thresholds
    """The levels S1, S2 and S3 of SudocQual §4.3."""
    identity: tuple[Rule, ...]
    difference: tuple[Rule, ...]
    grouping: tuple[Rule, ...]
    duplicates: tuple[Rule, ...]
    """This and the three kinds of rule above come strongest first, then in the file's order."""
    linkage: tuple[Rule, ...]
    """The rules on linkage, in the file's order."""
    comparisons: Mapping[str, Mapping[str, int]]
    """For the partition semantics: by criterion, the level of each value, negative for farness."""
    predicates: Mapping[str, Criterion | Filter]
    """The criteria and filters that some rule uses."""
    attributes: Attributes
    """The attributes that these predicates read."""
    engine: Engine = field(default_factory=Engine)
    model: Model | None = None
    has_own_groups: bool = False
    """Its groupID rules differ from those of `persons`, so the model's groups must be put to them."""
    cores: "RuleSet | None" = None
    """With a model, the rule set of release 0.1.0, if a rule asks for one of that engine's criteria."""
    exceptions: Mapping[str, Filter] = field(default_factory=dict)
    """By compared criterion, the filter that makes a pair neutral when it holds for either mention."""
    strategy: Strategy = ITERATIVE
    ties: Ties = Ties.WITHHOLD

    @property
    def settings(self) -> Settings:
        return self.attributes.settings

    @cached_property
    def blind(self) -> bool:
        """The catalogue's links have no part in which authority is sure."""
        return self.engine.criteria_that_read_links.isdisjoint(self.predicates) and self.ties != Ties.LINKED

    def certainty(self, level: int) -> str:
        return self.scale[-level] if level else UNKNOWN


def compile_rules(
    clauses: Sequence[Clause],
    settings: Mapping[str, Directive],
    compared: Collection[Directive],
    predicates: Mapping[str, Criterion | Filter],
    attributes: Attributes,
) -> RuleSet:
    scale = _scale(settings.get("scale"))
    levels = {value: len(scale) - rank for rank, value in enumerate(scale)}
    compiler = _Compiler(clauses, predicates, attributes)
    rules = [compiler.rule(clause, levels) for clause in clauses if clause.head.predicate in CONCLUSIONS]
    comparisons = {statement.arguments[0]: compiler.comparison(statement) for statement in compared}
    exceptions = {
        statement.arguments[0]: compiler.exception(statement.unless, statement.place)
        for statement in compared
        if statement.unless
    }
    grouping = next((clause.head for clause in clauses if clause.head.predicate in ("groupID", "sameAuthority")), None)
    if grouping and "likeness" in predicates:
        compiler.predicate(Atom(grouping.place, "likeness", ()))  # It finds the groups that are worth comparing.
    used, read = dict(compiler.used), Attributes(compiler.read, attributes.settings)
    # Helpers that no rule uses are checked too, but what they read is not queried.
    for name, definitions in compiler.definitions.items():
        compiler.helper(name, definitions[0].head)
    rules.sort(key=lambda rule: 0 if rule.conclusion == "linkage" else -rule.level)

    def concluding(conclusion: str) -> tuple[Rule, ...]:
        return tuple(rule for rule in rules if rule.conclusion == conclusion)

    return RuleSet(
        scale=scale,
        thresholds=_thresholds(settings, levels),
        identity=concluding("linkID"),
        difference=concluding("linkDI"),
        grouping=concluding("groupID"),
        duplicates=concluding("sameAuthority"),
        linkage=concluding("linkage"),
        comparisons=comparisons,
        predicates=used,
        attributes=read,
        exceptions=exceptions,
    )


def _scale(declared: Directive | None) -> tuple[str, ...]:
    if declared is None:
        return PAPER_SCALE
    scale = declared.arguments[:-1] if declared.arguments[-1] == UNKNOWN else declared.arguments
    if UNKNOWN in scale or len(set(scale)) < len(scale):
        raise declared.place.error(f"each value may stand once on the scale, and '{UNKNOWN}' only at its end.")
    return scale


def _thresholds(settings: Mapping[str, Directive], levels: Mapping[str, int]) -> Thresholds:
    known = {**levels, UNKNOWN: 0}
    if declared := settings.get("thresholds"):
        names, place = declared.arguments, declared.place
    elif "scale" not in settings:
        return Thresholds(*(known[name] for name in PAPER_THRESHOLDS))
    else:
        names, place = PAPER_THRESHOLDS, settings["scale"].place
        if not known.keys() >= {*names}:
            raise place.error("this scale needs its own 'thresholds S1 > S2 > S3.' line.")
    if stray := next((name for name in names if name not in known), None):
        raise place.error(f"'{stray}' is not on the scale. {suggest(stray, levels)}")
    s1, s2, s3 = (known[name] for name in names)
    if not s1 > s2 > s3:
        raise place.error("the three thresholds must go down the scale, strongest first.")
    return Thresholds(s1, s2, s3)


def _arity(predicate: Criterion | Filter | Helper) -> int:
    if isinstance(predicate, Helper):
        return predicate.arity
    return 1 if isinstance(predicate, Filter) else 2


class _Compiler:
    def __init__(
        self,
        clauses: Iterable[Clause],
        predicates: Mapping[str, Criterion | Filter],
        attributes: Mapping[str, ComputedAttribute | None],
    ) -> None:
        self.predicates, self.attributes = predicates, attributes
        self.used: dict[str, Criterion | Filter] = {}
        self.read: dict[str, ComputedAttribute | None] = {}
        self.definitions: dict[str, list[Clause]] = defaultdict(list)
        self._helpers: dict[str, Helper | None] = {}
        for clause in clauses:
            head = clause.head
            if head.predicate in predicates:
                raise head.place.error(f"'{head.predicate}' is a criterion or filter. Give the helper another name.")
            if head.predicate not in CONCLUSIONS:
                if len(head.arguments) > 2 or head.predicate.lower() in map(str.lower, CONCLUSIONS):
                    hint = suggest(head.predicate, CONCLUSIONS)
                    raise head.place.error(f"'{head.predicate}' is not a conclusion. {hint}")
                self.definitions[head.predicate].append(clause)

    def rule(self, clause: Clause, levels: Mapping[str, int]) -> Rule:
        head = clause.head
        if head.predicate == "linkage":
            levels = {name: len(LINKAGES) - rank for rank, name in enumerate(LINKAGES)}
        if len(head.arguments) != 3:
            raise head.place.error(f"write {head.predicate}(X, Y, certainty), with a value of the scale.")
        if not clause.name:
            raise head.place.error(f"the rule needs a name, as in: [my-rule] {head} :- …")
        if (certainty := head.arguments[2]) not in levels:
            raise head.place.error(f"'{certainty}' is not on the scale. {suggest(certainty, levels)}")
        text = f"{head} :- {', '.join(map(str, clause.body))}."
        return Rule(clause.name, head.predicate, certainty, levels[certainty], self._body(clause), text)

    def comparison(self, statement: Directive) -> dict[str, int]:
        """The level of each value in a `compare` statement.

        A value stands for the stronger ones on its side too, unless they have their own level.
        """
        name, *words = statement.arguments
        levels: dict[str, int] = {}
        given = {}
        for value, signs in zip(words[::2], words[1::2], strict=True):
            atom = Atom(statement.place, name, ("X", "Y", value))
            if not isinstance(self.predicate(atom), Criterion):
                raise statement.place.error(f"'{name}' is not a criterion, so it cannot compare two mentions.")
            if signs[0] not in "+-" and signs not in _WORDS:
                raise statement.place.error(f"write signs such as ++ or -, not '{signs}'. {suggest(signs, _WORDS)}")
            if words[::2].count(value) > 1:
                raise statement.place.error(f"'{value}' is given twice. Keep one.")
            accepted = self._condition(atom, ("X", "Y")).accepted
            given[accepted] = _WORDS.get(signs, signs.count("+") - signs.count("-"))
        for accepted in sorted(given, key=len, reverse=True):
            levels |= dict.fromkeys(accepted, given[accepted])
        return levels

    def exception(self, name: str, place: Place) -> Filter:
        predicate = self.predicate(Atom(place, name, ("X",)))
        if not isinstance(predicate, Filter):
            raise place.error(f"'{name}' is not a filter, which is what 'unless' takes.")
        return predicate

    def helper(self, name: str, use: Atom) -> Helper:
        if name not in self._helpers:
            self._helpers[name] = None  # None marks a helper that is being compiled, which shows up recursion.
            clauses = self.definitions[name]
            arity = len(clauses[0].head.arguments)
            if odd := next((clause.head for clause in clauses if len(clause.head.arguments) != arity), None):
                raise odd.place.error(f"'{name}' has {arity} argument(s) elsewhere. Keep to one number.")
            self._helpers[name] = Helper(name, arity, tuple(map(self._body, clauses)))
        if (helper := self._helpers[name]) is None:
            raise use.place.error(f"'{name}' is defined in terms of itself. Helpers cannot be recursive.")
        return helper

    def _body(self, clause: Clause) -> tuple[Condition, ...]:
        variables = clause.head.arguments[:2]
        if len(set(variables)) < len(variables) or not all(name[0].isupper() for name in variables):
            raise clause.head.place.error("a head takes distinct variables that start with a capital: (X, Y).")
        return tuple(self._condition(atom, variables) for atom in clause.body)

    def _condition(self, atom: Atom, variables: tuple[str, ...]) -> Condition:
        predicate = self.predicate(atom)
        arity = _arity(predicate)
        given, accepted = atom.arguments, frozenset(["yes"])
        if isinstance(predicate, Criterion):
            values = predicate.values + predicate.against
            if len(given) != 3:
                raise atom.place.error(f"write {predicate.name}(X, Y, value), with one of: {', '.join(values)}.")
            if given[2] not in values:
                hint = suggest(given[2], values)
                raise atom.place.error(f"'{given[2]}' is not a value of '{predicate.name}'. {hint}")
            accepted = predicate.at_least(given[2])
        elif len(given) != arity:
            raise atom.place.error(f"write {predicate.name}({', '.join('XY'[:arity])}).")
        if stray := next((name for name in given[:arity] if name not in variables), None):
            raise atom.place.error(f"'{stray}' is not a variable of the head. {suggest(stray, variables)}")
        if len(set(given[:arity])) < arity:
            raise atom.place.error(f"'{predicate.name}' compares two references, as in (X, Y).")
        return Condition(predicate, tuple(map(variables.index, given[:arity])), accepted, atom.negated)

    def predicate(self, atom: Atom) -> Criterion | Filter | Helper:
        name = atom.predicate
        if name in self.definitions:
            return self.helper(name, atom)
        if name in CONCLUSIONS:
            raise atom.place.error(f"'{name}' can only be a conclusion. Put what rules share in a helper.")
        if name not in self.predicates:
            hint = suggest(name, [*self.predicates, *self.definitions])
            if name.startswith("not_"):
                hint = f"Did you mean 'not {name[4:]}'?"
            raise atom.place.error(f"there is no criterion, filter or helper '{name}'. {hint}")
        predicate = self.used[name] = self.predicates[name]
        self.read.update(self._attributes_behind(predicate.reads, atom))
        return predicate

    def _attributes_behind(
        self, names: Iterable[str], atom: Atom, native_only: bool = False
    ) -> Iterator[tuple[str, ComputedAttribute | None]]:
        for name in names:
            if name not in self.attributes or (native_only and self.attributes[name]):
                hint = suggest(name, (n for n, computed in self.attributes.items() if not (native_only and computed)))
                kind = "a native attribute" if native_only else "an attribute"
                raise atom.place.error(f"'{atom.predicate}' reads '{name}', which is not {kind}. {hint}")
            yield name, self.attributes[name]
            if computed := self.attributes[name]:
                yield from self._attributes_behind(computed.reads, atom, native_only=True)
