"""A catalogue's quality: each sample's measurement, the figures of its runs, and the work left."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from sudocqual.journal.standing import Standing
from sudocqual.quality import samples
from sudocqual.quality.answers import Answer, Answers
from sudocqual.quality.drawing import Stratum
from sudocqual.quality.intervals import CONFIDENCE, METHOD, Counts, Estimate, estimate
from sudocqual.quality.samples import FramedLink, StoredSample
from sudocqual.quality.since import wrong_now
from sudocqual.quality.work_left import WorkLeft, work_left
from sudocqual.results.headlines import Headline, headlines_in
from sudocqual.results.ledger import Ledger
from sudocqual.review.as_decided import AsDecided
from sudocqual.review.work_list import count_findings
from sudocqual.store.transactions import Snapshot


@dataclass(frozen=True)
class Measurement:
    """What one sample says of the catalogue as it was drawn."""

    sample: int
    seed: int
    time: str
    size: int
    answers: dict[str, int]
    """How many drawn links are right, wrong, cannot_tell, unanswered, or gone before they had an answer."""
    wrong_links: Estimate
    wrong_validated: Estimate | None
    """Among the links that were validated, if any were."""
    missed_by_work_list: Estimate | None
    """Among the links that were neither flagged nor worth a look."""

    @property
    def is_mostly_answered(self) -> bool:
        return 2 * (self.answers[Answer.RIGHT] + self.answers[Answer.WRONG]) > self.size


@dataclass(frozen=True)
class Quality:
    """How many links are wrong, how that has changed, and the work left."""

    measurement: Measurement | None
    """The latest that is mostly answered, or else the latest. None if no sample was drawn."""
    wrong_links_now: Estimate | None
    """The same after the repairs and loads since, among the links that it still covers."""
    links: int
    """The number of links that the catalogue has now."""
    measurements: tuple[Measurement, ...]
    """One for each sample, oldest first."""
    trend: tuple[Headline, ...]
    """For each run, dropped or not: its time, links, erroneous and suspect links, and the model's estimate."""
    work_left: WorkLeft

    @property
    def unmeasured_links(self) -> int:
        """The links that no sample covers and no reviewer has made."""
        return max(0, self.links - (self.wrong_links_now.links if self.wrong_links_now else 0))

    @property
    def model_estimate(self) -> float | None:
        """The share of the links to persons that the model takes to be wrong. It is no measurement."""
        return self.trend[-1].estimated_rate if self.trend else None

    @property
    def figures(self) -> dict[str, Any]:
        """The figures, as `quality --format json` prints them."""
        everything = asdict(self)
        sample = everything.pop("measurement") or {}
        estimates = {name: sample.pop(name, None) for name in ("wrong_links", "wrong_validated", "missed_by_work_list")}
        guess = None
        if self.model_estimate is not None:
            guess = {"rate": self.model_estimate, "number": self.trend[-1].estimated_wrong_links}
        return {
            "measured": bool(self.measurement and self.measurement.wrong_links.rate is not None),
            "reviewed": self.measurement.wrong_links.reviewed if self.measurement else 0,
            **estimates,
            "sample": sample | {"method": METHOD, "confidence": CONFIDENCE} if sample else None,
            "unmeasured_links": self.unmeasured_links,
            "model_estimate": guess,
            **everything,
        }


def _counts(links: int, drawn: Sequence[FramedLink], said: Mapping[str, Answer], expected_rate: float) -> Counts:
    tally = Counter(said[link.mention] for link in drawn)
    return Counts(links, len(drawn), tally[Answer.RIGHT], tally[Answer.WRONG], tally[Answer.CANNOT_TELL], expected_rate)


def _by_stratum(sample: StoredSample, said: Mapping[str, Answer]) -> dict[Stratum, Counts]:
    return {
        stratum: _counts(links, [link for link in sample.links if link.stratum == stratum], said, expected_rate)
        for stratum, (links, expected_rate) in sample.populations.items()
    }


def _said(sample: StoredSample, answers: Answers) -> dict[str, Answer]:
    return {link.mention: answers.to(link) for link in sample.links}


def measured(sample: StoredSample, answers: Answers) -> Measurement:
    said = _said(sample, answers)
    counts, tally = _by_stratum(sample, said), Counter(said.values())
    validated = _counts(sample.validated, [link for link in sample.links if link.is_validated], said, 0)
    not_listed = [counts[stratum] for stratum in counts if not stratum.is_listed]
    return Measurement(
        sample.number,
        sample.seed,
        sample.time,
        len(sample.links),
        {answer.value: tally[answer] for answer in Answer},
        estimate(list(counts.values())),
        estimate([validated]) if validated.links else None,
        estimate(not_listed) if not_listed else None,
    )


def measurements_in(standing: Standing) -> list[Measurement]:
    stored = samples.samples_in(standing.index.db)
    answers = Answers(standing)
    return [measured(sample, answers) for sample in stored]


def reported(measurements: Sequence[Measurement]) -> Measurement | None:
    """A new sample takes the place of an answered one only once it says something."""
    answered = [measurement for measurement in measurements if measurement.is_mostly_answered]
    return next(reversed(answered or measurements), None)


def quality_of(snapshot: Snapshot, standing: Standing, findings: int | None = None) -> Quality:
    """`findings` is the length of the work list, if the caller has it."""
    ledger, db, answers = Ledger.needed(snapshot), standing.index.db, Answers(standing)
    stored = {sample.number: sample for sample in samples.samples_in(db)}
    measurements = [measured(sample, answers) for sample in stored.values()]
    measurement, now = reported(measurements), None
    if measurement and samples.has_frame(db, sample := stored[measurement.sample]):
        now = wrong_now(sample, _by_stratum(sample, _said(sample, answers)), answers)
    if findings is None:
        findings = count_findings(AsDecided(snapshot, standing.index, standing))
    (links,) = db.execute("SELECT COUNT(*) FROM records WHERE linked_to IS NOT NULL").fetchone()
    trend = tuple(headlines_in(ledger.db))
    return Quality(measurement, now, links, tuple(measurements), trend, work_left(findings, standing.reviews))
