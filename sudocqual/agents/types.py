"""The types of agent. Code outside this package asks an agent's type, and never tests which one it is."""

from collections.abc import Callable
from dataclasses import dataclass

from sudocqual.agents.bodies import comparison as body_comparison
from sudocqual.agents.bodies.names import parse_body_name
from sudocqual.agents.grades import Grade, NameKey
from sudocqual.agents.guesses import is_nobody
from sudocqual.agents.persons import comparison, names
from sudocqual.errors import InputError, suggest


@dataclass(frozen=True, eq=False)
class Naming:
    """How one kind of name is keyed and compared. Only agents of one naming can be taken for one another."""

    id: str
    block_prefix: str
    """What starts the key of a block that has no authority."""
    key: Callable[[str], str]
    """The same for most spellings of one name."""
    other_key: Callable[[str], str]
    """The key of the same name with its parts in the other usual order."""
    keys: Callable[[str], frozenset[NameKey]]
    compare: Callable[[str, str], Grade | None]
    """Gives the grade of two names, or None when their unlike spellings say nothing."""
    typo_keys: Callable[[str], frozenset[NameKey]]
    is_typo: Callable[[str, str], bool]
    is_nobody: Callable[[str], bool]
    without_dates: Callable[[str], str]
    """Takes off the dates that a heading adds to the name."""
    is_name: Callable[[str], bool]
    is_distinctive: Callable[[str], bool]
    """Whether the name alone says who is meant."""
    rules: str
    """The bundled rule set that decides, unless a user gives one for these agents."""
    has_life: bool
    """The agent is born and dies, and its name is counted to tell how common it is."""
    may_link_to: tuple[str, ...]
    """The kinds of record, besides an agent's of this naming, to which a link is no fault."""


@dataclass(frozen=True, eq=False)
class AgentType:
    name: str
    """The type's name in result files and options."""
    term: str | None
    """Its value of sq:agentType. An agent that has none is a person."""
    naming: Naming
    described_as: str | None = None
    """Its record's value of sq:describes, which tells a mention of another naming what it is linked to."""


PERSONAL_NAMES = Naming(
    id="person",
    block_prefix="name:",
    key=lambda name: names.parse_name(name).key,
    other_key=lambda name: names.parse_name(name).turned_key,
    keys=comparison.name_keys,
    compare=comparison.compare_names,
    typo_keys=comparison.typo_keys,
    is_typo=comparison.is_typo,
    is_nobody=is_nobody,
    without_dates=names.without_dates,
    is_name=lambda name: bool(names.parse_name(name).readings),
    is_distinctive=lambda name: False,
    rules="default",
    has_life=True,
    may_link_to=("a work", "an undifferentiated name"),
)

# Bodies and meetings share a naming, because many catalogues enter a meeting as a body.
CORPORATE_NAMES = Naming(
    id="body",
    block_prefix="body:",
    key=lambda name: parse_body_name(name).key,
    other_key=lambda name: parse_body_name(name).key,
    keys=body_comparison.name_keys,
    compare=body_comparison.compare_names,
    typo_keys=body_comparison.typo_keys,
    is_typo=body_comparison.is_typo,
    is_nobody=is_nobody,
    without_dates=lambda name: name,  # A year is part of such a name.
    is_name=lambda name: any(map(str.isalnum, name)),
    is_distinctive=lambda name: parse_body_name(name).is_distinctive,
    rules="bodies",
    has_life=False,
    may_link_to=("a work", "a place"),  # A government's heading is that of its territory.
)

PERSON = AgentType("person", None, PERSONAL_NAMES)
BODY = AgentType("body", "sq:Body", CORPORATE_NAMES, "a body")
MEETING = AgentType("meeting", "sq:Meeting", CORPORATE_NAMES, "a body")

TYPES = {agent_type.name: agent_type for agent_type in (PERSON, BODY, MEETING)}
NAMINGS = {agent_type.naming.id: agent_type.naming for agent_type in TYPES.values()}


def type_named(name: str) -> AgentType:
    """Raises InputError if there is none."""
    if (agent_type := TYPES.get(name.strip().lower())) is None:
        raise InputError(f"'{name}' is not a type of agent. {suggest(name, TYPES)}")
    return agent_type
