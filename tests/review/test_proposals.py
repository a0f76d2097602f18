"""Accepting what a finding proposes, in a spreadsheet and in the terminal."""

import csv
import subprocess
import sys

import pytest
from loop_support import A, M, demo

from sudocqual import Catalogue, InputError


def filled(folder, **decisions):
    with (folder / "links.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    with (folder / "filled.csv").open("w", encoding="utf-8", newline="") as file:
        (writer := csv.DictWriter(file, list(rows[0]))).writeheader()
        writer.writerows(row | {"decision": decisions.get(row["mention"].removeprefix(M), "")} for row in rows)
    return folder / "filled.csv", {row["mention"].removeprefix(M): row["proposal"] for row in rows}


def test_agree_does_what_the_row_proposes_and_yes_warns_that_it_overrules(tmp_path):
    (catalogue := demo()).audit(out=tmp_path)
    file, proposals = filled(tmp_path, atlas="Agree", railways="d'accord", organs="yes")
    assert proposals["atlas"] == f"move to Valdrenne, Odile, 1931 – 2004 <{A}botanist>"
    assert proposals["railways"] == "remove the link"
    reviews = {review.subject.removeprefix(M): review for review in catalogue.import_reviews(file)}
    assert (reviews["atlas"].verdict, reviews["atlas"].target, reviews["atlas"].problem) == (
        "same",
        A + "botanist",
        None,
    )
    assert (reviews["railways"].verdict, reviews["railways"].problem) == ("different", None)
    assert reviews["organs"].verdict == "same"
    assert "filled.csv, line" in reviews["organs"].problem
    assert "overrules the audit" in reviews["organs"].problem


def test_agree_needs_the_proposal_that_the_reviewer_saw(tmp_path):
    (file := tmp_path / "short.csv").write_text(f"mention,decision\n{M}atlas,agree\n", encoding="utf-8")
    with pytest.raises(InputError, match="no proposal in this row"):
        demo().import_reviews(file)


def test_the_terminal_shows_the_proposal_and_takes_it(tmp_path):
    demo(tmp_path)
    command = [sys.executable, "-m", "sudocqual", "review", "--store", tmp_path, "--name=Thackwold", "--reviewer=R"]
    said = subprocess.run(command, input="y\nu\ng\nq\n", capture_output=True, text=True, check=True).stdout
    assert "Proposed (a): remove the link" in said
    assert "It overrules the finding" in said
    in_force = [one.verdict for one in Catalogue(tmp_path).reviews() if one.state == "in force" and one.target]
    assert in_force == ["different"]


def test_details_of_a_new_person_go_through_the_journal(tmp_path):
    catalogue, other = demo(), demo()
    catalogue.review("new", M + "railways", heading="Thackwold, Ansel J.", dates="1901-1977", source="Obituary")
    (file := tmp_path / "journal.jsonl").write_text(catalogue.reviews()[0].line, encoding="utf-8")
    other.import_reviews(file)
    (step,) = (step for step in other.repair().steps if step.basis == "reviewed")
    assert (step.name, step.source) == ("Thackwold, Ansel J., 1901-1977", "Obituary")
    with pytest.raises(InputError, match="takes no dates"):
        catalogue.review("same", M + "atlas", dates="1901-")
