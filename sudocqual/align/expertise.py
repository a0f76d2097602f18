"""The rule files of an alignment: one for persons, and one for bodies and meetings."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from sudocqual.align.deciding import bodies, criteria, lives, persons
from sudocqual.align.describing import ATTRIBUTES
from sudocqual.criteria.builtin import definitions_in
from sudocqual.criteria.definitions import Attributes, Criterion
from sudocqual.digests import sha256
from sudocqual.errors import RuleError
from sudocqual.expertise.reader import RuleReader, locate
from sudocqual.rules.ruleset import RuleSet, compile_rules
from sudocqual.settings import Settings

_CRITERIA = {"person": (criteria, lives, persons), "body": (criteria, bodies)}
"""The criteria for each kind of name."""


@dataclass(frozen=True)
class AlignmentRules:
    by_naming: Mapping[str, RuleSet]
    names: Mapping[str, str]
    sha256: str
    """The digest of all the files that make up the rules."""


def load_rules(for_persons: str | Path, for_bodies: str | Path) -> AlignmentRules:
    """Each is a bundled rule set's name, or a file's path."""
    by_naming, names, texts = {}, {}, []
    for naming, given in (("person", for_persons), ("body", for_bodies)):
        path, reader = locate(str(given), Path()), RuleReader()
        defined = (definition for module in _CRITERIA[naming] for definition in definitions_in(module))
        reader.predicates = {criterion.name: criterion for criterion in defined if isinstance(criterion, Criterion)}
        reader.computed = {}
        reader.read_rules(path, ())
        attributes = Attributes(dict.fromkeys(ATTRIBUTES) | reader.computed, Settings(**reader.numbers))
        try:
            rules = compile_rules(reader.clauses, reader.settings, (), reader.predicates, attributes)
        except RuleError as error:
            raise RuleError(f"{error} An alignment has criteria of its own: see the rule set 'align'.") from None
        if not rules.identity:
            raise RuleError(f"{path} has no linkID rule, which an alignment needs.")
        by_naming[naming], names[naming] = rules, path.stem
        texts += reader.texts
    return AlignmentRules(by_naming, names, sha256("\0".join(texts)))
