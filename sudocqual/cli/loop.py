"""The commands that close the loop: review, repair, export and runs."""

from pathlib import Path
from typing import Annotated

import typer

from sudocqual.cli import loop_summaries, terminal, walk
from sudocqual.cli.shared import Out, OwnStore, app, flag, named_store, opened, option
from sudocqual.errors import InputError, suggest

_ACTIONS = ("same", "different", "unsure", "duplicate", "new", "withdraw", "list", "import", "export")


@app.command()
def review(
    action: Annotated[str | None, typer.Argument(metavar="ACTION", help=f"{', '.join(_ACTIONS)}.")] = None,
    given: Annotated[
        list[str] | None, typer.Argument(metavar="WHAT", help="IRIs, ids of decisions, or a file.")
    ] = None,
    store: OwnStore = None,
    reviewer: Annotated[str | None, option("--reviewer", "NAME", "Who decides. By default, your login name.")] = None,
    note: Annotated[str, option("--note", "TEXT", "Why.")] = "",
    name: Annotated[str, option("--name", "NAME", "Walk through this name only.")] = "",
    status: Annotated[list[str] | None, option("--status", "NAME", "Walk through links of this status.")] = None,
    encoding: Annotated[str | None, option("--encoding", "NAME", "The code page of a file to import.")] = None,
) -> None:
    """Settle links. With no ACTION, walk through the work list.

    \b
    sudocqual review same|different|unsure MENTION [AUTHORITY]
    sudocqual review duplicate AUTHORITY KEPT, or different AUTHORITY AUTHORITY
    sudocqual review new MENTION...      one person, who has no authority
    sudocqual review withdraw ID...
    sudocqual review import FILE         a filled-in links.csv, or a journal
    sudocqual review list, or export

    Example: sudocqual review import results/links.csv --reviewer "Your name" --store catalogue
    """
    words = given or []
    if action is not None and action not in _ACTIONS:
        raise InputError(f"'{action}' is not an action. {suggest(action, _ACTIONS)}")
    least, most = {"duplicate": (2, 2), "import": (1, 1), "list": (0, 0), "export": (0, 0)}.get(
        action or "list", (1, 2)
    )
    if len(words) < least or (len(words) > most and action not in ("new", "withdraw")) or (action and (name or status)):
        raise InputError(f"This is not how 'review {action}' is used. See: sudocqual review --help")
    with opened(None, named_store(store, "the store"), {}, quiet=True) as catalogue:
        if action is None:
            walk.walk(catalogue, name, status or ["erroneous", "suspect", "missing"], reviewer)
        elif action == "export":
            terminal.write("".join(f"{decision.line}\n" for decision in catalogue.reviews()))
        elif action == "list":
            terminal.say(*loop_summaries.journal(catalogue.reviews()))
        elif action == "import":
            taken = catalogue.import_reviews(words[0], reviewer=reviewer, encoding=encoding)
            terminal.say(*loop_summaries.recorded(taken))
        else:
            subjects, authority = (words, None) if action in ("new", "withdraw") else (words[:1], [*words, None][1])
            known = {decision.id for decision in catalogue.reviews()}
            taken = catalogue.review(action, subjects, authority, reviewer=reviewer, note=note)
            terminal.say(*loop_summaries.recorded(taken, known))


@app.command()
def repair(
    plan: Annotated[
        str | None, typer.Argument(metavar="ID", help="With --undo, the plan; by default the latest.")
    ] = None,
    store: OwnStore = None,
    out: Out = None,
    apply: Annotated[bool, flag("--apply", "Make the repairs that reviewers have decided.")] = False,
    sure: Annotated[bool, flag("--sure", "Also those that the rules are sure of.")] = False,
    undo: Annotated[bool, flag("--undo", "Take back an applied plan.")] = False,
    listed: Annotated[bool, flag("--list", "List the applied plans.")] = False,
) -> None:
    """Plan repairs to the catalogue in the store, and apply or undo them. No source file is changed.

    Example: sudocqual repair --apply --store catalogue
    """
    if undo + listed + bool(apply or sure or out) > 1 or (plan and not undo):
        raise InputError("Give --undo with or without an ID, or --list, or else --apply, --sure and --out.")
    with opened(None, named_store(store, "the store"), {}) as catalogue:
        if listed:
            terminal.say(*loop_summaries.applied_plans(catalogue.repairs()))
            return
        done = catalogue.undo_repair(plan) if undo else catalogue.repair(apply=apply, sure=sure, out=out)
    terminal.warn(done.warnings)
    terminal.say(*(loop_summaries.undone(done) if undo else loop_summaries.plan_summary(done, out)))


@app.command()
def export(
    out: Annotated[Path, option("--out", "DIR", "The folder for the files.")],
    format: Annotated[
        str, option("--format", "NAME", "turtle, ntriples, jsonld, trig, sssom, csv, patch, marc or journal.")
    ] = "turtle",
    store: OwnStore = None,
    provenance: Annotated[bool, flag("--provenance", "RDF: add each link's decision, rule and run.")] = False,
    reviewers: Annotated[bool, flag("--reviewers", "RDF and SSSOM: name who decided.")] = False,
    license: Annotated[str | None, option("--license", "IRI", "RDF and SSSOM: the links' licence.")] = None,
    headings: Annotated[bool, flag("--headings", "MARC: give a corrected link its authority's heading.")] = False,
    flavour: Annotated[str | None, option("--flavour", "NAME", "MARC: marc21 or unimarc, for new authorities.")] = None,
    everything: Annotated[bool, flag("--all", "MARC and patch: write the unchanged records too.")] = False,
) -> None:
    """Write the validated links, or the applied repairs as a patch or as corrected MARC records.

    Example: sudocqual export --format marc --out corrections --store catalogue
    """
    with opened(None, named_store(store, "the store"), {}) as catalogue:
        result = catalogue.export(
            format,
            out,
            provenance=provenance,
            reviewers=reviewers,
            license=license,
            headings=headings,
            flavour=flavour,
            everything=everything,
        )
    terminal.warn(result.warnings)
    terminal.say(*(f"Wrote {file}" for file in result.files), *["There was nothing to write."] * (not result.files))


@app.command()
def runs(
    which: Annotated[list[str] | None, typer.Argument(metavar="RUN", help="Numbers or IRIs of runs.")] = None,
    store: OwnStore = None,
    diff: Annotated[bool, flag("--diff", "Show what changed between two runs; by default, the last two.")] = False,
    drop: Annotated[bool, flag("--drop", "Drop these runs.")] = False,
    keep: Annotated[int | None, option("--keep", "N", "Drop the runs before the latest N audits.")] = None,
) -> None:
    """List the store's runs, compare two, or drop old ones.

    Example: sudocqual runs --diff 3 5 --store catalogue
    """
    chosen = which or []
    if diff + drop + (keep is not None) > 1 or (chosen[2:] if diff else bool(chosen) != drop):
        raise InputError("Give --diff with up to two runs, or --drop with the runs to drop, or --keep N.")
    with opened(None, named_store(store, "the store"), {}) as catalogue:
        if diff:
            lines = loop_summaries.run_changes(catalogue.compare_runs(*chosen))
        elif drop or keep is not None:
            lines = loop_summaries.dropped(catalogue.drop_runs(*chosen, keep=keep))
        else:
            lines = loop_summaries.run_list(catalogue.runs())
    terminal.say(*lines)
