"""Invented teams and their books, for tests of whole groups."""

from support import EX, authority, book

FIELDS = {
    "lichens": (["Quorrin, Maël", "Ozanvel, Tibor"], ["chalk", "granite", "coastal", "alpine", "urban"]),
    "clavichords": (["Sorvane, Ilaria", "Thackwold, Ansel"], ["baroque", "fretted", "travelling", "pedal", "Saxon"]),
    "leases": (["Brennicke, Jörg", "Halvorne, Edda"], ["rural", "mining", "perpetual", "feudal", "verbal"]),
}


def title(field, number=0):
    return f"{FIELDS[field][1][number]} {field} surveyed".replace("surveyed", f"{field[::-1]}ology").capitalize()


def works(field, link, numbers=range(3), **facts):
    """Books :FIELD0, :FIELD1… by one team."""
    facts = {"role": "aut", "others": FIELDS[field][0], "issued": 1980, **facts}
    text = "".join(book(f"{field}{n}", link=link, title=title(field, n), **facts) for n in numbers)
    return text + "".join(
        f":{field}{n}-{k} sq:role marcrel:aut .\n" for n in numbers for k in range(len(facts["others"]))
    )


def statuses(links, field):
    return {link.status for key, link in links.items() if key.startswith(field) and "-" not in key}


def records(result):
    return {a.authority.removeprefix(EX): a for a in result.authorities}


def namesakes():
    return authority("a"), authority("b"), works("lichens", "a"), works("leases", "b")
