"""Decisions from a file: a journal, or links.csv once it has been filled in."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from sudocqual.agents.persons.comparison import compare_names
from sudocqual.errors import InputError
from sudocqual.journal.entries import Verdict, parse_journal
from sudocqual.namespaces import node
from sudocqual.readers.files import Member, files_in, members
from sudocqual.readers.options import Options
from sudocqual.readers.problems import Problems
from sudocqual.readers.records import Ids
from sudocqual.readers.tables.sheets import read_sheet
from sudocqual.readers.tables.workbooks import is_workbook
from sudocqual.readers.text import decoded, lines_of
from sudocqual.review.proposals import from_words, heading_in
from sudocqual.review.requests import Desk
from sudocqual.review.said import Said
from sudocqual.text.words import word_rows, words

_NOUNS = ("authority", "autorite", "person", "personne", "record", "notice")


def import_file(desk: Desk, path: Path, reviewer: str | None, encoding: str | None) -> None:
    def broken(error: InputError) -> None:
        raise error

    if path.is_dir():
        raise InputError(f"{path} is a folder. Name the file, such as {path / 'links.csv'}.")
    for member in members(files_in(path)[0], broken):
        if is_workbook(member):
            _take_rows(desk, member, reviewer, encoding)
            continue
        if not (head := next(decoded(member, encoding, Problems(strict=False)), "").lstrip()):
            raise InputError(f"{member.name} is empty, so it has no decision.")
        if head.startswith("{"):
            lines = lines_of(decoded(member, encoding, Problems(strict=True)), member.name)
            desk.merge(list(parse_journal(lines, member.name)), member.name)
        else:
            _take_rows(desk, member, reviewer, encoding)


def _take_rows(desk: Desk, member: Member, reviewer: str | None, encoding: str | None) -> None:
    rows = list(_said(desk, member, reviewer, encoding))
    if not rows:
        raise InputError(f"{member.name} has no decision. Write agree, same, different, unsure or new under decision.")
    persons = defaultdict(list)
    for label, said in rows:
        persons[label].append(said)
    drafts = {label: _draft(desk, label, own) for label, own in persons.items() if label}
    for label, said in rows:
        desk.take(replace(said, authority=drafts.get(label)) if said.verdict == Verdict.NEW else said)


def _draft(desk: Desk, label: str, rows: Sequence[Said]) -> str:
    """A number that was used again for another name must not make one person of two."""
    known = ((row, found[0]) for row in rows if (found := desk.index.known(row.subjects[0])))
    named = [(row, name) for row, iri in known for name in desk.index.described(iri).get(node("sq:name").value, [])[:1]]
    for row, name in named[1:]:
        if not compare_names(named[0][1], name):
            raise InputError(
                f"{row.place}: “new {label}” is given to both “{named[0][1]}” and “{name}”. "
                "Give each person a number of their own."
            )
    return desk.draft(Said(Verdict.NEW, [row.subjects[0] for row in rows]))


@cache
def _verdicts() -> dict[str, str]:
    return {word: row[0] for row in word_rows("verdicts") for word in row}


def _said(desk: Desk, member: Member, reviewer: str | None, encoding: str | None) -> Iterator[tuple[str, Said]]:
    """Each with the label that rows of one new person share, as in 'new 1'."""
    otherwise = "is not a journal, nor a CSV file with the columns mention and decision. Save links.csv as CSV"
    columns, rows = read_sheet(member, Problems(strict=False), ["decision"], otherwise, encoding)
    for place, row in rows:
        if not row["decision"]:
            continue
        word, *rest = (
            ["?"] if "?" in row["decision"] else words(row["decision"].replace("'", "").replace("’", "")) or [""]
        )
        label = [part for part in rest if part not in _NOUNS]
        if _verdicts().get(word) == "agree" and not label:
            yield "", _agreed(desk, row, place, reviewer)
            continue
        if not (verdict := _verdicts().get(word)) or (
            label and (verdict != Verdict.NEW or not "".join(label).isdigit())
        ):
            raise InputError(
                f"{place}: “{row['decision']}” is not a decision. "
                "Write agree, same, different, unsure, duplicate, new, or new with a number."
            )
        mention, about = row["mention"].strip("<>"), row["decisionabout"] or row["authority"]
        if not about and "decisionabout" in columns and verdict != Verdict.NEW:
            raise InputError(f"{place}: decision_about must name the authority that the decision is about.")
        authority = _authority(about or row["linkedto"])
        # The decision was made on this row, which may be older than the catalogue.
        if (known := desk.index.known(mention)) and (fault := _outdated(desk, known[0], row["title"])):
            raise InputError(f"{place}: {fault}. Clear this decision, or make it again on a new links.csv.")
        subject = _authority(row["linkedto"]) or "" if verdict == Verdict.DUPLICATE else mention
        said = Said(verdict, [subject], authority, row["reviewer"] or reviewer, row["note"], place)
        yield " ".join(label), replace(said, shown=_shown(desk, row, authority))


def _agreed(desk: Desk, row: Mapping[str, str], place: str, reviewer: str | None) -> Said:
    """To the proposal that the reviewer saw, which a later audit may have changed."""
    mention = row["mention"].strip("<>")
    if (known := desk.index.known(mention)) and (fault := _outdated(desk, known[0], row["title"])):
        raise InputError(f"{place}: {fault}. Clear this decision, or make it again on a new links.csv.")
    if not (proposal := from_words(row["proposal"], _authority(row["linkedto"] or row["decisionabout"]))):
        raise InputError(f"{place}: there is no proposal in this row to agree to. Keep the columns of links.csv.")
    said = Said(proposal.verdict, [mention], proposal.authority, row["reviewer"] or reviewer, row["note"], place)
    return replace(said, shown=_shown(desk, row, proposal.authority))


def _shown(desk: Desk, row: Mapping[str, str], authority: str | None) -> dict[str, dict[str, str]]:
    """The row's title, and the heading in its proposal, where no spreadsheet can have spoilt them."""

    def is_whole(text: str) -> bool:
        return text.isascii() and "?" not in text and sum(word.isalpha() for word in words(text)) > 1

    shown, mention = {}, row["mention"].strip("<>")
    if is_whole(row["title"]) and desk.index.known(mention):
        shown[mention] = {"title": row["title"]}
    heading = heading_in(row["proposal"], authority or "")
    if authority and is_whole(heading.get("name", "").replace("–", "-")) and desk.index.known(authority):
        shown[authority] = heading
    return shown


def _authority(cell: str) -> str | None:
    return Ids(Options()).authority(cell) if cell.startswith("(") else cell or None


def _outdated(desk: Desk, mention: str, title: str) -> str | None:
    """Only plain letters are compared, since a spreadsheet may have lost accents, or made a number a date."""

    def letters(text: str) -> set[str]:
        return {word.lower() for word in text.split() if word.isascii() and word.isalpha() and len(word) > 3}

    found = desk.index.members("iri", [mention])
    titles = desk.index.described(found[0].document).get("http://purl.org/dc/terms/title", []) if found else []
    if letters(title) and titles and letters(title).isdisjoint(words(" ".join(titles))):
        return f"<{mention}> is now in “{titles[0]}”, not in “{title}”"
    return None
