"""Every definition that comes with the package."""

from types import ModuleType

from sudocqual.criteria import (
    company,
    content,
    dates,
    domain,
    duplicates,
    filters,
    groups,
    headings,
    likeness,
    names,
    sudocad,
    titles,
)
from sudocqual.criteria.bodies import names as body_names
from sudocqual.criteria.bodies import periods
from sudocqual.criteria.definitions import Definition


def definitions_in(module: ModuleType) -> list[Definition]:
    return [value for value in vars(module).values() if isinstance(value, Definition)]


_MODULES = (
    filters,
    names,
    headings,
    dates,
    titles,
    company,
    content,
    domain,
    likeness,
    groups,
    sudocad,
    duplicates,
)
BUILTIN = [definition for module in _MODULES for definition in definitions_in(module)]
FOR_BODIES = [*definitions_in(filters), names.linked, *definitions_in(body_names), *definitions_in(periods)]
"""The definitions that a rule file for corporate bodies and meetings has, in the place of `BUILTIN`."""
