"""How long the workbench takes to answer on the Gutenberg catalogue: workbench.py [AUDITED_STORE].

The store gets review decisions, so give a copy. One invented name of 2,000 documents is timed in Chromium.
"""

import random
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from measuring import SHARED, work
from playwright.sync_api import sync_playwright

from sudocqual import Catalogue

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from server_support import serving
from support import EX, authority, book, write
from workbench_support import Reviewer

REPEATS = 21
LARGE = 2_000


def timed(work, jobs):
    times = []
    for job in jobs:
        start = time.perf_counter()
        work(job)
        times.append(1000 * (time.perf_counter() - start))
    return times


def row(label, times, beside):
    median = statistics.median(times[1:])
    print(f"| {label} | {times[0]:.0f} ms | {median:.0f} ms | {median / beside:.1f} |", flush=True)


def on_gutenberg(store):
    links = random.Random(0).sample(Catalogue(store).work_list("unverified"), REPEATS)
    with serving(store) as server:

        def ask(path, given=None):
            reply = server.ask(f"/api/{path}", given, None, {"Authorization": f"Bearer {server.token}"})
            assert reply.status == 200, reply.text
            return reply.json

        def decide(link):
            shown = {link.mention: {"name": link.name, "title": link.title}}
            assert Reviewer(server, "script").decide("same", [link.mention], shown=shown)["state"] == "recorded"

        health = statistics.median(timed(server.ask, ["/health"] * REPEATS))
        print(f"| Answer | First | Median | Times /health, {health:.1f} ms |\n|---|---|---|---|")
        row("A page of the work list", timed(lambda n: ask("findings", {"start": n}), range(REPEATS)), health)
        facets = [{name: value} for name, counts in ask("findings")["facets"].items() for value, _ in counts[:4]]
        row("A facet", timed(lambda chosen: ask("findings", chosen), facets), health)
        row("A name's page", timed(lambda link: ask("name", {"iri": link.mention}), links), health)
        row("A decision on a usual name", timed(decide, links), health)
        print(f"\nThe work list has {ask('findings')['all']:,} findings.\n")


def on_a_large_name(folder):
    rng, records = random.Random(0), [authority(f"a{n}", birth=1900 + n) for n in range(50)]
    for n in range(LARGE):
        person = n % 50
        title = " ".join(f"word{chr(97 + person % 26)}{chr(97 + person // 26)}{rng.choice('abcdef')}" for _ in range(3))
        link = f"a{person if rng.random() < 0.9 else rng.randrange(50)}"
        records.append(book(f"m{n}", link=link, others=[f"Partner{'x' * person}, A."], title=title, issued=1990))
    work(folder / "large", write(folder / "large.ttl", *records))
    with serving(folder / "large") as server, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()

        def opened(_):
            page.goto("about:blank")
            page.goto(f"{server.url}/#/name?iri={EX}m0")
            page.wait_for_selector(".reason")

        def pressed(key):
            page.keyboard.press(key)
            page.evaluate("new Promise(requestAnimationFrame)")

        opening = statistics.median(timed(opened, range(5)))
        step, fold = (
            statistics.median(timed(pressed, keys * REPEATS)) for keys in (["ArrowDown"], ["ArrowLeft", "ArrowRight"])
        )
        print(f"A name of {LARGE:,} documents opens in {opening:.0f} ms.")
        print(f"A step takes {step:.0f} ms, and a fold {fold:.0f} ms.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        if not sys.argv[1:]:
            work(Path(scratch, "store"), SHARED / "catalogues" / "gutenberg")
        on_gutenberg(sys.argv[1] if sys.argv[1:] else Path(scratch, "store"))
        on_a_large_name(Path(scratch))
