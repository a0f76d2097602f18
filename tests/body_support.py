"""Invented corporate bodies and their documents, in Turtle."""

from support import authority, book


def body(key, name, kind="Body", earlier=(), later=(), part_of=(), **facts):
    relations = {"predecessor": earlier, "successor": later, "partOf": part_of}
    links = "".join(f":{key} sq:{relation} :{other} .\n" for relation, keys in relations.items() for other in keys)
    return f"{authority(key, name, **facts)}:{key} sq:agentType sq:{kind} .\n{links}"


def report(key, name, link=None, kind="Body", **facts):
    """A document :KEY-doc whose first mention, :KEY, is a body's."""
    return f"{book(key, name, link, **{'title': 'Annual report', **facts})}:{key} sq:agentType sq:{kind} .\n"


SCHOOL = body("school", "Tarn School of Mines", established="1900", terminated="1965", later=["poly"])
POLYTECHNIC = body("poly", "Tarn Polytechnic", established="1965", terminated="1992")
UNIVERSITY = body("uni", "University of Tarn", established="1992", earlier=["poly"])
CHAIN = (SCHOOL, POLYTECHNIC, UNIVERSITY)
