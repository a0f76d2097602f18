"""Giving a MARC field its authority's heading, in the field's own script and with its punctuation."""

import re
import unicodedata
from collections.abc import Sequence

from pymarc import Field, Indicators, Record, Subfield

from sudocqual.agents.persons.names import without_dates
from sudocqual.readers.options import Flavour

NAME_CODES = {Flavour.MARC21: "abcdq", Flavour.UNIMARC: "abcdfg"}
HEADING = {Flavour.MARC21: "100", Flavour.UNIMARC: "200"}
_DATES = {Flavour.MARC21: "d", Flavour.UNIMARC: "f"}
_MARK_BEFORE = {"e": ",", "j": ",", "v": "", "x": "", "y": "", "z": ""}
"""In MARC 21, what ends a name before each subfield. Before any other, or at the end, it is a full stop."""


def heading_field(flavour: Flavour, tag: str, name: str, dates: str = "") -> Field:
    """Makes a heading for an authority that has no record in this flavour."""
    name = without_dates(name)
    if flavour == Flavour.MARC21:
        parts = [("a", f"{name}," if dates else name), ("d", dates)]
        indicators = Indicators("1" if "," in name else "0", " ")
    else:
        surname, _, forename = name.partition(", ")
        parts, indicators = [("a", surname), ("b", forename), ("f", dates)], Indicators(" ", str(int(bool(forename))))
    return Field(tag, indicators, [Subfield(code, text) for code, text in parts if text])


def forms_in(authority: Record, flavour: Flavour) -> list[Field]:
    """Its heading in each script that it has, best first. A variant counts only in a script that no heading has."""
    parallels = [field for field in authority.get_fields("880") if (field.get("6") or "").startswith("100")]
    others = [*authority.get_fields("700"), *authority.get_fields("400")]
    return [*authority.get_fields(HEADING[flavour]), *parallels, *(field for field in others if not field.get("t"))]


def script_of(field: Field) -> str:
    letter = next((c for c in field.get("a") or "" if unicodedata.category(c) in ("Lu", "Ll", "Lo")), "a")
    return unicodedata.name(letter, "LATIN").split()[0].replace("HIRAGANA", "CJK").replace("KATAKANA", "CJK")


def rename(field: Field, flavour: Flavour, forms: Sequence[Field]) -> bool:
    """What follows a title in the field is the work's, and stays.

    Gives whether the authority has a form in the field's script. If not, only the dates are changed.
    """
    codes, dates = NAME_CODES[flavour], _DATES[flavour]
    end = next((place for place, subfield in enumerate(field.subfields) if subfield.code == "t"), len(field.subfields))
    places = [place for place, subfield in enumerate(field.subfields[:end]) if subfield.code in codes]
    if not places:
        return True
    old = [field.subfields[place] for place in places]
    form = next((part for part in forms if script_of(part) == script_of(field)), None)
    new = [subfield for subfield in (form.subfields if form else old) if subfield.code in codes]
    if not form or not form.get(dates):
        new = [part for part in new if part.code != dates] + [part for part in forms[0].subfields if part.code == dates]
    if flavour == Flavour.MARC21:
        after = next((part.code for part in field.subfields[places[-1] + 1 :] if part.code.isalpha()), "")
        new = _punctuated(new, old, after)
    # A subfield that does not change is written as it was.
    new = [next((part for part in old if part == subfield), Subfield(*subfield)) for subfield in new]
    kept = [subfield for place, subfield in enumerate(field.subfields) if place not in places]
    field.subfields = kept[: places[0]] + new + kept[places[0] :]
    if form:
        field.indicators = indicators_for(form, field, flavour)
    return form is not None


def indicators_for(form: Field, field: Field, flavour: Flavour) -> Indicators:
    """The indicators of `field` once it has the name in `form`. One says whether the name starts with a surname.

    Koha leaves that one blank in most authorities, which MARC does not allow. It is then told from the name.
    """
    if flavour == Flavour.MARC21:
        has_surname = "," in (form.get("a") or "").rstrip(" ,")
        present = field.indicator1 if field.indicator1 in ("0", "1") else "0"
        order = form.indicator1 if form.indicator1 in ("0", "1", "3") else "1" if has_surname else present
        return Indicators(order, field.indicator2)
    order = form.indicator2 if form.indicator2 in ("0", "1") else "1" if form.get("b") else "0"
    return Indicators(field.indicator1, order)


def _punctuated(new: list[Subfield], old: Sequence[Subfield], after: str) -> list[Subfield]:
    """`after` is the code of the next subfield that is text. An open date, a bracket or an initial hides the mark."""
    ending = old[-1].value.rstrip()
    is_punctuated = any(part.value.rstrip().endswith(",") for part in old)
    if ending.endswith(","):
        mark = ","
    elif ending.endswith(".") and not re.search(r"\b\w\.$", ending):
        mark = "."
    else:
        mark = _MARK_BEFORE.get(after, ".") if is_punctuated and ending.endswith(("-", ")", "?", ".")) else ""
    *inner, (code, text) = new
    if inner and code == "d" and is_punctuated and not inner[-1].value.rstrip().endswith(","):
        inner[-1] = Subfield(inner[-1].code, re.sub(r"(?<=\w\w)\.$", "", inner[-1].value) + ",")
    text = re.sub(r",$|(?<=\d)\.$", "", text.rstrip())
    needs_none = text.endswith("-") or (mark == "." and text.endswith((".", ")", "?")))
    return [*inner, Subfield(code, text if needs_none else text + mark)]
