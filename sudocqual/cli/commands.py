"""Each command: a summary, an example, and one call into the API."""

import shlex
import shutil
import sys
from pathlib import Path
from typing import Annotated

import typer

import sudocqual
from sudocqual import bundled
from sudocqual.cli import summaries, terminal
from sudocqual.cli.reading import Reading, Strict, Vocabularies, reads_files
from sudocqual.cli.shared import RULES, Files, Out, OwnStore, Shapes, Store, app, flag, named_store, opened, option
from sudocqual.errors import InputError, suggest

_CONDITIONS = ("erroneous", "suspect", "missing", "suggested", "unverified", "no-authority", "duplicate", "mixed")


def _try_settings(rules: str, shapes: list[Path] | None) -> None:
    """A slip in a rule file should be told at once, not after a long load."""
    from sudocqual.control import shacl
    from sudocqual.expertise.loading import load_expertise

    load_expertise(rules)
    shacl.Shapes(shapes or ())


@app.command()
def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for its results.")] = Path("sudocqual-demo"),
) -> None:
    """Audit a small invented catalogue, and say what to try next.

    Example: sudocqual demo
    """
    store = out / "store"
    with opened([bundled.DEMO], store, {}) as catalogue:
        result = catalogue.audit(out=out)
    wrong = next(link for link in result.links if link.status == "erroneous" and link.same_as)
    command = "sudocqual" if shutil.which("sudocqual") else f"{shlex.quote(sys.executable)} -m sudocqual"
    terminal.say(
        "An invented catalogue: none of its people or books exists.",
        *summaries.audit_summary(result, out),
        "\nTry next:",
        f"  {command} explain {shlex.quote(wrong.mention)} --store {shlex.quote(str(store))}",
        f"  {command} query erroneous-links --store {shlex.quote(str(store))}",
        f"  {command} audit YOUR-FILES --out results",
    )


@app.command()
@reads_files
def load(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="RDF, MARC or CSV files, folders or archives.")],
    store: OwnStore = None,
    replace_all: Annotated[bool, typer.Option("--replace-all", help="Drop every source loaded before.")] = False,
    *,
    reading: Reading,
) -> None:
    """Bring files into a store. Loading a path again replaces it.

    Example: sudocqual load dump.ttl.gz authorities/ --store catalogue
    """
    with terminal.progress() as progress:
        report = sudocqual.Catalogue(named_store(store, "the store"), progress=progress).load(
            *files, **reading, replace_all=replace_all
        )
    terminal.warn(report.warnings)
    terminal.say(*summaries.load_summary(report), "The store's results change only when you run audit.")


@app.command()
def pull(
    endpoint: Annotated[str, typer.Argument(metavar="ENDPOINT", help="The address of a SPARQL endpoint.")],
    name: Annotated[str, typer.Option("--name", metavar="NAME", help="As in “Surname, Forename”.")],
    store: OwnStore = None,
    vocabularies: Vocabularies = None,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="For each request.")] = 60,
    retries: Annotated[int, typer.Option(metavar="N", help="After a time-out or a server's error.")] = 3,
    strict: Strict = False,
) -> None:
    """Bring one name's authorities and documents from a SPARQL endpoint into a store.

    Example: sudocqual pull https://data.idref.fr/sparql --name "Bessière, Christian" --store catalogue
    """
    with terminal.progress() as progress:
        report = sudocqual.Catalogue(named_store(store, "the store"), progress=progress).pull(
            endpoint, name=name, strict=strict, vocabularies=vocabularies or (), timeout=timeout, retries=retries
        )
    terminal.warn(report.warnings)
    terminal.say(*summaries.load_summary(report), f"Next: sudocqual audit --name {shlex.quote(name)}, on this store.")


@app.command()
@reads_files
def audit(
    files: Files = None,
    store: Store = None,
    out: Out = None,
    name: Annotated[str | None, typer.Option("--name", metavar="NAME", help="Audit this name only.")] = None,
    rules: Annotated[str, RULES] = "default",
    shapes: Shapes = None,
    fail_on: Annotated[list[str] | None, option("--fail-on", "NAME", "Exit with 1 if a link has this status.")] = None,
    full: Annotated[bool, flag("--full", "Decide again even the names that have not changed.")] = False,
    workers: Annotated[int | None, option("--workers", "N", "Processes to use. By default, one a core.")] = None,
    scheduler: Annotated[str | None, option("--scheduler", "ADDRESS", "Send the work to a Dask cluster.")] = None,
    *,
    reading: Reading,
) -> None:
    """Find wrong and missing links, each with a reason.

    Example: sudocqual audit dump.ttl.gz --name "Bessière, Christian" --out results
    """
    conditions = [word.strip().lower() for given in fail_on or () for word in given.split(",")]
    if odd := next((word for word in conditions if word not in _CONDITIONS), None):
        raise InputError(f"--fail-on {odd}: this is not a status. {suggest(odd, _CONDITIONS)}")
    if files:
        _try_settings(rules, shapes)
    with opened(files, store, reading) as catalogue:
        result = catalogue.audit(
            name=name, rules=rules, shapes=shapes or (), out=out, full=full, workers=workers, scheduler=scheduler
        )
    terminal.warn(result.warnings)
    terminal.say(*summaries.audit_summary(result, out))
    summary = result.summary
    counts = summary["statuses"] | {
        "duplicate": summary["duplicate_authorities"],
        "mixed": summary["mixed_authorities"],
    }
    if met := [f"{counts[word]:,} {word}" for word in dict.fromkeys(conditions) if counts.get(word)]:
        terminal.say(f"Failing, as asked: {', '.join(met)}.", aside=True)
        raise typer.Exit(1)


@app.command()
@reads_files
def check(
    files: Files = None,
    store: Store = None,
    out: Out = None,
    shapes: Shapes = None,
    *,
    reading: Reading,
) -> None:
    """Run the structural and logical controls alone.

    Example: sudocqual check dump.ttl.gz --out results
    """
    with opened(files, store, reading) as catalogue:
        result = catalogue.check(shapes=shapes or (), out=out)
    terminal.say(*summaries.check_summary(result, out))


@app.command()
@reads_files
def explain(
    iri: Annotated[str, typer.Argument(metavar="IRI", help="A mention, document, authority or decision.")],
    files: Files = None,
    store: Store = None,
    rules: Annotated[str | None, RULES] = None,
    *,
    reading: Reading,
) -> None:
    """Show the values, criteria and rules behind a decision.

    Example: sudocqual explain http://www.idref.fr/177949198/id --store catalogue
    """
    if files and Path(iri).is_file():
        raise InputError("Give the IRI first, then the files.")
    with opened(files, store, reading) as catalogue:
        text = catalogue.explain(iri, rules=rules)
    terminal.say(text)


_QUESTIONS = ", ".join(sorted(path.stem for path in (bundled.QUERIES / "questions").glob("*.rq")))


@app.command()
@reads_files
def query(
    sparql: Annotated[str, typer.Argument(metavar="SPARQL", help=f"A query, a .rq file, or one of: {_QUESTIONS}.")],
    files: Files = None,
    store: Store = None,
    format: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="NAME",
            help="csv, tsv, json or xml; for a graph, turtle, ntriples, json or xml.",
        ),
    ] = None,
    bind: Annotated[
        list[str] | None, typer.Option(metavar="VAR=VALUE", help="Give a selected variable an IRI or a text.")
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Ask the store in SPARQL, or ask a ready question.

    Example: sudocqual query validated-links --bind authority=http://www.idref.fr/177949198/id --store catalogue
    """
    if odd := next((binding for binding in bind or () if "=" not in binding), None):
        raise InputError(f"--bind {odd}: write it as VARIABLE=VALUE.")
    with opened(files, store, reading) as catalogue:
        answer = catalogue.query(sparql, bindings=dict(b.split("=", 1) for b in bind or ()), format=format)
    terminal.write(answer if answer.endswith("\n") else f"{answer}\n")
