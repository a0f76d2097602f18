"""What cross-validation misses when each rule, and each clause of a helper, is taken out of the default rules.

It also tries each setting that needs no new model at half and at twice its value.
"""

import tempfile
from dataclasses import fields
from pathlib import Path

from labelled import FOLDS, WEIGHTS, gold, model_without, on_all_cores
from unseen import audited

from sudocqual import RuleError, bundled
from sudocqual.expertise.loading import load_expertise
from sudocqual.rules.syntax import Clause, parse_statements
from sudocqual.settings import Settings

COUNTS = ("right sure", "wrong sure", "right flags", "false flags", "wrong exclusions", "no authority", "records")
"""The last two are the mentions rightly said to have no authority, and the duplicate or mixed records reported."""


def variants():
    """Each as a label and the text of a rule file."""
    text = (bundled.RULES / "default.rules").read_text(encoding="utf-8")
    statements = parse_statements(text, "default.rules")
    head = "".join(f'{one.keyword} "{one.arguments[0]}".\n' for one in statements if not isinstance(one, Clause))
    clauses = [
        f"{f'[{one.name}] ' if one.name else ''}{one.head} :- {', '.join(map(str, one.body))}.\n"
        for one in statements
        if isinstance(one, Clause)
    ]
    yield "nothing", head + "".join(clauses)
    for clause in clauses:
        yield f"without `{clause.strip()}`", head + "".join(other for other in clauses if other is not clause)
    for included in ("common.rules", "duplicates.rules"):
        for rule in parse_statements((bundled.RULES / included).read_text(encoding="utf-8"), included):
            if isinstance(rule, Clause) and rule.name:
                yield f"without `[{rule.name}]`", f"{text}\ndrop [{rule.name}]."
    for setting in (setting for setting in fields(Settings) if setting.default is not None):
        for factor in (0.5, 2):
            value = type(setting.default)(min(setting.default * factor, setting.metadata["most"]))
            yield f"`{setting.name}` at {value}", f"{text}\nset {setting.name} {value}."


def _counts(rows):
    counts = dict.fromkeys(COUNTS, 0)
    for name in WEIGHTS:
        counts["records"] += sum(bool(row["reasons"]) for row in rows[name, "authorities"].values())
        for label in gold(name)["mentions"]:
            if row := rows[name, "links"].get(label["mention"]):
                if row["same_as"]:
                    counts["right sure" if row["same_as"] in label["right"] else "wrong sure"] += 1
                if row["status"] in ("erroneous", "suspect"):
                    counts["false flags" if row["linked_to"] in label["right"] else "right flags"] += 1
                counts["wrong exclusions"] += not set(label["right"]).isdisjoint(row["different_from"])
                counts["no authority"] += row["status"] == "no-authority" and not label["right"]
    return list(counts.values())


def tried(fold):
    model, found = model_without(fold), {}
    with tempfile.TemporaryDirectory() as folder:
        for label, text in variants():
            Path(folder, "variant.rules").write_text(text, encoding="utf-8")
            try:
                rules = load_expertise(Path(folder, "variant.rules")).rules
            except RuleError:  # A helper has lost its only clause.
                continue
            found[label] = _counts(audited(fold, model, rules))
    return found


def main():
    folds = on_all_cores(tried, list(range(FOLDS)))
    totals = {label: [sum(one) for one in zip(*(fold[label] for fold in folds), strict=True)] for label in folds[0]}
    usual = totals.pop("nothing")
    print(f"| Change | {' | '.join(COUNTS)} |\n{'|---' * (len(COUNTS) + 1)}|\n| None | {' | '.join(map(str, usual))} |")
    for label, counts in totals.items():
        print(f"| {label} | {' | '.join(f'{now - was:+}' for now, was in zip(counts, usual, strict=True))} |")


if __name__ == "__main__":
    main()
