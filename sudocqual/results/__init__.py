"""What audits have decided.

Each block's decisions come in, and go out as rows of the ledger and as RDF. Start at `ledger`, then `recording`.
"""
