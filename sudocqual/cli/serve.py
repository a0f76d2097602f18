"""The command `serve`."""

import os
import secrets
import sys
from typing import Annotated
from urllib.parse import quote

from sudocqual.cli import terminal
from sudocqual.cli.opening import named_store
from sudocqual.cli.options import Authorities, OwnStore, flag, option


def serve(
    store: OwnStore = None,
    authorities: Authorities = None,
    host: Annotated[str, option("--host", "ADDRESS", "Where to listen.")] = "127.0.0.1",
    port: Annotated[int, option("--port", "N", "The port; 0 for any that is free.")] = 8000,
    token: Annotated[
        str | None, option("--token", "TEXT", "What reviewers need to write, or $SUDOCQUAL_TOKEN.")
    ] = None,
    read_only: Annotated[bool, flag("--read-only", "Take no review decisions.")] = False,
    url: Annotated[str | None, option("--url", "ADDRESS", "The public address, behind a proxy.")] = None,
    reviewers: Annotated[bool, flag("--reviewers", "Publish reviewers' names and notes.")] = False,
    rules: Annotated[str, option("--rules", "NAME|PATH", "The rule set for reconciliation.")] = "default",
    timeout: Annotated[float, option("--timeout", "SECONDS", "For each query.")] = 30,
    max_memory: Annotated[int, option("--max-memory", "MB", "For each query.")] = 1_000,
    max_size: Annotated[int, option("--max-size", "MB", "Of each answer.")] = 50,
    record_url: Annotated[
        str | None, option("--record-url", "ADDRESS", "A record in your catalogue, with {id}.")
    ] = None,
    authority_url: Annotated[str | None, option("--authority-url", "ADDRESS", "The same for an authority.")] = None,
) -> None:
    """Serve the SPARQL endpoint, the reconciliation service and the review workbench.

    Example: sudocqual serve --store catalogue
    """
    from sudocqual.authorities.remembered import remember_given
    from sudocqual.server import app as server
    from sudocqual.server.settings import Limits, ServerSettings, is_loopback
    from sudocqual.store.transactions import Store

    given = token or os.environ.get("SUDOCQUAL_TOKEN") or None
    made = secrets.token_urlsafe(24) if not given and is_loopback(host) else None
    limits, folder = Limits(timeout, max_memory, max_size), named_store(store, "the store")
    settings = ServerSettings(
        folder.absolute(),
        host,
        None if read_only else given or made,
        url,
        reviewers,
        rules,
        limits,
        record_url,
        authority_url,
    )
    terminal.warn(remember_given(Store(folder), authorities or ()))

    def ready(bound: int) -> None:
        base = (url or f"http://{f'[{host}]' if ':' in host else host}:{bound}").rstrip("/")
        terminal.say(
            f"Workbench       {base}/" + (f"#token={quote(made)}" if made and not read_only else ""),
            f"SPARQL          {base}/sparql",
            f"Reconciliation  {base}/reconcile",
        )
        if settings.token is None:
            terminal.say("It is read-only. To review, give --token and not --read-only.")
        sys.stdout.flush()

    server.serve(settings, port, ready)
