"""Computed attributes, filters and criteria, a family a file. No store is read.

Two references come in, and a qualitative value goes out, with a fact as its reason. Start at `definitions`.
"""
