"""Aligning the catalogue's authorities with those of other files, and auditing the links that they state.

Start with `run`. The package `deciding` is pure: it is given records, and knows no store.
"""
