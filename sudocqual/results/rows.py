"""A block's results as rows of text, which pass between processes and into the ledger as they are."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import fields, replace
from functools import cache
from typing import Any, NamedTuple

from sudocqual.agents.types import PERSON
from sudocqual.decisions.authorities import AuthorityDecision, LinkedGroup, NewAuthority
from sudocqual.decisions.block_result import BlockResult, Ground
from sudocqual.decisions.links import LinkDecision, Status, life_dates
from sudocqual.model import unordered
from sudocqual.text.messages import packed, unpacked
from sudocqual.text.words import folded
from sudocqual.text.years import Years, one_date, span

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


@cache
def field_names(kind: type) -> list[str]:
    return [field.name for field in fields(kind)]


def as_row(value: Any) -> dict[str, Any]:
    """A dataclass's fields. `asdict` would copy them all, at several times the cost."""
    return {name: getattr(value, name) for name in field_names(value.__class__)}


class Decided(NamedTuple):
    """All that is kept of one block."""

    key: str
    digest: str
    """The digest of its records."""
    name: str
    tally: dict[str, int]
    violations: list[tuple[str, str, str, str]]
    shacl: str
    gravity: tuple[int, ...] = (0, 0, 0, 0)
    links: tuple[tuple[Any, ...], ...] = ()
    authorities: tuple[tuple[Any, ...], ...] = ()
    new_authorities: str = "[]"


class LinkRow(NamedTuple):
    link: LinkDecision
    date: str
    years: list[int]
    """The known ends of the date."""
    grounds: list[Ground]


class AuthorityRow(NamedTuple):
    decision: AuthorityDecision
    dates: str
    born: int | None
    died: int | None
    confirmed: Sequence[str] = ()
    """The duplicates that a reviewer has confirmed."""


def _ends(years: Years | None) -> list[int]:
    return [year for year in (years.earliest, years.latest) if year is not None] if years else []


def with_rows(decided: Decided, result: BlockResult) -> Decided:
    links, authorities, fold = [], [], cache(folded)
    for mention, link in zip(result.block.all_mentions, result.all_links, strict=True):
        issued = span(mention.attributes.get("issued", ()))
        extra = _encode([str(issued or ""), _ends(issued), packed(link.reason), result.grounds.get(link.mention, ())])
        order = (link.status.rank, link.priority, bool(link.review), fold(link.name))
        links.append((link.mention, *order, _encode(as_row(link)), extra))
    for record, decision in zip(result.block.authorities, result.authorities, strict=True):
        events = ("birth", "death") if record.naming.has_life else ("established", "terminated")
        birth, death = (_ends(one_date(record.attributes.get(name, ()))) for name in events)
        dates, reviewed = life_dates(record), result.block.rulings.pairs
        confirmed = [twin for twin in decision.duplicate_of if unordered(record.iri, twin) in reviewed]
        messages = list(map(packed, (dates, *decision.reasons)))
        extra = _encode([dates, min(birth, default=None), max(death, default=None), confirmed, messages])
        line = _encode(as_row(decision) | {"groups": list(map(as_row, decision.groups))})
        authorities.append((record.iri, bool(decision.reasons), line, extra))
    counts, records = Counter(link.status for link in result.all_links), sum(row[1] for row in authorities)
    return decided._replace(
        gravity=(counts[Status.ERRONEOUS], counts[Status.SUSPECT], records, counts[Status.MISSING]),
        links=tuple(links),
        authorities=tuple(authorities),
        new_authorities=_encode([as_row(new) | {"message": packed(new.reason)} for new in result.new_authorities]),
    )


def _tupled(values: dict[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in values.items()}


def link_of(line: str) -> LinkDecision:
    values = _tupled(json.loads(line))
    values["status"] = Status(values["status"])
    return LinkDecision(**values)


def link_row(line: str, extra: str) -> LinkRow:
    """A run of the first release kept no message."""
    date, years, *message, grounds = json.loads(extra)
    link = link_of(line)
    link = replace(link, reason=unpacked(link.reason, message[0])) if message else link
    return LinkRow(link, date, years, [Ground(*ground) for ground in grounds])


def authority_row(line: str, extra: str) -> AuthorityRow:
    dates, born, died, *later = json.loads(extra)
    decision = authority_of(line)
    if not later:
        return AuthorityRow(decision, dates, born, died)
    confirmed, (of_dates, *of_reasons) = later
    decision = replace(decision, reasons=tuple(map(unpacked, decision.reasons, of_reasons)))
    return AuthorityRow(decision, unpacked(dates, of_dates), born, died, confirmed)


def authority_of(line: str) -> AuthorityDecision:
    values = _tupled(json.loads(line))
    values["groups"] = tuple(LinkedGroup(**_tupled(group)) for group in values["groups"])
    return AuthorityDecision(**values)


def new_authorities_of(text: str) -> list[NewAuthority]:
    return [
        NewAuthority(
            new["name"],
            tuple(new["mentions"]),
            unpacked(new["reason"], new.get("message")),
            new.get("agent_type", PERSON.name),
            new.get("dates", ""),
        )
        for new in json.loads(text)
    ]
