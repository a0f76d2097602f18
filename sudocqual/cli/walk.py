"""Walking through the work list in the terminal. Each decision is stored as soon as it is made."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from sudocqual.cli import terminal
from sudocqual.errors import SudocqualError
from sudocqual.text.words import counted

if TYPE_CHECKING:
    from sudocqual import Catalogue
    from sudocqual.cli.walk_questions import Question
    from sudocqual.review.recording import Outcome

OTHER_FILES = "other-files"
"""It stands for the pairs of an alignment that need a reviewer. They come after the links."""
STATUSES = ("erroneous", "suspect", "worth-a-look", "missing", OTHER_FILES)


def walk(catalogue: Catalogue, name: str, statuses: Sequence[str], reviewer: str | None) -> None:
    progress, keys_shown = _Walk(catalogue, name, statuses, reviewer), ""
    while True:
        if question := progress.next_question():
            if question.help != keys_shown:
                terminal.say(keys_shown := question.help)
            terminal.say(*question.lines)
            key, note = _typed("> ")
        elif progress.made and _typed("\nThat was the last one. u undoes it, and Enter ends. > ")[0] == "u":
            key, note = "u", ""
        else:
            terminal.say("\nNothing is left to look at.")
            break
        if key == "q":
            break
        try:
            if key == "u" and progress.made:
                progress.undo(note)
            elif question:
                progress.answer(question, key, note)
        except SudocqualError as error:
            terminal.say(f"Not recorded: {error}", aside=True)
    recorded = counted(sum(len(ids) for ids, _ in progress.made), "decision")
    terminal.say(f"\n{recorded} recorded." + (" Next: sudocqual repair" if progress.made else ""))


def _typed(prompt: str) -> tuple[str, str]:
    """A key, and the note after it."""
    try:
        key, _, note = input(prompt).strip().partition(" ")
    except (EOFError, KeyboardInterrupt):
        return "q", ""
    return key.lower(), note


class _Walk:
    def __init__(self, catalogue: Catalogue, name: str, statuses: Sequence[str], reviewer: str | None) -> None:
        from sudocqual.cli.walk_questions import is_only_aligned

        self._catalogue, self._name, self._reviewer = catalogue, name, reviewer
        self._has_pairs = OTHER_FILES in statuses
        self._statuses = [status for status in statuses if status != OTHER_FILES]
        if self._has_pairs and is_only_aligned(catalogue):
            self._statuses = []
        self._seen: set[str] = set()
        self.made: list[tuple[Sequence[str], set[str]]] = []
        """For each answer, the ids of its decisions and of the questions that it settled."""

    def next_question(self) -> Question | None:
        """Each decision may settle others, so the list is read again every time."""
        from sudocqual.cli.walk_questions import next_link, next_pair

        if self._statuses and (question := next_link(self._catalogue, self._statuses, self._name, self._seen)):
            return question
        return next_pair(self._catalogue, self._name, self._seen) if self._has_pairs else None

    def answer(self, question: Question, key: str, note: str) -> None:
        from sudocqual.model import silent
        from sudocqual.review.recording import record_or_submit

        if not key:
            self._seen.add(question.id)
        elif key == "e" and question.mention:
            terminal.say(self._catalogue.explain(question.mention))
        elif key not in question.answers:
            terminal.say(question.help)
        else:
            said = replace(question.answers[key], reviewer=self._reviewer, note=note)
            outcome = record_or_submit(self._catalogue._store, lambda desk: desk.take(said), silent)
            # While a decision waits for the store, its documents are still on the list.
            settled = {question.id, *said.subjects} - self._seen
            self.made.append((outcome.new, settled))
            self._seen |= settled
            is_proposed = key in ("a", "g") and question.mention
            how = f"for {counted(len(outcome.new), 'document')}" if is_proposed else f"as {outcome.decisions[0].id}"
            against = " It overrules the finding. u takes it back." if key in question.overruling else ""
            terminal.say(_told(outcome, how) + against)

    def undo(self, note: str) -> None:
        """A colleague may have withdrawn some of the decisions meanwhile."""
        ids, settled = self.made[-1]
        withdrawn = {review.id for review in self._catalogue.reviews() if review.state == "withdrawn"}
        if standing := [id for id in ids if id not in withdrawn]:
            self._catalogue.withdraw(standing, reviewer=self._reviewer, note=note, queue=True)
        self.made.pop()
        self._seen -= settled


def _told(outcome: Outcome, how: str) -> str:
    if not outcome.new:
        return "The journal says this already."
    if outcome.decisions[0].state == "waiting":
        return f"Kept {how}, to be recorded when the process that is writing to the store ends."
    return f"Recorded {how}."
