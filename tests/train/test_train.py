"""Training on an invented catalogue, and the model's file."""

import hashlib
import json
import random
import subprocess
import sys

import numpy as np
import pytest
from support import DEMO, EX, authority, book, rows, rule_file, write

from sudocqual import Catalogue, InputError, RuleError
from sudocqual.evidence.model import BUNDLED, model_text, parse_model
from sudocqual.expertise.loading import load_expertise
from sudocqual.train import boosting, links

pytestmark = pytest.mark.xdist_group("train")


def word(rng):
    return "".join(rng.choice("bcdfglmnprstv") + rng.choice("aeiou") for _ in range(4))


def namesakes(rng, names):
    """Invented persons, three to a name, each with a team and a field. A tenth of the links are wrong."""
    parts, right, common = [], {}, [word(rng) for _ in range(12)]
    for number in range(names):
        name, persons = f"{word(rng).title()}, {word(rng).title()}", [f"p{number}x{n}" for n in range(3)]
        for person in persons:
            team, field = [f"{word(rng).title()}, Ada" for _ in range(6)], [word(rng) for _ in range(10)]
            titles = [" ".join(rng.sample(field, 2) + rng.sample(common, 2)) for _ in range(rng.randint(3, 9))]
            parts.append(authority(person, name, source=titles[0] if rng.random() < 0.5 else None))
            for place, title in enumerate(titles):
                link = rng.choice(persons) if rng.random() < 0.15 else person
                parts.append(book(f"{person}b{place}", name, link, rng.sample(team, rng.randint(0, 2)), title=title))
                right[f"{EX}{person}b{place}"] = EX + person
    return parts, right


@pytest.fixture(scope="module", autouse=True)
def small_forests():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(links, "_LINKINGS", 3)
        patch.setattr(links, "_LINKS", boosting.Shape(30, 3, 0.3, 20))
        yield


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("train")
    parts, right = namesakes(random.Random(0), 15)
    (corrected := folder / "corrected.csv").write_text(
        "mention,authority\n" + "".join(f"{m},{a}\n" for m, a in right.items())
    )
    (catalogue := Catalogue()).load(write(folder / "catalogue.ttl", *parts))
    return catalogue, right, folder, catalogue.train(corrected, out=folder / "model")


@pytest.mark.long
def test_it_gives_cross_validated_figures_beside_the_bundled_models(trained):
    _, right, folder, training = trained
    figures = json.loads((folder / "model" / "training.json").read_bytes())
    assert figures == training.figures
    assert (figures["mentions"], figures["names"]) == (len(right), 15)
    for model in ("trained", "bundled"):
        assert figures[model]["sure_precision"] > 0.97 and figures[model]["flag_recall"] > 0.5
    assert figures["trained"] != figures["bundled"]


@pytest.mark.long
def test_a_rule_file_names_the_model_and_the_run_has_its_hash(trained):
    catalogue, _, folder, _ = trained
    usual, own = catalogue.audit(), catalogue.audit(rules=folder / "model" / "model.rules")
    digest = hashlib.sha256((folder / "model" / "model.json").read_bytes()).hexdigest()
    assert (own.summary["run"]["model"], own.summary["run"]["model_sha256"]) == ("model.json", digest)
    assert own.summary["run"]["names_decided"] == own.summary["run"]["names"]
    assert [link.link_probability for link in own.links] != [link.link_probability for link in usual.links]
    query = (
        f"SELECT ?hash {{ GRAPH ?run {{ <{own.summary['run']['iri']}> prov:used [ a sq:Model ; sq:sha256 ?hash ] }} }}"
    )
    assert rows(catalogue, query) == [{"hash": digest}]


@pytest.mark.long
def test_reviews_that_say_the_same_give_the_same_model(trained):
    _, right, folder, training = trained
    (catalogue := Catalogue()).load(folder / "catalogue.ttl")
    sheet = folder / "decisions.csv"
    sheet.write_text("mention,decision,decision_about\n" + "".join(f"{m},same,{a}\n" for m, a in right.items()))
    catalogue.import_reviews(sheet, reviewer="invented")
    assert catalogue.train().model == training.model


@pytest.mark.long
def test_another_seed_gives_other_faults_but_the_same_groups(trained):
    catalogue, _, folder, training = trained
    first, second = json.loads(training.model), json.loads(catalogue.train(folder / "corrected.csv", seed=1).model)
    assert [first[stage] == second[stage] for stage in ("pairs", "groups", "links", "strangers")] == [
        True,
        True,
        False,
        False,
    ]


@pytest.mark.parametrize("names", [1, 4])
def test_too_little_data_is_refused_and_nothing_is_written(tmp_path, names):
    parts, right = namesakes(random.Random(1), names)
    (tmp_path / "c.csv").write_text("mention,authority\n" + "".join(f"{m},{a}\n" for m, a in right.items()))
    (catalogue := Catalogue()).load(write(tmp_path / "catalogue.ttl", *parts))
    with pytest.raises(InputError, match=f"too little to train on: {len(right)} corrected mentions, and {names} name"):
        catalogue.train(tmp_path / "c.csv", out=tmp_path / "out")
    with pytest.raises(InputError, match="0 reviewed mentions"):
        catalogue.train()
    with pytest.raises(RuleError, match="uses no model"):
        catalogue.train(tmp_path / "c.csv", rules="sudocqual")
    assert not (tmp_path / "out").exists()


def test_the_copied_trees_give_the_librarys_scores_also_for_missing_values():
    rng = np.random.default_rng(0)
    features = {name: rng.normal(size=2000) for name in "ab"}
    labels = features["a"] + rng.normal(size=2000) / 4 > 0
    features["b"][labels & (rng.random(2000) < 0.5)] = np.nan
    trees = boosting.fit_trees(features, labels, np.ones(2000), {"a": 1, "b": 0}, boosting.Shape(30, 3, 0.3, 20), 0)
    cases = {"a": np.array([-2, 2, -0.1, -0.1]), "b": np.array([0, 0, 0, np.nan])}
    low, high, plain, missing = trees.probabilities(cases)
    assert low < 0.05 < 0.95 < high and plain < 0.5 < missing
    first, second = (trees.contributions({name: values[n:] for name, values in cases.items()}) for n in (0, 1))
    assert sum(second.values()) - sum(first.values()) == pytest.approx(np.diff(trees.log_odds(cases))[0])


def test_the_bundled_model_is_small_and_is_written_back_as_it_was_read():
    text = BUNDLED.read_text(encoding="utf-8")
    assert model_text(parse_model(text)) == text
    assert len(text) < 500_000


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: "", "was not written by sudocqual train"),
        (lambda text: "[]", "was not written by sudocqual train"),
        (lambda text: text[:5000], "it is damaged"),
        (lambda text: text.replace('"sudocqual_model":2', '"sudocqual_model":3'), "it has the format 3"),
        (lambda text: text.replace('"years apart"', '"shoe size"'), "the feature “shoe size”"),
        (lambda text: text.replace('"columns":[[', '"columns":[[900', 1), "it is damaged"),
        (lambda text: text.replace('"sure_from":', '"sure_from":-', 1), "it is damaged"),
    ],
)
def test_a_model_that_cannot_be_used_is_refused_with_its_line(tmp_path, damage, message):
    (tmp_path / "m.json").write_text(damage(BUNDLED.read_text(encoding="utf-8")), encoding="utf-8")
    with pytest.raises(RuleError, match=f"my.rules, line 2: .*m.json cannot be used as a model: .*{message}"):
        load_expertise(rule_file(tmp_path, 'include "default".\nmodel "m.json".'))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("set sure_form 0.9.", "there is no setting 'sure_form'. Did you mean 'sure_from'?"),
        ("set sure_from 90.", "sure_from must be a number from 0 to 1"),
        ("set neighbours 2.5.", "neighbours must be a whole number"),
        ("set sure_from high.", "a number such as 3 or 0.5"),
    ],
)
def test_a_wrong_setting_is_refused_with_its_line(tmp_path, line, message):
    with pytest.raises(RuleError, match=f"line 2: .*{message}"):
        load_expertise(rule_file(tmp_path, f'include "default".\n{line}'))


def test_an_audit_does_not_import_the_library_that_fits():
    code = f"import sys, sudocqual; c = sudocqual.Catalogue(); c.load({str(DEMO)!r}); c.audit(); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "sudocqual.evidence.weighing" in modules and "sklearn" not in modules
