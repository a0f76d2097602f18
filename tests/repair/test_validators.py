"""Exported MARC, as two validators that are not ours see it."""

import gzip
import io
import re
import shutil
import subprocess
from collections import defaultdict
from contextlib import suppress

import pymarc
import pytest
from support import shared

from sudocqual import Catalogue, InputError


def complaints(records, file):
    """By the key of each of these records, what marclint and marcvalidate say of it."""
    with file.open("wb") as out:
        for place, one in enumerate(records.values()):
            # marcvalidate names a record by its 001, and marclint by its title.
            one.remove_fields("001")
            one.add_ordered_field(pymarc.Field("001", data=str(place)))
            if not one.get("245"):
                one.add_ordered_field(pymarc.Field("245", ["1", "0"], [pymarc.Subfield("a", "Title.")]))
            code, text = one["245"].subfields[0]
            one["245"].subfields[0] = pymarc.Subfield(code, f"@{place}@ {text}")
            one.force_utf8 = True
            out.write(one.as_marc())
    keys, found = list(records), defaultdict(set)
    for line in output_of("marcvalidate", file).splitlines():
        place, _, complaint = line.partition("\t")
        found[keys[int(place)]].add(f"marcvalidate: {complaint}")
    for place, lines in re.findall(r"(?m)^@(\d+)@.*\n((?:.+\n)+)", output_of("marclint", "--nostats", file)):
        found[keys[int(place)]].update(f"marclint: {line}" for line in lines.splitlines())
    return found


def output_of(*command):
    return subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=True).stdout


def key_of(one):
    return ("authority", one["001"].data) if one.leader[6] == "z" else ("book", one["999"]["c"])


@pytest.mark.long
def test_an_export_of_the_koha_sample_has_no_fault_that_its_source_lacks(tmp_path):
    if not (shutil.which("marclint") and shutil.which("marcvalidate")):
        pytest.skip("needs libmarc-lint-perl and libmarc-schema-perl")
    folder = shared("catalogues/koha-marc21")
    (catalogue := Catalogue()).load(folder)
    audit = catalogue.audit(agents="person")
    for twin in (one for one in audit.authorities if one.duplicate_of and one.authority > min(one.duplicate_of)):
        with suppress(InputError):
            catalogue.review("duplicate", twin.authority, min(twin.duplicate_of), heading=twin.authority)
    persons = [one.authority for one in audit.authorities if not one.duplicate_of]
    unlinked = [link.mention for link in audit.links if not link.linked_to and link.suggested == () and link.roles]
    contributors = [link.mention for link in audit.links if link.linked_to in persons and link.kind == "contributor"]
    catalogue.review("same", contributors[:60:3], persons[-1])
    catalogue.review("different", contributors[60:63])
    catalogue.review("new", [*unlinked, *contributors[63:]][0], dates="1931-2004", source="Title page")
    catalogue.repair(apply=True, sure=True)
    files = catalogue.export("marc", tmp_path / "out", headings=True).files
    exported = {key_of(one): one for file in files for one in pymarc.parse_xml_to_array(str(file))}
    source = {}
    for path in sorted(folder.glob("*.xml.gz")):
        well_formed = re.sub(rb"[\x00-\x08\x0b-\x1f]", b"", gzip.decompress(path.read_bytes()))
        source |= {key_of(one): one for one in pymarc.parse_xml_to_array(io.BytesIO(well_formed))}
    assert sum(kind == "book" for kind, _ in exported) > 20
    assert sum(kind == "authority" for kind, _ in exported) > 20

    before = complaints({key: source[key] for key in exported if key in source}, tmp_path / "before.mrc")
    after = complaints(exported, tmp_path / "after.mrc")
    said = {complaint.partition(":")[0] for own in before.values() for complaint in own}
    assert said == {"marclint", "marcvalidate"}
    gained = {(key[0], complaint) for key, own in after.items() for complaint in own - before[key]}
    in_source = {(key[0], complaint) for key, own in before.items() for complaint in own}
    assert gained - in_source == set()
    # A record gains only what they say of sound ones too: Koha's $9, and fields of the authority format.
    is_no_fault = re.compile(r"ubfield.*9|(667|670)\tunknown field|400(: Indicator 2|\tunknown second)").search
    assert [complaint for _, complaint in gained if not is_no_fault(complaint)] == []
