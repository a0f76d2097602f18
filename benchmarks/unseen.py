"""The default rules on names that their model did not see, beside the targets.

Each name is decided with a model, and thresholds, fitted on the other folds; then again with a model that saw
nothing of the name's source.
"""

import tempfile
from collections import defaultdict
from functools import cache
from pathlib import Path

from labelled import (
    BENCH,
    FOLDS,
    SET_ASIDE,
    SOURCES,
    WEIGHTS,
    blocks_of,
    gold,
    is_left_out,
    model_without,
    on_all_cores,
    scorer,
)

from sudocqual import Catalogue
from sudocqual.evidence.model import model_text
from sudocqual.results.rows import as_row

_MADE = {
    **{"sure_precision": 0.993, "sure_recall": 0.88, "erroneous_precision": 0.95, "flag_f1": 0.78},
    **{"mended": 0.72, "proposed": 0.95, "calibration_error": 0.04},
}
_AUTHORITIES = {"duplicate_precision": 0.8, "duplicate_recall": 0.7, "mixed_precision": 0.65, "mixed_recall": 0.6}
TARGETS = {
    ("sudoc", "sudoc-2"): {"wrong_validated": 0, "bad": 1, "sure_recall": 0.84, "flag_f1": 0.85, "proposed": 0.88},
    ("sudoc",): {"good_share": 0.76},
    ("arnetminer",): _MADE | _AUTHORITIES | {"b3_f1": 0.88},
    ("qian",): _MADE | _AUTHORITIES | {"b3_f1": 0.91},
    ("yale",): _MADE | {"b3_f1": 0.91},
    ("qian-magnets",): _MADE | {"sure_precision": 0.99, "sure_recall": 0.85, "mended": 0.65},
}
AT_MOST = ("wrong_validated", "bad", "calibration_error")


@cache
def _unlinked(name):
    (catalogue := Catalogue()).load(BENCH / name / "unlinked.ttl.gz")
    return catalogue


def audited(part, model, rules=None):
    """By set and kind, the rows of the names that this part holds."""
    rows = defaultdict(dict)
    for name in WEIGHTS:
        examples = [example for example in blocks_of(name).examples if is_left_out(part, name, example)]
        for result in blocks_of(name).audited(examples, model, rules):
            rows[name, "links"] |= {link.mention: as_row(link) for link in result.links}
            rows[name, "authorities"] |= {one.authority: as_row(one) for one in result.authorities}
    return rows


def decided(part):
    model = model_without(part)
    rows = audited(part, model)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.json").write_text(model_text(model), encoding="utf-8")
        Path(folder, "persons.rules").write_text('include "persons".\nmodel "model.json".\n', encoding="utf-8")
        for name in WEIGHTS:
            if rows[name, "links"] and (BENCH / name / "unlinked.ttl.gz").exists():
                members = _unlinked(name).cluster(rules=Path(folder, "persons.rules")).members
                # Two folds' models may give one cluster id to different groups.
                rows[name, "clusters"] = {
                    one.mention: {"cluster": (part, one.cluster)}
                    for one in members
                    if one.mention in rows[name, "links"]
                }
    return dict(rows)


def figures(names, parts):
    def pooled(kind):
        return {key: row for part in parts for name in names for key, row in part.get((name, kind), {}).items()}

    links, authorities, clusters = pooled("links"), pooled("authorities"), pooled("clusters")
    mentions = [one for name in names for one in gold(name)["mentions"] if one["mention"] in links]
    records = [one for name in names for one in gold(name)["authorities"] if one["authority"] in authorities]
    found = scorer().score_links(mentions, links) | scorer().score_authorities(records, authorities)
    found |= scorer().score_clusters(mentions, clusters) if clusters else {}
    return found | {"good_share": found.get("good", 0) / len(mentions)}


def _cell(figure, value, target):
    is_met = value <= target if figure in AT_MOST else value >= target
    text = f"{value:.3f}" if isinstance(value, float) else str(value)
    return text if is_met else f"**{text}**"


def main():
    parts = [*range(FOLDS), *SOURCES]
    results = dict(zip(parts, on_all_cores(decided, parts), strict=True))
    print("A figure in bold misses its target.\n")
    print(f"| Set | Figure | Target | Out of fold | Names set aside | Source left out |\n{'|---' * 6}|")
    for names, targets in TARGETS.items():
        by_fold = figures(names, [results[fold] for fold in range(FOLDS)])
        aside = {} if names[0] in SOURCES["Sudoc"] else figures(names, [results[SET_ASIDE]])
        by_source = figures(names, [results[source] for source in SOURCES])
        for figure, target in targets.items():
            # One fold has too few duplicate and mixed authorities to judge by.
            columns = (by_fold, {} if figure in _AUTHORITIES else aside, by_source)
            cells = " | ".join(_cell(figure, one[figure], target) if one else "" for one in columns)
            print(f"| {' and '.join(names)} | {figure} | {'≤' if figure in AT_MOST else '≥'} {target} | {cells} |")


if __name__ == "__main__":
    main()
