"""A catalogue's quality in plain sentences, which the terminal, the workbench and the report all give."""

from collections.abc import Iterator
from typing import NamedTuple

from sudocqual.quality.intervals import Estimate
from sudocqual.quality.measuring import Measurement, Quality
from sudocqual.quality.work_left import WorkLeft
from sudocqual.text.messages import _, listed, plural


class InWords(NamedTuple):
    headline: str
    details: list[str]
    work_left: str


def in_words(quality: Quality) -> InWords:
    return InWords(_headline(quality), list(_details(quality)), _work_left(quality.work_left))


def percent(share: float) -> str:
    """A share under one per cent gets a second decimal."""
    whole, decimals = f"{100 * share:.{2 if 0 < share < 0.01 else 1}f}".split(".")
    return _("{whole}.{decimals}%", whole=whole, decimals=decimals)


def _with_interval(wrong: Estimate) -> str:
    ends = {"low": percent(wrong.low), "high": percent(wrong.high)}
    if wrong.rate is None:
        return _("between {low} and {high}", **ends)
    if wrong.low == wrong.high:
        return percent(wrong.rate)
    if not wrong.rate:
        return _("at most {high} (with 95% confidence)", high=ends["high"])
    return _("about {rate} (95% interval: {low} to {high})", rate=percent(wrong.rate), **ends)


def _in_links(wrong: Estimate) -> str:
    if wrong.number_low == wrong.number_high:
        return _("{n:,}", n=wrong.number_low)
    ends = _("{low:,} to {high:,}", low=wrong.number_low, high=wrong.number_high)
    return _("about {n:,} ({ends})", n=wrong.number, ends=ends) if wrong.number else ends


def _headline(quality: Quality) -> str:
    measurement = quality.measurement
    if not quality.links:
        return _("The catalogue has no link to measure.")
    if measurement and measurement.is_mostly_answered:
        return _(
            "Of the {n:,} links that the catalogue had on {day}, {share} were wrong.",
            n=measurement.wrong_links.links,
            day=measurement.time[:10],
            share=_with_interval(measurement.wrong_links),
        )
    if measurement:
        return _(
            "Too little of the sample is answered yet: between {low} and {high} of the links are wrong.",
            low=percent(measurement.wrong_links.low),
            high=percent(measurement.wrong_links.high),
        )
    if quality.model_estimate is None:
        return _("The share of wrong links has not been measured, as no sample has been drawn.")
    return _(
        "No sample has been drawn, so nothing is measured: the model's estimate, which can be far off, is that {rate} "
        "of the links to persons are wrong.",
        rate=percent(quality.model_estimate),
    )


def _details(quality: Quality) -> Iterator[str]:
    measurement = quality.measurement
    if not measurement:
        if quality.links:
            yield _("To measure it, draw links for review with: sudocqual sample")
        return
    if measurement.is_mostly_answered:
        yield _("Wrong links when the sample was drawn: {number}.", number=_in_links(measurement.wrong_links))
        yield from _since(quality, measurement)
        if validated := measurement.wrong_validated:
            share = _with_interval(validated)
            yield _("Of the {n:,} validated links, {share} were wrong.", n=validated.links, share=share)
        if missed := measurement.missed_by_work_list:
            yield _("Wrong links that the work list would miss: {number}.", number=_in_links(missed))
    yield _answers(measurement)
    if quality.measurements[-1] is not measurement:
        yield _answers(quality.measurements[-1])


def _since(quality: Quality, measurement: Measurement) -> Iterator[str]:
    if not (now := quality.wrong_links_now):
        return
    if now != measurement.wrong_links:
        yield _(
            "After the repairs and changes since, {share} of {n:,} links are wrong. In number: {number}.",
            share=_with_interval(now),
            number=_in_links(now),
            n=now.links,
        )
    if quality.unmeasured_links:
        yield plural(
            "{n:,} link was made since, and is not measured.",
            "{n:,} links were made since, and are not measured.",
            n=quality.unmeasured_links,
        )


def _answers(measurement: Measurement) -> str:
    counts = measurement.answers
    told = [_("{n:,} right", n=counts["right"]), _("{n:,} wrong", n=counts["wrong"])]
    untold = {
        "cannot_tell": _("{n:,} “cannot tell”", n=counts["cannot_tell"]),
        "unanswered": _("{n:,} unanswered", n=counts["unanswered"]),
        "gone": _("{n:,} deleted or changed with no answer", n=counts["gone"]),
    }
    open_links = [words for answer, words in untold.items() if counts[answer]]
    summary = _(
        "Sample {number}, drawn on {day}, has {n:,} links: {answers}.",
        number=measurement.sample,
        day=measurement.time[:10],
        n=measurement.size,
        answers=listed([*told, *open_links]),
    )
    return listed([summary, _("Those not known to be right or wrong widen the interval.") if open_links else ""], " ")


def trend_in_words(quality: Quality) -> Iterator[str]:
    """What the chart shows, for a terminal."""
    answered = [measurement for measurement in quality.measurements if measurement.is_mostly_answered]
    if len(answered) > 1:
        for measurement in answered:
            share = _with_interval(measurement.wrong_links)
            yield _("Measured on {day}: {share}.", day=measurement.time[:10], share=share)
    if len(quality.trend) > 1:
        first, last = quality.trend[0], quality.trend[-1]
        yield _(
            "Flagged links: {first:,} at the first audit, on {day}, and {last:,} now.",
            first=first.erroneous + first.suspect,
            day=first.time[:10],
            last=last.erroneous + last.suspect,
        )


def _work_left(work: WorkLeft) -> str:
    if not work.findings:
        return _("No finding is left.")
    left = plural("{n:,} finding is left.", "{n:,} findings are left.", n=work.findings)
    if work.hours is None or work.seconds_each is None:
        return listed([left, _("The journal has too few decisions yet to tell how long that will take.")], " ")
    if work.hours < 1.5:
        time = plural("{n:,} minute", "{n:,} minutes", n=max(1, round(60 * work.hours)))
    else:
        time = plural("{n:,} hour", "{n:,} hours", n=round(work.hours))
    pace = _(
        "At the pace in this store's journal, {seconds:,} seconds a decision, that is about {time}.",
        seconds=round(work.seconds_each),
        time=time,
    )
    return listed([left, pace], " ")
