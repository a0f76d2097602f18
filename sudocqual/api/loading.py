"""Reading files and endpoints into a catalogue, and authority dumps into an index."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from sudocqual.api.arguments import StrPath, as_paths, listed
from sudocqual.api.base import CatalogueBase
from sudocqual.errors import InputError
from sudocqual.load import indexing
from sudocqual.load.indexing import IndexReport
from sudocqual.load.pull import pull
from sudocqual.load.report import LoadReport
from sudocqual.load.run import Load
from sudocqual.model import Progress, silent
from sudocqual.readers.endpoint import Endpoint
from sudocqual.readers.options import Flavour, Options, Syntax, choose
from sudocqual.repair import applying


class Loading(CatalogueBase):
    def load(
        self,
        *paths: StrPath,
        strict: bool = False,
        base: str | None = None,
        document_base: str | None = None,
        encoding: str | None = None,
        syntax: str | None = None,
        flavour: str | None = None,
        vocabularies: StrPath | Sequence[StrPath] = (),
        contexts: Mapping[str, StrPath] | None = None,
        replace_all: bool = False,
        update: bool = False,
        workers: int | None = None,
    ) -> LoadReport:
        """Read catalogue files, folders and archives, and return what was read and skipped.

        Loading a path again replaces what it gave, and `replace_all` drops every earlier source. With `update`, what
        the files say of a resource replaces all that earlier sources said of it. The work goes to `workers` processes,
        by default one a core. The options that a file or its catalogue was loaded with are remembered, and need not
        be given again.

        `encoding`, `syntax` and `flavour` say what is otherwise told from a file's content. `base` and `document_base`
        precede the local ids of authorities and of records in their IRIs. `vocabularies` are the only RDF vocabularies
        to use, and `contexts` maps the addresses of JSON-LD contexts to local copies.

        Raises InputError if a file cannot be read or, with `strict`, if anything would be skipped or mended.
        """
        if not paths:
            raise InputError("Name at least one file or folder to load.")
        copies = {address: Path(path) for address, path in (contexts or {}).items()}
        options = Options(encoding, choose(Syntax, syntax), choose(Flavour, flavour), base, document_base, copies)
        with self._writing("load", create=True) as (transaction, refused):
            progress = transaction.telling(self._progress)
            load = Load(transaction, listed(vocabularies), strict, progress, workers, replace_all)
            report = load.files(as_paths(paths), options, update)
            lapsed = applying.follow_lapses(transaction)
        return replace(report, warnings=(*report.warnings, *lapsed, *refused))

    def pull(
        self,
        endpoint: str,
        *,
        name: str,
        strict: bool = False,
        vocabularies: StrPath | Sequence[StrPath] = (),
        timeout: float = 60,
        retries: int = 3,
    ) -> LoadReport:
        """Fetch one name's authorities and their documents from a SPARQL endpoint, and return what was read.

        Pulling a name again replaces what it gave. Each request may take `timeout` seconds, and is tried again up to
        `retries` times. `strict` and `vocabularies` are as for `load`.

        Raises InputError if the endpoint cannot be reached or its answer cannot be used.
        """
        server = Endpoint(endpoint, timeout, retries)
        with self._writing("load", create=True) as (transaction, refused):
            progress = transaction.telling(self._progress)
            report = pull(Load(transaction, listed(vocabularies), strict, progress), server, name)
            lapsed = applying.follow_lapses(transaction)
        return replace(report, warnings=(*report.warnings, *lapsed, *refused))


def make_index(
    *paths: StrPath,
    out: StrPath,
    base: str | None = None,
    encoding: str | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> IndexReport:
    """Read authority dumps into the folder `out`, and return what was stored and skipped.

    Catalogues use the folder as their `authorities`. The other arguments are as for `Catalogue` and its `load`.

    Raises InputError if a file cannot be read or holds no authority. An index that is there is then left as it was.
    """
    if not paths:
        raise InputError("Name at least one file or folder to index.")
    options = Options(encoding, base=base)
    return indexing.make_index(as_paths(paths), Path(out), options, workers, progress or silent)
