"""The audit, the check and the explanation.

An indexed store comes in, and decisions go out into the ledger. Blocks travel in parcels to workers. Start at `run`.
"""
