"""Alignment on labelled pairs, and on wrong links that are planted: align.py [SHARED_FOLDER [CACHE_FOLDER]].

The folder holds bench/align, bench/score_align.py and catalogues/. Each set is cut in two by a checksum of the IdRef
id. The rules were written on the first half, so the second gives the figures to quote. The rules for bodies have
since been mended on the second half too. Loading the ancient files takes most of the time: CACHE_FOLDER keeps their
stores for the next run.
"""

import json
import random
import sys
import tempfile
import zlib
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path

from sudocqual import Catalogue
from sudocqual.align.describing import forms_of, stated_ids
from sudocqual.align.expertise import load_rules
from sudocqual.align.matching import Matcher
from sudocqual.align.sides import Side
from sudocqual.blocks.indexing import indexed
from sudocqual.model import silent
from sudocqual.store.transactions import Store

SHARED = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "shared"
PAIRS = SHARED / "bench" / "align"
sys.path.insert(0, str(SHARED / "bench"))
from score_align import score_alignment, short  # noqa: E402

SETS = {
    "ancient": [SHARED / "catalogues" / f"{file}-rdf" for file in ("idref", "databnf", "gnd")],
    **{name: [PAIRS / f"{name}-{file}.ttl.gz" for file in ("idref", "gnd", "rero")] for name in ("modern", "bodies")},
}
HALVES = {"first": {0}, "second": {1}, "both": {0, 1}}
MOVED_SHARE = 0.1
SEED = 1


def half_of(id):
    return zlib.crc32(id.encode()) % 2


def store_of(path, cache):
    if not (folder := cache / path.name).exists():
        Catalogue(folder).load(path)
    return folder


def score_half(name, halves, out, scratch):
    """The whole files are aligned, and only the scoring keeps to one half."""
    labelled = [line for line in (PAIRS / f"{name}.tsv").read_text(encoding="utf-8").splitlines() if "idref:" in line]
    kept = [line for line in labelled if half_of(next(id for id in line.split() if id.startswith("idref:"))) in halves]
    (scratch / "pairs.tsv").write_text("\n".join(kept), encoding="utf-8")
    lines = (out / "alignments.jsonl").read_text(encoding="utf-8").splitlines()
    kept = [line for line in lines if half_of(short(json.loads(line)["authority"])) in halves]
    (scratch / "alignments.jsonl").write_text("\n".join(kept), encoding="utf-8")
    return score_alignment(scratch / "pairs.tsv", "idref", scratch)


def namesakes_in(side):
    """For each record, the others of its file that share a form of name with it."""
    forms = {iri: forms_of(side.record(iri)) for iri in side.file.all_iris()}
    bearers = defaultdict(set)
    for iri in forms:
        for form in forms[iri]:
            bearers[form].add(iri)
    return {iri: sorted({other for form in forms[iri] for other in bearers[form]} - {iri}) for iri in forms}


class Planted(Side):
    """The catalogue's side, with a tenth of its links to the other files moved to a namesake."""

    def __init__(self, index, blind, namesakes):
        super().__init__("planted", index.own_file, index, blind)
        self.moves = {}
        links = [(iri, id) for iri in index.own_file.all_iris() for id in stated_ids(self.record(iri))]
        links = [(iri, id) for iri, id in links if id in namesakes]
        chance = random.Random(SEED)
        for iri, id in chance.sample([link for link in links if namesakes[link[1]]], round(MOVED_SHARE * len(links))):
            self.moves[iri, id] = chance.choice(namesakes[id])

    def record(self, iri):
        record = super().record(iri)
        ids = [self.moves.get((iri, id), id) for id in stated_ids(record)]
        record.remove("sq:otherId")
        record.remove("sq:rejectedId")
        record.add_iris("sq:otherId", ids)
        return record


def planted_links(stores, blind):
    """For each stated link to a record of the other files: its half, whether it was moved, and its status."""
    with ExitStack() as stack:
        ours, *theirs = (stack.enter_context(indexed(Store(store)))[1] for store in stores)
        others = [Side(str(number), index.own_file, index, blind) for number, index in enumerate(theirs)]
        namesakes = {iri: like for side in others for iri, like in namesakes_in(side).items()}
        local = Planted(ours, blind, namesakes)
        moved = {(iri, target) for (iri, _old), target in local.moves.items()}
        matcher = Matcher(local, ours.own_file.all_iris(), others, load_rules("align", "align-bodies"))
        return [
            (half_of(short(alignment.authority)), (alignment.authority, link.target) in moved, link.status)
            for alignment in matcher.alignments(silent)
            for link in alignment.stated
            if link.target in namesakes
        ]


def flagged(statuses):
    number = sum(status in ("erroneous", "suspect") for status in statuses)
    return (
        f"{number} of {len(statuses)} ({number / max(len(statuses), 1):.1%}), {statuses.count('erroneous')} erroneous"
    )


def main():
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        cache = Path(sys.argv[2]) if sys.argv[2:] else scratch
        print("| Set | Half | Matches | Precision | Recall | Offered |\n|---|---|---|---|---|---|")
        for name, files in SETS.items():
            local, *others = (store_of(file, cache) for file in files)
            Catalogue(local).align(*others, blind=True, out=scratch / name)
            for half, halves in HALVES.items():
                figures = score_half(name, halves, scratch / name, scratch).values()
                print(f"| {name} | {half} | {' | '.join(map(str, figures))} |", flush=True)
        print("\n| Other ids | Half | Moved links flagged | Other links flagged |\n|---|---|---|---|")
        for blind in (False, True):
            links = planted_links([store_of(file, cache) for file in SETS["ancient"]], blind)
            for half, halves in HALVES.items():
                moved = [status for part, is_moved, status in links if part in halves and is_moved]
                others = [status for part, is_moved, status in links if part in halves and not is_moved]
                print(
                    f"| {'unused' if blind else 'used'} | {half} | {flagged(moved)} | {flagged(others)} |", flush=True
                )


if __name__ == "__main__":
    main()
