"""Dates, citations, codes and ids.

Text comes in as cataloguers write it, and plain values go out. Start at `dates`. Word lists are data files.
"""
