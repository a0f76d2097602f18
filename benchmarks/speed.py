"""An audit's time by stage, as a multiple of Oxigraph's time to read the same files: speed.py [PATH]."""

import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

import pyoxigraph as ox

from sudocqual import Catalogue
from sudocqual.catalogue.readers.files import files_in, members
from sudocqual.catalogue.readers.options import Syntax
from sudocqual.catalogue.readers.syntaxes import syntax_of

FORMATS = {Syntax.RDFXML: ox.RdfFormat.RDF_XML, Syntax.TURTLE: ox.RdfFormat.TRIG, Syntax.NTRIPLES: ox.RdfFormat.N_QUADS}


def bare_load(path):
    start, store = time.perf_counter(), ox.Store()
    for member in (member for file in files_in(path) for member in members(file, print)):
        if syntax := FORMATS.get(syntax_of(member)):
            member.content.seek(0)
            store.load(member.content, syntax, base_iri="https://example.org/", lenient=True)
    return time.perf_counter() - start


def main(path):
    unit = min(bare_load(path) for _ in range(3))
    starts = {}
    catalogue = Catalogue(progress=lambda stage, done, total: starts.setdefault(stage, time.perf_counter()))
    with tempfile.TemporaryDirectory() as out:
        catalogue.load(path)
        catalogue.audit(out=out)
    marks = [*starts.values(), time.perf_counter()]
    print(f"| Stage | Times the bare load ({unit:.2f} s) |\n|---|---|")
    for stage, (start, end) in zip(starts, pairwise(marks), strict=True):
        print(f"| {stage} | {(end - start) / unit:.1f} |")
    print(f"| All ({marks[-1] - marks[0]:.0f} s) | {(marks[-1] - marks[0]) / unit:.1f} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "shared" / "catalogues" / "idref-rdf")
