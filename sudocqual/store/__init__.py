"""The store: an Oxigraph dataset and a few files, in memory or on disk.

Changes come in as a transaction, and snapshots go out. Start at `transactions`; `generations` makes them atomic on
disk.
"""
