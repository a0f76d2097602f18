"""Audits beside what they are measured against: a bare load, and Splink."""

import lzma
import shutil
import tempfile
from pathlib import Path

import generate
from measuring import SHARED, measured, print_stages, work

BARE = "import sys, pyoxigraph as ox; ox.Store(sys.argv[1]).bulk_load(path=sys.argv[2], lenient=True)"


def main(folder):
    with (
        lzma.open(SHARED / "catalogues/gutenberg/gutenberg-2025-08.nt.xz") as packed,
        (folder / "g.nt").open("wb") as file,
    ):
        shutil.copyfileobj(packed, file)
    bare, gutenberg = (
        measured("-c", BARE, folder / "bare", folder / "g.nt"),
        work(folder / "gutenberg", folder / "g.nt"),
    )
    catalogue = SHARED / "bench/arnetminer/catalogue.ttl.gz"
    splink = measured(SHARED / "bench/peers/fellegi_sunter.py", catalogue, folder / "splink")
    arnetminer = measured("-m", "sudocqual", "audit", catalogue, "--out", folder / "out")
    name = work(folder / "name", generate.write(folder / "name.ttl", generate.one_name(10_000, 500)))
    print("| Work | Time | Memory | Beside | Ratio |\n|---|---|---|---|---|")
    for label, own, other, peer in (
        ("Gutenberg, from file to store", gutenberg, "a bare load", bare),
        ("`arnetminer`, whole process", arnetminer, "Splink", splink),
        ("One name of 10,000 mentions and 500 authorities", name, "Gutenberg's bare load", bare),
    ):
        beside = f"{other}, {peer.seconds:.1f} s | {own.seconds / peer.seconds:.1f}"
        print(f"| {label} | {own.seconds:.0f} s | {own.gigabytes:.1f} GB | {beside} |")
    print_stages({"Gutenberg": gutenberg, "One name": name})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
