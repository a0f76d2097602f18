"""The repair plan as JSON, and applying, undoing and exporting for the workbench, in a worker process."""

import hashlib
import io
import zipfile
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sudocqual.api import Catalogue
from sudocqual.blocks.index import Index
from sudocqual.blocks.indexing import current_index, indexed
from sudocqual.catalogue.plans import RepairStep, applied
from sudocqual.errors import ContradictionError
from sudocqual.publish.export import FORMATS
from sudocqual.repair import applying
from sudocqual.results.ledger import Ledger
from sudocqual.server.tasks import patiently
from sudocqual.store.transactions import Store

_SHOWN = 500
_DIFF_LINES = 3_000


def plan_page(folder: Path, sure: bool) -> dict[str, Any]:
    with indexed(Store(folder)) as (snapshot, index):
        plan = applying.planned(snapshot, index, sure)
        due = [step for step in plan.steps if not step.held]
        held = [step for step in plan.steps if step.held and step.basis == "reviewed"]
        return {
            "total": len(due),
            "steps": _steps(index, due[:_SHOWN]),
            "held": _steps(index, held[:_SHOWN]),
            "sure": sum(step.basis == "sure" for step in plan.steps),
            "digest": _digest(due),
            "warnings": plan.warnings,
            "applied": [{"id": one.id, "time": one.time, "steps": len(one.steps)} for one in applied(snapshot)][::-1],
            "formats": FORMATS,
        }


def _digest(steps: Sequence[RepairStep]) -> str:
    return hashlib.sha256(repr(steps).encode()).hexdigest()


def _steps(index: Index, steps: Sequence[RepairStep]) -> list[dict[str, Any]]:
    records = index.resources({iri for step in steps for iri in (step.old, step.new) if iri})

    def heading(iri: str | None, otherwise: str = "") -> dict[str, str] | None:
        if not iri:
            return None
        record = records.get(iri)
        dates = [(record.values(name) or [""])[0] if record else "" for name in ("sq:birth", "sq:death")]
        name = record.names()[0] if record and record.names() else otherwise
        return {"iri": iri, "name": name, "dates": "–".join(dates) if any(dates) else ""}

    rows = []
    for step in steps:
        documents = index.resources(member.document for member in index.members("iri", step.mentions[:3]))
        titles = [title for document in documents.values() for title in document.values("dcterms:title")[:1]]
        rows.append(
            {"kind": step.kind, "size": len(step.mentions), "titles": titles, "held": step.held}
            | {"old": heading(step.old), "new": heading(step.new, step.name), "heading": step.heading}
        )
    return rows


def apply(folder: Path, sure: bool, digest: str) -> dict[str, Any]:
    """Only the plan that was shown."""

    def attempt() -> applying.RepairPlan:
        with Store(folder).write() as transaction:
            plan = applying.planned(transaction, current_index(transaction), sure)
            if _digest([step for step in plan.steps if not step.held]) != digest:
                raise ContradictionError("The plan has changed since it was shown. Look at it again.")
            return applying.apply(transaction, plan)

    return _audited(folder, patiently(attempt))


def undo(folder: Path, id: str) -> dict[str, Any]:
    return _audited(folder, patiently(lambda: Catalogue(folder).undo_repair(id)))


def _audited(folder: Path, plan: applying.RepairPlan) -> dict[str, Any]:
    """The pages show decisions, so the names that have changed are decided again."""
    with Store(folder).read() as snapshot:
        rules, shapes = ledger.last_settings() if (ledger := Ledger.of(snapshot)) else ("default", [])
    patiently(lambda: Catalogue(folder).audit(rules=rules, shapes=shapes, workers=1))
    return {"id": plan.id, "warnings": plan.warnings}


def diff(folder: Path, format: str, headings: bool) -> dict[str, Any]:
    found = Catalogue(folder).export_diff(format, headings=headings)
    return {"lines": found.lines[:_DIFF_LINES], "total": len(found.lines), "warnings": found.warnings}


def export(folder: Path, format: str, headings: bool) -> tuple[str, bytes, tuple[str, ...]]:
    """The name and content of its one file, or of a zip archive of its files; and its warnings."""
    with TemporaryDirectory(prefix="sudocqual-") as out:
        written = Catalogue(folder).export(format, out, headings=headings)
        if len(written.files) == 1:
            return written.files[0].name, written.files[0].read_bytes(), written.warnings
        with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for file in written.files:
                archive.write(file, file.name)
        return f"sudocqual-{format}.zip", packed.getvalue(), written.warnings
