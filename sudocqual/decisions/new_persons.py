"""The life dates that the mentions of a person with no authority give, and the groups that they show to be one."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from sudocqual.model import Mention
from sudocqual.text.years import Years, one_date


def agreed_dates(births: Iterable[Years | None], deaths: Iterable[Years | None]) -> str:
    """Life dates as a heading gives them, such as 1921-1994. A year is given only if all known dates agree on it."""
    born, died = _agreed(births), _agreed(deaths)
    return f"{born}-{died}" if born or died else ""


def _agreed(dates: Iterable[Years | None]) -> str:
    known = [date for date in dates if date]
    exact = [date for date in known if date.exact and date.exact > 0]
    return str(exact[0].exact) if exact and not any(map(exact[0].gap, known)) else ""


def dates_of(mentions: Sequence[Mention]) -> str:
    births = [one_date(mention.attributes.get("birth", ())) for mention in mentions]
    deaths = [one_date(mention.attributes.get("death", ())) for mention in mentions]
    return agreed_dates(births, deaths)


def joined_by_dates(groups: Sequence[Sequence[Mention]]) -> list[list[int]]:
    """The places of the groups that are one person: they have one name and one year of birth, or else of death."""
    persons = []
    by_life: dict[tuple[str, str], list[int]] = defaultdict(list)
    for place, mentions in enumerate(groups):
        born, _, died = dates_of(mentions).partition("-")
        if not born and not died:
            persons.append([place])
            continue
        dated = next(mention for mention in mentions if "birth" in mention.attributes or "death" in mention.attributes)
        life = f"{born}-" if born else f"-{died}"
        by_life[dated.name_key, life].append(place)
    for places in by_life.values():
        deaths = {dates_of(groups[place]).partition("-")[2] for place in places} - {""}
        if len(deaths) < 2:
            persons.append(places)
        else:
            persons += [[place] for place in places]
    return sorted(persons)
