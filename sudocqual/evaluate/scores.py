"""Precision and recall, the figures of SudocAD §5.2 and §5.3, and B-cubed."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from sudocqual.control.indicators import share

GRADES = ("good", "acceptable", "bad", "prudent")


@dataclass(frozen=True)
class Correction:
    """What a person decided about one mention."""

    authorities: frozenset[str]
    """Any of them is right. With none, the mention has no authority."""
    certain: bool = True
    possible: frozenset[str] = frozenset()
    person: str | None = None
    """For B-cubed, where mentions are one person with no authority."""
    of_link: bool = True
    """False when it says only which person the mention is."""


@dataclass(frozen=True)
class Answer:
    links: Mapping[str, str | None] = field(default_factory=dict)
    """Under 'sure', and under each automatic mode that the method has."""
    ranked: tuple[str, ...] = ()
    """The candidates that are not impossible, best first."""
    cluster: str | None = None
    name: str = ""
    title: str = ""
    reason: str = ""


@dataclass(frozen=True, slots=True)
class Disagreement:
    """One line of disagreements.csv."""

    kind: str
    mention: str
    name: str
    title: str
    expected: tuple[str, ...]
    answer: str | None
    reason: str


Cases = Mapping[str, tuple[Correction, Answer]]


def grade(correction: Correction, link: str | None) -> str:
    if link is None:
        return "prudent" if correction.authorities else "good"
    if link in correction.authorities:
        return "good" if correction.certain else "acceptable"
    return "acceptable" if link in correction.possible and not correction.certain else "bad"


def figures(cases: Cases) -> dict[str, Any]:
    scores: dict[str, Any] = {}
    linked = {mention: (correction, answer) for mention, (correction, answer) in cases.items() if correction.of_link}
    if modes := dict.fromkeys(mode for _, answer in linked.values() for mode in answer.links):
        scores["links"] = {mode: _of_links(linked, mode) for mode in modes}
        scores["decision_aid"] = _decision_aid(cases)
    return scores | {"b_cubed": _b_cubed(list(_labels(cases).values()))}


def _of_links(cases: Cases, mode: str) -> dict[str, float | None]:
    """Precision and recall leave out the corrections that are not certain."""
    links = [(correction, answer.links.get(mode)) for correction, answer in cases.values()]
    grades = Counter(grade(*case) for case in links)
    certain = [(correction.authorities, link) for correction, link in links if correction.certain]
    right = sum(link in authorities for authorities, link in certain)
    return {
        "precision": share(right, sum(link is not None for _, link in certain)),
        "recall": share(right, sum(bool(authorities) for authorities, _ in certain)),
        **{name: grades[name] for name in GRADES},
    }


def _decision_aid(cases: Cases) -> dict[str, float | None]:
    """Means over the mentions for which the person selected some authority."""
    scores: dict[str, list[float]] = {"recall": [], "precision": [], "relevance": []}
    for correction, answer in cases.values():
        selected = correction.authorities if correction.certain else correction.authorities | correction.possible
        if not selected:
            continue
        ranks = [rank for rank, iri in enumerate(answer.ranked, 1) if iri in selected]
        scores["recall"].append(len(ranks) / len(selected))
        scores["precision"].append(len(ranks) / len(answer.ranked) if ranks else 0)
        scores["relevance"].append(len(ranks) / ranks[-1] if ranks else 0)
    return {name: fmean(values) if values else None for name, values in scores.items()}


def _labels(cases: Cases) -> dict[str, tuple[str, str]]:
    """Each mention's person and cluster. Sure links make clusters too, and a mention with none stands alone."""
    labels = {}
    for mention, (correction, answer) in cases.items():
        person = correction.person or min(correction.authorities, default=None)
        if correction.certain and person:
            labels[mention] = person, answer.cluster or answer.links.get("sure") or mention
    return labels


def _b_cubed(pairs: list[tuple[str, str]]) -> dict[str, float | None]:
    if not pairs:
        return dict.fromkeys(("precision", "recall", "f1"))
    both = Counter(pairs)
    persons = Counter(person for person, _cluster in pairs)
    clusters = Counter(cluster for _person, cluster in pairs)
    precision = fmean(both[person, cluster] / clusters[cluster] for person, cluster in pairs)
    recall = fmean(both[person, cluster] / persons[person] for person, cluster in pairs)
    return {"precision": precision, "recall": recall, "f1": 2 * precision * recall / (precision + recall)}


def disagreements(cases: Cases) -> list[Disagreement]:
    """Wrong answers first, then answers that were not given."""
    rows = list(_of_clusters(cases))
    for mention, (correction, answer) in cases.items():
        if not answer.links or not correction.of_link:
            continue
        sure = answer.links["sure"]
        kind = grade(correction, sure)
        if kind in ("bad", "prudent"):
            expected = tuple(sorted(correction.authorities))
            rows.append(Disagreement(kind, mention, answer.name, answer.title, expected, sure, answer.reason))
    return sorted(rows, key=lambda row: (row.kind not in ("bad", "mixed"), row.mention))


def _of_clusters(cases: Cases) -> Iterator[Disagreement]:
    """Mentions in a cluster that is mostly another person's, or away from most of their own person's."""
    answers = {mention: answer for mention, (_correction, answer) in cases.items()}
    labels = {mention: pair for mention, pair in _labels(cases).items() if answers[mention].cluster}
    main_person: dict[str, str] = {}
    main_cluster: dict[str, str] = {}
    for (person, cluster), _count in Counter(sorted(labels.values())).most_common():
        main_person.setdefault(cluster, person)
        main_cluster.setdefault(person, cluster)
    for mention, (person, cluster) in labels.items():
        if main_person[cluster] != person:
            kind = "mixed"
        elif main_cluster[person] != cluster:
            kind = "split"
        else:
            continue
        answer = answers[mention]
        yield Disagreement(kind, mention, answer.name, answer.title, (person,), cluster, answer.reason)
