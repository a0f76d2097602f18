"""The commands of the other papers: link, cluster and evaluate. And train, which reads what evaluate reads."""

from pathlib import Path
from typing import Annotated, Any

import typer

import sudocqual
from sudocqual.cli import summaries, terminal
from sudocqual.cli.reading import Reading, reads_files
from sudocqual.cli.shared import Files, Out, Store, app, flag, named_store, opened, option
from sudocqual.errors import InputError

Mode = Annotated[str, option("--mode", "NAME", "Which links `link` makes: AL1, the most careful, to AL4.")]
Semantics = Annotated[str, option("--semantics", "NAME", "groups, or the papers' global or local.")]


@app.command()
@reads_files
def link(
    files: Annotated[list[Path] | None, typer.Argument(metavar="FILE", help="New records.", show_default=False)] = None,
    store: Annotated[Path | None, option("--store", "DIR", "The catalogue's store, or $SUDOCQUAL_STORE.")] = None,
    catalogue: Annotated[
        list[Path] | None, option("--catalogue", "FILE", "The catalogue's files, for no store.")
    ] = None,
    out: Out = None,
    name: Annotated[str | None, option("--name", "NAME", "A person to link, in place of FILE.")] = None,
    title: Annotated[str | None, option("--title", "TEXT", "The title of the person's document.")] = None,
    year: Annotated[str | None, option("--year", "YEAR", "Its year.")] = None,
    language: Annotated[list[str] | None, option("--language", "CODE", "Its language.")] = None,
    dewey: Annotated[list[str] | None, option("--dewey", "NUMBER", "Its Dewey class.")] = None,
    subject: Annotated[list[str] | None, option("--subject", "TEXT", "Its subject.")] = None,
    contributors: Annotated[list[str] | None, option("--with", "NAME", "Another of its contributors.")] = None,
    role: Annotated[str | None, option("--role", "ROLE", "The person's role, such as aut or translator.")] = None,
    rules: Annotated[
        str, option("--rules", "NAME|PATH", "'default', 'sudocad' (the paper), or a rule file.")
    ] = "default",
    mode: Mode = "AL1",
    *,
    reading: Reading,
) -> None:
    """Rank the authorities for the people named in new records. The catalogue is not changed.

    Example: sudocqual link --name "Bessière, Christian" --title "Arc consistency" --year 2006 --store catalogue
    """
    details: dict[str, Any] = {"title": title, "year": year, "language": language, "dewey": dewey, "subject": subject}
    details = {key: value for key, value in (details | {"contributors": contributors, "role": role}).items() if value}
    if bool(files) == (name is not None) or (files and details):
        raise InputError("Give files of new records, or else --name with --title, --year and the like.")
    if store and catalogue:
        raise InputError("Give the catalogue as --store or as --catalogue, not both.")
    from sudocqual.expertise.loading import load_expertise

    terminal.warn(load_expertise(rules, "link").warnings)
    folder = None if catalogue else named_store(store, "the catalogue's files with --catalogue, or its store")
    with opened(catalogue, folder, reading if catalogue or not files else {}) as known:
        if name is not None:
            rankings: tuple[sudocqual.Ranking, ...] = (known.link(name, **details, rules=rules, mode=mode, out=out),)
        else:
            terminal.warn((new := sudocqual.Catalogue()).load(*files or (), **reading).warnings)
            rankings = known.link_records(new, rules=rules, mode=mode, out=out)
    terminal.say(*summaries.link_summary(rankings, out))


@app.command()
@reads_files
def cluster(
    files: Files = None,
    store: Store = None,
    out: Out = None,
    name: Annotated[str | None, option("--name", "NAME", "Cluster this name only.")] = None,
    semantics: Semantics = "groups",
    rules: Annotated[str | None, option("--rules", "NAME|PATH", "A rule file, in place of the semantics' own.")] = None,
    *,
    reading: Reading,
) -> None:
    """Partition mentions into persons with no use of the links, and propose repairs.

    Example: sudocqual cluster records.csv --out persons
    """
    if files:
        from sudocqual.cluster.run import cluster_settings

        cluster_settings(semantics, rules)  # A slip should be told before a long load.
    with opened(files, store, reading) as catalogue:
        result = catalogue.cluster(name=name, semantics=semantics, rules=rules, out=out)
    terminal.warn((*result.warnings, *result.contradictions))
    terminal.say(*summaries.cluster_summary(result, out, in_full=name is not None))


@app.command()
@reads_files
def evaluate(
    corrected: Annotated[Path, typer.Argument(metavar="CORRECTED", help="Your corrected links, as CSV or RDF.")],
    files: Files = None,
    store: Store = None,
    out: Out = None,
    method: Annotated[str | None, option("--method", "NAME", "audit (the default), link or cluster.")] = None,
    rules: Annotated[str | None, option("--rules", "NAME|PATH", "The method's rule set.")] = None,
    semantics: Semantics = "groups",
    mode: Mode = "AL1",
    results: Annotated[Path | None, option("--results", "PATH", "Score these results, and run nothing.")] = None,
    *,
    reading: Reading,
) -> None:
    """Score a method against links that you have corrected, and list the disagreements.

    Example: sudocqual evaluate corrected.csv --method link --rules sudocad --store catalogue
    """
    if results and (files or store or rules or reading):
        raise InputError("With --results no method is run, so give no catalogue and no rules.")
    if results:
        evaluation = sudocqual.Catalogue().evaluate(corrected, method=method, results=results, out=out)
    else:
        with opened(files, store, reading) as catalogue:
            evaluation = catalogue.evaluate(
                corrected, method=method, rules=rules, semantics=semantics, mode=mode, out=out
            )
    terminal.warn(evaluation.warnings)
    terminal.say(*summaries.evaluation_summary(evaluation, out))


@app.command()
@reads_files
def train(
    corrected: Annotated[
        Path | None,
        typer.Argument(metavar="CORRECTED", help="Your corrected links, as CSV or RDF.", show_default=False),
    ] = None,
    files: Files = None,
    store: Store = None,
    out: Out = None,
    reviews: Annotated[bool, flag("--reviews", "Train on the store's reviews, in place of CORRECTED.")] = False,
    rules: Annotated[str, option("--rules", "NAME|PATH", "The rules under which the model is tried.")] = "default",
    seed: Annotated[
        int, typer.Option("--seed", metavar="N", min=0, max=2**32 - 1, help="For what is drawn by lot.")
    ] = 0,
    *,
    reading: Reading,
) -> None:
    """Fit a model on your corrections, and compare it with the bundled one on names that it did not see.

    Example: sudocqual train corrected.csv --store catalogue --out my-model
    """
    if reviews == (corrected is not None):
        raise InputError("Give a file of corrected links, or else --reviews with a store.")
    with opened(files, store, reading) as catalogue:
        training = catalogue.train(corrected, rules=rules, seed=seed, out=out)
    terminal.warn(training.warnings)
    terminal.say(*summaries.training_summary(training, out))
