"""`link` on bench/sudoc, each labelled mention's document held out in turn."""

import json
from dataclasses import asdict, replace

from labelled import BENCH, model_without

from sudocqual import Catalogue
from sudocqual.blocks.attributes import read_references
from sudocqual.evaluate.answers import answer_in
from sudocqual.evaluate.scores import GRADES, Correction, figures
from sudocqual.expertise.loading import load_expertise
from sudocqual.link.ranking import MODES


def held_out(catalogue, rules, gold):
    """Unlike `evaluate`, which audits each name once, this audits it again without each document."""
    expertise = load_expertise(rules, "link")
    if expertise.rules.model:  # The bundled one has seen these names.
        expertise = replace(expertise, rules=replace(expertise.rules, model=model_without("Sudoc")))
    with catalogue._linker(expertise) as linker:
        mentions = {
            mention.iri: mention for mention in read_references(linker.snapshot.rdf, expertise.attributes.values())[0]
        }
        for one in gold:
            new = mentions[one["mention"]]
            ranking = linker.rank(new, "AL1", unseen=new.document)
            yield new.iri, (Correction(frozenset(one["right"])), answer_in(asdict(ranking)))


def main(folder):
    gold = json.loads((folder / "gold.json").read_bytes())["mentions"]
    (catalogue := Catalogue()).load(folder / "catalogue.ttl.gz")
    found = {rules: figures(dict(held_out(catalogue, rules, gold))) for rules in ("sudocad", "default")}
    print(f"| Rules | Mode | {' | '.join(GRADES)} |\n{'|---' * 6}|")
    for rules, figure in found.items():
        for mode in MODES:
            shares = (f"{figure['links'][mode][grade] / len(gold):.1%}" for grade in GRADES)
            print(f"| {rules} | {mode} | {' | '.join(shares)} |")
    print("\n| Rules | Recall | Precision | Relevance |\n|---|---|---|---|")
    for rules, figure in found.items():
        print(f"| {rules} | {' | '.join(f'{value:.1%}' for value in figure['decision_aid'].values())} |")


if __name__ == "__main__":
    main(BENCH / "sudoc")
