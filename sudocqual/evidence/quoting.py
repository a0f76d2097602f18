"""Documents, sources and shared terms as a reason quotes them. It quotes only what both records have."""

from collections.abc import Sequence

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.comparison import compare_names
from sudocqual.criteria.aggregates import quoted
from sudocqual.evidence.result import Evidence
from sudocqual.evidence.terms import KIND, Entry
from sudocqual.model import Authority, Mention
from sudocqual.text.citations import cites_work
from sudocqual.text.messages import _, in_quotes, listed, with_and
from sudocqual.text.words import shorten
from sudocqual.text.years import span

_NAMED_KINDS = (
    ("contributor", _("the co-contributor"), _("the co-contributors"), 2),
    ("subject", _("the subject"), _("the subjects"), 2),
    ("topic", _("the word"), _("the words"), 3),
    ("publisher", _("the publisher or venue"), "", 1),
    ("body", _("the institution word"), _("the institution words"), 2),
)
"""Each kind of term, its noun and plural, and how many terms of it a reason quotes."""
_MOST_KINDS = 3


def document(mention: Mention) -> str:
    """Its title and date."""
    issued = span(mention.attributes.get("issued", ()))
    title = in_quotes(shorten(mention.title, 60)) if mention.title else f"<{mention.document}>"
    return _("{title} ({date})", title=title, date=issued) if issued else title


def source_of(authority: Authority) -> str:
    notes = authority.attributes["sourceNote"]
    return in_quotes(shorten(next(filter(cites_work, notes), notes[0]).text, 90))


def in_common(evidence: Evidence, one: int, other: int) -> str:
    """What two items share, the rarest first. It is empty when they share nothing."""
    ours, theirs = evidence.items.terms[one], evidence.items.terms[other]
    parts: list[str] = []
    said = ""
    for kind, noun, nouns, most in _NAMED_KINDS:
        if len(parts) == _MOST_KINDS or not ours[KIND[kind]] or not theirs[KIND[kind]]:
            continue
        forms = [pair for pair in _shared_forms(ours[KIND[kind]], theirs[KIND[kind]]) if pair[1] not in said]
        if kind == "contributor":
            forms = list(filter(_may_be_one_person, forms))
        if forms := forms[:most]:
            parts.append(listed([nouns if len(forms) > 1 else noun, with_and(map(_both_forms, forms))], " "))
            said += parts[-1].lower()
    if len(parts) < _MOST_KINDS and (dewey := _shared_class(ours[KIND["field"]], theirs[KIND["field"]])):
        parts.append(_("the class {number}", number=dewey))
    return with_and(parts) if parts else _part_of_imprint(ours[KIND["imprint"]], theirs[KIND["imprint"]])


def _shared_forms(ours: Sequence[Entry], theirs: Sequence[Entry]) -> list[tuple[str, str]]:
    """Each shared term as the one and the other item write it. Those written alike come first, then the rarest."""
    our_terms, our_keys = dict(ours), {term.key for _key, term in ours}
    forms: dict[str, tuple[bool, float, str, str]] = {}
    for key, term in theirs:
        if key in our_terms:
            if term.key in our_keys:
                forms[key] = (False, -our_terms[key].weight, term.text, term.text)
            else:
                forms.setdefault(key, (True, -our_terms[key].weight, our_terms[key].text, term.text))
    return [(own_text, text) for _differ, _weight, own_text, text in sorted(forms.values())]


def _may_be_one_person(forms: tuple[str, str]) -> bool:
    """The model compares only surname and initial. Of a name in a source note, no more than the surname is kept."""
    ours, theirs = forms
    return " " not in theirs or (compare_names(ours, theirs) or 0) >= Grade.CLOSE


def _both_forms(forms: tuple[str, str]) -> str:
    ours, theirs = forms
    return in_quotes(ours) if ours == theirs else _("“{ours}” (there “{theirs}”)", ours=ours, theirs=theirs)


def quotes_one_term(shared: str) -> bool:
    """Whether a text of `in_common` quotes a single term. The other document's form of it is no second term."""
    quotations, other_forms = shared.count("“"), shared.count("(there “")
    return quotations - other_forms == 1


def _shared_class(ours: Sequence[Entry], theirs: Sequence[Entry]) -> str | None:
    return min({term.text for _key, term in ours} & {term.text for _key, term in theirs}, default=None)


def _part_of_imprint(ours: Sequence[Entry], theirs: Sequence[Entry]) -> str:
    keys = {key for key, _term in theirs}
    shared = list(dict.fromkeys(key for key, _term in ours if key in keys))
    return _("part of a publisher's or venue's name ({words})", words=quoted(shared)) if shared else ""
