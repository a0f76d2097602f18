"""The same records give the same decisions, in any format and however the file was saved."""

import json
import re
import unicodedata

import pytest
from format_support import TEXTS, marc21, unimarc
from marc_support import iso2709

from sudocqual import Catalogue
from sudocqual.text.identifiers import canonical


def decisions(folder, files, reasons=False):
    paths = [folder / f"file{n}" for n in range(len(files))]
    for path, content in zip(paths, files, strict=True):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    catalogue = Catalogue()
    catalogue.load(*paths, document_base="http://www.sudoc.fr/")
    result = catalogue.audit()
    links = sorted(
        (
            canonical(k.document),  # The RDF writes https.
            k.name.lower(),
            k.status,
            k.linked_to or "",
            k.same_as,
            k.suggested,
            k.different_from,
            k.rule,
            k.certainty,
            k.reason * reasons,
        )
        for k in result.links
    )
    return (
        links,
        [(a.authority, a.duplicate_of, a.mixed) for a in result.authorities],
        json.dumps(result.summary["indicators"]),
    )


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    found = decisions(tmp_path_factory.mktemp("rdf"), TEXTS["RDF"])
    assert {link[2] for link in found[0]} >= {
        "validated",
        "erroneous",
        "unverified",
        "missing",
        "suggested",
        "no-authority",
    }
    return found


@pytest.mark.parametrize("format", ["UNIMARC", "MARC 21", "CSV"])
def test_every_format_gives_the_decisions_of_the_rdf(tmp_path, expected, format):
    assert decisions(tmp_path, TEXTS[format]) == expected


@pytest.mark.parametrize("records", [unimarc, marc21])
def test_iso_2709_gives_them_too(tmp_path, expected, records):
    assert decisions(tmp_path, [b"".join(map(iso2709, records()))]) == expected


def test_a_record_loaded_as_rdf_and_as_marc_is_one_record(tmp_path, expected):
    assert decisions(tmp_path, TEXTS["RDF"] + TEXTS["UNIMARC"]) == expected


SAVED = {
    **{
        code: lambda text, code=code: text.encode(code)
        for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")
    },
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "NFD": lambda text: unicodedata.normalize("NFD", text),
}


@pytest.mark.parametrize("format", TEXTS)
@pytest.mark.parametrize("form", SAVED)
@pytest.mark.long
def test_how_a_file_was_saved_changes_nothing(tmp_path, format, form):
    assert decisions(tmp_path, list(map(SAVED[form], TEXTS[format])), True) == decisions(tmp_path, TEXTS[format], True)


@pytest.mark.parametrize("format", TEXTS)
@pytest.mark.parametrize("case", [str.upper, str.lower])
def test_letter_case_changes_no_decision(tmp_path, expected, format, case):
    text = {"RDF": r'"[^"]*"', "CSV": r".+"}.get(format, r"(?<=>)[^<>]+(?=<)")
    assert decisions(tmp_path, [re.sub(text, lambda match: case(match[0]), file) for file in TEXTS[format]]) == expected
