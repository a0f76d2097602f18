"""MARC 21 bibliographic and authority records in the sq: model."""

import re
from collections.abc import Iterator

import pymarc

from sudocqual.agents.guesses import is_body
from sudocqual.readers import bodies
from sudocqual.readers.marc import bodies as body_fields
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.marc.fields import all_values, bare, each, values
from sudocqual.readers.records import Facts, Ids, Record, deleted_authority, deleted_document
from sudocqual.text.dates import parse_issued, parse_life_date
from sudocqual.text.identifiers import bare_orcid, file_of, in_file, is_iri, is_known
from sudocqual.text.roles import relator
from sudocqual.text.years import MARGIN, span

_OTHER_HEADINGS = {"130": "a work", "151": "a place"}
_KINDS = {"600": "subject", "800": "series"}
_BODY_KINDS = {"610": "subject", "611": "subject", "810": "series", "811": "series"}
_SAME_PERSON = re.compile(r"identit|pseud|real name|wirklich|\bpseu\b|\bnawi\b|\bna(?:fr|sp)\b", re.I)
_NOT_THE_MASTER = re.compile(
    r"follower|pupil|school|workshop|studio|circle|imitator|manner|style|after|copy|atelier|[ée]cole|entourage"
    r"|suiveur|d.apr[èe]s|schule|werkstatt|umkreis|nachfolge",
    re.I,
)
_UNDIFFERENTIATED = re.compile(r"\W*(?:undifferentiated|(?:nom |notice )?(?:in|non.)diff[ée]renci|nicht individ)", re.I)
_NOT_EQUIVALENT = re.compile(r"^(?:~EQ|[BNR]M)\b|(?:broad|narrow|related|close)Match$|inexact|compound", re.I)
_REWORKED = re.compile(r"originally|based on|revis|abstract|zugl|teilw", re.I)
_ORIGINAL = re.compile(r"reprodu|reprint|facsim|nachdr", re.I)


def read(record: pymarc.Record, ids: Ids) -> Record | str:
    """The record, or what it is if it is left out."""
    status, kind = record.leader[5], record.leader[6]
    if kind in "uvxyw":
        return "holdings or classification record"
    if kind == "z" or (kind == " " and not record.get("245") and record.get_fields("400", "670")):
        return _authority(record, ids)
    document = _document(record, ids)
    return deleted_document(document) if status == "d" else document


def _name(field: pymarc.Field) -> str:
    """'Eliot, T. S. (Thomas Stearns)', and 'Henry VIII (King of England)'."""
    of_person = field if field.get("t") is None else pymarc.Field(field.tag, subfields=_before_title(field))
    name = bare(" ".join(values(of_person, "ab")))
    asides = [bare(aside).strip("()") for aside in values(of_person, "q") + values(of_person, "c")]
    return f"{name} ({' ; '.join(asides)})" if name and asides else name


def _before_title(field: pymarc.Field) -> list[pymarc.Subfield]:
    codes = [code for code, _ in field.subfields]
    return field.subfields[: codes.index("t")] if "t" in codes else field.subfields


def _life(field: pymarc.Field) -> Facts:
    return marc.life(next((marc.clean(value) for code, value in _before_title(field) if code == "d"), ""))


def parallels(record: pymarc.Record, field: pymarc.Field) -> list[pymarc.Field]:
    """The same field in other scripts."""
    link = re.match(r"880-(\d+)", marc.raw(field, "6"))
    return [f for f in record.get_fields("880") if link and re.match(rf"{field.tag}-{link[1]}\b", marc.raw(f, "6"))]


def _roles(field: pymarc.Field, music: bool) -> list[str]:
    """A main entry with no role is the author's or, in a score, the composer's. With $5, a name concerns one copy."""
    in_words = values(field, "j" if field.tag.endswith("11") else "e")
    codes = [code for code in values(field, "4") if not (in_words and relator(code) == "oth")]
    terms = [part for text in codes or in_words for part in ([text] if is_iri(text) else re.split(",| and | & ", text))]
    roles = [role for term in terms if (role := relator(term) or bare(term))]
    if values(field, "5"):
        return marc.of_one_copy(roles)
    if not roles and field.tag.startswith("1"):
        return ["cmp" if music and field.tag == "100" else "aut"]
    return roles


def _links(field: pymarc.Field, ids: Ids, own_code: str) -> list[str]:
    written = [text for code in "0197" for text in values(field, code) if marc.is_id(text)]
    iris = [ids.authority(text, own_code) for text in written if not text.startswith("(dp")]  # Provenance, in $7.
    orcids = [iri for text in written if (iri := bare_orcid(text))]
    return sorted(iris, key=lambda iri: not is_known(iri)) + orcids


def links_in(record: pymarc.Record, field: pymarc.Field, ids: Ids) -> list[str]:
    return [*_links(field, ids, ""), *_links(field, ids, marc.identifier(record, "003"))]


def _names_a_group(field: pymarc.Field) -> bool:
    """A family, a body in the field for uncontrolled names, or a master's followers."""
    if field.tag == "720":
        return field.indicator1 == "2" or (field.indicator1 != "1" and is_body(_name(field)))
    return field.indicator1 == "3" or any(map(_NOT_THE_MASTER.search, values(field, "j")))


def _document(record: pymarc.Record, ids: Ids) -> Record:
    own_code, number = marc.identifier(record, "003"), marc.identifier(record, "001")
    system, key = _system_key(record)
    document = Record("document", _document_ids(ids, own_code, number), _description(record))
    document.facts.append(("sq:recordKey", key))
    document.further_facts = each("dcterms:issued", _later_dates(record, document.facts))
    document.further_facts += marc.reprint_notes(all_values(record, "250", "a") + all_values(record, "500", "a"))
    if key and (number or system == "koha") and not is_iri(own_code) and own_code.upper() != "DE-101":
        document.ids.append(ids.document(f"{system}-{key}"))
    for field, place in marc.numbered(record, "100", "700", "720", *_KINDS):
        if field.tag in _KINDS and (not _links(field, ids, own_code) or not _name(field) or _names_a_group(field)):
            continue
        if _names_a_group(field):
            document.facts.append(("sq:corporateBody", " ".join([*values(field, "j"), _name(field)])))
            continue
        links = _link_facts(record, field, ids)
        facts: Facts = [("sq:name", _name(field)), *_life(field), *place, *links, ("sq:recordKey", key)]
        facts += [("sq:variantName", _name(other)) for other in parallels(record, field)]
        roles = [] if field.tag == "600" else _roles(field, record.leader[6] in "cd")
        facts += [
            *each("sq:role", roles),
            *each("sq:affiliation", values(field, "u")),
            ("sq:kind", _KINDS.get(field.tag)),
        ]
        # In a name and title field, the link is usually to the work.
        document.mentions.append([*facts, ("sq:work", bare(" ".join(values(field, "t"))))])
    document.body_mentions = [[*facts, ("sq:recordKey", key)] for facts in _body_mentions(record, ids)]
    return document


def _link_facts(record: pymarc.Record, field: pymarc.Field, ids: Ids) -> Facts:
    # The catalogue's own code before an id picks its own record, where another catalogue has that id too.
    iris, coded = _links(field, ids, marc.identifier(record, "003")), _links(field, ids, "")
    links = marc.links([*coded, *iris], next(iter(iris), None))
    return (
        links + marc.odd_ids(field, "0", ids.authority) + marc.each_id(field, lambda part: links_in(record, part, ids))
    )


def _body_mentions(record: pymarc.Record, ids: Ids) -> Iterator[Facts]:
    for field, place in marc.numbered(record, "110", "111", "710", "711", "720", *_BODY_KINDS):
        kind = _BODY_KINDS.get(field.tag)
        if (kind and not _links(field, ids, "")) or (field.tag == "720" and not _names_a_group(field)):
            continue
        facts = [("sq:agentType", body_fields.marc21_type(field)), *body_fields.marc21_heading(field), *place]
        facts += _link_facts(record, field, ids)
        facts += [("sq:variantName", body_fields.marc21_name(other)) for other in parallels(record, field)]
        facts += each("sq:role", [] if kind == "subject" else _roles(field, music=False))
        yield [*facts, ("sq:kind", kind), ("sq:work", bare(" ".join(values(field, "t") or values(field, "k"))))]


def _system_key(record: pymarc.Record) -> tuple[str, str]:
    """The system and its number, where they stand in the model and may stand in the record's IRI."""
    if record.get("942") and (keys := [key for key in all_values(record, "999", "c") if key.isdigit()]):
        return "koha", keys[0]
    keys = [key for field in record.get_fields("901") if values(field, "t") for key in values(field, "c")]
    return ("evergreen", keys[0]) if keys and keys[0].isdigit() else ("", "")


def _document_ids(ids: Ids, own_code: str, number: str) -> list[str]:
    if is_iri(own_code):
        return [ids.document(own_code)]
    if own_code.upper() == "DE-101" and number:
        return [f"https://d-nb.info/{number}"]
    return [ids.document(number)] if number else []


def _title(field: pymarc.Field) -> str:
    parts = [(code, bare(marc.clean(value))) for code, value in field.subfields if code in ("a", "b", "n", "p", "k")]
    return "".join((" : " if code == "b" else ". ") + text for code, text in parts if text).lstrip(" :.")


def _description(record: pymarc.Record) -> Facts:
    fixed = marc.control(record, "008").lower().ljust(40)
    titles = [field for tag in ("245", "246", "240") for field in record.get_fields(tag) if _title(field)][:1]
    facts: Facts = [("dcterms:title", _title(f)) for field in titles for f in (field, *parallels(record, field))]
    imprints = [f for f in record.get_fields("260", "264") if f.tag == "260" or f.indicator2 in " 1"]
    facts += _dates(record, fixed, imprints or record.get_fields("264"))
    facts += each("dcterms:publisher", [name for field in imprints for name in values(field, "b")])
    facts += each("dcterms:language", _languages(all_values(record, "041", "a") or [fixed[35:38]]))
    facts += each("sq:originalLanguage", _languages(all_values(record, "041", "h")))
    facts += each("sq:venue", all_values(record, "440 490 830", "a") + all_values(record, "773", "t"))
    facts += marc.subjects(record, "600 610 611 630 650 651", "abt", "xyz")
    facts += each("dcterms:subject", all_values(record, "653", "a"))
    facts += each("sq:dewey", [number for number in all_values(record, "082 083", "a") if re.search(r"\d{3}", number)])
    facts += each(
        "sq:corporateBody", [" ".join(values(f, "ab")) for f in record.get_fields("110", "111", "710", "711")]
    )
    return [*facts, *each("sq:genre", _genres(record, fixed)), ("sq:recordCreated", _created(fixed))]


def _languages(texts: list[str]) -> list[str]:
    """Older records run codes together: 'freengger'."""
    return [code for text in texts for code in re.findall("[a-z]{3}|^[a-z]{2}$", text.lower())]


def _dates(record: pymarc.Record, fixed: str, imprints: list[pymarc.Field]) -> Facts:
    kind, first, second = fixed[6], fixed[7:11], fixed[11:15]
    issued = [bare(date) for field in imprints for date in values(field, "c") if parse_issued(date)]
    coded = first if kind in "cdeikmpqrstu |" and first[0] in "12" and parse_issued(first) else ""
    if coded and kind in "cdikmqu" and (second in ("9999", "uuuu") or parse_issued(second)):
        coded = f"{first}-{second if parse_issued(second) else ''}"
    printed = [years.high for date in issued if (years := parse_issued(date))]
    # The printed year may be of another calendar, or only the first of a set.
    if (years := parse_issued(coded)) and years.high > max(printed, default=0):
        issued.append(coded)
    linking = (f for f in record.get_fields("775", "776") if _ORIGINAL.match(marc.raw(f, "i")))
    original = all_values(record, "534", "c") + [d for f in linking if " as" not in f["i"] for d in values(f, "d")]
    if not original and kind == "r":
        original = [second]
    original = [date for date in original if parse_issued(date)]
    if copied := [date for date in all_values(record, "533", "d") if parse_issued(date)]:
        issued, original = copied, original or issued  # The rest of such a record describes the original.
    return each("dcterms:issued", issued) + [("sq:originalDate", _last_date(date)) for date in original]


def _later_dates(record: pymarc.Record, facts: Facts) -> list[str]:
    """A later printing may have contributors of its own, and so may a serial's later issues."""
    made = [date for field in record.get_fields("264") if field.indicator2 == "3" for date in values(field, "c")]
    printings = [date.strip("().") for date in all_values(record, "260", "g") + made if parse_issued(date)]
    is_running = record.leader[7] in "si" and marc.control(record, "008")[6:7] != "d"
    issued = [date for key, date in facts if key == "dcterms:issued" and date]
    sold = [date for field in record.get_fields("264") if field.indicator2 == "2" for date in values(field, "c")]
    printings += marc.later_than(issued, [date.strip("().") for date in all_values(record, "260", "f") + sold])
    return printings + (marc.as_running(issued) if is_running else [])


def _last_date(imprint: str) -> str:
    return bare(imprint.rpartition(", ")[2] if parse_issued(imprint.rpartition(", ")[2]) else imprint)


def _genres(record: pymarc.Record, fixed: str) -> list[str]:
    book = record.leader[6] in "at" and record.leader[7] not in "bis"
    notes = [field.value() for field in record.get_fields("502")]
    if notes or (book and "m" in fixed[24:28]):
        return ["Academic" if any(map(_REWORKED.match, notes)) else "Thesis"]
    return ["Literary"] if book and fixed[33] in "1dfjp" else []


def _created(fixed: str) -> str:
    """MARC began in 1966."""
    return f"{'19' if fixed[:2] >= '66' else '20'}{fixed[:2]}-{fixed[2:4]}-{fixed[4:6]}" if fixed[:6].isdigit() else ""


def _authority(record: pymarc.Record, ids: Ids) -> Record | str:
    own_code, number = marc.identifier(record, "003"), marc.identifier(record, "001")
    names = _authority_ids(record, ids, own_code, number)
    old = [ids.authority(text, own_code) for text in all_values(record, "035", "z") if text.startswith("(")]
    old += [iri for text in all_values(record, "010", "z") if (iri := in_file("lccn", text))]
    facts: Facts = [("sq:replaces", iri) for iri in old]
    successors = [iri for field in record.get_fields("682") for iri in _successors(field, ids, own_code)]
    if record.leader[5] in "dsxo" or (successors and set(successors).isdisjoint(names)):
        return deleted_authority(names, _name(record["100"]) if record.get("100") else "", successors)
    if not (heading := next((field for field in record.fields if field.tag[:1] == "1"), None)):
        return "authority record with no heading"
    if heading.tag in ("110", "111") and not values(heading, "tkvxyz"):
        return _body_authority(record, heading, ids, names, facts)
    # A period in $y only subdivides a topic. Alone, as Muscat writes it, it holds more of the person's dates.
    if heading.tag != "100" or heading.indicator1 == "3" or values(heading, "tvxz"):
        kind = "a work" if values(heading, "t") else _OTHER_HEADINGS.get(heading.tag, "a subject or a family")
        return Record("other", names, [*facts, ("sq:describes", kind)], label=" ".join(values(heading, "a")))

    name, fixed = _name(heading), marc.control(record, "008")
    if fixed[9:10] in ("b", "c"):
        return Record("reference", names, [], label=name)
    if _is_undifferentiated(record):
        return Record("other", names, [*facts, ("sq:describes", "an undifferentiated name")], label=name)
    variants = [f for f in record.get_fields("400", "700") if not values(f, "t")] + parallels(record, heading)
    fuller = [f"{name.partition(',')[0]}, {form}" for form in all_values(record, "378", "q") if "," in name]
    dates: Facts = [(key, _coded_date(text)) for key, code in _EVENTS for text in all_values(record, "046", code)]
    lives = [text for f in record.get_fields("548") if "datl" in values(f, "4") for text in values(f, "a")]
    facts += [
        ("sq:name", name),
        *_one_life(marc.life("".join(lives[:1])) + _life(heading), dates),
        ("sq:recordCreated", _created(fixed)),
    ]
    facts += each("sq:variantName", [*map(_name, variants), *fuller])
    facts += each("sq:sex", [{"1": "male", "2": "female"}.get(sex, sex) for sex in all_values(record, "375", "a")])
    facts += each("sq:affiliation", all_values(record, "373", "a"))
    facts += [("sq:source", _source(text, name)) for text in all_values(record, "670 672", "a")]
    for field in record.get_fields("500"):
        relation = " ".join(values(field, "i4e"))
        if not values(field, "t") and (not relation or _SAME_PERSON.search(relation)):
            related = _links(field, ids, own_code)
            facts += [("sq:relatedIdentity", iri) for iri in related[:1]] or [("sq:relatedName", _name(field))]
    return Record("authority", names, facts, further_facts=_notes(record) + _equivalents(record, ids, names))


def _body_authority(record: pymarc.Record, heading: pymarc.Field, ids: Ids, iris: list[str], facts: Facts) -> Record:
    own_code, fixed = marc.identifier(record, "003"), marc.control(record, "008")
    name = body_fields.marc21_name(heading)
    if fixed[9:10] in ("b", "c"):
        return Record("reference", iris, [], label=name)
    facts += body_fields.marc21_authority(record, heading, lambda field: _links(field, ids, own_code))
    facts += [("sq:variantName", body_fields.marc21_name(other)) for other in parallels(record, heading)]
    facts += [("sq:source", _source(text, name)) for text in all_values(record, "670 672", "a")]
    facts += [("sq:recordCreated", _created(fixed)), *_notes(record), *_equivalents(record, ids, iris)]
    return bodies.authority(iris, body_fields.marc21_type(heading), facts)


def _notes(record: pymarc.Record) -> Facts:
    """Who or what it is: a biography or history, a public note, or an occupation (374, and the GND's 550)."""
    notes = [" ".join(values(field, "abi")) for field in record.get_fields("678", "680")]
    occupations = (field for field in record.get_fields("550") if {"berc", "beru"} & {*values(field, "4")})
    notes += all_values(record, "374", "a") + [name for field in occupations for name in values(field, "a")]
    return [("dcterms:description", note) for note in notes]


def _equivalents(record: pymarc.Record, ids: Ids, iris: list[str]) -> Facts:
    """The ids in 7XX, where a bare one counts only if its file is named, and those of 024 in files we do not know."""
    others: list[str | None] = [
        ids.in_organisation(scheme, text)
        for field in record.get_fields("024")
        for scheme in values(field, "2")
        for text in values(field, "a")
        if not is_iri(text) and marc.is_id(text)
    ]
    for field in record.get_fields("700", "710", "711"):
        if values(field, "tvxyz") or any(map(_NOT_EQUIVALENT.search, values(field, "4"))):
            continue
        file = marc.raw(field, "2") or ("lccn" if field.indicator2 == "0" else "")
        for text in filter(marc.is_id, values(field, "01")):
            others.append(ids.authority(text) if is_iri(text) or text.startswith("(") else in_file(file, text))
    return [("sq:otherId", iri) for iri in others if iri not in iris]


def _successors(field: pymarc.Field, ids: Ids, own_code: str) -> list[str]:
    """The GND gives one successor by three ids. Several ids in one file are the records that a split one became."""
    written = values(field, "0") or [text for text in values(field, "19") if marc.is_id(text)]
    iris = list(dict.fromkeys(ids.authority(text, own_code) for text in written))
    is_one = len(set(map(file_of, iris))) == len(iris) and len(values(field, "a")) < 2
    return sorted(iris, key=lambda iri: not is_known(iri))[:1] if is_one else iris


def _is_undifferentiated(record: pymarc.Record) -> bool:
    """Whether the record stands for several persons, as 008/32, the GND's type of record or a note may say."""
    is_name_only = any(marc.raw(f, "2") == "gndgen" and marc.raw(f, "b") == "n" for f in record.get_fields("075"))
    in_words = any(
        map(_UNDIFFERENTIATED.match, all_values(record, "042 667", "a") + all_values(record, "100 368", "c"))
    )
    return marc.control(record, "008")[32:33] == "b" or is_name_only or in_words


_EVENTS = (("sq:birth", "f"), ("sq:death", "g"))


def _one_life(written: Facts, coded: Facts) -> Facts:
    """046 is preferred to the heading. Where the two are far apart we cannot tell which is wrong, and allow both."""
    life = dict(written)
    for key, text in dict(coded).items():
        ours, theirs = parse_life_date(text or ""), parse_life_date(life.get(key) or "")
        both = span([ours, theirs]) if ours and theirs and ours.gap(theirs) > MARGIN else None
        life[key] = str(both) if both else text
    return list(life.items())


def _coded_date(text: str) -> str:
    """Two digits are a century, and EDTF counts a year 0."""
    if early := re.match(r"-(\d{4})", text):
        return f"ca. {int(early[1]) + 1} BCE" if re.search("[?~%]", text) else f"{int(early[1]) + 1} BCE"
    return f"{text}XX" if re.fullmatch(r"\d\d", text) else text


def _authority_ids(record: pymarc.Record, ids: Ids, own_code: str, number: str) -> list[str]:
    """A national file's record has that file's IRI. A local copy of one keeps its local id first."""
    others = [ids.authority(text) for text in all_values(record, "035", "a") if text.startswith("(")]
    others += [in_file("lccn", text) or "" for text in all_values(record, "010", "a")]
    for field in record.get_fields("024"):
        others += [
            ids.authority(t) if is_iri(t) else in_file(marc.raw(field, "2"), t) or "" for t in values(field, "a01")
        ]
    shared_iri = ids.authority(own_code) if is_iri(own_code) else in_file(own_code, number)
    if not own_code and not ids.based and re.fullmatch(r"[a-z ]+(?:\d{8}|\d{10})", number):
        shared_iri = in_file("lccn", number)
    if own_code.upper() == "DE-101":
        shared_iri = next((iri for iri in others if "/gnd/" in iri), None)
    local = [ids.authority(number), own_code and ids.in_organisation(own_code, number)] if number else []
    # FOLIO links by the UUID in 999 ff $i, and Evergreen by the number in 901 $c.
    keys = [key for field in record.get_fields("999") if field.indicator1 == "f" for key in values(field, "i")]
    keys += [key for system, key in [_system_key(record)] if system == "evergreen"]
    return [iri for iri in dict.fromkeys([shared_iri, *local, *others, *map(ids.local, keys)]) if iri]


def _source(note: str, name: str) -> str:
    """The citation from its title on: 'His Poems, 1968:' and Koha's 'Work cat.: (OSt)7: Lea, J., Poems /, 1968.'."""
    if koha := re.match(r"(?i)work cat\.:\s*(?:\([^()]*\)\S*:)?\s*(.*)", note):
        # Koha names the work's first author, who may be another person, and whose heading ends in a stop or a number.
        author = rf"(?:|[^,]*(?:,[^,]*){{0,3}}?[.\d)-]|{re.escape(name)}), +(?![\d(]\S*[-.)]|\W*c?\d{{4}}\W*$)"
        note = re.sub(rf"^{author}", "", koha[1])
        note = re.sub(r"\s*[:/;=.]?,\s*(?=\W*[a-z]?\d{4}\b[\W\dcp]*$)", ", ", note)
    elif "/" not in note:
        note = re.sub(r"^(?:His|Her|Their|Author's) (?=[A-Z])", "", note)
        if note.startswith(surname := f"{name.partition(',')[0]}, "):
            forenames = re.match(r"[^,.]+\.(?: ?[A-Z]\.)* +(?=\w)", note[len(surname) :])
            note = note[len(surname) + forenames.end() :] if forenames else note
    return note.strip().rstrip(":")
