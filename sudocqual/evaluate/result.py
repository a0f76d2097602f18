"""Corrections and answers brought together."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sudocqual.errors import InputError
from sudocqual.evaluate.corrections import read_corrections
from sudocqual.evaluate.scores import Answer, Correction, Disagreement, disagreements, figures
from sudocqual.readers.problems import Problems
from sudocqual.text.identifiers import id_key
from sudocqual.text.words import counted


@dataclass(frozen=True)
class Evaluation:
    """What `evaluate` found. `figures` is evaluation.json."""

    figures: dict[str, Any]
    """What evaluation.json holds."""
    disagreements: tuple[Disagreement, ...]
    warnings: tuple[str, ...]


def evaluate(
    corrected: Path,
    mentions: Collection[str],
    answer: Callable[[list[str]], Mapping[str, Answer]],
    authorities: Collection[str] | None = None,
) -> Evaluation:
    """`answer` runs the method for the corrected ones among the `mentions`, once their file is known to be sound."""
    corrections, unknown, warnings = known_corrections(corrected, mentions, authorities)
    known = list(corrections)
    answers = answer(known)
    cases = {mention: (corrections[mention], answers[mention]) for mention in known}
    all_figures = {"mentions": len(known), "unknown": unknown, **figures(cases)}
    return Evaluation(all_figures, tuple(disagreements(cases)), warnings)


def known_corrections(
    corrected: Path, mentions: Collection[str], authorities: Collection[str] | None
) -> tuple[dict[str, Correction], int, tuple[str, ...]]:
    """The corrections of these `mentions` in the order of their IRIs, the number of others, and warnings."""
    problems = Problems(strict=False)
    corrections = read_corrections(corrected, mentions.__contains__, problems)
    known, unknown = sorted(corrections.keys() & mentions), sorted(corrections.keys() - mentions)
    if not known:
        raise InputError(f"No mention of {corrected} is known, such as <{unknown[0]}>. Take their IRIs from links.csv.")
    if unknown:
        strays = counted(len(unknown), "corrected mention is", "corrected mentions are")
        problems.warnings.append(f"{strays} not known, and not scored, such as <{unknown[0]}>.")
    # A file may spell an authority's IRI otherwise than the catalogue's source does.
    spelling = {id_key(iri): iri for iri in authorities or ()}
    for mention in known:
        given = corrections[mention]
        right = frozenset(spelling.get(id_key(iri), iri) for iri in given.authorities)
        possible = frozenset(spelling.get(id_key(iri), iri) for iri in given.possible)
        corrections[mention] = replace(given, authorities=right, possible=possible)
    named = {iri for mention in known for iri in corrections[mention].authorities}
    if authorities is not None and (absent := sorted(named.difference(authorities))):
        strays = counted(len(absent), "corrected authority is", "corrected authorities are")
        problems.warnings.append(f"{strays} not in the catalogue, so no answer can be right, such as <{absent[0]}>.")
    return {mention: corrections[mention] for mention in known}, len(unknown), tuple(problems.warnings)
