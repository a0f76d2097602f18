"""What parts two mentions, or two groups of them, and the plain criteria of the papers on partitions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.comparison import compare_names
from sudocqual.agents.persons.names import parse_name
from sudocqual.criteria.aggregates import sharing
from sudocqual.criteria.definitions import NEUTRAL, Finding, Profile, computed, criterion, unary_filter
from sudocqual.model import Mention, Reference
from sudocqual.text.messages import _

PROLIFIC = 10


@criterion("allNames", values=["same", "close"], against=["different", "distant"], reads=["name"])
def all_names(x: Profile, y: Profile) -> Finding | None:
    """The worst pair of names, where `name` takes the best: 'J. Lea' must not join John Lea to Jane Lea."""
    graded = [(grade, a, b) for a in x["name"] for b in y["name"] if (grade := compare_names(a, b)) is not None]
    if not graded:
        return None
    grade, a, b = min(graded)
    if grade < Grade.CLOSE:
        return Finding(grade.name.lower(), _("“{name}” and “{other}” are two names", name=a, other=b))
    return Finding(grade.name.lower())


class Appearance(NamedTuple):
    """How a person is named in one document."""

    name: str
    roles: tuple[str, ...]
    linked_to: str | None
    mention: str

    def repeats(self, other: "Appearance") -> bool:
        """Whether the two are one name given twice, with one link or for two roles."""
        if self.linked_to and other.linked_to:
            return self.name == other.name and self.linked_to == other.linked_to and self.mention != other.mention
        return self.name == other.name and self.roles != other.roles


def appearance_of(mention: Mention) -> Appearance | None:
    """How the mention names its person. None for a name with a title, which only says whose works are inside."""
    if "work" in mention.attributes:
        return None
    return Appearance(parse_name(mention.name).key, mention.attributes.get("role", ()), mention.linked_to, mention.iri)


@computed("places", reads=["name", "role", "work"])
def places(references: Sequence[Reference]) -> dict[str, list[Appearance]]:
    """How the person is named in each document."""
    by_document = defaultdict(list)
    for reference in references:
        if isinstance(reference, Mention) and (appearance := appearance_of(reference)):
            by_document[reference.document].append(appearance)
    return dict(by_document)


def _in_one_document(profiles: Sequence[Profile]) -> Iterator[tuple[int, int]]:
    return sharing(profile["places"] for profile in profiles)


@criterion("together", values=["neutral"], against=["yes"], reads=["places"], near=_in_one_document)
def together(x: Profile, y: Profile) -> Finding:
    """Two contributors of one document are two people, unless one name is repeated to give it another role."""
    of_x, of_y = x["places"], y["places"]
    for document in sorted(of_x.keys() & of_y.keys()):
        if not all(a.repeats(b) for a in of_x[document] for b in of_y[document]):
            return Finding("yes", _("both are named in <{document}>", document=document))
    return NEUTRAL


@computed("teamShare", reads=["team"])
def team_share(references: Sequence[Reference]) -> float:
    mentions = [reference for reference in references if isinstance(reference, Mention)]
    return sum("team" in mention.attributes for mention in mentions) / len(mentions) if mentions else 0


@unary_filter("inTeams", reads=["teamShare"])
def in_teams(x: Profile) -> bool:
    """Most documents have co-authors, so that having none in common with others says something."""
    return bool(x["teamShare"] > 0.5)


@unary_filter("prolific", reads=["terms"])
def prolific(x: Profile) -> bool:
    return bool(x["terms"].documents >= PROLIFIC)


@criterion("yearsApart", values=["neutral"], against=["hundred", "sixty"], reads=["activePeriod"])
def years_apart(x: Profile, y: Profile) -> Finding | None:
    a, b = x["activePeriod"], y["activePeriod"]
    if a is None or b is None:
        return None
    if (gap := a.gap(b)) < 60:
        return NEUTRAL
    return Finding("hundred" if gap >= 100 else "sixty", _("they date from {one} and from {other}", one=a, other=b))


@criterion("sharedDomain", values=["half", "some"], against=["none"], reads=["domains"])
def shared_domain(x: Profile, y: Profile) -> Finding | None:
    """The weight of the very same domains, with no regard to how near others are."""
    if not x["domains"] or not y["domains"]:
        return None
    weight_in_y = dict(y["domains"])
    shared = round(sum(min(weight, weight_in_y.get(domain, 0)) for domain, weight in x["domains"]), 9)
    if shared >= 0.5:
        return Finding("half")
    return Finding("some" if shared else "none")
