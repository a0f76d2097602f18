"""UNIMARC bibliographic and authority records in the sq: model."""

import re

import pymarc

from sudocqual.agents.persons.birthdays import birthday
from sudocqual.readers import bodies
from sudocqual.readers.marc import bodies as body_fields
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.marc.fields import all_values, bare, each, values
from sudocqual.readers.records import Facts, Ids, Record, deleted_authority, deleted_document, first
from sudocqual.text.dates import parse_issued
from sudocqual.text.identifiers import in_file, is_iri, is_ppn
from sudocqual.text.roles import relator

_OTHER_HEADINGS = {
    "215": "a place",
    "230": "a work",
    "235": "a work",
    "240": "a work",
    "245": "a work",
}
_SAME_PERSON = "efijklmz"
"""$5 codes: pseudonym, real name, name in religion, married, maiden, shared and secular names, and 'other'."""
_IMPLIED_ROLES = {"700": "aut", "701": "aut", "710": "aut", "711": "aut"}
_MARKS = {"a": " ; ", "e": " : ", "h": ". ", "i": ". "}


def read(record: pymarc.Record, ids: Ids) -> Record | str:
    """The record, or what it is if it is left out."""
    status, kind = record.leader[5], record.leader[6]
    if kind in "xyz" or (kind == " " and record.get_fields("120", "152", "810") and not record.get("700")):
        return _authority(record, ids)
    document = _document(record, ids)
    return deleted_document(document) if status == "d" else document


def _name(field: pymarc.Field) -> str:
    """'Lefèvre, Pierre-Yves (commissaire-priseur)', as IdRef writes it."""
    name = " ".join([", ".join(map(bare, values(field, "ab"))), *map(bare, values(field, "d"))]).strip()
    asides = [bare(aside).strip("()") for aside in values(field, "g") + values(field, "c")]
    return f"{name} ({' ; '.join(asides)})" if name and asides else name


def _life(field: pymarc.Field) -> Facts:
    return marc.life("".join(values(field, "f")[:1]))


def _home(record: pymarc.Record) -> str:
    """The authority file that the record's bare ids are in, where its own id shows it."""
    address = f"{marc.identifier(record, '003')} {marc.identifier(record, '001')}".lower()
    return "idref" if re.search(r"\b(?:sudoc|idref)\b", address) else "bnf" if "bnf" in address else ""


def _bare_id(text: str, ids: Ids, home: str) -> list[str | None]:
    """Many libraries keep IdRef's ids in records that no longer say where they came from."""
    if iri := in_file(home, text):
        return [iri]
    return [ids.authority(text), in_file("idref", text) if is_ppn(text) and not ids.based else None]


def of_person(field: pymarc.Field) -> list[pymarc.Subfield]:
    """The subfields about the person. In a subject field, a $3 before a subdivision is not the person's."""
    subfields = field.subfields
    following = [subfield.code for subfield in subfields[1:]] + [""]
    return [
        part
        for part, after in zip(subfields, following, strict=False)
        if not (part.code == "3" and after in tuple("jxyz"))
    ]


def _links(field: pymarc.Field, ids: Ids, home: str) -> list[str]:
    iris: list[str | None] = []
    for text in filter(marc.is_id, values(field, "3")):
        iris += _bare_id(text, ids, home)
    iris += [ids.authority(text) for text in values(field, "9") if marc.is_id(text) and field.tag >= "600"]
    iris += [ids.authority(text) for text in values(field, "01") if is_iri(text) or re.match(r"\(.+\).*\d", text)]
    return [iri for iri in iris + [in_file("isni", text) for text in values(field, "o")] if iri]


def _link_facts(field: pymarc.Field, ids: Ids, home: str) -> Facts:
    several = marc.each_id(field, lambda part: _links(part, ids, home))
    return marc.links(_links(field, ids, home)) + marc.odd_ids(field, "3", ids.authority) + several


def links_in(record: pymarc.Record, field: pymarc.Field, ids: Ids) -> list[str]:
    return _links(field, ids, _home(record))


def _document(record: pymarc.Record, ids: Ids) -> Record:
    address, number, home = marc.identifier(record, "003"), marc.identifier(record, "001"), _home(record)
    keys = [address, number] if is_iri(address) else [number]
    document = Record("document", [ids.document(key) for key in keys if key], [])
    document.facts = _description(record)
    document.further_facts = each("dcterms:issued", _later_dates(record, document.facts))
    notes = [note for tag in ("205", "300", "305") for note in all_values(record, tag, "a")]
    document.further_facts += marc.reprint_notes(notes)
    by_script_link: dict[tuple[str, str], Facts] = {}
    implied: list[str | None] = []
    for field, place in marc.numbered(record, "700", "701", "702", "703"):
        link = (field.tag, marc.raw(field, "6"))
        facts: Facts = [*_life(field), *each("sq:affiliation", values(field, "p"))]
        facts += [("sq:role", role) for role in _roles(field)]
        links = _link_facts(field, ids, home)
        if known := by_script_link.get(link) if link[1] else None:  # The same field in another script.
            known += [("sq:variantName", _name(field)), *facts, *([] if first(known, "sq:linkedTo") else links)]
        else:
            by_script_link[link] = [("sq:name", _name(field)), *facts, *place, *links]
            document.mentions.append(by_script_link[link])
            implied.append(_IMPLIED_ROLES.get(field.tag))
    for mention, role in zip(document.mentions, implied, strict=True):
        mention.append(("sq:role", None if first(mention, "sq:role") else role))
    for whole, place in marc.numbered(record, "600"):
        field = pymarc.Field(whole.tag, whole.indicators, of_person(whole))
        if _name(field) and _links(field, ids, home):
            facts = [("sq:name", _name(field)), *_life(field), *place, *_link_facts(field, ids, home)]
            document.mentions.append([*facts, ("sq:kind", "subject"), ("sq:work", " ".join(values(field, "t")))])
    document.body_mentions = _body_mentions(record, ids, home)
    return document


def _body_mentions(record: pymarc.Record, ids: Ids, home: str) -> list[Facts]:
    mentions: list[Facts] = []
    by_script_link: dict[tuple[str, str], Facts] = {}
    for whole, place in marc.numbered(record, "710", "711", "712", "713", "601"):
        is_subject = whole.tag == "601"
        field = pymarc.Field(whole.tag, whole.indicators, of_person(whole)) if is_subject else whole
        links, script_link = _link_facts(field, ids, home), (field.tag, marc.raw(field, "6"))
        if script_link[1] and (known := by_script_link.get(script_link)):  # The same field in another script.
            known.append(("sq:variantName", body_fields.unimarc_name(field)))
            known += [] if first(known, "sq:linkedTo") else links
            continue
        if is_subject and not _links(field, ids, home):
            continue
        facts = [("sq:agentType", body_fields.unimarc_type(field)), *body_fields.unimarc_heading(field), *place, *links]
        if is_subject:
            facts += [("sq:kind", "subject"), ("sq:work", " ".join(values(field, "t")))]
        else:
            facts += [("sq:role", role) for role in _roles(field)] or [("sq:role", _IMPLIED_ROLES.get(field.tag))]
        by_script_link[script_link] = facts
        mentions.append(facts)
    return mentions


def _roles(field: pymarc.Field) -> list[str]:
    """With $5, or in a field for provenance, a name concerns one copy."""
    roles = [relator(role) or role for role in values(field, "4")]
    if field.tag in ("703", "713"):
        return marc.of_one_copy(roles or ["fmo"])
    return marc.of_one_copy(roles) if values(field, "5") else roles


def _later_dates(record: pymarc.Record, facts: Facts) -> list[str]:
    """A later printing may have contributors of its own, and so may a serial's later issues."""
    made = [date for field in record.get_fields("214") if field.indicator2 == "3" for date in values(field, "d")]
    printings = [date for date in all_values(record, "210", "h") + made if parse_issued(date)]
    is_running = record.leader[7] in "si" and marc.raw(record.get("100"), "a")[8:9] != "b"
    issued = [date for key, date in facts if key == "dcterms:issued" and date]
    sold = [date for field in record.get_fields("214") if field.indicator2 == "2" for date in values(field, "d")]
    printings += marc.later_than(issued, sold)
    return printings + (marc.as_running(issued) if is_running else [])


def _title(field: pymarc.Field) -> str:
    """Sudoc marks the first filing word with @."""
    parts = ((code, bare(marc.clean(value))) for code, value in field.subfields if code in _MARKS)
    title = "".join(_MARKS[code] + text for code, text in parts if text).lstrip(" ;:.")
    return re.sub(r"^((?:\w+[ '’])?)@", r"\1", title)


def _description(record: pymarc.Record) -> Facts:
    coded, textual = (marc.raw(record.get(tag), "a").lower().ljust(17) for tag in ("100", "105"))
    imprints = [f for f in record.get_fields("210", "214", "219") if f.tag == "210" or f.indicator2 in " #01"]
    facts: Facts = [("dcterms:title", _title(field)) for field in record.get_fields("200")]
    facts += _dates(record, coded, imprints or record.get_fields("214"))
    facts += each("dcterms:publisher", [name for field in imprints for name in values(field, "c")])
    facts += each("dcterms:language", all_values(record, "101", "a"))
    facts += each("sq:originalLanguage", all_values(record, "101", "c"))
    facts += each("sq:venue", all_values(record, "225", "a") or all_values(record, "410 461 463", "t"))
    facts += marc.subjects(record, "600 601 602 604 605 606 607", "abt", "xyz")
    facts += each("dcterms:subject", all_values(record, "610", "a")) + each("sq:dewey", all_values(record, "676", "a"))
    groups = record.get_fields("710", "711", "712", "720", "721", "722")
    facts += each("sq:corporateBody", [". ".join(map(bare, values(field, "ab"))) for field in groups])
    return [*facts, *each("sq:genre", _genres(record, textual)), ("sq:recordCreated", _day(coded[:8]))]


def _dates(record: pymarc.Record, coded: str, imprints: list[pymarc.Field]) -> Facts:
    kind, first_year, second = coded[8], coded[9:13].replace(" ", "x"), coded[13:17].replace(" ", "x")
    issued = [date for field in imprints for date in values(field, "d") if parse_issued(date)]
    date = first_year if not kind.isdigit() and first_year[0] in "12" and parse_issued(first_year) else ""
    if date and kind in "abcfg" and (kind in "ac" or second == "9999" or parse_issued(second)):
        date = f"{first_year}-{second if parse_issued(second) else ''}"
    printed = [years.high for text in issued if (years := parse_issued(text))]
    if (years := parse_issued(date)) and years.high > max(printed, default=0):
        issued.append(date)
    theses = (f for f in record.get_fields("328") if marc.raw(f, "z").lower().startswith("reprod"))
    noted = [note.rpartition(", ")[2] for note in all_values(record, "324", "a") if ", " in note]
    sources = (
        all_values(record, "455", "d"),
        [d for f in theses for d in values(f, "d")],
        [second] if kind == "e" else [],
        noted,
    )
    original = next(filter(None, ([text for text in texts if parse_issued(text)] for texts in sources)), [])
    return each("dcterms:issued", issued) + each("sq:originalDate", original)


def _genres(record: pymarc.Record, textual: str) -> list[str]:
    notes = record.get_fields("328")
    if notes or "m" in textual[4:8]:
        reworked = any(re.match(r"(?i)texte? (?:remani|abr)|extrait|version", note.value()) for note in notes)
        return ["Academic" if reworked else "Thesis"]
    return ["Literary"] if textual[11] in "abfg" else ["Textbook"] if "j" in textual[4:8] else []


def _day(digits: str) -> str:
    return f"{digits[:4]}-{digits[4:6]}-{digits[6:]}" if len(digits) == 8 and digits.isdigit() else ""


def _authority(record: pymarc.Record, ids: Ids) -> Record | str:
    address, number, home = marc.identifier(record, "003"), marc.identifier(record, "001"), _home(record)
    names = [ids.authority(address) if is_iri(address) else None, *(_bare_id(number, ids, home) if number else ())]
    names += [in_file("isni", text) for text in all_values(record, "010", "a")]
    names += [
        ids.authority(text) for text in all_values(record, "033 035", "a") if is_iri(text) or "(sudocqual)" in text
    ]
    its_ids = [iri for iri in dict.fromkeys(names) if iri]
    merged = (text for f in record.get_fields("035") if marc.raw(f, "9").lower() == "sudoc" for text in values(f, "a"))
    facts: Facts = [("sq:replaces", in_file("idref", text)) for text in merged]
    if record.leader[6] in "yz":
        return Record("reference", its_ids, [])
    successors = [in_file(home, text) or ids.authority(text) for text in all_values(record, "835", "9")]
    if record.leader[5] == "d" or (successors and set(successors).isdisjoint(its_ids)):
        return deleted_authority(its_ids, _name(record["200"]) if record.get("200") else "", successors)
    if not (heading := next((field for field in record.fields if field.tag[:1] == "2"), None)):
        return "authority record with no heading"
    further: Facts = [("dcterms:description", note) for note in all_values(record, "300 340", "a")]
    for field in record.get_fields("017", "035"):  # With $2, these hold ids in other files.
        others = (in_file(scheme, text) for scheme in values(field, "2") for text in values(field, "a"))
        further += [("sq:otherId", iri) for iri in others if iri not in its_ids and ("sq:replaces", iri) not in facts]
    if heading.tag == "210" and not values(heading, "tjxyz"):
        facts += body_fields.unimarc_authority(record, lambda field: _links(field, ids, home))
        facts.append(("sq:recordCreated", _day(marc.raw(record.get("100"), "a")[:8])))
        facts += [("sq:source", text) for text in all_values(record, "810", "a")]
        return bodies.authority(its_ids, body_fields.unimarc_type(heading), facts + further)
    if heading.tag != "200" or values(heading, "jxyz"):
        kind = _OTHER_HEADINGS.get(heading.tag, "a subject or a family")
        return Record("other", its_ids, [*facts, ("sq:describes", kind)], label=_name(heading))

    if marc.raw(record.get("120"), "a")[1:2].lower() == "b":
        return Record("other", its_ids, [*facts, ("sq:describes", "an undifferentiated name")], label=_name(heading))

    # IdRef gives each form of the heading a 200, with the Latin one not always first.
    forms = sorted(record.get_fields("200"), key=lambda field: not re.search("[A-Za-z]", _name(field)))
    for key, code in (("sq:birth", "a"), ("sq:death", "b")):
        facts.append((key, first(_life(forms[0]), key) or marc.coded_year(marc.raw(record.get("103"), code))))
    born = marc.raw(record.get("103"), "a").strip()
    facts.append(("sq:birthday", first(_life(forms[0]), "sq:birthday") or birthday(born)))
    facts += [("sq:name", _name(forms[0])), ("sq:recordCreated", _day(marc.raw(record.get("100"), "a")[:8]))]
    facts += each("sq:variantName", [_name(field) for field in (*forms[1:], *record.get_fields("400", "700"))])
    facts.append(("sq:sex", {"a": "female", "b": "male"}.get(marc.raw(record.get("120"), "a")[:1].lower())))
    facts += [("sq:source", text) for text in all_values(record, "810", "a")]
    for field in record.get_fields("500"):
        if marc.raw(field, "5")[:1].lower() in _SAME_PERSON:
            related = _links(field, ids, home)
            facts += [("sq:relatedIdentity", iri) for iri in related[:1]] or [("sq:relatedName", _name(field))]
    return Record("authority", its_ids, facts, further_facts=further)
