"""A rule file and all that it names.

A name or a path comes in, and an `Expertise` goes out: rules, queries, model and settings. Start at `loading`.
"""
