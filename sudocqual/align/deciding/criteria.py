"""The criteria of alignment that serve any type of agent: ids, forms of name, titles and notes.

X is the catalogue's record and Y the other file's.
"""

from collections.abc import Mapping
from typing import NamedTuple

from sudocqual.agents.grades import Grade
from sudocqual.align.deciding.forms import Form
from sudocqual.criteria.definitions import Finding, Profile, criterion
from sudocqual.model import Reference
from sudocqual.text.identifiers import file_of, id_key
from sudocqual.text.messages import _, plural
from sudocqual.text.words import shorten

SEVERAL = 3
"""From this many forms, titles or words in common, chance is no explanation."""


class Namesakes(NamedTuple):
    """How many records bear each form of name. It is the `evidence` of X's profile."""

    in_catalogue: Mapping[Form, int]
    in_other_file: Mapping[Form, int]

    def count(self, form: Form) -> int:
        """Besides the two records that are compared."""
        return max(self.in_catalogue.get(form, 1) - 1, 0) + max(self.in_other_file.get(form, 1) - 1, 0)


def shared_forms(x: Profile, y: Profile) -> list[Form]:
    """The forms of name that both records have, in X's order, so that its heading comes first."""
    theirs = set(y["forms"])
    return [form for form in x["forms"] if form in theirs]


def third_ids(ours: Reference, theirs: Reference) -> tuple[list[str], list[tuple[str, str]]]:
    """The ids in a third file that both records give, and the pairs of ids on which they differ."""
    own_files = {file_of(ours.iri), file_of(theirs.iri)}
    our_ids, their_ids = (
        {id for id in record.attributes.get("otherId", ()) if file_of(id) not in own_files} for record in (ours, theirs)
    )
    shared = our_ids & their_ids
    agreed_files = set(map(file_of, shared))
    differing = [
        (our_id, their_id)
        for our_id in sorted(our_ids)
        for their_id in sorted(their_ids)
        if file_of(our_id) == file_of(their_id) and file_of(our_id) not in agreed_files
    ]
    return sorted(shared), differing


@criterion("thirdId", values=["same"], against=["different"], reads=["otherId"])
def third_id(x: Profile, y: Profile) -> Finding | None:
    """A link from one of the two records to the other is left out, as it is what has to be checked."""
    shared, differing = third_ids(x.reference, y.reference)
    if shared:
        return Finding("same", _("both give the id <{id}>", id=shared[0]))
    if differing:
        ours, theirs = differing[0]
        return Finding(
            "different", _("this one gives the id <{ours}>, and the other <{theirs}>", ours=ours, theirs=theirs)
        )
    return None


@criterion("linkedBack", values=["yes"], against=["elsewhere"], reads=["otherId", "formerId"])
def linked_back(x: Profile, y: Profile) -> Finding | None:
    iri_of_x = x.reference.iri
    if id_key(iri_of_x) in map(id_key, y["otherId"]):
        return Finding("yes", _("the other record links to this one"))
    elsewhere = [id for id in y["otherId"] if file_of(id) == file_of(iri_of_x) and id not in x["formerId"]]
    return Finding("elsewhere", _("the other record links to <{id}>", id=elsewhere[0])) if elsewhere else None


@criterion("headings", values=["same", "close"], against=["different"], reads=["name", "forms"])
def headings(x: Profile, y: Profile) -> Finding | None:
    ours, theirs = x.reference.name, y.reference.name
    grade = x.reference.naming.compare(ours, theirs)
    both = _("the headings are “{ours}” and “{theirs}”", ours=ours, theirs=theirs)
    if grade == Grade.SAME:
        return Finding("same", _("both have the heading “{name}”", name=ours) if ours == theirs else both)
    if grade == Grade.CLOSE:
        return Finding("close", both)
    return None if grade is None else Finding("different", both)


@criterion("names", values=["many", "several", "full", "short", "close"], against=["different"], reads=["forms"])
def names(x: Profile, y: Profile) -> Finding | None:
    """`several` and `many` count the full forms that the two records have and no third one has."""
    shared = shared_forms(x, y)
    full = [form for form in shared if form.is_full]
    # 'Smith, John' and 'Smith, John A.' are one piece of evidence.
    unrivalled = list({form.whole_words: form for form in full if not x.evidence.count(form)}.values())
    if len(unrivalled) > 1:
        detail = _("they share {n} forms of name, such as “{name}”", n=len(shared), name=unrivalled[0])
        return Finding("many" if len(unrivalled) >= SEVERAL else "several", detail)
    if shared:
        return Finding("full" if full else "short", _("both have the name “{name}”", name=(full or shared)[0]))
    ours, theirs = x.reference, y.reference
    compared = [(ours.name, form) for form in theirs.name_forms] + [(form, theirs.name) for form in ours.name_forms]
    grades = [ours.naming.compare(*pair) for pair in compared]
    for (our_form, their_form), grade in zip(compared, grades, strict=True):
        if (grade or 0) >= Grade.CLOSE:
            return Finding("close", _("“{ours}” may be a form of “{theirs}”", ours=our_form, theirs=their_form))
    if grades[0] is None:  # Across scripts, unlike spellings say nothing.
        return None
    return Finding("different", _("“{ours}” and “{theirs}” have no form in common", ours=ours.name, theirs=theirs.name))


@criterion("namesakes", values=["none"], against=["some"], reads=["forms"])
def namesakes(x: Profile, y: Profile) -> Finding | None:
    """Whether the two records share a form that no other record of either file has."""
    if not (shared := shared_forms(x, y)):
        return None
    rarest = min(shared, key=x.evidence.count)
    if others := x.evidence.count(rarest):
        detail = plural(
            "{n} other record is named “{name}”", "{n} other records are named “{name}”", n=others, name=rarest
        )
        return Finding("some", detail)
    return Finding("none", _("no other record of either file is named “{name}”", name=rarest))


@criterion("titles", values=["several", "one"], reads=["titles"])
def titles(x: Profile, y: Profile) -> Finding | None:
    """Compares the titles of their documents, and of the works that their notes cite."""
    theirs = set(y["titles"])
    if not (shared := [title for title in x["titles"] if title in theirs]):
        return None
    example = shorten(shared[0].text)
    if len(shared) == 1:
        return Finding("one", _("both have the work “{title}”", title=example))
    detail = _("they share {n} titles, such as “{title}”", n=len(shared), title=example)
    return Finding("several" if len(shared) >= SEVERAL else "one", detail)


@criterion("notes", values=["alike", "word"], reads=["noteWords"])
def notes(x: Profile, y: Profile) -> Finding | None:
    """The words of their notes and qualifiers on who they are."""
    theirs = set(y["noteWords"])
    if not (shared := [word.text for word in x["noteWords"] if word in theirs]):
        return None
    detail = _("both are described with “{words}”", words=", ".join(shared[:SEVERAL]))
    return Finding("alike" if len(shared) >= SEVERAL else "word", detail)
