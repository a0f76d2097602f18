"""Precision and recall, the figures of SudocAD §5.2 and §5.3, and B-cubed."""

from collections import Counter, defaultdict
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
    found: dict[str, Any] = {}
    linked = {mention: case for mention, case in cases.items() if case[0].of_link}
    if modes := dict.fromkeys(mode for _, answer in linked.values() for mode in answer.links):
        found["links"] = {mode: _of_links(linked, mode) for mode in modes}
        found["decision_aid"] = _decision_aid(cases)
    return found | {"b_cubed": _b_cubed(list(_labels(cases).values()))}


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
    rows = []
    for correction, answer in cases.values():
        if selected := correction.authorities | (frozenset() if correction.certain else correction.possible):
            places = [place for place, iri in enumerate(answer.ranked, 1) if iri in selected]
            found = len(places)
            rows.append((found / len(selected), found and found / len(answer.ranked), found and found / places[-1]))
    return {
        name: fmean(r[n] for r in rows) if rows else None for n, name in enumerate(("recall", "precision", "relevance"))
    }


def _labels(cases: Cases) -> dict[str, tuple[str, str]]:
    """Each mention's person and cluster. Sure links make clusters too, and a mention with none stands alone."""
    return {
        mention: (person, answer.cluster or answer.links.get("sure") or mention)
        for mention, (correction, answer) in cases.items()
        if correction.certain and (person := correction.person or min(correction.authorities, default=None))
    }


def _b_cubed(pairs: list[tuple[str, str]]) -> dict[str, float | None]:
    if not pairs:
        return dict.fromkeys(("precision", "recall", "f1"))
    both, persons, clusters = Counter(pairs), Counter(p for p, _ in pairs), Counter(c for _, c in pairs)
    precision = fmean(both[person, cluster] / clusters[cluster] for person, cluster in pairs)
    recall = fmean(both[person, cluster] / persons[person] for person, cluster in pairs)
    return {"precision": precision, "recall": recall, "f1": 2 * precision * recall / (precision + recall)}


def disagreements(cases: Cases) -> list[Disagreement]:
    """Wrong answers first, then answers that were not given."""
    found = list(_of_clusters(cases))
    for mention, (correction, answer) in cases.items():
        if (
            answer.links
            and correction.of_link
            and (kind := grade(correction, answer.links["sure"])) in ("bad", "prudent")
        ):
            expected = tuple(sorted(correction.authorities))
            found.append(
                Disagreement(kind, mention, answer.name, answer.title, expected, answer.links["sure"], answer.reason)
            )
    return sorted(found, key=lambda one: (one.kind not in ("bad", "mixed"), one.mention))


def _of_clusters(cases: Cases) -> Iterator[Disagreement]:
    """Mentions in a cluster that is mostly another person's, or away from most of their own person's."""
    labels = {mention: pair for mention, pair in _labels(cases).items() if cases[mention][1].cluster}
    persons: dict[str, list[str]] = defaultdict(list)
    clusters: dict[str, list[str]] = defaultdict(list)
    for (person, cluster), _ in Counter(sorted(labels.values())).most_common():
        persons[cluster].append(person)
        clusters[person].append(cluster)
    for mention, (person, cluster) in labels.items():
        if kind := "mixed" if persons[cluster][0] != person else "split" if clusters[person][0] != cluster else "":
            answer = cases[mention][1]
            yield Disagreement(kind, mention, answer.name, answer.title, (person,), cluster, answer.reason)
