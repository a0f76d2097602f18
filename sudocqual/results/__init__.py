"""What audits have decided: the ledger that keeps it, and the same as RDF."""
