"""The methods that use no model, and their peers, on labelled catalogues: accuracy.py [BENCH_FOLDER].

The folder holds score.py, peers/, and one folder a set with catalogue.ttl.gz, gold.json and unlinked.ttl.gz.
The bundled model was trained on these sets, so its figures come from unseen.py.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from sudocqual import Catalogue

BENCH = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "shared" / "bench"
PEERS = {"heading match": "heading.py", "TF-IDF": "tfidf.py", "Splink": "fellegi_sunter.py"}
TABLES = {
    "Links": [
        *("sure_precision", "sure_recall", "wrong_validated", "erroneous", "erroneous_precision"),
        *("flag_precision", "flag_recall", "flag_f1", "mended", "good", "bad"),
    ],
    "Clusters": ["b3_precision", "b3_recall", "b3_f1"],
}


def score(folder, out):
    figures = json.loads(subprocess.check_output([sys.executable, BENCH / "score.py", folder, out, "--json"]))
    if not figures.get("erroneous"):
        figures.pop("erroneous_precision", None)
    return figures


def loaded(file):
    (catalogue := Catalogue()).load(file)
    return catalogue


def runs(folder, scratch):
    """Each row's table, label and figures."""
    linked, unlinked = folder / "catalogue.ttl.gz", folder / "unlinked.ttl.gz"
    catalogue = loaded(linked)
    for rules in ("cores", "sudocqual"):
        catalogue.audit(rules=rules, out=scratch / rules)
        yield "Links", rules, score(folder, scratch / rules)
    for semantics in ("groups", "local", "global") if unlinked.exists() else ():
        rules = "groups" if semantics == "groups" else None
        loaded(unlinked).cluster(semantics=semantics, rules=rules, out=scratch / semantics)
        yield "Clusters", semantics, score(folder, scratch / semantics)
    for peer, script in PEERS.items():
        command = [sys.executable, BENCH / "peers" / script, linked, scratch / script]
        subprocess.run(command, check=True, capture_output=True)
        figures = score(folder, scratch / script)
        yield from ((table, peer, figures) for table in ("Links", "Clusters") if TABLES[table][0] in figures)


def main():
    if not (BENCH / "score.py").exists():
        sys.exit(f"{BENCH} has no score.py. Name the folder of labelled catalogues.")
    lines = {table: [] for table in TABLES}
    for folder in sorted((gold.parent for gold in BENCH.glob("*/gold.json")), key=lambda f: (f.name != "sudoc", f)):
        with tempfile.TemporaryDirectory() as scratch:
            for table, label, figures in runs(folder, Path(scratch)):
                cells = (
                    f"{v:.3f}" if isinstance(v, float) else str(v) for v in (figures.get(f, "") for f in TABLES[table])
                )
                lines[table].append(f"| {folder.name} | {label} | {' | '.join(cells)} |")
    for table, columns in TABLES.items():
        print(
            f"\n{table}\n\n| Set | Method | {' | '.join(columns)} |\n{'|---' * (len(columns) + 2)}|",
            *lines[table],
            sep="\n",
        )


if __name__ == "__main__":
    main()
