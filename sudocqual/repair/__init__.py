"""Repairs: planning them, and writing them as patches and as MARC records."""
