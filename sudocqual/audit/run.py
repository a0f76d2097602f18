"""One audit or check, from the index to the ledger."""

import uuid
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from sudocqual.agents.types import PERSONAL_NAMES, TYPES, AgentType
from sudocqual.audit.job import Job
from sudocqual.audit.resuming import Unfinished
from sudocqual.audit.workers import Workers
from sudocqual.blocks.index import Index
from sudocqual.blocks.indexing import take_vanished
from sudocqual.control.logical import count_incompatible
from sudocqual.control.shacl import merged
from sudocqual.control.tally import counts_by_type, indicators_of
from sudocqual.decisions.links import Status
from sudocqual.errors import InputError
from sudocqual.files import scratch_file
from sudocqual.journal.standing import Standing
from sudocqual.model import Progress, silent
from sudocqual.results.activity import activity
from sudocqual.results.ledger import Ledger
from sudocqual.results.recording import Recording
from sudocqual.sources.register import sources
from sudocqual.version import __version__

_COUNTS = ("duplicate_authorities", "mixed_authorities", "new_authorities", "stale_links", "authorities_from_headings")


@dataclass(frozen=True)
class Request:
    scope: Collection[str] | None = None
    """The blocks to audit, if not all."""
    name: str | None = None
    review: bool = False
    """Whether the audit follows a review decision."""
    full: bool = False
    workers: Workers = field(default_factory=Workers)
    unfinished: Unfinished = field(default_factory=Unfinished)
    progress: Progress = silent


def scope_of(index: Index, name: str | None, agent_types: Collection[AgentType]) -> set[str] | None:
    """The blocks of this name, if one is given, that hold an agent of these types. None stands for all blocks."""
    named = None if name is None else index.blocks_named(name)
    if not agent_types or set(agent_types) == set(TYPES.values()):
        return named
    blocks = {key for agent_type in agent_types for key in index.blocks_of(agent_type)}
    if named is not None and named.isdisjoint(blocks):
        raise InputError(f"No {' or '.join(agent_type.name for agent_type in agent_types)} has a name like “{name}”.")
    if named is not None:
        return named & blocks
    return None if all(outline.key in blocks for outline in index.outlines()) else blocks


def run_audit(job: Job, standing: Standing, request: Request) -> tuple[Ledger, dict[str, Any]]:
    """Decides the blocks whose records, rulings or rules have changed. Gives the ledger and the run's summary."""
    assert job.expertise
    started, index, scope, progress = datetime.now(UTC), job.index, request.scope, request.progress
    iri = f"urn:sudocqual:run:{started:%Y%m%dT%H%M%SZ}-{uuid.uuid4().hex[:8]}"
    progress("Finding what has changed", 0, 0)
    with scratch_file() as trig:
        recording = Recording(
            job.transaction, trig, iri, job.method, job.expertise.origin, list(map(str, job.shapes.paths))
        )
        if request.full:
            recording.renew_all()
        before = recording.bases(scope)
        due, bases, names = {}, {}, 0
        for outline in index.outlines(scope):
            names += 1
            basis = job.basis(outline.digest, standing.rulings.get(outline.key))
            if before.pop(outline.key, None) != basis or request.full:
                due[outline.key], bases[outline.key] = outline, basis
        for decided in request.unfinished.found(bases):
            recording.add(decided, bases[due.pop(decided.key).key])
        done, steps = 0, sum(outline.mentions for outline in due.values())
        progress("Applying rules", done, steps)
        for results in request.workers.decide(job, list(due.values()), standing.rulings):
            request.unfinished.keep(results, bases)
            for decided in results:
                recording.add(decided, bases[decided.key])
                done += len(decided.links)
            progress("Applying rules", done, steps)

        progress("Writing results", 0, 0)
        recording.end_blocks(before)
        vanished = take_vanished(recording.db)
        if scope is not None:
            recording.end_what_is_gone(vanished)
            recording.forget_empty_blocks()
        recording.close(shacl=job.shacl)
        ledger, read = Ledger(recording.db, scope), sources(job.transaction.rdf)
        total = ledger.total()
        summary = summary_of(total, index, scope, decided=True)
        has_model = job.expertise.for_naming(PERSONAL_NAMES).rules.model is not None
        summary["estimated_wrong_links"] = round(total["wrong_thousandths"] / 1000, 1) if has_model else None
        summary["reviews"] = standing.counts
        summary["run"] = {
            "iri": iri,
            "number": recording.number,
            "time": started.isoformat(timespec="seconds"),
            "version": __version__,
            "name": request.name,
            "review": request.review,
            "rules": job.expertise.name,
            "rules_sha256": job.expertise.sha256,
            **job.expertise.model_facts,
            "sources": [source.name for source in read],
            "names": names,
            "names_decided": len(due),
            "names_resumed": len(bases) - len(due),
        }
        times = started, datetime.now(UTC)
        recording.publish(summary, "".join(activity(summary, times, job.expertise.rules, read, total)))
    return ledger, summary


def summary_of(total: Counter[str], index: Index, scope: Collection[str] | None, decided: bool) -> dict[str, Any]:
    documents = index.fact("documents") if scope is None else len({m.document for m in index.members("block", scope)})
    summary = {"documents": documents, **{name: total[name] for name in ("mentions", "linked", "authorities")}}
    if decided:
        summary["statuses"] = {status.value: total[status.value] for status in Status}
        summary |= {name: total[name] for name in _COUNTS}
    summary["agent_types"] = _by_type(total, decided)
    incompatible = count_incompatible(index.lives(scope))
    return summary | {"indicators": indicators_of(total, index.links_out(scope), incompatible, decided)}


def _by_type(total: Counter[str], decided: bool) -> dict[str, Any]:
    sizes = counts_by_type(total, ("mentions", "linked", "authorities"))
    if not decided:
        return sizes
    statuses = counts_by_type(total, [status.value for status in Status])
    return {name: {**sizes[name], "statuses": statuses[name]} for name in sizes}


def run_check(job: Job, progress: Progress) -> tuple[dict[str, Any], list[tuple[str, str, str, str]], str]:
    """The summary, the violations, and the SHACL report."""
    outlines = list(job.index.outlines())
    violations = [("other", r.shape, r.focus, r.message) for r in job.of_records if not r.information]
    total, parts, done = Counter[str](), [job.shacl], 0
    for results in Workers().decide(job, outlines, {}):
        for decided in results:
            total.update(decided.tally)
            violations += decided.violations
            parts.append(decided.shacl)
        done += len(results)
        progress("Checking the catalogue's links", done, len(outlines))
    order = ("record", "link", "class", "other")
    listed = sorted(set(violations), key=lambda violation: (order.index(violation[0]), violation))
    return summary_of(total, job.index, None, decided=False), listed, merged(parts)
