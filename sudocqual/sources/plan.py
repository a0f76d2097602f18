"""What a load is to do with each file and with each source that the store has, before anything is read.

A file that has not changed keeps its place among the sources, so loading it again never undoes a later night. A night
never replaces an earlier night, even under the same name.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from sudocqual.errors import InputError
from sudocqual.readers.files import files_in
from sudocqual.readers.options import Options
from sudocqual.readers.records import closed
from sudocqual.sources.kept_files import checksum
from sudocqual.sources.register import Source, graph_for, path_of


@dataclass(frozen=True)
class Request:
    paths: Sequence[Path]
    options: Options
    only: tuple[str, ...] = ()
    """The only vocabularies to use, if the user named any."""
    replace_all: bool = False
    update: bool = False


@dataclass(frozen=True)
class PlannedFile:
    file: Path
    is_named: bool
    """The user named the file itself, and not its folder."""
    sha256: str
    graph: str
    order: int
    update: bool
    options: Options
    only: tuple[str, ...]
    replaces: Sequence[Source]
    """What the same file gave before, the latest last. It is kept if the file cannot be read."""


@dataclass
class Plan:
    replaces_all: bool
    files: list[PlannedFile] = field(default_factory=list)
    kept: list[Source] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def plan_load(before: Sequence[Source], request: Request, store: Path | None) -> Plan:
    return _Planner(before, request, store).plan()


class _Planner:
    def __init__(self, before: Sequence[Source], request: Request, store: Path | None) -> None:
        self._before, self._request, self._plan = before, request, Plan(request.replace_all)
        self._found = {file.resolve().as_uri(): file for path in request.paths for file in files_in(path)}
        self._sums = {location: checksum(file) for location, file in self._found.items()}
        self._versions: dict[str, list[Source]] = defaultdict(list)
        """By where the file is now, all that it has given, the latest last."""
        for source in sorted(before, key=lambda source: source.order):
            path = path_of(source, store)
            self._versions[path.as_uri() if path and path.exists() else source.location].append(source)
        self._last_order = max((source.order for source in before), default=0)
        self._taken_graphs = {source.graph for source in before}

    def plan(self) -> Plan:
        dropped = self._dropped()
        self._plan.kept = [
            source
            for location, versions in self._versions.items()
            for source in versions
            if location not in self._found and source not in dropped
        ]
        free_graphs = [source.graph for source in dropped]
        for location, file in self._found.items():
            self._plan.files.append(self._planned(location, file, dropped, free_graphs))
        return self._plan

    def _latest(self, location: str) -> Source | None:
        versions = self._versions.get(location)
        return versions[-1] if versions else None

    def _is_unchanged(self, location: str) -> bool:
        latest = self._latest(location)
        return bool(latest and latest.sha256 == self._sums[location] and not self._request.replace_all)

    def _is_update(self, location: str) -> bool:
        latest, request = self._latest(location), self._request
        if request.replace_all or not latest:
            return request.update
        if self._is_unchanged(location):
            # Naming the very same file again is how a user changes their mind about --update.
            return request.update if self._found[location] in request.paths else latest.update
        return request.update or latest.update

    def _dropped(self) -> list[Source]:
        """The sources whose files are no longer in a folder that is loaded. Nights go only with a fresh dump."""
        request = self._request
        absent = {location: versions for location, versions in self._versions.items() if location not in self._found}
        # What was taken from an index stays, since reviews may rest on it. The next audit brings it up to date.
        absent = {location: versions for location, versions in absent.items() if "INDEX" not in versions[0].kinds}
        if request.replace_all:
            return [source for versions in absent.values() for source in versions]
        folders = tuple(path.resolve().as_uri().rstrip("/") + "/" for path in request.paths if path.is_dir())
        below = [source for location, versions in absent.items() if location.startswith(folders) for source in versions]
        has_fresh_dump = any(not self._is_unchanged(at) and not self._is_update(at) for at in self._found)
        return [source for source in below if not request.update and (has_fresh_dump or not source.update)]

    def _planned(self, location: str, file: Path, dropped: Sequence[Source], free_graphs: list[str]) -> PlannedFile:
        versions, update = self._versions.get(location, []), self._is_update(location)
        is_unchanged = self._is_unchanged(location)
        if is_unchanged:
            replaces = versions[-1:]
        elif update and not self._request.replace_all:
            replaces = []
        else:
            replaces = versions
        self._plan.kept += [source for source in versions if source not in replaces]

        if replaces:
            graph = replaces[-1].graph
        elif free_graphs:  # A new file is often a later dump of one that is dropped, so that little changes.
            graph = free_graphs.pop(0)
        else:
            graph = graph_for(file.resolve(), self._taken_graphs)
        self._taken_graphs.add(graph)

        keeps_its_place = is_unchanged and replaces[-1].order and (replaces[-1].update or not update)
        if not keeps_its_place:
            self._last_order += 1
        order = replaces[-1].order if keeps_its_place else self._last_order
        options, only = self._options(file, versions[-1:] or ([] if update else dropped), update, is_unchanged)
        is_named = file in self._request.paths
        return PlannedFile(file, is_named, self._sums[location], graph, order, update, options, only, replaces)

    def _options(
        self, file: Path, forerunners: Sequence[Source], update: bool, is_unchanged: bool
    ) -> tuple[Options, tuple[str, ...]]:
        """What was given, and else what was given for the file's forerunners or, in an update, for the store."""
        given = self._request.options
        if self._request.replace_all:
            return given, self._request.only
        if update and not is_unchanged:
            forerunners = self._catalogue_of_night(file, forerunners)
        earlier = [Options.from_json(source.options) for source in forerunners]
        names = ("base", "document_base", "encoding", "flavour", "contexts", *(["syntax"] if is_unchanged else []))
        inherited = {}
        for name in (name for name in names if not getattr(given, name)):
            values = [getattr(options, name) for options in earlier]
            if values and values.count(values[0]) == len(values):
                inherited[name] = values[0]
        onlys = {source.only for source in forerunners}
        return replace(given, **inherited), self._request.only or (onlys.pop() if len(onlys) == 1 else ())

    def _catalogue_of_night(self, file: Path, same_file: Sequence[Source]) -> Sequence[Source]:
        """The sources whose records this night may change. Under other bases it would double them all."""
        given = self._request.options
        by_bases: dict[str, list[Source]] = defaultdict(list)
        for source in self._before:
            options = Options.from_json(source.options)
            agrees = all(
                not ours or closed(ours) == closed(theirs or "")
                for ours, theirs in ((given.base, options.base), (given.document_base, options.document_base))
            )
            if source.has_local_ids:
                by_bases[_bases(options) if agrees else ""].append(source)
        others = by_bases.pop("", [])
        if not by_bases and not others:
            return self._before
        if not by_bases:
            known = _either(_bases(Options.from_json(source.options)) for source in others)
            raise InputError(
                f"{file} cannot update this store with {_bases(given)}, since its records were loaded with {known}. "
                "Give the same, or load another catalogue's file without --update."
            )
        if len(by_bases) == 1:
            return next(iter(by_bases.values()))
        if own := next((sources for sources in by_bases.values() if same_file and same_file[0] in sources), None):
            return own
        if _bases(given) not in by_bases:
            raise InputError(f"The store holds several catalogues. Say which {file} updates: give {_either(by_bases)}.")
        if not given.base and not given.document_base:
            self._plan.warnings.append(
                f"{file} is taken to update the catalogue that was loaded with no --base. For another, give "
                f"{_either(bases for bases in by_bases if bases != _bases(given))}."
            )
        return by_bases[_bases(given)]


def _bases(options: Options) -> str:
    """As the user would type them."""
    given = {"--base": options.base, "--document-base": options.document_base}
    return " ".join(f"{flag} {closed(iri)}" for flag, iri in given.items() if iri) or "no --base"


def _either(choices: Iterable[str]) -> str:
    return " or ".join(sorted(set(choices)))
