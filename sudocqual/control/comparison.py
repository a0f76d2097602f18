"""The asserted links against the computed ones (SudocQual §3.4)."""

from collections.abc import Collection, Mapping, Sequence

from sudocqual.control.indicators import Indicators, pairs_among, share
from sudocqual.decisions.links import LinkDecision
from sudocqual.model import unordered


def comparison_counts(decisions: Sequence[LinkDecision], namesakes: Collection[tuple[str, str]]) -> dict[str, int]:
    """`namesakes` are the pairs of authorities that could be taken for one another, each in IRI order."""
    errors = [link for link in decisions if link.linked_to and link.same_as != link.linked_to]
    # DI_S relates mentions to authorities: two authorities differ when a sure mention of one is not the other.
    apart = {unordered(link.same_as, other) for link in decisions if link.same_as for other in link.different_from}
    return {
        "incomplete": sum(link.same_as is not None for link in decisions if not link.linked_to),
        "errors": len(errors),
        "refuted": sum(link.linked_to in link.different_from for link in errors),
        "told_apart": len(apart),
        "undecided": sum(pair not in apart for pair in namesakes),
    }


def compare(counts: Mapping[str, int]) -> Indicators:
    pairs = pairs_among(counts["authorities"])
    return {
        "incompleteness": counts["incomplete"],
        "relative_incompleteness": share(counts["incomplete"], counts["mentions"]),
        "linking_errors": counts["errors"],
        "relative_linking_errors": share(counts["errors"], counts["linked"]),
        "links_refuted": counts["refuted"],
        "links_unconfirmed": counts["errors"] - counts["refuted"],
        "non_uniqueness": pairs - counts["told_apart"],
        "relative_non_uniqueness": share(pairs - counts["told_apart"], pairs),
        "non_uniqueness_among_namesakes": counts["undecided"],
        "relative_non_uniqueness_among_namesakes": share(counts["undecided"], counts["namesakes"]),
    }
