"""The workbench has words for what it shows."""

import re

from support import ROOT

from sudocqual.agents.types import NAMINGS
from sudocqual.expertise.loading import load_expertise
from sudocqual.text.words import word_rows

STATIC = ROOT / "sudocqual" / "server" / "static"


def keys_in(name):
    return set(re.findall(r'(?m)^  "?([^":\n]+)"?: \[', (STATIC / name).read_text(encoding="utf-8")))


def test_each_role_and_each_rule_on_links_has_words():
    rule_sets = [load_expertise("default").for_naming(naming).rules for naming in NAMINGS.values()]
    names = {rule.name for rules in rule_sets for rule in (*rules.identity, *rules.difference)}
    names |= {row[0] for row in word_rows("relators")}
    assert sorted(names - keys_in("terms.js")) == []


def test_each_word_that_a_script_asks_for_is_there():
    scripts = "".join(path.read_text(encoding="utf-8") for path in STATIC.glob("*.js"))
    asked = set(re.findall(r'\b(?:t|count)\("([^"]+)"', scripts))
    assert len(asked) > 100
    assert sorted(asked - keys_in("words.js")) == []
