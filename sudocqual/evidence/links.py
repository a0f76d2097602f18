"""What the model is told about a mention and an authority: how its group, its neighbours and the sources point.

The arrays `mention` and `authority` have a value for each row, and `group` is the mention's whole group.
A mention's own link is never counted among the evidence for it. The feature `linked` alone tells of it.
"""

import numpy as np

from sudocqual.agents.grades import Grade
from sudocqual.evidence.arrays import (
    Bools,
    Features,
    Floats,
    Ints,
    best_other,
    cells_of,
    look_up,
    max_by,
    ratio,
    sum_by,
    sum_table,
)
from sudocqual.evidence.features import COMPARED_WITH_RIVALS, OF_LINKED_ONE, WITH_LEAD
from sudocqual.evidence.tables import Level, Tables, product
from sudocqual.evidence.terms import Vectors, cosines


def link_features(tables: Tables, rows: Ints) -> Features:
    candidates = tables.candidates
    mention, authority = candidates.mention[rows], candidates.authority[rows]
    of_groups = tables.items.vectors.pooled(np.arange(tables.size), tables.whole.group, tables.size)
    features: Features = {name: values[rows].astype(float) for name, values in candidates.facts.items()}
    features["linked"] = np.where(candidates.linked[mention] >= 0, candidates.linked[mention] == authority, np.nan)
    features |= (
        _of_group(tables, mention, authority)
        | _of_other_links(tables, mention, authority)
        | _of_pairs(tables, mention, authority)
    )
    features |= (
        _of_terms(tables, of_groups, mention, authority)
        | _of_source(tables, of_groups, mention, authority)
        | _of_name(tables, mention)
    )
    shares = np.nan_to_num(features["share of whole group"] * features["share of links"])
    features["claim"] = shares * (1 + np.nan_to_num(features["lead of note"]).clip(max=0))
    return features | _of_rivals(features, mention, tables.size)


def is_echo(features: Features) -> Bools:
    """Two records of one title, linked alike and alone, may well be one slip made twice."""
    are_two_alike = (features["linked"] == 1) & (features["other links"] == 1) & (features["topic"] > 0.99)
    echoes: Bools = are_two_alike & (features["cited in group"] != 1)
    return echoes


def _of_group(tables: Tables, mention: Ints, authority: Ints) -> Features:
    is_linked, has_link = tables.counted[mention] == authority, tables.counted[mention] >= 0
    features = {}
    for name, level in (("close", tables.close), ("firm", tables.firm), ("whole", tables.whole)):
        group = level.group[mention]
        features[f"links in {name} group"] = links = look_up(level.links, group, authority) - is_linked
        features[f"share of {name} group"] = ratio(links, level.all_links[group] - has_link)
        features[f"{name} group's size"] = level.size[group]
    whole, items = tables.whole, tables.items
    inside = tables.ties.only(whole.group[tables.ties.first] == whole.group[tables.ties.second])
    return features | {
        "tie to group": max_by(inside.first, inside.score, tables.size, np.nan)[mention],
        "weakest join": tables.groups.weakest_join[mention],
        "team": ratio(sum_by(whole.group, items.team[: tables.size], tables.size), whole.size)[whole.group[mention]],
        "side role": items.side_role[mention],
    }


def _of_other_links(tables: Tables, mention: Ints, authority: Ints) -> Features:
    group, is_linked = tables.whole.group[mention], tables.counted[mention] == authority
    inside = look_up(tables.whole.links, group, authority)
    groups, authorities, kept = tables.kept
    largest_other = _best_elsewhere(tables, (groups, authorities, kept), group, authority)
    kept_inside = ratio(inside**2, tables.whole.all_links[group], 0)
    year = tables.items.year[: tables.size]
    dated = tables.holders[~np.isnan(year[tables.holders])]
    sum_of_years = sum_by(tables.counted[dated], year[dated], tables.width)[authority] - is_linked * year[mention]
    mean_year = ratio(sum_of_years, sum_by(tables.counted[dated], None, tables.width)[authority] - is_linked)
    return {
        "other links": tables.links[authority] - is_linked,
        "links outside": tables.links[authority] - inside,
        "share of links": ratio(inside - is_linked, tables.links[authority] - is_linked),
        "kept outside": (sum_by(authorities, kept, tables.width)[authority] - kept_inside).round(6),
        "largest other group": largest_other,
        "lead of group": (1 + inside) / (1 + largest_other),
        "group to other links": ratio(look_up(tables.near_links, group, authority), tables.links[authority] - inside),
        "years from links": np.abs(year[mention] - mean_year),
    }


def _best_elsewhere(tables: Tables, cells: tuple[Ints, Ints, Floats], group: Ints, authority: Ints) -> Floats:
    """From values by group and authority, the authority's highest in any other group."""
    groups, authorities, values = cells
    has_value = look_up(sum_table(groups, authorities, None, tables.shape), group, authority) > 0
    others = sum_table(groups, authorities, best_other(authorities, values, tables.width), tables.shape)
    return np.where(has_value, look_up(others, group, authority), max_by(authorities, values, tables.width)[authority])


def _of_pairs(tables: Tables, mention: Ints, authority: Ints) -> Features:
    ties = tables.to_links
    total = look_up(sum_table(ties.first, tables.counted[ties.second], ties.score, tables.shape), mention, authority)
    return {
        "best pair": look_up(tables.best_pair, mention, authority),
        "sum of pairs": total,
        "share of pairs": ratio(total, sum_by(ties.first, ties.score, tables.size)[mention]),
    }


def _of_terms(tables: Tables, of_groups: Vectors, mention: Ints, authority: Ints) -> Features:
    """The mention against the authority's other documents, and its groups against those outside them."""
    vectors, is_linked = tables.items.vectors, (tables.counted[mention] == authority)[:, None]
    of_links = vectors.pooled(tables.holders, tables.targets, tables.width)
    squares = vectors.squares[mention]
    products = vectors.products(mention, of_links, authority) - is_linked * (squares - vectors.unshared[mention])
    terms = cosines(products, squares, of_links.squares[authority] - is_linked * (2 * products + squares))
    features = {kind: terms[kind] for kind in ("contributor", "topic", "publisher", "field", "all terms")}
    of_firm = vectors.pooled(np.arange(tables.size), tables.firm.group, tables.size)
    for name, level, pooled in (("firm", tables.firm, of_firm), ("whole", tables.whole, of_groups)):
        terms = _group_against_rest(tables, level, pooled, of_links, mention, authority)
        features[f"{name} group's terms"] = terms["all terms"]
        features |= {f"{name} group's {kind}": terms[kind] for kind in ("contributor", "topic")}
    return features


def _group_against_rest(
    tables: Tables, level: Level, of_groups: Vectors, of_links: Vectors, mention: Ints, authority: Ints
) -> Features:
    """The cosines between each row's group and those documents of its authority that are outside the group."""
    cells, cell_of_row = np.unique(level.group[mention] * tables.width + authority, return_inverse=True)
    cell_group, cell_authority, every = cells // tables.width, cells % tables.width, np.arange(len(cells))
    is_linked = tables.counted[mention] == authority
    inside = tables.items.vectors.pooled(mention[is_linked], cell_of_row[is_linked], len(cells))
    products = of_groups.products(cell_group, of_links, cell_authority) - inside.products(every, of_groups, cell_group)
    overlap = inside.products(every, of_links, cell_authority) + inside.unshared
    terms = cosines(
        products, of_groups.squares[cell_group], of_links.squares[cell_authority] - 2 * overlap + inside.squares
    )
    return {kind: values[cell_of_row] for kind, values in terms.items()}


def _of_source(tables: Tables, of_groups: Vectors, mention: Ints, authority: Ints) -> Features:
    whole, vectors, ties = tables.whole, tables.items.vectors, tables.ties
    group, note = whole.group[mention], np.maximum(tables.candidates.note[authority], 0)
    in_group = look_up(whole.best_note, group, authority)
    has_note = tables.candidates.note[authority] >= 0
    cited_elsewhere = tables.citations[authority] > look_up(tables.cited_in_group, group, authority)
    pairs = sum_table(ties.first, ties.second, ties.score, (tables.size, tables.size))
    with_cited = look_up(
        product(pairs, sum_table(tables.vouched, tables.vouched_by, None, tables.shape)), mention, authority
    )
    all_notes = sum_table(whole.group[tables.noted], tables.noted_by, tables.note_scores, tables.shape)
    note_terms = cosines(vectors.products(note, of_groups, group), vectors.squares[note], of_groups.squares[group])
    # That a reviewer has confirmed one document says nothing against the authority's others.
    elsewhere = np.where(has_note, _best_elsewhere(tables, cells_of(whole.best_note), group, authority), 0)
    features = {
        "note in close group": look_up(tables.close.best_note, tables.close.group[mention], authority),
        "note in firm group": look_up(tables.firm.best_note, tables.firm.group[mention], authority),
        "note in whole group": in_group,
        "mean note in group": look_up(all_notes, group, authority) / whole.size[group],
        "note elsewhere": elsewhere,
        "lead of note": in_group - elsewhere,
        "cited in group": look_up(tables.vouched_in_group, group, authority) > 0,
        "cited elsewhere": cited_elsewhere,
        "pairs with cited": np.where((tables.citations[authority] > 0) | (with_cited > 0), with_cited, np.nan),
        "group to cited": np.where(cited_elsewhere, look_up(tables.near_cited, group, authority), np.nan),
        "source's terms": np.where(cited_elsewhere, _against_cited_groups(tables, of_groups, group, authority), np.nan),
        "walk from source": look_up(tables.walk_from_sources(), mention, authority),
        "note's topic": np.where(has_note, note_terms["topic"], np.nan),
    }
    return {name: np.where(has_note | (in_group > 0), values, np.nan) for name, values in features.items()}


def _against_cited_groups(tables: Tables, of_groups: Vectors, group: Ints, authority: Ints) -> Floats:
    groups, authorities, _ = cells_of(tables.cited_in_group)
    cited = of_groups.pooled(groups, authorities, tables.width)
    cells, cell_of_row = np.unique(group * tables.width + authority, return_inverse=True)
    cell_group, cell_authority = cells // tables.width, cells % tables.width
    products = of_groups.products(cell_group, cited, cell_authority)
    return cosines(products, of_groups.squares[cell_group], cited.squares[cell_authority])["all terms"][cell_of_row]


def _of_name(tables: Tables, mention: Ints) -> Features:
    candidates, items = tables.candidates, tables.items
    alike = candidates.facts["name"] >= Grade.CLOSE
    mentions, is_free = candidates.mention[alike], tables.free[candidates.authority[alike]] > 0.7
    # How often two linked mentions of one group have the same link tells how faulty this name's links are.
    group, _, links = cells_of(tables.whole.links)
    block, others = items.block_of_mention[group], tables.whole.all_links[group] - 1
    agreeing = sum_by(block, links * ratio(links - 1, others, 0), items.blocks)
    agreement = ratio(agreeing, sum_by(block, links * (others > 0), items.blocks))
    return {
        "namesakes": sum_by(mentions, None, tables.size)[mention],
        "free namesakes": sum_by(mentions, is_free, tables.size)[mention],
        "agreement in name": agreement[items.block_of_mention[mention]],
    }


def _of_rivals(features: Features, mention: Ints, size: int) -> Features:
    of_rivals = {}
    for name in dict.fromkeys((*COMPARED_WITH_RIVALS, *WITH_LEAD)):
        values = np.nan_to_num(features[name]).round(6)
        of_rivals[f"rival's {name}"] = rival = best_other(mention, values, size)
        of_rivals[f"lead in {name}"] = values - rival
    walk = np.nan_to_num(features["walk from source"])
    of_rivals["lead in walk from source"] = (walk + 0.001) / (of_rivals["rival's walk from source"] + 0.001)
    is_linked = features["linked"] == 1
    for name in OF_LINKED_ONE:
        of_rivals[f"linked one's {name}"] = np.where(
            is_linked, np.nan, max_by(mention[is_linked], features[name][is_linked], size, np.nan)[mention]
        )
    return of_rivals
