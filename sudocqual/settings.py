"""The numbers behind the bundled rules. A rule file changes one with a line such as `set doubtful_below 0.3.`"""

from dataclasses import dataclass, field, fields
from typing import Any


def _setting(default: float | None, meaning: str, least: float = 0, most: float = 1) -> Any:
    return field(default=default, metadata={"meaning": meaning, "least": least, "most": most})


@dataclass(frozen=True)
class Settings:
    # From the model's probabilities to the values of criteria.
    sure_from: float | None = _setting(None, "The least probability of a `veryStrong` match with the linked authority")
    new_link_from: float | None = _setting(None, "The same with another, less the probability of its best rival")
    no_authority_below: float | None = _setting(None, "Under this sum over all candidates, none of them matches")
    stranger_below: float | None = _setting(None, "A link is sure only under this chance of being a stranger's")
    stranger_from: float = _setting(0.25, "From this chance of being a stranger's, a link with no chain is flagged")
    described_by: int = _setting(4, "With fewer words and co-contributors, no document matches nobody", 0, 1000)
    needs_authority_below: float = _setting(0.25, "Under this sum, a group is listed as needing a new authority")
    doubtful_below: float = _setting(0.45, "Under this probability a match is `weak`, and from it `strong`")
    worth_a_look_below: float = _setting(0.95, "Under this probability, an unverified link is worth a look")
    duplicate_from: float = _setting(0.5, "How well each of two duplicates must match the other's documents")
    many_namesakes: int = _setting(5, "From this many candidates of a like name, more evidence is asked", 1, 10**6)
    least_shared: int = _setting(2, "How many words two documents must share. A person or publisher counts two", 1, 100)
    rare_word: float = _setting(4.0, "The least weight of a word that is common ground by itself", 0, 100)
    source_shared: float = _setting(0.02, "The least cosine at which a group is like an authority's source")

    # Ties, and the chains that they make.
    rare_name_below: float = _setting(0.0, "Under this commonness, a name is `rare`", -10, 10)
    common_name_from: float = _setting(0.5, "From this commonness, a name is `common`", -10, 10)
    tie_word: float = _setting(4.6, "The least rarity of a word or subject that is a tie by itself", 0, 100)
    least_tie: float = _setting(2.0, "The strength that a tie needs in a chain, under the rarest names", 0, 100)
    tie_for_commonness: float = _setting(1.1, "How much more it needs under a name ten times as common", 0, 100)
    tie_for_documents: float = _setting(0.8, "How fast that rises with the documents that hang on the tie", 0, 100)
    tie_for_new_link: float = _setting(2.0, "How much more it needs where the catalogue has no such link", 0, 100)
    firm_tie: float = _setting(12.0, "From this strength, two documents are judged together, as one person's", 0, 100)

    # Groups.
    neighbours: int = _setting(8, "With how many others each mention is compared", 1, 1000)
    shortlist: int = _setting(6, "How many of a mention's candidates are scored", 2, 1000)
    pair_from: float = _setting(0.98, "The least probability at which two mentions start a group")
    firm_from: float = _setting(0.9, "The least probability of a firm join")
    group_from: float = _setting(0.6, "The least probability at which two groups are joined")
    firm_group: int = _setting(3, "Fewer documents than this, joined to a group by a later join, are `loose`", 1, 10**6)
    large_group: int = _setting(20, "Two groups of this size are only joined firmly", 1, 10**6)
    outnumbered_by: int = _setting(4, "A group is `divided` when a rival has this many times the links in it", 1, 1000)
    mixed_documents: int = _setting(3, "How many documents of another person make an authority mixed", 1, 10**6)

    # Dates and titles.
    child_age: int = _setting(8, "Under this age, nobody is published", 0, 120)
    minimum_age: int = _setting(15, "Under this age, being published is a reason to look", 0, 120)
    career_gap: int = _setting(30, "So many years between two unrelated groups of documents part them", 1, 10**4)
    far_years: int = _setting(10, "Two dates of birth or death are `far` when more years apart", 0, 1000)
    same_title: int = _setting(93, "The least similarity, out of 100, of two spellings of one title", 1, 100)
    distinctive_words: int = _setting(3, "How many words make a title one person's. A rare word adds one", 1, 100)
    late_years: int = _setting(1, "For so many years after a change of name, a body may publish under the old", 0, 100)

    # SudocAD, §3.3.2.
    sudocad_publishing_age: int = _setting(20, "T1, the age from which a person can publish", 0, 120)
    sudocad_life_length: int = _setting(100, "T2, the length of a life with only one known end", 1, 200)
    sudocad_period_margin: int = _setting(0, "T3, the years by which a period of publication is widened", 0, 200)
    sudocad_like_name: float = _setting(0.8, "The least Levenshtein similarity of two spellings of a name")
    sudocad_strong_domain: float = _setting(0.8, "Above this similarity, two domains are `strong`")
    sudocad_intermediate_domain: float = _setting(0.5, "Above this, they are `intermediate`")
    sudocad_weak_domain: float = _setting(0.2, "Above this, they are `weak`")


def checked(name: str, written: str) -> float:
    """The value of a setting. Raises ValueError, with a sentence for the user, if it cannot have this one."""
    declared = next(setting for setting in fields(Settings) if setting.name == name)
    value, least, most = float(written), declared.metadata["least"], declared.metadata["most"]
    is_whole = isinstance(declared.default, int)
    if not least <= value <= most or (is_whole and not value.is_integer()):
        raise ValueError(f"{name} must be a {'whole ' if is_whole else ''}number from {least} to {most}.")
    return int(value) if is_whole else value


NAMES = tuple(one.name for one in fields(Settings))
