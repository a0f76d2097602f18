"""What each command prints when it is done."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sudocqual.cli.terminal import LISTED
from sudocqual.text.words import counted, shorten

if TYPE_CHECKING:
    from sudocqual import AuditResult, CheckResult, ClusterResult, Evaluation, LoadReport, Ranking, Training


def percent(value: float | None) -> str:
    return "n/a" if value is None else f"{value:.2%}"


def _where(out: Path | None, file: str) -> str:
    return f"\nThe results are in {out}: start with {file}." if out else "\nAdd --out DIR for the whole list."


def sizes(counts: Mapping[str, Any]) -> str:
    return (
        f"{counted(counts['documents'], 'document')}, {counted(counts['mentions'], 'mention')} "
        f"({counts['linked']:,} linked), {counted(counts['authorities'], 'authority', 'authorities')}"
    )


def load_summary(report: LoadReport) -> Iterator[str]:
    formats = (
        f"{number:,} {name}" if report.formats.keys() - {name} else name for name, number in report.formats.items()
    )
    vocabularies = f" Vocabularies: {', '.join(report.vocabularies)}." if report.vocabularies else ""
    yield f"Read {counted(report.files, 'source')}: {'; '.join(formats)}.{vocabularies}"
    yield from (f"{number:9,}  skipped: {what}" for what, number in report.skipped.items())
    yield f"The catalogue holds {sizes(asdict(report.counts))}."
    yield from (f"{number:9,}  {note}" for note, number in report.notes.items())


def audit_summary(result: AuditResult, out: Path | None) -> Iterator[str]:
    from sudocqual.publish.report import MEANINGS

    summary = result.summary
    yield f"{sizes(summary)}.\n"
    yield from (f"{summary['statuses'][status]:9,}  {status:13} {meaning}" for status, meaning in MEANINGS.items())
    if summary["estimated_wrong_links"] is not None and summary["linked"]:
        estimate = summary["estimated_wrong_links"]
        yield f"\nWrong links, flagged or not: about {estimate:,.0f}. This is the model's estimate, not a count."
    if summary["duplicate_authorities"] or summary["mixed_authorities"]:
        duplicates, mixed = summary["duplicate_authorities"], summary["mixed_authorities"]
        yield f"\nAuthority records: {duplicates:,} suspected of being duplicates, {mixed:,} mixed."
    if summary["new_authorities"]:
        yield f"\nPersons with several documents and no authority: {summary['new_authorities']:,}."
    if summary["stale_links"]:
        yield f"\nStale links, whose id was replaced: {summary['stale_links']:,}. See stale_link in links.csv."
    if (run := summary["run"])["names_decided"] < run["names"]:
        yield f"\n{run['names_decided']:,} of {counted(run['names'], 'name')} decided; the rest had not changed."
    if flagged := summary["statuses"]["erroneous"] + summary["statuses"]["suspect"]:
        yield f"\nThe first {LISTED} of {flagged:,} links to look at:" if flagged > LISTED else "\nLinks to look at:"
    for link in result.work_list(most=LISTED):
        yield f"\n{link.status}: {link.name}, in “{shorten(link.title, 60)}”\n  {link.reason}\n  {link.mention}"
    if out:
        yield f"\nThe results are in {out}: start with report.html or links.csv."
    else:
        yield "\nAdd --out DIR for the report and the whole list."


def check_summary(result: CheckResult, out: Path | None) -> Iterator[str]:
    indicators = result.summary["indicators"]
    logical = indicators["logical"]["asserted"]

    yield f"{sizes(result.summary)}.\n"
    rows = {
        "Mentions that have a link": percent(indicators["completeness"]),
        "Structurally coherent": "yes" if indicators["structural"]["asserted"]["coherent"] else "no",
        "Authorities that contradict themselves": f"{logical['self_contradictory_authorities']:,}",
        "Links free of contradiction (condition 1)": percent(logical["condition_1"]),
        "Classes free of contradiction (condition 2)": percent(logical["condition_2"]),
        "Pairs of authorities proved distinct (condition 3)": percent(logical["condition_3"]),
    }
    yield from (f"{value:>9}  {label}" for label, value in rows.items())
    yield f"\n{counted(len(result.violations), 'constraint violation')}{':' if result.violations else '.'}"
    yield from (f"  {v.condition} {v.focus}\n    {v.message}" for v in result.violations[:LISTED])
    yield (f"\nThe SHACL report is {out / 'shacl-report.ttl'}." if out else "\nAdd --out DIR for the SHACL report.")


def link_summary(rankings: Sequence[Ranking], out: Path | None) -> Iterator[str]:
    if rankings[1:]:
        sure, alone = sum(bool(r.same_as) for r in rankings), sum(not r.candidates for r in rankings)
        undecided = len(rankings) - sure - alone
        yield f"{len(rankings):,} mentions: {sure:,} linked, {undecided:,} to decide, {alone:,} with no candidate."
    most = 3 if rankings[1:] else None
    for ranking in [r for r in rankings if r.candidates or not most][:LISTED]:
        yield f"\n{ranking.name}" + f", in “{shorten(ranking.title, 60)}”" * bool(ranking.title)
        none = "No link is made." if ranking.candidates else "No authority has a name like this."
        yield f"  Link: {ranking.same_as}" if ranking.same_as else f"  {none}"
        for place, c in enumerate(ranking.candidates[:most], 1):
            dates = f", {c.dates}" if c.dates and not any(map(str.isdigit, c.name)) else ""
            yield f"  {place}. {c.linkage}: {c.name}{dates} <{c.authority}>, {counted(c.documents, 'document')}"
            yield f"     {c.reason}" + f" [{c.rule}]" * bool(c.rule)
    if out or most:
        yield _where(out, "rankings.csv")


def cluster_summary(result: ClusterResult, out: Path | None, in_full: bool) -> Iterator[str]:
    summary, persons = result.summary, defaultdict(list)
    mentions, names = counted(summary["mentions"], "mention"), counted(summary["names"], "name")
    yield f"{mentions} of {names}: {counted(summary['clusters'], 'person')}."
    for member in result.members:
        persons[member.cluster].append(member)
    for members in sorted(persons.values(), key=len, reverse=True)[: None if in_full else 5]:
        yield f"\n{members[0].name}, {counted(len(members), 'mention')}:"
        yield from (f"  {shorten(member.title, 100) or member.document}" for member in members[:3])
    if summary["authorities"]:
        valid = f"{summary['link_valid']:,} of {summary['authorities']:,}"
        yield f"\nAuthorities whose links are exactly one person's documents: {valid}."
        yield (
            "Repairs proposed: "
            + ", ".join(f"{number:,} to {kind}" for kind, number in summary["repairs"].items())
            + "."
        )
    for repair in result.repairs[:LISTED] if in_full else ():
        authorities = (" to " if repair.kind == "redirect" else " and ").join(repair.authorities)
        yield f"  {repair.kind} {authorities}\n    {repair.reason}"
    yield _where(out, "clusters.csv")


def evaluation_summary(evaluation: Evaluation, out: Path | None) -> Iterator[str]:
    figures = evaluation.figures
    yield f"{counted(figures['mentions'], 'corrected mention')}.\n"
    if links := figures.get("links"):
        yield " " * 5 + "".join(f"{name:>12}" for name in links["sure"])
        graded = sum(value for value in links["sure"].values() if isinstance(value, int))
        for mode, row in links.items():
            shares = (v if name in ("precision", "recall") else v / graded for name, v in row.items())
            yield f"{mode:5}" + "".join(f"{percent(value):>12}" for value in shares)
        yield ""
    for key, label in (("decision_aid", "The list of candidates"), ("b_cubed", "B-cubed")):
        if key in figures:
            yield f"{label}: {', '.join(f'{name} {percent(value)}' for name, value in figures[key].items())}."
    yield f"\n{counted(len(evaluation.disagreements), 'disagreement')}{':' if evaluation.disagreements else '.'}"
    for one in evaluation.disagreements[:LISTED]:
        yield f"  {one.kind}: {one.name}, in “{shorten(one.title, 60)}” <{one.mention}>"
        yield f"    You say {' or '.join(one.expected) or 'no authority'}; the method says {one.answer or 'nothing'}."
    if out or evaluation.disagreements[LISTED:]:
        yield _where(out, "disagreements.csv")


_TRAINING_ROWS = {
    "sure_precision": "Sure answers that are right",
    "sure_recall": "Mentions given their authority",
    "wrong_validated": "Wrong links called validated",
    "flag_precision": "Flagged links that are wrong",
    "flag_recall": "Wrong links that are flagged",
}


def training_summary(training: Training, out: Path | None) -> Iterator[str]:
    figures = training.figures
    yield f"Trained on {counted(figures['mentions'], 'corrected mention')} of {counted(figures['names'], 'name')}."
    yield f"In {figures['folds']} folds, each name was audited with a model that had not seen it.\n"
    yield f"{'':32}{'yours':>10}{'bundled':>10}"
    for name, label in _TRAINING_ROWS.items():
        values = (figures[model][name] for model in ("trained", "bundled"))
        yield f"{label:32}" + "".join(f"{v if isinstance(v, int) else percent(v):>10}" for v in values)
    if out:
        yield f"\nThe model is {out / 'model.json'}. To use it, add: --rules {out / 'model.rules'}"
    else:
        yield "\nAdd --out DIR to keep the model."
