"""The engine of release 0.1.0, which the rule set `cores` and rule files written for it still use.

It sorts an authority's links into groups, and lets only the core speak for the record. Start at `engine`.
"""
