"""Oxigraph's errors in words for the user."""

import re


def sparql_error(error: object) -> str:
    """Oxigraph's message, without its long list of expected characters."""
    if place := re.match(r"error at (\d+):(\d+): (.*)", str(error), re.S):
        cause = "a prefix is not declared" if "Prefix not found" in place[3] else "this is not valid SPARQL"
        return f"line {place[1]}, column {place[2]}: {cause}."
    return str(error)
