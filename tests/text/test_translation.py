import random
import re
from string import Formatter

import pytest
from loop_support import M, demo
from messages import extracted
from support import audited, authority, book, loaded, random_catalogue, shared

from sudocqual import Catalogue, InputError
from sudocqual.results.ledger import Ledger
from sudocqual.text.messages import _, number_of, packed, plural, sentence, unpacked
from sudocqual.text.translation import templates, translated


def names_in(template):
    return {name for _text, name, *_rest in Formatter().parse(template) if name}


def test_every_message_has_its_french_with_the_same_values():
    for message in extracted():
        forms = (message,) if isinstance(message, str) else message
        assert list(map(names_in, templates("fr")[number_of(forms[0])])) == list(map(names_in, forms)), message


def in_english(catalogue):
    """The stored reasons that keep an English word outside quotation marks."""
    with catalogue._store.read() as snapshot:
        ledger = Ledger.needed(snapshot)
        names = [ledger.name(key) for (key,) in ledger.select("key", "blocks").fetchall()]
    reasons = [row.link.reason for name in names for row in name.links]
    reasons += [reason for name in names for row in name.authorities for reason in row.decision.reasons]
    reasons += [new.reason for name in names for new in name.new_authorities]
    french = {translated(reason, "fr") for reason in reasons}
    assert french
    return {
        text for text in french if re.search(r"\b(?:the|and|is|in|of|it|with|to)\b|“", re.sub("«.*»|<.*>", "", text))
    }


@pytest.mark.parametrize("rules", ["default", "cores"])
def test_stored_reasons_can_be_had_in_french(tmp_path, rules):
    catalogue = demo()
    for verdict, key in (("same", "atlas"), ("different", "organs"), ("unsure", "songs"), ("new", "railways")):
        catalogue.review(verdict, M + key)
    for one in (catalogue, *(loaded(tmp_path, *random_catalogue(random.Random(seed))) for seed in range(6))):
        one.audit(rules=rules)
        assert in_english(one) == set()


@pytest.mark.long
def test_the_reasons_of_a_real_catalogue_can_too():
    (catalogue := Catalogue()).load(shared("bench/sudoc/catalogue.ttl.gz"))
    catalogue.audit()
    assert in_english(catalogue) == set()


def test_values_stay_as_they_are_and_plurals_are_french(tmp_path):
    link = audited(tmp_path, authority("a", birth=1966), book("x", link="a", issued=1952))["x"]
    assert link.reason == "The document was published in 1952, but the person was born in 1966."
    named = sentence(_("the document also names “{name}”", name="the {name} and the death"), "a user's own clause")
    stored = unpacked(str(named), packed(named))
    expected = "Le document nomme aussi « the {name} and the death » ; a user's own clause."
    assert " ".join(translated(stored, "fr").split()) == expected
    sizes = [translated(plural("{n:,} document", "{n:,} documents", n=n), "fr") for n in (0, 1, 1200)]
    assert sizes == ["0 document", "1 document", "1\u202f200 documents"]
    assert translated(unpacked("From another release.", [1, {}]), "fr") == "From another release."


def test_explain_and_the_report_in_french(tmp_path):
    (catalogue := demo()).audit(out=tmp_path, lang="fr")
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert '<html lang="fr">' in report
    assert "Audit des liens d’autorité" in report
    assert "Le document a paru en 1952, mais la personne est née en 1966." in report
    assert "ERRONÉ" in catalogue.explain(M + "atlas", lang="fr_FR")
    with pytest.raises(InputError, match="not a language"):
        catalogue.explain(M + "atlas", lang="de")
