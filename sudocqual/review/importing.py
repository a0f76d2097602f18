"""Decisions from a file: a journal, or links.csv, sample.csv or alignments.csv once it has been filled in."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from sudocqual.errors import InputError
from sudocqual.journal.entries import Review, Verdict, parse_journal
from sudocqual.readers.files import Member, files_in, members
from sudocqual.readers.options import Options
from sudocqual.readers.problems import Problems
from sudocqual.readers.records import Ids
from sudocqual.readers.tables.sheets import read_sheet
from sudocqual.readers.tables.workbooks import is_workbook
from sudocqual.readers.text import decoded, lines_of
from sudocqual.results.alignments import StoredAlignments
from sudocqual.review.proposals import from_words, heading_in, is_new_authority
from sudocqual.review.requests import Desk
from sudocqual.review.said import Said
from sudocqual.text.words import word_rows, words

_NOUNS = ("authority", "autorite", "person", "personne", "body", "collectivite", "record", "notice")
_ANSWERS = (Verdict.SAME, Verdict.DIFFERENT, Verdict.UNSURE)
_ON_A_PAIR = "agree, same, different or unsure"

Drawn = Mapping[tuple[str, str], Review]
"""The links of the store's samples as they were drawn, by the sample's number and the mention."""


def import_file(desk: Desk, path: Path, reviewer: str | None, encoding: str | None, drawn: Drawn) -> None:
    def broken(error: InputError) -> None:
        raise error

    if path.is_dir():
        raise InputError(f"{path} is a folder. Name the file, such as {path / 'links.csv'}.")
    for member in members(files_in(path)[0], broken):
        if is_workbook(member):
            _take_rows(desk, member, reviewer, encoding, drawn)
            continue
        if not (head := next(decoded(member, encoding, Problems(strict=False)), "").lstrip()):
            raise InputError(f"{member.name} is empty, so it has no decision.")
        if head.startswith("{"):
            lines = lines_of(decoded(member, encoding, Problems(strict=True)), member.name)
            desk.merge(list(parse_journal(lines, member.name)), member.name)
        else:
            _take_rows(desk, member, reviewer, encoding, drawn)


def _take_rows(desk: Desk, member: Member, reviewer: str | None, encoding: str | None, drawn: Drawn) -> None:
    otherwise = "is not a journal, nor a CSV file with the columns mention and decision. Save links.csv as CSV"
    columns, sheet = read_sheet(member, Problems(strict=False), ["decision"], otherwise, encoding, ["mention", "other"])
    if not (filled := [(place, row) for place, row in sheet if row["decision"]]):
        choices = "right, wrong or cannot tell" if "sample" in columns else "agree, same, different, unsure or new"
        choices = choices if "mention" in columns else _ON_A_PAIR
        raise InputError(f"{member.name} has no decision. Write {choices} under decision.")
    if "mention" not in columns:
        for place, row in filled:
            desk.take(_said_of_pair(desk, row, place, reviewer))
        return
    rows = []
    for place, row in filled:
        # A sample may be answered for weeks, while loads go on.
        if link := drawn.get((row["sample"], row["mention"].strip("<>"))):
            followed, lapse = desk.before.checker.check(link)
            verdict = _verdicts().get(_decision_words(row["decision"])[0])
            if lapse and verdict in _ANSWERS and row["decisionabout"] in ("", link.target):
                desk.take_late(
                    Said(verdict, [link.subject], None, row["reviewer"] or reviewer, row["note"], place), link
                )
                continue
            row["mention"] = followed.subject
        rows.append(_said(desk, columns, row, place, reviewer))
    persons = defaultdict(list)
    for label, said in rows:
        persons[label].append(said)
    drafts = {label: _draft(desk, label, its_rows) for label, its_rows in persons.items() if label}
    for label, said in rows:
        desk.take(replace(said, authority=drafts.get(label)) if said.verdict == Verdict.NEW else said)


def _draft(desk: Desk, label: str, rows: Sequence[Said]) -> str:
    """A number that was used again for another name must not make one person of two."""
    known = ((row, in_store[0]) for row in rows if (in_store := desk.index.known(row.subjects[0])))
    records = ((row, desk.index.resources([iri])[iri]) for row, iri in known)
    named = [(row, name, record.agent_type.naming) for row, record in records for name in record.names()[:1]]
    for row, name, naming in named[1:] if label.isdigit() else ():  # An audit's own proposal needs no such check.
        if naming is not named[0][2] or not naming.compare(named[0][1], name):
            raise InputError(
                f"{row.place}: “new {label}” is given to both “{named[0][1]}” and “{name}”. "
                "Give each a number of its own."
            )
    return desk.draft(Said(Verdict.NEW, [row.subjects[0] for row in rows]))


@cache
def _verdicts() -> dict[str, str]:
    return {word: row[0] for row in word_rows("verdicts") for word in row}


@cache
def _sample_answers() -> dict[str, str]:
    return {answer: row[0] for row in word_rows("sample-answers") for answer in row}


def _decision_words(cell: str) -> list[str]:
    """There is at least one. An answer such as "cannot tell" becomes the one word of its decision."""
    if "?" in cell:
        return ["?"]
    written = words(cell.replace("'", "").replace("’", "")) or [""]
    verdict = _sample_answers().get("".join(written))
    return [verdict] if verdict else written


def _said(
    desk: Desk, columns: Sequence[str], row: Mapping[str, str], place: str, reviewer: str | None
) -> tuple[str, Said]:
    """What a row says, and the label that the rows of one new person share, as in 'new 1'."""
    word, *rest = _decision_words(row["decision"])
    label = [part for part in rest if part not in _NOUNS]
    if _verdicts().get(word) == "agree" and not label and is_new_authority(row["proposal"]):
        word, label = Verdict.NEW, [row["proposal"]]
    elif _verdicts().get(word) == "agree" and not label:
        return "", _agreed(desk, row, place, reviewer)
    is_numbered = "".join(label).isdigit() or label == [row["proposal"]]
    if not (verdict := _verdicts().get(word)) or (label and (verdict != Verdict.NEW or not is_numbered)):
        choices = "agree, same, different, unsure, duplicate, new, or new with a number"
        if "sample" in columns:
            choices = "right, wrong or cannot tell"
        raise InputError(f"{place}: “{row['decision']}” is not a decision. Write {choices}.")
    mention, about = row["mention"].strip("<>"), row["decisionabout"] or row["authority"]
    if not about and "decisionabout" in columns and verdict != Verdict.NEW:
        raise InputError(f"{place}: decision_about must name the authority that the decision is about.")
    authority = _authority(about or row["linkedto"])
    # The decision was made on this row, which may be older than the catalogue.
    if (known := desk.index.known(mention)) and (fault := _outdated(desk, known[0], row["title"])):
        raise InputError(f"{place}: {fault}. Clear this decision, or make it again on a new links.csv.")
    subject = _authority(row["linkedto"]) or "" if verdict == Verdict.DUPLICATE else mention
    said = Said(verdict, [subject], authority, row["reviewer"] or reviewer, row["note"], place)
    return " ".join(label), replace(said, shown=_shown(desk, row, authority))


def _agreed(desk: Desk, row: Mapping[str, str], place: str, reviewer: str | None) -> Said:
    """Agrees to the proposal that the reviewer saw, which a later audit may have changed."""
    mention = row["mention"].strip("<>")
    if (known := desk.index.known(mention)) and (fault := _outdated(desk, known[0], row["title"])):
        raise InputError(f"{place}: {fault}. Clear this decision, or make it again on a new links.csv.")
    if not (proposal := from_words(row["proposal"], _authority(row["linkedto"] or row["decisionabout"]))):
        raise InputError(f"{place}: there is no proposal in this row to agree to. Keep the columns of links.csv.")
    said = Said(proposal.verdict, [mention], proposal.authority, row["reviewer"] or reviewer, row["note"], place)
    return replace(said, shown=_shown(desk, row, proposal.authority))


def _said_of_pair(desk: Desk, row: Mapping[str, str], place: str, reviewer: str | None) -> Said:
    """What a row of alignments.csv says."""
    word, *rest = _decision_words(row["decision"])
    verdict, other = _verdicts().get(word), row["decisionabout"] or row["other"]
    if rest or verdict not in (*_ANSWERS, "agree"):
        raise InputError(f"{place}: “{row['decision']}” is not a decision. Write {_ON_A_PAIR}.")
    if verdict == "agree":
        verdict, other = row["proposal"], row["other"]
        if verdict not in _ANSWERS:
            raise InputError(f"{place}: there is no proposal in this row to agree to. Write same, different or unsure.")
    authority, stored = row["authority"].strip("<>"), StoredAlignments.of(desk.index.db)
    if not stored or not stored.by_rules([authority]):
        raise InputError(f"{place}: <{authority}> is not an authority that this store has aligned.")
    # The row may be older than the last alignment, and that may be older than the catalogue.
    shown = stored.seen(authority) | ({"name": row["name"]} if _is_whole(row["name"]) else {})
    return Said(verdict, [authority], other, row["reviewer"] or reviewer, row["note"], place, shown={authority: shown})


def _is_whole(text: str) -> bool:
    """Whether no spreadsheet can have spoilt it."""
    return text.isascii() and "?" not in text and sum(word.isalpha() for word in words(text)) > 1


def _shown(desk: Desk, row: Mapping[str, str], authority: str | None) -> dict[str, dict[str, str]]:
    """The row's title, and the heading in its proposal."""
    shown, mention = {}, row["mention"].strip("<>")
    if _is_whole(row["title"]) and desk.index.known(mention):
        shown[mention] = {"title": row["title"]}
    heading = heading_in(row["proposal"], authority or "")
    if authority and _is_whole(heading.get("name", "").replace("–", "-")) and desk.index.known(authority):
        shown[authority] = heading
    return shown


def _authority(cell: str) -> str | None:
    return Ids(Options()).authority(cell) if cell.startswith("(") else cell or None


def _outdated(desk: Desk, mention: str, title: str) -> str | None:
    """Only plain letters are compared, since a spreadsheet may have lost accents, or made a number a date."""

    def letters(text: str) -> set[str]:
        return {word.lower() for word in text.split() if word.isascii() and word.isalpha() and len(word) > 3}

    members = desk.index.members("iri", [mention])
    titles = desk.index.described(members[0].document).get("http://purl.org/dc/terms/title", []) if members else []
    if letters(title) and titles and letters(title).isdisjoint(words(" ".join(titles))):
        return f"<{mention}> is now in “{titles[0]}”, not in “{title}”"
    return None
