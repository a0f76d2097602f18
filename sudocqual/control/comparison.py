"""The asserted links against the computed ones (SudocQual §3.4)."""

from collections.abc import Collection, Sequence

from sudocqual.control.indicators import Indicators, pairs_among, share
from sudocqual.linking.decisions import LinkDecision
from sudocqual.model import unordered


def compare(decisions: Sequence[LinkDecision], authorities: int, namesakes: Collection[tuple[str, str]]) -> Indicators:
    """`namesakes` are the pairs of authorities that could be taken for one another, each in IRI order."""
    linked = [d for d in decisions if d.linked_to]
    missing = sum(d.same_as is not None for d in decisions if not d.linked_to)
    errors = [d for d in linked if d.same_as != d.linked_to]
    refuted = sum(d.linked_to in d.different_from for d in errors)
    # DI_S relates mentions to authorities: two authorities differ when a sure mention of one is not the other.
    apart = {unordered(d.same_as, a) for d in decisions if d.same_as for a in d.different_from}
    non_unique = pairs_among(authorities) - len(apart)
    undecided = sum(pair not in apart for pair in namesakes)
    return {
        "incompleteness": missing,
        "relative_incompleteness": share(missing, len(decisions)),
        "linking_errors": len(errors),
        "relative_linking_errors": share(len(errors), len(linked)),
        "links_refuted": refuted,
        "links_unconfirmed": len(errors) - refuted,
        "non_uniqueness": non_unique,
        "relative_non_uniqueness": share(non_unique, pairs_among(authorities)),
        "non_uniqueness_among_namesakes": undecided,
        "relative_non_uniqueness_among_namesakes": share(undecided, len(namesakes)),
    }
