"""The time that deciding takes, beside that of the release c926b51, in one run.

Deciding is all that happens between a parcel's attributes and its decisions: the model, the rules, and the control
of the sure links. It is measured in one process, as processor time.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RELEASE = "c926b51"
ROOT = Path(__file__).parents[1]
CATALOGUES = ("catalogues/idref-rdf", "catalogues/gutenberg", "bench/arnetminer/catalogue.ttl.gz")


def measure(store, files):
    """Runs under either version of the package."""
    from sudocqual import Catalogue
    from sudocqual.audit import deciding
    from sudocqual.cli import tune_collector

    tune_collector()
    decide, spent = deciding.decide, []

    def timed(*arguments):
        start = time.process_time()
        decisions = decide(*arguments)
        spent.append(time.process_time() - start)
        return decisions

    deciding.decide, catalogue = timed, Catalogue(store)
    if not Path(store).exists():
        catalogue.load(files)
    catalogue.audit(workers=1, full=True)
    print(sum(spent))


def main(folder):
    subprocess.run(["git", "archive", "--format=zip", "--output", folder / "old.zip", RELEASE], cwd=ROOT, check=True)
    shutil.unpack_archive(folder / "old.zip", folder / RELEASE)
    print(f"| Catalogue | Deciding at {RELEASE} | Now | Ratio |\n{'|---' * 4}|")
    for number, name in enumerate(CATALOGUES):
        command = [sys.executable, __file__, folder / str(number), ROOT.parent / "shared" / name]
        before, now = (
            float(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(package)}))
            for package in (folder / RELEASE, ROOT)
        )
        print(f"| `{name}` | {before:.1f} s | {now:.1f} s | {now / before:.2f} |")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure(*sys.argv[1:])
    else:
        with tempfile.TemporaryDirectory() as scratch:
            main(Path(scratch))
