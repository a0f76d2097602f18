"""The manual covers what the product has, and its examples work."""

import re

import pytest
import reference
from support import EX, ROOT, audited, authority, book, rule_file

from sudocqual import extend
from sudocqual.blocks.attributes import bundled_attributes
from sudocqual.blocks.cleaners import CLEANERS
from sudocqual.cores import criteria as cores_criteria
from sudocqual.criteria.builtin import BUILTIN, definitions_in
from sudocqual.evidence import criteria as model_criteria
from sudocqual.expertise.loading import load_expertise
from sudocqual.sparql.functions import FUNCTIONS

PAGES = [*sorted((ROOT / "docs").rglob("*.md")), ROOT / "README.md", ROOT / "CHANGELOG.md"]


def text_of(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def undocumented(page, names):
    return [name for name in names if not re.search(rf"[`@]{re.escape(name)}\b", text_of(page))]


def test_the_pages_made_from_the_code_are_current():
    outdated = [path.name for path, text in reference.pages().items() if path.read_text(encoding="utf-8") != text]
    assert outdated == [], "run: make reference"


def test_every_definition_is_documented():
    names = [definition.name for definition in BUILTIN] + [path.stem for path in bundled_attributes()]
    names += [definition.name for module in (model_criteria, cores_criteria) for definition in definitions_in(module)]
    assert undocumented("reference/criteria.md", names) == []
    functions = [function.value.partition("#")[2] for function in FUNCTIONS]
    declarations = [name for name in extend.__all__ if name not in ("strategy", "Choice")]
    assert undocumented("reference/extending.md", [*CLEANERS, *functions, *declarations]) == []


def test_every_rule_that_flags_a_link_is_explained():
    flagging = [rule.name for rule in load_expertise("default").rules.difference if "unlinked" not in rule.text]
    assert undocumented("how-to/suspect.md", flagging) == []


def test_the_manuals_own_strategy_runs(tmp_path):
    (tmp_path / "lead.py").write_text(re.search(r"```python\n(.*?)```", text_of("reference/extending.md"), re.S)[1])
    rules = rule_file(tmp_path, 'include "default". use "lead.py". strategy "clear-lead".')
    title = "Lichens of chalk cliffs"
    records = authority("a", source=title), authority("b", birth=1990), book("x", title=title, issued=1970)
    link = audited(tmp_path, *records, rules=rules)["x"]
    assert (link.same_as, link.different_from) == (EX + "a", (EX + "b",))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_as_a_plain_file_a_page_has_whole_tables_and_links_that_lead_somewhere(page):
    text = re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))
    for paragraph in re.split(r"\n\n+", text.strip()):
        if any(line.startswith("|") for line in paragraph.splitlines()):
            header, rule, *rows = paragraph.splitlines()
            assert re.fullmatch(r"(\|---)+\|", rule), paragraph
            for row in (header, *rows):
                assert re.sub(r"`[^`]*`|\\\|", "", row).count("|") == rule.count("|"), row
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.+)", file.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings]
