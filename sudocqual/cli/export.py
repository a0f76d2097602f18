"""The command `export`."""

from pathlib import Path
from typing import Annotated

from sudocqual.cli import terminal
from sudocqual.cli.opening import named_store, opened
from sudocqual.cli.options import OwnStore, flag, option
from sudocqual.errors import InputError


def export(
    out: Annotated[Path | None, option("--out", "DIR", "The folder for the files.")] = None,
    format: Annotated[
        str, option("--format", "NAME", "turtle, ntriples, jsonld, trig, sssom, csv, patch, marc or journal.")
    ] = "turtle",
    store: OwnStore = None,
    provenance: Annotated[bool, flag("--provenance", "RDF: add each link's decision, rule and run.")] = False,
    reviewers: Annotated[bool, flag("--reviewers", "RDF and SSSOM: name who decided.")] = False,
    license: Annotated[str | None, option("--license", "IRI", "RDF and SSSOM: the links' licence.")] = None,
    headings: Annotated[bool, flag("--headings", "MARC: give a corrected link its authority's heading.")] = False,
    flavour: Annotated[str | None, option("--flavour", "NAME", "MARC: marc21 or unimarc, for new authorities.")] = None,
    everything: Annotated[bool, flag("--all", "MARC and patch: write the unchanged records too.")] = False,
    system: Annotated[
        str | None, option("--system", "NAME", "MARC: koha, folio, alma, evergreen, sudoc or other.")
    ] = None,
    diff: Annotated[bool, flag("--diff", "Show what would change, field by field, and write nothing.")] = False,
) -> None:
    """Write the validated links, or the applied repairs as a patch or as corrected MARC records.

    Example: sudocqual export --format marc --out corrections --store catalogue
    """
    if diff:
        with opened(None, named_store(store, "the store"), {}) as catalogue:
            shown = catalogue.export_diff(format, headings=headings, flavour=flavour, system=system)
        terminal.warn(shown.warnings)
        terminal.say(*shown.lines or ["Nothing would change."])
        return
    if out is None:
        raise InputError("Name the folder for the files with --out DIR, or give --diff to see the changes first.")
    with opened(None, named_store(store, "the store"), {}) as catalogue:
        result = catalogue.export(
            format,
            out,
            provenance=provenance,
            reviewers=reviewers,
            license=license,
            headings=headings,
            flavour=flavour,
            everything=everything,
            system=system,
        )
    terminal.warn(result.warnings)
    for file in result.files:
        terminal.say(f"Wrote {file}")
    if not result.files:
        terminal.say("There was nothing to write.")
