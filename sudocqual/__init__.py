"""Audit, explain and publish the authority links of a library catalogue.

The names in `__all__`, and those of `sudocqual.extend`, are the public API. All else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sudocqual.errors import (
    BusyError,
    ContradictionError,
    InputError,
    RuleError,
    StoreError,
    SudocqualError,
    WorkerError,
)
from sudocqual.version import __version__

if TYPE_CHECKING:
    from sudocqual.api import (
        AcceptedProposals,
        Alignment,
        AlignResult,
        AuditResult,
        AuthorityDecision,
        Candidate,
        Catalogue,
        CheckResult,
        ClusterResult,
        Disagreement,
        Estimate,
        Evaluation,
        ExportDiff,
        ExportResult,
        IdConflict,
        IndexReport,
        LinkDecision,
        LoadReport,
        Measurement,
        Membership,
        NewAuthority,
        Quality,
        Ranking,
        Repair,
        RepairPlan,
        RepairStep,
        Review,
        Run,
        RunChanges,
        Sample,
        StatedLink,
        Status,
        Training,
        Violation,
        make_index,
    )

__all__ = [
    "AcceptedProposals",
    "AlignResult",
    "Alignment",
    "AuditResult",
    "AuthorityDecision",
    "BusyError",
    "Candidate",
    "Catalogue",
    "CheckResult",
    "ClusterResult",
    "ContradictionError",
    "Disagreement",
    "Estimate",
    "Evaluation",
    "ExportDiff",
    "ExportResult",
    "IdConflict",
    "IndexReport",
    "InputError",
    "LinkDecision",
    "LoadReport",
    "Measurement",
    "Membership",
    "NewAuthority",
    "Quality",
    "Ranking",
    "Repair",
    "RepairPlan",
    "RepairStep",
    "Review",
    "RuleError",
    "Run",
    "RunChanges",
    "Sample",
    "StatedLink",
    "Status",
    "StoreError",
    "SudocqualError",
    "Training",
    "Violation",
    "WorkerError",
    "__version__",
    "make_index",
]


def __getattr__(name: str) -> Any:
    # The API's imports take a second, which `sudocqual --help` must not wait for.
    if name in __all__:
        return getattr(import_module("sudocqual.api"), name)
    raise AttributeError(f"module 'sudocqual' has no attribute '{name}'")
