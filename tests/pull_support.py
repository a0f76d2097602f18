"""What the tests of `pull` share, whichever the server."""

import socket
from urllib.request import ProxyHandler, Request, build_opener

from support import NAME, rows

from sudocqual import Catalogue

OPENER = build_opener(ProxyHandler({}))
LIVES = """@prefix bio: <http://purl.org/vocab/bio/0.1/> .
<http://www.idref.fr/000000010/id> bio:event [ a bio:Death ; bio:date "2001" ] .
<http://www.idref.fr/000000013/id> bio:event [ a bio:Death ; bio:date "2011" ] .
"""


def post(address, body, kind):
    headers = {"Content-Type": kind, "Accept": "application/sparql-results+json"}
    with OPENER.open(Request(address, body, headers), timeout=60) as answer:
        return answer.read()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def pulled(address, name=NAME, **options):
    (catalogue := Catalogue()).pull(address, name=name, **options)
    return catalogue


def linked_documents(catalogue, name):
    """All that is known of the documents linked to a name's bearers, and of those bearers."""
    query = f"""SELECT DISTINCT ?s ?p ?o {{
      ?a a sq:Authority ; sq:name ?name FILTER(STRSTARTS(?name, "{name}"))
      LATERAL {{ ?a (^sq:linkedTo/sq:document/(^sq:document)?)? ?s }} LATERAL {{ ?s ?p ?o }}
      FILTER(?s = ?a || ?p NOT IN (sq:copiedDates, sq:birth, sq:death))
    }} ORDER BY ?s ?p ?o"""
    found = rows(catalogue, query)
    assert found
    return found


def from_files(*files):
    (catalogue := Catalogue()).load(*files)
    return catalogue
