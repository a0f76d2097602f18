"""The life dates that the mentions of a person with no authority give, and the groups that they show to be one."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from sudocqual.model import Mention
from sudocqual.text.years import Years, one_date


def agreed_dates(births: Iterable[Years | None], deaths: Iterable[Years | None]) -> str:
    """As in a heading, such as 1921-1994. A year is given only if all who have one agree on it."""
    born, died = _agreed(births), _agreed(deaths)
    return f"{born}-{died}" if born or died else ""


def _agreed(dates: Iterable[Years | None]) -> str:
    known = [date for date in dates if date]
    exact = [date for date in known if date.exact and date.exact > 0]
    return str(exact[0].exact) if exact and not any(map(exact[0].gap, known)) else ""


def dates_of(mentions: Sequence[Mention]) -> str:
    births, deaths = ([one_date(m.attributes.get(event, ())) for m in mentions] for event in ("birth", "death"))
    return agreed_dates(births, deaths)


def joined_by_dates(groups: Sequence[Sequence[Mention]]) -> list[list[int]]:
    """The places of the groups that are one person: they have one name and one year of birth, or else of death."""
    by_life: dict[tuple[str, str], list[int]] = defaultdict(list)
    for place, mentions in enumerate(groups):
        born, _, died = dates_of(mentions).partition("-")
        dated = [m for m in mentions if "birth" in m.attributes or "death" in m.attributes]
        name = dated[0].name_key if born or died else ""
        by_life[name, f"{born}-" if born else f"-{died}" if died else str(place)].append(place)
    persons = []
    for places in by_life.values():
        deaths = {dates_of(groups[place]).partition("-")[2] for place in places} - {""}
        persons += [places] if len(deaths) < 2 else [[place] for place in places]
    return sorted(persons)
