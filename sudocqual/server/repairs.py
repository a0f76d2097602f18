"""The repair plan as JSON, and applying, undoing and exporting for the workbench, in a worker process."""

import io
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sudocqual.api import Catalogue
from sudocqual.blocks.indexing import current_index, indexed
from sudocqual.digests import digest_of
from sudocqual.errors import InputError
from sudocqual.journal.standing import LAPSED, standing_of
from sudocqual.model import silent
from sudocqual.publish.export import FORMATS
from sudocqual.records.plans import Applied, RepairStep, applied
from sudocqual.records.seen import SEVERAL
from sudocqual.repair import applying
from sudocqual.repair.planning import EMPTIES
from sudocqual.results.alignments import StoredAlignments
from sudocqual.review import recording
from sudocqual.review.as_decided import AsDecided, Label
from sudocqual.review.refusals import Conflict, Refusal
from sudocqual.store.transactions import Store, Transaction
from sudocqual.text.identifiers import bare_id
from sudocqual.text.messages import _
from sudocqual.text.translation import translated

_SHOWN = 500
_SHOWN_OF_APPLIED = 100
_TITLES = 3
_DIFF_LINES = 3_000
_WARNINGS = 10
"""The most warnings that go with a download, since they travel in a header."""


def plan_page(folder: Path, sure: bool) -> dict[str, Any]:
    with indexed(Store(folder)) as (snapshot, index):
        decided, plan = AsDecided(snapshot, index), applying.planned(snapshot, index, sure)
        due = [step for step in plan.steps if not step.held]
        held = [step for step in plan.steps if step.held == EMPTIES and step.basis == "reviewed"]
        return {
            "state": snapshot.generation.name,
            "total": len(due),
            "steps": [_step(decided, step, {}) for step in due[:_SHOWN]],
            "held": [_step(decided, step, {}) for step in held[:_SHOWN]],
            "sure": sum(step.basis == "sure" for step in plan.steps),
            "digest": _digest(decided, due),
            "lapsed": sum(decided.standing.counts[state] for state in LAPSED),
            "applied": [_applied(decided, earlier) for earlier in reversed(decided.standing.repairs)],
            "formats": FORMATS,
        }


def _digest(decided: AsDecided, steps: Sequence[RepairStep]) -> str:
    """A digest of the steps and their records. A load may put another record under an id while the plan is read."""
    iris = sorted({iri for step in steps for iri in (step.old, step.new, *step.mentions) if iri})
    return digest_of(steps, list(map(decided.originals.facts, iris)))


def _step(decided: AsDecided, step: RepairStep, seen: dict[str, dict[str, str]]) -> dict[str, Any]:
    """A step of an applied plan is told with its records as they were `seen` then."""

    def label(iri: str) -> Label:
        heading, then = decided.own_heading(iri), seen.get(iri, {})
        if then.get("name") and (not heading.name or decided.originals.difference(iri, then)):
            return Label(
                iri, then["name"].split(SEVERAL)[0], f"{then['born']}–" if "born" in then else "", bare_id(iri)
            )
        return Label(iri, heading.name or step.name, heading.dates, bare_id(iri))

    old, new = (label(iri) if iri else None for iri in (step.old, step.new))
    if new and old and step.heading:
        new = Label(new.iri, old.name, old.dates, new.id)
        old = old if step.kind == "fuse" else None
    elif new and step.kind in ("split", "create", "rename"):
        new = Label(new.iri, step.name, is_draft=True)
    titles = ((seen.get(iri) or decided.originals.facts(iri)).get("title") for iri in step.mentions[:_TITLES])
    return {
        "kind": step.kind,
        "size": len(step.mentions),
        "titles": [title.split(SEVERAL)[0] for title in titles if title],
        "old": old and asdict(old),
        "new": new and asdict(new),
    }


def _applied(decided: AsDecided, plan: Applied) -> dict[str, Any]:
    """Each step has its state now: applied, partly, in-source, unbacked, or that of what is left out."""
    left_out = {left.step: left for left in plan.left_out}
    unbacked = {withdrawn.step for withdrawn in decided.standing.unbacked if withdrawn.plan == plan.id}
    laid = set(plan.laid) if plan.seen else range(len(plan.steps))  # An earlier release did not say.

    def state_of(place: int) -> str:
        if place in laid:
            return "unbacked" if place in unbacked else "partly" if place in left_out else "applied"
        return left_out[place].state if place in left_out else "in-source"

    places = sorted(range(len(plan.steps)), key=lambda place: state_of(place) in ("applied", "in-source"))
    steps = []
    for place in places[:_SHOWN_OF_APPLIED]:
        difference = left_out[place].difference if place in left_out else None
        outcome = {"state": state_of(place), "difference": difference and difference._asdict()}
        steps.append(_step(decided, plan.steps[place], plan.seen) | outcome)
    states = Counter(map(state_of, places))
    return {"id": plan.id, "time": plan.time, "size": len(places), "laid": len(laid), "states": states, "steps": steps}


def apply(folder: Path, sure: bool, digest: str) -> dict[str, Any]:
    """Applies the plan, but only if it is still the one that was shown."""
    store = Store(folder)
    recording.record_waiting(store, silent)
    with store.write(brief=True, task="repair") as transaction:
        applying.renew_older_plans(transaction)
        index = current_index(transaction)
        plan = applying.planned(transaction, index, sure)
        due = [step for step in plan.steps if not step.held]
        if not due or _digest(AsDecided(transaction, index), due) != digest:
            raise Conflict("The plan has changed since it was shown. Look at it again.", "plan-changed")
        plan = applying.apply(transaction, plan)
        _audit(transaction)
        laid = len(applied(transaction)[-1].laid)
    return {"id": plan.id, "size": len(due), "laid": laid}


def undo(folder: Path, id: str) -> dict[str, Any]:
    with Store(folder).write(brief=True, task="repair") as transaction:
        if id not in (plan.id for plan in applied(transaction)):
            raise Conflict(f"The plan {id} is not applied.", "plan-gone")
        applying.renew_older_plans(transaction)
        applying.undo(transaction, id)
        _audit(transaction)
    return {"id": id}


def _audit(transaction: Transaction) -> None:
    """The pages show decisions, so the names that have changed are decided again, in the same change."""
    standing = standing_of(transaction, current_index(transaction))
    recording.audit_again(transaction, standing, None, silent, review=False)


def _own_warnings(folder: Path, format: str) -> tuple[str, ...]:
    """The warnings that the page gives in its own words, and with its own buttons."""
    with indexed(Store(folder)) as (snapshot, index):
        standing, is_aligned = standing_of(snapshot, index), bool(StoredAlignments.of(snapshot.db))
    needs_repairs = format == "patch" or (format == "marc" and not is_aligned)
    if needs_repairs and not any(plan.added or plan.removed for plan in standing.repairs):
        raise Refusal("No applied repair changes anything, so there is nothing to correct.", "nothing-to-export")
    return standing.warnings


@contextmanager
def _errors_in(language: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.args = (translated(error.args[0], language),)
        raise


def diff(folder: Path, format: str, headings: bool, language: str) -> dict[str, Any]:
    told = _own_warnings(folder, format)
    with _errors_in(language):
        changes = Catalogue(folder).export_diff(format, headings=headings)
    warnings = [translated(warning, language) for warning in changes.warnings if warning not in told]
    return {"lines": changes.lines[:_DIFF_LINES], "total": len(changes.lines), "warnings": warnings}


def export(folder: Path, format: str, headings: bool, language: str) -> tuple[str, bytes, list[str]]:
    """The name and content of its one file, or of a zip archive of its files; and its warnings."""
    told = _own_warnings(folder, format)
    with TemporaryDirectory(prefix="sudocqual-") as out, _errors_in(language):
        written = Catalogue(folder).export(format, out, headings=headings)
        warnings = [warning for warning in written.warnings if warning not in told]
        if len(warnings) > _WARNINGS:
            warnings[_WARNINGS:] = [
                _("“Show what changes” gives the other warnings: {n:,}.", n=len(warnings) - _WARNINGS)
            ]
        warnings = [translated(warning, language) for warning in warnings]
        if not written.files:
            raise Refusal(" ".join(["There is nothing to write in this format.", *warnings]), "nothing-in-format")
        if len(written.files) == 1:
            return written.files[0].name, written.files[0].read_bytes(), warnings
        with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for file in written.files:
                archive.write(file, file.name)
        return f"sudocqual-{format}.zip", packed.getvalue(), warnings
