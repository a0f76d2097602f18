"""Running one piece of work in a process of its own, with its time by stage and the memory of all its processes."""

import json
import lzma
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import psutil

SHARED = Path(__file__).parents[2] / "shared"
BARE = "import sys, pyoxigraph as ox; ox.Store(sys.argv[1]).bulk_load(path=sys.argv[2], lenient=True)"


class Measure(NamedTuple):
    seconds: float
    gigabytes: float
    printed: str

    @property
    def stages(self):
        return json.loads(self.printed)["stages"]

    @property
    def summary(self):
        return json.loads(self.printed)["summary"]

    @property
    def decided(self):
        """The number of mentions that the rules were applied to."""
        return json.loads(self.printed)["decided"]


def measured(*command):
    """Memory is the highest sum of resident sizes, read five times a second."""
    start, peak = time.perf_counter(), 0
    with psutil.Popen([sys.executable, *map(str, command)], stdout=subprocess.PIPE, text=True) as process:
        while True:
            with suppress(psutil.Error):
                peak = max(peak, sum(one.memory_info().rss for one in (process, *process.children(recursive=True))))
            with suppress(subprocess.TimeoutExpired):
                printed = process.communicate(timeout=0.2)[0]
                break
    if process.returncode:
        sys.exit(f"{command} failed.")
    return Measure(time.perf_counter() - start, peak / 1e9, printed)


def work(store, *files, audit=True, update=False):
    """Load these files, if any, into the store, and audit it."""
    return measured(__file__, store, int(audit), int(update), *files)


def bare_gutenberg(folder):
    """Unpacks Gutenberg. Gives the file, and the measure of a plain bulk load of it into Oxigraph."""
    with (
        lzma.open(SHARED / "catalogues/gutenberg/gutenberg-2025-08.nt.xz") as packed,
        (folder / "g.nt").open("wb") as file,
    ):
        shutil.copyfileobj(packed, file)
    return folder / "g.nt", measured("-c", BARE, folder / "bare", folder / "g.nt")


def print_table(*rows):
    """Each row is a label and a measure, then those of what it is compared with."""
    print("| Work | Time | Memory | Beside | Ratio |\n|---|---|---|---|---|")
    for label, own, other, peer in rows:
        beside = f"{other}, {peer.seconds:.1f} s | {own.seconds / peer.seconds:.2f}"
        print(f"| {label} | {own.seconds:.1f} s | {own.gigabytes:.1f} GB | {beside} |", flush=True)


def gigabytes_in(folder):
    return sum({(s := file.stat()).st_ino: s.st_size for file in folder.rglob("*") if file.is_file()}.values()) / 1e9


def print_stages(measures):
    print(f"\n| Stage | {' | '.join(measures)} |\n{'|---' * (len(measures) + 1)}|")
    for stage in dict.fromkeys(stage for measure in measures.values() for stage in measure.stages):
        print(f"| {stage} | {' | '.join(f'{m.stages.get(stage, 0) / m.seconds:.0%}' for m in measures.values())} |")


def main(store, audit, update, *files):
    from sudocqual import Catalogue
    from sudocqual.cli import tune_collector

    tune_collector()
    starts, steps = {}, {}

    def progress(stage, done, total):
        starts.setdefault(stage, time.perf_counter())
        steps[stage] = total

    catalogue = Catalogue(store, progress=progress)
    if files:
        catalogue.load(*files, update=bool(int(update)))
    summary = catalogue.audit().summary if int(audit) else None
    spans = pairwise([*starts.values(), time.perf_counter()])
    stages = {stage: end - start for stage, (start, end) in zip(starts, spans, strict=True)}
    print(json.dumps({"stages": stages, "summary": summary, "decided": steps.get("Applying rules")}))


if __name__ == "__main__":
    main(*sys.argv[1:])
