"""The default rules on names that their model did not see, beside the targets.

Each name is decided with models, and thresholds, fitted on the other folds with three seeds; then again with a model
that saw nothing of the name's source.
"""

import tempfile
from collections import defaultdict
from functools import cache
from pathlib import Path
from statistics import mean

from labelled import (
    BENCH,
    FOLDS,
    SOURCES,
    WEIGHTS,
    blocks_of,
    gold,
    is_left_out,
    models_without,
    on_all_cores,
    scorer,
)

from sudocqual import Catalogue
from sudocqual.evidence.model import model_text
from sudocqual.results.rows import as_row

SEEDS = (0, 1, 2)
ANY = (None, None)
"""For a figure that is printed with no target."""


def at_least(value):
    return value, None


def at_most(value):
    return None, value


def _with_real_faults(validated, recall, worst):
    return {
        "wrong_validated_share": at_most(validated),
        "sure_recall": at_least(recall),
        "in_worst_5pct": at_least(worst),
        "estimate_ratio": (0.4, 2.5),
        "sure_precision": ANY,
        "flag_f1": ANY,
    }


def _duplicates(precision, recall):
    return {"duplicate_precision": at_least(precision), "duplicate_recall": at_least(recall)}


def _with_made_faults(recall, b_cubed=None):
    clusters = {"b3_f1": at_least(b_cubed)} if b_cubed else {}
    return {
        "sure_precision": at_least(0.993),
        "sure_recall": at_least(recall),
        "flag_f1": ANY,
        "proposed": ANY,
    } | clusters


_RECORDS = dict.fromkeys(("duplicate_precision", "duplicate_recall", "mixed_precision", "mixed_recall"), ANY)
TARGETS = {
    ("acl",): _with_real_faults(0.25, 0.85, 0.65) | {"flag_f1": at_least(0.25)} | _duplicates(0.9, 0.65),
    ("gutenberg-2016",): _with_real_faults(0.2, 0.75, 0.4) | _duplicates(0.85, 0.5),
    ("tib",): _with_real_faults(0.12, 0.7, 0.58) | {"flag_f1": at_least(0.45)},
    ("sudoc", "sudoc-2"): {
        "wrong_validated": at_most(0),
        "bad": at_most(1),
        "sure_recall": at_least(0.8),
        "flag_f1": at_least(0.85),
        "proposed": ANY,
    },
    ("arnetminer",): _with_made_faults(0.78, 0.866) | _RECORDS,
    ("qian",): _with_made_faults(0.84, 0.883) | _RECORDS,
    ("yale",): _with_made_faults(0.805, 0.868),
    ("qian-magnets",): _with_made_faults(0.81),
}
"""The least and the most that each figure may be."""
IN_EVERY_SEED = ("wrong_validated", "bad")
RECALL_BETWEEN_SEEDS = 0.02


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


def clustered(part, model, rows):
    """The same for the clusters of the mentions in `rows`."""
    clusters = {}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.json").write_text(model_text(model), encoding="utf-8")
        Path(folder, "persons.rules").write_text('include "persons".\nmodel "model.json".\n', encoding="utf-8")
        for name in WEIGHTS:
            if rows[name, "links"] and (BENCH / name / "unlinked.ttl.gz").exists():
                members = _unlinked(name).cluster(rules=Path(folder, "persons.rules")).members
                # Two folds' models may give one cluster id to different groups.
                clusters[name, "clusters"] = {
                    one.mention: {"cluster": (part, one.cluster)}
                    for one in members
                    if one.mention in rows[name, "links"]
                }
    return clusters


def decided(part):
    """The rows for each seed. A source is left out with the first seed only."""
    models = models_without(part, SEEDS if isinstance(part, int) else SEEDS[:1])
    by_seed = [audited(part, model) for model in models]
    clusters = clustered(part, models[0], by_seed[0])  # No seed changes a group.
    return [dict(rows) | clusters for rows in by_seed]


def figures(names, parts):
    def pooled(kind):
        return {key: row for part in parts for name in names for key, row in part.get((name, kind), {}).items()}

    links, authorities, clusters = pooled("links"), pooled("authorities"), pooled("clusters")
    mentions = [one for name in names for one in gold(name)["mentions"]]
    records = [one for name in names for one in gold(name)["authorities"]]
    found = scorer().score_links(mentions, links) | scorer().score_authorities(records, authorities)
    found |= scorer().score_clusters(mentions, clusters) if clusters else {}
    return found | {"wrong_validated_share": found["wrong_validated"] / found["wrong_links"]}


def _number(value):
    return f"{value:.3f}" if isinstance(value, float) else str(value)


def _in_bold_unless(is_met, text):
    return text if is_met else f"**{text}**"


def _meets(value, target):
    least, most = target
    return (least is None or value >= least) and (most is None or value <= most)


def _target_in_words(target):
    least, most = target
    if least is not None and most is not None:
        return f"{least} to {most}"
    return f"≥ {least}" if least is not None else f"≤ {most}" if most is not None else ""


def _row(figure, target, by_seed, by_source):
    values = [one[figure] for one in by_seed]
    judged = max(values) if figure in IN_EVERY_SEED else mean(values)
    is_steady = figure != "sure_recall" or max(values) - min(values) <= RECALL_BETWEEN_SEEDS
    return [
        figure,
        _target_in_words(target),
        _in_bold_unless(_meets(judged, target), _number(mean(values))),
        _in_bold_unless(is_steady, f"{_number(min(values))} to {_number(max(values))}"),
        _number(by_source[figure]),
    ]


def main():
    parts = [*range(FOLDS), *SOURCES]
    results = dict(zip(parts, on_all_cores(decided, parts), strict=True))
    print(f"Bold marks a missed target, or a recall that moves by over {RECALL_BETWEEN_SEEDS} between seeds.\n")
    print(f"| Set | Figure | Target | Out of fold | Range of three seeds | Source left out |\n{'|---' * 6}|")
    for names, targets in TARGETS.items():
        by_seed = [figures(names, [results[fold][seed] for fold in range(FOLDS)]) for seed in SEEDS]
        by_source = figures(names, [results[source][0] for source in SOURCES])
        for figure, target in targets.items():
            print(f"| {' and '.join(names)} | {' | '.join(_row(figure, target, by_seed, by_source))} |")


if __name__ == "__main__":
    main()
