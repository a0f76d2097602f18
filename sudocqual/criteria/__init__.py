"""Computed attributes, filters and criteria: pure functions of the references that they compare."""
