"""Linking new records.

A new mention comes in, and a `Ranking` of its candidates goes out. Start at `linker`.
"""
