"""The names of the features that a model may use, each with the way in which it is allowed to count."""

from sudocqual.evidence.terms import KINDS
from sudocqual.text.messages import _

FOR, AGAINST, EITHER = 1, -1, 0

_TERMS = dict.fromkeys((*KINDS, "all terms", "sum of terms", "name"), FOR)
RARITIES = ("contributor", "full name", "topic", "subject", "publisher", "body")

OF_PAIRS = {
    **_TERMS,
    **{f"rarity of {kind}": FOR for kind in RARITIES},
    "terms in common": FOR,
    "years apart": AGAINST,
    **dict.fromkeys(("smaller team", "larger team", "is note"), EITHER),
}

OF_GROUPS = {
    **_TERMS,
    **{f"{measure} {kind}": FOR for measure in ("mean", "relative") for kind in ("contributor", "topic")},
    **dict.fromkeys(("best pair", "pairs a mention", "share of pairs", "lead for smaller", "lead for larger"), FOR),
    "years apart": AGAINST,
    **dict.fromkeys(("cohesion of contributor", "cohesion of topic", "smaller", "larger"), EITHER),
    **dict.fromkeys(("smaller team", "larger team", "share of name", "groups of name"), EITHER),
}

COMPARED_WITH_RIVALS = (
    *("name", "best pair", "all terms", "firm group's terms", "whole group's terms", "group to other links"),
    *("share of firm group", "share of whole group", "share of links", "claim", "cited in group", "group to cited"),
    *("note in close group", "note in firm group", "note in whole group", "mean note in group", "lead of note"),
)
WITH_LEAD = ("name", "best pair", "all terms", "note in whole group", "walk from source", "note's topic")
OF_LINKED_ONE = {"other links": EITHER, "kept outside": EITHER, "lead of note": AGAINST, "all terms": AGAINST}

_LEVELS = ("close", "firm", "whole")
TOPICS_OF_LINKS: dict[str, dict[str, int]] = {
    _("the catalogue's own link"): {"linked": FOR},
    _("the name"): {"name": FOR, "lead in name": FOR},
    _("the dates"): {
        **dict.fromkeys(("age", "years after death", "days between records"), EITHER),
        **dict.fromkeys(("years from note", "years from links"), AGAINST),
    },
    _("the authority record's source"): {
        **dict.fromkeys(("cited", "note", "cited in group", "pairs with cited", "group to cited"), FOR),
        **{f"note in {level} group": FOR for level in _LEVELS},
        **dict.fromkeys(("mean note in group", "lead of note", "walk from source", "note's topic"), FOR),
        **{f"lead in {name}": FOR for name in ("note in whole group", "walk from source", "note's topic")},
        "source's terms": FOR,
        **dict.fromkeys(("note elsewhere", "cited elsewhere"), AGAINST),
    },
    _("how the other documents of its group are linked"): {
        **{f"{measure} {level} group": FOR for measure in ("links in", "share of") for level in _LEVELS},
        **dict.fromkeys(("share of links", "lead of group", "claim"), FOR),
    },
    _("what it shares with the authority's documents"): {
        **dict.fromkeys(("best pair", "sum of pairs", "share of pairs", "group to other links"), FOR),
        **dict.fromkeys(("contributor", "topic", "publisher", "field", "all terms"), FOR),
        **{f"{level} group's {kind}": FOR for level in _LEVELS[1:] for kind in ("contributor", "topic", "terms")},
        **dict.fromkeys(("lead in best pair", "lead in all terms"), FOR),
    },
    _("the authority's documents outside its group"): {
        **dict.fromkeys(("other links", "links outside"), EITHER),
        **dict.fromkeys(("kept outside", "largest other group"), AGAINST),
    },
    _("the size and firmness of its group"): {
        **{f"{level} group's size": EITHER for level in _LEVELS},
        **dict.fromkeys(("tie to group", "weakest join", "team", "side role"), EITHER),
    },
    _("the number of namesakes, and how orderly their links are"): dict.fromkeys(
        ("namesakes", "free namesakes", "agreement in name"), EITHER
    ),
    _("the evidence for other authorities"): {
        **{f"rival's {name}": AGAINST for name in COMPARED_WITH_RIVALS},
        **{f"linked one's {name}": direction for name, direction in OF_LINKED_ONE.items()},
    },
}
"""The features of a mention and an authority, under the words in which `explain` speaks of them."""

OF_LINKS = {name: direction for features in TOPICS_OF_LINKS.values() for name, direction in features.items()}

ALSO_FOR_STRANGERS = {
    **{f"{level} group's {kind}": FOR for level in _LEVELS[1:] for kind in ("contributor", "terms")},
    **dict.fromkeys(("field", "weakest join"), FOR),
    **dict.fromkeys(("namesakes", "years from links"), AGAINST),
    "team": EITHER,
}
OF_STRANGERS = {
    "match": FOR,
    "commonness": AGAINST,
    **dict.fromkeys(("documents", "record has dates"), EITHER),
    **dict.fromkeys(("part's share", "part's lead", "chained lead", "part's best tie"), FOR),
    **dict.fromkeys(("has chain", "chain to source", "part is cited", "part's tie to source"), FOR),
    **{f"{whose} {name}": FOR for whose in ("part's", "own") for name in ("likeness", "field weight", "career weight")},
    "part's language": FOR,
    "part's years": AGAINST,
    **ALSO_FOR_STRANGERS,
}
"""The features of a link, by which the model judges whether it is a stranger's. FOR is for the link."""
