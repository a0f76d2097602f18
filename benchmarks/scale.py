"""A generated catalogue on disk, one a tenth of its size, and an audit after 100 changes: scale.py [MENTIONS]."""

import re
import sys
import tempfile
from pathlib import Path

import generate
from measuring import gigabytes_in, print_stages, work

CHANGED = 100


def sources(folder, mentions):
    """The records that will change, spread over the catalogue, are in a file of their own."""
    texts = list(generate.catalogue(mentions))
    documents = [place for place, text in enumerate(texts) if text.startswith(":d")]
    chosen = set(documents[:: len(documents) // CHANGED][:CHANGED])
    rest = generate.write(folder / "rest.ttl", (text for place, text in enumerate(texts) if place not in chosen))
    return rest, generate.write(folder / "changing.ttl", (texts[place] for place in sorted(chosen)))


def main(mentions):
    with tempfile.TemporaryDirectory() as name:
        folder, measures = Path(name), {}
        print("| Mentions | Load and audit | Ratio | Memory | Store |\n|---|---|---|---|---|")
        for size in (mentions // 10, mentions):
            rest, changing = sources(folder, size)
            whole = measures[f"{size:,}"] = work(store := folder / str(size), rest, changing)
            ratio, disk = whole.seconds / next(iter(measures.values())).seconds, gigabytes_in(store)
            print(
                f"| {size:,} | {whole.seconds:.0f} s | {ratio:.1f} | {whole.gigabytes:.1f} GB | {disk:.1f} GB |",
                flush=True,
            )
        print_stages(measures)

        changing.write_text(
            re.sub(r'(title "[^"]*)', r"\1 revised", changing.read_text(encoding="utf-8")), encoding="utf-8"
        )
        stages = list(whole.stages)
        full = sum(whole.stages[stage] for stage in stages[stages.index("Finding what has changed") :])
        sys.stdout.flush()
        load, again = work(store, changing, audit=False), work(store)
        run = again.summary["run"]
        print(f"\nAfter {CHANGED} changed records, {run['names_decided']:,} of {run['names']:,} names are decided.")
        print(f"They hold {again.decided:,} mentions, or {again.decided / whole.decided:.1%} of all.")
        print(f"The audit takes {again.seconds:.1f} s: {again.seconds / full:.1%} of the full one's {full:.0f} s.")
        print(f"Of that time, {again.stages['Applying rules'] / again.seconds:.0%} goes to applying rules.")
        print(f"Loading them takes {load.seconds:.0f} s and {load.gigabytes:.1f} GB.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1_000_000)
