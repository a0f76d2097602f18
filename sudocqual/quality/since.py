"""The wrong links that a catalogue still has, after what has changed since its sample was drawn.

The answers cannot just be weighted again. The drawn links that were wrong get mended, and the many that each of them
stands for do not. So the changed links are counted one by one, drawn or not, and taken off the estimate.
"""

from collections import Counter
from collections.abc import Mapping

from sudocqual.quality import samples
from sudocqual.quality.answers import Answer, Answers
from sudocqual.quality.drawing import Stratum
from sudocqual.quality.intervals import Counts, Estimate, bounded, estimate
from sudocqual.quality.samples import StoredSample


def wrong_now(sample: StoredSample, counts: Mapping[Stratum, Counts], answers: Answers) -> Estimate:
    """Among the links of the frame that are still there, and those made since that a reviewer vouches for."""
    as_drawn, drawn = estimate(list(counts.values())), {link.mention: link for link in sample.links}
    changed: set[str] = set()
    mended, unjudged = 0, Counter[Stratum]()
    for link, present_link in samples.changed_links(answers.standing.index.db, sample):
        if present_link and answers.is_one_agent(link.linked_to, present_link):
            continue
        changed.add(link.mention)
        has_review = link.mention in drawn or answers.is_reviewed(link.mention)
        answer = answers.to(drawn.get(link.mention, link)) if has_review else Answer.UNANSWERED
        if answer == Answer.WRONG:
            mended += 1
        elif answer != Answer.RIGHT:
            unjudged[link.stratum] += 1

    unchanged = as_drawn.links - len(changed)
    known = Counter(answers.to(link) for link in sample.links if link.mention not in changed)
    # Of the links that changed with no review, any number may have been wrong.
    low = max(as_drawn.number_low - mended - unjudged.total(), known[Answer.WRONG])
    high = max(min(as_drawn.number_high - mended, unchanged - known[Answer.RIGHT]), low)
    number = None
    if as_drawn.rate is not None:
        likely_mended = sum(size * counts[stratum].rate for stratum, size in unjudged.items())
        number = as_drawn.rate * as_drawn.links - mended - likely_mended
    return bounded(number, low, high, unchanged + _made_by_reviewers(sample, changed, answers), as_drawn.reviewed)


def _made_by_reviewers(sample: StoredSample, changed: set[str], answers: Answers) -> int:
    index, given = answers.standing.index, answers.standing.identities.given
    unchanged = {link.mention for link in samples.framed_links(index.db, sample, given)} - changed
    return sum(
        answers.is_one_agent(member.linked_to, given[member.iri].target or "")
        for member in index.members("iri", given.keys() - unchanged)
        if member.linked_to
    )
