"""A generated catalogue on disk, then 100 changed records, a review and a repair: scale.py [MENTIONS]."""

import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

import generate
from measuring import bare_gutenberg, gigabytes_in, measured, print_stages, print_table, work

CHANGED = 100
SMALL = 10_000
REPEATS = 3


def sources(folder, mentions):
    """The catalogue; a file of changed records from all over it; and the mentions of a name of ordinary size."""
    texts = list(generate.catalogue(mentions))
    documents = [text for text in texts if text.startswith(":d")]
    changed = (re.sub(r'(title "[^"]*)', r"\1 revised", text) for text in documents[:: len(documents) // CHANGED])
    linked = re.findall(r':(m[\d-]+) sq:document \S+ ; sq:name "([^",]+), [^"]+" ; sq:linkedTo', "".join(documents))
    bearers = Counter(surname for _, surname in linked)
    surname = next(surname for surname, number in bearers.items() if 2 * REPEATS <= number <= 10)
    return (
        generate.write(folder / f"{mentions}.ttl", texts),
        generate.write(folder / f"{mentions}-night.ttl", list(changed)[:CHANGED]),
        [f"https://example.org/{mention}" for mention, own in linked if own == surname],
    )


def command(store, *arguments):
    return measured("-m", "sudocqual", *arguments, "--store", store)


def review(store, mentions):
    """The median of a few, each a whole process."""
    return sorted(command(store, "review", "different", mention) for mention in mentions[:REPEATS])[REPEATS // 2]


def main(mentions):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _, bare = bare_gutenberg(folder)
        dump, _, few = sources(folder, SMALL)
        work(small := folder / "small", dump)
        dump, changes, many = sources(folder, mentions)
        whole = work(large := folder / "large", dump)
        print(f"The store of {mentions:,} mentions takes {gigabytes_in(large):.1f} GB.", flush=True)
        night = work(large, changes, update=True)
        on_small = f"the same on {SMALL:,}"
        print_table(
            (f"{mentions:,} mentions, from file to store", whole, "Gutenberg's bare load", bare),
            (f"Then a file of {CHANGED} changed records", night, "the first load and audit", whole),
            ("One review", review(large, many), on_small, review(small, few)),
            ("Its repair", command(large, "repair", "--apply"), on_small, command(small, "repair", "--apply")),
        )
        print_stages({f"{mentions:,}": whole, "Its changes": night})
        run = night.summary["run"]
        print(f"\nAfter the changes, {run['names_decided']:,} of {run['names']:,} names are decided.")
        print(f"They hold {night.decided:,} mentions, or {night.decided / whole.decided:.1%} of all.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1_000_000)
