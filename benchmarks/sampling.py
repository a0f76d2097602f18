"""Does the interval of `quality` hold the true rate, and is it narrower than a simple random sample's?

Each set is audited once. A scripted reviewer, who knows the labels, then answers seeded draws, which are made and
added up by the functions that `sample` and `quality` use. The simple random sample has the same size and the same
exact interval. Only the links that have a label are drawn from.

With a folder as its argument, it keeps each set's links.jsonl there, and audits only the sets that it lacks.
"""

import sys
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from labelled import BENCH, gold

from sudocqual import Catalogue
from sudocqual.quality.drawing import allocate, draw, populations_of, stratum_of
from sudocqual.quality.intervals import Counts, estimate
from sudocqual.results.rows import link_of

SETS = ("sudoc-2", "acl", "gutenberg-2016", "tib")
DRAWS, SIZE = 200, 400


def audited_links(name, folder):
    if not (path := folder / name / "links.jsonl").exists():
        (catalogue := Catalogue()).load(BENCH / name / "catalogue.ttl.gz")
        catalogue.audit(out=path.parent)
    with path.open(encoding="utf-8") as lines:
        return [link for link in map(link_of, lines) if link.linked_to]


def answered(mentions, size, seed, wrong):
    found = sum(mention in wrong for mention in draw(mentions, size, seed))
    return Counts(len(mentions), size, size - found, found)


def simulate(links, wrong, size=SIZE, draws=DRAWS):
    """`wrong` are the mentions whose links are. Gives how often the interval holds, and two mean widths."""
    by_stratum = defaultdict(list)
    for link in links:
        by_stratum[stratum_of(link)].append(link.mention)
    sizes, everything = allocate(populations_of(links), size), [link.mention for link in links]
    ours, simple = [], []
    for seed in range(draws):
        ours.append(estimate([answered(by_stratum[stratum], sizes[stratum], seed, wrong) for stratum in sizes]))
        simple.append(estimate([answered(everything, size, seed, wrong)]))
    held = fmean(interval.number_low <= len(wrong) <= interval.number_high for interval in ours)
    return held, *(fmean(interval.high - interval.low for interval in intervals) for intervals in (ours, simple))


def without_model(link):
    """As if the audit had given statuses alone."""
    return replace(link, link_probability=None, worth_a_look=False)


def main(folder):
    print("| Set | Links | Wrong | Strata by | Interval holds | Mean width | Simple random | Ratio |")
    print("|---|---|---|---|---|---|---|---|")
    for name in SETS:
        right = {label["mention"]: label["right"] for label in gold(name)["mentions"]}
        links = [link for link in audited_links(name, folder) if link.mention in right]
        wrong = {link.mention for link in links if link.linked_to not in right[link.mention]}
        for strata, told in (("status and probability", links), ("status alone", list(map(without_model, links)))):
            held, width, simple = simulate(told, wrong)
            figures = f"{held:.1%} | {width:.2%} | {simple:.2%} | {width / simple:.2f}"
            print(f"| `{name}` | {len(links):,} | {len(wrong) / len(links):.2%} | {strata} | {figures} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(sys.argv[1] if sys.argv[1:] else temporary))
