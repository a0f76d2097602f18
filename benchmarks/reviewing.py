"""A scripted reviewer, who knows the labels, goes down the work list: by groups, and one document at a time.

An action is one decision, or one document taken out of a group's selection. Each name is audited again after each
decision, as in the workbench. The model is one that saw no Sudoc name.
"""

import math
import tempfile
from collections import Counter
from pathlib import Path

from labelled import BENCH, gold, model_without, on_all_cores

from sudocqual import Catalogue
from sudocqual.decisions.proposals import proposal_of
from sudocqual.evidence.model import model_text
from sudocqual.review.work_list import WorkList

SETS = ("sudoc", "sudoc-2")
SHARE = 0.9


def right_decision(link, label):
    """What the labels say to do with a link that the catalogue has."""
    if link.linked_to in label["right"]:
        return "same", link.linked_to
    proposed = proposal_of(link).authority
    return (
        ("same", proposed if proposed in label["right"] else label["right"][0])
        if label["right"]
        else ("different", link.linked_to)
    )


def listed(catalogue, work_list, labels):
    """The labelled links of each finding, the worst finding first."""
    with catalogue._store.read() as snapshot:
        findings = [entry.finding for entry in work_list.entries(snapshot)]
    links = ([row.link for row in one.links if row.link.linked_to and row.link.mention in labels] for one in findings)
    return list(filter(None, links))


def review(job):
    """The wrong links that are listed at first, and the actions that it takes to mend `SHARE` of them."""
    name, by_groups, rules = job
    labels = {one["mention"]: one for one in gold(name)["mentions"]}
    (catalogue := Catalogue()).load(BENCH / name / "catalogue.ttl.gz", workers=1)
    catalogue.audit(rules=rules, workers=1)
    findings = listed(catalogue, work_list := WorkList(), labels)
    wrong = {
        link.mention for links in findings for link in links if link.linked_to not in labels[link.mention]["right"]
    }
    mended, actions = set(), 0
    while findings and len(mended) < math.ceil(SHARE * len(wrong)):
        links = findings[0] if by_groups else findings[0][:1]
        decisions = {link.mention: right_decision(link, labels[link.mention]) for link in links}
        (verdict, authority), _ = Counter(decisions.values()).most_common(1)[0]
        chosen = [mention for mention, decision in decisions.items() if decision == (verdict, authority)]
        # The reviewer ticks the documents one by one if that is less work than unticking the others.
        actions += 1 + min(len(links) - len(chosen), len(chosen))
        catalogue.review(verdict, chosen, authority, reviewer="script")
        mended |= wrong.intersection(chosen)
        findings = listed(catalogue, work_list, labels)
    return len(wrong), len(mended), actions


def main():
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "model.json").write_text(model_text(on_all_cores(model_without, ["Sudoc"])[0]))
        (rules := Path(folder) / "unseen.rules").write_text('include "default".\nmodel "model.json".\n')
        jobs = [(name, by_groups, rules) for name in SETS for by_groups in (False, True)]
        results = dict(zip((job[:2] for job in jobs), on_all_cores(review, jobs), strict=True))
    print("| Set | Wrong links listed | Mended | Actions, one at a time | Mended | Actions, by groups | Ratio |")
    print("|---|---|---|---|---|---|---|")
    rows = {name: (*results[name, False], *results[name, True][1:]) for name in SETS}
    rows["both"] = tuple(map(sum, zip(*rows.values(), strict=True)))
    for name, figures in rows.items():
        print(f"| {name} | {' | '.join(map(str, figures))} | {figures[4] / figures[2]:.2f} |")


if __name__ == "__main__":
    main()
