"""Accuracy of the bundled rule sets on labelled catalogues: accuracy.py [BENCH_FOLDER].

The folder holds score.py, and one folder a set with catalogue.ttl.gz and gold.json.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from sudocqual import Catalogue

FIGURES = ["sure_precision", "sure_recall", "wrong_validated", "erroneous", "erroneous_precision"]
FIGURES += ["flag_precision", "flag_recall", "good", "bad"]


def main(bench):
    if not (bench / "score.py").exists():
        sys.exit(f"{bench} has no score.py. Name the folder of labelled catalogues.")
    print(f"| Set | Rules | {' | '.join(FIGURES)} |\n|{'---|' * (len(FIGURES) + 2)}")
    for gold in sorted(bench.glob("*/gold.json")):
        catalogue = Catalogue()
        catalogue.load(gold.parent / "catalogue.ttl.gz")
        for rules in ("default", "sudocqual"):
            with tempfile.TemporaryDirectory() as out:
                catalogue.audit(rules=rules, out=out)
                score = json.loads(
                    subprocess.check_output([sys.executable, bench / "score.py", gold.parent, out, "--json"])
                )
            if not score["erroneous"]:
                del score["erroneous_precision"]
            cells = (f"{v:.3f}" if isinstance(v, float) else str(v) for v in (score.get(f, "") for f in FIGURES))
            print(f"| {gold.parent.name} | {rules} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "shared" / "bench")
