"""The server under eight clients, on the Gutenberg catalogue: serving.py [AUDITED_STORE]."""

import json
import random
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from measuring import SHARED, work

from sudocqual import Catalogue

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from server_support import serving

CLIENTS, BATCH = 8, 10
LINKS = """SELECT ?mention ?document ?title {{
  ?mention owl:sameAs <{}> ; sq:document ?document LATERAL {{ OPTIONAL {{ ?document dcterms:title ?title }} }} }}"""


def under_load(ask, jobs):
    """Each reply with its time, and the time in all. The first of the jobs only warm the workers up."""

    def timed(job):
        start = time.perf_counter()
        return ask(job), time.perf_counter() - start

    with ThreadPoolExecutor(CLIENTS) as clients:
        list(clients.map(timed, jobs[: 2 * CLIENTS]))
        start = time.perf_counter()
        return list(clients.map(timed, jobs[2 * CLIENTS :])), time.perf_counter() - start


def row(label, found, seconds, size=1):
    times, errors = [one for _, one in found], sum(reply.status != 200 for reply, _ in found)
    median, p95 = (1000 * statistics.quantiles(times, n=20)[place] for place in (9, 18))
    number = len(found) * size
    print(f"| {label} | {number:,} | {errors} | {median:.0f} ms | {p95:.0f} ms | {number / seconds:.0f} |")


def main(store):
    rng, links = random.Random(0), Catalogue(store).work_list(["validated", "unverified"])
    persons = rng.sample(sorted({link.same_as for link in links if link.same_as}), 2_016)
    names = [{"query": k.name, "properties": [{"pid": "title", "v": k.title}]} for k in rng.sample(links, 1_160)]
    batches = [
        {f"q{n}": query for n, query in enumerate(names[start : start + BATCH])}
        for start in range(0, len(names), BATCH)
    ]
    print("| Work | Number | Errors | Median | p95 | A second |\n|---|---|---|---|---|---|")
    with serving(store) as server:
        found, seconds = under_load(lambda iri: server.ask("/sparql", {"query": LINKS.format(iri)}), persons)
        assert all(json.loads(reply.text)["results"]["bindings"] for reply, _ in found if reply.status == 200)
        row("One person's validated links", found, seconds)
        row(
            f"Names reconciled, {BATCH} a request", *under_load(lambda batch: server.reconcile(**batch), batches), BATCH
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        if not sys.argv[1:]:
            work(Path(scratch, "store"), SHARED / "catalogues" / "gutenberg")
        main(sys.argv[1] if sys.argv[1:] else Path(scratch, "store"))
