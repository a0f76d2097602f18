"""Correcting the catalogue.

Decisions come in, and a plan goes out, to be applied in the store or sent home as a patch or MARC. Start at
`applying`.
"""
