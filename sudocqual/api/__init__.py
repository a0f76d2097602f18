"""The public Python API. The command line is a thin face over it.

Arguments come in, and results go out. `Catalogue` has its methods from one module for each job. Start at `base`.
"""

from sudocqual.align.run import AlignResult
from sudocqual.api.asking import Asking
from sudocqual.api.auditing import Auditing
from sudocqual.api.history import History
from sudocqual.api.linking import Linking
from sudocqual.api.loading import Loading, make_index
from sudocqual.api.repairing import Repairing
from sudocqual.api.reviewing import Reviewing
from sudocqual.audit.result import AuditResult, CheckResult, Violation
from sudocqual.cluster.proposals import Repair
from sudocqual.cluster.run import ClusterResult
from sudocqual.decisions.alignments import Alignment, IdConflict, StatedLink
from sudocqual.decisions.authorities import AuthorityDecision, NewAuthority
from sudocqual.decisions.links import LinkDecision, Status
from sudocqual.evaluate.result import Evaluation
from sudocqual.evaluate.scores import Disagreement
from sudocqual.journal.entries import Review
from sudocqual.link.ranking import Candidate, Ranking
from sudocqual.load.indexing import IndexReport
from sudocqual.load.report import LoadReport
from sudocqual.partition.clusters import Membership
from sudocqual.publish.export import ExportDiff, ExportResult
from sudocqual.quality.intervals import Estimate
from sudocqual.quality.measuring import Measurement, Quality
from sudocqual.quality.sampling import Sample
from sudocqual.records.plans import RepairStep
from sudocqual.repair.applying import RepairPlan
from sudocqual.results.runs import Run, RunChanges
from sudocqual.review.bulk import AcceptedProposals
from sudocqual.train.run import Training

__all__ = [
    "AcceptedProposals",
    "AlignResult",
    "Alignment",
    "AuditResult",
    "AuthorityDecision",
    "Candidate",
    "Catalogue",
    "CheckResult",
    "ClusterResult",
    "Disagreement",
    "Estimate",
    "Evaluation",
    "ExportDiff",
    "ExportResult",
    "IdConflict",
    "IndexReport",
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
    "Run",
    "RunChanges",
    "Sample",
    "StatedLink",
    "Status",
    "Training",
    "Violation",
    "make_index",
]


class Catalogue(Loading, Auditing, Linking, Asking, Reviewing, Repairing, History):
    """A catalogue in memory, or in the folder `store`.

    `progress` is called with a stage's name, the steps done, and the steps in all (0 if not counted). A method that
    takes `out` also writes its result files to that folder. `rules` is a bundled rule set's name or a file's path.

    A method that raises has changed nothing. Any may raise StoreError if the store cannot be opened or written, and any
    that changes the store raises BusyError while another process is writing. Those that take `rules` or `shapes` raise
    RuleError if these are wrong.
    """
