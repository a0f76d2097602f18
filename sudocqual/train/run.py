"""Training from end to end: corrections, the blocks that they are about, cross-validation, and the model's files."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sudocqual.agents.types import PERSONAL_NAMES
from sudocqual.audit.deciding import decide
from sudocqual.audit.job import Job
from sudocqual.blocks.indexing import current_index
from sudocqual.blocks.parcels import by_naming
from sudocqual.control.indicators import share
from sudocqual.control.shacl import Shapes
from sudocqual.decisions.block_result import BlockResult
from sudocqual.decisions.links import Status
from sudocqual.errors import InputError, RuleError
from sudocqual.evaluate.methods import mentions_and_authorities
from sudocqual.evaluate.result import known_corrections
from sudocqual.evaluate.scores import Correction
from sudocqual.evidence.model import BUNDLED, Model, model_text, parse_model
from sudocqual.expertise.loading import Expertise
from sudocqual.files import read_text
from sudocqual.journal.standing import standing_of
from sudocqual.model import Progress
from sudocqual.rules.ruleset import RuleSet
from sudocqual.store.transactions import Transaction
from sudocqual.text.words import counted
from sudocqual.train.examples import Example, folds_of

FOLDS = 3
LEAST_MENTIONS, LEAST_SHARED_NAMES = 100, 5


@dataclass(frozen=True)
class Training:
    """What `train` made. `model` is the text of its file."""

    model: str
    """The text of model.json."""
    figures: dict[str, Any]
    """What training.json holds."""
    warnings: tuple[str, ...]


class CorrectedBlocks:
    """The blocks of a catalogue that hold a corrected mention, ready to be trained on and to be audited."""

    def __init__(self, transaction: Transaction, corrections: Mapping[str, Correction], expertise: Expertise) -> None:
        index, self._rules = current_index(transaction), expertise.rules
        job = Job(transaction, index, expertise, Shapes())
        corrected = index.outlines({member.block for member in index.members("iri", corrections)})
        outlines = by_naming(corrected).get(PERSONAL_NAMES, [])  # Only persons have a model.
        # With no rulings: reviews would be scored against themselves.
        blocks, self._validator, self._asserted = job.decider(many=True).controlled(job.parcel(outlines, {}))
        self.examples = [
            Example(
                block,
                {mention.iri: corrections[mention.iri] for mention in block.mentions if mention.iri in corrections},
            )
            for block in blocks
        ]

    def audited(self, examples: Sequence[Example], model: Model, rules: RuleSet | None = None) -> list[BlockResult]:
        """Some of the examples, decided as an audit with this model would."""
        rules = replace(rules or self._rules, model=model)
        return decide([example.block for example in examples], rules, self._validator, self._asserted).results


def train(
    transaction: Transaction, corrected: Path | None, expertise: Expertise, seed: int, progress: Progress
) -> Training:
    if not expertise.rules.model:
        raise RuleError(f"The rule set {expertise.name} uses no model, so a new one cannot be tried under it.")
    corrections, warnings = _read(transaction, corrected) if corrected else (_reviewed(transaction), ())
    corrections = {mention: correction for mention, correction in corrections.items() if correction.certain}
    blocks = CorrectedBlocks(transaction, corrections, expertise)
    examples, settings = blocks.examples, expertise.rules.settings
    _require_enough(examples, "corrected" if corrected else "reviewed")
    # scikit-learn takes a second to import, and nothing else needs it.
    from sudocqual.train.fit import fit_model

    folds, unseen = folds_of(examples, FOLDS), []
    for fold in range(FOLDS):
        progress("Training", fold, FOLDS + 1)
        seen = [example for example, its_fold in zip(examples, folds, strict=True) if its_fold != fold]
        others = [example for example, its_fold in zip(examples, folds, strict=True) if its_fold == fold]
        unseen += blocks.audited(others, fit_model(seen, settings, {}, seed))
    progress("Training", FOLDS, FOLDS + 1)
    sizes = {"mentions": len(corrections), "names": len({example.name for example in examples})}
    model = fit_model(examples, settings, sizes | {"seed": seed}, seed)
    by_bundled = blocks.audited(examples, parse_model(read_text(BUNDLED, RuleError)))
    figures = {"trained": _figures(unseen, corrections), "bundled": _figures(by_bundled, corrections)}
    return Training(model_text(model), {**sizes, "folds": FOLDS, **figures}, (*expertise.warnings, *warnings))


def _read(transaction: Transaction, corrected: Path) -> tuple[dict[str, Correction], tuple[str, ...]]:
    current_index(transaction)  # It says so if the catalogue is empty.
    mentions, authorities = mentions_and_authorities(transaction)
    corrections, _, warnings = known_corrections(corrected, mentions, authorities)
    if not all(correction.of_link for correction in corrections.values()):
        raise InputError(f"{corrected} gives persons but no authorities. Training needs the column authority too.")
    return corrections, warnings


def _reviewed(transaction: Transaction) -> dict[str, Correction]:
    """The corrections that reviews give. Only the verdicts `same` and `new` say who a person is."""
    standing = standing_of(transaction, current_index(transaction))
    corrections = {}
    for rulings in standing.rulings.values():
        for mention, ruling in rulings.mentions.items():
            if ruling.same:
                corrections[mention] = Correction(frozenset((ruling.same[0], *ruling.twins)))
            elif ruling.new:
                corrections[mention] = Correction(frozenset(), person=standing.identities.given[mention].target)
    return corrections


def _require_enough(examples: Sequence[Example], kind: str) -> None:
    mentions = sum(len(example.corrections) for example in examples)
    shared = 0
    for example in examples:
        persons = {(correction.authorities, correction.person) for correction in example.corrections.values()}
        if len(persons) > 1:
            shared += 1
    if mentions < LEAST_MENTIONS or shared < LEAST_SHARED_NAMES:
        raise InputError(
            f"There is too little to train on: {counted(mentions, f'{kind} mention')}, and {counted(shared, 'name')} "
            f"with several persons. Training needs at least {LEAST_MENTIONS} and {LEAST_SHARED_NAMES}, and gains from "
            "many more."
        )


def _figures(results: Iterable[BlockResult], corrections: Mapping[str, Correction]) -> dict[str, float | None]:
    counts: Counter[str] = Counter()
    for link in (link for result in results for link in result.links if link.mention in corrections):
        right = corrections[link.mention].authorities
        is_wrong = link.linked_to is not None and link.linked_to not in right
        is_flagged = link.status.is_flagged
        counts.update(linkable=int(bool(right)), sure=int(link.same_as is not None), right=int(link.same_as in right))
        counts.update(wrong=int(is_wrong), flagged=int(is_flagged), found=int(is_wrong and is_flagged))
        counts.update(wrong_validated=int(is_wrong and link.status == Status.VALIDATED))
    return {
        "sure_precision": share(counts["right"], counts["sure"]),
        "sure_recall": share(counts["right"], counts["linkable"]),
        "wrong_validated": counts["wrong_validated"],
        "flag_precision": share(counts["found"], counts["flagged"]),
        "flag_recall": share(counts["found"], counts["wrong"]),
    }
