import pytest
from support import EX, ROOT, audited, authority, book, by_key, loaded, rule_file

from sudocqual import Catalogue, RuleError, bundled
from sudocqual.expertise.loading import load_expertise

TITLE = "Songs of the salt marshes"
SEED = "[seed] linkID(X, Y, always) :- source(X, Y, cited).\n"
POEMS = {"genre": "Literary", "language": "fre", "others": ["Quorrin, Maël"], "issued": 1970}


def only(folder, name):
    """One bundled rule, as it stands in its file, with a rule to enrich the authority."""
    rules = load_expertise("sudocqual").rules
    (rule,) = (rule for rule in rules.identity + rules.difference if rule.name == name)
    return rule_file(folder, f"{SEED}[{name}] {rule.text}")


@pytest.mark.parametrize(
    ("mention", "seed", "fires"),
    [
        ({}, {}, True),
        ({"name": "Valdrenne, O."}, {}, False),
        ({"language": "ger"}, {}, False),
        ({"issued": 2010}, {}, False),
        ({"issued": None}, {}, False),
        ({"others": ["Ozanvel, Tibor"]}, {}, False),
        ({"genre": "NonFiction"}, {}, False),
        ({}, {"genre": "NonFiction"}, False),
    ],
)
def test_the_papers_identity_rule_needs_each_condition(tmp_path, mention, seed, fires):
    link = audited(
        tmp_path,
        authority("a", birth=1931, death=2004, source=TITLE),
        book("seed", title=TITLE, **POEMS | seed),
        book("x", **POEMS | mention),
        rules=only(tmp_path, "literary-partner"),
    )["x"]
    assert (link.same_as, link.certainty) == ((EX + "a", "verylikely") if fires else (None, "unknown"))


@pytest.mark.parametrize(
    ("name", "issued", "fires"),
    [("Valdrenne, O.", 1920, True), ("Valdrenne, Odile", 1920, False), ("Valdrenne, O.", 1970, False)],
)
def test_the_papers_difference_rule(tmp_path, name, issued, fires):
    rules = only(tmp_path, "other-name-too-early")
    link = audited(tmp_path, authority("a", birth=1931), book("x", name, issued=issued), rules=rules)["x"]
    assert (link.different_from, link.certainty) == (((EX + "a",), "always") if fires else ((), "unknown"))


@pytest.mark.parametrize(
    ("body", "fires"),
    [
        ("name(X, Y, same)", True),
        ("name(X, Y, distant)", True),
        ("name(X, Y, different)", False),
        ("not name(X, Y, different)", True),
        ("life(X, Y, possible)", True),
        ("life(X, Y, never)", False),
        ("life(Y, X, possible)", False),
        ("language(X, Y, same)", False),
        ("not language(X, Y, same)", False),
        ("not literary(X)", False),
        ("not oneLanguage(X, Y)", True),
        ("reversed(Y, X)", True),
        ("reversed(X, Y)", False),
    ],
)
def test_inheritance_negation_and_missing_attributes(tmp_path, body, fires):
    helpers = "oneLanguage(A, B) :- language(A, B, same).\nreversed(A, B) :- ra(A), life(B, A, compatible).\n"
    rules = rule_file(tmp_path, f"{helpers}[r] linkID(X, Y, always) :- {body}.")
    link = audited(tmp_path, authority("a", birth=1931), book("x", issued=1970), rules=rules)["x"]
    assert (link.status == "missing") == fires


def test_a_scale_and_thresholds_of_ones_own(tmp_path):
    text = "scale sure > fair > weak > faint.\nthresholds {}.\n[r] linkID(X, Y, weak) :- name(X, Y, same)."
    for thresholds, status in (("sure > fair > weak", "suggested"), ("sure > weak > faint", "missing")):
        link = audited(tmp_path, authority("a"), book("x"), rules=rule_file(tmp_path, text.format(thresholds)))["x"]
        assert (link.status, link.certainty) == (status, "weak")


def test_an_included_rule_is_replaced_or_dropped(tmp_path):
    parts = authority("a", source=TITLE), book("x", title=TITLE)
    replaced = 'include "default".\n[cited-source] linkID(X, Y, verylikely) :- source(X, Y, cited).'
    assert audited(tmp_path, *parts)["x"].certainty == "always"
    assert audited(tmp_path, *parts, rules=rule_file(tmp_path, replaced))["x"].certainty == "verylikely"
    dropped = rule_file(tmp_path, 'include "default".\ndrop [cited-source].')
    assert audited(tmp_path, *parts, rules=dropped)["x"].rule == "strong-evidence"


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ("[r] linkID(X, Y, always) :- titel(X, Y, same).", "Did you mean 'title'?"),
        ("[r] linkID(X, Y, always) :- name(X, Y, clsoe).", "Did you mean 'close'?"),
        ("[r] linkID(X, Y, veryLikely) :- name(X, Y, same).", "Did you mean 'verylikely'?"),
        ("[r] linkId(X, Y, always) :- name(X, Y, same).", "Did you mean 'linkID'?"),
        ("[r] linkID(X, Y, always) :- not_name(X, Y, same).", "Did you mean 'not name'?"),
        ("[r] linkID(X, Y, always) :- name(X, Z, same).", "'Z' is not a variable of the head"),
        ("[r] linkID(X, Y, always) :- name(X, Y).", "one of: same, close"),
        ("[r] linkID(X, Y, always) :- literary(X, Y).", "write literary(X)"),
        ("[r] linkID(X, Y) :- name(X, Y, same).", "linkID(X, Y, certainty)"),
        ("linkID(X, Y, always) :- name(X, Y, same).", "needs a name"),
        ("[r] linkID(X, Y, always) :- name(X, Y, same)\n\n% Next\n[s] linkDI(X, Y, always) :- rc(X).", "full stop"),
        ("[r] linkID(X, Y, always) :- name(X, Y, same)", "full stop"),
        ("[r] linkID(X, Y, always) : name(X, Y, same).", "':-'"),
        ("# A comment", "starts with %"),
        ("[seed] linkDI(X, Y, always) :- rc(X).", "already on line 1"),
        ("loop(X) :- loop(X).", "recursive"),
        ("title(X, Y) :- rc(X).", "another name"),
        ("thresholds likely > always > plausible.", "strongest first"),
        ("thresholds always > likly > plausible.", "Did you mean 'likely'?"),
        ("scale always > maybe.", "needs its own 'thresholds"),
        ('inclued "default".', "Did you mean 'include'?"),
        ('include "defualt".', "Did you mean 'default'?"),
        ('include "my.rules".', "includes itself"),
        ('use "nothing.py".', "there is no file"),
        ("drop [sead].", "Did you mean 'seed'?"),
    ],
)
def test_a_mistake_gets_its_line_and_a_suggestion(tmp_path, mistake, message):
    with pytest.raises(RuleError) as raised:
        load_expertise(rule_file(tmp_path, f"{SEED}\n{mistake}\n"))
    assert "my.rules, line 3: " in str(raised.value)
    assert message in str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_rule_file_saved_on_windows(tmp_path, encoding):
    text = (bundled.RULES / "sudocqual.rules").read_text(encoding="utf-8")
    (tmp_path / "my.rules").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load_expertise(tmp_path / "my.rules").sha256 == load_expertise("sudocqual").sha256


def test_the_worked_example_adds_an_attribute_a_criterion_and_a_rule():
    catalogue = Catalogue()
    catalogue.load(ROOT / "examples/isbn/catalogue.ttl")
    assert by_key(catalogue.audit())["paperback-1"].status == "suggested"
    link = by_key(catalogue.audit(rules=ROOT / "examples/isbn/isbn.rules"))["paperback-1"]
    assert (link.status, link.rule) == ("missing", "same-isbn")
    assert "000000002" in link.reason
    assert "[same-isbn]" in catalogue.explain(link.mention)


def extension(folder, body, reads="[]"):
    header = f"from sudocqual.extend import *\n@criterion('mine', values=['yes'], reads={reads})\ndef mine(x, y):\n"
    (folder / "mine.py").write_text(f"{header}    {body}\n")
    return rule_file(folder, 'use "mine.py".\n[r] linkID(X, Y, always) :- name(X, Y, same), mine(X, Y, yes).')


def test_a_criterion_is_computed_only_when_a_rule_gets_to_it(tmp_path):
    rules = extension(tmp_path, "return 1 / 0")
    assert audited(tmp_path, authority("a"), book("x", "Valdrenne, O."), rules=rules)["x"].status == "suggested"
    with pytest.raises(RuleError, match=r"'mine' failed on .*ZeroDivisionError"):
        audited(tmp_path, authority("a"), book("x"), rules=rules)


def test_only_the_attributes_that_rules_need_are_queried(tmp_path):
    needed = load_expertise(rule_file(tmp_path, "[r] linkID(X, Y, always) :- venue(X, Y, same).")).attributes
    assert "venue" in needed
    assert "publisher" not in needed


@pytest.mark.parametrize(
    ("body", "reads", "message"),
    [
        ("return Finding('maybe')", "[]", "declared value"),
        ("return x['venues']", "[]", "not listed in reads"),
        ("return None", "['venuse']", "Did you mean 'venues?'"),
        ("return (", "[]", r"mine\.py, line 4: SyntaxError"),
    ],
)
def test_a_mistake_in_a_users_criterion(tmp_path, body, reads, message):
    with pytest.raises(RuleError, match=message):
        loaded(tmp_path, authority("a"), book("x")).audit(rules=extension(tmp_path, body, reads))


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT ?document ?value\n{ ?document no:isbn ?value }", "line 2"),
        ("SELECT ?a ?b { ?a sq:name ?b }", r"SELECT \?reference \?value"),
        ("#+ clean: isued\nSELECT ?document ?value { ?document sq:x ?value }", "Did you mean 'issued'"),
    ],
)
def test_a_mistake_in_a_users_attribute(tmp_path, query, message):
    (tmp_path / "mine.rq").write_text(query)
    with pytest.raises(RuleError, match=message):
        load_expertise(rule_file(tmp_path, f'use "mine.rq".\n{SEED}'))
