"""The server: SPARQL endpoint, reconciliation service and review workbench."""
