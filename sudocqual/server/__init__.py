"""The server: the SPARQL endpoint, reconciliation, and the workbench in `static/`.

HTTP requests come in, and answers from a store go out. Start at `app`.
"""
