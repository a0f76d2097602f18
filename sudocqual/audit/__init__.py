"""The audit: blocks travel in parcels to whatever decides them, and their results go into the ledger."""
