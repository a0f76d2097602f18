"""Drawing a store's sample, or enlarging it."""

from collections import Counter
from dataclasses import dataclass

from sudocqual.blocks.indexing import current_index
from sudocqual.errors import InputError
from sudocqual.journal.standing import Standing, standing_of
from sudocqual.model import Progress
from sudocqual.quality import samples
from sudocqual.quality.answers import Answers
from sudocqual.quality.intervals import Counts, Estimate, estimate
from sudocqual.quality.measuring import measured, reported
from sudocqual.quality.samples import StoredSample
from sudocqual.results.ledger import Ledger
from sudocqual.review.recording import audit_again
from sudocqual.store.transactions import Transaction

DEFAULT_SIZE = 400


@dataclass(frozen=True)
class Sample:
    """Links that were drawn at random, for a reviewer to answer."""

    number: int
    seed: int
    time: str
    """When it was first drawn. It measures the catalogue as it was then."""
    mentions: tuple[str, ...]
    """The mentions drawn, in the order in which a reviewer gets them."""
    added: int
    """How many of them this call drew."""
    strata: dict[str, tuple[int, int]]
    """The links of each stratum, and how many of them were drawn. Their ratio is a drawn link's weight."""
    expected: Estimate
    """What the answers will give, if they bear out the audit's own guess."""
    warnings: tuple[str, ...] = ()


def take_sample(
    transaction: Transaction, size: int | None, seed: int | None, new: bool, progress: Progress
) -> tuple[Sample, StoredSample, Standing]:
    """Goes on with the latest sample, unless `new` or another `seed` asks for a new one."""
    Ledger.needed(transaction)
    db, index = transaction.own_database(), current_index(transaction)
    standing, earlier = standing_of(transaction, index), samples.samples_in(db)
    if earlier and not new and seed in (None, earlier[-1].seed):
        before = earlier[-1]
        if size is not None and size < len(before.links):
            raise InputError(
                f"Sample {before.number} has {len(before.links):,} links, and cannot be made smaller. "
                "Draw another with --new."
            )
    else:
        if not Ledger(db).is_up_to_date(index):  # A link that no audit has seen would have no chance.
            audit_again(transaction, standing, None, progress, review=False)
        if seed is None:
            seed = max((sample.seed + 1 for sample in earlier), default=0)
        progress("Drawing links", 0, 0)
        before = samples.start(Ledger(db), seed)
        answers = Answers(standing)
        shown = reported([measured(sample, answers) for sample in earlier])
        samples.keep_frames(db, [before.number, shown.sample] if shown else [before.number])
    if size is None:
        size = len(before.links) or DEFAULT_SIZE
    after = samples.enlarge(db, before, size, standing.checker)
    return _described(after, added=len(after.links) - len(before.links)), after, standing


def _described(sample: StoredSample, added: int) -> Sample:
    drawn, expected = Counter(link.stratum for link in sample.links), []
    for stratum, (links, rate) in sample.populations.items():
        wrong = round(rate * drawn[stratum])
        expected.append(Counts(links, drawn[stratum], drawn[stratum] - wrong, wrong))
    return Sample(
        sample.number,
        sample.seed,
        sample.time,
        tuple(link.mention for link in sample.links),
        added,
        {stratum.value: (population.links, drawn[stratum]) for stratum, population in sample.populations.items()},
        estimate(expected),
    )
