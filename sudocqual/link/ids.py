"""Ids that come with a name. One settles a ranking, unless the name or the dates speak against its holder."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from sudocqual.authorities.files import AuthorityFile
from sudocqual.link.ranking import MODES, Candidate, Ranking
from sudocqual.readers.options import Options
from sudocqual.readers.records import Ids
from sudocqual.text.identifiers import is_known


def by_id(files: AuthorityFile, text: str) -> list[str]:
    """The text may be an IRI, (CODE)id or a bare id."""
    is_coded = text.startswith("(") or is_known(f"http://{text}")
    return files.identified(Ids(Options()).authority(text) if is_coded else text)


def holders_of(files: AuthorityFile, ids: Iterable[str]) -> dict[str, str]:
    """The authorities that have one of these ids, each with that id."""
    return {iri: id for id in ids for iri in by_id(files, id)}


def with_ids(ranking: Ranking, holders: Mapping[str, str], files: AuthorityFile) -> Ranking:
    """The holders come first. One that the name or the dates speak against is given with both facts."""
    if not holders:
        return ranking
    ranked, first = {candidate.authority: candidate for candidate in ranking.candidates}, []
    for iri, record in sorted(files.records(holders).items()):
        unlike = Candidate(iri, record.names()[0], "", 0, "impossible", None, {}, "Its name is another.")
        holder = ranked.pop(iri, replace(unlike, agent_type=record.agent_type.name))
        said = f"It has the id {holders[iri]}."
        if holder.linkage == "impossible":
            first.append(replace(holder, linkage="medium", reason=f"{said} {holder.reason}"))
        else:
            first.append(replace(holder, linkage="strong", rule=None, reason=said))
    sure = first[0].authority if len(first) == 1 and first[0].linkage == "strong" else None
    first.sort(key=lambda candidate: candidate.linkage != "strong")
    others = (replace(other, linkage="medium") if other.linkage == "strong" else other for other in ranked.values())
    return replace(ranking, same_as=sure, automatic=dict.fromkeys(MODES, sure), candidates=(*first, *others))
