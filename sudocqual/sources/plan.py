"""What a load is to do with each file and with each source that the store has, before anything is read.

A night is a file that is loaded with --update, and a dump is any other. A file that has not changed keeps its place
among the sources, even under another path, so loading it again never undoes a later night. A night never replaces an
earlier night, even under the same name.
"""

import codecs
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

_INHERITED = ("base", "document_base", "encoding", "flavour", "contexts")
"""The options that a file takes from those before it, unless the user gives them."""
_NO_BASE = "no --base"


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
    """Files are known by their locations, which are `file:` URIs."""

    def __init__(self, before: Sequence[Source], request: Request, store: Path | None) -> None:
        self._before, self._request, self._plan = before, request, Plan(request.replace_all)
        self._files = {file.resolve().as_uri(): file for path in request.paths for file in files_in(path)}
        self._checksums = {location: checksum(file) for location, file in self._files.items()}
        self._last_order = max((source.order for source in before), default=0)
        self._order_of_last_night = max((source.order for source in before if source.update), default=0)
        self._taken_graphs = {source.graph for source in before}
        self._versions: dict[str, list[Source]] = defaultdict(list)
        """By where a file is now, all the sources that it has given, the latest last."""
        for source in sorted(before, key=lambda source: source.order):
            path = path_of(source, store)
            location = path.as_uri() if path and path.exists() else source.location
            self._versions[location].append(source)
        if not request.update and not request.replace_all:
            self._follow_moved_files()

    def plan(self) -> Plan:
        dropped = self._dropped()
        for location, versions in self._versions.items():
            if location not in self._files:
                self._plan.kept += [source for source in versions if source not in dropped]
        free_graphs = [source.graph for source in dropped]
        for location, file in self._files.items():
            self._plan.files.append(self._planned(location, file, dropped, free_graphs))
        for planned in self._plan.files:
            self._check_that_its_nights_still_apply(planned)
            self._warn_of_night_out_of_turn(planned)
        return self._plan

    def _follow_moved_files(self) -> None:
        """A new path with the very content of a source is that source's file, if reading it anew would undo a night."""
        movable: dict[str, tuple[str, Source]] = {}
        for location, versions in self._versions.items():
            for source in versions:
                is_in_place = self._checksums.get(location) == source.sha256
                has_night_after = 0 < source.order <= self._order_of_last_night
                if has_night_after and not is_in_place and _bases_agree(self._request.options, source):
                    movable[source.sha256] = location, source
        for location, sha256 in self._checksums.items():
            if location not in self._versions and sha256 in movable:
                old_location, source = movable.pop(sha256)
                self._versions[location] = [source]
                self._versions[old_location].remove(source)

    def _latest(self, location: str) -> Source | None:
        versions = self._versions.get(location)
        return versions[-1] if versions else None

    def _is_unchanged(self, location: str) -> bool:
        latest = self._latest(location)
        return bool(latest and latest.sha256 == self._checksums[location] and not self._request.replace_all)

    def _is_update(self, location: str) -> bool:
        latest, request = self._latest(location), self._request
        if request.replace_all or not latest:
            return request.update
        if self._is_unchanged(location):
            # Naming the very same file again is how a user changes their mind about --update.
            return request.update if self._files[location] in request.paths else latest.update
        return request.update or latest.update

    def _dropped(self) -> list[Source]:
        """The sources whose files are no longer in a folder that is loaded. Nights go only with a fresh dump."""
        request = self._request
        if request.update and not request.replace_all:
            return []
        folders = tuple(path.resolve().as_uri().rstrip("/") + "/" for path in request.paths if path.is_dir())
        absent: list[Source] = []
        for location, versions in self._versions.items():
            if location not in self._files and (request.replace_all or location.startswith(folders)):
                # What was taken from an index stays, since reviews may rest on it. The next audit renews it.
                absent += [source for source in versions if "INDEX" not in source.kinds]
        if request.replace_all or self._is_fresh_dump(absent):
            return absent
        return [source for source in absent if not source.update]

    def _is_fresh_dump(self, absent: Sequence[Source]) -> bool:
        """Whether the files take the place of a whole earlier dump. A file that is merely added to a dump does not."""
        dumps = [location for location in self._files if not self._is_update(location)]
        if not dumps or any(map(self._is_unchanged, dumps)):
            return False
        return any(map(self._latest, dumps)) or any(not source.update for source in absent)

    def _planned(self, location: str, file: Path, dropped: Sequence[Source], free_graphs: list[str]) -> PlannedFile:
        versions, update = self._versions.get(location, []), self._is_update(location)
        is_unchanged = self._is_unchanged(location)
        if is_unchanged:
            replaces = versions[-1:]
        elif update and not self._request.replace_all:
            replaces = []
            self._warn_of_overwritten_dump(file, self._latest(location))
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

        if is_unchanged and self._keeps_its_place(replaces[-1], update):
            order = replaces[-1].order
        else:
            order = self._last_order = self._last_order + 1

        forerunners = versions[-1:] if versions or update else dropped
        options, only = self._options(file, forerunners, update, is_unchanged)
        is_named = file in self._request.paths
        return PlannedFile(file, is_named, self._checksums[location], graph, order, update, options, only, replaces)

    def _keeps_its_place(self, unchanged: Source, update: bool) -> bool:
        """A dump that is now said to be an update goes last, unless that would undo a night."""
        if not unchanged.order:
            return False
        becomes_update = update and not unchanged.update
        return not becomes_update or unchanged.order < self._order_of_last_night

    def _options(
        self, file: Path, forerunners: Sequence[Source], update: bool, is_unchanged: bool
    ) -> tuple[Options, tuple[str, ...]]:
        """The options and the only vocabularies for a file.

        Those that the user did not give are those of its forerunners or, for a night, of the catalogue that it updates.
        """
        given = self._request.options
        if self._request.replace_all:
            return given, self._request.only
        if update and not is_unchanged:
            forerunners = self._catalogue_of_night(file, forerunners)
            _check_encoding_and_flavour(file, given, forerunners)
        elif update and not _bases_agree(given, forerunners[0]) and self._leaves_a_dump_as_it_is():
            self._catalogue_of_night(file, forerunners)  # It refuses bases that no catalogue here has.
        earlier = [Options.from_json(source.options) for source in forerunners]
        inherited = {}
        for name in (*_INHERITED, "syntax") if is_unchanged else _INHERITED:
            values = [getattr(options, name) for options in earlier]
            if values and not getattr(given, name) and all(value == values[0] for value in values):
                inherited[name] = values[0]
        only = self._request.only
        if not only and len({source.only for source in forerunners}) == 1:
            only = forerunners[0].only
        return replace(given, **inherited), only

    def _leaves_a_dump_as_it_is(self) -> bool:
        absent = (versions for location, versions in self._versions.items() if location not in self._files)
        return any(source.has_local_ids and not source.update for versions in absent for source in versions)

    def _catalogue_of_night(self, file: Path, same_file: Sequence[Source]) -> Sequence[Source]:
        """The sources whose records this night may change. Under other bases it would double them all."""
        given = self._request.options
        with_local_ids = [source for source in self._before if source.has_local_ids]
        if not with_local_ids:
            return self._before
        by_bases: dict[str, list[Source]] = defaultdict(list)
        for source in with_local_ids:
            if _bases_agree(given, source):
                by_bases[_bases_of(source)].append(source)
        if not by_bases:
            known = _either(map(_bases_of, with_local_ids))
            raise InputError(
                f"{file} cannot update this store with {_bases(given)}, since its records were loaded with {known}. "
                "Give the same, or load another catalogue's file without --update."
            )
        for catalogue in by_bases.values():
            if len(by_bases) == 1 or any(source in catalogue for source in same_file):
                return catalogue
        if _bases(given) not in by_bases:
            raise InputError(f"The store holds several catalogues. Say which {file} updates: give {_either(by_bases)}.")
        if not given.base and not given.document_base:
            self._plan.warnings.append(
                f"{file} is taken to update the catalogue that was loaded with no --base. For another, give "
                f"{_either(bases for bases in by_bases if bases != _bases(given))}."
            )
        return by_bases[_bases(given)]

    def _check_that_its_nights_still_apply(self, planned: PlannedFile) -> None:
        """Under other bases, a dump's records would no longer be those that its nights changed and deleted."""
        if planned.update or not planned.replaces:
            return
        earlier = planned.replaces[-1]
        if not earlier.has_local_ids or _bases_of(earlier) == _bases(planned.options):
            return
        left_behind = [kept for kept in self._plan.kept if kept.has_local_ids and _bases_of(kept) == _bases_of(earlier)]
        if left_behind and all(source.update for source in left_behind):
            raise InputError(
                f"{planned.file} cannot be loaded with {_bases(planned.options)}, since it and its updates were "
                f"loaded with {_bases_of(earlier)}. Give the same, or load a fresh dump with --replace-all."
            )

    def _warn_of_night_out_of_turn(self, planned: PlannedFile) -> None:
        """Whoever names an earlier night again may expect it to go over what came since."""
        if not (planned.update and planned.is_named and planned.replaces):
            return
        later = [kept for kept in self._plan.kept if kept.order > planned.order and "INDEX" not in kept.kinds]
        if later:
            self._plan.warnings.append(
                f"{planned.file} was loaded before {later[0].name} and has not changed, so it overrules nothing that "
                "came since. If it should, load a copy of it under a new name, with --update."
            )

    def _warn_of_overwritten_dump(self, file: Path, latest: Source | None) -> None:
        """The store keeps a copy of each night's file, but none of a dump."""
        if latest and not latest.update and "MARC" in latest.kinds:
            self._plan.warnings.append(
                f"{file} has taken the name of a dump, which a MARC export must read again. "
                "Before you export, load that dump from another path, or a fresh one with --replace-all."
            )


def _check_encoding_and_flavour(file: Path, given: Options, catalogue: Sequence[Source]) -> None:
    """Refuses a night that is said to be written otherwise than all of its catalogue was."""
    earlier = [Options.from_json(source.options) for source in catalogue]
    choices = {
        "--flavour": (_flavour(given), {_flavour(options) for options in earlier}),
        "--encoding": (_code_page(given), {_code_page(options) for options in earlier}),
    }
    for flag, (chosen, known) in choices.items():
        if chosen and known and chosen not in known and "" not in known:
            raise InputError(
                f"{file} cannot update this store with {flag} {chosen}, since its records were loaded with "
                f"{flag} {_either(known)}. Give the same, or load a fresh dump with --replace-all."
            )


def _flavour(options: Options) -> str:
    return options.flavour.name.lower() if options.flavour else ""


def _code_page(options: Options) -> str:
    """Its usual name. It is empty for Unicode, which is read whatever the option says."""
    name = codecs.lookup(options.encoding or "utf-8").name
    return "" if name.startswith("utf") else name


def _bases_agree(given: Options, source: Source) -> bool:
    """Whether each base that the user gave is the one that the source was read with."""
    earlier = Options.from_json(source.options)
    pairs = (given.base, earlier.base), (given.document_base, earlier.document_base)
    return all(closed(new) == closed(old or "") for new, old in pairs if new)


def _bases_of(source: Source) -> str:
    return _bases(Options.from_json(source.options))


def _bases(options: Options) -> str:
    """The options that give a catalogue its IRIs, as the user would type them."""
    given = {"--base": options.base, "--document-base": options.document_base}
    return " ".join(f"{flag} {closed(iri)}" for flag, iri in given.items() if iri) or _NO_BASE


def forgotten_base(before: Sequence[Source], read: Sequence[Source]) -> str | None:
    """A warning, if a new file with local ids has no base, in a store where all others have one."""
    known = {_bases_of(source) for source in before if source.has_local_ids}
    without_base = [source for source in read if source.has_local_ids and _bases_of(source) == _NO_BASE]
    if not known or _NO_BASE in known or not without_base:
        return None
    return (
        f"{without_base[0].name} has no --base, so it is taken for another catalogue. "
        f"If it is not, load it again with {_either(known)}."
    )


def _either(choices: Iterable[str]) -> str:
    return " or ".join(sorted(set(choices)))
