"""The audit and `cluster` beside their peers, on labelled catalogues: accuracy.py [BENCH_FOLDER].

The folder holds score.py, peers/, and one folder a set with catalogue.ttl.gz, gold.json and unlinked.ttl.gz.
"""

import json
import subprocess
import sys
import tempfile
import zlib
from pathlib import Path

from sudocqual import Catalogue

BENCH = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "shared" / "bench"
PEERS = {"heading match": "heading.py", "TF-IDF": "tfidf.py", "Splink": "fellegi_sunter.py"}
TABLES = {
    "Links": [
        *("sure_precision", "sure_recall", "wrong_validated", "erroneous", "erroneous_precision"),
        *("flag_precision", "flag_recall", "flag_f1", "mended", "good", "bad"),
    ],
    "Authorities": [
        *("duplicates", "duplicate_precision", "duplicate_recall", "mixed", "mixed_precision", "mixed_recall")
    ],
    "Clusters": ["b3_precision", "b3_recall", "b3_f1"],
    "Work list": ["suspect", "first_third", "last_third"],
}


def set_aside(name):
    """A third of the names, by checksum. docs/measurements.md says how far they were kept from tuning."""
    return zlib.crc32(name.encode()) % 3 == 0


def score(gold, out, part=None):
    """`part` keeps the names that were set aside (True), or the others (False)."""
    mentions = [mention for mention in gold["mentions"] if part is None or set_aside(mention["block"]) == part]
    theirs = {iri for mention in mentions for iri in (mention["linked_to"], *mention["right"])}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        authorities = [one for one in gold["authorities"] if part is None or one["authority"] in theirs]
        (folder / "gold.json").write_text(json.dumps({"mentions": mentions, "authorities": authorities}))
        for file in out.glob("*.jsonl"):
            lines = file.read_bytes().splitlines(keepends=True)
            if file.name == "authorities.jsonl" and part is not None:
                lines = [line for line in lines if json.loads(line)["authority"] in theirs]
            (folder / file.name).write_bytes(b"".join(lines))
        figures = json.loads(subprocess.check_output([sys.executable, BENCH / "score.py", folder, folder, "--json"]))
    if not figures.get("erroneous"):
        figures.pop("erroneous_precision", None)
    return figures


def work_list(gold, links):
    """The share of wrong links at each end of the suspect ones."""
    wrong = {one["mention"]: one["linked_to"] not in one["right"] for one in gold["mentions"]}
    suspect = sorted((k for k in links if k.status == "suspect" and k.mention in wrong), key=lambda k: k.work_order)
    ends = {"first_third": suspect[: len(suspect) // 3], "last_third": suspect[-(len(suspect) // 3) :]}
    return {"suspect": len(suspect)} | {
        end: sum(wrong[k.mention] for k in some) / len(some) for end, some in ends.items()
    }


def loaded(file):
    (catalogue := Catalogue()).load(file)
    return catalogue


def runs(folder, scratch):
    """Each row's table, label and figures."""
    gold, linked, unlinked = (
        json.loads((folder / "gold.json").read_bytes()),
        folder / "catalogue.ttl.gz",
        folder / "unlinked.ttl.gz",
    )
    parts = {"": None, ", tuned names": False, ", names set aside": True} if gold["authorities"] else {"": None}
    catalogue = loaded(linked)
    yield "Work list", "default", work_list(gold, catalogue.audit(out=scratch / "default").links)
    for label, part in parts.items():
        figures = score(gold, scratch / "default", part)
        yield from (
            (table, f"default{label}", figures) for table in ("Links", "Authorities")[: 1 + bool(gold["authorities"])]
        )
    catalogue.audit(rules="sudocqual", out=scratch / "blind")
    yield "Links", "sudocqual", score(gold, scratch / "blind")
    for semantics in ("groups", "local", "global") if unlinked.exists() else ():
        loaded(unlinked).cluster(semantics=semantics, out=scratch / semantics)
        for label, part in parts.items() if semantics == "groups" else [("", None)]:
            yield "Clusters", semantics + label, score(gold, scratch / semantics, part)
    for peer, script in PEERS.items():
        command = [sys.executable, BENCH / "peers" / script, linked, scratch / script]
        subprocess.run(command, check=True, capture_output=True)
        figures = score(gold, scratch / script)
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
